/* The welded mesh: its buffers, channels, progress and cleaning. */
#include "support/brute_force.h"

static iso_mesh_plan *planned_at_each(const iso_volume *volume, const double *isovalues,
                                      int32_t count) {
  return planned(
      &(iso_mesh_request){volume, built_index(volume), isovalues, count, .detail = NULL});
}

DEFINE_TEST(several_isovalues_follow_one_another) {
  const iso_volume volume = sampled(waves, 20, 19, 18);
  const double isovalues[] = {0.7, NAN, -0.4, 99, 0.7};
  const surface all = filled_surface(planned_at_each(&volume, isovalues, COUNT_OF(isovalues)));
  int64_t points = 0;
  int64_t triangles = 0;
  for (size_t i = 0; i < COUNT_OF(isovalues); ++i) {
    const surface one = checked_surface_at(&volume, isovalues[i]);
    assert_true(points + one.point_count <= all.point_count);
    for (int64_t p = 0; p < one.point_count; ++p) {
      assert_near(distance(point_of(&all, points + p), point_of(&one, p)), 0, 0);
      assert_near(read_value(ISO_FLOAT64, all.mesh.scalars, points + p), isovalues[i], 0);
    }
    for (int64_t t = 0; t < one.triangle_count; ++t)
      for (int k = 0; k < 3; ++k)
        assert_int_equal(corner_of(&all, triangles + t, k), points + corner_of(&one, t, k));
    points += one.point_count;
    triangles += one.triangle_count;
  }
  assert_int_equal(all.point_count, points);
  assert_int_equal(all.triangle_count, triangles);
  for (int64_t t = 0; t <= triangles; ++t)
    assert_int_equal(((const int64_t *)all.mesh.offsets)[t], 3 * t);
}

DEFINE_TEST(isovalues_that_cross_nothing_give_an_empty_mesh) {
  static const double isovalues[] = {NAN, INFINITY, -INFINITY, 1e300, -1e300, 1, 9.001};
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const iso_volume volume = random_integers(type, 1, 9, 10, 10, 10);
    const surface made = filled_surface(planned_at_each(&volume, isovalues, COUNT_OF(isovalues)));
    assert_int_equal(made.point_count, 0);
    assert_int_equal(made.triangle_count, 0);
    assert_int_equal(iso_mesh_point_count(planned_at_each(&volume, NULL, 0)), 0);
  }
}

DEFINE_TEST(narrow_buffers_hold_the_same_mesh) {
  const iso_volume volume = on_grid(sampled(noise, 19, 18, 17), ROTATED_GRID);
  const iso_mesh_plan *plan = planned_at(&volume, 0.25);
  const surface wide = filled_surface(plan);
  float *points = scratch(3 * wide.point_count, sizeof *points);
  float *scalars = scratch(wide.point_count, sizeof *scalars);
  int32_t *corners = scratch(3 * wide.triangle_count, sizeof *corners);
  int32_t *offsets = scratch(wide.triangle_count + 1, sizeof *offsets);
  iso_mesh narrow = {
      .point_type = ISO_FLOAT32, .id_type = ISO_INT32, .points = points, .corners = corners};
  assert_ok(iso_mesh_fill(plan, &narrow, NULL));
  for (int64_t p = 0; p < wide.point_count; ++p)
    assert_near(distance(float_triple(points, p), point_of(&wide, p)), 0, 1e-5);
  for (int64_t i = 0; i < 3 * wide.triangle_count; ++i)
    assert_int_equal(corners[i], ((const int64_t *)wide.mesh.corners)[i]);

  narrow.scalar_type = ISO_FLOAT32;
  narrow.scalars = scalars;
  narrow.offsets = offsets;
  offsets[0] = -1;
  assert_ok(iso_mesh_fill(plan, &narrow, NULL));
  for (int64_t p = 0; p < wide.point_count; ++p)
    assert_near(scalars[p], 0.25, 0);
  for (int64_t t = 0; t <= wide.triangle_count; ++t)
    assert_int_equal(offsets[t], 3 * t);
}

/* Two planes of 3x + y and of 120 - 5z, which interpolation reproduces. */
static iso_array linear_planes(const iso_volume *volume, iso_type type) {
  void **planes = scratch(2, sizeof *planes);
  for (int c = 0; c < 2; ++c)
    planes[c] = scratch(sample_count(volume), iso_type_size(type));
  for (int64_t i = 0; i < sample_count(volume); ++i) {
    const vector at = sample_position(volume, i);
    write_value(type, planes[0], i, 3 * at.x + at.y);
    write_value(type, planes[1], i, 120 - 5 * at.z);
  }
  return (iso_array){.type = type, .components = 2, .planes = (const void *const *)planes};
}

DEFINE_TEST(point_channels_are_interpolated_and_rounded) {
  const iso_volume volume = sampled(noise, 19, 18, 17);
  const iso_mesh_plan *plan = planned_at(&volume, 0);
  surface made = unfilled_surface(plan);
  const void *values[ISO_TYPE_COUNT];
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type)
    values[type] = add_channel(&made, linear_planes(&volume, type));
  assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type)
    for (int64_t p = 0; p < made.point_count; ++p) {
      const vector at = point_of(&made, p);
      const double tolerance = type < ISO_FLOAT32 ? 0.5001 : 0.0001;
      assert_near(read_value(type, values[type], 2 * p), 3 * at.x + at.y, tolerance);
      assert_near(read_value(type, values[type], 2 * p + 1), 120 - 5 * at.z, tolerance);
    }
}

DEFINE_TEST(channels_of_long_integers_lose_no_bits) {
  const iso_volume volume = sampled(noise, 10, 10, 10);
  const uint64_t base = UINT64_MAX - 1000;
  uint64_t *source = scratch(sample_count(&volume), sizeof *source);
  for (uint64_t i = 0; i < 1000; ++i)
    source[i] = base + i % 10 * 100;
  const iso_mesh_plan *plan = planned_at(&volume, 0);
  surface made = unfilled_surface(plan);
  const uint64_t *values =
      add_channel(&made, (iso_array){.type = ISO_UINT64, .components = 1, .data = source});
  assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
  for (int64_t p = 0; p < made.point_count; ++p)
    assert_near((double)(values[p] - base), 100 * point_of(&made, p).x, 0.501);
}

/* With two channels: the samples' positions, and the cells' ids. */
static surface surface_with_channels(const iso_volume *volume, double isovalue) {
  const iso_mesh_plan *plan = planned_at(volume, isovalue);
  surface made = unfilled_surface(plan);
  add_channel(&made, position_array(volume));
  add_channel(&made, cell_id_array(volume));
  assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
  return made;
}

static void assert_channels_agree(const surface *with) {
  for (int64_t p = 0; p < with->point_count; ++p)
    assert_near(distance(double_triple(with->mesh.channels[0].values, p), point_of(with, p)), 0,
                1e-4);
  for (int64_t t = 0; t < with->triangle_count; ++t)
    assert_int_equal(((const int32_t *)with->mesh.channels[1].values)[t], with->mesh.cell_ids[t]);
}

DEFINE_TEST(channels_follow_points_and_cells_on_every_grid) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(noise, 19, 10, 11), kind);
    const surface made = surface_with_channels(&volume, 0);
    assert_channels_agree(&made);
  }
}

/* Flags, even if none is set, make the bricks do what the sweep otherwise does. */
static void assert_sweep_agrees_with_bricks(iso_volume volume, double isovalue) {
  const surface swept = surface_with_channels(&volume, isovalue);
  volume.skipped_cells = (iso_flags){scratch(cell_count(&volume), 1), 1};
  const surface by_bricks = surface_with_channels(&volume, isovalue);
  assert_true(swept.triangle_count > 0);
  assert_int_equal(hash_in_any_order(&swept), hash_in_any_order(&by_bricks));
  assert_int_equal(defects_of(&swept).open_edges, defects_of(&by_bricks).open_edges);
}

/* The sizes lie around those of a group, a word, a band, a task and a word of groups. */
DEFINE_TEST(the_sweep_and_the_bricks_give_the_same_bytes) {
  static const int64_t sizes[][3] = {{2, 2, 40},   {15, 33, 2},   {16, 32, 3},  {17, 65, 4},
                                     {63, 2, 33},  {64, 9, 34},   {65, 34, 5},  {3, 66, 65},
                                     {1024, 3, 3}, {1025, 17, 2}, {2100, 10, 3}};
  for (int i = 0; i < (int)COUNT_OF(sizes); ++i) {
    const int64_t *n = sizes[i];
    const iso_volume levels =
        random_integers((iso_type)(i % ISO_TYPE_COUNT), 0, 4, n[0], n[1], n[2]);
    assert_sweep_agrees_with_bricks(on_grid(levels, (grid)(i % GRID_COUNT)), i % 2 ? 2 : 3.5);
  }
}

/* Most bricks are not crossed, so most samples are never loaded. */
DEFINE_TEST(the_sweep_finds_lone_specks_and_their_gradients) {
  for (int trial = 0; trial < 3; ++trial) {
    const iso_volume volume = random_integers(ISO_INT16, 0, 50, 97 + 16 * trial, 73, 41);
    for (int i = 0; i < 60; ++i) {
      int64_t at[3];
      for (int axis = 0; axis < 3; ++axis) /* next to a brick's face */
        at[axis] = (8 * random_below(20) + random_below(3) + volume.samples[axis] - 1) %
                   volume.samples[axis];
      write_value(ISO_INT16, samples_of(&volume), sample_id(&volume, at[0], at[1], at[2]), 99);
    }
    checked_surface_at(&volume, 70);
    assert_sweep_agrees_with_bricks(volume, 70);
  }
}

static int64_t count_flat_triangles(const surface *of) {
  int64_t count = 0;
  for (int64_t t = 0; t < of->triangle_count; ++t)
    count += length(area_vector(of, t)) == 0;
  return count;
}

static void remove_degenerate(surface *from) {
  assert_ok(iso_mesh_remove_degenerate(&from->mesh, &from->point_count, &from->triangle_count));
}

/* Each remaining point has all the attributes of one original. */
static void assert_points_come_from(const surface *cleaned, const surface *original) {
  int64_t source = 0;
  for (int64_t p = 0; p < cleaned->point_count; ++p, ++source) {
    const iso_mesh *a = &cleaned->mesh;
    const iso_mesh *b = &original->mesh;
    while (source < original->point_count &&
           (distance(point_of(cleaned, p), point_of(original, source)) > 0 ||
            distance(float_triple(a->normals, p), float_triple(b->normals, source)) > 0 ||
            distance(float_triple(a->gradients, p), float_triple(b->gradients, source)) > 0 ||
            a->sample_ids[p] != b->sample_ids[source]))
      ++source;
    assert_true(source < original->point_count);
  }
}

DEFINE_TEST(cleaning_leaves_a_closed_surface_without_flat_triangles) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(ties_in_zeros(11 + kind), kind);
    const surface original = surface_at(&volume, 2);
    surface cleaned = surface_with_channels(&volume, 2);
    assert_true(count_flat_triangles(&cleaned) > 100);
    remove_degenerate(&cleaned);
    assert_int_equal(count_flat_triangles(&cleaned), 0);
    const defects found = defects_of(&cleaned);
    assert_int_equal(found.open_edges, 0);
    assert_int_equal(found.doubled_faces, 0);
    assert_int_equal(found.unused_points, 0);
    assert_near(enclosed_volume(&cleaned) / enclosed_volume(&original), 1, 1e-9);
    assert_channels_agree(&cleaned);
    assert_points_come_from(&cleaned, &original);
  }
}

DEFINE_TEST(cleaning_narrow_buffers_gives_the_same_triangles) {
  const iso_volume volume = ties_in_zeros(12);
  const iso_mesh_plan *plan = planned_at(&volume, 2);
  surface wide = filled_surface(plan);
  surface narrow = {{.point_type = ISO_FLOAT32,
                     .id_type = ISO_INT32,
                     .points = scratch(3 * wide.point_count, sizeof(float)),
                     .corners = scratch(3 * wide.triangle_count, sizeof(int32_t))},
                    wide.point_count,
                    wide.triangle_count};
  assert_ok(iso_mesh_fill(plan, &narrow.mesh, NULL));
  remove_degenerate(&wide);
  remove_degenerate(&narrow);
  assert_int_equal(narrow.triangle_count, wide.triangle_count);
  for (int64_t i = 0; i < 3 * wide.triangle_count; ++i) {
    const vector actual = float_triple(narrow.mesh.points, ((int32_t *)narrow.mesh.corners)[i]);
    assert_near(distance(actual, point_of(&wide, ((int64_t *)wide.mesh.corners)[i])), 0, 0);
  }
}

DEFINE_TEST(cleaning_keeps_a_sound_mesh_and_removes_a_lone_point) {
  const iso_volume sound = sampled(noise, 12, 12, 12);
  surface made = surface_at(&sound, 0);
  const uint64_t before = hash_surface(&made);
  remove_degenerate(&made);
  assert_int_equal(hash_surface(&made), before);

  const iso_volume lone = blank_volume(ISO_UINT8, 3, 3, 3);
  write_value(ISO_UINT8, samples_of(&lone), sample_id(&lone, 1, 1, 1), 1);
  made = surface_at(&lone, 1);
  assert_int_equal(made.triangle_count, 8);
  remove_degenerate(&made);
  assert_int_equal(made.triangle_count, 0);
  assert_int_equal(made.point_count, 0);
}

typedef struct listener {
  int reports;
  int abort_at;
  double latest;
} listener;

static bool listen_to(void *context, double fraction) {
  listener *heard = context;
  assert_true(fraction >= heard->latest && fraction <= 1);
  heard->latest = fraction;
  return ++heard->reports != heard->abort_at;
}

DEFINE_TEST(progress_rises_to_one_and_can_abort) {
  const iso_volume volume = sampled(waves, 20, 20, 20);
  const iso_mesh_request request = {&volume, built_index(&volume), (double[]){-1, 0, 1}, 3,
                                    .detail = NULL};
  listener heard = {.abort_at = 1};
  const iso_progress progress = {listen_to, &heard};
  iso_mesh_plan *aborted = NULL;
  assert_int_equal(iso_mesh_plan_create(&request, &progress, &aborted), ISO_ABORTED);
  assert_null(aborted);
  assert_int_equal(heard.reports, 1);

  const iso_mesh_plan *plan = planned(&request);
  const surface made = unfilled_surface(plan);
  heard = (listener){.abort_at = 1};
  assert_int_equal(iso_mesh_fill(plan, &made.mesh, &progress), ISO_ABORTED);
  assert_int_equal(heard.reports, 1);
  heard = (listener){.abort_at = 0};
  assert_ok(iso_mesh_fill(plan, &made.mesh, &progress));
  assert_near(heard.latest, 1, 0);
  const surface undisturbed = filled_surface(plan);
  assert_int_equal(hash_surface(&made), hash_surface(&undisturbed));
}

static void assert_request_refused(const iso_volume *volume, const iso_index *index,
                                   const double *isovalues, int32_t count) {
  const iso_mesh_request request = {volume, index, isovalues, count, .detail = NULL};
  iso_mesh_plan *plan = NULL;
  assert_int_equal(iso_mesh_plan_create(&request, NULL, &plan), ISO_BAD_ARGUMENT);
}

DEFINE_TEST(malformed_requests_are_refused) {
  const iso_volume volume = sampled(ball, 9, 9, 9);
  const iso_volume other = sampled(ball, 9, 9, 10);
  const double isovalue = 0;
  assert_request_refused(NULL, built_index(&volume), &isovalue, 1);
  assert_request_refused(&volume, NULL, &isovalue, 1);
  assert_request_refused(&volume, unbuilt_index(&volume), &isovalue, 1);
  assert_request_refused(&volume, built_index(&other), &isovalue, 1);
  assert_request_refused(&volume, built_index(&volume), NULL, 1);
  assert_request_refused(&volume, built_index(&volume), &isovalue, -1);
  iso_mesh_plan *plan = NULL;
  assert_int_equal(iso_mesh_plan_create(NULL, NULL, &plan), ISO_BAD_ARGUMENT);
}

#define assert_fill_refused_after(plan, change)                                                    \
  do {                                                                                             \
    iso_mesh mesh = unfilled_surface(plan).mesh;                                                   \
    change;                                                                                        \
    assert_int_equal(iso_mesh_fill(plan, &mesh, NULL), ISO_BAD_ARGUMENT);                          \
  } while (0)

DEFINE_TEST(unsuitable_buffers_are_refused) {
  const iso_volume volume = sampled(ball, 9, 9, 9);
  const iso_mesh_plan *plan = planned_at(&volume, 0);
  assert_fill_refused_after(plan, mesh.points = NULL);
  assert_fill_refused_after(plan, mesh.corners = NULL);
  assert_fill_refused_after(plan, mesh.point_type = ISO_INT32);
  assert_fill_refused_after(plan, mesh.id_type = ISO_UINT16);
  assert_fill_refused_after(plan, mesh.scalar_type = ISO_INT8);
  assert_fill_refused_after(plan, mesh.channel_count = 1); /* and that channel is all zeros */
  const iso_mesh sound = unfilled_surface(plan).mesh;
  assert_int_equal(iso_mesh_fill(NULL, &sound, NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_mesh_remove_degenerate(&sound, NULL, NULL), ISO_BAD_ARGUMENT);
}

static uint64_t hash_mesh_of(const void *volume) {
  const surface made = surface_at(volume, 1);
  assert_true(made.triangle_count > 0);
  return hash_surface(&made);
}

DEFINE_TEST(kernels_and_threads_change_no_byte) {
  const iso_volume holed = on_grid(sampled(waves, 50, 45, 47), ROTATED_GRID);
  for (int i = 0; i < 50; ++i)
    write_value(ISO_FLOAT32, samples_of(&holed), random_below(sample_count(&holed)), NAN);
  assert_same_in_every_variant(hash_mesh_of, &holed);
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const iso_volume levels = random_integers(type, 0, 9, 27, 11, 10);
    const iso_volume volume = on_grid(levels, (grid)(type % GRID_COUNT));
    assert_same_in_every_variant(hash_mesh_of, &volume);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(several_isovalues_follow_one_another),
      TEST(isovalues_that_cross_nothing_give_an_empty_mesh),
      TEST(narrow_buffers_hold_the_same_mesh),
      TEST(point_channels_are_interpolated_and_rounded),
      TEST(channels_of_long_integers_lose_no_bits),
      TEST(channels_follow_points_and_cells_on_every_grid),
      TEST(the_sweep_and_the_bricks_give_the_same_bytes),
      TEST(the_sweep_finds_lone_specks_and_their_gradients),
      TEST(cleaning_leaves_a_closed_surface_without_flat_triangles),
      TEST(cleaning_narrow_buffers_gives_the_same_triangles),
      TEST(cleaning_keeps_a_sound_mesh_and_removes_a_lone_point),
      TEST(progress_rises_to_one_and_can_abort),
      TEST(malformed_requests_are_refused),
      TEST(unsuitable_buffers_are_refused),
      TEST(kernels_and_threads_change_no_byte),
  };
  return RUN_TESTS(tests);
}
