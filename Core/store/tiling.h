/* How a step is cut into meta-cells.
 *
 * A meta-cell of level L holds 4^3 bricks of that level, and their halo, so that each of their
 * tiles loads from it alone. Meta-cells are numbered by level, and then with x fastest. Those
 * of the ridged levels, which ridges.c describes, follow in the same order. */
#ifndef ISO_STORE_TILING_H
#define ISO_STORE_TILING_H

#include "index/octree.h"
#include "isosight/store.h"
#include "runtime/memory.h"
#include "volume/source.h"

enum {
  ISO_META_LEVEL = ISO_PAGE_LEVELS, /* of the index, at which a node is a meta-cell of level 0 */
  ISO_META_SIDE = ISO_META_CELLS + 3,
  ISO_META_SAMPLES = ISO_META_SIDE * ISO_META_SIDE * ISO_META_SIDE,
  ISO_FIRST_RIDGED_LEVEL = 2,
  ISO_RANGE_TABLE_SIDE = 8 /* meta-cells along x and y whose bricks' ranges are stored together */
};

typedef struct iso_tiling_level {
  int64_t samples[3];
  int32_t size[3]; /* in meta-cells */
  int64_t first;
} iso_tiling_level;

typedef struct iso_tiling {
  iso_tiling_level levels[ISO_MAX_LEVELS];
  int level_count;
  int64_t finest_count;
  int64_t count;
  int64_t ridged_count; /* of those, the last so many */
  int32_t range_tables[3];
  int64_t range_table_count;
} iso_tiling;

/* Of a checked volume. */
iso_tiling iso_tiling_of(const int64_t samples[3]);

/* Here a node stands for a meta-cell of its level. */
static inline int64_t iso_meta_id(const iso_tiling *tiling, iso_node meta) {
  const iso_tiling_level *level = &tiling->levels[meta.level];
  return level->first + meta.at[0] +
         level->size[0] * (meta.at[1] + (int64_t)level->size[1] * meta.at[2]);
}

void iso_tiling_add_ridged(iso_tiling *tiling);

/* The same as iso_meta_id, where there is no ridged meta-cell. */
static inline int64_t iso_ridged_id(const iso_tiling *tiling, iso_node meta) {
  return iso_meta_id(tiling, meta) +
         (meta.level >= ISO_FIRST_RIDGED_LEVEL ? tiling->ridged_count : 0);
}

iso_node iso_meta_at(const iso_tiling *tiling, int64_t id);

static inline iso_node iso_meta_of_brick(iso_node brick) {
  return (iso_node){
      {brick.at[0] >> ISO_META_LEVEL, brick.at[1] >> ISO_META_LEVEL, brick.at[2] >> ISO_META_LEVEL},
      brick.level};
}

static inline int64_t iso_range_table_of(const iso_tiling *tiling, const int32_t meta[3]) {
  return meta[0] / ISO_RANGE_TABLE_SIDE +
         tiling->range_tables[0] *
             (meta[1] / ISO_RANGE_TABLE_SIDE + (int64_t)tiling->range_tables[1] * meta[2]);
}

/* Samples of a level, or bricks. */
typedef struct iso_block {
  int64_t from[3];
  int64_t size[3];
} iso_block;

static inline int64_t iso_offset_in(const iso_block *block, const int64_t at[3]) {
  return at[0] - block->from[0] +
         block->size[0] * (at[1] - block->from[1] + block->size[1] * (at[2] - block->from[2]));
}

/* The meta-cell that has a place on a level's lattice, other than in its halo if it can. */
static inline int32_t iso_meta_along(const iso_tiling *tiling, int level, int axis, int64_t at) {
  return (int32_t)ISO_MIN(at / ISO_META_CELLS, tiling->levels[level].size[axis] - 1);
}

iso_block iso_meta_samples(const iso_tiling *tiling, iso_node meta);
iso_block iso_range_table_bricks(const iso_tiling *tiling, int64_t range_table);

/* The bits of x, y and z in turn, which keeps neighbours close. */
uint64_t iso_morton(const int32_t at[3]);

#endif
