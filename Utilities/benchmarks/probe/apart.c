#include "probe.h"

#include "support/distances.h"

double probe_apart(const probe_triangles *one, const probe_triangles *other) {
  const plain_mesh meshes[2] = {
      {one->points, one->corners, one->point_count, one->triangle_count},
      {other->points, other->corners, other->point_count, other->triangle_count}};
  const double there = greatest_distance(&meshes[0], &meshes[1], -INFINITY);
  const double back = greatest_distance(&meshes[1], &meshes[0], -INFINITY);
  return isnan(there + back) ? NAN : fmax(there, back);
}
