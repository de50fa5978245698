/* The arithmetic of a vector of vertices, for every kernel that needs their weights or normals. */
#ifndef ISO_EXTRACT_VERTEX_LANES_H
#define ISO_EXTRACT_VERTEX_LANES_H

#include "extract/brick.h"
#include "simd/dispatch.h"
#include "simd/gather.h"

#include <float.h>

typedef struct vertex_lanes {
  floats weight;
  floats direction[3];
  floats size;
  uint32_t near_gaps; /* a bit for each lane whose gradient may have lacked a sample */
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

/* As an edge cache holds them. */
typedef struct end_lanes {
  floats values[2];
  floats gradients[2][3];
} end_lanes;

/* Returns the lanes that must be worked out again in doubles. */
ISO_INLINE ints interpolate(const end_lanes *ends, vertex_lanes *vertex) {
  const floats span = ends->values[0] - ends->values[1];
  vertex->weight = ends->values[0] / span;
  vertex->size = splat(0);
  vertex->near_gaps = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const floats at_start = ends->gradients[0][axis];
    vertex->direction[axis] = at_start + vertex->weight * (ends->gradients[1][axis] - at_start);
    vertex->size += absolute(vertex->direction[axis]);
  }
  const floats inverse = 1 / vertex->size;
  for (int axis = 0; axis < 3; ++axis)
    vertex->direction[axis] *= inverse;
  return ~(is_ordinary(vertex->size) & is_ordinary(absolute(span)));
}

ISO_INLINE void put_in_lane(const iso_careful_vertex *careful, int lane, vertex_lanes *vertex) {
  vertex->weight[lane] = careful->weight;
  vertex->size[lane] = careful->size;
  vertex->near_gaps |= 1U << lane;
  for (int axis = 0; axis < 3; ++axis)
    vertex->direction[axis][lane] = careful->direction[axis];
}

/* The gradient's direction in the world. */
ISO_INLINE void find_uphill(const iso_surface *surface, const vertex_lanes *vertex,
                            floats uphill[3]) {
  for (ptrdiff_t axis = 0; axis < 3; ++axis)
    uphill[axis] = dot(surface->gradient_to_normal + 3 * axis, vertex->direction);
}

ISO_INLINE void find_normal(const floats uphill[3], floats normal[3]) {
  const floats squared = uphill[0] * uphill[0] + uphill[1] * uphill[1] + uphill[2] * uphill[2];
  const floats scale = -1 / square_root(greater(squared, splat(FLT_MIN)));
  for (int axis = 0; axis < 3; ++axis)
    normal[axis] = uphill[axis] * scale;
}

/* With no gradient, the edge itself still says on which side the values are lower. */
ISO_INLINE void point_along_edges(const iso_surface *surface, const ints along_axis[3],
                                  const end_lanes *ends, ints lanes, vertex_lanes *vertex) {
  const floats uphill = choose(ends->values[1] > ends->values[0], splat(1), splat(-1));
  for (int axis = 0; axis < 3; ++axis) {
    const double *at = surface->volume->coordinates[axis];
    const floats along =
        (floats)((ints)(at && at[1] < at[0] ? -uphill : uphill) & along_axis[axis]);
    vertex->direction[axis] = choose(lanes, along, vertex->direction[axis]);
  }
  vertex->size = choose(lanes, splat(0), vertex->size);
}

ISO_INLINE void store_some(float *to, const floats v[3], int count) {
  float buffer[3 * ISO_LANES];
  store_triples(count >= ISO_LANES ? to : buffer, v);
  if (count < ISO_LANES)
    memcpy(to, buffer, 3 * (size_t)count * sizeof *to);
}

ISO_INLINE void store_directions(const iso_surface *surface, const vertex_lanes *vertex,
                                 const iso_vertex_out *out, ptrdiff_t first, int count) {
  floats uphill[3];
  find_uphill(surface, vertex, uphill);
  floats result[3];
  if (out->normals) {
    find_normal(uphill, result);
    store_some(out->normals + 3 * first, result, count);
  }
  if (out->gradients) {
    const floats scale = lesser(vertex->size * surface->gradient_scale, splat(FLT_MAX));
    for (int axis = 0; axis < 3; ++axis)
      result[axis] = uphill[axis] * scale;
    store_some(out->gradients + 3 * first, result, count);
  }
}

ISO_INLINE void store_bounds(const floats low[3], const floats high[3], const iso_vertex_out *out) {
  for (ptrdiff_t axis = 0; out->bounds && axis < 3; ++axis) {
    /* Adding zero makes -0 positive, whichever lane it was in. */
    out->bounds[2 * axis] = least_lane(low[axis]) + 0.0F;
    out->bounds[2 * axis + 1] = greatest_lane(high[axis]) + 0.0F;
  }
}

typedef struct edge_places {
  ints at[3];    /* the start's position in the volume */
  ints along[3]; /* -1 for the edge's axis, else 0 */
} edge_places;

/* For a curvilinear grid: writes positions, normals and gradients. A weight counts cells, and so
 * may be above 1 on a coarse level. */
void ISO_KERNEL(iso_store_on_grid)(const iso_surface *surface, const edge_places *edge,
                                   const vertex_lanes *vertex, const iso_vertex_out *out,
                                   ptrdiff_t first, int count);

#endif
