/* A surface with few triangles, within a distance of the full one. docs/simplifying.md gives the
 * method. */
#ifndef ISO_SIMPLIFY_SIMPLIFY_H
#define ISO_SIMPLIFY_SIMPLIFY_H

#include "simplify/full_mesh.h"

typedef struct iso_simple_triangle {
  iso_key corners[3]; /* edges of the grid that the full surface crosses */
  iso_key cell;       /* one that it crosses near the triangle's middle */
  uint8_t borders;    /* a bit for each side that is known to be on the surface's border */
} iso_simple_triangle;

typedef ISO_LIST(iso_simple_triangle) iso_simple_triangles;

/* Appends the triangles of the layers of bricks from the first up to the end along z, whose rims
 * stay as they are. Free the list's items, even after a failure. */
iso_status iso_simplify(const iso_full_surface *surface, const int32_t layers[2],
                        const iso_progress *progress, iso_simple_triangles *triangles);

#endif
