/* Which of an array's axes are space, channels and time. */
#ifndef ISO_IMPORT_ZARR_AXES_H
#define ISO_IMPORT_ZARR_AXES_H

#include "import/zarr/array.h"

/* From the fastest to the slowest in what a reader gives. */
typedef enum iso_zarr_role {
  ISO_ZARR_C,
  ISO_ZARR_X,
  ISO_ZARR_Y,
  ISO_ZARR_Z,
  ISO_ZARR_T,
  ISO_ZARR_ROLES
} iso_zarr_role;

/* The array's axis for each role, or ISO_ZARR_NO_AXIS. Any other axis has one sample. */
typedef struct iso_zarr_axes {
  int of[ISO_ZARR_ROLES];
  bool guessed; /* which axis is time or channels */
} iso_zarr_axes;

/* The list, which may be NULL, has a name or one of OME's objects for each axis. Errors name the
 * file that it is in. */
iso_status iso_zarr_assign_axes(const iso_zarr_array *array, const cJSON *list, const char *file,
                                iso_error *error, iso_zarr_axes *axes);

#endif
