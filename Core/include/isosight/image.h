/* A picture that rays have resolved. For each pixel it has a "hit" on the first triangle that the
 * pixel's ray meets, or on every one if the surface is translucent. A renderer lights the hits as
 * the fragments of isosight/sieve.h. docs/pixels.md gives the method. */
#ifndef ISOSIGHT_IMAGE_H
#define ISOSIGHT_IMAGE_H

#include "isosight/sieve.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_image iso_image;

typedef struct iso_image_info {
  /* It has one pixel for each ray. A preview's covers the same view with fewer pixels. */
  iso_camera camera;
  int32_t level;     /* how many times a preview's width and height are halved */
  uint64_t revision; /* changes with the image, to a number that no other image has had */
  int64_t hit_count;
  iso_deferred layout; /* in the order in which a pixel's fragments blend, from the back */
  iso_type value_type;
  int32_t value_components; /* 0 when it carries no values */
  int64_t value_count;      /* of tuples */
} iso_image_info;

/* Valid until the image's owner is next called. */
const iso_image_info *iso_image_get_info(const iso_image *image);

/* Writes the values at the corners of the triangles that were hit, for the caller to colour. */
void iso_image_write_values(const iso_image *image, void *tuples);

/* Writes as iso_sieve_write_fragments does. The colours, if any, are one list with an entry for
 * each of the image's values. */
void iso_image_write_fragments(const iso_image *image, const iso_vertex_colors *colors,
                               float *fragments);

/* Writes a triangle for each hit that covers just its pixel, and names the hit's cell and nearest
 * sample. The caller sizes the buffers for three vertices a hit. */
void iso_image_pick_mesh(const iso_image *image, const iso_pick_mesh *mesh);

/* Only for an image that the caller owns. */
void iso_image_destroy(iso_image *image);

#ifdef __cplusplus
}
#endif
#endif
