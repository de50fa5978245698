#include "casting/tile_cache.h"

void iso_tile_cache_clear(iso_tile_cache *cache) {
  memset(cache->slots, 0, sizeof cache->slots);
}

static int32_t replace_oldest(iso_tile_cache *cache, const iso_surface *surface,
                              const int32_t at[3]) {
  int32_t slot = cache->oldest;
  while (cache->slots[slot].surface && cache->slots[slot].batch == cache->batch)
    slot = (slot + 1) % ISO_TILE_SLOTS;
  cache->oldest = (slot + 1) % ISO_TILE_SLOTS;
  cache->slots[slot] = (iso_tile_slot){surface, {{at[0], at[1], at[2]}, 0}, cache->batch - 1};

  cache->unfilled[cache->unfilled_count++] = (uint8_t)slot;
  return slot;
}

int32_t iso_tile_cache_reserve(iso_tile_cache *cache, const iso_surface *surface,
                               const int32_t at[3]) {
  const size_t hash =
      (size_t)(at[0] + 11 * at[1] + 101 * at[2]) + (uintptr_t)surface / sizeof *surface * 389;
  uint8_t *known = &cache->slot_of_hash[hash % ISO_TILE_HASHES];
  const iso_tile_slot *held = &cache->slots[*known];
  if (held->surface != surface || memcmp(held->brick.at, at, sizeof held->brick.at) != 0)
    *known = (uint8_t)replace_oldest(cache, surface, at);
  cache->used_in_batch += cache->slots[*known].batch != cache->batch;
  cache->slots[*known].batch = cache->batch;
  return *known;
}

static void expect(iso_tile_cache *cache, int32_t number) {
  const iso_tile_slot *slot = &cache->slots[cache->unfilled[number]];
  iso_brick_expect(slot->surface, slot->brick.at, &cache->loader);
}

void iso_tile_cache_fill(iso_tile_cache *cache) {
  iso_brick *loader = &cache->loader;
  /* Memory answers many more prefetches at a time than it does the loads of a loop. */
  if (cache->unfilled_count > 0)
    expect(cache, 0);
  for (int32_t i = 0; i < cache->unfilled_count; ++i) {
    while (loader->ahead.planes_left > 0)
      iso_prefetch_plane(&loader->ahead);
    if (i + 1 < cache->unfilled_count)
      expect(cache, i + 1);
    const ptrdiff_t slot = cache->unfilled[i];
    iso_brick_classify(cache->slots[slot].surface, cache->slots[slot].brick.at, false, loader);
    memcpy(cache->values + slot * ISO_TILE_SIZE, loader->tile, sizeof loader->tile);
    for (ptrdiff_t z = 0; z < ISO_BRICK_CELLS; ++z) {
      const uint64_t square = iso_square_of(loader->cells + (z + 1) * ISO_TILE_PLANE_ROWS + 1, 1);
      memcpy(cache->crossed_cells[slot] + 2 * z, &square, sizeof square);
    }
  }
  cache->unfilled_count = 0;
}

iso_careful_vertex iso_tile_cache_place_carefully(const iso_tile_cache *cache, int32_t start,
                                                  int axis) {
  const iso_tile_slot *slot = &cache->slots[start / ISO_TILE_SIZE];
  const int32_t place = start % ISO_TILE_SIZE;
  return iso_place_carefully(slot->surface,
                             &(iso_tile_view){cache->values + (start - place), slot->brick},
                             4 * place + axis);
}
