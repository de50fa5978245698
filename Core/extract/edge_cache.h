/* What lets a brick's vertices follow the isovalue without its samples, after ISOSLIDER (Chhugani,
 * Vishwanath and Kumar, 2003): the values and gradients at the ends of their edges, and the next
 * change of its triangles in either direction. Every move starts from these, so nothing drifts. */
#ifndef ISO_EXTRACT_EDGE_CACHE_H
#define ISO_EXTRACT_EDGE_CACHE_H

#include "extract/brick.h"
#include "runtime/pool.h"

/* The triangles stay as they are for low < isovalue <= high. */
typedef struct iso_stable_range {
  double low;
  double high;
} iso_stable_range;

static inline bool iso_is_stable_at(iso_stable_range range, double isovalue) {
  return range.low < isovalue && isovalue <= range.high;
}

/* Of a brick of level 0 whose tile is loaded. It may be a little short, unless samples are whole.
 */
iso_stable_range iso_stable_range_of(const iso_surface *surface, const iso_brick *brick);

typedef struct iso_edge_cache {
  iso_stable_range range;
  double anchor; /* the values are less this */
  iso_isa isa;   /* in whose vectors they lie */
  size_t bytes;
  int count;
  uint16_t *edges;
  float *ends; /* for each vector of vertices: the two values, and then the two gradients */
} iso_edge_cache;

/* Room for the first count vertices of a connected brick, which placing them fills, and for some
 * bytes of the caller's right after the struct. NULL if there is no memory. */
iso_edge_cache *iso_edge_cache_create(iso_pool *pool, const iso_surface *surface,
                                      const iso_brick *brick, int count, size_t extra);
void iso_edge_cache_destroy(iso_pool *pool, iso_edge_cache *edge_cache);

/* False for NULL. */
bool iso_edge_cache_is_valid(const iso_edge_cache *edge_cache, double isovalue);

/* Whether it pays to keep edge caches. That takes a little longer than extracting, and is worth it
 * only while most bricks keep their triangles, which a few of them tell. All zeros is no history.
 */
typedef struct iso_forecast {
  int probes;
  int stable;
  bool last_move_paid;
} iso_forecast;

enum { ISO_PROBES = 48 };

void iso_forecast_probe(iso_forecast *forecast, const iso_surface *surface, const int32_t at[3],
                        double earlier, iso_brick *scratch);

/* Ends a move's probes. One miss is forgiven, as a drag over whole numbers crosses one now and
 * then.
 */
bool iso_forecast_pays(iso_forecast *forecast);

#endif
