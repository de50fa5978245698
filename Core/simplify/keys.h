/* Names for a volume's edges and cells. They sort by brick, and need no division to take apart. A
 * cell has the key of the edge along x from its first sample. */
#ifndef ISO_SIMPLIFY_KEYS_H
#define ISO_SIMPLIFY_KEYS_H

#include "isosight/volume.h"

typedef uint64_t iso_key;

enum { ISO_KEY_BRICK_SHIFT = 11 }; /* below it lie the axis, and three bits for each coordinate */

/* Where the brick's position along each axis begins, and where the last ends. */
typedef struct iso_key_layout {
  int shifts[4];
} iso_key_layout;

static inline iso_key_layout iso_key_layout_of(const iso_volume *volume) {
  iso_key_layout layout = {{ISO_KEY_BRICK_SHIFT}};
  for (int axis = 0; axis < 3; ++axis)
    layout.shifts[axis + 1] =
        layout.shifts[axis] + 64 -
        __builtin_clzll((uint64_t)volume->samples[axis] / ISO_BRICK_CELLS | 1);
  return layout;
}

static inline iso_key iso_key_of(const iso_key_layout *layout, const int32_t sample[3], int axis) {
  iso_key key = (iso_key)axis;
  for (int k = 0; k < 3; ++k)
    key |= (iso_key)(sample[k] & 7) << (2 + 3 * k) | (iso_key)(sample[k] >> 3) << layout->shifts[k];
  return key;
}

static inline int iso_key_axis(iso_key key) {
  return (int)(key & 3);
}

static inline int32_t iso_key_brick(const iso_key_layout *layout, iso_key key, int axis) {
  return (int32_t)((key & (((iso_key)1 << layout->shifts[axis + 1]) - 1)) >> layout->shifts[axis]);
}

static inline void iso_key_sample(const iso_key_layout *layout, iso_key key, int32_t sample[3]) {
  for (int k = 0; k < 3; ++k)
    sample[k] = iso_key_brick(layout, key, k) << 3 | (int32_t)(key >> (2 + 3 * k) & 7);
}

#endif
