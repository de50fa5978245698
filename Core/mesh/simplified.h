/* The mesher for ISO_DETAIL_DISTANCE. Its plan holds the simplified triangles. Their vertices are
 * some of the full mesh's, so filling places them as any other mesher would. */
#ifndef ISO_MESH_SIMPLIFIED_H
#define ISO_MESH_SIMPLIFIED_H

#include "mesh/plan.h"

typedef struct iso_simplified iso_simplified;

iso_status iso_simplified_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                                const iso_progress *progress);
void iso_simplified_destroy(iso_simplified *simplified);
size_t iso_simplified_bytes(const iso_simplified *simplified);

#endif
