/* This module's functions that exist once for each instruction set. */
#ifndef ISO_SCENE_KERNELS_H
#define ISO_SCENE_KERNELS_H

#include "extract/brick.h"
#include "isosight/scene.h"
#include "simd/dispatch.h"

#define ISO_SCENE_KERNELS(X, variant)                                                              \
  X(variant, void, pack_triangles, (iso_brick *, iso_patch *))                                     \
  X(variant, void, pack_samples, (const iso_brick *, uint16_t *samples))

ISO_KERNEL_TABLE(scene, ISO_SCENE_KERNELS)

#endif
