/* Zarr 2 and 3 in a local folder, plain or OME-Zarr. */
#ifndef ISO_IMPORT_ZARR_ZARR_H
#define ISO_IMPORT_ZARR_ZARR_H

#include "import/description.h"

/* Whether the path is the folder of an array or a group, or a file of its metadata. */
bool iso_is_zarr(const char *path);

iso_status iso_describe_zarr(iso_description *description);

/* The same, with another budget for the reader than 256 MiB. */
iso_status iso_describe_zarr_within(iso_description *description, size_t budget);

#endif
