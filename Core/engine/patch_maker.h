/* Turns visible bricks into drawn patches, from the cache or on all cores. */
#ifndef ISO_ENGINE_PATCH_MAKER_H
#define ISO_ENGINE_PATCH_MAKER_H

#include "engine/cache.h"
#include "extract/brick.h"

typedef struct iso_patch_job {
  iso_patch_key key;
  iso_patch *patch;
  bool extracted;
} iso_patch_job;

/* All zeros is a maker with no surfaces. */
typedef struct iso_patch_maker {
  const iso_part *parts;
  size_t isovalue_count;
  ISO_LIST(iso_surface) surfaces; /* for each part, for each isovalue */
  iso_bricks bricks;
  ISO_LIST(iso_patch_job) jobs;
  ISO_LIST(iso_occluder) occluders;
  int64_t triangles_extracted;
  int64_t patches_shown;
} iso_patch_maker;

bool iso_patch_maker_prepare(iso_patch_maker *maker, const iso_part *parts, size_t part_count,
                             const double *isovalues, size_t isovalue_count, const double shift[3]);
void iso_patch_maker_release(iso_patch_maker *maker);

/* Puts the bricks' patches on the draw list and, unless it is NULL, into the depth buffer. */
bool iso_patch_maker_show(iso_patch_maker *maker, const iso_part_node *bricks, size_t count,
                          iso_cache *cache, iso_depth *depth);

#endif
