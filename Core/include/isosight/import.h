/* Reads raw, MetaImage, NRRD and NIfTI files a few slices at a time. VTK's readers of these would
 * load a compressed file whole, or drop its orientation. */
#ifndef ISOSIGHT_IMPORT_H
#define ISOSIGHT_IMPORT_H

#include "isosight/store.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What a file without a header holds. */
typedef struct iso_raw_format {
  int64_t samples[3];
  iso_type type;
  int32_t components;
  bool big_endian;
  int64_t header_bytes;
  int64_t steps; /* 0 for as many as the file has room for, or 1 in a pipe */
} iso_raw_format;

typedef struct iso_import_info {
  iso_volume grid;       /* only its size and geometry count. It may have just one slice. */
  iso_store_array array; /* once scaled, if the header asks for that */
  int64_t step_count;
  double first_time;
  double time_step;
  const char *const *files; /* that hold the samples */
  size_t file_count;
  bool scaled;
} iso_import_info;

typedef struct iso_import iso_import;

/* With raw NULL, the file says what it is. The error, which may be NULL, is borrowed. */
iso_status iso_import_open(const char *path, const iso_raw_format *raw, iso_error *error,
                           iso_import **import);
void iso_import_close(iso_import *import);
const iso_import_info *iso_import_get_info(const iso_import *import);

/* Before reading: gives the samples as that real type, as if they were scaled. */
iso_status iso_import_widen(iso_import *import, iso_type type);

/* The next slices, step after step. They last until the next call. */
iso_status iso_import_read(iso_import *import, int64_t slices, iso_array *samples);

/* After the last slice: whether plain samples go on, which points to a wrong size or type. */
bool iso_import_has_surplus(iso_import *import);

#ifdef __cplusplus
}
#endif
#endif
