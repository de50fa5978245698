/* A stamp is the samples of a tile that one vector holds: 4 wide, and as high as it reaches. */
#ifndef ISO_VISIBILITY_STAMP_H
#define ISO_VISIBILITY_STAMP_H

#include "simd/vector.h"
#include "visibility/depth.h"

enum { STAMP_HEIGHT = ISO_LANES / ISO_STAMP_WIDTH };

ISO_INLINE ints stamp_x(void) {
  return lane_numbers() & 3;
}
ISO_INLINE ints stamp_y(void) {
  return lane_numbers() >> 2;
}

#endif
