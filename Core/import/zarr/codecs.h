/* The codecs that turn bytes into other bytes. */
#ifndef ISO_IMPORT_ZARR_CODECS_H
#define ISO_IMPORT_ZARR_CODECS_H

#include "runtime/error.h"

#include <zstd.h>

typedef struct iso_zarr_codec iso_zarr_codec;

enum { ISO_ZARR_MAX_CODECS = 4 };

/* In the order in which the writer applied them. */
typedef struct iso_zarr_codecs {
  const iso_zarr_codec *items[ISO_ZARR_MAX_CODECS];
  int count;
} iso_zarr_codecs;

typedef struct iso_zarr_buffer {
  uint8_t *bytes;
  size_t size;
  size_t capacity;
} iso_zarr_buffer;

/* One thread's scratch. All zeros is a new one. */
typedef struct iso_zarr_decoder {
  iso_zarr_buffer data;
  iso_zarr_buffer spare;
  ZSTD_DCtx *zstd;
} iso_zarr_decoder;

/* NULL if there is none of that name. */
const iso_zarr_codec *iso_zarr_codec_named(const char *name);

/* No codec makes more than this of that many bytes. */
size_t iso_zarr_packed_bound(size_t size);

/* Gives a buffer that size, and loses its contents. */
bool iso_zarr_resize(iso_zarr_buffer *buffer, size_t size);

/* Turns the decoder's data into exactly size bytes. The path is for errors. */
iso_status iso_zarr_decode(iso_zarr_decoder *decoder, const iso_zarr_codecs *codecs, size_t size,
                           const char *path, iso_error *error);
void iso_zarr_decoder_release(iso_zarr_decoder *decoder);

/* Refuses a file that ends early. */
iso_status iso_zarr_cut_short(iso_error *error, const char *path, const char *what);

#endif
