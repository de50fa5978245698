/* A message is several streams of bytes, each of one kind, so that zstd can model each by itself.
 * Writing and reading remember a failure instead of returning it. */
#ifndef ISO_WIRE_STREAMS_H
#define ISO_WIRE_STREAMS_H

#include "isosight/wire.h"
#include "runtime/memory.h"

#include <zstd.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "IsoSight needs a little-endian machine"
#endif

typedef enum iso_stream {
  ISO_CONTROL, /* the context, and changes to the cache and the draw list */
  ISO_HEADS,
  ISO_SIGNS,
  ISO_WEIGHTS,
  ISO_NORMALS,
  ISO_INDICES,
  ISO_PLANES, /* and three more: byte i of a wider value goes to plane i % 4 */
  ISO_STREAM_COUNT = ISO_PLANES + 4
} iso_stream;

/* All streams together hold no more, so that a message cannot claim much memory. */
enum { ISO_MAX_UNPACKED = 128 << 20 };

/* All zeros is an empty writer. */
typedef struct iso_writer {
  ISO_LIST(uint8_t) streams[ISO_STREAM_COUNT];
  bool failed;
} iso_writer;

void iso_writer_clear(iso_writer *writer);
void iso_writer_release(iso_writer *writer);
size_t iso_writer_size(const iso_writer *writer);

void iso_put(iso_writer *writer, iso_stream stream, const void *bytes, size_t size);
void iso_put_number(iso_writer *writer, iso_stream stream, uint64_t number);
void iso_put_signed(iso_writer *writer, iso_stream stream, int64_t number);
void iso_put_planes(iso_writer *writer, const void *values, size_t count, size_t size);

static inline void iso_put_byte(iso_writer *writer, iso_stream stream, unsigned byte) {
  writer->failed |= !ISO_APPEND(writer->streams[stream], (uint8_t)byte);
}

typedef struct iso_reader {
  const uint8_t *next[ISO_STREAM_COUNT];
  size_t left[ISO_STREAM_COUNT];
  bool failed; /* and what was asked for is zeros */
} iso_reader;

void iso_get(iso_reader *reader, iso_stream stream, void *bytes, size_t size);
uint64_t iso_get_number(iso_reader *reader, iso_stream stream, uint64_t most);
int64_t iso_get_signed(iso_reader *reader, iso_stream stream); /* of at most 33 bits */
void iso_get_planes(iso_reader *reader, void *values, size_t count, size_t size);
unsigned iso_get_byte(iso_reader *reader, iso_stream stream);

typedef ISO_LIST(uint8_t) iso_bytes;

/* Compresses the streams, and adds the version and a checksum. */
bool iso_pack(const iso_writer *writer, ZSTD_CCtx *compressor, iso_bytes *message);

/* The reader then points into the message and into unpacked. */
iso_status iso_unpack(const uint8_t *message, size_t size, ZSTD_DCtx *decompressor,
                      iso_bytes *unpacked, iso_reader *reader);

#endif
