/* Triangles from which vertices can be removed, and put back in another order. */
#ifndef ISO_SIMPLIFY_TRIANGULATION_H
#define ISO_SIMPLIFY_TRIANGULATION_H

#include "simplify/spokes.h"

enum {
  ISO_GONE = -1,
  ISO_AT_BORDER = -1,
  ISO_AT_SEAM = -2, /* the twin, if there is one, is in another subdomain */
  ISO_COMMITTED = -1,
  ISO_LONGEST_RING = 24
};

typedef struct iso_half_edge {
  int32_t from; /* ISO_GONE in the first of a triangle that is gone */
  int32_t twin;
} iso_half_edge;

/* All zeros is empty. */
typedef struct iso_triangulation {
  ISO_LIST(iso_half_edge) half_edges; /* three for each triangle */
  ISO_LIST(int32_t) leaving;          /* one half-edge of each vertex, or ISO_GONE */
  ISO_LIST(int32_t) made_by;          /* each triangle's removal, or ISO_COMMITTED */
  ISO_LIST(int32_t) log;              /* the removals since the last commit */
} iso_triangulation;

/* Edges without a twin start as seams. False if memory ran out. */
bool iso_triangulation_build(iso_triangulation *mesh, const int32_t *corners, size_t triangles,
                             size_t vertices, const iso_spokes *spokes);
void iso_triangulation_release(iso_triangulation *mesh);

/* A vertex's neighbours, anticlockwise. On the border the ring is open, and has one rim fewer. */
typedef struct iso_ring {
  int32_t centre;
  int count;
  bool open;
  int32_t vertices[ISO_LONGEST_RING];
  int32_t rims[ISO_LONGEST_RING]; /* the half-edge from each to the next */
} iso_ring;

/* False if it meets a seam or is too long, or if the surface would have another topology without
 * its centre, however the ring were filled. */
bool iso_find_ring(const iso_triangulation *mesh, int32_t vertex, iso_ring *ring);

/* Whether it is certain that no edge joins the two yet. */
bool iso_may_join(const iso_triangulation *mesh, int32_t a, int32_t b);

/* A triangle that is cut off a ring: the places in it of three successive vertices that are left.
 */
typedef struct iso_ear {
  uint8_t places[3];
} iso_ear;

/* Fills the ring with its count - 2 ears instead. False, with no change, if memory ran out. */
bool iso_remove_vertex(iso_triangulation *mesh, const iso_ring *ring, const iso_ear *ears);

/* Called for each vertex that is put back, with its ring. */
typedef void iso_restored(void *context, const iso_ring *ring);

/* Takes back the removal that made a triangle, and first those that built on it. Returns the
 * vertex that it had removed. */
int32_t iso_undo_removal(iso_triangulation *mesh, int32_t triangle, iso_restored *restored,
                         void *context);

#endif
