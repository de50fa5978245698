#include "viewers.h"

iso_part part_of(iso_volume volume, uint32_t tag) {
  return (iso_part){.volume = volume, .index = unbuilt_index(&volume), .tag = tag};
}

static void destroy_engine(void *engine) {
  iso_engine_destroy(engine);
}

static bool using_rays;

void use_rays(void) {
  using_rays = true;
}

bool is_using_rays(void) {
  return using_rays;
}

static void choose_rays(iso_engine *engine) {
  iso_propagation options = {.order = (iso_ray_order)random_below(3)};
  options.stop = (iso_stop_rule)random_below(2);
  options.most_bricks = 1 << random_below(8);
  options.cut_off_degrees = random_between(0, 10);
  options.seeds_maps = random_below(5) == 0;
  assert_ok(iso_engine_set_propagation(engine, options));
  assert_ok(iso_engine_set_method(engine,
                                  options.seeds_maps ? ISO_VISIBILITY_MAPS : ISO_RAY_PROPAGATION));
}

iso_engine *empty_engine(void) {
  iso_engine *engine = NULL;
  assert_ok(iso_engine_create(&engine));
  release_after_test(destroy_engine, engine);
  if (using_rays)
    choose_rays(engine);
  return engine;
}

viewer viewer_of_parts(const iso_part *parts, size_t part_count, const double *isovalues,
                       size_t isovalue_count) {
  viewer made = {.engine = empty_engine(),
                 .wholes = scratch((int64_t)part_count, sizeof(surface)),
                 .part_count = part_count};
  made.scene = iso_engine_scene(made.engine);
  assert_ok(iso_engine_set_parts(made.engine, parts, part_count));
  assert_ok(iso_engine_set_isovalues(made.engine, isovalues, isovalue_count));
  for (size_t i = 0; i < part_count; ++i)
    made.wholes[i] =
        filled_surface(planned(&(iso_mesh_request){.volume = &parts[i].volume,
                                                   .index = built_index(&parts[i].volume),
                                                   .isovalues = isovalues,
                                                   .isovalue_count = (int32_t)isovalue_count}));
  return made;
}

viewer viewer_of(const iso_volume *volume, double isovalue) {
  const iso_part part = part_of(*volume, 0);
  return viewer_of_parts(&part, 1, &isovalue, 1);
}

void move_to(viewer *moved, pose to) {
  moved->camera = camera_of(to);
  assert_ok(iso_engine_set_camera(moved->engine, &moved->camera));
}

void take_smallest_step(const viewer *stepped) {
  assert_ok(iso_engine_step(stepped->engine, (iso_budget){.seconds = 0}));
}

void converge(iso_engine *engine) {
  assert_ok(iso_engine_step(engine, (iso_budget){.seconds = INFINITY}));
  assert_true(iso_engine_stats(engine).converged);
}

void look_from(viewer *moved, pose to) {
  move_to(moved, to);
  converge(moved->engine);
}

int64_t extracted(const viewer *by) {
  return iso_engine_stats(by->engine).triangles_extracted;
}

int64_t drawn(const viewer *by) {
  return iso_scene_drawn_triangles(by->scene);
}

int64_t assert_exact_picture(const viewer *of) {
  assert_sound_scene(of->scene);
  const picture expected = blank_picture(of->camera);
  const picture actual = blank_picture(of->camera);
  for (size_t i = 0; i < of->part_count; ++i)
    draw_surface(&expected, &of->wholes[i]);
  draw_scene(&actual, of->scene);
  assert_int_equal(differing_pixels(&actual, &expected), 0);
  return covered_pixels(&expected);
}

static bool is_within_bounds(const iso_patch *patch) {
  bool within = true;
  for (size_t i = 0; i < (size_t)3 * patch->vertex_count; ++i)
    within &= patch->positions[i] >= patch->bounds[i % 3 * 2] &&
              patch->positions[i] <= patch->bounds[i % 3 * 2 + 1];
  return within;
}

void assert_sound_scene(const iso_scene *scene) {
  bool *listed = scratch((int64_t)iso_scene_slot_count(scene), sizeof *listed);
  int64_t vertices = 0;
  int64_t triangles = 0;
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    assert_true(patch->slot < iso_scene_slot_count(scene));
    assert_ptr_equal(iso_scene_patch(scene, patch->slot), patch);
    assert_false(listed[patch->slot]);
    assert_true(is_within_bounds(patch));
    listed[patch->slot] = true;
    vertices += patch->vertex_count;
    triangles += patch->triangle_count;
  }
  assert_int_equal(iso_scene_drawn_vertices(scene), vertices);
  assert_int_equal(iso_scene_drawn_triangles(scene), triangles);
}

uint64_t hash_patch(const iso_scene *scene, const iso_patch *patch) {
  const iso_scene_format *format = iso_scene_get_format(scene);
  const size_t tuple = (size_t)format->value_components * iso_type_size(format->value_type);
  const size_t vertices = patch->vertex_count;
  const size_t triangles = patch->triangle_count;
  uint64_t hash = hash_bytes(1, &patch->origin, sizeof patch->origin);
  hash = hash_bytes(hash, patch->bounds, sizeof patch->bounds);
  hash = hash_bytes(hash, patch->values, vertices * tuple);
  hash = hash_bytes(hash, patch->positions, 3 * vertices * sizeof(float));
  hash = hash_bytes(hash, patch->normals, 3 * vertices * sizeof(float));
  hash = hash_bytes(hash, patch->corners, 3 * triangles * sizeof(uint16_t));
  hash = hash_bytes(hash, patch->samples, vertices * sizeof(uint16_t));
  return hash_bytes(hash, patch->cells, triangles * sizeof(uint16_t));
}

uint64_t hash_scene(const iso_scene *scene) {
  uint64_t hash = 1;
  if (iso_scene_drawn_count(scene) > 0)
    hash = hash_bytes(hash, iso_scene_get_format(scene), sizeof(iso_scene_format));
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const uint64_t of_patch = hash_patch(scene, iso_scene_drawn(scene)[i]);
    hash = hash_bytes(hash, &of_patch, sizeof of_patch);
  }
  return hash;
}

iso_pick_mesh pick_mesh_of(const iso_scene *scene) {
  const int64_t vertices = iso_scene_drawn_vertices(scene);
  const int64_t triangles = iso_scene_drawn_triangles(scene);
  const iso_pick_mesh mesh = {.points = scratch(3 * vertices, sizeof(double)),
                              .sample_ids = scratch(vertices, sizeof(int64_t)),
                              .corners = scratch(3 * triangles, sizeof(int64_t)),
                              .cell_ids = scratch(triangles, sizeof(int64_t)),
                              .tags = scratch(triangles, sizeof(uint32_t))};
  iso_scene_pick_mesh(scene, &mesh);
  return mesh;
}
