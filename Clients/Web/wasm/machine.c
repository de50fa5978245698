/* The machine that Core finds in a browser: one thread, the portable kernels and a plain heap. */
#include "platform/pages.h"
#include "runtime/memory.h"
#include "runtime/parallel.h"

#include <stdlib.h>

int iso_thread_count(void) {
  return 1;
}

void iso_parallel_for(int64_t begin, int64_t end, int64_t grain, iso_task *task, void *context) {
  for (; begin < end; begin += grain)
    task(context, begin, ISO_MIN(begin + grain, end), 0);
}

iso_isa iso_current_isa(void) {
  return ISO_ISA_PORTABLE;
}

void *iso_map_aligned(size_t bytes) {
  enum { CACHE_LINE = 64 };
  void *memory = NULL;
  return posix_memalign(&memory, CACHE_LINE, bytes) == 0 ? memory : NULL;
}
