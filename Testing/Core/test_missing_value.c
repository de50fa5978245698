/* Samples of the missing value behave as NaN does, in memory and in stores. */
#include "support/brute_force.h"
#include "support/ray_tests.h"
#include "support/stores.h"
#include "support/wires.h"

static const double ISOVALUE = 50.25;
static const double MISSING[ISO_TYPE_COUNT] = {-128,       255,     -32768, 65535, -9999,
                                               UINT32_MAX, -0x1p63, 1e19,   1e20,  9.96921e36};

typedef struct twins {
  iso_volume filled;
  iso_volume with_nan; /* as floats, if those hold the other's type */
} twins;

/* Whole numbers from 0 to 100 that eight cells average without rounding. Land covers the last
 * slices, which hides a part of the sea, and single samples of any component. */
static twins ocean(iso_type type, int components, bool on_cells) {
  const iso_volume smooth = sampled(waves, 37, 21, 43);
  const int64_t count = (on_cells ? cell_count(&smooth) : sample_count(&smooth)) * components;
  const iso_type real = iso_type_size(type) <= 2 || type == ISO_FLOAT32 ? ISO_FLOAT32 : ISO_FLOAT64;
  twins made = {smooth, smooth};
  made.filled.field =
      (iso_array){type, components, on_cells, .data = scratch(count, iso_type_size(type))};
  made.with_nan.field =
      (iso_array){real, components, on_cells, .data = scratch(count, iso_type_size(real))};
  made.filled.component = made.with_nan.component = ISO_MAGNITUDE;
  made.filled.missing_value = (iso_missing_value){true, MISSING[type]};
  for (int64_t i = 0; i < count; ++i) {
    const bool land = i > count / 4 * 3 || random_below(200) == 0;
    const double value =
        8 * round(6 + 4 * read_value(ISO_FLOAT32, smooth.field.data, i / components));
    write_value(type, samples_of(&made.filled), i, land ? MISSING[type] : value);
    write_value(real, samples_of(&made.with_nan), i, land ? NAN : value);
  }
  return made;
}

static uint64_t hash_of_mesh(const void *volume) {
  const surface made = surface_at(volume, ISOVALUE);
  assert_true(made.triangle_count > 500);
  return hash_surface(&made);
}

static uint64_t hash_of_part(iso_part part) {
  const surface made = filled_surface(
      planned(&(iso_mesh_request){&part.volume, part.index, &ISOVALUE, .isovalue_count = 1}));
  return hash_surface(&made);
}

static void assert_same_range(const iso_index *actual, const iso_index *expected) {
  double ranges[2][2];
  assert_true(iso_index_range(actual, ranges[0]) && iso_index_range(expected, ranges[1]));
  assert_memory_equal(ranges[0], ranges[1], sizeof ranges[0]);
}

DEFINE_TEST(every_type_gives_the_surface_without_those_cells) {
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const twins both = ocean(type, 1, false);
    const surface made = surface_at(&both.filled, ISOVALUE);
    assert_surface_of_heights(&made, &both.filled, heights_above(&both.with_nan, ISOVALUE), 1);
    assert_same_range(built_index(&both.filled), built_index(&both.with_nan));
  }
  const twins both = ocean(ISO_INT16, 1, false);
  assert_same_in_every_variant(hash_of_mesh, &both.filled);
}

DEFINE_TEST(cells_magnitudes_and_written_stores_are_as_with_nan) {
  for (int trial = 0; trial < ISO_TYPE_COUNT; ++trial) {
    const twins both = ocean((iso_type)trial, trial % 4 == 1 ? 2 : 1, trial % 3 != 0);
    const uint64_t expected = hash_of_mesh(&both.with_nan);
    assert_int_equal(hash_of_mesh(&both.filled), expected);
    const iso_part stored = stored_part(cursor_of(&both.filled), ISO_MAGNITUDE);
    assert_int_equal(stored.volume.field.type, both.with_nan.field.type);
    assert_int_equal(hash_of_part(stored), expected);
    assert_same_range(stored.index, built_index(&both.with_nan));
  }
}

static uint64_t hash_in_detail(const iso_volume *volume, iso_detail detail) {
  const surface made = surface_in_detail(volume, ISOVALUE, detail);
  return hash_surface(&made);
}

DEFINE_TEST(coarse_levels_and_sent_samples_are_as_with_nan) {
  const twins both = ocean(ISO_FLOAT32, 1, false);
  const iso_detail details[] = {{ISO_DETAIL_FULL, .finest_level = 1},
                                {ISO_DETAIL_FOCUS, .focus_radius = 9},
                                {ISO_DETAIL_ERROR_BOUND, .error_percent = 10}};
  for (size_t i = 0; i < COUNT_OF(details); ++i)
    assert_int_equal(hash_in_detail(&both.filled, details[i]),
                     hash_in_detail(&both.with_nan, details[i]));
  const twins whole = ocean(ISO_INT16, 1, false);
  viewer shown = viewer_of(&whole.filled, ISOVALUE);
  look_from(&shown, overview(&whole.filled, (vector){1, 2, 3}));
  assert_int_equal(hash_of_fresh_copy(ISO_TRANSFER_SAMPLES, shown.engine),
                   hash_triangles(shown.scene));
}

DEFINE_TEST(a_store_written_without_it_can_still_be_given_it) {
  for (int i = 0; i < 2; ++i) {
    const twins both = ocean(i ? ISO_INT16 : ISO_FLOAT32, 1, false);
    iso_volume plain = both.filled;
    plain.missing_value.used = false;
    const iso_store *store = opened(stored_series(&plain, 1));
    assert_true(iso_store_may_hold(store, 0, 0, both.filled.missing_value));
    assert_false(iso_store_may_hold(store, 0, 0, (iso_missing_value){true, 1e30}));
    iso_part part = stored_part(cursor_in(store), 0);
    part.volume.missing_value = both.filled.missing_value;
    assert_int_equal(hash_of_part(part), hash_of_mesh(&both.with_nan));
    viewer shown = stored_viewer(part, &both.with_nan, &ISOVALUE, 1);
    const pose from = overview(&plain, (vector){0.1, 0.2, 1});
    look_from(&shown, from);
    assert_true(assert_exact_picture(&shown) > 100);
    const iso_image *image = cast_from(&shown, from, false);
    const ray_picture rays = rays_through(&shown, shown.camera, NULL, 0);
    assert_true(assert_image_agrees(image, &rays, false) > 100);
  }
}

/* By the ranges alone, the wall of land would seem to be a surface that hides the ball. */
DEFINE_TEST(land_hides_nothing_in_such_a_store) {
  iso_volume volume = blank_volume(ISO_FLOAT32, 34, 34, 130);
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    const int64_t at[3] = {i % 34 - 16, i / 34 % 34 - 16, i / 34 / 34 - 16};
    const bool in_ball = at[0] * at[0] + at[1] * at[1] + at[2] * at[2] < 150;
    write_value(ISO_FLOAT32, samples_of(&volume), i,
                in_ball                    ? 100
                : at[2] > 30 && at[2] < 75 ? 1e20
                                           : 0);
  }
  iso_part part = stored_part(cursor_of(&volume), 0);
  part.volume.missing_value = volume.missing_value = (iso_missing_value){true, 1e20};
  viewer shown = stored_viewer(part, &volume, &ISOVALUE, 1);
  look_from(&shown, overview(&volume, (vector){0, 0, 1}));
  assert_true(assert_exact_picture(&shown) > 20);
}

static double greatest_of(iso_type type, double sample, double missing) {
  iso_volume volume = blank_volume(type, 2, 2, 2);
  for (int64_t i = 0; i < 8; ++i)
    write_value(type, samples_of(&volume), i, i == 3 ? sample : -1);
  volume.missing_value = (iso_missing_value){true, missing};
  double range[2];
  assert_true(iso_index_range(built_index(&volume), range));
  return range[1];
}

DEFINE_TEST(a_value_matches_only_as_the_type_holds_it) {
  assert_near(greatest_of(ISO_FLOAT64, 1e20F, 1e20), -1, 0);
  assert_near(greatest_of(ISO_FLOAT32, -0.0, 0), -1, 0);
  assert_near(greatest_of(ISO_FLOAT32, 3.4028234663852886e38, 3.4028235e38), -1, 0);
  assert_near(greatest_of(ISO_FLOAT32, 0, 1e-60), 0, 0);
  assert_near(greatest_of(ISO_FLOAT64, 1.0000001e20, 1e20), 1.0000001e20, 0);
  const double unlike_seven[] = {7.5, 7 + 256, 1e20, NAN, INFINITY};
  for (size_t i = 0; i < COUNT_OF(unlike_seven); ++i)
    assert_near(greatest_of(ISO_INT8, 7, unlike_seven[i]), 7, 0);
  assert_near(greatest_of(ISO_INT32, 1 << 24, (1 << 24) + 1), 1 << 24, 0);
}

DEFINE_TEST(a_writer_widens_only_what_it_must_and_rounds_nothing) {
  iso_volume volume = blank_volume(ISO_INT64, 3, 3, 3);
  volume.missing_value = (iso_missing_value){true, -9999};
  const iso_array labels = blank_volume(ISO_UINT8, 3, 3, 3).field;
  const char *path = temporary_path("wide.isv");
  iso_error error;
  ((int64_t *)samples_of(&volume))[5] = INT64_MAX;
  assert_int_equal(write_series(path, &volume, 1, &labels, 1, &error), ISO_BAD_INPUT);
  assert_non_null(strstr(error.text, "too large"));
  ((int64_t *)samples_of(&volume))[5] = (int64_t)1 << 53;
  assert_ok(write_series(path, &volume, 1, &labels, 1, &error));
  assert_int_equal(iso_store_get_info(opened(path))->layout.arrays[1].type, ISO_UINT8);
}

static double suggested(const iso_volume *volume) {
  iso_suggestion suggestion = {NAN, NAN};
  assert_ok(iso_suggest_isovalue(volume, &suggestion));
  return suggestion.isovalue;
}

DEFINE_TEST(far_outliers_do_not_decide_the_first_isovalue) {
  const double fills[] = {1e20, -1e20, 9.97e36, -9999, -999.9, 9999, -32768, 32767, -1e6};
  for (size_t trial = 0; trial < COUNT_OF(fills); ++trial) {
    const twins both = ocean(ISO_FLOAT32, trial % 4 == 3 ? 2 : 1, trial % 2);
    iso_volume volume = both.filled;
    volume.missing_value.used = false;
    float *values = samples_of(&volume);
    float *others = samples_of(&both.with_nan);
    const int64_t count = (volume.field.on_cells ? cell_count(&volume) : sample_count(&volume)) *
                          volume.field.components;
    for (int64_t i = 0; i < count; ++i) {
      others[i] = i < count / 2 ? NAN : others[i] + 273;
      values[i] = isnan(others[i]) ? (float)fills[trial] : others[i];
    }
    assert_near(suggested(&volume), suggested(&both.with_nan), 0);
  }
}

DEFINE_TEST(masks_labels_and_padded_scans_keep_their_background) {
  /* Half of the samples have one value, and the others are whole numbers in a range. */
  static const struct {
    double half, low, high, expected;
  } cases[] = {{0, 1, 1, 0.5},
               {-1000, 0, 0, -499.5},
               {0, 1000, 1003, 500.5},
               {65535, 0, 40, 32787.5},
               {9999, 0, 3, 5001.5},
               {255, 0, 1, 128.5},
               {-3024, -1024, 400, -2023.5},
               {-1000, -5, 5, -502.5},
               {3071, -1010, -990, 1040.5},
               {-9999, 0, 1, 0.5}};
  for (size_t i = 0; i < COUNT_OF(cases); ++i) {
    const iso_volume volume = blank_volume(ISO_INT32, 32, 32, 32);
    for (int64_t id = 0; id < sample_count(&volume); ++id)
      write_value(ISO_INT32, samples_of(&volume), id,
                  id % 2 ? cases[i].half
                         : cases[i].low +
                               (double)(id / 2 % (int64_t)(cases[i].high - cases[i].low + 1)));
    assert_near(suggested(&volume), cases[i].expected, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_type_gives_the_surface_without_those_cells),
      TEST(cells_magnitudes_and_written_stores_are_as_with_nan),
      TEST(coarse_levels_and_sent_samples_are_as_with_nan),
      TEST(a_store_written_without_it_can_still_be_given_it),
      TEST(land_hides_nothing_in_such_a_store),
      TEST(a_value_matches_only_as_the_type_holds_it),
      TEST(a_writer_widens_only_what_it_must_and_rounds_nothing),
      TEST(far_outliers_do_not_decide_the_first_isovalue),
      TEST(masks_labels_and_padded_scans_keep_their_background),
  };
  return RUN_TESTS(tests);
}
