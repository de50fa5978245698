#include "visibility/ray_packet.h"

#include <math.h>

iso_ray_space iso_ray_space_of(const iso_live_tree *tree) {
  const iso_part_view *view = tree->view;
  iso_ray_space space = {tree, .box = iso_scope_box(&view->scope, iso_scope_root(&view->scope))};
  double blur[3];
  iso_box_blur(&view->projection, &space.box, blur);
  for (int axis = 0; axis < 3; ++axis) {
    const double margin =
        blur[axis] + 0x1p-19 * (fabs(space.box.low[axis]) + fabs(space.box.high[axis]));
    space.margins[axis] = (float)margin;
    space.box.low[axis] -= margin;
    space.box.high[axis] += margin;
  }
  return space;
}

void iso_aim_ray(const iso_ray_space *space, int32_t x, int32_t y, float depth,
                 iso_ray_packet *packet, int lane) {
  double ends[2][4];
  for (ptrdiff_t i = 0; i < 4; ++i) {
    const double *row = space->tree->view->projection.from_window + 4 * i;
    ends[0][i] = row[0] * x + row[1] * y + row[3];
    ends[1][i] = ends[0][i] + row[2] * (depth + 4.0 * ISO_DEPTH_TOLERANCE);
  }
  /* The far end may lie at infinity, or beyond. */
  double enter = 0;
  double leave = ends[1][3] > 0 ? 1 / ends[1][3] : INFINITY;
  double origin[3];
  double direction[3];
  for (int axis = 0; axis < 3; ++axis) {
    origin[axis] = ends[0][axis] / ends[0][3];
    direction[axis] = ends[1][axis] - origin[axis] * ends[1][3];
    const double inverse = 1 / (direction[axis] == 0 ? 1e-200 : direction[axis]);
    const double low = (space->box.low[axis] - origin[axis]) * inverse;
    const double high = (space->box.high[axis] - origin[axis]) * inverse;
    enter = ISO_MAX(enter, ISO_MIN(low, high));
    leave = ISO_MIN(leave, ISO_MAX(low, high));
  }
  const bool meets = enter <= leave && depth >= 0;
  packet->ends[lane] = meets ? 1 : -1;
  for (int axis = 0; meets && axis < 3; ++axis) {
    const double span = direction[axis] * (leave - enter);
    const double least = 1e-6 * space->margins[axis];
    packet->origins[axis][lane] =
        (float)(origin[axis] + enter * direction[axis] - space->box.low[axis]);
    packet->inverse_directions[axis][lane] = (float)(1 / (fabs(span) < least ? least : span));
  }
}
