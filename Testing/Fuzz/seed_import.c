#include "target.h"

#include <zlib.h>

static void sow_text(char kind, const char *header, bool deflated) {
  uint8_t input[1024] = {(uint8_t)kind};
  const size_t length = strlen(header);
  memcpy(input + 1, header, length + 1);
  uLongf size = 200;
  if (deflated)
    assert_int_equal(compress(input + 1 + length, &size, (uint8_t[96]){1, 2, 3}, 96), Z_OK);
  sow(input, 1 + length + size);
}

void sow_seeds(void) {
  sow_text(
      0,
      "NDims = 4\r\nDimSize = 2 3 2 2\nElementSpacing = 1 2 3 4\nElementType = MET_SHORT\n"
      "ElementNumberOfChannels = 2\nElementToIntensityFunctionSlope = 2\nCompressedData = True\n"
      "ElementByteOrderMSB = True\nElementDataFile = LOCAL\n",
      true);
  sow_text(0,
           "NDims = 3\nDimSize = 2 2 2\nTransformMatrix = 0 1 0 1 0 0 0 0 1\nOffset = 1 2 3\n"
           "HeaderSize = -1\nElementType = MET_FLOAT\nElementDataFile = LIST\ninput.mha\n",
           false);
  sow_text(0, "NDims = 2\nDimSize = 2 2\nElementType = MET_CHAR\nElementDataFile = a%03d 1 2 1\n",
           false);
  sow_text(1,
           "NRRD0004\ntype: short\ndimension: 5\nsizes: 2 2 3 2 2\nencoding: gzip\nendian: big\n"
           "kinds: vector domain domain domain time\nspace origin: (1,2,3)\n"
           "space directions: none (1,0,0) (0,2,0) (0,0,3) none\n\n",
           true);
  sow_text(1,
           "NRRD0001\ntype: int64\ndimension: 3\nsizes: 2 2 2\nencoding: ascii\nline skip: 1\n"
           "byte skip: 1\naxis mins: 0 0 0\naxis maxs: 1 1 1\ncenters: cell node cell\n\n\n 1 2 3 "
           "4 5 6 7 8\n",
           false);
  uint8_t nifti[1 + 352 + 96] = {2};
  memcpy(nifti + 1, &(int32_t){348}, 4);
  memcpy(nifti + 1 + 40, (int16_t[]){5, 2, 3, 2, 2, 2}, 12);
  memcpy(nifti + 1 + 70, &(int16_t){4}, 2);
  memcpy(nifti + 1 + 108, (float[]){352, 2, 1}, 12);
  nifti[1 + 252] = 1;
  memcpy(nifti + 1 + 344, "n+1", 4);
  sow(nifti, sizeof nifti);
}
