/* Joins blocks that abut, so that their surfaces are the parts of the undivided volume's.
 *
 * A sample on a block's border needs the cells on both sides for its value, and a gradient there
 * needs the next sample too. A joined block reads those from its neighbours, in place. Its ids,
 * bounds and other arrays stay its own. */
#ifndef ISOSIGHT_BLOCKS_H
#define ISOSIGHT_BLOCKS_H

#include "isosight/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_blocks iso_blocks;

/* Finds each volume's neighbours: those that touch it at a face, an edge or a corner, have its
 * direction, components and association, and have their samples where it has or would have its own,
 * to within a hundredth of a cell. Where several volumes draw the same cells, the first joins the
 * first of its neighbours, the second the second, and so on. A stored or curvilinear volume has
 * none.
 *
 * It copies the structs, and borrows what they point to until it is destroyed. */
iso_status iso_blocks_create(const iso_volume *volumes, size_t count, iso_blocks **blocks);
void iso_blocks_destroy(iso_blocks *blocks);

/* What to put in the neighbours of that volume before its index is built. NULL if it has none, or
 * has enough ghost cells to do without. */
const iso_neighbours *iso_blocks_neighbours(const iso_blocks *blocks, size_t volume);

/* Whether blocks of cell data in one direction meet, but could not be joined, as levels of AMR. */
bool iso_blocks_have_cracks(const iso_blocks *blocks);

/* Where a block lies along its own axes. It holds no pointer, so it can be sent to another rank. */
typedef struct iso_footprint {
  double low[3];
  double high[3];
  double tolerance[3];
  int64_t rank;
} iso_footprint;

/* Of a checked volume. */
iso_footprint iso_footprint_of(const iso_volume *volume, int64_t rank);

/* Whether two blocks on different ranks meet face to face. Nothing here can join those. */
iso_status iso_ranks_abut(const iso_footprint *footprints, size_t count, bool *abut);

#ifdef __cplusplus
}
#endif
#endif
