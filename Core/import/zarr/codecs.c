#include "import/zarr/codecs.h"

#include "platform/threads.h"
#include "runtime/memory.h"

#include <blosc.h>
#include <errno.h>
#include <string.h>
#include <zlib.h>
#include <zstd_errors.h>

typedef enum outcome { DECODED, DAMAGED, ENDS_EARLY, TOO_LONG, NO_MEMORY } outcome;

struct iso_zarr_codec {
  const char *name;
  /* Fills the spare buffer from the data, and cuts it to what it got. NULL for the checksum. */
  outcome (*unpack)(iso_zarr_decoder *decoder);
};

static outcome unpack_blosc(iso_zarr_decoder *decoder) {
  const iso_zarr_buffer *from = &decoder->data;
  iso_zarr_buffer *to = &decoder->spare;
  size_t size = 0;
  size_t packed = 0;
  size_t block = 0;
  if (from->size < BLOSC_MIN_HEADER_LENGTH)
    return ENDS_EARLY;
  /* The library trusts the header for how much it may read. */
  blosc_cbuffer_sizes(from->bytes, &size, &packed, &block);
  if (packed < BLOSC_MIN_HEADER_LENGTH || packed > INT32_MAX || block > to->size)
    return DAMAGED;
  if (packed > from->size)
    return ENDS_EARLY;
  if (size > to->size)
    return TOO_LONG;
  /* It also uses two blocks of scratch without checking that it got them, so try that first. */
  void *room = iso_alloc(2 * block + (1 << 16), 1);
  if (!room)
    return NO_MEMORY;
  iso_free(room);
  errno = 0;
  const int got = blosc_decompress_ctx(from->bytes, to->bytes, ISO_MIN(to->size, INT32_MAX), 1);
  to->size = size;
  return got >= 0 && (size_t)got == size ? DECODED : errno == ENOMEM ? NO_MEMORY : DAMAGED;
}

static outcome unpack_zstd(iso_zarr_decoder *decoder) {
  if (!decoder->zstd)
    decoder->zstd = ZSTD_createDCtx();
  if (!decoder->zstd)
    return NO_MEMORY;
  iso_zarr_buffer *to = &decoder->spare;
  const size_t got = ZSTD_decompressDCtx(decoder->zstd, to->bytes, to->size, decoder->data.bytes,
                                         decoder->data.size);
  switch (ZSTD_getErrorCode(got)) {
  case ZSTD_error_no_error:
    to->size = got;
    return DECODED;
  case ZSTD_error_srcSize_wrong:
    return ENDS_EARLY;
  case ZSTD_error_dstSize_tooSmall:
    return TOO_LONG;
  case ZSTD_error_memory_allocation:
    return NO_MEMORY;
  default:
    return DAMAGED;
  }
}

static void *allocate(void *context, uInt count, uInt size) {
  (void)context;
  return iso_alloc(count, size);
}

static void release(void *context, void *memory) {
  (void)context;
  iso_free(memory);
}

/* Takes either header, and a gzip file of several members. */
static outcome unpack_deflate(iso_zarr_decoder *decoder) {
  iso_zarr_buffer *to = &decoder->spare;
  z_stream stream = {.next_in = decoder->data.bytes,
                     .avail_in = (uInt)decoder->data.size,
                     .next_out = to->bytes,
                     .avail_out = (uInt)to->size,
                     .zalloc = allocate,
                     .zfree = release};
  if (inflateInit2(&stream, MAX_WBITS + 32) != Z_OK)
    return NO_MEMORY;
  int result = inflate(&stream, Z_FINISH);
  while (result == Z_STREAM_END && stream.avail_in > 0 && inflateReset(&stream) == Z_OK)
    result = inflate(&stream, Z_FINISH);
  to->size -= stream.avail_out;
  (void)inflateEnd(&stream);
  if (result == Z_BUF_ERROR)
    return stream.avail_in == 0 ? ENDS_EARLY : TOO_LONG;
  return result == Z_STREAM_END ? DECODED : result == Z_MEM_ERROR ? NO_MEMORY : DAMAGED;
}

/* Row k holds the remainder of each byte when k zeros follow it. */
static uint32_t crc_table[8][256];

static void make_crc_table(void) {
  for (uint32_t byte = 0; byte < 256; ++byte) {
    uint32_t crc = byte;
    for (int row = 0; row < 8; ++row) {
      for (int bit = 0; bit < 8; ++bit)
        crc = (crc >> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
      crc_table[row][byte] = crc;
    }
  }
}

static uint32_t crc32c(const uint8_t *bytes, size_t size) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, make_crc_table);
  uint32_t crc = UINT32_MAX;
  for (; size >= 8; size -= 8, bytes += 8) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    word ^= crc;
    crc = 0;
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i)
      crc ^= crc_table[7 - i][(word >> 8 * i) & 0xff];
  }
  for (; size > 0; --size)
    crc = (crc >> 8) ^ crc_table[0][(crc ^ *bytes++) & 0xff];
  return ~crc;
}

static outcome strip_checksum(iso_zarr_buffer *data) {
  uint32_t stored;
  if (data->size < sizeof stored)
    return ENDS_EARLY;
  data->size -= sizeof stored;
  memcpy(&stored, data->bytes + data->size, sizeof stored);
  return stored == crc32c(data->bytes, data->size) ? DECODED : DAMAGED;
}

const iso_zarr_codec *iso_zarr_codec_named(const char *name) {
  static const iso_zarr_codec CODECS[] = {{"blosc", unpack_blosc},
                                          {"zstd", unpack_zstd},
                                          {"gzip", unpack_deflate},
                                          {"zlib", unpack_deflate},
                                          {"crc32c", NULL}};
  for (size_t i = 0; i < sizeof CODECS / sizeof *CODECS; ++i)
    if (strcmp(name, CODECS[i].name) == 0)
      return &CODECS[i];
  return NULL;
}

size_t iso_zarr_packed_bound(size_t size) {
  return size + size / 2 + (1 << 16);
}

bool iso_zarr_resize(iso_zarr_buffer *buffer, size_t size) {
  if (size > buffer->capacity || !buffer->bytes) {
    iso_free(buffer->bytes);
    buffer->bytes = iso_alloc(size, 1);
    buffer->capacity = buffer->bytes ? size : 0;
  }
  buffer->size = buffer->bytes ? size : 0;
  return buffer->bytes != NULL;
}

static outcome undo(iso_zarr_decoder *decoder, const iso_zarr_codec *codec, size_t room) {
  if (!codec->unpack)
    return strip_checksum(&decoder->data);
  if (!iso_zarr_resize(&decoder->spare, room))
    return NO_MEMORY;
  const outcome result = codec->unpack(decoder);
  const iso_zarr_buffer packed = decoder->data;
  decoder->data = decoder->spare;
  decoder->spare = packed;
  return result;
}

iso_status iso_zarr_cut_short(iso_error *error, const char *path, const char *what) {
  const iso_status status = iso_fail(error, ISO_BAD_INPUT, path, "ends before its %s does", what);
  if (error)
    error->cut_short = true;
  return status;
}

iso_status iso_zarr_decode(iso_zarr_decoder *decoder, const iso_zarr_codecs *codecs, size_t size,
                           const char *path, iso_error *error) {
  outcome result = DECODED;
  const char *name = "";
  for (int i = codecs->count - 1; result == DECODED && i >= 0; --i) {
    name = codecs->items[i]->name;
    result = undo(decoder, codecs->items[i], i == 0 ? size : iso_zarr_packed_bound(size));
  }
  if (result == NO_MEMORY)
    return ISO_OUT_OF_MEMORY;
  if (result == DAMAGED)
    return iso_fail(error, ISO_BAD_INPUT, path, "is damaged: %s rejects it", name);
  if (result == TOO_LONG || (result == DECODED && decoder->data.size > size))
    return iso_fail(error, ISO_BAD_INPUT, path, "holds more than the %zu bytes of a chunk", size);
  return result == DECODED && decoder->data.size == size ? ISO_OK
                                                         : iso_zarr_cut_short(error, path, "chunk");
}

void iso_zarr_decoder_release(iso_zarr_decoder *decoder) {
  iso_free(decoder->data.bytes);
  iso_free(decoder->spare.bytes);
  ZSTD_freeDCtx(decoder->zstd);
}
