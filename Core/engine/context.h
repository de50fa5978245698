/* What the parts of one pass have in common. The pass owns it, and lends it when it begins. */
#ifndef ISO_ENGINE_CONTEXT_H
#define ISO_ENGINE_CONTEXT_H

#include "engine/patch_maker.h"
#include "engine/view.h"

/* Work done since the latest change of parts or isovalues, as iso_stats reports it. */
typedef struct iso_search_counts {
  int64_t queries;
  int64_t queries_saved;
  int64_t rounds;
  int64_t rays;
} iso_search_counts;

typedef struct iso_pass_context {
  const iso_request *request;
  const iso_view *view;
  iso_cache *cache;
  iso_patch_maker *maker;
  iso_depth *depth; /* NULL if nothing is culled */
  iso_search_counts *counts;
  int region_group; /* the one in hand; those before it are finished */
} iso_pass_context;

/* Visible bricks on their way from the finder to the resolver. */
typedef struct iso_brick_queue {
  iso_node_list bricks;
  size_t resolved;  /* so many from the start are done with */
  size_t lookahead; /* the resolver works best with this many waiting */
} iso_brick_queue;

static inline size_t iso_queue_waiting(const iso_brick_queue *queue) {
  return queue->bricks.count - queue->resolved;
}

#endif
