#include "extract/motion.h"

#include "simd/kernels.h"

#include <math.h>
#include <string.h>

enum { FLOATS_OF_VERTEX = 8 };

iso_stay iso_stay_of(const iso_surface *surface, const iso_brick *brick) {
  float nearest[2];
  iso_kernels()->find_nearest(brick, nearest);
  const double isovalue = surface->isovalue;
  if (surface->whole)
    return (iso_stay){round(nearest[0] + isovalue), round(nearest[1] + isovalue)};
  /* The tile is rounded, and so are these sums. */
  const double sure = 1 - 0x1p-20;
  const double slack = 0x1p-44 * fabs(isovalue) + 0x1p-148;
  return (iso_stay){fmin(isovalue + sure * nearest[0] + slack, nextafter(isovalue, -INFINITY)),
                    fmax(isovalue + sure * nearest[1] - slack, isovalue)};
}

iso_motion *iso_motion_create(iso_pool *pool, const iso_surface *surface, const iso_brick *brick,
                              int count, size_t extra) {
  const size_t lanes = (size_t)iso_kernels()->lanes();
  const size_t room = ((size_t)count + lanes - 1) / lanes * lanes;
  const size_t bytes =
      sizeof(iso_motion) + extra + room * (sizeof(uint16_t) + FLOATS_OF_VERTEX * sizeof(float));
  iso_motion *motion = iso_pool_take(pool, bytes);
  if (!motion)
    return NULL;
  *motion = (iso_motion){iso_stay_of(surface, brick),
                         surface->whole ? 0 : surface->isovalue,
                         iso_kernels(),
                         bytes,
                         count,
                         .edges = (uint16_t *)((char *)(motion + 1) + extra)};
  motion->ends = (float *)(motion->edges + room);
  memcpy(motion->edges, brick->edges, room * sizeof *motion->edges);
  return motion;
}

void iso_motion_destroy(iso_pool *pool, iso_motion *motion) {
  if (motion)
    iso_pool_give_back(pool, motion, motion->bytes);
}

bool iso_motion_holds(const iso_motion *motion, double isovalue) {
  return motion && iso_stays(motion->stay, isovalue) && motion->kernels == iso_kernels();
}

void iso_forecast_probe(iso_forecast *forecast, const iso_surface *surface, const int32_t at[3],
                        double earlier, iso_brick *spare) {
  iso_brick_classify(surface, at, false, spare);
  ++forecast->probes;
  forecast->stayed += iso_stays(iso_stay_of(surface, spare), earlier);
}

bool iso_forecast_pays(iso_forecast *forecast) {
  const bool before = forecast->last_move_paid;
  *forecast = (iso_forecast){.last_move_paid = 2 * forecast->stayed > forecast->probes};
  return before || forecast->last_move_paid;
}
