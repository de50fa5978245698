/* One viewer: an engine that refines its view, and a sender that knows what its page has.
 *
 * A viewer without an engine is suspended. It holds no samples and no patches, and its next step
 * extracts the view again, but sends only what the page lacks. */
#ifndef ISO_SERVE_VIEWER_H
#define ISO_SERVE_VIEWER_H

#include "isosight/link_policy.h"
#include "isosight/serve.h"
#include "series/steps.h"

enum { ISO_REMEMBERED_VIEWS = 64 };

/* All zeros is a new one. */
typedef struct iso_viewer {
  iso_step_request request; /* the latest */
  double last_seen;
  bool settled;
  bool whole;
  int64_t view_steps; /* since the view last changed */
  double progress;    /* of the last picture of this view that has been sent whole */
  uint64_t settled_views[ISO_REMEMBERED_VIEWS]; /* the hashes of the latest, as a ring */
  size_t settled_view_count;
  iso_lease lease;
  iso_engine *engine;
  size_t patch_limit;
  iso_sender *sender;
  iso_send_history sent;
  double packing; /* how much HTTP shrank the last message */
  int64_t bytes_read;
  int32_t next_step; /* where playing would lead, plus one, until it has been fetched ahead */
} iso_viewer;

/* What a viewer that is not suspended takes beside its patches. */
size_t iso_viewer_overhead(const iso_camera *camera);

/* Takes the request, and lets go of a field that it no longer names. */
void iso_viewer_ask(iso_viewer *viewer, const iso_step_request *request);

/* Suspends a viewer that holds more than a new, lower limit. */
void iso_viewer_limit_patches(iso_viewer *viewer, size_t bytes);

/* After a failure, it must be released. */
iso_verdict iso_viewer_step(iso_viewer *viewer, iso_open_steps *steps, iso_coding coding,
                            iso_step_reply *reply);

void iso_viewer_suspend(iso_viewer *viewer);
void iso_viewer_release(iso_viewer *viewer);

#endif
