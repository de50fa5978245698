/* Gets bricks' patches, from the cache or on all cores. */
#ifndef ISO_ENGINE_PATCH_MAKER_H
#define ISO_ENGINE_PATCH_MAKER_H

#include "detail/piece.h"
#include "engine/cache.h"
#include "isosight/engine.h"
#include "runtime/parallel.h"

typedef struct iso_patch_job {
  iso_patch_key key;
  iso_patch *patch; /* NULL for a brick without triangles */
  bool is_new;
  const iso_patch *earlier;   /* the brick's at the isovalue that it slides from, or NULL */
  iso_edge_cache *edge_cache; /* the new patch's, or NULL */
} iso_patch_job;

/* All zeros is a maker with no surfaces. */
typedef struct iso_patch_maker {
  const iso_part *parts;
  const iso_planes *planes;
  size_t part_count;
  size_t isovalue_count;
  ISO_LIST(iso_piece_source) sources; /* for each part, for each isovalue */
  iso_thread_scratch scratch;
  ISO_LIST(iso_patch_job) jobs;
  ISO_LIST(iso_placed_patch) occluders; /* of the jobs that have a patch */
  /* While sliding: the version and the isovalues of the patches to start from. */
  uint32_t earlier_surface;
  const double *earlier_isovalues; /* else NULL */
  bool keeps_edge_caches;
  int64_t triangles_extracted;
  int64_t triangles_slid;
  iso_status fault; /* of a store, if that is why a run failed */
} iso_patch_maker;

bool iso_patch_maker_prepare(iso_patch_maker *maker, const iso_part *parts, size_t part_count,
                             const double *isovalues, size_t isovalue_count,
                             const iso_detail *detail, const double shift[3]);
void iso_patch_maker_release(iso_patch_maker *maker);

static inline const iso_piece_source *iso_source_for(const iso_patch_maker *maker,
                                                     iso_patch_key key) {
  return &maker->sources.items[key.brick.part * maker->isovalue_count + key.isovalue];
}

/* For parts in a store: wants what a patch is made from, reads all that is wanted, and says whether
 * every read since the last such question went well. */
void iso_patch_maker_want(const iso_patch_maker *maker, iso_patch_key key);
void iso_patch_maker_fetch(const iso_patch_maker *maker);
iso_status iso_patch_maker_take_fault(const iso_patch_maker *maker);

/* Gives each job its patch, which is then in the cache. With a depth buffer it lists occluders. */
bool iso_patch_maker_run(iso_patch_maker *maker, iso_cache *cache, const iso_depth *depth,
                         iso_side_task meanwhile);

/* Whether a part's values are constant on each triangle, which then cannot share vertices. */
static inline bool iso_part_is_flat(const iso_part *part) {
  return part->values.components > 0 && part->values.on_cells && !part->values_are_isovalue;
}

/* The values for a piece's patch. */
void iso_write_patch_values(const iso_part *part, double isovalue, const iso_piece *piece,
                            const iso_scene_format *format, void *values);

#endif
