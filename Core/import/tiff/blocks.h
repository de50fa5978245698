/* Where a page's strips or tiles are. */
#ifndef ISO_IMPORT_TIFF_BLOCKS_H
#define ISO_IMPORT_TIFF_BLOCKS_H

#include "import/tiff/page.h"

/* A strip or a tile. */
typedef struct iso_tiff_block {
  uint32_t number;
  uint32_t first[3];
  uint32_t size[3]; /* within the page */
  uint16_t first_sample;
  uint64_t offset;
  uint64_t stored_bytes; /* 0 if a sparse file leaves it out */
  uint64_t bytes;        /* decoded. A tile is padded to the full size, and a strip is not. */
} iso_tiff_block;

/* Refuses a page whose samples cannot be decoded, or are not all in the file. Only a page that has
 * passed has blocks. */
iso_status iso_tiff_check_page(const iso_tiff_page *page);

uint32_t iso_tiff_block_count(const iso_tiff_page *page);
iso_tiff_block iso_tiff_block_at(const iso_tiff_page *page, uint32_t number);
uint64_t iso_tiff_full_block_bytes(const iso_tiff_page *page);

/* The size of a page that is one uncompressed run of bytes, and otherwise 0. */
uint64_t iso_tiff_contiguous_bytes(const iso_tiff_page *page);

#endif
