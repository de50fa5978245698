/* Fails each of Core's allocations in turn. The linker sends them, and every free, through here. */
#include "support/ray_tests.h"
#include "support/services.h"
#include "support/stores.h"

#include <cJSON.h>
#include <errno.h>
#include <isosight/blocks.h>
#include <isosight/curvilinear.h>
#include <isosight/export.h>
#include <isosight/import.h>
#include <isosight/sieve.h>
#include <isosight/slider.h>
#include <stdatomic.h>

enum { MAX_BLOCKS = 1024 };

static _Atomic(void *) live_blocks[MAX_BLOCKS];
static atomic_int until_failure; /* the allocation that takes it from 1 to 0 fails */
static atomic_bool failure_is_unreported;

static bool replace_block(void *old, void *fresh) {
  for (int i = 0; i < MAX_BLOCKS; ++i) {
    void *expected = old;
    if (live_blocks[i] == old && atomic_compare_exchange_strong(&live_blocks[i], &expected, fresh))
      return true;
  }
  return false;
}

static int live_block_count(void) {
  int count = 0;
  for (int i = 0; i < MAX_BLOCKS; ++i)
    count += live_blocks[i] != NULL;
  return count;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t size);
void __real_free(void *memory);
void __wrap_free(void *memory);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size) {
  if (atomic_fetch_sub(&until_failure, 1) == 1) {
    failure_is_unreported = true;
    return ENOMEM;
  }
  const int error = __real_posix_memalign(memory, alignment, size);
  if (error == 0)
    assert_true(replace_block(NULL, *memory));
  return error;
}

void __wrap_free(void *memory) {
  (void)replace_block(memory, NULL);
  __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Asserts that a call failed if, and only if, one of its allocations did. */
static bool ran_out(iso_status status) {
  const bool failed = atomic_exchange(&failure_is_unreported, false);
  assert_int_equal(status, failed ? ISO_OUT_OF_MEMORY : ISO_OK);
  return failed;
}

#define WITH_RETRY(call)                                                                           \
  do {                                                                                             \
  } while (ran_out(call))

static void fail_each_allocation(uint64_t (*work)(const void *context), const void *context) {
  const int blocks_before = live_block_count();
  until_failure = 0;
  const uint64_t expected = work(context);
  assert_true(until_failure < 0);
  for (int nth = 1; until_failure <= 0; ++nth) {
    until_failure = nth;
    assert_int_equal(work(context), expected);
    assert_int_equal(live_block_count(), blocks_before);
  }
  until_failure = 0;
}

typedef struct detailed_volume {
  iso_volume volume;
  iso_detail detail;
} detailed_volume;

static uint64_t make_clean_mesh(const void *context) {
  const detailed_volume *given = context;
  const iso_volume *volume = &given->volume;
  iso_suggestion suggestion;
  iso_index *index = NULL;
  iso_mesh_plan *plan = NULL;
  WITH_RETRY(iso_suggest_isovalue(volume, &suggestion));
  WITH_RETRY(iso_index_create(volume, &index));
  WITH_RETRY(iso_index_build(index, volume, INFINITY));
  const double isovalues[] = {2, suggestion.isovalue};
  const iso_mesh_request request = {volume, index, isovalues, 2, .detail = &given->detail};
  WITH_RETRY(iso_mesh_plan_create(&request, NULL, &plan));
  surface made = unfilled_surface(plan);
  WITH_RETRY(iso_mesh_fill(plan, &made.mesh, NULL));
  const uint64_t before = hash_surface(&made);
  while (ran_out(iso_mesh_remove_degenerate(&made.mesh, &made.point_count, &made.triangle_count)))
    assert_int_equal(hash_surface(&made), before);
  iso_mesh_plan_destroy(plan);
  iso_index_destroy(index);
  return hash_surface(&made);
}

/* Twenty copies in a row, so that the lists must grow. */
static uint64_t join_blocks(const void *block) {
  iso_volume volumes[20];
  iso_footprint footprints[COUNT_OF(volumes)];
  for (int i = 0; i < (int)COUNT_OF(volumes); ++i) {
    volumes[i] = *(const iso_volume *)block;
    volumes[i].first[0] = i * (volumes[i].samples[0] - 1);
    footprints[i] = iso_footprint_of(&volumes[i], i);
  }
  iso_blocks *blocks = NULL;
  bool abut = false;
  WITH_RETRY(iso_blocks_create(volumes, COUNT_OF(volumes), &blocks));
  WITH_RETRY(iso_ranks_abut(footprints, COUNT_OF(volumes), &abut));
  uint64_t joined = abut;
  for (size_t i = 0; i < COUNT_OF(volumes); ++i)
    joined += iso_blocks_neighbours(blocks, i) != NULL;
  iso_blocks_destroy(blocks);
  assert_int_equal(joined, COUNT_OF(volumes) + 1);
  return joined;
}

DEFINE_TEST(in_joining_blocks) {
  const iso_volume block = blank_volume(ISO_UINT8, 3, 3, 3);
  fail_each_allocation(join_blocks, &block);
}

DEFINE_TEST(in_the_index_and_the_mesh) {
  fail_each_allocation(make_clean_mesh, &(detailed_volume){.volume = ties_in_zeros(12)});
}

DEFINE_TEST(in_a_mesh_with_levels) {
  const iso_volume volume = random_integers(ISO_UINT8, 1, 3, 42, 10, 4);
  fail_each_allocation(make_clean_mesh,
                       &(detailed_volume){volume, {ISO_DETAIL_FOCUS, .focus_radius = 3}});
  fail_each_allocation(make_clean_mesh,
                       &(detailed_volume){volume, {ISO_DETAIL_ERROR_BOUND, .error_percent = 60}});
}

DEFINE_TEST(in_a_simplified_mesh) {
  fail_each_allocation(make_clean_mesh,
                       &(detailed_volume){random_integers(ISO_UINT8, 1, 3, 36, 3, 3),
                                          {ISO_DETAIL_DISTANCE, .distance = 0.5}});
}

static uint64_t export_a_mesh(const void *store) {
  const iso_series series = iso_series_of_store(store);
  const iso_export_request request = {&series, .isovalues = (double[]){0}, .isovalue_count = 1,
                                      .path = temporary_path("mesh.gltf")};
  WITH_RETRY(iso_export(&request, NULL, NULL, &(iso_exported){0}));
  const file_bytes written = read_file(request.path);
  return hash_bytes(1, written.at, written.size);
}

DEFINE_TEST(in_exporting) {
  const iso_volume volume = sampled(ball, 9, 9, 9);
  fail_each_allocation(export_a_mesh, opened(stored_series(&volume, 1)));
}

/* A retry may draw other hidden patches, so only the pictures must be the same. */
static uint64_t view_from_two_sides(const void *context) {
  const iso_part *parts = context;
  const double isovalues[] = {0, 0.5};
  iso_engine *engine = NULL;
  WITH_RETRY(iso_engine_create(&engine));
  WITH_RETRY(iso_engine_set_parts(engine, parts, 2));
  WITH_RETRY(iso_engine_set_isovalues(engine, isovalues, 2));
  const iso_scene *scene = iso_engine_scene(engine);
  uint64_t hash = 1;
  for (int side = 0; side < 2; ++side) {
    pose from = orbited(overview(&parts->volume, (vector){1, 2, 3}), 140 * side);
    from.width = from.height = 48 + 32 * side;
    const picture seen = blank_picture(camera_of(from));
    WITH_RETRY(iso_engine_set_camera(engine, &seen.camera));
    while (ran_out(iso_engine_step(engine, (iso_budget){.seconds = INFINITY}))) {
      assert_false(iso_engine_stats(engine).converged);
      assert_sound_scene(scene);
    }
    draw_scene(&seen, scene);
    hash = hash_bytes(hash, seen.depths, sizeof(double) * (size_t)from.width * (size_t)from.height);
  }
  iso_mesh_plan *plan = NULL;
  const iso_mesh_request request = {&parts->volume,    parts->index,     isovalues, 2,
                                    .drawn_in = scene, .tag = parts->tag};
  WITH_RETRY(iso_mesh_plan_create(&request, NULL, &plan));
  iso_mesh_plan_destroy(plan);
  iso_engine_destroy(engine);
  return hash;
}

static uint64_t view_curvilinear(const void *images) {
  iso_part parts[2];
  memcpy(parts, images, sizeof parts);
  const iso_array positions = position_array(&parts[1].volume);
  iso_curvilinear *made = NULL;
  WITH_RETRY(
      iso_curvilinear_create(positions.data, positions.type, parts[1].volume.samples, &made));
  parts[1].volume.curvilinear = made;
  const uint64_t hash = view_from_two_sides(parts);
  iso_curvilinear_destroy(made);
  return hash;
}

DEFINE_TEST(on_a_curvilinear_grid) {
  const iso_part parts[] = {part_of(sampled(ball, 12, 12, 12), 1),
                            part_of(sampled(waves, 20, 18, 17), 2)};
  fail_each_allocation(view_curvilinear, parts);
}

DEFINE_TEST(in_the_engine) {
  const iso_part parts[] = {part_of(sampled(ball, 34, 34, 34), 1),
                            part_of(on_grid(sampled(waves, 12, 12, 12), RECTILINEAR_GRID), 2)};
  for (int threads = 1; threads <= 3; threads += 2) {
    iso_set_thread_count(threads);
    fail_each_allocation(view_from_two_sides, parts);
  }
}

static uint64_t preview_each_detail(const void *context) {
  const iso_part *part = context;
  const iso_detail details[] = {{ISO_DETAIL_FOCUS, .focus = {9, 9, 9}, .focus_radius = 4},
                                {ISO_DETAIL_ERROR_BOUND, .error_percent = 3},
                                {ISO_DETAIL_PIXEL, .pixel_error = 3}};
  pose from = overview(&part->volume, (vector){1, 2, 3});
  from.width = from.height = 40;
  const iso_camera camera = camera_of(from);
  iso_engine *engine = NULL;
  WITH_RETRY(iso_engine_create(&engine));
  WITH_RETRY(iso_engine_set_parts(engine, part, 1));
  WITH_RETRY(iso_engine_set_isovalues(engine, (double[]){0}, 1));
  WITH_RETRY(iso_engine_set_camera(engine, &camera));
  WITH_RETRY(iso_engine_set_planes(engine, &(iso_plane){{20, 10, 10}, {1, 1, 2}}, 1));
  uint64_t hash = 1;
  for (size_t i = 0; i < COUNT_OF(details); ++i) {
    WITH_RETRY(iso_engine_set_detail(engine, &details[i]));
    while (!iso_engine_stats(engine).converged) {
      (void)ran_out(iso_engine_step(engine, (iso_budget){INFINITY, true, .preview_bricks = 2}));
      assert_sound_scene(iso_engine_scene(engine));
    }
    const picture seen = picture_of_scene(camera, iso_engine_scene(engine));
    hash = hash_bytes(hash, seen.depths, sizeof(double) * (size_t)from.width * (size_t)from.height);
  }
  iso_engine_destroy(engine);
  return hash;
}

DEFINE_TEST(in_previews_details_and_planes) {
  const iso_part part = part_of(sampled(ball, 42, 22, 20), 1);
  fail_each_allocation(preview_each_detail, &part);
}

static uint64_t cast_rays_and_sift(const void *context) {
  const iso_part *part = context;
  iso_engine *engine = NULL;
  iso_sieve *culler = NULL;
  WITH_RETRY(iso_engine_create(&engine));
  WITH_RETRY(iso_sieve_create(&culler));
  WITH_RETRY(iso_engine_set_parts(engine, part, 1));
  WITH_RETRY(iso_engine_set_method(engine, ISO_RAY_PROPAGATION));
  uint64_t hash = 1;
  for (int side = 0; side < 3; ++side) {
    pose from = orbited(overview(&part->volume, (vector){1, 2, 3}), side ? 140 : 0);
    from.width = from.height = 40;
    const picture seen = blank_picture(camera_of(from));
    WITH_RETRY(iso_engine_set_isovalues(engine, (double[]){side / 2 ? 1e-4 : 0}, 1));
    WITH_RETRY(iso_engine_set_camera(engine, &seen.camera));
    WITH_RETRY(iso_engine_step(engine, (iso_budget){.seconds = INFINITY}));
    WITH_RETRY(iso_sieve_run(culler, iso_engine_scene(engine), &seen.camera));
    draw_scene(&seen, iso_engine_scene(engine));
    hash = hash_bytes(hash, seen.depths, sizeof(double[40][40]));
  }
  iso_sieve_destroy(culler);
  iso_engine_destroy(engine);
  return hash;
}

DEFINE_TEST(in_rays_and_triangle_culling) {
  const iso_part part = part_of(sampled(ball, 26, 26, 26), 1);
  fail_each_allocation(cast_rays_and_sift, &part);
}

static uint64_t cast_pixels(const void *context) {
  const iso_part *part = context;
  iso_engine *engine = NULL;
  WITH_RETRY(iso_engine_create(&engine));
  WITH_RETRY(iso_engine_set_parts(engine, part, 1));
  WITH_RETRY(iso_engine_set_isovalues(engine, (double[]){0}, 1));
  pose from = overview(&part->volume, (vector){1, 2, 3});
  from.width = from.height = 34;
  const iso_camera camera = camera_of(from);
  WITH_RETRY(iso_engine_set_camera(engine, &camera));
  uint64_t hash = 1;
  for (int layers = 0; layers < 2; ++layers) {
    WITH_RETRY(
        iso_engine_set_casting(engine, (iso_casting){ISO_PRIMITIVES_PIXELS, .layers = layers}));
    WITH_RETRY(iso_engine_step(engine, (iso_budget){.seconds = INFINITY}));
    hash = 31 * hash + hash_image(iso_engine_image(engine));
  }
  iso_image *picked = NULL;
  WITH_RETRY(iso_engine_cast_for_picking(engine, &camera, &picked));
  hash += hash_image(picked);
  iso_image_destroy(picked);
  iso_engine_destroy(engine);
  return hash;
}

DEFINE_TEST(in_casting_pixels) {
  iso_set_thread_count(1); /* or it would be left to chance which threads need a workspace */
  const iso_volume volume = sampled(ball, 12, 12, 12);
  fail_each_allocation(
      cast_pixels, &(iso_part){volume, built_index(&volume), .values = position_array(&volume)});
}

static uint64_t slide_a_mesh(const void *context) {
  const iso_part *part = context;
  iso_slider *slider = NULL;
  iso_spectrum_row row = {0};
  WITH_RETRY(iso_slider_create(&slider));
  WITH_RETRY(iso_add_spectrum(&part->volume, part->index, (double[]){2}, 1, NULL, &row));
  uint64_t hash = (uint64_t)row.triangles;
  for (int move = 0; move < 4; ++move) {
    const double isovalue = 0.25 + 0.015625 * move;
    const iso_mesh_request request = {&part->volume, part->index, &isovalue, .isovalue_count = 1};
    iso_slide slide;
    /* With no room for sliding, it extracts anew. */
    while (iso_slider_plan(slider, &request, 0, 1, NULL, &slide) != ISO_OK)
      assert_true(ran_out(ISO_OUT_OF_MEMORY));
    failure_is_unreported = false;
    const surface made = unfilled_surface(slide.plan);
    WITH_RETRY(iso_mesh_fill(slide.plan, &made.mesh, NULL));
    WITH_RETRY(iso_mesh_mark_changes(slide.plan, (double[]){1}, scratch(made.triangle_count, 1)));
    for (int64_t t = 0; t < made.triangle_count; ++t)
      for (int k = 0; k < 3; ++k)
        hash += hash_bytes((uint64_t)made.mesh.cell_ids[t],
                           made.mesh.sample_ids + corner_of(&made, t, k), sizeof(int64_t));
  }
  iso_slider_destroy(slider);
  return hash;
}

DEFINE_TEST(in_a_slider) {
  const iso_volume volume = on_grid(sampled(noise, 8, 18, 7), RECTILINEAR_GRID);
  fail_each_allocation(slide_a_mesh, &(iso_part){volume, .index = built_index(&volume)});
}

typedef struct stored_volume {
  iso_volume volume;
  const char *path;
} stored_volume;

static uint64_t write_and_show_a_store(const void *context) {
  const stored_volume *given = context;
  iso_store *store = NULL;
  iso_cursor *cursor = NULL;
  iso_engine *engine = NULL;
  iso_part part;
  WITH_RETRY(write_series(given->path, &given->volume, 1, NULL, 0, NULL));
  WITH_RETRY(iso_store_open(given->path, NULL, &store));
  WITH_RETRY(iso_store_verify(store, NULL, NULL));
  WITH_RETRY(iso_cursor_create(store, &cursor));
  WITH_RETRY(iso_cursor_part(cursor, 0, 0, &part));
  WITH_RETRY(iso_engine_create(&engine));
  WITH_RETRY(iso_engine_set_parts(engine, &part, 1));
  WITH_RETRY(iso_engine_set_isovalues(engine, (double[]){0}, 1));
  pose from = overview(&given->volume, (vector){1, 2, 3});
  from.width = from.height = 40;
  const picture seen = blank_picture(camera_of(from));
  WITH_RETRY(iso_engine_set_camera(engine, &seen.camera));
  WITH_RETRY(iso_engine_step(engine, (iso_budget){.seconds = INFINITY}));
  WITH_RETRY(iso_cursor_fetch_ahead(cursor, 0));
  draw_scene(&seen, iso_engine_scene(engine));
  iso_engine_destroy(engine);
  iso_cursor_destroy(cursor);
  iso_store_close(store);
  return hash_bytes(1, seen.depths, sizeof(double[40][40]));
}

DEFINE_TEST(in_a_store) {
  iso_set_thread_count(1);
  fail_each_allocation(write_and_show_a_store,
                       &(stored_volume){sampled(ball, 40, 12, 12), temporary_path("some.isv")});
}

/* A read that has failed cannot be tried again, so all of it is. */
static uint64_t import_scaled_samples(const void *path) {
  for (;;) {
    iso_import *import = NULL;
    iso_array samples;
    WITH_RETRY(iso_import_open(path, NULL, NULL, &import));
    const bool failed = ran_out(iso_import_read(import, 2, &samples));
    const uint64_t hash = failed ? 0 : hash_bytes(1, samples.data, 8 * iso_type_size(samples.type));
    iso_import_close(import);
    if (!failed)
      return hash;
  }
}

DEFINE_TEST(in_an_import) {
  static const char header[] =
      "NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\n"
      "ElementToIntensityFunctionSlope = 2\nElementDataFile = LOCAL\n12345678";
  const char *path = temporary_path("some.mha");
  write_file(path, header, sizeof header - 1);
  fail_each_allocation(import_scaled_samples, path);
}

static void *allocate_for_json(size_t size) {
  void *memory = iso_alloc(size, 1);
  errno = memory ? errno : ENOMEM;
  return memory;
}

DEFINE_TEST(in_zarr) {
  cJSON_InitHooks(&(cJSON_Hooks){allocate_for_json, iso_free});
  iso_set_thread_count(1);
  fail_each_allocation(import_scaled_samples, ISOSIGHT_TEST_DATA "/zarr/2_blosc");
  fail_each_allocation(import_scaled_samples, ISOSIGHT_TEST_DATA "/zarr/2_gzip_half");
  fail_each_allocation(import_scaled_samples, ISOSIGHT_TEST_DATA "/zarr/ome_0.5/scale0");
  cJSON_InitHooks(NULL);
}

static iso_status status_of(iso_verdict verdict) {
  assert_true(verdict.status == ISO_HTTP_OK || verdict.status == ISO_HTTP_UNAVAILABLE);
  return verdict.status == ISO_HTTP_OK ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static uint64_t hash_and_free(uint64_t hash, iso_content content) {
  hash = hash_bytes(hash, content.bytes, content.size);
  iso_free(content.bytes);
  return hash;
}

/* The step that follows a failure is a new viewer's first. */
static uint64_t serve_a_viewer(const void *series) {
  const iso_step_request request =
      request_for(1, &((const iso_series *)series)->layout.grid, (vector){1, 2, 3});
  iso_service *service = NULL;
  iso_content description;
  iso_content histogram;
  iso_step_reply reply;
  WITH_RETRY(iso_service_create(series, ample_limits(), &service));
  WITH_RETRY(iso_describe_series(series, &(iso_opening){.name = "ball"}, 0, &description));
  WITH_RETRY(status_of(iso_service_step(service, &request, 0, 0, &reply)));
  WITH_RETRY(status_of(iso_service_histogram(service, request.field, 0, 0, &histogram)));
  iso_service_destroy(service);
  assert_true(reply.stats.converged);
  return hash_and_free(hash_and_free(hash_and_free(1, description), histogram), reply.message);
}

DEFINE_TEST(in_a_service) {
  const iso_volume volume = sampled(ball, 6, 6, 6);
  cJSON_InitHooks(&(cJSON_Hooks){allocate_for_json, iso_free});
  iso_set_thread_count(1);
  fail_each_allocation(serve_a_viewer, &shelf_of(&volume, 1)->series);
  cJSON_InitHooks(NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(in_the_index_and_the_mesh),
      TEST(in_joining_blocks),
      TEST(in_a_mesh_with_levels),
      TEST(in_a_simplified_mesh),
      TEST(in_exporting),
      TEST(in_the_engine),
      TEST(in_previews_details_and_planes),
      TEST(in_rays_and_triangle_culling),
      TEST(in_casting_pixels),
      TEST(on_a_curvilinear_grid),
      TEST(in_a_slider),
      TEST(in_a_store),
      TEST(in_an_import),
      TEST(in_zarr),
      TEST(in_a_service),
  };
  return RUN_TESTS(tests);
}
