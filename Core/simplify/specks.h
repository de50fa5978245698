/* Keeps closed components from turning inside out. A speck that is thinner than the distance can do
 * so with every one of its triangles near the full surface, and facing as its corners do. */
#ifndef ISO_SIMPLIFY_SPECKS_H
#define ISO_SIMPLIFY_SPECKS_H

#include "simplify/full_mesh.h"
#include "simplify/triangulation.h"

typedef struct iso_component {
  int32_t root; /* the vertex that stands for it; the rest holds only there */
  bool is_open;
  double first_volume;
  double volume;
} iso_component;

/* For each vertex. All zeros is empty. */
typedef ISO_LIST(iso_component) iso_specks;

/* False if memory ran out. */
bool iso_specks_find(iso_specks *specks, const iso_full_mesh *full, const iso_triangulation *mesh);
void iso_specks_measure(iso_specks *specks, const iso_full_mesh *full,
                        const iso_triangulation *mesh);

/* Whether the vertex's component has lost the sign of its volume since it was found. */
static inline bool iso_speck_is_inverted(const iso_specks *specks, int32_t vertex) {
  const iso_component *of = &specks->items[specks->items[vertex].root];
  return of->first_volume > 0 ? of->volume <= 0 : of->first_volume < 0 && of->volume >= 0;
}

#endif
