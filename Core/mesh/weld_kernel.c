/* Counts a brick's own points, and turns its vertices into the mesh's point ids. */
#include "extract/kernels.h"
#include "mesh/kernels.h"
#include "simd/vector.h"

void ISO_KERNEL(iso_count_brick)(const iso_brick *brick, iso_counted_brick *counted) {
  int points = 0;
  for (int word = 0; word < ISO_OWNED_WORDS; ++word) {
    counted->owned[word] =
        iso_square_of(brick->crossed[word / ISO_BRICK_CELLS] +
                          (ptrdiff_t)(word % ISO_BRICK_CELLS + 1) * ISO_TILE_PLANE_ROWS + 1,
                      1);
    counted->points_before[word] = (uint16_t)points;
    points += __builtin_popcountll(counted->owned[word]);
  }
  counted->first_point = points;
  counted->first_triangle = ISO_KERNEL(iso_count_triangles)(brick);
}

ISO_INLINE int64_t neighbours_point(const iso_counted_brick *const owners[7], int32_t edge) {
  int32_t at[3];
  iso_tile_offset(iso_edge_start(edge), at);
  const iso_counted_brick *owner = owners[(at[0] >> 3) + 2 * (at[1] >> 3) + 4 * (at[2] >> 3)];
  const int word = iso_edge_axis(edge) * ISO_BRICK_CELLS + (at[2] & 7);
  const uint64_t earlier = (1ULL << ((at[0] & 7) + 8 * (at[1] & 7))) - 1;
  return owner->first_point + owner->points_before[word] +
         __builtin_popcountll(owner->owned[word] & earlier);
}

ISO_INLINE void weld_narrow(iso_brick *brick, const iso_counted_brick *counted,
                            const iso_counted_brick *const owners[7], int32_t *restrict corners) {
  int32_t *ids = brick->number_of_edge;
  const int32_t first = (int32_t)counted->first_point;
  const int own = brick->own_vertex_count;
  const int all = brick->vertex_count;
  for (int v = 0; v < own; ++v)
    ids[brick->edges[v]] = first + v;
  for (int v = own; v < all; ++v)
    ids[brick->edges[v]] = (int32_t)neighbours_point(owners, brick->edges[v]);
  const int count = 3 * brick->triangle_count;
  for (int i = 0; i < count; ++i)
    corners[i] = ids[brick->corner_edges[i]];
}

ISO_INLINE void weld_wide(iso_brick *brick, const iso_counted_brick *counted,
                          const iso_counted_brick *const owners[7], int64_t *corners) {
  int64_t ids[ISO_BRICK_MAX_VERTICES];
  for (int v = 0; v < brick->vertex_count; ++v) {
    brick->number_of_edge[brick->edges[v]] = v;
    ids[v] = v < brick->own_vertex_count ? counted->first_point + v
                                         : neighbours_point(owners, brick->edges[v]);
  }
  for (int i = 0; i < 3 * brick->triangle_count; ++i)
    corners[i] = ids[brick->number_of_edge[brick->corner_edges[i]]];
}

void ISO_KERNEL(iso_weld_triangles)(iso_brick *brick, const iso_counted_brick *counted,
                                    const iso_counted_brick *const owners[7],
                                    const iso_mesh *mesh) {
  const int64_t first = counted->first_triangle;
  const int32_t offsets = mesh->offsets ? brick->triangle_count : 0;
  if (mesh->id_type == ISO_INT32) {
    weld_narrow(brick, counted, owners, (int32_t *)mesh->corners + 3 * first);
    for (int32_t t = 1; t <= offsets; ++t)
      ((int32_t *)mesh->offsets)[first + t] = 3 * ((int32_t)first + t);
  } else {
    weld_wide(brick, counted, owners, (int64_t *)mesh->corners + 3 * first);
    for (int32_t t = 1; t <= offsets; ++t)
      ((int64_t *)mesh->offsets)[first + t] = 3 * (first + t);
  }
}
