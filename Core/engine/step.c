/* A step: builds the indices, and then runs the passes that the schedule asks for, until the budget
 * is spent or there is something new to show. */
#include "engine/step.h"

#include "engine/methods.h"
#include "platform/clock.h"

#include <math.h>

/* A first picture is given up for a coarser one if it would take this many times what it may. */
static const double OVERRUN = 2;

static bool is_late(const iso_step *self) {
  return !(iso_now() < self->deadline);
}

static iso_status index_some(const iso_step *self) {
  iso_engine *engine = self->engine;
  const iso_part *part = &engine->request.parts[engine->parts_indexed];
  const iso_status status = iso_index_build(part->index, &part->volume, self->deadline - iso_now());
  engine->parts_indexed += iso_index_complete(part->index);
  return status;
}

static void end_pass(iso_step *self, iso_task_kind kind, bool is_first_picture) {
  iso_engine *engine = self->engine;
  self->has_new_picture = self->budget.one_round || is_first_picture;
  self->owes_picture = false;
  if (iso_schedule_level(engine->schedule) == 0)
    iso_choice_end_exact_pass(&engine->choice, kind);
  iso_schedule_end_pass(engine->schedule, self->budget);
}

static iso_status run_patches(iso_step *self) {
  iso_engine *engine = self->engine;
  bool done = false;
  iso_status status = iso_pass_advance(engine->pass, &done);
  if (status == ISO_OK && !done && engine->omits_preview &&
      engine->choice.pass_seconds > OVERRUN * engine->request.patience) {
    /* The patches so far stay in the cache. */
    iso_choice_note_late_patches(&engine->choice);
    iso_schedule_repeat_view(engine->schedule);
    return ISO_OK;
  }
  if (status != ISO_OK || !done)
    return status == ISO_OK ? iso_keep_memory_limit(engine) : status;
  const bool is_first_picture = iso_display_level(engine->display) == ISO_NOTHING_SHOWN;
  status = iso_display_complete(engine->display);
  if (status != ISO_OK)
    return status;
  const int64_t extracted =
      iso_patch_maker_counts(engine->maker).extracted - engine->extracted_before;
  const bool is_mostly_new = 2 * extracted > engine->cache.scene.drawn_triangles;
  end_pass(self, is_mostly_new ? ISO_EXTRACTING : ISO_REVISITING, is_first_picture);
  if (engine->choice.way == ISO_BY_PATCHES)
    iso_pixel_resolver_release(engine->pixels);
  return ISO_OK;
}

/* Whether a first image is taking much longer than was expected, and a quicker one is possible. */
static bool overruns(const iso_step *self) {
  const iso_engine *engine = self->engine;
  const double allowed = fmax(self->budget.seconds, engine->request.patience);
  const double taken = engine->choice.pass_seconds;
  return self->owes_picture && engine->choice.way == ISO_BY_RAYS &&
         iso_schedule_level(engine->schedule) < ISO_COARSEST_IMAGE && taken > allowed &&
         taken > OVERRUN * allowed * iso_pixel_resolver_progress(engine->pixels);
}

static iso_status run_rays(iso_step *self) {
  iso_engine *engine = self->engine;
  bool done = false;
  const iso_status status = iso_pixel_resolver_advance(engine->pixels, &done);
  if (status != ISO_OK)
    return status;
  if (iso_pixel_resolver_exceeds_limit(engine->pixels)) {
    iso_pixel_resolver_release(engine->pixels);
    iso_choice_give_up_rays(&engine->choice);
    self->owes_picture = self->budget.preview_bricks > 0;
    iso_schedule_repeat_view(engine->schedule);
  } else if (done) {
    end_pass(self, ISO_CASTING, self->owes_picture);
    if (iso_display_level(engine->display) == ISO_NOTHING_SHOWN)
      iso_drop_patches(engine);
  } else if (overruns(self)) {
    iso_choice_note_overrun(&engine->choice, iso_schedule_level(engine->schedule),
                            iso_pixel_resolver_progress(engine->pixels));
    iso_schedule_repeat_view(engine->schedule);
  }
  return ISO_OK;
}

static bool has_regions_due(const iso_engine *engine) {
  return iso_is_running_patches(engine) && iso_display_has_regions_due(engine->display);
}

static iso_status do_slice(iso_step *self) {
  iso_engine *engine = self->engine;
  if (engine->parts_indexed < engine->request.part_count)
    return index_some(self);
  const double start = iso_now();
  const iso_status status = iso_is_in(engine, ISO_PLANNING) ? iso_begin_pass(self)
                            : engine->casts                 ? run_rays(self)
                                                            : run_patches(self);
  iso_choice_add_time(&engine->choice, iso_now() - start);
  return status;
}

/* Works in slices of a few milliseconds, and does at least one. */
static iso_status work(iso_step *self) {
  iso_engine *engine = self->engine;
  const int64_t additions = iso_pass_get_progress(engine->pass).additions;
  iso_status status = ISO_OK;
  bool ends_round = false;
  do {
    const int64_t rounds = iso_pass_counts(engine->pass).rounds;
    status = do_slice(self);
    ends_round = status == ISO_OK && (has_regions_due(engine) ||
                                      (iso_is_running_patches(engine) &&
                                       iso_display_handover(engine->display) == ISO_AS_THEY_COME &&
                                       iso_pass_counts(engine->pass).rounds > rounds &&
                                       iso_pass_get_progress(engine->pass).additions > additions));
  } while (status == ISO_OK && !iso_is_in(engine, ISO_SETTLED) && !self->has_new_picture &&
           !(self->budget.one_round && ends_round) && (self->owes_picture || !is_late(self)));
  return status;
}

/* Shows what the pass under way has so far. */
static iso_status update_picture(const iso_step *self) {
  iso_engine *engine = self->engine;
  if (engine->casts)
    return iso_pixel_resolver_update(engine->pixels);
  /* Making the seams can take as long as a step, so a late one leaves that to the next. */
  return has_regions_due(engine) && is_late(self) ? ISO_OK : iso_display_update(engine->display);
}

/* The end is not known in advance, so the estimate only ever nears it. */
static double estimate_progress(const iso_engine *engine) {
  const iso_request *request = &engine->request;
  const double index_share = 0.1;
  if (engine->parts_indexed < request->part_count)
    return index_share *
           ((double)engine->parts_indexed +
            iso_index_progress(request->parts[engine->parts_indexed].index)) /
           (double)request->part_count;
  if (iso_is_in(engine, ISO_PLANNING) && !iso_schedule_view_is_current(engine->schedule))
    return 0;
  /* Each level takes four times as long as the one before. */
  const double before = ldexp(1, -2 * (iso_schedule_level(engine->schedule) + 1));
  if (engine->casts && iso_is_in(engine, ISO_RUNNING))
    return index_share +
           (1 - index_share) * before * (1 + 3 * iso_pixel_resolver_progress(engine->pixels));
  const double exponent = iso_method_culls(request->method) ? 2.0 / 3 : 0.85;
  double expected = 1;
  for (size_t i = 0; i < request->part_count; ++i)
    expected += 8 * before * pow((double)request->parts[i].index->node_count, exponent);
  const iso_pass_progress pass = iso_pass_get_progress(engine->pass);
  const double in_pass = !iso_is_in(engine, ISO_RUNNING) ? 1
                         : iso_display_handover(engine->display) == ISO_BY_REGION
                             ? (double)pass.groups_done / engine->view.group_count
                             : (double)pass.bricks / ((double)pass.bricks + expected);
  return index_share + (1 - index_share) * before * (1 + 3 * in_pass);
}

iso_status iso_step_among_ranks(iso_engine *engine, iso_budget budget, double seconds,
                                int32_t rank_count) {
  if (budget.draft_level < 0)
    return ISO_BAD_ARGUMENT;
  iso_schedule_take_budget(engine->schedule, budget);
  if (iso_is_in(engine, ISO_SETTLED))
    return ISO_OK;
  if (iso_method_culls(engine->request.method) && engine->request.camera.width == 0)
    return ISO_BAD_CAMERA;

  iso_step self = {engine, budget, rank_count, .deadline = iso_now() + seconds};
  iso_status status = has_regions_due(engine) ? iso_display_update(engine->display) : ISO_OK;
  if (status == ISO_OK)
    status = work(&self);
  if (status == ISO_OK && iso_is_in(engine, ISO_RUNNING))
    status = update_picture(&self);
  if (!engine->casts && iso_display_level(engine->display) != ISO_NOTHING_SHOWN)
    iso_pixel_resolver_hide(engine->pixels);
  if (status == ISO_OK && !iso_is_in(engine, ISO_SETTLED))
    status = iso_keep_memory_limit(engine);
  if (status != ISO_OK)
    iso_schedule_repeat_view(engine->schedule);
  iso_cache_evict(&engine->cache, status == ISO_OUT_OF_MEMORY ? 0 : engine->request.memory_limit);
  engine->progress = status == ISO_OK ? estimate_progress(engine) : 0;
  return status;
}

iso_status iso_engine_step(iso_engine *engine, iso_budget budget) {
  return iso_step_among_ranks(engine, budget, budget.seconds, 1);
}
