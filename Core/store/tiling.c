#include "store/tiling.h"

static int64_t parts_of(int64_t whole, int64_t part) {
  return (whole + part - 1) / part;
}

iso_tiling iso_tiling_of(const int64_t samples[3]) {
  iso_tiling tiling = {.range_table_count = 1};
  const int64_t longest = ISO_MAX(samples[0], ISO_MAX(samples[1], samples[2]));
  for (bool top = false; !top; ++tiling.level_count) {
    const int64_t width = (int64_t)1 << tiling.level_count;
    iso_tiling_level *level = &tiling.levels[tiling.level_count];
    for (int axis = 0; axis < 3; ++axis) {
      level->samples[axis] = parts_of(samples[axis] - 1, width) + 1;
      level->size[axis] = (int32_t)parts_of(samples[axis], ISO_META_CELLS * width);
    }
    level->first = tiling.count;
    tiling.count += (int64_t)level->size[0] * level->size[1] * level->size[2];
    top = tiling.level_count >= ISO_META_LEVEL && ISO_BRICK_CELLS * width >= longest;
  }
  tiling.finest_count = tiling.levels[1].first;
  for (int axis = 0; axis < 3; ++axis) {
    tiling.range_tables[axis] =
        (int32_t)parts_of(tiling.levels[0].size[axis], axis < 2 ? ISO_RANGE_TABLE_SIDE : 1);
    tiling.range_table_count *= tiling.range_tables[axis];
  }
  return tiling;
}

void iso_tiling_add_ridged(iso_tiling *tiling) {
  tiling->ridged_count = tiling->count - tiling->levels[ISO_FIRST_RIDGED_LEVEL].first;
  tiling->count += tiling->ridged_count;
}

iso_node iso_meta_at(const iso_tiling *tiling, int64_t id) {
  if (id >= tiling->count - tiling->ridged_count)
    id -= tiling->ridged_count;
  iso_node meta = {.level = 0};
  while (meta.level + 1 < tiling->level_count && tiling->levels[meta.level + 1].first <= id)
    ++meta.level;
  const iso_tiling_level *level = &tiling->levels[meta.level];
  id -= level->first;
  for (int axis = 0; axis < 3; id /= level->size[axis++])
    meta.at[axis] = (int32_t)(id % level->size[axis]);
  return meta;
}

iso_block iso_meta_samples(const iso_tiling *tiling, iso_node meta) {
  iso_block block;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t start = (int64_t)meta.at[axis] * ISO_META_CELLS - 1;
    block.from[axis] = ISO_MAX(start, 0);
    block.size[axis] =
        ISO_MIN(start + ISO_META_SIDE, tiling->levels[meta.level].samples[axis]) - block.from[axis];
  }
  return block;
}

iso_block iso_range_table_bricks(const iso_tiling *tiling, int64_t range_table) {
  iso_block block;
  for (int axis = 0; axis < 3; range_table /= tiling->range_tables[axis++]) {
    const int64_t side = (axis < 2 ? ISO_RANGE_TABLE_SIDE : 1) << ISO_META_LEVEL;
    block.from[axis] = range_table % tiling->range_tables[axis] * side;
    block.size[axis] = ISO_MIN(side, parts_of(tiling->levels[0].samples[axis], ISO_BRICK_CELLS) -
                                         block.from[axis]);
  }
  return block;
}

uint64_t iso_morton(const int32_t at[3]) {
  uint64_t code = 0;
  for (int axis = 0; axis < 3; ++axis)
    for (uint32_t bits = (uint32_t)at[axis]; bits; bits &= bits - 1)
      code |= (uint64_t)1 << (3 * __builtin_ctz(bits) + axis);
  return code;
}
