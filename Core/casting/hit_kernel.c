/* From crossings to hits. The triangles' corners get their normals by the arithmetic that makes the
 * vertices of patches, and a hit mixes them as a rasteriser would. */
#include "casting/lanes.h"
#include "extract/vertex_lanes.h"

/* In cells. Two triangles that take one ray at their common edge are much closer than this. */
static const float SAME_POINT = 0.002F;

static void mend_vertices(const iso_tile_cache *tiles, ints place, cell_edge_lanes edge,
                          uint32_t lanes, vertex_lanes *vertex) {
  for (; lanes; lanes &= lanes - 1) {
    const int lane = __builtin_ctz(lanes);
    const iso_careful_vertex careful = place_lane_carefully(tiles, place, &edge, lane);
    put_in_lane(&careful, lane, vertex);
  }
}

ISO_INLINE vertex_lanes place_vertex(const iso_cast_grid *grid, const iso_tile_cache *tiles,
                                     const candidate_lanes *of, cell_edge_lanes edge) {
  const ints start = of->place + tile_steps(edge.upper);
  end_lanes ends;
  ends.values[0] = differentiate(tiles->values, start, ends.gradients[0]);
  ends.values[1] = differentiate(tiles->values, start + tile_steps(edge.along), ends.gradients[1]);
  for (int axis = 0; axis < 3; ++axis)
    for (int end = 0; end < 2; ++end) {
      const ints upper = end ? edge.upper[axis] | edge.along[axis] : edge.upper[axis];
      ends.gradients[end][axis] *= grid->rectilinear
                                       ? gather(grid->inverse_spans[axis], of->cell[axis] - upper)
                                       : splat(0.5F);
    }
  vertex_lanes vertex;
  const uint32_t doubtful = sign_bits(interpolate(&ends, &vertex));
  if (!doubtful)
    return vertex;
  vertex_lanes mended = vertex;
  mend_vertices(tiles, of->place, edge, doubtful, &mended);
  return mended;
}

typedef struct point_lanes {
  floats normal[3];
  floats within[3]; /* its cell, from 0 to 1 */
} point_lanes;

ISO_INLINE point_lanes mix_corners(const iso_cast_grid *grid, const iso_tile_cache *tiles,
                                   const candidate_lanes *of, ints triangles, const floats along[2],
                                   int first, iso_new_hits *hits) {
  const floats shares[3] = {1 - along[0] - along[1], along[0], along[1]};
  point_lanes point = {{{0}}, {{0}}};
#pragma GCC unroll 1
  for (int k = 0; k < 3; ++k) {
    const cell_edge_lanes edge = edge_of_vertex(triangles, k);
    const vertex_lanes vertex = place_vertex(grid, tiles, of, edge);
    floats uphill[3];
    floats normal[3];
    find_uphill(&grid->sources[0].surface, &vertex, uphill);
    find_normal(uphill, normal);
    store(hits->weights[k] + first, vertex.weight);
    for (int axis = 0; axis < 3; ++axis) {
      store(hits->normals[k][axis] + first, normal[axis]);
      point.normal[axis] += shares[k] * normal[axis];
      point.within[axis] += shares[k] * place_in_cell(&edge, vertex.weight, axis);
    }
  }
  return point;
}

void ISO_KERNEL(iso_make_hits)(const iso_cast_grid *grid, const iso_tile_cache *tiles,
                               const iso_packet *packet, const iso_ray_sources *sources,
                               uint32_t surface, iso_new_hits *hits) {
  enum { WORDS = sizeof(iso_hit) / sizeof(float) };
  _Static_assert(WORDS == 12, "the stores below fill a hit");
  for (int first = 0; first < hits->count; first += ISO_LANES) {
    const candidate_lanes of =
        fetch_candidates(packet, items_from(hits->candidate, first, hits->count));
    const ints triangles = items_from(hits->triangle, first, hits->count);
    const floats along[2] = {load(hits->along[0] + first), load(hits->along[1] + first)};
    const point_lanes point = mix_corners(grid, tiles, &of, triangles, along, first, hits);

    floats depths[1][4];
    gather_quads(sources->depths, 4 * of.number, (const int[]){0}, 1, depths);
    const floats time = load(hits->time + first);
    const floats inverse = 1 / (1 - time * depths[0][2]);
    const floats slope = depths[0][1] * inverse;
    /* A depth of zero could not say which side is seen. */
    const floats depth = lesser(greater(depths[0][0] + time * slope, splat(FLT_MIN)), splat(1));

    floats halves[3];
    for (int axis = 0; axis < 3; ++axis)
      halves[axis] = (floats)(2 * of.cell[axis] - (point.within[axis] > 0.5F));
    const floats words[3][4] = {
        {point.normal[0], point.normal[1], point.normal[2],
         choose((triangles & ISO_SEEN_FROM_BEHIND) != 0, -depth, depth)},
        {along[0], along[1], SAME_POINT * slope * inverse, (floats)splat_int((int32_t)surface)},
        {halves[0], halves[1], halves[2], depths[0][3]}};
    for (ptrdiff_t i = 0; i < 3; ++i)
      store_quads((char *)(hits->items + first) + i * (ptrdiff_t)sizeof(float[4]), WORDS, words[i]);
  }
}
