/* Which vertices of a mesh are neighbours. A spoke is an edge as it leaves one of its ends. */
#ifndef ISO_SIMPLIFY_SPOKES_H
#define ISO_SIMPLIFY_SPOKES_H

#include "runtime/memory.h"

enum { ISO_NO_SPOKE = -1 };

typedef struct iso_spoke {
  int32_t to;
  int32_t twin;      /* the same edge from its other end; none only if that end is pinched */
  int32_t next;      /* anticlockwise, across the triangle on its left; none on the border */
  int32_t half_edge; /* of that triangle: three times its number plus the corner, or none */
} iso_spoke;

typedef struct iso_hub {
  int32_t first;
  int16_t count;
  bool pinched; /* two fans of triangles meet at this vertex */
} iso_hub;

/* All zeros is empty. */
typedef struct iso_spokes {
  ISO_LIST(iso_hub) hubs; /* for each vertex */
  ISO_LIST(iso_spoke) all;
  ISO_LIST(int32_t) of_half_edge;
} iso_spokes;

/* A vertex's spokes follow the order of its triangles. False if memory ran out. */
bool iso_spokes_build(iso_spokes *spokes, const int32_t *corners, size_t triangles,
                      size_t vertices);
void iso_spokes_release(iso_spokes *spokes);

static inline int32_t iso_spoke_between(const iso_spokes *spokes, int32_t from, int32_t to) {
  const iso_hub hub = spokes->hubs.items[from];
  int32_t found = ISO_NO_SPOKE;
  for (int32_t i = hub.first; i < hub.first + hub.count; ++i)
    found = spokes->all.items[i].to == to ? i : found;
  return found;
}

/* The half-edge after one in its triangle, and the one before. */
static inline int32_t iso_next_half_edge(int32_t half_edge) {
  return (uint32_t)half_edge % 3 == 2 ? half_edge - 2 : half_edge + 1;
}
static inline int32_t iso_previous_half_edge(int32_t half_edge) {
  return (uint32_t)half_edge % 3 == 0 ? half_edge + 2 : half_edge - 1;
}

#endif
