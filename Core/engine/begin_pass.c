/* Starts the pass that is due: of patches or of rays as the choice says, and at the schedule's
 * level. */
#include "engine/step.h"

#include "engine/methods.h"

/* Culling leaves about one in this many of a surface's bricks to extract. */
enum { HIDDEN_FACTOR = 3 };

/* The level of a new surface's first picture. */
static int preview_level(const iso_engine *engine, int64_t bricks, bool slides) {
  const iso_request *request = &engine->request;
  const int level = iso_finest_level_within(
      request, iso_method_culls(request->method) ? bricks : bricks / HIDDEN_FACTOR);
  const bool is_quick =
      slides && (int64_t)engine->cache.scene.drawn.count <= request->bricks_without_preview;
  return is_quick ? ISO_MIN(level, iso_sliding_level(engine->sliding)) : level;
}

static iso_outlook outlook_for_rays(const iso_step *self) {
  const iso_engine *engine = self->engine;
  return (iso_outlook){ISO_COARSEST_IMAGE, iso_pixel_resolver_level(engine->pixels),
                       iso_choice_first_level(&engine->choice, &engine->request, self->budget),
                       true};
}

static iso_outlook outlook_for_patches(const iso_step *self, bool slides) {
  iso_engine *engine = self->engine;
  iso_outlook outlook = {.top_level = iso_request_top_level(&engine->request),
                         .shown_level = iso_display_level(engine->display),
                         .skips_levels =
                             engine->request.skips_levels || engine->choice.way != ISO_BY_PATCHES};
  if (outlook.shown_level != ISO_NOTHING_SHOWN || self->budget.preview_bricks == 0)
    return outlook;
  outlook.preview_level = preview_level(engine, self->budget.preview_bricks, slides);
  /* Ranks must agree on their levels, and a client needs a preview for the link's sake. */
  engine->omits_preview = outlook.preview_level > 0 && self->budget.draft_level == 0 &&
                          self->rank_count == 1 && engine->request.skips_levels &&
                          iso_choice_patches_come_in_time(&engine->choice, &engine->request);
  if (engine->omits_preview)
    outlook.preview_level = 0;
  return outlook;
}

static iso_status begin_rays(iso_step *self, iso_pass_plan plan) {
  iso_engine *engine = self->engine;
  const iso_handover handover =
      iso_schedule_begin_pass(engine->schedule, self->budget, false, false);
  const int shown = engine->choice.way == ISO_BY_RAYS ? iso_pixel_resolver_level(engine->pixels)
                                                      : iso_shown_level(engine);
  self->owes_picture = handover == ISO_AT_THE_END && shown == ISO_NOTHING_SHOWN;
  return iso_pixel_resolver_begin(engine->pixels, plan.level, handover);
}

/* An image of another camera is of no use, while patches can be drawn from anywhere. */
static void drop_stale_image(iso_step *self) {
  iso_engine *engine = self->engine;
  const iso_image *image = iso_pixel_resolver_image(engine->pixels);
  if (!image || (iso_cameras_are_equal(&image->options.camera, &engine->request.camera) &&
                 iso_display_level(engine->display) == ISO_NOTHING_SHOWN))
    return;
  iso_pixel_resolver_hide(engine->pixels);
  self->owes_picture =
      self->budget.preview_bricks > 0 && iso_shown_level(engine) == ISO_NOTHING_SHOWN;
}

static iso_status begin_patches(const iso_step *self, iso_pass_plan plan, bool slides) {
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

iso_status iso_begin_pass(iso_step *self) {
  iso_engine *engine = self->engine;
  const iso_status status = iso_patch_maker_prepare(engine->maker);
  if (status != ISO_OK)
    return status;
  iso_choice_decide(&engine->choice, &engine->request, self->budget,
                    iso_display_level(engine->display) == 0);
  iso_choice_begin_pass(&engine->choice);
  engine->omits_preview = false;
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
