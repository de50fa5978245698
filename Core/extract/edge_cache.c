#include "extract/edge_cache.h"

#include "extract/kernels.h"

#include <math.h>
#include <string.h>

enum { FLOATS_OF_VERTEX = 8 };

iso_stable_range iso_stable_range_of(const iso_surface *surface, const iso_brick *brick) {
  float nearest[2];
  iso_extract_kernels()->find_nearest(brick, nearest);
  const double isovalue = surface->isovalue;
  if (surface->whole)
    return (iso_stable_range){round(nearest[0] + isovalue), round(nearest[1] + isovalue)};
  /* The tile is rounded, and so are these sums. */
  const double sure = 1 - 0x1p-20;
  const double slack = 0x1p-44 * fabs(isovalue) + 0x1p-148;
  return (iso_stable_range){
      fmin(isovalue + sure * nearest[0] + slack, nextafter(isovalue, -INFINITY)),
      fmax(isovalue + sure * nearest[1] - slack, isovalue)};
}

iso_edge_cache *iso_edge_cache_create(iso_pool *pool, const iso_surface *surface,
                                      const iso_brick *brick, int count) {
  const size_t lanes = (size_t)iso_extract_kernels()->lanes();
  const size_t room = ((size_t)count + lanes - 1) / lanes * lanes;
  const size_t bytes =
      sizeof(iso_edge_cache) + room * (sizeof(uint16_t) + FLOATS_OF_VERTEX * sizeof(float));
  iso_edge_cache *edge_cache = iso_pool_take(pool, bytes);
  if (!edge_cache)
    return NULL;
  *edge_cache = (iso_edge_cache){iso_stable_range_of(surface, brick),
                                 surface->whole ? 0 : surface->isovalue,
                                 iso_current_isa(),
                                 bytes,
                                 count,
                                 .edges = (uint16_t *)(edge_cache + 1)};
  edge_cache->ends = (float *)(edge_cache->edges + room);
  memcpy(edge_cache->edges, brick->edges, room * sizeof *edge_cache->edges);
  return edge_cache;
}

void iso_edge_cache_destroy(iso_pool *pool, iso_edge_cache *edge_cache) {
  if (edge_cache)
    iso_pool_give_back(pool, edge_cache, edge_cache->bytes);
}

bool iso_edge_cache_is_valid(const iso_edge_cache *edge_cache, double isovalue) {
  return edge_cache && iso_is_stable_at(edge_cache->range, isovalue) &&
         edge_cache->isa == iso_current_isa();
}

void iso_forecast_probe(iso_forecast *forecast, const iso_surface *surface, const int32_t at[3],
                        double earlier, iso_brick *scratch) {
  iso_brick_classify(surface, at, false, scratch);
  ++forecast->probes;
  forecast->stable += iso_is_stable_at(iso_stable_range_of(surface, scratch), earlier);
}

bool iso_forecast_pays(iso_forecast *forecast) {
  const bool before = forecast->last_move_paid;
  *forecast = (iso_forecast){.last_move_paid = 2 * forecast->stable > forecast->probes};
  return before || forecast->last_move_paid;
}
