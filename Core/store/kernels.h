/* This module's functions that exist once for each instruction set. */
#ifndef ISO_STORE_KERNELS_H
#define ISO_STORE_KERNELS_H

#include "simd/dispatch.h"
#include "store/predict.h"

#define ISO_STORE_KERNELS(X, variant)                                                              \
  /* Overwrites the numbers, and returns the axes along which it took differences. */              \
  X(variant, unsigned, predict, (const iso_shape *, void *numbers, void *planes))                  \
  X(variant, void, restore,                                                                        \
    (const iso_shape *, unsigned axes, const uint8_t *planes, void *numbers))

ISO_KERNEL_TABLE(store, ISO_STORE_KERNELS)

#endif
