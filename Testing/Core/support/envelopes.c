#include "envelopes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>
#include <zstd.h>

/* Of exactly that size, so that a sanitizer sees a read past the end. */
static bytes new_bytes(size_t size) {
  const bytes made = {malloc(size > 0 ? size : 1), size};
  if (!made.at)
    abort();
  return made;
}

uint8_t *spell_number(uint8_t *to, uint64_t number) {
  for (; number > 127; number /= 128)
    *to++ = (uint8_t)(128 + number % 128);
  *to = (uint8_t)number;
  return to + 1;
}

static size_t read_number(const uint8_t **from) {
  size_t number = 0;
  for (int shift = 0;; shift += 7) {
    number |= (size_t)(**from % 128) << shift;
    if (*(*from)++ < 128)
      return number;
  }
}

bytes sealed_body(const uint8_t *body, size_t size) {
  const bytes made = new_bytes(START_BYTES + size + CHECKSUM_BYTES);
  memcpy(made.at, (const uint8_t[START_BYTES]){'I', 's', 'o', 'W', ISO_WIRE_VERSION}, START_BYTES);
  if (size > 0)
    memcpy(made.at + START_BYTES, body, size);
  const uint64_t checksum = XXH3_64bits(made.at, START_BYTES + size);
  memcpy(made.at + START_BYTES + size, &checksum, CHECKSUM_BYTES);
  return made;
}

bytes sealed_streams(const bytes streams[STREAM_COUNT]) {
  size_t most = 0;
  for (int i = 0; i < STREAM_COUNT; ++i)
    most += 20 + streams[i].size;
  const bytes body = new_bytes(most);
  uint8_t *next = body.at;
  for (int i = 0; i < STREAM_COUNT; ++i) {
    const size_t size = streams[i].size;
    next = spell_number(next, size);
    if (size > 0)
      next = (uint8_t *)memcpy(spell_number(next, size), streams[i].at, size) + size;
  }
  const bytes made = sealed_body(body.at, (size_t)(next - body.at));
  free(body.at);
  return made;
}

void open_streams(const uint8_t *message, bytes streams[STREAM_COUNT]) {
  const uint8_t *next = message + START_BYTES;
  for (int i = 0; i < STREAM_COUNT; ++i) {
    const size_t size = read_number(&next);
    const size_t packed = size > 0 ? read_number(&next) : 0;
    streams[i] = new_bytes(size);
    if (packed == size)
      memcpy(streams[i].at, next, size);
    else if (ZSTD_decompress(streams[i].at, size, next, packed) != size)
      abort();
    next += packed;
  }
}

static bool is_safe_patch(const iso_patch *patch) {
  bool safe = patch->triangle_count > 0 && patch->triangle_count <= ISO_PATCH_MAX_TRIANGLES &&
              patch->vertex_count <= ISO_PATCH_MAX_VERTICES;
  for (size_t i = 0; i < (size_t)3 * patch->triangle_count; ++i)
    safe &= patch->corners[i] < patch->vertex_count;
  for (size_t i = 0; i < (size_t)3 * patch->vertex_count; ++i)
    safe &= isfinite(patch->positions[i]) && isfinite(patch->normals[i]) &&
            patch->positions[i] >= patch->bounds[i % 3 * 2] &&
            patch->positions[i] <= patch->bounds[i % 3 * 2 + 1];
  for (int axis = 0; axis < 3; ++axis)
    safe &= patch->origin.corner[axis] >= 0 &&
            patch->origin.corner[axis] < patch->origin.samples[axis] - 1;
  return safe;
}

bool is_safe_to_draw(const iso_scene *scene) {
  bool safe = true;
  int64_t triangles = 0;
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    safe &= iso_scene_patch(scene, patch->slot) == patch && is_safe_patch(patch);
    triangles += patch->triangle_count;
  }
  return safe && triangles == iso_scene_drawn_triangles(scene);
}
