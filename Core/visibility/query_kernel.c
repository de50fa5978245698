#include "visibility/kernels.h"
#include "visibility/stamp.h"

iso_depth_block ISO_KERNEL(iso_block_range)(const iso_depth *depth, int32_t x, int32_t y) {
  floats nearest = splat(1);
  floats farthest = splat(-1);
  for (int32_t row = y; row < y + ISO_BLOCK; row += 4) {
    const float *tiles = depth->depths + iso_depth_place(depth, x, row);
    for (int i = 0; i < 4 * ISO_BLOCK; i += ISO_LANES) {
      nearest = lesser(nearest, load(tiles + i));
      farthest = greater(farthest, load(tiles + i));
    }
  }
  return (iso_depth_block){least_lane(nearest), greatest_lane(farthest)};
}

ISO_INLINE floats plane_depth(const float plane[3], floats dx, floats dy) {
  return (plane[0] + plane[1] * dx) + plane[2] * dy;
}

/* Shortens the rays of a stamp to their parts in the box, and returns those that have one. */
ISO_INLINE ints clip_rays(const iso_box_view *view, int32_t x, int32_t y, floats *enter,
                          floats *leave) {
  const iso_rect rect = view->footprint.rect;
  const ints dx = stamp_x() + (x - rect.low[0]);
  const ints dy = stamp_y() + (y - rect.low[1]);
  const ints beyond =
      dx | dy | (rect.high[0] - rect.low[0] - dx) | (rect.high[1] - rect.low[1] - dy);
  for (int p = 0; p < view->entry_count; ++p)
    *enter = greater(*enter, plane_depth(view->entries[p], to_floats(dx), to_floats(dy)));
  for (int p = 0; p < view->exit_count; ++p)
    *leave = lesser(*leave, plane_depth(view->exits[p], to_floats(dx), to_floats(dy)));
  return (*enter <= *leave) & (beyond >= 0);
}

/* Bit x + 4y is set for each sample of the tile at which the box is exposed. */
ISO_INLINE uint32_t exposed_in_tile(const iso_depth *depth, const iso_box_view *view, int32_t x,
                                    int32_t y) {
  const float *tile = depth->depths + iso_depth_place(depth, x, y);
  const floats nearest = splat(view->footprint.nearest);
  uint32_t bits = 0;
  for (int i = 0; i < 16; i += ISO_LANES)
    bits |= sign_bits(load(tile + i) >= nearest);
  if (!bits)
    return 0;
  bits = 0;
  for (int i = 0; i < 16; i += ISO_LANES) {
    floats enter = nearest;
    floats leave = load(tile + i);
    bits |= sign_bits(clip_rays(view, x, y + i / 4, &enter, &leave)) << i;
  }
  return bits;
}

bool ISO_KERNEL(iso_find_exposed)(const iso_depth *depth, const iso_box_view *view,
                                  int32_t pixel[2]) {
  const iso_rect rect = view->footprint.rect;
  /* From the middle row outward, as a box is thickest there. */
  const int32_t first = rect.low[1] / 4;
  const int32_t rows = rect.high[1] / 4 - first + 1;
  for (int32_t k = 0; k < rows; ++k) {
    const int32_t y = 4 * (first + rows / 2 + (k % 2 ? -(k + 1) / 2 : k / 2));
    const iso_depth_block *blocks = depth->ranges + (ptrdiff_t)(y / ISO_BLOCK) * depth->blocks[0];
    for (int32_t x = rect.low[0] & ~3; x <= rect.high[0]; x += 4) {
      if (blocks[x / ISO_BLOCK].farthest < view->footprint.nearest) {
        x |= ISO_BLOCK - 4;
        continue;
      }
      const uint32_t bits = exposed_in_tile(depth, view, x, y);
      if (bits) {
        pixel[0] = x + __builtin_ctz(bits) % 4;
        pixel[1] = y + __builtin_ctz(bits) / 4;
        return true;
      }
    }
  }
  return false;
}

bool ISO_KERNEL(iso_enter_side)(iso_depth *depth, int32_t *sides, const iso_box_view *view,
                                int32_t side) {
  const iso_rect rect = view->footprint.rect;
  ints changed = {0};
  for (int32_t y = rect.low[1] & ~3; y <= rect.high[1]; y += 4)
    for (int32_t x = rect.low[0] & ~3; x <= rect.high[0]; x += 4)
      for (int i = 0; i < 16; i += ISO_LANES) {
        const ptrdiff_t place = iso_depth_place(depth, x, y) + i;
        const ints before = load_ints(sides + place);
        floats leave = load(depth->depths + place);
        if (!sign_bits((before != side) & (leave > view->footprint.nearest)))
          continue;
        floats enter = splat(4 * ISO_DEPTH_TOLERANCE);
        const ints inside = clip_rays(view, x, y + i / 4, &enter, &leave);
        const ints crossed = inside & (before != side) & (before != 0);
        store_ints(sides + place, choose_ints(inside, splat_int(side), before));
        store(depth->depths + place, choose(crossed, enter, load(depth->depths + place)));
        changed |= crossed;
      }
  return sign_bits(changed) != 0;
}
