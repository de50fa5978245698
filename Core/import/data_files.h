/* The data files that a MetaImage or NRRD header names, relative to its own folder. */
#ifndef ISO_IMPORT_DATA_FILES_H
#define ISO_IMPORT_DATA_FILES_H

#include "import/text.h"

typedef struct iso_axes {
  const double *sizes; /* fastest first */
  int count;
} iso_axes;

/* Whether the value says that the names follow the header, as "LIST" and "LIST 2D" do. */
bool iso_is_file_list(const char *value);

/* Adds the files of a name, of a list in the rest of the text, or of a pattern with up to its
 * first, last and step, such as "slice%03d.raw 1 40 1". Each holds all axes but the last, unless a
 * further number says how many. Files past those that the axes need are left out, with a warning.
 */
iso_status iso_add_data_files(iso_description *description, const char *value, iso_text *rest,
                              iso_axes axes);

#endif
