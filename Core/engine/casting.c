/* Which rays are cast when, and the bricks that they come to. */

#include "engine/state.h"
#include "runtime/parallel.h"
#include "visibility/kernels.h"
#include "volume/source.h"

#include <math.h>
#include <string.h>

enum {
  RAYS_IN_A_BATCH = 16384,
  RAYS_IN_A_TASK = 4 * ISO_PACKET,
  FEW_RAYS_ACROSS = 16,
  /* From here on there are more rays than hidden nodes, so those are ruled out first. */
  PRUNED_STRIDE = 8,
  PRUNED_LEVELS_DOWN = 3,
  NODES_PRUNED_FOR_A_THREAD = 16
};

iso_propagation iso_usual_propagation(void) {
  return (iso_propagation){ISO_REFINING_GRIDS, ISO_MAXIMUM_COUNT, 256, 4, false};
}

iso_status iso_engine_set_propagation(iso_engine *engine, iso_propagation propagation) {
  if ((unsigned)propagation.order > ISO_DYNAMIC_GRID ||
      (unsigned)propagation.stop > ISO_CUT_OFF_ANGLE || propagation.most_bricks < 1 ||
      !(propagation.cut_off_degrees >= 0))
    return ISO_BAD_ARGUMENT;
  engine->rays.asked = propagation;
  return ISO_OK;
}

int64_t iso_engine_rays_cast(const iso_engine *engine) {
  return engine->rays.cast;
}

void iso_rays_release(iso_rays *rays) {
  void *lists[] = {rays->spaces.items,    rays->pixels.items, rays->found.items,
                   rays->to_prune.items,  rays->tiles.items,  rays->wave.items,
                   rays->next_wave.items, rays->groups.items, rays->members.items};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; ++i)
    iso_free(lists[i]);
}

bool iso_rays_begin(iso_engine *engine, bool few) {
  iso_rays *rays = &engine->rays;
  if (!ISO_RESERVE(rays->spaces, engine->part_count) ||
      !ISO_RESERVE(rays->tiles, iso_depth_tile_count(&engine->depth)))
    return false;
  for (size_t i = 0; i < engine->part_count; ++i) {
    iso_live_begin(&engine->walks[i]);
    rays->spaces.items[i] = iso_ray_space_of(&engine->walks[i]);
  }
  rays->in_use = rays->asked;
  const iso_rect rect = iso_footprint_of_parts(engine).rect;
  rays->grid = iso_coarsest_grid(rect, rays->in_use.order == ISO_READ_BACK ? ISO_EMPTY_PIXELS
                                                                           : ISO_ALL_PIXELS);
  rays->dynamic_grid = (iso_ray_grid){.row = INT32_MAX};
  rays->awaits_first_group = rays->in_use.order == ISO_DYNAMIC_GRID;
  rays->first_group = ISO_NO_PIXELS;
  rays->last_stride = few ? rays->grid.stride / FEW_RAYS_ACROSS : 1;
  rays->is_pruned = rays->saw_foreign_bricks = false;
  rays->wave.count = rays->wave_noted = rays->pixels.count = rays->to_prune.count = 0;
  return iso_aim_at_seeds(engine);
}

static void trace_packet(const iso_engine *engine, const iso_pixel *pixels, int count,
                         iso_part_node *found) {
  const iso_depth *depth = &engine->depth;
  for (int i = 0; i < count; ++i)
    found[i].node.level = ISO_NOT_FOUND;
  for (size_t rank = 0; rank < engine->part_count; ++rank) {
    const uint32_t part = engine->pass.part_order.items[rank].of.part;
    if (!engine->walks[part].root_is_live)
      continue;
    iso_ray_packet packet = {.ends = {0}};
    iso_node bricks[ISO_PACKET];
    for (int i = 0; i < count; ++i) {
      bricks[i].level = ISO_NOT_FOUND;
      packet.ends[i] = -1;
      if (found[i].node.level == ISO_NOT_FOUND)
        iso_aim_ray(&engine->rays.spaces.items[part], pixels[i].x, pixels[i].y,
                    depth->depths[iso_depth_place(depth, pixels[i].x, pixels[i].y)], &packet, i);
    }
    iso_visibility_kernels()->trace(&engine->rays.spaces.items[part], &packet, count, bricks);
    for (int i = 0; i < count; ++i)
      if (bricks[i].level != ISO_NOT_FOUND)
        found[i] = (iso_part_node){bricks[i], part};
  }
}

static void trace_rays(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_engine *engine = context;
  for (; begin < end; begin += ISO_PACKET)
    trace_packet(engine, engine->rays.pixels.items + begin, (int)ISO_MIN(end - begin, ISO_PACKET),
                 engine->rays.found.items + begin);
}

/* A ray is finished once no live brick lies before its pixel's depth. */
static bool take_found(iso_engine *engine) {
  iso_rays *rays = &engine->rays;
  if (!ISO_RESERVE(rays->wave, rays->wave.count + rays->pixels.count))
    return false;
  size_t going_on = 0;
  for (size_t i = 0; i < rays->pixels.count; ++i) {
    const iso_part_node brick = rays->found.items[i];
    if (brick.node.level == ISO_NOT_FOUND)
      continue;
    const iso_pixel pixel = rays->pixels.items[going_on++] = rays->pixels.items[i];
    if (iso_live_take(&engine->walks[brick.part], brick.node))
      rays->wave.items[rays->wave.count++] =
          (iso_wave_brick){brick, ISO_NO_GROUP, .of_ray = true, .pixel = pixel};
  }
  rays->pixels.count = going_on;
  return true;
}

static bool list_next_wave(iso_engine *engine) {
  iso_rays *rays = &engine->rays;
  if (!ISO_RESERVE(rays->found, rays->pixels.count))
    return false;
  /* Before the wave spreads, or rays would pass through bricks that are taken and not yet drawn. */
  iso_parallel_for(0, (int64_t)rays->pixels.count, RAYS_IN_A_TASK, trace_rays, engine);
  return iso_spread_wave(engine) && take_found(engine);
}

static bool list_subtrees(iso_rays *rays, const iso_walk *walk, iso_node node, int levels) {
  if (levels == 0 || iso_is_brick(walk, node))
    return ISO_APPEND(rays->to_prune, ((iso_part_node){node, walk->part_number}));
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if ((iso_live_children(walk, node) >> octant & 1) &&
        iso_node_child(walk->scope.index, node, octant, &child) &&
        !list_subtrees(rays, walk, child, levels - 1))
      return false;
  }
  return true;
}

static bool begin_pruning(iso_engine *engine) {
  iso_rays *rays = &engine->rays;
  rays->is_pruned = true;
  memset(rays->tiles.items, 0, iso_depth_tile_count(&engine->depth));
  for (const iso_walk *walk = engine->walks; walk < engine->walks + engine->part_count; ++walk)
    if (walk->root_is_live &&
        !list_subtrees(rays, walk, iso_scope_root(&walk->scope), PRUNED_LEVELS_DOWN))
      return false;
  return ISO_RESERVE(rays->found, rays->to_prune.count);
}

static void prune_subtrees(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_engine *engine = context;
  for (; begin < end; ++begin) {
    iso_part_node *dead = &engine->rays.found.items[begin];
    *dead = engine->rays.to_prune.items[begin];
    if (iso_live_prune(&engine->walks[dead->part], dead->node, &engine->depth,
                       engine->rays.tiles.items))
      dead->node.level = ISO_NOT_FOUND;
  }
}

static void prune_some(iso_engine *engine) {
  iso_rays *rays = &engine->rays;
  const size_t end = rays->to_prune.count;
  rays->to_prune.count -= ISO_MIN(end, (size_t)iso_thread_count() * NODES_PRUNED_FOR_A_THREAD);
  iso_parallel_for((int64_t)rays->to_prune.count, (int64_t)end, 1, prune_subtrees, engine);
  for (const iso_part_node *dead = rays->found.items + rays->to_prune.count;
       dead < rays->found.items + end; ++dead)
    if (dead->node.level != ISO_NOT_FOUND)
      iso_live_remove(&engine->walks[dead->part], dead->node);
}

static bool take_batch(iso_engine *engine, iso_ray_grid *grid) {
  iso_rays *rays = &engine->rays;
  if (!ISO_RESERVE(rays->pixels, RAYS_IN_A_BATCH + ISO_MAX_PIXELS))
    return false;
  while (!iso_grid_is_done(grid) && rays->pixels.count < RAYS_IN_A_BATCH)
    rays->pixels.count +=
        iso_grid_take_row(grid, &engine->depth, rays->is_pruned ? rays->tiles.items : NULL,
                          rays->pixels.items + rays->pixels.count);
  rays->cast += (int64_t)rays->pixels.count;
  return true;
}

/* With no ray under way. */
static bool choose_rays(iso_engine *engine, bool *done) {
  iso_rays *rays = &engine->rays;
  const iso_rect first = rays->first_group;
  if (rays->awaits_first_group && !iso_rect_is_empty(first)) {
    /* The square within a disc of the group's size. */
    const int32_t across = ISO_MIN(first.high[0] - first.low[0], first.high[1] - first.low[1]);
    rays->dynamic_grid =
        iso_grid_of_stride(rays->grid.rect, ISO_MAX(across * 7 / 10, 2 * PRUNED_STRIDE));
    rays->awaits_first_group = false;
  }
  if (!iso_grid_is_done(&rays->dynamic_grid))
    return take_batch(engine, &rays->dynamic_grid);
  if (!iso_grid_is_done(&rays->grid))
    return take_batch(engine, &rays->grid);
  *done = !iso_grid_refine(&rays->grid) || rays->grid.stride < rays->last_stride;
  return *done || rays->grid.stride > PRUNED_STRIDE || begin_pruning(engine);
}

bool iso_rays_advance(iso_engine *engine, bool *done) {
  iso_rays *rays = &engine->rays;
  if (rays->wave.count > 0 || rays->pixels.count > 0) {
    if (!list_next_wave(engine))
      return false;
    /* A team shares its depths between rounds, and rays end only at depths that they know of. */
    engine->stats.rounds += rays->saw_foreign_bricks || rays->wave.count + rays->pixels.count == 0;
    rays->saw_foreign_bricks = false;
  } else if (rays->aims_at_seeds) {
    if (!iso_recall_groups(engine))
      return false;
  } else if (rays->to_prune.count > 0) {
    prune_some(engine);
  } else {
    return choose_rays(engine, done);
  }
  rays->wave_noted = 0;
  for (size_t i = 0; i < rays->wave.count; ++i) {
    const iso_wave_brick *next = &rays->wave.items[i];
    rays->saw_foreign_bricks |=
        !iso_is_own_brick(&engine->parts[next->brick.part].volume, next->brick.node);
    if (!ISO_APPEND(engine->pass.listed.visible, next->brick))
      return false;
  }
  return true;
}
