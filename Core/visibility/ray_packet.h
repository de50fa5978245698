/* Rays through pixels, in one volume's grid coordinates. Boxes are widened by what the rasteriser
 * could see of a triangle beyond them, so no ray slips between two bricks. */
#ifndef ISO_VISIBILITY_RAY_PACKET_H
#define ISO_VISIBILITY_RAY_PACKET_H

#include "visibility/live.h"

enum { ISO_PACKET = 16, ISO_NOT_FOUND = -1 /* in place of a node's level */ };

typedef struct iso_ray_space {
  const iso_live_tree *tree;
  iso_box box; /* the root's, widened */
  float margins[3];
} iso_ray_space;

/* Each runs from 0 to its end, and is relative to the box's low corner. */
typedef struct iso_ray_packet {
  float origins[3][ISO_PACKET];
  float inverse_directions[3][ISO_PACKET];
  float ends[ISO_PACKET]; /* negative for one that is not to be traced */
} iso_ray_packet;

iso_ray_space iso_ray_space_of(const iso_live_tree *tree);

/* Fills in a lane: from the near plane to just beyond that depth. */
void iso_aim_ray(const iso_ray_space *space, int32_t x, int32_t y, float depth,
                 iso_ray_packet *packet, int lane);

#endif
