/* One pass over a view: the finder yields bricks, the resolver turns them into patches, and the
 * occluder draws those, so that the finder can rule out what they hide. */
#ifndef ISO_ENGINE_PASS_H
#define ISO_ENGINE_PASS_H

#include "engine/display.h"

typedef struct iso_pass iso_pass;

/* It borrows all of these for its lifetime. Returns NULL if memory ran out. */
iso_pass *iso_pass_create(const iso_request *request, iso_view *view, iso_cache *cache,
                          iso_patch_maker *maker, iso_display *display);
void iso_pass_destroy(iso_pass *pass);

/* Call it before the view's parts change. */
void iso_pass_forget_parts(iso_pass *pass);

/* Whether a pass for the present request can finish one region before another. */
bool iso_pass_can_finish_regions(const iso_pass *pass);

typedef struct iso_pass_options {
  iso_handover handover;
  int64_t region_triangles; /* as in iso_budget */
  bool slides;              /* the drawn patches are of isovalues nearby, and guide the pass too */
  bool shares_depths;       /* other ranks may hide anything */
} iso_pass_options;

/* Starts a pass over a view that is cut, with a maker that is prepared. */
iso_status iso_pass_begin(iso_pass *pass, iso_pass_options options);

/* Does a few milliseconds of it. After a failure it must begin again. */
iso_status iso_pass_advance(iso_pass *pass, bool *done);

typedef struct iso_pass_progress {
  int64_t bricks;    /* resolved in this pass */
  bool has_queued;   /* more are waiting */
  int groups_done;   /* of the view's region groups */
  int64_t additions; /* grows whenever any pass adds to the picture */
} iso_pass_progress;

iso_pass_progress iso_pass_get_progress(const iso_pass *pass);

/* The depths of the latest pass, or NULL if it culls nothing. */
iso_depth *iso_pass_depth(const iso_pass *pass);

iso_search_counts iso_pass_counts(const iso_pass *pass);
void iso_pass_reset_counts(iso_pass *pass);

#endif
