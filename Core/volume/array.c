#include "volume/array.h"

#include <math.h>
#include <string.h>

bool iso_array_is_valid(const iso_array *array) {
  if (iso_type_size(array->type) == 0 || array->components < 1 ||
      array->components > ISO_MAX_COMPONENTS)
    return false;
  for (int32_t c = 0; array->planes && !iso_handle_of(array) && c < array->components; ++c)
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

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define FILL(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t i = 0; i < count; ++i)                                                            \
      ((T *)values)[i] = (T)value;                                                                 \
    break;
/* NOLINTEND(bugprone-macro-parentheses) */

void iso_fill_values(iso_type type, double value, int64_t count, void *values) {
  if (isnan(value) && !iso_type_is_real(type))
    value = 0;
  switch (type) {
    ISO_EACH_TYPE(FILL)
  default:
    break;
  }
}
