#include "support/folders.h"
#include "target.h"

#include <stdio.h>
#include <stdlib.h>

static char folder[256];
static char path[300];

static void remove_folder(void) {
  remove_tree(folder);
}

static void write_as(char *to, const char *name, const char *ending, const uint8_t *bytes,
                     size_t size) {
  if (!*folder) {
    const char *base = getenv("TMPDIR");
    (void)snprintf(folder, sizeof folder, "%s/isosight-XXXXXX", base ? base : "/tmp");
    if (!mkdtemp(folder) || atexit(remove_folder) != 0)
      abort();
  }
  (void)snprintf(to, sizeof path, "%s/%s%s", folder, name, ending);
  write_file(to, bytes, size);
}

const char *as_file(const uint8_t *input, size_t size, const char *ending) {
  (void)remove(path);
  write_as(path, "input", ending, input, size);
  return path;
}

void write_beside_input(const char *name, const uint8_t *bytes, size_t size) {
  write_as((char[sizeof path]){0}, name, "", bytes, size);
}
