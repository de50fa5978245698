#include "support/surfaces.h"

static void assert_range(const iso_volume *volume, double low, double high) {
  double range[2] = {NAN, NAN};
  assert_true(iso_index_range(built_index(volume), range));
  assert_near(range[0], low, 0);
  assert_near(range[1], high, 0);
}

DEFINE_TEST(the_range_finds_an_extreme_wherever_it_is) {
  for (iso_isa isa = 0; isa < ISO_ISA_COUNT && iso_select_isa(isa); ++isa)
    for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type)
      for (int trial = 0; trial < 12; ++trial) {
        const iso_volume volume = random_integers(type, 10, 100, 2 + random_below(150),
                                                  2 + random_below(18), 2 + random_below(10));
        const int64_t last = sample_count(&volume) - 1;
        const int64_t lowest = trial % 3 ? random_below(last) : 0;
        const int64_t highest = trial % 2 ? lowest + 1 + random_below(last - lowest) : last;
        write_value(type, samples_of(&volume), lowest, 3);
        write_value(type, samples_of(&volume), highest, 120);
        assert_range(&volume, 3, 120);
      }
}

DEFINE_TEST(the_range_holds_the_ends_of_each_type) {
  static const double ends[ISO_TYPE_COUNT][2] = {
      {INT8_MIN, INT8_MAX},   {0, UINT8_MAX},  {INT16_MIN, INT16_MAX}, {0, UINT16_MAX},
      {INT32_MIN, INT32_MAX}, {0, UINT32_MAX}, {-0x1p52, 0x1p52 + 1},  {0, 0x1p52 + 1},
      {-0x1p127, 0x1p127},    {-1e308, 1e308}};
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const iso_volume volume = random_integers(type, 1, 9, 70, 9, 9);
    write_value(type, samples_of(&volume), 1234, ends[type][0]);
    write_value(type, samples_of(&volume), 4321, ends[type][1]);
    assert_range(&volume, ends[type][0], ends[type][1]);
  }
}

DEFINE_TEST(the_range_ignores_nan_and_infinities) {
  static const double bad[] = {NAN, INFINITY, -INFINITY};
  for (iso_isa isa = 0; isa < ISO_ISA_COUNT && iso_select_isa(isa); ++isa)
    for (iso_type type = ISO_FLOAT32; type <= ISO_FLOAT64; ++type) {
      const iso_volume volume = blank_volume(type, 70, 10, 9);
      for (int64_t i = 0; i < sample_count(&volume); ++i)
        write_value(type, samples_of(&volume), i, bad[random_below(3)]);
      double range[2];
      assert_false(iso_index_range(built_index(&volume), range));
      assert_int_equal(surface_at(&volume, 0).triangle_count, 0);
      write_value(type, samples_of(&volume), 777, -2);
      write_value(type, samples_of(&volume), 5555, 7);
      assert_range(&volume, -2, 7);
    }
}

DEFINE_TEST(the_range_is_that_of_the_chosen_component) {
  static const int16_t pairs[8][2] = {{3, 4}, {-5, 12}, {6, 8}, {6, 8},
                                      {6, 8}, {6, 8},   {6, 8}, {8, -15}};
  iso_volume volume = iso_volume_of(pairs, ISO_INT16, 2, 2, 2);
  volume.field.components = 2;
  assert_range(&volume, -5, 8);
  volume.component = 1;
  assert_range(&volume, -15, 12);
  volume.component = ISO_MAGNITUDE;
  assert_range(&volume, 5, 17);
}

DEFINE_TEST(building_in_steps_gives_the_same_index) {
  iso_set_thread_count(1);
  const iso_volume volume = sampled(ball, 10, 600, 600);
  iso_index *index = unbuilt_index(&volume);
  int partial_steps = 0;
  for (int steps = 0; !iso_index_complete(index); ++steps) {
    double range[2];
    const double before = iso_index_progress(index);
    assert_true(steps < 10000);
    assert_false(iso_index_range(index, range));
    assert_ok(iso_index_build(index, &volume, 0));
    assert_true(iso_index_progress(index) >= before);
    partial_steps += iso_index_progress(index) < 1;
  }
  assert_true(partial_steps > 0);
  assert_near(iso_index_progress(index), 1, 0);
  const surface stepwise = filled_surface(planned(&(iso_mesh_request){
      .volume = &volume, .index = index, .isovalues = (double[]){0.4}, .isovalue_count = 1}));
  const surface at_once = surface_at(&volume, 0.4);
  assert_watertight(&stepwise);
  assert_int_equal(hash_surface(&stepwise), hash_surface(&at_once));
}

DEFINE_TEST(the_index_takes_at_most_three_percent) {
  static const int64_t sizes[][3] = {{65, 65, 65}, {181, 217, 181}, {512, 512, 33}};
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type)
    for (size_t i = 0; i < COUNT_OF(sizes); ++i) {
      /* An index reads no sample until it is built. */
      const iso_volume volume = iso_volume_of("", type, sizes[i][0], sizes[i][1], sizes[i][2]);
      const size_t bytes = (size_t)sample_count(&volume) * iso_type_size(type);
      assert_in_range(iso_index_bytes(unbuilt_index(&volume)), 1, bytes * 3 / 100);
    }
}

DEFINE_TEST(an_index_refuses_a_volume_of_another_size) {
  const iso_volume volume = blank_volume(ISO_UINT8, 9, 9, 9);
  const iso_volume other = blank_volume(ISO_UINT8, 9, 10, 9);
  assert_int_equal(iso_index_build(unbuilt_index(&volume), &other, INFINITY), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_index_build(NULL, &volume, INFINITY), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_index_create(&volume, NULL), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_range_finds_an_extreme_wherever_it_is),
      TEST(the_range_holds_the_ends_of_each_type),
      TEST(the_range_ignores_nan_and_infinities),
      TEST(the_range_is_that_of_the_chosen_component),
      TEST(building_in_steps_gives_the_same_index),
      TEST(the_index_takes_at_most_three_percent),
      TEST(an_index_refuses_a_volume_of_another_size),
  };
  return RUN_TESTS(tests);
}
