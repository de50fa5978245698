/* What the files that carry out a step share. step.c runs the passes, begin_pass.c starts each, and
 * memory_limit.c gives up what does not fit. */
#ifndef ISO_ENGINE_STEP_H
#define ISO_ENGINE_STEP_H

#include "engine/state.h"

typedef struct iso_step {
  iso_engine *engine;
  iso_budget budget;
  int32_t rank_count;
  double deadline;
  bool has_new_picture; /* that the caller should see before the step goes on */
  bool owes_picture;    /* the step does not end without one, as the screen would be blank */
} iso_step;

static inline bool iso_is_in(const iso_engine *engine, iso_phase phase) {
  return iso_schedule_phase(engine->schedule) == phase;
}

static inline bool iso_is_running_patches(const iso_engine *engine) {
  return iso_is_in(engine, ISO_RUNNING) && !engine->casts;
}

iso_status iso_begin_pass(iso_step *self);

/* Gives up hidden patches, then what earlier views left, and at last a level of detail. */
iso_status iso_keep_memory_limit(iso_engine *engine);

/* Gives up every patch, and the picture that they made. */
void iso_drop_patches(iso_engine *engine);

#endif
