/* A grid that gives every sample a position of its own, such as VTK's structured grid.
 *
 * Its surface is found among the samples' indices, as an image's is, and each vertex is then put on
 * its edge of the grid. Cells may collapse, as at a pole, but must not turn inside out. An engine
 * shows it with triangles only, and it can be neither stored nor joined to other blocks. */
#ifndef ISOSIGHT_CURVILINEAR_H
#define ISOSIGHT_CURVILINEAR_H

#include "isosight/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Reads every position once, for the boxes of the octree's nodes, and borrows them until it is
 * destroyed. They are x, y and z of each sample in turn, as floats or doubles. ISO_BAD_GEOMETRY if
 * one is not a finite float. The result goes into the volumes of that size, and threads may share
 * it. */
iso_status iso_curvilinear_create(const void *positions, iso_type type, const int64_t samples[3],
                                  iso_curvilinear **grid);
void iso_curvilinear_destroy(iso_curvilinear *grid);

#ifdef __cplusplus
}
#endif
#endif
