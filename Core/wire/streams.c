#include "wire/streams.h"

#include <string.h>
#include <xxhash.h>

enum {
  MAGIC = 0x576f7349 /* "IsoW" */,
  ZSTD_LEVEL = 1,
  CHECKSUM = 8,
  START = 8,
  MOST_IN_A_NUMBER = 10,
  BEST_RATIO = ZSTD_BLOCKSIZE_MAX / 4 /* no block of zstd's that holds anything is shorter */
};

void iso_writer_clear(iso_writer *writer) {
  for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream)
    writer->streams[stream].count = 0;
  writer->failed = false;
}

void iso_writer_release(iso_writer *writer) {
  for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream)
    iso_free(writer->streams[stream].items);
}

size_t iso_writer_size(const iso_writer *writer) {
  size_t size = 0;
  for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream)
    size += writer->streams[stream].count;
  return size;
}

static uint8_t *extend(iso_writer *writer, size_t stream, size_t size) {
  if (size == 0)
    return NULL;
  writer->failed |= !ISO_RESERVE(writer->streams[stream], writer->streams[stream].count + size);
  if (writer->failed)
    return NULL;
  writer->streams[stream].count += size;
  return writer->streams[stream].items + writer->streams[stream].count - size;
}

void iso_put(iso_writer *writer, iso_stream stream, const void *bytes, size_t size) {
  uint8_t *to = extend(writer, stream, size);
  if (to)
    memcpy(to, bytes, size);
}

/* Seven bits to a byte, lowest first; the top bit says that more follow. */
static size_t spell(uint64_t number, uint8_t *bytes) {
  size_t size = 0;
  for (; number >= 0x80; number >>= 7)
    bytes[size++] = (uint8_t)(number | 0x80);
  bytes[size] = (uint8_t)number;
  return size + 1;
}

void iso_put_number(iso_writer *writer, iso_stream stream, uint64_t number) {
  uint8_t bytes[MOST_IN_A_NUMBER];
  if (number < 0x80)
    iso_put_byte(writer, stream, (unsigned)number);
  else
    iso_put(writer, stream, bytes, spell(number, bytes));
}

void iso_put_signed(iso_writer *writer, iso_stream stream, int64_t number) {
  iso_put_number(writer, stream, number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1);
}

void iso_put_planes(iso_writer *writer, const void *values, size_t count, size_t size) {
  for (size_t byte = 0; byte < size; ++byte) {
    uint8_t *to = extend(writer, ISO_PLANES + byte % 4, count);
    for (size_t i = 0; to && i < count; ++i)
      to[i] = ((const uint8_t *)values)[i * size + byte];
  }
}

static const uint8_t *take(iso_reader *reader, size_t stream, size_t size) {
  reader->failed |= size > reader->left[stream];
  if (reader->failed || size == 0)
    return NULL;
  reader->left[stream] -= size;
  reader->next[stream] += size;
  return reader->next[stream] - size;
}

void iso_get(iso_reader *reader, iso_stream stream, void *bytes, size_t size) {
  const uint8_t *from = take(reader, stream, size);
  if (from)
    memcpy(bytes, from, size);
  else if (size > 0)
    memset(bytes, 0, size);
}

unsigned iso_get_byte(iso_reader *reader, iso_stream stream) {
  const uint8_t *from = take(reader, stream, 1);
  return from ? *from : 0;
}

uint64_t iso_get_number(iso_reader *reader, iso_stream stream, uint64_t most) {
  uint64_t number = 0;
  unsigned byte = 0x80;
  for (int shift = 0; (byte & 0x80) && shift < 63; shift += 7) {
    byte = iso_get_byte(reader, stream);
    number |= (uint64_t)(byte & 0x7f) << shift;
  }
  reader->failed |= (byte & 0x80) || number > most;
  return reader->failed ? 0 : number;
}

int64_t iso_get_signed(iso_reader *reader, iso_stream stream) {
  const uint64_t number = iso_get_number(reader, stream, (uint64_t)1 << 34);
  return number & 1 ? -(int64_t)(number >> 1) - 1 : (int64_t)(number >> 1);
}

void iso_get_planes(iso_reader *reader, void *values, size_t count, size_t size) {
  for (size_t byte = 0; byte < size; ++byte) {
    const uint8_t *from = take(reader, ISO_PLANES + byte % 4, count);
    for (size_t i = 0; i < count; ++i)
      ((uint8_t *)values)[i * size + byte] = from ? from[i] : 0;
  }
}

bool iso_pack(const iso_writer *writer, ZSTD_CCtx *compressor, iso_bytes *message) {
  const size_t unpacked = iso_writer_size(writer);
  if (writer->failed || unpacked > ISO_MAX_UNPACKED ||
      !ISO_RESERVE(*message,
                   START + unpacked + (size_t)3 * MOST_IN_A_NUMBER * ISO_STREAM_COUNT + CHECKSUM))
    return false;
  uint8_t *next =
      (uint8_t *)memcpy(message->items, (const uint32_t[2]){MAGIC, ISO_WIRE_VERSION}, START) +
      START;
  for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream) {
    const size_t size = writer->streams[stream].count;
    next += spell(size, next);
    if (size == 0)
      continue;
    /* What does not shrink is stored as it is, with its own size. */
    const uint8_t *bytes = next + MOST_IN_A_NUMBER;
    size_t packed = ZSTD_compressCCtx(compressor, next + MOST_IN_A_NUMBER, size - 1,
                                      writer->streams[stream].items, size, ZSTD_LEVEL);
    if (ZSTD_isError(packed)) {
      packed = size;
      bytes = writer->streams[stream].items;
    }
    next += spell(packed, next);
    next = (uint8_t *)memmove(next, bytes, packed) + packed;
  }
  message->count = (size_t)(next - message->items) + CHECKSUM;
  const uint64_t checksum = XXH3_64bits(message->items, message->count - CHECKSUM);
  memcpy(next, &checksum, CHECKSUM);
  return true;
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

/* One frame that could hold that size. Those of zstd's old formats would reach other decoders. */
static bool is_frame_of(const uint8_t *frame, size_t packed, size_t size) {
  const uint32_t magic = ZSTD_MAGICNUMBER;
  return frame && packed > sizeof magic && memcmp(frame, &magic, sizeof magic) == 0 &&
         size / BEST_RATIO <= packed && ZSTD_getFrameContentSize(frame, packed) == size &&
         ZSTD_findFrameCompressedSize(frame, packed) == packed;
}

iso_status iso_unpack(const uint8_t *message, size_t size, ZSTD_DCtx *decompressor,
                      iso_bytes *unpacked, iso_reader *reader) {
  const iso_status status = check_envelope(message, size);
  if (status != ISO_OK)
    return status;
  iso_reader outer = {{message + START}, {size - START - CHECKSUM}, false};
  size_t packed[ISO_STREAM_COUNT];
  size_t total = 0;
  *reader = (iso_reader){.failed = false};
  for (int stream = 0; stream < ISO_STREAM_COUNT; ++stream) {
    reader->left[stream] = iso_get_number(&outer, 0, ISO_MAX_UNPACKED - total);
    packed[stream] = reader->left[stream] ? iso_get_number(&outer, 0, reader->left[stream]) : 0;
    reader->next[stream] = take(&outer, 0, packed[stream]);
    outer.failed |= packed[stream] < reader->left[stream] &&
                    !is_frame_of(reader->next[stream], packed[stream], reader->left[stream]);
    total += reader->left[stream];
  }
  if (outer.failed || outer.left[0] > 0)
    return ISO_BAD_MESSAGE;
  if (!ISO_RESERVE(*unpacked, total))
    return ISO_OUT_OF_MEMORY;
  total = 0;
  for (int stream = 0; stream < ISO_STREAM_COUNT; total += reader->left[stream++]) {
    if (packed[stream] == reader->left[stream])
      continue;
    if (ZSTD_decompressDCtx(decompressor, unpacked->items + total, reader->left[stream],
                            reader->next[stream], packed[stream]) != reader->left[stream])
      return ISO_BAD_MESSAGE;
    reader->next[stream] = unpacked->items + total;
  }
  return ISO_OK;
}
