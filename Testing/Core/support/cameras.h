#ifndef ISO_TEST_CAMERAS_H
#define ISO_TEST_CAMERAS_H

#include "fields.h"
#include "isosight/engine.h"

typedef struct pose {
  vector eye;
  vector target;
  double near, far;
  double half_height; /* of the picture: at distance 1, or everywhere if parallel */
  bool parallel;
  int32_t width, height;
} pose;

/* Up is +y, unless the eye looks along it. */
iso_camera camera_of(pose from);

/* Sees all of the volume, from that side of its centre. */
pose overview(const iso_volume *volume, vector side);
pose orbited(pose from, double degrees); /* about the target and the y axis */

typedef enum view_kind {
  OUTSIDE_VIEW,
  CLOSE_VIEW,
  INSIDE_VIEW,
  GRAZING_VIEW, /* with the eye in the plane of a face */
  FACE_ON_VIEW,
  EDGE_ON_VIEW,
  PARALLEL_VIEW,
  PARALLEL_AXIS_VIEW,
  CLIPPED_VIEW, /* the near and the far plane both cut the volume */
  VIEW_KIND_COUNT
} view_kind;

pose random_pose(const iso_volume *volume, view_kind kind);

#endif
