#ifndef ISO_SCENE_FROM_PIECE_H
#define ISO_SCENE_FROM_PIECE_H

#include "detail/piece.h"
#include "detail/scope.h"
#include "scene/patches.h"

iso_patch_origin iso_origin_of(const iso_volume *volume, iso_node brick, uint32_t tag,
                               uint32_t isovalue);

/* A new patch of a piece with triangles, without its values, or NULL if memory ran out. Unshared,
 * every corner has a vertex of its own, in the order of the corners. */
iso_patch *iso_patch_of_piece(iso_scene *scene, const iso_piece *piece,
                              const iso_patch_origin *origin, bool unshared);

#endif
