/* How finely each part of a surface is extracted.
 *
 * A brick of level L is a node of the octree, with 8^3 cells that are 2^L samples wide. Neighbours
 * differ by at most one level, and the coarser one follows the finer one's outline, so there are no
 * cracks. docs/detail.md gives the method. */
#ifndef ISOSIGHT_DETAIL_H
#define ISOSIGHT_DETAIL_H

#include "isosight/runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_detail_kind {
  ISO_DETAIL_FULL,
  ISO_DETAIL_PIXEL,       /* coarser while cells are smaller than pixel_error; needs a camera */
  ISO_DETAIL_FOCUS,       /* full within a sphere, and coarser with distance */
  ISO_DETAIL_ERROR_BOUND, /* cells merge where that keeps the bound and the topology */
  ISO_DETAIL_CUSTOM,      /* finer wherever refine says so */
  ISO_DETAIL_DISTANCE     /* a whole mesh with few triangles; not for an engine */
} iso_detail_kind;

/* All zeros is full detail. */
typedef struct iso_detail {
  iso_detail_kind kind;
  int32_t finest_level;
  double pixel_error;
  double focus[3];
  double focus_radius;
  double error_percent; /* of the volume's range */
  /* Whether to split the brick of that level with that first sample. It must always answer alike.
   */
  bool (*refine)(void *context, const int64_t corner[3], int32_t level);
  void *context;
  /* In cells: how far any point of that mesh may be from the full one, and the reverse. It has the
   * same topology and some of the same vertices, and ignores finest_level. */
  double distance;
} iso_detail;

/* ISO_BAD_DETAIL for a number that is negative or not finite. */
iso_status iso_detail_check(const iso_detail *detail);

#ifdef __cplusplus
}
#endif
#endif
