/* Meshes within a distance of the full one. */
#include "support/details.h"
#include "support/distances.h"
#include "support/stores.h"

#include <isosight/curvilinear.h>
#include <isosight/slider.h>

#include <stdlib.h>

static double rough_ball(vector at) {
  return ball(at) + 0.04 * noise(at);
}

static double thin_walls(vector at) {
  return 0.12 - fabs(waves(at));
}

static double specks(vector at) {
  return fmax(ball(at), noise(at) - 0.97);
}

/* Many samples equal the isovalue. */
static double terraces(vector at) {
  return round(4 * waves(at)) / 4;
}

static double with_gaps(vector at) {
  return noise(at) > 0.98 ? NAN : waves(at);
}

static shape *const SHAPES[] = {waves, rough_ball, thin_walls, specks, terraces, with_gaps, noise};

/* Longer than a subdomain along one axis, so that it has the seams of every pass. */
static iso_volume long_volume(shape *function, int64_t across) {
  int64_t size[3] = {across + random_below(4), across + random_below(4), across + random_below(4)};
  size[random_below(3)] = 66 + random_below(12);
  return sampled(function, size[0], size[1], size[2]);
}

static iso_detail within(double cells) {
  return (iso_detail){ISO_DETAIL_DISTANCE, .distance = cells};
}

/* The surface of an image, with its points among the indices. */
static surface in_cells(surface of, const iso_volume *volume) {
  double *points = scratch(3 * of.point_count, sizeof *points);
  const vector origin = sample_position(volume, 0);
  vector steps[3];
  for (int axis = 0; axis < 3; ++axis)
    steps[axis] = times(volume->spacing[axis], axis_direction(volume, axis));
  for (int64_t i = 0; i < 3 * of.point_count; ++i) {
    const vector across = cross(steps[(i + 1) % 3], steps[(i + 2) % 3]);
    points[i] = dot(minus(point_of(&of, i / 3), origin), across) / dot(steps[i % 3], across);
  }
  of.mesh.points = points;
  return of;
}

static void assert_within(const surface *made, const surface *full, double bound, double beyond) {
  const plain_mesh meshes[2] = {
      {made->mesh.points, made->mesh.corners, made->point_count, made->triangle_count},
      {full->mesh.points, full->mesh.corners, full->point_count, full->triangle_count}};
  for (int i = 0; i < 2; ++i)
    assert_near(greatest_distance(&meshes[i], &meshes[1 - i], beyond), 0, bound);
}

static int by_value(const void *a, const void *b) {
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

/* The number of components, and then the Euler characteristic of each in rising order. */
static int64_t *euler_characteristics(const surface *of) {
  const int64_t *roots = components_of(of);
  int64_t *sums = scratch(of->point_count + 1, sizeof *sums);
  bool *used = scratch(of->point_count + 1, sizeof *used);
  int64_t *edges = scratch(3 * of->triangle_count + 1, sizeof *edges);
  for (int64_t i = 0; i < 3 * of->triangle_count; ++i) {
    const int64_t a = corner_of(of, i / 3, (int)(i % 3));
    const int64_t b = corner_of(of, i / 3, (int)((i + 1) % 3));
    edges[i] = a < b ? a * of->point_count + b : b * of->point_count + a;
    sums[roots[a]] += i % 3 == 0;
    used[a] = true;
  }
  qsort(edges, (size_t)(3 * of->triangle_count), sizeof *edges, by_value);
  for (int64_t i = 0; i < 3 * of->triangle_count; ++i)
    sums[roots[edges[i] / of->point_count]] -= i == 0 || edges[i] != edges[i - 1];
  for (int64_t p = 0; p < of->point_count; ++p)
    sums[roots[p]] += used[p];
  int64_t *listed = scratch(of->point_count + 1, sizeof *listed);
  for (int64_t p = 0; p < of->point_count; ++p)
    if (used[p] && roots[p] == p)
      listed[++listed[0]] = sums[p];
  qsort(listed + 1, (size_t)listed[0], sizeof *listed, by_value);
  return listed;
}

static void assert_same_topology(const surface *made, const surface *full) {
  const defects found = defects_of(made);
  assert_int_equal(found.crowded_edges + found.doubled_faces, 0);
  assert_int_equal(found.open_edges > 0, defects_of(full).open_edges > 0);
  const int64_t *actual = euler_characteristics(made);
  const int64_t *expected = euler_characteristics(full);
  assert_int_equal(actual[0], expected[0]);
  assert_memory_equal(actual, expected, (size_t)(expected[0] + 1) * sizeof *actual);
}

/* A triangle of the full mesh, which lies in one cell, may face any way that the data makes it. */
static void assert_no_flip(const surface *made, const surface *full) {
  for (int64_t t = 0; t < made->triangle_count; ++t) {
    vector normal = {0};
    for (int k = 0; k < 3; ++k)
      normal = plus(normal, float_triple(made->mesh.normals, corner_of(made, t, k)));
    bool is_sound = dot(area_vector(made, t), normal) > 0 || length(area_vector(made, t)) < 1e-12;
    for (int64_t other = 0; !is_sound && other < full->triangle_count; ++other)
      is_sound = full->mesh.cell_ids[other] == made->mesh.cell_ids[t] &&
                 distance(area_vector(full, other), area_vector(made, t)) < 1e-9;
    assert_true(is_sound);
  }
}

DEFINE_TEST(both_distances_and_the_topology_hold) {
  static const double bounds[] = {0.5, 0.1, 1.5};
  static const grid images[] = {PLAIN_GRID,   OFFSET_GRID,  NEGATIVE_SPACING, MIRRORED_GRID,
                                ROTATED_GRID, SHEARED_GRID, DISTANT_GRID};
  for (size_t i = 0; i < 2 * COUNT_OF(SHAPES); ++i) {
    shape *function = SHAPES[i % COUNT_OF(SHAPES)];
    iso_volume volume = on_grid(long_volume(function, function == noise ? 6 : 15),
                                images[random_below(COUNT_OF(images))]);
    volume = i < COUNT_OF(SHAPES) ? closed(volume) : volume;
    const surface full = surface_at(&volume, 0);
    const surface made = surface_in_detail(&volume, 0, within(bounds[i % 3]));
    assert_true(made.triangle_count < full.triangle_count);
    assert_int_equal(defects_of(&made).unused_points, 0);
    assert_same_topology(&made, &full);
    assert_no_flip(&made, &full);
    const surface both[2] = {in_cells(made, &volume), in_cells(full, &volume)};
    assert_within(both, both + 1, bounds[i % 3], -INFINITY);
  }
}

/* A chord of length L is L^2 / 8R from a sphere, and an equilateral triangle's middle L^2 / 6R. So
 * the fewest triangles with their corners on it are 4 pi R^2 over sqrt(3) / 4 * 6 R d. */
DEFINE_TEST(a_sphere_gets_few_more_triangles_than_it_must) {
  const iso_volume volume = sampled(ball, 141, 141, 141);
  const double radius = 0.7 * 70;
  const double fewest = 8 * M_PI * radius / (3 * sqrt(3) * 0.5);
  const surface made = surface_in_detail(&volume, 0, within(0.5));
  assert_watertight(&made);
  assert_in_range(made.triangle_count, fewest, 3 * fewest);
  double deepest = 0;
  for (int64_t t = 0; t < made.triangle_count; ++t) {
    vector middle = {0};
    for (int k = 0; k < 3; ++k)
      middle = plus(middle, times(1.0 / 3, point_of(&made, corner_of(&made, t, k))));
    deepest = fmax(deepest, radius - distance(middle, (vector){70, 70, 70}));
  }
  assert_near(deepest, 0.45, 0.06);
}

static double mask(vector at) {
  return ball(at) > 0;
}

DEFINE_TEST(a_mask_is_simplified_at_its_own_label_too) {
  const iso_volume volume = sampled(mask, 48, 48, 48);
  for (int i = 0; i < 3; ++i) {
    const double isovalue = (double[]){1, 0.999, 0.001}[i];
    const surface full = surface_at(&volume, isovalue);
    const surface made = surface_in_detail(&volume, isovalue, within(0.5));
    assert_in_range(made.triangle_count, 1, full.triangle_count / 6);
    assert_same_topology(&made, &full);
    assert_no_flip(&made, &full);
    assert_within(&made, &full, 0.5, -INFINITY);
  }
}

static int64_t cavities_in(const surface *of) {
  const int64_t *roots = components_of(of);
  double *volumes = scratch(of->point_count, sizeof *volumes);
  for (int64_t t = 0; t < of->triangle_count; ++t) {
    const int64_t corner = corner_of(of, t, 0);
    volumes[roots[corner]] +=
        dot(area_vector(of, t), minus(point_of(of, corner), point_of(of, roots[corner])));
  }
  int64_t count = 0;
  for (int64_t p = 0; p < of->point_count; ++p)
    count += volumes[p] < 0;
  return count;
}

DEFINE_TEST(no_speck_turns_inside_out) {
  const iso_volume volume = closed(sampled(noise, 70, 22, 22));
  const surface full = surface_at(&volume, 0.7);
  const surface made = surface_in_detail(&volume, 0.7, within(0.5));
  assert_in_range(made.triangle_count, 1, 3 * full.triangle_count / 4);
  assert_int_equal(cavities_in(&made), cavities_in(&full));
}

static void destroy_grid(void *made) {
  iso_curvilinear_destroy(made);
}

/* The same samples, sheared by a wave. */
static iso_volume as_curvilinear(iso_volume volume) {
  double *positions = scratch(3 * sample_count(&volume), sizeof *positions);
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    const vector at = sample_position(&volume, i);
    memcpy(positions + 3 * i, (double[]){at.x, at.y + 2 * sin(at.z / 4), -at.z}, sizeof at);
  }
  iso_curvilinear *made = NULL;
  assert_ok(iso_curvilinear_create(positions, ISO_FLOAT64, volume.samples, &made));
  release_after_test(destroy_grid, made);
  memset(volume.coordinates, 0, sizeof volume.coordinates);
  volume.curvilinear = made;
  return volume;
}

/* Cells are 1 wide in the mean: 1.75 along x up to 63, and 0.25 from there on. */
DEFINE_TEST(an_uneven_grid_is_held_to_its_shortest_edges) {
  iso_volume volume = sampled(waves, 73, 20, 20);
  for (int axis = 0; axis < 3; ++axis) {
    double *coordinates = scratch(volume.samples[axis], sizeof *coordinates);
    for (int i = 0; i < volume.samples[axis]; ++i)
      coordinates[i] = axis > 0 ? i : fmin(1.75 * i, 63 + 0.25 * (i - 36));
    volume.coordinates[axis] = coordinates;
  }
  for (int bent = 0; bent < 2; ++bent) {
    volume = bent ? as_curvilinear(volume) : volume;
    const surface full = surface_at(&volume, 0);
    const surface made = surface_in_detail(&volume, 0, within(0.5));
    assert_in_range(made.triangle_count, 1, full.triangle_count / 2);
    assert_same_topology(&made, &full);
    assert_no_flip(&made, &full);
    assert_within(&made, &full, 0.5, -INFINITY);
    assert_within(&made, &full, 0.5 * 0.25, 63.6);
  }
}

static surface with_channels(iso_part part, const iso_array arrays[2], iso_detail detail) {
  const iso_mesh_plan *plan = planned(
      &(iso_mesh_request){&part.volume, part.index, (double[]){0, 0.4}, 2, .detail = &detail});
  surface made = unfilled_surface(plan);
  add_channel(&made, arrays[0]);
  add_channel(&made, arrays[1]);
  assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
  return made;
}

static uint64_t hash_of_point(const surface *of, int64_t p) {
  const iso_mesh *mesh = &of->mesh;
  const size_t tuple = 3 * iso_type_size(mesh->channels->source.type);
  uint64_t hash = hash_bytes(0, (double *)mesh->points + 3 * p, 3 * sizeof(double));
  hash = hash_bytes(hash, mesh->normals + 3 * p, 3 * sizeof(float));
  hash = hash_bytes(hash, mesh->gradients + 3 * p, 3 * sizeof(float));
  hash = hash_bytes(hash, (double *)mesh->scalars + p, sizeof(double));
  hash = hash_bytes(hash, mesh->sample_ids + p, sizeof(int64_t));
  return hash_bytes(hash, (char *)mesh->channels->values + (size_t)p * tuple, tuple);
}

DEFINE_TEST(points_keep_all_that_they_carry_and_triangles_a_cell_of_their_own) {
  const iso_volume volume = long_volume(with_gaps, 20);
  const iso_part part = {volume, .index = built_index(&volume)};
  const iso_array arrays[2] = {position_array(&volume), cell_id_array(&volume)};
  const surface full = with_channels(part, arrays, (iso_detail){0});
  const surface made = with_channels(part, arrays, within(0.5));
  int64_t *known = scratch(full.point_count, sizeof *known);
  for (int64_t p = 0; p < full.point_count; ++p)
    known[p] = (int64_t)hash_of_point(&full, p);
  qsort(known, (size_t)full.point_count, sizeof *known, by_value);
  for (int64_t p = 0; p < made.point_count; ++p)
    assert_non_null(bsearch(&(int64_t){(int64_t)hash_of_point(&made, p)}, known,
                            (size_t)full.point_count, sizeof *known, by_value));

  bool *crossed = scratch(cell_count(&volume), sizeof *crossed);
  for (int64_t t = 0; t < full.triangle_count; ++t)
    crossed[full.mesh.cell_ids[t]] = true;
  for (int64_t t = 0; t < made.triangle_count; ++t) {
    const int64_t cell = made.mesh.cell_ids[t];
    assert_int_equal(((const int32_t *)made.mesh.channels[1].values)[t], cell);
    assert_true(crossed[cell]);
    const int64_t row = cell / (volume.samples[0] - 1);
    const vector first =
        sample_position(&volume, cell + row + row / (volume.samples[1] - 1) * volume.samples[0]);
    vector corners[3];
    for (int k = 0; k < 3; ++k)
      corners[k] = point_of(&made, corner_of(&made, t, k));
    assert_near(distance_to_triangle(plus(first, (vector){0.5, 0.5, 0.5}), corners), 0,
                0.5 + sqrt(3) / 2);
  }
}

DEFINE_TEST(a_store_gives_the_same_bytes) {
  const iso_volume volume = sampled(with_gaps, 70, 18, 70);
  const iso_array arrays[2] = {position_array(&volume), cell_id_array(&volume)};
  const char *path = temporary_path("simplified.isv");
  assert_ok(write_series(path, &volume, 1, arrays, 2, NULL));
  iso_cursor *cursor = cursor_in(opened(path));
  iso_cursor_set_cache(cursor, 0);
  const surface expected =
      with_channels((iso_part){volume, .index = built_index(&volume)}, arrays, within(0.5));
  const surface actual = with_channels(
      stored_part(cursor, 0),
      (iso_array[2]){iso_cursor_array(cursor, 1), iso_cursor_array(cursor, 2)}, within(0.5));
  assert_int_equal(hash_in_any_order(&actual), hash_in_any_order(&expected));
}

static uint64_t hash_simplified(const void *volume) {
  const surface made = surface_in_detail(volume, 0, within(0.5));
  return hash_surface(&made);
}

DEFINE_TEST(every_thread_count_and_instruction_set_gives_the_same_mesh) {
  const iso_volume volume = sampled(rough_ball, 90, 90, 8);
  assert_same_in_every_variant(hash_simplified, &volume);
}

static void assert_parts_make_up(const surface *parts, size_t count, const iso_volume *whole) {
  const surface full = surface_at(whole, 0);
  const surface joined = welded_surfaces(parts, count);
  assert_in_range(joined.triangle_count, 1, full.triangle_count / 2);
  assert_same_topology(&joined, &full);
  assert_within(&joined, &full, 0.5, -INFINITY);
}

DEFINE_TEST(shares_and_blocks_meet_without_a_crack) {
  const iso_volume volume = closed(sampled(waves, 24, 24, 65));
  const iso_detail detail = within(0.5);
  const iso_mesh_request request = {&volume, built_index(&volume), (double[]){0}, 1,
                                    .detail = &detail};
  surface parts[3];
  for (int i = 0; i < 3; ++i) {
    iso_mesh_plan *plan = NULL;
    assert_ok(iso_mesh_plan_create_share(&request, i, 3, NULL, &plan));
    parts[i] = filled_surface(plan);
    iso_mesh_plan_destroy(plan);
    assert_true(parts[i].triangle_count > 0);
  }
  assert_parts_make_up(parts, 3, &volume);

  for (int64_t i = 0; i < 2; ++i) {
    iso_volume block = volume;
    block.samples[2] = 33;
    block.first[2] = 32 * i;
    block.field.data = (const float *)volume.field.data + sample_id(&volume, 0, 0, 32 * i);
    block.shared_faces = i ? 1 << 4 : 1 << 5;
    parts[i] = surface_in_detail(&block, 0, detail);
  }
  assert_parts_make_up(parts, 2, &volume);
}

DEFINE_TEST(the_unit_of_length_changes_nothing) {
  iso_volume volume = sampled(waves, 20, 20, 20);
  const surface expected = surface_in_detail(&volume, 0, within(0.5));
  for (int exponent = -60; exponent <= 60; exponent += 120) {
    volume.spacing[0] = volume.spacing[1] = volume.spacing[2] = ldexp(1, exponent);
    const surface actual = surface_in_detail(&volume, 0, within(0.5));
    assert_int_equal(actual.triangle_count, expected.triangle_count);
    assert_memory_equal(actual.mesh.corners, expected.mesh.corners,
                        3 * (size_t)actual.triangle_count * sizeof(int64_t));
  }
}

DEFINE_TEST(no_distance_keeps_every_triangle_and_a_huge_one_the_topology) {
  const iso_volume volume = long_volume(specks, 12);
  const surface full = surface_at(&volume, 0);
  const surface same = surface_in_detail(&volume, 0, within(0));
  assert_same_triangles(&volume, &same, &full);
  const surface least = surface_in_detail(&volume, 0, within(1e300));
  assert_same_topology(&least, &full);
  assert_int_equal(surface_in_detail(&volume, 5, within(0.5)).triangle_count, 0);
}

DEFINE_TEST(a_slider_does_not_take_a_simplified_mesh_for_the_full_one) {
  const iso_volume volume = random_integers(ISO_UINT8, 0, 1, 12, 12, 12);
  const iso_detail details[2] = {within(0.5), {0}};
  iso_slider *slider = NULL;
  iso_slide slide;
  assert_ok(iso_slider_create(&slider));
  for (int i = 0; i < 2; ++i)
    assert_ok(iso_slider_plan(slider,
                              &(iso_mesh_request){&volume, built_index(&volume), (double[]){0.5}, 1,
                                                  .detail = details + i},
                              0, 1, NULL, &slide));
  assert_int_equal(iso_mesh_triangle_count(slide.plan), surface_at(&volume, 0.5).triangle_count);
  iso_slider_destroy(slider);
}

static bool stop_halfway(void *context, double fraction) {
  assert_true(fraction >= *(double *)context && fraction <= 1);
  return (*(double *)context = fraction) < 0.5;
}

DEFINE_TEST(it_can_be_stopped_and_refuses_a_bad_distance) {
  const iso_volume volume = sampled(waves, 10, 10, 140);
  iso_detail detail = within(0.5);
  const iso_mesh_request request = {&volume, built_index(&volume), (double[]){0}, 1,
                                    .detail = &detail};
  iso_mesh_plan *plan = NULL;
  double reached = 0;
  assert_int_equal(iso_mesh_plan_create(&request, &(iso_progress){stop_halfway, &reached}, &plan),
                   ISO_ABORTED);
  assert_near(reached, 0.6, 0.1);
  iso_engine *engine = NULL;
  assert_ok(iso_engine_create(&engine));
  assert_int_equal(iso_engine_set_detail(engine, &detail), ISO_BAD_ARGUMENT);
  iso_engine_destroy(engine);
  for (int i = 0; i < 3; ++i) {
    detail.distance = (double[]){-1, NAN, INFINITY}[i];
    assert_int_equal(iso_mesh_plan_create(&request, NULL, &plan), ISO_BAD_DETAIL);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(both_distances_and_the_topology_hold),
      TEST(a_sphere_gets_few_more_triangles_than_it_must),
      TEST(a_mask_is_simplified_at_its_own_label_too),
      TEST(no_speck_turns_inside_out),
      TEST(an_uneven_grid_is_held_to_its_shortest_edges),
      TEST(points_keep_all_that_they_carry_and_triangles_a_cell_of_their_own),
      TEST(a_store_gives_the_same_bytes),
      TEST(every_thread_count_and_instruction_set_gives_the_same_mesh),
      TEST(shares_and_blocks_meet_without_a_crack),
      TEST(the_unit_of_length_changes_nothing),
      TEST(no_distance_keeps_every_triangle_and_a_huge_one_the_topology),
      TEST(a_slider_does_not_take_a_simplified_mesh_for_the_full_one),
      TEST(it_can_be_stopped_and_refuses_a_bad_distance),
  };
  return RUN_TESTS(tests);
}
