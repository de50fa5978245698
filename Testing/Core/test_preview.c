/* Levels of detail in the engine: previews, drafts and the memory limit. */
#include "support/details.h"
#include <isosight/pixels.h>

static const vector ASLANT = {1, 2, 3};
static const iso_budget SMALLEST_WITH_PREVIEWS = {.seconds = 0, .preview_bricks = 12};
static const iso_budget ENDLESS_WITH_PREVIEWS = {.seconds = INFINITY, .preview_bricks = 12};

static double rough_waves(vector at) {
  return waves(at) + 0.3 * noise(at);
}

static double dusty_ball(vector at) {
  return random_below(1500) ? ball(at) : 0.1;
}

static iso_stats stats_of(const viewer *shown) {
  return iso_engine_stats(shown->engine);
}

static void settle(const viewer *shown, iso_budget budget) {
  int steps = 0;
  do {
    assert_true(++steps < 100000);
    assert_ok(iso_engine_step(shown->engine, budget));
  } while (!stats_of(shown).settled);
}

/* Steps until the scene changes. False if the engine settled first. */
static bool next_scene(const viewer *shown, iso_budget budget) {
  const uint64_t revision = iso_scene_revision(shown->scene);
  while (!stats_of(shown).settled && iso_scene_revision(shown->scene) == revision)
    assert_ok(iso_engine_step(shown->engine, budget));
  return iso_scene_revision(shown->scene) != revision;
}

static void assert_no_overlap(const iso_scene *scene) {
  const iso_patch *const *patches = iso_scene_drawn(scene);
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i)
    for (size_t k = 0; k < i; ++k) {
      const iso_patch_origin *a = &patches[i]->origin;
      const iso_patch_origin *b = &patches[k]->origin;
      const int shift = 3 + (a->level > b->level ? a->level : b->level);
      bool apart = a->tag != b->tag || (a->isovalue != b->isovalue && a->level == b->level);
      for (int axis = 0; axis < 3; ++axis)
        apart = apart || a->corner[axis] >> shift != b->corner[axis] >> shift;
      if (!apart)
        fail_msg("bricks of levels %d and %d overlap", a->level, b->level);
    }
}

DEFINE_TEST(the_picture_is_that_of_the_whole_mesh_in_that_detail) {
  for (grid kind = PLAIN_GRID; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(awkward_volume(kind % 2 ? waves : rough_waves, 70), kind);
    viewer shown = viewer_of(&volume, 0);
    for (int i = 0; i < 5; ++i) {
      set_detail(&shown, &volume, 0, random_detail(&volume));
      move_to(&shown, random_pose(&volume, (view_kind)random_below(VIEW_KIND_COUNT)));
      settle(&shown, (iso_budget){INFINITY, .preview_bricks = i % 2 ? 4 : 0});
      assert_true(stats_of(&shown).converged);
      assert_exact_picture(&shown);
    }
  }
}

DEFINE_TEST(pixel_detail_is_bounded_by_the_screen_and_full_when_close) {
  const iso_volume volume = sampled(ball, 160, 160, 160);
  viewer shown = viewer_of(&volume, 0);
  assert_ok(iso_engine_set_detail(shown.engine, &(iso_detail){ISO_DETAIL_PIXEL, .pixel_error = 1}));
  pose from = overview(&volume, ASLANT);
  for (int i = 0; i < 6; ++i) {
    from.parallel = i % 2;
    from.half_height = from.parallel ? 110 : 0.3;
    from.width = from.height = 40 + 25 * i;
    look_from(&shown, from);
    const picture seen = picture_of_scene(shown.camera, shown.scene);
    const picture full = picture_of_surface(shown.camera, shown.wholes);
    assert_near((double)covered_pixels(&seen) / (double)covered_pixels(&full), 1, 0.03);
    assert_true(drawn(&shown) <= 7 * covered_pixels(&seen));
  }
  from.half_height = 20;
  look_from(&shown, from);
  assert_true(assert_exact_picture(&shown) > 0);
}

DEFINE_TEST(a_whole_preview_comes_first_and_the_old_surface_stays_until_then) {
  const iso_volume volume = sampled(waves, 70, 66, 65);
  viewer shown = viewer_of(&volume, 0);
  move_to(&shown, overview(&volume, ASLANT));
  for (int i = 0; i < 4; ++i) {
    const double isovalue = 0.2 * i;
    assert_ok(iso_engine_set_isovalues(shown.engine, &isovalue, 1));
    if (i % 2)
      assert_true(next_scene(&shown, SMALLEST_WITH_PREVIEWS));
    else
      assert_ok(iso_engine_step(shown.engine, ENDLESS_WITH_PREVIEWS));
    assert_false(stats_of(&shown).settled);
    assert_in_range(iso_scene_drawn_count(shown.scene), 1, 12);
    assert_int_equal(stats_of(&shown).level, 3);
    *shown.wholes = surface_in_detail(&volume, isovalue, (iso_detail){.finest_level = 3});
    assert_exact_picture(&shown);
    settle(&shown, ENDLESS_WITH_PREVIEWS);
    *shown.wholes = surface_at(&volume, isovalue);
    assert_true(stats_of(&shown).converged);
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(every_scene_on_the_way_is_closed) {
  static shape *const shapes[] = {dusty_ball, waves, dusty_ball, shells};
  for (int i = 0; i < 12; ++i) {
    const iso_volume volume =
        closed(i % 3 ? awkward_volume(shapes[i % 4], 70) : sampled(shapes[i % 4], 150, 26, 34));
    viewer shown = viewer_of(&volume, 0);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    set_detail(&shown, &volume, 0,
               i % 4 ? random_detail(&volume) : (iso_detail){.kind = ISO_DETAIL_FULL});
    while (next_scene(&shown, SMALLEST_WITH_PREVIEWS)) {
      assert_no_overlap(shown.scene);
      const surface all = welded_scene(shown.scene);
      assert_int_equal(defects_of(&all).open_edges, 0);
    }
    assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
  }
}

/* Pixels of background that are well within what both pictures cover. */
static int64_t holes_in(const picture *seen, const picture *a, const picture *b) {
  const int32_t width = seen->camera.width;
  int64_t holes = 0;
  for (int32_t i = width + 1; i < width * (seen->camera.height - 1) - 1; ++i) {
    bool hole = seen->depths[i] == 1;
    for (int k = 0; hole && k < 9; ++k) {
      const int32_t near = i + (k / 3 - 1) * width + k % 3 - 1;
      hole = a->depths[near] < 1 && b->depths[near] < 1;
    }
    holes += hole;
  }
  return holes;
}

DEFINE_TEST(no_background_opens_while_regions_come_in) {
  static shape *const shapes[] = {ball, shells, waves};
  for (int i = 0; i < 6; ++i) {
    const iso_volume volume = sampled(shapes[i % 3], 81, 70, 66);
    viewer shown = viewer_of(&volume, 0);
    iso_detail detail = i < 3 ? (iso_detail){.kind = ISO_DETAIL_FULL} : random_focus(&volume);
    assert_ok(iso_engine_set_detail(shown.engine, &detail));
    move_to(&shown, random_pose(&volume, OUTSIDE_VIEW));
    picture levels[5];
    for (detail.finest_level = 0; detail.finest_level < 5; ++detail.finest_level) {
      const surface whole = surface_in_detail(&volume, 0, detail);
      levels[detail.finest_level] = picture_of_surface(shown.camera, &whole);
    }
    int scenes = 0;
    for (; next_scene(&shown, SMALLEST_WITH_PREVIEWS); ++scenes) {
      assert_no_overlap(shown.scene);
      const int32_t level = stats_of(&shown).level;
      const picture seen = picture_of_scene(shown.camera, shown.scene);
      const int64_t holes = holes_in(&seen, &levels[level], &levels[level > 0 ? level - 1 : 0]);
      /* A finished region may uncover a few pixels of a coarse brick that was culled. */
      assert_in_range(holes, 0, shapes[i % 3] == ball ? 0 : covered_pixels(&seen) / 200);
    }
    assert_true(scenes > 3);
  }
}

static double distance_to_brick(const iso_patch_origin *origin, const double point[3]) {
  double gaps[3];
  for (int axis = 0; axis < 3; ++axis)
    gaps[axis] = fmax(0, fmax(origin->corner[axis] - point[axis],
                              point[axis] - origin->corner[axis] - (8 << origin->level)));
  return length(double_triple(gaps, 0));
}

DEFINE_TEST(a_focus_is_refined_outward) {
  const iso_volume volume = sampled(waves, 65, 65, 65);
  viewer shown = viewer_of(&volume, 0);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  const iso_detail detail = {ISO_DETAIL_FOCUS, .focus = {20, 41, 27}, .focus_radius = 200};
  assert_ok(iso_engine_set_detail(shown.engine, &detail));
  int mixed_scenes = 0;
  while (next_scene(&shown, (iso_budget){INFINITY, .one_round = true, .preview_bricks = 12})) {
    double farthest_fine = -1;
    double nearest_coarse = INFINITY;
    for (size_t i = 0; i < iso_scene_drawn_count(shown.scene); ++i) {
      iso_patch_origin parent = iso_scene_drawn(shown.scene)[i]->origin;
      const bool fine = parent.level++ == 0;
      for (int axis = 0; axis < 3; ++axis)
        parent.corner[axis] &= ~15;
      parent.level -= !fine;
      if (fine)
        farthest_fine = fmax(farthest_fine, distance_to_brick(&parent, detail.focus));
      else
        nearest_coarse = fmin(nearest_coarse, distance_to_brick(&parent, detail.focus));
    }
    assert_true(farthest_fine <= nearest_coarse + 0.01);
    mixed_scenes += farthest_fine >= 0 && isfinite(nearest_coarse);
  }
  assert_true(mixed_scenes >= 4);
}

DEFINE_TEST(moving_the_focus_extracts_only_near_what_changed) {
  const iso_volume volume = sampled(waves, 129, 97, 65);
  viewer shown = viewer_of(&volume, 0);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  iso_detail detail = {ISO_DETAIL_FOCUS, .focus = {37, 41, 27}, .focus_radius = 14};
  set_detail(&shown, &volume, 0, detail);
  converge(shown.engine);
  const size_t count = iso_scene_drawn_count(shown.scene);
  iso_patch *before = scratch((int64_t)count, sizeof *before);
  for (size_t i = 0; i < count; ++i)
    before[i] = *iso_scene_drawn(shown.scene)[i];
  const int64_t extracted_before = extracted(&shown);
  detail.focus[0] += 4;
  set_detail(&shown, &volume, 0, detail);
  settle(&shown, ENDLESS_WITH_PREVIEWS);
  assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
  assert_in_range(extracted(&shown) - extracted_before, 1, drawn(&shown) / 2);
  for (size_t k = 0; k < iso_scene_drawn_count(shown.scene); ++k) {
    const iso_patch *now = iso_scene_drawn(shown.scene)[k];
    for (size_t i = 0; i < count && now->origin.level == 0; ++i)
      if (memcmp(&before[i].origin, &now->origin, sizeof now->origin) == 0)
        assert_int_equal(now->serial, before[i].serial);
  }
  const int64_t after_both = extracted(&shown);
  detail.focus[0] -= 4;
  set_detail(&shown, &volume, 0, detail);
  converge(shown.engine);
  assert_int_equal(extracted(&shown), after_both);
}

DEFINE_TEST(a_draft_settles_without_converging) {
  const iso_volume volume = sampled(waves, 70, 66, 65);
  viewer shown = viewer_of(&volume, 0);
  static const int32_t levels[] = {2, 1, 0, 2, 99, 0};
  for (size_t i = 0; i < COUNT_OF(levels); ++i) {
    if (i == 0 || levels[i] > levels[i - 1])
      move_to(&shown, random_pose(&volume, OUTSIDE_VIEW));
    settle(&shown, (iso_budget){INFINITY, .preview_bricks = 12, .draft_level = levels[i]});
    assert_int_equal(stats_of(&shown).converged, levels[i] == 0);
    assert_int_equal(stats_of(&shown).progress == 1, levels[i] == 0);
    assert_int_equal(stats_of(&shown).level, levels[i] < 4 ? levels[i] : 4);
    *shown.wholes = surface_in_detail(&volume, 0, (iso_detail){.finest_level = levels[i]});
    assert_exact_picture(&shown);
  }
  assert_int_equal(iso_engine_step(shown.engine, (iso_budget){.draft_level = -1}),
                   ISO_BAD_ARGUMENT);
}

static void interrupt(viewer *shown, const iso_volume *volume, iso_budget *budget, size_t *limit) {
  const double isovalue = random_between(-0.5, 0.5);
  const iso_detail detail =
      random_below(5) ? random_detail(volume) : (iso_detail){ISO_DETAIL_PIXEL, .pixel_error = 3};
  const iso_plane plane = {{20, 20, 20}, {1, isovalue, 1}};
  const int64_t kind = random_below(8);
  if (kind == 0)
    move_to(shown, random_pose(volume, (view_kind)random_below(VIEW_KIND_COUNT)));
  else if (kind == 1)
    assert_ok(iso_engine_set_isovalues(shown->engine, (double[]){isovalue, 0.8},
                                       (size_t)random_below(3)));
  else if (kind == 2)
    assert_ok(iso_engine_set_detail(shown->engine, &detail));
  else if (kind == 3)
    assert_ok(iso_engine_set_planes(shown->engine, &plane, (size_t)random_below(2)));
  else if (kind == 4)
    assert_ok(iso_engine_set_method(shown->engine, (iso_method)random_below(2)));
  else if (kind == 5)
    budget->draft_level = (int32_t)random_below(3);
  else if (kind == 6)
    budget->preview_bricks = 10 * random_below(3);
  else
    *limit = random_below(2) ? SIZE_MAX : (size_t)(60000 + random_below(900000));
  iso_engine_set_memory_limit(shown->engine, *limit);
}

DEFINE_TEST(interruptions_end_in_the_exact_picture) {
  const iso_part parts[] = {part_of(sampled(waves, 57, 50, 41), 1),
                            part_of(on_grid(sampled(ball, 34, 26, 33), OFFSET_GRID), 2)};
  const iso_volume *volume = &parts->volume;
  viewer shown = viewer_of_parts(parts, 2, (double[]){0}, 1);
  move_to(&shown, overview(volume, ASLANT));
  iso_budget budget = SMALLEST_WITH_PREVIEWS;
  size_t limit = SIZE_MAX;
  for (int i = 0; i < 240; ++i) {
    interrupt(&shown, volume, &budget, &limit);
    for (int64_t steps = random_below(random_below(3) ? 12 : 150); steps > 0; --steps) {
      const uint64_t revision = iso_scene_revision(shown.scene);
      assert_ok(iso_engine_step(shown.engine, budget));
      assert_true(iso_scene_bytes(shown.scene) <= limit);
      if (iso_scene_revision(shown.scene) != revision)
        assert_no_overlap(shown.scene);
    }
    assert_sound_scene(shown.scene);
    if (i % 8 < 7)
      continue;
    assert_ok(iso_engine_set_isovalues(shown.engine, (double[]){0}, 1));
    assert_ok(iso_engine_set_detail(shown.engine, &(iso_detail){.kind = ISO_DETAIL_FULL}));
    assert_ok(iso_engine_set_planes(shown.engine, NULL, 0));
    iso_engine_set_memory_limit(shown.engine, SIZE_MAX);
    settle(&shown, (iso_budget){INFINITY, .preview_bricks = budget.preview_bricks});
    assert_true(stats_of(&shown).converged);
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(the_memory_limit_coarsens_the_picture_and_says_so) {
  const iso_volume volume = sampled(waves, 81, 70, 66);
  const surface full = surface_at(&volume, 0);
  for (int i = 0; i < 12; ++i) {
    viewer shown = viewer_of(&volume, 0);
    iso_engine_set_skipping_levels(shown.engine, i % 4 == 3);
    const iso_budget budget = {i & 1 ? INFINITY : 0, .preview_bricks = i & 2 ? 12 : 0};
    assert_ok(iso_engine_set_method(shown.engine, (iso_method)(i / 4)));
    move_to(&shown, overview(&volume, ASLANT));
    for (int round = 0; round < 2; ++round) {
      const size_t limit = (size_t)(60000 + random_below(900000));
      iso_engine_set_memory_limit(shown.engine, limit);
      int steps = 0;
      do {
        assert_true(++steps < 10000);
        assert_ok(iso_engine_step(shown.engine, budget));
        assert_true(iso_scene_bytes(shown.scene) <= limit);
      } while (!stats_of(&shown).settled);
      assert_true(stats_of(&shown).short_of_memory);
      assert_false(stats_of(&shown).converged);
      assert_true(iso_scene_bytes(shown.scene) > limit / 16);
      *shown.wholes =
          surface_in_detail(&volume, 0, (iso_detail){.finest_level = stats_of(&shown).level});
      assert_exact_picture(&shown);

      iso_engine_set_memory_limit(shown.engine, SIZE_MAX);
      settle(&shown, budget);
      assert_true(stats_of(&shown).converged);
      assert_false(stats_of(&shown).short_of_memory);
      *shown.wholes = full;
      assert_exact_picture(&shown);
    }
  }
}

DEFINE_TEST(skipping_levels_shows_one_preview_and_then_the_exact_picture) {
  const iso_volume volume = sampled(waves, 81, 70, 66);
  for (int method = 0; method <= ISO_RAY_PROPAGATION; ++method) {
    viewer shown = viewer_of(&volume, 0);
    assert_ok(iso_engine_set_method(shown.engine, (iso_method)method));
    iso_engine_set_skipping_levels(shown.engine, true);
    move_to(&shown, overview(&volume, ASLANT));
    const iso_budget budget = {.seconds = 0, .preview_bricks = 100};
    assert_true(next_scene(&shown, budget));
    assert_in_range(stats_of(&shown).level, 2, 3);
    assert_true(next_scene(&shown, budget));
    assert_true(stats_of(&shown).converged);
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(patches_that_are_expected_soon_get_a_preview_only_once_they_are_late) {
  const iso_volume volume = sampled(waves, 57, 50, 46);
  const iso_budget budget = {.seconds = 0, .preview_bricks = 30};
  for (int late = 0; late < 2; ++late) {
    viewer shown = viewer_of(&volume, 0);
    iso_engine_set_skipping_levels(shown.engine, true);
    iso_engine_set_patience(shown.engine, 1e6);
    pose from = overview(&volume, ASLANT);
    from.width = from.height = 200;
    move_to(&shown, from);
    while (extracted(&shown) == 0)
      assert_ok(iso_engine_step(shown.engine, budget));
    if (late) {
      iso_engine_set_patience(shown.engine, 0);
      assert_true(next_scene(&shown, budget));
      assert_true(stats_of(&shown).level > 0);
    }
    assert_true(next_scene(&shown, budget));
    assert_true(stats_of(&shown).converged);
    assert_exact_picture(&shown);
  }
}

DEFINE_TEST(skipping_levels_keeps_a_whole_picture_under_a_memory_limit) {
  const iso_volume volume = sampled(waves, 81, 70, 66);
  viewer shown = viewer_of(&volume, 0);
  iso_engine_set_skipping_levels(shown.engine, true);
  iso_engine_set_memory_limit(shown.engine, 800000);
  for (int view = 0; view < 3; ++view) {
    move_to(&shown, orbited(overview(&volume, ASLANT), 2 * view));
    while (next_scene(&shown, SMALLEST_WITH_PREVIEWS)) {
      assert_true(drawn(&shown) > 0);
      assert_true(stats_of(&shown).level > 0);
    }
    assert_true(stats_of(&shown).short_of_memory);
  }
}

DEFINE_TEST(no_memory_at_all_leaves_one_brick) {
  const iso_volume volume = sampled(ball, 50, 50, 50);
  viewer shown = viewer_of(&volume, 0);
  iso_engine_set_memory_limit(shown.engine, 0);
  for (int i = 0; i < 6; ++i) {
    move_to(&shown, orbited(overview(&volume, ASLANT), 30 * i));
    settle(&shown, (iso_budget){i % 2 ? INFINITY : 0, .preview_bricks = (int64_t)(i % 3) * 5});
    assert_int_equal(iso_scene_drawn_count(shown.scene), 1);
    assert_true(stats_of(&shown).short_of_memory);
  }
}

DEFINE_TEST(bad_details_are_refused_and_the_picture_stays) {
  const iso_volume volume = sampled(ball, 40, 40, 40);
  viewer shown = viewer_of(&volume, 0);
  set_detail(&shown, &volume, 0, random_focus(&volume));
  look_from(&shown, overview(&volume, ASLANT));
  const iso_detail bad[] = {{ISO_DETAIL_FOCUS, .focus_radius = -1},
                            {ISO_DETAIL_FOCUS, .focus = {0, NAN, 0}},
                            {ISO_DETAIL_ERROR_BOUND, .error_percent = -0.1},
                            {ISO_DETAIL_ERROR_BOUND, .error_percent = NAN},
                            {ISO_DETAIL_PIXEL, .pixel_error = INFINITY},
                            {ISO_DETAIL_FULL, .finest_level = -1}};
  for (size_t i = 0; i < COUNT_OF(bad); ++i)
    assert_int_equal(iso_engine_set_detail(shown.engine, &bad[i]), ISO_BAD_DETAIL);
  assert_int_equal(iso_engine_set_detail(shown.engine, NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_engine_set_detail(shown.engine, &(iso_detail){.kind = (iso_detail_kind)99}),
                   ISO_BAD_ARGUMENT);
  assert_true(stats_of(&shown).converged);
  assert_exact_picture(&shown);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_picture_is_that_of_the_whole_mesh_in_that_detail),
      TEST(pixel_detail_is_bounded_by_the_screen_and_full_when_close),
      TEST(a_whole_preview_comes_first_and_the_old_surface_stays_until_then),
      TEST(every_scene_on_the_way_is_closed),
      TEST(no_background_opens_while_regions_come_in),
      TEST(a_focus_is_refined_outward),
      TEST(moving_the_focus_extracts_only_near_what_changed),
      TEST(a_draft_settles_without_converging),
      TEST(interruptions_end_in_the_exact_picture),
      TEST(the_memory_limit_coarsens_the_picture_and_says_so),
      TEST(skipping_levels_shows_one_preview_and_then_the_exact_picture),
      TEST(patches_that_are_expected_soon_get_a_preview_only_once_they_are_late),
      TEST(skipping_levels_keeps_a_whole_picture_under_a_memory_limit),
      TEST(no_memory_at_all_leaves_one_brick),
      TEST(bad_details_are_refused_and_the_picture_stays),
  };
  return RUN_TESTS(tests);
}
