/* What the scene shows while a pass is under way. With previews it is always one whole cut, so that
 * no background flashes through and no two levels overlap. */
#include "engine/state.h"

#include "detail/piece.h"

/* About this many times the triangles are drawn at the next level. */
enum { FINER_FACTOR = 3, MOST_TURNS_SHOWN = 8 };

bool iso_display_matches(const iso_engine *engine) {
  const iso_display *display = &engine->display;
  bool same = display->level != ISO_NOTHING_SHOWN && !display->mixed &&
              display->planes == engine->cache.planes;
  for (size_t i = 0; same && i < engine->part_count; ++i)
    same = iso_cuts_are_equal(&engine->states[i].cut, &engine->states[i].shown_cut,
                              engine->parts[i].index);
  return same;
}

bool iso_display_plan_regions(iso_engine *engine) {
  iso_display *display = &engine->display;
  const iso_scene *scene = &engine->cache.scene;
  if (!ISO_RESERVE(display->coarse, scene->drawn.count))
    return false;
  for (display->coarse.count = 0; display->coarse.count < scene->drawn.count;
       ++display->coarse.count)
    display->coarse.items[display->coarse.count] =
        iso_cache_key_of(&engine->cache, scene->drawn.items[display->coarse.count]);

  const int64_t expected = FINER_FACTOR * iso_scene_drawn_triangles(scene);
  display->turns_shown = 0;
  return iso_plan_turns(engine,
                        display->region_triangles > 0
                            ? ISO_MIN(expected / display->region_triangles, MOST_TURNS_SHOWN)
                            : MOST_TURNS_SHOWN);
}

typedef struct mixture {
  const iso_walk *walk;
  const iso_part_state *state;
  int turns_done;
} mixture;

static bool is_refined(const mixture *of, iso_node node) {
  return node.level > of->walk->region_level || iso_walk_turn_of(of->walk, node) < of->turns_done;
}

static const iso_cut *mixed_cut(const void *context, iso_node node) {
  const mixture *of = context;
  return is_refined(of, node) ? &of->state->cut : &of->state->shown_cut;
}

static mixture mixture_of(const iso_engine *engine, uint32_t part) {
  return (mixture){&engine->walks[part], &engine->states[part], engine->pass.turn};
}

/* Whether the brick differs from what it is in its own cut. */
static bool is_on_seam(const iso_engine *engine, const mixture *of, iso_node brick) {
  const iso_index *index = of->walk->scope.index;
  const bool merging = engine->detail.kind == ISO_DETAIL_ERROR_BOUND;
  return iso_unlike_neighbours(index, brick, merging, mixed_cut, of) !=
         iso_unlike_neighbours(index, brick, merging, iso_same_cut, mixed_cut(of, brick));
}

static bool touches_other_cut(const mixture *of, iso_node node) {
  const bool refined = is_refined(of, node);
  for (int direction = 0; direction < ISO_DIRECTIONS; ++direction) {
    const iso_node other = iso_neighbour(node, direction);
    if (iso_node_exists(of->walk->scope.index, other) && is_refined(of, other) != refined &&
        iso_walk_turn_of(of->walk, other) != ISO_NO_TURN)
      return true;
  }
  return false;
}

static bool add_brick(iso_engine *engine, const mixture *of, iso_node brick) {
  const iso_scope *scope = &of->walk->scope;
  for (uint32_t i = 0; i < scope->isovalue_count; ++i)
    if (iso_node_spans(scope->index, iso_node_id(scope->index, brick), scope->isovalues[i]) &&
        !iso_add_patch_job(engine, (iso_part_node){brick, of->walk->part_number}, i, mixed_cut, of))
      return false;
  return true;
}

/* These come from the cut, since a brick that had no triangles may get some on a seam. */
static bool add_seams(iso_engine *engine, const mixture *of, iso_node node) {
  const iso_scope *scope = &of->walk->scope;
  if (!iso_scope_has(scope, node) || !touches_other_cut(of, node))
    return true;
  if (iso_cut_ends_at(mixed_cut(of, node), scope->index, node))
    return !is_on_seam(engine, of, node) ||
           iso_is_covered(engine, (iso_part_node){node, of->walk->part_number}) ||
           add_brick(engine, of, node);
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(scope->index, node, octant, &child) && !add_seams(engine, of, child))
      return false;
  }
  return true;
}

static bool add_if(iso_engine *engine, iso_patch_key key, bool refined) {
  const mixture of = mixture_of(engine, key.brick.part);
  return is_refined(&of, key.brick.node) != refined || is_on_seam(engine, &of, key.brick.node) ||
         iso_add_patch_job(engine, key.brick, key.isovalue, mixed_cut, &of);
}

/* Bricks on the seam between finished regions and the others are made again, to meet. */
static bool show_finished_regions(iso_engine *engine) {
  iso_display *display = &engine->display;
  iso_patch_maker *maker = &engine->maker;
  iso_cache *cache = &engine->cache;
  maker->jobs.count = display->patches.count = 0;
  bool enough = true;
  for (size_t i = 0; enough && i < cache->chosen.count; ++i)
    enough = add_if(engine, iso_cache_key_of(cache, cache->chosen.items[i]), true);
  for (size_t i = 0; enough && i < display->coarse.count; ++i)
    enough = add_if(engine, display->coarse.items[i], false);
  for (size_t i = 0; enough && i < engine->pass.regions.count; ++i) {
    const mixture of = mixture_of(engine, engine->pass.regions.items[i].of.part);
    enough = add_seams(engine, &of, engine->pass.regions.items[i].of.node);
  }
  if (!enough || !iso_patch_maker_run(maker, cache, NULL, (iso_side_task){0}) ||
      !ISO_RESERVE(display->patches, maker->jobs.count))
    return false;
  for (size_t i = 0; i < maker->jobs.count; ++i)
    if (maker->jobs.items[i].patch)
      display->patches.items[display->patches.count++] = maker->jobs.items[i].patch;
  iso_cache_publish(cache, display->patches.items, display->patches.count);
  ++cache->scene.replacements;
  display->turns_shown = engine->pass.turn;
  display->mixed = true;
  return true;
}

static bool show_chosen(iso_engine *engine) {
  iso_display *display = &engine->display;
  engine->cache.scene.replacements += !iso_display_matches(engine);
  iso_cache_publish(&engine->cache, engine->cache.chosen.items, engine->cache.chosen.count);
  display->level = ISO_NOTHING_SHOWN;
  for (size_t i = 0; i < engine->part_count; ++i)
    if (!iso_cut_copy(&engine->states[i].shown_cut, &engine->states[i].cut, engine->parts[i].index))
      return false;
  display->level = engine->pass.level;
  display->planes = engine->cache.planes;
  display->mixed = false;
  return true;
}

bool iso_display_update(iso_engine *engine) {
  const iso_pass *pass = &engine->pass;
  if (pass->handover == ISO_AT_THE_END ||
      (pass->handover == ISO_BY_REGION && pass->turn == engine->display.turns_shown))
    return true;
  if (iso_is_culling(engine))
    iso_cache_forgo_covered(&engine->cache, &engine->depth);
  return pass->handover == ISO_BY_REGION ? show_finished_regions(engine) : show_chosen(engine);
}

bool iso_display_complete(iso_engine *engine) {
  if (engine->pass.asks_outside && engine->pass.phase != ISO_SETTLED && !iso_outside_review(engine))
    return false;
  if (iso_is_culling(engine))
    iso_cache_forgo_covered(&engine->cache, &engine->depth);
  return show_chosen(engine);
}
