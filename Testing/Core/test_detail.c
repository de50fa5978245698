/* Meshes with levels of detail: no cracks, the right attributes, and no lost thin features. */
#include "support/details.h"

static double rough_waves(vector at) {
  return waves(at) + 0.5 * noise(at);
}

static double specks(vector at) {
  return noise(at) - 0.98;
}

static double ties(vector at) {
  return round(1.4 * noise(at));
}

static shape *const SHAPES[] = {noise, rough_waves, specks, ties, waves, shells};

DEFINE_TEST(random_fields_and_levels_leave_no_open_edge) {
  for (int i = 0; i < 54; ++i) {
    const iso_volume volume =
        on_grid(closed(awkward_volume(SHAPES[i % 6], 70)), (grid)random_below(GRID_COUNT));
    const surface made = surface_in_detail(&volume, 0, random_detail(&volume));
    assert_watertight(&made);
    assert_true(made.triangle_count == 0 || enclosed_volume(&made) >= 0);
  }
}

DEFINE_TEST(high_levels_meet_in_a_long_volume) {
  for (int i = 0; i < 6; ++i) {
    int64_t sides[3] = {18 + random_below(20), 18 + random_below(20), 18 + random_below(20)};
    sides[i % 3] = 257 + random_below(40);
    const iso_volume volume = closed(sampled(SHAPES[i], sides[0], sides[1], sides[2]));
    const surface made = surface_in_detail(&volume, 0, random_focus(&volume));
    assert_watertight(&made);
  }
}

DEFINE_TEST(several_isovalues_stay_apart) {
  const double isovalues[] = {0.4, -0.3, 0.4, 7};
  for (int i = 0; i < 6; ++i) {
    const iso_volume volume = closed(awkward_volume(rough_waves, 49));
    const iso_detail detail = random_detail(&volume);
    const surface made = filled_surface(planned(
        &(iso_mesh_request){&volume, built_index(&volume), isovalues, 4, .detail = &detail}));
    assert_watertight(&made);
    const double *scalars = made.mesh.scalars;
    for (int64_t t = 0; t < made.triangle_count; ++t)
      assert_true(scalars[corner_of(&made, t, 0)] == scalars[corner_of(&made, t, 1)] &&
                  scalars[corner_of(&made, t, 0)] == scalars[corner_of(&made, t, 2)]);
  }
}

DEFINE_TEST(a_field_on_cells_leaves_no_open_edge) {
  for (int i = 0; i < 6; ++i) {
    iso_volume volume = closed(awkward_volume(rough_waves, 49));
    volume.field.on_cells = true;
    for (int axis = 0; axis < 3; ++axis)
      ++volume.samples[axis];
    const surface made = surface_in_detail(&volume, 0, random_detail(&volume));
    assert_watertight(&made);
  }
}

static iso_flags random_flags(int64_t count) {
  uint8_t *bytes = scratch(count, 1);
  for (int64_t i = 0; i < count / 100; ++i)
    bytes[random_below(count)] = 1;
  return (iso_flags){bytes, 1};
}

DEFINE_TEST(missing_and_huge_samples_give_finite_output) {
  static const double strange[] = {NAN, INFINITY, -INFINITY, 3e38, -3e38, 1e-44};
  for (int i = 0; i < 24; ++i) {
    iso_volume volume = awkward_volume(rough_waves, 49);
    for (int64_t k = random_below(sample_count(&volume) / 20); k > 0; --k)
      write_value(ISO_FLOAT32, samples_of(&volume), random_below(sample_count(&volume)),
                  strange[random_below(COUNT_OF(strange))]);
    if (i % 2)
      volume.missing_samples = random_flags(sample_count(&volume));
    if (i % 4 > 1)
      volume.skipped_cells = random_flags(cell_count(&volume));
    const surface made = surface_in_detail(&volume, 0, random_detail(&volume));
    assert_int_equal(defects_of(&made).unused_points, 0);
    for (int64_t p = 0; p < made.point_count; ++p) {
      assert_true(isfinite(length(point_of(&made, p))));
      assert_near(length(float_triple(made.mesh.normals, p)), 1, 1e-3);
    }
    for (int64_t t = 0; volume.skipped_cells.bytes && t < made.triangle_count; ++t)
      assert_false(volume.skipped_cells.bytes[made.mesh.cell_ids[t]]);
  }
}

DEFINE_TEST(channels_ids_and_normals_belong_to_their_points) {
  for (int i = 0; i < 2 * GRID_COUNT; ++i) {
    const grid kind = (grid)(i % GRID_COUNT);
    const bool uneven = kind == RECTILINEAR_GRID || kind == DESCENDING_GRID;
    const iso_volume volume = on_grid(sampled(ball, 66, 41, 50), kind);
    iso_detail detail = random_levels();
    if (i >= GRID_COUNT)
      detail = (iso_detail){ISO_DETAIL_ERROR_BOUND, .error_percent = 2};
    const iso_mesh_plan *plan = planned(
        &(iso_mesh_request){&volume, built_index(&volume), (double[]){0}, 1, .detail = &detail});
    surface made = unfilled_surface(plan);
    const double *positions = add_channel(&made, position_array(&volume));
    const int32_t *cells = add_channel(&made, cell_id_array(&volume));
    assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
    for (int64_t p = 0; p < made.point_count; ++p) {
      assert_near(distance(double_triple(positions, p), point_of(&made, p)), 0, 1e-4);
      assert_near(distance(sample_position(&volume, made.mesh.sample_ids[p]), point_of(&made, p)),
                  0, uneven ? 3.6 : 2.61);
    }
    double agreement = 0;
    double area = 0;
    for (int64_t t = 0; t < made.triangle_count; ++t) {
      const int64_t id = made.mesh.cell_ids[t];
      assert_int_equal(cells[t], id);
      assert_int_equal(((const int64_t *)made.mesh.offsets)[t + 1], 3 * t + 3);
      const int64_t first = sample_id(&volume, id % 65, id / 65 % 40, id / 65 / 40);
      assert_near(
          distance(sample_position(&volume, first), point_of(&made, corner_of(&made, t, 0))), 0,
          i < GRID_COUNT ? 10 : 20);
      agreement +=
          dot(area_vector(&made, t), float_triple(made.mesh.normals, corner_of(&made, t, 0)));
      area += length(area_vector(&made, t));
    }
    assert_true(agreement > 0.9 * area);
  }
}

typedef struct detailed_volume {
  iso_volume volume;
  iso_detail detail;
} detailed_volume;

static uint64_t hash_mesh_of(const void *context) {
  const detailed_volume *given = context;
  const surface made = surface_in_detail(&given->volume, 0.1, given->detail);
  return hash_surface(&made);
}

DEFINE_TEST(kernels_and_threads_change_no_byte) {
  const iso_volume volume = on_grid(sampled(rough_waves, 70, 41, 34), ROTATED_GRID);
  assert_same_in_every_variant(hash_mesh_of, &(detailed_volume){volume, random_levels()});
  assert_same_in_every_variant(
      hash_mesh_of,
      &(detailed_volume){sampled(waves, 50, 41, 34), {ISO_DETAIL_ERROR_BOUND, .error_percent = 8}});
}

/* The cells from one layer along z to another, and as many ghost layers as there is room for. */
static iso_volume slab_of(iso_volume whole, int64_t from, int64_t to, int64_t ghosts) {
  const int64_t first = from > 0 ? from - ghosts : 0;
  const int64_t last = to < whole.samples[2] - 1 ? to + ghosts : to;
  iso_volume slab = whole;
  slab.field.data = (const float *)whole.field.data + sample_id(&whole, 0, 0, first);
  slab.first[2] = first;
  slab.samples[2] = last - first + 1;
  slab.shared_faces = from > 0 ? 1 << 4 : 1 << 5;
  const int64_t layer = (whole.samples[0] - 1) * (whole.samples[1] - 1);
  uint8_t *skipped = scratch(cell_count(&slab), 1);
  for (int64_t i = 0; i < cell_count(&slab); ++i)
    skipped[i] = first + i / layer < from || first + i / layer >= to;
  slab.skipped_cells = (iso_flags){skipped, 1};
  return slab;
}

DEFINE_TEST(pieces_with_shared_faces_meet_without_a_gap) {
  for (int i = 0; i < 16; ++i) {
    const iso_volume whole = closed(sampled(i % 3 ? waves : rough_waves, 34, 41, 90));
    const int64_t seam = 28 + random_below(36);
    const iso_volume slabs[] = {slab_of(whole, 0, seam, i % 4), slab_of(whole, seam, 89, i % 4)};
    surface parts[2];
    for (int k = 0; k < 2; ++k)
      parts[k] = surface_in_detail(&slabs[k], 0, random_detail(&whole));
    const surface joined = welded_surfaces(parts, 2);
    assert_int_equal(defects_of(&joined).open_edges, 0);
  }
}

DEFINE_TEST(a_focus_has_full_detail_within_and_less_without) {
  for (grid kind = PLAIN_GRID; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(waves, 97, 66, 50), kind);
    const surface full = surface_at(&volume, 0);
    const vector centre = point_of(&full, random_below(full.point_count));
    const iso_detail detail = {ISO_DETAIL_FOCUS, .focus = {centre.x, centre.y, centre.z},
                               .focus_radius = 9};
    const surface focused = surface_in_detail(&volume, 0, detail);
    assert_true(focused.triangle_count < full.triangle_count * 2 / 3);
    const surface *both[] = {&full, &focused};
    for (int k = 0; k < 2; ++k) {
      const bool *shared = points_also_in(both[k], both[1 - k]);
      for (int64_t p = 0; p < both[k]->point_count; ++p)
        assert_true(shared[p] || distance(point_of(both[k], p), centre) > 9);
    }
  }
}

enum { SIDE = 66 };

/* 1 in a wall just thick enough to have no holes, and -1 elsewhere; or the reverse, for a gap. */
static iso_volume wall(vector normal, double offset, float sign) {
  const iso_volume volume = blank_volume(ISO_FLOAT32, SIDE, SIDE, SIDE);
  const double thickness = fabs(normal.x) + fabs(normal.y) + fabs(normal.z);
  float *values = samples_of(&volume);
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    const double height = dot(normal, sample_position(&volume, i)) - offset;
    values[i] = height >= 0 && height < thickness ? sign : -sign;
  }
  return volume;
}

static void assert_no_holes(const iso_volume *volume, vector side) {
  pose from = overview(volume, side);
  from.parallel = true;
  from.half_height = 20;
  from.width = from.height = 48;
  for (int32_t level = 1; level <= 4; ++level) {
    const surface made = surface_in_detail(volume, 0, (iso_detail){.finest_level = level});
    const picture seen = picture_of_surface(camera_of(from), &made);
    assert_int_equal(covered_pixels(&seen), from.width * from.height);
  }
}

DEFINE_TEST(a_thin_wall_or_gap_survives_at_any_offset) {
  for (int offset = 1; offset < SIDE - 1; offset += offset < 18 || offset > 60 ? 1 : 7) {
    const vector normal = {offset % 3 == 0, offset % 3 == 1, offset % 3 == 2};
    const iso_volume volume = wall(normal, offset, offset % 2 ? 1 : -1);
    assert_no_holes(&volume, normal);
  }
}

DEFINE_TEST(an_oblique_wall_or_gap_survives) {
  for (int i = 0; i < 12; ++i) {
    double along[3];
    for (int axis = 0; axis < 3; ++axis)
      along[axis] = axis == i % 3 ? 1 : random_between(-0.5, 0.5);
    const vector normal = double_triple(along, 0);
    const iso_volume volume =
        wall(normal, dot(normal, (vector){32, 32, 32}) + random_between(-3, 3), i % 2 ? 1 : -1);
    assert_no_holes(&volume, (vector){i % 3 == 0, i % 3 == 1, i % 3 == 2});
  }
}

static double nearest_point(const surface *of, vector to) {
  double nearest = INFINITY;
  for (int64_t p = 0; p < of->point_count; ++p)
    nearest = fmin(nearest, distance(point_of(of, p), to));
  return nearest;
}

DEFINE_TEST(a_speck_or_thread_of_one_sample_survives) {
  for (int i = 0; i < 24; ++i) {
    const iso_volume volume = blank_volume(ISO_UINT8, SIDE, SIDE, SIDE);
    const int64_t strides[] = {1, SIDE, (int64_t)SIDE * SIDE};
    const int64_t count = i % 2 ? 30 : 1;
    int64_t first = 0;
    for (int axis = 0; axis < 3; ++axis)
      first += strides[axis] * random_below(axis == i % 3 ? SIDE - count : SIDE - 1);
    for (int64_t k = 0; k < count; ++k)
      write_value(ISO_UINT8, samples_of(&volume), first + k * strides[i % 3], 200);
    for (int32_t level = 1; level <= 4; ++level) {
      const surface made = surface_in_detail(&volume, 100, (iso_detail){.finest_level = level});
      for (int64_t k = 0; k < count; ++k)
        assert_near(nearest_point(&made, sample_position(&volume, first + k * strides[i % 3])), 0,
                    2.5 * (1 << level));
    }
  }
}

DEFINE_TEST(a_smooth_ball_grows_no_warts) {
  for (int i = 0; i < 4; ++i) {
    const int64_t side = 90 + random_below(40);
    const double half = (double)(side - 1) / 2;
    const iso_volume volume = sampled(ball, side, side, side);
    const double isovalue = random_between(-0.1, 0.1);
    for (int32_t level = 1; level <= 4; ++level) {
      const surface made =
          surface_in_detail(&volume, isovalue, (iso_detail){.finest_level = level});
      assert_watertight(&made);
      assert_int_equal(made.point_count - made.triangle_count / 2, 2);
      for (int64_t p = 0; p < made.point_count; ++p)
        assert_near(distance(point_of(&made, p), (vector){half, half, half}),
                    (0.7 - isovalue) * half, 0.3 * (1 << level));
    }
  }
}

DEFINE_TEST(a_mesh_refuses_bad_details) {
  const iso_volume volume = sampled(ball, 20, 20, 20);
  const iso_detail bad[] = {{ISO_DETAIL_FOCUS, .focus_radius = -1},
                            {.kind = ISO_DETAIL_CUSTOM},
                            {ISO_DETAIL_PIXEL, .pixel_error = 1}};
  const iso_status expected[] = {ISO_BAD_DETAIL, ISO_BAD_ARGUMENT, ISO_BAD_CAMERA};
  for (size_t i = 0; i < COUNT_OF(bad); ++i) {
    iso_mesh_plan *plan = NULL;
    const iso_mesh_request request = {&volume, built_index(&volume), (double[]){0}, 1,
                                      .detail = &bad[i]};
    assert_int_equal(iso_mesh_plan_create(&request, NULL, &plan), expected[i]);
    assert_null(plan);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(random_fields_and_levels_leave_no_open_edge),
      TEST(high_levels_meet_in_a_long_volume),
      TEST(several_isovalues_stay_apart),
      TEST(a_field_on_cells_leaves_no_open_edge),
      TEST(missing_and_huge_samples_give_finite_output),
      TEST(channels_ids_and_normals_belong_to_their_points),
      TEST(kernels_and_threads_change_no_byte),
      TEST(pieces_with_shared_faces_meet_without_a_gap),
      TEST(a_focus_has_full_detail_within_and_less_without),
      TEST(a_thin_wall_or_gap_survives_at_any_offset),
      TEST(an_oblique_wall_or_gap_survives),
      TEST(a_speck_or_thread_of_one_sample_survives),
      TEST(a_smooth_ball_grows_no_warts),
      TEST(a_mesh_refuses_bad_details),
  };
  return RUN_TESTS(tests);
}
