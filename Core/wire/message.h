/* A message is several streams of bytes, each of one kind, so that zstd can model each by itself.
 */
#ifndef ISO_WIRE_MESSAGE_H
#define ISO_WIRE_MESSAGE_H

#include "codec/compression.h"
#include "codec/streams.h"
#include "isosight/wire.h"

enum {
  ISO_CONTROL, /* the context, and changes to the cache and the draw list */
  ISO_HEADS,
  ISO_SIGNS,
  ISO_WEIGHTS,
  ISO_NORMALS,
  ISO_INDICES,
  ISO_PLANES, /* and three more: byte i of a wider value goes to plane i % 4 */
  ISO_STREAM_COUNT = ISO_PLANES + 4
};

_Static_assert((int)ISO_STREAM_COUNT <= (int)ISO_MAX_STREAMS, "a writer holds every stream");

/* All streams together hold no more, so that a message cannot claim much memory. */
enum { ISO_MAX_UNPACKED = 128 << 20 };

/* Write and read count values of that size, split into byte planes, which compress better. */
void iso_put_planes(iso_writer *writer, const void *values, size_t count, size_t size);
void iso_get_planes(iso_reader *reader, void *values, size_t count, size_t size);

/* Compresses the streams, unless the compressor is NULL, and adds the version and a checksum. */
bool iso_pack(const iso_writer *writer, iso_compressor *compressor, iso_bytes *message);

/* For a message that iso_pack has made: the offset after each stream. */
void iso_find_stream_ends(const uint8_t *message, size_t size, size_t ends[ISO_STREAM_COUNT]);

/* Checks and decompresses a message. The reader then points into it and into unpacked. */
iso_status iso_unpack(const uint8_t *message, size_t size, iso_decompressor *decompressor,
                      iso_bytes *unpacked, iso_reader *reader);

#endif
