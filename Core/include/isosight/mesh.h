/* The whole isosurface as one welded mesh.
 *
 * Like Flying Edges (Schroeder, Maynard and Geveci, 2015) it counts, sums and then fills disjoint
 * ranges, and it gives the same points and number of triangles. Unlike it, it visits only bricks
 * that the surface crosses. Points and triangles are ordered by isovalue. Their order within that
 * is the same for every thread count and instruction set, but not for every kind of input. */
#ifndef ISOSIGHT_MESH_H
#define ISOSIGHT_MESH_H

#include "isosight/detail.h"
#include "isosight/device.h"
#include "isosight/index.h"
#include "isosight/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_mesh_request {
  const iso_volume *volume;
  const iso_index *index; /* complete */
  const double *isovalues;
  int32_t isovalue_count;
  /* If not NULL, only the bricks that this engine's scene draws for the part with that tag. */
  const iso_scene *drawn_in;
  uint32_t tag;
  const iso_detail *detail; /* or NULL for full detail; ISO_DETAIL_PIXEL has no camera here */
} iso_mesh_request;

/* The counts of a mesh. It borrows the index and the volume's arrays until it is destroyed. */
typedef struct iso_mesh_plan iso_mesh_plan;

/* progress may be NULL. */
iso_status iso_mesh_plan_create(const iso_mesh_request *request, const iso_progress *progress,
                                iso_mesh_plan **plan);
/* The same for one of that many even shares of the bricks, numbered from 0. */
iso_status iso_mesh_plan_create_share(const iso_mesh_request *request, int32_t share,
                                      int32_t shares, const iso_progress *progress,
                                      iso_mesh_plan **plan);
/* The same for a plan that fills on a device, which it borrows. The CPU still counts. */
iso_status iso_mesh_plan_create_on(iso_device *device, const iso_mesh_request *request,
                                   int32_t share, int32_t shares, const iso_progress *progress,
                                   iso_mesh_plan **plan);
void iso_mesh_plan_destroy(iso_mesh_plan *plan);
int64_t iso_mesh_point_count(const iso_mesh_plan *plan);
int64_t iso_mesh_triangle_count(const iso_mesh_plan *plan);

/* An array of the volume to carry over, in its own type, as interleaved tuples: interpolated to
 * each point, or copied to each triangle if it is on cells. */
typedef struct iso_channel {
  iso_array source;
  void *values;
} iso_channel;

/* The caller's buffers. All but points and corners may be NULL. */
typedef struct iso_mesh {
  iso_type point_type;  /* ISO_FLOAT32 or ISO_FLOAT64 */
  iso_type id_type;     /* ISO_INT64, or ISO_INT32 if three times the triangles fit */
  iso_type scalar_type; /* ISO_FLOAT32 or ISO_FLOAT64 */
  void *points;         /* 3 for each point */
  float *normals;       /* 3 for each point, of unit length, toward lower values */
  float *gradients;     /* 3 for each point */
  void *scalars;        /* each point's isovalue */
  int64_t *sample_ids;  /* each point's nearest sample */
  void *corners;        /* 3 ids for each triangle, anticlockwise seen from lower values */
  void *offsets;        /* 0, 3, 6, ...: one id more than there are triangles */
  int64_t *cell_ids;    /* each triangle's cell */
  const iso_channel *channels;
  int32_t channel_count;
} iso_mesh;

iso_status iso_mesh_fill(const iso_mesh_plan *plan, const iso_mesh *mesh,
                         const iso_progress *progress);

/* Removes the triangles of no area that arise where samples equal the isovalue, by collapsing
 * their edges of no length, so that a closed surface stays closed. Pairs of triangles that then lie
 * back to back on the same points go too. Compacts every buffer in place and updates the counts;
 * on failure nothing has changed. */
iso_status iso_mesh_remove_degenerate(const iso_mesh *mesh, int64_t *point_count,
                                      int64_t *triangle_count);

/* Strip i has the point ids from vertices[offsets[i]] up to vertices[offsets[i + 1]]. */
typedef struct iso_strips {
  int64_t count;
  int64_t *offsets; /* release both with iso_free */
  int64_t *vertices;
} iso_strips;

/* The same triangles as strips. Where a strip turns it repeats a vertex, which makes a triangle of
 * no area. */
iso_status iso_mesh_strip(const iso_mesh *mesh, int64_t triangle_count, iso_strips *strips);

#ifdef __cplusplus
}
#endif
#endif
