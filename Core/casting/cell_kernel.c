/* Walks rays through the cells of their bricks, and lists those that the surface crosses. */
#include "casting/lanes.h"
#include "simd/compress.h"

/* The different bricks that a vector of rays is in. They are few, and a brick's bits fit a register
 * or two, so asking each in turn is quicker than a gather. */
typedef struct brick_lanes {
  ints slot; /* negative for a ray that has nothing to look for */
  int32_t slots[ISO_LANES];
  int count;
} brick_lanes;

static bool has_triangles(const iso_cast_grid *grid, size_t isovalue, iso_node brick) {
  const iso_index *index = grid->part->index;
  return (grid->isovalue_count == 1 || iso_node_spans(index, iso_node_id(index, brick),
                                                      grid->sources[isovalue].surface.isovalue)) &&
         iso_is_own_brick(&grid->part->volume, brick);
}

ISO_INLINE void reserve_bricks(const iso_cast_grid *grid, size_t isovalue, iso_tile_cache *tiles,
                               const iso_packet *packet, int first, brick_lanes *bricks) {
  const iso_ray_rows *rays = &packet->rays;
  bricks->slot = splat_int(-1);
  bricks->count = 0;
  const ints live = (lane_numbers() < packet->count - first) &
                    (load(rays->time + first) < load(rays->end + first));
  for (uint32_t left = sign_bits(live); left;) {
    const int ray = first + __builtin_ctz(left);
    const iso_node brick = iso_brick_of_ray(rays, ray);
    const int32_t slot =
        has_triangles(grid, isovalue, brick)
            ? iso_tile_cache_reserve(tiles, &grid->sources[isovalue].surface, brick.at)
            : -1;
    ints same = live;
    for (int axis = 0; axis < 3; ++axis)
      same &= load_ints(rays->node[axis] + first) == rays->node[axis][ray];
    left &= ~sign_bits(same);
    bricks->slot = choose_ints(same, splat_int(slot), bricks->slot);
    bricks->slots[bricks->count] = slot;
    bricks->count += slot >= 0;
  }
}

/* The lanes whose cells are crossed. A cell is x + 8 y + 64 z. */
ISO_INLINE uint32_t are_cells_crossed(const iso_tile_cache *tiles, const brick_lanes *bricks,
                                      ints cell) {
  const ints entry = cell >> 5 & 15;
  ints word = {0};
  for (int i = 0; i < bricks->count; ++i)
    word = choose_ints(bricks->slot == bricks->slots[i],
                       look_up(tiles->crossed_cells[bricks->slots[i]], 16, entry), word);
  return sign_bits(((word >> (cell & 31)) & 1) != 0);
}

ISO_INLINE int32_t *walk(const iso_cast_grid *grid, bool rectilinear, const iso_tile_cache *tiles,
                         const iso_ray_rows *rays, int first, const brick_lanes *bricks,
                         int32_t *next) {
  const ray_lanes ray = load_rays(rays, first);
  ints walking = bricks->slot >= 0;
  floats stop = load(rays->end + first);
  node_lanes node = {.size = splat_int(ISO_BRICK_CELLS)};
  for (int axis = 0; axis < 3; ++axis) {
    node.first[axis] = load_ints(rays->node[axis] + first) & walking;
    const ints exit = node.first[axis] + (node.size & ray.forward[axis]);
    stop = lesser(stop, time_at(grid, rectilinear, &ray, axis, exit));
  }
  for (int size = ISO_BRICK_CELLS; size > 1; size /= 2)
    descend(grid, rectilinear, &ray, load(rays->time + first), walking, &node);

  ints cell = (bricks->slot & walking) << 9;
  ints exits[3];
  ints steps[3];
  for (int axis = 0; axis < 3; ++axis) {
    cell += (node.first[axis] & (ISO_BRICK_CELLS - 1)) << 3 * axis;
    exits[axis] = node.first[axis] - ray.forward[axis];
    steps[axis] = ~ray.forward[axis] | 1;
  }
  for (uint32_t lanes = sign_bits(walking); lanes;) {
    const uint32_t crossed = lanes & are_cells_crossed(tiles, bricks, cell);
    store_compressed(next, cell << ISO_PACKET_BITS | (lane_numbers() + first), crossed);
    next += __builtin_popcount(crossed);

    floats times[3];
    for (int axis = 0; axis < 3; ++axis)
      times[axis] = time_at(grid, rectilinear, &ray, axis, exits[axis]);
    ints axes[3];
    walking &= find_soonest(times, axes) < stop;
    lanes = sign_bits(walking);
    for (int axis = 0; axis < 3; ++axis) {
      const ints step = steps[axis] & axes[axis] & walking;
      exits[axis] += step;
      cell += step * splat_int(1 << 3 * axis);
    }
  }
  return next;
}

ISO_INLINE void write_records(iso_packet *packet, int first) {
  const iso_ray_rows *rays = &packet->rays;
  floats words[3][4] = {{{0}}};
  for (int axis = 0; axis < 3; ++axis) {
    words[0][axis] = load(rays->origin[axis] + first);
    words[1][axis] = load(rays->direction[axis] + first);
    words[2][axis] = (floats)load_ints(rays->node[axis] + first);
  }
  words[2][3] = (floats)load_ints(rays->number + first);
  for (ptrdiff_t i = 0; i < 3; ++i)
    store_quads((char *)(packet->records + first) + i * (ptrdiff_t)sizeof(float[4]),
                sizeof(iso_ray_record) / sizeof(float), words[i]);
}

int ISO_KERNEL(iso_find_candidates)(const iso_cast_grid *grid, size_t isovalue,
                                    iso_tile_cache *tiles, iso_packet *packet, int first,
                                    iso_candidates *candidates) {
  brick_lanes of_vector[ISO_PACKET_RAYS / ISO_LANES];
  int end = first;
  iso_tile_cache_begin_batch(tiles);
  for (; end < packet->count && tiles->used_in_batch + ISO_LANES <= ISO_TILE_SLOTS;
       end += ISO_LANES)
    reserve_bricks(grid, isovalue, tiles, packet, end, &of_vector[end / ISO_LANES]);
  iso_tile_cache_fill(tiles);

  int32_t *next = candidates->items;
  for (; first < end; first += ISO_LANES) {
    const brick_lanes *bricks = &of_vector[first / ISO_LANES];
    const int32_t *before = next;
    if (bricks->count > 0)
      next = grid->rectilinear ? walk(grid, true, tiles, &packet->rays, first, bricks, next)
                               : walk(grid, false, tiles, &packet->rays, first, bricks, next);
    if (next > before)
      write_records(packet, first);
  }
  candidates->count = (int)(next - candidates->items);
  return first;
}
