/* What rays meet, by testing them against the triangles of whole meshes in doubles. Each pixel has
 * a ray through its centre, and four just beside it, so that one through an edge or a corner has an
 * answer too. */
#ifndef ISO_TEST_RAY_TESTS_H
#define ISO_TEST_RAY_TESTS_H

#include "isosight/pixels.h"
#include "viewers.h"

enum { RAYS_BESIDE = 4, CENTRE_RAY = RAYS_BESIDE, RAYS_OF_A_PIXEL };

typedef struct crossing {
  double depth;
  bool from_behind;
  vector point;
  vector normal;
  size_t part;
  int64_t triangle;
  struct crossing *next; /* deeper */
} crossing;

typedef struct ray_picture {
  iso_camera camera;
  crossing *(*first)[RAYS_OF_A_PIXEL]; /* for each pixel, row by row */
} ray_picture;

ray_picture rays_through(const viewer *of, iso_camera camera, const iso_plane *planes,
                         int plane_count);

/* The first crossing if the rays beside the centre all have it in one triangle, or else NULL. */
const crossing *plain_crossing(const ray_picture *of, int64_t pixel);

typedef struct fragment {
  float words[8];
  struct fragment *next; /* that was drawn before it */
} fragment;

/* For each pixel, the fragment that is drawn last. Their colours are the first two components of
 * the image's values. */
fragment **fragments_of(const iso_image *image);

uint64_t hash_image(const iso_image *image);

/* Compares depths, sides and normals. Returns the pixels that have a fragment. */
int64_t assert_image_agrees(const iso_image *image, const ray_picture *expected, bool layers);

/* Converges on pixels from that camera. */
const iso_image *cast_from(viewer *moved, pose to, bool layers);

#endif
