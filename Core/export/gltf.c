/* glTF 2.0, as one binary file or as JSON with its buffer in a data URI. It has only floats, so a
 * distant mesh is written around its middle, and its node moves it there. */
#include "export/formats.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_JSON = 2048, TRIPLE = 3 * sizeof(float) };

typedef struct placement {
  double shift[3];
  double low[3]; /* of the written floats */
  double high[3];
} placement;

static placement placement_of(const iso_export_mesh *mesh) {
  placement place;
  for (int axis = 0; axis < 3; ++axis) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int64_t p = 0; p < mesh->point_count; ++p) {
      /* GCC 12 for ARM crashes on fmin and fmax here. */
      const double coordinate = iso_coordinate_of(&mesh->buffers, p, axis);
      low = coordinate < low ? coordinate : low;
      high = coordinate > high ? coordinate : high;
    }
    place.shift[axis] = mesh->buffers.point_type == ISO_FLOAT32 ? 0 : (low + high) / 2;
    place.low[axis] = (float)(low - place.shift[axis]);
    place.high[axis] = (float)(high - place.shift[axis]);
  }
  return place;
}

typedef struct json_triple {
  char text[96];
} json_triple;

static json_triple triple_of(const double numbers[3]) {
  json_triple triple;
  (void)snprintf(triple.text, sizeof triple.text, "[%.17g;%.17g;%.17g]", numbers[0], numbers[1],
                 numbers[2]);
  /* The program's locale may have a decimal comma. */
  for (char *next = triple.text; *next; ++next)
    *next = (char)(*next == ',' ? '.' : *next == ';' ? ',' : *next);
  return triple;
}

static int64_t buffer_size(const iso_export_mesh *mesh) {
  return (2 * mesh->point_count + mesh->triangle_count) * TRIPLE;
}

/* All but the end of the buffer's object, which is last. */
static void describe(const iso_export_mesh *mesh, const placement *place, char json[MOST_JSON]) {
  const int64_t points = mesh->point_count;
  (void)snprintf(
      json, MOST_JSON,
      "{\"asset\":{\"version\":\"2.0\",\"generator\":\"IsoSight\"},\"scene\":0,"
      "\"scenes\":[{\"nodes\":[0]}],\"nodes\":[{\"mesh\":0,\"translation\":%s}],"
      "\"materials\":[{\"doubleSided\":true,"
      "\"pbrMetallicRoughness\":{\"metallicFactor\":0,\"roughnessFactor\":0.6}}],"
      "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0,\"NORMAL\":1},"
      "\"indices\":2,\"material\":0}]}],\"accessors\":["
      "{\"bufferView\":0,\"componentType\":5126,\"type\":\"VEC3\",\"count\":%" PRId64
      ",\"min\":%s,\"max\":%s},"
      "{\"bufferView\":1,\"componentType\":5126,\"type\":\"VEC3\",\"count\":%" PRId64 "},"
      "{\"bufferView\":2,\"componentType\":5125,\"type\":\"SCALAR\",\"count\":%" PRId64 "}],"
      "\"bufferViews\":[{\"buffer\":0,\"target\":34962,\"byteLength\":%" PRId64 "},"
      "{\"buffer\":0,\"target\":34962,\"byteOffset\":%" PRId64 ",\"byteLength\":%" PRId64 "},"
      "{\"buffer\":0,\"target\":34963,\"byteOffset\":%" PRId64 ",\"byteLength\":%" PRId64 "}],"
      "\"buffers\":[{\"byteLength\":%" PRId64,
      triple_of(place->shift).text, points, triple_of(place->low).text, triple_of(place->high).text,
      points, 3 * mesh->triangle_count, points * TRIPLE, points * TRIPLE, points * TRIPLE,
      2 * points * TRIPLE, mesh->triangle_count * TRIPLE, buffer_size(mesh));
}

static void put_buffer(const iso_export_mesh *mesh, const placement *place, iso_sink *sink) {
  for (int64_t p = 0; p < mesh->point_count; ++p) {
    float position[3];
    for (int axis = 0; axis < 3; ++axis)
      position[axis] = (float)(iso_coordinate_of(&mesh->buffers, p, axis) - place->shift[axis]);
    iso_sink_put(sink, position, sizeof position);
  }
  iso_sink_put(sink, mesh->buffers.normals, (size_t)mesh->point_count * TRIPLE);
  /* What fits the format has 32-bit ids. */
  iso_sink_put(sink, mesh->buffers.corners, (size_t)mesh->triangle_count * TRIPLE);
}

static void write_gltf(const iso_export_mesh *mesh, iso_sink *sink) {
  const placement place = placement_of(mesh);
  char json[MOST_JSON];
  describe(mesh, &place, json);
  iso_sink_put(sink, json, strlen(json));
  iso_sink_print(sink, ",\"uri\":\"data:application/octet-stream;base64,");
  iso_sink_set_base64(sink, true);
  put_buffer(mesh, &place, sink);
  iso_sink_set_base64(sink, false);
  iso_sink_print(sink, "\"}]}\n");
}

static void write_glb(const iso_export_mesh *mesh, iso_sink *sink) {
  enum { MAGIC = 0x46546c67, JSON = 0x4e4f534a, BINARY = 0x4e4942, HEADERS = 28 };
  const placement place = placement_of(mesh);
  char json[MOST_JSON];
  describe(mesh, &place, json);
  const uint32_t length = (uint32_t)strlen(json);
  const uint32_t padded = (length + 3 + 3) / 4 * 4;
  const uint32_t size = (uint32_t)buffer_size(mesh);
  const uint32_t head[] = {MAGIC, 2, HEADERS + padded + size, padded, JSON};
  iso_sink_put(sink, head, sizeof head);
  iso_sink_put(sink, json, length);
  iso_sink_put(sink, "}]}   ", padded - length);
  iso_sink_put(sink, (const uint32_t[]){size, BINARY}, 2 * sizeof(uint32_t));
  put_buffer(mesh, &place, sink);
}

const iso_mesh_format iso_gltf_format = {.ending = ".gltf",
                                         .point_bytes = 32,
                                         .triangle_bytes = 16,
                                         .most_bytes = UINT32_MAX,
                                         .write = write_gltf};
const iso_mesh_format iso_glb_format = {.ending = ".glb",
                                        .point_bytes = 24,
                                        .triangle_bytes = 12,
                                        .most_bytes = UINT32_MAX - 2 * MOST_JSON,
                                        .write = write_glb};
