#include "extract/brick.h"
#include "runtime/memory.h"
#include "volume/field.h"
#include "volume/neighbours.h"

#include <float.h>
#include <math.h>

/* Values are scaled down by this, so that differences cannot overflow. */
static const double HEADROOM = 16;

static double clamped(double value, double most) {
  return ISO_MAX(ISO_MIN(value, most), -most);
}

/* At level 0, the halo may lie in a neighbour. */
static int64_t sample_along(const iso_surface *surface, const iso_tile_view *tile, int axis,
                            int32_t offset) {
  const int64_t first = iso_node_first(tile->brick, axis);
  return tile->brick.level == 0
             ? first + offset
             : iso_sample_from(surface->volume, axis, first, tile->brick.level, offset);
}

static double read_again(const iso_surface *surface, const iso_tile_view *tile, int32_t place) {
  int32_t offset[3];
  iso_tile_offset(place, offset);
  const int64_t at[3] = {sample_along(surface, tile, 0, offset[0]),
                         sample_along(surface, tile, 1, offset[1]),
                         sample_along(surface, tile, 2, offset[2])};
  double value = 0;
  iso_field_read(surface->volume, at, 1, surface->isovalue, &value);
  return clamped(value, DBL_MAX);
}

/* The sample less the isovalue, or NaN. */
static inline double value_at(const iso_surface *surface, const iso_tile_view *tile,
                              int32_t place) {
  const float rounded = tile->values[place];
  if (fabsf(rounded) > 1e-30F && fabsf(rounded) < 1e30F)
    return rounded / HEADROOM;
  if (!isfinite(rounded))
    return NAN;
  const bool only_in_tile = tile->brick.level > 0 || surface->volume->field.components == 0;
  return (only_in_tile ? rounded : read_again(surface, tile, place)) / HEADROOM;
}

static double grid_distance(const iso_surface *surface, int axis, int64_t from, int64_t to) {
  const iso_volume *volume = surface->volume;
  return volume->coordinates[axis]
             ? iso_coordinate_near(volume, axis, to) - iso_coordinate_near(volume, axis, from)
             : (double)(to - from);
}

/* Central where both neighbours exist, else one-sided. */
static inline double derivative(const iso_surface *surface, const iso_tile_view *tile,
                                int32_t place, int axis) {
  const int32_t step = iso_tile_step(axis);
  const int before = isfinite(tile->values[place - step]) ? 1 : 0;
  const int after = isfinite(tile->values[place + step]) ? 1 : 0;
  if (before + after == 0)
    return 0;
  const double rise = value_at(surface, tile, place + after * step) -
                      value_at(surface, tile, place - before * step);
  if (tile->brick.level == 0 && !surface->frame.rectilinear)
    return rise * (before && after ? 0.5 : 1);
  int32_t offset[3];
  iso_tile_offset(place, offset);
  return rise / grid_distance(surface, axis,
                              sample_along(surface, tile, axis, offset[axis] - before),
                              sample_along(surface, tile, axis, offset[axis] + after));
}

iso_careful_vertex iso_place_carefully(const iso_surface *surface, const iso_tile_view *tile,
                                       int32_t edge) {
  const int along = iso_edge_axis(edge);
  const int32_t start = iso_edge_start(edge);
  const int32_t end = start + iso_tile_step(along);
  const double from = value_at(surface, tile, start);
  const double to = value_at(surface, tile, end);
  const double weight = from == to ? 0.5 : from / (from - to);

  iso_careful_vertex vertex = {.weight = (float)weight};
  double gradient[3];
  double size = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double ends[2] = {derivative(surface, tile, start, axis),
                            derivative(surface, tile, end, axis)};
    gradient[axis] = (1 - weight) * ends[0] + weight * ends[1];
    size += fabs(gradient[axis]);
    for (int i = 0; i < 2; ++i)
      vertex.gradients[i][axis] = (float)clamped(ends[i] * HEADROOM, FLT_MAX);
  }
  vertex.size = (float)clamped(size * HEADROOM, FLT_MAX);
  if (size > 0 && isfinite(size)) {
    for (int axis = 0; axis < 3; ++axis)
      vertex.direction[axis] = (float)(gradient[axis] / size);
  } else {
    /* The edge itself still says on which side the values are lower. */
    vertex.direction[along] = (to > from) == (grid_distance(surface, along, 0, 1) > 0) ? 1 : -1;
  }
  return vertex;
}
