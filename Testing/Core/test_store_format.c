/* The released format still opens, and no damage to it goes unnoticed. */
#include "support/stores.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HEADER_BYTES = 48, NX = 35, NY = 5, NZ = 4 };

static const char FROZEN[] = ISOSIGHT_TEST_DATA "/version_2.isv";

static double ramp(int64_t id, int step) {
  const int64_t y = id / NX % NY;
  const int64_t z = id / NX / NY;
  return (double)(3 * (id % NX) + 5 * y - 7 * z + 11 * (int64_t)step);
}

/* Two steps on a rectilinear grid, with a vector, an array on cells, and flags. */
static iso_status write_example(const char *path) {
  iso_volume steps[2];
  uint8_t *flags = scratch((int64_t)NX * NY * NZ, 1);
  flags[40] = 2;
  for (int step = 0; step < 2; ++step) {
    steps[step] = on_grid(blank_volume(ISO_INT16, NX, NY, NZ), PLAIN_GRID);
    steps[step].missing_samples = (iso_flags){flags, 2};
    for (int64_t id = 0; id < sample_count(steps); ++id)
      write_value(ISO_INT16, samples_of(&steps[step]), id, ramp(id, step));
  }
  double *axis = scratch(NX, sizeof *axis);
  for (int i = 0; i < NX; ++i)
    axis[i] = i * (i + 3) / 4.0;
  steps->coordinates[0] = steps->coordinates[1] = steps->coordinates[2] = axis;
  float *pairs = scratch(2 * sample_count(steps), sizeof *pairs);
  for (int64_t i = 0; i < 2 * sample_count(steps); ++i)
    pairs[i] = (float)(i % 2 ? -0.25 * ramp(i / 2, 0) : 1.5);
  const iso_array others[2] = {{ISO_FLOAT32, 2, .data = pairs}, cell_id_array(steps)};
  return write_series(path, steps, 2, others, 2, NULL);
}

static void *values_of(iso_cursor *cursor, int32_t array) {
  const iso_array about = iso_cursor_array(cursor, array);
  const int64_t size[3] = {NX - about.on_cells, NY - about.on_cells, NZ - about.on_cells};
  void *values = scratch((int64_t)NX * NY * NZ * about.components, iso_type_size(about.type));
  assert_ok(iso_cursor_resample(cursor, array, &(iso_resampling){{0}, {NX - 1, NY - 1, NZ - 1}, 0},
                                (int64_t[3]){0}, size, values));
  return values;
}

/* Of both steps' meshes at two levels, or 0 after an error that names the file. */
static uint64_t hash_of_meshes(const iso_store *store) {
  iso_cursor *cursor = cursor_in(store);
  uint64_t hash = 1;
  for (int trial = 0; trial < 4; ++trial) {
    iso_part part;
    iso_mesh_plan *plan = NULL;
    assert_ok(iso_cursor_seek(cursor, trial / 2));
    iso_status status = iso_cursor_part(cursor, 0, 0, &part);
    if (status == ISO_OK)
      status = iso_mesh_plan_create(
          &(iso_mesh_request){&part.volume, part.index, (double[]){20.5, 95.5}, 2,
                              .detail = &(iso_detail){.finest_level = trial % 2}},
          NULL, &plan);
    if (status != ISO_OK) {
      assert_int_equal(status, ISO_BAD_STORE);
      assert_non_null(strstr(iso_cursor_error(cursor), ".isv\" is damaged"));
      return 0;
    }
    const surface made = filled_surface(plan);
    iso_mesh_plan_destroy(plan);
    assert_true(made.triangle_count > 0);
    hash = hash * 31 + hash_surface(&made);
  }
  return hash;
}

/* A ramp has no ridges, so its level 3 is the same with ridged samples and without. */
static uint64_t hash_of_coarsest(const iso_store *store) {
  iso_part part;
  assert_ok(iso_cursor_part(cursor_in(store), 1, 1, &part));
  part.volume.missing_samples.bytes = NULL;
  const surface made = filled_surface(planned(&(iso_mesh_request){
      &part.volume, part.index, (double[]){-10.1}, 1, .detail = &(iso_detail){.finest_level = 3}}));
  assert_true(made.triangle_count > 0);
  return hash_surface(&made);
}

static void assert_opens_whole(const char *path, int32_t version) {
  const iso_store *store = opened(path);
  const iso_store_info *info = iso_store_get_info(store);
  assert_int_equal(info->version, version);
  assert_ok(iso_store_verify(store, NULL, NULL));
  assert_int_equal(info->layout.array_count, 4);
  assert_near(info->times[1], 0.5, 0);
  assert_near(info->layout.grid.coordinates[0][NX - 1], 34 * 37 / 4.0, 0);
  iso_cursor *cursor = cursor_in(store);
  for (int step = 0; step < 2; ++step) {
    assert_ok(iso_cursor_seek(cursor, step));
    const int16_t *ramps = values_of(cursor, 0);
    const float *pairs = values_of(cursor, 1);
    const int32_t *cells = values_of(cursor, 2);
    const uint8_t *flags = values_of(cursor, 3);
    for (int64_t id = 0; id < (int64_t)NX * NY * NZ; ++id) {
      assert_near(ramps[id], ramp(id, step), 0);
      assert_near(pairs[2 * id + 1], -0.25 * ramp(id, 0), 0);
      assert_int_equal(flags[id], id == 40 ? 2 : 0);
      assert_int_equal(cells[id], id < (int64_t)(NX - 1) * (NY - 1) * (NZ - 1) ? id : 0);
    }
  }
  const char *fresh = temporary_path("fresh.isv");
  assert_ok(write_example(fresh));
  assert_int_equal(hash_of_meshes(store), hash_of_meshes(opened(fresh)));
  assert_int_equal(hash_of_coarsest(store), hash_of_coarsest(opened(fresh)));
}

DEFINE_TEST(the_frozen_store_of_each_version_opens_whole) {
  assert_opens_whole(ISOSIGHT_TEST_DATA "/version_1.isv", 1);
  assert_opens_whole(FROZEN, ISO_STORE_VERSION);
}

DEFINE_TEST(every_truncation_is_refused) {
  const file_bytes file = read_file(FROZEN);
  const char *path = temporary_path("short.isv");
  write_file(path, file.at, file.size);
  for (off_t size = (off_t)file.size + 1; size >= 0; size -= 1 + (size == (off_t)file.size + 1)) {
    assert_int_equal(truncate(path, size), 0);
    iso_store *store = NULL;
    iso_error error;
    assert_int_equal(iso_store_open(path, &error, &store), ISO_BAD_STORE);
    assert_non_null(strstr(error.text, size == 0                 ? "short.isv\" is empty"
                                       : size > (off_t)file.size ? "short.isv\" is too long"
                                                                 : "short.isv\" is cut short"));
  }
}

/* In place, as making a file takes longer than checking it. */
static void flip_byte(const char *path, size_t at, uint8_t bits) {
  FILE *file = fopen(path, "r+b");
  assert_non_null(file);
  assert_int_equal(fseek(file, (long)at, SEEK_SET), 0);
  const int before = fgetc(file);
  assert_int_equal(fseek(file, (long)at, SEEK_SET), 0);
  assert_int_not_equal(fputc(before ^ bits, file), EOF);
  assert_int_equal(fclose(file), 0);
}

DEFINE_TEST(every_flipped_byte_is_reported_and_makes_no_wrong_surface) {
  const uint64_t right = hash_of_meshes(opened(FROZEN));
  const size_t size = read_file(FROZEN).size;
  const char *path = NULL;
  int noticed = 0;
  for (size_t at = 0; at < size; ++at) {
    if (at % 512 == 0) {
      (void)clean_up(NULL);
      iso_set_thread_count(1);
      write_file(path = temporary_path("flipped.isv"), read_file(FROZEN).at, size);
    }
    flip_byte(path, at, (uint8_t)(1 << at % 8));
    iso_store *store = NULL;
    iso_error error;
    iso_status status = iso_store_open(path, &error, &store);
    if (status == ISO_OK)
      status = iso_store_verify(store, NULL, &error);
    assert_int_equal(status, ISO_BAD_STORE);
    assert_non_null(strstr(error.text, "flipped.isv"));
    const uint64_t hash = store && at % 23 == 0 ? hash_of_meshes(opened(path)) : right;
    assert_true(hash == 0 || hash == right);
    noticed += hash == 0;
    iso_store_close(store);
    flip_byte(path, at, (uint8_t)(1 << at % 8));
  }
  assert_true(noticed > 6);
}

DEFINE_TEST(an_engine_keeps_no_patch_of_a_failed_read) {
  const iso_volume volume = sampled(waves, 70, 70, 40);
  const char *path = stored_series(&volume, 1);
  iso_cursor *cursor = cursor_in(opened(path));
  viewer shown = stored_viewer(stored_part(cursor, 0), &volume, (double[]){0}, 1);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  move_to(&shown, overview(&volume, (vector){1, 2, 3}));
  const file_bytes file = read_file(path);
  for (int mended = 0; mended < 2; ++mended) {
    flip_byte(path, file.size / 3, 1);
    assert_int_equal(iso_engine_step(shown.engine, (iso_budget){.seconds = INFINITY}),
                     mended ? ISO_OK : ISO_BAD_STORE);
    assert_int_equal(iso_engine_stats(shown.engine).converged, mended);
  }
  assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
  (void)assert_exact_picture(&shown);
}

static uint64_t word_at(file_bytes file, size_t offset) {
  uint64_t word = 0;
  memcpy(&word, file.at + offset, sizeof word);
  return word;
}

static long peak_kibibytes(void) {
  struct rusage usage;
  assert_int_equal(getrusage(RUSAGE_SELF, &usage), 0);
  return usage.ru_maxrss;
}

/* Each number of the directory in turn becomes large, under right checksums. */
DEFINE_TEST(a_size_that_is_only_claimed_allocates_nothing) {
  const iso_volume volume = sampled(ball, 9, 9, 9);
  const file_bytes file = read_file(stored_series(&volume, 1));
  const size_t directory = word_at(file, 24);
  const char *path = temporary_path("claims.isv");
  const long before = peak_kibibytes();
  int refused = 0;
  for (size_t at = directory; at < file.size - 8; ++at)
    for (size_t more = 1; more < 6; ++more) {
      const file_bytes claims = {scratch((int64_t)(file.size + more), 1), file.size + more};
      memcpy(claims.at, file.at, at);
      memset(claims.at + at, 0xff, more);
      memcpy(claims.at + at + more, file.at + at, file.size - at);
      claims.at[at + more] = 3;
      memcpy(claims.at + 16, (uint64_t[3]){claims.size, directory, claims.size - directory}, 24);
      reseal(claims, 0, HEADER_BYTES);
      reseal(claims, directory, claims.size - directory);
      write_file(path, claims.at, claims.size);
      iso_store *store = NULL;
      iso_status status = iso_store_open(path, NULL, &store);
      if (status == ISO_OK)
        status = iso_store_verify(store, NULL, NULL);
      assert_true(status == ISO_OK || status == ISO_BAD_STORE);
      refused += status == ISO_BAD_STORE;
      iso_store_close(store);
    }
  assert_true(refused > 500);
  assert_true(peak_kibibytes() - before < 400 << 10); /* a sanitizer holds on to what is freed */
}

DEFINE_TEST(another_version_is_named_as_such) {
  const file_bytes file = read_file(FROZEN);
  const char *path = temporary_path("later.isv");
  file.at[8] = 3;
  reseal(file, 0, HEADER_BYTES);
  write_file(path, file.at, file.size);
  iso_store *store = NULL;
  iso_error error;
  assert_int_equal(iso_store_open(path, &error, &store), ISO_BAD_STORE);
  assert_non_null(strstr(error.text, "format version 3"));
}

int main(int argc, char **argv) {
  /* A new version's frozen store. */
  if (argc == 3 && strcmp(argv[1], "--write") == 0)
    return (write_example(argv[2]) != ISO_OK) | clean_up(NULL);
  /* Each of thousands of small stores would have the kernel clear a huge page. */
  (void)prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
  const struct CMUnitTest tests[] = {
      TEST(a_size_that_is_only_claimed_allocates_nothing),
      TEST(the_frozen_store_of_each_version_opens_whole),
      TEST(every_truncation_is_refused),
      TEST(every_flipped_byte_is_reported_and_makes_no_wrong_surface),
      TEST(an_engine_keeps_no_patch_of_a_failed_read),
      TEST(another_version_is_named_as_such)};
  return RUN_TESTS(tests);
}
