/* An edge cache lets a brick's vertices follow the isovalue without its samples, after ISOSLIDER
 * (Chhugani, Vishwanath and Kumar, 2003). It holds the values and gradients at the ends of the
 * crossed edges, and the range of isovalues for which the triangles stay the same. Every move
 * starts from these, so no error builds up. */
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

/* The range of a brick of level 0 whose tile is loaded. It is exact for integer samples, and else
 * may be a little too narrow. */
iso_stable_range iso_stable_range_of(const iso_surface *surface, const iso_brick *brick);

typedef struct iso_edge_cache {
  iso_stable_range range;
  double anchor; /* subtracted from the values */
  iso_isa isa;   /* whose vector width lays out the ends */
  size_t bytes;
  int count;
  uint16_t *edges;
  float *ends; /* for each vector of vertices: the two values, and then the two gradients */
} iso_edge_cache;

/* Allocates one for the first count vertices of a connected brick.
 * Placing the vertices fills it. Returns NULL if memory ran out. */
iso_edge_cache *iso_edge_cache_create(iso_pool *pool, const iso_surface *surface,
                                      const iso_brick *brick, int count);
void iso_edge_cache_destroy(iso_pool *pool, iso_edge_cache *edge_cache);

/* Whether it can place the vertices for that isovalue. False for NULL. */
bool iso_edge_cache_is_valid(const iso_edge_cache *edge_cache, double isovalue);

/* Predicts whether it pays to keep edge caches. Filling them takes a little longer than extracting,
 * and is worth it only while most bricks keep their triangles. A few probed bricks tell that. All
 * zeros is no history. */
typedef struct iso_forecast {
  int probes;
  int stable;
  bool last_move_paid;
} iso_forecast;

enum { ISO_PROBES = 48 };

void iso_forecast_probe(iso_forecast *forecast, const iso_surface *surface, const int32_t at[3],
                        double earlier, iso_brick *scratch);

/* Ends a move's probes. One move that does not pay is ignored, since a drag over integer data
 * passes a sample value now and then. */
bool iso_forecast_pays(iso_forecast *forecast);

#endif
