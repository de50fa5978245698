/* Copies a chunk's samples to their places in slices. */
#ifndef ISO_IMPORT_ZARR_SCATTER_H
#define ISO_IMPORT_ZARR_SCATTER_H

#include "import/zarr/axes.h"

/* Whole slices of some steps, one step after the other. */
typedef struct iso_zarr_slices {
  int64_t first_step;
  int64_t step_count;
  int64_t first;
  int64_t count;
  char *values;
} iso_zarr_slices;

/* Writes the part of the chunk at that place which lies in the slices. Without samples it writes
 * the fill value. */
void iso_zarr_scatter(const iso_zarr_array *array, const iso_zarr_axes *axes,
                      const int64_t place[ISO_ZARR_AXES], const void *samples,
                      const iso_zarr_slices *slices);

#endif
