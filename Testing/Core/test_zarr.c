/* The stores in Testing/Data/zarr are from the real writers, and their samples follow a formula. */
#include "import/zarr/zarr.h"
#include "support/folders.h"
#include "volume/array.h"

#include <stdio.h>
#include <unistd.h>

#define DATA ISOSIGHT_TEST_DATA "/zarr"

enum { NX = 20, NY = 3, NZ = 5, SLICE = NX * NY };

typedef struct store_case {
  const char *name;
  iso_type type;
  int32_t components;
  int64_t steps;
  long double fill; /* of the absent chunks from z = 3 and x = 18 on, or 0 if there are none */
} store_case;

static const store_case STORES[] = {
    {"2_blosc", ISO_UINT16, 1, 1, 0},        {"2_bool", ISO_UINT8, 1, 1, 0},
    {"2_zlib_fortran", ISO_INT32, 1, 1, -7}, {"2_gzip_half", ISO_FLOAT32, 1, 1, NAN},
    {"3_transposed", ISO_FLOAT64, 1, 1, 0},  {"3_uint64", ISO_UINT64, 1, 1, UINT64_MAX - 1},
    {"3_index_first", ISO_INT8, 2, 3, -128}, {"3_transposed_shards", ISO_FLOAT32, 1, 1, 0},
    {"ome_0.4", ISO_UINT16, 2, 3, 0},        {"ome_0.5", ISO_UINT16, 1, 1, 0}};
static const store_case *const BLOSC = &STORES[0];

static iso_error error;

static long double value_at(const void *values, iso_type type, int64_t i) {
  switch (type) {
#define VALUE(name, T)                                                                             \
  case name:                                                                                       \
    return ((const T *)values)[i];
    ISO_EACH_TYPE(VALUE)
  default:
    return NAN;
  }
}

static bool same(long double a, long double b) {
  return a == b || (isnan(a) && isnan(b));
}

static void check_slab(const store_case *store, int64_t t, iso_slab slab, const void *values) {
  for (int64_t i = 0; i < slab.count * SLICE * store->components; ++i) {
    const int64_t c = i % store->components;
    const int64_t x = i / store->components % NX;
    const int64_t y = i / store->components / NX % NY;
    const int64_t z = i / store->components / SLICE + slab.first;
    const int64_t formula =
        (53 * t + 11 * c + 31 * z + 7 * y + x) % (store->type == ISO_UINT8 ? 2 : 100);
    if (!same(value_at(values, store->type, i),
              store->fill != 0 && z >= 3 && x >= 18 ? store->fill : formula))
      fail_msg("%s is wrong at x %d, y %d, z %d", store->name, (int)x, (int)y, (int)z);
  }
}

static void close_import(void *import) {
  iso_import_close(import);
}

static iso_import *imported(const char *path) {
  iso_import *import = NULL;
  if (iso_import_open(path, NULL, &error, &import) != ISO_OK)
    fail_msg("%s", error.text);
  release_after_test(close_import, import);
  return import;
}

static const iso_import_info *check_store(const char *path, const store_case *store) {
  iso_import *import = imported(path);
  const iso_import_info *info = iso_import_get_info(import);
  assert_memory_equal(info->grid.samples, ((int64_t[]){NX, NY, NZ}), sizeof(int64_t[3]));
  assert_int_equal(info->array.type, store->type);
  assert_int_equal(info->array.components, store->components);
  assert_int_equal(info->step_count, store->steps);
  for (int64_t t = 0; t < store->steps; ++t) {
    iso_array samples;
    assert_ok(iso_import_read(import, NZ, &samples));
    check_slab(store, t, (iso_slab){0, NZ}, samples.data);
  }
  return info;
}

static void check_place(const iso_import_info *info, const double spacing[3],
                        const double origin[3]) {
  for (size_t i = 0; i < 3; ++i) {
    assert_near(info->grid.spacing[i] * info->grid.direction[4 * i], spacing[i], 1e-9);
    assert_near(info->grid.origin[i], origin[i], 1e-9);
  }
}

static void check_refusal(const char *path, const char *words) {
  iso_import *import = NULL;
  iso_array samples;
  iso_status status = iso_import_open(path, NULL, &error, &import);
  for (int64_t t = 0; status == ISO_OK && t < iso_import_get_info(import)->step_count; ++t)
    status = iso_import_read(import, iso_import_get_info(import)->grid.samples[2], &samples);
  iso_import_close(import);
  if (status != ISO_BAD_INPUT || !strstr(error.text, words))
    fail_msg("no refusal with %s, but %s", words, status == ISO_OK ? "success" : error.text);
}

/* Apostrophes stand for quotes. */
__attribute__((format(printf, 3, 4))) static const char *
with_json(const char *folder, const char *name, const char *format, ...) {
  char text[2000];
  va_list values;
  va_start(values, format);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
  (void)vsnprintf(text, sizeof text, format, values);
  va_end(values);
  for (char *at = text; (at = strchr(at, '\''));)
    *at = '"';
  assert_true(write_in(folder, name, text, strlen(text)));
  return folder;
}

/* Of two members with one name the first counts, so the given ones replace the usual ones. */
static const char *array_2(const char *members) {
  return with_json(temporary_folder(), ".zarray",
                   "{%s, 'zarr_format': 2, 'shape': [2, 2], 'chunks': [2, 2], 'dtype': '<u2'}",
                   members);
}

static const char *array_3(const char *members) {
  return with_json(temporary_folder(), "zarr.json",
                   "{%s, 'zarr_format': 3, 'node_type': 'array', 'shape': [2, 2], 'data_type': "
                   "'uint8', 'chunk_grid': {'name': 'regular', 'configuration': {'chunk_shape': "
                   "[2, 2]}}, 'chunk_key_encoding': 'default', 'codecs': ['bytes']}",
                   members);
}

static const char *group_with(const char *name, const char *store) {
  const char *group = with_json(temporary_folder(), ".zgroup", "{'zarr_format': 2}");
  assert_int_equal(rename(temporary_copy(path_in(DATA, store)), path_in(group, name)), 0);
  return group;
}

static const char *image_with(const char *members) {
  return with_json(group_with("0", "2_blosc"), ".zattrs",
                   "{'multiscales': [{%s, 'datasets': [{'path': '0', 'coordinateTransformations': "
                   "[{'type': 'scale', 'scale': [2, 3, 4]}]}, {'path': 'coarse'}]}]}",
                   members);
}

DEFINE_TEST(the_writers_stores_have_their_samples_and_places) {
  for (const store_case *store = STORES; store < STORES + COUNT_OF(STORES); ++store) {
    const iso_import_info *info = check_store(path_in(DATA, store->name), store);
    const bool placed = store->name[0] == 'o';
    check_place(info, placed ? (double[]){0.25, 0.5, 2} : (double[]){1, 1, 1},
                placed ? (double[]){3, 2, 1} : (double[]){0, 0, 0});
    assert_near(info->first_time, placed && store->steps > 1 ? 4 : 0, 0);
    assert_near(info->time_step, placed && store->steps > 1 ? 1.5 : 1, 0);
  }
}

static void close_description(void *object) {
  iso_description *description = object;
  description->reader->close(description->reader);
  for (size_t i = 0; i < description->files.count; ++i)
    iso_free(description->files.items[i]);
  iso_free(description->files.items);
}

static iso_sample_reader *reader_within(const char *path, size_t budget) {
  iso_description *description = scratch(1, sizeof *description);
  *description = (iso_description){.path = path, .error = &error};
  assert_ok(iso_describe_zarr_within(description, budget));
  release_after_test(close_description, description);
  return description->reader;
}

DEFINE_TEST(slabs_come_in_any_order_within_any_budget) {
  iso_set_thread_count(3);
  for (const store_case *store = STORES; store < STORES + COUNT_OF(STORES); ++store) {
    const size_t slice = SLICE * (size_t)store->components * iso_type_size(store->type);
    for (size_t kept = 0; kept < 30; kept = 3 * kept + 1) {
      iso_sample_reader *reader = reader_within(path_in(DATA, store->name), kept * slice);
      for (int i = 0; i < 25; ++i) {
        const int64_t step = random_below(store->steps);
        const int64_t first = random_below(NZ);
        const iso_slab slab = {first, 1 + random_below(NZ - first)};
        void *values = scratch(slab.count, slice);
        assert_ok(reader->read(reader, step, slab, values));
        check_slab(store, step, slab, values);
      }
    }
  }
}

/* A chunk that is damaged after the first read shows whether it is unpacked again. */
DEFINE_TEST(the_rest_of_a_row_of_chunks_is_kept_as_far_as_the_budget_goes) {
  const char *copy = temporary_copy(DATA "/2_blosc");
  uint16_t values[SLICE];
  iso_sample_reader *readers[] = {reader_within(copy, sizeof values),
                                  reader_within(copy, 2 * sizeof values)};
  for (int64_t z = 0; z < 3; ++z) {
    for (int i = 0; i < 2; ++i)
      assert_int_equal(readers[i]->read(readers[i], 0, (iso_slab){z, 1}, values),
                       z <= i + 1 ? ISO_OK : ISO_BAD_INPUT);
    check_slab(BLOSC, 0, (iso_slab){z, 1}, values);
    assert_true(write_in(copy, "0.0.0", "", 0));
  }
}

DEFINE_TEST(any_path_into_an_image_opens_it_in_its_place) {
  static const char *const PATHS[] = {"ome_0.4/",
                                      "ome_0.4/.zgroup",
                                      "ome_0.4/.zattrs",
                                      "ome_0.4/scale0/image/.zarray",
                                      "ome_0.5/zarr.json",
                                      "ome_0.5/scale0",
                                      "ome_0.5/scale0/image/."};
  for (size_t i = 0; i < COUNT_OF(PATHS); ++i)
    check_place(check_store(path_in(DATA, PATHS[i]), &STORES[i < 4 ? 8 : 9]),
                (double[]){0.25, 0.5, 2}, (double[]){3, 2, 1});
}

DEFINE_TEST(a_group_stands_for_its_only_array_or_image) {
  const char *converted = group_with("0", "ome_0.4");
  with_json(converted, ".zattrs", "{'bioformats2raw.layout': 3}");
  with_json(converted, "OME/.zgroup", "{'zarr_format': 2}");
  assert_near(check_store(converted, &STORES[8])->grid.spacing[2], 2, 0);

  const char *group = group_with("raw", "2_blosc");
  check_store(group, BLOSC);
  with_json(group, "more/.zgroup", "{'zarr_format': 2}");
  assert_int_equal(rename(array_2("'order': 'C'"), path_in(group, "more/mask")), 0);
  check_refusal(group, "\"more/mask\", \"raw\"");
  check_store(path_in(group, "raw"), BLOSC);

  const char *empty = with_json(temporary_folder(), ".zgroup", "{'zarr_format': 2}");
  check_refusal(empty, "holds no array");
  assert_int_equal(symlink(".", path_in(empty, "itself")), 0);
  check_refusal(empty, "deep");
}

DEFINE_TEST(transformations_compose_in_the_unit_of_x) {
  const char *image = image_with(
      "'axes': [{'name': 'z', 'unit': 'micrometer'}, 'y', {'name': 'x', 'unit': 'nanometer'}], "
      "'coordinateTransformations': [{'type': 'translation', 'translation': [1, 2, 3]}, "
      "{'type': 'identity'}, {'type': 'scale', 'scale': [0.5, -1, 10]}]");
  check_place(check_store(image, BLOSC), (double[]){40, -3, 1000}, (double[]){30, -2, 500});
}

DEFINE_TEST(wrong_images_are_refused_by_name) {
  static const char *const CASES[][2] = {
      {"'datasets': [{'path': 'a/../../b'}]", "outside"},
      {"'datasets': [{'path': '/a'}]", "outside"},
      {"'datasets': [{'path': 'a..b'}]", "\"a..b\", which is not there"},
      {"'datasets': [{'path': '.'}]", "is a group"},
      {"'datasets': []", "without the path"},
      {"'version': '0.9'", "OME-Zarr 0.9"},
      {"'axes': ['y', 'x']", "3 axes"},
      {"'axes': ['x', 'y', 'lon']", "\"x\" and \"lon\""},
      {"'coordinateTransformations': [{'type': 'affine'}]", "\"affine\""},
      {"'coordinateTransformations': [{'type': 'scale', 'scale': [1, NaN, 1]}]", "3 finite"},
      {"'coordinateTransformations': [{'type': 'scale', 'scale': [1, 0, 1]}]", "scales y by 0"}};
  for (size_t i = 0; i < COUNT_OF(CASES); ++i)
    check_refusal(image_with(CASES[i][0]), CASES[i][1]);
}

DEFINE_TEST(axes_go_by_name_and_else_by_position) {
  static const struct {
    const char *shape;
    const char *names;
    int64_t xyzct[5]; /* or zeros if it is refused */
  } CASES[] = {{"2, 3", "null", {3, 2, 1, 1, 1}},
               {"2, 3, 4, 5", "null", {5, 4, 3, 1, 2}},
               {"2, 3, 4, 1", "null", {4, 3, 2, 1, 1}},
               {"2, 3, 4, 5, 6", "null", {6, 5, 4, 3, 2}},
               {"2, 3, 1, 4, 5, 6", "null", {6, 5, 4, 3, 2}},
               {"2, 3, 4", "['X', 'Y', 'Z']", {2, 3, 4, 1, 1}},
               {"2, 3, 4", "['time', 'row', null]", {4, 3, 1, 1, 2}},
               {"2, 1, 3, 4, 5", "['c', 'run', 'depth', 'lat', 'lon']", {5, 4, 3, 2, 1}},
               {"2, 3, 4, 5", "['run', 'depth', 'lat', 'lon']", {0}},
               {"2, 2, 2, 2, 2, 2", "null", {0}}};
  for (size_t i = 0; i < COUNT_OF(CASES); ++i) {
    char members[200];
    (void)snprintf(members, sizeof members, "'shape': [%s], 'chunks': [%s]", CASES[i].shape,
                   CASES[i].shape);
    const char *path =
        with_json(array_2(members), ".zattrs", "{'_ARRAY_DIMENSIONS': %s}", CASES[i].names);
    if (CASES[i].xyzct[0] == 0) {
      check_refusal(path, CASES[i].names[0] == '[' ? "\"run\"" : "more than 5 axes");
      continue;
    }
    const iso_import_info *info = iso_import_get_info(imported(path));
    assert_memory_equal(info->grid.samples, CASES[i].xyzct, sizeof info->grid.samples);
    assert_int_equal(info->array.components, CASES[i].xyzct[3]);
    assert_int_equal(info->step_count, CASES[i].xyzct[4]);
    assert_int_equal(info->warning != NULL, CASES[i].names[0] != '[' && info->step_count > 1);
  }
}

DEFINE_TEST(absent_chunks_have_the_fill_value) {
  static const struct {
    const char *members;
    long double value;
  } CASES[] = {{"'fill_value': null", 0},
               {"'fill_value': 255.0", 255},
               {"'data_type': 'bool', 'fill_value': true", 1},
               {"'data_type': 'int64', 'fill_value': -9223372036854775808", INT64_MIN},
               {"'data_type': 'int64', 'fill_value': 9007199254740993", 9007199254740993},
               {"'data_type': 'uint64', 'fill_value': 18446744073709551615", UINT64_MAX},
               {"'data_type': 'float16', 'fill_value': 0.1", 0x1.998p-4},
               {"'data_type': 'float16', 'fill_value': 1e5", INFINITY},
               {"'data_type': 'float16', 'fill_value': '0xc100'", -2.5},
               {"'data_type': 'float32', 'fill_value': '0x3fc00000'", 1.5},
               {"'data_type': 'float32', 'fill_value': '-Infinity'", -INFINITY},
               {"'data_type': 'float32', 'fill_value': NaN", NAN},
               {"'data_type': 'float64', 'fill_value': Infinity", INFINITY},
               {"'data_type': 'float64', 'fill_value': 100000000000000000000", 1e20},
               {"'note': {'must_understand': false, 'NaN': '\\' NaN'}, 'fill_value': 3", 3}};
  for (size_t i = 0; i < COUNT_OF(CASES); ++i) {
    iso_array samples;
    assert_ok(iso_import_read(imported(array_3(CASES[i].members)), 1, &samples));
    if (!same(value_at(samples.data, samples.type, 3), CASES[i].value))
      fail_msg("%s", CASES[i].members);
  }
}

DEFINE_TEST(chunks_may_be_nested_without_a_word) {
  const char *path = array_2("'dtype': '|b1'");
  assert_true(write_in(path, "0/0", "\0\1\xff\0", 4));
  iso_array samples;
  assert_ok(iso_import_read(imported(path), 1, &samples));
  assert_memory_equal(samples.data, "\0\1\1\0", 4);
}

#define SHARDS(members)                                                                            \
  "{'name': 'sharding_indexed', 'configuration': {" members                                        \
  ", 'chunk_shape': [1, 1], 'codecs': ['bytes'], 'index_codecs': ['bytes']}}"

DEFINE_TEST(wrong_arrays_are_refused_by_name) {
  static const char *const OLD[][2] = {
      {"'compressor': {'id': 'lzma'}", "compressor \"lzma\""},
      {"'compressor': {'id': 'crc32c', 'location': 'start'}", "at the start"},
      {"'filters': [{'id': 'delta'}]", "filter \"delta\""},
      {"'dtype': '<c8'", "\"<c8\""},
      {"'dtype': [['a', '<u2']]", "structured"},
      {"'order': 'K'", "order \"K\""},
      {"'dimension_separator': '/../'", "dimension_separator"},
      {"'fill_value': 65536", "fill_value"},
      {"'fill_value': -1", "fill_value"},
      {"'fill_value': 'NaN'", "fill_value"},
      {"'shape': [4]", "length 1"},
      {"'shape': [0, 4]", "no shape"},
      {"'shape': [1e9, 1e9]", "more than a store holds"},
      {"'chunks': [2, 0]", "chunk shape"},
      {"'chunks': [1e9, 1e15]", "2 GiB"},
      {"'zarr_format': 4", "zarr_format"},
      {"\n\n'shape' [", "line 3"}};
  static const char *const NEW[][2] = {
      {"'codecs': ['bytes', {'name': 'numcodecs.bz2'}]", "\"numcodecs.bz2\""},
      {"'codecs': [{'name': 'numcodecs.delta'}, 'bytes']", "\"numcodecs.delta\""},
      {"'codecs': ['bytes', 'gzip', 'gzip', 'gzip', 'gzip', 'gzip']", "more than 4"},
      {"'codecs': []", "lacks"},
      {"'codecs': [{'name': 'transpose', 'configuration': {'order': [1, 1]}}]", "transpose"},
      {"'codecs': [" SHARDS("'chunk_shape': [1, 3]") "]", "evenly"},
      {"'codecs': [" SHARDS("'index_codecs': ['bytes', 'gzip']") "]", "index codec \"gzip\""},
      {"'codecs': [" SHARDS("'codecs': ['sharding_indexed']") "]", "shards within shards"},
      {"'codecs': [" SHARDS("'index_location': 'end'") ", 'zstd']", "\"zstd\" to whole shards"},
      {"'data_type': {'name': 'numpy.datetime64'}", "\"numpy.datetime64\""},
      {"'data_type': 'float32', 'fill_value': '0x7fc0'", "fill_value"},
      {"'data_type': 'uint64', 'fill_value': 18446744073709551616", "fill_value"},
      {"'chunk_grid': {'name': 'rectilinear'}", "\"rectilinear\""},
      {"'chunk_key_encoding': {'name': 'fanout'}", "\"fanout\""},
      {"'storage_transformers': [{'name': 'cache'}]", "\"cache\""},
      {"'offset': {}", "extension \"offset\""}};
  for (size_t i = 0; i < COUNT_OF(OLD); ++i)
    check_refusal(array_2(OLD[i][0]), OLD[i][1]);
  for (size_t i = 0; i < COUNT_OF(NEW); ++i)
    check_refusal(array_3(NEW[i][0]), NEW[i][1]);
}

static void cut_file(void *context, const char *name, file_bytes bytes) {
  const char *folder = *(const char **)context;
  /* A group on the way to a level, and a summary of the others, are never read. */
  if (strstr(name, "scale0/.z") || strstr(name, "scale0/zarr") || strstr(name, ".zmetadata"))
    return;
  const size_t sizes[] = {0, 3, bytes.size / 2, bytes.size - 2};
  for (size_t i = 0; i < COUNT_OF(sizes); ++i)
    if (sizes[i] < bytes.size) {
      assert_true(write_in(folder, name, bytes.at, sizes[i]));
      check_refusal(folder, name);
    }
  assert_true(write_in(folder, name, bytes.at, bytes.size));
}

DEFINE_TEST(a_file_that_is_cut_short_is_refused_by_name) {
  for (const store_case *store = STORES; store < STORES + COUNT_OF(STORES); ++store) {
    const char *copy = temporary_copy(path_in(DATA, store->name));
    visit_files(copy, cut_file, &copy);
  }
}

DEFINE_TEST(a_damaged_chunk_is_refused_by_name) {
  static const struct {
    const char *store;
    const char *file;
    size_t byte;
    const char *words;
  } CASES[] = {{"2_blosc", "0.0.1", 0, "0.0.1\" is damaged: blosc"},
               {"2_blosc", "0.0.1", 7, "0.0.1\" holds more"},
               {"2_zlib_fortran", "1/0/0", 1, "1/0/0\" is damaged: zlib"},
               {"3_transposed", "1.0.1", 20, "1.0.1\" is damaged: crc32c"},
               {"ome_0.4", "scale0/image/0/1/0/0/0", 0, "is damaged: zstd"},
               {"3_index_first", "c/0/0/0/0/0", 0, "index of chunks fails"}};
  for (size_t i = 0; i < COUNT_OF(CASES); ++i) {
    const char *copy = temporary_copy(path_in(DATA, CASES[i].store));
    const file_bytes bytes = read_file(path_in(copy, CASES[i].file));
    bytes.at[CASES[i].byte] ^= 0x10;
    assert_true(write_in(copy, CASES[i].file, bytes.at, bytes.size));
    check_refusal(copy, CASES[i].words);
  }
  const char *path = array_2("'order': 'C'");
  assert_int_equal(symlink("nothing", path_in(path, "0.0")), 0);
  check_refusal(path, "0.0\" is a link");
  assert_int_equal(remove(path_in(path, "0.0")), 0);
  assert_true(write_in(path, "0.0", "123456789", 9));
  check_refusal(path, "more than the 8 bytes");
  assert_false(error.cut_short);
  assert_true(write_in(path, "0.0", "1234567", 7));
  check_refusal(path, "ends before");
  assert_true(error.cut_short);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_writers_stores_have_their_samples_and_places),
      TEST(slabs_come_in_any_order_within_any_budget),
      TEST(the_rest_of_a_row_of_chunks_is_kept_as_far_as_the_budget_goes),
      TEST(any_path_into_an_image_opens_it_in_its_place),
      TEST(a_group_stands_for_its_only_array_or_image),
      TEST(transformations_compose_in_the_unit_of_x),
      TEST(wrong_images_are_refused_by_name),
      TEST(axes_go_by_name_and_else_by_position),
      TEST(absent_chunks_have_the_fill_value),
      TEST(chunks_may_be_nested_without_a_word),
      TEST(wrong_arrays_are_refused_by_name),
      TEST(a_file_that_is_cut_short_is_refused_by_name),
      TEST(a_damaged_chunk_is_refused_by_name),
  };
  return RUN_TESTS(tests);
}
