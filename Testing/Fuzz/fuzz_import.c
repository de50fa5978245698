/* The input is a MetaImage, NRRD or NIfTI file, by its first byte. */
#include "isosight/import.h"
#include "target.h"

enum { MOST_BYTES = 1 << 22, MOST_SLICES = 64 };

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  static const char *const ENDINGS[3] = {".mha", ".nrrd", ".nii"};
  /* With these, a header could name files outside the fuzzer's folder. */
  if (size == 0 || (input[0] % 3 != 2 && (memchr(input, '/', size) || memchr(input, '\\', size))))
    return 0;
  iso_import *import = NULL;
  iso_error error;
  if (iso_import_open(as_file(input + 1, size - 1, ENDINGS[input[0] % 3]), NULL, &error, &import) !=
      ISO_OK)
    return 0;
  const iso_import_info *info = iso_import_get_info(import);
  const bool small =
      info->grid.samples[0] * info->grid.samples[1] * info->array.components < MOST_BYTES;
  iso_array samples;
  for (int64_t slice = 0;
       small && slice < MOST_SLICES && slice < info->grid.samples[2] * info->step_count; ++slice)
    if (iso_import_read(import, 1, &samples) != ISO_OK)
      break;
  iso_import_close(import);
  return 0;
}
