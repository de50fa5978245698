/* What the time-octree is asked: which bricks' ranges to read, and what the next step will need. */
#include "store/skeleton.h"

#include <string.h>

static const iso_segment_record *segment_of(const iso_cursor *cursor, int32_t field) {
  const iso_store *store = cursor->store;
  return &store->segments.items[cursor->step / store->segment_steps * store->field_count + field];
}

bool iso_segment_load(iso_cursor *cursor, int32_t field) {
  iso_field_state *state = &cursor->fields[field];
  const int64_t segment = cursor->step / cursor->store->segment_steps + 1;
  if (state->segment == segment)
    return true;
  const iso_segment_record *record = segment_of(cursor, field);
  iso_time_octree *tree = &state->tree;
  iso_time_octree_release(tree);
  state->segment = state->search_count = 0;
  tree->nodes.items = iso_alloc(tree->nodes.count = record->node_count, sizeof(iso_time_node));
  tree->values.items = iso_alloc(tree->values.count = record->version_count, sizeof(double));
  tree->roots.items = iso_alloc(tree->roots.count = record->version_count, sizeof(uint32_t));
  void *const lists[3] = {tree->nodes.items, tree->values.items, tree->roots.items};
  iso_read_request requests[3] = {
      {record->nodes, 0, 0}, {record->values, 0, 1}, {record->roots, 0, 2}};
  (void)iso_prefetch_spans(cursor->store, requests, 3);
  iso_shape shapes[3];
  iso_segment_shapes(record, shapes);
  /* The cursor's own codec would keep buffers of this size. */
  iso_codec codec = {0};
  bool loaded = true;
  for (const iso_read_request *request = requests; loaded && request < requests + 3; ++request)
    loaded =
        iso_cursor_note(cursor, lists[request->id] ? ISO_OK : ISO_OUT_OF_MEMORY, request->span) &&
        iso_cursor_read(cursor, &codec, request->span, shapes[request->id], lists[request->id]);
  iso_codec_release(&codec);
  state->segment = loaded ? segment : 0;
  return loaded;
}

static int64_t kept_searches(const iso_field_state *state) {
  return ISO_MIN(state->search_count, ISO_KEPT_SEARCHES);
}

static iso_search *search_for(iso_field_state *state, double isovalue) {
  for (int64_t i = 0; i < kept_searches(state); ++i)
    if (state->searches[i].isovalue == isovalue)
      return &state->searches[i];
  iso_search *search = &state->searches[state->search_count++ % ISO_KEPT_SEARCHES];
  *search = (iso_search){.isovalue = isovalue, .step = INT64_MAX};
  return search;
}

static bool visit_step(iso_cursor *cursor, int32_t field, iso_search *search, int64_t step,
                       iso_active_visitor *visit, void *context) {
  const iso_time_octree *tree = &cursor->fields[field].tree;
  const uint32_t in_segment = (uint32_t)(step % cursor->store->segment_steps);
  const bool follows = search->step <= step;
  cursor->searches += !follows;
  const bool sound =
      (follows ? iso_time_octree_advance(tree, in_segment, &search->place)
               : iso_time_octree_find(tree, search->isovalue, in_segment, &search->place)) &&
      iso_time_octree_visit(tree, &cursor->store->tiling, search->place, in_segment, visit,
                            context);
  search->step = sound ? step : INT64_MAX;
  return iso_cursor_note(cursor, sound ? ISO_OK : ISO_BAD_STORE, segment_of(cursor, field)->nodes);
}

iso_status iso_cursor_visit_active(iso_cursor *cursor, int32_t array, int32_t component,
                                   double isovalue, iso_active_visitor *visit, void *context) {
  const int32_t field = iso_field_number(cursor->store, array, component);
  if (field < 0 || !visit)
    return ISO_BAD_ARGUMENT;
  if (iso_segment_load(cursor, field))
    (void)visit_step(cursor, field, search_for(&cursor->fields[field], isovalue), cursor->step,
                     visit, context);
  return iso_cursor_take_error(cursor);
}

typedef struct marks {
  const iso_tiling *tiling;
  bool *range_tables;
  bool *meta_cells; /* of every level, or NULL */
} marks;

static bool mark(void *context, const int32_t first[3], int32_t level) {
  const marks *marked = context;
  if (level > 0)
    return true;
  marked->range_tables[iso_range_table_of(marked->tiling, first)] = true;
  for (iso_node meta = {{first[0], first[1], first[2]}, 0};
       marked->meta_cells && meta.level < marked->tiling->level_count &&
       !marked->meta_cells[iso_meta_id(marked->tiling, meta)];
       meta = iso_parent_of(meta))
    marked->meta_cells[iso_meta_id(marked->tiling, meta)] =
        marked->meta_cells[iso_ridged_id(marked->tiling, meta)] = true;
  return true;
}

iso_status iso_load_active_ranges(const iso_volume *volume, const double *isovalues, size_t count) {
  const iso_stored *stored = iso_stored_of(&volume->field);
  iso_cursor *cursor = iso_cursor_of(&volume->field);
  const int32_t field = iso_field_number(cursor->store, stored->array, volume->component);
  iso_field_state *state = &cursor->fields[field];
  marks marked = {&cursor->store->tiling,
                  .range_tables = iso_alloc_zeroed((size_t)cursor->store->tiling.range_table_count,
                                                   sizeof(bool))};
  if (!marked.range_tables)
    return ISO_OUT_OF_MEMORY;
  bool sound = iso_segment_load(cursor, field);
  for (int64_t i = 0; i < kept_searches(state); ++i)
    state->searches[i].in_use = false;
  for (size_t i = 0; sound && i < count; ++i) {
    iso_search *search = search_for(state, isovalues[i]);
    sound = search->in_use = visit_step(cursor, field, search, cursor->step, mark, &marked);
  }
  if (sound)
    (void)iso_range_tables_load(cursor, stored->array, field, marked.range_tables);
  iso_free(marked.range_tables);
  return iso_cursor_take_error(cursor);
}

/* Prefetches the table's chunks that are marked. With entries, only those that this step has
 * used. */
static bool prefetch_marked(iso_cursor *cursor, iso_span span, int64_t count, const bool *marked,
                            const iso_page_entry *entries) {
  uint64_t *table = iso_cursor_read_table(cursor, span, count);
  ISO_LIST(iso_read_request) requests = {0};
  bool sound = table != NULL;
  for (int64_t id = 0; sound && id < count; ++id)
    if (marked[id] && (!entries || entries[id].used) &&
        !ISO_APPEND(requests, ((iso_read_request){.span = iso_table_entry(table, count, id)})))
      sound = iso_cursor_note(cursor, ISO_OUT_OF_MEMORY, span);
  cursor->bytes_fetched_ahead += iso_prefetch_spans(cursor->store, requests.items, requests.count);
  iso_free(requests.items);
  iso_free(table);
  return sound;
}

static bool prefetch_field(iso_cursor *cursor, int32_t field, int64_t step, marks *marked) {
  const iso_store *store = cursor->store;
  const iso_field_state *state = &cursor->fields[field];
  const size_t range_tables = (size_t)store->tiling.range_table_count;
  const bool same_segment = step / store->segment_steps + 1 == state->segment;
  /* In another segment, what this step needed is the best guess. */
  for (size_t range_table = 0; range_table < range_tables; ++range_table)
    marked->range_tables[range_table] = !same_segment && state->has_range_table[range_table];
  if (!same_segment)
    memset(marked->meta_cells, true, (size_t)store->tiling.count);
  bool sound = true;
  for (int64_t i = 0; same_segment && sound && i < kept_searches(state); ++i) {
    iso_search ahead = state->searches[i];
    sound = !ahead.in_use || visit_step(cursor, field, &ahead, step, mark, marked);
  }
  const iso_field_record *record = &store->fields.items[step * store->field_count + field];
  cursor->bytes_fetched_ahead +=
      iso_prefetch_spans(store, &(iso_read_request){.span = record->skeleton}, 1);
  return sound && prefetch_marked(cursor, record->range_tables, (int64_t)range_tables,
                                  marked->range_tables, NULL);
}

iso_status iso_cursor_fetch_ahead(iso_cursor *cursor, int64_t step) {
  const iso_store *store = cursor->store;
  const iso_tiling *tiling = &store->tiling;
  if (step < 0 || step >= store->info.step_count)
    return ISO_BAD_ARGUMENT;
  bool *flags =
      iso_alloc_zeroed((size_t)(tiling->range_table_count + tiling->count), sizeof *flags);
  if (!flags)
    return ISO_OUT_OF_MEMORY;
  marks marked = {tiling, flags, flags + tiling->range_table_count};
  bool sound = true;
  bool has_surface = false;
  for (int32_t field = 0; sound && field < store->field_count; ++field) {
    has_surface = has_surface || cursor->fields[field].index;
    sound = !cursor->fields[field].index || prefetch_field(cursor, field, step, &marked);
  }
  if (!has_surface)
    memset(marked.meta_cells, true, (size_t)tiling->count);
  for (int32_t plane = 0; sound && plane < store->plane_count; ++plane)
    sound = !cursor->planes[plane].entries ||
            prefetch_marked(cursor, store->tables.items[step * store->plane_count + plane],
                            tiling->count, marked.meta_cells, cursor->planes[plane].entries);
  iso_free(flags);
  return iso_cursor_take_error(cursor);
}
