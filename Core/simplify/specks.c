#include "simplify/specks.h"

static int32_t find_root(iso_component *all, int32_t vertex) {
  while (all[vertex].root != vertex)
    vertex = all[vertex].root = all[all[vertex].root].root;
  return vertex;
}

bool iso_specks_find(iso_specks *specks, const iso_full_mesh *full, const iso_triangulation *mesh) {
  if (!ISO_RESERVE(*specks, full->vertices.count))
    return false;
  iso_component *all = specks->items;
  const iso_half_edge *edges = mesh->half_edges.items;
  const int32_t vertices = (int32_t)(specks->count = full->vertices.count);
  for (int32_t v = 0; v < vertices; ++v)
    all[v] = (iso_component){.root = v};
  for (int32_t i = 0; i < (int32_t)mesh->half_edges.count; ++i) {
    if (edges[i].twin > i)
      continue;
    const int32_t a = find_root(all, edges[i].from);
    const int32_t b = find_root(all, edges[iso_next_half_edge(i)].from);
    all[ISO_MAX(a, b)].root = ISO_MIN(a, b);
    all[ISO_MIN(a, b)].is_open = all[a].is_open || all[b].is_open || edges[i].twin < 0;
  }
  for (int32_t v = 0; v < vertices; ++v)
    all[v].root = all[all[v].root].root;
  iso_specks_measure(specks, full, mesh);
  for (int32_t v = 0; v < vertices; ++v)
    all[v].first_volume = all[v].volume;
  return true;
}

void iso_specks_measure(iso_specks *specks, const iso_full_mesh *full,
                        const iso_triangulation *mesh) {
  for (size_t v = 0; v < specks->count; ++v)
    specks->items[v].volume = 0;
  const iso_half_edge *edges = mesh->half_edges.items;
  for (const iso_half_edge *edge = edges; edge < edges + mesh->half_edges.count; edge += 3) {
    if (edge->from == ISO_GONE || specks->items[specks->items[edge->from].root].is_open)
      continue;
    const int32_t root = specks->items[edge->from].root;
    double area[3];
    iso_area_in_world(full, (const int32_t[3]){edge[0].from, edge[1].from, edge[2].from}, area);
    for (int axis = 0; axis < 3; ++axis)
      specks->items[root].volume +=
          area[axis] * ((double)full->vertices.items[edge->from].position[axis] -
                        full->vertices.items[root].position[axis]);
  }
}
