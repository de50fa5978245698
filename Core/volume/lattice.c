#include "volume/lattice.h"

#include "runtime/memory.h"
#include "volume/field.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_FILL_VALUES = 4, MOST_SAMPLES_READ = 128 * 128 * 128 };

static int by_value(const void *a, const void *b) {
  const double left = *(const double *)a;
  const double right = *(const double *)b;
  return (left > right) - (left < right);
}

static iso_sorted_values sample_lattice(const iso_volume *volume, int side, double *values) {
  int64_t steps[3];
  for (int axis = 0; axis < 3; ++axis)
    steps[axis] = ISO_MIN(volume->samples[axis], side);
  /* Of a store, a level that takes few reads. */
  int level = 0;
  while (iso_is_paged(&volume->field) && (volume->samples[0] >> level) *
                                                 (volume->samples[1] >> level) *
                                                 (volume->samples[2] >> level) >
                                             MOST_SAMPLES_READ)
    ++level;
  size_t count = 0;
  uint32_t jitter = 1;
  for (int64_t n = 0; n < steps[0] * steps[1] * steps[2]; ++n) {
    const int64_t cell[3] = {n % steps[0], n / steps[0] % steps[1], n / steps[0] / steps[1]};
    int64_t at[3];
    for (int axis = 0; axis < 3; ++axis) {
      /* A regular lattice could keep step with a periodic field. */
      jitter = jitter * 1664525U + 1013904223U;
      const int64_t width = volume->samples[axis] / steps[axis];
      at[axis] = cell[axis] * volume->samples[axis] / steps[axis] + (jitter >> 8) % width;
      at[axis] = at[axis] >> level << level;
    }
    iso_field_read(volume, at, 1, 0, &values[count]);
    count += !isnan(values[count]) && !iso_flagged(volume, volume->missing_samples,
                                                   iso_sample_id(volume, at[0], at[1], at[2]));
  }
  qsort(values, count, sizeof *values, by_value);
  return (iso_sorted_values){values, count};
}

/* Means of cells and magnitudes blur a fill value, so it is looked for in the values as given. */
static iso_missing_value find_missing_value(const iso_volume *volume, int side, double *room) {
  iso_missing_value missing = volume->missing_value;
  if (missing.used || !(volume->field.on_cells || volume->field.components > 1))
    return missing;
  const int cells = volume->field.on_cells;
  iso_volume given = {.samples = {volume->samples[0] - cells, volume->samples[1] - cells,
                                  volume->samples[2] - cells},
                      .field = volume->field,
                      .component = ISO_MAX(volume->component, 0)};
  given.field.on_cells = false;
  iso_sorted_values values = sample_lattice(&given, side, room);
  missing.used = iso_drop_fill_value(&values, &missing.value);
  return missing;
}

iso_lattice_samples iso_sample_lattice(const iso_volume *volume, int side, double *room) {
  iso_volume masked = *volume;
  masked.missing_value = find_missing_value(volume, side, room);
  const bool masks = masked.missing_value.used &&
                     (!volume->missing_value.used || iso_ranges_count_missing(volume));
  iso_lattice_samples samples = {sample_lattice(&masked, side, room), {masks, masks}};
  double fill = 0;
  for (int i = 0; i < MOST_FILL_VALUES && iso_drop_fill_value(&samples.values, &fill); ++i)
    samples.has_fill[fill > samples.values.first[0]] = true;
  return samples;
}
