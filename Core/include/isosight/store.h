/* Reads a store: a volume or a time series on disk, after Wang and Chiang (2009). It is cut into
 * "meta-cells", blocks that are compressed and read as a whole. docs/store-format.md gives the
 * format. Nothing in the file is trusted. */
#ifndef ISOSIGHT_STORE_H
#define ISOSIGHT_STORE_H

#include "isosight/engine.h"

#ifdef __cplusplus
extern "C" {
#endif

enum {
  ISO_STORE_VERSION = 2,              /* that is written; every earlier one is read too */
  ISO_META_CELLS = 32,                /* along the edge of a meta-cell, the unit of reading */
  ISO_STORE_MAX_META_CELLS = 1 << 26, /* in a step */
  ISO_STORE_MAX_COMPONENTS = 1024,    /* of all arrays together */
  ISO_STORE_MAX_NAME = 1024,
  ISO_STORE_MAX_STEPS = 1 << 20
};

typedef struct iso_store_array {
  const char *name;
  iso_type type;
  int32_t components;
  bool on_cells;
  /* If not 0, it is a byte for each sample or cell, and those with one of these bits are left out.
   * There is at most one such array on samples, and one on cells. */
  uint8_t flag_mask;
} iso_store_array;

/* What every step has. The first array is the one to show. */
typedef struct iso_store_layout {
  iso_volume grid; /* only its size and geometry count, and for a writer its missing value */
  const iso_store_array *arrays;
  int32_t array_count;
  bool timed; /* else it has one step, at no time in particular */
} iso_store_layout;

typedef struct iso_store_info {
  iso_store_layout layout;
  int64_t step_count;
  const double *times;     /* rising */
  int32_t level_count;     /* level L has every 2^L-th sample, and the last */
  int64_t meta_cell_count; /* of a step, at level 0 */
  int64_t file_bytes;
  int32_t version; /* of its format */
} iso_store_info;

/* It never changes once open, so threads may share it. */
typedef struct iso_store iso_store;

/* Reads the header and the directory, and no more. Every error argument may be NULL. */
iso_status iso_store_open(const char *path, iso_error *error, iso_store **store);
void iso_store_close(iso_store *store);
const iso_store_info *iso_store_get_info(const iso_store *store);

/* The least and greatest finite value of a component, or of ISO_MAGNITUDE. False if there is none.
 */
bool iso_store_range(const iso_store *store, int64_t step, int32_t array, int32_t component,
                     double range[2]);

/* Whether that is within the range of any component of an array on samples. If so, a part of it may
 * be given the missing value, and then has no implicit occluders and no merged cells. */
bool iso_store_may_hold(const iso_store *store, int64_t step, int32_t array,
                        iso_missing_value missing);

/* Reads, checks and unpacks every byte. progress may be NULL. */
iso_status iso_store_verify(const iso_store *store, const iso_progress *progress, iso_error *error);

/* One user's place in a store: a time step, and a cache of what was read of it. It borrows the
 * store. One thread at a time may use it, or the parts and arrays that it has returned. */
typedef struct iso_cursor iso_cursor;

iso_status iso_cursor_create(const iso_store *store, iso_cursor **cursor);
void iso_cursor_destroy(iso_cursor *cursor);

/* Moves to a time step. Parts and arrays of another step are then no longer valid. */
iso_status iso_cursor_seek(iso_cursor *cursor, int64_t step);

/* Sets the memory for cached meta-cells. The batch being extracted stays, even if it is larger.
 * Default: 256 MiB. */
void iso_cursor_set_cache(iso_cursor *cursor, size_t bytes);

/* For ranks that all show this store: the engine of each then extracts an even share of it. */
void iso_cursor_share(iso_cursor *cursor, int32_t rank, int32_t rank_count);

/* Returns a volume and its complete index, for an engine or a mesh. Those then read what they need,
 * and fail with ISO_BAD_STORE or ISO_FILE_ERROR if they cannot. The volume's field and flags are
 * handles, and must not be changed. */
iso_status iso_cursor_part(iso_cursor *cursor, int32_t array, int32_t component, iso_part *part);

/* An array for a part's values or a mesh's channel. It has no components if there is none such. */
iso_array iso_cursor_array(const iso_cursor *cursor, int32_t array);

/* A node of the active octree: a cube of 2^level meta-cells along each axis, from that one on.
 * Returning false skips what is below it. */
typedef bool iso_active_visitor(void *context, const int32_t first[3], int32_t level);

/* Visits the meta-cells with samples on both sides of the isovalue, and the forks above them, in a
 * time that follows their number. A later step at the same isovalue needs no new search. */
iso_status iso_cursor_visit_active(iso_cursor *cursor, int32_t array, int32_t component,
                                   double isovalue, iso_active_visitor *visit, void *context);

/* Has the system start to read what another step will need for the same view. It does not wait. */
iso_status iso_cursor_fetch_ahead(iso_cursor *cursor, int64_t step);

/* An even grid from the first sample to the last, each of whose points takes the nearest sample of
 * the level. */
typedef struct iso_resampling {
  int64_t first[3];
  int64_t last[3];
  int32_t level;
} iso_resampling;

int64_t iso_resampled_count(const iso_resampling *resampling, int axis);
int64_t iso_resampled_sample(const iso_store *store, const iso_resampling *resampling, int axis,
                             int64_t point);

/* Turns ids of a volume's samples, or cells, into those of the nearest in that grid. */
void iso_resample_ids(const iso_resampling *resampling, const int64_t samples[3], bool cells,
                      int64_t *ids, int64_t count);

/* Writes the tuples of size[] points of that grid from start[] on. For an array on cells, these are
 * the cells that begin there. */
iso_status iso_cursor_resample(iso_cursor *cursor, int32_t array, const iso_resampling *resampling,
                               const int64_t start[3], const int64_t size[3], void *tuples);

/* All but cache_bytes count from the cursor's creation. */
typedef struct iso_cursor_stats {
  int64_t bytes_read;
  int64_t meta_cells_read;
  int64_t bytes_fetched_ahead;
  int64_t searches; /* of the time-octree */
  int64_t cache_bytes;
} iso_cursor_stats;

iso_cursor_stats iso_cursor_get_stats(const iso_cursor *cursor);

/* The cause of the last ISO_BAD_STORE or ISO_FILE_ERROR. */
const char *iso_cursor_error(const iso_cursor *cursor);

#ifdef __cplusplus
}
#endif
#endif
