/* A chunk: an array of numbers, packed without loss, and checksummed together with its place. */
#ifndef ISO_STORE_CHUNK_H
#define ISO_STORE_CHUNK_H

#include "codec/streams.h"
#include "platform/file.h"
#include "store/predict.h"
#include "store/tiling.h"

#include <zstd.h>

/* Where a chunk is in the file. */
typedef struct iso_span {
  uint64_t offset;
  uint64_t size;
} iso_span;

enum { ISO_CHECKSUM_BYTES = 8, ISO_LEAST_CHUNK = 1 + 9 + ISO_CHECKSUM_BYTES };

iso_shape iso_shape_of(iso_type type, int64_t nx, int64_t ny, int64_t nz);

/* One thread's workspace. All zeros is a new one. */
typedef struct iso_codec {
  ZSTD_CCtx *compressor;
  ZSTD_DCtx *decompressor;
  iso_bytes planes;
  iso_bytes bytes; /* a chunk that is being read, or numbers that are about to be packed */
} iso_codec;

void iso_codec_release(iso_codec *codec);

/* Overwrites the numbers. The checksum is left for iso_chunk_seal. */
bool iso_chunk_pack(iso_codec *codec, iso_shape shape, void *numbers, iso_bytes *chunk);
void iso_chunk_seal(uint8_t *chunk, iso_span span);

/* ISO_BAD_STORE if it is not sound, and ISO_FILE_ERROR, with errno set, if reading failed. */
iso_status iso_read_span(iso_file file, iso_span span, iso_bytes *bytes);
bool iso_chunk_is_sealed(const uint8_t *chunk, iso_span span);
iso_status iso_chunk_read(iso_codec *codec, iso_file file, iso_span span, iso_shape shape,
                          void *numbers);

#endif
