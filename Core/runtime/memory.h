#ifndef ISO_RUNTIME_MEMORY_H
#define ISO_RUNTIME_MEMORY_H

#include "isosight/runtime.h"

/* As iso_alloc, and zeroed. */
void *iso_alloc_zeroed(size_t count, size_t size);

/* Makes room for needed items in the array that *items points to, keeping its contents and zeroing
 * the rest. On failure the array is as it was. */
bool iso_grow(void *items, size_t *capacity, size_t needed, size_t size);

/* A growing array. All zeros is an empty one. */
#define ISO_LIST(type)                                                                             \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t count;                                                                                  \
    size_t capacity;                                                                               \
  }

/* NOLINTBEGIN(bugprone-sizeof-expression): items may themselves be pointers. */
#define ISO_RESERVE(list, needed)                                                                  \
  ((needed) <= (list).capacity ||                                                                  \
   iso_grow(&(list).items, &(list).capacity, (needed), sizeof *(list).items))
/* NOLINTEND(bugprone-sizeof-expression) */

#define ISO_APPEND(list, item)                                                                     \
  (ISO_RESERVE(list, (list).count + 1) && ((list).items[(list).count++] = (item), true))

#define ISO_MIN(a, b) ((a) < (b) ? (a) : (b))
#define ISO_MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
