/* Finds and unpacks single chunks, in files of their own or in shards. */
#ifndef ISO_IMPORT_ZARR_CHUNKS_H
#define ISO_IMPORT_ZARR_CHUNKS_H

#include "import/zarr/array.h"
#include "platform/file.h"

/* One thread's open file and scratch. All zeros is a new one. */
typedef struct iso_zarr_loader {
  bool placed;
  int64_t place[ISO_ZARR_AXES]; /* of the file, in the grid of files */
  iso_file file;                /* or ISO_NO_FILE if it is absent */
  int64_t file_bytes;
  char path[PATH_MAX];
  iso_zarr_decoder index;
  iso_zarr_decoder chunk;
} iso_zarr_loader;

/* Gives the samples of the chunk at that place in the grid of chunks, in the machine's byte order,
 * or NULL if it is absent. They last until the next call. */
iso_status iso_zarr_load(iso_zarr_loader *loader, const iso_zarr_array *array,
                         const int64_t place[ISO_ZARR_AXES], iso_error *error,
                         const void **samples);
void iso_zarr_loader_release(iso_zarr_loader *loader);

/* The memory that a loader may come to use. */
size_t iso_zarr_loader_bytes(const iso_zarr_array *array);

#endif
