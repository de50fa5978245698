#include "visibility/live.h"

/* A state of 0 is that of a node that was never asked. One that loses its last child leaves its
 * parent, and so is not asked again. */

void iso_live_restart(iso_live_tree *tree) {
  const iso_node root = iso_scope_root(&tree->view->scope);
  tree->root_is_live = iso_scope_has(&tree->view->scope, root);
  *iso_live_state(tree, root) = 0;
}

/* Threads that race here write the same, or make another open a child again. */
uint8_t iso_live_open(const iso_live_tree *tree, iso_node node) {
  uint8_t children = 0;
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if (!iso_node_child(tree->view->scope.index, node, octant, &child) ||
        !iso_scope_has(&tree->view->scope, child))
      continue;
    children |= (uint8_t)(1 << octant);
    if (child.level > 0)
      __atomic_store_n(iso_live_state(tree, child), 0, __ATOMIC_RELAXED);
  }
  __atomic_store_n(iso_live_state(tree, node), children, __ATOMIC_RELEASE);
  return children;
}

static int octant_of(iso_node node) {
  return (node.at[0] & 1) | (node.at[1] & 1) << 1 | (node.at[2] & 1) << 2;
}

bool iso_live_find(const iso_live_tree *tree, iso_node *node) {
  if (!tree->root_is_live || !iso_node_exists(tree->view->scope.index, *node))
    return false;
  iso_node above = iso_scope_root(&tree->view->scope);
  while (above.level > node->level && !iso_is_brick(tree->view, above)) {
    const int up = above.level - 1 - node->level;
    const iso_node child = {{node->at[0] >> up, node->at[1] >> up, node->at[2] >> up},
                            above.level - 1};
    if (!(iso_live_children(tree, above) >> octant_of(child) & 1))
      return false;
    above = child;
  }
  *node = above;
  return true;
}

void iso_live_remove(iso_live_tree *tree, iso_node node) {
  for (; node.level < iso_scope_root(&tree->view->scope).level; node = iso_parent_of(node))
    if ((*iso_live_state(tree, iso_parent_of(node)) &= (uint8_t) ~(1 << octant_of(node))) != 0)
      return;
  tree->root_is_live = false;
}

bool iso_live_take(iso_live_tree *tree, iso_node brick) {
  iso_node found = brick;
  if (!iso_live_find(tree, &found) || found.level != brick.level ||
      !iso_is_brick(tree->view, brick))
    return false;
  iso_live_remove(tree, brick);
  return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes them. */
bool iso_live_prune(const iso_live_tree *tree, iso_node node, const iso_depth *depth,
                    uint8_t *tiles) {
  const iso_answer answer = iso_query_node(tree->view, depth, node);
  if (answer.exposure == ISO_COVERED)
    return false;
  if (iso_is_brick(tree->view, node)) {
    for (int32_t y = answer.rect.low[1] & ~3; y <= answer.rect.high[1]; y += 4)
      for (int32_t x = answer.rect.low[0] & ~3; x <= answer.rect.high[0]; x += 4)
        __atomic_store_n(tiles + iso_depth_place(depth, x, y) / 16, 1, __ATOMIC_RELAXED);
    return true;
  }
  uint8_t children = iso_live_children(tree, node);
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if ((children >> octant & 1) && iso_node_child(tree->view->scope.index, node, octant, &child) &&
        !iso_live_prune(tree, child, depth, tiles))
      children &= (uint8_t) ~(1 << octant);
  }
  *iso_live_state(tree, node) = children;
  return children != 0;
}
