#include "volume/field.h"

#include "runtime/memory.h"
#include "volume/missing_value.h"
#include "volume/neighbours.h"

#include <float.h>
#include <math.h>
#include <string.h>

static bool is_magnitude(const iso_volume *volume) {
  return volume->component == ISO_MAGNITUDE && volume->field.components > 1;
}

bool iso_field_is_computed(const iso_volume *volume) {
  return volume->field.on_cells || is_magnitude(volume);
}

const void *iso_field_direct(const iso_volume *volume) {
  if (iso_field_is_computed(volume) || iso_is_paged(&volume->field))
    return NULL;
  const iso_strided values = iso_array_component(&volume->field, ISO_MAX(volume->component, 0));
  return values.stride == 1 ? values.first : NULL;
}

bool iso_field_has_tiles(const iso_volume *volume) {
  return iso_is_paged(&volume->field) ? !is_magnitude(volume) : iso_field_direct(volume) != NULL;
}

bool iso_volume_is_integral(const iso_volume *volume) {
  return !iso_type_is_real(volume->field.type) && !is_magnitude(volume) &&
         !(volume->neighbours && volume->neighbours->have_other_types);
}

static void subtract_base(iso_type type, iso_strided from, int count, double base, double *values) {
  switch (type) {
#define READ_SHORT(name, T)                                                                        \
  case name:                                                                                       \
    for (int i = 0; i < count; ++i)                                                                \
      values[i] = (double)((const T *)from.first)[i * from.stride] - base;                         \
    break;
/* Each half fits a double, and the upper one cancels against a base that is near. */
#define READ_LONG(name, T)                                                                         \
  case name:                                                                                       \
    for (int i = 0; i < count; ++i) {                                                              \
      const T value = ((const T *)from.first)[i * from.stride];                                    \
      const T low = value & 0xffffffff;                                                            \
      values[i] = ((double)(value - low) - base) + (double)low;                                    \
    }                                                                                              \
    break;
#define READ_REAL(name, T)                                                                         \
  case name:                                                                                       \
    for (int i = 0; i < count; ++i) {                                                              \
      const double value = ((const T *)from.first)[i * from.stride];                               \
      values[i] = fabs(value) <= DBL_MAX ? value - base : NAN;                                     \
    }                                                                                              \
    break;
    ISO_EACH_SHORT_INTEGER(READ_SHORT)
    ISO_EACH_LONG_INTEGER(READ_LONG)
    ISO_EACH_REAL(READ_REAL)
  default:
    __builtin_unreachable(); /* the volume is checked */
  }
}

void iso_field_convert(const iso_volume *volume, iso_strided from, int count, double base,
                       double *values) {
  subtract_base(volume->field.type, from, count, base, values);
  if (volume->missing_value.used)
    iso_mark_missing(volume, from, count, values);
}

static void read_run(const iso_volume *volume, int32_t component, int64_t first, int count,
                     double base, double *values) {
  const iso_array *field = &volume->field;
  ISO_VALUE_BUFFER(ISO_MAX_RUN + 1) buffer;
  iso_field_convert(volume, iso_source_of(field)->read_run(field, component, first, count, &buffer),
                    count, base, values);
}

static void gather(const iso_volume *volume, int32_t component, const int64_t *ids, int count,
                   double base, double *values) {
  ISO_VALUE_BUFFER(ISO_MAX_RUN) buffer;
  iso_source_of(&volume->field)->gather(&volume->field, component, ids, count, &buffer);
  iso_field_convert(volume, (iso_strided){&buffer, 1}, count, base, values);
}

static void round_to_type(iso_type type, int count, double *values) {
  if (type == ISO_FLOAT32) {
    for (int i = 0; i < count; ++i)
      values[i] = (float)values[i];
  } else if (type != ISO_FLOAT64) {
    for (int i = 0; i < count; ++i)
      if (fabs(values[i]) < 0x1p52)
        values[i] = (double)(int64_t)(values[i] + copysign(0.5, values[i]));
  }
}

/* The mean of the cells around each sample. At the border a cell stands in for its absent
 * neighbour, which leaves the mean of those that exist. */
static void average_cells(const iso_volume *volume, int32_t component, const int64_t start[3],
                          int count, double *values) {
  const int64_t last[3] = {volume->samples[0] - 2, volume->samples[1] - 2, volume->samples[2] - 2};
  const int64_t begin = ISO_MAX(start[0] - 1, 0);
  const int cells = (int)(ISO_MIN(start[0] + count - 1, last[0]) - begin + 1);
  double columns[ISO_MAX_RUN + 1];
  for (int i = 0; i < cells; ++i)
    columns[i] = 0;
  for (int corner = 0; corner < 4; ++corner) {
    const int64_t y = ISO_MIN(ISO_MAX(start[1] - (corner & 1), 0), last[1]);
    const int64_t z = ISO_MIN(ISO_MAX(start[2] - (corner >> 1), 0), last[2]);
    double row[ISO_MAX_RUN + 1];
    read_run(volume, component, iso_cell_id(volume, begin, y, z), cells, 0, row);
    for (int i = 0; i < cells; ++i)
      columns[i] += row[i] / 8;
  }
  for (int i = 0; i < count; ++i) {
    const int64_t after = start[0] + i - begin;
    values[i] = columns[ISO_MAX(after - 1, 0)] + columns[ISO_MIN(after, cells - 1)];
  }
  round_to_type(volume->field.type, count, values);
}

static void read_alone(const iso_volume *volume, int32_t component, const int64_t start[3],
                       int count, double base, double *values) {
  if (!volume->field.on_cells) {
    read_run(volume, component, iso_sample_id(volume, start[0], start[1], start[2]), count, base,
             values);
    return;
  }
  average_cells(volume, component, start, count, values);
  for (int i = 0; i < count; ++i)
    values[i] -= base;
}

/* For each place along x, the up to four cells around a row of samples. */
typedef struct cell_columns {
  double eighths[ISO_MAX_RUN + 1]; /* of their sum */
  uint8_t counts[ISO_MAX_RUN + 1];
  bool mixed[ISO_MAX_RUN + 1]; /* some have another type than the volume */
} cell_columns;

/* Adds one row of a holder's cells, or all four in the order of average_cells. */
static void add_cells(const iso_volume *volume, int32_t component, iso_held_run run, int rows,
                      int place, cell_columns *columns) {
  const int64_t row_step = run.holder->samples[0] - 1;
  const int64_t plane_step = row_step * (run.holder->samples[1] - 1);
  const int64_t ids[4] = {run.id + plane_step + row_step, run.id + plane_step, run.id + row_step,
                          run.id};
  double row[ISO_MAX_RUN + 1];
  if (rows == 4 && run.count == 1) {
    gather(run.holder, component, ids, 4, 0, row);
    for (int k = 0; k < 4; ++k)
      columns->eighths[place] += row[k] / 8;
  } else {
    for (int k = 4 - rows; k < 4; ++k) {
      read_run(run.holder, component, ids[k], run.count, 0, row);
      for (int i = 0; i < run.count; ++i)
        columns->eighths[place + i] += row[i] / 8;
    }
  }
  for (int i = 0; i < run.count; ++i)
    columns->counts[place + i] += (uint8_t)rows;
  if (run.holder->field.type != volume->field.type)
    memset(columns->mixed + place, true, (size_t)run.count);
}

/* For count columns whose rows are in several blocks, or in none. */
static void add_each_row(const iso_volume *volume, int32_t component, const int64_t lowest[3],
                         int place, int count, cell_columns *columns) {
  for (int corner = 3; corner >= 0; --corner)
    for (int done = 0; done < count;) {
      const int64_t at[3] = {lowest[0] + done, lowest[1] + (corner & 1), lowest[2] + (corner >> 1)};
      const iso_held_run run = iso_find_run(volume, true, at, count - done);
      if (run.holder)
        add_cells(volume, component, run, 1, place + done, columns);
      done += run.count;
    }
}

/* The mean of the cells that exist in the volume and its neighbours. Every block that has the
 * sample must come to the same bits, so a mean of several types is not rounded to one of them. */
static void average_joined_cells(const iso_volume *volume, int32_t component,
                                 const int64_t start[3], int count, double *values) {
  cell_columns columns;
  for (int i = 0; i <= count; ++i)
    columns.eighths[i] = columns.counts[i] = columns.mixed[i] = 0;
  for (int done = 0; done <= count;) {
    const int64_t lowest[3] = {start[0] - 1 + done, start[1] - 1, start[2] - 1};
    const iso_held_run run = iso_find_run(volume, true, lowest, count + 1 - done);
    if (run.has_next_rows)
      add_cells(volume, component, run, 4, done, &columns);
    else
      add_each_row(volume, component, lowest, done, run.count, &columns);
    done += run.count;
  }
  static const double scales[9] = {NAN, 8, 4, 8.0 / 3, 2, 1.6, 8.0 / 6, 8.0 / 7, 1};
  for (int i = 0; i < count; ++i)
    values[i] = (columns.eighths[i] + columns.eighths[i + 1]) *
                scales[columns.counts[i] + columns.counts[i + 1]];
  if (!volume->neighbours->have_other_types)
    round_to_type(volume->field.type, count, values);
  for (int i = 0; volume->neighbours->have_other_types && i < count; ++i)
    round_to_type(volume->field.type, !columns.mixed[i] && !columns.mixed[i + 1], &values[i]);
}

static void read_joined(const iso_volume *volume, int32_t component, const int64_t start[3],
                        int count, double base, double *values) {
  if (volume->field.on_cells) {
    average_joined_cells(volume, component, start, count, values);
    for (int i = 0; i < count; ++i)
      values[i] -= base;
    return;
  }
  for (int done = 0; done < count;) {
    const iso_held_run run = iso_find_run(
        volume, false, (const int64_t[3]){start[0] + done, start[1], start[2]}, count - done);
    if (run.holder)
      read_run(run.holder, component, run.id, run.count, base, values + done);
    else
      iso_fill_values(ISO_FLOAT64, NAN, run.count, values + done);
    done += run.count;
  }
}

/* A sample's value must not depend on the run that it is in. Those on or past a joined face are
 * always read as joined. The two ways give the same bits for the others, except on the sides. */
static void read_component(const iso_volume *volume, int32_t component, const int64_t start[3],
                           int count, double base, double *values) {
  if (!volume->neighbours) {
    read_alone(volume, component, start, count, base, values);
    return;
  }
  const int64_t from = ISO_MAX(iso_face_is_joined(volume, 0, 0) - start[0], 0);
  const int64_t to =
      ISO_MIN(volume->samples[0] - iso_face_is_joined(volume, 0, 1) - start[0], count);
  bool on_a_side = false;
  bool all_joined = from >= to;
  for (int axis = 1; axis < 3; ++axis)
    if (start[axis] <= 0 || start[axis] >= volume->samples[axis] - 1) {
      on_a_side = true;
      all_joined = all_joined || iso_face_is_joined(volume, axis, start[axis] > 0);
    }
  if (all_joined || (!on_a_side && to - from < count)) {
    read_joined(volume, component, start, count, base, values);
    return;
  }
  if (from > 0)
    read_joined(volume, component, start, (int)from, base, values);
  read_alone(volume, component, (const int64_t[3]){start[0] + from, start[1], start[2]},
             (int)(to - from), base, values + from);
  if (to < count)
    read_joined(volume, component, (const int64_t[3]){start[0] + to, start[1], start[2]},
                count - (int)to, base, values + to);
}

/* For a vector whose squares overflow or vanish. */
static double careful_magnitude(const iso_volume *volume, const int64_t start[3], int offset) {
  const int64_t at[3] = {start[0] + offset, start[1], start[2]};
  double length = 0;
  for (int32_t c = 0; c < volume->field.components; ++c) {
    double value = 0;
    read_component(volume, c, at, 1, 0, &value);
    length = hypot(length, value);
  }
  return length <= DBL_MAX ? length : NAN;
}

void iso_field_read(const iso_volume *volume, const int64_t start[3], int count, double base,
                    double *values) {
  if (!is_magnitude(volume)) {
    read_component(volume, ISO_MAX(volume->component, 0), start, count, base, values);
    return;
  }
  for (int i = 0; i < count; ++i)
    values[i] = 0;
  for (int32_t c = 0; c < volume->field.components; ++c) {
    double row[ISO_MAX_RUN];
    read_component(volume, c, start, count, 0, row);
    for (int i = 0; i < count; ++i)
      values[i] += row[i] * row[i];
  }
  const bool wide = volume->field.type == ISO_FLOAT64;
  for (int i = 0; i < count; ++i) {
    const bool extreme = wide && (values[i] < 1e-290 || values[i] > DBL_MAX);
    values[i] = (extreme ? careful_magnitude(volume, start, i) : sqrt(values[i])) - base;
  }
}

void iso_field_pick(const iso_volume *volume, const int64_t *ids, int count, double base,
                    double *values) {
  const bool computed = iso_field_is_computed(volume);
  if (!computed)
    gather(volume, ISO_MAX(volume->component, 0), ids, count, base, values);
  for (int i = 0; computed && i < count; ++i) {
    int64_t at[3];
    iso_sample_position(volume, ids[i], at);
    iso_field_read(volume, at, 1, base, &values[i]);
  }
  for (int i = 0; volume->missing_samples.bytes && i < count; ++i)
    if (iso_flagged(volume, volume->missing_samples, ids[i]))
      values[i] = NAN;
}
