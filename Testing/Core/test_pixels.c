/* The engine with pixels: previews, changes of primitives, stores and ranks. */
#include "support/ranks.h"
#include "support/ray_tests.h"
#include "support/stores.h"

static const iso_budget SMALLEST_WITH_PREVIEWS = {.seconds = 0, .preview_bricks = 20};

static void set_primitives(iso_engine *engine, iso_primitives primitives) {
  assert_ok(iso_engine_set_casting(engine, (iso_casting){.primitives = primitives}));
}

static const iso_image_info *info_of(const viewer *shown) {
  assert_non_null(iso_engine_image(shown->engine));
  return iso_image_get_info(iso_engine_image(shown->engine));
}

static void assert_shows_its_rays(const viewer *shown) {
  const ray_picture expected = rays_through(shown, info_of(shown)->camera, NULL, 0);
  assert_true(assert_image_agrees(iso_engine_image(shown->engine), &expected, false) > 10);
}

static viewer indexed_viewer(const iso_volume *volume, iso_primitives primitives) {
  const iso_part part = {*volume, .index = built_index(volume)};
  const viewer shown = viewer_of_parts(&part, 1, (double[]){0}, 1);
  set_primitives(shown.engine, primitives);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  return shown;
}

DEFINE_TEST(a_preview_has_fewer_rays_on_the_true_surface_and_then_fills_in) {
  const iso_volume volume = sampled(waves, 24, 24, 24);
  viewer shown = indexed_viewer(&volume, ISO_PRIMITIVES_PIXELS);
  const pose from = overview(&volume, (vector){1, 2, 3});
  for (int32_t level = 3; level >= 0; --level) {
    move_to(&shown, orbited(from, level));
    assert_ok(iso_engine_step(shown.engine,
                              (iso_budget){INFINITY, .preview_bricks = 1, .draft_level = level}));
    const iso_stats stats = iso_engine_stats(shown.engine);
    assert_true(stats.settled && stats.level == level && stats.converged == (level == 0));
    assert_int_equal(info_of(&shown)->camera.width, (from.width - 1) / (1 << level) + 1);
    assert_shows_its_rays(&shown);
  }

  /* However small the budget, a step ends with an image of the present camera. */
  move_to(&shown, orbited(from, 90));
  assert_ok(iso_engine_step(shown.engine, SMALLEST_WITH_PREVIEWS));
  assert_true(info_of(&shown)->level > 0);
  assert_memory_equal(info_of(&shown)->camera.world_to_clip, shown.camera.world_to_clip,
                      sizeof(double[16]));
  while (!iso_engine_stats(shown.engine).settled) {
    assert_true(info_of(&shown)->hit_count > 0);
    assert_ok(iso_engine_step(shown.engine, SMALLEST_WITH_PREVIEWS));
  }
  assert_true(iso_engine_stats(shown.engine).converged);
  assert_shows_its_rays(&shown);

  iso_engine_set_patience(shown.engine, 1e6);
  move_to(&shown, from);
  assert_ok(iso_engine_step(shown.engine, SMALLEST_WITH_PREVIEWS));
  assert_true(iso_engine_stats(shown.engine).converged);
  assert_int_equal(extracted(&shown), 0);
}

DEFINE_TEST(without_previews_pixels_show_as_they_come) {
  iso_set_thread_count(1);
  const iso_volume volume = sampled(ball, 20, 20, 20);
  viewer shown = indexed_viewer(&volume, ISO_PRIMITIVES_PIXELS);
  pose from = overview(&volume, (vector){1, 2, 3});
  from.width = from.height = 300;
  move_to(&shown, from);
  int partial_images = 0;
  for (int64_t hits = 0; !iso_engine_stats(shown.engine).converged;) {
    partial_images += hits > 0;
    take_smallest_step(&shown);
    if (iso_engine_image(shown.engine)) {
      (void)hash_image(iso_engine_image(shown.engine));
      assert_true(info_of(&shown)->hit_count >= hits);
      hits = info_of(&shown)->hit_count;
    }
  }
  assert_true(partial_images > 0);
}

DEFINE_TEST(any_sequence_of_changes_ends_on_the_right_picture) {
  const iso_volume volume = sampled(waves, 26, 24, 22);
  viewer shown = viewer_of(&volume, 0);
  pose from = overview(&volume, (vector){1, 2, 3});
  from.width = from.height = 50;
  for (int i = 0; i < 40; ++i) {
    for (int detour = (int)random_below(3); detour >= 0; --detour) {
      const bool casts = detour > 0 ? random_below(2) : i % 3;
      set_primitives(shown.engine, casts ? ISO_PRIMITIVES_PIXELS : ISO_PRIMITIVES_TRIANGLES);
      assert_ok(
          iso_engine_set_isovalues(shown.engine, (double[]){detour * random_between(0, 0.05)}, 1));
      move_to(&shown, from = orbited(from, (double)random_below(2) * 20));
      const iso_budget budget = {0, random_below(2), 20 * random_below(2), (int32_t)random_below(2),
                                 0};
      for (int64_t steps = random_below(6); steps > 0; --steps)
        assert_ok(iso_engine_step(shown.engine, budget));
    }
    while (!iso_engine_stats(shown.engine).converged)
      assert_ok(iso_engine_step(shown.engine, i % 2 ? SMALLEST_WITH_PREVIEWS : (iso_budget){0}));
    assert_int_equal(iso_engine_image(shown.engine) != NULL, i % 3 > 0);
    if (i % 3)
      assert_shows_its_rays(&shown);
    else
      assert_exact_picture(&shown);
  }
}

DEFINE_TEST(automatic_casts_where_cells_are_small_and_extracts_a_close_up) {
  const iso_volume volume = sampled(noise, 170, 170, 170);
  const iso_part part = part_of(volume, 0);
  iso_engine *engine = empty_engine();
  assert_ok(iso_engine_set_parts(engine, &part, 1));
  assert_ok(iso_engine_set_isovalues(engine, (double[]){0}, 1));
  set_primitives(engine, ISO_PRIMITIVES_AUTOMATIC);
  pose from = overview(&volume, (vector){1, 2, 3});
  for (int i = 0; i < 3; ++i) {
    from.half_height = i == 1 ? 0.01 : 0.4;
    from.width = from.height = 170;
    const iso_camera camera = camera_of(from);
    assert_ok(iso_engine_set_camera(engine, &camera));
    /* The scene is never blank on the way from one to the other. */
    do {
      assert_ok(iso_engine_step(engine, SMALLEST_WITH_PREVIEWS));
      assert_true(i != 2 || iso_engine_image(engine));
      assert_true(i == 0 || iso_engine_image(engine) ||
                  iso_scene_drawn_triangles(iso_engine_scene(engine)) > 0);
    } while (!iso_engine_stats(engine).converged);
    assert_int_equal(iso_engine_image(engine) == NULL, i == 1);
  }
  /* A large surface is no less work for being small on the screen, or translucent and close. */
  for (int layers = 0; layers < 2; ++layers) {
    from.half_height = layers ? 0.01 : 3;
    const iso_camera camera = camera_of(from);
    assert_ok(iso_engine_set_camera(engine, &camera));
    assert_ok(iso_engine_set_method(engine, layers ? ISO_WHOLE_SURFACE : ISO_VISIBILITY_MAPS));
    assert_ok(
        iso_engine_set_casting(engine, (iso_casting){ISO_PRIMITIVES_AUTOMATIC, .layers = layers}));
    converge(engine);
    assert_non_null(iso_engine_image(engine));
  }
  assert_ok(iso_engine_set_method(engine, ISO_VISIBILITY_MAPS));
  assert_ok(iso_engine_set_detail(engine, &(iso_detail){ISO_DETAIL_PIXEL, .pixel_error = 4}));
  converge(engine);
  assert_null(iso_engine_image(engine));
  assert_int_equal(iso_engine_set_casting(engine, (iso_casting){.primitives = 3}),
                   ISO_BAD_ARGUMENT);
}

DEFINE_TEST(layers_that_exceed_the_memory_limit_become_triangles) {
  const iso_volume volume = sampled(ball, 20, 20, 20);
  viewer shown = indexed_viewer(&volume, ISO_PRIMITIVES_PIXELS);
  const pose from = overview(&volume, (vector){1, 2, 3});
  (void)cast_from(&shown, from, true);
  iso_engine_set_memory_limit(shown.engine, 200000);
  look_from(&shown, orbited(from, 5));
  assert_null(iso_engine_image(shown.engine));
  assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
  pose smaller = from;
  smaller.width = smaller.height = 20;
  look_from(&shown, smaller);
  assert_non_null(iso_engine_image(shown.engine));

  /* A preview stays until the triangles have a picture. */
  move_to(&shown, from);
  do {
    assert_ok(iso_engine_step(shown.engine, SMALLEST_WITH_PREVIEWS));
    assert_true(iso_engine_image(shown.engine) || drawn(&shown) > 0);
  } while (!iso_engine_stats(shown.engine).converged);
  iso_engine_set_memory_limit(shown.engine, SIZE_MAX);
  converge(shown.engine);
  assert_non_null(iso_engine_image(shown.engine));
}

DEFINE_TEST(a_renderer_gets_what_it_can_draw) {
  const iso_volume volume = sampled(waves, 20, 20, 20);
  viewer shown = viewer_of(&volume, 0);
  pose from = overview(&volume, (vector){1, 2, 3});
  const uint64_t revision = iso_image_get_info(cast_from(&shown, from, false))->revision;
  iso_camera reduced = camera_of((pose){from.eye, from.target, from.near, from.far,
                                        from.half_height, false, from.width / 2, from.height / 2});
  assert_ok(iso_engine_follow_camera(shown.engine, &reduced));
  assert_int_equal(info_of(&shown)->revision, revision);
  for (int i = 0; i < 3; ++i) {
    from = orbited(from, i == 0 ? 0.1 : 0);
    from.near *= i == 1 ? 1.01 : 1;
    from.width += i == 2;
    shown.camera = camera_of(from);
    assert_ok(iso_engine_follow_camera(shown.engine, &shown.camera));
    assert_true(iso_cameras_are_equal(&info_of(&shown)->camera, &shown.camera));
  }
  assert_shows_its_rays(&shown);
  assert_ok(iso_engine_replace_image(shown.engine));
  assert_null(iso_engine_image(shown.engine));
  assert_true(assert_exact_picture(&shown) > 1000);
}

static viewer caster_of(iso_part part) {
  const viewer made = {.engine = empty_engine()};
  assert_ok(iso_engine_set_parts(made.engine, &part, 1));
  assert_ok(iso_engine_set_isovalues(made.engine, (double[]){0, 0.4}, 2));
  return made;
}

/* The meta-cells that a new cursor with that cache reads for the picture, which must be memory's.
 */
static int64_t reads_for(const iso_store *store, size_t cache, pose from, bool layers,
                         uint64_t hash) {
  iso_cursor *cursor = cursor_in(store);
  iso_cursor_set_cache(cursor, cache);
  viewer shown = caster_of(stored_part(cursor, 0));
  assert_ok(iso_engine_set_reading(shown.engine, (iso_reading){.gathered = 1}));
  assert_int_equal(hash_image(cast_from(&shown, from, layers)), hash);
  return iso_cursor_get_stats(cursor).meta_cells_read;
}

DEFINE_TEST(a_store_gives_the_same_image_and_is_read_about_once) {
  enum { META_CELLS = 4 * 3 * 3, META_BYTES = 35 * 35 * 35 * 4 };
  const iso_volume volume = on_grid(sampled(waves, 129, 90, 80), DESCENDING_GRID);
  const iso_store *store = opened(stored_series(&volume, 1));
  viewer in_memory = caster_of(part_of(volume, 0));
  for (view_kind view = 0; view < VIEW_KIND_COUNT; ++view) {
    pose from = random_pose(&volume, view);
    from.width = from.height = 70;
    const bool layers = view % 4 == 0;
    const uint64_t hash = hash_image(cast_from(&in_memory, from, layers));
    const int64_t needed = reads_for(store, SIZE_MAX, from, layers, hash);
    assert_in_range(needed, 1, META_CELLS);
    assert_in_range(reads_for(store, (size_t)8 * META_BYTES, from, layers, hash), needed,
                    needed + needed / 8);
  }
}

DEFINE_TEST(a_store_is_previewed_by_patches_until_its_samples_are_at_hand) {
  const iso_volume volume = sampled(ball, 70, 70, 70);
  viewer shown = caster_of(stored_part(cursor_of(&volume), 0));
  set_primitives(shown.engine, ISO_PRIMITIVES_PIXELS);
  const iso_budget draft = {INFINITY, .preview_bricks = 20, .draft_level = 2};
  for (int i = 0; i < 2; ++i) {
    move_to(&shown, overview(&volume, (vector){1, 2, i}));
    assert_ok(iso_engine_step(shown.engine, draft));
    assert_int_equal(iso_engine_stats(shown.engine).level, 2);
    assert_int_equal(iso_engine_image(shown.engine) != NULL, i == 1);
    while (!iso_engine_stats(shown.engine).converged)
      assert_ok(iso_engine_step(shown.engine, SMALLEST_WITH_PREVIEWS));
    assert_true(info_of(&shown)->hit_count > 1000);
  }
}

DEFINE_TEST(a_damaged_store_fails_the_cast) {
  const iso_volume volume = sampled(noise, 40, 40, 40);
  const char *path = stored_series(&volume, 1);
  const file_bytes file = read_file(path);
  for (size_t at = file.size / 8; at < file.size / 2; at += 1000)
    file.at[at] ^= 1;
  write_file(path, file.at, file.size);
  viewer shown = caster_of(stored_part(cursor_in(opened(path)), 0));
  set_primitives(shown.engine, ISO_PRIMITIVES_PIXELS);
  move_to(&shown, overview(&volume, (vector){-1, -2, -3}));
  assert_int_equal(iso_engine_step(shown.engine, (iso_budget){.seconds = INFINITY}), ISO_BAD_STORE);
  assert_null(iso_engine_image(shown.engine));
}

/* The nearest of the ranks' depths, as ParaView composites them. */
static void assert_composite_is(const communicator *ranks, const picture *expected) {
  const picture actual = blank_picture(ranks->camera);
  for (int i = 0; i < ranks->count; ++i) {
    const iso_image *image = iso_engine_image(ranks->engines[i]);
    if (!image) {
      draw_scene(&actual, iso_engine_scene(ranks->engines[i]));
      continue;
    }
    fragment **last = fragments_of(image);
    for (int pixel = 0; pixel < ranks->camera.width * ranks->camera.height; ++pixel)
      actual.depths[pixel] =
          fmin(actual.depths[pixel], last[pixel] ? fabsf(last[pixel]->words[3]) : 1);
  }
  int64_t off = 0;
  for (int pixel = 0; pixel < ranks->camera.width * ranks->camera.height; ++pixel)
    off += fabs(actual.depths[pixel] - expected->depths[pixel]) > 1e-5;
  assert_in_range(off, 0, covered_pixels(expected) / 1000);
}

DEFINE_TEST(each_rank_casts_its_own_part_whatever_the_others_do) {
  const iso_volume volume = sampled(waves, 70, 40, 66);
  const surface whole = surface_at(&volume, 0);
  const iso_store *store = opened(stored_series(&volume, 1));
  communicator ranks[2] = {ranks_of_slabs(&volume, 3)};
  for (int32_t i = 0; i < 3; ++i) {
    iso_cursor *cursor = cursor_in(store);
    iso_cursor_share(cursor, i, 3);
    const iso_part part = stored_part(cursor, 0);
    add_rank(&ranks[1], &part);
  }
  for (int casters = 7; casters > 0; casters -= 2) {
    const pose from = overview(&volume, (vector){1, casters, 3});
    const picture expected = picture_of_surface(camera_of(from), &whole);
    for (communicator *each = ranks; each < ranks + 2; ++each) {
      for (int i = 0; i < 3; ++i)
        set_primitives(each->engines[i],
                       casters >> i & 1 ? ISO_PRIMITIVES_PIXELS : ISO_PRIMITIVES_TRIANGLES);
      move_ranks(each, from);
      settle_ranks(each, casters & 2 ? SMALLEST_WITH_PREVIEWS : (iso_budget){.seconds = INFINITY});
      assert_non_null(iso_engine_image(each->engines[0]));
      assert_composite_is(each, &expected);
    }
  }
}

DEFINE_TEST(ranks_plan_their_first_image_for_the_whole_step) {
  const iso_volume volume = sampled(waves, 20, 20, 20);
  communicator ranks = ranks_of_slabs(&volume, 2);
  for (int i = 0; i < 2; ++i)
    set_primitives(ranks.engines[i], ISO_PRIMITIVES_PIXELS);
  move_ranks(&ranks, overview(&volume, (vector){1, 2, 3}));
  assert_true(step_ranks(&ranks, (iso_budget){1000, .preview_bricks = 20}));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(a_preview_has_fewer_rays_on_the_true_surface_and_then_fills_in),
      TEST(without_previews_pixels_show_as_they_come),
      TEST(any_sequence_of_changes_ends_on_the_right_picture),
      TEST(automatic_casts_where_cells_are_small_and_extracts_a_close_up),
      TEST(layers_that_exceed_the_memory_limit_become_triangles),
      TEST(a_renderer_gets_what_it_can_draw),
      TEST(a_store_gives_the_same_image_and_is_read_about_once),
      TEST(a_store_is_previewed_by_patches_until_its_samples_are_at_hand),
      TEST(a_damaged_store_fails_the_cast),
      TEST(ranks_plan_their_first_image_for_the_whole_step),
      TEST(each_rank_casts_its_own_part_whatever_the_others_do),
  };
  return RUN_TESTS(tests);
}
