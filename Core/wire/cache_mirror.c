#include "wire/cache_mirror.h"

#include <string.h>

void iso_mirror_clear(iso_cache_mirror *mirror) {
  mirror->held.count = mirror->buckets.count = mirror->bytes = 0;
  mirror->first_free = 0;
}

void iso_mirror_release(iso_cache_mirror *mirror) {
  iso_free(mirror->held.items);
  iso_free(mirror->buckets.items);
}

static uint32_t *bucket_of(const iso_cache_mirror *mirror, XXH128_hash_t hash) {
  return &mirror->buckets.items[hash.low64 & (mirror->buckets.count - 1)];
}

int64_t iso_mirror_find(const iso_cache_mirror *mirror, XXH128_hash_t hash) {
  uint32_t link = mirror->buckets.count ? *bucket_of(mirror, hash) : 0;
  while (link && !XXH128_isEqual(mirror->held.items[link - 1].hash, hash))
    link = mirror->held.items[link - 1].next;
  return (int64_t)link - 1;
}

static void link_id(iso_cache_mirror *mirror, uint32_t id) {
  uint32_t *bucket = bucket_of(mirror, mirror->held.items[id].hash);
  mirror->held.items[id].next = *bucket;
  *bucket = id + 1;
}

static bool make_room(iso_cache_mirror *mirror) {
  if (!ISO_RESERVE(mirror->held, mirror->held.count + 1))
    return false;
  if (mirror->held.count < mirror->buckets.count)
    return true;
  const size_t buckets = ISO_MAX(4 * mirror->buckets.count, 1024);
  if (!ISO_RESERVE(mirror->buckets, buckets))
    return false;
  mirror->buckets.count = buckets;
  memset(mirror->buckets.items, 0, buckets * sizeof *mirror->buckets.items);
  for (uint32_t id = 0; id < mirror->held.count; ++id)
    if (mirror->held.items[id].birth)
      link_id(mirror, id);
  return true;
}

int64_t iso_mirror_add(iso_cache_mirror *mirror, XXH128_hash_t hash, uint32_t bytes) {
  if (!make_room(mirror))
    return ISO_NOT_HELD;
  const uint32_t id = mirror->first_free ? mirror->first_free - 1 : (uint32_t)mirror->held.count++;
  if (mirror->first_free)
    mirror->first_free = mirror->held.items[id].next;
  mirror->held.items[id] = (iso_held_patch){hash, ++mirror->births, .bytes = bytes};
  mirror->bytes += bytes;
  link_id(mirror, id);
  return id;
}

static void put_changes(iso_cache_mirror *mirror, uint64_t call, bool joining, bool allowed,
                        iso_writer *writer) {
  int64_t last = -1;
  for (uint32_t id = 0; allowed && id < mirror->held.count; ++id) {
    iso_held_patch *patch = &mirror->held.items[id];
    if (!patch->birth || patch->drawn == joining || (patch->last_wanted == call) != joining)
      continue;
    patch->drawn = joining;
    iso_put_id(writer, &last, id);
  }
  iso_put_id(writer, &last, last);
}

void iso_mirror_put_draw_list(iso_cache_mirror *mirror, uint64_t call, iso_following following,
                              iso_writer *writer) {
  put_changes(mirror, call, false, following == ISO_FOLLOW, writer);
  put_changes(mirror, call, true, following != ISO_HOLD, writer);
}

static void drop(iso_cache_mirror *mirror, uint32_t id) {
  iso_held_patch *patch = &mirror->held.items[id];
  uint32_t *link = bucket_of(mirror, patch->hash);
  while (*link != id + 1)
    link = &mirror->held.items[*link - 1].next;
  *link = patch->next;
  mirror->bytes -= patch->bytes;
  *patch = (iso_held_patch){.next = mirror->first_free};
  mirror->first_free = id + 1;
}

static bool may_drop(const iso_held_patch *patch, uint64_t call, uint64_t age) {
  return patch->birth && !patch->drawn && call - patch->last_wanted >= age;
}

static size_t bytes_left(const iso_cache_mirror *mirror, uint64_t call, uint64_t age) {
  size_t left = mirror->bytes;
  for (uint32_t id = 0; id < mirror->held.count; ++id)
    left -= may_drop(&mirror->held.items[id], call, age) ? mirror->held.items[id].bytes : 0;
  return left;
}

/* The greatest age from which enough can go, or 1 if there is none. */
static uint64_t age_to_drop(const iso_cache_mirror *mirror, uint64_t call, size_t bytes) {
  uint64_t age = 1;
  for (uint64_t too_old = call; mirror->bytes > bytes && age + 1 < too_old;) {
    const uint64_t middle = age + (too_old - age) / 2;
    if (bytes_left(mirror, call, middle) <= bytes)
      age = middle;
    else
      too_old = middle;
  }
  return age;
}

void iso_mirror_put_drops(iso_cache_mirror *mirror, uint64_t call, size_t bytes,
                          iso_writer *writer) {
  const uint64_t age = age_to_drop(mirror, call, bytes);
  /* All that are older go, and as many of just that age as need be. */
  size_t left = mirror->bytes > bytes ? bytes_left(mirror, call, age + 1) : 0;
  int64_t last = -1;
  for (uint32_t id = 0; id < mirror->held.count && mirror->bytes > bytes; ++id) {
    const iso_held_patch *patch = &mirror->held.items[id];
    if (!may_drop(patch, call, left > bytes ? age : age + 1))
      continue;
    left -= may_drop(patch, call, age + 1) ? 0 : patch->bytes;
    drop(mirror, id);
    iso_put_id(writer, &last, id);
  }
  iso_put_id(writer, &last, last);
}
