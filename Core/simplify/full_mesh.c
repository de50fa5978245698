#include "simplify/full_mesh.h"

#include "extract/kernels.h"
#include "geometry/matrix.h"

void iso_full_mesh_release(iso_full_mesh *mesh) {
  iso_free(mesh->vertices.items);
  iso_free(mesh->points.items);
  iso_free(mesh->normals.items);
  iso_free(mesh->fixed.items);
  iso_free(mesh->corners.items);
  iso_free(mesh->cells.items);
  iso_free(mesh->vertex_of_edge.items);
  iso_spokes_release(&mesh->spokes);
}

bool iso_brick_has_surface(const iso_full_surface *surface, iso_node brick) {
  const int64_t id = iso_node_id(surface->index, brick);
  const uint8_t *chosen = surface->surface.chosen_bricks;
  return iso_node_spans(surface->index, id, surface->surface.isovalue) && (!chosen || chosen[id]);
}

void iso_area_in_world(const iso_full_mesh *mesh, const int32_t corners[3], double area[3]) {
  const iso_full_vertex *all = mesh->vertices.items;
  double sides[2][3];
  for (int i = 0; i < 6; ++i)
    sides[i / 3][i % 3] =
        (double)all[corners[1 + i / 3]].position[i % 3] - all[corners[0]].position[i % 3];
  iso_cross_product(sides[0], sides[1], area);
}

bool iso_is_upright(const iso_full_mesh *mesh, const int32_t corners[3]) {
  static const double LEAST_AGREEMENT = 0.05;
  double area[3];
  double along = 0;
  double squared = 0;
  iso_area_in_world(mesh, corners, area);
  for (int axis = 0; axis < 3; ++axis) {
    squared += area[axis] * area[axis];
    for (int k = 0; k < 3; ++k)
      along += area[axis] * mesh->vertices.items[corners[k]].normal[axis];
  }
  return along >= LEAST_AGREEMENT * sqrt(squared);
}

static int32_t samples_along(const iso_subdomain *subdomain, int axis) {
  return (subdomain->end[axis] - subdomain->first[axis]) * ISO_BRICK_CELLS + 1;
}

/* An edge's place in the table of vertices, or -1 if it starts outside the subdomain. */
static int32_t slot_of(const iso_subdomain *subdomain, const int32_t start[3], int axis) {
  int32_t slot = 0;
  for (int k = 2; k >= 0; --k) {
    const int32_t at = start[k] - subdomain->first[k] * ISO_BRICK_CELLS;
    if (at < 0 || at >= samples_along(subdomain, k))
      return -1;
    slot = slot * samples_along(subdomain, k) + at;
  }
  return 3 * slot + axis;
}

static int32_t find_in_slot(const iso_full_mesh *mesh, int32_t slot, iso_key edge) {
  const int32_t vertex = mesh->vertex_of_edge.items[slot];
  return (size_t)vertex < mesh->vertices.count && mesh->vertices.items[vertex].edge == edge ? vertex
                                                                                            : -1;
}

int32_t iso_full_mesh_find(const iso_full_mesh *mesh, const iso_key_layout *keys, iso_key edge) {
  int32_t start[3];
  iso_key_sample(keys, edge, start);
  const int32_t slot = slot_of(&mesh->subdomain, start, iso_key_axis(edge));
  return slot < 0 ? -1 : find_in_slot(mesh, slot, edge);
}

/* Along each axis, the samples at which the subdomain is cut from the next. */
typedef struct cuts {
  int32_t low[3];
  int32_t high[3];
} cuts;

static cuts cuts_of(const iso_volume *volume, const iso_subdomain *subdomain) {
  cuts faces;
  for (int axis = 0; axis < 3; ++axis) {
    const int32_t last = (int32_t)volume->samples[axis] - 1;
    const int32_t low = subdomain->first[axis] * ISO_BRICK_CELLS;
    const int32_t high = subdomain->end[axis] * ISO_BRICK_CELLS;
    faces.low[axis] = low > 0 ? low : -1;
    faces.high[axis] = high < last ? high : last + 1;
  }
  return faces;
}

static bool is_on_cut(const cuts *faces, const int32_t start[3], int axis) {
  bool on_cut = false;
  for (int k = 0; k < 3; ++k)
    on_cut |= k != axis && (start[k] <= faces->low[k] || start[k] >= faces->high[k]);
  return on_cut;
}

static void sample_at(const iso_brick *brick, int32_t place, int32_t sample[3]) {
  iso_tile_offset(place, sample);
  for (int axis = 0; axis < 3; ++axis)
    sample[axis] += (int32_t)brick->corner[axis];
}

/* Numbers the brick's vertices, and leaves in its list only those that no earlier brick had. */
static void weld_vertices(iso_full_mesh *mesh, const iso_full_surface *surface, iso_brick *brick) {
  const int listed = brick->vertex_count;
  brick->vertex_count = 0;
  for (int i = 0; i < listed; ++i) {
    const uint16_t edge = brick->edges[i];
    int32_t start[3];
    sample_at(brick, iso_edge_start(edge), start);
    const iso_key key = iso_key_of(&surface->keys, start, iso_edge_axis(edge));
    const int32_t slot = slot_of(&mesh->subdomain, start, iso_edge_axis(edge));
    int32_t vertex = find_in_slot(mesh, slot, key);
    if (vertex < 0) {
      vertex = mesh->vertex_of_edge.items[slot] = (int32_t)mesh->vertices.count++;
      mesh->vertices.items[vertex].edge = key;
      brick->edges[brick->vertex_count++] = edge;
    }
    brick->number_of_edge[edge] = vertex;
  }
}

static void place_vertices(iso_full_mesh *mesh, const iso_full_surface *surface, iso_brick *brick,
                           const cuts *faces) {
  float positions[3 * ISO_BRICK_MAX_VERTICES];
  float normals[3 * ISO_BRICK_MAX_VERTICES];
  iso_extract_kernels()->place_vertices(&surface->surface, brick, brick->vertex_count,
                                        &(iso_vertex_out){positions, .normals = normals});
  size_t vertex = mesh->vertices.count - (size_t)brick->vertex_count;
  for (ptrdiff_t i = 0; i < brick->vertex_count; ++i, ++vertex) {
    const int axis = iso_edge_axis(brick->edges[i]);
    int32_t start[3];
    sample_at(brick, iso_edge_start(brick->edges[i]), start);
    const iso_point point = iso_metric_point(&surface->metric, start, axis, brick->weights[i]);
    memcpy(mesh->vertices.items[vertex].position, positions + 3 * i, sizeof(float[3]));
    memcpy(mesh->vertices.items[vertex].normal, normals + 3 * i, sizeof(float[3]));
    mesh->points.items[vertex] = point;
    mesh->normals.items[vertex] = iso_metric_normal(&surface->metric, normals + 3 * i);
    mesh->fixed.items[vertex] = is_on_cut(faces, start, axis) || !(point[ISO_ROOM] > 0);
  }
}

static void add_triangles(iso_full_mesh *mesh, const iso_full_surface *surface,
                          const iso_brick *brick) {
  for (int t = 0; t < brick->triangle_count; ++t) {
    int32_t first[3];
    sample_at(brick, brick->triangle_cells[t], first);
    const iso_key cell = iso_key_of(&surface->keys, first, 0);
    mesh->cells.items[mesh->cells.count++] = cell;
    for (int k = 0; k < 3; ++k) {
      const int32_t vertex = brick->number_of_edge[brick->corner_edges[3 * t + k]];
      mesh->corners.items[mesh->corners.count++] = vertex;
      mesh->vertices.items[vertex].cell = cell;
    }
  }
}

static bool add_brick(iso_full_mesh *mesh, const iso_full_surface *surface, iso_brick *brick,
                      const cuts *faces) {
  iso_extract_kernels()->connect(&surface->surface, brick);
  const size_t vertices = mesh->vertices.count + (size_t)brick->vertex_count;
  const size_t triangles = mesh->cells.count + (size_t)brick->triangle_count;
  if (!ISO_RESERVE(mesh->vertices, vertices) || !ISO_RESERVE(mesh->corners, 3 * triangles) ||
      !ISO_RESERVE(mesh->cells, triangles) || !ISO_RESERVE(mesh->points, vertices) ||
      !ISO_RESERVE(mesh->normals, vertices) || !ISO_RESERVE(mesh->fixed, vertices))
    return false;
  weld_vertices(mesh, surface, brick);
  place_vertices(mesh, surface, brick, faces);
  add_triangles(mesh, surface, brick);
  return true;
}

static bool is_near_shared_face(const iso_full_surface *surface, iso_key edge) {
  const iso_volume *volume = surface->surface.volume;
  int32_t start[3];
  iso_key_sample(&surface->keys, edge, start);
  bool near = false;
  for (int axis = 0; axis < 3; ++axis)
    near |= axis != iso_key_axis(edge) &&
            (((volume->shared_faces >> 2 * axis & 1) && start[axis] <= ISO_GHOST_CELLS) ||
             ((volume->shared_faces >> 2 * axis & 2) &&
              start[axis] >= volume->samples[axis] - 1 - ISO_GHOST_CELLS));
  return near;
}

/* At a shared face the surface goes on in another block or rank, which must find its rim there. */
static void fix_rims(iso_full_mesh *mesh, const iso_full_surface *surface) {
  for (size_t v = 0; v < mesh->vertices.count; ++v) {
    const iso_hub *hub = &mesh->spokes.hubs.items[v];
    const bool on_border = hub->first + hub->count == hub[1].first;
    if (hub->pinched || (on_border && is_near_shared_face(surface, mesh->vertices.items[v].edge)))
      mesh->fixed.items[v] = true;
  }
}

bool iso_full_mesh_extract(iso_full_mesh *mesh, const iso_full_surface *surface,
                           iso_subdomain subdomain, iso_brick *scratch) {
  mesh->subdomain = subdomain;
  mesh->vertices.count = mesh->corners.count = mesh->cells.count = 0;
  size_t edges = 3;
  for (int axis = 0; axis < 3; ++axis)
    edges *= (size_t)samples_along(&subdomain, axis);
  if (!ISO_RESERVE(mesh->vertex_of_edge, edges))
    return false;
  const cuts faces = cuts_of(surface->surface.volume, &subdomain);
  iso_node brick = {.level = 0};
  for (brick.at[2] = subdomain.first[2]; brick.at[2] < subdomain.end[2]; ++brick.at[2])
    for (brick.at[1] = subdomain.first[1]; brick.at[1] < subdomain.end[1]; ++brick.at[1])
      for (brick.at[0] = subdomain.first[0]; brick.at[0] < subdomain.end[0]; ++brick.at[0]) {
        if (!iso_brick_has_surface(surface, brick))
          continue;
        iso_brick_classify(&surface->surface, brick.at, false, scratch);
        if (!add_brick(mesh, surface, scratch, &faces))
          return false;
      }
  if (!iso_spokes_build(&mesh->spokes, mesh->corners.items, mesh->cells.count,
                        mesh->vertices.count))
    return false;
  fix_rims(mesh, surface);
  return true;
}
