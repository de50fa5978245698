/* The sample source for the arrays that a cursor lends. Its pages are meta-cells. */
#include "store/skeleton.h"

static iso_strided read_run(const iso_array *array, int32_t component, int64_t first, int count,
                            void *buffer) {
  iso_stored_gather(iso_stored_of(array), component, NULL, first, count, buffer);
  return (iso_strided){buffer, 1};
}

static void gather(const iso_array *array, int32_t component, const int64_t *ids, int count,
                   void *values) {
  iso_stored_gather(iso_stored_of(array), component, ids, 0, count, values);
}

static int32_t plane_of_field(const iso_volume *volume) {
  return iso_stored_of(&volume->field)->first_plane + ISO_MAX(volume->component, 0);
}

static int64_t page_of(const iso_cursor *cursor, iso_node brick, bool ridged) {
  return (ridged ? iso_ridged_id : iso_meta_id)(&cursor->store->tiling, iso_meta_of_brick(brick));
}

static iso_tile_address locate_tile(const iso_volume *volume, iso_node brick) {
  iso_cursor *cursor = iso_cursor_of(&volume->field);
  const iso_node meta = iso_meta_of_brick(brick);
  const iso_block block = iso_meta_samples(&cursor->store->tiling, meta);
  int64_t first[3];
  for (int axis = 0; axis < 3; ++axis)
    first[axis] = (int64_t)brick.at[axis] * ISO_BRICK_CELLS - 1;
  /* A cached meta-cell has a margin, so no load of its rows can go too far. */
  return (iso_tile_address){iso_meta_cell_samples(cursor, plane_of_field(volume),
                                                  page_of(cursor, brick, iso_reads_ridged(volume))),
                            iso_offset_in(&block, first), block.size[0],
                            block.size[0] * block.size[1], INT64_MAX};
}

static const iso_index *own_index(const iso_volume *volume) {
  const iso_stored *stored = iso_stored_of(&volume->field);
  const iso_cursor *cursor = iso_cursor_of(&volume->field);
  const int32_t field = iso_field_number(cursor->store, stored->array, volume->component);
  return field < 0 || stored->by_cell_ids ? NULL : cursor->fields[field].index;
}

/* Each run of meta-cells along the Morton curve has one for every rank, starting with one at
 * random, so that no region and no plane falls to a few. Coarse bricks go with their first sample,
 * so that ranks that show different levels still leave no hole. */
static bool is_own_brick(const iso_volume *volume, iso_node brick) {
  const iso_cursor *cursor = iso_cursor_of(&volume->field);
  if (cursor->rank_count == 1)
    return true;
  int32_t at[3];
  const int coarseness = ISO_MAX(brick.level - ISO_META_LEVEL, 0);
  for (int axis = 0; axis < 3; ++axis)
    at[axis] = brick.at[axis] << brick.level >> ISO_META_LEVEL >> coarseness;
  const uint64_t code = iso_morton(at);
  const uint64_t rank_count = (uint64_t)cursor->rank_count;
  uint64_t mixed = (code / rank_count + 1) * 0x9e3779b97f4a7c15U;
  mixed = (mixed ^ mixed >> 29) * 0xd1342543de82ef95U;
  return (code + (mixed >> 32)) % rank_count == (uint64_t)cursor->rank;
}

static bool is_resident(const iso_volume *volume, iso_node brick) {
  const iso_cursor *cursor = iso_cursor_of(&volume->field);
  const iso_page_entry *entries = cursor->planes[plane_of_field(volume)].entries;
  const int64_t id = page_of(cursor, brick, iso_reads_ridged(volume));
  return entries && (entries[id].page || entries[id].wanted || entries[id].prefetched);
}

static int64_t pages_cached(const iso_volume *volume) {
  const iso_cursor *cursor = iso_cursor_of(&volume->field);
  const size_t planes = volume->component == ISO_MAGNITUDE ? (size_t)volume->field.components : 1;
  const size_t bytes = ISO_META_SAMPLES * iso_type_size(volume->field.type) * planes;
  return (int64_t)(cursor->cache_limit / bytes + 1) * cursor->rank_count;
}

static void request(const iso_array *array, int32_t first_component, int32_t components,
                    iso_node brick, bool ridged) {
  iso_cursor *cursor = iso_cursor_of(array);
  const int64_t id = page_of(cursor, brick, ridged);
  for (int32_t c = first_component; c < first_component + components; ++c)
    iso_request_meta_cell(cursor, iso_stored_of(array)->first_plane + c, id);
}

static size_t pages_pending(const iso_volume *volume) {
  return iso_cursor_of(&volume->field)->pending;
}

static void prefetch_requested(const iso_volume *volume) {
  iso_pages_prefetch(iso_cursor_of(&volume->field));
}

static void fetch_requested(const iso_volume *volume) {
  iso_pages_fetch(iso_cursor_of(&volume->field));
}

static iso_status take_read_error(const iso_volume *volume) {
  return iso_cursor_take_error(iso_cursor_of(&volume->field));
}

const iso_sample_source iso_store_source = {
    .is_paged = true,
    .read_run = read_run,
    .gather = gather,
    .locate_tile = locate_tile,
    .own_index = own_index,
    .load_ranges = iso_load_active_ranges,
    .is_own_brick = is_own_brick,
    .is_resident = is_resident,
    .pages_cached = pages_cached,
    .request = request,
    .pages_pending = pages_pending,
    .prefetch_requested = prefetch_requested,
    .fetch_requested = fetch_requested,
    .take_read_error = take_read_error,
};
