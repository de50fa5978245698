/* This module's functions that exist once for each instruction set. */
#ifndef ISO_CULLING_KERNELS_H
#define ISO_CULLING_KERNELS_H

#include "culling/state.h"
#include "simd/dispatch.h"

#define ISO_CULLING_KERNELS(X, variant)                                                            \
  X(variant, void, cull_triangles,                                                                 \
    (const iso_sieve *, const iso_patch *, uint32_t first_number, float margin, iso_band))         \
  X(variant, void, interpolate_span,                                                               \
    (const iso_sieve *, const iso_pixel_span *, const iso_vertex_colors *, float *fragments))

ISO_KERNEL_TABLE(culling, ISO_CULLING_KERNELS)

#endif
