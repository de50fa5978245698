/* What a renderer gets from an image: values to colour, fragments, and a mesh to pick from. */
#include "casting/image.h"

#include "culling/colors.h"
#include "geometry/projection.h"
#include "runtime/parallel.h"

#include <math.h>

void iso_image_write_values(const iso_image *image, void *tuples) {
  if (image->palette.count > 0)
    memcpy(tuples, image->palette.items, image->palette.count);
  const size_t size = iso_hit_value_size(image);
  for (size_t i = 0; size > 0 && i < image->bucket_count; ++i) {
    const iso_bucket *bucket = &image->buckets[i];
    if (bucket->hits.count > 0)
      memcpy((char *)tuples + (size_t)bucket->first_value / 3 * size, bucket->values.items,
             bucket->hits.count * size);
  }
}

typedef struct fragment_job {
  const iso_image *image;
  const iso_vertex_colors *colors;
  float *fragments;
} fragment_job;

static inline void write_bucket(const fragment_job *job, const iso_bucket *bucket, bool colored) {
  const float nothing[8] = {0, 0, 0, ISO_NO_FRAGMENT};
  const int64_t size = iso_fragment_floats(colored);
  const iso_pixel_span *last = &bucket->spans.items[bucket->spans.count - 1];
  const int64_t end = last->first_fragment + (int64_t)last->width * last->height;
  for (int64_t i = bucket->spans.items[0].first_fragment; i < end; ++i)
    memcpy(job->fragments + i * size, nothing, (size_t)size * sizeof(float));

  for (size_t i = 0; i < bucket->hits.count; ++i) {
    const iso_hit *hit = &bucket->hits.items[i];
    if (hit->layer == ISO_NO_LAYER)
      continue;
    const iso_pixel_span *span = &bucket->spans.items[hit->layer];
    int32_t at[2];
    iso_hit_pixel(bucket, hit, at);
    float *to =
        job->fragments +
        size * (span->first_fragment + (int64_t)(at[1] - span->y) * span->width + at[0] - span->x);
    memcpy(to, hit->normal, sizeof hit->normal);
    to[3] = hit->depth;
    const size_t first = job->image->palette.count > 0 ? 3 * (size_t)hit->surface
                                                       : (size_t)bucket->first_value + 3 * i;
    if (colored)
      iso_interpolate_color(job->colors, 0, (const size_t[3]){first, first + 1, first + 2},
                            hit->along, to + 4);
  }
}

static void write_buckets(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const fragment_job *job = context;
  for (; begin < end; ++begin) {
    const iso_bucket *bucket = &job->image->buckets[begin];
    if (bucket->spans.count > 0 && job->colors)
      write_bucket(job, bucket, true);
    else if (bucket->spans.count > 0)
      write_bucket(job, bucket, false);
  }
}

void iso_image_write_fragments(const iso_image *image, const iso_vertex_colors *colors,
                               float *fragments) {
  enum { BUCKETS_IN_A_TASK = 8 };
  fragment_job job = {.image = image, .colors = colors};
  job.fragments = fragments;
  iso_parallel_for(0, (int64_t)image->bucket_count, BUCKETS_IN_A_TASK, write_buckets, &job);
}

static void write_pick_triangle(const iso_image *image, const iso_projection *projection,
                                const iso_bucket *bucket, const iso_hit *hit, int64_t triangle,
                                const iso_pick_mesh *mesh) {
  static const double corners[3][2] = {{-0.3, -0.2}, {0.3, -0.2}, {0, 0.4}}; /* in pixels */
  const iso_part *part = &image->parts[hit->surface / image->isovalue_count];
  int32_t pixel[2];
  iso_hit_pixel(bucket, hit, pixel);
  mesh->cell_ids[triangle] =
      iso_cell_id(&part->volume, iso_hit_cell(hit, 0), iso_hit_cell(hit, 1), iso_hit_cell(hit, 2));
  mesh->tags[triangle] = part->tag;
  for (int64_t k = 0, vertex = 3 * triangle; k < 3; ++k, ++vertex) {
    const double window[3] = {pixel[0] + corners[k][0], pixel[1] + corners[k][1],
                              fabsf(hit->depth)};
    double *point = mesh->points + 3 * vertex;
    iso_unproject_point(projection, window, point);
    for (int axis = 0; axis < 3; ++axis)
      point[axis] += image->options.format.shift[axis];
    mesh->sample_ids[vertex] =
        iso_sample_id(&part->volume, iso_hit_nearest_sample(hit, 0), iso_hit_nearest_sample(hit, 1),
                      iso_hit_nearest_sample(hit, 2));
    mesh->corners[vertex] = mesh->first_id + vertex;
  }
}

void iso_image_pick_mesh(const iso_image *image, const iso_pick_mesh *mesh) {
  iso_projection projection;
  (void)iso_patch_projection_of(&image->info.camera, image->options.format.shift, &projection);
  int64_t triangle = 0;
  for (const iso_bucket *bucket = image->buckets; bucket < image->buckets + image->bucket_count;
       ++bucket)
    for (size_t i = 0; i < bucket->hits.count; ++i)
      if (bucket->hits.items[i].layer != ISO_NO_LAYER)
        write_pick_triangle(image, &projection, bucket, &bucket->hits.items[i], triangle++, mesh);
}
