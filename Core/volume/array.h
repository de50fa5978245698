#ifndef ISO_VOLUME_ARRAY_H
#define ISO_VOLUME_ARRAY_H

#include "isosight/volume.h"

/* X(enumerator, C type), to write a loop once for every type. */
#define ISO_EACH_SHORT_INTEGER(X)                                                                  \
  X(ISO_INT8, int8_t)                                                                              \
  X(ISO_UINT8, uint8_t)                                                                            \
  X(ISO_INT16, int16_t) X(ISO_UINT16, uint16_t) X(ISO_INT32, int32_t) X(ISO_UINT32, uint32_t)
#define ISO_EACH_LONG_INTEGER(X) X(ISO_INT64, int64_t) X(ISO_UINT64, uint64_t)
#define ISO_EACH_REAL(X) X(ISO_FLOAT32, float) X(ISO_FLOAT64, double)
#define ISO_EACH_TYPE(X) ISO_EACH_SHORT_INTEGER(X) ISO_EACH_LONG_INTEGER(X) ISO_EACH_REAL(X)

/* Room for count values of any type. */
#define ISO_VALUE_BUFFER(count)                                                                    \
  union {                                                                                          \
    uint8_t bytes[sizeof(double) * (size_t)(count)];                                               \
    double aligned;                                                                                \
  }

static inline bool iso_type_is_real(iso_type type) {
  return type == ISO_FLOAT32 || type == ISO_FLOAT64;
}

/* What an array that is not in memory has in both data and planes. Its volume's flags are handles
 * too. A source's own record of the array begins with this. */
typedef struct iso_array_handle {
  const struct iso_sample_source *source;
  void *owner; /* arrays of one owner share a cache, and are fetched together */
} iso_array_handle;

/* NULL for an array in memory. */
static inline const iso_array_handle *iso_handle_of(const iso_array *array) {
  return array->components > 0 && array->planes && array->data == (const void *)array->planes
             ? array->data
             : NULL;
}

/* One component of an array in memory: its value for tuple i is element i * stride. */
typedef struct iso_strided {
  const void *first;
  int64_t stride;
} iso_strided;

static inline iso_strided iso_array_component(const iso_array *array, int32_t component) {
  if (array->planes)
    return (iso_strided){array->planes[component], 1};
  return (iso_strided){(const char *)array->data + (size_t)component * iso_type_size(array->type),
                       array->components};
}

static inline size_t iso_array_tuple_size(const iso_array *array) {
  return (size_t)array->components * iso_type_size(array->type);
}

bool iso_array_is_valid(const iso_array *array);

/* Copies count values of that many bytes, to every stride-th place. */
void iso_copy_strided(size_t width, iso_strided from, int64_t count, void *to, int64_t stride);

/* Writes the value count times. The type must hold it, but for NaN, which is 0 in integers. */
void iso_fill_values(iso_type type, double value, int64_t count, void *values);

/* The id may lie outside the volume. */
static inline void iso_prefetch_sample(const void *samples, size_t size, int64_t id) {
  /* NOLINTNEXTLINE(performance-no-int-to-ptr): there it is not a valid pointer. */
  __builtin_prefetch((const void *)((uintptr_t)samples + (size_t)id * size), 0, 2);
}

static inline int64_t iso_sample_id(const iso_volume *volume, int64_t x, int64_t y, int64_t z) {
  return x + volume->samples[0] * (y + volume->samples[1] * z);
}

static inline void iso_sample_position(const iso_volume *volume, int64_t id, int64_t at[3]) {
  at[0] = id % volume->samples[0];
  at[1] = id / volume->samples[0] % volume->samples[1];
  at[2] = id / volume->samples[0] / volume->samples[1];
}

static inline int64_t iso_cell_id(const iso_volume *volume, int64_t x, int64_t y, int64_t z) {
  return x + (volume->samples[0] - 1) * (y + (volume->samples[1] - 1) * z);
}

#endif
