/* An image's layout. It is cut into square "buckets" of pixels, and one thread at a time works on a
 * bucket. Each keeps a list of its hits, so memory follows what the rays have met. */
#ifndef ISO_CASTING_IMAGE_H
#define ISO_CASTING_IMAGE_H

#include "isosight/image.h"
#include "runtime/memory.h"
#include "scene/surface_set.h"

enum { ISO_BUCKET_SIDE = 32, ISO_BUCKET_PIXELS = ISO_BUCKET_SIDE * ISO_BUCKET_SIDE };

typedef struct iso_hit {
  float normal[3];
  float depth;          /* as in a fragment: negative if the triangle is seen from behind */
  float along[2];       /* the shares of the triangle's second and third corner */
  float depth_blur;     /* hits closer than this may be one point on an edge of two triangles */
  uint32_t surface;     /* its place in the surface set */
  int32_t half_cell[3]; /* twice its cell's number, plus 1 in the cell's upper half */
  uint16_t pixel;       /* in the bucket, row by row */
  uint16_t layer;       /* among the pixel's fragments */
} iso_hit;

enum { ISO_NO_LAYER = UINT16_MAX };

static inline int32_t iso_hit_cell(const iso_hit *hit, int axis) {
  return hit->half_cell[axis] / 2;
}

static inline int32_t iso_hit_nearest_sample(const iso_hit *hit, int axis) {
  return (hit->half_cell[axis] + 1) / 2;
}

typedef struct iso_bucket {
  int32_t corner[2];
  ISO_LIST(iso_hit) hits;
  ISO_LIST(char) values;          /* three tuples for each hit, unless the image has a palette */
  ISO_LIST(iso_pixel_span) spans; /* one for each layer */
  int64_t fragment_hits;          /* those that have a layer */
  int64_t first_value;
} iso_bucket;

typedef struct iso_image_options {
  iso_camera camera; /* of the exact picture */
  int level;
  bool layers;          /* rays go on through the surface */
  size_t peels;         /* as in iso_casting */
  bool carries_normals; /* as its values, in place of the parts' */
  iso_scene_format format;
} iso_image_options;

struct iso_image {
  iso_image_info info;
  iso_image_options options;
  const iso_part *parts;
  size_t isovalue_count;
  int32_t buckets_across[2];
  size_t bucket_count;
  iso_bucket *buckets; /* row by row */
  /* Three tuples for each surface, if each has one value all over. */
  ISO_LIST(char) palette;
  ISO_LIST(iso_pixel_span) spans;
};

/* Returns NULL if memory ran out. */
iso_image *iso_image_create(void);

/* Starts an image with no hits, and keeps its memory. It borrows the set's parts. Returns false if
 * memory ran out. */
bool iso_image_clear(iso_image *image, const iso_surface_set *surfaces, iso_image_options options);

/* Lays out the hits so far as fragments, and updates the info. Returns false if memory ran out. */
bool iso_image_lay_out(iso_image *image);

/* The bytes of three tuples. */
static inline size_t iso_triangle_value_size(const iso_image *image) {
  return 3 * (size_t)image->info.value_components * iso_type_size(image->info.value_type);
}

/* The bytes that each hit has in its bucket's values. */
static inline size_t iso_hit_value_size(const iso_image *image) {
  return image->palette.count > 0 ? 0 : iso_triangle_value_size(image);
}

static inline void iso_hit_pixel(const iso_bucket *bucket, const iso_hit *hit, int32_t pixel[2]) {
  pixel[0] = bucket->corner[0] + hit->pixel % ISO_BUCKET_SIDE;
  pixel[1] = bucket->corner[1] + hit->pixel / ISO_BUCKET_SIDE;
}

#endif
