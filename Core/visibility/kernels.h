/* This module's functions that exist once for each instruction set. */
#ifndef ISO_VISIBILITY_KERNELS_H
#define ISO_VISIBILITY_KERNELS_H

#include "simd/dispatch.h"
#include "visibility/depth.h"
#include "visibility/ray_packet.h"

#define ISO_VISIBILITY_KERNELS(X, variant)                                                         \
  X(variant, void, rasterise, (iso_depth *, const iso_patch *, iso_band))                          \
  /* Notes the first live brick, if any, of each of count <= ISO_PACKET rays. */                   \
  X(variant, void, trace,                                                                          \
    (const iso_ray_space *, const iso_ray_packet *, int count, iso_node *found))                   \
  X(variant, bool, find_exposed, (const iso_depth *, const iso_box_view *, int32_t pixel[2]))      \
  /* Notes a side for the rays in the box, and ends those that had another. True if any did. */    \
  X(variant, bool, enter_side, (iso_depth *, int32_t * sides, const iso_box_view *, int32_t side)) \
  X(variant, iso_depth_block, block_range, (const iso_depth *, int32_t x, int32_t y))

ISO_KERNEL_TABLE(visibility, ISO_VISIBILITY_KERNELS)

#endif
