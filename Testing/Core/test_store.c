/* What goes into a store comes out of it. */
#include "support/stores.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static iso_resampling whole_of(const iso_volume *volume, int level) {
  return (iso_resampling){
      {0, 0, 0}, {volume->samples[0] - 1, volume->samples[1] - 1, volume->samples[2] - 1}, level};
}

static iso_volume random_bytes(iso_type type, int components, bool on_cells,
                               const int64_t size[3]) {
  iso_volume volume = iso_volume_of(NULL, type, size[0], size[1], size[2]);
  const int64_t count = (on_cells ? cell_count(&volume) : sample_count(&volume)) * components *
                        (int64_t)iso_type_size(type);
  uint8_t *bytes = scratch(count, 1);
  for (int64_t i = 0; i < count; ++i)
    bytes[i] = (uint8_t)(i / 9000 % 2 ? random_below(256) : i / 77);
  volume.field = (iso_array){type, components, on_cells, .data = bytes};
  return volume;
}

DEFINE_TEST(every_bit_of_every_type_comes_back) {
  static const int64_t sizes[][3] = {{2, 2, 2}, {33, 34, 35}, {3, 65, 32}, {66, 5, 161}};
  for (int i = 0; i < 2 * ISO_TYPE_COUNT; ++i) {
    const int64_t *samples = sizes[(i + i / ISO_TYPE_COUNT) % 4];
    const bool cells = i % 3 == 0;
    const iso_volume volume =
        random_bytes((iso_type)(i % ISO_TYPE_COUNT), 1 + i % 4 / 2, cells, samples);
    const int64_t size[3] = {samples[0] - cells, samples[1] - cells, samples[2] - cells};
    const size_t bytes = (size_t)(size[0] * size[1] * size[2] * volume.field.components) *
                         iso_type_size(volume.field.type);
    void *read = scratch(1, bytes);
    const iso_store *store = opened(stored_series(&volume, 1));
    const iso_resampling all = whole_of(&volume, 0);
    assert_ok(iso_cursor_resample(cursor_in(store), 0, &all, (int64_t[3]){0}, size, read));
    assert_memory_equal(read, volume.field.data, bytes);
    assert_ok(iso_store_verify(store, NULL, NULL));
  }
}

DEFINE_TEST(a_region_of_a_level_has_the_nearest_samples) {
  iso_volume volume = blank_volume(ISO_INT32, 150, 97, 70);
  for (int64_t id = 0; id < sample_count(&volume); ++id)
    write_value(ISO_INT32, samples_of(&volume), id, (double)id);
  const iso_store *store = opened(stored_series(&volume, 1));
  iso_cursor *cursor = cursor_in(store);
  for (int trial = 0; trial < 30; ++trial) {
    iso_resampling region = whole_of(&volume, trial % iso_store_get_info(store)->level_count);
    int64_t size[3];
    for (int axis = 0; axis < 3; ++axis) {
      region.first[axis] = trial < 6 ? 0 : random_below(volume.samples[axis] - 1);
      region.last[axis] -= trial < 6 ? 0 : random_below(region.last[axis] - region.first[axis]);
      size[axis] = iso_resampled_count(&region, axis);
    }
    int32_t *ids = scratch(size[0] * size[1] * size[2], sizeof *ids);
    assert_ok(iso_cursor_resample(cursor, 0, &region, (int64_t[3]){0}, size, ids));
    for (int64_t i = 0; i < size[0] * size[1] * size[2]; ++i)
      for (int64_t axis = 0, point = i, id = ids[i]; axis < 3;
           point /= size[axis], id /= volume.samples[axis++]) {
        const int64_t sample = id % volume.samples[axis];
        assert_true(sample % (1 << region.level) == 0 || sample == volume.samples[axis] - 1);
        assert_near((double)sample,
                    (double)region.first[axis] +
                        (double)(point % size[axis] * (region.last[axis] - region.first[axis])) /
                            (double)(size[axis] - 1),
                    ldexp(0.5, region.level) + 1e-9);
      }
  }
}

DEFINE_TEST(geometry_times_and_ranges_are_kept) {
  for (int kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume steps[2] = {on_grid(random_integers(ISO_INT16, -7, 9, 12, 13, 14), (grid)kind),
                                 random_integers(ISO_INT16, 3, 5, 12, 13, 14)};
    const iso_store *store = opened(stored_series(steps, 2));
    const iso_store_info *info = iso_store_get_info(store);
    assert_int_equal(info->step_count, 2);
    assert_near(info->times[1], 0.5, 0);
    assert_string_equal(info->layout.arrays->name, "a");
    for (int64_t id = 0; id < sample_count(steps); id += 101) {
      const vector ours = sample_position(&info->layout.grid, id);
      const vector theirs = sample_position(steps, id);
      assert_memory_equal(&ours, &theirs, sizeof ours);
    }
    double range[2];
    assert_true(iso_store_range(store, 1, 0, ISO_MAGNITUDE, range));
    assert_memory_equal(range, ((double[2]){3, 5}), sizeof range);
    assert_false(iso_store_range(store, 2, 0, 0, range));
  }
}

static uint64_t hash_store(const void *volume) {
  const file_bytes bytes = read_file(stored_series(volume, 1));
  return hash_bytes(1, bytes.at, bytes.size);
}

DEFINE_TEST(the_bytes_do_not_depend_on_threads_or_kernels) {
  const iso_volume volume = sampled(waves, 70, 40, 37);
  assert_same_in_every_variant(hash_store, &volume);
}

DEFINE_TEST(slabs_give_the_bytes_of_the_whole) {
  const iso_volume volume = random_bytes(ISO_INT16, 2, true, (int64_t[3]){9, 7, 300});
  const char *path = temporary_path("slabs.isv");
  const iso_store_array array = {"a", ISO_INT16, 2, true, 0};
  iso_store_writer *writer = NULL;
  assert_ok(
      iso_store_writer_create(path, &(iso_store_layout){volume, &array, 1, true}, NULL, &writer));
  assert_ok(iso_store_writer_begin_step(writer, 0));
  int slabs = 0;
  for (iso_slab slab; (slab = iso_store_writer_next(writer)).count > 0; ++slabs) {
    const size_t layer = sizeof(int16_t[6][8][2]);
    iso_array part = volume.field;
    part.data = scratch_copy((const char *)part.data + (size_t)slab.first * layer,
                             (size_t)(slab.count - 1) * layer);
    assert_ok(iso_store_writer_add(writer, &part, slab));
  }
  assert_int_equal(access(path, F_OK), -1);
  assert_ok(iso_store_writer_finish(writer));
  iso_store_writer_destroy(writer);
  assert_true(slabs > 2);
  const file_bytes bytes = read_file(path);
  assert_int_equal(hash_bytes(1, bytes.at, bytes.size), hash_store(&volume));
}

static void assert_alone_and_unchanged(const char *path) {
  const file_bytes bytes = read_file(path);
  assert_int_equal(bytes.size, 7);
  assert_memory_equal(bytes.at, "earlier", 7);
  char *folder = scratch_copy(path, strlen(path) + 1);
  *strrchr(folder, '/') = 0;
  DIR *listing = opendir(folder);
  assert_non_null(listing);
  int entries = 0;
  while (listing && readdir(listing))
    ++entries;
  assert_int_equal(listing ? closedir(listing) : -1, 0);
  assert_int_equal(entries, 3);
}

DEFINE_TEST(a_full_disk_or_a_killed_process_leaves_the_earlier_file) {
  const iso_volume volume = sampled(noise, 50, 50, 50);
  const char *path = temporary_path("kept.isv");
  write_file(path, "earlier", 7);
  for (int killed = 0; killed < 2; ++killed) {
    const pid_t child = fork();
    if (child == 0) {
      iso_error error;
      iso_set_thread_count(1);
      (void)signal(SIGXFSZ, killed ? SIG_DFL : SIG_IGN);
      (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
      (void)setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, 100000});
      _exit(write_series(path, &volume, 1, NULL, 0, &error) != ISO_FILE_ERROR ||
            !strstr(error.text, "kept.isv\" cannot be written: File too large"));
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(killed ? WIFSIGNALED(status) : status == 0);
    assert_alone_and_unchanged(path);
  }
}

DEFINE_TEST(a_writer_refuses_what_is_no_series) {
  const iso_volume volume = sampled(ball, 9, 9, 9);
  const char *path = temporary_path("kept.isv");
  write_file(path, "earlier", 7);
  iso_store_array arrays[2] = {{"a", ISO_FLOAT32, 1, false, 0}, {"a", ISO_FLOAT32, 1, false, 0}};
  iso_store_layout layout = {volume, arrays, 2, true};
  iso_error error;
  iso_store_writer *writer = NULL;
  assert_int_equal(iso_store_writer_create(path, &layout, &error, &writer), ISO_BAD_INPUT);
  assert_non_null(strstr(error.text, "same name"));
  layout.array_count = 1;
  for (int fault = 0; fault < 3; ++fault) {
    assert_ok(iso_store_writer_create(path, &layout, &error, &writer));
    assert_ok(iso_store_writer_begin_step(writer, 1));
    if (fault == 0)
      assert_int_equal(iso_store_writer_add(writer, &volume.field, (iso_slab){1, 8}),
                       ISO_BAD_ARGUMENT);
    if (fault == 1) {
      assert_ok(iso_store_writer_add(writer, &volume.field, (iso_slab){0, 9}));
      assert_int_equal(iso_store_writer_begin_step(writer, 1), ISO_BAD_INPUT);
    }
    assert_int_not_equal(iso_store_writer_finish(writer), ISO_OK);
    iso_store_writer_destroy(writer);
    assert_alone_and_unchanged(path);
  }
  layout.grid.samples[0] = layout.grid.samples[1] = layout.grid.samples[2] = 20000;
  assert_int_equal(iso_store_writer_create(path, &layout, &error, &writer), ISO_BAD_INPUT);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(every_bit_of_every_type_comes_back),
                                     TEST(a_region_of_a_level_has_the_nearest_samples),
                                     TEST(geometry_times_and_ranges_are_kept),
                                     TEST(the_bytes_do_not_depend_on_threads_or_kernels),
                                     TEST(slabs_give_the_bytes_of_the_whole),
                                     TEST(a_full_disk_or_a_killed_process_leaves_the_earlier_file),
                                     TEST(a_writer_refuses_what_is_no_series)};
  return RUN_TESTS(tests);
}
