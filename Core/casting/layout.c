/* Gives each hit a layer among its pixel's fragments, and each layer of a bucket its rectangle. */
#include "casting/image.h"

#include "runtime/parallel.h"

#include <math.h>
#include <stdatomic.h>

typedef bool hit_order(const iso_hit *a, const iso_hit *b);

static inline bool is_later_in_mesh(const iso_hit *a, const iso_hit *b) {
  enum { BRICK_SHIFT = 4, CELL_SHIFT = 1 };
  if (a->surface != b->surface)
    return a->surface > b->surface;
  for (int shift = BRICK_SHIFT; shift >= CELL_SHIFT; shift -= BRICK_SHIFT - CELL_SHIFT)
    for (int axis = 2; axis >= 0; --axis)
      if (a->half_cell[axis] >> shift != b->half_cell[axis] >> shift)
        return a->half_cell[axis] > b->half_cell[axis];
  return false;
}

/* Ties must not depend on the order in which the vectors have listed the hits. */
static inline bool is_nearer(const iso_hit *a, const iso_hit *b) {
  if (fabsf(a->depth) != fabsf(b->depth))
    return fabsf(a->depth) < fabsf(b->depth);
  return memcmp((const char *)a, (const char *)b, offsetof(iso_hit, layer)) < 0;
}

/* By insertion, as a ray finds its hits nearly in order, or nearly in reverse. */
static inline void sort_hits(iso_hit **hits, size_t count, hit_order *is_before) {
  if (count > 1 && is_before(hits[count - 1], hits[0]))
    for (size_t i = 0; i < count / 2; ++i) {
      iso_hit *other = hits[count - 1 - i];
      hits[count - 1 - i] = hits[i];
      hits[i] = other;
    }
  for (size_t i = 1; i < count; ++i) {
    iso_hit *moved = hits[i];
    size_t to = i;
    for (; to > 0 && is_before(moved, hits[to - 1]); --to)
      hits[to] = hits[to - 1];
    hits[to] = moved;
  }
}

/* A ray through an edge meets both of its triangles, which may be of two parts. */
static bool repeats(const iso_image *image, const iso_hit *hit, iso_hit *const *nearer,
                    size_t count) {
  while (count-- > 0 && fabsf(hit->depth) - fabsf(nearer[count]->depth) <= hit->depth_blur)
    if (hit->surface % image->isovalue_count == nearer[count]->surface % image->isovalue_count)
      return !signbit(hit->depth) == !signbit(nearer[count]->depth);
  return false;
}

static void number_layers(const iso_image *image, iso_hit **hits, size_t count) {
  sort_hits(hits, count, is_nearer);
  size_t kept = 0;
  for (size_t i = 0; i < count; ++i) {
    hits[i]->layer = ISO_NO_LAYER;
    if (kept < ISO_NO_LAYER && !repeats(image, hits[i], hits, kept))
      hits[kept++] = hits[i];
  }
  const size_t peels = ISO_MIN(image->options.peels, kept / 2);
  sort_hits(hits + peels, kept - 2 * peels, is_later_in_mesh);
  for (size_t i = 0; i < kept; ++i)
    hits[i]->layer = (uint16_t)(kept - 1 - i);
}

static bool find_layers(const iso_image *image, iso_bucket *bucket) {
  /* NOLINTNEXTLINE(bugprone-sizeof-expression): its items are pointers. */
  iso_hit **by_pixel = iso_alloc(bucket->hits.count, sizeof *by_pixel);
  if (!by_pixel)
    return false;
  size_t ends[ISO_BUCKET_PIXELS + 1] = {0};
  for (size_t i = 0; i < bucket->hits.count; ++i)
    ++ends[bucket->hits.items[i].pixel + 1];
  for (size_t pixel = 1; pixel < ISO_BUCKET_PIXELS; ++pixel)
    ends[pixel] += ends[pixel - 1];
  for (size_t i = 0; i < bucket->hits.count; ++i)
    by_pixel[ends[bucket->hits.items[i].pixel]++] = &bucket->hits.items[i];
  for (size_t pixel = 0, start = 0; pixel < ISO_BUCKET_PIXELS; start = ends[pixel++])
    number_layers(image, by_pixel + start, ends[pixel] - start);
  iso_free((void *)by_pixel);
  return true;
}

static bool find_spans(iso_bucket *bucket) {
  /* Until the end, a span's width and height hold its greatest x and y. */
  const iso_pixel_span empty = {INT32_MAX, INT32_MAX, 0, 0, 0};
  bucket->spans.count = 0;
  bucket->fragment_hits = 0;
  for (size_t i = 0; i < bucket->hits.count; ++i) {
    const iso_hit *hit = &bucket->hits.items[i];
    if (hit->layer == ISO_NO_LAYER)
      continue;
    while (bucket->spans.count <= hit->layer)
      if (!ISO_APPEND(bucket->spans, empty))
        return false;
    int32_t at[2];
    iso_hit_pixel(bucket, hit, at);
    iso_pixel_span *span = &bucket->spans.items[hit->layer];
    *span = (iso_pixel_span){ISO_MIN(span->x, at[0]), ISO_MIN(span->y, at[1]),
                             ISO_MAX(span->width, at[0]), ISO_MAX(span->height, at[1]), 0};
    ++bucket->fragment_hits;
  }
  for (size_t i = 0; i < bucket->spans.count; ++i) {
    bucket->spans.items[i].width -= bucket->spans.items[i].x - 1;
    bucket->spans.items[i].height -= bucket->spans.items[i].y - 1;
  }
  return true;
}

typedef struct layout_job {
  iso_image *image;
  atomic_bool failed;
} layout_job;

static void lay_out_buckets(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  layout_job *job = context;
  for (; begin < end; ++begin) {
    iso_bucket *bucket = &job->image->buckets[begin];
    const bool sorts = job->image->options.layers && bucket->hits.count > 0;
    if ((sorts && !find_layers(job->image, bucket)) || !find_spans(bucket))
      job->failed = true;
  }
}

bool iso_image_lay_out(iso_image *image) {
  static _Atomic uint64_t revisions;
  enum { BUCKETS_IN_A_TASK = 8 };
  layout_job job = {image, false};
  iso_parallel_for(0, (int64_t)image->bucket_count, BUCKETS_IN_A_TASK, lay_out_buckets, &job);
  if (job.failed)
    return false;

  iso_image_info *info = &image->info;
  int64_t fragments = 0;
  const bool has_palette = image->palette.count > 0;
  info->value_count =
      has_palette ? (int64_t)(3 * image->palette.count / iso_triangle_value_size(image)) : 0;
  info->hit_count = 0;
  image->spans.count = 0;
  for (size_t b = 0; b < image->bucket_count; ++b) {
    iso_bucket *bucket = &image->buckets[b];
    for (size_t i = 0; i < bucket->spans.count; ++i) {
      iso_pixel_span *span = &bucket->spans.items[i];
      span->first_fragment = fragments;
      fragments += (int64_t)span->width * span->height;
      if (!ISO_APPEND(image->spans, *span))
        return false;
    }
    bucket->first_value = info->value_count;
    info->value_count += iso_hit_value_size(image) > 0 ? 3 * (int64_t)bucket->hits.count : 0;
    info->hit_count += bucket->fragment_hits;
  }
  info->layout = (iso_deferred){image->spans.items, image->spans.count, fragments};
  info->revision = ++revisions;
  return true;
}
