/* A resolver turns the bricks that a finder yields into something to draw. */
#ifndef ISO_ENGINE_RESOLVERS_RESOLVER_H
#define ISO_ENGINE_RESOLVERS_RESOLVER_H

#include "engine/context.h"

/* What one call has done. */
typedef struct iso_resolved {
  int64_t bricks;
  bool adds_to_picture;       /* on this rank or, for bricks that are not its own, on another */
  iso_placed_patches patches; /* for the occluder; the resolver's, until its next call */
} iso_resolved;

typedef struct iso_resolver_type {
  size_t state_size; /* the state starts as zeros, and is kept from pass to pass */
  void (*release)(void *state);

  /* Starts a pass, with an empty queue. */
  void (*begin)(void *state, const iso_pass_context *context);
  /* Into how many region groups a view with no earlier picture is best divided. */
  int64_t (*region_groups)(const void *state);
  /* How many bricks it would like to have waiting in the queue. */
  size_t (*lookahead)(const void *state);
  /* Does a few milliseconds of the waiting bricks, and empties the queue after its last. The side
   * task runs meanwhile, and may add to the queue. */
  iso_status (*resolve)(void *state, iso_brick_queue *queue, iso_side_task meanwhile,
                        iso_resolved *resolved);
} iso_resolver_type;

typedef struct iso_resolver {
  const iso_resolver_type *type;
  void *state;
} iso_resolver;

/* Gives each brick its patches of triangles, and chooses them in the cache. */
extern const iso_resolver_type iso_patch_resolver;

#endif
