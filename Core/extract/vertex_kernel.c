/* Positions and normals, a vector of vertices at a time. A vertex depends only on the samples
 * around its edge, so the bricks that share it give it the same bits. */
#include "extract/edge_cache.h"
#include "extract/kernels.h"
#include "extract/vertex_lanes.h"
#include "runtime/memory.h"
#include "volume/neighbours.h"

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
      grid[i] = brick->level == 0
                    ? surface->frame.grid_offset[axis] +
                          iso_coordinate_near(surface->volume, axis, brick->corner[axis] + i - 1)
                    : iso_grid_position(
                          &surface->frame, surface->volume, axis,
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

ISO_INLINE void measure_ends(const float *tile, const tile_axes *axes, const edge_lanes *edge,
                             end_lanes *ends) {
  ends->values[0] = differentiate(tile, edge->start, ends->gradients[0]);
  ends->values[1] = differentiate(tile, edge->end, ends->gradients[1]);
  for (int axis = 0; axis < 3; ++axis) {
    ends->gradients[0][axis] *=
        axes ? gather(axes->inverse_span[axis], edge->at[axis]) : splat(0.5F);
    ends->gradients[1][axis] *=
        axes ? gather(axes->inverse_span[axis], edge->at[axis] - edge->along[axis]) : splat(0.5F);
  }
}

static void take_care(const iso_surface *surface, const iso_brick *brick, const ints *edges,
                      uint32_t lanes, vertex_lanes *vertex, float *ends) {
  const iso_tile_view tile = {brick->tile, iso_node_of_brick(brick)};
  for (; lanes; lanes &= lanes - 1) {
    const int lane = __builtin_ctz(lanes);
    const iso_careful_vertex careful = iso_place_carefully(surface, &tile, (*edges)[lane]);
    put_in_lane(&careful, lane, vertex);
    for (int i = 0; ends && i < 6; ++i)
      ends[(2 + i) * ISO_LANES + lane] = careful.gradients[i / 3][i % 3];
  }
}

/* Floats cannot follow values that are very far apart, or very close. */
ISO_INLINE void record_ends(const iso_surface *surface, end_lanes ends, iso_edge_cache *edge_cache,
                            float *to) {
  const floats span = absolute(ends.values[0] - ends.values[1]);
  if (sign_bits(~((span > 1e-20F) & (span < 1e20F))))
    edge_cache->range.low = INFINITY;
  for (int i = 0; surface->whole && i < 2; ++i)
    ends.values[i] = to_floats(nearest_ints(ends.values[i] + surface->split_isovalue[0]));
  memcpy(to, &ends, sizeof ends);
}

typedef struct placing {
  const iso_surface *surface;
  const iso_brick *brick;
  const tile_axes *axes;
  const iso_vertex_out *out;
  int count;
  float tile_origin[3];
  floats low[3];
  floats high[3];
} placing;

ISO_INLINE placing begin_placing(const iso_surface *surface, const iso_brick *brick,
                                 const tile_axes *axes, int count, const iso_vertex_out *out) {
  placing work = {surface, brick, axes, out, .count = count};
  for (int axis = 0; axis < 3; ++axis) {
    work.tile_origin[axis] =
        (float)(surface->frame.grid_offset[axis] + (double)brick->corner[axis] - 1);
    work.low[axis] = splat(INFINITY);
    work.high[axis] = splat(-INFINITY);
  }
  return work;
}

/* Unused lanes repeat a vertex, which leaves the bounds as they are. */
ISO_INLINE ints edges_from(const uint16_t *edges, int first, int count) {
  return choose_ints(lane_numbers() < count - first, widen_uint16(edges + first),
                     splat_int(edges[first]));
}

ISO_INLINE void store_curvilinear(placing *work, const edge_lanes *edge, const vertex_lanes *vertex,
                                  int first) {
  const int32_t width = 1 << work->brick->level;
  edge_places in_volume;
  ints length = {0};
  for (int axis = 0; axis < 3; ++axis) {
    const ints last = splat_int((int32_t)work->surface->volume->samples[axis] - 1);
    in_volume.at[axis] =
        lesser_ints((edge->at[axis] - 1) * width + (int32_t)work->brick->corner[axis], last);
    in_volume.along[axis] = edge->along[axis];
    length |= lesser_ints(last - in_volume.at[axis], splat_int(width)) & edge->along[axis];
  }
  vertex_lanes in_cells = *vertex;
  in_cells.weight *= to_floats(length);
  /* A coarse tile has not seen the samples that may be blanked. */
  if (width > 1 && work->surface->volume->missing_samples.bytes)
    in_cells.near_gaps = UINT32_MAX;
  ISO_KERNEL(iso_store_on_grid)
  (work->surface, &in_volume, &in_cells, work->out, first, work->count - first);
  for (ptrdiff_t i = first; i < ISO_MIN(first + ISO_LANES, work->count); ++i)
    for (int axis = 0; axis < 3; ++axis) {
      work->low[axis] = lesser(work->low[axis], splat(work->out->positions[3 * i + axis]));
      work->high[axis] = greater(work->high[axis], splat(work->out->positions[3 * i + axis]));
    }
}

ISO_INLINE void store_vertices(placing *work, const edge_lanes *edge, const vertex_lanes *vertex,
                               int first) {
  const iso_surface *surface = work->surface;
  if (surface->volume->curvilinear) {
    store_curvilinear(work, edge, vertex, first);
    return;
  }
  const tile_axes *axes = work->axes;
  floats grid[3];
  for (int axis = 0; axis < 3; ++axis) {
    const floats weight = (floats)((ints)vertex->weight & edge->along[axis]);
    grid[axis] = axes ? (1 - weight) * gather(axes->position[axis], edge->at[axis]) +
                            weight * gather(axes->position[axis], edge->at[axis] + 1)
                      : (to_floats(edge->at[axis]) + work->tile_origin[axis]) + weight;
  }
  floats position[3];
  for (ptrdiff_t axis = 0; axis < 3; ++axis) {
    position[axis] = transform(surface->grid_to_out + 4 * axis, grid);
    work->low[axis] = lesser(work->low[axis], position[axis]);
    work->high[axis] = greater(work->high[axis], position[axis]);
  }
  store_some(work->out->positions + (ptrdiff_t)3 * first, position, work->count - first);
  store_directions(surface, vertex, work->out, first, work->count - first);
}

ISO_INLINE void place(const iso_surface *surface, iso_brick *brick, const tile_axes *axes,
                      int count, const iso_vertex_out *out, iso_edge_cache *edge_cache) {
  placing work = begin_placing(surface, brick, axes, count, out);
  for (int first = 0; first < count; first += ISO_LANES) {
    const ints edges = edges_from(brick->edges, first, count);
    const edge_lanes edge = decode(edges);
    iso_prefetch_plane(&brick->ahead);
    end_lanes ends;
    vertex_lanes vertex;
    measure_ends(brick->tile, axes, &edge, &ends);
    float *recorded =
        edge_cache ? edge_cache->ends + (size_t)first * (sizeof ends / sizeof(floats)) : NULL;
    if (edge_cache)
      record_ends(surface, ends, edge_cache, recorded);
    const uint32_t doubtful = sign_bits(interpolate(&ends, &vertex));
    if (doubtful) {
      vertex_lanes mended = vertex;
      take_care(surface, brick, &edges, doubtful, &mended, recorded);
      vertex = mended;
    }
    store(brick->weights + first, vertex.weight);
    store_vertices(&work, &edge, &vertex, first);
  }
  while (brick->ahead.planes_left > 0)
    iso_prefetch_plane(&brick->ahead);
  store_bounds(work.low, work.high, out);
}

void ISO_KERNEL(iso_place_vertices)(const iso_surface *surface, iso_brick *brick, int count,
                                    const iso_vertex_out *out) {
  if (surface->frame.rectilinear || brick->level > 0) {
    tile_axes axes;
    measure_axes(surface, brick, &axes);
    place(surface, brick, &axes, count, out, out->edge_cache);
  } else if (out->edge_cache) {
    place(surface, brick, NULL, count, out, out->edge_cache);
  } else {
    place(surface, brick, NULL, count, out, NULL);
  }
}

ISO_INLINE void move(const iso_surface *surface, iso_brick *brick, const tile_axes *axes,
                     const iso_edge_cache *edge_cache, const iso_vertex_out *out) {
  placing work = begin_placing(surface, brick, axes, edge_cache->count, out);
  float shift[2] = {surface->split_isovalue[0], surface->split_isovalue[1]};
  if (!surface->whole)
    iso_split(surface->isovalue - edge_cache->anchor, shift);
  for (int first = 0; first < edge_cache->count; first += ISO_LANES) {
    const edge_lanes edge = decode(edges_from(edge_cache->edges, first, edge_cache->count));
    const float *recorded = edge_cache->ends + (size_t)first * (sizeof(end_lanes) / sizeof(floats));
    end_lanes ends;
    for (ptrdiff_t i = 0; i < 2; ++i)
      ends.values[i] = (load(recorded + i * ISO_LANES) - shift[0]) + (0 - shift[1]);
    for (ptrdiff_t i = 0; i < 6; ++i)
      ends.gradients[i / 3][i % 3] = load(recorded + (2 + i) * ISO_LANES);
    vertex_lanes vertex;
    const ints flat = interpolate(&ends, &vertex);
    if (sign_bits(flat))
      point_along_edges(surface, edge.along, &ends, flat, &vertex);
    store(brick->weights + first, vertex.weight);
    store_vertices(&work, &edge, &vertex, first);
  }
  store_bounds(work.low, work.high, out);
}

void ISO_KERNEL(iso_move_vertices)(const iso_surface *surface, iso_brick *brick,
                                   const iso_edge_cache *edge_cache, const iso_vertex_out *out) {
  if (surface->frame.rectilinear) {
    tile_axes axes;
    measure_axes(surface, brick, &axes);
    move(surface, brick, &axes, edge_cache, out);
  } else {
    move(surface, brick, NULL, edge_cache, out);
  }
}

int ISO_KERNEL(iso_lanes)(void) {
  return ISO_LANES;
}
