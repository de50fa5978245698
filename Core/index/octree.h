/* The index's layout. Level 0 holds the bricks, and the last level the root.
 *
 * There is a brick for every eighth sample, so the last along an axis may have no cells. It still
 * owns the edges on that border of a welded mesh. */
#ifndef ISO_INDEX_OCTREE_H
#define ISO_INDEX_OCTREE_H

#include "isosight/index.h"
#include "volume/node.h"

typedef struct iso_level {
  int32_t size[3];
  int64_t first; /* the id of its first node */
} iso_level;

struct iso_index {
  int64_t samples[3];
  iso_level levels[ISO_MAX_LEVELS];
  int level_count;
  int64_t node_count;
  bool wide; /* ranges are pairs of doubles, as floats would blur the values */
  void *ranges;
  /* In a store's index: for each node from gap_level up, whether cells may be missing in it. */
  bool *gaps;
  int gap_level;
  int built_levels;
  int64_t built_rows; /* of the next level */
};

static inline int64_t iso_node_id(const iso_index *index, iso_node node) {
  const iso_level *level = &index->levels[node.level];
  return level->first + node.at[0] +
         level->size[0] * (node.at[1] + (int64_t)level->size[1] * node.at[2]);
}

static inline bool iso_node_exists(const iso_index *index, iso_node node) {
  bool exists = node.level < index->level_count;
  for (int axis = 0; exists && axis < 3; ++axis)
    exists = node.at[axis] >= 0 && node.at[axis] < index->levels[node.level].size[axis];
  return exists;
}

/* Bit a of octant picks the upper half along axis a. False if the tree does not branch there. */
static inline bool iso_node_child(const iso_index *index, iso_node node, int octant,
                                  iso_node *child) {
  *child = (iso_node){{2 * node.at[0] + (octant & 1), 2 * node.at[1] + (octant >> 1 & 1),
                       2 * node.at[2] + (octant >> 2)},
                      node.level - 1};
  const int32_t *size = index->levels[child->level].size;
  return child->at[0] < size[0] && child->at[1] < size[1] && child->at[2] < size[2];
}

/* Bound 0 is the least value and bound 1 the greatest. With no finite value they are reversed. */
static inline double iso_node_bound(const iso_index *index, int64_t id, int bound) {
  return index->wide ? ((const double *)index->ranges)[2 * id + bound]
                     : ((const float *)index->ranges)[2 * id + bound];
}

/* Whether the node may have samples both inside and outside. */
static inline bool iso_node_spans(const iso_index *index, int64_t id, double isovalue) {
  return iso_node_bound(index, id, 0) < isovalue && isovalue <= iso_node_bound(index, id, 1);
}

bool iso_index_fits(const iso_index *index, const iso_volume *volume);

static inline bool iso_needs_wide_ranges(iso_type type) {
  return iso_type_size(type) >= 4 && type != ISO_FLOAT32;
}

/* The ranges of count <= ISO_RANGE_RUN bricks along x, as an index holds them. */
void iso_measure_bricks(const iso_volume *volume, const int64_t corner[3], int count, double *low,
                        double *high);

/* An index to be filled in from a store: all zeros, and with its root no lower than gap_level. */
iso_index *iso_index_create_sparse(const int64_t samples[3], iso_type type, int gap_level);
void iso_set_range(iso_index *index, int64_t id, double low, double high);
void iso_join_children(iso_index *index, iso_node node);

/* Completes an index whose lower levels count as built. */
void iso_index_build_parents(iso_index *index);

#endif
