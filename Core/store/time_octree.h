/* The persistent time-octree (Wang and Chiang, 2009).
 *
 * For one isovalue, the active meta-cells form a binary tree over the steps, with an octree below
 * each step. Both are compact: a node with one child is left out. A sweep from the least value to
 * the greatest inserts each meta-cell at its low end and deletes it at its high end, and every
 * state of the tree is kept as a version by node copying (Driscoll, Sarnak, Sleator and Tarjan,
 * 1989). */
#ifndef ISO_STORE_TIME_OCTREE_H
#define ISO_STORE_TIME_OCTREE_H

#include "runtime/memory.h"
#include "store/tiling.h"

/* A link is 0 for nothing, a node's number plus one, or a meta-cell's with the top bit set. */
#define ISO_META_LINK 0x80000000U

enum {
  ISO_TIME_FORK,
  ISO_TIME_STEP, /* its children are its octree, and the next step that has one */
  ISO_SPACE_FORK
};

enum {
  ISO_OCTREE_SLOT,
  ISO_NEXT_STEP_SLOT,
  ISO_UPDATE_SLOTS = 4,
  ISO_TIME_NODE_WORDS = 10 + 2 * ISO_UPDATE_SLOTS,
  ISO_MOST_NODES_FOR_INTERVAL = 16, /* far more than node copying ever needs */
  ISO_SEGMENT_MAX_STEPS = 4096
};

typedef struct iso_time_node {
  uint32_t first;  /* step or meta-cell, of the 2^level along each axis that it spans */
  uint32_t traits; /* kind + 16 level + 2^16 (four bits for the slot of each update) */
  uint32_t children[8];
  uint32_t versions[ISO_UPDATE_SLOTS]; /* from which each update holds, rising; 0 if unused */
  uint32_t updates[ISO_UPDATE_SLOTS];
} iso_time_node;

/* Version v, from 1 on, holds for the isovalues above values[v - 1], and has the root roots[v - 1].
 * All zeros is an empty tree. */
typedef struct iso_time_octree {
  ISO_LIST(iso_time_node) nodes;
  ISO_LIST(double) values;
  ISO_LIST(uint32_t) roots;
} iso_time_octree;

void iso_time_octree_release(iso_time_octree *tree);

/* A meta-cell is active where low < isovalue <= high. */
typedef struct iso_interval {
  double low;
  double high;
} iso_interval;

/* From an interval for each step and each of the tiling's finest meta-cells, into an empty tree. */
bool iso_time_octree_build(const iso_tiling *tiling, const iso_interval *intervals, int64_t steps,
                           iso_time_octree *tree);

/* The first step, from the one asked for on, that has active meta-cells. */
typedef struct iso_time_place {
  uint32_t version;
  uint32_t link; /* 0 if there is none */
} iso_time_place;

/* These return false for a tree that is not sound, in a bounded time. */
bool iso_time_octree_find(const iso_time_octree *tree, double isovalue, uint32_t step,
                          iso_time_place *place);
bool iso_time_octree_advance(const iso_time_octree *tree, uint32_t step, iso_time_place *place);
bool iso_time_octree_visit(const iso_time_octree *tree, const iso_tiling *tiling,
                           iso_time_place place, uint32_t step, iso_active_visitor *visit,
                           void *context);

#endif
