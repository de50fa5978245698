/* The scene's layout, and how its owner fills it. */
#ifndef ISO_SCENE_PATCHES_H
#define ISO_SCENE_PATCHES_H

#include "isosight/scene.h"
#include "runtime/pool.h"

/* Returns the grid of the part with that tag, or NULL. */
typedef const iso_volume *iso_grid_finder(const void *owner, uint32_t tag);

/* All zeros is an empty scene. */
struct iso_scene {
  iso_scene_format format;
  iso_pool pool;
  ISO_LIST(iso_patch *) slots;
  ISO_LIST(uint32_t) free_slots;
  ISO_LIST(const iso_patch *) drawn;
  int64_t drawn_vertices;
  int64_t drawn_triangles;
  size_t bytes;
  uint64_t revision;
  /* Counts the times that drawn patches gave way to others, rather than just became hidden. */
  uint64_t replacements;
  iso_grid_finder *grid_of;
  const void *owner;
};

/* Removes every patch, and keeps their memory for the next ones. */
void iso_scene_clear(iso_scene *scene);
void iso_scene_release(iso_scene *scene);

/* A patch's arrays follow one another in this many bytes, from its values on. */
size_t iso_patch_payload_size(const iso_scene_format *format, uint32_t vertices,
                              uint32_t triangles);

/* A patch to fill and then add or discard. Threads may call these at the same time. */
iso_patch *iso_scene_new_patch(iso_scene *scene, uint32_t vertices, uint32_t triangles);
void iso_scene_discard(iso_scene *scene, iso_patch *patch);

/* Gives the patch its slot and serial. On failure it is discarded. */
bool iso_scene_add(iso_scene *scene, iso_patch *patch);

/* The patch must not be drawn. */
void iso_scene_remove(iso_scene *scene, uint32_t slot);

/* Makes these the drawn patches. */
void iso_scene_draw_only(iso_scene *scene, const iso_patch *const *patches, size_t count);

/* Sets a filled patch's bounds. */
void iso_patch_measure(iso_patch *patch);

/* Replaces a patch that is not yet added by its part where a x + b y + c z + d <= 0, or by NULL if
 * there is none. On failure it is discarded. */
bool iso_patch_clip(iso_scene *scene, iso_patch **patch, const double plane[4]);

#endif
