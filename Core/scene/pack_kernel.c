/* Narrows a brick's lists to a patch's 16 bits. */

#include "scene/kernels.h"
#include "simd/vector.h"

/* From a place in the tile to x + 16 y + 256 z in the brick. */
ISO_INLINE uint16_t in_brick(uint16_t place) {
  const uint16_t from_corner = (uint16_t)(place - 1 - ISO_TILE_ROW - ISO_TILE_PLANE);
  return (uint16_t)(from_corner + from_corner / ISO_TILE_PLANE * (256 - ISO_TILE_PLANE));
}

void ISO_KERNEL(iso_pack_triangles)(iso_brick *restrict brick, iso_patch *restrict patch) {
  uint16_t *restrict corners = patch->corners;
  uint16_t *restrict cells = patch->cells;

  for (int v = 0; v < brick->vertex_count; ++v)
    brick->number_of_edge[brick->edges[v]] = v;
  for (int i = 0; i < 3 * brick->triangle_count; ++i)
    corners[i] = (uint16_t)brick->number_of_edge[brick->corner_edges[i]];
  for (int t = 0; t < brick->triangle_count; ++t)
    cells[t] = in_brick(brick->triangle_cells[t]);
}

void ISO_KERNEL(iso_pack_samples)(const iso_brick *restrict brick, uint16_t *restrict samples) {
  for (int v = 0; v < brick->vertex_count; ++v) {
    const int32_t edge = brick->edges[v];
    samples[v] =
        in_brick((uint16_t)(iso_edge_start(edge) +
                            (brick->weights[v] > 0.5F ? iso_tile_step(iso_edge_axis(edge)) : 0)));
  }
}
