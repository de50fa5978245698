#include "casting/waves.h"

#include <math.h>
#include <stdlib.h>

enum { PAGE_CELLS = ISO_BRICK_CELLS << ISO_PAGE_LEVELS, NOT_WAITING = INT32_MAX };

static int32_t last_page(const iso_cast_grid *grid, int axis) {
  return (int32_t)((grid->part->volume.samples[axis] - 2) / PAGE_CELLS);
}

/* The eye is the point that all depths of the window share. A parallel view has it infinitely far
 * back, and any eye outside the volume orders the pages as the nearest page does. */
static int32_t page_of_eye(const iso_cast_grid *grid, int axis) {
  const double *m = grid->projection.from_window;
  const double *row = m + (ptrdiff_t)4 * axis;
  const double onward = row[2] / m[15] - row[3] / m[15] * (m[14] / m[15]);
  const bool is_parallel = !(m[14] / m[15] < 0);
  const double eye = is_parallel ? copysign(INFINITY, -onward) : row[2] / m[14];
  int32_t page = 0;
  for (; page < last_page(grid, axis); ++page)
    if (eye < iso_cast_grid_position(grid, axis, (int64_t)(page + 1) * PAGE_CELLS))
      break;
  return page;
}

bool iso_waves_begin(iso_waves *waves, const iso_cast_grid *grid, const iso_image *image) {
  if (!ISO_RESERVE(waves->buckets, image->bucket_count))
    return false;
  waves->grid = grid;
  waves->image = image;
  waves->current = -1;
  for (int axis = 0; axis < 3; ++axis)
    waves->eye[axis] = page_of_eye(grid, axis);
  for (size_t i = 0; i < image->bucket_count; ++i) {
    iso_bucket_waits *waits = &waves->buckets.items[i];
    waits->least_wave = NOT_WAITING;
    for (int pixel = 0; pixel < ISO_BUCKET_PIXELS; ++pixel)
      waits->waves[pixel] = NOT_WAITING;
  }
  return true;
}

bool iso_waves_advance(iso_waves *waves) {
  waves->current = NOT_WAITING;
  for (size_t i = 0; i < waves->image->bucket_count; ++i)
    waves->current = ISO_MIN(waves->current, waves->buckets.items[i].least_wave);
  return waves->current != NOT_WAITING;
}

double iso_waves_progress(const iso_waves *waves) {
  double count = 1;
  for (int axis = 0; axis < 3; ++axis)
    count += ISO_MAX(waves->eye[axis], last_page(waves->grid, axis) - waves->eye[axis]);
  return fmin(fmax(waves->current / count, 0), 1);
}

bool iso_waves_request(iso_waves *waves, const iso_bucket *bucket,
                       const iso_surface_set *surfaces) {
  iso_bucket_waits *waits = iso_waits_of(waves, bucket);
  if (waits->least_wave != waves->current)
    return false;
  waits->least_wave = NOT_WAITING;
  iso_patch_key key = {.brick = {{{-1}, 0}, (uint32_t)(waves->grid->part - surfaces->parts)}};
  for (int pixel = 0; pixel < ISO_BUCKET_PIXELS; ++pixel) {
    if (waits->waves[pixel] != waves->current) {
      waits->least_wave = ISO_MIN(waits->least_wave, waits->waves[pixel]);
      continue;
    }
    int32_t differences = 0;
    for (int axis = 0; axis < 3; ++axis) {
      differences |= key.brick.node.at[axis] ^ waits->rays[pixel].brick[axis];
      key.brick.node.at[axis] = waits->rays[pixel].brick[axis];
    }
    if (differences >> ISO_PAGE_LEVELS != 0)
      iso_surface_set_request(surfaces, key);
  }
  return true;
}

iso_waiting_ray iso_waves_resume(iso_waves *waves, const iso_bucket *bucket, int32_t pixel) {
  iso_bucket_waits *waits = iso_waits_of(waves, bucket);
  waits->waves[pixel] = NOT_WAITING;
  return waits->rays[pixel];
}

bool iso_waves_suspend(iso_waves *waves, const iso_bucket *bucket, int32_t pixel, iso_node brick,
                       float time) {
  int32_t wave = 0;
  for (int axis = 0; axis < 3; ++axis)
    wave += abs((brick.at[axis] >> ISO_PAGE_LEVELS) - waves->eye[axis]);
  /* Rounding may take a ray that runs along a page's side back a wave. Its page is read at once. */
  if (wave <= waves->current || !iso_is_own_brick(&waves->grid->part->volume, brick))
    return false;
  iso_bucket_waits *waits = iso_waits_of(waves, bucket);
  waits->least_wave = ISO_MIN(waits->least_wave, wave);
  waits->waves[pixel] = wave;
  waits->rays[pixel] = (iso_waiting_ray){time, {brick.at[0], brick.at[1], brick.at[2]}};
  return true;
}
