/* Hands the answers to a round's queries back to the walks. */
#ifndef ISO_VISIBILITY_BATCH_H
#define ISO_VISIBILITY_BATCH_H

#include "visibility/walk.h"

/* All zeros is an empty batch. */
typedef struct iso_batch {
  /* For each tile of the picture, whether a node that will be extracted next round lies there.
   * As in PHASE's picture of node ids, nearer nodes thus hide farther ones for a round. */
  ISO_LIST(uint8_t) claimed;
  ptrdiff_t tiles_in_a_row;
  int64_t exposed; /* nodes of this round that were not covered */
} iso_batch;

bool iso_batch_begin(iso_batch *batch, const iso_depth *depth);
void iso_batch_release(iso_batch *batch);

/* Nodes must come nearest first. */
void iso_batch_settle(iso_batch *batch, iso_walk *walk, iso_node node, const iso_answer *answer);

#endif
