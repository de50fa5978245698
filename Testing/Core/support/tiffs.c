#include "tiffs.h"

#include "volume/array.h"

int tiff_formula(int64_t x, int64_t y, int64_t z, int64_t channel, int64_t step) {
  return (int)((x + 3 * y + 17 * z + 41 * channel + 59 * step) % 101);
}

uint64_t tiff_bits(int value, int bits) {
  return (uint64_t)value * 0x9e3779b97f4a7c15U >> (64 - bits);
}

static tiff_style with_defaults(tiff_style style) {
  style.width = style.width ? style.width : 19;
  style.height = style.height ? style.height : 18;
  style.bits = style.bits ? style.bits : 8;
  style.samples = style.samples ? style.samples : 1;
  style.rows = style.rows ? style.rows : style.height;
  return style;
}

void begin_tiff_page(TIFF *tiff, const tiff_style *given) {
  const tiff_style style = with_defaults(*given);
  const uint32_t tags[][2] = {{TIFFTAG_IMAGEWIDTH, style.width},
                              {TIFFTAG_IMAGELENGTH, style.height},
                              {TIFFTAG_BITSPERSAMPLE, style.bits},
                              {TIFFTAG_SAMPLEFORMAT, style.format},
                              {TIFFTAG_SAMPLESPERPIXEL, style.samples},
                              {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                              {TIFFTAG_COMPRESSION, style.compression},
                              {TIFFTAG_PREDICTOR, style.predictor},
                              {TIFFTAG_ORIENTATION, style.orientation},
                              {TIFFTAG_FILLORDER, style.fill_order},
                              {TIFFTAG_PLANARCONFIG, 1U + style.planar},
                              {TIFFTAG_TILEWIDTH, style.tile},
                              {TIFFTAG_TILELENGTH, style.tile},
                              {TIFFTAG_ROWSPERSTRIP, style.tile ? 0 : style.rows}};
  for (size_t i = 0; i < COUNT_OF(tags); ++i)
    assert_true(tags[i][1] == 0 || TIFFSetField(tiff, tags[i][0], tags[i][1]));
  if (style.description)
    assert_true(TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, style.description));
}

static void put_sample(const tiff_style *style, uint8_t *row, size_t index, int value) {
  const size_t bits = style->bits;
  const uint64_t stored = tiff_bits(value, style->bits);
  if (style->format == SAMPLEFORMAT_IEEEFP && bits == 32)
    memcpy(row + 4 * index, &(float){(float)value}, 4);
  else if (bits == 16 || bits == 32 || bits == 64)
    memcpy(row + index * bits / 8, &stored, bits / 8);
  else
    for (size_t bit = 0, at = index * bits; bit < bits; ++bit, ++at)
      row[at / 8] |= (uint8_t)((stored >> (bits - 1 - bit) & 1) << (7 - at % 8));
}

void write_tiff_page(TIFF *tiff, const tiff_style *given, int z, int channel, int step) {
  const tiff_style style = with_defaults(*given);
  begin_tiff_page(tiff, &style);
  const uint32_t width = style.tile ? style.tile : style.width;
  const uint32_t height = style.tile ? style.tile : style.rows;
  const uint32_t across = (style.width + width - 1) / width;
  const uint32_t down = (style.height + height - 1) / height;
  const uint32_t samples = style.planar ? 1 : style.samples;
  const size_t row_bytes = ((size_t)width * samples * style.bits + 7) / 8;
  uint8_t *bytes = scratch(height, row_bytes);
  for (uint32_t block = 0; block < across * down * (style.samples / samples); ++block) {
    const uint32_t top = block / across % down * height;
    const uint32_t rows = style.tile || top + height < style.height ? height : style.height - top;
    memset(bytes, 0, height * row_bytes);
    for (uint32_t y = 0; y < rows; ++y)
      for (uint32_t i = 0; i < width * samples; ++i)
        put_sample(&style, bytes + y * row_bytes, i,
                   tiff_formula(block % across * width + i / samples, top + y, z,
                                channel + (int64_t)(block / across / down + i % samples), step));
    /* libtiff is about to swap what is a stream of bits. */
    if (style.bits == 24 && TIFFIsByteSwapped(tiff))
      TIFFSwabArrayOfTriples(bytes, (tmsize_t)(rows * row_bytes / 3));
    assert_true((style.tile ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(
                    tiff, block, bytes, (tmsize_t)(rows * row_bytes)) > 0);
  }
  assert_true(TIFFWriteDirectory(tiff));
}

const char *written_tiff(const tiff_style *style, int pages) {
  const char *path = temporary_path("written.tif");
  TIFF *tiff = TIFFOpen(path, style->mode ? style->mode : "w");
  tiff_style page = *style;
  for (int z = 0; z < pages; ++z, page.description = NULL)
    write_tiff_page(tiff, &page, z, 0, 0);
  TIFFClose(tiff);
  return path;
}

static void close_import(void *import) {
  iso_import_close(import);
}

iso_import *imported(const char *path) {
  iso_error *error = scratch(1, sizeof *error);
  iso_import *import = NULL;
  if (iso_import_open(path, NULL, error, &import) != ISO_OK)
    fail_msg("%s", error->text);
  release_after_test(close_import, import);
  return import;
}

static size_t bytes_of(const iso_import_info *info, int64_t slices) {
  return (size_t)(info->grid.samples[0] * info->grid.samples[1] * slices * info->array.components) *
         iso_type_size(info->array.type);
}

const void *slab_of(iso_import *import, int64_t step, iso_slab slices) {
  iso_array samples;
  assert_ok(iso_import_seek(import, step, slices.first));
  assert_ok(iso_import_read(import, slices.count, &samples));
  return samples.data;
}

double number_in(const void *values, iso_type type, int64_t index) {
  switch (type) {
#define NUMBER(name, T)                                                                            \
  case name:                                                                                       \
    return (double)((const T *)values)[index];
    ISO_EACH_TYPE(NUMBER)
  default:
    return NAN;
  }
}

iso_status read_all_of(const char *path, iso_error *error, uint64_t *hash) {
  iso_import *import = NULL;
  iso_status status = iso_import_open(path, NULL, error, &import);
  if (status != ISO_OK)
    return status;
  const iso_import_info *info = iso_import_get_info(import);
  *hash = hash_bytes(0, info->grid.samples, sizeof info->grid.samples);
  *hash = hash_bytes(*hash, info->grid.spacing, sizeof info->grid.spacing);
  for (int64_t i = 0; status == ISO_OK && i < info->step_count * info->grid.samples[2]; ++i) {
    iso_array slice;
    if ((status = iso_import_read(import, 1, &slice)) == ISO_OK)
      *hash = hash_bytes(*hash, slice.data, bytes_of(info, 1));
  }
  iso_import_close(import);
  return status;
}

void assert_refused(const char *path, const char *cause) {
  iso_error error = {0};
  uint64_t hash = 0;
  if (read_all_of(path, &error, &hash) != ISO_BAD_INPUT || !strstr(error.text, cause))
    fail_msg("%s is not refused for \"%s\": %s", path, cause, error.text);
}
