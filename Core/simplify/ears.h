/* Chooses the triangles that fill a ring, by an estimate of how far they are from the full surface.
 */
#ifndef ISO_SIMPLIFY_EARS_H
#define ISO_SIMPLIFY_EARS_H

#include "simplify/full_mesh.h"
#include "simplify/triangulation.h"

/* Returns the estimate, as a share of the distance. If that is above the limit, the ears are not
 * all chosen and the true one may be higher. It is infinite if the ring cannot be filled. */
float iso_choose_ears(const iso_full_mesh *full, const iso_triangulation *mesh,
                      const iso_ring *ring, float limit, iso_ear *ears);

#endif
