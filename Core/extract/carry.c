#include "extract/carry.h"

#include "runtime/memory.h"
#include "volume/source.h"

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

enum { BATCH = 128 };

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define INTERPOLATE(name, T, mix)                                                                  \
  case name:                                                                                       \
    for (int64_t v = 0; v < count; ++v) {                                                          \
      const T a = ((const T *)starts)[v];                                                          \
      const T b = ((const T *)ends)[v];                                                            \
      ((T *)values)[v * array->components] = (T)mix(a, b, (double)weights[v]);                     \
    }                                                                                              \
    break;
#define INTERPOLATE_INTEGERS(name, T) INTERPOLATE(name, T, MIX_INTEGERS)
#define INTERPOLATE_REALS(name, T) INTERPOLATE(name, T, MIX_REALS)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Writes one component of count tuples. */
static void interpolate(const iso_array *array, const void *starts, const void *ends,
                        const float *weights, int count, void *values) {
  switch (array->type) {
    ISO_EACH_SHORT_INTEGER(INTERPOLATE_INTEGERS)
    ISO_EACH_LONG_INTEGER(INTERPOLATE_INTEGERS)
    ISO_EACH_REAL(INTERPOLATE_REALS)
  default:
    break;
  }
}

static void *component_in(const iso_array *array, void *tuples, int64_t tuple, int32_t component) {
  return (char *)tuples +
         (size_t)(tuple * array->components + component) * iso_type_size(array->type);
}

void iso_carry_along(const iso_array *array, const iso_edge_points *points, void *tuples) {
  const iso_sample_source *source = iso_source_of(array);
  for (int first = 0; first < points->count; first += BATCH) {
    const int count = ISO_MIN(points->count - first, BATCH);
    for (int32_t c = 0; c < array->components; ++c) {
      ISO_VALUE_BUFFER(BATCH) starts;
      ISO_VALUE_BUFFER(BATCH) ends;
      source->gather(array, c, points->starts + first, count, &starts);
      source->gather(array, c, points->ends + first, count, &ends);
      interpolate(array, &starts, &ends, points->weights + first, count,
                  component_in(array, tuples, first, c));
    }
  }
}

void iso_carry_from(const iso_array *array, const int64_t *ids, int count, void *tuples) {
  for (int first = 0; first < count; first += BATCH) {
    const int some = ISO_MIN(count - first, BATCH);
    for (int32_t c = 0; c < array->components; ++c) {
      ISO_VALUE_BUFFER(BATCH) values;
      iso_source_of(array)->gather(array, c, ids + first, some, &values);
      iso_copy_strided(iso_type_size(array->type), (iso_strided){&values, 1}, some,
                       component_in(array, tuples, first, c), array->components);
    }
  }
}
