/* The converged picture is the whole surface's, though much of that is never extracted. */
#include "support/viewers.h"
#include <string.h>

/* Each from a cold start, as the first view walks the tree in another way than later ones. */
static void assert_first_views_are_exact(const iso_volume *volume, double isovalue, int repeats) {
  viewer shown = viewer_of(volume, isovalue);
  const iso_part part = part_of(*volume, 0);
  for (view_kind kind = 0; kind < VIEW_KIND_COUNT; ++kind)
    for (int i = 0; i < repeats; ++i) {
      assert_ok(iso_engine_set_parts(shown.engine, &part, 1));
      look_from(&shown, random_pose(volume, kind));
      assert_true(assert_exact_picture(&shown) > 0 || kind == CLOSE_VIEW || kind == INSIDE_VIEW);
    }
}

static void assert_moves_are_exact(viewer *shown, const iso_volume *volume, int moves) {
  int64_t covered = 0;
  for (int i = 0; i < moves; ++i) {
    const pose from = random_pose(volume, (view_kind)(i % VIEW_KIND_COUNT));
    look_from(shown, from);
    covered += assert_exact_picture(shown);
    look_from(shown, orbited(from, random_between(-10, 10)));
    covered += assert_exact_picture(shown);
  }
  assert_true(covered > (int64_t)1000 * moves);
}

DEFINE_TEST(the_reference_draws_a_ball_as_a_disc) {
  const iso_volume volume = sampled(ball, 41, 41, 41);
  const surface whole = surface_at(&volume, 0);
  pose from = overview(&volume, (vector){1, 2, 3});
  from.parallel = true;
  from.half_height = 20;
  const picture disc = blank_picture(camera_of(from));
  draw_surface(&disc, &whole);
  const double radius = 0.7 * from.height / 2;
  assert_near((double)covered_pixels(&disc) / (M_PI * radius * radius), 1, 0.01);
  const double depth = disc.depths[from.height / 2 * from.width + from.width / 2];
  assert_near(from.near + depth * (from.far - from.near), distance(from.eye, from.target) - 14,
              0.1);
}

DEFINE_TEST(first_views_of_tunnels) {
  const iso_volume volume = sampled(waves, 50, 41, 66);
  assert_first_views_are_exact(&volume, 0.2, 4);
}

DEFINE_TEST(first_views_of_nested_shells) {
  const iso_volume volume = sampled(shells, 49, 48, 47);
  assert_first_views_are_exact(&volume, 0, 3);
}

DEFINE_TEST(first_views_of_dust) {
  const iso_volume volume = sampled(noise, 70, 33, 40);
  assert_first_views_are_exact(&volume, 0.97, 3);
}

/* Most nodes are empty, so the maps carry visibility a long way without a query. */
DEFINE_TEST(first_views_of_a_few_boxes_in_empty_space) {
  for (int trial = 0; trial < 6; ++trial) {
    const iso_volume volume = blank_volume(ISO_UINT8, 96, 81, 90);
    for (int box = 0; box < 10 + 20 * trial; ++box) {
      uint8_t *corner = samples_of(&volume);
      corner += random_below(92);
      corner += sample_id(&volume, 0, random_below(77), 0);
      corner += sample_id(&volume, 0, 0, random_below(86));
      for (int64_t row = 0; row < 16; ++row)
        memset(corner + sample_id(&volume, 0, row % 4, row / 4), 1, 4);
    }
    assert_first_views_are_exact(&volume, 0.5, 4);
  }
}

DEFINE_TEST(first_views_of_faces_that_lie_between_bricks) {
  const iso_volume volume = ties_in_zeros(26);
  assert_first_views_are_exact(&volume, 2, 2);
}

DEFINE_TEST(first_views_of_two_slices) {
  const iso_volume volume = sampled(noise, 60, 2, 45);
  assert_first_views_are_exact(&volume, 0, 2);
}

DEFINE_TEST(first_views_and_moves_on_every_grid) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(waves, 34, 27, 33), kind);
    assert_first_views_are_exact(&volume, 0.1, 1);
    viewer shown = viewer_of(&volume, 0.1);
    assert_moves_are_exact(&shown, &volume, 3);
  }
}

DEFINE_TEST(a_sequence_of_moves) {
  const iso_volume volume = sampled(waves, 57, 50, 44);
  viewer shown = viewer_of(&volume, -0.3);
  assert_moves_are_exact(&shown, &volume, 2 * VIEW_KIND_COUNT);
}

DEFINE_TEST(moves_that_interrupt_the_work) {
  const iso_volume volume = sampled(waves, 57, 50, 44);
  viewer shown = viewer_of(&volume, 0.4);
  int interruptions = 0;
  for (int i = 0; i < 120; ++i) {
    /* Drops every hidden patch. */
    iso_engine_set_memory_limit(shown.engine, i % 3 ? SIZE_MAX : 0);
    iso_engine_set_memory_limit(shown.engine, SIZE_MAX);
    move_to(&shown, random_pose(&volume, (view_kind)random_below(VIEW_KIND_COUNT)));
    for (int64_t steps = random_below(12); steps > 0; --steps)
      take_smallest_step(&shown);
    assert_sound_scene(shown.scene);
    interruptions += !iso_engine_stats(shown.engine).converged;
    if (i % 5 < 4)
      continue;
    for (int steps = 0; !iso_engine_stats(shown.engine).converged; ++steps) {
      assert_true(steps < 10000);
      take_smallest_step(&shown);
    }
    assert_exact_picture(&shown);
  }
  assert_true(interruptions > 30);
}

DEFINE_TEST(pictures_of_extreme_sizes) {
  static const int32_t sizes[][2] = {{1, 1}, {1, 90}, {3, 2}, {16, 16}, {900, 17}, {800, 600}};
  const iso_volume volume = sampled(shells, 33, 33, 33);
  viewer shown = viewer_of(&volume, 0);
  pose from = overview(&volume, (vector){1, 2, 3});
  for (size_t i = 0; i < COUNT_OF(sizes); ++i) {
    from.width = sizes[i][0];
    from.height = sizes[i][1];
    look_from(&shown, from);
    assert_true(assert_exact_picture(&shown) > 0);
  }
}

static void fill_slices(const iso_volume *volume, int64_t first, int64_t count) {
  memset((uint8_t *)samples_of(volume) + sample_id(volume, 0, 0, first), 1,
         (size_t)sample_id(volume, 0, 0, count));
}

static bool draws_a_brick_from_slice(const viewer *shown, int32_t slice) {
  for (size_t i = 0; i < iso_scene_drawn_count(shown->scene); ++i)
    if (iso_scene_drawn(shown->scene)[i]->origin.corner[2] == slice)
      return true;
  return false;
}

/* Along -z and through a sample, with pixels nearly as wide as cells. */
static pose facing(const iso_volume *volume, int64_t sample, bool parallel) {
  pose from = overview(volume, (vector){0, 0, 1});
  from.target = sample_position(volume, sample);
  from.eye = plus(from.target, (vector){0, 0, 100});
  from.parallel = parallel;
  from.half_height = parallel ? 8 : 0.08;
  from.width = from.height = 21;
  return from;
}

DEFINE_TEST(a_wall_shows_through_a_pinhole_in_another) {
  for (int i = 0; i < 12; ++i) {
    const iso_volume volume = blank_volume(ISO_UINT8, 48, 48, 48);
    fill_slices(&volume, 3, 2);
    fill_slices(&volume, 42, 1);
    const int64_t hole = sample_id(&volume, 18 + i, 29 - i / 2, 42);
    viewer closed = viewer_of(&volume, 0.5);
    look_from(&closed, facing(&volume, hole, i % 2));
    assert_false(draws_a_brick_from_slice(&closed, 0));

    ((uint8_t *)samples_of(&volume))[hole] = 0;
    viewer pierced = viewer_of(&volume, 0.5);
    look_from(&pierced, facing(&volume, hole, i % 2));
    assert_true(draws_a_brick_from_slice(&pierced, 0));
    assert_exact_picture(&pierced);
  }
}

DEFINE_TEST(a_speck_shows_before_a_wall_that_is_already_drawn) {
  for (int i = 0; i < 12; ++i) {
    const iso_volume volume = blank_volume(ISO_UINT8, 48, 48, 48);
    fill_slices(&volume, 12, 2);
    const int64_t speck = sample_id(&volume, 18 + i, 29 - i / 2, 17 + i % 6);
    ((uint8_t *)samples_of(&volume))[speck] = 1;
    viewer shown = viewer_of(&volume, 0.5);
    look_from(&shown, orbited(facing(&volume, speck, i % 2), 180));
    assert_false(draws_a_brick_from_slice(&shown, 16));
    look_from(&shown, facing(&volume, speck, i % 2));
    assert_true(draws_a_brick_from_slice(&shown, 16));
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(parts_that_overlap) {
  iso_part parts[] = {part_of(sampled(waves, 33, 30, 28), 1),
                      part_of(on_grid(sampled(ball, 30, 30, 30), ROTATED_GRID), 2),
                      part_of(on_grid(sampled(shells, 28, 28, 28), RECTILINEAR_GRID), 3)};
  viewer shown = viewer_of_parts(parts, COUNT_OF(parts), (double[]){0.05}, 1);
  assert_moves_are_exact(&shown, &parts[0].volume, VIEW_KIND_COUNT);
}

DEFINE_TEST(a_part_behind_another_is_never_extracted) {
  iso_part parts[] = {part_of(sampled(waves, 17, 17, 17), 1),
                      part_of(sampled(ball, 64, 64, 64), 2)};
  memcpy(parts[0].volume.origin, (double[]){24, 24, -30}, sizeof parts[0].volume.origin);
  viewer shown = viewer_of_parts(parts, COUNT_OF(parts), (double[]){0}, 1);
  look_from(&shown, overview(&parts[1].volume, (vector){0, 0, 1}));
  assert_true(assert_exact_picture(&shown) > 0);
  for (size_t slot = 0; slot < iso_scene_slot_count(shown.scene); ++slot)
    assert_int_equal(iso_scene_patch(shown.scene, slot)->origin.tag, 2);
}

DEFINE_TEST(several_isovalues) {
  const iso_part part = part_of(sampled(waves, 35, 33, 30), 0);
  const double isovalues[] = {1.1, NAN, -0.9, 99, 0.2};
  viewer shown = viewer_of_parts(&part, 1, isovalues, COUNT_OF(isovalues));
  assert_moves_are_exact(&shown, &part.volume, VIEW_KIND_COUNT);
}

DEFINE_TEST(holes_from_missing_samples) {
  const iso_volume volume = sampled(shells, 41, 41, 41);
  for (int i = 0; i < 300; ++i)
    ((float *)samples_of(&volume))[random_below(sample_count(&volume))] = NAN;
  assert_first_views_are_exact(&volume, 0, 1);
}

DEFINE_TEST(hidden_shells_and_small_orbits_cost_little) {
  const iso_volume volume = sampled(shells, 128, 128, 128);
  viewer shown = viewer_of(&volume, 0);
  pose from = overview(&volume, (vector){1, 2, 3});
  from.width = from.height = 400;
  look_from(&shown, from);
  assert_exact_picture(&shown);
  const int64_t first_view = extracted(&shown);
  assert_in_range(drawn(&shown), 1, shown.wholes->triangle_count / 3);
  assert_in_range(first_view, drawn(&shown), shown.wholes->triangle_count / 2);
  assert_true((is_using_rays() ? iso_engine_rays_cast(shown.engine)
                               : iso_engine_stats(shown.engine).queries_saved) > 0);

  look_from(&shown, orbited(from, 2));
  assert_exact_picture(&shown);
  assert_in_range(extracted(&shown) - first_view, 0, first_view / 10);
}

DEFINE_TEST(looking_away_draws_nothing) {
  const iso_volume volume = sampled(waves, 30, 30, 30);
  viewer shown = viewer_of(&volume, 0);
  const pose toward = overview(&volume, (vector){1, 2, 3});
  pose away = toward;
  away.target = between(toward.target, toward.eye, 2);
  look_from(&shown, away);
  assert_int_equal(extracted(&shown), 0);
  look_from(&shown, toward);
  assert_true(drawn(&shown) > 0);
  look_from(&shown, away);
  assert_int_equal(drawn(&shown), 0);
}

int main(int argc, char **argv) {
  if (argc > 1 && strcmp(argv[1], "rays") == 0)
    use_rays();
  const struct CMUnitTest tests[] = {
      TEST(the_reference_draws_a_ball_as_a_disc),
      TEST(first_views_of_tunnels),
      TEST(first_views_of_nested_shells),
      TEST(first_views_of_dust),
      TEST(first_views_of_a_few_boxes_in_empty_space),
      TEST(first_views_of_faces_that_lie_between_bricks),
      TEST(first_views_of_two_slices),
      TEST(first_views_and_moves_on_every_grid),
      TEST(a_sequence_of_moves),
      TEST(moves_that_interrupt_the_work),
      TEST(pictures_of_extreme_sizes),
      TEST(a_wall_shows_through_a_pinhole_in_another),
      TEST(a_speck_shows_before_a_wall_that_is_already_drawn),
      TEST(parts_that_overlap),
      TEST(a_part_behind_another_is_never_extracted),
      TEST(several_isovalues),
      TEST(holes_from_missing_samples),
      TEST(hidden_shells_and_small_orbits_cost_little),
      TEST(looking_away_draws_nothing),
  };
  return RUN_TESTS(tests);
}
