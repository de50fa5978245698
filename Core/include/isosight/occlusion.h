/* A depth buffer that the caller keeps, such as a graphics card's, as in PHASE's section V. It
 * answers the occlusion queries of ISO_VISIBILITY_MAPS. Rays always use Core's own. */
#ifndef ISOSIGHT_OCCLUSION_H
#define ISOSIGHT_OCCLUSION_H

#include <isosight/engine.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Corner x + 2y + 4z in normalised device coordinates, beyond the near plane. It is already widened
 * for the rounding of vertices and depths. */
typedef struct iso_query_box {
  float corners[8][3];
} iso_query_box;

/* These are called within a step, on its thread. False means that memory ran out. */
typedef struct iso_occlusion {
  void *context;
  /* Clears the depths and drops open queries. The camera applies to patches' positions as they are
   * stored. */
  bool (*begin)(void *context, const iso_camera *camera);
  /* Adds patches to the depths. */
  bool (*draw)(void *context, const iso_patch *const *patches, size_t count);
  /* Asks whether a sample of each box's faces would pass the depth test, and does not wait. */
  bool (*ask)(void *context, const iso_query_box *boxes, size_t count);
  /* Waits for the queries since the last call, and writes a byte for each: 0 if no sample
   * passed. */
  bool (*collect)(void *context, uint8_t *exposed);
} iso_occlusion;

/* Copies the struct. Pass NULL for Core's own depth buffer, which is the default. */
iso_status iso_engine_set_occlusion(iso_engine *engine, const iso_occlusion *occlusion);

#ifdef __cplusplus
}
#endif
#endif
