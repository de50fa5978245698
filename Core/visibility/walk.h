/* PHASE's traversal of one volume, roughly front to back.
 *
 * A round walks from the root through the nodes that have work left. Bricks that the maps or a
 * query call visible are listed for extraction. A node that is only possibly visible is listed for
 * the round's batch of queries, and the walk goes on past it. */
#ifndef ISO_VISIBILITY_WALK_H
#define ISO_VISIBILITY_WALK_H

#include "visibility/maps.h"
#include "visibility/part_view.h"

typedef struct iso_walk_output {
  iso_node_list *visible; /* bricks */
  iso_node_list *possible;
  int64_t decided_by_maps; /* nodes that needed no query */
} iso_walk_output;

typedef struct iso_walk_level {
  iso_node node;
  iso_flow flow;
  int nearest_octant;
  int next;
  bool in_view;
  bool work_left;
} iso_walk_level;

typedef struct iso_walk {
  const iso_part_view *view;
  int region_group; /* regions of later groups wait */
  double axis_lengths[3];
  iso_maps maps;
  uint8_t *states; /* a node's is set when its parent is opened */
  iso_walk_level path[ISO_MAX_LEVELS];
  int path_length;
  bool root_is_next;
} iso_walk;

/* It borrows the view, whose index must not change. Returns false if memory ran out. */
bool iso_walk_create(iso_walk *walk, const iso_part_view *view);
void iso_walk_release(iso_walk *walk);

/* Forgets what was decided, for a view that has been aimed anew. */
void iso_walk_restart(iso_walk *walk);

/* Takes a brick as visited, since its patches are at hand. Returns false if it already was, or if
 * it is no longer in scope and on the cut. */
bool iso_walk_adopt(iso_walk *walk, iso_node brick);

/* front is the visibility of the volume's own front faces. */
void iso_walk_begin_round(iso_walk *walk, iso_visibility front, int region_group);

/* Visits up to that many nodes. Returns false if memory ran out. */
bool iso_walk_advance(iso_walk *walk, int nodes, iso_walk_output *output);

static inline bool iso_walk_round_is_over(const iso_walk *walk) {
  return walk->path_length == 0 && !walk->root_is_next;
}

/* Records a query's answer for the next round. */
void iso_walk_settle(iso_walk *walk, iso_node node, iso_exposure exposure);

/* Leaves a node possible for one more round. Returns false if it has waited long enough. */
bool iso_walk_postpone(iso_walk *walk, iso_node node);

#endif
