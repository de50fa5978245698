#include "runtime/memory.h"

#include "platform/pages.h"

#include <stdlib.h>
#include <string.h>

void *iso_alloc(size_t count, size_t size) {
  if (size != 0 && count > PTRDIFF_MAX / size)
    return NULL;
  return iso_map_aligned(ISO_MAX(count * size, 1));
}

void *iso_alloc_zeroed(size_t count, size_t size) {
  void *memory = iso_alloc(count, size);
  return memory ? memset(memory, 0, count * size) : NULL;
}

void iso_free(void *memory) {
  free(memory);
}

bool iso_grow(void *items, size_t *capacity, size_t needed, size_t size) {
  const size_t grown = ISO_MAX(needed, ISO_MAX(2 * *capacity, 16));
  char *fresh = iso_alloc(grown, size);
  if (!fresh)
    return false;
  void *old = NULL;
  memcpy(&old, items, sizeof old);
  if (old)
    memcpy(fresh, old, *capacity * size);
  memset(fresh + *capacity * size, 0, (grown - *capacity) * size);
  iso_free(old);
  memcpy(items, &fresh, sizeof fresh);
  *capacity = grown;
  return true;
}
