/* Reads of a store, gathered as in Wang and Chiang (2009), section 3.2.2. The more are gathered,
 * the less the disk seeks. The fewer, the more of them the patches so far can rule out. */
#include "engine/state.h"

#include "volume/source.h"

enum { MOST_TURNS = 64 };

/* About as many as hold the cut's bricks. */
static int64_t count_meta_cells(const iso_walk *walk, iso_node node) {
  const iso_index *index = walk->scope.index;
  if (!iso_scope_has(&walk->scope, node))
    return 0;
  iso_node inner = {{4 * node.at[0] + 1, 4 * node.at[1] + 1, 4 * node.at[2] + 1}, node.level - 2};
  if (inner.level <= 0 ||
      (iso_node_exists(index, inner) && iso_cut_state_of(walk->cut, index, inner) == ISO_LEAF))
    return 1;
  int64_t count = 0;
  for (int octant = 0; !iso_cut_ends_at(walk->cut, index, node) && octant < 8; ++octant)
    count += iso_node_child(index, node, octant, &inner) ? count_meta_cells(walk, inner) : 0;
  return count;
}

int64_t iso_turns_for_reading(const iso_engine *engine) {
  int64_t turns = 1;
  for (const iso_walk *walk = engine->walks; walk < engine->walks + engine->part_count; ++walk)
    if (walk->culling && iso_is_paged(&walk->scope.volume->field))
      turns = ISO_MAX(turns, 1 + count_meta_cells(walk, iso_scope_root(&walk->scope)) /
                                     iso_pages_cached(walk->scope.volume));
  return ISO_MIN(turns, MOST_TURNS);
}

static bool gather_lot(iso_engine *engine, size_t *end) {
  iso_patch_maker *maker = &engine->maker;
  size_t pending = 0;
  bool enough = true;
  for (; enough && *end < engine->pass.listed.visible.count; ++*end) {
    iso_part_node *brick = &engine->pass.listed.visible.items[*end];
    const iso_volume *volume = &engine->parts[brick->part].volume;
    const size_t before = iso_pages_pending(volume);
    const bool at_hand = iso_is_resident(volume, brick->node);
    if (!at_hand && pending >= (size_t)engine->reading.gathered)
      break;
    maker->jobs.count = 0;
    enough = iso_add_brick_jobs(engine, *brick);
    for (size_t i = 0; i < maker->jobs.count; ++i) {
      if (iso_cache_find(&engine->cache, maker->jobs.items[i].key))
        continue;
      if (!at_hand && iso_is_covered(engine, *brick))
        brick->node.level = ISO_NOT_WORTH_READING;
      else
        iso_patch_maker_want(maker, maker->jobs.items[i].key);
      break;
    }
    pending += iso_pages_pending(volume) - before;
  }
  for (size_t i = 0; i < engine->part_count; ++i)
    iso_prefetch_requested(&engine->parts[i].volume);
  return enough;
}

bool iso_gather_reads(iso_engine *engine) {
  size_t *ends = engine->pass.gathered;
  bool enough = true;
  for (int lots = 0; enough && lots < 2 && ends[0] == engine->pass.visible_done; ++lots) {
    ends[0] = ends[1];
    enough = gather_lot(engine, &ends[1]);
  }
  return enough;
}
