#include "engine/cache.h"

#include <string.h>

void iso_cache_clear(iso_cache *cache) {
  iso_scene_clear(&cache->scene);
  if (cache->buckets.items)
    memset(cache->buckets.items, 0, cache->buckets.count * sizeof *cache->buckets.items);
}

void iso_cache_release(iso_cache *cache) {
  iso_scene_release(&cache->scene);
  iso_free(cache->entries.items);
  iso_free(cache->buckets.items);
}

static uint32_t *bucket_of(const iso_cache *cache, iso_patch_key key) {
  const iso_node node = key.brick.node;
  const uint64_t place =
      (uint64_t)node.at[0] | (uint64_t)node.at[1] << 21 | (uint64_t)node.at[2] << 42;
  const uint64_t surface = (uint64_t)key.brick.part << 32 | key.isovalue;
  const uint64_t hash = (place + surface * 0xd1342543de82ef95U) * 0x9e3779b97f4a7c15U;
  return cache->buckets.items + (hash >> (64 - __builtin_ctzll(cache->buckets.count)));
}

iso_patch *iso_cache_find(const iso_cache *cache, iso_patch_key key) {
  for (uint32_t link = cache->buckets.count ? *bucket_of(cache, key) : 0; link;
       link = cache->entries.items[link - 1].next)
    if (memcmp(&cache->entries.items[link - 1].key, &key, sizeof key) == 0)
      return cache->scene.slots.items[link - 1];
  return NULL;
}

static void link_entry(iso_cache *cache, uint32_t slot) {
  uint32_t *bucket = bucket_of(cache, cache->entries.items[slot].key);
  cache->entries.items[slot].next = *bucket;
  *bucket = slot + 1;
}

static bool make_room(iso_cache *cache) {
  const size_t slots = cache->scene.slots.count;
  if (!ISO_RESERVE(cache->entries, slots + 1))
    return false;
  if (slots < cache->buckets.count)
    return true;
  const size_t buckets = ISO_MAX(4 * cache->buckets.count, 1024);
  if (!ISO_RESERVE(cache->buckets, buckets))
    return false;
  cache->buckets.count = buckets;
  memset(cache->buckets.items, 0, buckets * sizeof *cache->buckets.items);
  for (uint32_t slot = 0; slot < slots; ++slot)
    if (cache->scene.slots.items[slot])
      link_entry(cache, slot);
  return true;
}

bool iso_cache_add(iso_cache *cache, iso_patch_key key, iso_patch *patch) {
  if (!make_room(cache)) {
    iso_scene_discard(&cache->scene, patch);
    return false;
  }
  if (!iso_scene_add(&cache->scene, patch))
    return false;
  cache->entries.items[patch->slot] = (iso_cache_entry){.key = key};
  link_entry(cache, patch->slot);
  return true;
}

bool iso_cache_show(iso_cache *cache, const iso_patch *patch) {
  iso_cache_entry *entry = &cache->entries.items[patch->slot];
  entry->last_view = cache->view;
  if (entry->drawn)
    return false;
  entry->drawn = true;
  iso_scene_draw(&cache->scene, patch);
  return true;
}

typedef struct survey {
  iso_cache *cache;
  const iso_depth *depth;
} survey;

static bool may_show(void *context, const iso_patch *patch) {
  const survey *of = context;
  iso_cache_entry *entry = &of->cache->entries.items[patch->slot];
  entry->drawn = entry->last_view != of->cache->view || iso_depth_shows(of->depth, patch->slot);
  return entry->drawn;
}

void iso_cache_hide_covered(iso_cache *cache, iso_depth *depth) {
  iso_depth_survey(depth);
  iso_scene_filter(&cache->scene, may_show, &(survey){cache, depth});
}

static void drop(iso_cache *cache, uint32_t slot) {
  uint32_t *link = bucket_of(cache, cache->entries.items[slot].key);
  while (*link != slot + 1)
    link = &cache->entries.items[*link - 1].next;
  *link = cache->entries.items[slot].next;
  iso_scene_remove(&cache->scene, slot);
}

void iso_cache_evict(iso_cache *cache, size_t bytes) {
  /* Halving the age that is spared orders them well enough, and needs no memory. */
  for (uint64_t age = cache->view; cache->scene.bytes > bytes; age /= 2) {
    for (uint32_t slot = 0; slot < cache->scene.slots.count && cache->scene.bytes > bytes; ++slot) {
      const iso_cache_entry *entry = &cache->entries.items[slot];
      if (cache->scene.slots.items[slot] && !entry->drawn && cache->view - entry->last_view >= age)
        drop(cache, slot);
    }
    if (age == 0)
      break;
  }
  iso_pool_trim(&cache->scene.pool, bytes);
}
