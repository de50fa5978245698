/* Coarse levels lie on the true surface, and their thin walls neither swell nor get holes. */
#include "support/details.h"
#include "support/stores.h"

static double rough_waves(vector at) {
  return waves(at) + 0.5 * noise(at);
}

static double sample_at(const iso_volume *volume, const int64_t at[3]) {
  return read_value(volume->field.type, volume->field.data, sample_id(volume, at[0], at[1], at[2]));
}

/* On a plain grid: the point is on a cell's edge, where the line between its ends is 0. */
static void assert_on_crossed_edge(const iso_volume *volume, vector point) {
  const double at[3] = {point.x, point.y, point.z};
  int64_t start[3];
  int along = 0;
  for (int axis = 0; axis < 3; ++axis) {
    start[axis] = (int64_t)at[axis];
    along = at[axis] > (double)start[axis] ? axis : along;
  }
  const double weight = at[along] - (double)start[along];
  assert_true(at[(along + 1) % 3] == (double)start[(along + 1) % 3]);
  assert_true(at[(along + 2) % 3] == (double)start[(along + 2) % 3]);
  const double from = sample_at(volume, start);
  start[along] += weight > 0;
  assert_near((1 - weight) * from + weight * sample_at(volume, start), 0, 1e-4);
}

DEFINE_TEST(every_vertex_is_one_of_the_full_surface) {
  shape *const shapes[] = {noise, rough_waves, shells};
  for (int i = 0; i < 12; ++i) {
    const iso_volume volume = awkward_volume(shapes[i % 3], 70);
    const iso_detail detail = i < 6 ? (iso_detail){.finest_level = 1 + i % 4} : random_levels();
    const surface made = surface_in_detail(&volume, 0, detail);
    for (int64_t p = 0; p < made.point_count; ++p)
      assert_on_crossed_edge(&volume, point_of(&made, p));
  }
}

static surface stored_surface(const iso_volume *volume, iso_detail detail) {
  const iso_part part = stored_part(cursor_of(volume), volume->component);
  return filled_surface(
      planned(&(iso_mesh_request){&part.volume, part.index, (double[]){0}, 1, .detail = &detail}));
}

enum { SIDE = 73 };
static const vector CENTRE = {36, 36, 36};

/* A field that is greatest on a plane or a sphere, and 0 at half the thickness from there. */
typedef struct wall {
  vector normal; /* of a plane */
  double radius; /* or 0 for a plane */
  double offset;
  double thickness;
} wall;

static double height_over(wall of, vector at) {
  const vector out = minus(at, CENTRE);
  return (of.radius > 0 ? length(out) - of.radius : dot(of.normal, out)) - of.offset;
}

/* It levels off, as a scan does in air. So coarse samples alone know nothing of the wall. */
static iso_volume volume_of(wall of) {
  const iso_volume volume = blank_volume(ISO_FLOAT32, SIDE, SIDE, SIDE);
  float *values = samples_of(&volume);
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    const double height = height_over(of, sample_position(&volume, i)) / of.thickness;
    values[i] = (float)(exp2(-4 * height * height) - 0.5);
  }
  return volume;
}

static wall random_plane(int axis, double thickness) {
  double along[3];
  for (int i = 0; i < 3; ++i)
    along[i] = i == axis ? 1 : random_between(-0.6, 0.6);
  const vector normal = double_triple(along, 0);
  return (wall){unit(normal), 0, random_between(-3, 3), thickness};
}

static int64_t holes_in(const iso_volume *volume, const surface *made, int axis) {
  pose from = overview(volume, (vector){axis == 0, axis == 1, axis == 2});
  from.parallel = true;
  from.half_height = 20;
  from.width = from.height = 96;
  const picture seen = picture_of_surface(camera_of(from), made);
  return (int64_t)from.width * from.height - covered_pixels(&seen);
}

static void assert_follows(wall of, const surface *made, double within, double least_cosine) {
  for (int64_t p = 0; p < made->point_count; ++p) {
    const vector point = point_of(made, p);
    const double height = height_over(of, point);
    assert_near(fabs(height), of.thickness / 2, within);
    const vector out = minus(point, CENTRE);
    const vector normal = of.radius > 0 ? unit(out) : of.normal;
    /* At the border, differences are one-sided. */
    if (fmax(fabs(out.x), fmax(fabs(out.y), fabs(out.z))) < 32)
      assert_true(dot(float_triple(made->mesh.normals, p), normal) * copysign(1, height) >
                  least_cosine);
  }
}

DEFINE_TEST(a_thin_wall_keeps_its_thickness_and_normals_and_has_no_hole) {
  for (int i = 0; i < 6; ++i) {
    const wall flat = random_plane(i % 3, 2.5);
    const iso_volume volume = volume_of(flat);
    for (int32_t level = 1; level <= 6; ++level) {
      const surface made = surface_in_detail(
          &volume, 0, level <= 3 ? (iso_detail){.finest_level = level} : random_levels());
      assert_int_equal(holes_in(&volume, &made, i % 3), 0);
      assert_follows(flat, &made, 0.15, 0.98);
    }
  }
}

/* A hole would join the two sides of a shell, whose Euler characteristic is then less than 4. */
DEFINE_TEST(a_thin_shell_stays_two_spheres) {
  for (int i = 0; i < 3; ++i) {
    const wall shell = {.radius = random_between(24, 30), .thickness = 2.5};
    const iso_volume volume = volume_of(shell);
    for (int32_t level = 1; level <= 6; ++level) {
      const surface made = surface_in_detail(
          &volume, 0, level <= 3 ? (iso_detail){.finest_level = level} : random_levels());
      assert_watertight(&made);
      assert_int_equal(made.point_count - made.triangle_count / 2, 4);
      assert_follows(shell, &made, 0.15, 0.95);
    }
  }
}

/* A point that moved into the gap would have a clear way to the outside. */
DEFINE_TEST(a_gap_behind_a_thin_wall_makes_no_hole_in_it) {
  for (int i = 0; i < 6; ++i) {
    const wall front = random_plane(i % 3, 2);
    /* No point can move along an axis in which a brick has just one cell. */
    const iso_volume volume = blank_volume(ISO_FLOAT32, SIDE + 8, SIDE + 8, SIDE + 8);
    for (int64_t k = 0; k < sample_count(&volume); ++k) {
      const double depth = -height_over(front, sample_position(&volume, k));
      ((float *)samples_of(&volume))[k] = depth < 0 || (depth > 2 && depth < 4) ? -1 : 1;
    }
    for (int32_t level = 2; level <= 3; ++level) {
      const surface made = surface_in_detail(&volume, 0, (iso_detail){.finest_level = level});
      for (int64_t t = 0; t < made.triangle_count; ++t) {
        int in_front = 0;
        for (int k = 0; k < 3; ++k)
          in_front += height_over(front, point_of(&made, corner_of(&made, t, k))) > -1;
        assert_true(in_front == 0 || in_front == 3);
      }
    }
  }
}

DEFINE_TEST(a_store_keeps_a_wall_that_the_level_below_has) {
  for (int i = 0; i < 6; ++i) {
    const int32_t level = 2 + i / 3;
    const wall flat = random_plane(i % 3, 0.9 * (1 << level));
    const iso_volume volume = volume_of(flat);
    const surface made = stored_surface(&volume, (iso_detail){.finest_level = level});
    assert_int_equal(holes_in(&volume, &made, i % 3), 0);
    assert_follows(flat, &made, 0.1 * (1 << level), 0.9);
  }
}

/* Its samples of level 2 and 3 alone would lose most of it. A ridged sample is less than one of
 * their cells from where it was taken. */
DEFINE_TEST(a_store_keeps_a_much_thinner_wall_from_level_3_on) {
  for (int i = 0; i < 6; ++i) {
    const wall flat = random_plane(i % 3, 2);
    const iso_volume volume = volume_of(flat);
    for (int32_t level = 3; level <= 4; ++level) {
      const surface made = stored_surface(&volume, (iso_detail){.finest_level = level});
      assert_int_equal(holes_in(&volume, &made, i % 3), 0);
      for (int64_t p = 0; p < made.point_count; ++p)
        assert_near(height_over(flat, point_of(&made, p)), 0, 1.25 * (1 << level));
    }
  }
}

DEFINE_TEST(noise_makes_no_hole_in_a_stored_wall) {
  for (int i = 0; i < 6; ++i) {
    const iso_volume volume = blank_volume(ISO_FLOAT32, SIDE, SIDE, SIDE);
    const int64_t step = (int64_t[]){1, SIDE, (int64_t)SIDE * SIDE}[i % 3];
    for (int64_t id = 0; id < sample_count(&volume); ++id)
      write_value(ISO_FLOAT32, samples_of(&volume), id,
                  (id / step % SIDE == 31 + i ? 500 : -500) + random_between(-10, 10));
    const iso_part part = stored_part(cursor_of(&volume), 0);
    for (int32_t level = 3; level <= 4; ++level) {
      const surface made = filled_surface(
          planned(&(iso_mesh_request){&part.volume, part.index, (double[]){0}, 1,
                                      .detail = &(iso_detail){.finest_level = level}}));
      assert_int_equal(holes_in(&volume, &made, i % 3), 0);
    }
  }
}

static double masked(vector at) {
  return ball(at) > 0 ? 1e20 : -1;
}

DEFINE_TEST(a_stores_missing_value_makes_no_speck) {
  const iso_volume volume = sampled(masked, SIDE, SIDE, SIDE);
  iso_part part = stored_part(cursor_of(&volume), 0);
  part.volume.missing_value = (iso_missing_value){true, 1e20};
  const iso_mesh_request request = {&part.volume, part.index, (double[]){0}, 1,
                                    .detail = &(iso_detail){.finest_level = 3}};
  assert_int_equal(iso_mesh_triangle_count(planned(&request)), 0);
}

static double specks(vector at) {
  return noise(at) - 0.9998;
}

/* Between specks lie bricks that the index rules out, and that must have no surface. */
DEFINE_TEST(high_levels_of_a_store_meet) {
  shape *const shapes[] = {specks, rough_waves, noise};
  for (int i = 0; i < 6; ++i) {
    int64_t sides[3] = {18 + random_below(20), 18 + random_below(20), 18 + random_below(20)};
    sides[i / 2] = 257 + random_below(40);
    const iso_volume volume = closed(sampled(shapes[i % 3], sides[0], sides[1], sides[2]));
    iso_detail detail = random_focus(&volume);
    detail.finest_level = i % 2 ? 0 : 3;
    const surface made = stored_surface(&volume, detail);
    assert_watertight(&made);
  }
}

/* Whole numbers, which every type holds alike. */
static iso_volume copy_as(iso_type type, const iso_volume *volume, int32_t components) {
  iso_volume copy = *volume;
  void *values = scratch(sample_count(volume) * components, iso_type_size(type));
  for (int64_t i = 0; i < sample_count(volume); ++i)
    write_value(type, values, i * components,
                round(60 + 25 * read_value(ISO_FLOAT32, volume->field.data, i)));
  copy.field = (iso_array){type, components, .data = values};
  copy.component = components == 3 ? ISO_MAGNITUDE : 0;
  return copy;
}

static uint64_t hash_of(const iso_volume *volume, iso_detail detail, bool stored) {
  const iso_part part = stored ? stored_part(cursor_of(volume), volume->component)
                               : (iso_part){*volume, .index = built_index(volume)};
  const surface made = filled_surface(planned(
      &(iso_mesh_request){&part.volume, part.index, (double[]){60.5}, 1, .detail = &detail}));
  assert_true(made.triangle_count > 0);
  return hash_surface(&made);
}

DEFINE_TEST(every_way_to_hold_a_field_gives_the_same_bytes) {
  const iso_volume original = sampled(rough_waves, 70, 41, 35);
  for (int i = 0; i < 4; ++i) {
    const iso_detail detail = i % 2 ? random_levels() : (iso_detail){.finest_level = 3};
    const iso_volume first = copy_as(ISO_INT8, &original, 1);
    const uint64_t expected = hash_of(&first, detail, i >= 2);
    for (int k = 1; k < ISO_TYPE_COUNT + 2; ++k) {
      const iso_volume copy = k < ISO_TYPE_COUNT
                                  ? copy_as((iso_type)k, &original, 1)
                                  : copy_as(ISO_FLOAT32, &original, 2 + k - ISO_TYPE_COUNT);
      /* A store has no ridged samples of a magnitude. */
      if (i != 2 || copy.component != ISO_MAGNITUDE)
        assert_int_equal(hash_of(&copy, detail, i >= 2), expected);
    }
  }
}

DEFINE_TEST(random_levels_of_a_rough_store_leave_no_open_edge) {
  for (int i = 0; i < 12; ++i) {
    const iso_volume volume = on_grid(closed(awkward_volume(i % 2 ? noise : rough_waves, 70)),
                                      (grid)random_below(GRID_COUNT));
    const surface made = stored_surface(&volume, i % 3 ? random_levels() : random_focus(&volume));
    assert_watertight(&made);
  }
}

typedef struct stored_detail {
  iso_part part;
  iso_detail detail;
} stored_detail;

static uint64_t hash_stored(const void *context) {
  const stored_detail *given = context;
  const surface made = filled_surface(planned(&(iso_mesh_request){
      &given->part.volume, given->part.index, (double[]){0}, 1, .detail = &given->detail}));
  return hash_surface(&made);
}

DEFINE_TEST(kernels_and_threads_change_no_byte_from_a_store) {
  const iso_volume volume = on_grid(sampled(rough_waves, 90, 41, 34), ROTATED_GRID);
  assert_same_in_every_variant(
      hash_stored, &(stored_detail){stored_part(cursor_of(&volume), 0), random_levels()});
}

/* Culling counts on it. */
DEFINE_TEST(a_patch_stays_within_its_brick) {
  const iso_volume volume = sampled(noise, 70, 41, 50);
  const iso_part parts[2] = {part_of(volume, 0), stored_part(cursor_of(&volume), 0)};
  for (int i = 0; i < 6; ++i) {
    iso_engine *engine = empty_engine();
    const iso_detail detail = random_levels();
    assert_ok(iso_engine_set_parts(engine, &parts[i % 2], 1));
    assert_ok(iso_engine_set_method(engine, ISO_WHOLE_SURFACE));
    assert_ok(iso_engine_set_isovalues(engine, (double[]){0.3 * (i - 3)}, 1));
    assert_ok(iso_engine_set_detail(engine, &detail));
    converge(engine);
    const iso_scene *scene = iso_engine_scene(engine);
    for (size_t k = 0; k < iso_scene_drawn_count(scene); ++k) {
      const iso_patch *patch = iso_scene_drawn(scene)[k];
      const double half = 4 << patch->origin.level;
      for (size_t c = 0; c < (size_t)3 * patch->vertex_count; ++c)
        assert_near(patch->positions[c], patch->origin.corner[c % 3] + half, half);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_vertex_is_one_of_the_full_surface),
      TEST(a_thin_wall_keeps_its_thickness_and_normals_and_has_no_hole),
      TEST(a_thin_shell_stays_two_spheres),
      TEST(a_gap_behind_a_thin_wall_makes_no_hole_in_it),
      TEST(a_store_keeps_a_wall_that_the_level_below_has),
      TEST(a_store_keeps_a_much_thinner_wall_from_level_3_on),
      TEST(noise_makes_no_hole_in_a_stored_wall),
      TEST(a_stores_missing_value_makes_no_speck),
      TEST(high_levels_of_a_store_meet),
      TEST(every_way_to_hold_a_field_gives_the_same_bytes),
      TEST(random_levels_of_a_rough_store_leave_no_open_edge),
      TEST(kernels_and_threads_change_no_byte_from_a_store),
      TEST(a_patch_stays_within_its_brick),
  };
  return RUN_TESTS(tests);
}
