/* Gives slabs of an array, a row of chunks at a time. */
#ifndef ISO_IMPORT_ZARR_READER_H
#define ISO_IMPORT_ZARR_READER_H

#include "import/description.h"
#include "import/zarr/axes.h"

/* The budget bounds the slices kept for later slabs, and again the threads' chunks, but for the
 * first thread's. Returns NULL without memory. The error is borrowed. */
iso_sample_reader *iso_zarr_reader_create(const iso_zarr_array *array, const iso_zarr_axes *axes,
                                          size_t budget, iso_error *error);

#endif
