/* What the casting kernels share: a vector of rays, of candidates, and of triangles' vertices. */
#ifndef ISO_CASTING_LANES_H
#define ISO_CASTING_LANES_H

#include "casting/kernels.h"
#include "simd/gather.h"

/* Where the planes of samples with those numbers lie. A node may reach past the last. */
ISO_INLINE floats position_of(const iso_cast_grid *grid, bool rectilinear, int axis, ints planes) {
  const int32_t last = (int32_t)grid->part->volume.samples[axis] - 1;
  return rectilinear ? gather(grid->positions[axis], lesser_ints(planes, splat_int(last)))
                     : to_floats(planes);
}

typedef struct ray_lanes {
  floats origin[3];
  floats inverse[3];
  ints forward[3]; /* it goes toward higher numbers */
} ray_lanes;

ISO_INLINE ray_lanes load_rays(const iso_ray_rows *rays, int first) {
  ray_lanes ray;
  for (int axis = 0; axis < 3; ++axis) {
    ray.origin[axis] = load(rays->origin[axis] + first);
    ray.inverse[axis] = load(rays->inverse[axis] + first);
    ray.forward[axis] = ray.inverse[axis] > 0;
  }
  return ray;
}

/* Every decision on a ray's way compares times from this one formula, which never falls along the
 * ray. So nodes and cells agree on their borders, and a ray stays within the volume. */
ISO_INLINE floats time_at(const iso_cast_grid *grid, bool rectilinear, const ray_lanes *ray,
                          int axis, ints planes) {
  return (position_of(grid, rectilinear, axis, planes) - ray->origin[axis]) * ray->inverse[axis];
}

typedef struct node_lanes {
  ints first[3]; /* cell */
  ints size;     /* in cells */
  ints level;
} node_lanes;

/* The axis with the least time, as masks. Returns that time. */
ISO_INLINE floats find_soonest(const floats times[3], ints axes[3]) {
  const floats soonest = lesser(times[0], lesser(times[1], times[2]));
  axes[0] = times[0] == soonest;
  axes[1] = (times[1] == soonest) & ~axes[0];
  axes[2] = ~(axes[0] | axes[1]);
  return soonest;
}

/* Those lanes go to the child that they are in at that time. */
ISO_INLINE void descend(const iso_cast_grid *grid, bool rectilinear, const ray_lanes *ray,
                        floats time, ints lanes, node_lanes *node) {
  const ints half = (node->size >> 1) & lanes;
  for (int axis = 0; axis < 3; ++axis) {
    const ints passed = time_at(grid, rectilinear, ray, axis, node->first[axis] + half) <= time;
    node->first[axis] += half & ~(passed ^ ray->forward[axis]);
  }
  node->size -= half;
  node->level += lanes;
}

/* A vector from a list of count items. Unused lanes repeat one that exists. */
ISO_INLINE ints items_from(const int32_t *list, int first, int count) {
  return choose_ints(lane_numbers() < count - first, load_ints(list + first),
                     splat_int(list[first]));
}

/* The rays of candidates, and their cells' numbers along each axis. */
typedef struct candidate_lanes {
  floats origin[3];
  floats direction[3];
  ints number;
  ints cell[3];
  ints place; /* in the tile cache */
} candidate_lanes;

ISO_INLINE candidate_lanes fetch_candidates(const iso_packet *packet, ints candidates) {
  enum { WORDS = sizeof(iso_ray_record) / sizeof(float) };
  floats record[3][4];
  gather_quads(packet->records, (candidates & (ISO_PACKET_RAYS - 1)) * WORDS,
               (const int[]){0, 4, 8}, 3, record);
  const ints bits = candidates >> ISO_PACKET_BITS;
  candidate_lanes of;
  of.number = (ints)record[2][3];
  of.place = (bits >> 9) * ISO_TILE_SIZE;
  for (int axis = 0; axis < 3; ++axis) {
    const ints within = bits >> 3 * axis & 7;
    of.origin[axis] = record[0][axis];
    of.direction[axis] = record[1][axis];
    of.cell[axis] = (ints)record[2][axis] + within;
    of.place += (within + 1) * iso_tile_step(axis);
  }
  return of;
}

/* The edge of one vertex of each triangle. All are masks. */
typedef struct cell_edge_lanes {
  ints upper[3]; /* it starts at the cell's upper side along that axis */
  ints along[3];
} cell_edge_lanes;

ISO_INLINE cell_edge_lanes edge_of_vertex(ints triangles, int vertex) {
  const ints bits = triangles >> ISO_VERTEX_BITS * vertex;
  cell_edge_lanes edge;
  for (int axis = 0; axis < 3; ++axis) {
    edge.upper[axis] = (bits >> axis & 1) != 0;
    edge.along[axis] = (bits >> 3 & 3) == axis;
  }
  return edge;
}

/* Where in its cell the vertex with that weight is, from 0 to 1. */
ISO_INLINE floats place_in_cell(const cell_edge_lanes *edge, floats weight, int axis) {
  return (floats)(((ints)weight & edge->along[axis]) | ((ints)splat(1) & edge->upper[axis]));
}

/* The distance in a tile of one step along each axis whose mask is set. */
ISO_INLINE ints tile_steps(const ints along[3]) {
  return (along[0] & 1) + (along[1] & ISO_TILE_ROW) + (along[2] & ISO_TILE_PLANE);
}

ISO_INLINE iso_careful_vertex place_lane_carefully(const iso_tile_cache *tiles, ints place,
                                                   const cell_edge_lanes *edge, int lane) {
  const ints starts = place + tile_steps(edge->upper);
  const ints axes = (edge->along[1] & 1) | (edge->along[2] & 2);
  return iso_tile_cache_place_carefully(tiles, starts[lane], axes[lane]);
}

#endif
