/* Which rays are cast when, and the bricks that they come to. */
#include "engine/finders/ray_state.h"

#include "visibility/kernels.h"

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

static void release(void *state) {
  iso_rays *rays = state;
  for (size_t i = 0; i < rays->trees.count; ++i)
    iso_free(rays->trees.items[i].states);
  void *lists[] = {rays->trees.items,  rays->spaces.items,    rays->pixels.items,
                   rays->found.items,  rays->to_prune.items,  rays->tiles.items,
                   rays->wave.items,   rays->next_wave.items, rays->groups.items,
                   rays->members.items};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; ++i)
    iso_free(lists[i]);
}

static bool restart_trees(iso_rays *rays, const iso_view *view) {
  if (!ISO_RESERVE(rays->trees, view->part_count) || !ISO_RESERVE(rays->spaces, view->part_count))
    return false;
  rays->trees.count = view->part_count;
  for (size_t i = 0; i < view->part_count; ++i) {
    iso_live_tree *tree = &rays->trees.items[i];
    tree->view = &view->parts[i];
    if (!tree->states)
      tree->states = iso_alloc((size_t)tree->view->scope.index->node_count, 1);
    if (!tree->states)
      return false;
    iso_live_restart(tree);
    rays->spaces.items[i] = iso_ray_space_of(tree);
  }
  return true;
}

static bool begin_all(void *state, const iso_pass_context *context, const iso_occluder *occluder) {
  (void)occluder;
  iso_rays *rays = state;
  rays->context = context;
  rays->options = context->request->propagation;
  if (!restart_trees(rays, context->view) ||
      !ISO_RESERVE(rays->tiles, iso_depth_tile_count(context->depth)))
    return false;
  const iso_rect rect = iso_view_footprint(context->view).rect;
  rays->grid = iso_coarsest_grid(rect, rays->options.order == ISO_READ_BACK ? ISO_EMPTY_PIXELS
                                                                            : ISO_ALL_PIXELS);
  rays->dynamic_grid = (iso_ray_grid){.row = INT32_MAX};
  rays->awaits_first_group = rays->options.order == ISO_DYNAMIC_GRID;
  rays->first_group = ISO_NO_PIXELS;
  rays->last_stride = 1;
  rays->is_pruned = rays->saw_foreign_bricks = false;
  rays->wave.count = rays->wave_noted = rays->pixels.count = rays->to_prune.count = 0;
  return iso_aim_at_seeds(rays);
}

static bool begin_few(void *state, const iso_pass_context *context, const iso_occluder *occluder) {
  iso_rays *rays = state;
  const bool enough = begin_all(rays, context, occluder);
  rays->last_stride = rays->grid.stride / FEW_RAYS_ACROSS;
  return enough;
}

static bool adopt(void *state, iso_part_node brick) {
  return iso_live_take(&((iso_rays *)state)->trees.items[brick.part], brick.node);
}

/* Rays go all over the picture, so a pass has just one region group, and it has already begun. */
static bool start(void *state, iso_search_start how) {
  (void)state, (void)how;
  return true;
}

static void trace_packet(const iso_rays *rays, const iso_pixel *pixels, int count,
                         iso_part_node *found) {
  const iso_depth *depth = rays->context->depth;
  for (int i = 0; i < count; ++i)
    found[i].node.level = ISO_NOT_FOUND;
  for (size_t nth = 0; nth < rays->trees.count; ++nth) {
    const uint32_t part = iso_view_nth_nearest(rays->context->view, nth);
    if (!rays->trees.items[part].root_is_live)
      continue;
    iso_ray_packet packet = {.ends = {0}};
    iso_node bricks[ISO_PACKET];
    for (int i = 0; i < count; ++i) {
      bricks[i].level = ISO_NOT_FOUND;
      packet.ends[i] = -1;
      if (found[i].node.level == ISO_NOT_FOUND)
        iso_aim_ray(&rays->spaces.items[part], pixels[i].x, pixels[i].y,
                    depth->depths[iso_depth_place(depth, pixels[i].x, pixels[i].y)], &packet, i);
    }
    iso_visibility_kernels()->trace(&rays->spaces.items[part], &packet, count, bricks);
    for (int i = 0; i < count; ++i)
      if (bricks[i].level != ISO_NOT_FOUND)
        found[i] = (iso_part_node){bricks[i], part};
  }
}

static void trace_rays(void *argument, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_rays *rays = argument;
  for (; begin < end; begin += ISO_PACKET)
    trace_packet(rays, rays->pixels.items + begin, (int)ISO_MIN(end - begin, ISO_PACKET),
                 rays->found.items + begin);
}

/* A ray is finished once no live brick lies before its pixel's depth. */
static bool take_found(iso_rays *rays) {
  if (!ISO_RESERVE(rays->wave, rays->wave.count + rays->pixels.count))
    return false;
  size_t going_on = 0;
  for (size_t i = 0; i < rays->pixels.count; ++i) {
    const iso_part_node brick = rays->found.items[i];
    if (brick.node.level == ISO_NOT_FOUND)
      continue;
    const iso_pixel pixel = rays->pixels.items[going_on++] = rays->pixels.items[i];
    if (iso_live_take(&rays->trees.items[brick.part], brick.node))
      rays->wave.items[rays->wave.count++] =
          (iso_wave_brick){brick, ISO_NO_GROUP, .of_ray = true, .pixel = pixel};
  }
  rays->pixels.count = going_on;
  return true;
}

static bool list_next_wave(iso_rays *rays) {
  if (!ISO_RESERVE(rays->found, rays->pixels.count))
    return false;
  /* Before the wave spreads, or rays would pass through bricks that are taken and not yet drawn. */
  iso_parallel_for(0, (int64_t)rays->pixels.count, RAYS_IN_A_TASK, trace_rays, rays);
  return iso_spread_wave(rays) && take_found(rays);
}

static bool list_subtrees(iso_rays *rays, const iso_live_tree *tree, iso_node node, int levels) {
  if (levels == 0 || iso_is_brick(tree->view, node))
    return ISO_APPEND(rays->to_prune, ((iso_part_node){node, tree->view->number}));
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if ((iso_live_children(tree, node) >> octant & 1) &&
        iso_node_child(tree->view->scope.index, node, octant, &child) &&
        !list_subtrees(rays, tree, child, levels - 1))
      return false;
  }
  return true;
}

static bool begin_pruning(iso_rays *rays) {
  rays->is_pruned = true;
  memset(rays->tiles.items, 0, iso_depth_tile_count(rays->context->depth));
  for (const iso_live_tree *tree = rays->trees.items; tree < rays->trees.items + rays->trees.count;
       ++tree)
    if (tree->root_is_live &&
        !list_subtrees(rays, tree, iso_scope_root(&tree->view->scope), PRUNED_LEVELS_DOWN))
      return false;
  return ISO_RESERVE(rays->found, rays->to_prune.count);
}

static void prune_subtrees(void *argument, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_rays *rays = argument;
  for (; begin < end; ++begin) {
    iso_part_node *dead = &rays->found.items[begin];
    *dead = rays->to_prune.items[begin];
    if (iso_live_prune(&rays->trees.items[dead->part], dead->node, rays->context->depth,
                       rays->tiles.items))
      dead->node.level = ISO_NOT_FOUND;
  }
}

static void prune_some(iso_rays *rays) {
  const size_t end = rays->to_prune.count;
  rays->to_prune.count -= ISO_MIN(end, (size_t)iso_thread_count() * NODES_PRUNED_FOR_A_THREAD);
  iso_parallel_for((int64_t)rays->to_prune.count, (int64_t)end, 1, prune_subtrees, rays);
  for (const iso_part_node *dead = rays->found.items + rays->to_prune.count;
       dead < rays->found.items + end; ++dead)
    if (dead->node.level != ISO_NOT_FOUND)
      iso_live_remove(&rays->trees.items[dead->part], dead->node);
}

static bool take_batch(iso_rays *rays, iso_ray_grid *grid) {
  if (!ISO_RESERVE(rays->pixels, RAYS_IN_A_BATCH + ISO_MAX_PIXELS))
    return false;
  while (!iso_grid_is_done(grid) && rays->pixels.count < RAYS_IN_A_BATCH)
    rays->pixels.count +=
        iso_grid_take_row(grid, rays->context->depth, rays->is_pruned ? rays->tiles.items : NULL,
                          rays->pixels.items + rays->pixels.count);
  rays->context->counts->rays += (int64_t)rays->pixels.count;
  return true;
}

/* With no ray under way. */
static bool choose_rays(iso_rays *rays, bool *done) {
  const iso_rect first = rays->first_group;
  if (rays->awaits_first_group && !iso_rect_is_empty(first)) {
    /* The square within a disc of the group's size. */
    const int32_t across = ISO_MIN(first.high[0] - first.low[0], first.high[1] - first.low[1]);
    rays->dynamic_grid =
        iso_grid_of_stride(rays->grid.rect, ISO_MAX(across * 7 / 10, 2 * PRUNED_STRIDE));
    rays->awaits_first_group = false;
  }
  if (!iso_grid_is_done(&rays->dynamic_grid))
    return take_batch(rays, &rays->dynamic_grid);
  if (!iso_grid_is_done(&rays->grid))
    return take_batch(rays, &rays->grid);
  *done = !iso_grid_refine(&rays->grid) || rays->grid.stride < rays->last_stride;
  return *done || rays->grid.stride > PRUNED_STRIDE || begin_pruning(rays);
}

static bool cast_on(iso_rays *rays, iso_brick_queue *queue, bool *done) {
  if (rays->wave.count > 0 || rays->pixels.count > 0) {
    if (!list_next_wave(rays))
      return false;
    /* Ranks exchange depths between rounds, and rays end only at depths that they know of. */
    rays->context->counts->rounds +=
        rays->saw_foreign_bricks || rays->wave.count + rays->pixels.count == 0;
    rays->saw_foreign_bricks = false;
  } else if (rays->aims_at_seeds) {
    if (!iso_recall_groups(rays))
      return false;
  } else if (rays->to_prune.count > 0) {
    prune_some(rays);
  } else {
    return choose_rays(rays, done);
  }
  rays->wave_noted = 0;
  for (size_t i = 0; i < rays->wave.count; ++i) {
    const iso_wave_brick *next = &rays->wave.items[i];
    rays->saw_foreign_bricks |= !iso_is_own_brick(
        &rays->context->request->parts[next->brick.part].volume, next->brick.node);
    if (!ISO_APPEND(queue->bricks, next->brick))
      return false;
  }
  return true;
}

static iso_finding advance(void *state, iso_brick_queue *queue) {
  if (iso_queue_waiting(queue) > 0)
    return ISO_FINDER_WAITING;
  bool done = false;
  return !cast_on(state, queue, &done) ? ISO_FINDER_FAILED
         : done                        ? ISO_FINDER_DONE
                                       : ISO_FINDER_BUSY;
}

static void note_patches(void *state, const iso_placed_patch *patches, size_t count) {
  iso_note_faces(state, patches, count);
}

#define RAY_FINDER(begin_function)                                                                 \
  {                                                                                                \
    .culling = ISO_CULLS_BY_DEPTHS, .by_regions = false, .state_size = sizeof(iso_rays),           \
    .release = release, .begin = (begin_function), .start = start, .advance = advance,             \
    .adopt = adopt, .note_patches = note_patches                                                   \
  }

const iso_finder_type iso_ray_finder = RAY_FINDER(begin_all);
const iso_finder_type iso_few_rays_finder = RAY_FINDER(begin_few);
