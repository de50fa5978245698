/* Each table is a story: a row gives the time, the event, what holds then, and the right action. */
#include "support/check.h"

#include "isosight/frame_policy.h"

/* With no flag: a visible display in the GUI, with previews, whose picture is final. */
enum {
  HIDDEN = 1 << 0,
  NO_GUI = 1 << 1,
  CAPTURING = 1 << 2,
  BUSY = 1 << 3,
  NEEDS_UPDATE = 1 << 4,
  HELD_VALUE = 1 << 5,
  SLOW_LINK = 1 << 6,
  NO_PREVIEWS = 1 << 7,
  NEW_VIEWPOINT = 1 << 8,
  NEW_SURFACE = 1 << 9,
  MOVED = 1 << 10,
  UNSETTLED = 1 << 11,
  FAILED = 1 << 12,
  UNDRAWN = 1 << 13,
  COARSE = 1 << 14,
  LINK = 1 << 15,
  ANTIALIASING = 1 << 16
};

static iso_frame_facts facts_of(double now, int flags) {
  const iso_change viewpoint = flags & NEW_VIEWPOINT ? ISO_CHANGE_VIEWPOINT : ISO_CHANGE_NONE;
  return (iso_frame_facts){.now = now,
                           .shown = !(flags & HIDDEN),
                           .in_gui = !(flags & NO_GUI),
                           .capturing = flags & CAPTURING,
                           .busy = flags & BUSY,
                           .needs_update = flags & NEEDS_UPDATE,
                           .held_value = flags & HELD_VALUE,
                           .moved = flags & MOVED,
                           .crosses_link = flags & (LINK | SLOW_LINK),
                           .slow_link = flags & SLOW_LINK,
                           .change = flags & NEW_SURFACE ? ISO_CHANGE_SURFACE : viewpoint,
                           .last_step = {.failed = flags & FAILED,
                                         .settled = !(flags & UNSETTLED),
                                         .undrawn = flags & UNDRAWN,
                                         .level = flags & COARSE ? 1 : 0,
                                         .triangles = 1000000},
                           .previews = !(flags & NO_PREVIEWS),
                           .frame_rate = 10,
                           .antialiasing = flags & ANTIALIASING};
}

#define STILL ISO_EVENT_STILL_RENDER_STARTS
#define INTERACTIVE ISO_EVENT_INTERACTIVE_RENDER_STARTS
#define UPDATED ISO_EVENT_VIEW_UPDATED
#define ENDS ISO_EVENT_RENDER_ENDS
#define STEPPED ISO_EVENT_STEP_DONE
#define TIMER ISO_EVENT_TIMER

static const iso_frame_action NOTHING = {.kind = ISO_ACTION_NONE};
static const iso_frame_action RENDER = {.kind = ISO_ACTION_STILL_RENDER};
static const iso_frame_action RENDER_INTERACTIVELY = {.kind = ISO_ACTION_INTERACTIVE_RENDER};
static const iso_frame_action KEEP_FRAME = {.kind = ISO_ACTION_KEEP_FRAME};
static const iso_frame_action GO_ON = {.kind = ISO_ACTION_START_TIMER};
static const iso_frame_action WAIT = {.kind = ISO_ACTION_START_TIMER, .milliseconds = 100};
static const iso_frame_action EXACT_STEP = {
    ISO_ACTION_STEP, {.seconds = INFINITY}, .message_seconds = INFINITY};
static const iso_frame_action STEP = {
    ISO_ACTION_STEP, {0.05, false, 6000, 0, 0}, .message_seconds = 0.22};
static const iso_frame_action PLAIN_STEP = {
    ISO_ACTION_STEP, {0.05, false, 0, 0, 0}, .message_seconds = 0.22};
static const iso_frame_action ROUND_STEP = {
    ISO_ACTION_STEP, {0.05, true, 0, 0, 0}, .message_seconds = 0.22};
static const iso_frame_action CAMERA_STEP = {
    ISO_ACTION_STEP, {0.05, false, 6000, 0, 0}, .message_seconds = 0.04};
static const iso_frame_action DRAFT_STEP = {
    ISO_ACTION_STEP, {0.05, false, 6000, 1, 0}, .message_seconds = 0.04};
static const iso_frame_action SLIDER_STEP = {
    ISO_ACTION_STEP, {0.3, false, 6000, 0, 0}, .message_seconds = 0.04};

typedef struct row {
  double now;
  iso_frame_event event;
  int flags;
  iso_frame_action expected;
} row;

static bool are_equal(iso_frame_action a, iso_frame_action b) {
  return a.kind == b.kind && a.milliseconds == b.milliseconds &&
         a.message_seconds == b.message_seconds && a.budget.seconds == b.budget.seconds &&
         a.budget.one_round == b.budget.one_round &&
         a.budget.preview_bricks == b.budget.preview_bricks &&
         a.budget.draft_level == b.budget.draft_level;
}

static iso_frame_action report(iso_frame_policy *policy, double now, iso_frame_event event,
                               int flags) {
  const iso_frame_facts facts = facts_of(now, flags);
  return iso_frame_policy_next(policy, event, &facts);
}

static void play(const row *rows, size_t count) {
  iso_frame_policy policy = {0};
  for (size_t i = 0; i < count; ++i) {
    const iso_frame_action action = report(&policy, rows[i].now, rows[i].event, rows[i].flags);
    if (!are_equal(action, rows[i].expected))
      fail_msg("row %zu gives action %d, with %g s at level %d, or %d ms", i, action.kind,
               action.budget.seconds, action.budget.draft_level, action.milliseconds);
  }
}

DEFINE_TEST(the_mode_follows_who_will_see_the_frame) {
  const iso_frame_event idle = ISO_EVENT_ANIMATION_ENDS;
  const struct {
    iso_frame_event before;
    iso_frame_event render;
    int flags;
    iso_frame_mode mode;
  } rows[] = {
      {idle, STILL, 0, ISO_MODE_PROGRESSIVE},
      {idle, INTERACTIVE, 0, ISO_MODE_PROGRESSIVE},
      {idle, INTERACTIVE, NO_GUI, ISO_MODE_PROGRESSIVE},
      {idle, STILL, NO_GUI, ISO_MODE_EXACT},
      {idle, STILL, CAPTURING, ISO_MODE_EXACT},
      {idle, INTERACTIVE, CAPTURING, ISO_MODE_EXACT},
      {ISO_EVENT_ANIMATION_STARTS, STILL, 0, ISO_MODE_EXACT},
      {ISO_EVENT_ANIMATION_STARTS, INTERACTIVE, 0, ISO_MODE_EXACT},
      {ISO_EVENT_SCRIPT_STEP_STARTS, STILL, 0, ISO_MODE_STEPWISE},
      {ISO_EVENT_SCRIPT_STEP_STARTS, STILL, NO_GUI, ISO_MODE_STEPWISE},
      {ISO_EVENT_SCRIPT_STEP_STARTS, STILL, CAPTURING, ISO_MODE_EXACT},
  };
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    iso_frame_policy policy = {0};
    report(&policy, 0, rows[i].before, rows[i].flags);
    report(&policy, 0, rows[i].render, rows[i].flags);
    report(&policy, 0, UPDATED, rows[i].flags);
    assert_int_equal(policy.mode, rows[i].mode);
  }
}

DEFINE_TEST(an_exact_frame_steps_until_it_is_final_or_has_failed) {
  const row rows[] = {
      {0, STILL, NO_GUI, NOTHING},
      {0, UPDATED, NO_GUI | NEW_SURFACE | MOVED, EXACT_STEP},
      {1, STEPPED, NO_GUI | UNSETTLED, EXACT_STEP},
      {2, STEPPED, NO_GUI, NOTHING},
      {3, ENDS, NO_GUI, NOTHING},

      {4, STILL, NO_GUI, NOTHING},
      {4, UPDATED, NO_GUI | NEW_VIEWPOINT | MOVED, EXACT_STEP},
      {5, STEPPED, NO_GUI | UNSETTLED | FAILED, NOTHING},
      {6, ENDS, NO_GUI | UNSETTLED | FAILED, NOTHING},

      {7, STILL, NO_GUI | FAILED, NOTHING},
      {7, UPDATED, NO_GUI | FAILED | NEW_SURFACE | MOVED, EXACT_STEP},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(in_the_gui_a_timer_refines_and_drawing_gets_half_of_the_time) {
  const row rows[] = {
      {0.0, STILL, 0, NOTHING},
      {0.0, UPDATED, NEW_SURFACE | MOVED, STEP},
      {0.1, STEPPED, UNSETTLED | UNDRAWN, NOTHING},
      {0.6, ENDS, UNSETTLED, GO_ON},
      /* That frame took 0.5 s to draw. */
      {0.6, TIMER, UNSETTLED, STEP},
      {1.0, STEPPED, UNSETTLED | UNDRAWN, GO_ON},
      {1.0, TIMER, UNSETTLED | UNDRAWN | NO_PREVIEWS, PLAIN_STEP},
      {1.2, STEPPED, UNSETTLED | UNDRAWN, RENDER},
      {1.2, STILL, UNSETTLED | UNDRAWN, NOTHING},
      {1.2, UPDATED, UNSETTLED | UNDRAWN, NOTHING},
      {1.7, ENDS, UNSETTLED, GO_ON},
      /* With nothing new to show, the progress text waits a second more. */
      {1.7, TIMER, UNSETTLED, STEP},
      {3.1, STEPPED, UNSETTLED, GO_ON},
      {3.1, TIMER, UNSETTLED, STEP},
      {3.3, STEPPED, UNSETTLED, RENDER},
      {3.3, STILL, UNSETTLED, NOTHING},
      {3.3, UPDATED, UNSETTLED, NOTHING},
      {3.8, ENDS, UNSETTLED, GO_ON},
      /* The final picture does not wait. */
      {3.8, TIMER, UNSETTLED, STEP},
      {3.9, STEPPED, UNDRAWN, RENDER},
      {3.9, STILL, UNDRAWN, NOTHING},
      {3.9, UPDATED, UNDRAWN, NOTHING},
      {4.4, ENDS, 0, NOTHING},
      {4.5, TIMER, 0, NOTHING},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(a_preview_is_drawn_only_if_the_exact_picture_takes_much_longer) {
  const row rows[] = {
      /* A frame takes 0.2 s to draw, so the next one waits for up to 0.8 s. */
      {0.0, STILL, 0, NOTHING},
      {0.0, UPDATED, 0, NOTHING},
      {0.2, ENDS, 0, NOTHING},
      {1.0, STILL, 0, NOTHING},
      {1.0, UPDATED, NEW_SURFACE | MOVED, STEP},
      {1.1, STEPPED, UNSETTLED | UNDRAWN | COARSE, STEP},
      {1.3, STEPPED, UNDRAWN, NOTHING},
      {1.5, ENDS, 0, NOTHING},
      /* This surface is not final in time. */
      {2.0, STILL, 0, NOTHING},
      {2.0, UPDATED, NEW_SURFACE | MOVED, STEP},
      {2.3, STEPPED, UNSETTLED | UNDRAWN | COARSE, STEP},
      {2.7, STEPPED, UNSETTLED | UNDRAWN | COARSE, STEP},
      {2.9, STEPPED, UNSETTLED | UNDRAWN | COARSE, NOTHING},
      {3.1, ENDS, UNSETTLED | COARSE, GO_ON},
      {3.1, TIMER, UNSETTLED | COARSE, STEP},
      {3.4, STEPPED, UNDRAWN, RENDER},
      {3.4, STILL, UNDRAWN, NOTHING},
      {3.4, UPDATED, UNDRAWN, NOTHING},
      {3.6, ENDS, 0, NOTHING},
      /* So the next one's preview is drawn as soon as there is one. */
      {4.0, STILL, 0, NOTHING},
      {4.0, UPDATED, NEW_SURFACE | MOVED, STEP},
      {4.05, STEPPED, UNSETTLED, STEP},
      {4.1, STEPPED, UNSETTLED | UNDRAWN | COARSE, NOTHING},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(only_a_user_who_has_the_data_at_hand_skips_levels_and_previews) {
  const struct {
    iso_frame_event before;
    iso_frame_event render;
    int flags;
    bool skips_levels;
    bool waits;
  } rows[] = {{TIMER, STILL, 0, true, true},
              {TIMER, INTERACTIVE, MOVED, true, false},
              {TIMER, STILL, HELD_VALUE | MOVED, true, false},
              {TIMER, STILL, NO_PREVIEWS, true, false},
              {TIMER, STILL, LINK, false, false},
              {TIMER, INTERACTIVE, NO_GUI, true, false},
              {ISO_EVENT_SCRIPT_STEP_STARTS, STILL, 0, false, false}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    iso_frame_policy policy = {.drawing_seconds = 0.2, .full_drawing_seconds = 0.2};
    const int flags = rows[i].flags;
    report(&policy, 0, rows[i].before, flags);
    report(&policy, 0, rows[i].render, flags);
    const iso_frame_action first = report(&policy, 0, UPDATED, flags | NEW_SURFACE);
    assert_int_equal(first.kind, ISO_ACTION_STEP);
    assert_int_equal(first.skips_levels, rows[i].skips_levels);
    const iso_frame_action next = report(&policy, 0.1, STEPPED, flags | UNSETTLED | UNDRAWN);
    assert_int_equal(next.kind, rows[i].waits ? ISO_ACTION_STEP : ISO_ACTION_NONE);
  }
}

DEFINE_TEST(a_timer_keeps_out_of_other_work) {
  const row rows[] = {
      {0, TIMER, UNSETTLED | HIDDEN, NOTHING},
      {0, TIMER, UNSETTLED | BUSY, WAIT},
      {0, TIMER, UNSETTLED | CAPTURING, WAIT},
      {0, STILL, UNSETTLED, NOTHING},
      {0, TIMER, UNSETTLED, WAIT},
      {0, UPDATED, UNSETTLED | HIDDEN, NOTHING},
      {0, TIMER, UNSETTLED, WAIT},
      {0, ENDS, UNSETTLED | HIDDEN, NOTHING},
      /* Nobody renders the changed pipeline, so in the end the timer does. */
      {1, TIMER, NEEDS_UPDATE, WAIT},
      {1, TIMER, NEEDS_UPDATE, WAIT},
      {1, TIMER, NEEDS_UPDATE, WAIT},
      {1, TIMER, NEEDS_UPDATE, WAIT},
      {1, TIMER, NEEDS_UPDATE, WAIT},
      {1, TIMER, NEEDS_UPDATE, RENDER},
      {1, STILL, NEEDS_UPDATE, NOTHING},
      {1, UPDATED, 0, NOTHING},
      {1, ENDS, 0, NOTHING},
      {2, TIMER, NEEDS_UPDATE, WAIT},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(a_timer_may_look_at_the_camera_only_between_other_work) {
  const struct {
    iso_frame_event before;
    int flags;
    bool idle;
  } rows[] = {{ENDS, 0, true},
              {ENDS, HIDDEN, false},
              {ENDS, BUSY, false},
              {ENDS, CAPTURING, false},
              {ENDS, NEEDS_UPDATE, false},
              {STILL, 0, false},
              {ISO_EVENT_SCRIPT_STEP_STARTS, 0, false}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    iso_frame_policy policy = {0};
    report(&policy, 0, rows[i].before, 0);
    const iso_frame_facts facts = facts_of(1, rows[i].flags);
    assert_int_equal(iso_frame_policy_is_idle(&policy, &facts), rows[i].idle);
  }
}

DEFINE_TEST(the_gui_refines_again_after_a_screenshot_or_an_animation) {
  const row rows[] = {
      {0, STILL, CAPTURING, NOTHING},
      {0, UPDATED, CAPTURING | NEW_VIEWPOINT | MOVED, EXACT_STEP},
      {1, STEPPED, CAPTURING, NOTHING},
      {2, ENDS, CAPTURING, WAIT},
      {3, TIMER, NEW_VIEWPOINT, STEP},
      {3, STEPPED, UNSETTLED, GO_ON},

      {4, ISO_EVENT_ANIMATION_STARTS, 0, NOTHING},
      {5, ISO_EVENT_ANIMATION_ENDS, 0, NOTHING},
      {6, STILL, 0, NOTHING},
      {6, UPDATED, NEW_SURFACE | MOVED, STEP},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(a_slow_drag_of_the_camera_gets_coarser_until_it_pauses) {
  const row rows[] = {
      {0.00, INTERACTIVE, 0, NOTHING},
      {0.00, UPDATED, NEW_VIEWPOINT | MOVED, CAMERA_STEP},
      {0.05, STEPPED, UNDRAWN, NOTHING},
      {0.50, ENDS, 0, NOTHING},
      {0.50, INTERACTIVE, 0, NOTHING},
      {0.50, UPDATED, NEW_VIEWPOINT | MOVED, DRAFT_STEP},
      {0.52, STEPPED, COARSE | UNDRAWN, NOTHING},
      {0.58, ENDS, COARSE, GO_ON},
      {0.79, TIMER, COARSE, WAIT},
      {0.81, TIMER, COARSE, STEP},
      {0.86, STEPPED, UNDRAWN, RENDER_INTERACTIVELY},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(only_a_drags_frames_set_its_level_and_a_finished_draft_is_drawn_at_once) {
  const row rows[] = {
      {0.00, STILL, 0, NOTHING},
      {0.00, UPDATED, NEW_SURFACE | MOVED, STEP},
      {0.05, STEPPED, UNDRAWN, NOTHING},
      {1.00, ENDS, 0, NOTHING},
      {2.00, INTERACTIVE, 0, NOTHING},
      {2.00, UPDATED, NEW_VIEWPOINT | MOVED, CAMERA_STEP},
      {2.05, STEPPED, UNSETTLED | UNDRAWN, NOTHING},
      {2.20, ENDS, UNSETTLED, GO_ON},
      {2.20, TIMER, UNSETTLED, DRAFT_STEP},
      {2.25, STEPPED, COARSE | UNDRAWN, RENDER_INTERACTIVELY},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(over_a_slow_link_the_camera_turns_what_the_client_has) {
  const row rows[] = {
      {0.0, INTERACTIVE, SLOW_LINK, NOTHING},
      {0.0, UPDATED, SLOW_LINK | NEW_VIEWPOINT | MOVED, NOTHING},
      {0.0, ENDS, SLOW_LINK | NEW_VIEWPOINT, GO_ON},
      {0.1, TIMER, SLOW_LINK | NEW_VIEWPOINT, WAIT},
      {0.4, TIMER, SLOW_LINK | NEW_VIEWPOINT, STEP},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(a_dragged_slider_gets_a_frame_and_a_long_step_on_any_link) {
  const row rows[] = {
      {0.00, ISO_EVENT_VALUE_DRAGGED, HELD_VALUE, GO_ON},
      {0.00, TIMER, HELD_VALUE | NEW_SURFACE, RENDER},
      {0.00, STILL, HELD_VALUE, NOTHING},
      {0.00, ISO_EVENT_VALUE_DRAGGED, HELD_VALUE, GO_ON},
      {0.00, UPDATED, HELD_VALUE | SLOW_LINK | NEW_SURFACE | MOVED, SLIDER_STEP},
      {0.01, STEPPED, HELD_VALUE | UNDRAWN, NOTHING},
      {0.01, ISO_EVENT_VALUE_DRAGGED, HELD_VALUE, GO_ON},
      {0.01, TIMER, HELD_VALUE, WAIT},
      {0.02, ENDS, HELD_VALUE, NOTHING},
      {0.03, TIMER, HELD_VALUE, NOTHING},
  };
  play(rows, COUNT_OF(rows));
}

DEFINE_TEST(a_script_gets_one_step_each_time_that_it_asks) {
  const iso_frame_event asks = ISO_EVENT_SCRIPT_STEP_STARTS;
  const iso_frame_event returns = ISO_EVENT_SCRIPT_STEP_ENDS;
  const row rows[] = {
      {0, asks, NEW_SURFACE, RENDER},
      {0, STILL, 0, NOTHING},
      {0, UPDATED, NEW_SURFACE | MOVED | NO_PREVIEWS, ROUND_STEP},
      {0, STEPPED, UNSETTLED | UNDRAWN, NOTHING},
      {0, ENDS, UNSETTLED, GO_ON},
      {0, TIMER, UNSETTLED, NOTHING},
      {0, returns, UNSETTLED, NOTHING},

      {1, asks, UNSETTLED, STEP},
      {1, STEPPED, UNSETTLED, KEEP_FRAME},
      {1, returns, UNSETTLED, NOTHING},

      {2, asks, UNSETTLED, STEP},
      {2, STEPPED, UNSETTLED | UNDRAWN, RENDER},
      {2, STILL, UNSETTLED, NOTHING},
      {2, UPDATED, UNSETTLED, NOTHING},
      {2, ENDS, UNSETTLED, GO_ON},
      {2, returns, UNSETTLED, NOTHING},
      {2, TIMER, UNSETTLED, STEP},

      {3, asks, UNSETTLED | NEEDS_UPDATE, RENDER},
      {4, asks, 0, RENDER},
      {5, asks, UNSETTLED, STEP},
      {5, STEPPED, 0, RENDER},
  };
  play(rows, COUNT_OF(rows));
}

/* Drags the camera for 20 frames around a surface that loses three quarters of its triangles with
 * each level. A frame takes 1 ms for its pixels, and its triangles' time is half step, half
 * drawing. Returns the level of the last frames, which must have come to rest. */
static int32_t drag(double frame_rate, int64_t full_triangles, double full_seconds,
                    int32_t first_level) {
  iso_frame_policy policy = {.drag_level = first_level};
  iso_frame_facts facts = facts_of(0, MOVED);
  facts.frame_rate = frame_rate;
  for (int frame = 0; frame < 20; ++frame) {
    facts.change = ISO_CHANGE_VIEWPOINT;
    iso_frame_policy_next(&policy, INTERACTIVE, &facts);
    const int32_t level = iso_frame_policy_next(&policy, UPDATED, &facts).budget.draft_level;
    assert_true(frame < 10 || level == facts.last_step.level);
    const double half = full_seconds / pow(4, level) / 2;
    facts.change = ISO_CHANGE_NONE;
    facts.last_step.level = level;
    facts.last_step.triangles = full_triangles >> 2 * level;
    facts.now += half;
    iso_frame_policy_next(&policy, STEPPED, &facts);
    facts.now += half + 0.001;
    iso_frame_policy_next(&policy, ENDS, &facts);
  }
  return facts.last_step.level;
}

DEFINE_TEST(a_drag_settles_on_the_finest_level_that_keeps_the_frame_rate) {
  static const struct {
    double frame_rate;
    int64_t triangles;
    int32_t level; /* which takes 2.4 s / 4^level */
  } rows[] = {{0, 64000000, 0},  {0.3, 64000000, 0}, {1, 64000000, 1}, {4, 64000000, 2},
              {10, 64000000, 3}, {60, 64000000, 4},  {60, 1000000, 2}, {60, 90000, 0}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i)
    for (int32_t first_level = 0; first_level <= 8; first_level += 8)
      assert_int_equal(drag(rows[i].frame_rate, rows[i].triangles, 2.4, first_level),
                       rows[i].level);
}

DEFINE_TEST(a_slow_frame_that_did_not_finish_its_level_counts_at_that_level) {
  iso_frame_policy policy = {.drag_level = 2};
  report(&policy, 0, INTERACTIVE, 0);
  report(&policy, 0, UPDATED, NEW_VIEWPOINT | MOVED);
  report(&policy, 1, STEPPED, UNSETTLED);
  report(&policy, 2, ENDS, UNSETTLED);
  assert_int_equal(policy.drag_level, 3);
}

/* The level at which a drag of an image settles, where the exact one is cast in that time. */
static int32_t drag_image(double exact_seconds, double drawing_seconds, int32_t first_level) {
  iso_frame_policy policy = {.drag_level = first_level};
  for (int frame = 0; frame < 10; ++frame) {
    const double start = 100 * frame;
    report(&policy, start, INTERACTIVE, 0);
    const int32_t level = report(&policy, start, UPDATED, NEW_VIEWPOINT | MOVED).budget.draft_level;
    iso_frame_facts facts = facts_of(start + exact_seconds / pow(2.5, level), 0);
    facts.last_step.level = level;
    facts.last_step.pixels = true;
    (void)iso_frame_policy_next(&policy, STEPPED, &facts);
    facts.now += drawing_seconds;
    (void)iso_frame_policy_next(&policy, ENDS, &facts);
  }
  return policy.drag_level;
}

DEFINE_TEST(a_dragged_image_loses_rays_only_where_that_makes_the_frame_much_quicker) {
  static const struct {
    double exact_seconds, drawing_seconds;
    int32_t level;
  } rows[] = {{0.08, 0.01, 0}, {0.15, 0.01, 1}, {0.15, 0.2, 0},
              {0.4, 0.05, 2},  {0.24, 0.05, 1}, {3, 0.05, 3}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i)
    for (int32_t first_level = 0; first_level <= 4; first_level += 4)
      assert_int_equal(drag_image(rows[i].exact_seconds, rows[i].drawing_seconds, first_level),
                       rows[i].level);
}

DEFINE_TEST(slow_frames_in_motion_skip_antialiasing_and_the_one_after_a_pause_has_it) {
  for (int slow = 0; slow < 2; ++slow) {
    iso_frame_policy policy = {0};
    report(&policy, 0, STILL, ANTIALIASING);
    report(&policy, 0, UPDATED, ANTIALIASING);
    report(&policy, slow ? 0.2 : 0.02, ENDS, ANTIALIASING);
    for (int frame = 1; frame < 3; ++frame) {
      report(&policy, frame, INTERACTIVE, ANTIALIASING);
      report(&policy, frame, UPDATED, ANTIALIASING | MOVED);
      assert_int_equal(policy.skips_antialiasing, slow);
      assert_true(
          are_equal(report(&policy, frame + 0.01, ENDS, ANTIALIASING), slow ? GO_ON : NOTHING));
    }
    assert_true(are_equal(report(&policy, 2.1, TIMER, ANTIALIASING), slow ? WAIT : NOTHING));
    assert_true(are_equal(report(&policy, 2.4, TIMER, ANTIALIASING),
                          slow ? RENDER_INTERACTIVELY : NOTHING));
    report(&policy, 2.4, INTERACTIVE, ANTIALIASING);
    report(&policy, 2.4, UPDATED, ANTIALIASING);
    assert_false(policy.skips_antialiasing);
    assert_true(are_equal(report(&policy, 2.6, ENDS, ANTIALIASING), NOTHING));
    report(&policy, 3, STILL, ANTIALIASING);
    assert_near(report(&policy, 3, UPDATED, NEW_SURFACE | MOVED).patience, 0.8, 1e-9);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_mode_follows_who_will_see_the_frame),
      TEST(an_exact_frame_steps_until_it_is_final_or_has_failed),
      TEST(in_the_gui_a_timer_refines_and_drawing_gets_half_of_the_time),
      TEST(a_preview_is_drawn_only_if_the_exact_picture_takes_much_longer),
      TEST(only_a_user_who_has_the_data_at_hand_skips_levels_and_previews),
      TEST(a_timer_keeps_out_of_other_work),
      TEST(a_timer_may_look_at_the_camera_only_between_other_work),
      TEST(the_gui_refines_again_after_a_screenshot_or_an_animation),
      TEST(a_slow_drag_of_the_camera_gets_coarser_until_it_pauses),
      TEST(only_a_drags_frames_set_its_level_and_a_finished_draft_is_drawn_at_once),
      TEST(over_a_slow_link_the_camera_turns_what_the_client_has),
      TEST(a_dragged_slider_gets_a_frame_and_a_long_step_on_any_link),
      TEST(a_script_gets_one_step_each_time_that_it_asks),
      TEST(a_drag_settles_on_the_finest_level_that_keeps_the_frame_rate),
      TEST(a_slow_frame_that_did_not_finish_its_level_counts_at_that_level),
      TEST(a_dragged_image_loses_rays_only_where_that_makes_the_frame_much_quicker),
      TEST(slow_frames_in_motion_skip_antialiasing_and_the_one_after_a_pause_has_it),
  };
  return RUN_TESTS(tests);
}
