#include "scene/patches.h"
#include "volume/frame.h"

#include <math.h>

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

static int64_t cell_along(const iso_frame *frame, const iso_volume *grid, int axis, double at) {
  const bool rising =
      iso_grid_position(frame, grid, axis, 1) > iso_grid_position(frame, grid, axis, 0);
  int64_t low = 0;
  for (int64_t high = grid->samples[axis] - 2; low < high;) {
    const int64_t middle = (low + high + 1) / 2;
    if ((at >= iso_grid_position(frame, grid, axis, middle)) == rising)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

int64_t iso_scene_cell_on_line(const iso_scene *scene, uint32_t tag, const double triangle[9],
                               const double line[6]) {
  const iso_volume *grid = scene->grid_of(scene->owner, tag);
  double height = 0;
  double descent = 0;
  for (int x = 0; x < 3; ++x) {
    const int y = (x + 1) % 3;
    const int z = (x + 2) % 3;
    const double normal = (triangle[3 + y] - triangle[y]) * (triangle[6 + z] - triangle[z]) -
                          (triangle[3 + z] - triangle[z]) * (triangle[6 + y] - triangle[y]);
    height += normal * (line[x] - triangle[x]);
    descent += normal * (line[x] - line[3 + x]);
  }
  if (!grid || grid->curvilinear || !isfinite(height / descent))
    return -1;
  const iso_frame frame = iso_frame_of(grid, (const double[3]){0, 0, 0});
  int64_t id = 0;
  for (int axis = 2; axis >= 0; --axis) {
    double at = 0;
    for (int row = 0; row < 3; ++row)
      at += frame.gradient_to_out[3 * row + axis] *
            (line[row] + height / descent * (line[3 + row] - line[row]) -
             frame.grid_to_out[4 * row + 3]);
    id = id * (grid->samples[axis] - 1) + cell_along(&frame, grid, axis, at);
  }
  return id;
}
