/* What a header says. Each format's parser fills one in. */
#ifndef ISO_IMPORT_DESCRIPTION_H
#define ISO_IMPORT_DESCRIPTION_H

#include "isosight/import.h"
#include "runtime/error.h"
#include "runtime/memory.h"

typedef enum iso_encoding { ISO_PLAIN, ISO_DEFLATED, ISO_TEXT } iso_encoding;

enum { ISO_AT_FILES_END = -1, ISO_MAX_DATA_FILES = 1 << 20 };

typedef struct iso_description {
  const char *path;
  iso_error *error;
  iso_import_info info; /* with the file's own type, and with its files left out */
  bool big_endian;
  bool planar; /* each component's steps come before the next component's */
  double slope;
  double intercept;

  ISO_LIST(char *) files; /* which hold equal shares of the samples */
  iso_encoding encoding;
  /* What comes before the samples in each file, in this order. */
  int64_t skipped_bytes; /* or ISO_AT_FILES_END */
  int64_t skipped_lines;
  int64_t skipped_decoded;
} iso_description;

#define ISO_REFUSE(description, ...)                                                               \
  iso_fail((description)->error, ISO_BAD_INPUT, (description)->path, __VA_ARGS__)

/* Takes an axis's step in the world. A zero or NaN one leaves the axis as it is. */
void iso_set_axis(iso_volume *grid, int axis, const double step[3]);

/* A name in a header is relative to the header's folder. */
iso_status iso_add_file(iso_description *description, const char *path);
iso_status iso_add_named_file(iso_description *description, const char *name);

/* One name, or a pattern with its first, last and step, such as "slice%03d.raw 1 40 1". */
iso_status iso_add_named_files(iso_description *description, const char *text);

iso_status iso_describe_metaimage(iso_description *description);
iso_status iso_describe_nrrd(iso_description *description);
iso_status iso_describe_nifti(iso_description *description);

#endif
