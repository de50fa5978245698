#include "support/tiffs.h"
#include "target.h"

#include <glob.h>

static void sow_file(const char *path) {
  const file_bytes file = read_file(path);
  sow(file.at, file.size);
}

void sow_seeds(void) {
  glob_t found;
  assert_int_equal(glob(ISOSIGHT_TEST_DATA "/tiff/*.tif", 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; ++i)
    sow_file(found.gl_pathv[i]);
  globfree(&found);

  const tiff_style styles[] = {
      {"wb", .bits = 24, .samples = 2, .orientation = ORIENTATION_RIGHTTOP, .tile = 16},
      {.bits = 5, SAMPLEFORMAT_INT, 3, COMPRESSION_PACKBITS, .planar = true, .rows = 4},
      {.bits = 1, .compression = COMPRESSION_CCITTFAX4, .fill_order = FILLORDER_LSB2MSB},
      {.samples = 3, .compression = COMPRESSION_JPEG},
      {.compression = COMPRESSION_LZMA, .predictor = PREDICTOR_HORIZONTAL},
      {.description = "<OME UUID='a'><BinaryOnly MetadataFile='input.tif'/></OME>"},
      {.description = "<OME UUID='a'><Image><Pixels DimensionOrder='XYZCT' SizeX='19' SizeY='18' "
                      "SizeZ='2' SizeC='1' SizeT='2'><TiffData IFD='1'><UUID>a</UUID></TiffData>"
                      "<TiffData FirstZ='1' IFD='0'/><TiffData FirstT='1' PlaneCount='2'>"
                      "<UUID FileName='b'>b</UUID></TiffData></Pixels></Image></OME>"}};
  for (size_t i = 0; i < COUNT_OF(styles); ++i)
    sow_file(written_tiff(&styles[i], 2));

  const char *path = temporary_path("ycbcr.tif");
  TIFF *tiff = TIFFOpen(path, "w");
  begin_tiff_page(tiff, &(tiff_style){.width = 4, 2, .samples = 3});
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR);
  TIFFWriteRawStrip(tiff, 0, (uint8_t[12]){1, 2, 3}, 12);
  TIFFClose(tiff);
  sow_file(path);
}
