/* What an array's metadata says, in terms common to both versions. */
#ifndef ISO_IMPORT_ZARR_ARRAY_H
#define ISO_IMPORT_ZARR_ARRAY_H

#include "import/zarr/codecs.h"
#include "import/zarr/data_type.h"

/* Axes from the rank on have one sample, and stand in for those that an array lacks. */
enum { ISO_ZARR_MAX_RANK = 8, ISO_ZARR_NO_AXIS = ISO_ZARR_MAX_RANK, ISO_ZARR_AXES };

/* A block of items in a row: samples in a chunk, or chunks in a shard. */
typedef struct iso_zarr_block {
  int64_t size[ISO_ZARR_AXES];
  int64_t stride[ISO_ZARR_AXES];
  int64_t count;
} iso_zarr_block;

typedef struct iso_zarr_array {
  char folder[PATH_MAX];
  int rank;
  int64_t shape[ISO_ZARR_AXES];
  iso_zarr_type type;
  iso_zarr_block chunk;
  iso_zarr_codecs codecs;

  iso_zarr_block shard; /* without shards, the one chunk in each file */
  bool sharded;
  bool index_first;
  bool index_big_endian;
  bool index_checked;

  bool key_prefix; /* a file's name begins with "c" */
  char separator;  /* or 0 if it may be either */
} iso_zarr_array;

iso_status iso_zarr_parse_array(const iso_zarr_node *node, iso_zarr_array *array);

#endif
