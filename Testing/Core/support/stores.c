#include "stores.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <xxhash.h>

static void remove_path(void *path) {
  (void)remove(path);
}

const char *temporary_path(const char *name) {
  enum { ROOM = 512 };
  const char *base = getenv("TMPDIR");
  char *folder = scratch(ROOM, 1);
  char *path = scratch(2, ROOM);
  (void)snprintf(folder, ROOM, "%s/isosight-XXXXXX", base ? base : "/tmp");
  assert_non_null(mkdtemp(folder));
  (void)snprintf(path, 2 * (size_t)ROOM, "%s/%s", folder, name);
  release_after_test(remove_path, folder);
  release_after_test(remove_path, path);
  return path;
}

file_bytes read_file(const char *path) {
  FILE *file = fopen(path, "rb");
  assert_non_null(file);
  assert_int_equal(fseek(file, 0, SEEK_END), 0);
  const long size = ftell(file);
  const file_bytes bytes = {scratch(size, 1), (size_t)size};
  assert_int_equal(fseek(file, 0, SEEK_SET), 0);
  assert_int_equal(fread(bytes.at, 1, bytes.size, file), bytes.size);
  assert_int_equal(fclose(file), 0);
  return bytes;
}

void write_file(const char *path, const void *bytes, size_t size) {
  (void)unlink(path); /* truncating would make some file systems wait for the disk */
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

enum { MOST_ARRAYS = 8 };

static int list_arrays(const iso_volume *volume, const iso_array *others, int other_count,
                       iso_array *arrays, iso_store_array *described) {
  static const char *const NAMES[MOST_ARRAYS] = {"a", "b", "c", "d", "e", "f", "g", "h"};
  int count = 0;
  uint8_t masks[MOST_ARRAYS] = {0};
  arrays[count++] = volume->field;
  for (int i = 0; i < other_count; ++i)
    arrays[count++] = others[i];
  for (int cells = 0; cells < 2; ++cells) {
    const iso_flags flags = cells ? volume->skipped_cells : volume->missing_samples;
    masks[count] = flags.mask;
    if (flags.bytes)
      arrays[count++] = (iso_array){ISO_UINT8, 1, cells, .data = flags.bytes};
  }
  for (int i = 0; i < count; ++i)
    described[i] = (iso_store_array){NAMES[i], arrays[i].type, arrays[i].components,
                                     arrays[i].on_cells, masks[i]};
  return count;
}

iso_status write_series(const char *path, const iso_volume *steps, int step_count,
                        const iso_array *others, int other_count, iso_error *error) {
  iso_array arrays[MOST_ARRAYS];
  iso_store_array described[MOST_ARRAYS];
  const iso_store_layout layout = {
      *steps, described, list_arrays(steps, others, other_count, arrays, described), true};
  iso_store_writer *writer = NULL;
  iso_status status = iso_store_writer_create(path, &layout, error, &writer);
  for (int step = 0; status == ISO_OK && step < step_count; ++step) {
    (void)list_arrays(&steps[step], others, other_count, arrays, described);
    status = iso_store_writer_begin_step(writer, step / 2.0);
    while (status == ISO_OK && iso_store_writer_next(writer).count > 0)
      status = iso_store_writer_add(writer, arrays, (iso_slab){0, steps->samples[2]});
  }
  if (status == ISO_OK)
    status = iso_store_writer_finish(writer);
  iso_store_writer_destroy(writer);
  return status;
}

const char *stored_series(const iso_volume *steps, int step_count) {
  const char *path = temporary_path("series.isv");
  assert_ok(write_series(path, steps, step_count, NULL, 0, NULL));
  return path;
}

static void close_store(void *store) {
  iso_store_close(store);
}

iso_store *opened(const char *path) {
  iso_store *store = NULL;
  assert_ok(iso_store_open(path, NULL, &store));
  release_after_test(close_store, store);
  return store;
}

static void destroy_cursor(void *cursor) {
  iso_cursor_destroy(cursor);
}

iso_cursor *cursor_in(const iso_store *store) {
  iso_cursor *cursor = NULL;
  assert_ok(iso_cursor_create(store, &cursor));
  release_after_test(destroy_cursor, cursor);
  return cursor;
}

iso_cursor *cursor_of(const iso_volume *volume) {
  return cursor_in(opened(stored_series(volume, 1)));
}

iso_part stored_part(iso_cursor *cursor, int32_t component) {
  iso_part part;
  assert_ok(iso_cursor_part(cursor, 0, component, &part));
  return part;
}

viewer stored_viewer(iso_part part, const iso_volume *volume, const double *isovalues,
                     size_t count) {
  const iso_part in_memory = part_of(*volume, 0);
  const viewer made = viewer_of_parts(&in_memory, 1, isovalues, count);
  assert_ok(iso_engine_set_parts(made.engine, &part, 1));
  return made;
}

void reseal(file_bytes file, size_t offset, size_t size) {
  const uint64_t checksum = XXH3_64bits_withSeed(file.at + offset, size - 8, offset);
  memcpy(file.at + offset + size - 8, &checksum, sizeof checksum);
}
