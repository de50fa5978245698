/* Proves that simplified triangles are near the full surface, and it near them.
 *
 * A simplified edge joins two vertices of the full mesh. Its *path* is the curve between them in
 * which an upright plane cuts that mesh, and must stay within the distance of the edge. A
 * triangle's three paths enclose its *chart*, whose vertices must be within the distance of the
 * triangle. Distance from a convex set is convex, so every point of the chart then is. The charts
 * cover the full surface, and each can be drawn onto its triangle without tearing and without
 * moving a point farther, so the bound holds in both directions. */
#ifndef ISO_SIMPLIFY_CHARTS_H
#define ISO_SIMPLIFY_CHARTS_H

#include "simplify/full_mesh.h"

/* A directed path: twice its place in the list, plus one if it runs backward. One that is an edge
 * of the full mesh is the complement of that spoke instead. */
typedef int32_t iso_path;
enum { ISO_NO_PATH = INT32_MAX };

/* One thread's. All zeros is empty. */
typedef struct iso_charts {
  const iso_full_mesh *mesh;
  ISO_LIST(int32_t) paths;    /* empty it to forget them */
  ISO_LIST(int8_t) crossings; /* for each spoke; 0 between calls */
  ISO_LIST(uint32_t) visits;  /* for each vertex, the last chart that had it */
  ISO_LIST(int32_t) queue;
  uint32_t chart;
  bool out_of_memory;
} iso_charts;

bool iso_charts_begin(iso_charts *charts, const iso_full_mesh *mesh);
void iso_charts_release(iso_charts *charts);

/* ISO_NO_PATH if it strays too far, or ends at a fixed vertex. Any other result is the same curve
 * in every subdomain, and in both directions. */
iso_path iso_trace_path(iso_charts *charts, int32_t from, int32_t to);

/* The same along the border, with the surface on its left. */
iso_path iso_trace_border(iso_charts *charts, int32_t from, int32_t to);

static inline iso_path iso_reverse_path(const iso_charts *charts, iso_path path) {
  if (path >= 0)
    return path == ISO_NO_PATH ? path : path ^ 1;
  const int32_t twin = charts->mesh->spokes.all.items[~path].twin;
  return twin == ISO_NO_SPOKE ? ISO_NO_PATH : ~twin;
}

/* Whether the paths enclose a chart that is near the triangle. Path k leaves corner k. If so, it
 * gives a vertex near the chart's middle. */
bool iso_chart_fits(iso_charts *charts, const int32_t corners[3], const iso_path paths[3],
                    int32_t *middle);

#endif
