/* Implicit occluders (Pesco, Lindstrom, Pascucci and Silva, 2004, as Wang and Chiang use them).
 *
 * A ray that passes from a node wholly below an isovalue to one wholly above it has met the
 * surface, so the second node's front hides all that is behind it, though no sample was read. That
 * holds only if the surface between them is whole: both nodes must be beyond the near plane and
 * kept by every clipping plane, and no cell between them may be missing. */
#ifndef ISO_VISIBILITY_IMPLICIT_H
#define ISO_VISIBILITY_IMPLICIT_H

#include "visibility/part_view.h"

/* All zeros is a new one. */
typedef struct iso_implicit {
  /* For each sample, the side of the isovalues that its ray was last known to be on, or 0. */
  ISO_LIST(int32_t) sides;
} iso_implicit;

/* For a part whose index knows its gaps. */
bool iso_implicit_draw(iso_implicit *implicit, const iso_part_view *part, iso_depth *depth);

#endif
