#include "engine/schedule.h"

#include "runtime/memory.h"

/* A level costs about four times the one above it. A preview on the way is much cheaper than the
 * target, and than the next pass, only if it is two levels from both. */
enum { LEAST_LEVELS_APART = 2 };

struct iso_schedule {
  iso_phase phase;
  int level;
  bool refines;
  bool skips;        /* the pass refines, and is shown only at its end */
  bool view_changed; /* since the last complete pass */
  int memory_level;  /* the finest level that fits the memory limit, as far as is known */
  bool gives_up_skipping;
  bool gives_up_seams;
};

iso_schedule *iso_schedule_create(void) {
  return iso_alloc_zeroed(1, sizeof(iso_schedule));
}

iso_phase iso_schedule_phase(const iso_schedule *schedule) {
  return schedule->phase;
}

int iso_schedule_level(const iso_schedule *schedule) {
  return schedule->level;
}

bool iso_schedule_view_is_current(const iso_schedule *schedule) {
  return !schedule->view_changed;
}

bool iso_schedule_is_short_of_memory(const iso_schedule *schedule) {
  return schedule->memory_level > 0;
}

void iso_schedule_new_view(iso_schedule *schedule) {
  iso_schedule_repeat_view(schedule);
  schedule->memory_level = 0;
  schedule->gives_up_skipping = schedule->gives_up_seams = false;
}

void iso_schedule_repeat_view(iso_schedule *schedule) {
  schedule->phase = ISO_PLANNING;
  schedule->view_changed = true;
}

static bool has_previews(iso_budget budget) {
  return budget.preview_bricks > 0;
}

static int target_level(const iso_schedule *schedule, iso_budget budget) {
  return ISO_MAX(schedule->memory_level, has_previews(budget) ? budget.draft_level : 0);
}

/* With previews, a coarse pass that is under way is a step toward the target. */
bool iso_schedule_is_too_coarse(const iso_schedule *schedule, iso_budget budget) {
  return schedule->level > target_level(schedule, budget) &&
         (schedule->phase == ISO_SETTLED || !has_previews(budget));
}

void iso_schedule_take_budget(iso_schedule *schedule, iso_budget budget) {
  if (iso_schedule_is_too_coarse(schedule, budget))
    schedule->phase = ISO_PLANNING;
}

static int level_after_skipping(int shown, int target) {
  const int on_the_way = shown - LEAST_LEVELS_APART;
  return on_the_way - target >= LEAST_LEVELS_APART ? on_the_way : target;
}

iso_pass_plan iso_schedule_plan(iso_schedule *schedule, iso_budget budget, iso_outlook outlook) {
  const int target = ISO_MIN(target_level(schedule, budget), outlook.top_level);
  const int shown = outlook.shown_level;
  schedule->refines = has_previews(budget) && shown > target && !schedule->view_changed;
  schedule->skips = schedule->refines && outlook.skips_levels && !schedule->gives_up_skipping;
  const int start = !has_previews(budget)        ? 0
                    : shown == ISO_NOTHING_SHOWN ? outlook.preview_level
                    : schedule->skips            ? level_after_skipping(shown, target)
                    : schedule->refines          ? shown - 1
                                                 : shown;
  schedule->level = ISO_MAX(start, target);
  return (iso_pass_plan){schedule->level, !schedule->gives_up_seams};
}

iso_handover iso_schedule_begin_pass(iso_schedule *schedule, iso_budget budget, bool cut_is_shown,
                                     bool by_regions) {
  /* The requested detail may itself be so coarse that a finer level changes nothing. */
  if (schedule->refines && cut_is_shown) {
    iso_schedule_end_pass(schedule, budget);
    return ISO_NO_PASS;
  }
  schedule->phase = ISO_RUNNING;
  return schedule->refines && !schedule->skips && by_regions ? ISO_BY_REGION
         : !has_previews(budget) || cut_is_shown             ? ISO_AS_THEY_COME
                                                             : ISO_AT_THE_END;
}

bool iso_schedule_is_refining(const iso_schedule *schedule) {
  return schedule->refines;
}

void iso_schedule_end_pass(iso_schedule *schedule, iso_budget budget) {
  schedule->view_changed = false;
  schedule->phase = schedule->level <= target_level(schedule, budget) ? ISO_SETTLED : ISO_PLANNING;
}

bool iso_schedule_is_skipping(const iso_schedule *schedule) {
  return schedule->phase == ISO_RUNNING && schedule->skips;
}

void iso_schedule_stop_skipping(iso_schedule *schedule) {
  schedule->gives_up_skipping = true;
  schedule->phase = ISO_PLANNING;
}

iso_coarsening iso_schedule_coarsen(iso_schedule *schedule, int top_level, bool has_shared_faces) {
  schedule->memory_level = ISO_MIN(schedule->level + 1, top_level);
  if (schedule->level < top_level) {
    iso_schedule_repeat_view(schedule);
    return ISO_NEXT_LEVEL;
  }
  if (top_level == 0 || schedule->gives_up_seams || !has_shared_faces)
    return ISO_COARSEST;
  schedule->gives_up_seams = true;
  schedule->memory_level = 1;
  iso_schedule_repeat_view(schedule);
  return ISO_WITHOUT_SEAMS;
}
