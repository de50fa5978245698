/* Takes rays through the octree to their next bricks. Each lane goes its own way, so rays that have
 * parted cost little more than those that have not. */
#include "casting/lanes.h"
#include "simd/compress.h"

enum { BRICK_BITS = 3, FIRST_LEVEL_ASKED = 1 };

/* Those lanes go to the next node of their level, unless the ray ends first. Of those that may
 * rise, the ones that thereby enter another parent go up to it. */
ISO_INLINE void step_on(const iso_cast_grid *grid, bool rectilinear, const ray_lanes *ray,
                        floats end, ints lanes, bool may_rise, floats *time, node_lanes *node) {
  ints exits[3];
  floats times[3];
  for (int axis = 0; axis < 3; ++axis) {
    exits[axis] = node->first[axis] + (node->size & ray->forward[axis]);
    times[axis] = time_at(grid, rectilinear, ray, axis, exits[axis]);
  }
  ints axes[3];
  *time = choose(lanes, greater(*time, find_soonest(times, axes)), *time);
  lanes &= *time < end;
  ints crossed = {0};
  for (int axis = 0; axis < 3; ++axis) {
    node->first[axis] +=
        choose_ints(ray->forward[axis], node->size, -node->size) & axes[axis] & lanes;
    crossed |= exits[axis] & axes[axis];
  }
  if (!may_rise)
    return;
  const ints rises = lanes & ((crossed & node->size) == 0);
  node->size += node->size & rises;
  node->level -= rises;
  for (int axis = 0; axis < 3; ++axis)
    node->first[axis] &= -node->size;
}

static ints are_crossed_one_by_one(const iso_cast_grid *grid, node_lanes node, uint32_t lanes) {
  ints crossed = {0};
  for (; lanes; lanes &= lanes - 1) {
    const int i = __builtin_ctz(lanes);
    const int shift = node.level[i] + BRICK_BITS;
    crossed[i] =
        -iso_cast_grid_has(grid, (iso_node){{node.first[0][i] >> shift, node.first[1][i] >> shift,
                                             node.first[2][i] >> shift},
                                            node.level[i]});
  }
  return crossed;
}

/* Of those lanes, the ones whose nodes an isovalue may cross. */
ISO_INLINE ints are_crossed(const iso_cast_grid *grid, const node_lanes *node, ints lanes) {
  if (!grid->has_small_index)
    return are_crossed_one_by_one(grid, *node, sign_bits(lanes));
  const ints shift = node->level + BRICK_BITS;
  ints id = look_up(grid->level_starts, 32, node->level) + (node->first[0] >> shift);
  for (int axis = 1; axis < 3; ++axis)
    id += look_up(grid->level_strides[axis - 1], 32, node->level) * (node->first[axis] >> shift);
  floats range[1][4];
  gather_quads(grid->part->index->ranges, id + id, (const int[]){0}, 1, range);
  ints crossed = {0};
  for (size_t i = 0; i < grid->isovalue_count; ++i)
    crossed |= (range[0][0] < grid->least_inside[i]) & (range[0][1] >= grid->least_inside[i]);
  return crossed & lanes;
}

/* Returns the lanes that have found a brick. */
ISO_INLINE ints search(const iso_cast_grid *grid, bool rectilinear, iso_ray_start start,
                       iso_packet *packet, int first) {
  iso_ray_rows *rays = &packet->rays;
  const ray_lanes ray = load_rays(rays, first);
  const floats end = load(rays->end + first);
  floats time = load(rays->time + first);
  ints searching = (lane_numbers() < packet->count - first) & (time < end);
  const int level = start == ISO_IN_ROOT ? grid->part->index->level_count - 1 : 0;
  node_lanes node = {.size = splat_int(ISO_BRICK_CELLS << level), .level = splat_int(level)};
  for (int axis = 0; axis < 3; ++axis)
    node.first[axis] = load_ints(rays->node[axis] + first) & searching;
  /* A ray starts close to a crossed node, so the large ones around it are not asked. */
  for (int above = level; above > FIRST_LEVEL_ASKED; --above)
    descend(grid, rectilinear, &ray, time, searching, &node);
  /* The neighbour of a crossed brick is often crossed too, so its parent is not asked. */
  if (start == ISO_LEAVING_BRICK)
    step_on(grid, rectilinear, &ray, end, searching, false, &time, &node);

  ints found = {0};
  while (sign_bits(searching &= time < end)) {
    const ints crossed = are_crossed(grid, &node, searching);
    found |= crossed & (node.level == 0);
    searching &= ~found;
    if (sign_bits(searching & crossed))
      descend(grid, rectilinear, &ray, time, searching & crossed, &node);
    if (sign_bits(searching & ~crossed))
      step_on(grid, rectilinear, &ray, end, searching & ~crossed, true, &time, &node);
  }
  store(rays->time + first, time);
  for (int axis = 0; axis < 3; ++axis)
    store_ints(rays->node[axis] + first, node.first[axis]);
  return found;
}

void ISO_KERNEL(iso_find_bricks)(const iso_cast_grid *grid, iso_ray_start start,
                                 iso_packet *packet) {
  int kept = 0;
  for (int first = 0; first < packet->count; first += ISO_LANES) {
    const uint32_t found = sign_bits(grid->rectilinear ? search(grid, true, start, packet, first)
                                                       : search(grid, false, start, packet, first));
    const int count = __builtin_popcount(found);
    const bool moves = count > 0 && (kept < first || count < ISO_LANES);
    for (size_t row = 0; moves && row < ISO_RAY_ROWS; ++row)
      store_compressed(packet->rows[row] + kept, load_ints(packet->rows[row] + first), found);
    kept += count;
  }
  packet->count = kept;
}
