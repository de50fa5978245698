#include "isosight/frame_policy.h"

#include "isosight/pixels.h"
#include "runtime/memory.h"

#include <math.h>

/* With the piece of work that may overrun it, a step stays well under a tenth of a second. */
static const double STEP_SECONDS = 0.05;
/* Each frame of a dragged surface outdates the work, so a step that ends early is wasted. */
static const double DRAGGED_STEP_SECONDS = 0.3;
static const double MESSAGE_SECONDS = 0.22;
static const double DRAGGED_MESSAGE_SECONDS = 0.04;
static const double PAUSE_SECONDS = 0.3;
/* While steps show nothing new, frames only update the progress text. */
static const double PROGRESS_SECONDS = 1;
/* A frame waits for the exact picture for up to this many times its own drawing, and this long. A
 * preview that came any later would not be much cheaper than what it stands in for. */
static const double WAIT_IN_FRAMES = 4;
static const double LONGEST_WAIT_SECONDS = 1;
/* One level finer has four times the triangles and the same pixels. */
static const double FINER_LEVEL_COST = 3;

enum {
  PREVIEW_BRICKS = 6000,  /* about half a step on two cores */
  FEW_TRIANGLES = 100000, /* below this, a frame's time is that of its pixels */
  RETRY_MILLISECONDS = 100,
  MOST_UPDATE_WAITS = 5
};

/* What the facts mean */

static bool is_rendering(const iso_frame_policy *policy) {
  return policy->phase == ISO_PHASE_RENDERING || policy->phase == ISO_PHASE_RENDERING_WAITING ||
         policy->phase == ISO_PHASE_RENDERING_STEPPED;
}

static bool interrupts_work(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  return is_rendering(policy) || facts->capturing || facts->busy;
}

bool iso_frame_policy_is_idle(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  return facts->shown && !policy->in_script_step && !interrupts_work(policy, facts) &&
         !facts->needs_update;
}

static iso_frame_mode mode_of(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  if (facts->capturing)
    return ISO_MODE_EXACT;
  if (policy->in_script_step)
    return ISO_MODE_STEPWISE;
  const bool user_watches = facts->in_gui || policy->interactive;
  return user_watches && !policy->in_animation ? ISO_MODE_PROGRESSIVE : ISO_MODE_EXACT;
}

static iso_drag drag_of(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  if (!(policy->interactive || facts->held_value) || facts->now >= policy->drag_ends)
    return ISO_DRAG_NONE;
  return facts->change == ISO_CHANGE_SURFACE ? ISO_DRAG_SURFACE : ISO_DRAG_CAMERA;
}

/* The finest level that is worth refining to now. */
static int32_t wanted_level(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  return drag_of(policy, facts) == ISO_DRAG_NONE ? 0 : policy->drag_level;
}

/* Whether a step that may refine down to that level would do anything. */
static bool has_work(const iso_frame_policy *policy, const iso_frame_facts *facts, int32_t level) {
  const iso_step_outcome *last = &facts->last_step;
  const bool held_back = last->level > 0 && policy->step_level > level;
  return facts->change != ISO_CHANGE_NONE || (!last->failed && (!last->settled || held_back));
}

/* Over a slow link, a drag of the camera turns what the client has, and steps wait for a pause. */
static bool should_step(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  return has_work(policy, facts, wanted_level(policy, facts)) &&
         !(facts->slow_link && drag_of(policy, facts) == ISO_DRAG_CAMERA);
}

/* Previews */

/* The one place that decides whether a step makes a preview, and how coarse. */
static iso_budget budget_of(const iso_frame_policy *policy, const iso_frame_facts *facts,
                            iso_frame_mode mode) {
  if (mode == ISO_MODE_EXACT)
    return (iso_budget){.seconds = INFINITY};
  if (!facts->previews)
    return (iso_budget){.seconds = STEP_SECONDS, .one_round = mode == ISO_MODE_STEPWISE};
  const bool outdated_soon = drag_of(policy, facts) == ISO_DRAG_SURFACE;
  return (iso_budget){.seconds = outdated_soon ? DRAGGED_STEP_SECONDS : STEP_SECONDS,
                      .preview_bricks = PREVIEW_BRICKS,
                      .draft_level = wanted_level(policy, facts)};
}

/* Over a link, each level shows progress while the next is on its way. A script gets each level
 * because it has asked to watch them. */
static bool skips_levels(const iso_frame_facts *facts, iso_frame_mode mode) {
  return mode == ISO_MODE_PROGRESSIVE && !facts->crosses_link;
}

static double longest_wait(const iso_frame_policy *policy) {
  return fmin(WAIT_IN_FRAMES * policy->full_drawing_seconds, LONGEST_WAIT_SECONDS);
}

/* Ranks in symmetric mode need not agree on this, as a step always ends with an image. */
static double patience_of(const iso_frame_policy *policy, const iso_frame_facts *facts,
                          iso_frame_mode mode) {
  if (mode != ISO_MODE_PROGRESSIVE)
    return 0;
  return drag_of(policy, facts) == ISO_DRAG_NONE ? longest_wait(policy) : DRAGGED_STEP_SECONDS;
}

/* Whether to take another step instead of drawing a preview. The last surface tells whether this
 * one is likely to be final in time, and a frame with nothing new in it is no use. Without a GUI
 * there may be ranks in symmetric mode, whose clocks must decide nothing. */
static bool is_worth_waiting(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  const double longest = longest_wait(policy);
  return facts->in_gui && skips_levels(facts, policy->mode) && facts->previews &&
         policy->drag == ISO_DRAG_NONE && policy->step_seconds < longest &&
         (policy->last_surface_seconds < longest || !facts->last_step.undrawn);
}

static void time_surface(iso_frame_policy *policy, const iso_frame_facts *facts, double seconds) {
  if (!policy->times_surface)
    return;
  policy->surface_seconds += seconds;
  policy->times_surface = has_work(policy, facts, 0);
  if (!policy->times_surface)
    policy->last_surface_seconds = policy->surface_seconds;
}

/* The level for a drag's next frame, from the time that the last took with its steps. */
static int32_t next_drag_level(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  const double seconds = policy->step_seconds + policy->drawing_seconds;
  const iso_step_outcome *last = &facts->last_step;
  const double allowed = 1 / facts->frame_rate;
  /* An unfinished step is judged at the level that it was working toward. */
  const int32_t level = ISO_MAX(last->level, last->settled ? 0 : policy->step_level);
  if (seconds > allowed && last->triangles > FEW_TRIANGLES)
    return level + 1;
  if (seconds * FINER_LEVEL_COST < allowed || last->triangles * 4 < FEW_TRIANGLES)
    return ISO_MAX(level - 1, 0);
  return level;
}

/* The same for rays. An image takes as long to draw at every level, so casting may take as long as
 * drawing does even if that misses the frame rate. Each level saves less than the one before and
 * shows much less, so it is twice as hard to reach. */
static int32_t next_image_level(const iso_frame_policy *policy, const iso_frame_facts *facts) {
  const double affordable =
      fmax(1 / facts->frame_rate - policy->drawing_seconds, policy->drawing_seconds);
  const int32_t level = facts->last_step.level;
  if (policy->step_seconds > ldexp(affordable, level))
    return level + 1;
  if (policy->step_seconds * ISO_FINER_IMAGE_COST < ldexp(affordable, level - 1))
    return ISO_MAX(level - 1, 0);
  return level;
}

/* Actions */

static iso_frame_action act(iso_action_kind kind) {
  return (iso_frame_action){.kind = kind};
}

static iso_frame_action start_timer(int32_t milliseconds) {
  return (iso_frame_action){.kind = ISO_ACTION_START_TIMER, .milliseconds = milliseconds};
}

/* Of the same kind as the last, so that a drag is not broken by still frames. */
static iso_frame_action render_again(const iso_frame_policy *policy) {
  return act(policy->interactive ? ISO_ACTION_INTERACTIVE_RENDER : ISO_ACTION_STILL_RENDER);
}

static iso_frame_action step(iso_frame_policy *policy, const iso_frame_facts *facts,
                             iso_frame_mode mode) {
  const iso_budget budget = budget_of(policy, facts, mode);
  const double bounded =
      drag_of(policy, facts) == ISO_DRAG_NONE ? MESSAGE_SECONDS : DRAGGED_MESSAGE_SECONDS;
  policy->step_level = budget.draft_level;
  policy->step_started = facts->now;
  if (facts->change == ISO_CHANGE_SURFACE) {
    policy->times_surface = true;
    policy->surface_seconds = 0;
  }
  return (iso_frame_action){.kind = ISO_ACTION_STEP,
                            .budget = budget,
                            .message_seconds = mode == ISO_MODE_EXACT ? INFINITY : bounded,
                            .skips_levels = skips_levels(facts, mode),
                            .patience = patience_of(policy, facts, mode)};
}

/* Events of a render */

static iso_frame_action on_render_start(iso_frame_policy *policy, const iso_frame_facts *facts,
                                        bool interactive) {
  policy->phase =
      policy->phase == ISO_PHASE_STEPPED ? ISO_PHASE_RENDERING_STEPPED : ISO_PHASE_RENDERING;
  policy->interactive = interactive;
  policy->skips_antialiasing = false;
  policy->drawing_started = facts->now;
  return act(ISO_ACTION_NONE);
}

/* The next step that the present frame waits for, if any. */
static iso_frame_action prepare_frame(iso_frame_policy *policy, const iso_frame_facts *facts) {
  const bool may_step =
      policy->phase == ISO_PHASE_RENDERING ||
      (policy->phase == ISO_PHASE_RENDERING_WAITING && is_worth_waiting(policy, facts));
  const bool waits = policy->mode == ISO_MODE_EXACT ? has_work(policy, facts, 0)
                                                    : may_step && should_step(policy, facts);
  policy->phase = waits ? ISO_PHASE_RENDERING_WAITING : ISO_PHASE_RENDERING_STEPPED;
  policy->drawing_started = facts->now;
  return facts->shown && waits ? step(policy, facts, policy->mode) : act(ISO_ACTION_NONE);
}

static iso_frame_action on_view_updated(iso_frame_policy *policy, const iso_frame_facts *facts) {
  if (facts->moved)
    policy->drag_ends = facts->now + PAUSE_SECONDS;
  policy->mode = mode_of(policy, facts);
  policy->drag = drag_of(policy, facts);
  policy->skips_antialiasing = facts->antialiasing && facts->in_gui &&
                               policy->full_drawing_seconds * facts->frame_rate > 1 &&
                               policy->mode == ISO_MODE_PROGRESSIVE &&
                               policy->drag != ISO_DRAG_NONE;
  return prepare_frame(policy, facts);
}

static iso_frame_action on_render_end(iso_frame_policy *policy, const iso_frame_facts *facts) {
  policy->drawing_seconds = facts->now - policy->drawing_started;
  if (facts->shown && policy->drag != ISO_DRAG_NONE)
    policy->drag_level =
        facts->last_step.pixels ? next_image_level(policy, facts) : next_drag_level(policy, facts);
  if (!policy->skips_antialiasing)
    policy->full_drawing_seconds = policy->drawing_seconds;
  policy->phase = ISO_PHASE_IDLE;
  policy->update_waits = 0;
  policy->step_seconds = 0;
  policy->drawing_ended = facts->now;
  if (!facts->shown)
    return act(ISO_ACTION_NONE);
  /* After a screenshot, the scene may be that of its last tile. */
  if (facts->capturing)
    return start_timer(RETRY_MILLISECONDS);
  return has_work(policy, facts, 0) || policy->skips_antialiasing ? start_timer(0)
                                                                  : act(ISO_ACTION_NONE);
}

/* Events between renders */

static iso_frame_action on_timer(iso_frame_policy *policy, const iso_frame_facts *facts) {
  if (!facts->shown || policy->in_script_step)
    return act(ISO_ACTION_NONE);
  if (interrupts_work(policy, facts))
    return start_timer(RETRY_MILLISECONDS);
  /* Whoever has changed the pipeline is likely to render soon. */
  if (facts->needs_update && policy->update_waits++ < MOST_UPDATE_WAITS)
    return start_timer(RETRY_MILLISECONDS);
  if (facts->needs_update || policy->phase == ISO_PHASE_FRAME_DUE)
    return render_again(policy);
  if (should_step(policy, facts))
    return step(policy, facts, ISO_MODE_PROGRESSIVE);
  if (policy->skips_antialiasing && drag_of(policy, facts) == ISO_DRAG_NONE)
    return render_again(policy);
  return has_work(policy, facts, 0) || policy->skips_antialiasing ? start_timer(RETRY_MILLISECONDS)
                                                                  : act(ISO_ACTION_NONE);
}

/* Drawing can cost far more than a step, so it gets at most half of the time. */
static iso_frame_action after_timer_step(iso_frame_policy *policy, const iso_frame_facts *facts) {
  const double interval =
      policy->drawing_seconds + (facts->last_step.undrawn ? 0 : PROGRESS_SECONDS);
  if (has_work(policy, facts, policy->step_level) && facts->now - policy->drawing_ended < interval)
    return start_timer(0);
  policy->phase = ISO_PHASE_STEPPED;
  return render_again(policy);
}

/* A change goes through a render, which updates the view before it takes the step. */
static iso_frame_action on_script_step(iso_frame_policy *policy, const iso_frame_facts *facts) {
  policy->in_script_step = true;
  const bool continues = facts->shown && !facts->needs_update && facts->change == ISO_CHANGE_NONE;
  return continues && has_work(policy, facts, 0) ? step(policy, facts, ISO_MODE_STEPWISE)
                                                 : act(ISO_ACTION_STILL_RENDER);
}

static iso_frame_action after_script_step(iso_frame_policy *policy, const iso_frame_facts *facts) {
  if (has_work(policy, facts, 0) && !facts->last_step.undrawn)
    return act(ISO_ACTION_KEEP_FRAME);
  policy->phase = ISO_PHASE_STEPPED;
  return act(ISO_ACTION_STILL_RENDER);
}

static iso_frame_action on_step_done(iso_frame_policy *policy, const iso_frame_facts *facts) {
  policy->step_seconds += facts->now - policy->step_started;
  time_surface(policy, facts, facts->now - policy->step_started);
  if (is_rendering(policy))
    return prepare_frame(policy, facts);
  return policy->in_script_step ? after_script_step(policy, facts)
                                : after_timer_step(policy, facts);
}

static iso_frame_action on_value_dragged(iso_frame_policy *policy) {
  if (!is_rendering(policy))
    policy->phase = ISO_PHASE_FRAME_DUE;
  return start_timer(0);
}

iso_frame_action iso_frame_policy_next(iso_frame_policy *policy, iso_frame_event event,
                                       const iso_frame_facts *facts) {
  switch (event) {
  case ISO_EVENT_STILL_RENDER_STARTS:
  case ISO_EVENT_INTERACTIVE_RENDER_STARTS:
    return on_render_start(policy, facts, event == ISO_EVENT_INTERACTIVE_RENDER_STARTS);
  case ISO_EVENT_VIEW_UPDATED:
    return on_view_updated(policy, facts);
  case ISO_EVENT_RENDER_ENDS:
    return on_render_end(policy, facts);
  case ISO_EVENT_STEP_DONE:
    return on_step_done(policy, facts);
  case ISO_EVENT_TIMER:
    return on_timer(policy, facts);
  case ISO_EVENT_VALUE_DRAGGED:
    return on_value_dragged(policy);
  case ISO_EVENT_SCRIPT_STEP_STARTS:
    return on_script_step(policy, facts);
  case ISO_EVENT_SCRIPT_STEP_ENDS:
    policy->in_script_step = false;
    break;
  case ISO_EVENT_ANIMATION_STARTS:
  case ISO_EVENT_ANIMATION_ENDS:
    policy->in_animation = event == ISO_EVENT_ANIMATION_STARTS;
    break;
  }
  return act(ISO_ACTION_NONE);
}
