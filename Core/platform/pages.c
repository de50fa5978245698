#include "platform/pages.h"

#include "platform/cgroup.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void *iso_map_aligned(size_t bytes) {
  const bool large = bytes >= HUGE_PAGE;
  void *memory = NULL;
  if (posix_memalign(&memory, large ? HUGE_PAGE : CACHE_LINE, bytes) != 0)
    return NULL;
#ifdef MADV_HUGEPAGE
  if (large)
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void *iso_map_zeros(size_t bytes) {
  return calloc(bytes, 1);
}

void iso_return_free_pages(void) {
#ifdef __GLIBC__
  (void)malloc_trim(0);
#endif
}

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Linux's own estimate, which counts the caches that it would give up. */
static size_t unused_bytes(void) {
  static const char KEY[] = "MemAvailable:";
  size_t bytes = SIZE_MAX;
  FILE *file = fopen("/proc/meminfo", "re");
  for (char line[128]; file && fgets(line, sizeof line, file);)
    if (strncmp(line, KEY, strlen(KEY)) == 0)
      bytes = (size_t)strtoull(line + strlen(KEY), NULL, 10) * 1024;
  if (file)
    (void)fclose(file);
  return bytes;
}

size_t iso_obtainable_bytes(int processes) {
  const long pages = sysconf(_SC_PHYS_PAGES);
  const size_t installed = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
  const size_t share = least(installed, (size_t)iso_cgroup_bytes("")) / (size_t)processes;
  struct rlimit limit;
  const size_t allowed = getrlimit(RLIMIT_AS, &limit) == 0 ? (size_t)limit.rlim_cur : SIZE_MAX;
  return least(least(share, allowed), unused_bytes());
}
