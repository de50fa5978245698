#include "distances.h"

#include <stdlib.h>

static const double WIDTH = 2;

typedef struct locator {
  const plain_mesh *mesh;
  double low[3];
  int64_t size[3];
  int64_t *starts; /* for each bucket */
  int32_t *triangles;
} locator;

static void corners_of(const plain_mesh *mesh, int64_t triangle, vector corners[3]) {
  for (int k = 0; k < 3; ++k)
    corners[k] = double_triple(mesh->points, mesh->corners[3 * triangle + k]);
}

static int64_t bucket_along(const locator *finder, double at, int axis) {
  const double bucket = (at - finder->low[axis]) / WIDTH;
  return bucket < 0                            ? 0
         : bucket < (double)finder->size[axis] ? (int64_t)bucket
                                               : finder->size[axis] - 1;
}

/* Counts the triangle in each bucket of its box, or lists it once the counts are summed. */
static void enter(locator *finder, int64_t triangle) {
  int64_t from[3] = {INT64_MAX, INT64_MAX, INT64_MAX};
  int64_t to[3] = {0, 0, 0};
  for (int i = 0; i < 9; ++i) {
    const int axis = i % 3;
    const int64_t at = bucket_along(
        finder, finder->mesh->points[3 * finder->mesh->corners[3 * triangle + i / 3] + axis], axis);
    from[axis] = at < from[axis] ? at : from[axis];
    to[axis] = at > to[axis] ? at : to[axis];
  }
  for (int64_t z = from[2]; z <= to[2]; ++z)
    for (int64_t y = from[1]; y <= to[1]; ++y)
      for (int64_t x = from[0]; x <= to[0]; ++x) {
        int64_t *start = &finder->starts[x + finder->size[0] * (y + finder->size[1] * z)];
        if (finder->triangles)
          finder->triangles[--*start] = (int32_t)triangle;
        else
          ++*start;
      }
}

static void fill_buckets(locator *finder) {
  const plain_mesh *mesh = finder->mesh;
  for (int axis = 0; axis < 3; ++axis) {
    double high = finder->low[axis] = mesh->points[axis];
    for (int64_t p = 0; p < mesh->point_count; ++p) {
      finder->low[axis] = fmin(finder->low[axis], mesh->points[3 * p + axis]);
      high = fmax(high, mesh->points[3 * p + axis]);
    }
    finder->size[axis] = (int64_t)((high - finder->low[axis]) / WIDTH) + 1;
  }
  const int64_t buckets = finder->size[0] * finder->size[1] * finder->size[2];
  if (!(finder->starts = calloc((size_t)buckets + 1, sizeof *finder->starts)))
    return;
  for (int64_t t = 0; t < mesh->triangle_count; ++t)
    enter(finder, t);
  for (int64_t i = 0; i < buckets; ++i)
    finder->starts[i + 1] += finder->starts[i];
  finder->triangles = calloc((size_t)finder->starts[buckets] + 1, sizeof *finder->triangles);
  for (int64_t t = 0; finder->triangles && t < mesh->triangle_count; ++t)
    enter(finder, t);
}

double distance_to_triangle(vector point, const vector corners[3]) {
  const vector normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  double nearest = INFINITY;
  for (int k = 0; k < 3; ++k) {
    const vector side = minus(corners[(k + 1) % 3], corners[k]);
    const vector offset = minus(point, corners[k]);
    if (dot(cross(side, offset), normal) > 0)
      continue;
    const double share = dot(offset, side) <= 0 ? 0 : dot(offset, side) / dot(side, side);
    const double gap = distance(offset, times(share < 1 ? share : 1, side));
    nearest = gap < nearest ? gap : nearest;
  }
  return isfinite(nearest) ? nearest : fabs(dot(minus(point, corners[0]), unit(normal)));
}

/* Among the buckets within that reach. It stops at a triangle that is near enough. */
static double search(const locator *finder, vector point, double reach, double enough) {
  int64_t from[3];
  int64_t to[3];
  for (int axis = 0; axis < 3; ++axis) {
    from[axis] = bucket_along(finder, (double[]){point.x, point.y, point.z}[axis] - reach, axis);
    to[axis] = bucket_along(finder, (double[]){point.x, point.y, point.z}[axis] + reach, axis);
  }
  double nearest = INFINITY;
  for (int64_t z = from[2]; z <= to[2]; ++z)
    for (int64_t y = from[1]; y <= to[1]; ++y) {
      const int64_t *row = finder->starts + finder->size[0] * (y + finder->size[1] * z);
      for (int64_t i = row[from[0]]; i < row[to[0] + 1] && nearest > enough; ++i) {
        vector corners[3];
        corners_of(finder->mesh, finder->triangles[i], corners);
        const double gap = distance_to_triangle(point, corners);
        nearest = gap < nearest ? gap : nearest;
      }
    }
  return nearest;
}

/* The greater of the point's distance and the greatest so far. */
static double raise_by(const locator *finder, vector point, double greatest) {
  for (int64_t halves = 0;; halves = 2 * halves + 1) {
    const double reach = (double)halves * WIDTH / 2;
    const double nearest = search(finder, point, reach, greatest);
    if (nearest <= greatest || nearest <= reach)
      return nearest > greatest ? nearest : greatest;
  }
}

double greatest_distance(const plain_mesh *from, const plain_mesh *to, double beyond) {
  if (to->triangle_count == 0)
    return INFINITY;
  locator finder = {.mesh = to};
  fill_buckets(&finder);
  double greatest = finder.triangles ? 0 : NAN;
  for (int64_t t = 0; finder.triangles && t < from->triangle_count; ++t) {
    vector corners[3];
    corners_of(from, t, corners);
    const vector u = minus(corners[1], corners[0]);
    const vector v = minus(corners[2], corners[0]);
    const int steps = 1 + (int)(2 * fmax(length(u), length(v)));
    for (int i = 0; i <= steps; ++i)
      for (int j = 0; i + j <= steps; ++j) {
        const vector at = plus(corners[0], times(1.0 / steps, plus(times(i, u), times(j, v))));
        greatest = at.x > beyond ? raise_by(&finder, at, greatest) : greatest;
      }
  }
  free(finder.starts);
  free(finder.triangles);
  return greatest;
}
