#include "support/viewers.h"

static iso_volume sound_volume(void) {
  return blank_volume(ISO_FLOAT32, 3, 3, 3);
}

static void assert_refused_everywhere(const iso_volume *volume, iso_status status) {
  const iso_volume sound = sound_volume();
  iso_index *index = built_index(&sound);
  iso_index *no_index = NULL;
  iso_mesh_plan *no_plan = NULL;
  iso_suggestion suggestion;
  const iso_mesh_request request = {.volume = volume, .index = index};
  const iso_part part = {.volume = *volume, .index = index};
  assert_int_equal(iso_volume_check(volume), status);
  assert_int_equal(iso_suggest_isovalue(volume, &suggestion), status);
  assert_int_equal(iso_index_create(volume, &no_index), status);
  assert_int_equal(iso_index_build(index, volume, INFINITY), status);
  assert_int_equal(iso_mesh_plan_create(&request, NULL, &no_plan), status);
  assert_int_equal(iso_engine_set_parts(empty_engine(), &part, 1), status);
}

#define assert_refused_after(change, status)                                                       \
  do {                                                                                             \
    iso_volume volume = sound_volume();                                                            \
    change;                                                                                        \
    assert_refused_everywhere(&volume, status);                                                    \
  } while (0)

DEFINE_TEST(flat_and_oversized_volumes_are_refused) {
  for (int axis = 0; axis < 3; ++axis) {
    assert_refused_after(volume.samples[axis] = 1, ISO_FLAT_VOLUME);
    assert_refused_after(volume.samples[axis] = -4, ISO_FLAT_VOLUME);
    assert_refused_after(volume.samples[axis] = ISO_MAX_SAMPLES + 1, ISO_VOLUME_TOO_LARGE);
  }
  const iso_volume vast = iso_volume_of("", ISO_UINT8, 1 << 20, 1 << 20, 1 << 20);
  assert_refused_everywhere(&vast, ISO_VOLUME_TOO_LARGE);
}

DEFINE_TEST(malformed_arrays_are_refused) {
  const void *const no_planes[1] = {NULL};
  assert_int_equal(iso_volume_check(NULL), ISO_BAD_ARGUMENT);
  assert_refused_after(volume.field.data = NULL, ISO_BAD_ARGUMENT);
  assert_refused_after(volume.field.planes = no_planes, ISO_BAD_ARGUMENT);
  assert_refused_after(volume.field.type = ISO_TYPE_COUNT, ISO_BAD_ARGUMENT);
  assert_refused_after(volume.field.components = 0, ISO_BAD_ARGUMENT);
  assert_refused_after(volume.component = 1, ISO_BAD_COMPONENT);
  assert_refused_after(volume.component = -2, ISO_BAD_COMPONENT);
}

DEFINE_TEST(degenerate_grids_are_refused) {
  for (size_t axis = 0; axis < 3; ++axis) {
    assert_refused_after(volume.spacing[axis] = 0, ISO_BAD_GEOMETRY);
    assert_refused_after(volume.spacing[axis] = NAN, ISO_BAD_GEOMETRY);
    assert_refused_after(volume.spacing[axis] = INFINITY, ISO_BAD_GEOMETRY);
    assert_refused_after(volume.origin[axis] = NAN, ISO_BAD_GEOMETRY);
    assert_refused_after(volume.origin[axis] = 1e39, ISO_BAD_GEOMETRY);
    assert_refused_after(volume.direction[4 * axis] = 0, ISO_BAD_GEOMETRY);
    assert_refused_after(volume.direction[axis] = NAN, ISO_BAD_GEOMETRY);
  }
}

DEFINE_TEST(coordinates_must_be_monotonic_and_complete) {
  static const double bad[][3] = {{0, 1, 1}, {0, 2, 1}, {0, NAN, 2}, {0, 1, INFINITY}};
  iso_volume volume = on_grid(sound_volume(), DESCENDING_GRID);
  assert_ok(iso_volume_check(&volume));
  for (size_t i = 0; i < COUNT_OF(bad); ++i) {
    volume.coordinates[2] = bad[i];
    assert_refused_everywhere(&volume, ISO_BAD_GEOMETRY);
  }
  volume.coordinates[2] = NULL;
  assert_refused_everywhere(&volume, ISO_BAD_ARGUMENT);
}

DEFINE_TEST(bounds_are_those_of_the_samples) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(blank_volume(ISO_UINT8, 4, 5, 6), kind);
    const double *positions = position_array(&volume).data;
    double expected[6] = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (int64_t i = 0; i < 3 * sample_count(&volume); ++i) {
      expected[i % 3 * 2] = fmin(expected[i % 3 * 2], positions[i]);
      expected[i % 3 * 2 + 1] = fmax(expected[i % 3 * 2 + 1], positions[i]);
    }
    double bounds[6];
    iso_volume_bounds(&volume, bounds);
    for (int i = 0; i < 6; ++i)
      assert_near(bounds[i], expected[i], 1e-7);
  }
}

static iso_suggestion suggestion_for(const iso_volume *volume) {
  iso_suggestion suggestion = {NAN, NAN};
  assert_ok(iso_suggest_isovalue(volume, &suggestion));
  return suggestion;
}

/* A ball of values from 80 to 100 among values from 0 to 20. */
static iso_volume phantom(iso_type type, double scale) {
  const iso_volume inside = sampled(ball, 45, 40, 37);
  const iso_volume volume = blank_volume(type, 45, 40, 37);
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    const double level = read_value(ISO_FLOAT32, inside.field.data, i) > 0 ? 80 : 0;
    write_value(type, samples_of(&volume), i, scale * (level + random_between(0, 20)));
  }
  return volume;
}

DEFINE_TEST(the_suggestion_separates_two_materials) {
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const iso_volume volume = phantom(type, 1);
    const iso_suggestion suggestion = suggestion_for(&volume);
    assert_near(suggestion.isovalue, 50, 1);
    assert_true(suggestion.weight > 0);
    if (type < ISO_FLOAT32)
      assert_near(fmod(suggestion.isovalue, 1), 0.5, 0);
  }
}

DEFINE_TEST(the_suggestion_scales_with_the_data_and_weighs_contrast) {
  const iso_volume faint = phantom(ISO_FLOAT64, 1e-300);
  const iso_volume strong = phantom(ISO_FLOAT64, 1e306);
  assert_near(suggestion_for(&faint).isovalue / 1e-300, 50, 1);
  assert_near(suggestion_for(&strong).isovalue / 1e306, 50, 1);
  assert_true(suggestion_for(&strong).weight > suggestion_for(&faint).weight);
}

DEFINE_TEST(the_suggestion_ignores_wild_and_missing_samples) {
  iso_volume volume = phantom(ISO_FLOAT32, 1);
  float *values = samples_of(&volume);
  uint8_t *flags = scratch(sample_count(&volume), 1);
  volume.missing_samples = (iso_flags){flags, 1};
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    flags[i] = i % 7 == 0;
    if (flags[i] || i % 2000 == 0)
      values[i] = 1e6F;
    if (i % 11 == 0)
      values[i] = i % 2 ? NAN : -INFINITY;
  }
  assert_near(suggestion_for(&volume).isovalue, 50, 1);
}

DEFINE_TEST(constant_and_all_nan_volumes_suggest_nothing) {
  const iso_volume volume = sound_volume();
  assert_near(suggestion_for(&volume).weight, 0, 0);
  for (int64_t i = 0; i < sample_count(&volume); ++i)
    write_value(ISO_FLOAT32, samples_of(&volume), i, NAN);
  assert_near(suggestion_for(&volume).weight, 0, 0);
  assert_int_equal(iso_suggest_isovalue(&volume, NULL), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(flat_and_oversized_volumes_are_refused),
      TEST(malformed_arrays_are_refused),
      TEST(degenerate_grids_are_refused),
      TEST(coordinates_must_be_monotonic_and_complete),
      TEST(bounds_are_those_of_the_samples),
      TEST(the_suggestion_separates_two_materials),
      TEST(the_suggestion_scales_with_the_data_and_weighs_contrast),
      TEST(the_suggestion_ignores_wild_and_missing_samples),
      TEST(constant_and_all_nan_volumes_suggest_nothing),
  };
  return RUN_TESTS(tests);
}
