#include "details.h"

iso_volume awkward_volume(shape *function, int64_t longest) {
  static const int64_t sides[] = {9, 17, 18, 19, 26, 33, 34, 35, 41, 49, 65, 66, 70, 129, 131};
  int64_t chosen[3];
  for (int axis = 0; axis < 3; ++axis)
    do
      chosen[axis] = sides[random_below(COUNT_OF(sides))];
    while (chosen[axis] > longest);
  return sampled(function, chosen[0], chosen[1], chosen[2]);
}

iso_volume closed(iso_volume volume) {
  const int64_t *n = volume.samples;
  for (int64_t z = 0; z < n[2]; ++z)
    for (int64_t y = 0; y < n[1]; ++y)
      for (int64_t x = 0; x<n[0]; x += z> 0 && y > 0 && z < n[2] - 1 && y < n[1] - 1 ? n[0] - 1 : 1)
        write_value(volume.field.type, samples_of(&volume), sample_id(&volume, x, y, z), -1);
  return volume;
}

typedef struct lottery {
  uint64_t seed;
  uint64_t percent;
} lottery;

static bool wins(void *context, const int64_t corner[3], int32_t level) {
  const lottery *drawn_from = context;
  const uint64_t hash = hash_bytes(drawn_from->seed + (uint64_t)level, corner, 3 * sizeof *corner);
  return level > 2 || (hash >> 24) % 100 < drawn_from->percent;
}

iso_detail random_levels(void) {
  lottery *made = scratch(1, sizeof *made);
  made->seed = (uint64_t)random_below(INT64_MAX);
  made->percent = (uint64_t)(15 + random_below(60));
  return (iso_detail){ISO_DETAIL_CUSTOM, .refine = wins, .context = made};
}

iso_detail random_focus(const iso_volume *volume) {
  const vector at = sample_position(volume, random_below(sample_count(volume)));
  return (iso_detail){ISO_DETAIL_FOCUS, .focus = {at.x, at.y, at.z},
                      .focus_radius = random_between(0, 12)};
}

iso_detail random_detail(const iso_volume *volume) {
  const int64_t kind = random_below(6);
  iso_detail made = {.kind = ISO_DETAIL_FULL};
  if (kind < 4)
    made = kind < 2 ? random_levels() : random_focus(volume);
  else if (kind == 4)
    made = (iso_detail){ISO_DETAIL_ERROR_BOUND, .error_percent = random_between(0, 20)};
  made.finest_level = random_below(3) ? 0 : (int32_t)random_below(4);
  return made;
}

void set_detail(viewer *of, const iso_volume *volume, double isovalue, iso_detail detail) {
  assert_ok(iso_engine_set_isovalues(of->engine, &isovalue, 1));
  assert_ok(iso_engine_set_detail(of->engine, &detail));
  *of->wholes = surface_in_detail(volume, isovalue, detail);
}

surface triangle_soup(int64_t most) {
  return (surface){.mesh = {.points = scratch(3 * most, sizeof(vector)),
                            .corners = scratch(3 * most, sizeof(int64_t))}};
}

void add_triangle(surface *soup, vector a, vector b, vector c) {
  const vector corners[3] = {a, b, c};
  memcpy((double *)soup->mesh.points + 3 * soup->point_count, corners, sizeof corners);
  for (int k = 0; k < 3; ++k, ++soup->point_count)
    ((int64_t *)soup->mesh.corners)[soup->point_count] = soup->point_count;
  ++soup->triangle_count;
}

/* An open-addressed table of a surface's points, as their ids plus one. */
typedef struct point_table {
  const surface *of;
  int64_t *slots;
  uint64_t size;
} point_table;

static point_table table_for(const surface *of) {
  const int64_t size = 2 * of->point_count + 1;
  return (point_table){of, scratch(size, sizeof(int64_t)), (uint64_t)size};
}

static int64_t *slot_of(const point_table *table, vector at) {
  at = plus(at, (vector){0, 0, 0}); /* so that -0 is 0 */
  uint64_t slot = hash_bytes(1, &at, sizeof at) % table->size;
  while (table->slots[slot] && distance(point_of(table->of, table->slots[slot] - 1), at) != 0)
    slot = (slot + 1) % table->size;
  return &table->slots[slot];
}

bool *points_also_in(const surface *of, const surface *other) {
  const point_table table = table_for(other);
  for (int64_t p = 0; p < other->point_count; ++p)
    *slot_of(&table, point_of(other, p)) = p + 1;
  bool *found = scratch(of->point_count, sizeof *found);
  for (int64_t p = 0; p < of->point_count; ++p)
    found[p] = *slot_of(&table, point_of(of, p)) != 0;
  return found;
}

/* A triangle with two corners at one position bounds nothing, and is left out. */
static surface welded(surface soup) {
  const point_table table = table_for(&soup);
  int64_t *corners = soup.mesh.corners;
  int64_t kept = 0;
  for (int64_t t = 0; t < soup.triangle_count; ++t) {
    int64_t *ids = corners + 3 * kept;
    for (int k = 0; k < 3; ++k) {
      int64_t *slot = slot_of(&table, point_of(&soup, 3 * t + k));
      *slot = *slot ? *slot : 3 * t + k + 1;
      ids[k] = *slot - 1;
    }
    kept += ids[0] != ids[1] && ids[1] != ids[2] && ids[2] != ids[0];
  }
  soup.triangle_count = kept;
  return soup;
}

surface welded_surfaces(const surface *parts, size_t count) {
  int64_t triangles = 0;
  for (size_t i = 0; i < count; ++i)
    triangles += parts[i].triangle_count;
  surface soup = triangle_soup(triangles);
  for (const surface *part = parts; part < parts + count; ++part)
    for (int64_t t = 0; t < part->triangle_count; ++t)
      add_triangle(&soup, point_of(part, corner_of(part, t, 0)),
                   point_of(part, corner_of(part, t, 1)), point_of(part, corner_of(part, t, 2)));
  return welded(soup);
}

surface welded_scene(const iso_scene *scene) {
  const iso_pick_mesh picked = pick_mesh_of(scene);
  const surface unwelded = {{.points = picked.points, .corners = picked.corners},
                            iso_scene_drawn_vertices(scene),
                            iso_scene_drawn_triangles(scene)};
  return welded_surfaces(&unwelded, 1);
}
