#include "codec/streams.h"

#include <string.h>

void iso_writer_clear(iso_writer *writer) {
  for (size_t stream = 0; stream < ISO_MAX_STREAMS; ++stream)
    writer->streams[stream].count = 0;
  writer->failed = false;
}

void iso_writer_release(iso_writer *writer) {
  for (size_t stream = 0; stream < ISO_MAX_STREAMS; ++stream)
    iso_free(writer->streams[stream].items);
}

size_t iso_writer_size(const iso_writer *writer) {
  size_t size = 0;
  for (size_t stream = 0; stream < ISO_MAX_STREAMS; ++stream)
    size += writer->streams[stream].count;
  return size;
}

uint8_t *iso_writer_extend(iso_writer *writer, size_t stream, size_t size) {
  if (size == 0)
    return NULL;
  writer->failed |= !ISO_RESERVE(writer->streams[stream], writer->streams[stream].count + size);
  if (writer->failed)
    return NULL;
  writer->streams[stream].count += size;
  return writer->streams[stream].items + writer->streams[stream].count - size;
}

void iso_put(iso_writer *writer, size_t stream, const void *bytes, size_t size) {
  uint8_t *to = iso_writer_extend(writer, stream, size);
  if (to)
    memcpy(to, bytes, size);
}

/* Seven bits to a byte, lowest first; the top bit says that more follow. */
size_t iso_encode_number(uint64_t number, uint8_t *bytes) {
  size_t size = 0;
  for (; number >= 0x80; number >>= 7)
    bytes[size++] = (uint8_t)(number | 0x80);
  bytes[size] = (uint8_t)number;
  return size + 1;
}

void iso_put_number(iso_writer *writer, size_t stream, uint64_t number) {
  uint8_t bytes[ISO_MAX_NUMBER_BYTES];
  if (number < 0x80)
    iso_put_byte(writer, stream, (unsigned)number);
  else
    iso_put(writer, stream, bytes, iso_encode_number(number, bytes));
}

void iso_put_signed(iso_writer *writer, size_t stream, int64_t number) {
  iso_put_number(writer, stream, number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1);
}

const uint8_t *iso_reader_take(iso_reader *reader, size_t stream, size_t size) {
  reader->failed |= size > reader->left[stream];
  if (reader->failed || size == 0)
    return NULL;
  reader->left[stream] -= size;
  reader->next[stream] += size;
  return reader->next[stream] - size;
}

void iso_get(iso_reader *reader, size_t stream, void *bytes, size_t size) {
  const uint8_t *from = iso_reader_take(reader, stream, size);
  if (from)
    memcpy(bytes, from, size);
  else if (size > 0)
    memset(bytes, 0, size);
}

unsigned iso_get_byte(iso_reader *reader, size_t stream) {
  const uint8_t *from = iso_reader_take(reader, stream, 1);
  return from ? *from : 0;
}

uint64_t iso_get_number(iso_reader *reader, size_t stream, uint64_t most) {
  uint64_t number = 0;
  unsigned byte = 0x80;
  for (int shift = 0; (byte & 0x80) && shift < 63; shift += 7) {
    byte = iso_get_byte(reader, stream);
    number |= (uint64_t)(byte & 0x7f) << shift;
  }
  reader->failed |= (byte & 0x80) || number > most;
  return reader->failed ? 0 : number;
}

int64_t iso_get_signed(iso_reader *reader, size_t stream) {
  const uint64_t number = iso_get_number(reader, stream, (uint64_t)1 << 34);
  return number & 1 ? -(int64_t)(number >> 1) - 1 : (int64_t)(number >> 1);
}
