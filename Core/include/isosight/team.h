/* Steps several engines together, one on each rank, and keeps an engine from running ahead of a
 * slow link.
 *
 * A "team" is a communicator, as in MPI, and its "members" are the ranks. Their engines exchange
 * depth buffers between rounds, so that what one rank hides is not extracted by another. Each must
 * be given the same camera, isovalues and settings, and all must step together. */
#ifndef ISOSIGHT_TEAM_H
#define ISOSIGHT_TEAM_H

#include "isosight/engine.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_team {
  int32_t member; /* this rank's number, from 0 */
  int32_t members;
  /* An all-reduce: replaces each value by the least that any rank has there. One rank alone does
   * not need it. */
  void (*take_least)(void *context, float *values, size_t count);
  void *context;
} iso_team;

/* Keeps the scene from running ahead of a link. All zeros sets no pace. */
typedef struct iso_pace {
  bool behind;       /* the link has yet to deliver the scene, so no rank does anything */
  int64_t triangles; /* once this many are extracted, stop at the next complete picture */
} iso_pace;

/* Collective, and otherwise as iso_engine_step. A rank that has no engine, or whose engine has
 * failed, passes NULL and still takes part. Sets settled to whether every rank has settled. */
iso_status iso_team_step(const iso_team *communicator, iso_engine *engine, iso_budget budget,
                         iso_pace pace, bool *settled);

#ifdef __cplusplus
}
#endif
#endif
