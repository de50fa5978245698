/* A scene at one moment, with what it takes to make its patches again somewhere else. It says
 * nothing of how they were found, and is valid until the scene's owner is next called. */
#ifndef ISO_SCENE_SNAPSHOT_H
#define ISO_SCENE_SNAPSHOT_H

#include "detail/scope.h"
#include "scene/surface_set.h"

typedef struct iso_snapshot {
  const iso_scene *scene;
  bool has_picture;   /* else the scene is empty or outdated, until its first picture is made */
  bool wants_level_0; /* so coarse patches only stand in, for now or for want of memory */

  const iso_part *parts;
  size_t part_count;
  const double *isovalues;
  size_t isovalue_count;
  iso_planes planes;               /* relative to the scene's shift */
  const iso_surface_set *surfaces; /* of the patches that are not outdated */
  const iso_patch_keys *keys;

  /* For each sample of the picture, the slot plus one of the patch that shows there, or 0. They lie
   * in tiles of 4 x 4. There are none if nothing is culled. */
  const int32_t *owners;
  size_t owner_count;
} iso_snapshot;

#endif
