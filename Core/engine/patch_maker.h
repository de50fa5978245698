/* Gets patches by their keys: from the cache, or else by extracting them on all cores. List jobs,
 * and then run them. */
#ifndef ISO_ENGINE_PATCH_MAKER_H
#define ISO_ENGINE_PATCH_MAKER_H

#include "engine/request.h"
#include "runtime/parallel.h"
#include "scene/surface_set.h"
#include "visibility/part_view.h"

typedef struct iso_patch_maker iso_patch_maker;

/* It borrows both for its lifetime. Returns NULL if memory ran out. */
iso_patch_maker *iso_patch_maker_create(const iso_request *request, iso_cache *cache);
void iso_patch_maker_destroy(iso_patch_maker *maker);

/* Call it when the request's parts, isovalues or error bound change. */
void iso_patch_maker_outdate(iso_patch_maker *maker);

/* Brings the surfaces and planes up to date with the request, whose indices must be complete. */
iso_status iso_patch_maker_prepare(iso_patch_maker *maker);
const iso_surface_set *iso_patch_maker_surfaces(const iso_patch_maker *maker);

/* The surface that new patches start from, after a small move of the isovalues. */
typedef struct iso_slide_origin {
  uint32_t surface;        /* the version in its patches' keys */
  const double *isovalues; /* borrowed */
  bool keeps_edges;        /* new patches get edge caches, for the next move */
} iso_slide_origin;

/* It holds until the maker is outdated. */
void iso_patch_maker_slide_from(iso_patch_maker *maker, iso_slide_origin origin);

/* The key of a brick's patch at one isovalue, among neighbours of the cut that find gives. */
iso_patch_key iso_patch_maker_key(const iso_patch_maker *maker, const iso_part_view *part,
                                  iso_node brick, uint32_t isovalue, iso_cut_finder *find,
                                  const void *context);

/* List a job, or one for each isovalue that crosses a brick. They skip other ranks' bricks, and
 * return false if memory ran out. */
void iso_patch_maker_clear_jobs(iso_patch_maker *maker);
bool iso_patch_maker_add(iso_patch_maker *maker, iso_patch_key key);
bool iso_patch_maker_add_brick(iso_patch_maker *maker, const iso_part_view *part, iso_node brick,
                               iso_cut_finder *find, const void *context);

typedef struct iso_placed_patches {
  const iso_placed_patch *items;
  size_t count;
} iso_placed_patches;

/* Lists the patches of the jobs that have triangles, in order. They are then in the cache, and have
 * footprints unless the projection is NULL. The list is the maker's, until its next run. */
iso_status iso_patch_maker_run(iso_patch_maker *maker, const iso_projection *projection,
                               iso_side_task meanwhile, iso_placed_patches *patches);

/* The triangles of all new patches since the counts were reset. */
typedef struct iso_triangle_counts {
  int64_t extracted;
  int64_t slid; /* kept from an earlier patch, and only moved */
} iso_triangle_counts;

iso_triangle_counts iso_patch_maker_counts(const iso_patch_maker *maker);
void iso_patch_maker_reset_counts(iso_patch_maker *maker);

#endif
