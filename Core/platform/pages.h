/* Memory from the operating system. A mapping is NULL on failure, and free releases it. */
#ifndef ISO_PLATFORM_PAGES_H
#define ISO_PLATFORM_PAGES_H

#include <stddef.h>

/* Uninitialised, aligned to a cache line, and on huge pages if it is large enough for one. */
void *iso_map_aligned(size_t bytes);

/* Zeros that take physical memory only where they are written. */
void *iso_map_zeros(size_t bytes);

/* Hands what has been freed back to the system. The allocator would keep much of it. */
void iso_return_free_pages(void);

/* What can be had without swapping, by one of that many processes that share the machine. */
size_t iso_obtainable_bytes(int processes);

#endif
