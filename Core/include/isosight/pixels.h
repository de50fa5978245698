/* An engine can resolve what is visible as pixels: it casts a ray for each, against the triangles
 * that patches would hold. The cost then follows the size of the picture, and not that of the
 * surface. Such a picture is an image, which is drawn in place of the scene. It is of one camera,
 * and cannot be sent over a link. docs/pixels.md gives the method. */
#ifndef ISOSIGHT_PIXELS_H
#define ISOSIGHT_PIXELS_H

#include "isosight/engine.h"
#include "isosight/image.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An image one level finer has four times the rays, which share more of their work. It takes about
 * this many times as long. */
#define ISO_FINER_IMAGE_COST 2.5

typedef enum iso_primitives {
  ISO_PRIMITIVES_AUTOMATIC, /* for each view, whichever has been measured to cost less */
  ISO_PRIMITIVES_TRIANGLES,
  ISO_PRIMITIVES_PIXELS
} iso_primitives;

/* Pixels need a camera and full detail. Without them, and for layers that exceed the memory limit,
 * the engine makes triangles. */
typedef struct iso_casting {
  iso_primitives primitives;
  bool layers; /* rays go on through the surface, which is translucent */
  /* Layers are drawn as dual depth peeling blends the whole mesh: this many from the back and from
   * the front by their depths, and any between those in the order of the mesh's triangles. */
  int32_t peels;
  bool carries_normals; /* an image's values are its triangles' normals, and not the parts' */
} iso_casting;

/* Takes effect at the next iso_engine_step. Default: triangles. */
iso_status iso_engine_set_casting(iso_engine *engine, iso_casting casting);

/* With previews, a step goes on until it has an image for the present camera. That is the one that
 * the budget asks for if it is expected within this time or the budget's, and else has fewer rays.
 * An engine that skips levels also makes no preview of patches that are expected within this time.
 * Takes effect at the next change of view. Default: 0. */
void iso_engine_set_patience(iso_engine *engine, double seconds);

/* Says how long it took to draw what the last step left, for ISO_PRIMITIVES_AUTOMATIC. */
void iso_engine_note_drawing(iso_engine *engine, double seconds);

/* What to draw, or NULL if that is the scene. Valid until the engine is next called. */
const iso_image *iso_engine_image(const iso_engine *engine);

/* For a renderer whose camera may not be the image's. Unless they differ only by rounding or by a
 * lower resolution, it sets that camera and pixels, and settles at the image's level. */
iso_status iso_engine_follow_camera(iso_engine *engine, const iso_camera *camera);

/* For a renderer that cannot draw the image. It sets triangles, and converges. */
iso_status iso_engine_replace_image(iso_engine *engine);

/* Casts a new opaque image of the present surface, with no values, for iso_image_pick_mesh. The
 * caller destroys it, and may use it until the parts change. ISO_BAD_ARGUMENT if the parts' indices
 * are not complete. */
iso_status iso_engine_cast_for_picking(iso_engine *engine, const iso_camera *camera,
                                       iso_image **image);

#ifdef __cplusplus
}
#endif
#endif
