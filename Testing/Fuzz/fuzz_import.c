/* The input is a MetaImage, NRRD or NIfTI file. */
#include "import_input.h"
#include "isosight/import.h"

#include <zlib.h>

enum { MOST_BYTES = 1 << 22, MOST_SLICES = 64 };

/* For a header to name: d01 to d08, the same deflated as z1 to z8, and the image of a pair. */
static void write_data_files(void) {
  const uint8_t plain[96] = "1 2 3 4\n5 6 7 8\n";
  uint8_t deflated[200];
  uLongf size = sizeof deflated;
  assert_int_equal(compress(deflated, &size, plain, sizeof plain), Z_OK);
  for (const char *digit = "12345678"; *digit; ++digit) {
    write_beside_input((char[]){'d', '0', *digit, 0}, plain, sizeof plain);
    write_beside_input((char[]){'z', *digit, 0}, deflated, size);
  }
  write_beside_input("input.img", plain, sizeof plain);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  static bool has_data_files;
  if (!has_data_files)
    write_data_files();
  has_data_files = true;
  /* With these, a header could name files outside the fuzzer's folder. */
  if (size == 0 ||
      (input[0] % KINDS < NIFTI && (memchr(input, '/', size) || memchr(input, '\\', size))))
    return 0;
  iso_import *import = NULL;
  iso_error error;
  if (iso_import_open(as_import(input, size), NULL, &error, &import) != ISO_OK)
    return 0;
  const iso_import_info *info = iso_import_get_info(import);
  const bool small =
      info->grid.samples[0] * info->grid.samples[1] * info->array.components < MOST_BYTES;
  iso_array samples;
  for (int64_t slice = 0;
       small && slice < MOST_SLICES && slice < info->grid.samples[2] * info->step_count; ++slice)
    if (iso_import_read(import, 1, &samples) != ISO_OK)
      break;
  if (small && iso_import_seek(import, 0, 0) == ISO_OK)
    (void)iso_import_read(import, 1, &samples);
  iso_import_close(import);
  return 0;
}
