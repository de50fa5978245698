/* Every way to store a page, as libtiff writes it, and pages that are damaged. */
#include "support/tiffs.h"

#include <zlib.h>

static void assert_read_back(const tiff_style *style) {
  iso_import *import = imported(written_tiff(style, 2));
  const iso_import_info *info = iso_import_get_info(import);
  const size_t size = iso_type_size(info->array.type);
  const int64_t width = info->grid.samples[0];
  const int64_t height = info->grid.samples[1];
  const int samples = info->array.components;
  assert_int_equal(samples, style->samples ? style->samples : 1);
  assert_true(8 * size >= style->bits && (size == 1 || 4 * size < style->bits));
  const uint8_t *values = slab_of(import, 0, (iso_slab){0, 2});
  for (int64_t i = 0; i < 2 * width * height * samples; ++i) {
    const int64_t pixel = i / samples;
    const int value =
        tiff_formula(pixel % width, pixel / width % height, pixel / width / height, i % samples, 0);
    uint64_t expected = tiff_bits(value, style->bits);
    if (style->format == SAMPLEFORMAT_INT && expected >> (style->bits - 1))
      expected |= UINT64_MAX << (style->bits - 1);
    if (style->format == SAMPLEFORMAT_IEEEFP)
      memcpy(&expected, &(float){(float)value}, sizeof(float));
    assert_true(memcmp(values + (size_t)i * size, &expected, size) == 0);
  }
  clean_up(NULL);
}

DEFINE_TEST(integers_have_any_width) {
  static const uint16_t CODECS[] = {COMPRESSION_NONE, COMPRESSION_ADOBE_DEFLATE, COMPRESSION_LZW};
  for (uint16_t bits = 1; bits <= 64; ++bits)
    for (int i = 0; i < 6; ++i)
      assert_read_back(&(tiff_style){
          i % 2 ? "wb" : "wl8", .bits = bits, .samples = (uint16_t)(1 + (bits + i) % 3),
          .format = (bits + i / 2) % 2 ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT,
          .compression = CODECS[i / 2], .planar = (bits + i) % 5 < 2,
          .tile = (bits + i) % 4 == 0 ? 16 : 0, .rows = 5});
}

DEFINE_TEST(codecs_and_predictors_are_undone) {
  static const uint16_t PREDICTED[] = {COMPRESSION_ADOBE_DEFLATE, COMPRESSION_LZW, COMPRESSION_LZMA,
                                       COMPRESSION_ZSTD};
  for (size_t codec = 0; codec < COUNT_OF(PREDICTED); ++codec)
    for (int i = 0; i < (codec == 0 ? 16 : 2); ++i) {
      tiff_style style = {i % 2 ? "wb" : "wl", .bits = (uint16_t)(8 << (i / 2 + 1) % 4),
                          .samples = 3,        .compression = PREDICTED[codec],
                          .planar = i >= 8,    .predictor = PREDICTOR_HORIZONTAL,
                          .rows = 7,           .tile = i % 3 ? 0 : 32};
      assert_read_back(&style);
      /* libtiff 4.5 writes this predictor wrongly in the other byte order. */
      style.mode = "w";
      style.bits = 32;
      style.format = SAMPLEFORMAT_IEEEFP;
      style.predictor = PREDICTOR_FLOATINGPOINT;
      assert_read_back(&style);
    }
  static const uint16_t BILEVEL[] = {
      COMPRESSION_NONE,      COMPRESSION_ADOBE_DEFLATE, COMPRESSION_PACKBITS, COMPRESSION_CCITTRLE,
      COMPRESSION_CCITTFAX3, COMPRESSION_CCITTFAX4,     COMPRESSION_JBIG};
  for (size_t i = 0; i < 2 * COUNT_OF(BILEVEL); ++i)
    assert_read_back(&(tiff_style){.width = 24,
                                   .bits = 1,
                                   .compression = BILEVEL[i / 2],
                                   .fill_order = (uint16_t)(1 + i % 2)});
}

DEFINE_TEST(threads_share_a_page) {
  for (int i = 0; i < 3; ++i) {
    iso_set_thread_count(2 + i);
    assert_read_back(&(tiff_style){.width = 200,
                                   190,
                                   32,
                                   .samples = 2,
                                   .compression = i ? COMPRESSION_LZW : COMPRESSION_ADOBE_DEFLATE,
                                   .planar = i == 1,
                                   .tile = i ? 48 : 0,
                                   .rows = 11});
  }
}

DEFINE_TEST(pictures_stand_upright) {
  /* For each Orientation, the sides that the first row and the first column lie along. */
  static const char *const SIDES[] = {"tl", "tr", "br", "bl", "lt", "rt", "rb", "lb"};
  for (uint16_t i = 0; i < 16; ++i) {
    const tiff_style style = {.orientation = (uint16_t)(1 + i / 2), .tile = i % 2 * 16U, .rows = 4};
    iso_import *import = imported(written_tiff(&style, 1));
    const int64_t *size = iso_import_get_info(import)->grid.samples;
    const uint8_t *values = slab_of(import, 0, (iso_slab){0, 1});
    assert_int_equal(size[0], i < 8 ? 19 : 18);
    for (int64_t y = 0; y < size[1]; ++y)
      for (int64_t x = 0; x < size[0]; ++x) {
        const int64_t from[] = {
            ['t'] = y, ['b'] = size[1] - 1 - y, ['l'] = x, ['r'] = size[0] - 1 - x};
        const unsigned char *sides = (const unsigned char *)SIDES[i / 2];
        assert_int_equal(values[y * size[0] + x],
                         tiff_bits(tiff_formula(from[sides[1]], from[sides[0]], 0, 0, 0), 8));
      }
  }
}

static TIFF *begun(const tiff_style *style) {
  TIFF *tiff = TIFFOpen(temporary_path("raw.tif"), "w");
  begin_tiff_page(tiff, style);
  return tiff;
}

static const char *ended(TIFF *tiff) {
  const char *path = scratch_copy(TIFFFileName(tiff), strlen(TIFFFileName(tiff)) + 1);
  TIFFClose(tiff);
  return path;
}

static const char *ended_with(TIFF *tiff, uint32_t strip, void *bytes, size_t size) {
  assert_int_equal(TIFFWriteRawStrip(tiff, strip, bytes, (tmsize_t)size), size);
  return ended(tiff);
}

static const void *first_slice(const char *path) {
  return slab_of(imported(path), 0, (iso_slab){0, 1});
}

DEFINE_TEST(floats_of_24_bits_are_widened) {
  uint8_t stored[] = {0, 0, 0x3f, 0, 0x80, 0xc0, 1, 0, 0, 0, 0, 0x7f};
  TIFF *tiff = begun(&(tiff_style){.width = 4, 1, 24, SAMPLEFORMAT_IEEEFP});
  const float expected[] = {1, -3, 0x1p-78f, INFINITY};
  assert_memory_equal(first_slice(ended_with(tiff, 0, stored, 12)), expected, sizeof expected);
}

DEFINE_TEST(subsampled_colours_become_rgb) {
  TIFF *tiff = begun(&(tiff_style){.width = 2, 4, .samples = 3, .rows = 2});
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR);
  TIFFWriteRawStrip(tiff, 0, (uint8_t[]){10, 20, 30, 40, 128, 128}, 6);
  const uint8_t *values =
      first_slice(ended_with(tiff, 1, (uint8_t[]){50, 60, 70, 80, 128, 178}, 6));
  const double by_red[] = {1.402, -0.714, 0};
  for (int i = 0; i < 24; ++i) {
    const int luma = 10 + i / 3 * 10;
    assert_near(values[i], luma + (i < 12 ? 0 : 50) * by_red[i % 3], 1);
  }

  tiff = begun(&(tiff_style){.samples = 3, .compression = COMPRESSION_JPEG, .rows = 32});
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR);
  TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  uint8_t colors[19 * 18 * 3];
  for (size_t i = 0; i < sizeof colors; ++i)
    colors[i] = (uint8_t)(200 - i % 3 * 80);
  assert_true(TIFFWriteEncodedStrip(tiff, 0, colors, sizeof colors) > 0);
  values = first_slice(ended(tiff));
  for (size_t i = 0; i < sizeof colors; ++i)
    assert_near(values[i], colors[i], 2);
}

DEFINE_TEST(a_strip_that_is_left_out_is_zeros) {
  TIFF *tiff = begun(&(tiff_style){.width = 2, 3, .rows = 1});
  assert_memory_equal(first_slice(ended_with(tiff, 1, (uint8_t[]){7, 8}, 2)),
                      ((uint8_t[]){0, 0, 7, 8, 0, 0}), 6);
}

static const char *deflated(size_t count) {
  const tiff_style style = {.width = 100, 3, .compression = COMPRESSION_ADOBE_DEFLATE, .rows = 2};
  uint8_t samples[300];
  uint8_t stored[100];
  uLongf size = sizeof stored;
  memset(samples, 7, sizeof samples);
  TIFF *tiff = begun(&style);
  assert_true(TIFFWriteEncodedStrip(tiff, 0, samples, 200) > 0);
  assert_int_equal(compress(stored, &size, samples, count), Z_OK);
  return ended_with(tiff, 1, stored, size);
}

DEFINE_TEST(a_strip_must_decode_to_its_size) {
  assert_int_equal(((const uint8_t *)first_slice(deflated(200)))[299], 7);
  assert_refused(deflated(99), "page 1 cannot be inflated");
  assert_refused(deflated(201), "page 1 cannot be inflated");

  static const uint16_t CODECS[] = {COMPRESSION_LZW,  COMPRESSION_PACKBITS, COMPRESSION_ZSTD,
                                    COMPRESSION_LZMA, COMPRESSION_JPEG,     COMPRESSION_CCITTFAX4};
  for (size_t i = 0; i < COUNT_OF(CODECS); ++i) {
    const tiff_style style = {.bits = i == 5 ? 1 : 8, .compression = CODECS[i]};
    uint8_t stored[4096];
    TIFF *tiff = TIFFOpen(written_tiff(&style, 1), "r");
    const tmsize_t size = TIFFReadRawStrip(tiff, 0, stored, sizeof stored);
    TIFFClose(tiff);
    assert_refused(ended_with(begun(&style), 0, stored, (size_t)size / 2), "at page 1");
  }
}

DEFINE_TEST(a_small_file_cannot_claim_a_huge_page) {
  tiff_style style = {.width = 1 << 20, 1 << 20, .compression = COMPRESSION_ADOBE_DEFLATE};
  TIFF *tiff = begun(&style);
  assert_refused(ended_with(tiff, 0, (uint8_t[9]){0}, 9), "bytes of samples in 9");
  style.compression = COMPRESSION_LERC;
  assert_refused(ended_with(begun(&style), 0, (uint8_t[9]){0}, 9), "more than 1 GiB");
}

DEFINE_TEST(pages_must_be_alike) {
  const tiff_style others[] = {{.height = 19}, {.format = SAMPLEFORMAT_INT}, {.samples = 2}};
  for (size_t i = 0; i < COUNT_OF(others); ++i) {
    const char *path = written_tiff(&(tiff_style){0}, 2);
    TIFF *tiff = TIFFOpen(path, "a");
    write_tiff_page(tiff, &others[i], 2, 0, 0);
    TIFFClose(tiff);
    assert_refused(path, i ? "different types: page 3" : "different sizes: page 3");
  }
}

DEFINE_TEST(a_loop_of_pages_is_refused) {
  const char *path = written_tiff(&(tiff_style){0}, 3);
  const file_bytes file = read_file(path);
  memcpy(file.at + file.size - 4, file.at + 4, 4);
  write_file(path, file.at, file.size);
  assert_refused(path, "loop");
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(integers_have_any_width),
                                     TEST(codecs_and_predictors_are_undone),
                                     TEST(threads_share_a_page),
                                     TEST(pictures_stand_upright),
                                     TEST(floats_of_24_bits_are_widened),
                                     TEST(subsampled_colours_become_rgb),
                                     TEST(a_strip_that_is_left_out_is_zeros),
                                     TEST(a_strip_must_decode_to_its_size),
                                     TEST(a_small_file_cannot_claim_a_huge_page),
                                     TEST(pages_must_be_alike),
                                     TEST(a_loop_of_pages_is_refused)};
  (void)TIFFSetWarningHandler(NULL);
  return RUN_TESTS(tests);
}
