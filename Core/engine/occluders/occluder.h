/* An occluder keeps the depths of what a pass has drawn, and says whether a node is hidden by them.
 * Functions that return bool return false if memory ran out. */
#ifndef ISO_ENGINE_OCCLUDERS_OCCLUDER_H
#define ISO_ENGINE_OCCLUDERS_OCCLUDER_H

#include "engine/context.h"

/* A batch of nodes to test. The caller lists them, and starts with both counts at 0. */
typedef struct iso_queries {
  iso_node_list nodes;
  ISO_LIST(iso_answer) answers; /* one for each node */
  size_t asked;
  size_t answered; /* so many from the start are final */
} iso_queries;

typedef struct iso_occluder_type {
  size_t state_size; /* the state starts as zeros, and is kept from pass to pass */
  void (*release)(void *state);

  /* Starts a pass, whose depth buffer is clear. */
  bool (*begin)(void *state, const iso_pass_context *context);
  bool (*draw)(void *state, const iso_placed_patch *patches, size_t count);
  /* Does a few milliseconds of the batch. Call it until every node is answered. */
  bool (*query)(void *state, iso_queries *queries);
  /* Ends the pass. The context's depth buffer then knows which patches show. */
  bool (*finish)(void *state);
} iso_occluder_type;

typedef struct iso_occluder {
  const iso_occluder_type *type;
  void *state;
} iso_occluder;

/* Core's own depth buffer. */
extern const iso_occluder_type iso_software_occluder;

/* The depth buffer of the request's iso_occlusion, such as OpenGL's. */
extern const iso_occluder_type iso_external_occluder;

/* Answers up to count more of the queries from the context's depth buffer, and counts them as
 * asked. Both occluders start from this. */
bool iso_ask_depth_buffer(const iso_pass_context *context, iso_queries *queries, size_t count);

#endif
