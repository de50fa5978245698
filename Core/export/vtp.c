/* VTK's XML format for polygonal data. The arrays are in base64, since with a current libexpat some
 * builds of ParaView cannot read appended ones. */
#include "export/formats.h"

#include "volume/array.h"

#include <inttypes.h>

static void begin_array(iso_sink *sink, const char *name, iso_type type, int components,
                        int64_t tuples) {
  iso_sink_print(
      sink, "<DataArray Name=\"%s\" type=\"%s%zu\" NumberOfComponents=\"%d\" format=\"binary\">\n",
      name, iso_type_is_real(type) ? "Float" : "Int", 8 * iso_type_size(type), components);
  iso_sink_set_base64(sink, true);
  iso_sink_put(sink, &(uint64_t){(uint64_t)(tuples * components) * iso_type_size(type)},
               sizeof(uint64_t));
}

static void end_array(iso_sink *sink) {
  iso_sink_set_base64(sink, false);
  iso_sink_print(sink, "\n</DataArray>\n");
}

static void put_array(iso_sink *sink, const char *name, iso_type type, int components,
                      int64_t tuples, const void *values) {
  begin_array(sink, name, type, components, tuples);
  iso_sink_put(sink, values, (size_t)(tuples * components) * iso_type_size(type));
  end_array(sink);
}

static void write_vtp(const iso_export_mesh *mesh, iso_sink *sink) {
  const iso_mesh *buffers = &mesh->buffers;
  iso_sink_print(sink,
                 "<VTKFile type=\"PolyData\" version=\"1.0\" byte_order=\"LittleEndian\" "
                 "header_type=\"UInt64\">\n<PolyData>\n"
                 "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfPolys=\"%" PRId64 "\">\n"
                 "<PointData Normals=\"Normals\">\n",
                 mesh->point_count, mesh->triangle_count);
  put_array(sink, "Normals", ISO_FLOAT32, 3, mesh->point_count, buffers->normals);
  iso_sink_print(sink, "</PointData>\n<Points>\n");
  put_array(sink, "Points", buffers->point_type, 3, mesh->point_count, buffers->points);
  iso_sink_print(sink, "</Points>\n<Polys>\n");
  put_array(sink, "connectivity", buffers->id_type, 1, 3 * mesh->triangle_count, buffers->corners);
  begin_array(sink, "offsets", buffers->id_type, 1, mesh->triangle_count);
  for (int64_t end = 3; end <= 3 * mesh->triangle_count; end += 3)
    iso_sink_put(sink, &end, iso_type_size(buffers->id_type));
  end_array(sink);
  iso_sink_print(sink, "</Polys>\n</Piece>\n</PolyData>\n</VTKFile>\n");
}

const iso_mesh_format iso_vtp_format = {.ending = ".vtp",
                                        .point_bytes = 32,
                                        .triangle_bytes = 21,
                                        .most_bytes = INT64_MAX,
                                        .write = write_vtp};
