#include "volume/frame.h"

#include "geometry/matrix.h"
#include "volume/curvilinear.h"

#include <math.h>

void iso_choose_shift(const double bounds[6], double shift[3]) {
  double size = 0;
  double distance = 0;
  for (size_t axis = 0; axis < 3; ++axis) {
    shift[axis] = (bounds[2 * axis] + bounds[2 * axis + 1]) / 2;
    size = fmax(size, bounds[2 * axis + 1] - bounds[2 * axis]);
    distance = fmax(distance, fabs(shift[axis]));
  }
  if (!(distance > 4 * size))
    shift[0] = shift[1] = shift[2] = 0;
}

iso_frame iso_frame_of(const iso_volume *volume, const double shift[3]) {
  if (volume->curvilinear)
    return (iso_frame){.grid_offset = {-shift[0], -shift[1], -shift[2]},
                       .grid_to_out = {[0] = 1, [5] = 1, [10] = 1, [15] = 1},
                       .gradient_to_out = {[0] = 1, [4] = 1, [8] = 1},
                       .mirrored = volume->curvilinear->left_handed};
  iso_frame frame = {.rectilinear = volume->coordinates[0] != NULL,
                     .mirrored = iso_determinant_of_3(volume->direction) < 0};
  double inverse[9];
  (void)iso_matrix_invert(3, volume->direction, inverse);
  const bool shifted = shift[0] != 0 || shift[1] != 0 || shift[2] != 0;
  for (int row = 0; row < 3; ++row)
    frame.grid_to_out[4 * row + 3] = volume->origin[row] - shift[row];
  frame.grid_to_out[15] = 1;

  for (int axis = 0; axis < 3; ++axis) {
    const double step = frame.rectilinear ? 1 : volume->spacing[axis];
    frame.mirrored ^= iso_axis_position(volume, axis, 1) < iso_axis_position(volume, axis, 0);
    /* Unshifted, pieces of one volume share their grid coordinates, and so round alike. */
    double centre = 0;
    if (shifted) {
      for (int k = 0; k < 3; ++k)
        centre += inverse[3 * axis + k] * (shift[k] - volume->origin[k]) / step;
      centre = frame.rectilinear ? centre : round(centre);
    }
    frame.grid_offset[axis] = (frame.rectilinear ? 0 : (double)volume->first[axis]) - centre;
    for (int row = 0; row < 3; ++row) {
      frame.grid_to_out[4 * row + axis] = volume->direction[3 * row + axis] * step;
      frame.grid_to_out[4 * row + 3] += frame.grid_to_out[4 * row + axis] * centre;
      frame.gradient_to_out[3 * row + axis] = inverse[3 * axis + row] / step;
    }
  }
  return frame;
}

double iso_axis_length(const iso_frame *frame, int axis) {
  const double *m = frame->grid_to_out;
  return sqrt(m[axis] * m[axis] + m[4 + axis] * m[4 + axis] + m[8 + axis] * m[8 + axis]);
}
