#ifndef ISO_VISIBILITY_CLIP_H
#define ISO_VISIBILITY_CLIP_H

/* Sub-pixel coordinates stay within this of zero, so that their products fit 64 bits. */
#define ISO_GUARD_BAND 0x1p23F

enum { ISO_MAX_CLIPPED = 8 };

/* Cuts a triangle, in homogeneous sub-pixel coordinates, at the near plane and the guard band, in
 * place. Returns the number of corners left, and keeps the bits of those that were not cut off. */
int iso_clip_triangle(float corners[ISO_MAX_CLIPPED][4]);

#endif
