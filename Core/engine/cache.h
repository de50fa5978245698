/* An engine's patches, found by what they were made from, and those that its pass has chosen. */
#ifndef ISO_ENGINE_CACHE_H
#define ISO_ENGINE_CACHE_H

#include "extract/edge_cache.h"
#include "scene/patches.h"
#include "visibility/walk.h"

typedef struct iso_patch_key {
  iso_part_node brick;
  uint32_t isovalue;
  uint32_t unlike;  /* as in iso_brick_spec */
  uint32_t surface; /* the cache's version of the isovalues and the error bound */
  uint32_t planes;  /* its version of the planes, or 0 if none cuts the brick */
} iso_patch_key;

typedef struct iso_cache_entry {
  iso_patch_key key;
  uint32_t next; /* in its bucket, as a slot plus one */
  bool chosen;
  bool drawn;
  iso_edge_cache *edge_cache; /* or NULL. It counts among the scene's bytes. */
  uint64_t last_pass;         /* in which it was chosen */
} iso_cache_entry;

/* All zeros is an empty cache. */
typedef struct iso_cache {
  iso_scene scene;
  ISO_LIST(iso_cache_entry) entries; /* by slot */
  ISO_LIST(uint32_t) buckets;
  ISO_LIST(const iso_patch *) chosen;
  uint64_t pass;
  uint32_t surface;
  uint32_t planes;
  bool has_outdated; /* patches of earlier versions */
} iso_cache;

static inline iso_patch_key iso_cache_key_of(const iso_cache *cache, const iso_patch *patch) {
  return cache->entries.items[patch->slot].key;
}

void iso_cache_clear(iso_cache *cache);
void iso_cache_release(iso_cache *cache);

iso_patch *iso_cache_find(const iso_cache *cache, iso_patch_key key);

/* Takes over a new patch of the scene, and its edge cache or NULL. On failure they are discarded.
 */
bool iso_cache_add(iso_cache *cache, iso_patch_key key, iso_patch *patch,
                   iso_edge_cache *edge_cache);

/* Or NULL. The caller now owns it. */
iso_edge_cache *iso_cache_take_edges(iso_cache *cache, uint32_t slot);

/* True if the patch was not yet among the chosen ones. */
bool iso_cache_choose(iso_cache *cache, const iso_patch *patch);
void iso_cache_choose_none(iso_cache *cache);

/* Takes this pass's patches that show nowhere out of the chosen ones. */
void iso_cache_forgo_covered(iso_cache *cache, iso_depth *depth);

/* Makes these the scene's drawn patches. */
void iso_cache_publish(iso_cache *cache, const iso_patch *const *patches, size_t count);

/* Of the patches that are neither chosen nor drawn, drops those that are outdated. Then drops
 * edge caches, and such patches, longest unused first, until all take at most that much. */
void iso_cache_evict(iso_cache *cache, size_t bytes);

#endif
