#include "runtime/pool.h"

#include "platform/threads.h"

#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(memory, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(memory, size) ((void)0)
#endif

enum { CHUNK = 4 << 20, SMALLEST_SHIFT = 8 };

/* Eight classes to a power of two waste a sixteenth on average. */
static size_t class_of(size_t size, size_t *rounded) {
  const size_t last = ISO_MAX(size, (size_t)1 << SMALLEST_SHIFT | 1) - 1;
  const int shift = 63 - __builtin_clzll(last);
  const size_t eighths = last >> (shift - 3);
  *rounded = (eighths + 1) << (shift - 3);
  return (size_t)(shift - SMALLEST_SHIFT) * 8 + eighths - 8;
}

size_t iso_pool_block_size(size_t size) {
  (void)class_of(size, &size);
  return size;
}

static void *cut(iso_pool *pool, size_t size) {
  if (pool->left_in_chunk < size) {
    if (pool->chunks_in_use == pool->chunks.count) {
      char *chunk = iso_alloc(CHUNK, 1);
      if (!chunk || !ISO_APPEND(pool->chunks, chunk)) {
        iso_free(chunk);
        return NULL;
      }
      ASAN_POISON_MEMORY_REGION(chunk, CHUNK);
    }
    ++pool->chunks_in_use;
    pool->left_in_chunk = CHUNK;
  }
  pool->left_in_chunk -= size;
  return pool->chunks.items[pool->chunks_in_use - 1] + (CHUNK - pool->left_in_chunk - size);
}

static void lock(iso_pool *pool) {
  for (int tries = 1; atomic_exchange_explicit(&pool->busy, true, memory_order_acquire); ++tries)
    if (tries % 64 == 0)
      iso_thread_yield();
}

static void unlock(iso_pool *pool) {
  atomic_store_explicit(&pool->busy, false, memory_order_release);
}

void *iso_pool_take(iso_pool *pool, size_t size) {
  if (size > ISO_POOL_MAX_BLOCK)
    return NULL;
  size_t rounded = 0;
  void **free_block = &pool->free_blocks[class_of(size, &rounded)];
  lock(pool);
  void *block = *free_block;
  if (block)
    memcpy(free_block, block, sizeof block);
  else
    block = cut(pool, rounded);
  unlock(pool);
  if (block)
    ASAN_UNPOISON_MEMORY_REGION(block, size);
  return block;
}

void iso_pool_give_back(iso_pool *pool, void *block, size_t size) {
  void **free_block = &pool->free_blocks[class_of(size, &size)];
  ASAN_POISON_MEMORY_REGION((char *)block + sizeof block, size - sizeof block);
  lock(pool);
  memcpy(block, free_block, sizeof block);
  *free_block = block;
  unlock(pool);
}

size_t iso_pool_bytes(const iso_pool *pool) {
  return pool->chunks.count * CHUNK;
}

void iso_pool_reset(iso_pool *pool) {
  for (; pool->chunks_in_use > 0; --pool->chunks_in_use)
    ASAN_POISON_MEMORY_REGION(pool->chunks.items[pool->chunks_in_use - 1], CHUNK);
  pool->left_in_chunk = 0;
  memset(pool->free_blocks, 0, sizeof pool->free_blocks);
}

void iso_pool_trim(iso_pool *pool, size_t bytes) {
  while (pool->chunks.count > ISO_MAX(pool->chunks_in_use, bytes / CHUNK))
    iso_free(pool->chunks.items[--pool->chunks.count]);
}

void iso_pool_release(iso_pool *pool) {
  iso_pool_reset(pool);
  iso_pool_trim(pool, 0);
  iso_free(pool->chunks.items);
}
