/* This module's functions that exist once for each instruction set. */
#ifndef ISO_MESH_KERNELS_H
#define ISO_MESH_KERNELS_H

#include "mesh/bricks.h"
#include "mesh/regions.h"
#include "mesh/rows.h"
#include "mesh/sweep.h"
#include "simd/dispatch.h"

#define ISO_MESH_KERNELS(X, variant)                                                               \
  X(variant, void, count_brick, (const iso_brick *, iso_counted_brick *))                          \
  /* Writes the triangles. owners[x + 2y + 4z] is the brick at that offset. */                     \
  X(variant, void, weld_triangles,                                                                 \
    (iso_brick *, const iso_counted_brick *, const iso_counted_brick *const owners[7],             \
     const iso_mesh *))                                                                            \
  /* False if a sample that it read is missing. */                                                 \
  X(variant, bool, load_rows, (const iso_surface *, const iso_row_block *))                        \
  /* Leaves the counts in the section, and returns its crossed cells. */                           \
  X(variant, int, count_section, (const iso_section_view *, iso_section *))                        \
  X(variant, void, fill_section,                                                                   \
    (const iso_section_view *, const iso_mesh_writer *, iso_sweep_scratch *))                      \
  /* Lists the samples of a region whose keys lie in the window. */                                \
  X(variant, int, list_changes,                                                                    \
    (const float *values, const int size[3], float low, float scale, uint32_t *changes))           \
  /* Lists the slots of the edges that start on a lower face of their region. */                   \
  X(variant, int, list_on_faces, (const uint16_t *edges, int count, uint32_t *listed))             \
  X(variant, void, fill_region,                                                                    \
    (const iso_region_set *, int64_t number, const iso_mesh_writer *, int32_t *id_of_edge))

ISO_KERNEL_TABLE(mesh, ISO_MESH_KERNELS)

#endif
