#include "staging.h"

#include <math.h>
#include <string.h>

_Static_assert((int)ISO_PATCH_MAX_VERTICES <= (int)ISO_PAGE_VERTICES &&
                   3 * ISO_PATCH_MAX_TRIANGLES <= ISO_PAGE_INDICES,
               "a page holds any patch");

void iso_staging_forget(iso_staging *staging) {
  staging->placed.count = staging->page_count = 0;
}

void iso_staging_release(iso_staging *staging) {
  iso_free(staging->vertices.items);
  iso_free(staging->indices.items);
  iso_free(staging->uploads.items);
  iso_free(staging->runs.items);
  iso_free(staging->placed.items);
  iso_free(staging->place_of_slot.items);
}

static void copy_patch(iso_staging *staging, const iso_patch *patch) {
  for (size_t v = 0; v < patch->vertex_count; ++v) {
    iso_staged_vertex *vertex = &staging->vertices.items[staging->vertices.count++];
    memcpy(vertex->position, patch->positions + 3 * v, sizeof vertex->position);
    for (size_t axis = 0; axis < 3; ++axis) {
      const float part = patch->normals[3 * v + axis];
      vertex->normal[axis] = (int8_t)rintf(INT8_MAX * ISO_MAX(-1, ISO_MIN(part, 1)));
    }
  }
  for (size_t i = 0; i < (size_t)3 * patch->triangle_count; ++i)
    staging->indices.items[staging->indices.count++] =
        (uint16_t)(staging->used_vertices + patch->corners[i]);
}

static bool place_patch(iso_staging *staging, const iso_patch *patch) {
  const uint32_t index_count = 3 * patch->triangle_count;
  const bool fits = staging->page_count > 0 &&
                    staging->used_vertices + patch->vertex_count <= ISO_PAGE_VERTICES &&
                    staging->used_indices + index_count <= ISO_PAGE_INDICES;
  if (!fits) {
    ++staging->page_count;
    staging->used_vertices = staging->used_indices = 0;
  }
  const iso_run indices = {staging->page_count - 1, staging->used_indices, index_count};
  const iso_upload empty = {{indices.page, indices.first, 0}, staging->used_vertices, 0};
  staging->place_of_slot.items[patch->slot] = (uint32_t)staging->placed.count;
  if (!ISO_APPEND(staging->placed, ((iso_placed_patch){patch->serial, indices, true})) ||
      ((!fits || staging->uploads.count == 0) && !ISO_APPEND(staging->uploads, empty)) ||
      !ISO_RESERVE(staging->vertices, staging->vertices.count + patch->vertex_count) ||
      !ISO_RESERVE(staging->indices, staging->indices.count + index_count))
    return false;
  copy_patch(staging, patch);
  iso_upload *upload = &staging->uploads.items[staging->uploads.count - 1];
  upload->vertex_count += patch->vertex_count;
  upload->indices.count += index_count;
  staging->used_vertices += patch->vertex_count;
  staging->used_indices += index_count;
  return true;
}

static bool place_drawn(iso_staging *staging, const iso_scene *scene) {
  if (!ISO_RESERVE(staging->place_of_slot, iso_scene_slot_count(scene)))
    return false;
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    const uint32_t place = staging->place_of_slot.items[patch->slot];
    if (place < staging->placed.count && staging->placed.items[place].serial == patch->serial)
      staging->placed.items[place].drawn = true;
    else if (!place_patch(staging, patch))
      return false;
  }
  return true;
}

/* Also clears the marks. */
static bool list_runs(iso_staging *staging) {
  bool after_drawn = false;
  for (size_t i = 0; i < staging->placed.count; ++i) {
    iso_placed_patch *patch = &staging->placed.items[i];
    if (patch->drawn && after_drawn && patch->indices.first > 0)
      staging->runs.items[staging->runs.count - 1].count += patch->indices.count;
    else if (patch->drawn && !ISO_APPEND(staging->runs, patch->indices))
      return false;
    after_drawn = patch->drawn;
    patch->drawn = false;
  }
  return true;
}

bool iso_stage(iso_staging *staging, const iso_scene *scene, uint32_t spare_pages) {
  const int64_t needed = 1 + ISO_MAX(iso_scene_drawn_vertices(scene) / ISO_PAGE_VERTICES,
                                     3 * iso_scene_drawn_triangles(scene) / ISO_PAGE_INDICES);
  if (staging->page_count > 2 * needed + spare_pages)
    iso_staging_forget(staging);
  staging->vertices.count = staging->indices.count = 0;
  staging->uploads.count = staging->runs.count = 0;
  const bool staged = place_drawn(staging, scene) && list_runs(staging);
  if (!staged)
    iso_staging_forget(staging);
  return staged;
}
