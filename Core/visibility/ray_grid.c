#include "visibility/ray_grid.h"

static int32_t middle_of(const iso_ray_grid *grid, int axis) {
  return (grid->rect.low[axis] + grid->rect.high[axis]) / 2;
}

static int32_t first_along(const iso_ray_grid *grid, int axis) {
  return grid->rect.low[axis] + (middle_of(grid, axis) - grid->rect.low[axis]) % grid->stride;
}

iso_ray_grid iso_grid_of_stride(iso_rect rect, int32_t stride) {
  iso_ray_grid grid = {rect, .stride = stride};
  grid.row = iso_rect_is_empty(rect) ? INT32_MAX : first_along(&grid, 1);
  return grid;
}

iso_ray_grid iso_coarsest_grid(iso_rect rect, iso_sweep sweep) {
  int32_t stride = 1;
  while (!iso_rect_is_empty(rect) &&
         stride <= ISO_MAX(rect.high[0] - rect.low[0], rect.high[1] - rect.low[1]))
    stride *= 2;
  iso_ray_grid grid = iso_grid_of_stride(rect, stride);
  grid.sweep = sweep;
  return grid;
}

/* A pixel that is empty in the second sweep was so in the first, and none is missed. */
bool iso_grid_refine(iso_ray_grid *grid) {
  if (iso_rect_is_empty(grid->rect) || (grid->stride == 1 && grid->sweep != ISO_EMPTY_PIXELS))
    return false;
  if (grid->sweep != ISO_EMPTY_PIXELS) {
    grid->stride /= 2;
    grid->has_coarser = true;
  }
  if (grid->sweep != ISO_ALL_PIXELS)
    grid->sweep = grid->sweep == ISO_EMPTY_PIXELS ? ISO_DRAWN_PIXELS : ISO_EMPTY_PIXELS;
  grid->row = first_along(grid, 1);
  return true;
}

size_t iso_grid_take_row(iso_ray_grid *grid, const iso_depth *depth, const uint8_t *tiles,
                         iso_pixel *pixels) {
  const int32_t y = grid->row;
  grid->row += grid->stride;
  int32_t x = first_along(grid, 0);
  int32_t step = grid->stride;
  if (grid->has_coarser && (y - middle_of(grid, 1)) % (2 * step) == 0) {
    x += (x - middle_of(grid, 0)) % (2 * step) == 0 ? step : 0;
    step *= 2;
  }
  size_t count = 0;
  for (; x <= grid->rect.high[0]; x += step) {
    const ptrdiff_t place = iso_depth_place(depth, x, y);
    if ((!tiles || tiles[place / 16]) &&
        (grid->sweep == ISO_ALL_PIXELS ||
         (depth->depths[place] == 1) == (grid->sweep == ISO_EMPTY_PIXELS)))
      pixels[count++] = (iso_pixel){x, y};
  }
  return count;
}
