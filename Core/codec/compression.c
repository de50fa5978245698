#include "codec/compression.h"

#include <string.h>
#include <zstd.h>

enum {
  ZSTD_LEVEL = 1,
  BEST_RATIO = ZSTD_BLOCKSIZE_MAX / 4 /* no block of zstd's that holds anything is shorter */
};

iso_compressor *iso_compressor_create(void) {
  return (iso_compressor *)ZSTD_createCCtx();
}

void iso_compressor_destroy(iso_compressor *compressor) {
  ZSTD_freeCCtx((ZSTD_CCtx *)compressor);
}

size_t iso_compress(iso_compressor *compressor, const uint8_t *bytes, size_t size, uint8_t *frame,
                    size_t room) {
  const size_t packed =
      ZSTD_compressCCtx((ZSTD_CCtx *)compressor, frame, room, bytes, size, ZSTD_LEVEL);
  return ZSTD_isError(packed) ? 0 : packed;
}

iso_decompressor *iso_decompressor_create(void) {
  return (iso_decompressor *)ZSTD_createDCtx();
}

void iso_decompressor_destroy(iso_decompressor *decompressor) {
  ZSTD_freeDCtx((ZSTD_DCtx *)decompressor);
}

/* Frames of zstd's old formats would reach other decoders. */
bool iso_is_frame_of(const uint8_t *frame, size_t packed, size_t size) {
  const uint32_t magic = ZSTD_MAGICNUMBER;
  return frame && packed > sizeof magic && memcmp(frame, &magic, sizeof magic) == 0 &&
         size / BEST_RATIO <= packed && ZSTD_getFrameContentSize(frame, packed) == size &&
         ZSTD_findFrameCompressedSize(frame, packed) == packed;
}

bool iso_decompress(iso_decompressor *decompressor, const uint8_t *frame, size_t packed,
                    uint8_t *bytes, size_t size) {
  return ZSTD_decompressDCtx((ZSTD_DCtx *)decompressor, bytes, size, frame, packed) == size;
}
