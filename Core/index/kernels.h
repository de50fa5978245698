/* This module's functions that exist once for each instruction set. */
#ifndef ISO_INDEX_KERNELS_H
#define ISO_INDEX_KERNELS_H

#include "isosight/volume.h"
#include "simd/dispatch.h"

enum { ISO_RANGE_RUN = 128 };

#define ISO_INDEX_KERNELS(X, variant)                                                              \
  /* Ranges of count <= ISO_RANGE_RUN bricks along x, from direct samples. With a missing value,   \
   * they must be ISO_INT16 or ISO_FLOAT32. */                                                     \
  X(variant, void, brick_ranges,                                                                   \
    (const iso_volume *, const int64_t corner[3], int count, double *low, double *high))

ISO_KERNEL_TABLE(index, ISO_INDEX_KERNELS)

#endif
