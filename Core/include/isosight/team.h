/* Engines that each hold a part of one volume, and an engine whose patches cross a slow link.
 *
 * Engines of a team share their depth buffers between rounds, so that what one hides is not
 * extracted by another. Each must be given the same camera, isovalues and settings, and all must
 * step together. */
#ifndef ISOSIGHT_TEAM_H
#define ISOSIGHT_TEAM_H

#include "isosight/engine.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_team {
  int32_t member; /* this engine's number, from 0 */
  int32_t members;
  /* Replaces each value by the least that any member has there. Not needed for a team of one. */
  void (*take_least)(void *context, float *values, size_t count);
  void *context;
} iso_team;

/* Keeps the scene from running ahead of a link. All zeros sets no pace. */
typedef struct iso_pace {
  bool behind;       /* the link has yet to deliver the scene, so no member does anything */
  int64_t triangles; /* once this many are extracted, stop at the next complete picture */
} iso_pace;

/* As iso_engine_step. A member that has no engine, or has failed, passes NULL and still takes part.
 * settled says whether the whole team has. */
iso_status iso_team_step(const iso_team *communicator, iso_engine *engine, iso_budget budget,
                         iso_pace pace, bool *settled);

#ifdef __cplusplus
}
#endif
#endif
