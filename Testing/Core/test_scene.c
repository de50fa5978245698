/* What patches carry, and the meshes that are made from a scene. */
#include "support/viewers.h"

static viewer converged_view(const iso_part *parts, size_t part_count, const double *isovalues,
                             size_t isovalue_count) {
  viewer shown = viewer_of_parts(parts, part_count, isovalues, isovalue_count);
  look_from(&shown, overview(&parts->volume, (vector){1, 2, 3}));
  assert_true(assert_exact_picture(&shown) > 0);
  return shown;
}

DEFINE_TEST(point_values_are_interpolated) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    iso_part part = part_of(on_grid(sampled(waves, 20, 19, 18), kind), 0);
    part.values = position_array(&part.volume);
    const iso_scene *scene = converged_view(&part, 1, (double[]){0}, 1).scene;
    assert_int_equal(iso_scene_get_format(scene)->value_type, ISO_FLOAT64);
    assert_int_equal(iso_scene_get_format(scene)->value_components, 3);
    const vector shift = double_triple(iso_scene_get_format(scene)->shift, 0);
    for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
      const iso_patch *patch = iso_scene_drawn(scene)[i];
      for (int64_t v = 0; v < patch->vertex_count; ++v) {
        const vector position = plus(float_triple(patch->positions, v), shift);
        assert_near(distance(double_triple(patch->values, v), position), 0, 1e-4);
      }
    }
  }
}

DEFINE_TEST(cell_values_are_flat_across_each_triangle) {
  iso_part part = part_of(sampled(noise, 20, 19, 18), 0);
  part.values = cell_id_array(&part.volume);
  const iso_scene *scene = converged_view(&part, 1, (double[]){0}, 1).scene;
  const int64_t *cell_ids = pick_mesh_of(scene).cell_ids;
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    for (uint32_t k = 0; k < 3 * patch->triangle_count; ++k)
      assert_int_equal(((const int32_t *)patch->values)[patch->corners[k]], cell_ids[k / 3]);
    cell_ids += patch->triangle_count;
  }
}

DEFINE_TEST(the_densest_brick_fits_a_patch) {
  iso_part part = part_of(blank_volume(ISO_UINT8, 17, 17, 17), 0);
  for (int64_t i = 0; i < sample_count(&part.volume); ++i)
    write_value(ISO_UINT8, samples_of(&part.volume), i, (double)(i % 2));
  const int32_t components = ISO_MAX_VALUE_COMPONENTS;
  part.values = (iso_array){ISO_FLOAT64, components, true,
                            scratch(components * cell_count(&part.volume), sizeof(double)), NULL};
  const iso_scene *scene = converged_view(&part, 1, (double[]){0.5}, 1).scene;
  assert_int_equal(iso_scene_drawn(scene)[0]->triangle_count, 4 * 8 * 8 * 8);
}

DEFINE_TEST(values_can_be_the_isovalue_and_are_nan_where_a_part_has_none) {
  iso_part parts[] = {part_of(sampled(waves, 20, 19, 18), 0), part_of(sampled(waves, 9, 9, 9), 1)};
  parts[0].values = (iso_array){.type = ISO_FLOAT32, .components = 1};
  parts[0].values_are_isovalue = true;
  parts[1].volume.origin[2] = 18;
  const double isovalues[] = {-0.5, 0.75};
  const iso_scene *scene = converged_view(parts, 2, isovalues, 2).scene;
  bool seen[2][2] = {{false}};
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    const float *values = patch->values;
    seen[patch->origin.tag][patch->origin.isovalue] = true;
    for (uint32_t v = 0; v < patch->vertex_count; ++v)
      assert_true(patch->origin.tag == 1 ? isnan(values[v])
                                         : values[v] == isovalues[patch->origin.isovalue]);
  }
  assert_true(seen[0][0] && seen[0][1] && seen[1][0] && seen[1][1]);
}

typedef struct corner_record {
  vector point;
  vector normal;
  int64_t sample;
  int64_t cell;
} corner_record;

/* These sums are the same for the same triangles in any order. */
static uint64_t sum_of_surface(const surface *of) {
  uint64_t sum = 0;
  for (int64_t t = 0; t < of->triangle_count; ++t) {
    corner_record corners[3];
    for (int k = 0; k < 3; ++k) {
      const int64_t p = corner_of(of, t, k);
      corners[k] = (corner_record){point_of(of, p), float_triple(of->mesh.normals, p),
                                   of->mesh.sample_ids[p], of->mesh.cell_ids[t]};
    }
    sum += hash_bytes(1, corners, sizeof corners);
  }
  return sum;
}

static uint64_t sum_of_picked(const iso_scene *scene, uint32_t tag) {
  const iso_pick_mesh picked = pick_mesh_of(scene);
  uint64_t sum = 0;
  int64_t t = 0;
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    for (int64_t in_patch = 0; in_patch < patch->triangle_count; ++in_patch, ++t) {
      corner_record corners[3];
      for (int k = 0; k < 3; ++k) {
        const int64_t v = picked.corners[3 * t + k];
        corners[k] = (corner_record){double_triple(picked.points, v),
                                     float_triple(patch->normals, patch->corners[3 * in_patch + k]),
                                     picked.sample_ids[v], picked.cell_ids[t]};
      }
      sum += picked.tags[t] == tag ? hash_bytes(1, corners, sizeof corners) : 0;
    }
  }
  return sum;
}

DEFINE_TEST(all_patches_together_are_the_mesh_with_its_normals_and_ids) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_part part = part_of(on_grid(sampled(noise, 26, 17, 12), kind), 77);
    write_value(ISO_FLOAT32, samples_of(&part.volume), sample_id(&part.volume, 8, 9, 7), NAN);
    const viewer shown = viewer_of_parts(&part, 1, (double[]){0.5, -0.7}, 2);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    converge(shown.engine);
    assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
    assert_int_equal(sum_of_picked(shown.scene, 77), sum_of_surface(shown.wholes));
  }
}

/* No two of a sample's points coincide. */
static void assert_welded(const surface *mesh, const iso_volume *volume) {
  int64_t *latest = scratch(sample_count(volume), sizeof *latest);
  int64_t *earlier = scratch(mesh->point_count, sizeof *earlier);
  for (int64_t p = 0; p < mesh->point_count; ++p) {
    earlier[p] = latest[mesh->mesh.sample_ids[p]];
    latest[mesh->mesh.sample_ids[p]] = p + 1;
    for (int64_t link = earlier[p]; link; link = earlier[link - 1])
      assert_true(distance(point_of(mesh, p), point_of(mesh, link - 1)) > 0);
  }
  assert_int_equal(defects_of(mesh).unused_points, 0);
}

DEFINE_TEST(the_mesh_of_drawn_bricks_is_the_drawn_patches_welded) {
  iso_part parts[] = {part_of(sampled(waves, 49, 42, 40), 5),
                      part_of(on_grid(sampled(shells, 34, 33, 32), OFFSET_GRID), 9)};
  const double isovalues[] = {0.31, -0.62};
  viewer shown = converged_view(parts, 2, isovalues, 2);
  for (view_kind kind = 0; kind < VIEW_KIND_COUNT; ++kind) {
    look_from(&shown, random_pose(&parts->volume, kind));
    int64_t triangles = 0;
    for (size_t i = 0; i < COUNT_OF(parts); ++i) {
      const surface visible = filled_surface(
          planned(&(iso_mesh_request){&parts[i].volume, parts[i].index, isovalues, 2,
                                      .drawn_in = shown.scene, .tag = parts[i].tag}));
      assert_int_equal(sum_of_surface(&visible), sum_of_picked(shown.scene, parts[i].tag));
      assert_welded(&visible, &parts[i].volume);
      triangles += visible.triangle_count;
    }
    assert_int_equal(triangles, drawn(&shown));
    assert_true(triangles < shown.wholes[0].triangle_count + shown.wholes[1].triangle_count);
  }
}

DEFINE_TEST(scenes_share_no_serial_and_no_revision) {
  const iso_part part = part_of(sampled(ball, 20, 20, 20), 0);
  const iso_scene *a = converged_view(&part, 1, (double[]){0}, 1).scene;
  const iso_scene *b = converged_view(&part, 1, (double[]){0}, 1).scene;
  assert_int_equal(hash_scene(a), hash_scene(b));
  assert_int_not_equal(iso_scene_revision(a), iso_scene_revision(b));
  assert_null(iso_scene_patch(a, iso_scene_slot_count(a)));
  for (size_t i = 0; i < iso_scene_drawn_count(a); ++i) {
    assert_int_not_equal(iso_scene_drawn(a)[i]->serial, 0);
    for (size_t k = 0; k < iso_scene_drawn_count(b); ++k)
      assert_int_not_equal(iso_scene_drawn(a)[i]->serial, iso_scene_drawn(b)[k]->serial);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(point_values_are_interpolated),
      TEST(cell_values_are_flat_across_each_triangle),
      TEST(the_densest_brick_fits_a_patch),
      TEST(values_can_be_the_isovalue_and_are_nan_where_a_part_has_none),
      TEST(all_patches_together_are_the_mesh_with_its_normals_and_ids),
      TEST(the_mesh_of_drawn_bricks_is_the_drawn_patches_welded),
      TEST(scenes_share_no_serial_and_no_revision),
  };
  return RUN_TESTS(tests);
}
