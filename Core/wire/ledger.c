#include "wire/ledger.h"

#include <string.h>

void iso_ledger_clear(iso_ledger *ledger) {
  ledger->held.count = ledger->buckets.count = ledger->bytes = 0;
  ledger->first_free = 0;
}

void iso_ledger_release(iso_ledger *ledger) {
  iso_free(ledger->held.items);
  iso_free(ledger->buckets.items);
}

static uint32_t *bucket_of(const iso_ledger *ledger, XXH128_hash_t hash) {
  return &ledger->buckets.items[hash.low64 & (ledger->buckets.count - 1)];
}

int64_t iso_ledger_find(const iso_ledger *ledger, XXH128_hash_t hash) {
  uint32_t link = ledger->buckets.count ? *bucket_of(ledger, hash) : 0;
  while (link && !XXH128_isEqual(ledger->held.items[link - 1].hash, hash))
    link = ledger->held.items[link - 1].next;
  return (int64_t)link - 1;
}

static void link_id(iso_ledger *ledger, uint32_t id) {
  uint32_t *bucket = bucket_of(ledger, ledger->held.items[id].hash);
  ledger->held.items[id].next = *bucket;
  *bucket = id + 1;
}

static bool make_room(iso_ledger *ledger) {
  if (!ISO_RESERVE(ledger->held, ledger->held.count + 1))
    return false;
  if (ledger->held.count < ledger->buckets.count)
    return true;
  const size_t buckets = ISO_MAX(4 * ledger->buckets.count, 1024);
  if (!ISO_RESERVE(ledger->buckets, buckets))
    return false;
  ledger->buckets.count = buckets;
  memset(ledger->buckets.items, 0, buckets * sizeof *ledger->buckets.items);
  for (uint32_t id = 0; id < ledger->held.count; ++id)
    if (ledger->held.items[id].birth)
      link_id(ledger, id);
  return true;
}

int64_t iso_ledger_add(iso_ledger *ledger, XXH128_hash_t hash, uint32_t bytes) {
  if (!make_room(ledger))
    return ISO_NOT_HELD;
  const uint32_t id = ledger->first_free ? ledger->first_free - 1 : (uint32_t)ledger->held.count++;
  if (ledger->first_free)
    ledger->first_free = ledger->held.items[id].next;
  ledger->held.items[id] = (iso_held_patch){hash, ++ledger->births, .bytes = bytes};
  ledger->bytes += bytes;
  link_id(ledger, id);
  return id;
}

static void put_changes(iso_ledger *ledger, uint64_t call, bool joining, bool allowed,
                        iso_writer *writer) {
  int64_t last = -1;
  for (uint32_t id = 0; allowed && id < ledger->held.count; ++id) {
    iso_held_patch *patch = &ledger->held.items[id];
    if (!patch->birth || patch->drawn == joining || (patch->last_wanted == call) != joining)
      continue;
    patch->drawn = joining;
    iso_put_id(writer, &last, id);
  }
  iso_put_id(writer, &last, last);
}

void iso_ledger_put_draw_list(iso_ledger *ledger, uint64_t call, iso_following following,
                              iso_writer *writer) {
  put_changes(ledger, call, false, following == ISO_FOLLOW, writer);
  put_changes(ledger, call, true, following != ISO_HOLD, writer);
}

static void drop(iso_ledger *ledger, uint32_t id) {
  iso_held_patch *patch = &ledger->held.items[id];
  uint32_t *link = bucket_of(ledger, patch->hash);
  while (*link != id + 1)
    link = &ledger->held.items[*link - 1].next;
  *link = patch->next;
  ledger->bytes -= patch->bytes;
  *patch = (iso_held_patch){.next = ledger->first_free};
  ledger->first_free = id + 1;
}

static bool may_drop(const iso_held_patch *patch, uint64_t call, uint64_t age) {
  return patch->birth && !patch->drawn && call - patch->last_wanted >= age;
}

static size_t bytes_left(const iso_ledger *ledger, uint64_t call, uint64_t age) {
  size_t left = ledger->bytes;
  for (uint32_t id = 0; id < ledger->held.count; ++id)
    left -= may_drop(&ledger->held.items[id], call, age) ? ledger->held.items[id].bytes : 0;
  return left;
}

/* The greatest age from which enough can go, or 1 if there is none. */
static uint64_t age_to_drop(const iso_ledger *ledger, uint64_t call, size_t bytes) {
  uint64_t age = 1;
  for (uint64_t too_old = call; ledger->bytes > bytes && age + 1 < too_old;) {
    const uint64_t middle = age + (too_old - age) / 2;
    if (bytes_left(ledger, call, middle) <= bytes)
      age = middle;
    else
      too_old = middle;
  }
  return age;
}

void iso_ledger_put_drops(iso_ledger *ledger, uint64_t call, size_t bytes, iso_writer *writer) {
  const uint64_t age = age_to_drop(ledger, call, bytes);
  /* All that are older go, and as many of just that age as need be. */
  size_t left = ledger->bytes > bytes ? bytes_left(ledger, call, age + 1) : 0;
  int64_t last = -1;
  for (uint32_t id = 0; id < ledger->held.count && ledger->bytes > bytes; ++id) {
    const iso_held_patch *patch = &ledger->held.items[id];
    if (!may_drop(patch, call, left > bytes ? age : age + 1))
      continue;
    left -= may_drop(patch, call, age + 1) ? 0 : patch->bytes;
    drop(ledger, id);
    iso_put_id(writer, &last, id);
  }
  iso_put_id(writer, &last, last);
}
