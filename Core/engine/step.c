/* A step: which pass comes next, and when to stop. */
#include "engine/state.h"

#include "platform/clock.h"
#include "volume/source.h"

#include <math.h>

/* About this share of a surface's bricks is extracted for one view. */
enum { HIDDEN_FACTOR = 3 };

static int top_level(const iso_engine *engine) {
  int top = 0;
  for (size_t i = 0; i < engine->part_count; ++i)
    top = ISO_MAX(top, engine->parts[i].index->level_count - 1);
  return top;
}

static int target_level(const iso_engine *engine, iso_budget budget) {
  return ISO_MAX(engine->memory_level,
                 budget.preview_bricks > 0 ? ISO_MIN(budget.draft_level, top_level(engine)) : 0);
}

static int preview_level(const iso_engine *engine, int64_t bricks) {
  const int64_t most = iso_is_culling(engine) ? bricks : bricks / HIDDEN_FACTOR;
  int level = top_level(engine);
  for (int64_t count = 0; level > 0; --level, count = 0) {
    for (size_t i = 0; i < engine->part_count && count <= most; ++i) {
      const iso_scope scope = iso_scope_of_part(engine, i);
      count += iso_scope_count(&scope, level - 1, most - count);
    }
    if (count > most)
      break;
  }
  return level;
}

static int first_level(const iso_engine *engine, iso_budget budget) {
  const int preview = preview_level(engine, budget.preview_bricks);
  const bool quick = engine->pass.slides && (int64_t)engine->cache.scene.drawn.count <=
                                                engine->earlier.bricks_without_preview;
  return quick ? ISO_MIN(preview, engine->earlier.level) : preview;
}

static iso_status plan_pass(iso_engine *engine, iso_budget budget) {
  for (size_t i = 0; !engine->maker_is_ready && i < engine->part_count; ++i) {
    const iso_status status =
        iso_load_ranges(&engine->parts[i].volume, engine->isovalues.items, engine->isovalues.count);
    if (status != ISO_OK)
      return status;
  }
  const int target = target_level(engine, budget);
  const int shown = engine->display.level;
  const bool previews = budget.preview_bricks > 0;
  const bool refining = previews && shown > target && !engine->view_changed;
  engine->pass.slides = shown == ISO_NOTHING_SHOWN && iso_is_small_move(engine);
  /* Taking back all memory at once is much faster than patch by patch. */
  if (shown == ISO_NOTHING_SHOWN && engine->cache.has_outdated && !previews && !engine->pass.slides)
    iso_cache_clear(&engine->cache);
  const int start = !previews                    ? 0
                    : shown == ISO_NOTHING_SHOWN ? first_level(engine, budget)
                                                 : shown - refining;
  const iso_status status = iso_pass_cut(engine, ISO_MAX(start, target));
  if (status != ISO_OK)
    return status;
  if (refining && iso_display_matches(engine)) {
    /* The detail itself is at least as coarse. */
    engine->display.level = engine->pass.level;
    engine->pass.phase = engine->pass.level == target ? ISO_SETTLED : ISO_PLAN;
    return ISO_OK;
  }
  engine->display.region_triangles = budget.region_triangles;
  /* Rays go all over the picture, and finish no region before another. */
  return iso_pass_begin(engine, refining && engine->method != ISO_RAY_PROPAGATION ? ISO_BY_REGION
                                : !previews || iso_display_matches(engine)        ? ISO_AS_THEY_COME
                                                                                  : ISO_AT_THE_END);
}

static bool has_shared_faces(const iso_engine *engine) {
  for (size_t i = 0; i < engine->part_count; ++i)
    if (engine->parts[i].volume.shared_faces)
      return true;
  return false;
}

static bool fits_after_evicting(iso_engine *engine) {
  /* Some room to spare keeps this from running after every piece of work. */
  iso_cache_evict(&engine->cache, engine->memory_limit - engine->memory_limit / 8);
  return engine->cache.scene.bytes <= engine->memory_limit;
}

static bool is_under_way(const iso_pass *pass) {
  return pass->phase == ISO_WALK || pass->phase == ISO_QUERY;
}

static bool is_first_since_clearing(const iso_engine *engine) {
  return (uint32_t)engine->cache.pass == 1;
}

/* Gives up hidden patches, then what earlier views left, and at last a level of detail. */
static bool keep_memory_limit(iso_engine *engine) {
  iso_pass *pass = &engine->pass;
  if (engine->cache.scene.bytes <= engine->memory_limit || fits_after_evicting(engine))
    return true;
  if (is_under_way(pass)) {
    if (pass->handover == ISO_AT_THE_END)
      pass->handover = ISO_AS_THEY_COME;
    if (iso_is_culling(engine))
      iso_cache_forgo_covered(&engine->cache, &engine->depth);
    if (!iso_display_update(engine))
      return false;
    if (fits_after_evicting(engine))
      return true;
  }
  bool by_region = is_under_way(pass) && pass->handover == ISO_BY_REGION;
  /* Patches of an earlier view stay until they are covered, so they say nothing of this one. */
  const bool too_fine = by_region || (is_under_way(pass) && is_first_since_clearing(engine));
  if (too_fine)
    engine->memory_level = ISO_MIN(pass->level + 1, top_level(engine));
  if (too_fine && pass->level == engine->memory_level) {
    if (pass->level == 0 || engine->gives_up_seams || !has_shared_faces(engine))
      return true;
    engine->gives_up_seams = true;
    engine->memory_level = 1;
    by_region = false;
  }
  engine->view_changed = true;
  pass->phase = ISO_PLAN;
  iso_cache_choose_none(&engine->cache);
  if (!by_region || !fits_after_evicting(engine)) {
    iso_cache_clear(&engine->cache);
    engine->display.level = ISO_NOTHING_SHOWN;
  }
  return true;
}

static iso_status advance(iso_engine *engine, iso_budget budget, double deadline, bool *stop) {
  if (engine->parts_indexed < engine->part_count) {
    const iso_part *part = &engine->parts[engine->parts_indexed];
    const iso_status status = iso_index_build(part->index, &part->volume, deadline - iso_now());
    engine->parts_indexed += iso_index_complete(part->index);
    return status;
  }
  iso_pass *pass = &engine->pass;
  if (pass->phase == ISO_PLAN)
    return plan_pass(engine, budget);
  if (!iso_pass_advance(engine))
    return ISO_OUT_OF_MEMORY;
  if (pass->phase != ISO_PLAN)
    return keep_memory_limit(engine) ? ISO_OK : ISO_OUT_OF_MEMORY;

  *stop = budget.one_round || engine->display.level == ISO_NOTHING_SHOWN;
  if (!iso_display_complete(engine))
    return ISO_OUT_OF_MEMORY;
  engine->view_changed = false;
  if (pass->level <= target_level(engine, budget))
    pass->phase = ISO_SETTLED;
  return ISO_OK;
}

/* The end is not known in advance, so the estimate only ever nears it. */
static double estimate_progress(const iso_engine *engine) {
  const iso_pass *pass = &engine->pass;
  const double index_share = 0.1;
  if (engine->parts_indexed < engine->part_count)
    return index_share *
           ((double)engine->parts_indexed +
            iso_index_progress(engine->parts[engine->parts_indexed].index)) /
           (double)engine->part_count;
  const double before = ldexp(1, -2 * (pass->level + 1));
  double expected = 1;
  for (size_t i = 0; i < engine->part_count; ++i)
    expected +=
        8 * before *
        pow((double)engine->parts[i].index->node_count, iso_is_culling(engine) ? 2.0 / 3 : 0.85);
  const double in_pass = pass->phase == ISO_SETTLED || pass->phase == ISO_PLAN ? 1
                         : pass->handover == ISO_BY_REGION
                             ? (double)pass->turn / pass->turns
                             : (double)pass->bricks / ((double)pass->bricks + expected);
  return index_share + (1 - index_share) * before * (1 + 3 * in_pass);
}

static bool has_regions_to_show(const iso_engine *engine) {
  return is_under_way(&engine->pass) && engine->pass.handover == ISO_BY_REGION &&
         engine->pass.turn > engine->display.turns_shown;
}

iso_status iso_engine_step(iso_engine *engine, iso_budget budget) {
  iso_pass *pass = &engine->pass;
  if (budget.draft_level < 0)
    return ISO_BAD_ARGUMENT;
  if (pass->level > target_level(engine, budget) &&
      (pass->phase == ISO_SETTLED || budget.preview_bricks <= 0))
    pass->phase = ISO_PLAN;
  if (pass->phase == ISO_SETTLED)
    return ISO_OK;
  if (iso_is_culling(engine) && engine->camera.width == 0)
    return ISO_BAD_CAMERA;

  const double deadline = iso_now() + budget.seconds;
  const int64_t chosen_before = pass->patches_chosen;
  iso_status status =
      has_regions_to_show(engine) && !iso_display_update(engine) ? ISO_OUT_OF_MEMORY : ISO_OK;
  for (bool stop = false; status == ISO_OK && pass->phase != ISO_SETTLED && !stop;) {
    const int64_t rounds = engine->stats.rounds;
    status = advance(engine, budget, deadline, &stop);
    const bool shows_more = pass->handover == ISO_BY_REGION
                                ? pass->turn > engine->display.turns_shown
                                : pass->handover == ISO_AS_THEY_COME &&
                                      engine->stats.rounds > rounds &&
                                      pass->patches_chosen > chosen_before;
    stop =
        stop || !(iso_now() < deadline) || (budget.one_round && is_under_way(pass) && shows_more);
  }
  /* Making the seams can take as long as a step, so a late one leaves that to the next. */
  const bool put_off = has_regions_to_show(engine) && !(iso_now() < deadline);
  if (status == ISO_OK && is_under_way(pass) && !put_off && !iso_display_update(engine))
    status = ISO_OUT_OF_MEMORY;
  if (status == ISO_OK && pass->phase != ISO_SETTLED && !keep_memory_limit(engine))
    status = ISO_OUT_OF_MEMORY;
  /* What failed for want of a store's samples may have noted merges of zeros. */
  if (status == ISO_OUT_OF_MEMORY && engine->maker.fault != ISO_OK) {
    status = engine->maker.fault;
    engine->maker.fault = ISO_OK;
    engine->maker_is_ready = false;
  }
  if (status != ISO_OK) {
    pass->phase = ISO_PLAN;
    engine->view_changed = true;
  }
  iso_cache_evict(&engine->cache, status == ISO_OUT_OF_MEMORY ? 0 : engine->memory_limit);
  engine->stats.progress = status == ISO_OK && !(pass->phase == ISO_PLAN && engine->view_changed &&
                                                 engine->parts_indexed == engine->part_count)
                               ? estimate_progress(engine)
                               : 0;
  return status;
}
