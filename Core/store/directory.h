/* What a store holds, and where.
 *
 * A plane is one component of an array, and has meta-cells. A field is what can be contoured: a
 * component or a magnitude. For each step it has a skeleton, which is the range of each meta-cell.
 * For each segment, a run of steps, it has a time-octree. An array on cells has its averages at the
 * samples first, and then its own planes. */
#ifndef ISO_STORE_DIRECTORY_H
#define ISO_STORE_DIRECTORY_H

#include "store/chunk.h"

enum { ISO_HEADER_BYTES = 48, ISO_SEGMENT_INTERVALS = 1 << 19 };

typedef struct iso_array_place {
  int32_t first_plane;
  int32_t own_plane; /* the first with the values as they were given */
  int32_t first_field;
  int32_t field_count;
} iso_array_place;

typedef struct iso_field_record {
  double range[2];
  iso_span skeleton;
  iso_span range_tables; /* their table */
} iso_field_record;

typedef struct iso_segment_record {
  uint64_t node_count;
  uint64_t version_count;
  iso_span nodes;
  iso_span values;
  iso_span roots;
} iso_segment_record;

struct iso_store {
  iso_store_info info;
  iso_tiling tiling;
  char *path;
  iso_file file;
  iso_span directory;

  iso_array_place *places;
  int32_t *array_of_plane;
  int32_t plane_count;
  int32_t field_count;
  int32_t flags[2]; /* the array of flags on samples and that on cells, or -1 */
  int64_t segment_steps;

  ISO_LIST(double) times;
  ISO_LIST(iso_span) tables;             /* for each step, for each plane */
  ISO_LIST(iso_field_record) fields;     /* for each step, for each field */
  ISO_LIST(iso_segment_record) segments; /* for each segment, for each field */

  iso_store_array *arrays;
  char *names;
  double *coordinates;
};

/* A store with no file and no layout. */
iso_store *iso_store_create(const char *path);

/* Checks the layout, and works out all that follows from it. */
iso_status iso_store_lay_out(iso_store *store, const iso_store_layout *layout, iso_error *error);

/* Or -1, if there is no such array or component. */
int32_t iso_field_number(const iso_store *store, int32_t array, int32_t component);

static inline int32_t iso_component_of_field(const iso_store *store, int32_t array, int32_t field) {
  return field - store->places[array].first_field + ISO_MAGNITUDE;
}

/* Tables are chunks of all offsets, and then all sizes. */
static inline iso_shape iso_table_shape(int64_t entries) {
  return iso_shape_of(ISO_UINT64, entries, 2, 1);
}

static inline bool iso_span_is_in(const iso_store *store, iso_span span) {
  return span.offset >= ISO_HEADER_BYTES && span.offset <= store->directory.offset &&
         span.size <= store->directory.offset - span.offset;
}

/* The directory is one stream of a writer or reader. */
enum { ISO_DIRECTORY_STREAM };

void iso_put_directory(iso_writer *writer, const iso_store *store);
iso_status iso_get_directory(iso_reader *reader, iso_store *store);

void iso_put_header(const iso_store *store, uint8_t bytes[ISO_HEADER_BYTES]);

/* Says what a failed read of that span means. */
iso_status iso_fail_to_read(iso_error *error, iso_status status, const iso_store *store,
                            iso_span span);

#endif
