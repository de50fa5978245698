/* The engine's settings, cache and patches. */
#include "support/viewers.h"

static const vector ASLANT = {1, 2, 3};

static size_t cached_patches(const iso_scene *scene) {
  size_t count = 0;
  for (size_t slot = 0; slot < iso_scene_slot_count(scene); ++slot)
    count += iso_scene_patch(scene, slot) != NULL;
  return count;
}

DEFINE_TEST(hidden_patches_leave_the_list_and_return_from_the_cache) {
  const iso_volume volume = sampled(ball, 80, 80, 80);
  viewer shown = viewer_of(&volume, 0);
  const pose front = overview(&volume, ASLANT);
  look_from(&shown, front);
  const int64_t from_front = drawn(&shown);
  const uint64_t revision = iso_scene_revision(shown.scene);
  look_from(&shown, orbited(front, 180));
  assert_int_not_equal(iso_scene_revision(shown.scene), revision);
  assert_in_range(drawn(&shown), 1, shown.wholes->triangle_count * 2 / 3);
  assert_true(cached_patches(shown.scene) > iso_scene_drawn_count(shown.scene));

  look_from(&shown, front);
  const int64_t after_both = extracted(&shown);
  assert_near((double)drawn(&shown) / (double)from_front, 1, 0.05);
  look_from(&shown, orbited(front, 180));
  look_from(&shown, front);
  assert_int_equal(extracted(&shown), after_both);
  assert_true(after_both <= shown.wholes->triangle_count);
  assert_exact_picture(&shown);
}

DEFINE_TEST(the_memory_limit_drops_only_hidden_patches) {
  const iso_volume volume = sampled(ball, 80, 80, 80);
  viewer shown = viewer_of(&volume, 0);
  const pose front = overview(&volume, ASLANT);
  look_from(&shown, front);
  iso_engine_set_memory_limit(shown.engine, 0);
  assert_int_equal(cached_patches(shown.scene), iso_scene_drawn_count(shown.scene));
  assert_exact_picture(&shown);

  const size_t limit = iso_scene_bytes(shown.scene) * 5 / 4;
  iso_engine_set_memory_limit(shown.engine, limit);
  for (int degrees = 50; degrees < 720; degrees += 50) {
    look_from(&shown, orbited(front, degrees));
    assert_in_range(iso_scene_bytes(shown.scene), limit * 3 / 4, limit);
    assert_exact_picture(&shown);
  }
  assert_true(extracted(&shown) > shown.wholes->triangle_count);
  iso_engine_set_memory_limit(shown.engine, 0);
  assert_int_equal(cached_patches(shown.scene), iso_scene_drawn_count(shown.scene));
  assert_exact_picture(&shown);
}

DEFINE_TEST(whole_surface_has_every_triangle_and_needs_no_camera) {
  const iso_volume volume = sampled(shells, 41, 40, 49);
  viewer shown = viewer_of(&volume, 0);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  converge(shown.engine);
  assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
  move_to(&shown, overview(&volume, ASLANT));
  assert_true(iso_engine_stats(shown.engine).converged);

  assert_ok(iso_engine_set_method(shown.engine, ISO_VISIBILITY_MAPS));
  converge(shown.engine);
  assert_true(drawn(&shown) < shown.wholes->triangle_count);
  assert_exact_picture(&shown);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  converge(shown.engine);
  assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
  assert_int_equal(extracted(&shown), shown.wholes->triangle_count);
}

DEFINE_TEST(a_new_isovalue_replaces_unfinished_work) {
  const iso_volume volume = sampled(waves, 40, 40, 40);
  viewer shown = viewer_of(&volume, 0);
  move_to(&shown, overview(&volume, ASLANT));
  for (int steps = 0; steps < 12; ++steps) {
    for (int i = 0; i < steps; ++i)
      take_smallest_step(&shown);
    const double isovalue = random_between(-1, 1);
    assert_ok(iso_engine_set_isovalues(shown.engine, &isovalue, 1));
    assert_int_equal(extracted(&shown), 0);
    if (steps % 3 < 2)
      continue;
    converge(shown.engine);
    *shown.wholes = surface_at(&volume, isovalue);
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(repeating_a_setting_changes_nothing) {
  const iso_volume volume = sampled(ball, 20, 20, 20);
  viewer shown = viewer_of(&volume, 0);
  look_from(&shown, overview(&volume, ASLANT));
  const uint64_t revision = iso_scene_revision(shown.scene);
  move_to(&shown, overview(&volume, ASLANT));
  assert_ok(iso_engine_set_isovalues(shown.engine, (double[]){0}, 1));
  assert_ok(iso_engine_set_method(shown.engine, ISO_VISIBILITY_MAPS));
  assert_true(iso_engine_stats(shown.engine).converged);
  take_smallest_step(&shown);
  assert_int_equal(iso_scene_revision(shown.scene), revision);
}

DEFINE_TEST(rounds_refine_the_picture_and_raise_the_progress) {
  const iso_volume volume = sampled(ball, 64, 64, 64);
  viewer shown = viewer_of(&volume, 0);
  move_to(&shown, overview(&volume, ASLANT));
  iso_stats before = iso_engine_stats(shown.engine);
  int steps = 0;
  for (; !before.converged; ++steps) {
    assert_ok(iso_engine_step(shown.engine, (iso_budget){.seconds = INFINITY, .one_round = true}));
    const iso_stats after = iso_engine_stats(shown.engine);
    assert_true(drawn(&shown) > 0);
    assert_true(after.converged || after.rounds > before.rounds);
    assert_true(after.progress >= before.progress);
    assert_int_equal(after.progress == 1, after.converged);
    before = after;
  }
  assert_true(steps > 1);
  assert_true(before.queries > 0);
  assert_exact_picture(&shown);
}

DEFINE_TEST(nothing_to_show_converges_to_an_empty_scene) {
  const iso_part constant = part_of(blank_volume(ISO_UINT8, 20, 20, 20), 0);
  const iso_part varied = part_of(sampled(ball, 20, 20, 20), 0);
  viewer empty[] = {viewer_of_parts(NULL, 0, (double[]){0}, 1),
                    viewer_of_parts(&varied, 1, NULL, 0),
                    viewer_of_parts(&constant, 1, (double[]){0}, 1),
                    viewer_of_parts(&varied, 1, (double[]){NAN, 5, -INFINITY}, 3)};
  for (size_t i = 0; i < COUNT_OF(empty); ++i) {
    look_from(&empty[i], overview(&varied.volume, ASLANT));
    assert_int_equal(iso_scene_drawn_count(empty[i].scene), 0);
  }
}

DEFINE_TEST(bad_cameras_and_settings_are_refused_and_change_nothing) {
  const iso_volume volume = sampled(ball, 20, 20, 20);
  viewer shown = viewer_of(&volume, 0);
  assert_int_equal(
      iso_engine_step(shown.engine, (iso_budget){.seconds = INFINITY, .one_round = false}),
      ISO_BAD_CAMERA);
  look_from(&shown, overview(&volume, ASLANT));
  iso_camera bad[] = {shown.camera, shown.camera, shown.camera, shown.camera, shown.camera};
  bad[0].width = 0;
  bad[1].height = ISO_MAX_PIXELS + 1;
  bad[2].world_to_clip[5] = NAN;
  bad[3].world_to_clip[3] = INFINITY;
  memset(bad[4].world_to_clip, 0, 4 * sizeof(double));
  for (size_t i = 0; i < COUNT_OF(bad); ++i)
    assert_int_equal(iso_engine_set_camera(shown.engine, &bad[i]), ISO_BAD_CAMERA);
  assert_int_equal(iso_engine_set_camera(shown.engine, NULL), ISO_BAD_CAMERA);
  assert_int_equal(iso_engine_set_isovalues(shown.engine, NULL, 1), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_engine_set_method(shown.engine, (iso_method)99), ISO_BAD_ARGUMENT);
  assert_true(iso_engine_stats(shown.engine).converged);
  assert_exact_picture(&shown);
}

DEFINE_TEST(a_bad_part_leaves_the_engine_without_parts) {
  const iso_part sound = part_of(sampled(ball, 20, 20, 20), 0);
  iso_part bad[] = {sound, sound, sound, sound};
  bad[0].index = NULL;
  bad[1].volume.samples[2] = 19;
  bad[2].values = (iso_array){.type = ISO_FLOAT32, .components = 1};
  bad[3].values = sound.volume.field;
  bad[3].values.components = ISO_MAX_VALUE_COMPONENTS + 1;
  viewer shown = viewer_of(&sound.volume, 0);
  for (size_t i = 0; i < COUNT_OF(bad); ++i) {
    assert_ok(iso_engine_set_parts(shown.engine, &sound, 1));
    look_from(&shown, overview(&sound.volume, ASLANT));
    assert_true(drawn(&shown) > 0);
    assert_int_equal(iso_engine_set_parts(shown.engine, (iso_part[]){sound, bad[i]}, 2),
                     ISO_BAD_ARGUMENT);
    converge(shown.engine);
    assert_int_equal(drawn(&shown), 0);
  }
}

static uint64_t hash_tour_of(const void *context) {
  const iso_part *part = context;
  iso_engine *engine = empty_engine();
  assert_ok(iso_engine_set_parts(engine, part, 1));
  assert_ok(iso_engine_set_isovalues(engine, (double[]){0.6, -0.5}, 2));
  uint64_t hash = 1;
  for (int i = 0; i < 3; ++i) {
    pose from = orbited(overview(&part->volume, ASLANT), 40 * i);
    from.eye = between(from.eye, from.target, 0.48 * i);
    const iso_camera camera = camera_of(from);
    assert_ok(iso_engine_set_camera(engine, &camera));
    converge(engine);
    const uint64_t of_scene = hash_scene(iso_engine_scene(engine));
    hash = hash_bytes(hash, &of_scene, sizeof of_scene);
  }
  return hash;
}

DEFINE_TEST(kernels_and_threads_change_no_patch_and_no_draw_list) {
  /* Large enough that the work comes in several pieces. */
  iso_part large = part_of(sampled(waves, 100, 90, 80), 1);
  assert_same_in_every_variant(hash_tour_of, &large);
  iso_part coloured = part_of(on_grid(sampled(waves, 30, 31, 32), DESCENDING_GRID), 2);
  coloured.values = position_array(&coloured.volume);
  assert_same_in_every_variant(hash_tour_of, &coloured);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(hidden_patches_leave_the_list_and_return_from_the_cache),
      TEST(the_memory_limit_drops_only_hidden_patches),
      TEST(whole_surface_has_every_triangle_and_needs_no_camera),
      TEST(a_new_isovalue_replaces_unfinished_work),
      TEST(repeating_a_setting_changes_nothing),
      TEST(rounds_refine_the_picture_and_raise_the_progress),
      TEST(nothing_to_show_converges_to_an_empty_scene),
      TEST(bad_cameras_and_settings_are_refused_and_change_nothing),
      TEST(a_bad_part_leaves_the_engine_without_parts),
      TEST(kernels_and_threads_change_no_patch_and_no_draw_list),
  };
  return RUN_TESTS(tests);
}
