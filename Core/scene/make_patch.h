/* Makes one patch: extracts its brick, or slides it from an earlier patch, and then colours and
 * clips it. Threads may do this at the same time, each with its own scratch. */
#ifndef ISO_SCENE_MAKE_PATCH_H
#define ISO_SCENE_MAKE_PATCH_H

#include "detail/scope.h"
#include "device/extractor.h"
#include "scene/surface_set.h"

/* What is the same for many patches. */
typedef struct iso_patch_recipe {
  const iso_surface_set *surfaces;
  iso_planes planes;               /* relative to the scene's shift */
  const double *earlier_isovalues; /* of the patches that jobs slide from */
  bool keeps_edges;                /* new patches get edge caches where they can */
} iso_patch_recipe;

typedef struct iso_patch_job {
  iso_patch_key key;
  const iso_patch *earlier;       /* the brick's patch to slide from, or NULL */
  iso_edge_cache *edge_cache;     /* the earlier patch's or NULL, and then the new one's */
  const iso_extracted *extracted; /* a plain brick that a device has done, or NULL */
  iso_patch *patch;               /* the result, or NULL for a brick without triangles */
  bool is_new;
} iso_patch_job;

/* Whether the kernel's own triangles and vertices make the patch. Only such a patch can slide. */
bool iso_patch_is_plain(const iso_surface_set *surfaces, iso_patch_key key);

/* The patch is not yet added to the scene. The samples of next, unless NULL, are prefetched
 * meanwhile. Returns false if memory ran out. */
bool iso_make_patch(const iso_patch_recipe *recipe, iso_scene *scene, iso_scratch *scratch,
                    iso_patch_job *job, const iso_patch_job *next);

#endif
