#include "wire/records.h"

#include "mesh/strips.h"

static void put_strips(iso_writer *writer, const iso_patch *patch) {
  iso_stripper stripper = {0};
  const size_t count = patch->triangle_count;
  writer->failed |= !iso_stripper_reserve(&stripper, count);
  for (size_t i = 0; !writer->failed && i < 3 * count; ++i)
    stripper.corners[i] = patch->corners[i];
  if (!writer->failed)
    iso_stripper_run(&stripper, count);
  int64_t before[2] = {0, 0};
  for (size_t strip = 0, i = 0; strip < stripper.strip_count; ++strip) {
    iso_put_number(writer, ISO_HEADS, (uint64_t)stripper.ends[strip] - i - 3);
    /* Each vertex against the one before it on the same side of the strip. */
    for (; i < (size_t)stripper.ends[strip]; ++i) {
      iso_put_signed(writer, ISO_INDICES, stripper.vertices[i] - before[i % 2]);
      before[i % 2] = stripper.vertices[i];
    }
  }
  for (size_t t = 0; !writer->failed && t < count; ++t)
    iso_put_signed(writer, ISO_SIGNS,
                   patch->cells[stripper.order[t]] - (t ? patch->cells[stripper.order[t - 1]] : 0));
  iso_stripper_release(&stripper);
}

static uint16_t get_index(iso_reader *reader, size_t stream, int64_t from, int64_t count) {
  const int64_t index = from + iso_get_signed(reader, stream);
  reader->failed |= index < 0 || index >= count;
  return reader->failed ? 0 : (uint16_t)index;
}

static void get_strips(iso_reader *reader, iso_patch *patch) {
  uint16_t before[2] = {0, 0};
  uint16_t *corners = patch->corners;
  const uint16_t *end = corners + (size_t)3 * patch->triangle_count;
  for (size_t i = 0; corners < end && !reader->failed;) {
    const size_t length =
        3 + iso_get_number(reader, ISO_HEADS, (uint64_t)2 * patch->triangle_count);
    for (size_t k = 0; k < length && !reader->failed; ++k, ++i) {
      const uint16_t oldest = before[i % 2];
      const uint16_t middle = before[1 - i % 2];
      const uint16_t newest = before[i % 2] =
          get_index(reader, ISO_INDICES, oldest, patch->vertex_count);
      /* A repeated vertex only turns the strip. */
      if (k < 2 || newest == oldest)
        continue;
      reader->failed |= corners == end;
      if (reader->failed)
        return;
      *corners++ = k % 2 ? middle : oldest;
      *corners++ = k % 2 ? oldest : middle;
      *corners++ = newest;
    }
  }
}

void iso_put_faces(iso_writer *writer, const iso_patch *patch, bool strips) {
  iso_put_number(writer, ISO_HEADS, patch->vertex_count);
  iso_put_number(writer, ISO_HEADS, patch->triangle_count);
  iso_put_planes(writer, patch->positions, patch->vertex_count, 3 * sizeof(float));
  iso_put_planes(writer, patch->normals, patch->vertex_count, 3 * sizeof(float));
  for (size_t v = 0; v < patch->vertex_count; ++v)
    iso_put_signed(writer, ISO_WEIGHTS, patch->samples[v] - (v ? patch->samples[v - 1] : 0));
  if (strips) {
    put_strips(writer, patch);
    return;
  }
  for (size_t i = 0; i < (size_t)3 * patch->triangle_count; ++i)
    iso_put_signed(writer, ISO_INDICES, patch->corners[i] - (i < 3 ? 0 : patch->corners[i - 3]));
  for (size_t t = 0; t < patch->triangle_count; ++t)
    iso_put_signed(writer, ISO_SIGNS, patch->cells[t] - (t ? patch->cells[t - 1] : 0));
}

iso_status iso_get_faces(iso_reader *reader, iso_scene *scene, bool strips, iso_patch **patch) {
  enum { PLACES = 1 << 12 };
  const uint32_t vertices = (uint32_t)iso_get_number(
      reader, ISO_HEADS, ISO_MIN(ISO_PATCH_MAX_VERTICES, reader->left[ISO_WEIGHTS]));
  const uint32_t triangles = (uint32_t)iso_get_number(
      reader, ISO_HEADS, ISO_MIN(ISO_PATCH_MAX_TRIANGLES, reader->left[ISO_SIGNS]));
  if (vertices == 0 || triangles == 0)
    return ISO_BAD_MESSAGE;
  iso_patch *made = *patch = iso_scene_new_patch(scene, vertices, triangles);
  if (!made)
    return ISO_OUT_OF_MEMORY;
  iso_get_planes(reader, made->positions, vertices, 3 * sizeof(float));
  iso_get_planes(reader, made->normals, vertices, 3 * sizeof(float));
  for (size_t v = 0; v < vertices; ++v)
    made->samples[v] = get_index(reader, ISO_WEIGHTS, v ? made->samples[v - 1] : 0, PLACES);
  if (strips)
    get_strips(reader, made);
  for (size_t i = 0; !strips && i < (size_t)3 * triangles; ++i)
    made->corners[i] = get_index(reader, ISO_INDICES, i < 3 ? 0 : made->corners[i - 3], vertices);
  for (size_t t = 0; t < triangles; ++t)
    made->cells[t] = get_index(reader, ISO_SIGNS, t ? made->cells[t - 1] : 0, PLACES);
  iso_patch_measure(made);
  return ISO_OK;
}
