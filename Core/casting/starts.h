/* Where rays need to start. The crossed nodes at the front of a part are projected once, which is
 * cheaper than each ray finding its way to them, and rays that could meet none are not cast. */
#ifndef ISO_CASTING_STARTS_H
#define ISO_CASTING_STARTS_H

#include "casting/grid.h"

enum { ISO_START_SIDE = 8 /* pixels, of a square whose rays start together */ };

#define ISO_NEVER_STARTS 2.0F

/* It starts as zeros. */
typedef struct iso_starts {
  int32_t across;
  ISO_LIST(float) depths; /* for each square, row by row: no triangle is nearer */
} iso_starts;

/* Returns false if memory ran out. */
bool iso_starts_find(iso_starts *starts, const iso_cast_grid *grid);

static inline float iso_start_at(const iso_starts *starts, int32_t x, int32_t y) {
  return starts->depths.items[y / ISO_START_SIDE * starts->across + x / ISO_START_SIDE];
}

#endif
