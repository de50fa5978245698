/* The store writer's state. writer.c takes the slices and ends steps and segments, and layers.c
 * makes meta-cells of each level as soon as it has their slices. */
#ifndef ISO_STORE_WRITING_H
#define ISO_STORE_WRITING_H

#include "isosight/store_writer.h"
#include "store/directory.h"
#include "store/output.h"
#include "store/time_octree.h"

/* The slices of one level that its next layer of meta-cells needs. */
typedef struct iso_layer {
  int level;
  bool ridged;
  int32_t number;
  int64_t first_slice;
  int64_t end_slice;
  void **planes;
} iso_layer;

/* What ridges.c works in. */
typedef struct iso_ridges {
  iso_layer layers[ISO_MAX_LEVELS]; /* level 1 is not written, and has one slice */
  void **halved[ISO_MAX_LEVELS];    /* three slices for each plane */
  void *narrow;                     /* half a slice of level 0 */
  uint8_t *claims;                  /* two for each sample in a row of level 1 */
} iso_ridges;

enum { ISO_PACKED_TOGETHER = 128 };

struct iso_store_writer {
  iso_store *store;
  iso_output output;
  iso_status status; /* the first failure */
  bool in_step;
  bool has_cells;
  iso_missing_value missing_value;
  iso_type given_types[ISO_STORE_MAX_COMPONENTS]; /* of each array; the store's may be wider */

  iso_layer layers[ISO_MAX_LEVELS];
  iso_ridges ridges;
  uint64_t *tables;      /* for each plane */
  uint64_t *range_spans; /* for each field */
  bool *gaps;            /* for each array, for each finest meta-cell */
  struct iso_segment_intervals {
    ISO_LIST(iso_interval) of_steps;
  } * intervals; /* for each field */

  iso_codec *codecs; /* for each thread */
  iso_bytes chunks[ISO_PACKED_TOGETHER];
};

size_t iso_slice_bytes(const iso_store *store, int level, int32_t plane);

/* Where a level's next slice goes. */
void *iso_layer_slice(const iso_store_writer *writer, const iso_layer *layer, int32_t plane);

/* Call it once every plane has that slice. */
iso_status iso_layer_advance(iso_store_writer *writer, int level);

/* Its parts: one hands the slice to the ridged level above, and one writes what it completes. */
iso_status iso_ridges_take_slice(iso_store_writer *writer, const iso_layer *below);
iso_status iso_layer_end_slice(iso_store_writer *writer, iso_layer *layer);

/* Overwrites the numbers. */
iso_status iso_write_chunk(iso_store_writer *writer, iso_shape shape, void *numbers,
                           iso_span *span);

#endif
