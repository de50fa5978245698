/* Where an array's samples come from. Memory implements this interface in memory_source.c, and a
 * store in store/source.c. The rest of Core sees only this, and whether a source is paged.
 *
 * A source may read its samples on demand, a page at a time. One thread requests the bricks that
 * it is about to extract and fetches them, which may evict other pages. Until the next fetch, any
 * thread may then read. A sample that was not requested is read on the spot. A failed read gives
 * zeros and records an error, so call iso_take_read_error before keeping a result. */
#ifndef ISO_VOLUME_SOURCE_H
#define ISO_VOLUME_SOURCE_H

#include "volume/array.h"
#include "volume/node.h"

/* A page holds the bricks of one level within a node that is this many levels above them. */
enum { ISO_PAGE_LEVELS = 2 };

/* Where a brick's samples and their halo of one lie. All counts are in samples. */
typedef struct iso_tile_address {
  const void *samples;
  int64_t first; /* the halo's first sample, which at the volume's border is before them */
  int64_t row_step;
  int64_t plane_step;
  int64_t readable; /* vector loads must end before this */
} iso_tile_address;

struct iso_index;

typedef struct iso_sample_source {
  /* Whether it reads on demand. Such a source has its own index and its own coarse levels. */
  bool is_paged;

  /* One component of count tuples from first on, in place or copied to the buffer. */
  iso_strided (*read_run)(const iso_array *array, int32_t component, int64_t first, int count,
                          void *buffer);
  /* Copies one component of the tuples with those ids. */
  void (*gather)(const iso_array *array, int32_t component, const int64_t *ids, int count,
                 void *values);
  /* For a field with iso_field_has_tiles. Only a paged source takes a brick above level 0. */
  iso_tile_address (*locate_tile)(const iso_volume *volume, iso_node brick);

  /* The functions of the same names below describe the rest. */
  const struct iso_index *(*own_index)(const iso_volume *volume);
  iso_status (*load_ranges)(const iso_volume *volume, const double *isovalues, size_t count);
  bool (*is_own_brick)(const iso_volume *volume, iso_node brick);
  bool (*is_resident)(const iso_volume *volume, iso_node brick);
  int64_t (*pages_cached)(const iso_volume *volume);
  void (*request)(const iso_array *array, int32_t first_component, int32_t components,
                  iso_node brick, bool ridged);
  size_t (*pages_pending)(const iso_volume *volume);
  void (*prefetch_requested)(const iso_volume *volume);
  void (*fetch_requested)(const iso_volume *volume);
  iso_status (*take_read_error)(const iso_volume *volume);
} iso_sample_source;

extern const iso_sample_source iso_memory_source;

static inline const iso_sample_source *iso_source_of(const iso_array *array) {
  const iso_array_handle *handle = iso_handle_of(array);
  return handle ? handle->source : &iso_memory_source;
}

static inline bool iso_is_paged(const iso_array *array) {
  return iso_source_of(array)->is_paged;
}

/* Whether fetching for the volume also fetches what is requested of the array. */
static inline bool iso_is_read_with(const iso_array *array, const iso_volume *volume) {
  const iso_array_handle *handle = iso_handle_of(array);
  const iso_array_handle *field = iso_handle_of(&volume->field);
  return !handle || (field && field->owner == handle->owner);
}

/* Whether its coarse tiles are a store's ridged samples, if that has any. Those keep thin walls of
 * single components, and would spread whatever stands in for a missing sample. */
static inline bool iso_reads_ridged(const iso_volume *volume) {
  return (volume->component != ISO_MAGNITUDE || volume->field.components == 1) &&
         !volume->missing_samples.bytes && !volume->missing_value.used;
}

/* The index that comes with the samples, or NULL if the caller builds one. */
static inline const struct iso_index *iso_own_index(const iso_volume *volume) {
  return iso_source_of(&volume->field)->own_index(volume);
}

/* Whether that index knows nothing of the volume's missing value. Its ranges are then too wide,
 * and it has no record of the gaps. */
static inline bool iso_ranges_count_missing(const iso_volume *volume) {
  return volume->missing_value.used && iso_is_paged(&volume->field);
}

/* Makes sure that the volume's own index has the bricks that these isovalues cross. */
static inline iso_status iso_load_ranges(const iso_volume *volume, const double *isovalues,
                                         size_t count) {
  return iso_source_of(&volume->field)->load_ranges(volume, isovalues, count);
}

/* Whether this rank extracts the brick. Ranks that share a volume divide its bricks. */
static inline bool iso_is_own_brick(const iso_volume *volume, iso_node brick) {
  return iso_source_of(&volume->field)->is_own_brick(volume, brick);
}

/* Whether the brick's field is in memory, or on its way there. */
static inline bool iso_is_resident(const iso_volume *volume, iso_node brick) {
  return iso_source_of(&volume->field)->is_resident(volume, brick);
}

/* How many pages of the field the caches of all ranks hold. At least 1. */
static inline int64_t iso_pages_cached(const iso_volume *volume) {
  return iso_source_of(&volume->field)->pages_cached(volume);
}

/* Request a brick's part of the field and its flags, or of another array. */
void iso_request_field(const iso_volume *volume, iso_node brick);

static inline void iso_request_array(const iso_array *array, iso_node brick) {
  iso_source_of(array)->request(array, 0, array->components, brick, false);
}

/* The requested pages that no prefetch has started to read. */
static inline size_t iso_pages_pending(const iso_volume *volume) {
  return iso_source_of(&volume->field)->pages_pending(volume);
}

/* Each ends the list of requests. Prefetching only starts the reads, and fetching waits. */
static inline void iso_prefetch_requested(const iso_volume *volume) {
  iso_source_of(&volume->field)->prefetch_requested(volume);
}

static inline void iso_fetch_requested(const iso_volume *volume) {
  iso_source_of(&volume->field)->fetch_requested(volume);
}

/* The first failure of a read since the last call, or ISO_OK. */
static inline iso_status iso_take_read_error(const iso_volume *volume) {
  return iso_source_of(&volume->field)->take_read_error(volume);
}

/* A run of the volume's flags from that id on, in place or copied to the buffer. */
const uint8_t *iso_flags_from(const iso_volume *volume, iso_flags flags, int64_t id, int count,
                              uint8_t *buffer);

static inline bool iso_flagged(const iso_volume *volume, iso_flags flags, int64_t id) {
  uint8_t buffer = 0;
  return flags.bytes && (*iso_flags_from(volume, flags, id, 1, &buffer) & flags.mask);
}

#endif
