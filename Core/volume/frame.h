/* Where a volume's samples lie. Kernels work in grid coordinates, which run along the volume's
 * axes: whole numbers at the samples of an image, and the given ones on a rectilinear grid. A
 * curvilinear grid has no axes, and its boxes and positions are in the world less the shift. */
#ifndef ISO_VOLUME_FRAME_H
#define ISO_VOLUME_FRAME_H

#include "isosight/volume.h"

typedef struct iso_frame {
  double grid_offset[3];  /* added to a sample's index or coordinate */
  double grid_to_out[16]; /* to world coordinates less the shift */
  double gradient_to_out[9];
  bool rectilinear;
  bool mirrored; /* triangles must be wound the other way */
} iso_frame;

/* A sample's place along an axis, before the direction matrix and the origin. */
static inline double iso_axis_position(const iso_volume *volume, int axis, int64_t i) {
  return volume->coordinates[axis] ? volume->coordinates[axis][i]
                                   : (double)(volume->first[axis] + i) * volume->spacing[axis];
}

static inline double iso_grid_position(const iso_frame *frame, const iso_volume *volume, int axis,
                                       int64_t i) {
  return frame->grid_offset[axis] + (frame->rectilinear ? volume->coordinates[axis][i] : (double)i);
}

/* That fraction of the way from sample i to the next, which need not exist if it is 0. */
static inline double iso_grid_position_past(const iso_frame *frame, const iso_volume *volume,
                                            int axis, int64_t i, double fraction) {
  const double from = iso_grid_position(frame, volume, axis, i);
  return fraction > 0
             ? (1 - fraction) * from + fraction * iso_grid_position(frame, volume, axis, i + 1)
             : from;
}

/* Zero, unless the bounds are so far from the origin that floats would blur the cells. */
void iso_choose_shift(const double bounds[6], double shift[3]);

iso_frame iso_frame_of(const iso_volume *volume, const double shift[3]);

/* The world length of one grid unit along an axis. */
double iso_axis_length(const iso_frame *frame, int axis);

#endif
