#include "brute_force.h"

#include <float.h>

double *heights_above(const iso_volume *volume, double isovalue) {
  const iso_flags flags = volume->missing_samples;
  double *heights = scratch(sample_count(volume), sizeof *heights);
  for (int64_t i = 0; i < sample_count(volume); ++i) {
    const double value = read_value(volume->field.type, volume->field.data, i);
    const bool flagged = flags.bytes && (flags.bytes[i] & flags.mask);
    heights[i] = isfinite(value) && !flagged ? value - isovalue : NAN;
  }
  return heights;
}

/* Groups of corners that are joined by steps along at most that many axes at once. */
static int count_groups(unsigned corners, int reach) {
  int groups = 0;
  for (; corners; ++groups) {
    unsigned group = corners & (0 - corners);
    for (int pass = 0; pass < 8; ++pass)
      for (unsigned a = 0; a < 8; ++a)
        for (unsigned b = 0; b < 8; ++b)
          if ((group >> a & 1) && __builtin_popcount(a ^ b) <= reach)
            group |= corners & 1U << b;
    corners &= ~group;
  }
  return groups;
}

/* The loops cut the cell's skin, a sphere, into one region more than there are loops. Inside
 * corners join only along edges, so outside ones join across faces too. A loop of n points takes
 * n - 2 triangles. */
int triangles_in_case(unsigned inside) {
  int points = 0;
  for (unsigned corner = 0; corner < 8; ++corner)
    for (unsigned step = 1; step < 8; step *= 2)
      points += (inside >> corner & 1) && !(inside >> (corner ^ step) & 1);
  return points - 2 * (count_groups(inside, 1) + count_groups(~inside & 255, 2) - 1);
}

typedef struct comparison {
  const surface *actual;
  const iso_volume *volume;
  const double *heights;
  double scale;
  int64_t steps[3];
  bool *crossed; /* for each edge: 3 times its lower sample, plus its axis */
  /* Lists of the points that name each sample and have no edge yet, as ids plus one. */
  int64_t *first_point;
  int64_t *next_point;
} comparison;

static int64_t corner_sample(const comparison *with, int64_t lowest, unsigned corner) {
  return lowest + (corner & 1) + (corner >> 1 & 1) * with->steps[1] +
         (corner >> 2) * with->steps[2];
}

static int64_t lowest_sample(const iso_volume *volume, int64_t cell) {
  const int64_t nx = volume->samples[0] - 1;
  const int64_t ny = volume->samples[1] - 1;
  return sample_id(volume, cell % nx, cell / nx % ny, cell / nx / ny);
}

/* Returns the cell's case, or 0 if it is left out. */
static unsigned mark_crossed_edges(const comparison *with, int64_t cell) {
  const iso_flags skipped = with->volume->skipped_cells;
  if (skipped.bytes && (skipped.bytes[cell] & skipped.mask))
    return 0;
  const int64_t lowest = lowest_sample(with->volume, cell);
  unsigned inside = 0;
  for (unsigned corner = 0; corner < 8; ++corner) {
    const double height = with->heights[corner_sample(with, lowest, corner)];
    if (isnan(height))
      return 0;
    inside |= (unsigned)(height >= 0) << corner;
  }
  for (unsigned corner = 0; corner < 8; ++corner)
    for (unsigned axis = 0; axis < 3; ++axis)
      if ((inside >> corner ^ inside >> (corner | 1U << axis)) & 1)
        with->crossed[3 * corner_sample(with, lowest, corner) + axis] = true;
  return inside;
}

static void compare_cells(const comparison *with) {
  static int triangles[256];
  for (unsigned inside = 1; inside < 255 && triangles[254] == 0; ++inside)
    triangles[inside] = triangles_in_case(inside);
  const surface *actual = with->actual;
  int *found = scratch(cell_count(with->volume), sizeof *found);
  for (int64_t t = 0; t < actual->triangle_count; ++t) {
    const int64_t cell = actual->mesh.cell_ids[t];
    assert_in_range(cell, 0, cell_count(with->volume) - 1);
    ++found[cell];
    for (int k = 0; k < 3; ++k) {
      bool in_cell = false;
      for (unsigned corner = 0; corner < 8; ++corner)
        in_cell |= actual->mesh.sample_ids[corner_of(actual, t, k)] ==
                   corner_sample(with, lowest_sample(with->volume, cell), corner);
      assert_true(in_cell);
    }
  }
  for (int64_t cell = 0; cell < cell_count(with->volume); ++cell)
    assert_int_equal(found[cell], triangles[mark_crossed_edges(with, cell)]);
}

/* Central differences, or one-sided ones beside the border or a missing sample. */
static vector gradient_at(const comparison *with, int64_t sample) {
  const iso_volume *volume = with->volume;
  vector gradient = {0, 0, 0};
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t step = with->steps[axis];
    const int64_t i = sample / step % volume->samples[axis];
    const int before = i > 0 && !isnan(with->heights[sample - step]);
    const int after = i + 1 < volume->samples[axis] && !isnan(with->heights[sample + step]);
    const double slope =
        (with->heights[sample + after * step] - with->heights[sample - before * step]) /
        (axis_position(volume, axis, i + after) - axis_position(volume, axis, i - before));
    const vector across =
        cross(axis_direction(volume, (axis + 1) % 3), axis_direction(volume, (axis + 2) % 3));
    gradient = plus(gradient, times(slope / dot(across, axis_direction(volume, axis)), across));
  }
  return gradient;
}

/* Takes the nearest point that names either end of the edge off its list. */
static int64_t claim_point(const comparison *with, const int64_t ends[2], vector position) {
  int64_t *best = NULL;
  double least = INFINITY;
  for (int end = 0; end < 2; ++end)
    for (int64_t *link = &with->first_point[ends[end]]; *link; link = &with->next_point[*link - 1])
      if (distance(point_of(with->actual, *link - 1), position) < least) {
        least = distance(point_of(with->actual, *link - 1), position);
        best = link;
      }
  assert_near(least, 0, 5e-5);
  if (!best)
    return 0;
  const int64_t point = *best - 1;
  *best = with->next_point[point];
  return point;
}

static void compare_edge(const comparison *with, int64_t edge) {
  const iso_mesh *mesh = &with->actual->mesh;
  const int64_t ends[2] = {edge / 3, edge / 3 + with->steps[edge % 3]};
  const double weight = with->heights[ends[0]] / (with->heights[ends[0]] - with->heights[ends[1]]);
  const int64_t point = claim_point(with, ends,
                                    between(sample_position(with->volume, ends[0]),
                                            sample_position(with->volume, ends[1]), weight));
  if (fabs(weight - 0.5) > 1e-5)
    assert_int_equal(mesh->sample_ids[point], ends[weight > 0.5]);

  const vector gradients[2] = {gradient_at(with, ends[0]), gradient_at(with, ends[1])};
  const vector expected = between(gradients[0], gradients[1], weight);
  const double rounding = 1e-5 * (length(gradients[0]) + length(gradients[1]) +
                                  fabs(with->heights[ends[0]] - with->heights[ends[1]]));
  const vector normal = float_triple(mesh->normals, point);
  const vector gradient = float_triple(mesh->gradients, point);
  assert_near(length(normal), 1, 1e-5);
  assert_true(isfinite(length(gradient)));
  if (length(expected) > rounding)
    assert_near(distance(normal, times(-1, unit(expected))), 0, 2 * rounding / length(expected));
  const bool fits_float = with->scale > 1e-30 && with->scale * length(expected) < FLT_MAX / 4;
  if (fits_float)
    assert_near(distance(times(1 / with->scale, gradient), expected), 0, rounding);
}

void assert_surface_of_heights(const surface *actual, const iso_volume *volume,
                               const double *heights, double scale) {
  const int64_t samples = sample_count(volume);
  const comparison with = {actual,
                           volume,
                           heights,
                           scale,
                           {1, volume->samples[0], volume->samples[0] * volume->samples[1]},
                           scratch(3 * samples, sizeof(bool)),
                           scratch(samples, sizeof(int64_t)),
                           scratch(actual->point_count, sizeof(int64_t))};
  for (int64_t point = 0; point < actual->point_count; ++point) {
    const int64_t sample = actual->mesh.sample_ids[point];
    assert_in_range(sample, 0, samples - 1);
    with.next_point[point] = with.first_point[sample];
    with.first_point[sample] = point + 1;
  }
  compare_cells(&with);
  int64_t crossings = 0;
  for (int64_t edge = 0; edge < 3 * samples; ++edge)
    if (with.crossed[edge]) {
      compare_edge(&with, edge);
      ++crossings;
    }
  assert_int_equal(actual->point_count, crossings);
}

surface checked_surface_at(const iso_volume *volume, double isovalue) {
  const surface actual = surface_at(volume, isovalue);
  assert_surface_of_heights(&actual, volume, heights_above(volume, isovalue), 1);
  return actual;
}
