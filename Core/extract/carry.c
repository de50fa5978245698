#include "extract/carry.h"

#include "runtime/memory.h"
#include "store/paging.h"
#include "volume/array.h"

#include <math.h>

void iso_brick_edge_ends(const iso_volume *volume, const iso_brick *brick, int count,
                         int64_t *starts, int64_t *ends) {
  const int64_t strides[3] = {1, volume->samples[0], volume->samples[0] * volume->samples[1]};
  int64_t terms[3][ISO_TILE_SIDE - 1];
  for (int axis = 0; axis < 3; ++axis)
    for (int i = 0; i < ISO_TILE_SIDE - 1; ++i)
      terms[axis][i] = strides[axis] * iso_brick_sample(volume, brick, axis, i);
  for (int v = 0; v < count; ++v) {
    const int axis = iso_edge_axis(brick->edges[v]);
    int32_t at[3];
    iso_tile_offset(iso_edge_start(brick->edges[v]), at);
    starts[v] = terms[0][at[0]] + terms[1][at[1]] + terms[2][at[2]];
    ends[v] = starts[v] + terms[axis][at[axis] + 1] - terms[axis][at[axis]];
  }
}

/* A rounded share of a distance that a double may not hold. */
static uint64_t share_of(uint64_t distance, double weight) {
  const double share = (double)distance * weight + 0.5;
  return share >= (double)distance ? distance : (uint64_t)share;
}

#define MIX_INTEGERS(a, b, weight)                                                                 \
  ((a) <= (b) ? (uint64_t)(a) + share_of((uint64_t)(b) - (uint64_t)(a), weight)                    \
              : (uint64_t)(b) + share_of((uint64_t)(a) - (uint64_t)(b), 1 - (weight)))
#define MIX_REALS(a, b, weight) ((a) == (b) ? (a) : (1 - (weight)) * (a) + (weight) * (b))

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define INTERPOLATE(name, T, mix)                                                                  \
  case name:                                                                                       \
    for (int64_t v = 0; v < points->count; ++v) {                                                  \
      const T a = ((const T *)from.first)[points->starts[v] * from.stride];                        \
      const T b = ((const T *)from.first)[points->ends[v] * from.stride];                          \
      ((T *)tuples)[v * array->components + c] = (T)mix(a, b, (double)points->weights[v]);         \
    }                                                                                              \
    break;
#define INTERPOLATE_INTEGERS(name, T) INTERPOLATE(name, T, MIX_INTEGERS)
#define INTERPOLATE_REALS(name, T) INTERPOLATE(name, T, MIX_REALS)

#define COPY(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t i = 0; i < count; ++i)                                                            \
      ((T *)tuples)[i * array->components + c] = ((const T *)from.first)[ids[i] * from.stride];    \
    break;

#define FILL(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t i = 0; i < count; ++i)                                                            \
      ((T *)values)[i] = (T)value;                                                                 \
    break;
/* NOLINTEND(bugprone-macro-parentheses) */

static void interpolate(const iso_array *array, int32_t c, iso_strided from,
                        const iso_edge_points *points, void *tuples) {
  switch (array->type) {
    ISO_EACH_SHORT_INTEGER(INTERPOLATE_INTEGERS)
    ISO_EACH_LONG_INTEGER(INTERPOLATE_INTEGERS)
    ISO_EACH_REAL(INTERPOLATE_REALS)
  default:
    break;
  }
}

enum { GATHERED = 128 };

typedef union gathered {
#define MEMBER(name, T) T of_##name[2 * GATHERED];
  ISO_EACH_TYPE(MEMBER)
} gathered;

static void carry_stored_along(const iso_array *array, const iso_edge_points *points,
                               char *tuples) {
  int64_t places[2 * GATHERED];
  for (int i = 0; i < 2 * GATHERED; ++i)
    places[i] = i;
  for (int first = 0; first < points->count; first += GATHERED) {
    const iso_edge_points some = {places, places + GATHERED, points->weights + first,
                                  ISO_MIN(points->count - first, GATHERED)};
    for (int32_t c = 0; c < array->components; ++c) {
      gathered ends;
      iso_stored_gather(iso_stored_of(array), c, points->starts + first, 0, some.count, &ends);
      iso_stored_gather(iso_stored_of(array), c, points->ends + first, 0, some.count,
                        (char *)&ends + GATHERED * iso_type_size(array->type));
      interpolate(array, c, (iso_strided){&ends, 1}, &some,
                  tuples + (size_t)first * iso_array_tuple_size(array));
    }
  }
}

void iso_carry_along(const iso_array *array, const iso_edge_points *points, void *tuples) {
  if (iso_stored_of(array))
    carry_stored_along(array, points, tuples);
  for (int32_t c = 0; !iso_stored_of(array) && c < array->components; ++c)
    interpolate(array, c, iso_array_component(array, c), points, tuples);
}

static void carry_stored_from(const iso_array *array, const int64_t *ids, int count, char *tuples) {
  const size_t width = iso_type_size(array->type);
  for (int64_t first = 0; first < count; first += GATHERED)
    for (int32_t c = 0; c < array->components; ++c) {
      gathered values;
      const int some = (int)ISO_MIN(count - first, GATHERED);
      iso_stored_gather(iso_stored_of(array), c, ids + first, 0, some, &values);
      iso_copy_strided(width, (iso_strided){&values, 1}, some,
                       tuples + (size_t)(first * array->components + c) * width, array->components);
    }
}

void iso_carry_from(const iso_array *array, const int64_t *ids, int count, void *tuples) {
  if (iso_stored_of(array))
    carry_stored_from(array, ids, count, tuples);
  for (int32_t c = 0; !iso_stored_of(array) && c < array->components; ++c) {
    const iso_strided from = iso_array_component(array, c);
    switch (array->type) {
      ISO_EACH_TYPE(COPY)
    default:
      break;
    }
  }
}

void iso_fill_values(iso_type type, double value, int64_t count, void *values) {
  if (isnan(value) && !iso_type_is_real(type))
    value = 0;
  switch (type) {
    ISO_EACH_TYPE(FILL)
  default:
    break;
  }
}
