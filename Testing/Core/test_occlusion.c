/* The engine with someone else's depth buffer: here, the tests' own rasteriser. */

#include "support/check.h"
#include "support/details.h"
#include "support/pictures.h"

#include <isosight/occlusion.h>

#include <string.h>

enum { MOST_QUESTIONS = 1 << 14 };

typedef struct device {
  picture depths;
  uint8_t answers[MOST_QUESTIONS];
  size_t asked;
  int64_t waits;
  int64_t triangles;
  int calls_until_failure;
} device;

static bool goes_well(device *self) {
  return --self->calls_until_failure != 0;
}

static bool begin(void *context, const iso_camera *camera) {
  device *self = context;
  self->depths = blank_picture(*camera);
  self->asked = 0;
  return goes_well(self);
}

static bool draw(void *context, const iso_patch *const *patches, size_t count) {
  device *self = context;
  for (size_t i = 0; i < count; ++i) {
    surface soup = triangle_soup(patches[i]->triangle_count);
    for (const uint16_t *at = patches[i]->corners; soup.triangle_count < patches[i]->triangle_count;
         at += 3)
      add_triangle(&soup, float_triple(patches[i]->positions, at[0]),
                   float_triple(patches[i]->positions, at[1]),
                   float_triple(patches[i]->positions, at[2]));
    draw_surface(&self->depths, &soup);
    self->triangles += soup.triangle_count;
  }
  return goes_well(self);
}

static bool ask(void *context, const iso_query_box *boxes, size_t count) {
  static const int strip[14] = {6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3};
  device *self = context;
  assert_true(self->asked + count <= MOST_QUESTIONS);
  for (size_t i = 0; i < count; ++i) {
    surface faces = triangle_soup(12);
    for (int t = 0; t < 12; ++t)
      add_triangle(&faces, float_triple(boxes[i].corners[strip[t]], 0),
                   float_triple(boxes[i].corners[strip[t + 1]], 0),
                   float_triple(boxes[i].corners[strip[t + 2]], 0));
    bool passed = false;
    const iso_camera as_they_are = {{[0] = 1, [5] = 1, [10] = 1, [15] = 1},
                                    self->depths.camera.width,
                                    self->depths.camera.height};
    draw_surface(&(picture){as_they_are, self->depths.depths, .passed = &passed}, &faces);
    self->answers[self->asked++] = passed;
  }
  return goes_well(self);
}

static bool collect(void *context, uint8_t *exposed) {
  device *self = context;
  memcpy(exposed, self->answers, self->asked);
  self->asked = 0;
  ++self->waits;
  return goes_well(self);
}

static device *attach(const viewer *to) {
  device *made = scratch(1, sizeof *made);
  assert_ok(
      iso_engine_set_occlusion(to->engine, &(iso_occlusion){made, begin, draw, ask, collect}));
  return made;
}

DEFINE_TEST(every_kind_of_view_is_exact) {
  for (view_kind kind = 0; kind < VIEW_KIND_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(waves, 34, 27, 33), (grid)(kind % GRID_COUNT));
    viewer shown = viewer_of(&volume, 0.1);
    attach(&shown);
    const pose from = random_pose(&volume, kind);
    for (int trial = 0; trial < 2; ++trial) {
      look_from(&shown, orbited(from, 25 * trial));
      assert_exact_picture(&shown);
    }
  }
}

DEFINE_TEST(it_waits_once_a_round_and_gets_each_triangle_once) {
  const iso_volume volume = sampled(shells, 96, 96, 96);
  viewer shown = viewer_of(&volume, 0);
  const device *used = attach(&shown);
  const pose front = overview(&volume, (vector){1, 2, 3});
  look_from(&shown, front);
  assert_in_range(used->waits, 2, iso_engine_stats(shown.engine).rounds + 1);
  assert_int_equal(used->triangles, extracted(&shown));
  const int64_t from_front = drawn(&shown);
  assert_true(from_front < shown.wholes->triangle_count * 2 / 3);
  look_from(&shown, orbited(front, 180));
  assert_true(drawn(&shown) < from_front * 5 / 4);
}

DEFINE_TEST(a_failure_of_any_call_is_reported_and_overcome) {
  const iso_volume volume = sampled(ball, 26, 26, 26);
  for (int call = 1, failed = 1; failed; ++call) {
    viewer shown = viewer_of(&volume, 0);
    device *used = attach(&shown);
    used->calls_until_failure = call;
    move_to(&shown, overview(&volume, (vector){1, 2, 3}));
    const iso_status status = iso_engine_step(shown.engine, (iso_budget){.seconds = INFINITY});
    failed = used->calls_until_failure <= 0;
    assert_int_equal(status, failed ? ISO_OUT_OF_MEMORY : ISO_OK);
    converge(shown.engine);
    assert_exact_picture(&shown);
  }
  assert_int_equal(iso_engine_set_occlusion(empty_engine(), &(iso_occlusion){.begin = begin}),
                   ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_kind_of_view_is_exact),
      TEST(it_waits_once_a_round_and_gets_each_triangle_once),
      TEST(a_failure_of_any_call_is_reported_and_overcome),
  };
  return RUN_TESTS(tests);
}
