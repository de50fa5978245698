#include "volume/neighbours.h"

#include "runtime/memory.h"
#include "volume/array.h"

/* Takes the run from that block if it has the start, and else ends it where the block begins. */
static inline bool take_run(const iso_adjacent *block, bool cells, const int64_t start[3],
                            iso_held_run *run) {
  if (start[2] < block->first[2] || start[2] > block->last[2] - cells ||
      start[1] < block->first[1] || start[1] > block->last[1] - cells ||
      start[0] > block->last[0] - cells)
    return false;
  if (start[0] < block->first[0]) {
    run->count = (int)ISO_MIN(run->count, block->first[0] - start[0]);
    return false;
  }
  const int64_t x = start[0] - block->first[0];
  const int64_t y = start[1] - block->first[1];
  const int64_t z = start[2] - block->first[2];
  run->holder = block->volume;
  run->has_next_rows = start[1] < block->last[1] - cells && start[2] < block->last[2] - cells;
  run->id = cells ? iso_cell_id(block->volume, x, y, z) : iso_sample_id(block->volume, x, y, z);
  run->count = (int)ISO_MIN(run->count, block->last[0] - cells - start[0] + 1);
  return true;
}

iso_held_run iso_find_run(const iso_volume *volume, bool cells, const int64_t start[3], int count) {
  const int64_t *samples = volume->samples;
  const iso_adjacent itself = {volume, {0}, {samples[0] - 1, samples[1] - 1, samples[2] - 1}, 0};
  iso_held_run run = {.count = count};
  bool found = take_run(&itself, cells, start, &run);
  for (size_t i = 0; !found && i < volume->neighbours->count; ++i)
    found = take_run(&volume->neighbours->items[i], cells, start, &run);
  return run;
}
