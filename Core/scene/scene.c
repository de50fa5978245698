#include "scene/patches.h"

#include <string.h>

/* Serials and revisions share it, and no two are alike. */
static uint64_t next_number(void) {
  static _Atomic uint64_t last;
  return atomic_fetch_add_explicit(&last, 1, memory_order_relaxed) + 1;
}

void iso_scene_clear(iso_scene *scene) {
  iso_pool_reset(&scene->pool);
  scene->slots.count = scene->free_slots.count = scene->drawn.count = scene->bytes = 0;
  scene->drawn_vertices = scene->drawn_triangles = 0;
  scene->revision = next_number();
}

void iso_scene_release(iso_scene *scene) {
  iso_pool_release(&scene->pool);
  iso_free(scene->slots.items);
  iso_free(scene->free_slots.items);
  iso_free(scene->drawn.items);
}

static size_t values_size(const iso_scene_format *format, size_t vertices) {
  return (vertices * (size_t)format->value_components * iso_type_size(format->value_type) + 3) / 4 *
         4;
}

size_t iso_patch_payload_size(const iso_scene_format *format, uint32_t vertices,
                              uint32_t triangles) {
  return values_size(format, vertices) + vertices * (6 * sizeof(float) + sizeof(uint16_t)) +
         triangles * (4 * sizeof(uint16_t));
}

static size_t patch_size(const iso_scene *scene, uint32_t vertices, uint32_t triangles) {
  return sizeof(iso_patch) + iso_patch_payload_size(&scene->format, vertices, triangles);
}

iso_patch *iso_scene_new_patch(iso_scene *scene, uint32_t vertices, uint32_t triangles) {
  iso_patch *patch = iso_pool_take(&scene->pool, patch_size(scene, vertices, triangles));
  if (!patch)
    return NULL;
  *patch = (iso_patch){.vertex_count = vertices, .triangle_count = triangles, .values = patch + 1};
  const size_t values = values_size(&scene->format, vertices);
  patch->positions = (float *)patch->values + values / sizeof(float);
  if (values > 0)
    patch->positions[-1] = 0; /* the padding is sent too */
  patch->normals = patch->positions + (size_t)3 * vertices;
  patch->corners = (uint16_t *)(patch->normals + (size_t)3 * vertices);
  patch->samples = patch->corners + (size_t)3 * triangles;
  patch->cells = patch->samples + vertices;
  return patch;
}

void iso_scene_discard(iso_scene *scene, iso_patch *patch) {
  iso_pool_give_back(&scene->pool, patch,
                     patch_size(scene, patch->vertex_count, patch->triangle_count));
}

bool iso_scene_add(iso_scene *scene, iso_patch *patch) {
  const size_t slots = scene->slots.count + 1;
  if (scene->free_slots.count > 0) {
    patch->slot = scene->free_slots.items[--scene->free_slots.count];
  } else if (slots < INT32_MAX && ISO_RESERVE(scene->slots, slots) &&
             ISO_RESERVE(scene->free_slots, slots) && ISO_RESERVE(scene->drawn, slots)) {
    patch->slot = (uint32_t)scene->slots.count++;
  } else {
    iso_scene_discard(scene, patch);
    return false;
  }
  patch->serial = next_number();
  patch->shape = patch->shape ? patch->shape : patch->serial;
  scene->slots.items[patch->slot] = patch;
  scene->bytes +=
      iso_pool_block_size(patch_size(scene, patch->vertex_count, patch->triangle_count));
  return true;
}

void iso_scene_remove(iso_scene *scene, uint32_t slot) {
  iso_patch *patch = scene->slots.items[slot];
  scene->bytes -=
      iso_pool_block_size(patch_size(scene, patch->vertex_count, patch->triangle_count));
  scene->slots.items[slot] = NULL;
  scene->free_slots.items[scene->free_slots.count++] = slot;
  iso_scene_discard(scene, patch);
}

void iso_scene_draw_only(iso_scene *scene, const iso_patch *const *patches, size_t count) {
  bool same = count == scene->drawn.count;
  scene->drawn_vertices = scene->drawn_triangles = 0;
  for (size_t i = 0; i < count; ++i) {
    same = same && scene->drawn.items[i] == patches[i];
    scene->drawn.items[i] = patches[i];
    scene->drawn_vertices += patches[i]->vertex_count;
    scene->drawn_triangles += patches[i]->triangle_count;
  }
  scene->drawn.count = count;
  if (!same)
    scene->revision = next_number();
}

void iso_patch_measure(iso_patch *patch) {
  for (size_t axis = 0; axis < 3; ++axis) {
    float range[2] = {patch->positions[axis], patch->positions[axis]};
    for (size_t v = 1; v < patch->vertex_count; ++v) {
      range[0] = ISO_MIN(range[0], patch->positions[3 * v + axis]);
      range[1] = ISO_MAX(range[1], patch->positions[3 * v + axis]);
    }
    memcpy(patch->bounds + 2 * axis, range, sizeof range);
  }
}

const iso_scene_format *iso_scene_get_format(const iso_scene *scene) {
  return &scene->format;
}
uint64_t iso_scene_revision(const iso_scene *scene) {
  return scene->revision;
}
size_t iso_scene_drawn_count(const iso_scene *scene) {
  return scene->drawn.count;
}
const iso_patch *const *iso_scene_drawn(const iso_scene *scene) {
  return scene->drawn.items;
}
int64_t iso_scene_drawn_vertices(const iso_scene *scene) {
  return scene->drawn_vertices;
}
int64_t iso_scene_drawn_triangles(const iso_scene *scene) {
  return scene->drawn_triangles;
}
size_t iso_scene_slot_count(const iso_scene *scene) {
  return scene->slots.count;
}
size_t iso_scene_bytes(const iso_scene *scene) {
  return scene->bytes;
}

const iso_patch *iso_scene_patch(const iso_scene *scene, size_t slot) {
  return slot < scene->slots.count ? scene->slots.items[slot] : NULL;
}
