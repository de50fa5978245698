/* Compresses the streams of a message, with zstd. The web page's receiver is built with a
 * decompressor of its own, which knows no frame. */
#ifndef ISO_CODEC_COMPRESSION_H
#define ISO_CODEC_COMPRESSION_H

#include "isosight/runtime.h"

typedef struct iso_compressor iso_compressor;

/* NULL if memory runs out. Destroying NULL does nothing. */
iso_compressor *iso_compressor_create(void);
void iso_compressor_destroy(iso_compressor *compressor);

/* Writes one frame and returns its size, or 0 if it needs more room. */
size_t iso_compress(iso_compressor *compressor, const uint8_t *bytes, size_t size, uint8_t *frame,
                    size_t room);

typedef struct iso_decompressor iso_decompressor;

/* NULL if memory runs out. Destroying NULL does nothing. */
iso_decompressor *iso_decompressor_create(void);
void iso_decompressor_destroy(iso_decompressor *decompressor);

/* Whether these are exactly one frame, which claims that size and could hold it. */
bool iso_is_frame_of(const uint8_t *frame, size_t packed, size_t size);

/* False unless the frame unpacks to exactly that size. */
bool iso_decompress(iso_decompressor *decompressor, const uint8_t *frame, size_t packed,
                    uint8_t *bytes, size_t size);

#endif
