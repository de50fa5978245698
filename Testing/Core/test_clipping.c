/* Clipping planes. */
#include "support/details.h"
#include <string.h>

static double height_over(iso_plane plane, vector at) {
  return dot(double_triple(plane.normal, 0), minus(at, double_triple(plane.origin, 0)));
}

static surface clipped(const surface *whole, iso_plane plane) {
  surface kept = triangle_soup(2 * whole->triangle_count);
  for (int64_t t = 0; t < whole->triangle_count; ++t) {
    vector polygon[4];
    int count = 0;
    for (int k = 0; k < 3; ++k) {
      const vector a = point_of(whole, corner_of(whole, t, k));
      const vector b = point_of(whole, corner_of(whole, t, k + 1));
      const double heights[2] = {height_over(plane, a), height_over(plane, b)};
      if (heights[0] <= 0)
        polygon[count++] = a;
      if ((heights[0] <= 0) != (heights[1] <= 0))
        polygon[count++] = between(a, b, heights[0] / (heights[0] - heights[1]));
    }
    for (int k = 2; k < count; ++k)
      add_triangle(&kept, polygon[0], polygon[k - 1], polygon[k]);
  }
  return kept;
}

static iso_plane random_plane(const iso_volume *volume) {
  const vector at = between(sample_position(volume, random_below(sample_count(volume))),
                            overview(volume, (vector){1, 0, 0}).target, 0.6);
  iso_plane plane = {{at.x, at.y, at.z}, {0, 0, 0}};
  for (int axis = 0; axis < 3; ++axis)
    plane.normal[axis] = random_between(-3, 3);
  return plane;
}

/* New corners are rounded to floats, which can tip one over to the next 256th of a pixel. */
static void assert_picture_is(const viewer *shown, const surface *expected) {
  assert_sound_scene(shown->scene);
  const picture actual = picture_of_scene(shown->camera, shown->scene);
  const picture wanted = picture_of_surface(shown->camera, expected);
  int64_t wrong = 0;
  for (int32_t i = 0; i < shown->camera.width * shown->camera.height; ++i)
    wrong += fabs(actual.depths[i] - wanted.depths[i]) > 1e-4;
  assert_in_range(wrong, 0, 1);
}

DEFINE_TEST(the_picture_is_that_of_the_clipped_whole_mesh) {
  for (grid kind = PLAIN_GRID; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(kind % 2 ? waves : shells, 41, 50, 34), kind);
    viewer shown = viewer_of(&volume, 0);
    viewer unculled = viewer_of(&volume, 0);
    assert_ok(iso_engine_set_method(unculled.engine, ISO_WHOLE_SURFACE));
    for (size_t i = 0; i < 4; ++i) {
      const iso_detail detail =
          i % 2 ? random_detail(&volume) : (iso_detail){.kind = ISO_DETAIL_FULL};
      set_detail(&shown, &volume, 0, detail);
      assert_ok(iso_engine_set_detail(unculled.engine, &detail));
      iso_plane planes[3];
      const size_t count = (i + kind) % 4;
      surface expected = *shown.wholes;
      for (size_t p = 0; p < count; ++p) {
        planes[p] = random_plane(&volume);
        expected = clipped(&expected, planes[p]);
      }
      assert_ok(iso_engine_set_planes(shown.engine, planes, count));
      assert_ok(iso_engine_set_planes(unculled.engine, planes, count));
      look_from(&shown, random_pose(&volume, (view_kind)random_below(VIEW_KIND_COUNT)));
      assert_picture_is(&shown, &expected);
      converge(unculled.engine);
      const picture culled = picture_of_scene(shown.camera, shown.scene);
      const picture all = picture_of_scene(shown.camera, unculled.scene);
      assert_int_equal(differing_pixels(&culled, &all), 0);
    }
  }
}

DEFINE_TEST(the_cut_away_half_is_not_extracted_and_hides_nothing) {
  const iso_volume volume = sampled(shells, 65, 65, 65);
  /* Between bricks, through samples, and between them. */
  for (int i = 0; i < 3; ++i) {
    viewer shown = viewer_of(&volume, 0);
    const iso_plane plane = {{0, 0, 32 + 1.5 * i}, {0, 0, i ? 1e-300 : 1e300}};
    assert_ok(iso_engine_set_planes(shown.engine, &plane, 1));
    look_from(&shown, overview(&volume, (vector){0.1, 0.2, 1}));
    const surface expected = clipped(shown.wholes, (iso_plane){{0, 0, plane.origin[2]}, {0, 0, 1}});
    assert_picture_is(&shown, &expected);
    assert_true(extracted(&shown) <= expected.triangle_count);
    for (size_t slot = 0; slot < iso_scene_slot_count(shown.scene); ++slot)
      assert_true(iso_scene_patch(shown.scene, slot)->bounds[5] <= plane.origin[2]);
    const picture opened = picture_of_scene(shown.camera, shown.scene);
    const picture shut = picture_of_surface(shown.camera, shown.wholes);
    assert_true(differing_pixels(&opened, &shut) > covered_pixels(&shut) * 9 / 10);
  }
}

DEFINE_TEST(moving_a_plane_extracts_only_near_it) {
  const iso_volume volume = sampled(waves, 81, 33, 33);
  viewer shown = viewer_of(&volume, 0);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  assert_ok(iso_engine_set_planes(shown.engine, &(iso_plane){{75, 0, 0}, {1, 0, 0}}, 1));
  converge(shown.engine);
  const int64_t before = extracted(&shown);
  assert_ok(iso_engine_set_planes(shown.engine, &(iso_plane){{77, 0, 0}, {1, 0, 0}}, 1));
  converge(shown.engine);
  assert_in_range(extracted(&shown) - before, 1, before / 8);
  assert_ok(iso_engine_set_planes(shown.engine, &(iso_plane){{-1, 0, 0}, {1, 0, 0}}, 1));
  converge(shown.engine);
  assert_int_equal(drawn(&shown), 0);
}

static const iso_patch *patch_of_the_same_brick(const iso_scene *scene, const iso_patch *like) {
  for (size_t k = 0; k < iso_scene_drawn_count(scene); ++k) {
    const iso_patch *patch = iso_scene_drawn(scene)[k];
    if (memcmp(&patch->origin, &like->origin, sizeof like->origin) == 0)
      return patch;
  }
  fail_msg("the uncut scene lacks that brick");
  return like;
}

/* As below, for a triangle without area: a cut vertex is on one of its sides. */
static double mismatch_on_sides(const iso_patch *patch, const uint16_t corners[3], vector at,
                                vector normal) {
  double least = INFINITY;
  for (int k = 0; k < 3; ++k) {
    const vector a = float_triple(patch->positions, corners[k]);
    const vector b = float_triple(patch->positions, corners[(k + 1) % 3]);
    const double weight = fmin(distance(a, at) / distance(a, b), 1);
    const vector blend = between(float_triple(patch->normals, corners[k]),
                                 float_triple(patch->normals, corners[(k + 1) % 3]), weight);
    least = fmin(least, distance(between(a, b, weight), at) + distance(blend, normal));
  }
  return least;
}

/* How far a vertex is from having both a place on that triangle and the normal of that place. A
 * narrow triangle magnifies the rounding of the place, which is divided out. */
static double mismatch(const iso_patch *patch, const uint16_t corners[3], vector at,
                       vector normal) {
  vector arms[3];
  for (int k = 0; k < 3; ++k)
    arms[k] = minus(float_triple(patch->positions, corners[k]), at);
  double areas[3];
  for (int k = 0; k < 3; ++k)
    areas[k] = length(cross(arms[(k + 1) % 3], arms[(k + 2) % 3]));
  vector offset = {0, 0, 0};
  vector blend = {0, 0, 0};
  for (int k = 0; k < 3; ++k) {
    const double weight = areas[k] / (areas[0] + areas[1] + areas[2]);
    offset = plus(offset, times(weight, arms[k]));
    blend = plus(blend, times(weight, float_triple(patch->normals, corners[k])));
  }
  const vector sides[2] = {minus(arms[1], arms[0]), minus(arms[2], arms[0])};
  const double width = length(cross(sides[0], sides[1])) / (length(sides[0]) + length(sides[1]));
  if (!(width > 0))
    return mismatch_on_sides(patch, corners, at, normal);
  return (length(offset) + distance(blend, normal)) / (1 + 1 / width);
}

static void assert_normals_are_of_the_uncut(const iso_patch *patch, const iso_patch *uncut) {
  for (uint32_t c = 0; c < 3 * patch->triangle_count; ++c) {
    const vector at = float_triple(patch->positions, patch->corners[c]);
    const vector normal = float_triple(patch->normals, patch->corners[c]);
    double least = INFINITY;
    for (size_t t = 0; t < uncut->triangle_count; ++t)
      if (uncut->cells[t] == patch->cells[c / 3])
        least = fmin(least, mismatch(uncut, uncut->corners + 3 * t, at, normal));
    assert_near(least, 0, 2e-5);
  }
  for (int64_t v = 0; v < uncut->vertex_count; ++v)
    assert_near(length(float_triple(uncut->normals, v)), 1, 1e-3);
}

static void assert_carried(const iso_patch *patch, bool on_cells) {
  for (int64_t v = 0; v < patch->vertex_count; ++v) {
    assert_true(length(float_triple(patch->normals, v)) <= 1.001);
    if (!on_cells)
      assert_near(distance(double_triple(patch->values, v), float_triple(patch->positions, v)), 0,
                  1e-4);
  }
}

DEFINE_TEST(values_and_normals_are_interpolated_to_the_cut) {
  for (int i = 0; i < 6; ++i) {
    iso_part part = part_of(sampled(waves, 41, 34, 35), 0);
    part.values = i % 2 ? cell_id_array(&part.volume) : position_array(&part.volume);
    viewer shown = viewer_of_parts(&part, 1, (double[]){0}, 1);
    viewer uncut = viewer_of(&part.volume, 0);
    const iso_detail detail = random_detail(&part.volume);
    set_detail(&shown, &part.volume, 0, detail);
    set_detail(&uncut, &part.volume, 0, detail);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    assert_ok(iso_engine_set_method(uncut.engine, ISO_WHOLE_SURFACE));
    converge(uncut.engine);
    assert_ok(iso_engine_set_planes(
        shown.engine, (iso_plane[]){random_plane(&part.volume), random_plane(&part.volume)}, 2));
    converge(shown.engine);
    const int64_t *cell = pick_mesh_of(shown.scene).cell_ids;
    for (size_t k = 0; k < iso_scene_drawn_count(shown.scene); ++k) {
      const iso_patch *patch = iso_scene_drawn(shown.scene)[k];
      assert_carried(patch, part.values.on_cells);
      assert_normals_are_of_the_uncut(patch, patch_of_the_same_brick(uncut.scene, patch));
      for (uint32_t c = 0; part.values.on_cells && c < 3 * patch->triangle_count; ++c)
        assert_int_equal(((const int32_t *)patch->values)[patch->corners[c]], cell[c / 3]);
      cell += patch->triangle_count;
    }
  }
}

DEFINE_TEST(bad_planes_are_refused_and_the_picture_stays) {
  const iso_volume volume = sampled(ball, 20, 20, 20);
  viewer shown = viewer_of(&volume, 0);
  const iso_plane good = {{9, 9, 9}, {1, 0, 0}};
  assert_ok(iso_engine_set_planes(shown.engine, &good, 1));
  look_from(&shown, overview(&volume, (vector){1, 2, 3}));
  const uint64_t revision = iso_scene_revision(shown.scene);
  const iso_plane bad[] = {{{0, 0, 0}, {0, 0, 0}},
                           {{NAN, 0, 0}, {1, 0, 0}},
                           {{0, 0, 0}, {1, NAN, 0}},
                           {{0, 0, 0}, {0, 0, INFINITY}}};
  for (size_t i = 0; i < COUNT_OF(bad); ++i)
    assert_int_equal(
        iso_engine_set_planes(shown.engine, (iso_plane[]){{{1, 1, 1}, {1, 1, 1}}, bad[i]}, 2),
        ISO_BAD_PLANE);
  iso_plane many[ISO_MAX_PLANES + 1];
  for (size_t i = 0; i < COUNT_OF(many); ++i)
    many[i] = good;
  assert_int_equal(iso_engine_set_planes(shown.engine, many, COUNT_OF(many)), ISO_BAD_PLANE);
  assert_int_equal(iso_engine_set_planes(shown.engine, NULL, 1), ISO_BAD_ARGUMENT);
  assert_ok(iso_engine_set_planes(shown.engine, &good, 1));
  assert_true(iso_engine_stats(shown.engine).converged);
  assert_int_equal(iso_scene_revision(shown.scene), revision);
}

int main(int argc, char **argv) {
  if (argc > 1 && strcmp(argv[1], "rays") == 0)
    use_rays();
  const struct CMUnitTest tests[] = {
      TEST(the_picture_is_that_of_the_clipped_whole_mesh),
      TEST(the_cut_away_half_is_not_extracted_and_hides_nothing),
      TEST(moving_a_plane_extracts_only_near_it),
      TEST(values_and_normals_are_interpolated_to_the_cut),
      TEST(bad_planes_are_refused_and_the_picture_stays),
  };
  return RUN_TESTS(tests);
}
