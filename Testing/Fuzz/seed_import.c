#include "import_input.h"
#include "support/tiffs.h"

#include <zlib.h>

/* A seed that is refused would leave the code behind its header unreached. */
static void sow_readable(const uint8_t *input, size_t size) {
  sow(input, size);
  iso_error error;
  if (read_all_of(as_import(input, size), &error, &(uint64_t){0}) != ISO_OK)
    fail_msg("%s", error.text);
}

static void sow_text(char kind, const char *header, bool deflated) {
  uint8_t input[1024] = {(uint8_t)kind};
  const size_t length = strlen(header);
  memcpy(input + 1, header, length + 1);
  uLongf size = 200;
  if (deflated)
    assert_int_equal(compress(input + 1 + length, &size, (uint8_t[96]){1, 2, 3}, 96), Z_OK);
  sow_readable(input, 1 + length + size);
}

void sow_seeds(void) {
  sow_text(
      METAIMAGE,
      "NDims = 4\r\nDimSize = 2 3 2 2\nElementSpacing = 1 2 3 4\nElementType = MET_SHORT\n"
      "ElementNumberOfChannels = 2\nElementToIntensityFunctionSlope = 2\nCompressedData = True\n"
      "ElementByteOrderMSB = True\nElementDataFile = LOCAL\n",
      true);
  sow_text(METAIMAGE,
           "NDims = 3\nDimSize = 2 2 2\nTransformMatrix = 0 1 0 1 0 0 0 0 1\nOffset = 1 2 3\n"
           "HeaderSize = -1\nElementType = MET_FLOAT\nElementDataFile = LIST\nd01\nd02\nd03\n",
           false);
  sow_text(METAIMAGE,
           "NDims = 2\nDimSize = 2 2\nElementType = MET_CHAR\nElementDataFile = d%02d 1 2 1\n",
           false);
  sow_text(NRRD,
           "NRRD0004\ntype: short\ndimension: 5\nsizes: 2 2 3 2 2\nencoding: gzip\nendian: big\n"
           "kinds: vector domain domain domain time\nspace origin: (1,2,3)\n"
           "space directions: none (1,0,0) (0,2,0) (0,0,3) none\n\n",
           true);
  sow_text(NRRD,
           "NRRD0001\ntype: int64\ndimension: 3\nsizes: 2 2 2\nencoding: ascii\nline skip: 1\n"
           "byte skip: 1\naxis mins: 0 0 0\naxis maxs: 1 1 1\ncenters: cell node cell\n\n\n 1 2 3 "
           "4 5 6 7 8\n",
           false);
  sow_text(
      METAIMAGE,
      "NDims: 4\nDimSize: 2 2 2 2\nImagePosition: 1 2 3 4\nOrientation: axial\n"
      "ElementType: MET_INT\nCompressedData: True\nElementDataFile: LIST 2D\nz1\nz2\n\"z3\"\nz4\n",
      false);
  sow_text(METAIMAGE,
           "NDims = 4\nDimSize = 4 4 2 4\nPosition: 3rd\nElementType = MET_FLOAT\nElementDataFile "
           "= d%.2d 8 1 -1\n",
           false);
  sow_text(NRRD,
           "NRRD0005\ntype: float\ndimension: 4\nsizes: 2 2 2 3\nkinds: space space space vector\n"
           "encoding: gzip\nbyte skip: -1\nspace: RAS\n\n",
           true);
  sow_text(NRRD,
           "NRRD0005\ntype: uchar\ndimension: 3\nsizes: 2 2 3\nencoding: gz\nbyte skip: -1\n"
           "data file: z%d 1 6 2 2\n",
           false);
  sow_text(NRRD,
           "NRRD0005\ntype: short\ndimension: 3\nsizes: 2 2 2\nencoding: raw\nbyte skip: -1\n"
           "key:=value\ndata file: LIST 2\nd01\nd02\n",
           false);
  uint8_t nifti[1 + 352 + 96] = {NIFTI};
  memcpy(nifti + 1, &(int32_t){348}, 4);
  memcpy(nifti + 1 + 40, (int16_t[]){5, 2, 3, 2, 2, 2}, 12);
  memcpy(nifti + 1 + 70, &(int16_t){4}, 2);
  memcpy(nifti + 1 + 108, (float[]){352, 2, 1}, 12);
  nifti[1 + 252] = 1;
  memcpy(nifti + 1 + 344, "n+1", 4);
  sow_readable(nifti, sizeof nifti);
  nifti[0] = NIFTI_PAIR;
  nifti[1 + 254] = 1;
  memcpy(nifti + 1 + 108, &(float){0}, 4);
  memcpy(nifti + 1 + 344, "ni1", 4);
  sow_readable(nifti, 1 + 348);
}
