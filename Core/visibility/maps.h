/* PHASE's visibility maps: a quadtree for each of the six directions along the volume's axes.
 *
 * An entry stands for a column of nodes, and holds the visibility of the back face of the last one
 * visited, which is the front face of the next. A parent is the bitwise OR of its children. Setting
 * an entry sets its subtree lazily, so each node of a traversal costs a constant time. */
#ifndef ISO_VISIBILITY_MAPS_H
#define ISO_VISIBILITY_MAPS_H

#include "index/octree.h"

typedef enum iso_visibility { ISO_OCCLUDED = 0, ISO_POSSIBLE = 1, ISO_VISIBLE = 3 } iso_visibility;

/* For each axis, bit 0 if rays cross the node upward and bit 1 if downward. Both are set where the
 * eye is between its faces, and it then has two back faces and no front face. */
typedef struct iso_flow {
  uint8_t along[3];
} iso_flow;

enum { ISO_UPWARD = 1, ISO_DOWNWARD = 2, ISO_BOTH_WAYS = 3 };

typedef struct iso_maps {
  const iso_index *index;
  uint8_t *entries; /* an upward and a downward one for each column */
  int64_t first[ISO_MAX_LEVELS][3];
} iso_maps;

bool iso_maps_create(iso_maps *maps, const iso_index *index);
void iso_maps_reset(iso_maps *maps, iso_visibility everywhere);

/* Occluded along an axis without a front face. */
void iso_maps_get(const iso_maps *maps, iso_node node, iso_flow flow, iso_visibility fronts[3]);
void iso_maps_set(iso_maps *maps, iso_node node, iso_flow flow, const iso_visibility faces[3]);

/* Call these before and after visiting a node's children. */
void iso_maps_descend(iso_maps *maps, iso_node node, iso_flow flow);
void iso_maps_ascend(iso_maps *maps, iso_node node, iso_flow flow);

/* The back faces of an empty node. to_eye is the direction to the eye, along the axes. */
void iso_propagate(const iso_visibility fronts[3], const double to_eye[3], iso_visibility backs[3]);

#endif
