/* The input is a TIFF file. */
#include "isosight/import.h"
#include "target.h"

enum { MOST_VALUES = 1 << 18, MOST_READS = 5 };

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  iso_import *import = NULL;
  iso_error error;
  if (iso_import_open(as_file(input, size, ".tif"), NULL, &error, &import) != ISO_OK)
    return 0;
  const iso_import_info *info = iso_import_get_info(import);
  const int64_t *sizes = info->grid.samples;
  const bool small = sizes[0] * sizes[1] * info->array.components < MOST_VALUES;
  iso_array samples;
  for (int64_t i = 0; small && i < MOST_READS; ++i)
    if (iso_import_seek(import, i % info->step_count, i * 3 % sizes[2]) == ISO_OK)
      (void)iso_import_read(import, 1 + i % 3, &samples);
  iso_import_close(import);
  return 0;
}
