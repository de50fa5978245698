#ifndef ISO_SCENE_FROM_PIECE_H
#define ISO_SCENE_FROM_PIECE_H

#include "detail/piece.h"
#include "detail/scope.h"
#include "extract/carry.h"
#include "isosight/part.h"
#include "scene/patches.h"

iso_patch_origin iso_origin_of(const iso_volume *volume, iso_node brick, uint32_t tag,
                               uint32_t isovalue);

/* A new patch of a piece with triangles, without its values, or NULL if memory ran out. Unshared,
 * every corner has a vertex of its own, in the order of the corners. */
iso_patch *iso_patch_of_piece(iso_scene *scene, const iso_piece *piece,
                              const iso_patch_origin *origin, bool unshared);

/* Whether a part's values are constant on each triangle, which then cannot share vertices. */
static inline bool iso_part_is_flat(const iso_part *part) {
  return part->values.components > 0 && part->values.on_cells && !part->values_are_isovalue;
}

/* Writes the values for a piece's patch, in the scene's format. */
void iso_write_patch_values(const iso_part *part, double isovalue, const iso_piece *piece,
                            const iso_scene_format *format, void *values);

/* The same for any triangles. */
typedef struct iso_value_places {
  iso_edge_points vertices;
  const int64_t *cells; /* for each triangle */
  int triangle_count;
} iso_value_places;

void iso_write_values(const iso_part *part, double isovalue, const iso_value_places *places,
                      const iso_scene_format *format, void *values);

#endif
