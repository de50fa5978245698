#include "input.h"
#include "support/folders.h"

enum { ROOM = 1 << 16 };

static void append(file_bytes *input, const void *more, size_t size) {
  assert_true(input->size + size <= ROOM);
  memcpy(input->at + input->size, more, size);
  input->size += size;
}

static void add_file(void *input, const char *name, file_bytes file) {
  append(input, name, strlen(name) + 1);
  append(input, file.at, file.size);
  append(input, STREAM_END, sizeof STREAM_END);
}

static void add_text(file_bytes *input, const char *name, const char *text) {
  add_file(input, name, (file_bytes){scratch_copy(text, strlen(text)), strlen(text)});
}

static void add_to_group(void *input, const char *name, file_bytes file) {
  add_file(input, path_in("0", name), file);
}

void sow_seeds(void) {
  static const char *const STORES[] = {
      "2_blosc",  "2_bool",        "2_zlib_fortran",      "2_gzip_half", "3_transposed",
      "3_uint64", "3_index_first", "3_transposed_shards", "ome_0.4",     "ome_0.5"};
  for (size_t i = 0; i < COUNT_OF(STORES); ++i) {
    const char *folder = path_in(ISOSIGHT_TEST_DATA "/zarr", STORES[i]);
    file_bytes input = {scratch(ROOM, 1), 0};
    visit_files(folder, add_file, &input);
    sow(input.at, input.size);
    input.size = 0;
    add_text(&input, ".zgroup", "{\"zarr_format\":2}");
    if (i == 0)
      add_text(&input, ".zattrs",
               "{\"multiscales\":[{\"axes\":[{\"name\":\"z\",\"unit\":\"nm\"},\"y\",{\"type\":"
               "\"space\",\"unit\":\"mm\"}],\"datasets\":[{\"path\":\"0\"}],\"coordinateTransforma"
               "tions\":[{\"type\":\"identity\"},{\"type\":\"scale\",\"scale\":[1,-2,3e2]}]}]}");
    visit_files(folder, add_to_group, &input);
    sow(input.at, input.size);
  }
}
