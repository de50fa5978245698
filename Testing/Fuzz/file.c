#include "support/stores.h"
#include "target.h"

#include <stdio.h>
#include <stdlib.h>

static char folder[256];
static char path[300];

static void remove_folder(void) {
  (void)remove(path);
  (void)remove(folder);
}

const char *as_file(const uint8_t *input, size_t size, const char *ending) {
  if (!*folder) {
    const char *base = getenv("TMPDIR");
    (void)snprintf(folder, sizeof folder, "%s/isosight-XXXXXX", base ? base : "/tmp");
    if (!mkdtemp(folder) || atexit(remove_folder) != 0)
      abort();
  }
  (void)remove(path);
  (void)snprintf(path, sizeof path, "%s/input%s", folder, ending);
  write_file(path, input, size);
  return path;
}
