#include "visibility/batch.h"

#include <string.h>

bool iso_batch_begin(iso_batch *batch, const iso_depth *depth) {
  const size_t tiles = iso_depth_tile_count(depth);
  if (!ISO_RESERVE(batch->claimed, tiles))
    return false;
  memset(batch->claimed.items, 0, tiles);
  batch->tiles_in_a_row = (ptrdiff_t)depth->blocks[0] * (ISO_BLOCK / 4);
  batch->exposed = 0;
  return true;
}

void iso_batch_release(iso_batch *batch) {
  iso_free(batch->claimed.items);
}

void iso_batch_settle(iso_batch *batch, iso_walk *walk, iso_node node, const iso_answer *answer) {
  const ptrdiff_t pitch = batch->tiles_in_a_row;
  batch->exposed += answer->exposure != ISO_COVERED;
  if (answer->exposure == ISO_WHOLLY_EXPOSED ||
      (answer->exposure == ISO_PARTLY_EXPOSED && iso_is_brick(walk->view, node))) {
    if (batch->claimed.items[answer->pixel[1] / 4 * pitch + answer->pixel[0] / 4] &&
        iso_walk_postpone(walk, node))
      return;
    const iso_rect rect = answer->rect;
    for (int32_t y = (rect.low[1] + 3) / 4; y < (rect.high[1] + 1) / 4; ++y)
      for (int32_t x = (rect.low[0] + 3) / 4; x < (rect.high[0] + 1) / 4; ++x)
        batch->claimed.items[y * pitch + x] = 1;
  }
  iso_walk_settle(walk, node, answer->exposure);
}
