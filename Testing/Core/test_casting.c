/* Every pixel that rays resolve is what a test against the whole mesh's triangles gives. */
#include "support/ranks.h"
#include "support/ray_tests.h"

static pose small_pose(const iso_volume *volume, view_kind kind) {
  pose from = random_pose(volume, kind);
  from.width = (int32_t)(35 + random_below(25));
  from.height = (int32_t)(30 + random_below(10));
  return from;
}

/* Returns the pixels that the opaque picture covers. */
static int64_t assert_agrees(viewer *shown, pose from, const iso_plane *planes, int plane_count) {
  assert_ok(iso_engine_set_planes(shown->engine, planes, (size_t)plane_count));
  const ray_picture expected = rays_through(shown, camera_of(from), planes, plane_count);
  (void)assert_image_agrees(cast_from(shown, from, true), &expected, true);
  return assert_image_agrees(cast_from(shown, from, false), &expected, false);
}

static void assert_agrees_from_outside(viewer shown, const iso_volume *volume) {
  assert_true(assert_agrees(&shown, small_pose(volume, OUTSIDE_VIEW), NULL, 0) > 40);
}

DEFINE_TEST(every_grid_from_every_kind_of_view) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(waves, 27, 20, 18), kind);
    viewer shown = viewer_of(&volume, 0);
    int64_t covered = 0;
    for (view_kind view = 0; view < VIEW_KIND_COUNT; ++view) {
      (void)iso_select_isa((iso_isa)(((int)view + (int)kind) % ISO_ISA_COUNT));
      covered += assert_agrees(&shown, small_pose(&volume, view), NULL, 0);
    }
    assert_true(covered > 3000);
  }
}

DEFINE_TEST(every_case_and_type) {
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const iso_volume volume = random_integers(type, 0, 100, 11, 10, 9);
    assert_agrees_from_outside(viewer_of(&volume, 60.5), &volume);
  }
}

/* Each ray runs through a line of samples, or through the middle of edges or of faces. */
static pose along_the_lattice(const iso_volume *volume, vector side, double pixels_in_a_cell) {
  pose from = overview(volume, side);
  from.parallel = true;
  from.width = from.height = 41;
  from.half_height = from.height / pixels_in_a_cell / 2;
  return from;
}

DEFINE_TEST(no_ray_slips_through_an_edge_or_a_corner) {
  const iso_volume round = sampled(ball, 21, 21, 21);
  const iso_volume blocks = random_integers(ISO_UINT8, 0, 2, 17, 17, 17);
  const vector sides[] = {{0, 0, 1}, {-1, 0, 0}, {0, 1, 0}, {1, 0, 1}, {-1, 0, 1}};
  const double tenth_of_a_cell =
      1e-3; /* in depth; the bottom of a pit is below the rays beside it */
  viewer viewers[] = {viewer_of(&round, 0), viewer_of(&blocks, 0.5)};
  for (size_t i = 0; i < COUNT_OF(sides); ++i) {
    const double pixels = i < 3 ? 2 : 2 * M_SQRT2;
    for (int v = 0; v < 2; ++v) {
      const pose from = along_the_lattice(v ? &blocks : &round, sides[i], pixels);
      const ray_picture expected = rays_through(&viewers[v], camera_of(from), NULL, 0);
      fragment **actual = fragments_of(cast_from(&viewers[v], from, false));
      int surrounded = 0;
      /* Such a ray may touch a nearer triangle than those beside it do, but none farther. */
      for (int pixel = 0; pixel < from.width * from.height; ++pixel) {
        double deepest = 0;
        for (int ray = 0; ray < RAYS_BESIDE; ++ray)
          deepest =
              fmax(deepest, expected.first[pixel][ray] ? expected.first[pixel][ray]->depth : 1);
        surrounded += deepest < 1;
        assert_true((actual[pixel] ? fabsf(actual[pixel]->words[3]) : 1) <=
                    deepest + tenth_of_a_cell);
      }
      assert_true(surrounded > 500);
    }
    assert_agrees(&viewers[0], along_the_lattice(&round, sides[i], pixels), NULL, 0);
  }
}

DEFINE_TEST(rays_that_have_come_far_still_find_a_closed_surface_closed) {
  iso_volume volume = blank_volume(ISO_FLOAT32, 3000, 9, 9);
  float *samples = samples_of(&volume);
  for (int64_t i = 0; i < sample_count(&volume); ++i)
    samples[i] = (float)((double)(i % 3000) - 2990 + random_between(-1, 1));
  viewer shown = viewer_of(&volume, 0);
  const pose from = {{-10, 4.1, 3.9}, {2990, 4, 4}, 1, 4000, 0.001, false, 300, 300};
  assert_int_equal(iso_image_get_info(cast_from(&shown, from, false))->hit_count, 300 * 300);
}

DEFINE_TEST(gaps_and_skipped_cells) {
  iso_volume volume = sampled(waves, 22, 19, 18);
  uint8_t *missing = scratch(sample_count(&volume), 1);
  uint8_t *skipped = scratch(cell_count(&volume), 1);
  for (int i = 0; i < 100; ++i) {
    ((float *)samples_of(&volume))[random_below(sample_count(&volume))] = i % 2 ? NAN : INFINITY;
    missing[random_below(sample_count(&volume))] = skipped[random_below(cell_count(&volume))] = 2;
  }
  volume.missing_samples = (iso_flags){missing, 2};
  volume.skipped_cells = (iso_flags){skipped, 2};
  assert_agrees_from_outside(viewer_of(&volume, 0), &volume);
}

DEFINE_TEST(fields_that_are_computed_or_beyond_floats) {
  iso_volume volume = sampled(waves, 19, 18, 17);
  const float *heights = samples_of(&volume);
  double *scaled = scratch(sample_count(&volume), sizeof *scaled);
  volume.field = (iso_array){ISO_FLOAT64, 1, .data = scaled};
  for (int exponent = -300; exponent <= 300; exponent += 600) {
    for (int64_t i = 0; i < sample_count(&volume); ++i)
      scaled[i] = heights[i] * pow(10, exponent);
    assert_agrees_from_outside(viewer_of(&volume, 0), &volume);
  }
  volume.field = cell_id_array(&volume);
  assert_agrees_from_outside(viewer_of(&volume, 2500.5), &volume);
  volume.field = position_array(&volume);
  volume.component = ISO_MAGNITUDE;
  assert_agrees_from_outside(viewer_of(&volume, 17.3), &volume);
}

DEFINE_TEST(several_parts_and_isovalues_with_clipping_planes) {
  const iso_volume whole = sampled(waves, 25, 22, 30);
  const iso_part parts[] = {slab_part(&whole, 0, 2), slab_part(&whole, 1, 2),
                            part_of(on_grid(sampled(ball, 18, 18, 18), ROTATED_GRID), 7)};
  viewer shown = viewer_of_parts(parts, COUNT_OF(parts), (double[]){0.3, NAN, -0.2, 1e40}, 4);
  const iso_plane planes[] = {{{12.1, 11, 15}, {1, 0.3, 0.2}}, {{0, 0, 4.6}, {0, 0, -1}}};
  int64_t covered = 0;
  for (view_kind view = 0; view < VIEW_KIND_COUNT; ++view)
    covered += assert_agrees(&shown, small_pose(&whole, view), planes, (int)view % 3);
  assert_true(covered > 3000);
}

/* Calls back for each pixel whose triangle is beyond doubt. */
static void check_values(iso_part part, bool normals,
                         void (*check)(const viewer *, const crossing *, const float color[2])) {
  viewer shown = viewer_of_parts(&part, 1, (double[]){-0.25, 0.5}, 2);
  assert_ok(iso_engine_set_casting(
      shown.engine, (iso_casting){ISO_PRIMITIVES_PIXELS, .carries_normals = normals}));
  look_from(&shown, small_pose(&part.volume, OUTSIDE_VIEW));
  const ray_picture expected = rays_through(&shown, shown.camera, NULL, 0);
  fragment **actual = fragments_of(iso_engine_image(shown.engine));
  int checked = 0;
  for (int pixel = 0; pixel < shown.camera.width * shown.camera.height; ++pixel) {
    const crossing *plain = plain_crossing(&expected, pixel);
    if (plain)
      check(&shown, plain, actual[pixel]->words + 4);
    checked += plain != NULL;
  }
  assert_true(checked > 300);
}

static void check_position(const viewer *shown, const crossing *at, const float color[2]) {
  (void)shown;
  assert_near(hypot(color[0] - at->point.x, color[1] - at->point.y), 0, 2e-3);
}

static void check_normal(const viewer *shown, const crossing *at, const float color[2]) {
  (void)shown;
  assert_near(hypot(color[0] - at->normal.x, color[1] - at->normal.y), 0, 2e-3);
}

static void check_cell(const viewer *shown, const crossing *at, const float color[2]) {
  assert_near(color[0], (double)shown->wholes->mesh.cell_ids[at->triangle], 0);
}

static void check_isovalue(const viewer *shown, const crossing *at, const float color[2]) {
  const surface *whole = shown->wholes;
  assert_near(color[0], ((double *)whole->mesh.scalars)[corner_of(whole, at->triangle, 0)], 0);
}

DEFINE_TEST(hits_carry_the_values_of_their_triangles) {
  iso_part part = part_of(on_grid(sampled(waves, 20, 19, 18), RECTILINEAR_GRID), 0);
  check_values(part, true, check_normal);
  part.values = position_array(&part.volume);
  check_values(part, false, check_position);
  part.values = cell_id_array(&part.volume);
  check_values(part, false, check_cell);
  part.values = (iso_array){.type = ISO_FLOAT32, .components = 1};
  part.values_are_isovalue = true;
  check_values(part, false, check_isovalue);
}

static void destroy_image(void *image) {
  iso_image_destroy(image);
}

DEFINE_TEST(picking_names_each_pixels_cell_and_nearest_sample) {
  const iso_part part = part_of(on_grid(sampled(waves, 20, 19, 18), DISTANT_GRID), 9);
  viewer shown = viewer_of_parts(&part, 1, (double[]){0}, 1);
  const pose from = small_pose(&part.volume, OUTSIDE_VIEW);
  const iso_camera camera = camera_of(orbited(from, 30));
  iso_image *image = NULL;
  assert_int_equal(iso_engine_cast_for_picking(shown.engine, &camera, &image), ISO_BAD_ARGUMENT);
  const uint64_t before = hash_image(cast_from(&shown, from, true));
  assert_ok(iso_engine_cast_for_picking(shown.engine, &camera, &image));
  release_after_test(destroy_image, image);
  assert_int_equal(hash_image(iso_engine_image(shown.engine)), before);

  const int64_t hits = iso_image_get_info(image)->hit_count;
  const iso_pick_mesh mesh = {
      scratch(9 * hits, sizeof(double)),  scratch(3 * hits, sizeof(int64_t)),
      scratch(3 * hits, sizeof(int64_t)), scratch(hits, sizeof(int64_t)),
      scratch(hits, sizeof(uint32_t)),    0};
  iso_image_pick_mesh(image, &mesh);
  const ray_picture expected = rays_through(&shown, camera, NULL, 0);
  const double cell = distance(sample_position(&part.volume, 0),
                               sample_position(&part.volume, sample_id(&part.volume, 1, 1, 1)));
  int checked = 0;
  for (int pixel = 0; pixel < camera.width * camera.height; ++pixel) {
    const crossing *plain = plain_crossing(&expected, pixel);
    for (int64_t t = 0; plain && t < hits; ++t) {
      const vector *corners = (const vector *)mesh.points + 3 * t;
      if (distance(times(1.0 / 3, plus(corners[0], plus(corners[1], corners[2]))), plain->point) >
          cell / 50)
        continue;
      assert_int_equal(mesh.cell_ids[t], shown.wholes->mesh.cell_ids[plain->triangle]);
      assert_int_equal(mesh.tags[t], 9);
      assert_true(distance(sample_position(&part.volume, mesh.sample_ids[3 * t]), plain->point) <=
                  0.51 * cell);
      ++checked;
    }
  }
  assert_true(checked > hits * 3 / 4 && hits > 300);
}

DEFINE_TEST(layers_beyond_the_peels_blend_in_the_order_of_the_mesh) {
  enum { PEELS = 2 };
  const iso_volume volume = sampled(shells, 41, 41, 41);
  iso_part part = part_of(volume, 0);
  part.values = cell_id_array(&volume);
  viewer shown = viewer_of_parts(&part, 1, (double[]){0}, 1);
  int64_t *first_triangle = scratch(cell_count(&volume), sizeof *first_triangle);
  for (int64_t t = shown.wholes->triangle_count; t-- > 0;)
    first_triangle[shown.wholes->mesh.cell_ids[t]] = t;
  assert_ok(iso_engine_set_casting(shown.engine,
                                   (iso_casting){ISO_PRIMITIVES_PIXELS, true, PEELS, false}));
  look_from(&shown, small_pose(&volume, OUTSIDE_VIEW));
  fragment **last = fragments_of(iso_engine_image(shown.engine));
  int pairs_in_mesh_order = 0;
  for (int pixel = 0; pixel < shown.camera.width * shown.camera.height; ++pixel) {
    int count = 0;
    for (const fragment *each = last[pixel]; each; each = each->next)
      ++count;
    const fragment *each = last[pixel];
    for (int i = 0; i + 1 < count; ++i, each = each->next) {
      const float *later = each->words;
      const float *earlier = each->next->words;
      const bool are_both_unsorted = i >= PEELS && i + 1 < count - PEELS;
      pairs_in_mesh_order += are_both_unsorted;
      assert_true(are_both_unsorted
                      ? first_triangle[(int)earlier[4]] <= first_triangle[(int)later[4]]
                      : fabsf(earlier[3]) >= fabsf(later[3]));
    }
  }
  assert_true(pairs_in_mesh_order > 20);
}

static uint64_t cast_ties(const void *context) {
  const iso_volume *volume = context;
  viewer shown = viewer_of(volume, 2);
  uint64_t hash = 0;
  for (int i = 0; i < 4; ++i) {
    const pose from = i < 2 ? along_the_lattice(volume, (vector){0, 0, 1}, 2)
                            : overview(volume, (vector){1, 2, 3});
    hash = 31 * hash + hash_image(cast_from(&shown, from, i % 2));
  }
  return hash;
}

DEFINE_TEST(every_variant_gives_the_same_bits) {
  const iso_volume volume = ties_in_zeros(13);
  assert_same_in_every_variant(cast_ties, &volume);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_grid_from_every_kind_of_view),
      TEST(every_case_and_type),
      TEST(no_ray_slips_through_an_edge_or_a_corner),
      TEST(rays_that_have_come_far_still_find_a_closed_surface_closed),
      TEST(gaps_and_skipped_cells),
      TEST(fields_that_are_computed_or_beyond_floats),
      TEST(several_parts_and_isovalues_with_clipping_planes),
      TEST(hits_carry_the_values_of_their_triangles),
      TEST(picking_names_each_pixels_cell_and_nearest_sample),
      TEST(layers_beyond_the_peels_blend_in_the_order_of_the_mesh),
      TEST(every_variant_gives_the_same_bits),
  };
  return RUN_TESTS(tests);
}
