#include "visibility/part_view.h"

/* Between which samples the eye is. Only comparisons with whole numbers use it. */
static double locate_eye(const iso_part_view *view, int axis) {
  const iso_volume *volume = view->scope.volume;
  const bool rising =
      !view->scope.frame.rectilinear || volume->coordinates[axis][1] > volume->coordinates[axis][0];
  int64_t passed = 0;
  for (int64_t end = volume->samples[axis]; passed < end;) {
    const int64_t middle = (passed + end) / 2;
    if ((view->eye[axis] >
         view->eye[3] * iso_grid_position(&view->scope.frame, volume, axis, middle)) == rising)
      passed = middle + 1;
    else
      end = middle;
  }
  return (double)passed - 0.5;
}

bool iso_part_view_aim(iso_part_view *view, const iso_camera *camera, const double shift[3]) {
  if (camera && !iso_projection_of(camera, view->scope.frame.grid_to_out, shift, &view->projection))
    return false;
  /* The eye is the one point at an infinitely negative depth. */
  for (int i = 0; i < 4; ++i)
    view->eye[i] = camera ? -view->projection.from_window[4 * i + 2] : 0;
  for (int axis = 0; axis < 3; ++axis)
    view->eye_sample[axis] = locate_eye(view, axis);
  return true;
}

int iso_nearest_octant(const iso_part_view *view, iso_node node) {
  int octant = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t middle =
        iso_node_first(node, axis) + ((int64_t)ISO_BRICK_CELLS << (node.level - 1));
    octant |= (view->eye_sample[axis] > (double)middle) << axis;
  }
  return octant;
}

iso_footprint iso_node_footprint(const iso_part_view *view, iso_node node) {
  const iso_box box = iso_scope_box(&view->scope, node);
  return iso_box_footprint(&view->projection, &box);
}

iso_answer iso_query_node(const iso_part_view *view, const iso_depth *depth, iso_node node) {
  const iso_box box = iso_scope_box(&view->scope, node);
  return iso_depth_query(depth, &view->projection, &box);
}
