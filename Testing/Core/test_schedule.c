/* The engine's two pure parts: what a new request outdates, and which pass comes next. */
#include "engine/request.h"
#include "engine/schedule.h"
#include "support/check.h"

#include <stdio.h>

enum { TOP = 5, PREVIEW = 3 };

static const iso_budget EXACT = {.seconds = 1};
static const iso_budget PREVIEWS = {.seconds = 1, .preview_bricks = 100};
static const iso_budget DRAFT = {.seconds = 1, .preview_bricks = 100, .draft_level = 2};
static const iso_budget BEYOND_THE_TOP = {.seconds = 1, .preview_bricks = 100, .draft_level = 9};

static iso_schedule *new_schedule(void) {
  iso_schedule *schedule = iso_schedule_create();
  assert_non_null(schedule);
  release_after_test(iso_free, schedule);
  iso_schedule_new_view(schedule);
  return schedule;
}

typedef struct situation {
  int shown;        /* the level of the picture at the start */
  int detail_level; /* all finer levels have the cut of this one */
  bool without_regions;
  bool skips_levels;
  int coarser_preview; /* by so many levels */
} situation;

/* Runs passes until it settles. Each is noted as its level, and a letter for its handover: as they
 * Come, by Region, at the End, or No pass. */
static const char *passes_of(iso_schedule *schedule, iso_budget budget, situation now) {
  enum { ROOM = 64 };
  char *log = scratch(ROOM, 1);
  iso_schedule_take_budget(schedule, budget);
  while (iso_schedule_phase(schedule) != ISO_SETTLED) {
    assert_int_equal(iso_schedule_phase(schedule), ISO_PLANNING);
    const int level = iso_schedule_plan(schedule, budget,
                                        (iso_outlook){TOP, now.shown, PREVIEW + now.coarser_preview,
                                                      now.skips_levels})
                          .level;
    const bool cut_is_shown =
        now.shown != ISO_NOTHING_SHOWN &&
        (level == now.shown || (level <= now.detail_level && now.shown <= now.detail_level));
    const iso_handover handover =
        iso_schedule_begin_pass(schedule, budget, cut_is_shown, !now.without_regions);
    if (handover != ISO_NO_PASS) {
      assert_int_equal(iso_schedule_phase(schedule), ISO_RUNNING);
      iso_schedule_end_pass(schedule, budget);
    }
    now.shown = level;
    const size_t length = strlen(log);
    assert_true(length + 4 < ROOM);
    (void)snprintf(log + length, ROOM - length, "%s%d%c", length ? " " : "", level,
                   "CREN"[handover]);
  }
  return log;
}

DEFINE_TEST(a_new_view_gets_these_passes) {
  const struct {
    iso_budget budget;
    situation start;
    const char *passes;
  } table[] = {
      {EXACT, {.shown = ISO_NOTHING_SHOWN}, "0C"},
      {EXACT, {.shown = 2}, "0C"},
      {PREVIEWS, {.shown = ISO_NOTHING_SHOWN}, "3E 2R 1R 0R"},
      {PREVIEWS, {.shown = ISO_NOTHING_SHOWN, .without_regions = true}, "3E 2E 1E 0E"},
      {PREVIEWS, {.shown = ISO_NOTHING_SHOWN, .detail_level = 2}, "3E 2R 1N 0N"},
      {PREVIEWS, {.shown = ISO_NOTHING_SHOWN, .skips_levels = true}, "3E 0E"},
      {PREVIEWS, {ISO_NOTHING_SHOWN, .skips_levels = true, .coarser_preview = 1}, "4E 2E 0E"},
      {PREVIEWS, {ISO_NOTHING_SHOWN, .skips_levels = true, .coarser_preview = 2}, "5E 3E 0E"},
      {DRAFT, {ISO_NOTHING_SHOWN, .skips_levels = true, .coarser_preview = 2}, "5E 2E"},
      /* After a move of the camera, the level that shows is first made whole. */
      {PREVIEWS, {.shown = 0}, "0C"},
      {PREVIEWS, {.shown = 2}, "2C 1R 0R"},
      {DRAFT, {.shown = ISO_NOTHING_SHOWN}, "3E 2R"},
      {DRAFT, {.shown = 0}, "2E"},
      {BEYOND_THE_TOP, {.shown = ISO_NOTHING_SHOWN}, "5E"},
  };
  for (size_t i = 0; i < COUNT_OF(table); ++i)
    assert_string_equal(passes_of(new_schedule(), table[i].budget, table[i].start),
                        table[i].passes);
}

DEFINE_TEST(a_draft_goes_on_only_for_a_finer_budget) {
  const struct {
    iso_budget budget;
    const char *passes;
  } table[] = {{DRAFT, ""}, {BEYOND_THE_TOP, ""}, {PREVIEWS, "1R 0R"}, {EXACT, "0C"}};
  for (size_t i = 0; i < COUNT_OF(table); ++i) {
    iso_schedule *schedule = new_schedule();
    (void)passes_of(schedule, DRAFT, (situation){.shown = ISO_NOTHING_SHOWN});
    assert_string_equal(passes_of(schedule, table[i].budget, (situation){.shown = 2}),
                        table[i].passes);
  }
}

DEFINE_TEST(an_exact_budget_ends_a_preview_under_way) {
  iso_schedule *schedule = new_schedule();
  (void)iso_schedule_plan(schedule, PREVIEWS,
                          (iso_outlook){TOP, ISO_NOTHING_SHOWN, PREVIEW, false});
  (void)iso_schedule_begin_pass(schedule, PREVIEWS, false, true);
  iso_schedule_take_budget(schedule, PREVIEWS);
  assert_int_equal(iso_schedule_phase(schedule), ISO_RUNNING);
  assert_string_equal(passes_of(schedule, EXACT, (situation){.shown = ISO_NOTHING_SHOWN}), "0C");
}

DEFINE_TEST(want_of_memory_costs_levels_and_then_seams) {
  const struct {
    iso_pass_plan plan;
    iso_coarsening next;
  } table[] = {{{0, true}, ISO_NEXT_LEVEL},
               {{1, true}, ISO_NEXT_LEVEL},
               {{2, true}, ISO_WITHOUT_SEAMS},
               {{1, false}, ISO_NEXT_LEVEL},
               {{2, false}, ISO_COARSEST}};
  iso_schedule *schedule = new_schedule();
  for (size_t i = 0; i < COUNT_OF(table); ++i) {
    assert_int_equal(iso_schedule_phase(schedule), ISO_PLANNING);
    const iso_pass_plan plan =
        iso_schedule_plan(schedule, EXACT, (iso_outlook){2, ISO_NOTHING_SHOWN, 0, false});
    assert_int_equal(plan.level, table[i].plan.level);
    assert_int_equal(plan.keeps_seams, table[i].plan.keeps_seams);
    (void)iso_schedule_begin_pass(schedule, EXACT, false, true);
    assert_int_equal(iso_schedule_coarsen(schedule, 2, true), table[i].next);
  }
  assert_int_equal(iso_schedule_phase(schedule), ISO_RUNNING);

  iso_schedule_repeat_view(schedule);
  assert_string_equal(passes_of(schedule, EXACT, (situation){.shown = ISO_NOTHING_SHOWN}), "2C");
  assert_true(iso_schedule_is_short_of_memory(schedule));
  iso_schedule_new_view(schedule);
  assert_string_equal(passes_of(schedule, EXACT, (situation){.shown = 2}), "0C");
  assert_false(iso_schedule_is_short_of_memory(schedule));
}

static void assert_changes(const iso_request *before, const iso_request *after,
                           iso_changes expected) {
  const iso_changes changes = iso_request_compare(before, after);
  assert_int_equal(changes.view, expected.view);
  assert_int_equal(changes.clipping, expected.clipping);
  assert_int_equal(changes.merging, expected.merging);
  assert_int_equal(changes.isovalues, expected.isovalues);
}

#define ASSERT_CHANGE(before, member, value, ...)                                                  \
  do {                                                                                             \
    iso_request after = before;                                                                    \
    after.member = value;                                                                          \
    assert_changes(&(before), &after, (iso_changes){__VA_ARGS__});                                 \
  } while (false)

DEFINE_TEST(a_request_outdates_only_what_it_must) {
  const double isovalues[] = {1, 1, 2};
  iso_request request = iso_default_request();
  request.isovalues = isovalues;
  request.isovalue_count = 1;
  ASSERT_CHANGE(request, isovalues, isovalues + 1, .view = false);
  ASSERT_CHANGE(request, isovalues, isovalues + 2, .view = true, .isovalues = true);
  ASSERT_CHANGE(request, isovalue_count, 2, .view = true, .isovalues = true);
  ASSERT_CHANGE(request, plane_count, 1, .view = true, .clipping = true);
  ASSERT_CHANGE(request, planes[0].origin[0], 1, .view = false);
  ASSERT_CHANGE(request, method, ISO_RAY_PROPAGATION, .view = true);
  ASSERT_CHANGE(request, camera.width, 9, .view = true);
  ASSERT_CHANGE(request, detail.kind, ISO_DETAIL_FOCUS, .view = true);
  ASSERT_CHANGE(request, detail.kind, ISO_DETAIL_ERROR_BOUND, .view = true, .merging = true);
  ASSERT_CHANGE(request, detail.pixel_error, 3, .view = false);

  request.method = ISO_WHOLE_SURFACE;
  ASSERT_CHANGE(request, camera.width, 9, .view = false);
  request.detail.kind = ISO_DETAIL_PIXEL;
  ASSERT_CHANGE(request, camera.world_to_clip[3], 1, .view = true);
  ASSERT_CHANGE(request, detail.pixel_error, 3, .view = true);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(a_new_view_gets_these_passes),
      TEST(a_draft_goes_on_only_for_a_finer_budget),
      TEST(an_exact_budget_ends_a_preview_under_way),
      TEST(want_of_memory_costs_levels_and_then_seams),
      TEST(a_request_outdates_only_what_it_must),
  };
  return RUN_TESTS(tests);
}
