/* Decodes strips and tiles, and puts their samples in place. One thread uses a decoder at a time.
 */
#ifndef ISO_IMPORT_TIFF_DECODER_H
#define ISO_IMPORT_TIFF_DECODER_H

#include "import/tiff/blocks.h"

typedef struct iso_tiff_scratch {
  uint8_t *bytes;
  size_t size;
} iso_tiff_scratch;

/* All zeros is a new one. */
typedef struct iso_tiff_decoder {
  iso_tiff_page page;
  uint64_t shift; /* of the blocks, for a page that follows this one without a directory */
  struct libdeflate_decompressor *inflater;
  iso_tiff_scratch stored;
  iso_tiff_scratch decoded;
  iso_tiff_scratch row;
} iso_tiff_decoder;

/* Some of a page's slices, upright, with x fastest. */
typedef struct iso_tiff_target {
  uint8_t *values; /* the first sample of the first pixel */
  size_t components;
  iso_slab slices; /* within the page. The values begin with the first. */
} iso_tiff_target;

/* Decodes blocks [begin, end) of the open page, which all meet the target's slices. */
iso_status iso_tiff_decode(iso_tiff_decoder *decoder, uint32_t begin, uint32_t end,
                           const iso_tiff_target *target);
void iso_tiff_release_decoder(iso_tiff_decoder *decoder);

#endif
