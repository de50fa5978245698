/* Tests rays against the triangles of their candidate cells, as seen along each ray.
 *
 * Rounding can lead a ray past the corner of a cell that it touches, and two cells round a shared
 * edge differently. So a triangle also takes a ray that misses it by less than those errors, and no
 * ray slips between two. That is about a millionth of the way that the ray has come. */
#include "casting/lanes.h"
#include "extract/vertex_lanes.h"
#include "simd/compress.h"

static const float SLACK_FOR_A_UNIT = 0x1p-21F;

/* A cell in its ray's frame: across the ray twice, and along it. */
typedef struct cell_lanes {
  ints place;
  floats values[8];
  floats corner[3];
  floats sides[3][3]; /* what the cell's whole width along each axis adds to each of the three */
  floats slack;
} cell_lanes;

ISO_INLINE floats dot_lanes(const floats a[3], const floats b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A right-handed frame around the third, after Duff and others (2017). */
ISO_INLINE void complete_frame(floats frame[3][3]) {
  const floats *d = frame[2];
  const floats sign = choose(d[2] < 0, splat(-1), splat(1));
  const floats a = -1 / (sign + d[2]);
  const floats b = d[0] * d[1] * a;
  frame[0][0] = 1 + sign * d[0] * d[0] * a;
  frame[0][1] = sign * b;
  frame[0][2] = -sign * d[0];
  frame[1][0] = b;
  frame[1][1] = sign + d[1] * d[1] * a;
  frame[1][2] = -d[1];
}

ISO_INLINE void view_cells(const iso_cast_grid *grid, bool rectilinear, const iso_packet *packet,
                           ints candidates, cell_lanes *cell) {
  const candidate_lanes of = fetch_candidates(packet, candidates);
  const ints *at = of.cell;
  cell->place = of.place;
  floats frame[3][3];
  floats offset[3];
  floats widths[3];
  for (int axis = 0; axis < 3; ++axis) {
    const floats low = position_of(grid, rectilinear, axis, at[axis]);
    widths[axis] = rectilinear ? position_of(grid, true, axis, at[axis] + 1) - low : splat(1);
    offset[axis] = low - of.origin[axis];
    frame[2][axis] = of.direction[axis];
  }
  complete_frame(frame);
  const floats time = dot_lanes(offset, frame[2]);
  for (int axis = 0; axis < 3; ++axis)
    offset[axis] -= time * frame[2][axis];
  for (int i = 0; i < 3; ++i) {
    cell->corner[i] = i == 2 ? time : dot_lanes(offset, frame[i]);
    for (int axis = 0; axis < 3; ++axis)
      cell->sides[i][axis] = frame[i][axis] * widths[axis];
  }
  cell->slack = SLACK_FOR_A_UNIT * (absolute(time) + 2 * (widths[0] + widths[1] + widths[2]));
}

/* Returns the cells' cases. */
ISO_INLINE ints load_values(const iso_tile_cache *tiles, cell_lanes *cell) {
  floats rows[4][4];
  gather_quads(tiles->values, cell->place,
               (const int[]){0, ISO_TILE_ROW, ISO_TILE_PLANE, ISO_TILE_PLANE + ISO_TILE_ROW}, 4,
               rows);
  ints inside = {0};
  for (int corner = 0; corner < 8; ++corner) {
    cell->values[corner] = rows[corner / 2][corner % 2];
    inside |= ~((ints)cell->values[corner] >> 31) & splat_int(1 << corner);
  }
  return inside;
}

ISO_INLINE floats value_at_corner(const floats values[8], ints x, ints y, ints z) {
  return choose(z, choose(y, choose(x, values[7], values[6]), choose(x, values[5], values[4])),
                choose(y, choose(x, values[3], values[2]), choose(x, values[1], values[0])));
}

static void mend_weights(const iso_tile_cache *tiles, ints place, ints triangles, uint32_t lanes,
                         floats weights[3]) {
  for (int k = 0; k < 3; ++k) {
    const cell_edge_lanes edge = edge_of_vertex(triangles, k);
    for (uint32_t left = lanes; left; left &= left - 1) {
      const int lane = __builtin_ctz(left);
      weights[k][lane] = place_lane_carefully(tiles, place, &edge, lane).weight;
    }
  }
}

ISO_INLINE void view_vertices(const iso_tile_cache *tiles, const cell_lanes *cell, ints triangles,
                              floats vertices[3][3]) {
  floats weights[3];
  ints ordinary = splat_int(-1);
#pragma GCC unroll 3
  for (int k = 0; k < 3; ++k) {
    const cell_edge_lanes edge = edge_of_vertex(triangles, k);
    const ints *upper = edge.upper;
    const floats from = value_at_corner(cell->values, upper[0], upper[1], upper[2]);
    const floats span = from - value_at_corner(cell->values, upper[0] | edge.along[0],
                                               upper[1] | edge.along[1], upper[2] | edge.along[2]);
    weights[k] = from / span;
    ordinary &= is_ordinary(absolute(span));
  }
  const uint32_t doubtful = sign_bits((triangles != 0) & ~ordinary);
  if (__builtin_expect(doubtful != 0, 0)) {
    floats mended[3] = {weights[0], weights[1], weights[2]};
    mend_weights(tiles, cell->place, triangles, doubtful, mended);
    for (int k = 0; k < 3; ++k)
      weights[k] = mended[k];
  }
#pragma GCC unroll 3
  for (int k = 0; k < 3; ++k) {
    const cell_edge_lanes edge = edge_of_vertex(triangles, k);
    floats within[3];
    for (int axis = 0; axis < 3; ++axis)
      within[axis] = place_in_cell(&edge, weights[k], axis);
    for (int i = 0; i < 3; ++i)
      vertices[k][i] = cell->corner[i] + dot_lanes(cell->sides[i], within);
  }
}

typedef struct crossing_lanes {
  floats shares[3]; /* of the vertices, not yet summing to 1 */
  ints anticlockwise;
} crossing_lanes;

/* Returns the lanes whose rays meet their triangles. */
ISO_INLINE ints meet(floats vertices[3][3], floats slack, crossing_lanes *crossing) {
  floats tolerances[3];
  for (int k = 0; k < 3; ++k) {
    const floats *from = vertices[(k + 1) % 3];
    const floats *to = vertices[(k + 2) % 3];
    const floats side[2] = {to[0] - from[0], to[1] - from[1]};
    crossing->shares[k] = from[0] * side[1] - from[1] * side[0];
    tolerances[k] = slack * (absolute(side[0]) + absolute(side[1]));
  }
  const floats area = crossing->shares[0] + crossing->shares[1] + crossing->shares[2];
  crossing->anticlockwise = area > 0;
  /* Rounding decides which side of a thinner one is seen, and its neighbours' slack covers it. */
  ints met = absolute(area) > (tolerances[0] + tolerances[1] + tolerances[2]) / 16;
  for (int k = 0; k < 3; ++k) {
    const floats share = (floats)((ints)crossing->shares[k] ^ ((ints)area & INT32_MIN));
    met &= share >= -tolerances[k];
    crossing->shares[k] = greater(share, splat(0));
  }
  /* The widened sides of a sliver meet far beyond its tip. */
  for (int i = 0; i < 2; ++i)
    met &= (lesser(vertices[0][i], lesser(vertices[1][i], vertices[2][i])) <= slack) &
           (greater(vertices[0][i], greater(vertices[1][i], vertices[2][i])) >= -slack);
  return met;
}

ISO_INLINE void test_cells(const iso_cast_grid *grid, const iso_tile_cache *tiles,
                           const int32_t *table, cell_lanes *cell, ints candidates, ints exist,
                           iso_crossings *crossings) {
  const ints fronts_are_clockwise = splat_int(-grid->shows_fronts_mirrored);
  floats pairs[1][4];
  gather_quads(table, (load_values(tiles, cell) & exist) * 4, (const int[]){0}, 1, pairs);
  for (int t = 0; t < ISO_CELL_MAX_TRIANGLES; ++t) {
    const ints triangles = (ints)pairs[0][t / 2] >> 16 * (t % 2) & 0xffff;
    if (!sign_bits(triangles != 0))
      return;
    floats vertices[3][3];
    view_vertices(tiles, cell, triangles, vertices);
    crossing_lanes crossing;
    const uint32_t met = sign_bits(meet(vertices, cell->slack, &crossing) & (triangles != 0));
    if (!met)
      continue;
    const floats *shares = crossing.shares;
    const floats scale = 1 / (shares[0] + shares[1] + shares[2]);
    const floats along[2] = {shares[1] * scale, shares[2] * scale};
    const floats time = vertices[0][2] + along[0] * (vertices[1][2] - vertices[0][2]) +
                        along[1] * (vertices[2][2] - vertices[0][2]);
    const ints behind = ~(crossing.anticlockwise ^ fronts_are_clockwise) & ISO_SEEN_FROM_BEHIND;
    const int to = crossings->count;
    store_compressed(crossings->candidate + to, candidates, met);
    store_compressed(crossings->triangle + to, triangles | behind, met);
    store_compressed(crossings->time + to, (ints)time, met);
    for (int i = 0; i < 2; ++i)
      store_compressed(crossings->along[i] + to, (ints)along[i], met);
    crossings->count = to + __builtin_popcount(met);
  }
}

void ISO_KERNEL(iso_intersect)(const iso_cast_grid *grid, const iso_tile_cache *tiles,
                               const iso_packet *packet, const iso_candidates *candidates,
                               iso_crossings *crossings) {
  const int32_t *table = (const int32_t *)iso_packed_triangles();
  crossings->count = 0;
  for (int first = 0; first < candidates->count; first += ISO_LANES) {
    const ints items = items_from(candidates->items, first, candidates->count);
    cell_lanes cell;
    if (grid->rectilinear)
      view_cells(grid, true, packet, items, &cell);
    else
      view_cells(grid, false, packet, items, &cell);
    test_cells(grid, tiles, table, &cell, items, lane_numbers() < candidates->count - first,
               crossings);
  }
}
