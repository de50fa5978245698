/* A volume or a time series, in a store or in files, as one thing to serve or to export from. */
#ifndef ISOSIGHT_SERIES_H
#define ISOSIGHT_SERIES_H

#include "isosight/store.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Brings whole time steps into memory. */
typedef struct iso_step_reader {
  /* Sets the samples of each array of the layout, interleaved. Flags that the step lacks stay NULL.
   * They last until `release` is given the owner that it has set. */
  iso_status (*read)(void *context, int64_t step, const void **samples, void **owner,
                     iso_error *error);
  void (*release)(void *owner);
  void *context;
} iso_step_reader;

/* It borrows all that it points to. */
typedef struct iso_series {
  iso_store_layout layout;
  int64_t step_count;
  const double *times;
  const iso_store *store; /* or NULL, and then the reader has the samples */
  iso_step_reader reader;
} iso_series;

iso_series iso_series_of_store(const iso_store *store);

/* The arrays that a user may choose: all but the flags at the end of the list. */
int32_t iso_shown_array_count(const iso_store_layout *layout);

/* The memory that one time step takes: its samples and an index, or for a store its cache. */
double iso_open_step_bytes(const iso_series *series, size_t memory_limit);

/* Which values to show. */
typedef struct iso_field_choice {
  int32_t step;
  int32_t array;
  int32_t component; /* or ISO_MAGNITUDE */
} iso_field_choice;

#ifdef __cplusplus
}
#endif
#endif
