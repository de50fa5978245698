#include "simplify/metric.h"

#include "geometry/matrix.h"
#include "runtime/memory.h"
#include "volume/curvilinear.h"

#include <math.h>

/* Where a sample equals the isovalue, several vertices would coincide and triangles have no sides
 * to tell apart. So vertices keep this share of the distance away from samples. */
static const double MARGIN = 1.0 / 512;
static const double ROUNDINGS = 4;

static void scale_curvilinear(iso_metric *metric, double *extent) {
  const int64_t *samples = metric->volume->samples;
  double bounds[6];
  double size = 0;
  iso_volume_bounds(metric->volume, bounds);
  for (size_t axis = 0; axis < 3; ++axis) {
    metric->centre[axis] = (bounds[2 * axis] + bounds[2 * axis + 1]) / 2;
    size = fmax(size, bounds[2 * axis + 1] - bounds[2 * axis]);
  }
  *extent = (double)ISO_MAX(samples[0], ISO_MAX(samples[1], samples[2]));
  metric->scale[0] = metric->scale[1] = metric->scale[2] = size > 0 ? *extent / size : 1;
}

static void scale_axes(iso_metric *metric, double *extent) {
  const iso_volume *volume = metric->volume;
  *extent = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double *given = volume->coordinates[axis];
    const int64_t cells = volume->samples[axis] - 1;
    metric->centre[axis] = given ? (given[0] + given[cells]) / 2 : (double)cells / 2;
    metric->scale[axis] = given ? (double)cells / (given[cells] - given[0]) : 1;
    *extent = fmax(*extent, (double)cells);
  }
}

/* Scales it to entries of at most 1, which floats hold in any unit of length. */
static void normalize(double matrix[9]) {
  double largest = DBL_MIN;
  for (int i = 0; i < 9; ++i)
    largest = fmax(largest, fabs(matrix[i]));
  for (int i = 0; i < 9; ++i)
    matrix[i] /= largest;
}

iso_metric iso_metric_of(const iso_surface *surface, double distance) {
  const iso_volume *volume = surface->volume;
  iso_metric metric = {volume, .distance = fmin(distance, ISO_MAX_SAMPLES),
                       .margin = MARGIN * fmin(distance, 1)};
  double extent = 0;
  (volume->curvilinear ? scale_curvilinear : scale_axes)(&metric, &extent);
  metric.rounding = ROUNDINGS * FLT_EPSILON * extent;

  double to_world[9];
  double from_world[9] = {0};
  const double sign = surface->frame.mirrored && !volume->curvilinear ? -1 : 1;
  for (int i = 0; i < 9; ++i)
    to_world[i] = sign * surface->frame.gradient_to_out[i] * metric.scale[i % 3];
  normalize(to_world);
  (void)iso_matrix_invert(3, to_world, from_world);
  normalize(from_world);
  for (int i = 0; i < 9; ++i)
    metric.from_world[i % 3][i / 3] = (float)from_world[i];
  return metric;
}

iso_point iso_metric_normal(const iso_metric *metric, const float normal[3]) {
  const iso_point *columns = metric->from_world;
  return iso_normalized(columns[0] * normal[0] + columns[1] * normal[1] + columns[2] * normal[2]);
}

static void place_sample(const iso_metric *metric, const int32_t at[3], double position[3]) {
  const iso_volume *volume = metric->volume;
  if (volume->curvilinear)
    iso_position_of(volume->curvilinear, iso_sample_id(volume, at[0], at[1], at[2]), position);
  for (int axis = 0; axis < 3; ++axis)
    position[axis] = ((volume->curvilinear ? position[axis] : volume->coordinates[axis][at[axis]]) -
                      metric->centre[axis]) *
                     metric->scale[axis];
}

/* The square of the length of the edge from a sample, one step either way along an axis. */
static double measure_edge(const iso_metric *metric, const int32_t start[3], const double from[3],
                           int axis, int step, double edge[3]) {
  int32_t at[3] = {start[0], start[1], start[2]};
  at[axis] += step;
  if (at[axis] < 0 || at[axis] >= metric->volume->samples[axis])
    return INFINITY;
  place_sample(metric, at, edge);
  for (int k = 0; k < 3; ++k)
    edge[k] -= from[k];
  return edge[0] * edge[0] + edge[1] * edge[1] + edge[2] * edge[2];
}

static float room_at(const iso_metric *metric, double cell) {
  return (float)((metric->distance - 2 * metric->margin) * cell - metric->rounding);
}

static iso_point point_on_uneven_grid(const iso_metric *metric, const int32_t start[3], int axis,
                                      double weight) {
  double from[3];
  double edge[3] = {0};
  double other[3];
  place_sample(metric, start, from);
  const double own = measure_edge(metric, start, from, axis, 1, edge);
  double least = own;
  for (int i = 0; i < 4; ++i) {
    const int across = (axis + 1 + i / 2) % 3;
    least = fmin(least, measure_edge(metric, start, from, across, i % 2 ? 1 : -1, other));
  }
  const double margin = least > 0 ? metric->margin * sqrt(least / own) : 0;
  weight = ISO_MAX(margin, ISO_MIN(weight, 1 - margin));
  return (iso_point){(float)(from[0] + weight * edge[0]), (float)(from[1] + weight * edge[1]),
                     (float)(from[2] + weight * edge[2]), room_at(metric, sqrt(least))};
}

iso_point iso_metric_point(const iso_metric *metric, const int32_t start[3], int axis,
                           float weight) {
  if (metric->volume->curvilinear || metric->volume->coordinates[0])
    return point_on_uneven_grid(metric, start, axis, weight);
  const double along = ISO_MAX(metric->margin, ISO_MIN(weight, 1 - metric->margin));
  float at[3];
  for (int k = 0; k < 3; ++k)
    at[k] = (float)(start[k] - metric->centre[k] + (k == axis ? along : 0));
  return (iso_point){at[0], at[1], at[2], room_at(metric, 1)};
}
