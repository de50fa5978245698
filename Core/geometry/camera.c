#include "isosight/camera.h"

#include "geometry/matrix.h"
#include "runtime/memory.h"

#include <math.h>

iso_status iso_camera_check(const iso_camera *camera) {
  double inverse[16];
  const bool sound = camera && ISO_MIN(camera->width, camera->height) >= 1 &&
                     ISO_MAX(camera->width, camera->height) <= ISO_MAX_PIXELS &&
                     iso_matrix_invert(4, camera->world_to_clip, inverse);
  return sound ? ISO_OK : ISO_BAD_CAMERA;
}

bool iso_cameras_are_equal(const iso_camera *a, const iso_camera *b) {
  return a->width == b->width && a->height == b->height &&
         iso_numbers_are_equal(a->world_to_clip, b->world_to_clip, 16);
}

iso_status iso_planes_check(const iso_plane *planes, size_t count) {
  if (count > 0 && !planes)
    return ISO_BAD_ARGUMENT;
  bool sound = count <= ISO_MAX_PLANES;
  for (size_t p = 0; sound && p < count; ++p) {
    sound = !iso_numbers_are_equal(planes[p].normal, (const double[3]){0, 0, 0}, 3);
    for (int axis = 0; axis < 3; ++axis)
      sound = sound && isfinite(planes[p].origin[axis]) && isfinite(planes[p].normal[axis]);
  }
  return sound ? ISO_OK : ISO_BAD_PLANE;
}
