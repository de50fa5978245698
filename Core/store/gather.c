/* Copies runs of samples, and scattered ones, out of the meta-cells that hold them. */
#include "store/cursor.h"

#include "volume/array.h"

#include <string.h>

/* A sample's place on a level's lattice. False if it is not on it. */
static bool place_on_level(const iso_tiling *tiling, int level, const int64_t sample[3],
                           int64_t at[3]) {
  for (int axis = 0; axis < 3; ++axis) {
    at[axis] = (sample[axis] + ((int64_t)1 << level) - 1) >> level;
    if (at[axis] << level != sample[axis] && sample[axis] != tiling->levels[0].samples[axis] - 1)
      return false;
  }
  return true;
}

static bool holds(const iso_block *block, const int64_t at[3]) {
  for (int axis = 0; axis < 3; ++axis)
    if ((uint64_t)(at[axis] - block->from[axis]) >= (uint64_t)block->size[axis])
      return false;
  return true;
}

/* With the halos and the levels, a sample is in many meta-cells. Any that is cached will do. */
static iso_node find_holder(const iso_cursor *cursor, int32_t plane, const int64_t sample[3],
                            int levels) {
  const iso_tiling *tiling = &cursor->store->tiling;
  iso_node owner = {.level = 0};
  int64_t at[3];
  for (int level = 0; level < levels && place_on_level(tiling, level, sample, at); ++level) {
    int32_t other[3];
    int choices = 0;
    owner.level = level;
    for (int axis = 0; axis < 3; ++axis) {
      owner.at[axis] = iso_meta_along(tiling, level, axis, at[axis]);
      const int64_t within = at[axis] - (int64_t)owner.at[axis] * ISO_META_CELLS;
      other[axis] = owner.at[axis] + (within == ISO_META_CELLS - 1) - (within <= 1);
      choices |= (other[axis] != owner.at[axis] && other[axis] >= 0 &&
                  other[axis] < tiling->levels[level].size[axis])
                 << axis;
    }
    for (int choice = 0; choice <= choices; ++choice) {
      iso_node meta = owner;
      for (int axis = 0; axis < 3; ++axis)
        meta.at[axis] = (choice & choices) >> axis & 1 ? other[axis] : owner.at[axis];
      if (iso_is_cached(cursor, plane, iso_meta_id(tiling, meta)))
        return meta;
    }
  }
  return owner;
}

void iso_stored_gather(const iso_stored *stored, int32_t component, const int64_t *ids,
                       int64_t first, int count, void *values) {
  iso_cursor *cursor = stored->handle.owner;
  const iso_tiling *tiling = &cursor->store->tiling;
  const int32_t plane = stored->first_plane + component;
  const size_t width = iso_type_size(cursor->store->arrays[stored->array].type);
  const int64_t row = tiling->levels[0].samples[0] - stored->by_cell_ids;
  const int64_t rows = tiling->levels[0].samples[1] - stored->by_cell_ids;
  const int levels = ids || count == 1 ? tiling->level_count : 1;
  const char *samples = NULL;
  iso_block block = {{0}, {0}};
  int level = 0;
  for (int64_t done = 0, run = 1; done < count; done += run) {
    const int64_t id = ids ? ids[done] : first + done;
    const int64_t sample[3] = {id % row, id / row % rows, id / row / rows};
    int64_t at[3] = {0};
    if (!samples || !place_on_level(tiling, level, sample, at) || !holds(&block, at)) {
      const iso_node meta = find_holder(cursor, plane, sample, levels);
      samples = iso_meta_cell_samples(cursor, plane, iso_meta_id(tiling, meta));
      block = iso_meta_samples(tiling, meta);
      level = meta.level;
      (void)place_on_level(tiling, level, sample, at);
    }
    if (levels == 1)
      run = ISO_MIN(count - done, ISO_MIN(block.from[0] + block.size[0], row) - at[0]);
    memcpy((char *)values + (size_t)done * width,
           samples + (size_t)iso_offset_in(&block, at) * width, (size_t)run * width);
  }
}
