/* The formats of meshes. All are binary and little-endian, as Core is. */
#ifndef ISO_EXPORT_FORMATS_H
#define ISO_EXPORT_FORMATS_H

#include "export/sink.h"
#include "isosight/mesh.h"

/* It has points, normals and corners, and at least one triangle. */
typedef struct iso_export_mesh {
  iso_mesh buffers;
  int64_t point_count;
  int64_t triangle_count;
} iso_export_mesh;

typedef struct iso_mesh_format {
  const char *ending;
  /* About so many in the file, with floats and 32-bit ids. */
  int point_bytes;
  int triangle_bytes;
  int64_t most_bytes;
  bool has_only_floats; /* for positions in the world */
  bool has_no_ids;      /* so readers weld by position, and a triangle of no area opens a hole */
  void (*write)(const iso_export_mesh *mesh, iso_sink *sink);
} iso_mesh_format;

extern const iso_mesh_format iso_stl_format;
extern const iso_mesh_format iso_ply_format;
extern const iso_mesh_format iso_vtp_format;
extern const iso_mesh_format iso_gltf_format;
extern const iso_mesh_format iso_glb_format;

static inline double iso_coordinate_of(const iso_mesh *mesh, int64_t point, int axis) {
  return mesh->point_type == ISO_FLOAT32 ? ((const float *)mesh->points)[3 * point + axis]
                                         : ((const double *)mesh->points)[3 * point + axis];
}

#endif
