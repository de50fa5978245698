/* The time steps that are open, each shared by all who look at it. One of a store is a cursor, and
 * any other is its samples in memory with an index for each field in use. */
#ifndef ISO_SERIES_STEPS_H
#define ISO_SERIES_STEPS_H

#include "isosight/series.h"

typedef struct iso_open_step iso_open_step;
typedef struct iso_shared_index iso_shared_index;

/* Start with the series, the size of a step and zeros. */
typedef struct iso_open_steps {
  const iso_series *series;
  size_t step_bytes;
  iso_open_step *first;
  iso_error error; /* of the last failure, or empty */
} iso_open_steps;

/* One user's share in a field. All zeros is none. */
typedef struct iso_lease {
  iso_field_choice field;
  iso_part part;      /* with a complete index */
  iso_cursor *cursor; /* or NULL */
  iso_open_step *step;
  iso_shared_index *index;
} iso_lease;

/* How many would be open if that step were leased too. */
size_t iso_steps_count_with(const iso_open_steps *steps, int32_t step);

/* The field must be one of the series. Opening a step closes those that nobody uses. */
iso_status iso_lease_field(iso_open_steps *steps, iso_field_choice field, iso_lease *lease);

/* After a failure to make the lease, or to read through it. It may be empty. */
static inline const char *iso_cause_of_failure(const iso_open_steps *steps,
                                               const iso_lease *lease) {
  return lease->cursor ? iso_cursor_error(lease->cursor) : steps->error.text;
}

/* The step stays open for now, since its next user is often about to come. */
void iso_lease_end(iso_lease *lease);

/* Closes the steps that nobody uses. If that is all of them, it may spare one that is in memory,
 * which is slow to read again, and from a pipe impossible. Returns whether it closed any. */
bool iso_steps_close_unused(iso_open_steps *steps, bool spare_last);

#endif
