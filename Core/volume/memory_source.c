/* The sample source for arrays in memory. Everything is resident, so requests do nothing. */
#include "runtime/memory.h"
#include "volume/source.h"

#include <string.h>

static iso_strided read_run(const iso_array *array, int32_t component, int64_t first, int count,
                            void *buffer) {
  (void)count, (void)buffer;
  iso_strided run = iso_array_component(array, component);
  run.first = (const char *)run.first + (size_t)(first * run.stride) * iso_type_size(array->type);
  return run;
}

static inline __attribute__((always_inline)) void
gather_each(size_t width, iso_strided from, const int64_t *ids, int count, char *values) {
  for (size_t i = 0; i < (size_t)count; ++i)
    memcpy(values + i * width, (const char *)from.first + (size_t)(ids[i] * from.stride) * width,
           width);
}

static void gather(const iso_array *array, int32_t component, const int64_t *ids, int count,
                   void *values) {
  const iso_strided from = iso_array_component(array, component);
  const size_t width = iso_type_size(array->type);
  if (width == 1)
    gather_each(1, from, ids, count, values);
  else if (width == 2)
    gather_each(2, from, ids, count, values);
  else if (width == 4)
    gather_each(4, from, ids, count, values);
  else
    gather_each(8, from, ids, count, values);
}

static iso_tile_address locate_tile(const iso_volume *volume, iso_node brick) {
  const int64_t plane = volume->samples[0] * volume->samples[1];
  return (iso_tile_address){
      iso_array_component(&volume->field, ISO_MAX(volume->component, 0)).first,
      iso_sample_id(volume, iso_node_first(brick, 0) - 1, iso_node_first(brick, 1) - 1,
                    iso_node_first(brick, 2) - 1),
      volume->samples[0], plane, plane * volume->samples[2]};
}

static const struct iso_index *no_index(const iso_volume *volume) {
  (void)volume;
  return NULL;
}

static iso_status load_nothing(const iso_volume *volume, const double *isovalues, size_t count) {
  (void)volume, (void)isovalues, (void)count;
  return ISO_OK;
}

static bool every_brick(const iso_volume *volume, iso_node brick) {
  (void)volume, (void)brick;
  return true;
}

static int64_t all_pages(const iso_volume *volume) {
  (void)volume;
  return INT64_MAX;
}

static void ignore_request(const iso_array *array, int32_t first_component, int32_t components,
                           iso_node brick, bool ridged) {
  (void)ridged;
  (void)array, (void)first_component, (void)components, (void)brick;
}

static size_t no_pages(const iso_volume *volume) {
  (void)volume;
  return 0;
}

static void fetch_nothing(const iso_volume *volume) {
  (void)volume;
}

static iso_status no_error(const iso_volume *volume) {
  (void)volume;
  return ISO_OK;
}

const iso_sample_source iso_memory_source = {
    .is_paged = false,
    .read_run = read_run,
    .gather = gather,
    .locate_tile = locate_tile,
    .own_index = no_index,
    .load_ranges = load_nothing,
    .is_own_brick = every_brick,
    .is_resident = every_brick,
    .pages_cached = all_pages,
    .request = ignore_request,
    .pages_pending = no_pages,
    .prefetch_requested = fetch_nothing,
    .fetch_requested = fetch_nothing,
    .take_read_error = no_error,
};
