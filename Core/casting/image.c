#include "casting/image.h"

#include "scene/from_piece.h"

iso_image *iso_image_create(void) {
  return iso_alloc_zeroed(1, sizeof(iso_image));
}

static void release_buckets(iso_image *image) {
  for (size_t i = 0; i < image->bucket_count; ++i) {
    iso_free(image->buckets[i].hits.items);
    iso_free(image->buckets[i].values.items);
    iso_free(image->buckets[i].spans.items);
  }
  iso_free(image->buckets);
  image->buckets = NULL;
  image->bucket_count = 0;
}

void iso_image_destroy(iso_image *image) {
  if (!image)
    return;
  release_buckets(image);
  iso_free(image->palette.items);
  iso_free(image->spans.items);
  iso_free(image);
}

const iso_image_info *iso_image_get_info(const iso_image *image) {
  return &image->info;
}

static int32_t divided_up(int32_t number, int32_t by) {
  return (number + by - 1) / by;
}

static bool clear_buckets(iso_image *image) {
  int32_t *across = image->buckets_across;
  across[0] = divided_up(image->info.camera.width, ISO_BUCKET_SIDE);
  across[1] = divided_up(image->info.camera.height, ISO_BUCKET_SIDE);
  const int32_t count = across[0] * across[1];
  if (image->bucket_count != (size_t)count) {
    release_buckets(image);
    image->buckets = iso_alloc_zeroed((size_t)count, sizeof *image->buckets);
    if (!image->buckets)
      return false;
    image->bucket_count = (size_t)count;
  }
  for (int32_t i = 0; i < count; ++i) {
    iso_bucket *bucket = &image->buckets[i];
    bucket->corner[0] = i % across[0] * ISO_BUCKET_SIDE;
    bucket->corner[1] = i / across[0] * ISO_BUCKET_SIDE;
    bucket->hits.count = bucket->spans.count = 0;
  }
  return true;
}

static bool values_vary(const iso_image *image, const iso_surface_set *surfaces) {
  for (size_t i = 0; i < surfaces->part_count; ++i)
    if (surfaces->parts[i].values.components > 0 && !surfaces->parts[i].values_are_isovalue)
      return true;
  return image->options.carries_normals;
}

static bool fill_palette(iso_image *image, const iso_surface_set *surfaces) {
  const size_t size = values_vary(image, surfaces) ? 0 : iso_triangle_value_size(image);
  if (!ISO_RESERVE(image->palette, size * surfaces->sources.count))
    return false;
  image->palette.count = size * surfaces->sources.count;
  for (size_t i = 0; size > 0 && i < surfaces->sources.count; ++i)
    iso_write_values(&surfaces->parts[i / surfaces->isovalue_count],
                     surfaces->sources.items[i].surface.isovalue,
                     &(iso_value_places){.vertices.count = 3, .triangle_count = 1},
                     &image->options.format, image->palette.items + i * size);
  return true;
}

bool iso_image_clear(iso_image *image, const iso_surface_set *surfaces, iso_image_options options) {
  image->options = options;
  image->parts = surfaces->parts;
  image->isovalue_count = surfaces->isovalue_count;
  image->info = (iso_image_info){
      options.camera, options.level,
      .value_type = options.carries_normals ? ISO_FLOAT32 : options.format.value_type,
      .value_components = options.carries_normals ? 3 : options.format.value_components};
  image->info.camera.width = divided_up(options.camera.width, 1 << options.level);
  image->info.camera.height = divided_up(options.camera.height, 1 << options.level);
  return clear_buckets(image) && fill_palette(image, surfaces);
}
