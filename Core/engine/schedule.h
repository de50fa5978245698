/* Decides which pass comes next. It alone changes the engine's phase.
 *
 * A pass finds the visible bricks at one level of detail. Without previews one pass at level 0
 * makes the picture. With them a new surface starts at a coarse level, and each pass is finer. The
 * schedule is told facts and returns decisions; it reads no clock and touches no patch. */
#ifndef ISO_ENGINE_SCHEDULE_H
#define ISO_ENGINE_SCHEDULE_H

#include "isosight/engine.h"

typedef enum iso_phase {
  ISO_PLANNING, /* a pass is due */
  ISO_RUNNING,  /* a pass is under way */
  ISO_SETTLED   /* the picture is as fine as the last budget asked for */
} iso_phase;

/* How a pass's patches reach the scene. */
typedef enum iso_handover {
  ISO_AS_THEY_COME, /* the scene has the same cut, or may have gaps */
  ISO_BY_REGION,    /* they replace a picture that is one level coarser, region by region */
  ISO_AT_THE_END,   /* the old picture stays until the new one is whole */
  ISO_NO_PASS       /* the scene already shows what the pass would find */
} iso_handover;

enum { ISO_NOTHING_SHOWN = -1 };

typedef struct iso_schedule iso_schedule;

/* Returns NULL if memory ran out. Release it with iso_free. */
iso_schedule *iso_schedule_create(void);

iso_phase iso_schedule_phase(const iso_schedule *schedule);

/* The level of the pass that is under way, or else of the last one. */
int iso_schedule_level(const iso_schedule *schedule);

/* Whether a pass has been completed since the view last changed. */
bool iso_schedule_view_is_current(const iso_schedule *schedule);

/* Whether the memory limit holds the picture at a coarser level. */
bool iso_schedule_is_short_of_memory(const iso_schedule *schedule);

/* Starts over for a new request, at full detail if memory now allows it. */
void iso_schedule_new_view(iso_schedule *schedule);

/* Gives up the pass under way, or the last one's result, and finds the same view again. */
void iso_schedule_repeat_view(iso_schedule *schedule);

/* Whether the budget asks for a finer picture than the schedule is going to make. */
bool iso_schedule_is_too_coarse(const iso_schedule *schedule, iso_budget budget);

/* Makes a pass due if so. */
void iso_schedule_take_budget(iso_schedule *schedule, iso_budget budget);

typedef struct iso_outlook {
  int top_level;     /* the coarsest that the parts have */
  int shown_level;   /* of the scene's picture, or ISO_NOTHING_SHOWN */
  int preview_level; /* at which a new surface should start, if the budget has previews */
  bool skips_levels; /* between a preview and the target */
} iso_outlook;

typedef struct iso_pass_plan {
  int level;
  bool keeps_seams; /* full detail at the faces that parts share */
} iso_pass_plan;

/* While planning: decides the next pass. */
iso_pass_plan iso_schedule_plan(iso_schedule *schedule, iso_budget budget, iso_outlook outlook);

/* Then starts it. cut_is_shown says whether the scene has the very cut and planes of that pass, and
 * by_regions whether its finder can finish one region before another. */
iso_handover iso_schedule_begin_pass(iso_schedule *schedule, iso_budget budget, bool cut_is_shown,
                                     bool by_regions);

/* Whether the pass under way is finer than a picture of the same view. */
bool iso_schedule_is_refining(const iso_schedule *schedule);

void iso_schedule_end_pass(iso_schedule *schedule, iso_budget budget);

/* Whether the pass under way refines a picture without going through each level. */
bool iso_schedule_is_skipping(const iso_schedule *schedule);

/* Gives up that pass, and refines this view level by level. That needs less memory, as each region
 * frees the patches that it replaces. */
void iso_schedule_stop_skipping(iso_schedule *schedule);

typedef enum iso_coarsening {
  ISO_NEXT_LEVEL,    /* the next pass is one level coarser */
  ISO_WITHOUT_SEAMS, /* it gives up the full detail at shared faces, and tries the levels again */
  ISO_COARSEST       /* nothing is left to give up, so the pass goes on */
} iso_coarsening;

/* For a pass whose visible patches alone exceed the memory limit. */
iso_coarsening iso_schedule_coarsen(iso_schedule *schedule, int top_level, bool has_shared_faces);

#endif
