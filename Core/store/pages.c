/* The cache of meta-cells. Reading overlaps the work on them without a thread of ours: the system
 * is told of a batch early, and has it in memory by the time that we ask. */
#include "store/cursor.h"

#include "runtime/parallel.h"

#include <stdlib.h>

enum { MARGIN = 64 /* bytes before and after the samples, for vector loads */ };

struct iso_page {
  iso_page *older;
  iso_page *newer;
  iso_page_entry *entry;
  size_t bytes;
  uint64_t batch; /* in which it was last wanted */
};

static void *samples_in(iso_page *page) {
  return (char *)(page + 1) + MARGIN;
}

static iso_shape shape_of(const iso_store *store, int32_t plane, int64_t id) {
  const iso_block block = iso_meta_samples(&store->tiling, iso_meta_at(&store->tiling, id));
  return iso_shape_of(store->arrays[store->array_of_plane[plane]].type, block.size[0],
                      block.size[1], block.size[2]);
}

static size_t page_bytes(iso_shape shape) {
  return sizeof(iso_page) + shape.count * iso_type_size(shape.type) + 2 * (size_t)MARGIN;
}

static void unlink_page(iso_cursor *cursor, const iso_page *page) {
  *(page->older ? &page->older->newer : &cursor->oldest) = page->newer;
  *(page->newer ? &page->newer->older : &cursor->newest) = page->older;
}

static void make_newest(iso_cursor *cursor, iso_page *page) {
  page->older = cursor->newest;
  page->newer = NULL;
  page->batch = cursor->batch;
  *(page->older ? &page->older->newer : &cursor->oldest) = page;
  cursor->newest = page;
}

static void make_room(iso_cursor *cursor, size_t bytes) {
  while (cursor->oldest && cursor->oldest->batch != cursor->batch &&
         cursor->cache_bytes + bytes > cursor->cache_limit) {
    iso_page *page = cursor->oldest;
    unlink_page(cursor, page);
    page->entry->page = NULL;
    cursor->cache_bytes -= iso_pool_block_size(page->bytes);
    iso_pool_give_back(&cursor->pool, page, page->bytes);
  }
}

void iso_pages_clear(iso_cursor *cursor) {
  for (int32_t plane = 0; plane < cursor->store->plane_count; ++plane) {
    iso_free(cursor->planes[plane].table);
    iso_free(cursor->planes[plane].entries);
    cursor->planes[plane].table = NULL;
    cursor->planes[plane].entries = NULL;
  }
  iso_pool_reset(&cursor->pool);
  iso_pool_trim(&cursor->pool, cursor->cache_limit);
  cursor->oldest = cursor->newest = NULL;
  cursor->cache_bytes = cursor->requests.count = cursor->pending = 0;
}

/* NULL after a failed read. */
static iso_page_entry *entries_of(iso_cursor *cursor, int32_t plane) {
  const iso_store *store = cursor->store;
  iso_plane_pages *pages = &cursor->planes[plane];
  if (pages->entries || cursor->read_error != ISO_OK)
    return pages->entries;
  const iso_span span = store->tables.items[cursor->step * store->plane_count + plane];
  if (!pages->table)
    pages->table = iso_cursor_read_table(cursor, span, store->tiling.count);
  if (pages->table)
    pages->entries = iso_alloc_zeroed((size_t)store->tiling.count, sizeof(iso_page_entry));
  (void)iso_cursor_note(cursor, pages->entries ? ISO_OK : ISO_OUT_OF_MEMORY, span);
  return pages->entries;
}

static iso_read_request request_for(const iso_cursor *cursor, int32_t plane, int64_t id) {
  return (iso_read_request){
      iso_table_entry(cursor->planes[plane].table, cursor->store->tiling.count, id), plane, id};
}

static iso_page_entry *entry_of(const iso_cursor *cursor, const iso_read_request *request) {
  return &cursor->planes[request->plane].entries[request->id];
}

void iso_request_meta_cell(iso_cursor *cursor, int32_t plane, int64_t id) {
  iso_page_entry *entries = entries_of(cursor, plane);
  if (!entries || entries[id].wanted)
    return;
  iso_page *page = entries[id].page;
  if (page && page->batch != cursor->batch) {
    unlink_page(cursor, page);
    make_newest(cursor, page);
  }
  if (page)
    return;
  const iso_read_request request = request_for(cursor, plane, id);
  entries[id].wanted = iso_cursor_note(
      cursor, ISO_APPEND(cursor->requests, request) ? ISO_OK : ISO_OUT_OF_MEMORY, request.span);
  cursor->pending += !entries[id].prefetched;
}

static int by_place(const void *a, const void *b) {
  const uint64_t left = ((const iso_read_request *)a)->span.offset;
  const uint64_t right = ((const iso_read_request *)b)->span.offset;
  return (left > right) - (left < right);
}

int64_t iso_prefetch_spans(const iso_store *store, iso_read_request *requests, size_t count) {
  if (count > 1)
    qsort(requests, count, sizeof *requests, by_place);
  uint64_t bytes = 0;
  for (size_t i = 0; i < count;) {
    iso_span run = requests[i].span;
    for (++i; i < count && requests[i].span.offset == run.offset + run.size; ++i)
      run.size += requests[i].span.size;
    iso_file_prefetch(store->file, run.offset, run.size);
    bytes += run.size;
  }
  return (int64_t)bytes;
}

/* Moves those that are new to the system to the front, and tells it of them. */
static void prefetch(iso_cursor *cursor) {
  iso_read_request *requests = cursor->requests.items;
  size_t fresh = 0;
  for (size_t i = 0; i < cursor->requests.count; ++i) {
    const iso_read_request request = requests[i];
    iso_page_entry *entry = entry_of(cursor, &request);
    if (!entry->prefetched) {
      requests[i] = requests[fresh];
      requests[fresh++] = request;
    }
    entry->prefetched = true;
    entry->wanted = false;
  }
  (void)iso_prefetch_spans(cursor->store, requests, fresh);
  cursor->pending = 0;
}

void iso_pages_prefetch(iso_cursor *cursor) {
  prefetch(cursor);
  cursor->requests.count = 0;
}

static void load(iso_cursor *cursor, iso_codec *codec, const iso_read_request *request) {
  const iso_shape shape = shape_of(cursor->store, request->plane, request->id);
  iso_page *page = iso_pool_take(&cursor->pool, page_bytes(shape));
  if (!page) {
    (void)iso_cursor_note(cursor, ISO_OUT_OF_MEMORY, request->span);
  } else if (iso_cursor_read(cursor, codec, request->span, shape, samples_in(page))) {
    *page = (iso_page){.entry = entry_of(cursor, request), .bytes = page_bytes(shape)};
    page->entry->page = page;
  } else {
    iso_pool_give_back(&cursor->pool, page, page_bytes(shape));
  }
}

static void admit(iso_cursor *cursor, iso_page_entry *entry) {
  iso_page *page = entry->page;
  entry->prefetched = false;
  if (!page)
    return;
  entry->used = true;
  make_newest(cursor, page);
  cursor->cache_bytes += iso_pool_block_size(page->bytes);
  ++cursor->meta_cells_read;
}

static void load_requested(void *context, int64_t begin, int64_t end, int worker) {
  iso_cursor *cursor = context;
  for (int64_t i = begin; i < end && cursor->read_error == ISO_OK; ++i)
    load(cursor, &cursor->codecs[worker], &cursor->requests.items[i]);
}

void iso_pages_fetch(iso_cursor *cursor) {
  prefetch(cursor);
  size_t bytes = 0;
  for (const iso_read_request *request = cursor->requests.items;
       cursor->requests.count > 0 && request < cursor->requests.items + cursor->requests.count;
       ++request)
    bytes += iso_pool_block_size(page_bytes(shape_of(cursor->store, request->plane, request->id)));
  make_room(cursor, bytes);
  iso_parallel_for(0, (int64_t)cursor->requests.count, 1, load_requested, cursor);
  for (size_t i = 0; i < cursor->requests.count; ++i)
    admit(cursor, entry_of(cursor, &cursor->requests.items[i]));
  cursor->requests.count = 0;
  ++cursor->batch;
}

const void *iso_meta_cell_samples(iso_cursor *cursor, int32_t plane, int64_t id) {
  static double zeros[ISO_META_SAMPLES + 2 * (size_t)MARGIN];
  if (!iso_is_cached(cursor, plane, id)) {
    iso_mutex_lock(&cursor->lock);
    iso_page_entry *entries = entries_of(cursor, plane);
    if (entries && !entries[id].page && cursor->read_error == ISO_OK) {
      const iso_read_request request = request_for(cursor, plane, id);
      load(cursor, &cursor->lone_codec, &request);
      admit(cursor, &entries[id]);
    }
    iso_mutex_unlock(&cursor->lock);
  }
  return iso_is_cached(cursor, plane, id) ? samples_in(cursor->planes[plane].entries[id].page)
                                          : zeros + MARGIN;
}
