/* How the rest of Core reads stored arrays.
 *
 * One thread says which bricks it wants and fetches them, which also drops the meta-cells that were
 * longest unused. Until the next fetch, any thread may then take samples. What was not foreseen is
 * read on the spot. A failed read gives zeros and leaves a fault, so whoever keeps a result must
 * take the fault first. */
#ifndef ISO_STORE_PAGING_H
#define ISO_STORE_PAGING_H

#include "index/octree.h"
#include "isosight/store.h"
#include "volume/array.h"

/* NULL for an array in memory. */
iso_cursor *iso_cursor_of(const iso_array *array);

/* Gives the volume's index the bricks that these isovalues cross. */
iso_status iso_stored_prepare(const iso_volume *volume, const double *isovalues, size_t count);
const iso_index *iso_stored_index(const iso_volume *volume);

/* Whether this member of a team extracts the brick. */
bool iso_is_own_brick(const iso_volume *volume, iso_node brick);

/* These do nothing for what is in memory. */
void iso_request_field(const iso_volume *volume, iso_node brick);
void iso_request_array(const iso_array *array, iso_node brick);

/* Whether the brick's field is in memory, or on its way there. */
bool iso_is_at_hand(const iso_volume *volume, iso_node brick);

/* How many meta-cells of a stored field the caches of its team hold. At least 1. */
int64_t iso_meta_cells_cached(const iso_volume *volume);

/* The wanted meta-cells that the system has yet to hear of. */
size_t iso_unannounced(const iso_cursor *cursor);

/* Each ends the list of requests. Announcing has the system read them meanwhile. */
void iso_announce_wanted(iso_cursor *cursor);
void iso_fetch_wanted(iso_cursor *cursor);

iso_status iso_take_fault(iso_cursor *cursor);

/* Where a brick's tile is, on the lattice of its level. Rows may be overread by a cache line. */
typedef struct iso_tile_source {
  const void *samples;
  int64_t first; /* the tile's first sample among them, which at the border is before them */
  int64_t row_step;
  int64_t plane_step;
  int64_t available[3]; /* from the brick's corner to the lattice's end */
} iso_tile_source;

iso_tile_source iso_stored_tile(const iso_stored *stored, int32_t component, iso_node brick);

/* Copies one component of the tuples with those ids, or without ids of those from first on. */
void iso_stored_gather(const iso_stored *stored, int32_t component, const int64_t *ids,
                       int64_t first, int count, void *values);

#endif
