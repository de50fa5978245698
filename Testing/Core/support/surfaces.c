#include "surfaces.h"

#include <stdlib.h>

enum { MAX_CHANNELS = 16 };

static void destroy_plan(void *plan) {
  iso_mesh_plan_destroy(plan);
}

static iso_device *plans_device;
static bool may_fall_back;

iso_device *working_device(void) {
  static iso_device *device;
  if (!device) {
    iso_device_options options = iso_default_device_options();
    options.batch = 7; /* so that small volumes have many */
    assert_ok(iso_device_open(options, &device));
  }
  if (!*iso_device_get_stats(device).name)
    fail_msg("The tests need OpenCL, such as PoCL, but %s", iso_device_get_stats(device).cause);
  return device;
}

void use_device(void) {
  plans_device = working_device();
}

static void forbid_fallback(void *unused) {
  may_fall_back = unused != NULL;
}

void allow_fallback(void) {
  may_fall_back = true;
  release_after_test(forbid_fallback, NULL);
}

iso_mesh_plan *planned(const iso_mesh_request *request) {
  iso_mesh_plan *plan = NULL;
  assert_ok(iso_mesh_plan_create_on(plans_device, request, 0, 1, NULL, &plan));
  release_after_test(destroy_plan, plan);
  return plan;
}

iso_mesh_plan *planned_at(const iso_volume *volume, double isovalue) {
  return planned(&(iso_mesh_request){
      .volume = volume, .index = built_index(volume), .isovalues = &isovalue, .isovalue_count = 1});
}

surface unfilled_surface(const iso_mesh_plan *plan) {
  const int64_t points = iso_mesh_point_count(plan);
  const int64_t triangles = iso_mesh_triangle_count(plan);
  const iso_mesh mesh = {.point_type = ISO_FLOAT64,
                         .id_type = ISO_INT64,
                         .scalar_type = ISO_FLOAT64,
                         .points = scratch(3 * points, sizeof(double)),
                         .normals = scratch(3 * points, sizeof(float)),
                         .gradients = scratch(3 * points, sizeof(float)),
                         .scalars = scratch(points, sizeof(double)),
                         .sample_ids = scratch(points, sizeof(int64_t)),
                         .corners = scratch(3 * triangles, sizeof(int64_t)),
                         .offsets = scratch(triangles + 1, sizeof(int64_t)),
                         .cell_ids = scratch(triangles, sizeof(int64_t)),
                         .channels = scratch(MAX_CHANNELS, sizeof(iso_channel))};
  return (surface){mesh, points, triangles};
}

surface filled_surface(const iso_mesh_plan *plan) {
  const surface made = unfilled_surface(plan);
  const int64_t before = plans_device ? iso_device_get_stats(plans_device).triangles : 0;
  assert_ok(iso_mesh_fill(plan, &made.mesh, NULL));
  if (plans_device && !may_fall_back)
    assert_int_equal(iso_device_get_stats(plans_device).triangles - before, made.triangle_count);
  return made;
}

surface surface_at(const iso_volume *volume, double isovalue) {
  return filled_surface(planned_at(volume, isovalue));
}

surface surface_in_detail(const iso_volume *volume, double isovalue, iso_detail detail) {
  return filled_surface(
      planned(&(iso_mesh_request){volume, built_index(volume), &isovalue, 1, .detail = &detail}));
}

void *add_channel(surface *to, iso_array source) {
  assert_true(to->mesh.channel_count < MAX_CHANNELS);
  const int64_t tuples = source.on_cells ? to->triangle_count : to->point_count;
  void *values = scratch(tuples * source.components, iso_type_size(source.type));
  ((iso_channel *)to->mesh.channels)[to->mesh.channel_count++] = (iso_channel){source, values};
  return values;
}

vector point_of(const surface *of, int64_t point) {
  return double_triple(of->mesh.points, point);
}

int64_t corner_of(const surface *of, int64_t triangle, int k) {
  return ((const int64_t *)of->mesh.corners)[3 * triangle + k % 3];
}

vector area_vector(const surface *of, int64_t triangle) {
  const vector first = point_of(of, corner_of(of, triangle, 0));
  return cross(minus(point_of(of, corner_of(of, triangle, 1)), first),
               minus(point_of(of, corner_of(of, triangle, 2)), first));
}

double enclosed_volume(const surface *of) {
  double sum = 0;
  for (int64_t t = 0; t < of->triangle_count; ++t)
    sum += dot(minus(point_of(of, corner_of(of, t, 0)), point_of(of, 0)), area_vector(of, t));
  return sum / 6;
}

uint64_t hash_surface(const surface *of) {
  const size_t points = (size_t)of->point_count;
  const size_t triangles = (size_t)of->triangle_count;
  uint64_t hash = hash_bytes(1, of->mesh.points, 3 * points * sizeof(double));
  hash = hash_bytes(hash, of->mesh.normals, 3 * points * sizeof(float));
  hash = hash_bytes(hash, of->mesh.gradients, 3 * points * sizeof(float));
  hash = hash_bytes(hash, of->mesh.scalars, points * sizeof(double));
  hash = hash_bytes(hash, of->mesh.sample_ids, points * sizeof(int64_t));
  hash = hash_bytes(hash, of->mesh.corners, 3 * triangles * sizeof(int64_t));
  return hash_bytes(hash, of->mesh.cell_ids, triangles * sizeof(int64_t));
}

static uint64_t hash_channels(uint64_t hash, const iso_mesh *mesh, bool on_cells, int64_t tuple) {
  for (const iso_channel *c = mesh->channels; c < mesh->channels + mesh->channel_count; ++c) {
    const size_t size = (size_t)c->source.components * iso_type_size(c->source.type);
    if (c->source.on_cells == on_cells)
      hash = hash_bytes(hash, (const char *)c->values + (size_t)tuple * size, size);
  }
  return hash;
}

uint64_t hash_in_any_order(const surface *of) {
  const iso_mesh *mesh = &of->mesh;
  uint64_t *of_point = scratch(of->point_count, sizeof *of_point);
  uint64_t sum = 0;
  for (int64_t p = 0; p < of->point_count; ++p) {
    uint64_t hash = hash_bytes(1, (const double *)mesh->points + 3 * p, sizeof(double[3]));
    hash = hash_bytes(hash, mesh->normals + 3 * p, sizeof(float[3]));
    hash = hash_bytes(hash, mesh->gradients + 3 * p, sizeof(float[3]));
    hash = hash_bytes(hash, (const double *)mesh->scalars + p, sizeof(double));
    hash = hash_bytes(hash, mesh->sample_ids + p, sizeof(int64_t));
    sum += of_point[p] = hash_channels(hash, mesh, false, p);
  }
  for (int64_t t = 0; t < of->triangle_count; ++t) {
    uint64_t hash = hash_bytes(2, mesh->cell_ids + t, sizeof(int64_t));
    for (int k = 0; k < 3; ++k)
      hash = hash_bytes(hash, &of_point[corner_of(of, t, k)], sizeof *of_point);
    sum += hash_channels(hash, mesh, true, t);
  }
  return sum;
}

static int rising(const void *a, const void *b) {
  const int64_t left = *(const int64_t *)a;
  const int64_t right = *(const int64_t *)b;
  return (left > right) - (left < right);
}

/* A key is an edge's lower point, its higher point, and then one bit for its direction. */
static void count_edge_defects(const surface *of, defects *found) {
  const int64_t count = 3 * of->triangle_count;
  int64_t *keys = scratch(count, sizeof *keys);
  for (int64_t i = 0; i < count; ++i) {
    const int64_t from = corner_of(of, i / 3, (int)(i % 3));
    const int64_t to = corner_of(of, i / 3, (int)(i % 3) + 1);
    keys[i] = from < to ? 2 * (from * of->point_count + to) : 2 * (to * of->point_count + from) + 1;
  }
  qsort(keys, (size_t)count, sizeof *keys, rising);
  for (int64_t i = 0; i < count;) {
    int runs[2] = {0, 0};
    for (const int64_t edge = keys[i] / 2; i < count && keys[i] / 2 == edge; ++i)
      ++runs[keys[i] % 2];
    found->open_edges += runs[0] != runs[1];
    found->crowded_edges += runs[0] > 1 || runs[1] > 1;
  }
}

static int64_t root_of(int64_t *parents, int64_t point) {
  while (parents[point] != point)
    point = parents[point] = parents[parents[point]];
  return point;
}

const int64_t *components_of(const surface *of) {
  int64_t *parents = scratch(of->point_count, sizeof *parents);
  for (int64_t p = 0; p < of->point_count; ++p)
    parents[p] = p;
  for (int64_t i = 0; i < 2 * of->triangle_count; ++i) {
    const int64_t root = root_of(parents, corner_of(of, i / 2, 2));
    parents[root_of(parents, corner_of(of, i / 2, (int)(i % 2)))] = root;
  }
  for (int64_t p = 0; p < of->point_count; ++p)
    parents[p] = root_of(parents, p);
  return parents;
}

defects defects_of(const surface *of) {
  defects found = {.unused_points = of->point_count};
  bool *used = scratch(of->point_count, sizeof *used);
  int64_t *faces = scratch(of->triangle_count, sizeof *faces);
  for (int64_t t = 0; t < of->triangle_count; ++t) {
    int64_t points[3] = {corner_of(of, t, 0), corner_of(of, t, 1), corner_of(of, t, 2)};
    qsort(points, 3, sizeof *points, rising);
    for (int k = 0; k < 3; ++k) {
      assert_in_range(points[k], 0, of->point_count - 1);
      found.unused_points -= !used[points[k]];
      used[points[k]] = true;
      faces[t] = faces[t] * of->point_count + points[k];
    }
  }
  qsort(faces, (size_t)of->triangle_count, sizeof *faces, rising);
  for (int64_t t = 1; t < of->triangle_count; ++t)
    found.doubled_faces += faces[t] == faces[t - 1];
  count_edge_defects(of, &found);
  return found;
}

void assert_watertight(const surface *of) {
  const defects found = defects_of(of);
  assert_int_equal(found.open_edges, 0);
  assert_int_equal(found.crowded_edges, 0);
  assert_int_equal(found.doubled_faces, 0);
  assert_int_equal(found.unused_points, 0);
}

static bool is_same_point(const surface *actual, int64_t a, const surface *expected, int64_t e) {
  const vector gradient = float_triple(expected->mesh.gradients, e);
  return distance(point_of(actual, a), point_of(expected, e)) <= 1e-4 &&
         read_value(ISO_FLOAT64, actual->mesh.scalars, a) ==
             read_value(ISO_FLOAT64, expected->mesh.scalars, e) &&
         distance(float_triple(actual->mesh.gradients, a), gradient) <=
             1e-3 * (1 + length(gradient)) &&
         (length(gradient) <= 0.1 || distance(float_triple(actual->mesh.normals, a),
                                              float_triple(expected->mesh.normals, e)) <= 2e-3);
}

static bool is_same_triangle(const surface *actual, int64_t a, const surface *expected, int64_t e) {
  bool same = true;
  for (int k = 0; same && k < 3; ++k)
    same = is_same_point(actual, corner_of(actual, a, k), expected, corner_of(expected, e, k));
  return same;
}

void assert_same_triangles(const iso_volume *volume, const surface *actual,
                           const surface *expected) {
  assert_int_equal(actual->point_count, expected->point_count);
  assert_int_equal(actual->triangle_count, expected->triangle_count);
  /* A list for each cell, of triangles counted from 1. */
  int64_t *first = scratch(cell_count(volume), sizeof *first);
  int64_t *next = scratch(expected->triangle_count + 1, sizeof *next);
  for (int64_t t = 0; t < expected->triangle_count; ++t) {
    next[t + 1] = first[expected->mesh.cell_ids[t]];
    first[expected->mesh.cell_ids[t]] = t + 1;
  }
  for (int64_t t = 0; t < actual->triangle_count; ++t) {
    int64_t *partner = &first[actual->mesh.cell_ids[t]];
    while (*partner && !is_same_triangle(actual, t, expected, *partner - 1))
      partner = &next[*partner];
    assert_true(*partner);
    *partner = next[*partner];
  }
  const defects found[2] = {defects_of(actual), defects_of(expected)};
  assert_memory_equal(&found[0], &found[1], sizeof *found);
}
