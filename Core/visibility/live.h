/* For rays: the live bricks of a view, which are those still to be found, as a tree. Each node has
 * a bit for each child with a live brick below it, and learns them when first asked. */
#ifndef ISO_VISIBILITY_LIVE_H
#define ISO_VISIBILITY_LIVE_H

#include "visibility/part_view.h"

typedef struct iso_live_tree {
  const iso_part_view *view;
  uint8_t *states; /* a byte for each node of the index, which the caller provides */
  bool root_is_live;
} iso_live_tree;

/* Makes every brick of the view live. */
void iso_live_restart(iso_live_tree *tree);

uint8_t iso_live_open(const iso_live_tree *tree, iso_node node);

static inline uint8_t *iso_live_state(const iso_live_tree *tree, iso_node node) {
  return tree->states + iso_node_id(tree->view->scope.index, node);
}

/* Of a live node that is no brick. Threads may ask at the same time. */
static inline uint8_t iso_live_children(const iso_live_tree *tree, iso_node node) {
  const uint8_t children = __atomic_load_n(iso_live_state(tree, node), __ATOMIC_ACQUIRE);
  return children ? children : iso_live_open(tree, node);
}

/* Finds the live node at that place, or the live brick above it. */
bool iso_live_find(const iso_live_tree *tree, iso_node *node);

/* The node must be live. */
void iso_live_remove(iso_live_tree *tree, iso_node node);

/* Removes it if it is a live brick. */
bool iso_live_take(iso_live_tree *tree, iso_node brick);

/* Removes all below a live node that the depths cover, and sets a byte for each tile of the picture
 * where the rest lies. False if nothing is left. Threads may prune nodes that are apart. */
bool iso_live_prune(const iso_live_tree *tree, iso_node node, const iso_depth *depth,
                    uint8_t *tiles);

#endif
