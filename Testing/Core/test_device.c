/* Extraction on an OpenCL device, against the CPU's. test_extract has the kernels' own inputs. */
#include "device/opencl.h"
#include "support/details.h"
#include "support/stores.h"
#include "support/wires.h"

#include <isosight/curvilinear.h>

static void close_device(void *device) {
  iso_device_close(device);
}

static iso_device *opened_device(iso_device_options options) {
  iso_device *device = NULL;
  assert_ok(iso_device_open(options, &device));
  release_after_test(close_device, device);
  return device;
}

static int64_t triangles_of(const iso_device *device) {
  return iso_device_get_stats(device).triangles;
}

static surface filled_on(iso_device *device, iso_part part, const iso_detail *detail) {
  const iso_mesh_request request = {&part.volume, part.index, (double[]){0, 0.3}, 2,
                                    .detail = detail};
  iso_mesh_plan *plan = NULL;
  assert_ok(iso_mesh_plan_create_on(device, &request, 0, 1, NULL, &plan));
  const surface made = filled_surface(plan);
  iso_mesh_plan_destroy(plan);
  return made;
}

DEFINE_TEST(batches_of_any_size_give_the_cpus_closed_mesh_from_memory_and_a_store) {
  const iso_volume volume = on_grid(closed(sampled(waves, 67, 41, 50)), ROTATED_GRID);
  const iso_part parts[] = {(iso_part){volume, .index = built_index(&volume)},
                            stored_part(cursor_of(&volume), 0)};
  const surface expected = filled_on(NULL, parts[0], NULL);
  for (int i = 0; i < 4; ++i) {
    iso_device_options options = iso_default_device_options();
    options.batch = (int32_t[]){1, 64, 65, 4096}[i];
    iso_device *device = opened_device(options);
    const surface made = filled_on(device, parts[i % 2], NULL);
    assert_int_equal(triangles_of(device), expected.triangle_count);
    assert_string_equal(iso_device_get_stats(device).cause, "");
    assert_same_triangles(&volume, &made, &expected);
    assert_watertight(&made);
  }
}

DEFINE_TEST(patches_give_the_whole_surfaces_picture_and_meet) {
  iso_device *device = working_device();
  for (int kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(closed(awkward_volume(waves, 35)), (grid)kind);
    viewer shown = viewer_of(&volume, 0);
    iso_engine_set_device(shown.engine, device);
    const int64_t before = triangles_of(device);
    look_from(&shown, overview(&volume, (vector){1, 2, 3}));
    assert_true(assert_exact_picture(&shown) > 0);
    assert_sound_scene(shown.scene);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    converge(shown.engine);
    assert_int_equal(triangles_of(device) - before, extracted(&shown));
    assert_int_equal(drawn(&shown), shown.wholes->triangle_count);
    const surface joined = welded_scene(shown.scene);
    assert_int_equal(defects_of(&joined).open_edges, 0);
    assert_int_equal(hash_of_fresh_copy(ISO_TRANSFER_STRIPS, shown.engine),
                     hash_triangles(shown.scene));
  }
}

static void assert_falls_back(iso_device *device, iso_volume volume, const iso_detail *detail,
                              const char *cause) {
  const iso_part part = (iso_part){volume, .index = built_index(&volume)};
  const surface expected = filled_on(NULL, part, detail);
  const surface made = filled_on(device, part, detail);
  assert_true(triangles_of(device) < made.triangle_count);
  assert_non_null(strstr(iso_device_get_stats(device).cause, cause));
  assert_same_triangles(&volume, &made, &expected);
}

DEFINE_TEST(without_a_device_that_works_the_cpu_does_it_and_the_cause_is_kept) {
  const iso_volume volume = sampled(noise, 40, 30, 20);
  const struct {
    iso_device_options options;
    const char *cause;
  } trials[] = {{{"no such thing", NULL, 4, SIZE_MAX}, "no OpenCL device with \"no such thing\""},
                {{NULL, "-Dcoordinate=3", 4, SIZE_MAX}, "kernels do not build"},
                {{NULL, NULL, 4, 1000}, "too little memory"},
                /* Enough to count a batch, but not for its triangles. */
                {{NULL, NULL, 4, 150000}, "too little memory"}};
  for (size_t i = 0; i < COUNT_OF(trials); ++i) {
    iso_device *device = opened_device(trials[i].options);
    assert_int_equal(*iso_device_get_stats(device).name != 0, i == 3);
    assert_falls_back(device, volume, NULL, trials[i].cause);
    assert_string_equal(iso_device_get_stats(device).name, "");

    viewer shown = viewer_of(&volume, 0);
    iso_engine_set_device(shown.engine, device);
    look_from(&shown, overview(&volume, (vector){1, 2, 3}));
    assert_true(assert_exact_picture(&shown) > 0);
  }
  assert_int_equal(iso_device_open((iso_device_options){.batch = 0}, &(iso_device *){NULL}),
                   ISO_BAD_ARGUMENT);
}

static iso_opencl real;
static int commands_left;

/* As a card does when it is reset: the calls succeed, and only the events tell. */
static int32_t read_until_lost(cl_handle queue, cl_handle buffer, uint32_t blocks, size_t offset,
                               size_t size, void *to, uint32_t count, const cl_handle *after,
                               cl_handle *event) {
  return real.EnqueueReadBuffer(queue, buffer, blocks, offset, --commands_left < 0 ? 1 : size, to,
                                count, after, event);
}

static int32_t tell_of_loss(cl_handle event, uint32_t what, size_t size, void *to, size_t *told) {
  const int32_t result = real.GetEventInfo(event, what, size, to, told);
  *(int32_t *)to = commands_left < 0 ? -9999 : *(int32_t *)to;
  return result;
}

static void restore_opencl(void *functions) {
  *(iso_opencl *)functions = real;
}

DEFINE_TEST(a_device_that_is_lost_on_the_way_leaves_the_rest_to_the_cpu) {
  iso_device *device = opened_device((iso_device_options){NULL, NULL, 16, SIZE_MAX});
  iso_opencl *functions = (iso_opencl *)iso_load_opencl();
  real = *functions;
  release_after_test(restore_opencl, functions);
  functions->EnqueueReadBuffer = read_until_lost;
  functions->GetEventInfo = tell_of_loss;
  commands_left = 7;
  assert_falls_back(device, sampled(noise, 42, 30, 30), NULL, "failed with error -9999");
  assert_true(triangles_of(device) > 0);
}

DEFINE_TEST(what_the_kernels_cannot_take_goes_to_the_cpu) {
  const iso_device_options usual = iso_default_device_options();
  iso_volume volume = sampled(waves, 20, 20, 20);
  assert_falls_back(opened_device(usual), volume, &(iso_detail){ISO_DETAIL_DISTANCE, .distance = 0},
                    "only full detail");

  iso_volume bent = volume;
  iso_curvilinear *positions = NULL;
  const iso_array places = position_array(&volume);
  assert_ok(iso_curvilinear_create(places.data, places.type, volume.samples, &positions));
  bent.curvilinear = positions;
  assert_falls_back(opened_device(usual), bent, NULL, "curvilinear");
  iso_curvilinear_destroy(positions);

  ((float *)samples_of(&volume))[sample_id(&volume, 3, 3, 3)] = 3e38F;
  ((float *)samples_of(&volume))[sample_id(&volume, 4, 3, 3)] = -3e38F;
  iso_device *device = opened_device(usual);
  assert_falls_back(device, volume, NULL, "too large");
  assert_true(triangles_of(device) > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(batches_of_any_size_give_the_cpus_closed_mesh_from_memory_and_a_store),
      TEST(patches_give_the_whole_surfaces_picture_and_meet),
      TEST(without_a_device_that_works_the_cpu_does_it_and_the_cause_is_kept),
      TEST(a_device_that_is_lost_on_the_way_leaves_the_rest_to_the_cpu),
      TEST(what_the_kernels_cannot_take_goes_to_the_cpu),
  };
  return RUN_TESTS(tests);
}
