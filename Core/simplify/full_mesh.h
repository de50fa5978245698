/* The full surface within a subdomain, which is a box of bricks. */
#ifndef ISO_SIMPLIFY_FULL_MESH_H
#define ISO_SIMPLIFY_FULL_MESH_H

#include "index/octree.h"
#include "simplify/keys.h"
#include "simplify/metric.h"
#include "simplify/spokes.h"

enum { ISO_SUBDOMAIN_BRICKS = 8 };

/* In bricks, and at most ISO_SUBDOMAIN_BRICKS along each axis. */
typedef struct iso_subdomain {
  int32_t first[3];
  int32_t end[3];
} iso_subdomain;

/* What is the same for all subdomains of a surface. */
typedef struct iso_full_surface {
  iso_surface surface;
  const iso_index *index;
  iso_metric metric;
  iso_key_layout keys;
} iso_full_surface;

typedef struct iso_full_vertex {
  iso_key edge;
  iso_key cell; /* of one of its triangles */
  /* In the world, as the mesh will have them. */
  float position[3];
  float normal[3];
} iso_full_vertex;

/* One thread's. All zeros is empty. */
typedef struct iso_full_mesh {
  iso_subdomain subdomain;
  ISO_LIST(iso_full_vertex) vertices;
  /* For each vertex. One is fixed if some of its triangles may lie elsewhere, or if it cannot be
   * simplified for another reason. Nothing is then measured across it. */
  ISO_LIST(iso_point) points;
  ISO_LIST(iso_point) normals;
  ISO_LIST(bool) fixed;
  ISO_LIST(int32_t) corners;
  ISO_LIST(iso_key) cells; /* of each triangle */
  iso_spokes spokes;
  ISO_LIST(int32_t) vertex_of_edge; /* stale unless that vertex has the edge */
} iso_full_mesh;

/* Whether the surface may have triangles in a brick. */
bool iso_brick_has_surface(const iso_full_surface *surface, iso_node brick);

/* A vertex that is not fixed has the same point, and its spokes the same order, in every subdomain.
 * False if memory ran out. */
bool iso_full_mesh_extract(iso_full_mesh *mesh, const iso_full_surface *surface,
                           iso_subdomain subdomain, iso_brick *scratch);
void iso_full_mesh_release(iso_full_mesh *mesh);

/* Along a triangle's normal, and twice its area long. */
void iso_area_in_world(const iso_full_mesh *mesh, const int32_t corners[3], double area[3]);

/* Whether it faces the way that the mean of its corners' normals does, or has no area. */
bool iso_is_upright(const iso_full_mesh *mesh, const int32_t corners[3]);

/* The vertex on that edge of the grid, or -1. */
int32_t iso_full_mesh_find(const iso_full_mesh *mesh, const iso_key_layout *keys, iso_key edge);

#endif
