/* Finds the visible bricks of curvilinear grids, whose nodes have neither the columns that
 * visibility maps need nor the planes that rays do. It queries the nodes' boxes in batches, the
 * nearest first, and has the exposed bricks drawn between batches. */
#ifndef ISO_ENGINE_FINDERS_BOX_FINDER_H
#define ISO_ENGINE_FINDERS_BOX_FINDER_H

#include "engine/finders/finder.h"

extern const iso_finder_type iso_box_finder;

#endif
