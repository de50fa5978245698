#include "store/writing.h"

#include "runtime/parallel.h"
#include "store/skeleton.h"
#include "volume/array.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static const iso_store_array *array_of(const iso_store *store, int32_t plane) {
  return &store->arrays[store->array_of_plane[plane]];
}

size_t iso_slice_bytes(const iso_store *store, int level, int32_t plane) {
  const int64_t *samples = store->tiling.levels[level].samples;
  return (size_t)(samples[0] * samples[1]) * iso_type_size(array_of(store, plane)->type);
}

static char *slice_at(const iso_store_writer *writer, const iso_layer *layer, int32_t plane,
                      int64_t z) {
  return (char *)layer->planes[plane] +
         (size_t)(z - layer->first_slice) * iso_slice_bytes(writer->store, layer->level, plane);
}

void *iso_layer_slice(const iso_store_writer *writer, const iso_layer *layer, int32_t plane) {
  return slice_at(writer, layer, plane, layer->end_slice);
}

/* A magnitude of huge doubles is missing too. */
static bool has_gap(const iso_store_array *array, const void *samples, size_t count) {
  unsigned found = 0;
  for (size_t i = 0; array->flag_mask && i < count; ++i)
    found |= ((const uint8_t *)samples)[i] & array->flag_mask;
  for (size_t i = 0; array->type == ISO_FLOAT32 && i < count; ++i)
    found |= !(fabsf(((const float *)samples)[i]) < INFINITY);
  for (size_t i = 0; array->type == ISO_FLOAT64 && i < count; ++i)
    found |= !(fabs(((const double *)samples)[i]) < 1e300);
  return found != 0;
}

typedef struct ordered {
  uint64_t code;
  int64_t id;
} ordered;

typedef struct batch batch;

/* Fills in the numbers of one chunk. */
typedef iso_shape filler(const batch *work, int64_t id, void *numbers);

struct batch {
  iso_store_writer *writer;
  filler *fill;
  int32_t array;
  int32_t part;           /* a plane or a field */
  const iso_layer *layer; /* of a plane */
  const ordered *items;
  atomic_bool failed;
};

static iso_shape fill_meta_cell(const batch *work, int64_t id, void *numbers) {
  const iso_store *store = work->writer->store;
  const iso_store_array *array = &store->arrays[work->array];
  const iso_node meta = iso_meta_at(&store->tiling, id);
  const iso_block block = iso_meta_samples(&store->tiling, meta);
  const size_t width = iso_type_size(array->type);
  const size_t pitch = (size_t)store->tiling.levels[meta.level].samples[0] * width;
  const size_t row = (size_t)block.size[0] * width;
  char *to = numbers;
  for (int64_t z = 0; z < block.size[2]; ++z) {
    const char *from = slice_at(work->writer, work->layer, work->part, block.from[2] + z) +
                       (size_t)block.from[1] * pitch + (size_t)block.from[0] * width;
    for (int64_t y = 0; y < block.size[1]; ++y, from += pitch, to += row)
      memcpy(to, from, row);
  }
  const iso_shape shape = iso_shape_of(array->type, block.size[0], block.size[1], block.size[2]);
  if (meta.level == 0 && has_gap(array, numbers, shape.count))
    work->writer->gaps[work->array * store->tiling.finest_count + id] = true;
  return shape;
}

/* The layer's samples, from its meta-cells' first slice on, as a volume. */
static iso_volume layer_volume(const batch *work, const void **planes) {
  const iso_store *store = work->writer->store;
  const iso_store_array *array = &store->arrays[work->array];
  const iso_layer *layer = &work->writer->layers[0];
  const int64_t first = (int64_t)layer->number * ISO_META_CELLS;
  for (int32_t c = 0; c < array->components; ++c)
    planes[c] = slice_at(work->writer, layer, store->places[work->array].first_plane + c, first);
  iso_volume volume = store->info.layout.grid;
  volume.samples[2] = layer->end_slice - first;
  volume.field = (iso_array){array->type, array->components, .planes = planes};
  volume.component = iso_component_of_field(store, work->array, work->part);
  return volume;
}

static iso_shape fill_range_table(const batch *work, int64_t id, void *numbers) {
  const iso_store *store = work->writer->store;
  const void *planes[ISO_STORE_MAX_COMPONENTS];
  const iso_volume volume = layer_volume(work, planes);
  const iso_block block = iso_range_table_bricks(&store->tiling, id);
  const iso_shape shape = iso_range_table_shape(volume.field.type, block);
  const struct iso_segment_intervals *segment = &work->writer->intervals[work->part];
  iso_interval *of_step =
      segment->of_steps.items + segment->of_steps.count - store->tiling.finest_count;
  for (int64_t row = 0; row < block.size[1] * block.size[2]; ++row) {
    const int64_t y = block.from[1] + row % block.size[1];
    const int64_t z = row / block.size[1];
    const int64_t corner[3] = {block.from[0] * ISO_BRICK_CELLS, y * ISO_BRICK_CELLS,
                               z * ISO_BRICK_CELLS};
    double bounds[2][ISO_RANGE_TABLE_SIDE << ISO_META_LEVEL];
    iso_measure_bricks(&volume, corner, (int)block.size[0], bounds[0], bounds[1]);
    for (int64_t x = 0; x < block.size[0]; ++x) {
      const iso_node brick = {{(int32_t)(block.from[0] + x), (int32_t)y, (int32_t)block.from[2]},
                              0};
      iso_interval *interval = &of_step[iso_meta_id(&store->tiling, iso_meta_of_brick(brick))];
      interval->low = ISO_MIN(interval->low, bounds[0][x]);
      interval->high = ISO_MAX(interval->high, bounds[1][x]);
      for (size_t bound = 0; bound < 2; ++bound) {
        const size_t at = bound * shape.count / 2 + (size_t)(row * block.size[0] + x);
        if (shape.type == ISO_FLOAT64)
          ((double *)numbers)[at] = bounds[bound][x];
        else
          ((float *)numbers)[at] = (float)bounds[bound][x];
      }
    }
  }
  return shape;
}

static void pack_chunks(void *context, int64_t begin, int64_t end, int worker) {
  batch *work = context;
  iso_codec *codec = &work->writer->codecs[worker];
  for (int64_t i = begin; i < end; ++i)
    if (!ISO_RESERVE(codec->bytes, ISO_META_SAMPLES * sizeof(double)) ||
        !iso_chunk_pack(codec, work->fill(work, work->items[i].id, codec->bytes.items),
                        codec->bytes.items, &work->writer->chunks[i]))
      work->failed = true;
}

static iso_status write_chunks(batch *work, const ordered *items, int64_t count, uint64_t *table,
                               int64_t entries) {
  iso_store_writer *writer = work->writer;
  iso_status status = ISO_OK;
  for (int64_t first = 0; status == ISO_OK && first < count; first += ISO_PACKED_TOGETHER) {
    const int64_t together = ISO_MIN(count - first, ISO_PACKED_TOGETHER);
    work->items = items + first;
    iso_parallel_for(0, together, 1, pack_chunks, work);
    status = work->failed ? ISO_OUT_OF_MEMORY : ISO_OK;
    for (int64_t i = 0; status == ISO_OK && i < together; ++i) {
      iso_span span;
      status = iso_output_chunk(&writer->output, &writer->chunks[i], &span);
      table[work->items[i].id] = span.offset;
      table[entries + work->items[i].id] = span.size;
    }
  }
  return status;
}

static iso_status write_range_tables(iso_store_writer *writer, ordered *items) {
  const iso_store *store = writer->store;
  const int64_t count = (int64_t)store->tiling.range_tables[0] * store->tiling.range_tables[1];
  for (int64_t i = 0; i < count; ++i)
    items[i].id = writer->layers[0].number * count + i;
  iso_status status = ISO_OK;
  for (int32_t array = 0, field = 0; array < store->info.layout.array_count; ++array)
    for (int32_t i = 0; status == ISO_OK && i < store->places[array].field_count; ++i, ++field)
      status = write_chunks(&(batch){writer, fill_range_table, array, .part = field}, items, count,
                            writer->range_spans + 2 * store->tiling.range_table_count * field,
                            store->tiling.range_table_count);
  return status;
}

static int by_code(const void *a, const void *b) {
  return ((const ordered *)a)->code < ((const ordered *)b)->code ? -1 : 1;
}

static iso_status write_layer(iso_store_writer *writer, const iso_layer *layer) {
  const int level = layer->level;
  const iso_store *store = writer->store;
  const int32_t *size = store->tiling.levels[level].size;
  const int64_t count = (int64_t)size[0] * size[1];
  ordered *items = iso_alloc((size_t)count, sizeof *items);
  if (!items)
    return ISO_OUT_OF_MEMORY;
  for (int64_t i = 0; i < count; ++i) {
    const iso_node meta = {{(int32_t)(i % size[0]), (int32_t)(i / size[0]), layer->number}, level};
    items[i] = (ordered){iso_morton(meta.at),
                         (layer->ridged ? iso_ridged_id : iso_meta_id)(&store->tiling, meta)};
  }
  qsort(items, (size_t)count, sizeof *items, by_code);
  iso_status status = ISO_OK;
  for (int32_t plane = 0; status == ISO_OK && plane < store->plane_count; ++plane)
    status = write_chunks(&(batch){writer, fill_meta_cell, store->array_of_plane[plane],
                                   .part = plane, .layer = layer},
                          items, count, writer->tables + 2 * store->tiling.count * plane,
                          store->tiling.count);
  if (status == ISO_OK && level == 0)
    status = write_range_tables(writer, items);
  iso_free(items);
  return status;
}

static void halve_slice(const iso_store_writer *writer, int level, int32_t plane) {
  const int64_t *fine = writer->store->tiling.levels[level].samples;
  const int64_t *coarse = writer->store->tiling.levels[level + 1].samples;
  const size_t width = iso_type_size(array_of(writer->store, plane)->type);
  const char *from = iso_layer_slice(writer, &writer->layers[level], plane);
  char *to = iso_layer_slice(writer, &writer->layers[level + 1], plane);
  for (int64_t y = 0; y < coarse[1]; ++y, to += (size_t)coarse[0] * width) {
    const char *row = from + (size_t)(ISO_MIN(2 * y, fine[1] - 1) * fine[0]) * width;
    iso_copy_strided(width, (iso_strided){row, 2}, coarse[0] - 1, to, 1);
    memcpy(to + (size_t)(coarse[0] - 1) * width, row + (size_t)(fine[0] - 1) * width, width);
  }
}

iso_status iso_layer_end_slice(iso_store_writer *writer, iso_layer *layer) {
  const iso_store *store = writer->store;
  const int level = layer->level;
  ++layer->end_slice;
  iso_status status = ISO_OK;
  while (status == ISO_OK && layer->number < store->tiling.levels[level].size[2]) {
    const iso_block block =
        iso_meta_samples(&store->tiling, (iso_node){{0, 0, layer->number}, level});
    if (layer->end_slice < block.from[2] + block.size[2])
      break;
    status = write_layer(writer, layer);
    ++layer->number;
    const int64_t kept = ISO_MIN((int64_t)layer->number * ISO_META_CELLS - 1, layer->end_slice);
    for (int32_t plane = 0; plane < store->plane_count; ++plane)
      memmove(layer->planes[plane], slice_at(writer, layer, plane, kept),
              (size_t)(layer->end_slice - kept) * iso_slice_bytes(store, level, plane));
    layer->first_slice = kept;
  }
  return status;
}

iso_status iso_layer_advance(iso_store_writer *writer, int level) {
  const iso_store *store = writer->store;
  iso_layer *layer = &writer->layers[level];
  const bool goes_up =
      level + 1 < store->tiling.level_count &&
      (layer->end_slice % 2 == 0 || layer->end_slice == store->tiling.levels[level].samples[2] - 1);
  for (int32_t plane = 0; goes_up && plane < store->plane_count; ++plane)
    halve_slice(writer, level, plane);
  iso_status status = level == 0 ? iso_ridges_take_slice(writer, layer) : ISO_OK;
  if (status == ISO_OK)
    status = iso_layer_end_slice(writer, layer);
  return status == ISO_OK && goes_up ? iso_layer_advance(writer, level + 1) : status;
}
