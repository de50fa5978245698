#include "engine/resolvers/read_ahead.h"

enum { MOST_REGION_GROUPS = 64 };

/* About as many as hold the cut's bricks. */
static int64_t count_pages(const iso_part_view *part, iso_node node) {
  const iso_index *index = part->scope.index;
  if (!iso_scope_has(&part->scope, node))
    return 0;
  /* A page serves 4^3 bricks up to level 1, and 2^3 of any level above. */
  const int down = node.level == ISO_PAGE_LEVELS + 1 ? ISO_PAGE_LEVELS : 1;
  iso_node inner = {.level = node.level - down};
  for (int axis = 0; axis < 3; ++axis)
    inner.at[axis] = (node.at[axis] << down) + down - 1;
  if (node.level <= ISO_PAGE_LEVELS ||
      (iso_node_exists(index, inner) && iso_cut_state_of(&part->cut, index, inner) == ISO_LEAF))
    return 1;
  int64_t count = 0;
  for (int octant = 0; !iso_is_brick(part, node) && octant < 8; ++octant)
    count += iso_node_child(index, node, octant, &inner) ? count_pages(part, inner) : 0;
  return count;
}

int64_t iso_region_groups_for_reading(const iso_view *view) {
  int64_t groups = 1;
  for (size_t i = 0; view->camera && i < view->part_count; ++i) {
    const iso_scope *scope = &view->parts[i].scope;
    if (iso_is_paged(&scope->volume->field))
      groups = ISO_MAX(groups, 1 + count_pages(&view->parts[i], iso_scope_root(scope)) /
                                       iso_pages_cached(scope->volume));
  }
  return ISO_MIN(groups, MOST_REGION_GROUPS);
}

/* Finds a patch of the brick that this rank has yet to make. */
static bool find_missing_patch(const iso_pass_context *context, const iso_part_view *part,
                               iso_node brick, iso_patch_key *key) {
  const iso_scope *scope = &part->scope;
  if (!iso_is_own_brick(scope->volume, brick))
    return false;
  for (uint32_t i = 0; i < scope->isovalue_count; ++i) {
    if (!iso_node_spans(scope->index, iso_node_id(scope->index, brick), scope->isovalues[i]))
      continue;
    *key = iso_patch_maker_key(context->maker, part, brick, i, iso_same_cut, &part->cut);
    if (!iso_cache_find(context->cache, *key))
      return true;
  }
  return false;
}

/* Returns where the batch that starts there ends. */
static size_t prefetch_batch(const iso_pass_context *context, iso_node_list *bricks, size_t end) {
  const iso_surface_set *surfaces = iso_patch_maker_surfaces(context->maker);
  for (size_t pages = 0; end < bricks->count; ++end) {
    iso_node *brick = &bricks->items[end].node;
    const iso_part_view *part = &context->view->parts[bricks->items[end].part];
    const iso_volume *volume = part->scope.volume;
    const bool resident = iso_is_resident(volume, iso_brick_to_read(*brick));
    if (!resident && pages >= (size_t)context->request->reading.gathered)
      break;
    iso_patch_key key;
    if (!find_missing_patch(context, part, *brick, &key))
      continue;
    const size_t before = iso_pages_pending(volume);
    if (!resident && iso_is_covered(part, context->depth, *brick))
      brick->level = ISO_NOT_WORTH_READING;
    else
      iso_surface_set_request(surfaces, key);
    pages += iso_pages_pending(volume) - before;
  }
  iso_surface_set_prefetch(surfaces);
  return end;
}

size_t iso_read_ahead_advance(iso_read_ahead *ahead, const iso_pass_context *context,
                              iso_brick_queue *queue) {
  for (int batches = 0; batches < 2 && ahead->ends[0] == queue->resolved; ++batches) {
    ahead->ends[0] = ahead->ends[1];
    ahead->ends[1] = prefetch_batch(context, &queue->bricks, ahead->ends[1]);
  }
  return ahead->ends[0];
}
