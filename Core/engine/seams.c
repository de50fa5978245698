#include "engine/seams.h"

/* One part, with the fine cut in its finished regions and the coarse cut elsewhere. */
typedef struct mixture {
  const iso_pass_context *context;
  const iso_part_view *part;
  const iso_cut *coarse_cut;
} mixture;

static mixture mixture_of(const iso_pass_context *context, const iso_coarse_picture *coarse,
                          uint32_t part) {
  return (mixture){context, &context->view->parts[part], &coarse->cuts[part]};
}

static bool is_refined(const mixture *of, iso_node node) {
  return node.level > of->part->regions.level ||
         iso_region_group_of(of->part, node) < of->context->region_group;
}

static const iso_cut *mixed_cut(const void *argument, iso_node node) {
  const mixture *of = argument;
  return is_refined(of, node) ? &of->part->cut : of->coarse_cut;
}

/* Whether the brick differs from what it is in its own cut. */
static bool is_on_seam(const mixture *of, iso_node brick) {
  const iso_index *index = of->part->scope.index;
  const bool merging = of->context->request->detail.kind == ISO_DETAIL_ERROR_BOUND;
  return iso_unlike_neighbours(index, brick, merging, mixed_cut, of) !=
         iso_unlike_neighbours(index, brick, merging, iso_same_cut, mixed_cut(of, brick));
}

static bool touches_other_cut(const mixture *of, iso_node node) {
  const bool refined = is_refined(of, node);
  for (int direction = 0; direction < ISO_DIRECTIONS; ++direction) {
    const iso_node other = iso_neighbour(node, direction);
    if (iso_node_exists(of->part->scope.index, other) && is_refined(of, other) != refined &&
        iso_region_group_of(of->part, other) != ISO_NO_REGION_GROUP)
      return true;
  }
  return false;
}

/* These come from the cut, since a brick that had no triangles may get some on a seam. */
static bool add_seams(const mixture *of, iso_node node) {
  const iso_scope *scope = &of->part->scope;
  if (!iso_scope_has(scope, node) || !touches_other_cut(of, node))
    return true;
  if (iso_cut_ends_at(mixed_cut(of, node), scope->index, node))
    return !is_on_seam(of, node) || iso_is_covered(of->part, of->context->depth, node) ||
           iso_patch_maker_add_brick(of->context->maker, of->part, node, mixed_cut, of);
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(scope->index, node, octant, &child) && !add_seams(of, child))
      return false;
  }
  return true;
}

/* Adds a patch of the fine or the coarse picture, if it lies on that side and off the seam. */
static bool add_from_side(const iso_pass_context *context, const iso_coarse_picture *coarse,
                          iso_patch_key key, bool fine) {
  const mixture of = mixture_of(context, coarse, key.brick.part);
  return is_refined(&of, key.brick.node) != fine || is_on_seam(&of, key.brick.node) ||
         iso_patch_maker_add(context->maker,
                             iso_patch_maker_key(context->maker, of.part, key.brick.node,
                                                 key.isovalue, mixed_cut, &of));
}

iso_status iso_mix_regions(const iso_pass_context *context, const iso_coarse_picture *coarse,
                           iso_placed_patches *patches) {
  const iso_cache *cache = context->cache;
  iso_patch_maker_clear_jobs(context->maker);
  bool enough = true;
  for (size_t i = 0; enough && i < cache->chosen.count; ++i)
    enough = add_from_side(context, coarse, iso_key_of(&cache->keys, cache->chosen.items[i]), true);
  for (size_t i = 0; enough && i < coarse->key_count; ++i)
    enough = add_from_side(context, coarse, coarse->keys[i], false);
  for (size_t i = 0; enough && i < context->view->regions.count; ++i) {
    const iso_part_node region = context->view->regions.items[i].of;
    const mixture of = mixture_of(context, coarse, region.part);
    enough = add_seams(&of, region.node);
  }
  return enough ? iso_patch_maker_run(context->maker, NULL, (iso_side_task){0}, patches)
                : ISO_OUT_OF_MEMORY;
}
