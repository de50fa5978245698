/* One thread's most recent bricks, as the extraction kernel loads and classifies them. Rays thus
 * see every type, gap and store as patches do. All tiles lie in one array, so that each lane of a
 * vector can be in another brick. */
#ifndef ISO_CASTING_TILE_CACHE_H
#define ISO_CASTING_TILE_CACHE_H

#include "extract/brick.h"

enum {
  ISO_TILE_SLOTS = 64, /* they fit a core's second-level cache */
  ISO_TILE_HASHES = 1024
};

typedef struct iso_tile_slot {
  const iso_surface *surface; /* NULL if it is empty */
  iso_node brick;
  uint32_t batch; /* in which it was last used */
} iso_tile_slot;

/* It must start zeroed. A "place" is ISO_TILE_SIZE times a slot, plus a place in its tile. */
typedef struct iso_tile_cache {
  iso_brick loader;
  _Alignas(64) float values[ISO_TILE_SLOTS * ISO_TILE_SIZE];
  int32_t crossed_cells[ISO_TILE_SLOTS][16]; /* bit x + 8 y + 64 z */
  iso_tile_slot slots[ISO_TILE_SLOTS];
  uint8_t slot_of_hash[ISO_TILE_HASHES];
  uint8_t unfilled[ISO_TILE_SLOTS];
  int32_t unfilled_count;
  int32_t oldest;
  uint32_t batch;
  int32_t used_in_batch;
} iso_tile_cache;

/* Forgets every tile. */
void iso_tile_cache_clear(iso_tile_cache *cache);

/* Lets the tiles used so far be replaced. */
static inline void iso_tile_cache_begin_batch(iso_tile_cache *cache) {
  ++cache->batch;
  cache->used_in_batch = 0;
}

/* The slot of a brick of level 0, which keeps it for this batch. Not all may be used in it yet. */
int32_t iso_tile_cache_reserve(iso_tile_cache *cache, const iso_surface *surface,
                               const int32_t at[3]);

/* Loads the bricks that have got new slots. Each is prefetched while the one before is loaded. */
void iso_tile_cache_fill(iso_tile_cache *cache);

/* The vertex on the edge that goes from a place along an axis. */
iso_careful_vertex iso_tile_cache_place_carefully(const iso_tile_cache *cache, int32_t start,
                                                  int axis);

#endif
