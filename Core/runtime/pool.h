/* A pool of blocks in size classes, for patches, edge caches and a store's cache. The first touch
 * of fresh memory costs more than extracting into it, so the pool takes huge pages and keeps them
 * for reuse. Threads may take and give back blocks at the same time. */
#ifndef ISO_RUNTIME_POOL_H
#define ISO_RUNTIME_POOL_H

#include "runtime/memory.h"

#include <stdatomic.h>

enum { ISO_POOL_MAX_BLOCK = 2 << 20, ISO_POOL_CLASSES = 128 };

/* All zeros is an empty pool. */
typedef struct iso_pool {
  atomic_bool busy;
  ISO_LIST(char *) chunks;
  size_t chunks_in_use;
  size_t left_in_chunk;
  void *free_blocks[ISO_POOL_CLASSES];
} iso_pool;

/* What a block of that size really takes. */
size_t iso_pool_block_size(size_t size);

void *iso_pool_take(iso_pool *pool, size_t size);
void iso_pool_give_back(iso_pool *pool, void *block, size_t size);

/* What it has from the system. */
size_t iso_pool_bytes(const iso_pool *pool);

/* Takes back every block at once. */
void iso_pool_reset(iso_pool *pool);

/* Returns unused chunks to the system while the pool holds more than that. */
void iso_pool_trim(iso_pool *pool, size_t bytes);
void iso_pool_release(iso_pool *pool);

#endif
