/* What a mesh must be, worked out one cell and one edge at a time, with no case table. */
#ifndef ISO_TEST_BRUTE_FORCE_H
#define ISO_TEST_BRUTE_FORCE_H

#include "surfaces.h"

/* Each sample of a plain one-component volume less the isovalue, or NaN if it is missing. */
double *heights_above(const iso_volume *volume, double isovalue);

/* For a cell whose corner x + 2y + 4z is inside if that bit is set. */
int triangles_in_case(unsigned inside);

/* Checks points, normals, gradients, ids and each cell's triangles. Of the volume it reads only
 * the grid and the skipped cells. The field is heights times scale, plus the isovalue. */
void assert_surface_of_heights(const surface *actual, const iso_volume *volume,
                               const double *heights, double scale);

/* Extracts the surface of a plain one-component volume, checks it, and returns it. */
surface checked_surface_at(const iso_volume *volume, double isovalue);

#endif
