/* A folder that is a Zarr array or group, of either version. */
#ifndef ISO_IMPORT_ZARR_NODE_H
#define ISO_IMPORT_ZARR_NODE_H

#include "import/zarr/json.h"

#include <limits.h>

typedef struct iso_zarr_node {
  char folder[PATH_MAX];
  char file[PATH_MAX];            /* zarr.json, .zarray or .zgroup */
  char attributes_file[PATH_MAX]; /* which may be that same file */
  int version;
  bool is_array;
  cJSON *metadata;
  cJSON *attributes; /* or NULL */
  iso_error *error;
} iso_zarr_node;

#define ISO_ZARR_REFUSE(node, ...) iso_fail((node)->error, ISO_BAD_INPUT, (node)->file, __VA_ARGS__)
#define ISO_ZARR_REFUSE_ATTRIBUTES(node, ...)                                                      \
  iso_fail((node)->error, ISO_BAD_INPUT, (node)->attributes_file, __VA_ARGS__)

/* False if the path is too long. */
bool iso_zarr_join(char path[PATH_MAX], const char *folder, const char *name);

bool iso_zarr_is_node(const char *folder);

/* Close it even if opening fails. */
iso_status iso_zarr_node_open(const char *folder, iso_error *error, iso_zarr_node *node);
void iso_zarr_node_close(iso_zarr_node *node);

#endif
