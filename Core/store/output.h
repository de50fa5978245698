/* A file that takes its name only once it is whole and on the disk. */
#ifndef ISO_STORE_OUTPUT_H
#define ISO_STORE_OUTPUT_H

#include "store/chunk.h"

#include <limits.h>

typedef struct iso_output {
  const char *path;
  iso_error *error;
  int file; /* -1 until it is opened */
  uint64_t size;
  char target[PATH_MAX];         /* the path, past any link */
  char temporary[PATH_MAX + 64]; /* empty while the file has no name */
} iso_output;

iso_status iso_output_open(iso_output *output);
void iso_output_close(iso_output *output);

iso_status iso_output_write(iso_output *output, const void *bytes, iso_span span);

/* Seals a chunk, appends it, and says where. */
iso_status iso_output_chunk(iso_output *output, const iso_bytes *chunk, iso_span *span);
iso_status iso_output_publish(iso_output *output);

#endif
