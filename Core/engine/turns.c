#include "engine/state.h"

#include <string.h>

/* Outward from the focus, or else front to back. */
static double rank_of(const iso_engine *engine, const iso_walk *walk, iso_node region) {
  if (engine->detail.kind == ISO_DETAIL_FOCUS && engine->pass.handover == ISO_BY_REGION)
    return iso_focus_distance(&walk->scope, &engine->detail, iso_shift_of(engine), region);
  const iso_box box = iso_scope_box(&walk->scope, region);
  return walk->culling ? iso_box_footprint(&walk->projection, &box).nearest : 0;
}

static bool list_regions(iso_engine *engine, uint32_t part) {
  iso_walk *walk = &engine->walks[part];
  iso_part_state *state = &engine->states[part];
  const iso_index *index = walk->scope.index;
  /* No brick may be larger than a region, not even of the cut that regions replace. */
  const iso_cut *coarser = engine->pass.handover == ISO_BY_REGION ? &state->shown_cut : &state->cut;
  walk->region_level = ISO_MAX(index->level_count - 1 - ISO_REGION_LEVELS,
                               ISO_MAX(coarser->coarsest_leaf, index->gap_level));
  /* The turn of an empty region never comes, so that nothing is made again to meet it. */
  walk->turns = memset(state->turns, ISO_NO_TURN, sizeof state->turns);
  const int32_t *size = index->levels[walk->region_level].size;
  for (int32_t i = 0; i < size[0] * size[1] * size[2]; ++i) {
    const iso_node region = {{i % size[0], i / size[0] % size[1], i / size[0] / size[1]},
                             walk->region_level};
    if (iso_scope_has(&walk->scope, region) &&
        !ISO_APPEND(engine->pass.regions,
                    ((iso_ranked){rank_of(engine, walk, region), {region, part}})))
      return false;
  }
  return true;
}

bool iso_plan_turns(iso_engine *engine, int64_t turns) {
  iso_pass *pass = &engine->pass;
  pass->regions.count = 0;
  for (uint32_t part = 0; part < engine->part_count; ++part)
    if (!list_regions(engine, part))
      return false;
  iso_sort_ranked(pass->regions.items, pass->regions.count);
  pass->turns = (int)ISO_MAX(1, ISO_MIN((int64_t)pass->regions.count, ISO_MIN(turns, ISO_NO_TURN)));
  for (size_t i = 0; i < pass->regions.count; ++i) {
    const iso_part_node region = pass->regions.items[i].of;
    const iso_index *index = engine->parts[region.part].index;
    engine->states[region.part]
        .turns[iso_node_id(index, region.node) - index->levels[region.node.level].first] =
        (uint8_t)(i * (size_t)pass->turns / pass->regions.count);
  }
  return true;
}
