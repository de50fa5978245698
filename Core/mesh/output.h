/* Writing into the caller's buffers, for every mesher. */
#ifndef ISO_MESH_OUTPUT_H
#define ISO_MESH_OUTPUT_H

#include "extract/carry.h"
#include "isosight/mesh.h"

/* Whether any channel or id goes to the triangles, or to the points. */
bool iso_mesh_carries(const iso_mesh *mesh, bool on_cells);

static inline bool iso_mesh_needs_triangles(const iso_mesh *mesh) {
  return mesh->corners || iso_mesh_carries(mesh, true);
}

/* Writes points and their scalars. Float positions may already be in their place. */
void iso_mesh_write_points(const iso_mesh *mesh, int64_t first, int count, const float *positions,
                           const double shift[3], double isovalue);

/* Writes the channels, and the ids of samples and cells. */
void iso_mesh_write_carried(const iso_mesh *mesh, int64_t first_point,
                            const iso_edge_points *points, int64_t first_triangle,
                            const int64_t *cells, int triangle_count);
void iso_mesh_carry_to_triangles(const iso_mesh *mesh, int64_t first, const int64_t *cells,
                                 int count);

/* For the meshers that name a sample by its place in the volume, and not in a tile. */
typedef struct iso_mesh_writer {
  const iso_mesh *mesh;
  iso_surface surface; /* the one being written */
  const double *shift;
  bool carries_to_points;
  bool carries_to_triangles;
  /* On a rectilinear grid, for each sample along each axis. The last position comes twice. */
  float *positions[3];
  float *inverse_spans[3]; /* from the sample before to the one after */
} iso_mesh_writer;

/* False if memory ran out. Close it in either case. */
bool iso_mesh_writer_open(iso_mesh_writer *writer, const iso_volume *volume, const iso_mesh *mesh,
                          const double shift[3]);
void iso_mesh_writer_close(iso_mesh_writer *writer);

enum { ISO_MESH_BATCH = 256 };

/* Points on their way to the mesh. The ends of their edges are needed only for carrying. */
typedef struct iso_point_batch {
  float positions[3 * ISO_MESH_BATCH];
  float weights[ISO_MESH_BATCH];
  int64_t starts[ISO_MESH_BATCH];
  int64_t ends[ISO_MESH_BATCH];
} iso_point_batch;

/* Says where a kernel puts a batch. The second then writes all else that its points have. */
iso_vertex_out iso_mesh_begin_points(const iso_mesh_writer *writer, int64_t first,
                                     iso_point_batch *batch);
void iso_mesh_end_points(const iso_mesh_writer *writer, int64_t first, int count,
                         const iso_vertex_out *out, const iso_point_batch *batch);

#endif
