/* What lets a brick's vertices follow the isovalue without its samples, after ISOSLIDER (Chhugani,
 * Vishwanath and Kumar, 2003): the values and gradients at the ends of their edges, and the next
 * change of its triangles in either direction. Every move starts from these, so nothing drifts. */
#ifndef ISO_EXTRACT_MOTION_H
#define ISO_EXTRACT_MOTION_H

#include "extract/brick.h"
#include "scene/pool.h"

/* The triangles stay as they are for low < isovalue <= high. */
typedef struct iso_stay {
  double low;
  double high;
} iso_stay;

static inline bool iso_stays(iso_stay stay, double isovalue) {
  return stay.low < isovalue && isovalue <= stay.high;
}

/* Of a brick of level 0 whose tile is loaded. It may be a little short, unless samples are whole.
 */
iso_stay iso_stay_of(const iso_surface *surface, const iso_brick *brick);

typedef struct iso_motion {
  iso_stay stay;
  double anchor;       /* the values are less this */
  const void *kernels; /* in whose vectors they lie */
  size_t bytes;
  int count;
  uint16_t *edges;
  float *ends; /* for each vector of vertices: the two values, and then the two gradients */
} iso_motion;

/* Room for the first count vertices of a connected brick, which placing them fills, and for some
 * bytes of the caller's right after the struct. NULL if there is no memory. */
iso_motion *iso_motion_create(iso_pool *pool, const iso_surface *surface, const iso_brick *brick,
                              int count, size_t extra);
void iso_motion_destroy(iso_pool *pool, iso_motion *motion);

/* False for NULL. */
bool iso_motion_holds(const iso_motion *motion, double isovalue);

/* Whether it pays to keep motions. That takes a little longer than extracting, and is worth it only
 * while most bricks keep their triangles, which a few of them tell. All zeros is no history. */
typedef struct iso_forecast {
  int probes;
  int stayed;
  bool last_move_paid;
} iso_forecast;

enum { ISO_PROBES = 48 };

void iso_forecast_probe(iso_forecast *forecast, const iso_surface *surface, const int32_t at[3],
                        double earlier, iso_brick *spare);

/* Ends a move's probes. One miss is forgiven, as a drag over whole numbers crosses one now and
 * then.
 */
bool iso_forecast_pays(iso_forecast *forecast);

#endif
