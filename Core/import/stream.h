/* The samples of a description, as bytes in the file's own type and order, from file after file. */
#ifndef ISO_IMPORT_STREAM_H
#define ISO_IMPORT_STREAM_H

#include "import/description.h"

#include <stdio.h>
#include <zlib.h>

/* All zeros but for the first two is one that has not begun. */
typedef struct iso_sample_stream {
  const iso_description *description;
  int64_t bytes_in_file;
  size_t file_number;
  int64_t position; /* among the samples of that file, if it is open */
  FILE *file;
  bool inflating;
  z_stream inflater;
  uint8_t packed[1 << 16];
} iso_sample_stream;

/* Refuses a file that is too small, as far as that can be told without reading it. */
iso_status iso_check_data_file(const iso_description *description, const char *path, int64_t bytes);

/* The offset counts the samples' bytes, over all files. A pipe cannot go back. */
iso_status iso_stream_read(iso_sample_stream *stream, int64_t offset, size_t size, void *bytes);
void iso_stream_close(iso_sample_stream *stream);

#endif
