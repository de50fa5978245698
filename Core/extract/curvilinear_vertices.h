/* Puts vertices that were found among a curvilinear grid's indices into the world. */
#ifndef ISO_EXTRACT_CURVILINEAR_VERTICES_H
#define ISO_EXTRACT_CURVILINEAR_VERTICES_H

#include "extract/brick.h"

enum { ISO_INDEX_VERTICES = 16 };

typedef struct iso_index_vertices {
  int32_t at[3][ISO_INDEX_VERTICES]; /* a sample */
  int32_t axis[ISO_INDEX_VERTICES];
  float distance[ISO_INDEX_VERTICES]; /* from it along that axis, in cells */
  /* The gradient by the indices, as in iso_careful_vertex. */
  float direction[3][ISO_INDEX_VERTICES];
  float size[ISO_INDEX_VERTICES];
} iso_index_vertices;

/* Writes positions, normals and gradients, from the first on. */
void iso_place_on_grid(const iso_surface *surface, const iso_index_vertices *vertices, int count,
                       const iso_vertex_out *out, ptrdiff_t first);

#endif
