/* This module's functions that exist once for each instruction set, in the order of their use. */
#ifndef ISO_CASTING_KERNELS_H
#define ISO_CASTING_KERNELS_H

#include "casting/packet.h"
#include "simd/dispatch.h"

#define ISO_CASTING_KERNELS(X, variant)                                                            \
  /* Fills the packet with a ray for each source in the bucket with that corner. */                \
  X(variant, void, launch_rays,                                                                    \
    (const iso_cast_grid *, const int32_t corner[2], iso_ray_sources *, iso_packet *))             \
  /* Takes each ray to its next brick that an isovalue crosses, and drops those that have none. */ \
  X(variant, void, find_bricks, (const iso_cast_grid *, iso_ray_start, iso_packet *))              \
  /* Walks rays through their bricks' cells, from first on and for as long as the cache holds */   \
  /* their tiles. Returns the ray at which it has stopped. */                                      \
  X(variant, int, find_candidates,                                                                 \
    (const iso_cast_grid *, size_t isovalue, iso_tile_cache *, iso_packet *, int first,            \
     iso_candidates *))                                                                            \
  X(variant, void, intersect,                                                                      \
    (const iso_cast_grid *, const iso_tile_cache *, const iso_packet *, const iso_candidates *,    \
     iso_crossings *))                                                                             \
  X(variant, void, make_hits,                                                                      \
    (const iso_cast_grid *, const iso_tile_cache *, const iso_packet *, const iso_ray_sources *,   \
     uint32_t surface, iso_new_hits *))

ISO_KERNEL_TABLE(casting, ISO_CASTING_KERNELS)

#endif
