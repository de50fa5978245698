#include "extract/curvilinear_gradient.h"

#include "runtime/memory.h"
#include "volume/field.h"

#include <math.h>

static iso_stencil stencil_across_seams(const iso_volume *volume, const int64_t at[3]) {
  iso_stencil around = iso_stencil_at(volume, at);
  for (int64_t axis = 0, step = 1; axis < 3; step *= volume->samples[axis++]) {
    const int64_t last = volume->samples[axis] - 1;
    if (volume->curvilinear->closed[axis] && (at[axis] == 0 || at[axis] == last)) {
      around.samples[axis][0] = around.centre + (last - 1 - at[axis]) * step;
      around.samples[axis][1] = around.centre + (1 - at[axis]) * step;
    }
  }
  return around;
}

/* Adds the sample's gradient times the Jacobian's determinant, and returns that determinant. */
static double add_gradient(const iso_surface *surface, const int64_t at[3], double sum[3]) {
  const iso_stencil around = stencil_across_seams(surface->volume, at);
  int64_t ids[7] = {[6] = around.centre};
  double values[7];
  memcpy(ids, around.samples, sizeof around.samples);
  iso_field_pick(surface->volume, ids, 7, surface->isovalue, values);
  if (isnan(values[6]))
    return 0;
  double tangents[3][3];
  double slopes[3];
  for (int i = 0; i < 3; ++i) {
    const int from = isnan(values[(ptrdiff_t)2 * i]) ? 6 : 2 * i;
    const int to = isnan(values[2 * i + 1]) ? 6 : 2 * i + 1;
    double start[3];
    iso_position_of(surface->volume->curvilinear, ids[from], start);
    iso_position_of(surface->volume->curvilinear, ids[to], tangents[i]);
    for (int axis = 0; axis < 3; ++axis)
      tangents[i][axis] -= start[axis];
    slopes[i] = values[to] - values[from];
  }
  double determinant = 0;
  for (int i = 0; i < 3; ++i)
    for (int axis = 0; axis < 3; ++axis) {
      const double *a = tangents[(i + 1) % 3];
      const double *b = tangents[(i + 2) % 3];
      const double cofactor =
          a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
      sum[axis] += slopes[i] * cofactor;
      determinant += i == 0 ? tangents[0][axis] * cofactor : 0;
    }
  return determinant;
}

static double distance_between(const iso_curvilinear *grid, int64_t one, int64_t other) {
  double at[2][3];
  iso_position_of(grid, one, at[0]);
  iso_position_of(grid, other, at[1]);
  return fabs(at[0][0] - at[1][0]) + fabs(at[0][1] - at[1][1]) + fabs(at[0][2] - at[1][2]);
}

/* A measure of the grid line along that axis through a sample. */
static double line_size(const iso_volume *volume, const int64_t through[3], int axis) {
  int64_t at[3] = {through[0], through[1], through[2]};
  const int64_t sample = iso_sample_id(volume, at[0], at[1], at[2]);
  double size = 0;
  for (int third = 0; third <= 3; ++third) {
    at[axis] = (volume->samples[axis] - 1) * third / 3;
    size +=
        distance_between(volume->curvilinear, sample, iso_sample_id(volume, at[0], at[1], at[2]));
  }
  return size;
}

/* A bit for each axis along which the whole line through the sample is one point, as at a pole.
 * That is, it is far shorter than a line beside it. */
static unsigned find_poles(const iso_volume *volume, const int64_t at[3]) {
  unsigned poles = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double size = line_size(volume, at, axis);
    for (int corner = 0; corner < 4; ++corner) {
      int64_t beside[3] = {at[0], at[1], at[2]};
      for (int i = 0; i < 2; ++i) {
        const int across = (axis + 1 + i) % 3;
        beside[across] = ISO_MIN(ISO_MAX(at[across] + (corner >> i & 1 ? 1 : -1), 0),
                                 volume->samples[across] - 1);
      }
      poles |= (unsigned)(size < 0.01 * line_size(volume, beside, axis)) << axis;
    }
  }
  return poles;
}

void iso_mean_gradient(const iso_surface *surface, const int64_t centre[3], bool is_collapsed,
                       double gradient[3]) {
  const int64_t *samples = surface->volume->samples;
  const unsigned poles = is_collapsed ? find_poles(surface->volume, centre) : 0;
  const int around_a_pole = poles & (poles - 1) ? 6 : 16;
  int counts[3];
  for (int axis = 0; axis < 3; ++axis)
    counts[axis] = poles >> axis & 1 ? (int)ISO_MIN(around_a_pole, samples[axis] - 1)
                   : is_collapsed    ? 3
                                     : 1;
  double volume = 0;
  gradient[0] = gradient[1] = gradient[2] = 0;
  for (int i = 0; i < counts[0] * counts[1] * counts[2]; ++i) {
    int64_t at[3];
    bool exists = true;
    for (int axis = 0, rest = i; axis < 3; rest /= counts[axis++]) {
      const int nth = rest % counts[axis];
      at[axis] = poles >> axis & 1
                     ? (samples[axis] - 1) * (2 * nth + 1) / (2 * (int64_t)counts[axis])
                     : centre[axis] + nth - counts[axis] / 2;
      exists &= at[axis] >= 0 && at[axis] < samples[axis];
    }
    volume += exists ? add_gradient(surface, at, gradient) : 0;
  }
  for (int axis = 0; axis < 3; ++axis)
    gradient[axis] /= volume;
}
