#include "mesh/plan.h"

#include "runtime/memory.h"
#include "volume/array.h"

#include <stdlib.h>
#include <string.h>

static bool coincide(const iso_mesh *mesh, int64_t a, int64_t b) {
  const float *floats = mesh->points;
  const double *doubles = mesh->points;
  for (int axis = 0; axis < 3; ++axis)
    if (mesh->point_type == ISO_FLOAT32 ? floats[3 * a + axis] != floats[3 * b + axis]
                                        : doubles[3 * a + axis] != doubles[3 * b + axis])
      return false;
  return true;
}

typedef struct face {
  int64_t points[3]; /* rising */
  int64_t triangle;
  bool reversed;
} face;

typedef struct cleaning {
  int64_t *merged_into; /* a forest whose roots are the points that stay */
  uint8_t *point_marks;
  uint8_t *dropped; /* for each triangle */
  ISO_LIST(face) faces;
} cleaning;

enum { MERGED = 1, USED = 2 };

static int64_t root_of(int64_t *merged_into, int64_t point) {
  while (merged_into[point] != point)
    point = merged_into[point] = merged_into[merged_into[point]];
  return point;
}

static void collapse_edges(const iso_mesh *mesh, int64_t triangle_count, const cleaning *work) {
  for (int64_t t = 0; t < triangle_count; ++t)
    for (int k = 0; k < 3; ++k) {
      const int64_t a = iso_get_id(mesh->id_type, mesh->corners, 3 * t + k);
      const int64_t b = iso_get_id(mesh->id_type, mesh->corners, 3 * t + (k + 1) % 3);
      if (!coincide(mesh, a, b))
        continue;
      const int64_t first = root_of(work->merged_into, a);
      const int64_t second = root_of(work->merged_into, b);
      work->merged_into[ISO_MAX(first, second)] = ISO_MIN(first, second);
      work->point_marks[a] = work->point_marks[b] = MERGED;
      work->dropped[t] = 1;
    }
}

static int by_points(const void *a, const void *b) {
  const face *left = a;
  const face *right = b;
  for (int k = 0; k < 3; ++k)
    if (left->points[k] != right->points[k])
      return left->points[k] < right->points[k] ? -1 : 1;
  return (left->triangle > right->triangle) - (left->triangle < right->triangle);
}

/* Only triangles with a merged point can have come to lie on one another. */
static bool drop_opposite_pairs(const iso_mesh *mesh, int64_t triangle_count, cleaning *work) {
  for (int64_t t = 0; t < triangle_count; ++t) {
    face made = {.triangle = t};
    bool merged = false;
    for (int k = 0; k < 3; ++k) {
      made.points[k] =
          root_of(work->merged_into, iso_get_id(mesh->id_type, mesh->corners, 3 * t + k));
      merged = merged || work->point_marks[made.points[k]];
    }
    if (work->dropped[t] || !merged)
      continue;
    for (int pass = 0; pass < 3; ++pass) {
      int64_t *pair = made.points + pass % 2;
      if (pair[0] < pair[1])
        continue;
      const int64_t greater = pair[0];
      pair[0] = pair[1];
      pair[1] = greater;
      made.reversed = !made.reversed;
    }
    if (!ISO_APPEND(work->faces, made))
      return false;
  }
  if (work->faces.count > 0)
    qsort(work->faces.items, work->faces.count, sizeof(face), by_points);
  for (size_t i = 1; i < work->faces.count; ++i) {
    const face *pair = work->faces.items + i - 1;
    if (memcmp(pair[0].points, pair[1].points, sizeof pair->points) == 0 &&
        pair[0].reversed != pair[1].reversed && !work->dropped[pair[0].triangle])
      work->dropped[pair[0].triangle] = work->dropped[pair[1].triangle] = 1;
  }
  return true;
}

static void move_item(void *items, size_t size, int64_t to, int64_t from) {
  if (items)
    memmove((char *)items + (size_t)to * size, (char *)items + (size_t)from * size, size);
}

static void move_tuples(const iso_mesh *mesh, bool on_cells, int64_t to, int64_t from) {
  for (int32_t c = 0; c < mesh->channel_count; ++c)
    if (mesh->channels[c].source.on_cells == on_cells)
      move_item(mesh->channels[c].values, iso_array_tuple_size(&mesh->channels[c].source), to,
                from);
  move_item(on_cells ? mesh->cell_ids : mesh->sample_ids, sizeof(int64_t), to, from);
  if (on_cells)
    return;
  move_item(mesh->points, 3 * iso_type_size(mesh->point_type), to, from);
  move_item(mesh->normals, 3 * sizeof(float), to, from);
  move_item(mesh->gradients, 3 * sizeof(float), to, from);
  move_item(mesh->scalars, iso_type_size(mesh->scalar_type), to, from);
}

static void compact(const iso_mesh *mesh, const cleaning *work, int64_t *point_count,
                    int64_t *triangle_count) {
  int64_t triangles = 0;
  for (int64_t t = 0; t < *triangle_count; ++t) {
    if (work->dropped[t])
      continue;
    for (int k = 0; k < 3; ++k) {
      const int64_t point =
          root_of(work->merged_into, iso_get_id(mesh->id_type, mesh->corners, 3 * t + k));
      work->point_marks[point] = USED;
      iso_set_id(mesh->id_type, mesh->corners, 3 * triangles + k, point);
    }
    move_tuples(mesh, true, triangles++, t);
  }
  int64_t *new_ids = work->merged_into;
  int64_t points = 0;
  for (int64_t p = 0; p < *point_count; ++p)
    if (work->point_marks[p] == USED) {
      new_ids[p] = points;
      move_tuples(mesh, false, points++, p);
    }
  for (int64_t corner = 0; corner < 3 * triangles; ++corner)
    iso_set_id(mesh->id_type, mesh->corners, corner,
               new_ids[iso_get_id(mesh->id_type, mesh->corners, corner)]);
  *point_count = points;
  *triangle_count = triangles;
}

iso_status iso_mesh_remove_degenerate(const iso_mesh *mesh, int64_t *point_count,
                                      int64_t *triangle_count) {
  if (!mesh || !point_count || !triangle_count || *point_count < 0 || *triangle_count < 0)
    return ISO_BAD_ARGUMENT;
  cleaning work = {.merged_into = iso_alloc((size_t)*point_count, sizeof(int64_t)),
                   .point_marks = iso_alloc_zeroed((size_t)*point_count, 1),
                   .dropped = iso_alloc_zeroed((size_t)*triangle_count, 1)};
  bool enough = work.merged_into && work.point_marks && work.dropped;
  if (enough) {
    for (int64_t p = 0; p < *point_count; ++p)
      work.merged_into[p] = p;
    collapse_edges(mesh, *triangle_count, &work);
    enough = drop_opposite_pairs(mesh, *triangle_count, &work);
  }
  if (enough)
    compact(mesh, &work, point_count, triangle_count);
  iso_free(work.merged_into);
  iso_free(work.point_marks);
  iso_free(work.dropped);
  iso_free(work.faces.items);
  return enough ? ISO_OK : ISO_OUT_OF_MEMORY;
}
