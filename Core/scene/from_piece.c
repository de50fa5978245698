#include "scene/from_piece.h"

#include <math.h>
#include <string.h>

_Static_assert((int)ISO_PIECE_MAX_TRIANGLES <= (int)ISO_PATCH_MAX_TRIANGLES,
               "a piece fits a patch");

iso_patch_origin iso_origin_of(const iso_volume *volume, iso_node brick, uint32_t tag,
                               uint32_t isovalue) {
  iso_patch_origin origin = {.tag = tag, .isovalue = isovalue, .level = brick.level};
  for (int axis = 0; axis < 3; ++axis) {
    origin.corner[axis] = (int32_t)iso_node_first(brick, axis);
    origin.samples[axis] = (int32_t)volume->samples[axis];
  }
  return origin;
}

/* Ids within a brick are near its first, so that a double's product can stand in for a division. */
typedef struct locator {
  int64_t first;
  int64_t strides[2];
  double inverses[2];
  int level;
  int64_t rounding; /* up for samples, as the last cell may be narrower than the rest */
} locator;

/* There is one cell fewer than there are samples along each axis. */
static locator locator_for(const iso_patch_origin *origin, int64_t fewer) {
  const int64_t row = origin->samples[0] - fewer;
  const int64_t plane = row * (origin->samples[1] - fewer);
  return (locator){origin->corner[0] + row * origin->corner[1] + plane * origin->corner[2],
                   {row, plane},
                   {1 / (double)row, 1 / (double)plane},
                   origin->level,
                   fewer ? 0 : ((int64_t)1 << origin->level) - 1};
}

static uint16_t in_brick(const locator *by, int64_t id) {
  int64_t rest = id - by->first;
  const int64_t z = (int64_t)(((double)rest + 0.5) * by->inverses[1]);
  rest -= z * by->strides[1];
  const int64_t y = (int64_t)(((double)rest + 0.5) * by->inverses[0]);
  rest -= y * by->strides[0];
  return (uint16_t)((rest + by->rounding) >> by->level | ((y + by->rounding) >> by->level) << 4 |
                    ((z + by->rounding) >> by->level) << 8);
}

iso_patch *iso_patch_of_piece(iso_scene *scene, const iso_piece *piece,
                              const iso_patch_origin *origin, bool unshared) {
  const uint32_t corners = 3 * (uint32_t)piece->triangle_count;
  iso_patch *patch = iso_scene_new_patch(scene, unshared ? corners : (uint32_t)piece->vertex_count,
                                         (uint32_t)piece->triangle_count);
  if (!patch)
    return NULL;
  patch->origin = *origin;
  const locator samples = locator_for(origin, 0);
  for (size_t v = 0; v < patch->vertex_count; ++v) {
    const size_t from = unshared ? piece->corners[v] : v;
    memcpy(patch->positions + 3 * v, piece->positions + 3 * from, 3 * sizeof(float));
    memcpy(patch->normals + 3 * v, piece->normals + 3 * from, 3 * sizeof(float));
    patch->samples[v] =
        in_brick(&samples, piece->weights[from] > 0.5F ? piece->ends[from] : piece->starts[from]);
  }
  for (uint32_t i = 0; i < corners; ++i)
    patch->corners[i] = unshared ? (uint16_t)i : piece->corners[i];
  const locator cells = locator_for(origin, 1);
  for (int t = 0; t < piece->triangle_count; ++t)
    patch->cells[t] = in_brick(&cells, piece->cells[t]);
  iso_patch_measure(patch);
  return patch;
}

void iso_write_values(const iso_part *part, double isovalue, const iso_value_places *places,
                      const iso_scene_format *format, void *values) {
  const bool suits = part->values.components == format->value_components &&
                     part->values.type == format->value_type;
  const int64_t vertices =
      iso_part_is_flat(part) ? 3 * places->triangle_count : places->vertices.count;
  if (!suits || part->values_are_isovalue) {
    iso_fill_values(format->value_type, suits ? isovalue : NAN, vertices * format->value_components,
                    values);
  } else if (!part->values.on_cells) {
    iso_carry_along(&part->values, &places->vertices, values);
  } else {
    for (int t = 0; t < places->triangle_count; ++t)
      iso_carry_from(&part->values,
                     (const int64_t[3]){places->cells[t], places->cells[t], places->cells[t]}, 3,
                     (char *)values + (size_t)t * 3 * iso_array_tuple_size(&part->values));
  }
}

void iso_write_patch_values(const iso_part *part, double isovalue, const iso_piece *piece,
                            const iso_scene_format *format, void *values) {
  const iso_value_places places = {iso_carried_points(piece, piece->vertex_count), piece->cells,
                                   piece->triangle_count};
  iso_write_values(part, isovalue, &places, format, values);
}
