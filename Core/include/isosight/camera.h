/* What a picture shows: its camera, and the planes that cut part of the surface away. */
#ifndef ISOSIGHT_CAMERA_H
#define ISOSIGHT_CAMERA_H

#include "isosight/runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_MAX_PIXELS = 16384 /* along a side of the picture */, ISO_MAX_PLANES = 16 };

/* A picture as OpenGL takes it, with one sample at the centre of each pixel. */
typedef struct iso_camera {
  double world_to_clip[16]; /* row by row; -w <= x, y, z <= w is in view */
  int32_t width;
  int32_t height;
} iso_camera;

/* Returns ISO_BAD_CAMERA for NULL, a singular matrix, or a side of 0 or over ISO_MAX_PIXELS. */
iso_status iso_camera_check(const iso_camera *camera);
bool iso_cameras_are_equal(const iso_camera *a, const iso_camera *b);

/* What lies on the side that the normal points to is cut away. */
typedef struct iso_plane {
  double origin[3];
  double normal[3];
} iso_plane;

/* Returns ISO_BAD_PLANE for a zero normal, a number that is not finite, or too many planes. */
iso_status iso_planes_check(const iso_plane *planes, size_t count);

#ifdef __cplusplus
}
#endif
#endif
