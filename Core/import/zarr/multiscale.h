/* OME-Zarr's description of an image: a group whose arrays are its levels, the finest first. */
#ifndef ISO_IMPORT_ZARR_MULTISCALE_H
#define ISO_IMPORT_ZARR_MULTISCALE_H

#include "import/zarr/axes.h"
#include "isosight/import.h"

/* One level. It borrows from its group. */
typedef struct iso_zarr_level {
  const iso_zarr_node *group;
  const cJSON *multiscale;
  const cJSON *dataset;
} iso_zarr_level;

bool iso_zarr_is_image(const iso_zarr_node *group);

/* Also gives the folder of the level's array. */
iso_status iso_zarr_finest_level(const iso_zarr_node *group, iso_zarr_level *level,
                                 char folder[PATH_MAX]);

/* False unless the group is an image of a known version, with a level at that path within it. */
bool iso_zarr_level_at(const iso_zarr_node *group, const char *path, iso_zarr_level *level);

/* Sets the grid's origin and axes, and the times. */
iso_status iso_zarr_place(const iso_zarr_level *level, int rank, const iso_zarr_axes *axes,
                          iso_import_info *info);

#endif
