/* Counts the triangles of many cells together, with no look at their cases. */
#ifndef ISO_EXTRACT_TRIANGLE_COUNT_H
#define ISO_EXTRACT_TRIANGLE_COUNT_H

#include "simd/bits.h"

/* Each vector has a bit for each cell: whether it is crossed, and whether its corner x + 2y + 4z is
 * inside. By Euler's formula, a crossed cell has a triangle for each inside corner, less two for
 * each face that is wholly inside, and less four if only two opposite corners are outside. Returns
 * a count for each lane. */
ISO_INLINE bits triangles_in(bits crossed, const bits corners[8]) {
  bits count = {0};
  bits in[8];
  for (int i = 0; i < 8; ++i) {
    in[i] = corners[i] & crossed;
    count += count_in_bytes(in[i]);
  }
  /* Of two opposite faces, only one can be inside. */
  const bits faces[3] = {(in[0] & in[2] & in[4] & in[6]) | (in[1] & in[3] & in[5] & in[7]),
                         (in[0] & in[1] & in[4] & in[5]) | (in[2] & in[3] & in[6] & in[7]),
                         (in[0] & in[1] & in[2] & in[3]) | (in[4] & in[5] & in[6] & in[7])};
  for (int axis = 0; axis < 3; ++axis)
    count -= 2 * count_in_bytes(faces[axis]);
  bits opposite = {0};
  for (int i = 0; i < 4; ++i)
    opposite |= ~(in[i] | in[7 - i]) & in[i ^ 1] & in[i ^ 2] & in[i ^ 3] & in[i ^ 4] & in[i ^ 5] &
                in[i ^ 6];
  return add_bytes(count - 4 * count_in_bytes(opposite));
}

#endif
