#include "store/skeleton.h"

#include "runtime/parallel.h"

enum { RANGE_TABLE_BRICKS = ISO_RANGE_TABLE_SIDE * ISO_RANGE_TABLE_SIDE << 3 * ISO_META_LEVEL };

iso_shape iso_skeleton_shape(const iso_tiling *tiling) {
  const int32_t *size = tiling->levels[0].size;
  return iso_shape_of(ISO_FLOAT64, size[0], size[1], 3 * (int64_t)size[2]);
}

iso_shape iso_range_table_shape(iso_type type, iso_block bricks) {
  return iso_shape_of(iso_needs_wide_ranges(type) ? ISO_FLOAT64 : ISO_FLOAT32, bricks.size[0],
                      bricks.size[1], 2 * bricks.size[2]);
}

void iso_segment_shapes(const iso_segment_record *record, iso_shape shapes[3]) {
  _Static_assert(sizeof(iso_time_node) == ISO_TIME_NODE_WORDS * sizeof(uint32_t), "it is words");
  const int64_t versions = (int64_t)record->version_count;
  shapes[0] = iso_shape_of(ISO_UINT32, ISO_TIME_NODE_WORDS, (int64_t)record->node_count, 1);
  shapes[1] = iso_shape_of(ISO_FLOAT64, versions, 1, 1);
  shapes[2] = iso_shape_of(ISO_UINT32, versions, 1, 1);
}

static void forget_index(iso_field_state *state) {
  iso_index_destroy(state->index);
  iso_free(state->range_spans);
  iso_free(state->has_range_table);
  state->index = NULL;
  state->range_spans = NULL;
  state->has_range_table = NULL;
}

void iso_skeleton_release(iso_field_state *state) {
  forget_index(state);
  for (int i = 0; i < ISO_KEPT_SEARCHES; ++i)
    state->searches[i].in_use = false;
}

static void fill_skeleton(iso_index *index, const iso_tiling *tiling, const double *numbers) {
  const int64_t count = tiling->finest_count;
  for (int64_t id = 0; id < count; ++id) {
    iso_set_range(index, index->levels[ISO_META_LEVEL].first + id, numbers[id],
                  numbers[count + id]);
    iso_node node = iso_meta_at(tiling, id);
    for (node.level = ISO_META_LEVEL;
         numbers[2 * count + id] != 0 && node.level < index->level_count;
         node = iso_parent_of(node))
      index->gaps[iso_node_id(index, node) - index->levels[ISO_META_LEVEL].first] = true;
  }
  index->built_levels = ISO_META_LEVEL + 1;
  iso_index_build_parents(index);
}

bool iso_skeleton_load(iso_cursor *cursor, int32_t array, int32_t field) {
  const iso_store *store = cursor->store;
  const iso_tiling *tiling = &store->tiling;
  iso_field_state *state = &cursor->fields[field];
  const iso_field_record *record = &store->fields.items[cursor->step * store->field_count + field];
  if (state->index)
    return true;
  state->range_spans =
      iso_cursor_read_table(cursor, record->range_tables, tiling->range_table_count);
  if (!state->range_spans)
    return false;
  double *numbers = iso_alloc((size_t)tiling->finest_count, 3 * sizeof *numbers);
  bool loaded = iso_cursor_note(cursor, numbers ? ISO_OK : ISO_OUT_OF_MEMORY, record->skeleton) &&
                iso_cursor_read(cursor, &cursor->lone_codec, record->skeleton,
                                iso_skeleton_shape(tiling), numbers);
  if (loaded) {
    state->index = iso_index_create_sparse(tiling->levels[0].samples, store->arrays[array].type,
                                           ISO_META_LEVEL);
    state->has_range_table =
        iso_alloc_zeroed((size_t)tiling->range_table_count, sizeof *state->has_range_table);
    loaded =
        iso_cursor_note(cursor, state->index && state->has_range_table ? ISO_OK : ISO_OUT_OF_MEMORY,
                        record->skeleton);
  }
  if (loaded && numbers && state->index)
    fill_skeleton(state->index, tiling, numbers);
  else
    forget_index(state);
  iso_free(numbers);
  return loaded;
}

typedef struct range_table_job {
  iso_cursor *cursor;
  const iso_field_state *state;
  iso_type type;
  const iso_read_request *requests;
} range_table_job;

static void enter_range_table(iso_index *index, iso_block block, iso_shape shape,
                              const void *numbers) {
  for (int level = 0; level < ISO_META_LEVEL; ++level) {
    iso_node node = {.level = level};
    int32_t from[3];
    int32_t to[3];
    for (int axis = 0; axis < 3; ++axis) {
      from[axis] = (int32_t)(block.from[axis] >> level);
      to[axis] = (int32_t)((block.from[axis] + block.size[axis] - 1) >> level) + 1;
    }
    size_t i = 0;
    for (node.at[2] = from[2]; node.at[2] < to[2]; ++node.at[2])
      for (node.at[1] = from[1]; node.at[1] < to[1]; ++node.at[1])
        for (node.at[0] = from[0]; node.at[0] < to[0]; ++node.at[0], ++i)
          if (level > 0)
            iso_join_children(index, node);
          else if (shape.type == ISO_FLOAT64)
            iso_set_range(index, iso_node_id(index, node), ((const double *)numbers)[i],
                          ((const double *)numbers)[shape.count / 2 + i]);
          else
            iso_set_range(index, iso_node_id(index, node), ((const float *)numbers)[i],
                          ((const float *)numbers)[shape.count / 2 + i]);
  }
}

static void load_range_tables(void *context, int64_t begin, int64_t end, int worker) {
  const range_table_job *job = context;
  union {
    double wide[2 * RANGE_TABLE_BRICKS];
    float narrow[2 * RANGE_TABLE_BRICKS];
  } numbers;
  for (const iso_read_request *request = job->requests + begin; request < job->requests + end;
       ++request) {
    const iso_block block = iso_range_table_bricks(&job->cursor->store->tiling, request->id);
    const iso_shape shape = iso_range_table_shape(job->type, block);
    if (!iso_cursor_read(job->cursor, &job->cursor->codecs[worker], request->span, shape, &numbers))
      return;
    enter_range_table(job->state->index, block, shape, &numbers);
    job->state->has_range_table[request->id] = true;
  }
}

bool iso_range_tables_load(iso_cursor *cursor, int32_t array, int32_t field, const bool *wanted) {
  const iso_field_state *state = &cursor->fields[field];
  const int64_t range_tables = cursor->store->tiling.range_table_count;
  iso_read_request *requests = iso_alloc((size_t)range_tables, sizeof *requests);
  if (!requests)
    return iso_cursor_note(cursor, ISO_OUT_OF_MEMORY, (iso_span){0});
  size_t count = 0;
  for (int64_t id = 0; id < range_tables; ++id)
    if ((!wanted || wanted[id]) && !state->has_range_table[id])
      requests[count++] =
          (iso_read_request){iso_table_entry(state->range_spans, range_tables, id), .id = id};
  (void)iso_prefetch_spans(cursor->store, requests, count);
  iso_parallel_for(0, (int64_t)count, 1, load_range_tables,
                   &(range_table_job){cursor, state, cursor->store->arrays[array].type, requests});
  iso_free(requests);
  return cursor->read_error == ISO_OK;
}
