/* The first byte of fuzz_import's input says which kind of file the rest is. */
#ifndef ISO_FUZZ_IMPORT_INPUT_H
#define ISO_FUZZ_IMPORT_INPUT_H

#include "target.h"

enum { METAIMAGE, NRRD, NIFTI, NIFTI_PAIR, KINDS };

static inline const char *as_import(const uint8_t *input, size_t size) {
  static const char *const ENDINGS[KINDS] = {".mha", ".nrrd", ".nii", ".hdr"};
  return as_file(input + 1, size - 1, ENDINGS[input[0] % KINDS]);
}

#endif
