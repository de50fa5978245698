/* The input is the files of a store: each is its name, a zero byte, its contents and a mark. */
#include "input.h"
#include "isosight/import.h"
#include "support/folders.h"

#include <stdio.h>

enum { MOST_FILES = 24, MOST_NAME = 40, MOST_VALUES = 1 << 12, MOST_SLICES = 16 };

static bool is_plain_name(const char *name) {
  return strlen(name) <= MOST_NAME &&
         !name[strspn(name, "0123456789abcdefghijklmnopqrstuvwxyz./")] && !strstr(name, "..");
}

static void read_some(const char *path) {
  iso_import *import = NULL;
  iso_error error;
  if (iso_import_open(path, NULL, &error, &import) != ISO_OK)
    return;
  const iso_import_info *info = iso_import_get_info(import);
  const int64_t *size = info->grid.samples;
  /* Absent chunks let a few bytes describe any amount of work. */
  const bool small = (double)size[0] * (double)size[1] * (double)size[2] * info->array.components *
                         (double)info->step_count <=
                     MOST_VALUES;
  iso_array samples;
  for (int64_t done = 0; small && done < size[2] * info->step_count && done < MOST_SLICES; ++done)
    if (iso_import_read(import, 1, &samples) != ISO_OK)
      break;
  iso_import_close(import);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  char folder[512];
  char last_array[600] = "";
  (void)snprintf(folder, sizeof folder, "%s.zarr", as_file(input, 0, ""));
  for (int files = 0; files < MOST_FILES && size > 0; ++files) {
    const uint8_t *mark = memmem(input, size, STREAM_END, sizeof STREAM_END);
    const size_t length = mark ? (size_t)(mark - input) : size;
    const char *name = (const char *)input;
    const size_t skipped = strnlen(name, length) + 1;
    if (skipped <= length && is_plain_name(name) &&
        write_in(folder, name, input + skipped, length - skipped) && strstr(name, "/.zarray"))
      (void)snprintf(last_array, sizeof last_array, "%s/%s", folder, name);
    const size_t used = length + (mark ? sizeof STREAM_END : 0);
    input += used;
    size -= used;
  }
  read_some(folder);
  if (*last_array)
    read_some(last_array);
  remove_tree(folder);
  return 0;
}
