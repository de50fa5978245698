#include "geometry/box_tree.h"

#include "runtime/memory.h"

#include <stdlib.h>

static int by_key(const void *a, const void *b) {
  const iso_box_node *left = a;
  const iso_box_node *right = b;
  if (left->key != right->key)
    return left->key < right->key ? -1 : 1;
  return left->id < right->id ? -1 : 1;
}

static double centre_along(const iso_box_node *node, int axis) {
  return (node->box.low[axis] + node->box.high[axis]) / 2;
}

void iso_box_tree_build(iso_box_node *nodes, size_t count) {
  if (count == 0)
    return;
  iso_aligned_box all = nodes[0].box;
  int split = 0;
  double widest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    double least = centre_along(nodes, axis);
    double most = least;
    for (size_t i = 1; i < count; ++i) {
      all.low[axis] = ISO_MIN(all.low[axis], nodes[i].box.low[axis]);
      all.high[axis] = ISO_MAX(all.high[axis], nodes[i].box.high[axis]);
      least = ISO_MIN(least, centre_along(nodes + i, axis));
      most = ISO_MAX(most, centre_along(nodes + i, axis));
    }
    split = most - least > widest ? axis : split;
    widest = ISO_MAX(widest, most - least);
  }
  for (size_t i = 0; i < count; ++i)
    nodes[i].key = centre_along(nodes + i, split);
  qsort(nodes, count, sizeof *nodes, by_key);
  const size_t middle = count / 2;
  nodes[middle].subtree = all;
  iso_box_tree_build(nodes, middle);
  iso_box_tree_build(nodes + middle + 1, count - middle - 1);
}

static bool boxes_meet(const iso_aligned_box *a, const iso_aligned_box *b) {
  bool meet = true;
  for (int axis = 0; axis < 3; ++axis)
    meet = meet && a->low[axis] <= b->high[axis] && b->low[axis] <= a->high[axis];
  return meet;
}

bool iso_box_tree_visit(const iso_box_node *nodes, size_t count, const iso_aligned_box *box,
                        bool (*visit)(void *context, size_t id), void *context) {
  const size_t middle = count / 2;
  if (count == 0 || !boxes_meet(&nodes[middle].subtree, box))
    return true;
  return iso_box_tree_visit(nodes, middle, box, visit, context) &&
         (!boxes_meet(&nodes[middle].box, box) || visit(context, nodes[middle].id)) &&
         iso_box_tree_visit(nodes + middle + 1, count - middle - 1, box, visit, context);
}
