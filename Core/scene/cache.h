/* A scene's patches, found by what they were made from. A pass chooses those that its picture
 * needs, and the others stay until memory is short. */
#ifndef ISO_SCENE_CACHE_H
#define ISO_SCENE_CACHE_H

#include "extract/edge_cache.h"
#include "scene/patches.h"

typedef struct iso_patch_key {
  iso_part_node brick;
  uint32_t isovalue; /* its position in the list */
  uint32_t unlike;   /* as in iso_brick_spec */
  uint32_t surface;  /* the version of the isovalues and the error bound */
  uint32_t planes;   /* the version of the clipping planes, or 0 if none cuts the brick */
} iso_patch_key;

/* Each patch's key, and the versions that a patch made now would have. */
typedef struct iso_patch_keys {
  ISO_LIST(iso_patch_key) of_slot;
  uint32_t surface;
  uint32_t planes;
} iso_patch_keys;

static inline iso_patch_key iso_key_of(const iso_patch_keys *keys, const iso_patch *patch) {
  return keys->of_slot.items[patch->slot];
}

/* A patch of earlier isovalues or planes may still be drawn, but cannot be made again. */
static inline bool iso_is_outdated(const iso_patch_keys *keys, iso_patch_key key) {
  return key.surface != keys->surface || (key.planes && key.planes != keys->planes);
}

typedef struct iso_cache_entry {
  uint32_t next; /* in its bucket, as a slot plus one */
  bool chosen;
  bool drawn;
  iso_edge_cache *edge_cache; /* or NULL. It counts among the scene's bytes. */
  uint64_t last_pass;         /* in which it was chosen */
} iso_cache_entry;

/* Others may read it, and only the functions below change it. */
typedef struct iso_cache {
  iso_scene scene;
  iso_patch_keys keys;
  ISO_LIST(iso_cache_entry) entries; /* by slot */
  ISO_LIST(uint32_t) buckets;
  ISO_LIST(const iso_patch *) chosen;
  uint64_t pass;     /* never 0 once a pass has begun, and never the same twice */
  bool has_outdated; /* patches of earlier versions */
} iso_cache;

/* For a cache that is all zeros. The function and its owner give the scene its parts' grids. */
void iso_cache_init(iso_cache *cache, iso_grid_finder *grid_of, const void *owner);

/* Drops every patch. Only then may the format change. */
void iso_cache_clear(iso_cache *cache);
void iso_cache_set_format(iso_cache *cache, iso_scene_format format);
void iso_cache_release(iso_cache *cache);

/* Outdate every patch, or those that a clipping plane cuts. They stay drawn until replaced. */
void iso_cache_outdate_all(iso_cache *cache);
void iso_cache_outdate_clipped(iso_cache *cache);

iso_patch *iso_cache_find(const iso_cache *cache, iso_patch_key key);

/* Takes over a new patch of the scene, and its edge cache or NULL. On failure they are discarded.
 */
bool iso_cache_add(iso_cache *cache, iso_patch_key key, iso_patch *patch,
                   iso_edge_cache *edge_cache);

/* A patch's edge cache, or NULL. The caller now owns it. */
iso_edge_cache *iso_cache_take_edges(iso_cache *cache, uint32_t slot);

/* Starts a new pass with nothing chosen. With keep_drawn, the drawn patches stay chosen until the
 * pass has chosen them itself, and may then be found hidden. */
void iso_cache_begin_pass(iso_cache *cache, bool keep_drawn);

/* Whether the cache has had no other pass since it was empty. */
static inline bool iso_cache_is_in_first_pass(const iso_cache *cache) {
  return (uint32_t)cache->pass == 1;
}

/* Returns true if the patch was not yet among the chosen ones. */
bool iso_cache_choose(iso_cache *cache, const iso_patch *patch);
void iso_cache_choose_none(iso_cache *cache);

static inline bool iso_is_of_this_pass(const iso_cache *cache, const iso_patch *patch) {
  return cache->entries.items[patch->slot].last_pass == cache->pass;
}

/* Of the patches that this pass has chosen, keeps chosen only those that show. */
void iso_cache_keep_shown(iso_cache *cache, bool (*shows)(const void *context, uint32_t slot),
                          const void *context);

/* Makes these the scene's drawn patches. They replace the old picture if they do not just add to it
 * or leave out what became hidden. */
void iso_cache_publish(iso_cache *cache, const iso_patch *const *patches, size_t count,
                       bool replaces);

/* Of the patches that are neither chosen nor drawn, drops those that are outdated. Then drops edge
 * caches, and such patches, longest unused first, until all take at most that much. */
void iso_cache_evict(iso_cache *cache, size_t bytes);

#endif
