/* TIFF files whose samples follow a formula. */
#ifndef ISO_TEST_TIFFS_H
#define ISO_TEST_TIFFS_H

#include "isosight/import.h"
#include "stores.h"

#include <tiffio.h>

/* That of Testing/Data/tiff/write.py. */
int tiff_formula(int64_t x, int64_t y, int64_t z, int64_t channel, int64_t step);

/* Zeros are TIFF's defaults, but a page is 19 x 18 samples of 8 bits. */
typedef struct tiff_style {
  const char *mode; /* for TIFFOpen */
  uint32_t width;
  uint32_t height;
  uint16_t bits;
  uint16_t format;
  uint16_t samples;
  uint16_t compression;
  uint16_t predictor;
  uint16_t orientation;
  uint16_t fill_order;
  bool planar;
  uint32_t tile; /* its edge */
  uint32_t rows; /* of a strip */
  const char *description;
} tiff_style;

/* Sets a page's tags. */
void begin_tiff_page(TIFF *tiff, const tiff_style *given);

/* Writes a page of the formula, with libtiff. Its integers are tiff_bits of that. */
void write_tiff_page(TIFF *tiff, const tiff_style *given, int z, int channel, int step);
uint64_t tiff_bits(int value, int bits);
const char *written_tiff(const tiff_style *style, int pages);

/* Closed after the test. */
iso_import *imported(const char *path);
const void *slab_of(iso_import *import, int64_t step, iso_slab slices); /* until the next one */
double number_in(const void *values, iso_type type, int64_t index);

/* Opens the file and reads all of it. */
iso_status read_all_of(const char *path, iso_error *error, uint64_t *hash);
void assert_refused(const char *path, const char *cause);

#endif
