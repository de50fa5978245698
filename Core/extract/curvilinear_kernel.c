/* Puts vertices that were found among a curvilinear grid's indices into the world.
 *
 * The gradient in the world is the one by the indices, times the inverse of the grid's Jacobian.
 * Both are differences between the same samples, so a linear field gets its very gradient on any
 * grid. The inverse is kept as cofactors over a determinant, which may be zero. */
#include "extract/curvilinear_gradient.h"
#include "extract/vertex_lanes.h"
#include "runtime/memory.h"
#include "volume/field.h"

typedef float quad __attribute__((vector_size(16)));

/* The cell edges that vertices lie on. On a coarse level, those are parts of their own edges. */
typedef struct grid_edges {
  ints ends[2][3];
  floats weight;
} grid_edges;

/* At each end of an edge: the tangent along each axis, and then the position. */
typedef quad end_frames[2][4];

ISO_INLINE grid_edges find_edges(const edge_places *edge, floats distance) {
  ints passed = __builtin_convertvector(distance, ints);
  passed += (to_floats(passed) == distance) & (passed > 0);
  grid_edges edges = {.weight = distance - to_floats(passed)};
  for (int axis = 0; axis < 3; ++axis) {
    edges.ends[0][axis] = edge->at[axis] + (passed & edge->along[axis]);
    edges.ends[1][axis] = edges.ends[0][axis] - edge->along[axis];
  }
  return edges;
}

ISO_INLINE iso_stencil stencil_in_lane(const iso_volume *volume, const ints at[3], int lane) {
  return iso_stencil_at(volume, (const int64_t[3]){at[0][lane], at[1][lane], at[2][lane]});
}

ISO_INLINE double coordinate(iso_type type, const void *positions, int64_t sample, int axis) {
  return type == ISO_FLOAT32 ? ((const float *)positions)[3 * sample + axis]
                             : ((const double *)positions)[3 * sample + axis];
}

ISO_INLINE quad difference(iso_type type, const void *positions, const int64_t samples[2]) {
  if (type == ISO_FLOAT32) {
    const float *from = (const float *)positions + 3 * samples[0];
    const float *to = (const float *)positions + 3 * samples[1];
    return (quad){to[0], to[1], to[2]} - (quad){from[0], from[1], from[2]};
  }
  const double *from = (const double *)positions + 3 * samples[0];
  const double *to = (const double *)positions + 3 * samples[1];
  return (quad){(float)(to[0] - from[0]), (float)(to[1] - from[1]), (float)(to[2] - from[2])};
}

/* The rows around an edge lie far apart, and asking for all at once hides most of the wait. The
 * plane after them is where a sweep goes next. */
ISO_INLINE void prefetch_edges(const iso_volume *volume, const grid_edges *edges, int count) {
  const size_t size = volume->curvilinear->type == ISO_FLOAT32 ? 12 : 24;
  const int64_t y = volume->samples[0];
  const int64_t z = y * volume->samples[1];
  const int64_t rows[] = {0, y, -y, z, -z, 2 * z};
  for (int lane = 0; lane < count; ++lane)
    for (int end = 0; end < 2; ++end) {
      const ints *at = edges->ends[end];
      const int64_t sample = at[0][lane] + y * at[1][lane] + z * at[2][lane];
      for (size_t i = 0; i < sizeof rows / sizeof *rows; ++i)
        iso_prefetch_sample(volume->curvilinear->positions, size, sample + rows[i]);
    }
}

ISO_INLINE void read_grid(iso_type type, const iso_surface *surface, const grid_edges *edges,
                          int count, float *restrict positions, end_frames *restrict frames) {
  const void *all = surface->volume->curvilinear->positions;
  for (int lane = 0; lane < count; ++lane) {
    double at[2][3];
#pragma GCC unroll 2
    for (int end = 0; end < 2; ++end) {
      const iso_stencil around = stencil_in_lane(surface->volume, edges->ends[end], lane);
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        frames[lane][end][axis] =
            difference(type, all, around.samples[axis]) * (float)iso_inverse_span(&around, axis);
        at[end][axis] = coordinate(type, all, around.centre, axis);
      }
      frames[lane][end][3] = (quad){(float)at[end][0], (float)at[end][1], (float)at[end][2]};
    }
    /* Vertices on one sample must have one position, whichever end of their edges it is. */
    const double weight = edges->weight[lane];
    for (int axis = 0; axis < 3; ++axis)
      positions[3 * lane + axis] =
          (float)((weight < 1 ? at[0][axis] + weight * (at[1][axis] - at[0][axis]) : at[1][axis]) +
                  surface->frame.grid_offset[axis]);
  }
}

ISO_INLINE floats inner(const floats a[3], const floats b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

ISO_INLINE void cross(const floats a[3], const floats b[3], floats product[3]) {
  for (int axis = 0; axis < 3; ++axis)
    product[axis] = a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
}

ISO_INLINE ints is_on_face(const iso_curvilinear *grid, const ints at[3], int axis) {
  return (at[axis] == 0) | (at[axis] == (int32_t)grid->samples[axis] - 1);
}

/* Cells collapse only on the grid's faces: a tangent within one is lost beside the others or in the
 * rounding of positions, or all three lie in one plane. Elsewhere such cells are merely thin. */
ISO_INLINE ints may_be_collapsed(const iso_curvilinear *grid, const ints at[3],
                                 floats frame[4][4]) {
  const float epsilon = 2 * (grid->type == ISO_FLOAT32 ? FLT_EPSILON : (float)DBL_EPSILON);
  const floats squares[3] = {inner(frame[0], frame[0]), inner(frame[1], frame[1]),
                             inner(frame[2], frame[2])};
  const floats least = 1e-10F * (squares[0] + squares[1] + squares[2]) +
                       epsilon * epsilon * inner(frame[3], frame[3]);
  floats face[3];
  cross(frame[1], frame[2], face);
  const floats volume = inner(frame[0], face);
  const ints has_volume = volume * volume > 1e-8F * squares[0] * squares[1] * squares[2];
  ints collapsed = {0};
  for (int axis = 0; axis < 3; ++axis)
    collapsed |= is_on_face(grid, at, axis) &
                 ~(has_volume & (lesser(squares[(axis + 1) % 3], squares[(axis + 2) % 3]) > least));
  return collapsed;
}

/* Scales the frames to about 1, so that their products stay within floats. Returns the factor. */
ISO_INLINE floats load_frames(end_frames *frames, floats ends[2][4][4]) {
  floats size = splat(FLT_MIN);
  for (int i = 0; i < 8; ++i) {
    floats *row = ends[i / 4][i % 4];
    load_quads_apart((const float *)&frames[0][i / 4][i % 4], sizeof *frames / sizeof(float), row);
    if (i % 4 < 3)
      size += absolute(row[0]) + absolute(row[1]) + absolute(row[2]);
  }
  const floats scale = 1 / size;
  for (int i = 0; i < 8; ++i)
    for (int axis = 0; axis < 3; ++axis)
      ends[i / 4][i % 4][axis] *= scale;
  return scale;
}

static bool has_missing_neighbour(const iso_volume *volume, const ints at[3], int lane) {
  const iso_stencil around = stencil_in_lane(volume, at, lane);
  int64_t ids[6];
  double values[6];
  memcpy(ids, around.samples, sizeof ids);
  iso_field_pick(volume, ids, 6, 0, values);
  bool missing = false;
  for (int i = 0; i < 6; ++i)
    missing |= isnan(values[i]) != 0;
  return missing;
}

/* Where the field's differences were not between the grid's samples: at a seam, and beside a gap.
 */
ISO_INLINE uint32_t find_irregular(const iso_volume *volume, const grid_edges *edges,
                                   uint32_t near_gaps) {
  uint32_t found = 0;
  for (int end = 0; end < 2; ++end) {
    const ints *at = edges->ends[end];
    for (int axis = 0; axis < 3; ++axis)
      if (volume->curvilinear->closed[axis])
        found |= sign_bits(is_on_face(volume->curvilinear, at, axis));
    for (uint32_t lanes = near_gaps; lanes; lanes &= lanes - 1)
      if (has_missing_neighbour(volume, at, __builtin_ctz(lanes)))
        found |= lanes & -lanes;
  }
  return found;
}

static void measure_carefully(const iso_surface *surface, const grid_edges *edges,
                              const ints collapsed[2], int lane, vertex_lanes *world) {
  double sum[3] = {0};
  for (int end = 0; end < 2; ++end) {
    const ints *at = edges->ends[end];
    double gradient[3];
    iso_mean_gradient(surface, (const int64_t[3]){at[0][lane], at[1][lane], at[2][lane]},
                      collapsed[end][lane] != 0, gradient);
    for (int axis = 0; axis < 3; ++axis)
      sum[axis] += gradient[axis] * (end ? edges->weight[lane] : 1 - edges->weight[lane]);
  }
  const double size = fabs(sum[0]) + fabs(sum[1]) + fabs(sum[2]);
  const bool has_direction = size > DBL_MIN && size < DBL_MAX;
  world->size[lane] = has_direction ? iso_narrow(size) : 0;
  for (int axis = 0; has_direction && axis < 3; ++axis)
    world->direction[axis][lane] = (float)(sum[axis] / size);
}

ISO_INLINE vertex_lanes to_world(const iso_surface *surface, const grid_edges *edges,
                                 end_frames *frames, const vertex_lanes *vertex, int count) {
  const iso_curvilinear *grid = surface->volume->curvilinear;
  floats ends[2][4][4];
  const floats scale = load_frames(frames, ends);
  const ints collapsed[2] = {may_be_collapsed(grid, edges->ends[0], ends[0]),
                             may_be_collapsed(grid, edges->ends[1], ends[1])};
  floats tangents[3][3];
  floats faces[3][3];
  for (int i = 0; i < 3; ++i)
    for (int axis = 0; axis < 3; ++axis)
      tangents[i][axis] = ends[0][i][axis] + edges->weight * (ends[1][i][axis] - ends[0][i][axis]);
  for (int i = 0; i < 3; ++i)
    cross(tangents[(i + 1) % 3], tangents[(i + 2) % 3], faces[i]);

  vertex_lanes world = {.size = {0}};
  for (int axis = 0; axis < 3; ++axis) {
    world.direction[axis] =
        inner(vertex->direction, (floats[]){faces[0][axis], faces[1][axis], faces[2][axis]});
    world.size += absolute(world.direction[axis]);
  }
  const ints has_direction = is_ordinary(world.size);
  const floats inverse = (grid->left_handed ? -1.0F : 1.0F) / world.size;
  for (int axis = 0; axis < 3; ++axis)
    world.direction[axis] =
        choose(has_direction, world.direction[axis] * inverse, splat(axis == 2 ? 1.0F : 0.0F));
  const floats volume = greater(absolute(inner(tangents[0], faces[0])), splat(FLT_MIN));
  world.size = choose(has_direction, world.size / volume * vertex->size * scale, splat(0));

  const uint32_t used = (1U << count) - 1;
  const uint32_t doubtful = sign_bits(collapsed[0] | collapsed[1]) |
                            find_irregular(surface->volume, edges, vertex->near_gaps & used);
  for (uint32_t lanes = doubtful & used; lanes; lanes &= lanes - 1)
    measure_carefully(surface, edges, collapsed, __builtin_ctz(lanes), &world);
  return world;
}

void ISO_KERNEL(iso_store_on_grid)(const iso_surface *surface, const edge_places *edge,
                                   const vertex_lanes *vertex, const iso_vertex_out *out,
                                   ptrdiff_t first, int count) {
  count = ISO_MIN(count, ISO_LANES);
  const grid_edges edges = find_edges(edge, vertex->weight);
  prefetch_edges(surface->volume, &edges, count);
  end_frames frames[ISO_LANES];
  memset(frames + count, 0, (size_t)(ISO_LANES - count) * sizeof *frames);
  if (surface->volume->curvilinear->type == ISO_FLOAT32)
    read_grid(ISO_FLOAT32, surface, &edges, count, out->positions + 3 * first, frames);
  else
    read_grid(ISO_FLOAT64, surface, &edges, count, out->positions + 3 * first, frames);
  if (!out->normals && !out->gradients)
    return;
  const vertex_lanes world = to_world(surface, &edges, frames, vertex, count);
  store_directions(surface, &world, out, first, count);
}
