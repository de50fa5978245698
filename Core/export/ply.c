#include "export/formats.h"

#include "mesh/plan.h"

#include <inttypes.h>

static void write_ply(const iso_export_mesh *mesh, iso_sink *sink) {
  const iso_mesh *buffers = &mesh->buffers;
  iso_sink_print(sink,
                 "ply\nformat binary_little_endian 1.0\ncomment An isosurface from IsoSight\n"
                 "element vertex %" PRId64 "\n",
                 mesh->point_count);
  for (int axis = 0; axis < 3; ++axis)
    iso_sink_print(sink, "property %s %c\n",
                   buffers->point_type == ISO_FLOAT32 ? "float" : "double", "xyz"[axis]);
  iso_sink_print(sink,
                 "property float nx\nproperty float ny\nproperty float nz\n"
                 "element face %" PRId64 "\nproperty list uchar int vertex_indices\nend_header\n",
                 mesh->triangle_count);
  const size_t position = 3 * iso_type_size(buffers->point_type);
  for (size_t p = 0; p < (size_t)mesh->point_count; ++p) {
    iso_sink_put(sink, (const char *)buffers->points + p * position, position);
    iso_sink_put(sink, buffers->normals + 3 * p, 3 * sizeof(float));
  }
  for (int64_t t = 0; t < mesh->triangle_count; ++t) {
    int32_t corners[3];
    for (int k = 0; k < 3; ++k)
      corners[k] = (int32_t)iso_get_id(buffers->id_type, buffers->corners, 3 * t + k);
    iso_sink_put(sink, &(uint8_t){3}, 1);
    iso_sink_put(sink, corners, sizeof corners);
  }
}

/* The limit keeps ids and counts within what readers hold in an int. */
const iso_mesh_format iso_ply_format = {.ending = ".ply",
                                        .point_bytes = 24,
                                        .triangle_bytes = 13,
                                        .most_bytes = 24 * (int64_t)INT32_MAX,
                                        .write = write_ply};
