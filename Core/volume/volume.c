#include "geometry/matrix.h"
#include "volume/array.h"
#include "volume/curvilinear.h"
#include "volume/frame.h"

#include <float.h>
#include <math.h>

size_t iso_type_size(iso_type type) {
  static const size_t sizes[ISO_TYPE_COUNT] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return (unsigned)type < ISO_TYPE_COUNT ? sizes[type] : 0;
}

iso_volume iso_volume_of(const void *data, iso_type type, int64_t nx, int64_t ny, int64_t nz) {
  return (iso_volume){.samples = {nx, ny, nz},
                      .field = {.type = type, .components = 1, .data = data},
                      .spacing = {1, 1, 1},
                      .direction = {1, 0, 0, 0, 1, 0, 0, 0, 1}};
}

static bool axis_is_monotonic(const iso_volume *volume, int axis) {
  const double *at = volume->coordinates[axis];
  if (!at)
    return volume->spacing[axis] != 0 && isfinite(1 / volume->spacing[axis]);
  const bool rising = at[1] > at[0];
  for (int64_t i = 1; i < volume->samples[axis]; ++i)
    if (!(rising ? at[i] > at[i - 1] : at[i] < at[i - 1]))
      return false;
  return true;
}

static bool geometry_is_sound(const iso_volume *volume) {
  double inverse[9];
  if (!iso_matrix_invert(3, volume->direction, inverse))
    return false;
  for (int axis = 0; axis < 3; ++axis)
    if (!axis_is_monotonic(volume, axis) || fabs((double)volume->first[axis]) > INT32_MAX)
      return false;
  double bounds[6];
  iso_volume_bounds(volume, bounds);
  for (int i = 0; i < 6; ++i)
    if (!(fabs(bounds[i]) < FLT_MAX / 4))
      return false;
  return true;
}

static bool fits_curvilinear(const iso_volume *volume, int axis) {
  bool fits = volume->curvilinear->samples[axis] == volume->samples[axis] &&
              volume->origin[axis] == 0 && volume->spacing[axis] == 1 &&
              !volume->coordinates[axis] && !volume->neighbours && !iso_handle_of(&volume->field);
  for (int k = 0; k < 3; ++k)
    fits = fits && volume->direction[3 * axis + k] == (k == axis);
  return fits;
}

iso_status iso_volume_check(const iso_volume *volume) {
  if (!volume)
    return ISO_BAD_ARGUMENT;
  double total = 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (volume->samples[axis] < 2)
      return ISO_FLAT_VOLUME;
    if (volume->samples[axis] > ISO_MAX_SAMPLES)
      return ISO_VOLUME_TOO_LARGE;
    if (!volume->coordinates[axis] != !volume->coordinates[0] ||
        (volume->curvilinear && !fits_curvilinear(volume, axis)))
      return ISO_BAD_ARGUMENT;
    total *= (double)volume->samples[axis];
  }
  if (total > 0x1p48)
    return ISO_VOLUME_TOO_LARGE;
  if (!iso_array_is_valid(&volume->field))
    return ISO_BAD_ARGUMENT;
  if (volume->component < ISO_MAGNITUDE || volume->component >= volume->field.components)
    return ISO_BAD_COMPONENT;
  return geometry_is_sound(volume) ? ISO_OK : ISO_BAD_GEOMETRY;
}

void iso_volume_bounds(const iso_volume *volume, double bounds[6]) {
  const iso_curvilinear *grid = volume->curvilinear;
  for (size_t row = 0; grid && row < 3; ++row) {
    bounds[2 * row] = grid->levels[grid->level_count - 1].boxes->low[row];
    bounds[2 * row + 1] = grid->levels[grid->level_count - 1].boxes->high[row];
  }
  for (size_t row = 0; !grid && row < 3; ++row) {
    double low = volume->origin[row];
    double high = low;
    for (int axis = 0; axis < 3; ++axis) {
      const double along = volume->direction[3 * row + (size_t)axis];
      const double a = along * iso_axis_position(volume, axis, 0);
      const double b = along * iso_axis_position(volume, axis, volume->samples[axis] - 1);
      low += a < b ? a : b;
      high += a < b ? b : a;
    }
    bounds[2 * row] = low;
    bounds[2 * row + 1] = high;
  }
}
