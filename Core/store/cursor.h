/* The cursor's state. pages.c caches meta-cells, skeleton.c makes the indices, and source.c offers
 * both to the rest of Core. */
#ifndef ISO_STORE_CURSOR_H
#define ISO_STORE_CURSOR_H

#include "platform/threads.h"
#include "runtime/pool.h"
#include "store/directory.h"
#include "store/time_octree.h"
#include "volume/source.h"

/* An array that the cursor has lent. */
typedef struct iso_stored {
  iso_array_handle handle; /* its owner is the cursor */
  int32_t array;
  int32_t first_plane;
  bool by_cell_ids;
} iso_stored;

extern const iso_sample_source iso_store_source;

/* Both are for an array that a cursor has lent. */
static inline const iso_stored *iso_stored_of(const iso_array *array) {
  return array->data;
}

static inline iso_cursor *iso_cursor_of(const iso_array *array) {
  return iso_stored_of(array)->handle.owner;
}

typedef struct iso_page iso_page;

typedef struct iso_page_entry {
  _Atomic(iso_page *) page;
  bool wanted;
  bool prefetched; /* since it was last read */
  bool used;       /* in this step */
} iso_page_entry;

/* One plane of the present step. All zeros until it is needed. */
typedef struct iso_plane_pages {
  uint64_t *table;
  _Atomic(iso_page_entry *) entries;
} iso_plane_pages;

typedef struct iso_read_request {
  iso_span span;
  int32_t plane;
  int64_t id;
} iso_read_request;

/* Where the time-octree was left for an isovalue. */
typedef struct iso_search {
  double isovalue;
  int64_t step;
  iso_time_place place;
  bool in_use; /* the present step's index has its bricks */
} iso_search;

enum { ISO_KEPT_SEARCHES = 16 };

typedef struct iso_field_state {
  iso_index *index; /* of the present step, or NULL */
  uint64_t *range_spans;
  bool *has_range_table;
  iso_time_octree tree;
  int64_t segment; /* of the tree, plus one */
  iso_search searches[ISO_KEPT_SEARCHES];
  int64_t search_count;
} iso_field_state;

struct iso_cursor {
  const iso_store *store;
  int64_t step;
  int32_t rank;
  int32_t rank_count;
  iso_stored *lent; /* for each array: as a field, and as it is */
  iso_field_state *fields;

  iso_plane_pages *planes;
  iso_pool pool;
  iso_page *oldest;
  iso_page *newest;
  size_t cache_limit;
  size_t cache_bytes;
  uint64_t batch;
  ISO_LIST(iso_read_request) requests;
  size_t pending; /* requests that are not yet prefetched */

  iso_codec codecs[ISO_MAX_THREADS];
  iso_codec lone_codec;
  iso_mutex lock; /* for reads that nobody requested */
  _Atomic iso_status read_error;
  iso_error error;

  _Atomic int64_t bytes_read;
  int64_t meta_cells_read;
  int64_t bytes_fetched_ahead;
  int64_t searches;
};

/* Records the first failed read, until it is taken. Returns whether the status is
 * ISO_OK. */
bool iso_cursor_note(iso_cursor *cursor, iso_status status, iso_span span);
iso_status iso_cursor_take_error(iso_cursor *cursor);

bool iso_cursor_read(iso_cursor *cursor, iso_codec *codec, iso_span span, iso_shape shape,
                     void *numbers);

/* NULL after a failed read. Every span in it lies in the file. */
uint64_t *iso_cursor_read_table(iso_cursor *cursor, iso_span span, int64_t entries);

static inline iso_span iso_table_entry(const uint64_t *table, int64_t entries, int64_t id) {
  return (iso_span){table[id], table[entries + id]};
}

/* Sorts the requests by their place in the file, and has the system start to read them. Returns
 * their bytes. */
int64_t iso_prefetch_spans(const iso_store *store, iso_read_request *requests, size_t count);

void iso_request_meta_cell(iso_cursor *cursor, int32_t plane, int64_t id);

/* A meta-cell's samples, which are read now if need be. Zeros after a failed read. */
const void *iso_meta_cell_samples(iso_cursor *cursor, int32_t plane, int64_t id);

static inline bool iso_is_cached(const iso_cursor *cursor, int32_t plane, int64_t id) {
  const iso_page_entry *entries = cursor->planes[plane].entries;
  return entries && entries[id].page;
}

/* Each ends the list of requests. Prefetching only has the system start to read them. */
void iso_pages_prefetch(iso_cursor *cursor);
void iso_pages_fetch(iso_cursor *cursor);
void iso_pages_clear(iso_cursor *cursor);

/* Copies one component of the tuples with those ids, or without ids of those from first on. */
void iso_stored_gather(const iso_stored *stored, int32_t component, const int64_t *ids,
                       int64_t first, int count, void *values);

#endif
