/* A step: builds the indices, and then runs the passes that the schedule asks for, until the budget
 * is spent or there is something new to show. */
#include "engine/state.h"

#include "engine/methods.h"
#include "platform/clock.h"

#include <math.h>

/* Culling leaves about one in this many of a surface's bricks to extract. */
enum { HIDDEN_FACTOR = 3 };

/* A first image is given up for a coarser one if it would take this many times what it may. */
static const double OVERRUN = 2;

typedef struct step {
  iso_engine *engine;
  iso_budget budget;
  int32_t rank_count;
  double deadline;
  bool has_new_picture; /* that the caller should see before the step goes on */
  bool owes_picture;    /* the step does not end without one, as the screen would be blank */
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

static bool is_running_patches(const iso_engine *engine) {
  return is_in(engine, ISO_RUNNING) && !engine->casts;
}

static iso_outlook outlook_for_rays(const step *self) {
  const iso_engine *engine = self->engine;
  return (iso_outlook){ISO_COARSEST_IMAGE, iso_pixel_resolver_level(engine->pixels),
                       iso_choice_first_level(&engine->choice, &engine->request, self->budget),
                       true};
}

static iso_outlook outlook_for_patches(const step *self, bool slides) {
  const iso_engine *engine = self->engine;
  iso_outlook outlook = {.top_level = iso_request_top_level(&engine->request),
                         .shown_level = iso_display_level(engine->display),
                         .skips_levels =
                             engine->request.skips_levels || engine->choice.way != ISO_BY_PATCHES};
  if (outlook.shown_level == ISO_NOTHING_SHOWN && self->budget.preview_bricks > 0)
    outlook.preview_level = preview_level(engine, self->budget.preview_bricks, slides);
  return outlook;
}

static iso_status begin_rays(step *self, iso_pass_plan plan) {
  iso_engine *engine = self->engine;
  const iso_handover handover =
      iso_schedule_begin_pass(engine->schedule, self->budget, false, false);
  const int shown = engine->choice.way == ISO_BY_RAYS ? iso_pixel_resolver_level(engine->pixels)
                                                      : iso_shown_level(engine);
  self->owes_picture = handover == ISO_AT_THE_END && shown == ISO_NOTHING_SHOWN;
  return iso_pixel_resolver_begin(engine->pixels, plan.level, handover);
}

/* An image of another camera is of no use, while patches can be drawn from anywhere. */
static void drop_stale_image(step *self) {
  iso_engine *engine = self->engine;
  const iso_image *image = iso_pixel_resolver_image(engine->pixels);
  if (!image || (iso_cameras_are_equal(&image->options.camera, &engine->request.camera) &&
                 iso_display_level(engine->display) == ISO_NOTHING_SHOWN))
    return;
  iso_pixel_resolver_hide(engine->pixels);
  self->owes_picture =
      self->budget.preview_bricks > 0 && iso_shown_level(engine) == ISO_NOTHING_SHOWN;
}

static iso_status begin_patches(const step *self, iso_pass_plan plan, bool slides) {
  iso_engine *engine = self->engine;
  const iso_budget budget = self->budget;
  if (iso_display_level(engine->display) == ISO_NOTHING_SHOWN && budget.preview_bricks == 0 &&
      !slides && engine->cache.has_outdated)
    iso_cache_clear(&engine->cache); /* much faster than dropping them one by one */
  const iso_status status =
      iso_view_cut(&engine->view, &engine->request, plan.level, plan.keeps_seams);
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
  engine->extracted_before = iso_patch_maker_counts(engine->maker).extracted;
  return iso_pass_begin(engine->pass, (iso_pass_options){handover, budget.region_triangles, slides,
                                                         self->rank_count > 1 && plan.level == 0});
}

static iso_status begin_pass(step *self) {
  iso_engine *engine = self->engine;
  const iso_status status = iso_patch_maker_prepare(engine->maker);
  if (status != ISO_OK)
    return status;
  iso_choice_decide(&engine->choice, &engine->request, self->budget,
                    iso_display_level(engine->display) == 0);
  iso_choice_begin_pass(&engine->choice);
  const iso_way way = engine->choice.way;
  if (way != ISO_BY_RAYS)
    drop_stale_image(self);
  const bool slides = way != ISO_BY_RAYS &&
                      iso_display_level(engine->display) == ISO_NOTHING_SHOWN &&
                      iso_sliding_is_small_move(engine->sliding);
  const iso_pass_plan plan = iso_schedule_plan(
      engine->schedule, self->budget,
      way == ISO_BY_RAYS ? outlook_for_rays(self) : outlook_for_patches(self, slides));
  engine->casts = way == ISO_BY_RAYS || (way == ISO_BY_RAYS_AFTER_PATCHES && plan.level == 0);
  return engine->casts ? begin_rays(self, plan) : begin_patches(self, plan, slides);
}

static void drop_patches(iso_engine *engine) {
  iso_cache_clear(&engine->cache);
  iso_display_outdate(engine->display);
  iso_sliding_forget(engine->sliding);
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
  if (engine->choice.way != ISO_BY_PATCHES) {
    drop_patches(engine);
    if (!engine->casts) {
      iso_choice_give_up_patches(&engine->choice);
      iso_schedule_repeat_view(engine->schedule);
    }
    return ISO_OK;
  }
  if (iso_schedule_is_skipping(engine->schedule)) {
    iso_schedule_stop_skipping(engine->schedule);
    iso_cache_choose_none(&engine->cache);
    if (fits_after_evicting(engine))
      return ISO_OK;
  }
  const bool running = is_running_patches(engine);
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

static void end_pass(step *self, iso_task_kind kind, bool is_first_picture) {
  iso_engine *engine = self->engine;
  self->has_new_picture = self->budget.one_round || is_first_picture;
  self->owes_picture = false;
  if (iso_schedule_level(engine->schedule) == 0)
    iso_choice_end_exact_pass(&engine->choice, kind);
  iso_schedule_end_pass(engine->schedule, self->budget);
}

static iso_status run_patches(step *self) {
  iso_engine *engine = self->engine;
  bool done = false;
  iso_status status = iso_pass_advance(engine->pass, &done);
  if (status != ISO_OK || !done)
    return status == ISO_OK ? keep_memory_limit(engine) : status;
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
static bool overruns(const step *self) {
  const iso_engine *engine = self->engine;
  const double allowed = fmax(self->budget.seconds, engine->request.patience);
  const double taken = engine->choice.pass_seconds;
  return self->owes_picture && engine->choice.way == ISO_BY_RAYS &&
         iso_schedule_level(engine->schedule) < ISO_COARSEST_IMAGE && taken > allowed &&
         taken > OVERRUN * allowed * iso_pixel_resolver_progress(engine->pixels);
}

static iso_status run_rays(step *self) {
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
      drop_patches(engine);
  } else if (overruns(self)) {
    iso_choice_note_overrun(&engine->choice, iso_schedule_level(engine->schedule),
                            iso_pixel_resolver_progress(engine->pixels));
    iso_schedule_repeat_view(engine->schedule);
  }
  return ISO_OK;
}

static bool has_regions_due(const iso_engine *engine) {
  return is_running_patches(engine) && iso_display_has_regions_due(engine->display);
}

static iso_status do_slice(step *self) {
  iso_engine *engine = self->engine;
  if (engine->parts_indexed < engine->request.part_count)
    return index_some(self);
  const double start = iso_now();
  const iso_status status = is_in(engine, ISO_PLANNING) ? begin_pass(self)
                            : engine->casts             ? run_rays(self)
                                                        : run_patches(self);
  iso_choice_add_time(&engine->choice, iso_now() - start);
  return status;
}

/* Works in slices of a few milliseconds, and does at least one. */
static iso_status work(step *self) {
  iso_engine *engine = self->engine;
  const int64_t additions = iso_pass_get_progress(engine->pass).additions;
  iso_status status = ISO_OK;
  bool ends_round = false;
  do {
    const int64_t rounds = iso_pass_counts(engine->pass).rounds;
    status = do_slice(self);
    ends_round = status == ISO_OK && (has_regions_due(engine) ||
                                      (is_running_patches(engine) &&
                                       iso_display_handover(engine->display) == ISO_AS_THEY_COME &&
                                       iso_pass_counts(engine->pass).rounds > rounds &&
                                       iso_pass_get_progress(engine->pass).additions > additions));
  } while (status == ISO_OK && !is_in(engine, ISO_SETTLED) && !self->has_new_picture &&
           !(self->budget.one_round && ends_round) && (self->owes_picture || !is_late(self)));
  return status;
}

/* Shows what the pass under way has so far. */
static iso_status update_picture(const step *self) {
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
  if (is_in(engine, ISO_PLANNING) && !iso_schedule_view_is_current(engine->schedule))
    return 0;
  /* Each level takes four times as long as the one before. */
  const double before = ldexp(1, -2 * (iso_schedule_level(engine->schedule) + 1));
  if (engine->casts && is_in(engine, ISO_RUNNING))
    return index_share +
           (1 - index_share) * before * (1 + 3 * iso_pixel_resolver_progress(engine->pixels));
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

iso_status iso_step_among_ranks(iso_engine *engine, iso_budget budget, double seconds,
                                int32_t rank_count) {
  if (budget.draft_level < 0)
    return ISO_BAD_ARGUMENT;
  iso_schedule_take_budget(engine->schedule, budget);
  if (is_in(engine, ISO_SETTLED))
    return ISO_OK;
  if (iso_method_culls(engine->request.method) && engine->request.camera.width == 0)
    return ISO_BAD_CAMERA;

  step self = {engine, budget, rank_count, .deadline = iso_now() + seconds};
  iso_status status = has_regions_due(engine) ? iso_display_update(engine->display) : ISO_OK;
  if (status == ISO_OK)
    status = work(&self);
  if (status == ISO_OK && is_in(engine, ISO_RUNNING))
    status = update_picture(&self);
  if (!engine->casts && iso_display_level(engine->display) != ISO_NOTHING_SHOWN)
    iso_pixel_resolver_hide(engine->pixels);
  if (status == ISO_OK && !is_in(engine, ISO_SETTLED))
    status = keep_memory_limit(engine);
  if (status != ISO_OK)
    iso_schedule_repeat_view(engine->schedule);
  iso_cache_evict(&engine->cache, status == ISO_OUT_OF_MEMORY ? 0 : engine->request.memory_limit);
  engine->progress = status == ISO_OK ? estimate_progress(engine) : 0;
  return status;
}

iso_status iso_engine_step(iso_engine *engine, iso_budget budget) {
  return iso_step_among_ranks(engine, budget, budget.seconds, 1);
}
