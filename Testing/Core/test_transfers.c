/* What each transfer makes of a scene. */
#include "support/details.h"
#include "support/wires.h"

static iso_engine *engine_with(const iso_part *parts, size_t count, const double *isovalues,
                               size_t isovalue_count, iso_detail detail) {
  iso_engine *engine = empty_engine();
  assert_ok(iso_engine_set_parts(engine, parts, count));
  assert_ok(iso_engine_set_isovalues(engine, isovalues, isovalue_count));
  assert_ok(iso_engine_set_method(engine, ISO_WHOLE_SURFACE));
  assert_ok(iso_engine_set_detail(engine, &detail));
  pose from = overview(&parts->volume, (vector){1, 2, 3});
  from.half_height = 1.5;
  const iso_camera camera = camera_of(from);
  assert_ok(iso_engine_set_camera(engine, &camera));
  converge(engine);
  return engine;
}

static const iso_scene *copy_by(iso_transfer transfer, iso_engine *engine) {
  const wire over = open_wire(transfer);
  synchronise(&over, engine);
  return over.copy;
}

static void assert_exact_transfers(iso_engine *engine) {
  const uint64_t expected = hash_triangles(iso_engine_scene(engine));
  for (iso_transfer transfer = ISO_TRANSFER_SAMPLES; transfer <= ISO_TRANSFER_TRIANGLES; ++transfer)
    if (hash_triangles(copy_by(transfer, engine)) != expected)
      fail_msg("transfer %d differs", transfer);
}

static const iso_patch *counterpart(const iso_scene *in, const iso_patch *of) {
  for (size_t i = 0; i < iso_scene_drawn_count(in); ++i)
    if (memcmp(&iso_scene_drawn(in)[i]->origin, &of->origin, sizeof of->origin) == 0)
      return iso_scene_drawn(in)[i];
  fail_msg("a patch is missing");
  return of;
}

static double longest_edge(const iso_volume *volume) {
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis)
    for (int64_t i = 1; i < volume->samples[axis]; ++i)
      longest =
          fmax(longest, fabs(axis_position(volume, axis, i) - axis_position(volume, axis, i - 1)) *
                            length(axis_direction(volume, axis)));
  return longest;
}

/* A part's tag must be its position. Values and cells are exact even here. */
static void assert_close_weights(iso_engine *engine, const iso_part *parts) {
  const iso_scene *scene = iso_engine_scene(engine);
  const iso_scene *copy = copy_by(ISO_TRANSFER_WEIGHTS, engine);
  const iso_scene_format *format = iso_scene_get_format(scene);
  assert_memory_equal(iso_scene_get_format(copy), format, sizeof *format);
  assert_int_equal(iso_scene_drawn_count(copy), iso_scene_drawn_count(scene));
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *sent = iso_scene_drawn(scene)[i];
    const iso_patch *got = counterpart(copy, sent);
    assert_int_equal(got->vertex_count, sent->vertex_count);
    assert_int_equal(got->triangle_count, sent->triangle_count);
    assert_memory_equal(got->corners, sent->corners, sizeof(uint16_t[3]) * sent->triangle_count);
    assert_memory_equal(got->cells, sent->cells, sizeof(uint16_t) * sent->triangle_count);
    assert_memory_equal(got->values, sent->values,
                        iso_type_size(format->value_type) * (size_t)format->value_components *
                            sent->vertex_count);
    const double cell = ldexp(longest_edge(&parts[sent->origin.tag].volume), sent->origin.level);
    for (int64_t v = 0; v < sent->vertex_count; ++v) {
      assert_near(distance(float_triple(got->positions, v), float_triple(sent->positions, v)), 0,
                  cell / 256);
      assert_near(distance(float_triple(got->normals, v), float_triple(sent->normals, v)), 0,
                  2 * sin(M_PI / 180));
    }
  }
}

static void assert_every_transfer(const iso_part *parts, size_t count, const double *isovalues,
                                  size_t isovalue_count, iso_detail detail) {
  iso_engine *engine = engine_with(parts, count, isovalues, isovalue_count, detail);
  assert_exact_transfers(engine);
  assert_close_weights(engine, parts);
}

enum { DETAIL_COUNT = 6, VALUE_KINDS = 4 };

static iso_detail nth_detail(int i, const iso_volume *volume) {
  const iso_detail details[DETAIL_COUNT] = {{.kind = ISO_DETAIL_FULL},
                                            {ISO_DETAIL_FULL, .finest_level = 1},
                                            {ISO_DETAIL_PIXEL, .pixel_error = 1.2},
                                            {ISO_DETAIL_ERROR_BOUND, .error_percent = 8},
                                            random_focus(volume),
                                            random_levels()};
  return details[i % DETAIL_COUNT];
}

static iso_part with_values(iso_part part, int64_t kind) {
  if (kind == 1)
    part.values = position_array(&part.volume);
  if (kind == 2)
    part.values = cell_id_array(&part.volume);
  if (kind == 3)
    part.values = (iso_array){.type = ISO_FLOAT32, .components = 1};
  part.values_are_isovalue = kind == 3;
  return part;
}

DEFINE_TEST(on_every_grid_in_every_detail) {
  for (int i = 0; i < GRID_COUNT * DETAIL_COUNT; ++i) {
    const iso_volume volume =
        on_grid(awkward_volume(i % 5 ? waves : noise, i % 5 ? 41 : 19), (grid)(i / DETAIL_COUNT));
    const iso_part part = with_values(part_of(volume, 0), random_below(VALUE_KINDS));
    assert_every_transfer(&part, 1, (double[]){0.1}, 1, nth_detail(i, &volume));
  }
}

DEFINE_TEST(in_every_type_with_and_without_ties) {
  for (iso_type type = ISO_INT8; type < ISO_TYPE_COUNT; ++type) {
    iso_part part = part_of(random_integers(type, 0, 9, 20, 19, 19), 0);
    part.values = part.volume.field;
    assert_every_transfer(&part, 1, (double[]){1, 8.3}, 2, nth_detail((int)type % 2, &part.volume));
  }
}

DEFINE_TEST(with_a_field_on_cells_or_of_vectors) {
  iso_volume volume = sampled(noise, 12, 11, 30);
  volume.samples[2] = 10;
  volume.field.components = 3;
  for (int i = 0; i < 4; ++i) {
    volume.field.on_cells = i % 2;
    volume.component = i / 2 ? ISO_MAGNITUDE : 1;
    const iso_part part = part_of(volume, 0);
    assert_every_transfer(&part, 1, (double[]){i / 2 ? 0.95 : 0}, 1, nth_detail(0, &volume));
  }
}

DEFINE_TEST(with_samples_that_floats_cannot_hold) {
  static const double scales[] = {1e-300, 1e-42, 1e-33, 3e9, 1e33, 1e38, 1e300};
  for (size_t i = 0; i < 2 * COUNT_OF(scales); ++i) {
    const iso_volume volume = blank_volume(ISO_FLOAT64, 19, 12, 10);
    for (int64_t s = 0; s < sample_count(&volume); ++s)
      write_value(ISO_FLOAT64, samples_of(&volume), s,
                  random_between(-1, 1) * (i % 2 && random_below(2) ? 1 : scales[i / 2]));
    const iso_part part = part_of(volume, 0);
    for (int detail = 0; detail < 2; ++detail)
      assert_every_transfer(&part, 1, (double[]){0}, 1, nth_detail(detail, &volume));
  }
}

static iso_flags random_flags(int64_t count) {
  uint8_t *flags = scratch(count, 1);
  for (int64_t i = 0; i < count; ++i)
    flags[i] = (uint8_t)random_below(60);
  for (int64_t i = 0; i < count; ++i)
    flags[i] = flags[i] == 0 ? 2 : flags[i] & 1;
  return (iso_flags){flags, 2};
}

DEFINE_TEST(with_missing_samples_and_skipped_cells) {
  static const double gaps[] = {NAN, INFINITY, -INFINITY};
  for (int i = 0; i < 3 * DETAIL_COUNT; ++i) {
    iso_volume volume = on_grid(sampled(waves, 35, 26, 19), (grid)random_below(GRID_COUNT));
    for (int k = 0; i < DETAIL_COUNT && k < 200; ++k)
      write_value(ISO_FLOAT32, samples_of(&volume), random_below(sample_count(&volume)),
                  gaps[k % 3]);
    if (i / DETAIL_COUNT == 1)
      volume.missing_samples = random_flags(sample_count(&volume));
    if (i / DETAIL_COUNT == 2)
      volume.skipped_cells = random_flags(cell_count(&volume));
    const iso_part part = part_of(volume, 0);
    assert_every_transfer(&part, 1, (double[]){0}, 1, nth_detail(i, &volume));
  }
}

DEFINE_TEST(with_several_parts_and_isovalues) {
  const iso_volume twin = sampled(ball, 20, 20, 20);
  for (int i = 0; i < VALUE_KINDS; ++i) {
    /* Equal parts and equal isovalues must not be taken for one another. */
    const iso_part parts[] = {
        with_values(part_of(twin, 0), i), with_values(part_of(twin, 1), i),
        with_values(part_of(on_grid(sampled(waves, 18, 26, 9), RECTILINEAR_GRID), 2), 3 - i)};
    assert_every_transfer(parts, 3, (double[]){0, 0.2, 0}, 3, nth_detail(2 * i + 1, &twin));
  }
}

static double area_of(const iso_scene *scene) {
  const surface welded = welded_scene(scene);
  double area = 0;
  for (int64_t t = 0; t < welded.triangle_count; ++t)
    area += length(area_vector(&welded, t)) / 2;
  return area;
}

DEFINE_TEST(with_clipping_planes) {
  for (int i = 0; i < 3 * DETAIL_COUNT; ++i) {
    const iso_volume volume = on_grid(sampled(waves, 35, 26, 26), (grid)(i % GRID_COUNT));
    const iso_part part = with_values(part_of(volume, 0), i % VALUE_KINDS);
    iso_engine *engine = engine_with(&part, 1, (double[]){0}, 1, nth_detail(i, &volume));
    const vector at = sample_position(&volume, sample_id(&volume, 16, 13, 12));
    const iso_plane planes[] = {{{at.x, at.y, at.z}, {1, 0, 0}},
                                {{at.x, at.y, at.z}, {0.3, random_between(-1, 1), 1}}};
    assert_ok(iso_engine_set_planes(engine, planes, 2));
    converge(engine);
    assert_exact_transfers(engine);

    const iso_scene *copy = copy_by(ISO_TRANSFER_WEIGHTS, engine);
    assert_near(area_of(copy) / area_of(iso_engine_scene(engine)), 1, 0.002);
    const iso_pick_mesh mesh = pick_mesh_of(copy);
    for (int64_t v = 0; v < iso_scene_drawn_vertices(copy); ++v)
      for (int p = 0; p < 2; ++p)
        assert_true(dot(minus(double_triple(mesh.points, v), at),
                        double_triple(planes[p].normal, 0)) < 1e-4);
  }
}

DEFINE_TEST(weights_keep_normals_in_every_direction) {
  for (int i = 0; i < 3; ++i) {
    const iso_part part = part_of(on_grid(sampled(ball, 120 + i, 120, 120), (grid)(2 * i)), 0);
    assert_close_weights(engine_with(&part, 1, (double[]){-0.27, -0.2, -0.1, 0}, 4,
                                     (iso_detail){.kind = ISO_DETAIL_FULL}),
                         &part);
  }
}

DEFINE_TEST(samples_rounds_a_preview_but_not_the_detail_that_is_asked_for) {
  const iso_part part = part_of(sampled(waves, 65, 65, 65), 0);
  iso_engine *engine = engine_with(&part, 1, (double[]){0}, 1, nth_detail(0, &part.volume));
  const wire over = open_wire(ISO_TRANSFER_SAMPLES);
  assert_ok(iso_engine_set_isovalues(engine, (double[]){0.9}, 1));
  for (int step = 0; step < 4; ++step)
    assert_ok(
        iso_engine_step(engine, (iso_budget){INFINITY, .preview_bricks = 64, .draft_level = 1}));
  assert_int_equal(iso_engine_stats(engine).level, 1);
  synchronise(&over, engine);
  assert_int_equal(hash_triangles(over.copy),
                   hash_triangles(copy_by(ISO_TRANSFER_WEIGHTS, engine)));
  assert_ok(iso_engine_set_detail(engine, &(iso_detail){.finest_level = 1}));
  converge(engine);
  synchronise(&over, engine);
  assert_int_equal(hash_triangles(over.copy), hash_triangles(iso_engine_scene(engine)));
}

DEFINE_TEST(weights_leave_no_crack) {
  for (int i = 0; i < GRID_COUNT * DETAIL_COUNT; ++i) {
    const iso_volume volume = on_grid(
        closed(awkward_volume(i % 5 ? waves : noise, i % 5 ? 49 : 26)), (grid)(i / DETAIL_COUNT));
    const iso_part part = part_of(volume, 0);
    iso_engine *engine = engine_with(&part, 1, (double[]){0}, 1, nth_detail(i, &volume));
    const surface welded = welded_scene(copy_by(ISO_TRANSFER_WEIGHTS, engine));
    assert_int_equal(defects_of(&welded).open_edges, 0);
  }
}

DEFINE_TEST(picks_name_the_cell_around_a_triangle_and_the_sample_nearest_a_point) {
  const iso_part part = part_of(sampled(waves, 21, 18, 26), 77);
  iso_engine *engine = engine_with(&part, 1, (double[]){0}, 1, nth_detail(0, &part.volume));
  for (iso_transfer transfer = ISO_TRANSFER_WEIGHTS; transfer <= ISO_TRANSFER_TRIANGLES;
       ++transfer) {
    const iso_scene *copy = copy_by(transfer, engine);
    const iso_pick_mesh mesh = pick_mesh_of(copy);
    for (int64_t i = 0; i < 3 * iso_scene_drawn_triangles(copy); ++i) {
      const int64_t cell = mesh.cell_ids[i / 3];
      const int64_t first[3] = {cell % 20, cell / 20 % 17, cell / 20 / 17};
      const double *point = mesh.points + 3 * mesh.corners[i];
      for (int axis = 0; axis < 3; ++axis)
        assert_near(point[axis], (double)first[axis] + 0.5, 0.5);
      assert_near(distance(double_triple(point, 0),
                           sample_position(&part.volume, mesh.sample_ids[mesh.corners[i]])),
                  0, 0.50001);
      assert_int_equal(mesh.tags[i / 3], 77);
    }
  }
}

/* Bytes that other bricks left in a workspace would spoil the cache. */
static uint64_t hash_messages(const void *engine) {
  uint64_t hash = 1;
  for (iso_transfer transfer = ISO_TRANSFER_WEIGHTS; transfer <= ISO_TRANSFER_STRIPS; ++transfer) {
    const wire over = open_wire(transfer);
    const iso_message message = send_once(&over, (iso_engine *)engine);
    hash = hash_bytes(hash + hash_triangles(over.copy), message.bytes, message.size);
  }
  return hash;
}

DEFINE_TEST(kernels_and_threads_change_no_byte) {
  iso_volume volume = sampled(waves, 43, 35, 19);
  volume.missing_samples = random_flags(sample_count(&volume));
  const iso_part part = part_of(volume, 0);
  assert_same_in_every_variant(hash_messages,
                               engine_with(&part, 1, (double[]){0}, 1, random_levels()));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(on_every_grid_in_every_detail),
      TEST(in_every_type_with_and_without_ties),
      TEST(with_a_field_on_cells_or_of_vectors),
      TEST(with_samples_that_floats_cannot_hold),
      TEST(with_missing_samples_and_skipped_cells),
      TEST(with_several_parts_and_isovalues),
      TEST(with_clipping_planes),
      TEST(weights_keep_normals_in_every_direction),
      TEST(samples_rounds_a_preview_but_not_the_detail_that_is_asked_for),
      TEST(weights_leave_no_crack),
      TEST(picks_name_the_cell_around_a_triangle_and_the_sample_nearest_a_point),
      TEST(kernels_and_threads_change_no_byte),
  };
  return RUN_TESTS(tests);
}
