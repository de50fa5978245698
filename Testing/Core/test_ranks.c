#include "support/ranks.h"

static const iso_budget UNLIMITED = {.seconds = INFINITY};

static const iso_budget BUDGETS[] = {{.seconds = INFINITY},
                                     {.seconds = 0},
                                     {.seconds = INFINITY, .one_round = true},
                                     {.seconds = INFINITY, .preview_bricks = 4},
                                     {.seconds = 0, .preview_bricks = 10},
                                     {INFINITY, true, .preview_bricks = 30}};

static iso_budget any_budget(void) {
  return BUDGETS[random_below(COUNT_OF(BUDGETS))];
}

static pose any_pose(const iso_volume *volume) {
  return random_pose(volume, (view_kind)random_below(VIEW_KIND_COUNT));
}

static int64_t drawn_by(const communicator *all) {
  int64_t triangles = 0;
  for (int i = 0; i < all->count; ++i)
    triangles += iso_scene_drawn_triangles(iso_engine_scene(all->engines[i]));
  return triangles;
}

DEFINE_TEST(the_union_is_exact_whatever_the_budget_and_the_interruptions) {
  for (int ranks = 2; ranks <= 4; ++ranks) {
    const iso_volume whole = sampled(ranks == 3 ? waves : shells, 42, 37, 60);
    const surface surfaces[] = {surface_at(&whole, 0), surface_at(&whole, 0.25)};
    communicator all = ranks_of_slabs(&whole, ranks);
    int isovalue = 0;
    for (int view = 0; view < 30; ++view) {
      move_ranks(&all, any_pose(&whole));
      isovalue ^= random_below(4) == 0;
      for (int i = 0; i < ranks; ++i)
        assert_ok(iso_engine_set_isovalues(all.engines[i], (double[]){0.25 * isovalue}, 1));
      for (int64_t steps = random_below(8); steps > 0; --steps) {
        iso_budget budget = any_budget();
        budget.draft_level = (int32_t)random_below(3);
        (void)step_ranks(&all, budget);
      }
      if (random_below(3) == 0)
        continue;
      settle_ranks(&all, any_budget());
      assert_ranks_show(&all, &surfaces[isovalue]);
    }
  }
}

DEFINE_TEST(ranks_with_nothing_to_do_take_part) {
  const iso_volume whole = sampled(shells, 34, 34, 40);
  const surface expected = surface_at(&whole, 0);
  iso_part no_surface = part_of(sampled(ball, 9, 9, 9), 7);
  memset(samples_of(&no_surface.volume), 0, sizeof(float[9][9][9]));
  for (size_t b = 0; b < COUNT_OF(BUDGETS); ++b) {
    const iso_part slabs[] = {slab_part(&whole, 0, 2), slab_part(&whole, 1, 2)};
    communicator all = {.count = 1}; /* the first has no engine */
    add_rank(&all, &slabs[0]);
    add_rank(&all, NULL);
    add_rank(&all, &no_surface);
    add_rank(&all, &slabs[1]);
    for (int view = 0; view < 2; ++view) {
      move_ranks(&all, any_pose(&whole));
      settle_ranks(&all, BUDGETS[b]);
      assert_ranks_show(&all, &expected);
    }
  }
  for (int ranks = 1; ranks <= 2; ++ranks)
    assert_true(step_ranks(&(communicator){.count = ranks}, UNLIMITED));
}

DEFINE_TEST(a_rank_that_cannot_step_says_so_and_holds_nobody_up) {
  const iso_volume whole = sampled(ball, 30, 30, 30);
  communicator all = ranks_of_slabs(&whole, 2);
  move_ranks(&all, overview(&whole, (vector){1, 2, 3}));
  add_rank(&all, NULL);
  assert_true(step_ranks(&all, UNLIMITED));
  assert_int_equal(all.statuses[2], ISO_BAD_CAMERA);
  const surface expected = surface_at(&whole, 0);
  assert_ranks_show(&all, &expected);
}

DEFINE_TEST(ranks_draw_little_more_than_one_engine) {
  const iso_volume whole = sampled(shells, 72, 72, 72);
  viewer alone = viewer_of(&whole, 0);
  for (int ranks = 2; ranks <= 4; ++ranks) {
    communicator all = ranks_of_slabs(&whole, ranks);
    for (size_t b = 0; b < COUNT_OF(BUDGETS); ++b) {
      const pose from = random_pose(&whole, b % 2 ? OUTSIDE_VIEW : FACE_ON_VIEW);
      look_from(&alone, from);
      move_ranks(&all, from);
      settle_ranks(&all, BUDGETS[b]);
      assert_in_range(drawn_by(&all), 1, drawn(&alone) * 12 / 10);
    }
  }
}

/* A wall near the top, above tunnels. */
static double lid(vector at) {
  return at.z > 0.3 ? at.z - 0.8 : waves(at);
}

static pose above(const iso_volume *volume) {
  pose from = overview(volume, (vector){0.01, 0.02, 1});
  from.half_height = 0.12;
  return from;
}

static int64_t held_in_full_detail(const iso_scene *scene) {
  int64_t triangles = 0;
  for (size_t slot = 0; slot < iso_scene_slot_count(scene); ++slot) {
    const iso_patch *patch = iso_scene_patch(scene, slot);
    triangles += patch && patch->origin.level == 0 ? patch->triangle_count : 0;
  }
  return triangles;
}

DEFINE_TEST(a_hidden_rank_extracts_next_to_nothing) {
  const iso_volume whole = sampled(lid, 66, 66, 66);
  const surface expected = surface_at(&whole, 0);
  for (int ranks = 2; ranks <= 4; ++ranks)
    for (size_t b = 0; b < COUNT_OF(BUDGETS); ++b) {
      communicator all = ranks_of_slabs(&whole, ranks);
      move_ranks(&all, above(&whole));
      const iso_scene *hidden = iso_engine_scene(all.engines[0]);
      /* Previews are not shared, and have full detail at shared faces. */
      iso_budget draft = BUDGETS[b];
      draft.draft_level = 1;
      if (draft.preview_bricks > 0)
        settle_ranks(&all, draft);
      const int64_t before = held_in_full_detail(hidden);
      settle_ranks(&all, BUDGETS[b]);
      assert_ranks_show(&all, &expected);
      assert_in_range(held_in_full_detail(hidden) - before, 0, expected.triangle_count / 500);
      assert_int_equal(iso_scene_drawn_triangles(hidden), 0);
    }
}

DEFINE_TEST(what_one_rank_hid_returns_when_it_alone_changes) {
  const iso_volume whole = sampled(lid, 42, 42, 42);
  const iso_part slabs[] = {slab_part(&whole, 0, 2), slab_part(&whole, 1, 2)};
  const surface both = surface_at(&whole, 0);
  const surface lower = surface_at(&slabs[0].volume, 0);
  communicator all = ranks_of_slabs(&whole, 2);
  move_ranks(&all, above(&whole));
  for (size_t b = 0; b < COUNT_OF(BUDGETS); ++b)
    for (size_t parts = 0; parts < 2; ++parts) {
      assert_ok(iso_engine_set_parts(all.engines[1], &slabs[1], parts));
      settle_ranks(&all, BUDGETS[b]);
      assert_ranks_show(&all, parts ? &both : &lower);
    }
}

DEFINE_TEST(a_rank_short_of_memory_holds_nobody_up) {
  const iso_volume whole = sampled(waves, 66, 66, 50);
  for (int i = 0; i < 24; ++i) {
    /* The small rank's first picture is at full detail, so it waits for the large one. */
    const iso_part parts[] = {slab_part(&whole, 1, 2), part_of(sampled(ball, 9, 9, 9), 1)};
    communicator all = {0};
    add_rank(&all, &parts[0]);
    add_rank(&all, &parts[1]);
    iso_engine_set_memory_limit(all.engines[0], (size_t)20000 << i % 6);
    move_ranks(&all, overview(&whole, (vector){0.2, 0.1, 1}));
    settle_ranks(&all, (iso_budget){INFINITY, .preview_bricks = (int64_t)20 * (i / 6)});
  }
}

DEFINE_TEST(a_first_preview_stops_every_rank_and_a_draft_settles) {
  const iso_volume whole = sampled(ball, 70, 70, 70);
  communicator all = ranks_of_slabs(&whole, 3);
  move_ranks(&all, overview(&whole, (vector){1, 2, 3}));
  assert_false(step_ranks(&all, (iso_budget){INFINITY, .preview_bricks = 6}));
  for (int i = 0; i < all.count; ++i) {
    assert_true(iso_engine_stats(all.engines[i]).level > 1);
    assert_true(iso_scene_drawn_count(iso_engine_scene(all.engines[i])) > 0);
  }
  settle_ranks(&all, (iso_budget){INFINITY, .preview_bricks = 6, .draft_level = 1});
  for (int i = 0; i < all.count; ++i)
    assert_int_equal(iso_engine_stats(all.engines[i]).level, 1);

  /* One link that is behind stops all, even if the budget now asks for more. */
  const uint64_t revision = iso_scene_revision(iso_engine_scene(all.engines[0]));
  all.paces[2].behind = true;
  assert_false(step_ranks(&all, UNLIMITED));
  assert_int_equal(iso_scene_revision(iso_engine_scene(all.engines[0])), revision);
  all.paces[2].behind = false;
  settle_ranks(&all, UNLIMITED);
  const surface expected = surface_at(&whole, 0);
  assert_ranks_show(&all, &expected);
}

DEFINE_TEST(a_bad_communicator_is_refused) {
  bool settled = false;
  const iso_team bad[] = {{.members = 0}, {.member = 1, .members = 1}, {.members = 2}};
  for (size_t i = 0; i < COUNT_OF(bad); ++i)
    assert_int_equal(iso_team_step(&bad[i], NULL, UNLIMITED, (iso_pace){0}, &settled),
                     ISO_BAD_ARGUMENT);
  assert_int_equal(iso_team_step(NULL, NULL, UNLIMITED, (iso_pace){0}, &settled), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_union_is_exact_whatever_the_budget_and_the_interruptions),
      TEST(ranks_with_nothing_to_do_take_part),
      TEST(a_rank_that_cannot_step_says_so_and_holds_nobody_up),
      TEST(ranks_draw_little_more_than_one_engine),
      TEST(a_hidden_rank_extracts_next_to_nothing),
      TEST(what_one_rank_hid_returns_when_it_alone_changes),
      TEST(a_first_preview_stops_every_rank_and_a_draft_settles),
      TEST(a_bad_communicator_is_refused),
      TEST(a_rank_short_of_memory_holds_nobody_up),
  };
  return RUN_TESTS(tests);
}
