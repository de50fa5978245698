/* The software depth buffer. Each sample holds the nearest depth and the patch that put it there,
 * and each block of 16 x 16 the range of its depths. Samples lie in tiles of 4 x 4, a cache line
 * each, which suits triangles about the size of a pixel. */
#ifndef ISO_VISIBILITY_DEPTH_H
#define ISO_VISIBILITY_DEPTH_H

#include "geometry/projection.h"
#include "isosight/scene.h"
#include "runtime/memory.h"

#include <stdatomic.h>

enum { ISO_STAMP_WIDTH = 4, ISO_BLOCK = 16 };

typedef struct iso_depth_block {
  float nearest;
  float farthest;
} iso_depth_block;

/* All zeros is a buffer that must be cleared before use. */
typedef struct iso_depth {
  iso_projection projection; /* of patches */
  float to_subpixels[16];
  int32_t blocks[2];
  size_t capacity; /* in blocks */
  float *depths;
  int32_t *owners; /* a patch's slot plus one, or 0 */
  iso_depth_block *ranges;
  uint8_t *stale; /* for each block, whether its range is out of date */
  /* For each owner, whether it was too close to call against another, or was clipped. The
   * graphics card may then show it although it owns no sample here. */
  ISO_LIST(atomic_uchar) doubtful;
  ISO_LIST(atomic_uchar) seen;
} iso_depth;

static inline ptrdiff_t iso_depth_place(const iso_depth *depth, int32_t x, int32_t y) {
  return (ptrdiff_t)(y & ~3) * depth->blocks[0] * ISO_BLOCK + (ptrdiff_t)(x & ~3) * 4 +
         (ptrdiff_t)(y & 3) * 4 + (x & 3);
}

iso_status iso_depth_clear(iso_depth *depth, const iso_camera *camera, const double shift[3]);
void iso_depth_release(iso_depth *depth);

/* The rows of pixels that one thread draws: whole blocks, first to last. */
typedef struct iso_band {
  int32_t first;
  int32_t last;
} iso_band;

typedef struct iso_placed_patch {
  const iso_patch *patch;
  iso_footprint footprint;
} iso_placed_patch;

iso_box iso_box_of_patch(const iso_patch *patch);
iso_placed_patch iso_place_patch(const iso_projection *projection, const iso_patch *patch);

/* A band for each thread, of about equal work. Returns their number. */
int iso_divide_into_bands(const iso_placed_patch *patches, size_t count, int32_t height,
                          iso_band bands[ISO_MAX_THREADS]);

/* Makes room to record, for so many slots, whether their patches show. */
bool iso_depth_reserve_slots(iso_depth *depth, size_t slot_count);

/* Draws patches whose slots are below slot_count. The result does not depend on the threads. */
bool iso_depth_draw(iso_depth *depth, const iso_placed_patch *patches, size_t count,
                    size_t slot_count);

/* Takes in the least depths of several buffers of this size. What they cover loses its owner. */
void iso_depth_merge(iso_depth *depth, const float *least);

/* Brings iso_depth_shows up to date. */
void iso_depth_find_shown(iso_depth *depth);

/* Whether a patch that was drawn since the buffer was cleared may show in the picture. */
static inline bool iso_depth_shows(const iso_depth *depth, uint32_t slot) {
  return depth->seen.items[slot + 1] || depth->doubtful.items[slot + 1];
}

/* Records whether a patch shows that was drawn into another depth buffer instead. */
static inline void iso_depth_set_shown(iso_depth *depth, uint32_t slot, bool shows) {
  depth->doubtful.items[slot + 1] = shows;
}

/* In whole blocks, so some may lie beyond the picture. */
static inline size_t iso_depth_sample_count(const iso_depth *depth) {
  return (size_t)depth->blocks[0] * (size_t)depth->blocks[1] * ISO_BLOCK * ISO_BLOCK;
}

static inline size_t iso_depth_tile_count(const iso_depth *depth) {
  return iso_depth_sample_count(depth) / 16;
}

typedef enum iso_exposure { ISO_COVERED, ISO_PARTLY_EXPOSED, ISO_WHOLLY_EXPOSED } iso_exposure;

typedef struct iso_answer {
  iso_exposure exposure;
  iso_rect rect;
  int32_t pixel[2]; /* one at which the box is exposed */
} iso_answer;

/* By the blocks' ranges alone. */
iso_exposure iso_depth_coarse_exposure(const iso_depth *depth, iso_footprint footprint);

/* Whether anything in the box could show. Threads may ask at the same time. */
iso_answer iso_depth_query(const iso_depth *depth, const iso_projection *projection,
                           const iso_box *box);

#endif
