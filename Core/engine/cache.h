/* An engine's patches, found by brick and isovalue, and which of them are drawn. */
#ifndef ISO_ENGINE_CACHE_H
#define ISO_ENGINE_CACHE_H

#include "scene/patches.h"
#include "visibility/walk.h"

typedef struct iso_patch_key {
  iso_part_node brick;
  uint32_t isovalue;
} iso_patch_key;

typedef struct iso_cache_entry {
  iso_patch_key key;
  uint32_t next; /* in its bucket, as a slot plus one */
  bool drawn;
  uint64_t last_view; /* in which it was asked for */
} iso_cache_entry;

/* All zeros is an empty cache. */
typedef struct iso_cache {
  iso_scene scene;
  ISO_LIST(iso_cache_entry) entries; /* by slot */
  ISO_LIST(uint32_t) buckets;
  uint64_t view;
} iso_cache;

void iso_cache_clear(iso_cache *cache);
void iso_cache_release(iso_cache *cache);

iso_patch *iso_cache_find(const iso_cache *cache, iso_patch_key key);

/* Takes over a new patch of the scene. On failure it is discarded. */
bool iso_cache_add(iso_cache *cache, iso_patch_key key, iso_patch *patch);

/* Marks a patch as asked for in this view. True if that put it on the draw list. */
bool iso_cache_show(iso_cache *cache, const iso_patch *patch);

/* Takes the patches of this view that show nowhere off the draw list. */
void iso_cache_hide_covered(iso_cache *cache, iso_depth *depth);

/* Drops patches that are not drawn, longest unused first, until all take at most that much. */
void iso_cache_evict(iso_cache *cache, size_t bytes);

#endif
