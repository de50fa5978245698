#include "visibility/batch.h"

#include "runtime/parallel.h"

#include <string.h>

enum { QUERIES_IN_A_TASK = 64, TILES_IN_A_BLOCK = ISO_BLOCK / 4 };

bool iso_batch_begin(iso_batch *batch, const iso_depth *depth) {
  const size_t tiles = iso_depth_tile_count(depth);
  if (!ISO_RESERVE(batch->claimed, tiles))
    return false;
  memset(batch->claimed.items, 0, tiles);
  batch->exposed = 0;
  return true;
}

void iso_batch_release(iso_batch *batch) {
  iso_free(batch->answers.items);
  iso_free(batch->claimed.items);
}

typedef struct query_job {
  const iso_depth *depth;
  const iso_walk *walks;
  const iso_part_node *nodes;
  iso_answer *answers;
} query_job;

static void query(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const query_job *job = context;
  for (int64_t i = begin; i < end; ++i) {
    const iso_walk *walk = &job->walks[job->nodes[i].part];
    const iso_box box = iso_scope_box(&walk->scope, job->nodes[i].node);
    job->answers[i] = iso_depth_query(job->depth, &walk->projection, &box);
  }
}

bool iso_batch_query(iso_batch *batch, const iso_depth *depth, const iso_walk *walks,
                     const iso_part_node *nodes, size_t first, size_t end) {
  if (!ISO_RESERVE(batch->answers, end))
    return false;
  query_job job = {depth, walks, nodes, batch->answers.items};
  iso_parallel_for((int64_t)first, (int64_t)end, QUERIES_IN_A_TASK, query, &job);
  return true;
}

void iso_batch_settle(iso_batch *batch, const iso_depth *depth, iso_walk *walks,
                      const iso_part_node *nodes, size_t first, size_t end) {
  const ptrdiff_t pitch = (ptrdiff_t)depth->blocks[0] * TILES_IN_A_BLOCK;
  for (size_t i = first; i < end; ++i) {
    const iso_answer *answer = &batch->answers.items[i];
    iso_walk *walk = &walks[nodes[i].part];
    batch->exposed += answer->exposure != ISO_COVERED;
    if (answer->exposure == ISO_WHOLLY_EXPOSED ||
        (answer->exposure == ISO_PARTLY_EXPOSED &&
         iso_cut_ends_at(walk->cut, walk->scope.index, nodes[i].node))) {
      if (batch->claimed.items[answer->pixel[1] / 4 * pitch + answer->pixel[0] / 4] &&
          iso_walk_postpone(walk, nodes[i].node))
        continue;
      const iso_rect rect = answer->rect;
      for (int32_t y = (rect.low[1] + 3) / 4; y < (rect.high[1] + 1) / 4; ++y)
        for (int32_t x = (rect.low[0] + 3) / 4; x < (rect.high[0] + 1) / 4; ++x)
          batch->claimed.items[y * pitch + x] = 1;
    }
    iso_walk_settle(walk, nodes[i].node, answer->exposure);
  }
}
