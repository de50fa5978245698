/* A cut through the octree: the nodes that are extracted as bricks. Bricks that touch, if only at a
 * corner, differ by at most one level. */
#ifndef ISO_DETAIL_CUT_H
#define ISO_DETAIL_CUT_H

#include "detail/scope.h"
#include "isosight/detail.h"

typedef enum iso_cut_state { ISO_OFF_CUT, ISO_LEAF, ISO_SPLIT } iso_cut_state;

/* All zeros is the cut of full detail. */
typedef struct iso_cut {
  bool coarsened;
  int coarsest_leaf;
  uint8_t *states; /* of the nodes above level 0, if coarsened */
} iso_cut;

/* The detail's cut, ended at the draft level. What finer levels did to balance it stays, so the
 * cuts of two draft levels in a row can be mixed. The camera matters only to ISO_DETAIL_PIXEL. */
iso_status iso_cut_build(iso_cut *cut, const iso_scope *scope, const iso_detail *detail,
                         int draft_level, const iso_camera *camera, const double shift[3]);
bool iso_cut_copy(iso_cut *to, const iso_cut *from, const iso_index *index);
bool iso_cuts_are_equal(const iso_cut *a, const iso_cut *b, const iso_index *index);

/* For a node above level 0. At full detail every node counts as split. */
static inline iso_cut_state iso_cut_state_of(const iso_cut *cut, const iso_index *index,
                                             iso_node node) {
  return cut->coarsened
             ? (iso_cut_state)cut->states[iso_node_id(index, node) - index->levels[1].first]
             : ISO_SPLIT;
}

/* For a node in scope whose parent is split. */
static inline bool iso_cut_ends_at(const iso_cut *cut, const iso_index *index, iso_node node) {
  return node.level == 0 || iso_cut_state_of(cut, index, node) != ISO_SPLIT;
}

/* Says which cut holds at a node, where one replaces another region by region. */
typedef const iso_cut *iso_cut_finder(const void *context, iso_node node);

/* The neighbours that a brick must adapt to, as iso_brick_spec wants them. */
uint32_t iso_unlike_neighbours(const iso_index *index, iso_node brick, bool merging,
                               iso_cut_finder *find, const void *context);

/* The finder for one cut, which is its context. */
const iso_cut *iso_same_cut(const void *cut, iso_node node);

/* From the focus to the node, in world units. */
double iso_focus_distance(const iso_scope *scope, const iso_detail *detail, const double shift[3],
                          iso_node node);

#endif
