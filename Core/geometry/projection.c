#include "geometry/projection.h"

#include "geometry/matrix.h"
#include "runtime/memory.h"

#include <math.h>
#include <string.h>

bool iso_projection_of(const iso_camera *camera, const double to_out[16], const double shift[3],
                       iso_projection *projection) {
  const double half[2] = {camera->width / 2.0, camera->height / 2.0};
  const double viewport[16] = {half[0], 0, 0,   half[0] - 0.5, 0, half[1], 0, half[1] - 0.5,
                               0,       0, 0.5, 0.5,           0, 0,       0, 1};
  double to_world[16];
  memcpy(to_world, to_out, sizeof to_world);
  for (int axis = 0; axis < 3; ++axis)
    to_world[4 * axis + 3] += shift[axis];
  double to_clip[16];
  iso_matrix_multiply(4, camera->world_to_clip, to_world, to_clip);
  iso_matrix_multiply(4, viewport, to_clip, projection->to_window);
  for (int plane = 0; plane < 6; ++plane)
    for (int i = 0; i < 4; ++i)
      projection->frustum[plane][i] =
          to_clip[12 + i] + (plane % 2 ? 1 : -1) * to_clip[plane / 2 * 4 + i];
  projection->size[0] = camera->width;
  projection->size[1] = camera->height;
  return iso_matrix_invert(4, projection->to_window, projection->from_window);
}

bool iso_patch_projection_of(const iso_camera *camera, const double shift[3],
                             iso_projection *projection) {
  static const double identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  return iso_camera_check(camera) == ISO_OK &&
         iso_projection_of(camera, identity, shift, projection);
}

static void move_faces(iso_box *box, double outward) {
  for (int axis = 0; axis < 3; ++axis) {
    const double margin = outward * 0x1p-20 * (fabs(box->low[axis]) + fabs(box->high[axis]));
    box->low[axis] -= margin;
    box->high[axis] += margin;
  }
}

void iso_box_widen(iso_box *box) {
  move_faces(box, 1);
}

bool iso_box_narrow(iso_box *box) {
  move_faces(box, -2);
  return box->low[0] < box->high[0] && box->low[1] < box->high[1] && box->low[2] < box->high[2];
}

void iso_box_distances(const iso_box *box, const double plane[4], double range[2]) {
  range[0] = range[1] = plane[3];
  for (int axis = 0; axis < 3; ++axis) {
    const double a = plane[axis] * box->low[axis];
    const double b = plane[axis] * box->high[axis];
    range[0] += ISO_MIN(a, b);
    range[1] += ISO_MAX(a, b);
  }
}

iso_placement iso_box_placement(const iso_projection *projection, const iso_box *box) {
  iso_placement placement = ISO_IN_VIEW;
  for (int plane = 0; plane < 6; ++plane) {
    double range[2];
    iso_box_distances(box, projection->frustum[plane], range);
    if (range[1] < 0)
      return ISO_OUT_OF_VIEW;
    if (range[0] <= 0)
      placement = plane == 5 ? ISO_ON_NEAR_PLANE : ISO_ON_BORDER;
  }
  return placement;
}

iso_rect iso_rect_union(iso_rect a, iso_rect b) {
  if (iso_rect_is_empty(a) || iso_rect_is_empty(b))
    return iso_rect_is_empty(a) ? b : a;
  return (iso_rect){{ISO_MIN(a.low[0], b.low[0]), ISO_MIN(a.low[1], b.low[1])},
                    {ISO_MAX(a.high[0], b.high[0]), ISO_MAX(a.high[1], b.high[1])}};
}

iso_footprint iso_box_footprint(const iso_projection *projection, const iso_box *box) {
  double corners[4][8];
  for (size_t row = 0; row < 4; ++row) {
    const double *m = projection->to_window + 4 * row;
    corners[row][0] = m[0] * box->low[0] + m[1] * box->low[1] + m[2] * box->low[2] + m[3];
    for (int axis = 0; axis < 3; ++axis)
      for (int i = 0; i < 1 << axis; ++i)
        corners[row][(1 << axis) + i] =
            corners[row][i] + m[axis] * (box->high[axis] - box->low[axis]);
  }
  double low[3] = {INFINITY, INFINITY, INFINITY};
  double high[3] = {-INFINITY, -INFINITY, -INFINITY};
  int behind = 0;
  for (int i = 0; i < 8; ++i) {
    behind += !(corners[2][i] > 0 && corners[3][i] > 0);
    const double scale = 1 / corners[3][i];
    for (int row = 0; row < 3; ++row) {
      low[row] = ISO_MIN(low[row], corners[row][i] * scale);
      high[row] = ISO_MAX(high[row], corners[row][i] * scale);
    }
  }
  if (behind > 0) {
    const bool out = iso_box_placement(projection, box) == ISO_OUT_OF_VIEW;
    return (iso_footprint){
        {{0, 0}, {out ? -1 : projection->size[0] - 1, projection->size[1] - 1}}, 0, 1};
  }
  iso_footprint footprint = {.nearest = (float)low[2] - 2 * ISO_DEPTH_TOLERANCE,
                             .farthest = (float)high[2]};
  for (int axis = 0; axis < 2; ++axis) {
    /* Truncation rounds down once the numbers are positive. */
    const double size = projection->size[axis];
    footprint.rect.low[axis] =
        projection->size[axis] -
        (int32_t)ISO_MAX(0, ISO_MIN(size - (low[axis] - ISO_PIXEL_MARGIN), size));
    footprint.rect.high[axis] =
        (int32_t)ISO_MAX(0, ISO_MIN(high[axis] + ISO_PIXEL_MARGIN + 1, size)) - 1;
  }
  return footprint;
}

void iso_box_blur(const iso_projection *projection, const iso_box *box, double blur[3]) {
  const double *from = projection->from_window;
  double w[2];
  iso_box_distances(box, projection->to_window + 12, w);
  for (ptrdiff_t axis = 0; axis < 3; ++axis) {
    const double reach = fmax(fabs(box->low[axis]), fabs(box->high[axis]));
    blur[axis] = ISO_PIXEL_MARGIN * fmax(w[1], 0) *
                 (fabs(from[4 * axis]) + fabs(from[4 * axis + 1]) +
                  reach * (fabs(from[12]) + fabs(from[13])));
  }
}

/* Returns the w that the result was divided by. */
static double transform_point(const double matrix[16], const double from[3], double to[3]) {
  double rows[4];
  for (size_t row = 0; row < 4; ++row) {
    const double *m = matrix + 4 * row;
    rows[row] = m[0] * from[0] + m[1] * from[1] + m[2] * from[2] + m[3];
  }
  for (int axis = 0; axis < 3; ++axis)
    to[axis] = rows[axis] / rows[3];
  return rows[3];
}

void iso_unproject_point(const iso_projection *projection, const double window[3],
                         double point[3]) {
  (void)transform_point(projection->from_window, window, point);
}

bool iso_project_point(const iso_projection *projection, const double point[3], double window[3]) {
  return transform_point(projection->to_window, point, window) > 0 && window[2] > 0;
}

/* Returns what scales the plane to a depth. */
static double face_plane(const iso_projection *projection, const iso_box *box, int face,
                         double plane[4]) {
  const int axis = face / 2;
  const double at = face % 2 ? box->high[axis] : box->low[axis];
  for (int i = 0; i < 4; ++i)
    plane[i] = projection->from_window[4 * axis + i] - at * projection->from_window[12 + i];
  return -1 / plane[2];
}

static void view_box(const iso_projection *projection, const iso_box *box, iso_footprint footprint,
                     double outward, iso_box_view *view) {
  view->footprint = footprint;
  view->entry_count = view->exit_count = 0;
  for (int face = 0; face < 6; ++face) {
    double plane[4];
    const double scale = face_plane(projection, box, face, plane);
    const double margin =
        outward * (ISO_PIXEL_MARGIN * (fabs(plane[0] * scale) + fabs(plane[1] * scale)) +
                   2 * ISO_DEPTH_TOLERANCE);
    const double depth =
        scale * (plane[0] * footprint.rect.low[0] + plane[1] * footprint.rect.low[1] + plane[3]);
    /* A face seen edge-on says nothing about depth, and leaving it out only widens the box. */
    if (!(fabs(margin) + fabs(depth) < 1e20))
      continue;
    const bool entry = (plane[2] > 0) == (face % 2 == 0);
    float *to = entry ? view->entries[view->entry_count++] : view->exits[view->exit_count++];
    to[0] = (float)(entry ? depth - margin : depth + margin);
    to[1] = (float)(plane[0] * scale);
    to[2] = (float)(plane[1] * scale);
  }
}

void iso_box_view_of(const iso_projection *projection, const iso_box *box, iso_footprint footprint,
                     iso_box_view *view) {
  view_box(projection, box, footprint, 1, view);
}

bool iso_box_core_view_of(const iso_projection *projection, const iso_box *box,
                          iso_footprint footprint, iso_box_view *view) {
  view_box(projection, box, footprint, -2, view);
  if (view->entry_count + view->exit_count == 6)
    return true;
  /* A face that is seen edge-on cuts by position alone, as a plane of a very steep slope does. */
  view->entry_count = view->exit_count = 0;
  iso_projection tilted = *projection;
  for (int face = 0; face < 6; ++face) {
    double plane[4];
    (void)face_plane(projection, box, face, plane);
    const double least = 1e-6 * (fabs(plane[0]) + fabs(plane[1]));
    if (fabs(plane[2]) < least)
      tilted.from_window[4 * (face / 2) + 2] += 2 * least;
  }
  view_box(&tilted, box, footprint, -2, view);
  return view->entry_count + view->exit_count == 6;
}
