/* What a header says. Each format's parser fills one in. */
#ifndef ISO_IMPORT_DESCRIPTION_H
#define ISO_IMPORT_DESCRIPTION_H

#include "isosight/import.h"
#include "isosight/store_writer.h"
#include "runtime/error.h"
#include "runtime/memory.h"

/* Gives a file's samples. A format's own state begins with one. */
typedef struct iso_sample_reader iso_sample_reader;
struct iso_sample_reader {
  /* Writes those slices of that step: x fastest, components interleaved, in the description's type
   * and the machine's byte order. Any slab may be asked for, and rising order is quickest. */
  iso_status (*read)(iso_sample_reader *reader, int64_t step, iso_slab slices, void *values);
  void (*close)(iso_sample_reader *reader);        /* also frees it */
  bool (*has_surplus)(iso_sample_reader *reader);  /* or NULL. See iso_import_has_surplus. */
  void (*stack_planes)(iso_sample_reader *reader); /* or NULL. It changes the description. */
};

typedef enum iso_encoding { ISO_PLAIN, ISO_DEFLATED, ISO_TEXT } iso_encoding;

/* Which axis is that of the components, from the fastest to the slowest. */
typedef enum iso_component_axis { ISO_BEFORE_X, ISO_AFTER_Z, ISO_AFTER_TIME } iso_component_axis;

enum { ISO_AT_FILES_END = -1, ISO_MAX_DATA_FILES = 1 << 20 };

typedef struct iso_description {
  const char *path;
  iso_error *error;
  iso_import_info info; /* with the file's own type, and with its files left out */
  double slope;
  double intercept;
  ISO_LIST(char *) files;
  iso_sample_reader *reader; /* is closed even if describing fails */

  /* A format with no reader of its own says how its files hold equal shares of the samples. */
  iso_encoding encoding;
  bool big_endian;
  iso_component_axis component_axis;
  /* What comes before the samples in each file, in this order. */
  int64_t skipped_bytes;
  int64_t skipped_lines;
  int64_t skipped_decoded; /* or ISO_AT_FILES_END */
} iso_description;

#define ISO_REFUSE(description, ...)                                                               \
  iso_fail((description)->error, ISO_BAD_INPUT, (description)->path, __VA_ARGS__)

/* Takes an axis's step in the world. A zero or NaN one leaves the axis as it is. */
void iso_set_axis(iso_volume *grid, int axis, const double step[3]);

/* Of one step, in a double since a header may claim anything. */
double iso_step_bytes(const iso_import_info *info);

iso_status iso_add_file(iso_description *description, const char *path);

/* Reverses the byte order of values that are 1, 2, 4 or 8 bytes wide. */
void iso_swap_bytes(void *values, size_t count, size_t width);

iso_status iso_describe_metaimage(iso_description *description);
iso_status iso_describe_nrrd(iso_description *description);
iso_status iso_describe_tiff(iso_description *description);
iso_status iso_describe_nifti(iso_description *description);

#endif
