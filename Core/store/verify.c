#include "runtime/error.h"
#include "store/skeleton.h"

enum { BATCH = 128 };

static bool report(const iso_cursor *cursor, const iso_progress *progress) {
  return !progress || !progress->report ||
         progress->report(
             progress->context,
             ISO_MIN(1, (double)cursor->bytes_read / (double)cursor->store->info.file_bytes));
}

static void want_batch(iso_cursor *cursor, int32_t plane, int64_t first) {
  for (int64_t id = first; id < ISO_MIN(first + BATCH, cursor->store->tiling.count); ++id)
    iso_request_meta_cell(cursor, plane, id);
}

static iso_status verify_step(iso_cursor *cursor, const iso_progress *progress) {
  const iso_store *store = cursor->store;
  for (int32_t plane = 0; plane < store->plane_count; ++plane)
    for (int64_t first = 0; first < store->tiling.count; first += BATCH) {
      want_batch(cursor, plane, first);
      want_batch(cursor, plane, first + BATCH);
      iso_pages_prefetch(cursor);
      want_batch(cursor, plane, first);
      iso_pages_fetch(cursor);
      if (cursor->read_error != ISO_OK)
        return iso_cursor_take_error(cursor);
      if (!report(cursor, progress))
        return ISO_ABORTED;
    }
  for (int32_t array = 0, field = 0; array < store->info.layout.array_count; ++array)
    for (int32_t i = 0; i < store->places[array].field_count; ++i, ++field) {
      if (!iso_skeleton_load(cursor, array, field) ||
          !iso_range_tables_load(cursor, array, field, NULL) || !iso_segment_load(cursor, field))
        return iso_cursor_take_error(cursor);
      iso_skeleton_release(&cursor->fields[field]);
    }
  return ISO_OK;
}

iso_status iso_store_verify(const iso_store *store, const iso_progress *progress,
                            iso_error *error) {
  iso_cursor *cursor = NULL;
  iso_status status = iso_cursor_create(store, &cursor);
  if (status != ISO_OK)
    return store ? iso_fail_plainly(error, status, store->path) : status;
  iso_cursor_set_cache(cursor, 0);
  for (int64_t step = 0; status == ISO_OK && step < store->info.step_count; ++step) {
    (void)iso_cursor_seek(cursor, step);
    status = verify_step(cursor, progress);
  }
  if (status == ISO_ABORTED)
    (void)iso_fail_plainly(error, status, store->path);
  else if (status != ISO_OK && error)
    *error = cursor->error;
  /* Each chunk was read once, so any other sum leaves bytes that no checksum covers. */
  if (status == ISO_OK &&
      (uint64_t)cursor->bytes_read != store->directory.offset - ISO_HEADER_BYTES)
    status = iso_fail(error, ISO_BAD_STORE, store->path,
                      "is damaged: its parts do not add up to its size");
  iso_cursor_destroy(cursor);
  return status;
}
