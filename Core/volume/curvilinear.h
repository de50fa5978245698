#ifndef ISO_VOLUME_CURVILINEAR_H
#define ISO_VOLUME_CURVILINEAR_H

#include "geometry/projection.h"
#include "isosight/curvilinear.h"
#include "volume/array.h"
#include "volume/node.h"

typedef struct iso_box_level {
  int64_t size[3];
  iso_box *boxes;
} iso_box_level;

struct iso_curvilinear {
  int64_t samples[3];
  iso_type type;
  const void *positions;
  bool left_handed; /* in most of its cells */
  bool closed[3];   /* the last samples along that axis lie on the first, as around a globe */
  iso_box_level levels[ISO_MAX_LEVELS];
  int level_count;
};

static inline void iso_position_of(const iso_curvilinear *grid, int64_t sample, double to[3]) {
  for (int axis = 0; axis < 3; ++axis)
    to[axis] = grid->type == ISO_FLOAT32 ? ((const float *)grid->positions)[3 * sample + axis]
                                         : ((const double *)grid->positions)[3 * sample + axis];
}

/* The bounds of a node's samples, in the world. */
static inline iso_box *iso_box_of_node(const iso_curvilinear *grid, iso_node node) {
  const iso_box_level *level = &grid->levels[node.level];
  return &level->boxes[node.at[0] + level->size[0] * (node.at[1] + level->size[1] * node.at[2])];
}

#endif
