/* The functions that exist once for each instruction set, and the table of those in use. */
#ifndef ISO_SIMD_KERNELS_H
#define ISO_SIMD_KERNELS_H

#include "culling/state.h"
#include "extract/edge_cache.h"
#include "mesh/plan.h"
#include "store/predict.h"
#include "visibility/depth.h"
#include "visibility/ray_packet.h"

/* X(variant, result, name, parameters) */
#define ISO_EACH_KERNEL(X, variant)                                                                \
  /* Ranges of count <= ISO_RANGE_RUN bricks along x, from direct samples. */                      \
  X(variant, void, brick_ranges,                                                                   \
    (const iso_volume *, const int64_t corner[3], int count, double *low, double *high))           \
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
  X(variant, int, count_triangles, (const iso_brick *))                                            \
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
  X(variant, int, lanes, (void))                                                                   \
  X(variant, void, pack_triangles, (iso_brick *, iso_patch *))                                     \
  X(variant, void, pack_samples, (const iso_brick *, uint16_t *samples))                           \
  X(variant, void, count_brick, (const iso_brick *, iso_counted_brick *))                          \
  /* Writes the triangles. owners[x + 2y + 4z] is the brick at that offset. */                     \
  X(variant, void, weld_triangles,                                                                 \
    (iso_brick *, const iso_counted_brick *, const iso_counted_brick *const owners[7],             \
     const iso_mesh *))                                                                            \
  X(variant, void, rasterise, (iso_depth *, const iso_patch *, iso_band))                          \
  X(variant, void, cull_triangles,                                                                 \
    (const iso_sieve *, const iso_patch *, uint32_t first_number, float margin, iso_band))         \
  X(variant, void, interpolate_span,                                                               \
    (const iso_sieve *, const iso_pixel_span *, const iso_vertex_colors *, float *fragments))      \
  /* Notes the first live brick, if any, of each of count <= ISO_PACKET rays. */                   \
  X(variant, void, trace,                                                                          \
    (const iso_ray_space *, const iso_ray_packet *, int count, iso_node *found))                   \
  X(variant, bool, find_exposed, (const iso_depth *, const iso_box_view *, int32_t pixel[2]))      \
  /* Notes a side for the rays in the box, and ends those that had another. True if any did. */    \
  X(variant, bool, enter_side, (iso_depth *, int32_t * sides, const iso_box_view *, int32_t side)) \
  X(variant, iso_depth_block, block_range, (const iso_depth *, int32_t x, int32_t y))              \
  /* Spoils the numbers, and returns the axes along which it took differences. */                  \
  X(variant, unsigned, predict, (const iso_shape *, void *numbers, void *planes))                  \
  X(variant, void, restore,                                                                        \
    (const iso_shape *, unsigned axes, const uint8_t *planes, void *numbers))

enum { ISO_RANGE_RUN = 128 };

/* NOLINTBEGIN(bugprone-macro-parentheses): these make declarations. */
#define ISO_KERNEL_MEMBER(variant, result, name, parameters) result(*name) parameters;
#define ISO_KERNEL_PROTOTYPE(variant, result, name, parameters)                                    \
  result iso_##name##_##variant parameters;
/* NOLINTEND(bugprone-macro-parentheses) */

typedef struct iso_kernel_table {
  ISO_EACH_KERNEL(ISO_KERNEL_MEMBER, any)
} iso_kernel_table;

ISO_EACH_KERNEL(ISO_KERNEL_PROTOTYPE, portable)
ISO_EACH_KERNEL(ISO_KERNEL_PROTOTYPE, avx2)
ISO_EACH_KERNEL(ISO_KERNEL_PROTOTYPE, avx512)

const iso_kernel_table *iso_kernels(void);

#endif
