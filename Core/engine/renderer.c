/* What a renderer may ask of an engine in the middle of a frame, since an image serves only one
 * camera and one kind of shading. */
#include "engine/state.h"

#include "geometry/projection.h"

#include <math.h>

/* Of the view's width, height and range of depths. */
static const double ROUNDING = 1e-5;

/* Whether both put the corners of the view in the same places. A reduced picture's sides are
 * rounded to whole pixels, which changes its shape a little. */
static bool suits(const iso_camera *of_image, const iso_camera *camera) {
  const double no_shift[3] = {0};
  iso_camera resized = *camera;
  resized.width = of_image->width;
  resized.height = of_image->height;
  iso_projection from;
  iso_projection to;
  if (camera->width > of_image->width || camera->height > of_image->height ||
      !iso_patch_projection_of(of_image, no_shift, &from) ||
      !iso_patch_projection_of(&resized, no_shift, &to))
    return false;
  const double sizes[3] = {of_image->width, of_image->height, 1};
  const double slack =
      camera->width < of_image->width ? 2.0 / ISO_MIN(camera->width, camera->height) : ROUNDING;
  for (int corner = 0; corner < 8; ++corner) {
    const double window[3] = {corner & 1 ? sizes[0] : 0, corner & 2 ? sizes[1] : 0,
                              corner & 4 ? 0.9 : 0.1};
    double point[3];
    double seen[3];
    iso_unproject_point(&from, window, point);
    if (!iso_project_point(&to, point, seen))
      return false;
    for (int axis = 0; axis < 3; ++axis)
      if (!(fabs(seen[axis] - window[axis]) <= sizes[axis] * (axis < 2 ? slack : ROUNDING)))
        return false;
  }
  return true;
}

/* Only a budget with previews stops at a draft level. Patches would have their coarsest preview. */
static iso_status settle(iso_engine *engine, iso_primitives primitives, int32_t level) {
  const iso_budget budget = {INFINITY, .preview_bricks = level > 0 ? 1 : 0, .draft_level = level};
  iso_casting casting = engine->request.casting;
  casting.primitives = primitives;
  iso_status status = iso_engine_set_casting(engine, casting);
  while (status == ISO_OK && !iso_engine_stats(engine).settled)
    status = iso_engine_step(engine, budget);
  return status;
}

iso_status iso_engine_follow_camera(iso_engine *engine, const iso_camera *camera) {
  const iso_image *image = iso_engine_image(engine);
  const iso_status status = iso_camera_check(camera);
  if (status != ISO_OK || !image || suits(&image->options.camera, camera))
    return status;
  (void)iso_engine_set_camera(engine, camera);
  return settle(engine, ISO_PRIMITIVES_PIXELS, image->info.level);
}

iso_status iso_engine_replace_image(iso_engine *engine) {
  return settle(engine, ISO_PRIMITIVES_TRIANGLES, 0);
}

iso_status iso_engine_cast_for_picking(iso_engine *engine, const iso_camera *camera,
                                       iso_image **image) {
  if (!image || engine->parts_indexed < engine->request.part_count ||
      iso_request_has_curvilinear_parts(&engine->request))
    return ISO_BAD_ARGUMENT;
  iso_status status = iso_camera_check(camera);
  if (status == ISO_OK)
    status = iso_patch_maker_prepare(engine->maker);
  return status == ISO_OK ? iso_pixel_resolver_pick(engine->pixels, camera, image) : status;
}
