#include "wire/message.h"

#include <string.h>
#include <xxhash.h>

enum { MAGIC = 0x576f7349 /* "IsoW" */, CHECKSUM = 8, START = 8 };

void iso_put_planes(iso_writer *writer, const void *values, size_t count, size_t size) {
  for (size_t byte = 0; byte < size; ++byte) {
    uint8_t *to = iso_writer_extend(writer, ISO_PLANES + byte % 4, count);
    for (size_t i = 0; to && i < count; ++i)
      to[i] = ((const uint8_t *)values)[i * size + byte];
  }
}

void iso_get_planes(iso_reader *reader, void *values, size_t count, size_t size) {
  for (size_t byte = 0; byte < size; ++byte) {
    const uint8_t *from = iso_reader_take(reader, ISO_PLANES + byte % 4, count);
    for (size_t i = 0; i < count; ++i)
      ((uint8_t *)values)[i * size + byte] = from ? from[i] : 0;
  }
}

bool iso_pack(const iso_writer *writer, iso_compressor *compressor, iso_bytes *message) {
  const size_t unpacked = iso_writer_size(writer);
  if (writer->failed || unpacked > ISO_MAX_UNPACKED ||
      !ISO_RESERVE(*message, START + unpacked +
                                 (size_t)3 * ISO_MAX_NUMBER_BYTES * ISO_STREAM_COUNT + CHECKSUM))
    return false;
  uint8_t *next =
      (uint8_t *)memcpy(message->items, (const uint32_t[2]){MAGIC, ISO_WIRE_VERSION}, START) +
      START;
  for (size_t stream = 0; stream < ISO_STREAM_COUNT; ++stream) {
    const size_t size = writer->streams[stream].count;
    next += iso_encode_number(size, next);
    if (size == 0)
      continue;
    /* What does not shrink is stored as it is, with its own size. */
    const uint8_t *bytes = next + ISO_MAX_NUMBER_BYTES;
    size_t packed = compressor ? iso_compress(compressor, writer->streams[stream].items, size,
                                              next + ISO_MAX_NUMBER_BYTES, size - 1)
                               : 0;
    if (packed == 0) {
      packed = size;
      bytes = writer->streams[stream].items;
    }
    next += iso_encode_number(packed, next);
    next = (uint8_t *)memmove(next, bytes, packed) + packed;
  }
  message->count = (size_t)(next - message->items) + CHECKSUM;
  const uint64_t checksum = XXH3_64bits(message->items, message->count - CHECKSUM);
  memcpy(next, &checksum, CHECKSUM);
  return true;
}

void iso_find_stream_ends(const uint8_t *message, size_t size, size_t ends[ISO_STREAM_COUNT]) {
  iso_reader outer = {{message + START}, {size - START}, false};
  for (size_t stream = 0; stream < ISO_STREAM_COUNT; ++stream) {
    if (iso_get_number(&outer, 0, ISO_MAX_UNPACKED) > 0)
      (void)iso_reader_take(&outer, 0, iso_get_number(&outer, 0, ISO_MAX_UNPACKED));
    ends[stream] = size - outer.left[0];
  }
}

static iso_status check_envelope(const uint8_t *message, size_t size) {
  uint32_t start[2];
  uint64_t checksum = 0;
  if (size < START)
    return ISO_BAD_MESSAGE;
  memcpy(start, message, START);
  if (start[0] == MAGIC && start[1] != ISO_WIRE_VERSION)
    return ISO_WRONG_VERSION;
  if (start[0] != MAGIC || size < START + CHECKSUM)
    return ISO_BAD_MESSAGE;
  memcpy(&checksum, message + size - CHECKSUM, CHECKSUM);
  return checksum == XXH3_64bits(message, size - CHECKSUM) ? ISO_OK : ISO_BAD_MESSAGE;
}

iso_status iso_unpack(const uint8_t *message, size_t size, iso_decompressor *decompressor,
                      iso_bytes *unpacked, iso_reader *reader) {
  const iso_status status = check_envelope(message, size);
  if (status != ISO_OK)
    return status;
  iso_reader outer = {{message + START}, {size - START - CHECKSUM}, false};
  size_t packed[ISO_STREAM_COUNT];
  size_t total = 0;
  *reader = (iso_reader){.failed = false};
  for (size_t stream = 0; stream < ISO_STREAM_COUNT; ++stream) {
    reader->left[stream] = iso_get_number(&outer, 0, ISO_MAX_UNPACKED - total);
    packed[stream] = reader->left[stream] ? iso_get_number(&outer, 0, reader->left[stream]) : 0;
    reader->next[stream] = iso_reader_take(&outer, 0, packed[stream]);
    outer.failed |= packed[stream] < reader->left[stream] &&
                    !iso_is_frame_of(reader->next[stream], packed[stream], reader->left[stream]);
    total += reader->left[stream];
  }
  if (outer.failed || outer.left[0] > 0)
    return ISO_BAD_MESSAGE;
  if (!ISO_RESERVE(*unpacked, total))
    return ISO_OUT_OF_MEMORY;
  total = 0;
  for (size_t stream = 0; stream < ISO_STREAM_COUNT; total += reader->left[stream++]) {
    if (packed[stream] == reader->left[stream])
      continue;
    if (!iso_decompress(decompressor, reader->next[stream], packed[stream], unpacked->items + total,
                        reader->left[stream]))
      return ISO_BAD_MESSAGE;
    reader->next[stream] = unpacked->items + total;
  }
  return ISO_OK;
}
