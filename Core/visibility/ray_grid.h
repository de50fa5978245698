/* The pixels that rays go through, in order: ever finer grids about the middle of a rectangle, each
 * without the pixels of the one before. The last has all that are left. */
#ifndef ISO_VISIBILITY_RAY_GRID_H
#define ISO_VISIBILITY_RAY_GRID_H

#include "visibility/depth.h"

typedef enum iso_sweep { ISO_ALL_PIXELS, ISO_EMPTY_PIXELS, ISO_DRAWN_PIXELS } iso_sweep;

typedef struct iso_ray_grid {
  iso_rect rect;
  int32_t stride;
  bool has_coarser; /* whose pixels it leaves out */
  iso_sweep sweep;
  int32_t row; /* the next */
} iso_ray_grid;

typedef struct iso_pixel {
  int32_t x, y;
} iso_pixel;

/* Wider than the rectangle, and so of its middle pixel alone. */
iso_ray_grid iso_coarsest_grid(iso_rect rect, iso_sweep sweep);
iso_ray_grid iso_grid_of_stride(iso_rect rect, int32_t stride);

static inline bool iso_grid_is_done(const iso_ray_grid *grid) {
  return grid->row > grid->rect.high[1];
}

/* Goes on to its next sweep, or the next grid. False after the last. */
bool iso_grid_refine(iso_ray_grid *grid);

/* Lists the next row's pixels, of those in the tiles that are set if there are any such bytes. */
size_t iso_grid_take_row(iso_ray_grid *grid, const iso_depth *depth, const uint8_t *tiles,
                         iso_pixel *pixels);

#endif
