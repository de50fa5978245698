#include "platform/pages.h"

#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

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
