#include "casting/caster.h"

#include "casting/tracer.h"
#include "runtime/parallel.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
  BUCKETS_FOR_A_THREAD = 32, /* in a slice of an opaque image */
  COST_OF_LAYERS = 4
};

typedef struct part_in_view {
  size_t number;
  iso_footprint footprint;
} part_in_view;

struct iso_caster {
  iso_cast cast;
  ISO_LIST(part_in_view) parts; /* front to back */
  size_t parts_done;
  bool is_in_part;
  iso_cast_grid grid;
  iso_starts starts;
  iso_waves waves;
  size_t next_bucket; /* in this part, or in its wave */
  ISO_LIST(iso_bucket *) slice;

  iso_tracer *tracers[ISO_MAX_THREADS];
  _Atomic int64_t rays;
  _Atomic int64_t hits;
  atomic_bool failed;
};

iso_caster *iso_caster_create(void) {
  return iso_alloc_zeroed(1, sizeof(iso_caster));
}

void iso_caster_destroy(iso_caster *caster) {
  if (!caster)
    return;
  for (int i = 0; i < ISO_MAX_THREADS; ++i)
    iso_free(caster->tracers[i]);
  iso_free(caster->parts.items);
  iso_free(caster->grid.tables.items);
  iso_free(caster->starts.depths.items);
  iso_free(caster->waves.buckets.items);
  iso_free((void *)caster->slice.items);
  iso_free(caster);
}

static iso_status aim_at(iso_caster *caster, size_t part) {
  const iso_cast *cast = &caster->cast;
  return iso_cast_grid_aim(&caster->grid, cast->surfaces, part, &cast->image->info.camera,
                           cast->image->options.format.shift, &cast->planes);
}

static int by_depth(const void *a, const void *b) {
  const part_in_view *left = a;
  const part_in_view *right = b;
  if (left->footprint.nearest != right->footprint.nearest)
    return left->footprint.nearest < right->footprint.nearest ? -1 : 1;
  return left->number < right->number ? -1 : 1;
}

iso_status iso_caster_begin(iso_caster *caster, const iso_cast *cast) {
  caster->cast = *cast;
  caster->parts.count = caster->parts_done = 0;
  caster->is_in_part = false;
  caster->failed = false;
  caster->rays = 0;
  caster->hits = 0;
  for (int i = 0; i < ISO_MAX_THREADS; ++i)
    if (caster->tracers[i])
      iso_tracer_forget_tiles(caster->tracers[i]);

  const iso_cast_grid *grid = &caster->grid;
  for (size_t i = 0; cast->surfaces->isovalue_count > 0 && i < cast->surfaces->part_count; ++i) {
    const iso_status status = aim_at(caster, i);
    if (status != ISO_OK)
      return status;
    const part_in_view part = {i, iso_box_footprint(&grid->projection, &grid->box)};
    if (!iso_rect_is_empty(part.footprint.rect) &&
        iso_cast_grid_has(grid, iso_cast_grid_root(grid)) && !ISO_APPEND(caster->parts, part))
      return ISO_OUT_OF_MEMORY;
  }
  if (caster->parts.count > 1)
    qsort(caster->parts.items, caster->parts.count, sizeof *caster->parts.items, by_depth);
  return ISO_OK;
}

static bool is_paged(const iso_caster *caster) {
  return iso_is_paged(&caster->grid.part->volume.field);
}

static iso_rect pixels_of_part(const iso_caster *caster) {
  return caster->parts.items[caster->parts_done].footprint.rect;
}

static iso_status begin_part(iso_caster *caster) {
  const iso_status status = aim_at(caster, caster->parts.items[caster->parts_done].number);
  if (status != ISO_OK)
    return status;
  caster->next_bucket = 0;
  caster->is_in_part = true;
  const bool enough =
      iso_starts_find(&caster->starts, &caster->grid) &&
      (!is_paged(caster) || iso_waves_begin(&caster->waves, &caster->grid, caster->cast.image));
  return enough ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static bool overlaps(const iso_bucket *bucket, iso_rect rect) {
  for (int axis = 0; axis < 2; ++axis)
    if (bucket->corner[axis] > rect.high[axis] ||
        bucket->corner[axis] + ISO_BUCKET_SIDE <= rect.low[axis])
      return false;
  return true;
}

/* Chooses the next buckets that have work, and reads the pages that they need. */
static bool take_slice(iso_caster *caster) {
  const iso_cast *cast = &caster->cast;
  const size_t most = (size_t)iso_thread_count() * BUCKETS_FOR_A_THREAD /
                      (cast->image->options.layers ? COST_OF_LAYERS : 1);
  if (!ISO_RESERVE(caster->slice, most))
    return false;
  const iso_volume *volume = &caster->grid.part->volume;
  const bool reads = is_paged(caster) && iso_waves_have_begun(&caster->waves);
  caster->slice.count = 0;
  while (caster->next_bucket < cast->image->bucket_count && caster->slice.count < most &&
         !(reads && iso_pages_pending(volume) >= (size_t)cast->gathered)) {
    iso_bucket *bucket = &cast->image->buckets[caster->next_bucket++];
    if (reads ? iso_waves_request(&caster->waves, bucket, cast->surfaces)
              : overlaps(bucket, pixels_of_part(caster)))
      caster->slice.items[caster->slice.count++] = bucket;
  }
  if (reads)
    iso_fetch_requested(volume);
  return true;
}

static void trace_buckets(void *context, int64_t begin, int64_t end, int worker) {
  iso_caster *caster = context;
  iso_tracer **tracer = &caster->tracers[worker];
  if (!*tracer)
    *tracer = iso_tracer_create();
  for (; begin < end; ++begin) {
    const iso_trace trace = {&caster->grid, caster->cast.image, caster->slice.items[begin],
                             &caster->starts, is_paged(caster) ? &caster->waves : NULL};
    const size_t hits = trace.bucket->hits.count;
    const int rays = *tracer ? iso_trace_bucket(*tracer, &trace) : -1;
    if (rays < 0) {
      caster->failed = true;
      return;
    }
    caster->rays += rays;
    caster->hits += (int64_t)(trace.bucket->hits.count - hits);
  }
}

static iso_status advance_in_part(iso_caster *caster) {
  if (!take_slice(caster))
    return ISO_OUT_OF_MEMORY;
  iso_parallel_for(0, (int64_t)caster->slice.count, 1, trace_buckets, caster);
  const iso_status read = iso_take_read_error(&caster->grid.part->volume);
  if (read != ISO_OK || caster->failed)
    return read != ISO_OK ? read : ISO_OUT_OF_MEMORY;
  if (caster->next_bucket == caster->cast.image->bucket_count) {
    caster->next_bucket = 0;
    caster->is_in_part = is_paged(caster) && iso_waves_advance(&caster->waves);
    caster->parts_done += !caster->is_in_part;
  }
  return ISO_OK;
}

iso_status iso_caster_advance(iso_caster *caster, bool *done) {
  iso_status status = ISO_OK;
  if (caster->parts_done < caster->parts.count && !caster->is_in_part)
    status = begin_part(caster);
  if (caster->parts_done < caster->parts.count && status == ISO_OK)
    status = advance_in_part(caster);
  *done = status == ISO_OK && caster->parts_done == caster->parts.count;
  return status;
}

iso_cast_progress iso_caster_progress(const iso_caster *caster) {
  const double in_part =
      !caster->is_in_part ? 0
      : is_paged(caster)  ? iso_waves_progress(&caster->waves)
                          : (double)caster->next_bucket / (double)caster->cast.image->bucket_count;
  const double parts = (double)caster->parts.count;
  return (iso_cast_progress){caster->rays, caster->hits,
                             parts > 0 ? ((double)caster->parts_done + in_part) / parts : 1};
}
