/* A step: builds the indices, and then runs the passes that the schedule asks for, until the budget
 * is spent or there is something new to show. */
#include "engine/state.h"

#include "engine/methods.h"
#include "platform/clock.h"

#include <math.h>

/* Culling leaves about one in this many of a surface's bricks to extract. */
enum { HIDDEN_FACTOR = 3 };

typedef struct step {
  iso_engine *engine;
  iso_budget budget;
  int32_t rank_count;
  double deadline;
  bool has_new_picture; /* that the caller should see before the step goes on */
} step;

static bool is_in(const iso_engine *engine, iso_phase phase) {
  return iso_schedule_phase(engine->schedule) == phase;
}

static bool is_late(const step *self) {
  return !(iso_now() < self->deadline);
}

static iso_status index_some(const step *self) {
  iso_engine *engine = self->engine;
  const iso_part *part = &engine->request.parts[engine->parts_indexed];
  const iso_status status = iso_index_build(part->index, &part->volume, self->deadline - iso_now());
  engine->parts_indexed += iso_index_complete(part->index);
  return status;
}

/* The level of a new surface's first picture. */
static int preview_level(const iso_engine *engine, int64_t bricks, bool slides) {
  const iso_request *request = &engine->request;
  const int level = iso_finest_level_within(
      request, iso_method_culls(request->method) ? bricks : bricks / HIDDEN_FACTOR);
  const bool is_quick =
      slides && (int64_t)engine->cache.scene.drawn.count <= request->bricks_without_preview;
  return is_quick ? ISO_MIN(level, iso_sliding_level(engine->sliding)) : level;
}

static iso_status begin_pass(const step *self) {
  iso_engine *engine = self->engine;
  const iso_budget budget = self->budget;
  iso_status status = iso_patch_maker_prepare(engine->maker);
  if (status != ISO_OK)
    return status;

  iso_outlook outlook = {.top_level = iso_request_top_level(&engine->request),
                         .shown_level = iso_display_level(engine->display),
                         .skips_levels = engine->request.skips_levels};
  const bool is_new_surface = outlook.shown_level == ISO_NOTHING_SHOWN;
  const bool slides = is_new_surface && iso_sliding_is_small_move(engine->sliding);
  if (is_new_surface && budget.preview_bricks > 0)
    outlook.preview_level = preview_level(engine, budget.preview_bricks, slides);
  else if (is_new_surface && !slides && engine->cache.has_outdated)
    iso_cache_clear(&engine->cache); /* much faster than dropping them one by one */

  const iso_pass_plan plan = iso_schedule_plan(engine->schedule, budget, outlook);
  status = iso_view_cut(&engine->view, &engine->request, plan.level, plan.keeps_seams);
  if (status != ISO_OK)
    return status;
  const iso_handover handover =
      iso_schedule_begin_pass(engine->schedule, budget, iso_display_has_cut(engine->display),
                              iso_pass_can_finish_regions(engine->pass));
  if (handover == ISO_NO_PASS) {
    iso_display_take_level(engine->display);
    return ISO_OK;
  }
  if (slides && !iso_sliding_begin(engine->sliding, engine->maker))
    return ISO_OUT_OF_MEMORY;
  return iso_pass_begin(engine->pass, (iso_pass_options){handover, budget.region_triangles, slides,
                                                         self->rank_count > 1 && plan.level == 0});
}

static bool fits_after_evicting(iso_engine *engine) {
  const size_t limit = engine->request.memory_limit;
  /* Some headroom keeps this from running after every slice of work. */
  iso_cache_evict(&engine->cache, limit - limit / 8);
  return engine->cache.scene.bytes <= limit;
}

/* Gives up hidden patches, then what earlier views left, and at last a level of detail. */
static iso_status keep_memory_limit(iso_engine *engine) {
  if (engine->cache.scene.bytes <= engine->request.memory_limit || fits_after_evicting(engine))
    return ISO_OK;
  if (iso_schedule_is_skipping(engine->schedule)) {
    iso_schedule_stop_skipping(engine->schedule);
    iso_cache_choose_none(&engine->cache);
    if (fits_after_evicting(engine))
      return ISO_OK;
  }
  const bool running = is_in(engine, ISO_RUNNING);
  if (running) {
    const iso_status status = iso_display_shed(engine->display);
    if (status != ISO_OK || fits_after_evicting(engine))
      return status;
  }
  /* A pass by region still has the coarser picture to fall back on. */
  bool keeps_picture = running && iso_display_handover(engine->display) == ISO_BY_REGION;
  /* Patches of an earlier view stay until they are covered, so they say nothing of this one. */
  if (running &&
      (iso_schedule_is_refining(engine->schedule) || iso_cache_is_in_first_pass(&engine->cache))) {
    const iso_coarsening coarsening =
        iso_schedule_coarsen(engine->schedule, iso_request_top_level(&engine->request),
                             iso_request_has_shared_faces(&engine->request));
    if (coarsening == ISO_COARSEST)
      return ISO_OK;
    keeps_picture = keeps_picture && coarsening == ISO_NEXT_LEVEL;
  } else {
    iso_schedule_repeat_view(engine->schedule);
  }
  iso_cache_choose_none(&engine->cache);
  if (!keeps_picture || !fits_after_evicting(engine)) {
    iso_cache_clear(&engine->cache);
    iso_display_outdate(engine->display);
  }
  return ISO_OK;
}

static iso_status run_pass(step *self) {
  iso_engine *engine = self->engine;
  bool done = false;
  iso_status status = iso_pass_advance(engine->pass, &done);
  if (status != ISO_OK || !done)
    return status == ISO_OK ? keep_memory_limit(engine) : status;
  self->has_new_picture =
      self->budget.one_round || iso_display_level(engine->display) == ISO_NOTHING_SHOWN;
  status = iso_display_complete(engine->display);
  if (status == ISO_OK)
    iso_schedule_end_pass(engine->schedule, self->budget);
  return status;
}

static bool has_regions_due(const iso_engine *engine) {
  return is_in(engine, ISO_RUNNING) && iso_display_has_regions_due(engine->display);
}

/* Works in slices of a few milliseconds, and does at least one. */
static iso_status work(step *self) {
  iso_engine *engine = self->engine;
  const int64_t additions = iso_pass_get_progress(engine->pass).additions;
  iso_status status = ISO_OK;
  bool ends_round = false;
  do {
    const int64_t rounds = iso_pass_counts(engine->pass).rounds;
    status = engine->parts_indexed < engine->request.part_count ? index_some(self)
             : is_in(engine, ISO_PLANNING)                      ? begin_pass(self)
                                                                : run_pass(self);
    ends_round = status == ISO_OK && (has_regions_due(engine) ||
                                      (is_in(engine, ISO_RUNNING) &&
                                       iso_display_handover(engine->display) == ISO_AS_THEY_COME &&
                                       iso_pass_counts(engine->pass).rounds > rounds &&
                                       iso_pass_get_progress(engine->pass).additions > additions));
  } while (status == ISO_OK && !is_in(engine, ISO_SETTLED) && !self->has_new_picture &&
           !(self->budget.one_round && ends_round) && !is_late(self));
  return status;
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
  if (is_in(engine, ISO_PLANNING) && !iso_schedule_view_is_current(engine->schedule))
    return 0;
  /* Each level takes four times as long as the one before. */
  const double before = ldexp(1, -2 * (iso_schedule_level(engine->schedule) + 1));
  const double exponent = iso_method_culls(request->method) ? 2.0 / 3 : 0.85;
  double expected = 1;
  for (size_t i = 0; i < request->part_count; ++i)
    expected += 8 * before * pow((double)request->parts[i].index->node_count, exponent);
  const iso_pass_progress pass = iso_pass_get_progress(engine->pass);
  const double in_pass = !is_in(engine, ISO_RUNNING) ? 1
                         : iso_display_handover(engine->display) == ISO_BY_REGION
                             ? (double)pass.groups_done / engine->view.group_count
                             : (double)pass.bricks / ((double)pass.bricks + expected);
  return index_share + (1 - index_share) * before * (1 + 3 * in_pass);
}

iso_status iso_step_among_ranks(iso_engine *engine, iso_budget budget, int32_t rank_count) {
  if (budget.draft_level < 0)
    return ISO_BAD_ARGUMENT;
  iso_schedule_take_budget(engine->schedule, budget);
  if (is_in(engine, ISO_SETTLED))
    return ISO_OK;
  if (iso_method_culls(engine->request.method) && engine->request.camera.width == 0)
    return ISO_BAD_CAMERA;

  step self = {engine, budget, rank_count, .deadline = iso_now() + budget.seconds};
  iso_status status = has_regions_due(engine) ? iso_display_update(engine->display) : ISO_OK;
  if (status == ISO_OK)
    status = work(&self);
  /* Making the seams can take as long as a step, so a late one leaves that to the next. */
  if (status == ISO_OK && is_in(engine, ISO_RUNNING) &&
      !(has_regions_due(engine) && is_late(&self)))
    status = iso_display_update(engine->display);
  if (status == ISO_OK && !is_in(engine, ISO_SETTLED))
    status = keep_memory_limit(engine);
  if (status != ISO_OK)
    iso_schedule_repeat_view(engine->schedule);
  iso_cache_evict(&engine->cache, status == ISO_OUT_OF_MEMORY ? 0 : engine->request.memory_limit);
  engine->progress = status == ISO_OK ? estimate_progress(engine) : 0;
  return status;
}

iso_status iso_engine_step(iso_engine *engine, iso_budget budget) {
  return iso_step_among_ranks(engine, budget, 1);
}
