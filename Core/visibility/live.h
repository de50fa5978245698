/* For rays: the bricks of a view that are still to be found, as a tree in a walk's states. Each
 * node has a bit for each child with such a brick below it, and learns them when first asked. */
#ifndef ISO_VISIBILITY_LIVE_H
#define ISO_VISIBILITY_LIVE_H

#include "visibility/walk.h"

/* For a walk that has begun its view. */
void iso_live_begin(iso_walk *walk);

uint8_t iso_live_open(const iso_walk *walk, iso_node node);

static inline uint8_t *iso_live_state(const iso_walk *walk, iso_node node) {
  return walk->states + iso_node_id(walk->scope.index, node);
}

/* Of a live node that is no brick. Threads may ask at the same time. */
static inline uint8_t iso_live_children(const iso_walk *walk, iso_node node) {
  const uint8_t children = __atomic_load_n(iso_live_state(walk, node), __ATOMIC_ACQUIRE);
  return children ? children : iso_live_open(walk, node);
}

static inline bool iso_is_brick(const iso_walk *walk, iso_node node) {
  return iso_cut_ends_at(walk->cut, walk->scope.index, node);
}

/* Finds the live node at that place, or the live brick above it. */
bool iso_live_find(const iso_walk *walk, iso_node *node);

/* The node must be live. */
void iso_live_remove(iso_walk *walk, iso_node node);

/* Removes it if it is a live brick. */
bool iso_live_take(iso_walk *walk, iso_node brick);

/* Removes all below a live node that the depths cover, and sets a byte for each tile of the picture
 * where the rest lies. False if nothing is left. Threads may prune nodes that are apart. */
bool iso_live_prune(const iso_walk *walk, iso_node node, const iso_depth *depth, uint8_t *tiles);

#endif
