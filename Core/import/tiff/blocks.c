#include "import/tiff/blocks.h"

#include "import/text.h"
#include "import/tiff/samples.h"

#include <inttypes.h>

#define REFUSE(page, ...) iso_fail((page)->error, ISO_BAD_INPUT, (page)->file->path, __VA_ARGS__)

/* For a block whose stored size says nothing of its decoded size. */
static const double MOST_UNBOUNDED_BYTES = 0x1p30;

uint32_t iso_tiff_block_count(const iso_tiff_page *page) {
  return TIFFIsTiled(page->tiff) ? TIFFNumberOfTiles(page->tiff) : TIFFNumberOfStrips(page->tiff);
}

uint64_t iso_tiff_full_block_bytes(const iso_tiff_page *page) {
  return page->row_bytes * page->block_size[1] * page->block_size[2];
}

iso_tiff_block iso_tiff_block_at(const iso_tiff_page *page, uint32_t number) {
  iso_tiff_block block = {number, .offset = TIFFGetStrileOffset(page->tiff, number),
                          .stored_bytes = TIFFGetStrileByteCount(page->tiff, number)};
  for (int axis = 0; axis < 3; ++axis) {
    block.first[axis] = number % page->blocks[axis] * page->block_size[axis];
    block.size[axis] = ISO_MIN(page->block_size[axis], page->size[axis] - block.first[axis]);
    number /= page->blocks[axis];
  }
  block.first_sample = (uint16_t)number;
  block.bytes =
      TIFFIsTiled(page->tiff) ? iso_tiff_full_block_bytes(page) : page->row_bytes * block.size[1];
  /* An old-style JPEG may be found through tags of its own. */
  if (page->compression == COMPRESSION_OJPEG)
    block.offset = block.stored_bytes = 1;
  return block;
}

uint64_t iso_tiff_contiguous_bytes(const iso_tiff_page *page) {
  if (page->compression != COMPRESSION_NONE || page->is_subsampled)
    return 0;
  const uint64_t start = iso_tiff_block_at(page, 0).offset;
  uint64_t bytes = 0;
  for (uint32_t i = 0, count = iso_tiff_block_count(page); i < count; ++i) {
    const iso_tiff_block block = iso_tiff_block_at(page, i);
    if (block.offset != start + bytes || block.stored_bytes == 0)
      return 0;
    bytes += block.bytes;
  }
  return bytes;
}

/* Somewhat more than the most bytes that a stored one can become, or 0 if there is no such bound.
 */
static double best_ratio(uint16_t compression) {
  switch (compression) {
  case COMPRESSION_NONE:
    return 1;
  case COMPRESSION_PACKBITS:
    return 64;
  case COMPRESSION_DEFLATE:
  case COMPRESSION_ADOBE_DEFLATE:
    return 1040;
  case COMPRESSION_LZW:
    return 4096;
  case COMPRESSION_LZMA:
    return 8192;
  case COMPRESSION_ZSTD:
    return 0x1p16;
  default:
    return 0;
  }
}

static iso_status check_block(const iso_tiff_page *page, const iso_tiff_block *block) {
  const size_t number = page->directory + 1;
  const bool is_absent = block->stored_bytes == 0;
  const double ratio =
      is_absent ? 0 : best_ratio(page->compression) * (page->is_subsampled ? 3 : 1);
  const bool is_plain = page->compression == COMPRESSION_NONE && !page->is_subsampled;
  if (is_absent != (block->offset == 0))
    return REFUSE(page, "is damaged: a strip or tile of page %zu lacks a place or a size", number);
  if (!is_absent &&
      !iso_tiff_holds(page->file, block->offset, is_plain ? block->bytes : block->stored_bytes))
    return iso_tiff_cut_short(page->file, "a page", page->error);
  if (ratio > 0 && (double)block->bytes > ratio * (double)block->stored_bytes)
    return REFUSE(page, "is damaged: page %zu keeps %" PRIu64 " bytes of samples in %" PRIu64,
                  number, block->bytes, block->stored_bytes);
  if (ratio == 0 && (double)block->bytes > MOST_UNBOUNDED_BYTES)
    return REFUSE(page, "has a strip or tile of more than 1 GiB in page %zu", number);
  return ISO_OK;
}

static iso_status check_kind(const iso_tiff_page *page) {
  const iso_tiff_shape *shape = &page->shape;
  if (!TIFFIsCODECConfigured(page->compression))
    return REFUSE(page, "uses compression %d%s, which libtiff cannot decode", page->compression,
                  page->compression == COMPRESSION_JP2000 ? " (JPEG 2000)" : "");
  if (shape->format > SAMPLEFORMAT_VOID)
    return REFUSE(page, "has complex samples, which cannot be read");
  if (iso_tiff_type_of(shape) == ISO_TYPE_COUNT)
    return REFUSE(page, "has %s of %d bits, which cannot be read",
                  shape->format == SAMPLEFORMAT_IEEEFP ? "floats" : "integers", shape->bits);
  if (page->is_subsampled &&
      (shape->bits != 8 || shape->format != SAMPLEFORMAT_UINT || shape->depth > 1))
    return REFUSE(page, "has subsampled YCbCr that is not a picture of 8 bits");
  if (shape->depth > 1 && !TIFFIsTiled(page->tiff))
    return REFUSE(page, "has an ImageDepth but no tiles, which libtiff cannot decode");
  if (page->block_size[2] > 1 && (best_ratio(page->compression) == 0 || page->is_subsampled))
    return REFUSE(page, "has tiles with a depth, in a compression that is for flat pictures");
  return ISO_OK;
}

iso_status iso_tiff_check_page(const iso_tiff_page *page) {
  iso_status status = check_kind(page);
  if (status != ISO_OK)
    return status;
  const uint32_t count = iso_tiff_block_count(page);
  const double needed = (double)page->blocks[0] * page->blocks[1] * page->blocks[2] *
                        (page->is_planar ? page->shape.samples : 1);
  if (count == 0 || count != needed ||
      (double)page->row_bytes * page->block_size[1] * page->block_size[2] > 0x1p53)
    return REFUSE(page, "is damaged: page %zu has impossible sizes", page->directory + 1);
  if (count > page->file->directories.items[page->directory].listed_blocks)
    return REFUSE(page, "is damaged: page %zu lists too few strips or tiles", page->directory + 1);
  bool is_sparse = false;
  for (uint32_t i = 0; status == ISO_OK && i < count; ++i) {
    const iso_tiff_block block = iso_tiff_block_at(page, i);
    status = check_block(page, &block);
    is_sparse = is_sparse || block.stored_bytes == 0;
  }
  double fill = 0;
  if (status == ISO_OK && is_sparse &&
      (iso_parse_numbers(iso_tiff_text(page, TIFFTAG_GDAL_NODATA), &fill, 1) < 0 || fill != 0))
    return REFUSE(page, "leaves out strips or tiles, and has a GDAL_NODATA other than 0 for them");
  return status;
}
