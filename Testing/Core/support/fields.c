#include "fields.h"

double ball(vector at) {
  return 0.7 - length(at);
}

double shells(vector at) {
  return length(at) < 0.95 ? sin(22 * (0.9 - length(at))) : -1;
}

double waves(vector at) {
  const vector p = plus(times(6, at), (vector){0.3, 1.1, 2.3});
  return sin(p.x) * cos(p.y) + sin(p.y) * cos(p.z) + sin(p.z) * cos(p.x);
}

double noise(vector at) {
  (void)at;
  return random_between(-1, 1);
}

int64_t sample_count(const iso_volume *volume) {
  return volume->samples[0] * volume->samples[1] * volume->samples[2];
}

int64_t cell_count(const iso_volume *volume) {
  return (volume->samples[0] - 1) * (volume->samples[1] - 1) * (volume->samples[2] - 1);
}

int64_t sample_id(const iso_volume *volume, int64_t x, int64_t y, int64_t z) {
  return x + volume->samples[0] * (y + volume->samples[1] * z);
}

void *samples_of(const iso_volume *volume) {
  return (void *)volume->field.data;
}

#define EACH_TYPE(X)                                                                               \
  X(ISO_INT8, int8_t)                                                                              \
  X(ISO_UINT8, uint8_t)                                                                            \
  X(ISO_INT16, int16_t)                                                                            \
  X(ISO_UINT16, uint16_t)                                                                          \
  X(ISO_INT32, int32_t)                                                                            \
  X(ISO_UINT32, uint32_t)                                                                          \
  X(ISO_INT64, int64_t)                                                                            \
  X(ISO_UINT64, uint64_t)                                                                          \
  X(ISO_FLOAT32, float)                                                                            \
  X(ISO_FLOAT64, double)

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define READ(name, T)                                                                              \
  if (type == (name))                                                                              \
    return (double)((const T *)values)[i];
#define WRITE(name, T)                                                                             \
  if (type == (name))                                                                              \
    ((T *)values)[i] = (T)value;
/* NOLINTEND(bugprone-macro-parentheses) */

double read_value(iso_type type, const void *values, int64_t i) {
  EACH_TYPE(READ)
  return NAN;
}

void write_value(iso_type type, void *values, int64_t i, double value){EACH_TYPE(WRITE)}

iso_volume blank_volume(iso_type type, int64_t nx, int64_t ny, int64_t nz) {
  return iso_volume_of(scratch(nx * ny * nz, iso_type_size(type)), type, nx, ny, nz);
}

static double centred(int64_t i, int64_t count) {
  return 2 * (double)i / (double)(count - 1) - 1;
}

iso_volume sampled(shape *function, int64_t nx, int64_t ny, int64_t nz) {
  const iso_volume volume = blank_volume(ISO_FLOAT32, nx, ny, nz);
  float *next = samples_of(&volume);
  for (int64_t z = 0; z < nz; ++z)
    for (int64_t y = 0; y < ny; ++y)
      for (int64_t x = 0; x < nx; ++x)
        *next++ = (float)function((vector){centred(x, nx), centred(y, ny), centred(z, nz)});
  return volume;
}

iso_volume random_integers(iso_type type, int low, int high, int64_t nx, int64_t ny, int64_t nz) {
  const iso_volume volume = blank_volume(type, nx, ny, nz);
  for (int64_t i = 0; i < nx * ny * nz; ++i)
    write_value(type, samples_of(&volume), i, (double)(low + random_below(high - low + 1)));
  return volume;
}

iso_volume ties_in_zeros(int64_t side) {
  const iso_volume volume = blank_volume(ISO_UINT8, side, side, side);
  uint8_t *values = samples_of(&volume);
  for (int64_t z = 1; z < side - 1; ++z)
    for (int64_t y = 1; y < side - 1; ++y)
      for (int64_t x = 1; x < side - 1; ++x)
        values[sample_id(&volume, x, y, z)] = (uint8_t)(1 + random_below(3));
  return volume;
}

iso_array position_array(const iso_volume *volume) {
  vector *positions = scratch(sample_count(volume), sizeof *positions);
  for (int64_t i = 0; i < sample_count(volume); ++i)
    positions[i] = sample_position(volume, i);
  return (iso_array){.type = ISO_FLOAT64, .components = 3, .data = positions};
}

iso_array cell_id_array(const iso_volume *volume) {
  int32_t *ids = scratch(cell_count(volume), sizeof *ids);
  for (int32_t i = 0; i < cell_count(volume); ++i)
    ids[i] = i;
  return (iso_array){.type = ISO_INT32, .components = 1, .on_cells = true, .data = ids};
}

static const double *uneven_coordinates(int64_t count, double sign) {
  double *coordinates = scratch(count, sizeof *coordinates);
  coordinates[0] = random_between(-5, 5);
  for (int64_t i = 1; i < count; ++i)
    coordinates[i] = coordinates[i - 1] + sign * random_between(0.4, 1.8);
  return coordinates;
}

iso_volume on_grid(iso_volume volume, grid kind) {
  static const double rotation[9] = {0.36, 0.48, -0.8, -0.8, 0.6, 0, 0.48, 0.64, 0.6};
  static const double shear[9] = {1, 0.4, 0, 0, 1, -0.3, 0.2, 0, 1};
  if (kind == OFFSET_GRID || kind == ROTATED_GRID) {
    memcpy(volume.origin, (double[]){3.5, -7.25, 11}, sizeof volume.origin);
    memcpy(volume.spacing, (double[]){0.7, 1.3, 0.9}, sizeof volume.spacing);
    memcpy(volume.first, (int64_t[]){-5, 3, 12}, sizeof volume.first);
  }
  if (kind == NEGATIVE_SPACING)
    volume.spacing[2] = -1;
  if (kind == MIRRORED_GRID)
    volume.direction[4] = -1;
  if (kind == ROTATED_GRID || kind == SHEARED_GRID)
    memcpy(volume.direction, kind == ROTATED_GRID ? rotation : shear, sizeof volume.direction);
  for (int axis = 0; axis < 3 && (kind == RECTILINEAR_GRID || kind == DESCENDING_GRID); ++axis)
    volume.coordinates[axis] =
        uneven_coordinates(volume.samples[axis], kind == DESCENDING_GRID && axis == 1 ? -1 : 1);
  if (kind == DISTANT_GRID)
    memcpy(volume.origin, (double[]){1e8 + 0.25, -3e7, 5e6}, sizeof volume.origin);
  return volume;
}

double axis_position(const iso_volume *volume, int axis, int64_t i) {
  return volume->coordinates[axis] ? volume->coordinates[axis][i]
                                   : (double)(volume->first[axis] + i) * volume->spacing[axis];
}

vector axis_direction(const iso_volume *volume, int axis) {
  return (vector){volume->direction[axis], volume->direction[3 + axis],
                  volume->direction[6 + axis]};
}

vector sample_position(const iso_volume *volume, int64_t id) {
  vector position = double_triple(volume->origin, 0);
  for (int axis = 0; axis < 3; ++axis) {
    const double along = axis_position(volume, axis, id % volume->samples[axis]);
    position = plus(position, times(along, axis_direction(volume, axis)));
    id /= volume->samples[axis];
  }
  return position;
}

static void destroy_index(void *index) {
  iso_index_destroy(index);
}

iso_index *unbuilt_index(const iso_volume *volume) {
  iso_index *index = NULL;
  assert_ok(iso_index_create(volume, &index));
  release_after_test(destroy_index, index);
  return index;
}

iso_index *built_index(const iso_volume *volume) {
  iso_index *index = unbuilt_index(volume);
  assert_ok(iso_index_build(index, volume, INFINITY));
  return index;
}
