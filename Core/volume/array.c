#include "volume/array.h"

#include "store/paging.h"

#include <string.h>

bool iso_array_is_valid(const iso_array *array) {
  if (iso_type_size(array->type) == 0 || array->components < 1 ||
      array->components > ISO_MAX_COMPONENTS)
    return false;
  for (int32_t c = 0; array->planes && !iso_stored_of(array) && c < array->components; ++c)
    if (!array->planes[c])
      return false;
  return array->data || array->planes;
}

static inline __attribute__((always_inline)) void
copy_each(size_t width, iso_strided from, int64_t count, char *to, int64_t stride) {
  for (int64_t i = 0; i < count; ++i)
    memcpy(to + (size_t)(i * stride) * width,
           (const char *)from.first + (size_t)(i * from.stride) * width, width);
}

void iso_copy_strided(size_t width, iso_strided from, int64_t count, void *to, int64_t stride) {
  if (from.stride == 1 && stride == 1)
    memcpy(to, from.first, (size_t)count * width);
  else if (width == 1)
    copy_each(1, from, count, to, stride);
  else if (width == 2)
    copy_each(2, from, count, to, stride);
  else if (width == 4)
    copy_each(4, from, count, to, stride);
  else
    copy_each(8, from, count, to, stride);
}

const uint8_t *iso_flags_from(const iso_volume *volume, iso_flags flags, int64_t id, int count,
                              uint8_t *buffer) {
  if (!iso_stored_of(&volume->field))
    return flags.bytes + id;
  iso_stored_gather((const void *)flags.bytes, 0, NULL, id, count, buffer);
  return buffer;
}
