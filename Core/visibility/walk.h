/* PHASE's traversal of one volume: front to back, in loose order.
 *
 * A round walks from the root through the nodes that have work left. Bricks that the maps or a
 * query call visible are listed for extraction. A node that is only possible is listed for the
 * round's batch of queries, and the walk goes on past it. */
#ifndef ISO_VISIBILITY_WALK_H
#define ISO_VISIBILITY_WALK_H

#include "detail/cut.h"
#include "runtime/memory.h"
#include "visibility/depth.h"
#include "visibility/maps.h"

typedef struct iso_walk_output {
  ISO_LIST(iso_part_node) visible; /* bricks */
  ISO_LIST(iso_part_node) possible;
  int64_t decided_by_maps;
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
  iso_scope scope;
  uint32_t part_number;
  const iso_cut *cut;
  /* If not NULL, a turn for each node of region_level, and those after the present one wait. */
  const uint8_t *turns;
  int region_level;
  int turn;
  bool culling;
  iso_projection projection; /* of grid coordinates */
  double eye[4];             /* homogeneous, in grid coordinates */
  double eye_sample[3];      /* the samples that it lies between, as their mean index */
  double axis_lengths[3];
  iso_maps maps;
  uint8_t *states; /* a node's is set when its parent is opened */
  iso_walk_level path[ISO_MAX_LEVELS];
  int path_length;
  bool root_is_next;
  bool root_is_live; /* where rays use the states: see live.h */
} iso_walk;

bool iso_walk_create(iso_walk *walk, const iso_index *index, uint32_t part_number);
void iso_walk_release(iso_walk *walk);

/* Forgets what was decided. With no camera nothing is culled. False for a degenerate camera. */
bool iso_walk_begin_view(iso_walk *walk, const iso_scope *scope, const iso_cut *cut,
                         const iso_camera *camera, const double shift[3]);

/* Takes a brick as visited, since its patches are at hand. False if it already was, or if
 * it is no longer in scope and on the cut. */
bool iso_walk_adopt(iso_walk *walk, iso_node brick);

/* outside is the visibility of the volume's own front faces. */
void iso_walk_begin_round(iso_walk *walk, iso_visibility outside);

/* Visits up to that many nodes. False if memory ran out. */
bool iso_walk_advance(iso_walk *walk, int nodes, iso_walk_output *output);

static inline bool iso_walk_round_is_over(const iso_walk *walk) {
  return walk->path_length == 0 && !walk->root_is_next;
}

static inline int iso_walk_turn_of(const iso_walk *walk, iso_node node) {
  const int up = walk->region_level - node.level;
  const iso_node region = {{node.at[0] >> up, node.at[1] >> up, node.at[2] >> up},
                           walk->region_level};
  return walk->turns[iso_node_id(walk->scope.index, region) -
                     walk->scope.index->levels[region.level].first];
}

/* Children come front to back in the order of their octants, each XORed with this. */
int iso_walk_nearest_octant(const iso_walk *walk, iso_node node);

/* Records a query's answer for the next round. */
void iso_walk_settle(iso_walk *walk, iso_node node, iso_exposure exposure);

/* Leaves a node possible for one more round. False if it has waited long enough. */
bool iso_walk_postpone(iso_walk *walk, iso_node node);

#endif
