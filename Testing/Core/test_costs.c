/* Which primitives Automatic takes, for the times that it has been told. */
#include "support/check.h"

#include "engine/costs.h"

enum { THREADS = 2 };

static const iso_workload SCAN = {.pixels = 8e5, .triangles = 1e6, .culls = true};

/* Enough times for the rate to have settled. */
static void measure(iso_costs *costs, iso_task_kind kind, double seconds) {
  for (int i = 0; i < 30; ++i)
    iso_costs_note(costs, kind, &SCAN, THREADS, seconds);
}

static iso_costs costs_of(const double seconds[ISO_TASK_KINDS]) {
  iso_costs costs = {0};
  for (iso_task_kind kind = 0; kind < ISO_TASK_KINDS; ++kind)
    if (seconds[kind] > 0)
      measure(&costs, kind, seconds[kind]);
  return costs;
}

DEFINE_TEST(the_quicker_primitives_win) {
  enum { NEW = 1, AT_HAND = 2, HAD_PIXELS = 4, DRAFT = 8 };
  static const struct {
    double seconds[ISO_TASK_KINDS]; /* cast and drawn; extracted, revisited and drawn; 0 unknown */
    int flags;
    bool pixels;
  } rows[] = {
      {{0.1, 0.02, 0.15, 0.05, 0.1}, NEW, true},
      {{0.5, 0.02, 0.15, 0.05, 0.1}, NEW | HAD_PIXELS, false},
      {{0.5, 0.02, 0.15, 0.05, 0.1}, NEW | DRAFT, true},
      /* A graphics card, known only by how quickly it has drawn pixels. */
      {{0.14, 0.001, 0, 0, 0}, HAD_PIXELS, false},
      {{0.14, 0.03, 0, 0, 0}, HAD_PIXELS, true},
      /* Patches at hand cost less than new ones. */
      {{0.1, 0.001, 0.4, 0.05, 0.001}, AT_HAND, false},
      {{0.1, 0.001, 0.4, 0.05, 0.001}, NEW, true},
      /* A tie changes nothing. */
      {{0.1, 0.1, 0.1, 0.05, 0.1}, NEW | HAD_PIXELS, true},
      {{0.1, 0.1, 0.1, 0.05, 0.1}, NEW, false},
  };
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    const iso_costs costs = costs_of(rows[i].seconds);
    const int flags = rows[i].flags;
    const iso_situation situation = {flags & NEW,   flags & AT_HAND, flags & HAD_PIXELS,
                                     flags & DRAFT, SIZE_MAX,        THREADS};
    if (iso_costs_favour_pixels(&costs, &SCAN, situation) != rows[i].pixels)
      fail_msg("row %zu", i);
  }
}

DEFINE_TEST(small_and_huge_surfaces_are_not_left_to_the_clock) {
  const iso_costs slow_rays = costs_of((double[]){9, 1, 0.01, 0.01, 0.01});
  const iso_costs slow_triangles = costs_of((double[]){0.01, 0.01, 9, 9, 9});
  iso_situation situation = {.is_new_surface = true, .memory_limit = SIZE_MAX, .threads = THREADS};
  assert_false(
      iso_costs_favour_pixels(&slow_triangles, &(iso_workload){1e4, .triangles = 9e4}, situation));
  assert_false(iso_costs_favour_pixels(
      &slow_triangles, &(iso_workload){1e6, .triangles = 2e5, .culls = true}, situation));
  assert_true(
      iso_costs_favour_pixels(&slow_rays, &(iso_workload){1e6, .triangles = 9e6}, situation));
  situation.memory_limit = 1 << 20;
  assert_true(iso_costs_favour_pixels(&slow_rays, &SCAN, situation));
}

DEFINE_TEST(one_slow_cast_brings_a_preview_but_no_change_of_primitives) {
  iso_costs costs = costs_of((double[]){0.1, 0.02, 0.15, 0.05, 0.1});
  iso_costs_note(&costs, ISO_CASTING, &SCAN, THREADS, 3);
  const iso_situation situation = {true, false, true, false, SIZE_MAX, THREADS};
  assert_true(iso_costs_favour_pixels(&costs, &SCAN, situation));
  assert_near(iso_costs_expect_at_worst(&costs, ISO_CASTING, &SCAN, THREADS), 3, 1e-9);
}

DEFINE_TEST(a_first_image_is_exact_if_that_is_worth_waiting_for) {
  static const struct {
    double exact_seconds, patience;
    int32_t draft_level, level;
  } rows[] = {{0.04, 0, 0, 0},  {0.4, 0.5, 0, 0},  {0.1, 0, 0, 1},   {0.6, 0.5, 0, 3},
              {0.6, 0.3, 1, 1}, {0.01, 0.3, 2, 2}, {1e3, 0.5, 0, 4}, {0.1, 0.3, 9, 4}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    const iso_budget budget = {0.05, .preview_bricks = 1, .draft_level = rows[i].draft_level};
    assert_int_equal(iso_first_image_level(rows[i].exact_seconds, budget, rows[i].patience),
                     rows[i].level);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_quicker_primitives_win),
      TEST(small_and_huge_surfaces_are_not_left_to_the_clock),
      TEST(one_slow_cast_brings_a_preview_but_no_change_of_primitives),
      TEST(a_first_image_is_exact_if_that_is_worth_waiting_for),
  };
  return RUN_TESTS(tests);
}
