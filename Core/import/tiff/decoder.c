#include "import/tiff/decoder.h"

#include "import/strided.h"
#include "import/tiff/samples.h"

#include <errno.h>
#include <libdeflate.h>
#include <string.h>

static bool make_room(iso_tiff_scratch *scratch, size_t size) {
  if (size > scratch->size) {
    iso_free(scratch->bytes);
    scratch->bytes = iso_alloc(size + size / 8, 1);
    scratch->size = scratch->bytes ? size + size / 8 : 0;
  }
  return size <= scratch->size;
}

void iso_tiff_release_decoder(iso_tiff_decoder *decoder) {
  iso_tiff_close_page(&decoder->page);
  libdeflate_free_decompressor(decoder->inflater);
  iso_free(decoder->stored.bytes);
  iso_free(decoder->decoded.bytes);
  iso_free(decoder->row.bytes);
}

static size_t samples_in_block(const iso_tiff_page *page) {
  return page->is_planar && !page->is_subsampled ? 1 : page->shape.samples;
}

static bool is_deflated(const iso_tiff_page *page) {
  return page->compression == COMPRESSION_ADOBE_DEFLATE || page->compression == COMPRESSION_DEFLATE;
}

static iso_status read_stored(const iso_tiff_decoder *decoder, const iso_tiff_block *block,
                              uint64_t size, uint8_t *bytes) {
  const iso_tiff_page *page = &decoder->page;
  const iso_status status =
      iso_tiff_read(page->file, block->offset + decoder->shift, size, bytes, page->error);
  uint16_t fill_order = FILLORDER_MSB2LSB;
  (void)TIFFGetField(page->tiff, TIFFTAG_FILLORDER, &fill_order);
  if (status == ISO_OK && fill_order == FILLORDER_LSB2MSB)
    TIFFReverseBits(bytes, (tmsize_t)size);
  return status;
}

static iso_status undo_predictor(iso_tiff_decoder *decoder, uint8_t *bytes, size_t size) {
  const iso_tiff_page *page = &decoder->page;
  const iso_tiff_shape *shape = &page->shape;
  uint16_t predictor = PREDICTOR_NONE;
  (void)TIFFGetField(page->tiff, TIFFTAG_PREDICTOR, &predictor);
  const bool by_bytes =
      predictor == PREDICTOR_FLOATINGPOINT && shape->format == SAMPLEFORMAT_IEEEFP;
  const bool by_samples =
      predictor == PREDICTOR_HORIZONTAL && (shape->bits == 16 || iso_tiff_is_native(shape));
  if (predictor != PREDICTOR_NONE && !by_bytes && !by_samples)
    return iso_fail(page->error, ISO_BAD_INPUT, page->file->path,
                    "uses predictor %d, which cannot be undone on its samples", predictor);
  if (by_bytes && !make_room(&decoder->row, page->row_bytes))
    return ISO_OUT_OF_MEMORY;
  if (page->file->big_endian && !by_bytes)
    iso_tiff_swap(shape, bytes, size);
  for (size_t at = 0; by_samples && at < size; at += page->row_bytes)
    iso_tiff_sum_row(shape, bytes + at, page->row_bytes, samples_in_block(page));
  for (size_t at = 0; by_bytes && at < size; at += page->row_bytes)
    iso_tiff_sum_float_row(shape, bytes + at, page->row_bytes, samples_in_block(page),
                           decoder->row.bytes);
  return ISO_OK;
}

/* libtiff accepts a stream that overflows its block, as a damaged one often does, and then neither
 * fills the block nor compares the checksum. Some writers pad the last strip to the full size. */
static iso_status inflate_block(iso_tiff_decoder *decoder, const iso_tiff_block *block,
                                uint8_t *bytes) {
  const iso_tiff_page *page = &decoder->page;
  if (!decoder->inflater)
    decoder->inflater = libdeflate_alloc_decompressor();
  if (!decoder->inflater || !make_room(&decoder->stored, block->stored_bytes))
    return ISO_OUT_OF_MEMORY;
  const iso_status status = read_stored(decoder, block, block->stored_bytes, decoder->stored.bytes);
  if (status != ISO_OK)
    return status;
  size_t size = 0;
  if (libdeflate_zlib_decompress(decoder->inflater, decoder->stored.bytes, block->stored_bytes,
                                 bytes, iso_tiff_full_block_bytes(page),
                                 &size) != LIBDEFLATE_SUCCESS ||
      size < block->bytes)
    return iso_fail(page->error, ISO_BAD_INPUT, page->file->path,
                    "is damaged: page %zu cannot be inflated", page->directory + 1);
  return undo_predictor(decoder, bytes, block->bytes);
}

static iso_status decode_colors(iso_tiff_decoder *decoder, const iso_tiff_block *block,
                                uint8_t *bytes) {
  iso_tiff_page *page = &decoder->page;
  const size_t width = block->size[0];
  const size_t count = width * block->size[1];
  if (!make_room(&decoder->stored, count * sizeof(uint32_t)))
    return ISO_OUT_OF_MEMORY;
  uint32_t *pixels = memset(decoder->stored.bytes, 0, count * sizeof(uint32_t));
  char complaint[1024] = "";
  TIFFRGBAImage image;
  if (!TIFFRGBAImageBegin(&image, page->tiff, 1, complaint)) {
    TIFFErrorExtR(page->tiff, NULL, "%s", complaint);
    return iso_tiff_outcome(page, false);
  }
  image.req_orientation = image.orientation;
  image.col_offset = (int)block->first[0];
  image.row_offset = (int)block->first[1];
  const bool decoded = TIFFRGBAImageGet(&image, pixels, block->size[0], block->size[1]);
  TIFFRGBAImageEnd(&image);
  for (size_t i = 0; i < 3 * count; ++i)
    bytes[i / 3 / width * 3 * page->block_size[0] + i % (3 * width)] =
        (uint8_t)(pixels[i / 3] >> i % 3 * 8);
  return iso_tiff_outcome(page, decoded);
}

static iso_status decode_by_libtiff(iso_tiff_decoder *decoder, const iso_tiff_block *block,
                                    uint8_t *bytes) {
  const iso_tiff_page *page = &decoder->page;
  const tmsize_t size = (tmsize_t)block->bytes;
  bool decoded = false;
  if (!TIFFIsTiled(page->tiff)) {
    decoded = TIFFReadEncodedStrip(page->tiff, block->number, bytes, size) == size;
  } else if (page->block_size[2] == 1) {
    decoded = TIFFReadEncodedTile(page->tiff, block->number, bytes, size) == size;
  } else { /* That would give only the tile's first slice. */
    if (!make_room(&decoder->stored, block->stored_bytes))
      return ISO_OUT_OF_MEMORY;
    const iso_status status = iso_tiff_read(page->file, block->offset, block->stored_bytes,
                                            decoder->stored.bytes, page->error);
    if (status != ISO_OK)
      return status;
    decoded = TIFFReadFromUserBuffer(page->tiff, block->number, decoder->stored.bytes,
                                     (tmsize_t)block->stored_bytes, bytes, size);
  }
  /* libtiff swaps these, but their writers pack them as bits, like those of other odd widths. */
  if (page->file->big_endian && page->shape.bits == 24 && page->shape.format != SAMPLEFORMAT_IEEEFP)
    TIFFSwabArrayOfTriples(bytes, size / 3);
  return iso_tiff_outcome(page, decoded);
}

static size_t decoded_row_bytes(const iso_tiff_page *page) {
  return page->is_subsampled ? 3 * (size_t)page->block_size[0] : page->row_bytes;
}

/* There is room for a block of the full size. */
static iso_status decode_block(iso_tiff_decoder *decoder, const iso_tiff_block *block,
                               uint8_t *bytes, size_t room) {
  iso_tiff_page *page = &decoder->page;
  const bool by_libtiff =
      page->is_subsampled || (page->compression != COMPRESSION_NONE && !is_deflated(page));
  /* A codec may leave a part of damaged data unwritten. */
  if (by_libtiff || block->stored_bytes == 0)
    memset(bytes, 0, room);
  if (block->stored_bytes == 0)
    return ISO_OK;
  errno = 0;
  page->is_decoding = true;
  if (page->is_subsampled)
    return decode_colors(decoder, block, bytes);
  if (by_libtiff)
    return decode_by_libtiff(decoder, block, bytes);
  if (is_deflated(page))
    return inflate_block(decoder, block, bytes);
  const iso_status status = read_stored(decoder, block, block->bytes, bytes);
  if (status == ISO_OK && page->file->big_endian)
    iso_tiff_swap(&page->shape, bytes, block->bytes);
  return status;
}

/* Where a block's first pixel goes, and the steps in bytes along the block's axes. */
typedef struct placement {
  uint8_t *start;
  ptrdiff_t steps[3];
} placement;

static placement place(const iso_tiff_page *page, const iso_tiff_block *block,
                       const iso_tiff_target *target, int64_t first_slice) {
  /* For each Orientation, whether a stored row, and a stored column, runs backwards. */
  static const bool BACKWARDS[8][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1},
                                       {0, 0}, {0, 1}, {1, 1}, {1, 0}};
  const size_t width = iso_type_size(iso_tiff_type_of(&page->shape));
  const ptrdiff_t pixel = (ptrdiff_t)(width * target->components);
  const ptrdiff_t row = pixel * page->shape.width;
  const bool is_turned = page->orientation >= ORIENTATION_LEFTTOP;
  placement at = {target->values + block->first_sample * width,
                  {is_turned ? row : pixel, is_turned ? pixel : row, row * page->shape.height}};
  at.start += (first_slice - target->slices.first) * at.steps[2];
  for (int axis = 0; axis < 2; ++axis) {
    const bool backwards = BACKWARDS[(page->orientation - 1) & 7][axis];
    const uint32_t first = block->first[axis];
    at.start += (backwards ? page->size[axis] - 1 - first : first) * at.steps[axis];
    at.steps[axis] *= backwards ? -1 : 1;
  }
  return at;
}

static iso_status deliver(iso_tiff_decoder *decoder, const iso_tiff_block *block,
                          const iso_tiff_target *target) {
  const iso_tiff_page *page = &decoder->page;
  const int64_t first = ISO_MAX(target->slices.first, (int64_t)block->first[2]);
  const int64_t end = ISO_MIN(target->slices.first + target->slices.count,
                              (int64_t)block->first[2] + block->size[2]);
  const placement at = place(page, block, target, first);
  const bool is_native = iso_tiff_is_native(&page->shape);
  const size_t samples = samples_in_block(page);
  const size_t pixel = samples * iso_type_size(iso_tiff_type_of(&page->shape));
  const size_t row_bytes = decoded_row_bytes(page);
  const size_t room = row_bytes * page->block_size[1] * page->block_size[2];
  if (is_native && at.steps[0] == (ptrdiff_t)pixel && at.steps[1] == (ptrdiff_t)row_bytes &&
      room == pixel * block->size[0] * block->size[1])
    return decode_block(decoder, block, at.start, room);

  if (!make_room(&decoder->decoded, room))
    return ISO_OUT_OF_MEMORY;
  const iso_status status = decode_block(decoder, block, decoder->decoded.bytes, room);
  if (status != ISO_OK)
    return status;
  if (!is_native && !make_room(&decoder->row, pixel * block->size[0]))
    return ISO_OUT_OF_MEMORY;
  for (int64_t z = first; z < end; ++z)
    for (int64_t y = 0; y < block->size[1]; ++y) {
      const uint8_t *row = decoder->decoded.bytes +
                           (size_t)((z - block->first[2]) * page->block_size[1] + y) * row_bytes;
      if (!is_native)
        iso_tiff_widen(&page->shape, row, samples * block->size[0], decoder->row.bytes);
      iso_copy_strided(is_native ? row : decoder->row.bytes,
                       at.start + (z - first) * at.steps[2] + y * at.steps[1], pixel,
                       (iso_strided_run){block->size[0], (ptrdiff_t)pixel, at.steps[0]});
    }
  return ISO_OK;
}

/* The file is open without read-ahead, and strips are often small. */
static void prefetch(const iso_tiff_decoder *decoder, uint32_t begin, uint32_t end) {
  enum { MOST_PADDING = 64 };
  for (uint32_t i = begin; i < end;) {
    const iso_tiff_block first = iso_tiff_block_at(&decoder->page, i);
    uint64_t bytes = first.stored_bytes;
    while (++i < end) {
      const iso_tiff_block next = iso_tiff_block_at(&decoder->page, i);
      if (next.offset - (first.offset + bytes) > MOST_PADDING)
        break;
      bytes = next.offset + next.stored_bytes - first.offset;
    }
    if (bytes > first.stored_bytes && iso_tiff_holds(decoder->page.file, first.offset, bytes))
      iso_file_prefetch(decoder->page.file->handle, first.offset + decoder->shift, bytes);
  }
}

iso_status iso_tiff_decode(iso_tiff_decoder *decoder, uint32_t begin, uint32_t end,
                           const iso_tiff_target *target) {
  prefetch(decoder, begin, end);
  iso_status status = ISO_OK;
  for (uint32_t i = begin; status == ISO_OK && i < end; ++i) {
    const iso_tiff_block block = iso_tiff_block_at(&decoder->page, i);
    /* Subsampled colours come all at once. */
    if (!decoder->page.is_subsampled || block.first_sample == 0)
      status = deliver(decoder, &block, target);
  }
  return status;
}
