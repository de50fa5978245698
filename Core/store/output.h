/* The file of a store that is being written, with failures in words for the user. */
#ifndef ISO_STORE_OUTPUT_H
#define ISO_STORE_OUTPUT_H

#include "platform/atomic_file.h"
#include "store/chunk.h"

typedef struct iso_output {
  const char *path;
  iso_error *error;
  uint64_t size; /* the next chunk goes here */
  iso_atomic_file file;
} iso_output;

iso_status iso_output_open(iso_output *output);
void iso_output_close(iso_output *output);

iso_status iso_output_write(iso_output *output, const void *bytes, iso_span span);

/* Gives a chunk its checksum, appends it, and says where. */
iso_status iso_output_chunk(iso_output *output, const iso_bytes *chunk, iso_span *span);

/* Puts the finished file in place of any earlier one. */
iso_status iso_output_publish(iso_output *output);

#endif
