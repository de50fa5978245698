#include "store/cursor.h"

#include "store/skeleton.h"

enum { FIRST_CACHE_LIMIT = 256 << 20 };

iso_status iso_cursor_create(const iso_store *store, iso_cursor **cursor) {
  if (!store || !cursor)
    return ISO_BAD_ARGUMENT;
  iso_cursor *made = iso_alloc_zeroed(1, sizeof *made);
  if (!made)
    return ISO_OUT_OF_MEMORY;
  made->store = store;
  made->rank_count = 1;
  made->cache_limit = FIRST_CACHE_LIMIT;
  iso_mutex_init(&made->lock);
  made->lent = iso_alloc((size_t)store->info.layout.array_count, 2 * sizeof *made->lent);
  made->fields = iso_alloc_zeroed((size_t)store->field_count, sizeof *made->fields);
  made->planes = iso_alloc_zeroed((size_t)store->plane_count, sizeof *made->planes);
  if (!made->lent || !made->fields || !made->planes) {
    iso_cursor_destroy(made);
    return ISO_OUT_OF_MEMORY;
  }
  for (ptrdiff_t i = 0; i < store->info.layout.array_count; ++i) {
    made->lent[2 * i] =
        (iso_stored){{&iso_store_source, made}, (int32_t)i, store->places[i].first_plane, false};
    made->lent[2 * i + 1] = (iso_stored){{&iso_store_source, made},
                                         (int32_t)i,
                                         store->places[i].own_plane,
                                         store->arrays[i].on_cells};
  }
  *cursor = made;
  return ISO_OK;
}

static void leave_step(iso_cursor *cursor) {
  for (int32_t field = 0; cursor->fields && field < cursor->store->field_count; ++field)
    iso_skeleton_release(&cursor->fields[field]);
  if (cursor->planes)
    iso_pages_clear(cursor);
  cursor->read_error = ISO_OK;
}

void iso_cursor_destroy(iso_cursor *cursor) {
  if (!cursor)
    return;
  leave_step(cursor);
  for (int32_t field = 0; cursor->fields && field < cursor->store->field_count; ++field)
    iso_time_octree_release(&cursor->fields[field].tree);
  for (int i = 0; i < ISO_MAX_THREADS; ++i)
    iso_codec_release(&cursor->codecs[i]);
  iso_codec_release(&cursor->lone_codec);
  iso_pool_release(&cursor->pool);
  iso_mutex_destroy(&cursor->lock);
  iso_free(cursor->requests.items);
  iso_free(cursor->lent);
  iso_free(cursor->fields);
  iso_free(cursor->planes);
  iso_free(cursor);
}

iso_status iso_cursor_seek(iso_cursor *cursor, int64_t step) {
  if (step < 0 || step >= cursor->store->info.step_count)
    return ISO_BAD_ARGUMENT;
  if (step != cursor->step)
    leave_step(cursor);
  cursor->step = step;
  return ISO_OK;
}

void iso_cursor_set_cache(iso_cursor *cursor, size_t bytes) {
  cursor->cache_limit = bytes;
}

void iso_cursor_share(iso_cursor *cursor, int32_t rank, int32_t rank_count) {
  const bool sound = rank >= 0 && rank < rank_count;
  cursor->rank = sound ? rank : 0;
  cursor->rank_count = sound ? rank_count : 1;
}

static iso_array lend(const iso_cursor *cursor, int32_t array, bool as_field) {
  const iso_store_array *about = &cursor->store->arrays[array];
  const void *handle = &cursor->lent[2 * (ptrdiff_t)array + !as_field];
  return (iso_array){about->type, about->components, about->on_cells && !as_field, handle, handle};
}

iso_array iso_cursor_array(const iso_cursor *cursor, int32_t array) {
  return array >= 0 && array < cursor->store->info.layout.array_count ? lend(cursor, array, false)
                                                                      : (iso_array){0};
}

static iso_flags flags_of(const iso_cursor *cursor, int32_t array) {
  return array < 0
             ? (iso_flags){0}
             : (iso_flags){lend(cursor, array, false).data, cursor->store->arrays[array].flag_mask};
}

iso_status iso_cursor_part(iso_cursor *cursor, int32_t array, int32_t component, iso_part *part) {
  const iso_store *store = cursor->store;
  const int32_t field = iso_field_number(store, array, component);
  if (!part || iso_field_number(store, array, 0) < 0)
    return ISO_BAD_ARGUMENT;
  if (field < 0)
    return ISO_BAD_COMPONENT;
  if (!iso_skeleton_load(cursor, array, field))
    return iso_cursor_take_error(cursor);
  *part = (iso_part){.volume = store->info.layout.grid, .index = cursor->fields[field].index};
  part->volume.field = lend(cursor, array, true);
  part->volume.component = component;
  part->volume.missing_samples = flags_of(cursor, store->flags[0]);
  part->volume.skipped_cells = flags_of(cursor, store->flags[1]);
  return ISO_OK;
}

bool iso_cursor_note(iso_cursor *cursor, iso_status status, iso_span span) {
  iso_status none = ISO_OK;
  if (status != ISO_OK && atomic_compare_exchange_strong(&cursor->read_error, &none, status))
    (void)iso_fail_to_read(&cursor->error, status, cursor->store, span);
  return status == ISO_OK;
}

iso_status iso_cursor_take_error(iso_cursor *cursor) {
  return atomic_exchange(&cursor->read_error, ISO_OK);
}

bool iso_cursor_read(iso_cursor *cursor, iso_codec *codec, iso_span span, iso_shape shape,
                     void *numbers) {
  cursor->bytes_read += (int64_t)span.size;
  return iso_cursor_note(cursor, iso_chunk_read(codec, cursor->store->file, span, shape, numbers),
                         span);
}

uint64_t *iso_cursor_read_table(iso_cursor *cursor, iso_span span, int64_t entries) {
  uint64_t *table = iso_alloc((size_t)entries, sizeof(iso_span));
  bool sound =
      table ? iso_cursor_read(cursor, &cursor->lone_codec, span, iso_table_shape(entries), table)
            : iso_cursor_note(cursor, ISO_OUT_OF_MEMORY, span);
  for (int64_t id = 0; table && sound && id < entries; ++id)
    if (!iso_span_is_in(cursor->store, iso_table_entry(table, entries, id)))
      sound = iso_cursor_note(cursor, ISO_BAD_STORE, span);
  if (sound)
    return table;
  iso_free(table);
  return NULL;
}

iso_cursor_stats iso_cursor_get_stats(const iso_cursor *cursor) {
  return (iso_cursor_stats){cursor->bytes_read, cursor->meta_cells_read,
                            cursor->bytes_fetched_ahead, cursor->searches,
                            (int64_t)cursor->cache_bytes};
}

const char *iso_cursor_error(const iso_cursor *cursor) {
  return cursor->error.text;
}
