/* A bounding volume hierarchy over boxes, in one array. The middle of a range is its root. */
#ifndef ISO_GEOMETRY_BOX_TREE_H
#define ISO_GEOMETRY_BOX_TREE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct iso_aligned_box {
  double low[3];
  double high[3];
} iso_aligned_box;

typedef struct iso_box_node {
  iso_aligned_box box; /* the caller sets these two */
  size_t id;
  iso_aligned_box subtree;
  double key;
} iso_box_node;

/* Reorders the nodes. Their boxes must be finite. */
void iso_box_tree_build(iso_box_node *nodes, size_t count);

/* Visits the id of each box that meets the given one. False as soon as a visit returns false. */
bool iso_box_tree_visit(const iso_box_node *nodes, size_t count, const iso_aligned_box *box,
                        bool (*visit)(void *context, size_t id), void *context);

#endif
