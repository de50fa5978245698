#include "export/formats.h"

#include "geometry/matrix.h"
#include "mesh/plan.h"

#include <math.h>

static void put_triangle(const iso_mesh *mesh, int64_t triangle, iso_sink *sink) {
  float rows[4][3] = {{0}}; /* the normal, and the corners */
  double sides[3][3];
  for (int k = 0; k < 3; ++k)
    for (int axis = 0; axis < 3; ++axis) {
      const int64_t point = iso_get_id(mesh->id_type, mesh->corners, 3 * triangle + k);
      rows[1 + k][axis] = (float)iso_coordinate_of(mesh, point, axis);
      sides[k][axis] = (double)rows[1 + k][axis] - rows[1][axis];
    }
  double normal[3];
  iso_cross_product(sides[1], sides[2], normal);
  const double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  for (int axis = 0; length > 0 && axis < 3; ++axis)
    rows[0][axis] = (float)(normal[axis] / length);
  iso_sink_put(sink, rows, sizeof rows);
  iso_sink_put(sink, &(uint16_t){0}, sizeof(uint16_t));
}

static void write_stl(const iso_export_mesh *mesh, iso_sink *sink) {
  /* Readers take a header that starts with "solid" for text. */
  iso_sink_print(sink, "%-80s", "An isosurface from IsoSight");
  iso_sink_put(sink, &(uint32_t){(uint32_t)mesh->triangle_count}, sizeof(uint32_t));
  for (int64_t t = 0; t < mesh->triangle_count && sink->status == ISO_OK; ++t)
    put_triangle(&mesh->buffers, t, sink);
}

const iso_mesh_format iso_stl_format = {.ending = ".stl",
                                        .triangle_bytes = 50,
                                        .most_bytes = 50 * (int64_t)UINT32_MAX,
                                        .has_only_floats = true,
                                        .has_no_ids = true,
                                        .write = write_stl};
