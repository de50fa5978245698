/* The part of a tile's halo that lies in a joined volume's neighbours. */
#ifndef ISO_EXTRACT_HALO_H
#define ISO_EXTRACT_HALO_H

#include "extract/brick.h"

/* Whether the tile of a brick at level 0 has such a part. */
bool iso_halo_is_borrowed(const iso_volume *volume, iso_node brick);

/* Fills it in, after the rest of the tile. It serves only gradients, so the cells outside the
 * volume are added to those skipped. */
void iso_borrow_halo(const iso_surface *surface, iso_brick *brick, iso_rows skipped);

#endif
