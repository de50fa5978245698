/* One volume as a camera sees it: which nodes matter, how fine they are, and where they fall. */
#ifndef ISO_VISIBILITY_PART_VIEW_H
#define ISO_VISIBILITY_PART_VIEW_H

#include "detail/cut.h"
#include "visibility/depth.h"

typedef ISO_LIST(iso_part_node) iso_node_list;

enum { ISO_REGION_LEVELS = 3, ISO_UNDIVIDED = -1, ISO_NO_REGION_GROUP = UINT8_MAX };

/* A part can be divided into regions: the nodes of one level, at most ISO_REGION_LEVELS below the
 * root. Regions are put into numbered groups, which are finished one after another. */
typedef struct iso_regions {
  int level; /* or ISO_UNDIVIDED */
  uint8_t groups[1 << 3 * ISO_REGION_LEVELS];
} iso_regions;

typedef struct iso_part_view {
  uint32_t number;
  iso_scope scope;
  iso_cut cut;
  iso_regions regions;
  iso_projection projection; /* of grid coordinates */
  double eye[4];             /* homogeneous, in grid coordinates */
  double eye_sample[3];      /* the samples that it lies between, as their mean index */
} iso_part_view;

/* Sets the projection and the eye, for a view that has its scope. Without a camera there is no
 * projection, and nodes come in a fixed order. Returns false for a degenerate camera. */
bool iso_part_view_aim(iso_part_view *view, const iso_camera *camera, const double shift[3]);

/* Whether the cut ends at the node, whose parent it splits. */
static inline bool iso_is_brick(const iso_part_view *view, iso_node node) {
  return iso_cut_ends_at(&view->cut, view->scope.index, node);
}

/* Children come front to back in the order of their octants, each XORed with this. */
int iso_nearest_octant(const iso_part_view *view, iso_node node);

iso_footprint iso_node_footprint(const iso_part_view *view, iso_node node);

/* Tests the node's box against the depths. Threads may ask at the same time. */
iso_answer iso_query_node(const iso_part_view *view, const iso_depth *depth, iso_node node);

/* Whether the depths hide the whole node. Without a depth buffer nothing is hidden. */
static inline bool iso_is_covered(const iso_part_view *view, const iso_depth *depth,
                                  iso_node node) {
  return depth && iso_query_node(view, depth, node).exposure == ISO_COVERED;
}

/* The group of the region that holds the node, in a part that is divided. */
static inline int iso_region_group_of(const iso_part_view *view, iso_node node) {
  const int up = view->regions.level - node.level;
  const iso_node region = {{node.at[0] >> up, node.at[1] >> up, node.at[2] >> up},
                           view->regions.level};
  return view->regions.groups[iso_node_id(view->scope.index, region) -
                              view->scope.index->levels[region.level].first];
}

#endif
