/* The sender's record of what the receiver holds: patches by id, found by the hash of their bytes.
 */
#ifndef ISO_WIRE_CACHE_MIRROR_H
#define ISO_WIRE_CACHE_MIRROR_H

#include "wire/message.h"

#include <xxhash.h>

typedef struct iso_held_patch {
  XXH128_hash_t hash;
  uint64_t birth;       /* 0 for an id that is free */
  uint64_t last_wanted; /* the number of the call in which the scene last drew it */
  uint32_t next;        /* in its bucket or among the free ids, plus one */
  uint32_t bytes;
  bool drawn;
} iso_held_patch;

/* All zeros is an empty mirror. */
typedef struct iso_cache_mirror {
  ISO_LIST(iso_held_patch) held;
  ISO_LIST(uint32_t) buckets;
  uint32_t first_free; /* plus one */
  uint64_t births;
  size_t bytes;
} iso_cache_mirror;

enum { ISO_NOT_HELD = -1 };

void iso_mirror_clear(iso_cache_mirror *mirror);
void iso_mirror_release(iso_cache_mirror *mirror);

/* Both give an id, or ISO_NOT_HELD if there is none or memory ran out. */
int64_t iso_mirror_find(const iso_cache_mirror *mirror, XXH128_hash_t hash);
int64_t iso_mirror_add(iso_cache_mirror *mirror, XXH128_hash_t hash, uint32_t bytes);

/* How closely the receiver's draw list follows the scene's: not at all, only in what it adds, or
 * fully. */
typedef enum iso_following { ISO_HOLD, ISO_ONLY_ADD, ISO_FOLLOW } iso_following;

/* Writes how the draw list changes: the ids that leave it, then those that join it. */
void iso_mirror_put_draw_list(iso_cache_mirror *mirror, uint64_t call, iso_following following,
                              iso_writer *writer);

/* Writes the ids of patches to drop, longest unwanted first, until the rest take at most bytes. */
void iso_mirror_put_drops(iso_cache_mirror *mirror, uint64_t call, size_t bytes,
                          iso_writer *writer);

/* A list of ids is their gaps, each at least 1, and then a 0. */
static inline void iso_put_id(iso_writer *writer, int64_t *last, int64_t id) {
  iso_put_number(writer, ISO_CONTROL, (uint64_t)(id - *last));
  *last = id;
}

#endif
