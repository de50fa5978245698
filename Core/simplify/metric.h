/* The space in which distances are measured. An image's cells are unit cubes in it. Other grids are
 * only scaled, since a flat triangle must stay flat, and their cells count as their shortest edge.
 */
#ifndef ISO_SIMPLIFY_METRIC_H
#define ISO_SIMPLIFY_METRIC_H

#include "extract/brick.h"
#include "simplify/point.h"

typedef struct iso_metric {
  const iso_volume *volume;
  double centre[3];
  double scale[3];
  double distance;         /* in cells */
  double margin;           /* by which vertices keep away from samples, in cells */
  double rounding;         /* what floats may be off by */
  iso_point from_world[3]; /* the columns of the matrix that takes a normal here */
} iso_metric;

iso_metric iso_metric_of(const iso_surface *surface, double distance);

/* The vertex on an edge of the grid. Its room may be none, or less. */
iso_point iso_metric_point(const iso_metric *metric, const int32_t start[3], int axis,
                           float weight);

/* A unit normal of the world as one of this space, on the side from which triangles are
 * anticlockwise. */
iso_point iso_metric_normal(const iso_metric *metric, const float normal[3]);

#endif
