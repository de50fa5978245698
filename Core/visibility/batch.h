/* A round's delayed queries. They are answered together, against every triangle so far. */
#ifndef ISO_VISIBILITY_BATCH_H
#define ISO_VISIBILITY_BATCH_H

#include "visibility/walk.h"

/* All zeros is an empty batch. */
typedef struct iso_batch {
  ISO_LIST(iso_answer) answers;
  /* For each tile of the picture, whether a node that will be extracted next round lies there.
   * As in PHASE's picture of node ids, nearer nodes thus hide farther ones for a round. */
  ISO_LIST(uint8_t) claimed;
  int64_t exposed; /* nodes of this round that were not covered */
} iso_batch;

bool iso_batch_begin(iso_batch *batch, const iso_depth *depth);
void iso_batch_release(iso_batch *batch);

/* Finds the answers for nodes first to end of the round's. */
bool iso_batch_query(iso_batch *batch, const iso_depth *depth, const iso_walk *walks,
                     const iso_part_node *nodes, size_t first, size_t end);

/* Tells their walks. They must come nearest first. */
void iso_batch_settle(iso_batch *batch, const iso_depth *depth, iso_walk *walks,
                      const iso_part_node *nodes, size_t first, size_t end);

#endif
