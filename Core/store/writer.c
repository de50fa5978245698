#include "store/writing.h"

#include "runtime/error.h"
#include "runtime/parallel.h"
#include "store/skeleton.h"
#include "volume/field.h"
#include "volume/missing_value.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { SLAB_BYTES = 64 << 20, SAMPLES_IN_A_TASK = 1 << 15 };

static void free_slices(const iso_store *store, void **planes) {
  for (int32_t plane = 0; planes && plane < store->plane_count; ++plane)
    iso_free(planes[plane]);
  iso_free(planes);
}

void iso_store_writer_destroy(iso_store_writer *writer) {
  if (!writer)
    return;
  iso_output_close(&writer->output);
  for (int level = 0; level < ISO_MAX_LEVELS; ++level) {
    free_slices(writer->store, writer->layers[level].planes);
    free_slices(writer->store, writer->ridges.layers[level].planes);
    free_slices(writer->store, writer->ridges.halved[level]);
  }
  iso_free(writer->ridges.narrow);
  iso_free(writer->ridges.claims);
  for (int32_t field = 0; writer->intervals && field < writer->store->field_count; ++field)
    iso_free(writer->intervals[field].of_steps.items);
  for (int i = 0; writer->codecs && i < ISO_MAX_THREADS; ++i)
    iso_codec_release(&writer->codecs[i]);
  for (int i = 0; i < ISO_PACKED_TOGETHER; ++i)
    iso_free(writer->chunks[i].items);
  iso_free(writer->intervals);
  iso_free(writer->codecs);
  iso_free(writer->tables);
  iso_free(writer->range_spans);
  iso_free(writer->gaps);
  iso_store_close(writer->store);
  iso_free(writer);
}

static bool allocate_slices(const iso_store *store, int level, int64_t count, void ***planes) {
  bool enough = (*planes = iso_alloc_zeroed((size_t)store->plane_count, sizeof **planes)) != NULL;
  for (int32_t plane = 0; enough && plane < store->plane_count; ++plane)
    enough =
        ((*planes)[plane] = iso_alloc((size_t)count, iso_slice_bytes(store, level, plane))) != NULL;
  return enough;
}

static bool allocate_layers(iso_store_writer *writer) {
  const iso_store *store = writer->store;
  const iso_tiling_level *levels = store->tiling.levels;
  iso_ridges *ridges = &writer->ridges;
  size_t widest = 0;
  for (int32_t i = 0; i < store->info.layout.array_count; ++i)
    widest = ISO_MAX(widest, iso_type_size(store->arrays[i].type));
  ridges->narrow = iso_alloc((size_t)(levels[0].samples[0] * levels[1].samples[1]), widest);
  ridges->claims = iso_alloc((size_t)levels[1].samples[0], 2);
  bool enough = ridges->narrow && ridges->claims;
  for (int level = 0; enough && level < store->tiling.level_count; ++level) {
    const int64_t slices = ISO_MIN(levels[level].samples[2], ISO_META_SIDE);
    enough = allocate_slices(store, level, slices, &writer->layers[level].planes);
    if (enough && level > 0)
      enough = allocate_slices(store, level, 3, &ridges->halved[level]) &&
               allocate_slices(store, level, level < ISO_FIRST_RIDGED_LEVEL ? 1 : slices,
                               &ridges->layers[level].planes);
  }
  return enough;
}

static bool allocate(iso_store_writer *writer) {
  const iso_store *store = writer->store;
  const iso_tiling *tiling = &store->tiling;
  writer->codecs = iso_alloc_zeroed(ISO_MAX_THREADS, sizeof *writer->codecs);
  writer->intervals = iso_alloc_zeroed((size_t)store->field_count, sizeof *writer->intervals);
  writer->tables = iso_alloc((size_t)(tiling->count * store->plane_count), sizeof(iso_span));
  writer->range_spans =
      iso_alloc((size_t)(tiling->range_table_count * store->field_count), sizeof(iso_span));
  writer->gaps = iso_alloc((size_t)tiling->finest_count, (size_t)store->info.layout.array_count);
  return writer->codecs && writer->intervals && writer->tables && writer->range_spans &&
         writer->gaps && allocate_layers(writer);
}

static iso_missing_value missing_value_in(const iso_store_writer *writer, int32_t array) {
  iso_missing_value missing = writer->missing_value;
  missing.used = !writer->store->arrays[array].flag_mask &&
                 iso_match_in_type(missing, writer->given_types[array]).any;
  return missing;
}

static void make_room_for_nan(iso_store_writer *writer, iso_missing_value missing) {
  writer->missing_value = missing;
  for (int32_t i = 0; i < writer->store->info.layout.array_count; ++i) {
    writer->given_types[i] = writer->store->arrays[i].type;
    if (missing_value_in(writer, i).used)
      writer->store->arrays[i].type = iso_type_with_nan(writer->given_types[i]);
  }
}

/* Keeps the first failure. A failure of the file already has its message. */
static iso_status note(iso_store_writer *writer, iso_status status) {
  if (status == ISO_OUT_OF_MEMORY || status == ISO_BAD_ARGUMENT || status == ISO_BAD_GEOMETRY)
    (void)iso_fail_plainly(writer->output.error, status, writer->output.path);
  return writer->status = status;
}

iso_status iso_store_writer_create(const char *path, const iso_store_layout *layout,
                                   iso_error *error, iso_store_writer **writer) {
  if (!path || !layout || !writer || (layout->array_count > 0 && !layout->arrays))
    return ISO_BAD_ARGUMENT;
  iso_store_writer *made = iso_alloc_zeroed(1, sizeof *made);
  if (!made)
    return iso_fail_plainly(error, ISO_OUT_OF_MEMORY, path);
  made->store = iso_store_create(path);
  if (made->store)
    made->store->info.version = ISO_STORE_VERSION;
  made->output =
      (iso_output){made->store ? made->store->path : path, error, .size = ISO_HEADER_BYTES};
  iso_status status =
      made->store ? iso_store_lay_out(made->store, layout, error) : ISO_OUT_OF_MEMORY;
  if (status == ISO_OK) {
    make_room_for_nan(made, layout->grid.missing_value);
    status = allocate(made) ? iso_output_open(&made->output) : ISO_OUT_OF_MEMORY;
  }
  for (int32_t i = 0; i < layout->array_count; ++i)
    made->has_cells = made->has_cells || layout->arrays[i].on_cells;
  if (note(made, status) == ISO_OK)
    *writer = made;
  else
    iso_store_writer_destroy(made);
  return status;
}

iso_status iso_store_writer_begin_step(iso_store_writer *writer, double time) {
  iso_store *store = writer->store;
  const size_t steps = store->times.count;
  if (writer->status != ISO_OK)
    return writer->status;
  if (writer->in_step || (steps > 0 && !store->info.layout.timed))
    return note(writer, ISO_BAD_ARGUMENT);
  if (!isfinite(time) || (steps > 0 && time <= store->times.items[steps - 1]))
    return note(writer,
                iso_fail(writer->output.error, ISO_BAD_INPUT, store->path,
                         "is given up: times must be finite and rise, and %g does not", time));
  if (steps == ISO_STORE_MAX_STEPS)
    return note(writer, iso_fail(writer->output.error, ISO_BAD_INPUT, store->path,
                                 "is given up: there are more than 2^20 steps"));
  const size_t count = (size_t)store->tiling.finest_count;
  for (int32_t field = 0; field < store->field_count; ++field) {
    struct iso_segment_intervals *segment = &writer->intervals[field];
    if (!ISO_RESERVE(segment->of_steps, segment->of_steps.count + count))
      return note(writer, ISO_OUT_OF_MEMORY);
    for (size_t i = 0; i < count; ++i)
      segment->of_steps.items[segment->of_steps.count++] = (iso_interval){INFINITY, -INFINITY};
  }
  memset(writer->gaps, 0, count * (size_t)store->info.layout.array_count);
  for (int level = 0; level < store->tiling.level_count; ++level) {
    writer->layers[level] = (iso_layer){level, .planes = writer->layers[level].planes};
    writer->ridges.layers[level] =
        (iso_layer){level, true, .planes = writer->ridges.layers[level].planes};
  }
  writer->in_step = true;
  return note(writer, ISO_APPEND(store->times, time) ? ISO_OK : ISO_OUT_OF_MEMORY);
}

/* The slices that the next slab completes. */
static int64_t end_of_slab(const iso_store_writer *writer) {
  const iso_store *store = writer->store;
  size_t bytes = 1;
  for (int32_t plane = 0; plane < store->plane_count; ++plane)
    bytes += iso_slice_bytes(store, 0, plane);
  const int64_t slices =
      (int64_t)ISO_MAX(2, ISO_MIN(SLAB_BYTES / bytes, 4 * (size_t)ISO_META_CELLS));
  const int64_t end = writer->layers[0].end_slice + slices;
  /* One slice alone would be no volume to its source. */
  return end + 1 >= store->info.layout.grid.samples[2] ? store->info.layout.grid.samples[2] : end;
}

iso_slab iso_store_writer_next(const iso_store_writer *writer) {
  if (!writer->in_step || writer->status != ISO_OK)
    return (iso_slab){0, 0};
  const int64_t first = ISO_MAX(writer->layers[0].end_slice - writer->has_cells, 0);
  const int64_t end =
      ISO_MIN(end_of_slab(writer) + writer->has_cells, writer->store->info.layout.grid.samples[2]);
  return (iso_slab){first, end - first};
}

typedef struct slice_job {
  const iso_store_writer *writer;
  iso_volume slab;
  const iso_array_place *place;
  iso_type type; /* in the store */
  int64_t z;     /* in the slab */
  atomic_bool rounded;
} slice_job;

static void average_row(const iso_volume *slab, int64_t y, int64_t z, iso_type type, char *row) {
  /* Means of the greatest integers round up to a double that their type does not hold. */
  const double most = type == ISO_INT64    ? 0x1p63 - 1024
                      : type == ISO_UINT64 ? 0x1p64 - 2048
                                           : INFINITY;
  for (int64_t x = 0; x < slab->samples[0]; x += ISO_MAX_RUN) {
    double values[ISO_MAX_RUN];
    const int count = (int)ISO_MIN(slab->samples[0] - x, ISO_MAX_RUN);
    iso_field_read(slab, (const int64_t[3]){x, y, z}, count, 0, values);
    for (int i = 0; i < count; ++i, row += iso_type_size(type))
      iso_fill_values(type, values[i] > most ? most : values[i], 1, row);
  }
}

/* A cell goes with its first sample, and the last samples repeat the cells before them. */
static void take_rows(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  slice_job *job = context;
  iso_volume slab = job->slab;
  const int64_t *samples = slab.samples;
  const bool cells = slab.field.on_cells;
  const size_t width = iso_type_size(job->type);
  for (slab.component = 0; slab.component < slab.field.components; ++slab.component)
    for (int64_t y = begin; y < end; ++y) {
      const size_t offset = (size_t)(y * samples[0]) * width;
      char *row = (char *)iso_layer_slice(job->writer, job->writer->layers,
                                          job->place->own_plane + slab.component) +
                  offset;
      iso_strided from = iso_array_component(&slab.field, slab.component);
      const int64_t id =
          cells ? iso_cell_id(&slab, 0, ISO_MIN(y, samples[1] - 2), ISO_MIN(job->z, samples[2] - 2))
                : iso_sample_id(&slab, 0, y, job->z);
      from.first =
          (const char *)from.first + (size_t)(id * from.stride) * iso_type_size(slab.field.type);
      if (!slab.missing_value.used)
        iso_copy_strided(width, from, samples[0] - cells, row, 1);
      else if (!iso_copy_with_nan(&slab, from, samples[0] - cells, row))
        job->rounded = true;
      if (cells)
        memcpy(row + (size_t)(samples[0] - 1) * width, row + (size_t)(samples[0] - 2) * width,
               width);
      if (job->place->own_plane > job->place->first_plane)
        average_row(&slab, y, job->z, job->type,
                    (char *)iso_layer_slice(job->writer, job->writer->layers,
                                            job->place->first_plane + slab.component) +
                        offset);
    }
}

iso_status iso_write_chunk(iso_store_writer *writer, iso_shape shape, void *numbers,
                           iso_span *span) {
  uint64_t nothing = 0;
  return iso_chunk_pack(writer->codecs, shape, numbers ? numbers : &nothing, writer->chunks)
             ? iso_output_chunk(&writer->output, writer->chunks, span)
             : ISO_OUT_OF_MEMORY;
}

static iso_status write_skeleton(iso_store_writer *writer, int32_t array, int32_t field) {
  iso_store *store = writer->store;
  const int64_t count = store->tiling.finest_count;
  const struct iso_segment_intervals *segment = &writer->intervals[field];
  const iso_interval *intervals = segment->of_steps.items + segment->of_steps.count - count;
  double *numbers = iso_alloc((size_t)count, 3 * sizeof *numbers);
  if (!numbers)
    return ISO_OUT_OF_MEMORY;
  iso_field_record record = {.range = {INFINITY, -INFINITY}};
  for (int64_t id = 0; id < count; ++id) {
    numbers[id] = intervals[id].low;
    numbers[count + id] = intervals[id].high;
    record.range[0] = ISO_MIN(record.range[0], intervals[id].low);
    record.range[1] = ISO_MAX(record.range[1], intervals[id].high);
    bool gap = writer->gaps[array * count + id];
    for (int kind = 0; kind < 2; ++kind)
      gap = gap || (store->flags[kind] >= 0 && writer->gaps[store->flags[kind] * count + id]);
    numbers[2 * count + id] = gap;
  }
  iso_status status =
      iso_write_chunk(writer, iso_skeleton_shape(&store->tiling), numbers, &record.skeleton);
  iso_free(numbers);
  if (status == ISO_OK)
    status = iso_write_chunk(writer, iso_table_shape(store->tiling.range_table_count),
                             writer->range_spans + 2 * store->tiling.range_table_count * field,
                             &record.range_tables);
  return status == ISO_OK && !ISO_APPEND(store->fields, record) ? ISO_OUT_OF_MEMORY : status;
}

static iso_status write_time_octree(iso_store_writer *writer,
                                    struct iso_segment_intervals *segment) {
  const iso_tiling *tiling = &writer->store->tiling;
  iso_time_octree tree = {0};
  iso_status status =
      iso_time_octree_build(tiling, segment->of_steps.items,
                            (int64_t)segment->of_steps.count / tiling->finest_count, &tree)
          ? ISO_OK
          : ISO_OUT_OF_MEMORY;
  segment->of_steps.count = 0;
  iso_segment_record record = {.node_count = tree.nodes.count, .version_count = tree.values.count};
  iso_shape shapes[3];
  iso_segment_shapes(&record, shapes);
  void *const lists[3] = {tree.nodes.items, tree.values.items, tree.roots.items};
  iso_span *const spans[3] = {&record.nodes, &record.values, &record.roots};
  for (int i = 0; status == ISO_OK && i < 3; ++i)
    status = iso_write_chunk(writer, shapes[i], lists[i], spans[i]);
  iso_time_octree_release(&tree);
  return status == ISO_OK && !ISO_APPEND(writer->store->segments, record) ? ISO_OUT_OF_MEMORY
                                                                          : status;
}

static iso_status end_segment(iso_store_writer *writer) {
  iso_status status = ISO_OK;
  for (int32_t field = 0; status == ISO_OK && field < writer->store->field_count; ++field)
    status = write_time_octree(writer, &writer->intervals[field]);
  return status;
}

static iso_status end_step(iso_store_writer *writer) {
  iso_store *store = writer->store;
  iso_status status = ISO_OK;
  writer->in_step = false;
  for (int32_t plane = 0; status == ISO_OK && plane < store->plane_count; ++plane) {
    iso_span span;
    status = iso_write_chunk(writer, iso_table_shape(store->tiling.count),
                             writer->tables + 2 * store->tiling.count * plane, &span);
    if (status == ISO_OK && !ISO_APPEND(store->tables, span))
      status = ISO_OUT_OF_MEMORY;
  }
  for (int32_t array = 0; array < store->info.layout.array_count; ++array)
    for (int32_t i = 0; status == ISO_OK && i < store->places[array].field_count; ++i)
      status = write_skeleton(writer, array, store->places[array].first_field + i);
  return status == ISO_OK && store->times.count % (size_t)store->segment_steps == 0
             ? end_segment(writer)
             : status;
}

static bool slab_suits(const iso_store_writer *writer, const iso_array *arrays, iso_slab given) {
  const iso_slab needed = iso_store_writer_next(writer);
  const iso_store_layout *layout = &writer->store->info.layout;
  bool suits = arrays && needed.count > 0 && given.first >= 0 && given.first <= needed.first &&
               given.count >= needed.first + needed.count - given.first &&
               given.count <= layout->grid.samples[2] - given.first;
  for (int32_t i = 0; suits && i < layout->array_count; ++i)
    suits = iso_array_is_valid(&arrays[i]) && !iso_is_paged(&arrays[i]) &&
            arrays[i].type == writer->given_types[i] &&
            arrays[i].components == layout->arrays[i].components &&
            arrays[i].on_cells == layout->arrays[i].on_cells;
  return suits;
}

iso_status iso_store_writer_add(iso_store_writer *writer, const iso_array *arrays, iso_slab given) {
  const iso_store *store = writer->store;
  if (writer->status != ISO_OK)
    return writer->status;
  if (!slab_suits(writer, arrays, given))
    return note(writer, ISO_BAD_ARGUMENT);
  slice_job job = {writer, .slab = store->info.layout.grid};
  job.slab.samples[2] = given.count;
  iso_status status = ISO_OK;
  const int64_t end = end_of_slab(writer);
  while (status == ISO_OK && writer->layers[0].end_slice < end) {
    job.z = writer->layers[0].end_slice - given.first;
    for (int32_t i = 0; i < store->info.layout.array_count; ++i) {
      job.slab.field = arrays[i];
      job.slab.missing_value = missing_value_in(writer, i);
      job.type = store->arrays[i].type;
      job.place = &store->places[i];
      iso_parallel_for(0, job.slab.samples[1], 1 + SAMPLES_IN_A_TASK / job.slab.samples[0],
                       take_rows, &job);
      if (job.rounded)
        return note(writer, iso_fail(writer->output.error, ISO_BAD_INPUT, store->path,
                                     "is given up: with a missing value, integers are stored as "
                                     "doubles, and those of \"%s\" are too large for that",
                                     store->arrays[i].name));
    }
    status = iso_layer_advance(writer, 0);
  }
  return note(writer, status == ISO_OK && end == store->info.layout.grid.samples[2]
                          ? end_step(writer)
                          : status);
}

static iso_status write_directory(iso_store_writer *writer) {
  iso_writer directory = {0};
  iso_put_directory(&directory, writer->store);
  iso_put(&directory, ISO_DIRECTORY_STREAM, (const uint8_t[ISO_CHECKSUM_BYTES]){0},
          ISO_CHECKSUM_BYTES);
  const iso_bytes bytes = {directory.streams[ISO_DIRECTORY_STREAM].items,
                           directory.streams[ISO_DIRECTORY_STREAM].count, 0};
  const iso_status status =
      directory.failed ? ISO_OUT_OF_MEMORY
                       : iso_output_chunk(&writer->output, &bytes, &writer->store->directory);
  iso_writer_release(&directory);
  return status;
}

iso_status iso_store_writer_finish(iso_store_writer *writer) {
  const iso_store *store = writer->store;
  if (writer->status != ISO_OK)
    return writer->status;
  iso_status status = writer->in_step || store->times.count == 0 || store->directory.size > 0
                          ? ISO_BAD_ARGUMENT
                          : iso_volume_check(&store->info.layout.grid);
  if (status == ISO_OK && writer->intervals[0].of_steps.count > 0)
    status = end_segment(writer);
  if (status == ISO_OK)
    status = write_directory(writer);
  if (status != ISO_OK)
    return note(writer, status);
  uint8_t header[ISO_HEADER_BYTES];
  iso_put_header(store, header);
  status = iso_output_write(&writer->output, header, (iso_span){0, sizeof header});
  return note(writer, status == ISO_OK ? iso_output_publish(&writer->output) : status);
}
