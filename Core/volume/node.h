/* A node of the octree over a volume: a cube of ISO_BRICK_CELLS << level cells along each axis. As
 * a brick, it has ISO_BRICK_CELLS cells along each axis that are 2^level samples wide. */
#ifndef ISO_VOLUME_NODE_H
#define ISO_VOLUME_NODE_H

#include "isosight/volume.h"

enum { ISO_MAX_LEVELS = 21, ISO_GHOST_CELLS = 3 /* the most layers beyond a shared face */ };

typedef struct iso_node {
  int32_t at[3]; /* among the nodes of its level */
  int32_t level;
} iso_node;

/* A node of one of several volumes that are shown together. */
typedef struct iso_part_node {
  iso_node node;
  uint32_t part;
} iso_part_node;

static inline iso_node iso_parent_of(iso_node node) {
  return (iso_node){{node.at[0] / 2, node.at[1] / 2, node.at[2] / 2}, node.level + 1};
}

/* The node's first and last sample along an axis. */
static inline int64_t iso_node_first(iso_node node, int axis) {
  return ((int64_t)node.at[axis] * ISO_BRICK_CELLS) << node.level;
}

static inline int64_t iso_node_last(const iso_volume *volume, iso_node node, int axis) {
  const int64_t last = iso_node_first(node, axis) + ((int64_t)ISO_BRICK_CELLS << node.level);
  return last < volume->samples[axis] ? last : volume->samples[axis] - 1;
}

#endif
