/* Where blocks lie, and whether the samples of two of them are on one lattice. */
#ifndef ISO_VOLUME_FOOTPRINT_H
#define ISO_VOLUME_FOOTPRINT_H

#include "geometry/box_tree.h"
#include "isosight/blocks.h"
#include "volume/neighbours.h"

/* The footprint, widened by that many tolerances on each side. */
iso_aligned_box iso_footprint_box(const iso_footprint *footprint, double margin);

/* A tree of the footprints' boxes, with their positions as ids, or NULL. Release it with iso_free.
 */
iso_box_node *iso_footprint_tree(const iso_footprint *footprints, size_t count);

/* For two whose boxes meet: 0 if they overlap, 1 at a face, 2 at an edge and 3 at a corner. */
int iso_count_flat_axes(const iso_footprint *a, const iso_footprint *b);

/* The other volume in the indices of the first. False unless they share a sample and a lattice. */
bool iso_align_blocks(const iso_volume *volume, const iso_footprint *footprint,
                      const iso_volume *other, const iso_footprint *others, iso_adjacent *aligned);

#endif
