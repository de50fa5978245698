/* Distances between meshes, in doubles, through a grid of buckets. The benchmark uses this too. */
#ifndef ISO_TEST_DISTANCES_H
#define ISO_TEST_DISTANCES_H

#include "vectors.h"

/* Its cells should be about 1 wide. */
typedef struct plain_mesh {
  const double *points;
  const int64_t *corners;
  int64_t point_count;
  int64_t triangle_count;
} plain_mesh;

double distance_to_triangle(vector point, const vector corners[3]);

/* Of one mesh's points from the other mesh: its corners, and points about half a unit apart all
 * over its triangles. Only those beyond that x count. NaN if memory ran out. */
double greatest_distance(const plain_mesh *from, const plain_mesh *to, double beyond);

#endif
