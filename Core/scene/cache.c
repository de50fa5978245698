#include "scene/cache.h"

#include <string.h>

void iso_cache_init(iso_cache *cache, iso_grid_finder *grid_of, const void *owner) {
  cache->keys.planes = 1;
  cache->scene.grid_of = grid_of;
  cache->scene.owner = owner;
}

void iso_cache_set_format(iso_cache *cache, iso_scene_format format) {
  cache->scene.format = format;
}

void iso_cache_clear(iso_cache *cache) {
  iso_scene_clear(&cache->scene);
  cache->chosen.count = 0;
  /* The low half counts the passes since the cache was empty, and no number comes twice. */
  cache->pass = (cache->pass | UINT32_MAX) + 1;
  cache->has_outdated = false;
  if (cache->buckets.items)
    memset(cache->buckets.items, 0, cache->buckets.count * sizeof *cache->buckets.items);
}

void iso_cache_release(iso_cache *cache) {
  iso_scene_release(&cache->scene);
  iso_free(cache->keys.of_slot.items);
  iso_free(cache->entries.items);
  iso_free(cache->buckets.items);
  iso_free(cache->chosen.items);
}

void iso_cache_outdate_all(iso_cache *cache) {
  ++cache->keys.surface;
  cache->has_outdated = true;
}

void iso_cache_outdate_clipped(iso_cache *cache) {
  ++cache->keys.planes;
  cache->has_outdated = true;
}

static uint32_t *bucket_of(const iso_cache *cache, iso_patch_key key) {
  const iso_node node = key.brick.node;
  const uint64_t place =
      (uint64_t)node.at[0] | (uint64_t)node.at[1] << 21 | (uint64_t)node.at[2] << 42;
  const uint64_t surface = ((uint64_t)key.brick.part << 32 | key.isovalue) +
                           ((uint64_t)(key.unlike + key.surface) << 24) +
                           ((uint64_t)node.level << 56);
  const uint64_t hash = (place + surface * 0xd1342543de82ef95U) * 0x9e3779b97f4a7c15U;
  return cache->buckets.items + (hash >> (64 - __builtin_ctzll(cache->buckets.count)));
}

iso_patch *iso_cache_find(const iso_cache *cache, iso_patch_key key) {
  for (uint32_t link = cache->buckets.count ? *bucket_of(cache, key) : 0; link;
       link = cache->entries.items[link - 1].next)
    if (memcmp(&cache->keys.of_slot.items[link - 1], &key, sizeof key) == 0)
      return cache->scene.slots.items[link - 1];
  return NULL;
}

static void link_entry(iso_cache *cache, uint32_t slot) {
  uint32_t *bucket = bucket_of(cache, cache->keys.of_slot.items[slot]);
  cache->entries.items[slot].next = *bucket;
  *bucket = slot + 1;
}

static bool make_room(iso_cache *cache) {
  const size_t slots = cache->scene.slots.count;
  if (!ISO_RESERVE(cache->keys.of_slot, slots + 1) || !ISO_RESERVE(cache->entries, slots + 1) ||
      !ISO_RESERVE(cache->chosen, slots + 1))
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

iso_edge_cache *iso_cache_take_edges(iso_cache *cache, uint32_t slot) {
  iso_edge_cache *edge_cache = cache->entries.items[slot].edge_cache;
  cache->entries.items[slot].edge_cache = NULL;
  cache->scene.bytes -= edge_cache ? iso_pool_block_size(edge_cache->bytes) : 0;
  return edge_cache;
}

bool iso_cache_add(iso_cache *cache, iso_patch_key key, iso_patch *patch,
                   iso_edge_cache *edge_cache) {
  const bool has_room = make_room(cache);
  if (!has_room)
    iso_scene_discard(&cache->scene, patch);
  if (!has_room || !iso_scene_add(&cache->scene, patch)) {
    iso_edge_cache_destroy(&cache->scene.pool, edge_cache);
    return false;
  }
  cache->keys.of_slot.items[patch->slot] = key;
  cache->entries.items[patch->slot] =
      (iso_cache_entry){.edge_cache = edge_cache, .last_pass = cache->pass};
  cache->scene.bytes += edge_cache ? iso_pool_block_size(edge_cache->bytes) : 0;
  link_entry(cache, patch->slot);
  return true;
}

bool iso_cache_choose(iso_cache *cache, const iso_patch *patch) {
  iso_cache_entry *entry = &cache->entries.items[patch->slot];
  entry->last_pass = cache->pass;
  if (entry->chosen)
    return false;
  entry->chosen = true;
  cache->chosen.items[cache->chosen.count++] = patch;
  return true;
}

void iso_cache_choose_none(iso_cache *cache) {
  for (; cache->chosen.count > 0; --cache->chosen.count)
    cache->entries.items[cache->chosen.items[cache->chosen.count - 1]->slot].chosen = false;
}

void iso_cache_begin_pass(iso_cache *cache, bool keep_drawn) {
  iso_cache_choose_none(cache);
  for (size_t i = 0; keep_drawn && i < cache->scene.drawn.count; ++i)
    (void)iso_cache_choose(cache, cache->scene.drawn.items[i]);
  ++cache->pass;
}

void iso_cache_keep_shown(iso_cache *cache, bool (*shows)(const void *context, uint32_t slot),
                          const void *context) {
  size_t kept = 0;
  for (size_t i = 0; i < cache->chosen.count; ++i) {
    const iso_patch *patch = cache->chosen.items[i];
    iso_cache_entry *entry = &cache->entries.items[patch->slot];
    entry->chosen = entry->last_pass != cache->pass || shows(context, patch->slot);
    if (entry->chosen)
      cache->chosen.items[kept++] = patch;
  }
  cache->chosen.count = kept;
}

void iso_cache_publish(iso_cache *cache, const iso_patch *const *patches, size_t count,
                       bool replaces) {
  cache->scene.replacements += replaces;
  for (size_t i = 0; i < cache->scene.drawn.count; ++i)
    cache->entries.items[cache->scene.drawn.items[i]->slot].drawn = false;
  for (size_t i = 0; i < count; ++i)
    cache->entries.items[patches[i]->slot].drawn = true;
  iso_scene_draw_only(&cache->scene, patches, count);
}

static void drop(iso_cache *cache, uint32_t slot) {
  uint32_t *link = bucket_of(cache, cache->keys.of_slot.items[slot]);
  while (*link != slot + 1)
    link = &cache->entries.items[*link - 1].next;
  *link = cache->entries.items[slot].next;
  iso_edge_cache_destroy(&cache->scene.pool, iso_cache_take_edges(cache, slot));
  iso_scene_remove(&cache->scene, slot);
}

static void drop_outdated(iso_cache *cache) {
  cache->has_outdated = false;
  for (uint32_t slot = 0; slot < cache->scene.slots.count; ++slot) {
    const iso_cache_entry *entry = &cache->entries.items[slot];
    if (!cache->scene.slots.items[slot] ||
        !iso_is_outdated(&cache->keys, cache->keys.of_slot.items[slot]))
      continue;
    if (entry->chosen || entry->drawn)
      cache->has_outdated = true;
    else
      drop(cache, slot);
  }
}

void iso_cache_evict(iso_cache *cache, size_t bytes) {
  if (cache->has_outdated)
    drop_outdated(cache);
  for (uint32_t slot = 0; slot < cache->scene.slots.count && cache->scene.bytes > bytes; ++slot)
    if (cache->scene.slots.items[slot])
      iso_edge_cache_destroy(&cache->scene.pool, iso_cache_take_edges(cache, slot));
  /* Halving the least age to drop orders them well enough, and needs no memory. */
  for (uint64_t age = (uint32_t)cache->pass; cache->scene.bytes > bytes; age /= 2) {
    for (uint32_t slot = 0; slot < cache->scene.slots.count && cache->scene.bytes > bytes; ++slot) {
      const iso_cache_entry *entry = &cache->entries.items[slot];
      if (cache->scene.slots.items[slot] && !entry->chosen && !entry->drawn &&
          cache->pass - entry->last_pass >= age)
        drop(cache, slot);
    }
    if (age == 0)
      break;
  }
  iso_pool_trim(&cache->scene.pool, bytes);
}
