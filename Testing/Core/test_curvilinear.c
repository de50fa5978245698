/* Curvilinear grids: meshes against the same samples as an image and against formulas, and pictures
 * against the whole mesh's. */
#include "support/details.h"
#include "support/wires.h"

#include <isosight/blocks.h>
#include <isosight/curvilinear.h>
#include <isosight/pixels.h>
#include <isosight/slider.h>

/* From the unit cube to about [-1, 1]^3. */
typedef vector mapping(vector at);

static vector twisted(vector at) {
  const double angle = 2 * at.z;
  const double x = 1.4 * at.x * (0.6 + 0.4 * at.x) - 0.7;
  const double y = 1.4 * at.y - 0.7;
  return (vector){x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle),
                  2 * at.z - 1 + 0.1 * sin(5 * at.x)};
}

static vector twisted_mirror(vector at) {
  const vector to = twisted(at);
  return (vector){-to.x, to.y, to.z};
}

/* Longitude, angle from the pole and radius, which is left-handed. Three of its faces collapse. */
static vector globe(vector at) {
  const double across = at.z * sin(M_PI * at.y);
  return (vector){across * cos(2 * M_PI * at.x), across * sin(2 * M_PI * at.x),
                  at.z * cos(M_PI * at.y)};
}

static vector cylinder(vector at) {
  return (vector){at.x * cos(2 * M_PI * at.y), at.x * sin(2 * M_PI * at.y), 2 * at.z - 1};
}

static mapping *const MAPPINGS[] = {twisted, twisted_mirror, globe, cylinder};

/* The grids are this large, and lie about where an image of their samples does. */
enum { RADIUS = 20 };
static const vector CENTRE = {RADIUS, RADIUS, RADIUS};

typedef struct bent {
  iso_volume volume;
  iso_volume image; /* of the same samples */
  iso_array positions;
} bent;

static void destroy_grid(void *made) {
  iso_curvilinear_destroy(made);
}

static vector position_in(const bent *of, int64_t sample) {
  return of->positions.type == ISO_FLOAT32 ? float_triple(of->positions.data, sample)
                                           : double_triple(of->positions.data, sample);
}

static void move_sample(const bent *of, int64_t sample, vector to) {
  for (int axis = 0; axis < 3; ++axis)
    write_value(of->positions.type, (void *)of->positions.data, 3 * sample + axis,
                (const double[]){to.x, to.y, to.z}[axis]);
}

static void measure_grid(bent *of) {
  iso_curvilinear *made = NULL;
  assert_ok(
      iso_curvilinear_create(of->positions.data, of->positions.type, of->image.samples, &made));
  release_after_test(destroy_grid, made);
  of->volume = of->image;
  of->volume.curvilinear = made;
}

static bent bend(iso_volume image, mapping *map, iso_type type, vector centre) {
  const int64_t *n = image.samples;
  bent made = {
      .image = image,
      .positions = {type, 3, .data = scratch(3 * sample_count(&image), iso_type_size(type))}};
  for (int64_t i = 0; i < sample_count(&image); ++i) {
    const vector at = sample_position(&image, i);
    const vector unit_cube = {at.x / (double)(n[0] - 1), at.y / (double)(n[1] - 1),
                              at.z / (double)(n[2] - 1)};
    move_sample(&made, i, plus(centre, times(RADIUS, map(unit_cube))));
  }
  measure_grid(&made);
  return made;
}

/* The function is of the position in the world. */
static bent bent_field(shape *function, mapping *map, iso_type type) {
  const bent made = bend(blank_volume(ISO_FLOAT64, 41, 38, 35), map, type, CENTRE);
  for (int64_t i = 0; i < sample_count(&made.image); ++i)
    write_value(ISO_FLOAT64, samples_of(&made.image), i,
                function(times(1.0 / RADIUS, minus(position_in(&made, i), CENTRE))));
  return made;
}

/* An image's surface that carries the positions has them interpolated along each edge. */
static void assert_is_the_images_surface_moved(const bent *of, double isovalue) {
  const surface actual = surface_at(&of->volume, isovalue);
  const iso_mesh_plan *plan = planned_at(&of->image, isovalue);
  surface expected = unfilled_surface(plan);
  const void *carried = add_channel(&expected, of->positions);
  assert_ok(iso_mesh_fill(plan, &expected.mesh, NULL));
  assert_true(expected.triangle_count > 100);
  assert_int_equal(actual.triangle_count, expected.triangle_count);
  assert_int_equal(actual.point_count, expected.point_count);
  for (int64_t i = 0; i < 3 * actual.point_count; ++i)
    assert_near(((const double *)actual.mesh.points)[i], read_value(of->positions.type, carried, i),
                1e-5);
  assert_memory_equal(actual.mesh.cell_ids, expected.mesh.cell_ids,
                      (size_t)actual.triangle_count * sizeof(int64_t));
}

DEFINE_TEST(points_lie_on_the_grids_edges) {
  for (size_t i = 0; i < 2 * COUNT_OF(MAPPINGS); ++i) {
    const iso_volume image = i % 3 ? awkward_volume(waves, 40) : ties_in_zeros(19);
    const bent made = bend(image, MAPPINGS[i / 2], i % 2 ? ISO_FLOAT32 : ISO_FLOAT64, CENTRE);
    assert_is_the_images_surface_moved(&made, i % 3 ? 0.1 : 2);
  }
  const bent far = bend(sampled(waves, 30, 20, 25), twisted, ISO_FLOAT64, (vector){5e6, -3e7, 100});
  assert_is_the_images_surface_moved(&far, 0.1);
}

static const vector SLOPE = {0.36, -0.48, 0.8};

static double ramp(vector at) {
  return dot(SLOPE, at);
}

static void assert_is_the_ramps_plane(const iso_volume *volume, double isovalue) {
  const surface plane = surface_at(volume, isovalue);
  assert_true(plane.triangle_count > 100);
  for (int64_t i = 0; i < plane.point_count; ++i) {
    assert_near(distance(float_triple(plane.mesh.normals, i), times(-1, SLOPE)), 0, 1e-4);
    assert_near(distance(times(RADIUS, float_triple(plane.mesh.gradients, i)), SLOPE), 0, 1e-4);
  }
  for (int64_t t = 0; t < plane.triangle_count; ++t)
    assert_true(dot(area_vector(&plane, t), SLOPE) < 1e-5);
}

/* The plane at 0 goes through the globe's centre, and both cross the poles' axis. */
DEFINE_TEST(a_linear_field_has_its_very_gradient_on_any_grid) {
  for (size_t i = 0; i < 2 * COUNT_OF(MAPPINGS); ++i) {
    const bent made = bent_field(ramp, MAPPINGS[i / 2], i % 2 ? ISO_FLOAT32 : ISO_FLOAT64);
    assert_is_the_ramps_plane(&made.volume, 0.3);
    assert_is_the_ramps_plane(&made.volume, 1e-3);
  }
}

DEFINE_TEST(blanked_samples_may_lie_anywhere) {
  bent made = bent_field(ramp, twisted_mirror, ISO_FLOAT32);
  uint8_t *flags = scratch(sample_count(&made.image), 1);
  for (int64_t i = 0; i < sample_count(&made.image); ++i)
    if ((flags[i] = random_below(50) == 0))
      move_sample(&made, i, (vector){0, 0, 0});
  made.image.missing_samples = (iso_flags){flags, 1};
  measure_grid(&made);
  assert_is_the_images_surface_moved(&made, 0.1);
  assert_is_the_ramps_plane(&made.volume, 0.1);
}

DEFINE_TEST(gradients_are_right_beside_missing_samples) {
  for (int i = 0; i < 3; ++i) {
    bent made = bent_field(ramp, twisted, ISO_FLOAT64);
    made.volume.missing_value = (iso_missing_value){i == 2, 1e20};
    /* A few leave the volume to the sweep, unless they are near the surface. */
    for (int n = 0; n < (i == 0 ? 3 : 500); ++n)
      write_value(ISO_FLOAT64, samples_of(&made.image), random_below(sample_count(&made.image)),
                  i == 2 ? 1e20 : NAN);
    assert_is_the_ramps_plane(&made.volume, 0.1);
  }
}

static vector thin_shell(vector at) {
  return globe((vector){0.5 * at.x, 0.2 + 0.6 * at.y, 1 + 1e-6 * at.z});
}

DEFINE_TEST(very_thin_cells_are_not_taken_for_a_pole) {
  const bent made = bend(blank_volume(ISO_FLOAT32, 30, 20, 40), thin_shell, ISO_FLOAT64, CENTRE);
  for (int64_t i = 0; i < sample_count(&made.image); ++i)
    write_value(ISO_FLOAT32, samples_of(&made.image), i,
                -fabs(sample_position(&made.image, i).z - 15));
  const surface layers = surface_at(&made.volume, -6.3);
  assert_int_equal(layers.point_count, 2 * 30 * 20);
  for (int64_t p = 0; p < layers.point_count; ++p) {
    const bool is_upper = sample_position(&made.image, layers.mesh.sample_ids[p]).z > 15;
    assert_near(
        dot(float_triple(layers.mesh.normals, p), unit(minus(point_of(&layers, p), CENTRE))),
        is_upper ? 1 : -1, 0.01);
  }
}

static vector mirrored_cylinder(vector at) {
  return cylinder((vector){at.x, 0.25 - 0.25 * at.y, at.z});
}

DEFINE_TEST(a_wedge_of_one_cell_from_its_axis_has_its_hand) {
  const bent made =
      bend(blank_volume(ISO_FLOAT32, 2, 20, 20), mirrored_cylinder, ISO_FLOAT32, CENTRE);
  for (int64_t i = 0; i < sample_count(&made.image); ++i)
    write_value(ISO_FLOAT32, samples_of(&made.image), i, position_in(&made, i).z);
  const surface disc = surface_at(&made.volume, RADIUS + 0.3);
  double area = 0;
  for (int64_t t = 0; t < disc.triangle_count; ++t)
    area -= area_vector(&disc, t).z / 2;
  assert_near(area / (M_PI * RADIUS * RADIUS / 4), 1, 0.01);
}

static double radius(vector at) {
  return length(at);
}

DEFINE_TEST(no_cells_merge_across_a_bend) {
  const bent made = bent_field(radius, globe, ISO_FLOAT32);
  const surface sphere = surface_in_detail(
      &made.volume, 0.71, (iso_detail){ISO_DETAIL_ERROR_BOUND, .error_percent = 0.1});
  assert_true(sphere.triangle_count > 100);
  for (int64_t t = 0; t < sphere.triangle_count; ++t) {
    const vector middle = between(point_of(&sphere, corner_of(&sphere, t, 0)),
                                  point_of(&sphere, corner_of(&sphere, t, 1)), 0.5);
    assert_near(distance(middle, CENTRE) / RADIUS, 0.71, 0.005);
  }
}

static const vector BALL_CENTRE = {0.15, 0.1, -0.05};

static double small_ball(vector at) {
  return 0.4 - distance(at, BALL_CENTRE);
}

DEFINE_TEST(a_ball_has_its_normals_and_volume_whichever_hand_the_grid_has) {
  for (size_t i = 0; i < COUNT_OF(MAPPINGS); ++i) {
    const bent made = bent_field(small_ball, MAPPINGS[i], ISO_FLOAT32);
    const surface sphere = surface_at(&made.volume, 0);
    const vector centre = plus(CENTRE, times(RADIUS, BALL_CENTRE));
    for (int64_t p = 0; p < sphere.point_count; ++p)
      assert_near(
          distance(float_triple(sphere.mesh.normals, p), unit(minus(point_of(&sphere, p), centre))),
          0, 0.1);
    assert_near(enclosed_volume(&sphere) / (4 * M_PI / 3 * pow(0.4 * RADIUS, 3)), 1, 0.03);
  }
}

DEFINE_TEST(coarse_surfaces_stay_closed) {
  for (int i = 0; i < 12; ++i) {
    const bent made = bend(closed(awkward_volume(waves, 70)), twisted_mirror, ISO_FLOAT32, CENTRE);
    iso_detail detail = random_detail(&made.image);
    const surface coarse = surface_in_detail(&made.volume, 0.1, detail);
    assert_int_equal(defects_of(&coarse).open_edges, 0);
    assert_true(enclosed_volume(&coarse) >= 0);
  }
  const bent made = bent_field(ramp, twisted, ISO_FLOAT64);
  const surface plane = surface_in_detail(&made.volume, 0.1, (iso_detail){.finest_level = 1});
  assert_in_range(plane.triangle_count, 100, surface_at(&made.volume, 0.1).triangle_count / 3);
  for (int64_t p = 0; p < plane.point_count; ++p)
    assert_near(dot(minus(point_of(&plane, p), CENTRE), SLOPE), 0.1 * RADIUS, 0.05);
}

static uint64_t hash_of_waves(const void *volume) {
  const surface made = surface_at(volume, 0.1);
  return hash_surface(&made);
}

DEFINE_TEST(every_variant_gives_the_same_bytes) {
  const bent made = bend(sampled(waves, 45, 30, 37), globe, ISO_FLOAT32, CENTRE);
  assert_same_in_every_variant(hash_of_waves, &made.volume);
}

DEFINE_TEST(sliding_gives_a_new_extractions_surface) {
  const bent made =
      bend(random_integers(ISO_UINT8, 0, 250, 45, 30, 37), globe, ISO_FLOAT32, CENTRE);
  iso_slider *slider = NULL;
  assert_ok(iso_slider_create(&slider));
  double isovalue = 0;
  const iso_mesh_request request = {&made.volume, built_index(&made.volume), &isovalue,
                                    .isovalue_count = 1};
  int64_t touched[2] = {0};
  for (int move = 0; move < 8; ++move) {
    isovalue = 120.2 + 0.4 * move;
    iso_slide slide;
    assert_ok(iso_slider_plan(slider, &request, 0, 1, NULL, &slide));
    touched[move > 0] = slide.cells_touched;
    const surface surfaces[2] = {filled_surface(slide.plan), surface_at(&made.volume, isovalue)};
    assert_same_triangles(&made.volume, &surfaces[0], &surfaces[1]);
  }
  assert_true(touched[1] < touched[0] / 10);
  iso_slider_destroy(slider);
}

DEFINE_TEST(the_picture_is_the_whole_meshs_and_hidden_bricks_are_left_out) {
  for (size_t i = 0; i < COUNT_OF(MAPPINGS); ++i) {
    const bent made = bend(sampled(waves, 41, 41, 41), MAPPINGS[i], ISO_FLOAT32, CENTRE);
    viewer shown = viewer_of(&made.volume, 0.1);
    assert_ok(
        iso_engine_set_method(shown.engine, i % 2 ? ISO_RAY_PROPAGATION : ISO_VISIBILITY_MAPS));
    assert_ok(
        iso_engine_set_casting(shown.engine, (iso_casting){.primitives = ISO_PRIMITIVES_PIXELS}));
    int64_t covered = 0;
    for (int kind = 0; kind < VIEW_KIND_COUNT; ++kind) {
      look_from(&shown, random_pose(&made.image, (view_kind)kind));
      covered += assert_exact_picture(&shown);
    }
    assert_true(covered > 10000);
  }
  const bent onion = bend(sampled(shells, 129, 129, 129), twisted, ISO_FLOAT32, CENTRE);
  viewer shown = viewer_of(&onion.volume, 0);
  const iso_volume frame = blank_volume(ISO_UINT8, 41, 41, 41);
  look_from(&shown, overview(&frame, (vector){1, 2, 3}));
  assert_true(assert_exact_picture(&shown) > 1000);
  assert_true(extracted(&shown) < shown.wholes->triangle_count * 2 / 3);
}

DEFINE_TEST(every_transfer_gives_the_very_triangles) {
  const bent made = bend(sampled(waves, 30, 20, 25), globe, ISO_FLOAT32, CENTRE);
  viewer shown = viewer_of(&made.volume, 0.1);
  look_from(&shown, overview(&made.image, (vector){1, 2, 3}));
  assert_true(drawn(&shown) > 1000);
  for (int transfer = 0; transfer < TRANSFER_COUNT; ++transfer) {
    const wire over = open_wire((iso_transfer)transfer);
    iso_sender_set_sliding(over.sender, true);
    (void)synchronise(&over, shown.engine);
    assert_int_equal(hash_triangles(over.copy), hash_triangles(shown.scene));
  }
}

DEFINE_TEST(bounds_are_those_of_the_positions) {
  for (int64_t length = 255; length < 260; ++length) {
    const bent made = bend(blank_volume(ISO_UINT8, length, 9, 3), twisted, ISO_FLOAT32, CENTRE);
    double bounds[6];
    double expected[6] = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (int64_t i = 0; i < 3 * sample_count(&made.image); ++i) {
      const double at = read_value(ISO_FLOAT32, made.positions.data, i);
      expected[i % 3 * 2] = fmin(expected[i % 3 * 2], at);
      expected[i % 3 * 2 + 1] = fmax(expected[i % 3 * 2 + 1], at);
    }
    iso_volume_bounds(&made.volume, bounds);
    assert_memory_equal(bounds, expected, sizeof bounds);
  }
}

DEFINE_TEST(what_cannot_be_served_is_refused) {
  bent made = bend(sampled(waves, 20, 10, 9), twisted, ISO_FLOAT64, CENTRE);
  iso_volume wrong = made.volume;
  wrong.samples[1] = 9;
  assert_int_equal(iso_volume_check(&wrong), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_volume_check((iso_volume[]){on_grid(made.volume, ROTATED_GRID)}),
                   ISO_BAD_ARGUMENT);

  iso_blocks *blocks = NULL;
  assert_ok(iso_blocks_create((const iso_volume[]){made.volume, made.volume}, 2, &blocks));
  assert_null(iso_blocks_neighbours(blocks, 0));
  iso_blocks_destroy(blocks);

  iso_curvilinear *none = NULL;
  assert_int_equal(
      iso_curvilinear_create(made.positions.data, ISO_INT64, made.image.samples, &none),
      ISO_BAD_ARGUMENT);
  assert_int_equal(
      iso_curvilinear_create(made.positions.data, ISO_FLOAT64, (int64_t[]){20, 1, 9}, &none),
      ISO_FLAT_VOLUME);
  const double faults[] = {NAN, INFINITY, -1e39};
  for (size_t i = 0; i < COUNT_OF(faults); ++i) {
    const int64_t sample = i == 0 ? sample_count(&made.image) - 1 : random_below(1000);
    move_sample(&made, sample, (vector){0, faults[i], 0});
    assert_int_equal(
        iso_curvilinear_create(made.positions.data, ISO_FLOAT64, made.image.samples, &none),
        ISO_BAD_GEOMETRY);
    move_sample(&made, sample, CENTRE);
  }
  assert_null(none);
}

static vector nowhere(vector at) {
  return times(0, at);
}

DEFINE_TEST(a_grid_of_one_point_still_has_unit_normals) {
  const bent made = bend(sampled(waves, 12, 10, 9), nowhere, ISO_FLOAT32, CENTRE);
  const surface none = surface_at(&made.volume, 0.1);
  assert_true(none.point_count > 0);
  for (int64_t p = 0; p < none.point_count; ++p) {
    assert_near(length(float_triple(none.mesh.normals, p)), 1, 1e-6);
    assert_near(length(float_triple(none.mesh.gradients, p)), 0, 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(points_lie_on_the_grids_edges),
      TEST(a_linear_field_has_its_very_gradient_on_any_grid),
      TEST(blanked_samples_may_lie_anywhere),
      TEST(gradients_are_right_beside_missing_samples),
      TEST(very_thin_cells_are_not_taken_for_a_pole),
      TEST(a_wedge_of_one_cell_from_its_axis_has_its_hand),
      TEST(no_cells_merge_across_a_bend),
      TEST(a_ball_has_its_normals_and_volume_whichever_hand_the_grid_has),
      TEST(coarse_surfaces_stay_closed),
      TEST(every_variant_gives_the_same_bytes),
      TEST(sliding_gives_a_new_extractions_surface),
      TEST(the_picture_is_the_whole_meshs_and_hidden_bricks_are_left_out),
      TEST(every_transfer_gives_the_very_triangles),
      TEST(bounds_are_those_of_the_positions),
      TEST(what_cannot_be_served_is_refused),
      TEST(a_grid_of_one_point_still_has_unit_normals),
  };
  return RUN_TESTS(tests);
}
