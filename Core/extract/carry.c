#include "extract/carry.h"

#include "volume/array.h"

#include <math.h>

int64_t iso_sample_at(const iso_volume *volume, const iso_brick *brick, int32_t place) {
  int32_t offset[3];
  iso_tile_offset(place, offset);
  return iso_sample_id(volume, brick->corner[0] + offset[0], brick->corner[1] + offset[1],
                       brick->corner[2] + offset[2]);
}

int64_t iso_cell_at(const iso_volume *volume, const iso_brick *brick, int32_t place) {
  int32_t offset[3];
  iso_tile_offset(place, offset);
  return iso_cell_id(volume, brick->corner[0] + offset[0], brick->corner[1] + offset[1],
                     brick->corner[2] + offset[2]);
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
    for (int64_t v = 0; v < count; ++v) {                                                          \
      const T a = ((const T *)from.first)[starts[v] * from.stride];                                \
      const T b =                                                                                  \
          ((const T *)                                                                             \
               from.first)[(starts[v] + steps[iso_edge_axis(brick->edges[v])]) * from.stride];     \
      ((T *)tuples)[v * array->components + c] = (T)mix(a, b, (double)brick->weights[v]);          \
    }                                                                                              \
    break;
#define INTERPOLATE_INTEGERS(name, T) INTERPOLATE(name, T, MIX_INTEGERS)
#define INTERPOLATE_REALS(name, T) INTERPOLATE(name, T, MIX_REALS)

#define COPY(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t t = 0; t < brick->triangle_count; ++t)                                            \
      for (int64_t k = 0; k < copies; ++k)                                                         \
        ((T *)tuples)[(t * copies + k) * array->components + c] =                                  \
            ((const T *)from.first)[cells[t] * from.stride];                                       \
    break;

#define FILL(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t i = 0; i < count; ++i)                                                            \
      ((T *)values)[i] = (T)value;                                                                 \
    break;
/* NOLINTEND(bugprone-macro-parentheses) */

void iso_carry_to_vertices(const iso_volume *volume, const iso_brick *brick, const iso_array *array,
                           int count, void *tuples) {
  const int64_t steps[3] = {1, volume->samples[0], volume->samples[0] * volume->samples[1]};
  int64_t starts[ISO_BRICK_MAX_VERTICES];
  for (int v = 0; v < count; ++v)
    starts[v] = iso_sample_at(volume, brick, iso_edge_start(brick->edges[v]));
  for (int32_t c = 0; c < array->components; ++c) {
    const iso_strided from = iso_array_component(array, c);
    switch (array->type) {
      ISO_EACH_SHORT_INTEGER(INTERPOLATE_INTEGERS)
      ISO_EACH_LONG_INTEGER(INTERPOLATE_INTEGERS)
      ISO_EACH_REAL(INTERPOLATE_REALS)
    default:
      break;
    }
  }
}

void iso_carry_to_triangles(const iso_volume *volume, const iso_brick *brick,
                            const iso_array *array, int copies, void *tuples) {
  int64_t cells[ISO_BRICK_MAX_TRIANGLES];
  for (int t = 0; t < brick->triangle_count; ++t)
    cells[t] = iso_cell_at(volume, brick, brick->triangle_cells[t]);
  for (int32_t c = 0; c < array->components; ++c) {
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
