#include "casting/tracer.h"

#include "casting/kernels.h"
#include "casting/values.h"

#include <math.h>

enum { NONE = -1, SQUARE_PIXELS = ISO_START_SIDE * ISO_START_SIDE };

struct iso_tracer {
  iso_tile_cache tiles;
  iso_packet packet;
  iso_ray_sources sources;
  iso_candidates candidates;
  iso_crossings crossings;
  iso_new_hits hits;
  int32_t hit_of_pixel[ISO_BUCKET_PIXELS]; /* in the bucket's list if it is opaque, or NONE */
  int32_t new_hit_of_ray[ISO_PACKET_RAYS]; /* or NONE */
};

iso_tracer *iso_tracer_create(void) {
  return iso_alloc_zeroed(1, sizeof(iso_tracer));
}

void iso_tracer_forget_tiles(iso_tracer *tracer) {
  iso_tile_cache_clear(&tracer->tiles);
}

/* From crossings to hits */

static bool keep_new_hits(iso_tracer *tracer, const iso_trace *trace, size_t isovalue) {
  iso_bucket *bucket = trace->bucket;
  iso_new_hits *hits = &tracer->hits;
  if (hits->count == 0)
    return true;
  const bool layers = trace->image->options.layers;
  const size_t room = layers ? bucket->hits.count + (size_t)hits->count : ISO_BUCKET_PIXELS;
  const size_t value_size = iso_hit_value_size(trace->image);
  if (!ISO_RESERVE(bucket->hits, room) || !ISO_RESERVE(bucket->values, room * value_size))
    return false;
  iso_casting_kernels()->make_hits(trace->grid, &tracer->tiles, &tracer->packet, &tracer->sources,
                                   trace->grid->first_surface + (uint32_t)isovalue, hits);
  for (int i = 0; i < hits->count; ++i) {
    int32_t *known = &tracer->hit_of_pixel[hits->items[i].pixel];
    const size_t place = *known == NONE ? bucket->hits.count++ : (size_t)*known;
    *known = layers ? NONE : (int32_t)place;
    bucket->hits.items[place] = hits->items[i];
    if (value_size > 0)
      iso_write_hit_values(trace->grid, &trace->image->options, hits, i,
                           bucket->values.items + place * value_size);
    tracer->new_hit_of_ray[iso_candidate_ray(hits->candidate[i])] = NONE;
  }
  hits->count = 0;
  return true;
}

static void copy_crossing(const iso_crossings *from, int32_t crossing, iso_new_hits *to,
                          int32_t hit) {
  to->candidate[hit] = from->candidate[crossing];
  to->triangle[hit] = from->triangle[crossing];
  to->time[hit] = from->time[crossing];
  to->along[0][hit] = from->along[0][crossing];
  to->along[1][hit] = from->along[1][crossing];
}

/* Of two crossings at one time, the same must win in whatever order the vectors list them. */
static bool wins_tie(const iso_crossings *crossings, int32_t crossing, const iso_new_hits *hits,
                     int32_t hit) {
  return crossings->candidate[crossing] != hits->candidate[hit]
             ? crossings->candidate[crossing] < hits->candidate[hit]
             : crossings->triangle[crossing] < hits->triangle[hit];
}

/* An opaque surface keeps each ray's nearest crossing, where the ray then ends. */
static bool choose_crossings(iso_tracer *tracer, const iso_trace *trace, size_t isovalue) {
  const iso_crossings *crossings = &tracer->crossings;
  iso_ray_rows *rays = &tracer->packet.rays;
  iso_ray_sources *sources = &tracer->sources;
  iso_new_hits *hits = &tracer->hits;
  for (int32_t i = 0; i < crossings->count; ++i) {
    const int32_t ray = iso_candidate_ray(crossings->candidate[i]);
    const int32_t number = rays->number[ray];
    const float time = crossings->time[i];
    int32_t *hit = &tracer->new_hit_of_ray[ray];
    const bool counts =
        time < sources->latest[number] ||
        (*hit != NONE && time == sources->latest[number] && wins_tie(crossings, i, hits, *hit));
    if (!counts || time < sources->earliest[number])
      continue;
    if (trace->image->options.layers) {
      copy_crossing(crossings, i, hits, hits->count++);
      if (hits->count == ISO_PACKET_RAYS && !keep_new_hits(tracer, trace, isovalue))
        return false;
    } else {
      *hit = *hit == NONE ? hits->count++ : *hit;
      copy_crossing(crossings, i, hits, *hit);
      sources->latest[number] = time;
      rays->end[ray] = ISO_MIN(rays->end[ray], time);
    }
  }
  return keep_new_hits(tracer, trace, isovalue);
}

/* Takes the rays through their bricks, as many at a time as the tile cache holds. */
static bool cross_bricks(iso_tracer *tracer, const iso_trace *trace, size_t isovalue) {
  const iso_casting_kernel_table *kernels = iso_casting_kernels();
  for (int first = 0; first < tracer->packet.count;) {
    first = kernels->find_candidates(trace->grid, isovalue, &tracer->tiles, &tracer->packet, first,
                                     &tracer->candidates);
    kernels->intersect(trace->grid, &tracer->tiles, &tracer->packet, &tracer->candidates,
                       &tracer->crossings);
    if (!choose_crossings(tracer, trace, isovalue))
      return false;
  }
  return true;
}

/* Pages */

static void resume_rays(iso_tracer *tracer, const iso_trace *trace) {
  iso_ray_rows *rays = &tracer->packet.rays;
  for (int ray = 0; ray < tracer->packet.count; ++ray) {
    const iso_waiting_ray waiting =
        iso_waves_resume(trace->waves, trace->bucket, tracer->sources.pixel[ray]);
    rays->time[ray] = waiting.time;
    for (int axis = 0; axis < 3; ++axis)
      rays->node[axis][ray] = waiting.brick[axis] * ISO_BRICK_CELLS;
  }
}

static void suspend_rays(iso_tracer *tracer, const iso_trace *trace) {
  iso_ray_rows *rays = &tracer->packet.rays;
  for (int ray = 0; ray < tracer->packet.count; ++ray)
    if (iso_waves_suspend(trace->waves, trace->bucket, tracer->sources.pixel[rays->number[ray]],
                          iso_brick_of_ray(rays, ray), rays->time[ray]))
      rays->end[ray] = rays->time[ray];
}

/* Packets */

static bool is_resuming(const iso_trace *trace) {
  return trace->waves && iso_waves_have_begun(trace->waves);
}

static bool trace_packet(iso_tracer *tracer, const iso_trace *trace) {
  const iso_casting_kernel_table *kernels = iso_casting_kernels();
  kernels->launch_rays(trace->grid, trace->bucket->corner, &tracer->sources, &tracer->packet);
  if (is_resuming(trace))
    resume_rays(tracer, trace);
  kernels->find_bricks(trace->grid, is_resuming(trace) ? ISO_ENTERING_BRICK : ISO_IN_ROOT,
                       &tracer->packet);
  while (tracer->packet.count > 0) {
    if (trace->waves)
      suspend_rays(tracer, trace);
    for (size_t i = 0; i < trace->grid->isovalue_count; ++i)
      if (!cross_bricks(tracer, trace, i))
        return false;
    kernels->find_bricks(trace->grid, ISO_LEAVING_BRICK, &tracer->packet);
  }
  tracer->sources.count = 0;
  return true;
}

/* In this order, the rays of a vector or a packet form a square. */
static int32_t pixel_on_morton_curve(int32_t step) {
  int32_t pixel = 0;
  for (int bit = 0; 1 << bit < ISO_BUCKET_SIDE; ++bit)
    pixel |= (step >> bit & 1 << bit) | (step >> (bit + 1) & 1 << bit) * ISO_BUCKET_SIDE;
  return pixel;
}

/* Adds the rays that are due in one square of the starts. */
static void add_square(iso_tracer *tracer, const iso_trace *trace, int32_t corner) {
  const iso_bucket *bucket = trace->bucket;
  const iso_camera *camera = &trace->image->info.camera;
  const int32_t x = bucket->corner[0] + corner % ISO_BUCKET_SIDE;
  const int32_t y = bucket->corner[1] + corner / ISO_BUCKET_SIDE;
  const int32_t room[2] = {camera->width - x, camera->height - y};
  const float start =
      room[0] > 0 && room[1] > 0 ? iso_start_at(trace->starts, x, y) : ISO_NEVER_STARTS;
  if (start == ISO_NEVER_STARTS)
    return;
  iso_ray_sources *sources = &tracer->sources;
  const bool resumes = is_resuming(trace);
  int count = sources->count;
#pragma GCC unroll 16
  for (int32_t step = 0; step < SQUARE_PIXELS; ++step) {
    const int32_t within = pixel_on_morton_curve(step);
    const int32_t hit = tracer->hit_of_pixel[corner + within];
    sources->pixel[count] = corner + within;
    sources->start_depth[count] = start;
    sources->depth_limit[count] = hit == NONE ? 1 : fabsf(bucket->hits.items[hit].depth);
    count += resumes ? iso_waves_is_due(trace->waves, bucket, corner + within)
                     : within % ISO_BUCKET_SIDE < room[0] && within / ISO_BUCKET_SIDE < room[1];
  }
  sources->count = count;
}

int iso_trace_bucket(iso_tracer *tracer, const iso_trace *trace) {
  const iso_bucket *bucket = trace->bucket;
  memset(tracer->hit_of_pixel, NONE, sizeof tracer->hit_of_pixel);
  memset(tracer->new_hit_of_ray, NONE, sizeof tracer->new_hit_of_ray);
  for (size_t i = 0; !trace->image->options.layers && i < bucket->hits.count; ++i)
    tracer->hit_of_pixel[bucket->hits.items[i].pixel] = (int32_t)i;

  int rays = 0;
  tracer->sources.count = tracer->hits.count = 0;
  for (int32_t step = 0; step < ISO_BUCKET_PIXELS; step += SQUARE_PIXELS) {
    add_square(tracer, trace, pixel_on_morton_curve(step));
    const int count = tracer->sources.count;
    const bool is_last = step + SQUARE_PIXELS == ISO_BUCKET_PIXELS;
    if (count + SQUARE_PIXELS <= ISO_PACKET_RAYS && !(is_last && count > 0))
      continue;
    rays += count;
    if (!trace_packet(tracer, trace))
      return -1;
  }
  return is_resuming(trace) ? 0 : rays;
}
