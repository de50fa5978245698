/* Keeps a display within its memory limit, which holds for each rank and for the client. */
#ifndef ISOSIGHT_MEMORY_POLICY_H
#define ISOSIGHT_MEMORY_POLICY_H

#include "isosight/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One rank's part of the limit, in bytes. */
typedef struct iso_memory_shares {
  size_t samples;  /* for iso_cursor_set_cache */
  size_t patches;  /* for iso_engine_set_memory_limit */
  size_t receiver; /* for the cache_bytes of iso_send_options */
} iso_memory_shares;

/* senders is the number of ranks whose triangles one client must hold, or 1 if none does. */
iso_memory_shares iso_share_memory(size_t limit, bool reads_store, int32_t senders);

/* The search for the finest level of detail at which a whole mesh fits. Start with the limit and
 * zeros, and add each volume. Then build the mesh at `level` until iso_mesh_fit_accept agrees. */
typedef struct iso_mesh_fit {
  size_t limit;
  int32_t level;
  int32_t coarsest_level; /* there one brick spans any of the volumes */
} iso_mesh_fit;

/* With its point ids and cell ids, and half a point. */
enum { ISO_MESH_BYTES_PER_TRIANGLE = 42 };

void iso_mesh_fit_add_volume(iso_mesh_fit *fit, const iso_volume *volume);

/* Optional: skips the levels that are unlikely to fit, given the triangles at full detail. */
void iso_mesh_fit_estimate(iso_mesh_fit *fit, size_t full_triangles);

/* Takes the triangles of the mesh at `level`. Returns true if they fit, or if no level is coarser.
 * Otherwise it moves `level` on by one. */
bool iso_mesh_fit_accept(iso_mesh_fit *fit, size_t triangles);

#ifdef __cplusplus
}
#endif
#endif
