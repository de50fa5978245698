/* An engine is its parts. Only engine.c and renderer.c, which take requests, the files of step.h,
 * which drive the parts, and ranks.c, which steps several engines together, see this. */
#ifndef ISO_ENGINE_STATE_H
#define ISO_ENGINE_STATE_H

#include "engine/choice.h"
#include "engine/pass.h"
#include "engine/resolvers/pixel_resolver.h"
#include "engine/sliding.h"

/* How far a pass had got when it last exchanged depths with other ranks. */
typedef struct iso_exchange_mark {
  uint64_t pass; /* the cache's number for it, or 0 before an engine's first step with others */
  int64_t bricks;
} iso_exchange_mark;

struct iso_engine {
  iso_request request;
  iso_view view;
  iso_cache cache;
  iso_schedule *schedule;
  iso_patch_maker *maker;
  iso_sliding *sliding;
  iso_display *display;
  iso_pass *pass;
  iso_pixel_resolver *pixels;
  iso_choice choice;

  bool casts;               /* the latest pass is one of rays */
  bool omits_preview;       /* it is one of patches that are expected soon enough to need none */
  int64_t extracted_before; /* the triangles extracted before the latest pass of patches */
  size_t parts_indexed;
  double progress;
  iso_exchange_mark exchanged;
};

/* The level of the picture that the engine has of its surface, or ISO_NOTHING_SHOWN. */
static inline int iso_shown_level(const iso_engine *engine) {
  return iso_pixel_resolver_image(engine->pixels) ? iso_pixel_resolver_level(engine->pixels)
                                                  : iso_display_level(engine->display);
}

/* iso_engine_step, for an engine that may be one of several ranks. It plans for the whole budget,
 * but works only for that many seconds of it. */
iso_status iso_step_among_ranks(iso_engine *engine, iso_budget budget, double seconds,
                                int32_t rank_count);

#endif
