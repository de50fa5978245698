/* This module's functions that exist once for each instruction set. */
#ifndef ISO_MESH_KERNELS_H
#define ISO_MESH_KERNELS_H

#include "mesh/plan.h"
#include "simd/dispatch.h"

#define ISO_MESH_KERNELS(X, variant)                                                               \
  X(variant, void, count_brick, (const iso_brick *, iso_counted_brick *))                          \
  /* Writes the triangles. owners[x + 2y + 4z] is the brick at that offset. */                     \
  X(variant, void, weld_triangles,                                                                 \
    (iso_brick *, const iso_counted_brick *, const iso_counted_brick *const owners[7],             \
     const iso_mesh *))

ISO_KERNEL_TABLE(mesh, ISO_MESH_KERNELS)

#endif
