/* A finder yields the bricks of a view that may be visible, in a queue for the resolver. What the
 * resolver makes of them reaches the occluder before the finder is asked again. */
#ifndef ISO_ENGINE_FINDERS_FINDER_H
#define ISO_ENGINE_FINDERS_FINDER_H

#include "engine/occluders/occluder.h"

typedef enum iso_culling {
  ISO_CULLS_NOTHING,
  ISO_CULLS_BY_QUERIES, /* any occluder will do */
  ISO_CULLS_BY_DEPTHS   /* it reads Core's own depth buffer */
} iso_culling;

typedef enum iso_finding {
  ISO_FINDER_BUSY,    /* it has done a few milliseconds of work, and has more */
  ISO_FINDER_WAITING, /* it has done nothing, and needs the queue to be resolved first */
  ISO_FINDER_DONE,    /* with the region group in hand, and the queue is empty */
  ISO_FINDER_FAILED   /* memory ran out */
} iso_finding;

/* What is known when the search of a region group starts. */
typedef struct iso_search_start {
  bool from_nothing;     /* no earlier picture guides it */
  bool front_is_exposed; /* nothing can hide the front faces of the one part */
} iso_search_start;

typedef struct iso_finder_type {
  iso_culling culling;
  bool by_regions;   /* it can finish one region group before the next */
  size_t state_size; /* the state starts as zeros, and is kept while the parts stay the same */
  void (*release)(void *state);

  /* Starts a pass. The occluder is NULL if it culls nothing. Returns false if memory ran out. */
  bool (*begin)(void *state, const iso_pass_context *context, const iso_occluder *occluder);
  /* Starts the context's region group. Returns false if memory ran out. */
  bool (*start)(void *state, iso_search_start start);
  iso_finding (*advance)(void *state, iso_brick_queue *queue);

  /* The rest may be NULL. */

  /* Offers a brick of the last picture, before the start. Returns true if it is a brick of this
   * view that was not yet offered. The pass then queues it, and the finder does not. */
  bool (*adopt)(void *state, iso_part_node brick);
  /* As advance, but while the resolver is at work, so it must use neither depths nor patches. It
   * never returns ISO_FINDER_DONE. */
  iso_finding (*look_ahead)(void *state, iso_brick_queue *queue);
  /* Shows it the patches that the resolver has just made or found, in the order of the queue. */
  void (*note_patches)(void *state, const iso_placed_patch *patches, size_t count);
} iso_finder_type;

/* All zeros is none. */
typedef struct iso_finder {
  const iso_finder_type *type;
  void *state;
} iso_finder;

/* Makes it a finder of that type, unless it is one. Returns false if memory ran out. */
bool iso_finder_become(iso_finder *finder, const iso_finder_type *type);
void iso_finder_release(iso_finder *finder);

/* The optional functions, or what their absence means. */
bool iso_finder_adopt(const iso_finder *finder, iso_part_node brick);
iso_finding iso_finder_look_ahead(const iso_finder *finder, iso_brick_queue *queue);
void iso_finder_note_patches(const iso_finder *finder, const iso_placed_patch *patches,
                             size_t count);

#endif
