/* This module's functions that exist once for each instruction set. */
#ifndef ISO_EXTRACT_KERNELS_H
#define ISO_EXTRACT_KERNELS_H

#include "extract/edge_cache.h"
#include "simd/dispatch.h"

#define ISO_EXTRACT_KERNELS(X, variant)                                                            \
  /* Fills the tile and its inside bits, above level 0 only from a plane of a store. False if */   \
  /* a sample that it read is missing. */                                                          \
  X(variant, bool, load_tile, (const iso_surface *, iso_brick *))                                  \
  /* False if a sample is missing, or the run is not wholly within direct samples. */              \
  X(variant, bool, load_run_signs,                                                                 \
    (const iso_surface *, const int64_t corner[3], int count, iso_run_signs))                      \
  /* Of direct samples. False if one is missing. */                                                \
  X(variant, bool, load_lattice, (const iso_surface *, const iso_lattice *, iso_brick *))          \
  X(variant, void, find_inside, (iso_brick *))                                                     \
  X(variant, void, find_missing, (const iso_brick *, iso_rows missing))                            \
  /* From the inside and usable bits to the bits of crossed cells and edges. */                    \
  X(variant, void, find_crossings, (iso_brick *))                                                  \
  /* Among the brick's own samples, those next below and above the isovalue, less it. */           \
  X(variant, void, find_nearest, (const iso_brick *, float nearest[2]))                            \
  X(variant, void, list_vertices, (const iso_surface *, iso_brick *))                              \
  /* Lists the vertices and the triangles. */                                                      \
  X(variant, void, connect, (const iso_surface *, iso_brick *))                                    \
  /* Weights, positions, normals and, unless NULL, gradients of the first count vertices. */       \
  X(variant, void, place_vertices,                                                                 \
    (const iso_surface *, iso_brick *, int count, const iso_vertex_out *))                         \
  /* The same from an edge cache that holds. Of the brick it needs only its place. */              \
  X(variant, void, move_vertices,                                                                  \
    (const iso_surface *, iso_brick *, const iso_edge_cache *, const iso_vertex_out *))            \
  /* Fills the lanes past count too. */                                                            \
  X(variant, void, place_loose,                                                                    \
    (const iso_surface *, iso_loose_vertices *, int count, const iso_vertex_out *))                \
  X(variant, int, lanes, (void))

ISO_KERNEL_TABLE(extract, ISO_EXTRACT_KERNELS)

#ifdef ISO_VARIANT
/* For other kernels: the triangles of a brick whose crossings are found, without listing them. */
int ISO_KERNEL(iso_count_triangles)(const iso_brick *brick);
#endif

#endif
