/* The state of triangle culling, which is public as iso_sieve.
 *
 * A renderer rounds vertices in its own way, so a sample near an edge may fall to either side. A
 * triangle hides a sample only if it covers it by a margin, and is kept if it may cover one that is
 * not hidden. A sample that has such an owner, and no rival at nearly its depth, can be a
 * fragment. */
#ifndef ISO_CULLING_STATE_H
#define ISO_CULLING_STATE_H

#include "culling/colors.h"
#include "visibility/depth.h"

#include <isosight/sieve.h>

typedef struct iso_cull_sample {
  /* The nearest triangle that surely covers it, by its number or 0, and between which depths. */
  uint32_t owner;
  float nearest;
  float farthest;
  float rival; /* the least depth of a triangle that was too close to call */
} iso_cull_sample;

/* Triangles are numbered across patches. Each patch starts at a multiple of the group size, so that
 * a small table gives the patch of a number. */
enum { ISO_NUMBERS_IN_A_GROUP = 16, ISO_CULLED_IN_A_TASK = 256 };

typedef struct iso_cull_patch {
  const float *positions;
  const float *normals;
  const uint16_t *corners;
  uint32_t first_number;
  float margin; /* in pixels, or 0 to keep all of it */
  int64_t kept_before;
} iso_cull_patch;

struct iso_sieve {
  const iso_patch *const *drawn;
  iso_projection projection;
  float to_window[16];
  bool defers;
  iso_band bands[ISO_MAX_THREADS];
  ISO_LIST(iso_placed_patch) placed;
  ISO_LIST(iso_cull_patch) patches;  /* and one more */
  ISO_LIST(uint32_t) patch_of_group; /* of numbers */
  ISO_LIST(iso_cull_sample) samples; /* row by row */
  ISO_LIST(uint8_t) kept;            /* by the triangles' numbers */
  ISO_LIST(iso_pixel_span) spans;    /* one for each row of blocks */
};

/* Threads that share a triangle may both keep it. */
static inline void iso_keep_triangle(const iso_sieve *culler, uint32_t number) {
  __atomic_store_n(&culler->kept.items[number], 1, __ATOMIC_RELAXED);
}

static inline iso_cull_sample *iso_cull_row(const iso_sieve *culler, int32_t y) {
  return culler->samples.items + (ptrdiff_t)y * culler->projection.size[0];
}

#endif
