/* The sieve from within.
 *
 * A renderer rounds vertices in its own way, so a sample near an edge may fall to either side. A
 * triangle hides a sample only if it covers it by a margin, and is kept if it may cover one that is
 * not hidden. */
#ifndef ISO_VISIBILITY_SIFTING_H
#define ISO_VISIBILITY_SIFTING_H

#include "visibility/depth.h"

/* The triangle that surely covers it and is nearest, and between which depths that is. */
typedef struct iso_sifted_sample {
  float nearest;
  float farthest;
  uint32_t owner; /* its number in the scene, from 1 */
} iso_sifted_sample;

typedef struct iso_sifting {
  float to_window[16];
  int32_t width;
  iso_sifted_sample *samples; /* row by row */
  uint8_t *kept;              /* by the triangles' numbers */
} iso_sifting;

/* Threads that share a triangle may both keep it. */
static inline void iso_keep_triangle(const iso_sifting *sifting, uint32_t number) {
  __atomic_store_n(&sifting->kept[number], 1, __ATOMIC_RELAXED);
}

#endif
