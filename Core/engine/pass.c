/* One pass of PHASE: rounds of walking, extracting and querying, until nothing more is exposed.
 * Rays may take the place of the walk and its queries. */
#include "engine/state.h"

#include "volume/source.h"

#include <stdlib.h>

/* The pieces of work between two looks at the clock take a few milliseconds each. */
enum {
  NODES_IN_A_PIECE = 4096,
  PATCHES_FOR_A_THREAD = 512,
  QUERIES_FOR_A_THREAD = 4096,
  OUTSIDE_QUERIES = 1024,
  COARSE_PATCH_COST = 8,
  PIECES_TO_WALK_AHEAD = 8,
  PIECES_TO_READ_AHEAD = 32
};

iso_scope iso_scope_of_part(const iso_engine *engine, size_t part) {
  return iso_scope_of(&engine->parts[part].volume, engine->parts[part].index, iso_shift_of(engine),
                      engine->isovalues.items, engine->isovalues.count, &engine->planes);
}

iso_footprint iso_footprint_of_parts(const iso_engine *engine) {
  iso_footprint all = {ISO_NO_PIXELS, 1, 1};
  for (size_t i = 0; i < engine->part_count; ++i) {
    const iso_walk *walk = &engine->walks[i];
    const iso_box box = iso_scope_box(&walk->scope, iso_scope_root(&walk->scope));
    const iso_footprint one = iso_box_footprint(&walk->projection, &box);
    if (!iso_rect_is_empty(one.rect) && iso_scope_has(&walk->scope, iso_scope_root(&walk->scope)))
      all =
          (iso_footprint){iso_rect_union(all.rect, one.rect), ISO_MIN(all.nearest, one.nearest), 1};
  }
  return all;
}

bool iso_is_covered(const iso_engine *engine, iso_part_node node) {
  const iso_walk *walk = &engine->walks[node.part];
  const iso_box box = iso_scope_box(&walk->scope, node.node);
  return walk->culling &&
         iso_depth_query(&engine->depth, &walk->projection, &box).exposure == ISO_COVERED;
}

static int by_rank(const void *a, const void *b) {
  const iso_ranked *left = a;
  const iso_ranked *right = b;
  if (left->rank != right->rank)
    return left->rank < right->rank ? -1 : 1;
  if (left->of.part != right->of.part)
    return left->of.part < right->of.part ? -1 : 1;
  for (int axis = 0; axis < 3; ++axis)
    if (left->of.node.at[axis] != right->of.node.at[axis])
      return left->of.node.at[axis] < right->of.node.at[axis] ? -1 : 1;
  return 0;
}

void iso_sort_ranked(iso_ranked *items, size_t count) {
  if (count > 1)
    qsort(items, count, sizeof *items, by_rank);
}

iso_status iso_pass_cut(iso_engine *engine, int level) {
  engine->pass.level = level;
  iso_status status = ISO_OK;
  for (size_t i = 0; status == ISO_OK && i < engine->part_count; ++i) {
    /* Planes only take away: what they leave keeps the levels that it has in the whole surface. */
    iso_scope scope = iso_scope_of_part(engine, i);
    scope.planes.count = 0;
    iso_volume alone = *scope.volume;
    alone.shared_faces = 0;
    if (engine->gives_up_seams)
      scope.volume = &alone;
    status = iso_cut_build(&engine->states[i].cut, &scope, &engine->detail, level,
                           engine->camera.width ? &engine->camera : NULL, iso_shift_of(engine));
  }
  return status;
}

static void begin_round(iso_engine *engine, iso_visibility outside) {
  iso_pass *pass = &engine->pass;
  for (size_t i = 0; i < engine->part_count; ++i) {
    engine->walks[i].turn = pass->turn;
    iso_walk_begin_round(&engine->walks[i], outside);
  }
  pass->listed.possible.count = pass->possible_done = pass->parts_walked = 0;
  pass->phase = ISO_WALK;
}

/* The patches at hand go first, and so are the occluders for what the camera's move exposed. */
static bool adopt(iso_engine *engine, const iso_patch *const *patches, size_t count) {
  const iso_cache *cache = &engine->cache;
  for (size_t i = 0; i < count; ++i) {
    const iso_patch_key key = iso_cache_key_of(cache, patches[i]);
    if ((key.surface == cache->surface || engine->pass.slides) &&
        (engine->pass.by_rays ? iso_live_take : iso_walk_adopt)(&engine->walks[key.brick.part],
                                                                key.brick.node) &&
        !ISO_APPEND(engine->pass.listed.visible, key.brick))
      return false;
  }
  return true;
}

static iso_status begin_walks(iso_engine *engine, const iso_camera *camera) {
  iso_pass *pass = &engine->pass;
  if (!ISO_RESERVE(pass->part_order, engine->part_count))
    return ISO_OUT_OF_MEMORY;
  for (uint32_t i = 0; i < engine->part_count; ++i) {
    iso_walk *walk = &engine->walks[i];
    const iso_scope scope = iso_scope_of_part(engine, i);
    if (!iso_walk_begin_view(walk, &scope, &engine->states[i].cut, camera, iso_shift_of(engine)))
      return ISO_BAD_CAMERA;
    const iso_box box = iso_scope_box(&scope, iso_scope_root(&scope));
    pass->part_order.items[i] =
        (iso_ranked){camera ? iso_box_footprint(&walk->projection, &box).nearest : 0, {.part = i}};
  }
  iso_sort_ranked(pass->part_order.items, engine->part_count);
  return ISO_OK;
}

static void forget_visible(iso_pass *pass) {
  pass->listed.visible.count = pass->visible_done = pass->gathered[0] = pass->gathered[1] = 0;
}

/* Patches at hand hide more than the skeleton can, so it is for a view that has none. */
static bool draw_implicit_occluders(iso_engine *engine) {
  const bool wanted = iso_is_culling(engine) && engine->reading.implicit_occluders &&
                      engine->pass.listed.visible.count == 0;
  for (size_t i = 0; wanted && i < engine->part_count; ++i)
    if (engine->parts[i].index->gaps &&
        !iso_implicit_draw(&engine->implicit, &engine->walks[i], &engine->depth))
      return false;
  return true;
}

iso_status iso_pass_begin(iso_engine *engine, iso_handover handover) {
  iso_pass *pass = &engine->pass;
  const iso_camera *camera = iso_is_culling(engine) ? &engine->camera : NULL;
  engine->maker_is_ready =
      engine->maker_is_ready ||
      iso_patch_maker_prepare(&engine->maker, engine->parts, engine->part_count,
                              engine->isovalues.items, engine->isovalues.count, &engine->detail,
                              iso_shift_of(engine));
  iso_status status = !engine->maker_is_ready || (pass->slides && !iso_begin_slide(engine))
                          ? ISO_OUT_OF_MEMORY
                      : camera ? iso_depth_clear(&engine->depth, camera, iso_shift_of(engine))
                               : ISO_OK;
  if (status == ISO_OK)
    status = begin_walks(engine, camera);
  if (status != ISO_OK)
    return status;

  pass->handover = handover;
  pass->turn = 0;
  pass->turns = 1;
  forget_visible(pass);
  pass->bricks = 0;
  pass->by_rays = engine->method == ISO_RAY_PROPAGATION;
  pass->asks_outside = engine->method == ISO_VISIBILITY_MAPS && engine->outside.calls.begin;
  if ((pass->by_rays && !iso_rays_begin(engine, false)) ||
      (pass->asks_outside && !iso_outside_begin(engine)))
    return ISO_OUT_OF_MEMORY;

  iso_cache *cache = &engine->cache;
  const iso_scene *scene = &cache->scene;
  if (handover == ISO_BY_REGION
          ? !iso_display_plan_regions(engine)
          : camera && !(adopt(engine, scene->drawn.items, scene->drawn.count) &&
                        adopt(engine, cache->chosen.items, cache->chosen.count)))
    return ISO_OUT_OF_MEMORY;
  const bool from_nothing = handover != ISO_BY_REGION && pass->listed.visible.count == 0;
  const int64_t turns = from_nothing && !pass->by_rays ? iso_turns_for_reading(engine) : 1;
  if ((turns > 1 && !iso_plan_turns(engine, turns)) || !draw_implicit_occluders(engine))
    return ISO_OUT_OF_MEMORY;
  if (engine->method == ISO_VISIBILITY_MAPS && engine->rays.asked.seeds_maps && from_nothing &&
      !engine->has_stored_parts && !pass->asks_outside) {
    pass->by_rays = true;
    if (!iso_rays_begin(engine, true))
      return ISO_OUT_OF_MEMORY;
  }

  iso_cache_choose_none(cache);
  /* They stay in the picture until this pass has looked at them. */
  const bool keeping = handover == ISO_AS_THEY_COME && iso_display_matches(engine);
  for (size_t i = 0; keeping && i < scene->drawn.count; ++i)
    (void)iso_cache_choose(cache, scene->drawn.items[i]);
  ++cache->pass;
  /* Only a lone volume with nothing before it is sure to have visible front faces. */
  begin_round(engine, engine->part_count == 1 && pass->listed.visible.count == 0 ? ISO_VISIBLE
                                                                                 : ISO_POSSIBLE);
  return ISO_OK;
}

bool iso_add_patch_job(iso_engine *engine, iso_part_node brick, uint32_t isovalue,
                       iso_cut_finder *find, const void *context) {
  const iso_scope *scope = &engine->walks[brick.part].scope;
  const bool merging = engine->detail.kind == ISO_DETAIL_ERROR_BOUND;
  const iso_patch_job job = {
      .key = {
          brick, isovalue, iso_unlike_neighbours(scope->index, brick.node, merging, find, context),
          engine->cache.surface, iso_scope_is_cut(scope, brick.node) ? engine->cache.planes : 0}};
  return !iso_is_own_brick(scope->volume, brick.node) || ISO_APPEND(engine->maker.jobs, job);
}

bool iso_add_brick_jobs(iso_engine *engine, iso_part_node brick) {
  const iso_index *index = engine->parts[brick.part].index;
  for (uint32_t i = 0; i < engine->isovalues.count; ++i)
    if (iso_node_spans(index, iso_node_id(index, brick.node), engine->isovalues.items[i]) &&
        !iso_add_patch_job(engine, brick, i, iso_same_cut, &engine->states[brick.part].cut))
      return false;
  return true;
}

static size_t bricks_in_a_piece(const iso_engine *engine) {
  const bool costly = (engine->pass.level > 0 && !engine->has_stored_parts) ||
                      engine->detail.kind != ISO_DETAIL_FULL;
  /* One piece must not overshoot a small memory limit by much. */
  const size_t patches =
      ISO_MIN((size_t)iso_thread_count() * PATCHES_FOR_A_THREAD / (costly ? COARSE_PATCH_COST : 1),
              engine->memory_limit >> 15);
  return 1 + patches / ISO_MAX(engine->isovalues.count, 1);
}

static bool draw_occluders(iso_engine *engine) {
  return engine->pass.asks_outside
             ? iso_outside_draw(engine)
             : iso_depth_draw(&engine->depth, engine->maker.occluders.items,
                              engine->maker.occluders.count, engine->cache.scene.slots.count);
}

static bool has_walked_enough(const iso_engine *engine) {
  const iso_pass *pass = &engine->pass;
  return pass->parts_walked == engine->part_count ||
         pass->listed.visible.count - pass->visible_done >=
             bricks_in_a_piece(engine) * (engine->has_stored_parts ? PIECES_TO_READ_AHEAD : 1);
}

static bool walk_a_piece(iso_engine *engine) {
  iso_pass *pass = &engine->pass;
  iso_walk *walk = &engine->walks[pass->part_order.items[pass->parts_walked].of.part];
  const bool enough = iso_walk_advance(walk, NODES_IN_A_PIECE, &pass->listed);
  pass->parts_walked += iso_walk_round_is_over(walk);
  return enough;
}

typedef struct walking_ahead {
  iso_engine *engine;
  bool enough; /* memory */
} walking_ahead;

/* A round's walk does not look at the depths, so it can find the next bricks during extraction. */
static void walk_ahead(void *context) {
  walking_ahead *ahead = context;
  for (int i = 0; i < PIECES_TO_WALK_AHEAD && ahead->enough && !has_walked_enough(ahead->engine);
       ++i)
    ahead->enough = walk_a_piece(ahead->engine);
}

static bool choose_bricks(iso_engine *engine) {
  iso_pass *pass = &engine->pass;
  iso_patch_maker *maker = &engine->maker;
  if (engine->has_stored_parts && !iso_gather_reads(engine))
    return false;
  maker->jobs.count = 0;
  const size_t end =
      ISO_MIN(engine->has_stored_parts ? pass->gathered[0] : pass->listed.visible.count,
              pass->visible_done + bricks_in_a_piece(engine));
  for (; pass->visible_done < end; ++pass->visible_done, ++pass->bricks) {
    const iso_part_node brick = pass->listed.visible.items[pass->visible_done];
    if (brick.node.level == ISO_NOT_WORTH_READING)
      continue;
    /* The round must end with a word to the team, whoever's brick this is. */
    pass->patches_chosen += !iso_is_own_brick(&engine->parts[brick.part].volume, brick.node);
    if (!iso_add_brick_jobs(engine, brick))
      return false;
  }
  if (pass->visible_done == pass->listed.visible.count)
    forget_visible(pass);

  iso_depth *depth = iso_is_culling(engine) ? &engine->depth : NULL;
  walking_ahead ahead = {engine, true};
  const iso_side_task meanwhile = {pass->by_rays ? NULL : walk_ahead, &ahead};
  if (!iso_patch_maker_run(maker, &engine->cache, depth, meanwhile) || !ahead.enough ||
      (depth && !draw_occluders(engine)))
    return false;
  if (pass->by_rays)
    iso_note_faces(engine);
  for (size_t i = 0; i < maker->jobs.count; ++i)
    if (maker->jobs.items[i].patch)
      pass->patches_chosen += iso_cache_choose(&engine->cache, maker->jobs.items[i].patch);
  return true;
}

static void end_turn(iso_engine *engine) {
  if (++engine->pass.turn < engine->pass.turns)
    begin_round(engine, ISO_POSSIBLE);
  else
    engine->pass.phase = ISO_PLAN;
}

static bool walk_on(iso_engine *engine) {
  iso_pass *pass = &engine->pass;
  if (!has_walked_enough(engine))
    return walk_a_piece(engine);
  if (pass->visible_done < pass->listed.visible.count)
    return choose_bricks(engine);
  ++engine->stats.rounds;
  if (pass->listed.possible.count == 0) {
    end_turn(engine);
    return true;
  }
  pass->phase = ISO_QUERY;
  return iso_batch_begin(&engine->batch, &engine->depth);
}

/* Another's depth buffer is waited for once, when it has been asked about the whole batch. */
static bool query_on(iso_engine *engine) {
  iso_pass *pass = &engine->pass;
  const iso_part_node *nodes = pass->listed.possible.items;
  const size_t first = pass->possible_done;
  const size_t end =
      ISO_MIN(pass->listed.possible.count,
              first + (pass->asks_outside ? OUTSIDE_QUERIES
                                          : (size_t)iso_thread_count() * QUERIES_FOR_A_THREAD));
  if (!iso_batch_query(&engine->batch, &engine->depth, engine->walks, nodes, first, end) ||
      (pass->asks_outside && !iso_outside_ask(engine, first, end)))
    return false;
  if (!pass->asks_outside)
    iso_batch_settle(&engine->batch, &engine->depth, engine->walks, nodes, first, end);
  engine->stats.queries += (int64_t)(end - first);
  pass->possible_done = end;
  if (end < pass->listed.possible.count)
    return true;

  if (pass->asks_outside) {
    if (!iso_outside_answer(engine))
      return false;
    iso_batch_settle(&engine->batch, &engine->depth, engine->walks, nodes, 0, end);
  }
  if (engine->batch.exposed == 0)
    end_turn(engine);
  else
    begin_round(engine, ISO_POSSIBLE);
  return true;
}

/* The maps go on from what a few rays have drawn. */
static bool hand_over_to_maps(iso_engine *engine) {
  const iso_cache *cache = &engine->cache;
  engine->pass.by_rays = false;
  if (begin_walks(engine, &engine->camera) != ISO_OK)
    return false;
  for (size_t i = 0; i < cache->chosen.count; ++i) {
    const iso_cache_entry *entry = &cache->entries.items[cache->chosen.items[i]->slot];
    if (entry->last_pass == cache->pass)
      (void)iso_walk_adopt(&engine->walks[entry->key.brick.part], entry->key.brick.node);
  }
  begin_round(engine, ISO_POSSIBLE);
  return true;
}

static bool cast_on(iso_engine *engine) {
  if (engine->pass.listed.visible.count > 0)
    return choose_bricks(engine);
  bool done = false;
  if (!iso_rays_advance(engine, &done))
    return false;
  if (done && engine->method == ISO_VISIBILITY_MAPS)
    return hand_over_to_maps(engine);
  if (done)
    engine->pass.phase = ISO_PLAN;
  return true;
}

bool iso_pass_advance(iso_engine *engine) {
  return engine->pass.by_rays             ? cast_on(engine)
         : engine->pass.phase == ISO_WALK ? walk_on(engine)
                                          : query_on(engine);
}
