/* The gradient in the world is the one by the indices, times the inverse of the grid's Jacobian.
 * Both are differences between the same samples, so a linear field gets its very gradient on any
 * grid. The inverse is kept as cofactors over a determinant, which may be zero. */
#include "extract/curvilinear_vertices.h"

#include "runtime/memory.h"
#include "volume/curvilinear.h"
#include "volume/field.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))

typedef struct vector {
  double x, y, z;
} vector;

INLINE vector scaled(vector v, double factor) {
  return (vector){factor * v.x, factor * v.y, factor * v.z};
}
INLINE vector plus(vector a, vector b) {
  return (vector){a.x + b.x, a.y + b.y, a.z + b.z};
}
INLINE vector minus(vector a, vector b) {
  return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}
INLINE vector between(vector a, vector b, double weight) {
  return plus(a, scaled(minus(b, a), weight));
}
INLINE double dot(vector a, vector b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
INLINE vector cross(vector a, vector b) {
  return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE vector position_of(const iso_curvilinear *grid, int64_t sample) {
  double at[3];
  iso_position_of(grid, sample, at);
  return (vector){at[0], at[1], at[2]};
}

/* A sample, and its neighbours along each axis, or else itself. */
typedef struct stencil {
  int64_t samples[3][2];
  int64_t centre;
} stencil;

INLINE stencil stencil_at(const iso_volume *volume, const int64_t at[3]) {
  stencil around = {.centre = iso_sample_id(volume, at[0], at[1], at[2])};
  for (int64_t axis = 0, step = 1; axis < 3; step *= volume->samples[axis++]) {
    around.samples[axis][0] = around.centre - (at[axis] > 0 ? step : 0);
    around.samples[axis][1] = around.centre + (at[axis] + 1 < volume->samples[axis] ? step : 0);
  }
  return around;
}

INLINE double inverse_span(const stencil *around, int axis) {
  return around->samples[axis][0] == around->centre || around->samples[axis][1] == around->centre
             ? 1
             : 0.5;
}

INLINE void find_tangents(const iso_curvilinear *grid, const stencil *around, vector tangents[3]) {
  for (int axis = 0; axis < 3; ++axis)
    tangents[axis] = scaled(minus(position_of(grid, around->samples[axis][1]),
                                  position_of(grid, around->samples[axis][0])),
                            inverse_span(around, axis));
}

/* The gradient is the one over the other. The volume is positive in a cell of the grid's hand. */
typedef struct weighted_gradient {
  vector sum;
  double volume;
} weighted_gradient;

INLINE weighted_gradient to_world(const iso_curvilinear *grid, const vector tangents[3],
                                  const double slopes[3]) {
  const double hand = grid->left_handed ? -1 : 1;
  const vector faces[3] = {cross(tangents[1], tangents[2]), cross(tangents[2], tangents[0]),
                           cross(tangents[0], tangents[1])};
  const vector sum = plus(plus(scaled(faces[0], slopes[0]), scaled(faces[1], slopes[1])),
                          scaled(faces[2], slopes[2]));
  return (weighted_gradient){scaled(sum, hand), hand * dot(tangents[0], faces[0])};
}

/* Whether a tangent is lost beside the others or in the rounding of positions, or they lie in one
 * plane. */
INLINE bool is_collapsed(const iso_curvilinear *grid, const vector tangents[3], vector position) {
  const double epsilon = 4 * (grid->type == ISO_FLOAT32 ? FLT_EPSILON : DBL_EPSILON);
  const double squares[3] = {dot(tangents[0], tangents[0]), dot(tangents[1], tangents[1]),
                             dot(tangents[2], tangents[2])};
  const double least = ISO_MIN(squares[0], ISO_MIN(squares[1], squares[2]));
  const double volume = dot(tangents[0], cross(tangents[1], tangents[2]));
  return least <= 1e-10 * (squares[0] + squares[1] + squares[2]) +
                      epsilon * epsilon * dot(position, position) ||
         volume * volume <= 1e-8 * squares[0] * squares[1] * squares[2];
}

INLINE bool meets_blanking(const iso_volume *volume, const stencil *around) {
  const iso_flags flags = volume->missing_samples;
  unsigned any = 0;
  for (int i = 0; flags.bytes && i < 6; ++i)
    any |= flags.bytes[around->samples[i / 2][i % 2]];
  return any & flags.mask;
}

INLINE bool is_on_seam(const iso_volume *volume, const int64_t at[3], int axis) {
  return volume->curvilinear->closed[axis] &&
         (at[axis] == 0 || at[axis] == volume->samples[axis] - 1);
}

/* From the samples themselves, across a seam, and without those that are missing. */
static weighted_gradient measure_at(const iso_surface *surface, const int64_t at[3]) {
  stencil around = stencil_at(surface->volume, at);
  for (int64_t axis = 0, step = 1; axis < 3; step *= surface->volume->samples[axis++])
    if (is_on_seam(surface->volume, at, (int)axis)) {
      around.samples[axis][0] = around.centre + (surface->volume->samples[axis] - 2 - at[axis]) * step;
      around.samples[axis][1] = around.centre + (1 - at[axis]) * step;
    }
  int64_t ids[7] = {[6] = around.centre};
  double values[7];
  memcpy(ids, around.samples, sizeof around.samples);
  iso_field_pick(surface->volume, ids, 7, surface->isovalue, values);
  if (isnan(values[6]))
    return (weighted_gradient){.volume = 0};
  for (int i = 0; i < 6; ++i)
    if (isnan(values[i])) {
      values[i] = values[6];
      around.samples[i / 2][i % 2] = around.centre;
    }
  double slopes[3];
  for (ptrdiff_t axis = 0; axis < 3; ++axis)
    slopes[axis] = (values[2 * axis + 1] - values[2 * axis]) * inverse_span(&around, (int)axis);
  vector tangents[3];
  find_tangents(surface->volume->curvilinear, &around, tangents);
  return to_world(surface->volume->curvilinear, tangents, slopes);
}

/* The mean over the samples within reach, by their volumes. Collapsed ones so count for nothing. */
static vector mean_gradient(const iso_surface *surface, const int64_t centre[3], int reach) {
  const int side = 2 * reach + 1;
  weighted_gradient all = {.volume = 0};
  for (int i = 0; i < side * side * side; ++i) {
    int64_t at[3];
    bool exists = true;
    for (int axis = 0, rest = i; axis < 3; ++axis, rest /= side) {
      at[axis] = centre[axis] + rest % side - reach;
      exists &= at[axis] >= 0 && at[axis] < surface->volume->samples[axis];
    }
    if (!exists)
      continue;
    const weighted_gradient one = measure_at(surface, at);
    all = (weighted_gradient){plus(all.sum, one.sum), all.volume + one.volume};
  }
  return scaled(all.sum, 1 / all.volume);
}

/* The one cell edge that a vertex lies on, which on a coarse level is a part of its own. */
typedef struct grid_edge {
  int64_t ends[2][3];
  double weight;
} grid_edge;

INLINE grid_edge edge_of(const iso_index_vertices *vertices, int i) {
  const float distance = vertices->distance[i];
  const int passed = distance > 1 ? (int)ceilf(distance) - 1 : 0;
  grid_edge edge = {.weight = distance - (float)passed};
  for (int axis = 0; axis < 3; ++axis) {
    edge.ends[0][axis] = vertices->at[axis][i] + (axis == vertices->axis[i] ? passed : 0);
    edge.ends[1][axis] = edge.ends[0][axis] + (axis == vertices->axis[i]);
  }
  return edge;
}

INLINE bool has_direction(vector v) {
  return dot(v, v) > DBL_MIN && dot(v, v) < DBL_MAX;
}

INLINE void write_vector(float *to, ptrdiff_t vertex, vector v) {
  to[3 * vertex] = iso_narrow(v.x);
  to[3 * vertex + 1] = iso_narrow(v.y);
  to[3 * vertex + 2] = iso_narrow(v.z);
}

INLINE void write_directions(const iso_surface *surface, const iso_index_vertices *vertices, int i,
                             const vector positions[2], const iso_vertex_out *out,
                             ptrdiff_t vertex) {
  const iso_curvilinear *grid = surface->volume->curvilinear;
  const grid_edge edge = edge_of(vertices, i);
  vector tangents[2][3];
  bool collapsed[2];
  bool needs_care = false;
  for (int end = 0; end < 2; ++end) {
    const stencil around = stencil_at(surface->volume, edge.ends[end]);
    find_tangents(grid, &around, tangents[end]);
    collapsed[end] = is_collapsed(grid, tangents[end], positions[end]);
    needs_care |= collapsed[end] || meets_blanking(surface->volume, &around);
    for (int axis = 0; axis < 3; ++axis)
      needs_care |= is_on_seam(surface->volume, edge.ends[end], axis);
  }
  double slopes[3];
  for (int axis = 0; axis < 3; ++axis) {
    tangents[0][axis] = between(tangents[0][axis], tangents[1][axis], edge.weight);
    slopes[axis] = vertices->direction[axis][i];
  }
  const weighted_gradient usual = to_world(grid, tangents[0], slopes);
  vector uphill = usual.sum;
  double scale = usual.volume > 0 ? vertices->size[i] / usual.volume : 0;
  if (needs_care) {
    const vector mean = between(mean_gradient(surface, edge.ends[0], collapsed[0]),
                                mean_gradient(surface, edge.ends[1], collapsed[1]), edge.weight);
    uphill = has_direction(mean) ? mean : uphill;
    scale = has_direction(mean);
  }
  if (out->gradients)
    write_vector(out->gradients, vertex, scaled(uphill, scale));
  if (out->normals)
    write_vector(out->normals, vertex,
                 has_direction(uphill) ? scaled(uphill, -1 / sqrt(dot(uphill, uphill)))
                                       : (vector){0, 0, 1});
}

/* The rows around an edge lie far apart, and asking for all at once hides most of the wait. */
INLINE void prefetch_around(const iso_volume *volume, const grid_edge *edge) {
  const char *positions = volume->curvilinear->positions;
  const int64_t size = volume->curvilinear->type == ISO_FLOAT32 ? 12 : 24;
  for (int end = 0; end < 2; ++end) {
    const stencil around = stencil_at(volume, edge->ends[end]);
    for (int i = 1; i < 6; ++i)
      __builtin_prefetch(positions + size * around.samples[i / 2][i % 2]);
  }
}

void iso_place_on_grid(const iso_surface *surface, const iso_index_vertices *vertices, int count,
                       const iso_vertex_out *out, ptrdiff_t first) {
  const iso_volume *volume = surface->volume;
  const double *offset = surface->frame.grid_offset;
  for (int i = 0; i < count; ++i) {
    const grid_edge edge = edge_of(vertices, i);
    prefetch_around(volume, &edge);
  }
  for (int i = 0; i < count; ++i) {
    const grid_edge edge = edge_of(vertices, i);
    vector ends[2];
    for (int end = 0; end < 2; ++end) {
      const int64_t *at = edge.ends[end];
      ends[end] = position_of(volume->curvilinear, iso_sample_id(volume, at[0], at[1], at[2]));
    }
    /* Vertices on one sample must have one position, whichever end of their edges it is. */
    const vector position = edge.weight < 1 ? between(ends[0], ends[1], edge.weight) : ends[1];
    write_vector(out->positions, first + i,
                 plus(position, (vector){offset[0], offset[1], offset[2]}));
    if (out->normals || out->gradients)
      write_directions(surface, vertices, i, ends, out, first + i);
  }
}
