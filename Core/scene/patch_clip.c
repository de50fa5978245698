/* Cuts a patch's triangles at a plane. Cutting the triangles themselves, rather than discarding
 * pixels, gives the depth buffer, picking and every renderer the same surface. */
#include "extract/carry.h"
#include "scene/patches.h"
#include "volume/array.h"

#include <string.h>

typedef struct clipping {
  const iso_patch *from;
  iso_patch *to;
  const double *plane;
  iso_array values;
  uint32_t vertices;
  uint32_t triangles;
} clipping;

static double height(const clipping *work, size_t vertex) {
  const float *p = work->from->positions + 3 * vertex;
  return work->plane[0] * p[0] + work->plane[1] * p[1] + work->plane[2] * p[2] + work->plane[3];
}

/* Always from the kept end, so that two triangles cut a shared edge at the same point. The
 * normal is left short, so that what is kept is shaded as it was. */
static uint16_t add_vertex(clipping *work, int64_t kept, int64_t removed) {
  const iso_patch *from = work->from;
  const size_t added = work->vertices++;
  const double weight = kept == removed
                            ? 0
                            : height(work, (size_t)kept) /
                                  (height(work, (size_t)kept) - height(work, (size_t)removed));
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t a = 3 * kept + axis;
    const int64_t b = 3 * removed + axis;
    work->to->positions[3 * added + (size_t)axis] =
        (float)(from->positions[a] + weight * ((double)from->positions[b] - from->positions[a]));
    work->to->normals[3 * added + (size_t)axis] =
        (float)(from->normals[a] + weight * ((double)from->normals[b] - from->normals[a]));
  }
  work->to->samples[added] = from->samples[kept];
  iso_carry_along(&work->values, &(iso_edge_points){&kept, &removed, &(float){(float)weight}, 1},
                  (char *)work->to->values + added * iso_array_tuple_size(&work->values));
  return (uint16_t)added;
}

static void add_triangles(clipping *work, const uint16_t *numbers, size_t triangle) {
  const uint16_t *corners = work->from->corners + 3 * triangle;
  uint16_t polygon[4];
  int count = 0;
  for (int k = 0; k < 3; ++k) {
    const uint16_t a = corners[k];
    const uint16_t b = corners[(k + 1) % 3];
    if (numbers[a])
      polygon[count++] = (uint16_t)(numbers[a] - 1);
    if (!numbers[a] != !numbers[b])
      polygon[count++] = numbers[a] ? add_vertex(work, a, b) : add_vertex(work, b, a);
  }
  for (int k = 2; k < count; ++k) {
    memcpy(work->to->corners + (size_t)3 * work->triangles,
           (const uint16_t[3]){polygon[0], polygon[k - 1], polygon[k]}, 3 * sizeof *polygon);
    work->to->cells[work->triangles++] = work->from->cells[triangle];
  }
}

bool iso_patch_clip(iso_scene *scene, iso_patch **patch, const double plane[4]) {
  iso_patch *from = *patch;
  clipping work = {
      from, .plane = plane,
      .values = {scene->format.value_type, scene->format.value_components, .data = from->values}};
  uint16_t numbers[ISO_PATCH_MAX_VERTICES]; /* of kept vertices, plus one */
  uint32_t vertices = 0;
  const uint32_t count = from->vertex_count;
  for (uint32_t v = 0; v < count; ++v)
    numbers[v] = height(&work, v) <= 0 ? (uint16_t)++vertices : 0;
  if (vertices == count)
    return true;
  uint32_t triangles = 0;
  for (size_t t = 0; t < from->triangle_count; ++t) {
    const uint32_t kept = 3U - !numbers[from->corners[3 * t]] - !numbers[from->corners[3 * t + 1]] -
                          !numbers[from->corners[3 * t + 2]];
    triangles += kept == 3 ? 1 : kept;
    vertices += kept % 3 ? 2 : 0;
  }
  const bool fits = vertices <= ISO_PATCH_MAX_VERTICES && triangles <= ISO_PATCH_MAX_TRIANGLES;
  *patch = work.to = triangles > 0 && fits ? iso_scene_new_patch(scene, vertices, triangles) : NULL;
  if (work.to) {
    work.to->origin = from->origin;
    for (uint32_t v = 0; v < count; ++v)
      if (numbers[v])
        (void)add_vertex(&work, v, v);
    for (size_t t = 0; t < from->triangle_count; ++t)
      add_triangles(&work, numbers, t);
    iso_patch_measure(work.to);
  }
  iso_scene_discard(scene, from);
  return work.to || triangles == 0;
}
