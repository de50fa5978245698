/* A first isovalue, by Otsu's criterion (1979) on the histogram of a lattice of samples. */
#include "runtime/memory.h"
#include "volume/field.h"
#include "volume/fill_value.h"

#include <math.h>
#include <stdlib.h>

enum { LATTICE = 32, MOST_FILL_VALUES = 4 };

static int by_value(const void *a, const void *b) {
  const double left = *(const double *)a;
  const double right = *(const double *)b;
  return (left > right) - (left < right);
}

static iso_sorted_values sample_lattice(const iso_volume *volume, double *values) {
  int64_t steps[3];
  for (int axis = 0; axis < 3; ++axis)
    steps[axis] = ISO_MIN(volume->samples[axis], LATTICE);
  /* Of a store, a level that takes few reads. */
  int level = 0;
  while (iso_is_paged(&volume->field) && (volume->samples[0] >> level) *
                                                 (volume->samples[1] >> level) *
                                                 (volume->samples[2] >> level) >
                                             (int64_t)64 * LATTICE * LATTICE * LATTICE)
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
static iso_missing_value find_missing_value(const iso_volume *volume, double *room) {
  iso_missing_value missing = volume->missing_value;
  if (missing.used || !(volume->field.on_cells || volume->field.components > 1))
    return missing;
  const int cells = volume->field.on_cells;
  iso_volume given = {.samples = {volume->samples[0] - cells, volume->samples[1] - cells,
                                  volume->samples[2] - cells},
                      .field = volume->field,
                      .component = ISO_MAX(volume->component, 0)};
  given.field.on_cells = false;
  iso_sorted_values values = sample_lattice(&given, room);
  missing.used = iso_drop_fill_value(&values, &missing.value);
  return missing;
}

static iso_sorted_values sample_without_fill_values(const iso_volume *volume, double *room) {
  iso_volume masked = *volume;
  masked.missing_value = find_missing_value(volume, room);
  iso_sorted_values values = sample_lattice(&masked, room);
  double fill = 0;
  for (int i = 0; i < MOST_FILL_VALUES && iso_drop_fill_value(&values, &fill); ++i) {
  }
  return values;
}

/* The split of sorted values with the greatest variance between its two classes. */
static iso_suggestion best_split(const double *values, size_t count) {
  const double half_range = values[count - 1] / 2 - values[0] / 2;
  double total = 0;
  for (size_t i = 0; i < count; ++i)
    total += (values[i] / 2 - values[0] / 2) / half_range;
  iso_suggestion best = {0, 0};
  double below = 0;
  for (size_t i = 1; i < count; ++i) {
    below += (values[i - 1] / 2 - values[0] / 2) / half_range;
    const double share = (double)i / (double)count;
    const double gap = (total - below) / (double)(count - i) - below / (double)i;
    const double deviation = sqrt(share * (1 - share)) * gap * half_range;
    if (values[i] > values[i - 1] && deviation > best.weight)
      best = (iso_suggestion){values[i - 1] / 2 + values[i] / 2, deviation};
  }
  return best;
}

iso_status iso_suggest_isovalue(const iso_volume *volume, iso_suggestion *suggestion) {
  const iso_status status = suggestion ? iso_volume_check(volume) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK)
    return status;
  double *room = iso_alloc((size_t)LATTICE * LATTICE * LATTICE, sizeof *room);
  if (!room)
    return ISO_OUT_OF_MEMORY;
  const iso_sorted_values sorted = sample_without_fill_values(volume, room);
  const double *values = sorted.first;
  const size_t count = sorted.count;

  *suggestion = (iso_suggestion){0, 0};
  if (count > 0 && values[0] < values[count - 1]) {
    /* A few wild samples, such as metal in a scan, must not get a class to themselves. */
    size_t trim = count / 500;
    if (values[trim] == values[count - 1 - trim])
      trim = 0;
    *suggestion = best_split(values + trim, count - 2 * trim);
    if (iso_volume_is_integral(volume))
      suggestion->isovalue = floor(suggestion->isovalue) + 0.5;
  }
  iso_free(room);
  return iso_take_read_error(volume);
}
