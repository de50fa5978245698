/* Takes rays through a paged part front to back, so that each page is read about once.
 *
 * A page's "wave" is its distance from the eye's page, summed over the axes. A ray meets waves in
 * rising order. It waits before each page until all rays are done with the waves before. A page is
 * thus needed only during its own wave, by neighbouring rays, however small the cache is. */
#ifndef ISO_CASTING_WAVES_H
#define ISO_CASTING_WAVES_H

#include "casting/grid.h"
#include "casting/image.h"

typedef struct iso_waiting_ray {
  float time;
  int32_t brick[3];
} iso_waiting_ray;

typedef struct iso_bucket_waits {
  int32_t least_wave;
  int32_t waves[ISO_BUCKET_PIXELS];
  iso_waiting_ray rays[ISO_BUCKET_PIXELS];
} iso_bucket_waits;

/* It starts as zeros. Threads may work on different buckets at the same time. */
typedef struct iso_waves {
  const iso_cast_grid *grid;
  const iso_image *image;
  int32_t eye[3];
  int32_t current; /* negative while the rays find their first pages */
  ISO_LIST(iso_bucket_waits) buckets;
} iso_waves;

/* Starts with no ray waiting. Returns false if memory ran out. */
bool iso_waves_begin(iso_waves *waves, const iso_cast_grid *grid, const iso_image *image);

static inline bool iso_waves_have_begun(const iso_waves *waves) {
  return waves->current >= 0;
}

/* Goes on to the first wave for which any ray waits. Returns false if none does. */
bool iso_waves_advance(iso_waves *waves);

/* How far the waves have come, from 0 to 1. */
double iso_waves_progress(const iso_waves *waves);

/* Requests the pages for which the bucket's rays wait in this wave. False if there are none. */
bool iso_waves_request(iso_waves *waves, const iso_bucket *bucket, const iso_surface_set *surfaces);

static inline iso_bucket_waits *iso_waits_of(const iso_waves *waves, const iso_bucket *bucket) {
  return &waves->buckets.items[bucket - waves->image->buckets];
}

static inline bool iso_waves_is_due(const iso_waves *waves, const iso_bucket *bucket,
                                    int32_t pixel) {
  return iso_waits_of(waves, bucket)->waves[pixel] == waves->current;
}

/* Ends the wait of a ray that is due. */
iso_waiting_ray iso_waves_resume(iso_waves *waves, const iso_bucket *bucket, int32_t pixel);

/* Makes a ray wait, and returns true, if the brick that it enters is in a page still to be read. */
bool iso_waves_suspend(iso_waves *waves, const iso_bucket *bucket, int32_t pixel, iso_node brick,
                       float time);

#endif
