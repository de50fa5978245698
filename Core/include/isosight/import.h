/* Reads the formats of docs/formats.md a few slices at a time. VTK's readers of these would load a
 * compressed file whole, drop its orientation, or misread it. Nothing in a file is trusted. */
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

/* Where a patient's x, y and z point: to the right or left, anterior or posterior, and superior. */
typedef enum iso_space { ISO_SPACE_UNKNOWN, ISO_SPACE_RAS, ISO_SPACE_LAS, ISO_SPACE_LPS } iso_space;

typedef struct iso_import_info {
  iso_volume grid;       /* only its size and geometry count. It may have just one slice. */
  iso_store_array array; /* once scaled, if the header asks for that */
  int64_t step_count;
  double first_time;
  double time_step;
  const char *const *files; /* that hold the samples */
  size_t file_count;
  bool scaled;
  iso_space space;
  const char *warning; /* a phrase to follow the file's name, or NULL */
} iso_import_info;

typedef struct iso_import iso_import;

/* Whether the path is named as, or for a folder holds, a format that says what it is. */
bool iso_import_recognizes(const char *path);

/* With raw NULL, the file says what it is. The error, which may be NULL, is borrowed. */
iso_status iso_import_open(const char *path, const iso_raw_format *raw, iso_error *error,
                           iso_import **import);
void iso_import_close(iso_import *import);
const iso_import_info *iso_import_get_info(const iso_import *import);

/* Call it first, if the file must be a volume by itself. The pages of a TIFF that has just one
 * slice then become slices, with a warning. Any other file stays as it is. */
void iso_import_stack_planes(iso_import *import);

/* Before reading: gives the samples as that real type, as if they were scaled. */
iso_status iso_import_widen(iso_import *import, iso_type type);

/* Turns the grid into that space. Refuses a file that does not say which it is in. */
iso_status iso_import_set_space(iso_import *import, iso_space space);

/* Says where the next read begins. Going back in a compressed file unpacks it from its start. */
iso_status iso_import_seek(iso_import *import, int64_t step, int64_t slice);

/* The next slices, step after step, with their components interleaved. They last until the next
 * call. */
iso_status iso_import_read(iso_import *import, int64_t slices, iso_array *samples);

/* After the last slice: whether plain samples go on, which points to a wrong size or type. */
bool iso_import_has_surplus(iso_import *import);

#ifdef __cplusplus
}
#endif
#endif
