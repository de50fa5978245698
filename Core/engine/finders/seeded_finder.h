/* ISO_VISIBILITY_MAPS with iso_propagation's seeds_maps: a view that has no patches begins with a
 * few rays, and the maps go on from what those have drawn. */
#ifndef ISO_ENGINE_FINDERS_SEEDED_FINDER_H
#define ISO_ENGINE_FINDERS_SEEDED_FINDER_H

#include "engine/finders/finder.h"

extern const iso_finder_type iso_seeded_finder;

/* Whether it takes the place of the method's own finder. */
bool iso_request_is_seeded(const iso_request *request);

#endif
