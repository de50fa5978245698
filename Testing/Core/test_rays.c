/* What is special about rays. The cases of test_visibility and test_clipping run with them too. */

#include "support/check.h"
#include "support/details.h"
#include "support/ranks.h"
#include "support/stores.h"

static const vector ASLANT = {1, 2, 3};

static viewer ray_viewer(const iso_volume *volume, iso_propagation options) {
  viewer shown = viewer_of(volume, 0);
  assert_ok(iso_engine_set_method(shown.engine, ISO_RAY_PROPAGATION));
  assert_ok(iso_engine_set_propagation(shown.engine, options));
  return shown;
}

static void take_round(const viewer *of) {
  assert_ok(iso_engine_step(of->engine, (iso_budget){INFINITY, .one_round = true}));
}

static size_t bricks_from_first_ray(iso_propagation options) {
  const iso_volume volume = sampled(ball, 96, 96, 96);
  viewer shown = ray_viewer(&volume, options);
  move_to(&shown, overview(&volume, ASLANT));
  take_round(&shown);
  assert_int_equal(iso_engine_rays_cast(shown.engine), 1);
  return iso_scene_drawn_count(shown.scene);
}

DEFINE_TEST(one_hit_spreads_as_far_as_its_rule_allows) {
  iso_propagation options = iso_usual_propagation();
  options.stop = ISO_MAXIMUM_COUNT;
  for (options.most_bricks = 1; options.most_bricks < 80; options.most_bricks *= 4)
    assert_in_range(bricks_from_first_ray(options), options.most_bricks * 3 / 4,
                    options.most_bricks);
  options.stop = ISO_CUT_OFF_ANGLE;
  options.cut_off_degrees = 2;
  const size_t within_two = bricks_from_first_ray(options);
  options.cut_off_degrees = 4;
  assert_in_range(bricks_from_first_ray(options), 2 * within_two, 8 * within_two);
}

DEFINE_TEST(a_smooth_surface_needs_few_of_the_rays) {
  const iso_volume volume = sampled(shells, 96, 96, 96);
  for (iso_ray_order order = 0; order <= ISO_DYNAMIC_GRID; ++order) {
    iso_propagation options = iso_usual_propagation();
    options.order = order;
    viewer shown = ray_viewer(&volume, options);
    look_from(&shown, overview(&volume, ASLANT));
    assert_in_range(iso_engine_rays_cast(shown.engine), 1, assert_exact_picture(&shown) / 4);
    assert_true(extracted(&shown) < shown.wholes->triangle_count * 2 / 3);
  }
}

DEFINE_TEST(a_view_seen_before_begins_with_its_groups) {
  const iso_volume volume = sampled(ball, 96, 96, 96);
  iso_propagation options = iso_usual_propagation();
  options.most_bricks = 24;
  viewer shown = ray_viewer(&volume, options);
  const pose front = overview(&volume, (vector){0, 0, 1});
  look_from(&shown, front);
  const int64_t from_front = drawn(&shown);
  look_from(&shown, orbited(front, 180));
  const int64_t before = extracted(&shown);
  move_to(&shown, front);
  take_round(&shown);
  take_round(&shown);
  assert_true(drawn(&shown) > from_front * 3 / 4);
  assert_in_range(extracted(&shown), before, before + from_front / 20);
}

DEFINE_TEST(previews_and_every_detail_converge) {
  for (int trial = 0; trial < 8; ++trial) {
    const iso_volume volume = awkward_volume(waves, 50);
    viewer shown = ray_viewer(&volume, iso_usual_propagation());
    set_detail(&shown, &volume, 0, random_detail(&volume));
    move_to(&shown, random_pose(&volume, (view_kind)trial));
    while (!iso_engine_stats(shown.engine).converged)
      assert_ok(iso_engine_step(shown.engine, (iso_budget){0, .preview_bricks = 6}));
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(a_store_gives_the_picture_of_its_volume) {
  const iso_volume volume = sampled(shells, 70, 66, 40);
  viewer shown = stored_viewer(stored_part(cursor_of(&volume), 0), &volume, (double[]){0}, 1);
  assert_ok(iso_engine_set_method(shown.engine, ISO_RAY_PROPAGATION));
  for (view_kind kind = 0; kind <= INSIDE_VIEW; ++kind) {
    look_from(&shown, random_pose(&volume, kind));
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(ranks_give_the_picture_of_the_whole) {
  const iso_volume volume = sampled(waves, 40, 40, 52);
  const surface whole = surface_at(&volume, 0);
  communicator all = ranks_of_slabs(&volume, 3);
  for (int i = 0; i < all.count; ++i)
    assert_ok(iso_engine_set_method(all.engines[i], ISO_RAY_PROPAGATION));
  for (int trial = 0; trial < 3; ++trial) {
    move_ranks(&all, orbited(overview(&volume, ASLANT), 100 * trial));
    settle_ranks(&all,
                 (iso_budget){.seconds = trial ? INFINITY : 0, .preview_bricks = trial ? 0 : 10});
    assert_ranks_show(&all, &whole);
  }
}

static uint64_t hash_first_view(const void *volume) {
  viewer shown = ray_viewer(volume, iso_usual_propagation());
  look_from(&shown, overview(volume, ASLANT));
  return hash_scene(shown.scene) + (uint64_t)iso_engine_rays_cast(shown.engine);
}

DEFINE_TEST(kernels_and_threads_change_no_ray) {
  const iso_volume volume = sampled(waves, 60, 50, 40);
  assert_same_in_every_variant(hash_first_view, &volume);
}

DEFINE_TEST(bad_options_are_refused) {
  const iso_propagation bad[] = {{.most_bricks = 0},
                                 {(iso_ray_order)3, .most_bricks = 1},
                                 {.stop = (iso_stop_rule)2, 1},
                                 {.most_bricks = 1, NAN}};
  for (size_t i = 0; i < COUNT_OF(bad); ++i)
    assert_int_equal(iso_engine_set_propagation(empty_engine(), bad[i]), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(one_hit_spreads_as_far_as_its_rule_allows), TEST(a_smooth_surface_needs_few_of_the_rays),
      TEST(a_view_seen_before_begins_with_its_groups), TEST(previews_and_every_detail_converge),
      TEST(a_store_gives_the_picture_of_its_volume),   TEST(ranks_give_the_picture_of_the_whole),
      TEST(kernels_and_threads_change_no_ray),         TEST(bad_options_are_refused),
  };
  return RUN_TESTS(tests);
}
