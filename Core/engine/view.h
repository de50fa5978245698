/* The request's parts as one pass sees them: cut at its level, projected by its camera, and perhaps
 * divided into groups of regions. Only these functions change it. */
#ifndef ISO_ENGINE_VIEW_H
#define ISO_ENGINE_VIEW_H

#include "engine/request.h"
#include "visibility/part_view.h"

typedef struct iso_ranked {
  double rank;
  iso_part_node of;
} iso_ranked;

/* All zeros is a view of no parts. */
typedef struct iso_view {
  iso_part_view *parts;
  size_t part_count;
  int level;                  /* no brick is finer, except at shared faces */
  const iso_camera *camera;   /* NULL if nothing is culled */
  ISO_LIST(iso_ranked) order; /* the parts, front to back */
  ISO_LIST(iso_ranked) regions;
  int group_count; /* 1 unless it is divided */
} iso_view;

/* Makes room for that many new parts. After a failure it has none. */
bool iso_view_set_part_count(iso_view *view, size_t count);
void iso_view_release(iso_view *view);

/* Cuts each part for the request's detail, but no finer than that level. */
iso_status iso_view_cut(iso_view *view, const iso_request *request, int level, bool keeps_seams);

/* Projects the parts, which are then undivided. The view borrows from the request. */
iso_status iso_view_aim(iso_view *view, const iso_request *request);

/* Divides an aimed view into about that many groups of regions, front to back. If the pass replaces
 * a picture, replaced has its cut for each part, and a focus goes first. */
bool iso_view_divide(iso_view *view, const iso_request *request, int64_t groups,
                     const iso_cut *replaced);

static inline uint32_t iso_view_nth_nearest(const iso_view *view, size_t n) {
  return view->order.items[n].of.part;
}

/* Bounds of all parts that have a surface, in a view with a camera. */
iso_footprint iso_view_footprint(const iso_view *view);

/* The finest level at which the request's surface crosses at most that many bricks. */
int iso_finest_level_within(const iso_request *request, int64_t bricks);

#endif
