/* Keeps the patches within the request's memory limit. */
#include "engine/step.h"

void iso_drop_patches(iso_engine *engine) {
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

iso_status iso_keep_memory_limit(iso_engine *engine) {
  if (engine->cache.scene.bytes <= engine->request.memory_limit || fits_after_evicting(engine))
    return ISO_OK;
  /* For rays, patches are at most a preview, which fewer rays can make instead. */
  if (engine->choice.way != ISO_BY_PATCHES) {
    iso_drop_patches(engine);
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
  const bool running = iso_is_running_patches(engine);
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
