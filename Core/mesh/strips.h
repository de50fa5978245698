/* Triangle strips that go on from cell to cell, after Engel, Westermann and Ertl (1999). A strip
 * turns toward whichever neighbour would otherwise be stranded, and repeats a vertex to turn the
 * other way. The triangles stay the kernel's own, so the picture does not change. */
#ifndef ISO_MESH_STRIPS_H
#define ISO_MESH_STRIPS_H

#include "isosight/runtime.h"

/* All zeros is a stripper with no room. */
typedef struct iso_stripper {
  int64_t *corners;  /* the input: three for each triangle */
  int64_t *vertices; /* of all strips, one after another */
  int32_t *ends;     /* of each strip in vertices */
  int32_t *order;    /* of the triangles in the strips */
  size_t strip_count;
  int32_t *across; /* each side's neighbour's side, or -1 */
  int32_t *table;
  uint8_t *taken;
} iso_stripper;

bool iso_stripper_reserve(iso_stripper *stripper, size_t triangles);
void iso_stripper_release(iso_stripper *stripper);
void iso_stripper_run(iso_stripper *stripper, size_t triangles);

#endif
