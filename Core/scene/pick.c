#include "scene/patches.h"

/* There is one cell fewer than there are samples along each axis. */
static int64_t id_in_volume(const iso_patch_origin *origin, uint16_t in_brick, int64_t fewer) {
  int64_t id = 0;
  for (int axis = 2; axis >= 0; --axis) {
    const int64_t size = origin->samples[axis] - fewer;
    id = id * size +
         ISO_MIN(origin->corner[axis] + ((int64_t)(in_brick >> 4 * axis & 15) << origin->level),
                 size - 1);
  }
  return id;
}

void iso_scene_pick_mesh(const iso_scene *scene, const iso_pick_mesh *mesh) {
  int64_t vertex = 0;
  int64_t triangle = 0;
  for (size_t i = 0; i < scene->drawn.count; ++i) {
    const iso_patch *patch = scene->drawn.items[i];
    for (int64_t t = 0; t < patch->triangle_count; ++t, ++triangle) {
      for (int k = 0; k < 3; ++k)
        mesh->corners[3 * triangle + k] = mesh->first_id + vertex + patch->corners[3 * t + k];
      mesh->cell_ids[triangle] = id_in_volume(&patch->origin, patch->cells[t], 1);
      mesh->tags[triangle] = patch->origin.tag;
    }
    for (int64_t v = 0; v < patch->vertex_count; ++v, ++vertex) {
      for (int axis = 0; axis < 3; ++axis)
        mesh->points[3 * vertex + axis] =
            patch->positions[3 * v + axis] + scene->format.shift[axis];
      mesh->sample_ids[vertex] = id_in_volume(&patch->origin, patch->samples[v], 0);
    }
  }
}
