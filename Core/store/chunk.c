#include "store/chunk.h"

#include "store/kernels.h"

#include <string.h>
#include <xxhash.h>
#include <zstd_errors.h>

/* Short matches in noise are chance. They cost more time and more bits than the bytes themselves.
 */
enum { COMPRESSION_LEVEL = 1, LEAST_MATCH = 7 };

iso_shape iso_shape_of(iso_type type, int64_t nx, int64_t ny, int64_t nz) {
  return (iso_shape){type, (size_t)(nx * ny * nz), {1, (size_t)nx, (size_t)(nx * ny)}};
}

void iso_codec_release(iso_codec *codec) {
  ZSTD_freeCCtx(codec->compressor);
  ZSTD_freeDCtx(codec->decompressor);
  iso_free(codec->planes.items);
  iso_free(codec->bytes.items);
}

static size_t most_bytes(iso_shape shape) {
  return 1 + iso_type_size(shape.type) * ZSTD_compressBound(shape.count) + ISO_CHECKSUM_BYTES;
}

bool iso_chunk_pack(iso_codec *codec, iso_shape shape, void *numbers, iso_bytes *chunk) {
  const size_t width = iso_type_size(shape.type);
  if (!codec->compressor)
    codec->compressor = ZSTD_createCCtx();
  if (!codec->compressor || !ISO_RESERVE(codec->planes, shape.count * width + 1) ||
      !ISO_RESERVE(*chunk, most_bytes(shape)))
    return false;
  (void)ZSTD_CCtx_setParameter(codec->compressor, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
  (void)ZSTD_CCtx_setParameter(codec->compressor, ZSTD_c_minMatch, LEAST_MATCH);
  chunk->items[0] = (uint8_t)iso_store_kernels()->predict(&shape, numbers, codec->planes.items);
  chunk->count = 1;
  /* A frame for each plane gives each its own statistics. */
  for (size_t byte = 0; byte < width; ++byte) {
    const size_t size = ZSTD_compress2(codec->compressor, chunk->items + chunk->count,
                                       ZSTD_compressBound(shape.count),
                                       codec->planes.items + byte * shape.count, shape.count);
    if (ZSTD_isError(size))
      return false;
    chunk->count += size;
  }
  chunk->count += ISO_CHECKSUM_BYTES;
  return true;
}

static uint64_t checksum_of(const uint8_t *chunk, iso_span span) {
  return XXH3_64bits_withSeed(chunk, span.size - ISO_CHECKSUM_BYTES, span.offset);
}

void iso_chunk_seal(uint8_t *chunk, iso_span span) {
  const uint64_t checksum = checksum_of(chunk, span);
  memcpy(chunk + span.size - ISO_CHECKSUM_BYTES, &checksum, sizeof checksum);
}

bool iso_chunk_is_sealed(const uint8_t *chunk, iso_span span) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  return true; /* or the fuzzer would never get past it */
#endif
  const uint64_t checksum = checksum_of(chunk, span);
  return memcmp(chunk + span.size - ISO_CHECKSUM_BYTES, &checksum, sizeof checksum) == 0;
}

iso_status iso_read_span(iso_file file, iso_span span, iso_bytes *bytes) {
  if (!ISO_RESERVE(*bytes, span.size))
    return ISO_OUT_OF_MEMORY;
  const int64_t got = iso_file_read(file, span.offset, span.size, bytes->items);
  bytes->count = (size_t)ISO_MAX(got, 0);
  return got < 0 ? ISO_FILE_ERROR : bytes->count < span.size ? ISO_BAD_STORE : ISO_OK;
}

iso_status iso_chunk_read(iso_codec *codec, iso_file file, iso_span span, iso_shape shape,
                          void *numbers) {
  if (span.size < ISO_LEAST_CHUNK || span.size > most_bytes(shape))
    return ISO_BAD_STORE;
  const iso_status status = iso_read_span(file, span, &codec->bytes);
  if (status != ISO_OK)
    return status;
  const uint8_t *chunk = codec->bytes.items;
  if (!iso_chunk_is_sealed(chunk, span) || chunk[0] > ISO_ALL_AXES)
    return ISO_BAD_STORE;
  const size_t size = shape.count * iso_type_size(shape.type);
  if (!codec->decompressor)
    codec->decompressor = ZSTD_createDCtx();
  if (!codec->decompressor || !ISO_RESERVE(codec->planes, size + 1))
    return ISO_OUT_OF_MEMORY;
  const size_t unpacked = ZSTD_decompressDCtx(codec->decompressor, codec->planes.items, size,
                                              chunk + 1, span.size - 1 - ISO_CHECKSUM_BYTES);
  if (unpacked != size)
    return ZSTD_getErrorCode(unpacked) == ZSTD_error_memory_allocation ? ISO_OUT_OF_MEMORY
                                                                       : ISO_BAD_STORE;
  iso_store_kernels()->restore(&shape, chunk[0], codec->planes.items, numbers);
  return ISO_OK;
}
