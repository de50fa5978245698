/* The mesher for what a sweep cannot take: stores, shares, chosen bricks, volumes with gaps, and
 * devices. Each edge has one owner, the brick with its lower sample among its first 8^3, and a
 * brick finds its neighbours' point ids by counting their bits. */
#ifndef ISO_MESH_BRICKS_H
#define ISO_MESH_BRICKS_H

#include "mesh/plan.h"

enum { ISO_OWNED_WORDS = 3 * ISO_BRICK_CELLS };

typedef struct iso_counted_brick {
  uint64_t owned[ISO_OWNED_WORDS]; /* word 8 axis + z has bit x + 8 y */
  uint16_t points_before[ISO_OWNED_WORDS];
  int64_t id;
  int64_t first_point; /* the counts themselves, until they are summed */
  int64_t first_triangle;
} iso_counted_brick;

iso_status iso_bricks_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                            const iso_progress *progress);
iso_status iso_bricks_fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                           const iso_progress *progress);
iso_status iso_bricks_mark(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks);

#endif
