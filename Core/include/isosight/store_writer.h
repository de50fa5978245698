/* Writing a store, a slab of slices along z at a time. The file appears only when it is complete,
 * and until then an earlier one stays as it is. */
#ifndef ISOSIGHT_STORE_WRITER_H
#define ISOSIGHT_STORE_WRITER_H

#include "isosight/store.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_store_writer iso_store_writer;

/* It borrows the error, which may be NULL, and the layout's names and coordinates. The coordinates
 * may still be filled in until it finishes.
 *
 * The missing value of the layout's grid is stored as NaN, in every array but flags. Integers that
 * could be that value become floats, or doubles if they have more than 16 bits. */
iso_status iso_store_writer_create(const char *path, const iso_store_layout *layout,
                                   iso_error *error, iso_store_writer **writer);

/* Removes the file, unless it was finished. After a failure, this is the only call to make. */
void iso_store_writer_destroy(iso_store_writer *writer);

/* Times must rise. */
iso_status iso_store_writer_begin_step(iso_store_writer *writer, double time);

typedef struct iso_slab {
  int64_t first;
  int64_t count;
} iso_slab;

/* The slices of samples that it needs next; none once the step is complete. Slabs overlap only if
 * an array is on cells. */
iso_slab iso_store_writer_next(const iso_store_writer *writer);

/* Adds the next slab, from one array for each of the layout's. The arrays hold the given slices, or
 * the cells between them, and those must include the slices that it needs. */
iso_status iso_store_writer_add(iso_store_writer *writer, const iso_array *arrays, iso_slab given);

iso_status iso_store_writer_finish(iso_store_writer *writer);

#ifdef __cplusplus
}
#endif
#endif
