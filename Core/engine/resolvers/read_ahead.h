/* Reads of a store in batches, as in Wang and Chiang (2009), section 3.2.2: one batch of the queue
 * is extracted while the system reads the next. Larger batches make the disk seek less. With
 * smaller ones, the patches so far rule out more of the reads. */
#ifndef ISO_ENGINE_RESOLVERS_READ_AHEAD_H
#define ISO_ENGINE_RESOLVERS_READ_AHEAD_H

#include "engine/context.h"

/* In place of a queued brick's level: it is hidden, and was not read. */
enum { ISO_NOT_WORTH_READING = -1 };

/* Where the two batches end in the queue. All zeros goes with an empty queue. */
typedef struct iso_read_ahead {
  size_t ends[2];
} iso_read_ahead;

/* Keeps two batches prefetched, and returns the end of the first. */
size_t iso_read_ahead_advance(iso_read_ahead *ahead, const iso_pass_context *context,
                              iso_brick_queue *queue);

/* So many region groups that a store's cache holds what one of them reads. Every round would else
 * read it again. */
int64_t iso_region_groups_for_reading(const iso_view *view);

#endif
