/* Writes and reads bytes and variable-length numbers, in up to ISO_MAX_STREAMS streams side by
 * side. A failure is remembered instead of returned, so a caller checks once, at the end. */
#ifndef ISO_CODEC_STREAMS_H
#define ISO_CODEC_STREAMS_H

#include "runtime/memory.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "IsoSight needs a little-endian machine"
#endif

enum { ISO_MAX_STREAMS = 10, ISO_MAX_NUMBER_BYTES = 10 };

typedef ISO_LIST(uint8_t) iso_bytes;

/* All zeros is an empty writer. */
typedef struct iso_writer {
  iso_bytes streams[ISO_MAX_STREAMS];
  bool failed; /* memory ran out */
} iso_writer;

void iso_writer_clear(iso_writer *writer);
void iso_writer_release(iso_writer *writer);
size_t iso_writer_size(const iso_writer *writer);

/* Appends size bytes for the caller to fill. Returns NULL for a size of 0, or after a failure. */
uint8_t *iso_writer_extend(iso_writer *writer, size_t stream, size_t size);

void iso_put(iso_writer *writer, size_t stream, const void *bytes, size_t size);
void iso_put_number(iso_writer *writer, size_t stream, uint64_t number);
void iso_put_signed(iso_writer *writer, size_t stream, int64_t number);

static inline void iso_put_byte(iso_writer *writer, size_t stream, unsigned byte) {
  writer->failed |= !ISO_APPEND(writer->streams[stream], (uint8_t)byte);
}

/* Writes a number as LEB128, in at most ISO_MAX_NUMBER_BYTES, and returns how many it took. */
size_t iso_encode_number(uint64_t number, uint8_t *bytes);

typedef struct iso_reader {
  const uint8_t *next[ISO_MAX_STREAMS];
  size_t left[ISO_MAX_STREAMS];
  bool failed; /* a stream ended, or a number was too large; every read then gives zeros */
} iso_reader;

/* Passes over size bytes and returns them. Returns NULL for a size of 0, or after a failure. */
const uint8_t *iso_reader_take(iso_reader *reader, size_t stream, size_t size);

void iso_get(iso_reader *reader, size_t stream, void *bytes, size_t size);
uint64_t iso_get_number(iso_reader *reader, size_t stream, uint64_t most);
int64_t iso_get_signed(iso_reader *reader, size_t stream); /* of at most 33 bits */
unsigned iso_get_byte(iso_reader *reader, size_t stream);

#endif
