/* The samples of a description, as bytes in the file's own type and order, from file after file. */
#ifndef ISO_IMPORT_STREAM_H
#define ISO_IMPORT_STREAM_H

#include "import/description.h"

#include <stdio.h>
#include <zlib.h>

/* All zeros but for the first three is one that has not begun. */
typedef struct iso_sample_stream {
  const iso_description *description;
  int64_t bytes_in_file;
  int64_t passed_over; /* the first file's bytes that belong to earlier components */
  size_t files_opened;
  int64_t left;
  FILE *file;
  bool inflating;
  z_stream inflater;
  uint8_t packed[1 << 16];
} iso_sample_stream;

/* Refuses a file that is too small, as far as that can be told without reading it. */
iso_status iso_check_data_file(const iso_description *description, const char *path, int64_t bytes);

iso_status iso_stream_read(iso_sample_stream *stream, void *bytes, size_t size);
void iso_stream_close(iso_sample_stream *stream);

#endif
