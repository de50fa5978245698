/* Positions and normals, a vector of vertices at a time. A vertex depends only on the samples
 * around its edge, so the bricks that share it give it the same bits. */
#include "runtime/memory.h"
#include "simd/gather.h"
#include "simd/kernels.h"

#include <float.h>

/* Grid coordinates along the tile, where samples are not one apart. */
typedef struct tile_axes {
  float position[3][ISO_TILE_ROW];
  float inverse_span[3][ISO_TILE_ROW]; /* from the sample before to the one after */
} tile_axes;

static void measure_axes(const iso_surface *surface, const iso_brick *brick, tile_axes *axes) {
  for (int axis = 0; axis < 3; ++axis) {
    double grid[ISO_TILE_SIDE];
    for (int i = 0; i < ISO_TILE_SIDE; ++i)
      grid[i] =
          iso_grid_position(&surface->frame, surface->volume, axis,
                            ISO_MAX(iso_brick_sample(surface->volume, brick, axis, i - 1), 0));
    for (int i = 1; i < ISO_TILE_SIDE; ++i) {
      axes->position[axis][i] = (float)grid[i];
      axes->inverse_span[axis][i] =
          i + 1 < ISO_TILE_SIDE ? (float)(1 / (grid[i + 1] - grid[i - 1])) : 0;
    }
  }
}

typedef struct edge_lanes {
  ints start;
  ints end;
  ints at[3];    /* the start's position in the tile */
  ints along[3]; /* -1 for the edge's axis, else 0 */
} edge_lanes;

ISO_INLINE edge_lanes decode(ints edges) {
  edge_lanes lanes = {.start = edges >> 2};
  const ints row = lanes.start >> 4;
  lanes.at[0] = lanes.start & 15;
  lanes.at[2] = (row * 171) >> 11; /* row / 12 */
  lanes.at[1] = row - lanes.at[2] * ISO_TILE_PLANE_ROWS;
  lanes.end = lanes.start;
  for (int axis = 0; axis < 3; ++axis) {
    lanes.along[axis] = (edges & 3) == axis;
    lanes.end += lanes.along[axis] & iso_tile_step(axis);
  }
  return lanes;
}

typedef struct vertex_lanes {
  floats weight;
  floats direction[3];
  floats size;
} vertex_lanes;

ISO_INLINE ints is_ordinary(floats size) {
  return (size > 1e-30F) & (size < 1e30F);
}

/* The value at each place, and its central differences. */
ISO_INLINE floats differentiate(const float *tile, ints offsets, floats differences[3]) {
  const places at = places_at(tile, offsets);
  floats row[3];
  fetch_triples(&at, -1, row);
  differences[0] = row[2] - row[0];
  differences[1] = fetch(&at, ISO_TILE_ROW) - fetch(&at, -ISO_TILE_ROW);
  differences[2] = fetch(&at, ISO_TILE_PLANE) - fetch(&at, -ISO_TILE_PLANE);
  return row[1];
}

/* Returns a bit for each lane that needs care. */
ISO_INLINE uint32_t interpolate(const float *tile, const tile_axes *axes, const edge_lanes *edge,
                                vertex_lanes *vertex) {
  floats at_start[3];
  floats at_end[3];
  const floats from = differentiate(tile, edge->start, at_start);
  const floats span = from - differentiate(tile, edge->end, at_end);
  vertex->weight = from / span;
  vertex->size = splat(0);
  for (int axis = 0; axis < 3; ++axis) {
    at_start[axis] *= axes ? gather(axes->inverse_span[axis], edge->at[axis]) : splat(0.5F);
    at_end[axis] *=
        axes ? gather(axes->inverse_span[axis], edge->at[axis] - edge->along[axis]) : splat(0.5F);
    vertex->direction[axis] = at_start[axis] + vertex->weight * (at_end[axis] - at_start[axis]);
    vertex->size += absolute(vertex->direction[axis]);
  }
  const floats inverse = 1 / vertex->size;
  for (int axis = 0; axis < 3; ++axis)
    vertex->direction[axis] *= inverse;
  return sign_bits(~(is_ordinary(vertex->size) & is_ordinary(absolute(span))));
}

static void take_care(const iso_surface *surface, const iso_brick *brick, const ints *edges,
                      uint32_t lanes, vertex_lanes *vertex) {
  for (; lanes; lanes &= lanes - 1) {
    const int lane = __builtin_ctz(lanes);
    const iso_careful_vertex careful = iso_place_carefully(surface, brick, (*edges)[lane]);
    vertex->weight[lane] = careful.weight;
    vertex->size[lane] = careful.size;
    for (int axis = 0; axis < 3; ++axis)
      vertex->direction[axis][lane] = careful.direction[axis];
  }
}

ISO_INLINE floats dot(const float *row, const floats v[3]) {
  return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
}

ISO_INLINE void store_some(float *to, const floats v[3], int count) {
  float spare[3 * ISO_LANES];
  store_triples(count >= ISO_LANES ? to : spare, v);
  if (count < ISO_LANES)
    memcpy(to, spare, 3 * (size_t)count * sizeof *to);
}

ISO_INLINE void store_directions(const iso_surface *surface, const vertex_lanes *vertex,
                                 const iso_vertex_out *out, ptrdiff_t first, int count) {
  floats uphill[3];
  for (ptrdiff_t axis = 0; axis < 3; ++axis)
    uphill[axis] = dot(surface->gradient_to_normal + 3 * axis, vertex->direction);
  floats result[3];
  if (out->normals) {
    const floats squared = uphill[0] * uphill[0] + uphill[1] * uphill[1] + uphill[2] * uphill[2];
    const floats scale = -1 / square_root(greater(squared, splat(FLT_MIN)));
    for (int axis = 0; axis < 3; ++axis)
      result[axis] = uphill[axis] * scale;
    store_some(out->normals + 3 * first, result, count);
  }
  if (out->gradients) {
    const floats scale = lesser(vertex->size * surface->gradient_scale, splat(FLT_MAX));
    for (int axis = 0; axis < 3; ++axis)
      result[axis] = uphill[axis] * scale;
    store_some(out->gradients + 3 * first, result, count);
  }
}

ISO_INLINE void place(const iso_surface *surface, iso_brick *brick, const tile_axes *axes,
                      int count, const iso_vertex_out *out) {
  float tile_origin[3];
  floats low[3];
  floats high[3];
  for (int axis = 0; axis < 3; ++axis) {
    tile_origin[axis] = (float)(surface->frame.grid_offset[axis] + (double)brick->corner[axis] - 1);
    low[axis] = splat(INFINITY);
    high[axis] = splat(-INFINITY);
  }
  for (int first = 0; first < count; first += ISO_LANES) {
    /* Spare lanes repeat a vertex, which leaves the bounds as they are. */
    const ints used = lane_numbers() < count - first;
    const ints edges =
        choose_ints(used, widen_uint16(brick->edges + first), splat_int(brick->edges[first]));
    const edge_lanes edge = decode(edges);
    iso_prefetch_plane(&brick->ahead);
    vertex_lanes vertex;
    const uint32_t doubtful = interpolate(brick->tile, axes, &edge, &vertex);
    if (doubtful) {
      vertex_lanes mended = vertex;
      take_care(surface, brick, &edges, doubtful, &mended);
      vertex = mended;
    }
    store(brick->weights + first, vertex.weight);

    floats grid[3];
    for (int axis = 0; axis < 3; ++axis) {
      const floats weight = (floats)((ints)vertex.weight & edge.along[axis]);
      grid[axis] = axes ? (1 - weight) * gather(axes->position[axis], edge.at[axis]) +
                              weight * gather(axes->position[axis], edge.at[axis] + 1)
                        : (to_floats(edge.at[axis]) + tile_origin[axis]) + weight;
    }
    floats position[3];
    for (ptrdiff_t axis = 0; axis < 3; ++axis) {
      position[axis] =
          dot(surface->grid_to_out + 4 * axis, grid) + surface->grid_to_out[4 * axis + 3];
      low[axis] = lesser(low[axis], position[axis]);
      high[axis] = greater(high[axis], position[axis]);
    }
    store_some(out->positions + (ptrdiff_t)3 * first, position, count - first);
    store_directions(surface, &vertex, out, first, count - first);
  }
  while (brick->ahead.planes_left > 0)
    iso_prefetch_plane(&brick->ahead);
  for (ptrdiff_t axis = 0; out->bounds && axis < 3; ++axis) {
    /* Adding zero makes -0 positive, whichever lane it was in. */
    out->bounds[2 * axis] = least_lane(low[axis]) + 0.0F;
    out->bounds[2 * axis + 1] = greatest_lane(high[axis]) + 0.0F;
  }
}

void ISO_KERNEL(iso_place_vertices)(const iso_surface *surface, iso_brick *brick, int count,
                                    const iso_vertex_out *out) {
  if (surface->frame.rectilinear || brick->level > 0) {
    tile_axes axes;
    measure_axes(surface, brick, &axes);
    place(surface, brick, &axes, count, out);
  } else {
    place(surface, brick, NULL, count, out);
  }
}
