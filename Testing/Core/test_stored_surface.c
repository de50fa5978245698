/* A surface from a store is the surface of the same volume in memory. */
#include "support/details.h"
#include "support/ranks.h"
#include "support/stores.h"
#include "support/wires.h"

static iso_volume in_type(iso_volume floats, iso_type type, int components, bool on_cells) {
  iso_volume volume = floats;
  const int64_t count = on_cells ? cell_count(&floats) : sample_count(&floats);
  void *values = scratch(count * components, iso_type_size(type));
  for (int64_t i = 0; i < count * components; ++i)
    write_value(type, values, i,
                (50 + 30 * read_value(ISO_FLOAT32, floats.field.data, i / components)) /
                    (double)(1 + i % components));
  volume.field = (iso_array){type, components, on_cells, .data = values};
  return volume;
}

static iso_flags random_flags(int64_t count) {
  uint8_t *flags = scratch(count, 1);
  for (int64_t i = 0; i < count; ++i)
    flags[i] = (uint8_t)(random_below(60) == 0 ? 6 : 1);
  return (iso_flags){flags, 2};
}

static iso_volume varied_volume(int trial) {
  const int components = trial % 5 == 4 ? 2 : 1;
  iso_volume volume = in_type(awkward_volume(waves, 75), (iso_type)(trial % ISO_TYPE_COUNT),
                              components, trial % 7 == 3);
  volume.component = components == 2 && trial % 2 ? ISO_MAGNITUDE : 0;
  if (trial % 4 == 1)
    volume.missing_samples = random_flags(sample_count(&volume));
  if (trial % 6 == 1)
    volume.skipped_cells = random_flags(cell_count(&volume));
  for (int i = 0; trial % ISO_TYPE_COUNT >= ISO_FLOAT32 && i < 40; ++i)
    write_value(volume.field.type, samples_of(&volume), random_below(cell_count(&volume)),
                i % 2 ? NAN : INFINITY);
  return on_grid(volume, (grid)(trial % GRID_COUNT));
}

static surface mesh_of(iso_part part, const iso_array others[2], const iso_detail *detail) {
  const iso_mesh_plan *plan = planned(
      &(iso_mesh_request){&part.volume, part.index, (double[]){50.5, 64}, 2, .detail = detail});
  surface made = unfilled_surface(plan);
  (void)add_channel(&made, others[0]);
  (void)add_channel(&made, others[1]);
  assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
  return made;
}

DEFINE_TEST(the_mesh_has_the_same_bytes) {
  for (int trial = 0; trial < 30; ++trial) {
    const iso_volume volume = varied_volume(trial);
    const iso_array others[2] = {position_array(&volume), cell_id_array(&volume)};
    const char *path = temporary_path("mesh.isv");
    assert_ok(write_series(path, &volume, 1, others, 2, NULL));
    iso_cursor *cursor = cursor_in(opened(path));
    iso_cursor_set_cache(cursor, trial % 2 ? 0 : SIZE_MAX);
    const iso_detail detail = {trial % 3 == 2 ? ISO_DETAIL_ERROR_BOUND : ISO_DETAIL_FULL,
                               .error_percent = 2};
    const surface expected =
        mesh_of((iso_part){volume, .index = built_index(&volume)}, others, &detail);
    const surface actual =
        mesh_of(stored_part(cursor, volume.component),
                (iso_array[2]){iso_cursor_array(cursor, 1), iso_cursor_array(cursor, 2)}, &detail);
    assert_int_equal(actual.triangle_count, expected.triangle_count);
    assert_int_equal(hash_in_any_order(&actual), hash_in_any_order(&expected));
  }
}

DEFINE_TEST(shares_of_a_mesh_are_even_and_make_up_the_whole) {
  const iso_volume volume = closed(sampled(waves, 81, 65, 81));
  const iso_part part = stored_part(cursor_of(&volume), 0);
  for (int level = 0; level < 2; ++level) {
    const iso_mesh_request request = {&part.volume, part.index, (double[]){0}, 1,
                                      .detail = &(iso_detail){.finest_level = level}};
    const int64_t whole = iso_mesh_triangle_count(planned(&request));
    surface shares[3];
    for (int i = 0; i < 3; ++i) {
      iso_mesh_plan *plan = NULL;
      assert_ok(iso_mesh_plan_create_share(&request, i, 3, NULL, &plan));
      shares[i] = filled_surface(plan);
      iso_mesh_plan_destroy(plan);
      assert_near((double)shares[i].triangle_count, (double)whole / 3, (double)whole / 8);
    }
    const surface joined = welded_surfaces(shares, 3);
    assert_int_equal(joined.triangle_count, whole);
    assert_int_equal(defects_of(&joined).open_edges, 0);
  }
}

DEFINE_TEST(the_picture_is_exact_from_every_kind_of_camera) {
  for (int trial = 0; trial < 20; ++trial) {
    const iso_volume volume = varied_volume(trial);
    iso_cursor *cursor = cursor_of(&volume);
    const iso_part part = stored_part(cursor, volume.component);
    viewer shown = stored_viewer(part, &volume, (double[]){50.5, 64}, 1 + (size_t)trial % 2);
    iso_cursor_set_cache(cursor, trial % 3 ? SIZE_MAX : 0);
    assert_ok(iso_engine_set_reading(shown.engine, (iso_reading){1 + trial % 4, true}));
    for (int kind = trial % 3; kind < VIEW_KIND_COUNT; kind += 3) {
      if (kind > 2)
        assert_ok(iso_engine_set_parts(shown.engine, &part, 1));
      move_to(&shown, random_pose(&volume, (view_kind)kind));
      while (trial % 2 && !iso_engine_stats(shown.engine).settled)
        assert_ok(iso_engine_step(shown.engine, (iso_budget){0, .preview_bricks = 20}));
      converge(shown.engine);
      (void)assert_exact_picture(&shown);
    }
  }
}

/* Thick enough for whole bricks on either side of each sheet. */
static double onion(vector at) {
  return cos(2 * M_PI * sqrt(dot(at, at)) / 0.9 + 0.6);
}

static iso_volume pierced(iso_volume volume, bool by_flags) {
  uint8_t *flags = scratch(sample_count(&volume), 1);
  for (int64_t x = 0; x < volume.samples[0]; ++x)
    for (int64_t y = 40; y < 44; ++y)
      for (int64_t z = 40; z < 90; ++z) {
        const int64_t id = sample_id(&volume, x, y, z);
        flags[id] = fabs(read_value(ISO_FLOAT32, volume.field.data, id)) < 0.2;
        if (flags[id] && !by_flags)
          write_value(ISO_FLOAT32, samples_of(&volume), id, NAN);
      }
  volume.missing_samples = (iso_flags){by_flags ? flags : NULL, 1};
  return volume;
}

static double slabs(vector at) {
  return sin(3 * M_PI * (at.x + 0.1 * at.y));
}

DEFINE_TEST(implicit_occluders_hide_nothing_that_shows) {
  for (int trial = 0; trial < 4; ++trial) {
    iso_volume volume = sampled(trial == 0 ? onion : slabs, 140, 100, 120);
    volume = on_grid(trial < 2 ? volume : pierced(volume, trial == 3),
                     trial == 1 ? MIRRORED_GRID : PLAIN_GRID);
    const iso_part part = stored_part(cursor_of(&volume), 0);
    iso_engine *engines[2] = {empty_engine(), empty_engine()};
    assert_ok(iso_engine_set_method(engines[1], ISO_WHOLE_SURFACE));
    for (int view = 0; view < 2 * VIEW_KIND_COUNT; ++view) {
      const pose from = view % VIEW_KIND_COUNT == OUTSIDE_VIEW
                            ? overview(&volume, (vector){1, -0.02, 0.01})
                            : random_pose(&volume, (view_kind)(view % VIEW_KIND_COUNT));
      const iso_camera camera = camera_of(from);
      const vector centre = overview(&volume, (vector){1, 0, 0}).target;
      const iso_plane plane = {{centre.x, centre.y, centre.z}, {random_between(-1, 1), 1, 0.3}};
      const iso_detail detail = view % 4 == 3 ? random_levels() : (iso_detail){0};
      picture pictures[2];
      for (int i = 0; i < 2; ++i) {
        assert_ok(iso_engine_set_parts(engines[i], &part, 1));
        assert_ok(iso_engine_set_isovalues(engines[i], (double[]){0}, 1));
        assert_ok(iso_engine_set_camera(engines[i], &camera));
        assert_ok(iso_engine_set_planes(engines[i], &plane, view >= VIEW_KIND_COUNT));
        assert_ok(iso_engine_set_detail(engines[i], &detail));
        converge(engines[i]);
        pictures[i] = picture_of_scene(camera, iso_engine_scene(engines[i]));
      }
      assert_int_equal(differing_pixels(&pictures[0], &pictures[1]), 0);
    }
  }
}

static int64_t meta_cells_read(const iso_store *store, iso_method method, iso_reading reading) {
  iso_cursor *cursor = cursor_in(store);
  const iso_part part = stored_part(cursor, 0);
  viewer shown = {.engine = empty_engine()};
  assert_ok(iso_engine_set_parts(shown.engine, &part, 1));
  assert_ok(iso_engine_set_isovalues(shown.engine, (double[]){0}, 1));
  assert_ok(iso_engine_set_method(shown.engine, method));
  assert_ok(iso_engine_set_reading(shown.engine, reading));
  pose from = overview(&part.volume, (vector){0.2, 0.3, 1});
  from.width = from.height = 400;
  look_from(&shown, from);
  return iso_cursor_get_stats(cursor).meta_cells_read;
}

DEFINE_TEST(what_is_hidden_is_not_read) {
  const iso_volume volume = sampled(onion, 200, 200, 200);
  const iso_store *store = opened(stored_series(&volume, 1));
  const int64_t all = meta_cells_read(store, ISO_WHOLE_SURFACE, (iso_reading){8, false});
  const int64_t implicit = meta_cells_read(store, ISO_VISIBILITY_MAPS, (iso_reading){1000, true});
  const int64_t explicit = meta_cells_read(store, ISO_VISIBILITY_MAPS, (iso_reading){1000, false});
  assert_true(all < iso_store_get_info(store)->meta_cell_count);
  assert_true(implicit < explicit && explicit < 3 * all / 4);
  assert_true(meta_cells_read(store, ISO_VISIBILITY_MAPS, (iso_reading){1, false}) < explicit);
}

DEFINE_TEST(coarse_levels_are_closed_and_read_no_fine_samples) {
  const iso_volume volume = closed(sampled(waves, 130, 67, 97));
  iso_cursor *cursor = cursor_of(&volume);
  const iso_part part = stored_part(cursor, 0);
  for (int trial = 0; trial < 8; ++trial) {
    const iso_detail detail = trial == 0 ? (iso_detail){.finest_level = 1} : random_detail(&volume);
    const surface made = filled_surface(planned(
        &(iso_mesh_request){&part.volume, part.index, (double[]){0}, 1, .detail = &detail}));
    assert_int_equal(defects_of(&made).open_edges, 0);
    if (trial > 0)
      continue;
    assert_in_range(iso_cursor_get_stats(cursor).meta_cells_read, 1, 3 * 2 * 2);
    const surface fine = surface_at(&volume, 0);
    assert_near(enclosed_volume(&made), enclosed_volume(&fine),
                0.08 * fabs(enclosed_volume(&fine)));
  }
}

DEFINE_TEST(a_sender_reads_again_what_the_cache_has_dropped) {
  const iso_volume volume = sampled(waves, 70, 70, 70);
  iso_cursor *cursor = cursor_of(&volume);
  iso_cursor_set_cache(cursor, 0);
  iso_part part = stored_part(cursor, 0);
  part.values = iso_cursor_array(cursor, 0);
  viewer shown = stored_viewer(part, &volume, (double[]){0}, 1);
  look_from(&shown, overview(&volume, (vector){1, 2, 3}));
  assert_int_equal(hash_of_fresh_copy(ISO_TRANSFER_SAMPLES, shown.engine),
                   hash_triangles(shown.scene));
}

DEFINE_TEST(ranks_share_what_is_visible_evenly) {
  const iso_volume volume = sampled(shells, 200, 200, 200);
  const iso_store *store = opened(stored_series(&volume, 1));
  const surface whole = surface_at(&volume, 0);
  int64_t alone = 0;
  for (int ranks = 1; ranks <= 3; ++ranks) {
    communicator all = {0};
    iso_cursor *cursors[3];
    for (int i = 0; i < ranks; ++i) {
      iso_cursor_share(cursors[i] = cursor_in(store), i, ranks);
      const iso_part part = stored_part(cursors[i], 0);
      add_rank(&all, &part);
    }
    /* All of it falls in one corner of the picture. */
    pose from = overview(&volume, (vector){1, 2, 3});
    from.target.x += 90;
    from.half_height *= 2;
    move_ranks(&all, from);
    settle_ranks(&all, (iso_budget){.seconds = INFINITY});
    assert_ranks_show(&all, &whole);
    alone = ranks == 1 ? iso_cursor_get_stats(*cursors).meta_cells_read : alone;
    for (int i = 0; i < ranks; ++i)
      assert_near((double)iso_cursor_get_stats(cursors[i]).meta_cells_read, (double)alone / ranks,
                  0.25 * (double)alone / ranks);
    move_ranks(&all, orbited(from, 70));
    settle_ranks(&all, (iso_budget){0.001, .preview_bricks = 50});
    assert_ranks_show(&all, &whole);
  }
}

DEFINE_TEST(fetching_ahead_covers_what_the_next_step_reads) {
  const iso_volume same = sampled(shells, 130, 130, 130);
  const iso_volume steps[3] = {same, same, blank_volume(ISO_FLOAT32, 130, 130, 130)};
  iso_cursor *cursor = cursor_in(opened(stored_series(steps, 3)));
  viewer shown = stored_viewer(stored_part(cursor, 0), &same, (double[]){0}, 1);
  look_from(&shown, overview(&same, (vector){1, 2, 3}));
  assert_ok(iso_cursor_fetch_ahead(cursor, 1));
  const iso_cursor_stats before = iso_cursor_get_stats(cursor);

  assert_ok(iso_cursor_seek(cursor, 1));
  const iso_part next = stored_part(cursor, 0);
  assert_ok(iso_engine_set_parts(shown.engine, &next, 1));
  converge(shown.engine);
  (void)assert_exact_picture(&shown);
  const int64_t read = iso_cursor_get_stats(cursor).bytes_read - before.bytes_read;
  assert_near((double)before.bytes_fetched_ahead, (double)read, 0.01 * (double)read);

  /* The time-octree knows that the last step has no surface. */
  assert_ok(iso_cursor_fetch_ahead(cursor, 2));
  assert_in_range(iso_cursor_get_stats(cursor).bytes_fetched_ahead - before.bytes_fetched_ahead, 1,
                  999);
  assert_int_equal(iso_cursor_get_stats(cursor).searches, 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(the_mesh_has_the_same_bytes),
                                     TEST(shares_of_a_mesh_are_even_and_make_up_the_whole),
                                     TEST(the_picture_is_exact_from_every_kind_of_camera),
                                     TEST(implicit_occluders_hide_nothing_that_shows),
                                     TEST(what_is_hidden_is_not_read),
                                     TEST(coarse_levels_are_closed_and_read_no_fine_samples),
                                     TEST(a_sender_reads_again_what_the_cache_has_dropped),
                                     TEST(ranks_share_what_is_visible_evenly),
                                     TEST(fetching_ahead_covers_what_the_next_step_reads)};
  return RUN_TESTS(tests);
}
