/* The min/max octree over a volume's bricks. It branches on need (Wilhelms and Van Gelder, 1992):
 * a level has as many nodes along an axis as the data asks for, and no pointers. */
#ifndef ISOSIGHT_INDEX_H
#define ISOSIGHT_INDEX_H

#include "isosight/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

/* An index keeps no pointer to its volume. It serves every view of the same samples, component,
 * missing value and neighbours, whatever their geometry. Once complete it is never written, so
 * threads may share it. */
typedef struct iso_index iso_index;

/* Allocates an index that is not yet built. A stored volume has its cursor's instead. */
iso_status iso_index_create(const iso_volume *volume, iso_index **index);
void iso_index_destroy(iso_index *index);

/* Goes on building for about that long, or to the end for INFINITY. Each call gets ahead. */
iso_status iso_index_build(iso_index *index, const iso_volume *volume, double seconds);
bool iso_index_complete(const iso_index *index);
double iso_index_progress(const iso_index *index);

/* The least and greatest finite value. False if there is none or the index is not complete. */
bool iso_index_range(const iso_index *index, double range[2]);
size_t iso_index_bytes(const iso_index *index);

#ifdef __cplusplus
}
#endif
#endif
