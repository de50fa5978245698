/* The directory's bytes. Each pair of functions mirrors the other. */
#include "store/directory.h"

#include "store/time_octree.h"

#include <math.h>
#include <string.h>

static void put_number(iso_writer *writer, uint64_t number) {
  iso_put_number(writer, ISO_DIRECTORY_STREAM, number);
}

static void put_doubles(iso_writer *writer, const double *values, size_t count) {
  iso_put(writer, ISO_DIRECTORY_STREAM, values, count * sizeof *values);
}

static void put_span(iso_writer *writer, iso_span span) {
  put_number(writer, span.offset);
  put_number(writer, span.size);
}

static uint64_t get_number(iso_reader *reader, uint64_t most) {
  return iso_get_number(reader, ISO_DIRECTORY_STREAM, most);
}

static void get_doubles(iso_reader *reader, double *values, size_t count) {
  iso_get(reader, ISO_DIRECTORY_STREAM, values, count * sizeof *values);
}

static iso_span get_span(iso_reader *reader, const iso_store *store) {
  iso_span span;
  span.offset = get_number(reader, INT64_MAX);
  span.size = get_number(reader, INT64_MAX);
  reader->failed |= !iso_span_is_in(store, span);
  return span;
}

static void put_grid(iso_writer *writer, const iso_volume *grid) {
  for (int axis = 0; axis < 3; ++axis) {
    put_number(writer, (uint64_t)grid->samples[axis]);
    iso_put_signed(writer, ISO_DIRECTORY_STREAM, grid->first[axis]);
  }
  put_doubles(writer, grid->origin, 3);
  put_doubles(writer, grid->spacing, 3);
  put_doubles(writer, grid->direction, 9);
  put_number(writer, grid->coordinates[0] != NULL);
  for (int axis = 0; grid->coordinates[0] && axis < 3; ++axis)
    put_doubles(writer, grid->coordinates[axis], (size_t)grid->samples[axis]);
}

static iso_status get_grid(iso_reader *reader, iso_store *store, iso_volume *grid) {
  size_t count = 0;
  for (int axis = 0; axis < 3; ++axis) {
    grid->samples[axis] = (int64_t)get_number(reader, ISO_MAX_SAMPLES);
    grid->first[axis] = iso_get_signed(reader, ISO_DIRECTORY_STREAM);
    count += (size_t)grid->samples[axis];
  }
  get_doubles(reader, grid->origin, 3);
  get_doubles(reader, grid->spacing, 3);
  get_doubles(reader, grid->direction, 9);
  if (!get_number(reader, 1))
    return ISO_OK;
  if (count * sizeof(double) > reader->left[ISO_DIRECTORY_STREAM])
    return ISO_BAD_STORE;
  store->coordinates = iso_alloc(count, sizeof(double));
  if (!store->coordinates)
    return ISO_OUT_OF_MEMORY;
  get_doubles(reader, store->coordinates, count);
  const double *next = store->coordinates;
  for (int axis = 0; axis < 3; next += grid->samples[axis++])
    grid->coordinates[axis] = next;
  return ISO_OK;
}

static void put_arrays(iso_writer *writer, const iso_store_layout *layout) {
  put_number(writer, (uint64_t)layout->array_count);
  for (const iso_store_array *array = layout->arrays; array < layout->arrays + layout->array_count;
       ++array) {
    put_number(writer, strlen(array->name));
    iso_put(writer, ISO_DIRECTORY_STREAM, array->name, strlen(array->name));
    put_number(writer, array->type);
    put_number(writer, (uint64_t)array->components);
    put_number(writer, array->on_cells);
    put_number(writer, array->flag_mask);
  }
}

static iso_status get_layout(iso_reader *reader, iso_store *store) {
  iso_store_layout layout = {.timed = get_number(reader, 1)};
  iso_status status = get_grid(reader, store, &layout.grid);
  if (status != ISO_OK)
    return status;
  const size_t count = get_number(reader, ISO_STORE_MAX_COMPONENTS);
  iso_store_array arrays[ISO_STORE_MAX_COMPONENTS];
  char *name = store->names = iso_alloc_zeroed(
      ISO_MIN(count * ISO_STORE_MAX_NAME, reader->left[ISO_DIRECTORY_STREAM]) + count, 1);
  if (!name)
    return ISO_OUT_OF_MEMORY;
  for (size_t i = 0; i < count; ++i) {
    const size_t length = get_number(reader, ISO_STORE_MAX_NAME);
    if (reader->failed || length > reader->left[ISO_DIRECTORY_STREAM])
      return ISO_BAD_STORE;
    iso_get(reader, ISO_DIRECTORY_STREAM, name, length);
    arrays[i].name = name;
    arrays[i].type = (iso_type)get_number(reader, ISO_TYPE_COUNT - 1);
    arrays[i].components = (int32_t)get_number(reader, ISO_STORE_MAX_COMPONENTS);
    arrays[i].on_cells = get_number(reader, 1);
    arrays[i].flag_mask = (uint8_t)get_number(reader, UINT8_MAX);
    name += length + 1;
  }
  layout.arrays = arrays;
  layout.array_count = (int32_t)count;
  status = reader->failed ? ISO_BAD_STORE : iso_store_lay_out(store, &layout, NULL);
  return status == ISO_OK || status == ISO_OUT_OF_MEMORY ? status : ISO_BAD_STORE;
}

static void put_step(iso_writer *writer, const iso_store *store, size_t step) {
  put_doubles(writer, &store->times.items[step], 1);
  for (size_t plane = 0; plane < (size_t)store->plane_count; ++plane)
    put_span(writer, store->tables.items[step * (size_t)store->plane_count + plane]);
  for (size_t field = 0; field < (size_t)store->field_count; ++field) {
    const iso_field_record *record =
        &store->fields.items[step * (size_t)store->field_count + field];
    put_doubles(writer, record->range, 2);
    put_span(writer, record->skeleton);
    put_span(writer, record->range_tables);
  }
}

/* Lists grow with the bytes that are really there, and not by a count that is only claimed. */
static bool get_step(iso_reader *reader, iso_store *store) {
  double time = 0;
  get_doubles(reader, &time, 1);
  reader->failed |= !isfinite(time) ||
                    (store->times.count > 0 && time <= store->times.items[store->times.count - 1]);
  bool enough = ISO_APPEND(store->times, time);
  for (int32_t plane = 0; enough && plane < store->plane_count; ++plane)
    enough = ISO_APPEND(store->tables, get_span(reader, store));
  for (int32_t field = 0; enough && field < store->field_count; ++field) {
    iso_field_record record;
    get_doubles(reader, record.range, 2);
    record.skeleton = get_span(reader, store);
    record.range_tables = get_span(reader, store);
    enough = ISO_APPEND(store->fields, record);
  }
  return enough;
}

static void put_segment(iso_writer *writer, const iso_segment_record *segment) {
  put_number(writer, segment->node_count);
  put_number(writer, segment->version_count);
  put_span(writer, segment->nodes);
  put_span(writer, segment->values);
  put_span(writer, segment->roots);
}

static iso_segment_record get_segment(iso_reader *reader, const iso_store *store) {
  const uint64_t intervals = (uint64_t)(ISO_MIN(store->segment_steps, store->info.step_count) *
                                        store->tiling.finest_count);
  iso_segment_record segment;
  segment.node_count = get_number(reader, ISO_MOST_NODES_FOR_INTERVAL * intervals);
  segment.version_count = get_number(reader, 2 * intervals);
  segment.nodes = get_span(reader, store);
  segment.values = get_span(reader, store);
  segment.roots = get_span(reader, store);
  return segment;
}

void iso_put_directory(iso_writer *writer, const iso_store *store) {
  put_number(writer, store->info.layout.timed);
  put_grid(writer, &store->info.layout.grid);
  put_arrays(writer, &store->info.layout);
  put_number(writer, store->times.count);
  put_number(writer, (uint64_t)store->segment_steps);
  for (size_t step = 0; step < store->times.count; ++step)
    put_step(writer, store, step);
  for (size_t i = 0; i < store->segments.count; ++i)
    put_segment(writer, &store->segments.items[i]);
}

iso_status iso_get_directory(iso_reader *reader, iso_store *store) {
  const iso_status status = get_layout(reader, store);
  if (status != ISO_OK)
    return status;
  /* Every meta-cell takes some bytes, so whatever follows their number is bounded by the file. */
  const uint64_t room = store->directory.offset / ISO_LEAST_CHUNK /
                        (uint64_t)(store->tiling.count * store->plane_count);
  const int64_t steps = store->info.step_count = (int64_t)get_number(
      reader, ISO_MIN(room, store->info.layout.timed ? ISO_STORE_MAX_STEPS : 1));
  store->segment_steps = (int64_t)get_number(reader, ISO_SEGMENT_MAX_STEPS);
  if (steps == 0 || store->segment_steps == 0 ||
      store->segment_steps * store->tiling.finest_count > ISO_STORE_MAX_META_CELLS)
    return ISO_BAD_STORE;
  bool enough = true;
  for (int64_t step = 0; enough && !reader->failed && step < steps; ++step)
    enough = get_step(reader, store);
  const int64_t records = ((steps - 1) / store->segment_steps + 1) * store->field_count;
  for (int64_t i = 0; enough && !reader->failed && i < records; ++i)
    enough = ISO_APPEND(store->segments, get_segment(reader, store));
  store->info.times = store->times.items;
  return !enough                                                ? ISO_OUT_OF_MEMORY
         : reader->failed || reader->left[ISO_DIRECTORY_STREAM] ? ISO_BAD_STORE
                                                                : ISO_OK;
}
