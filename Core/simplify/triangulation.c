#include "simplify/triangulation.h"

/* A removal in the log. For each vertex of the ring there follow the vertex, its rim's triangle,
 * and the removal that had made that. */
enum { CENTRE, COUNT, OPEN, HEAD };
enum { VERTEX, TRIANGLE, MADE_BY, ENTRY };

void iso_triangulation_release(iso_triangulation *mesh) {
  iso_free(mesh->half_edges.items);
  iso_free(mesh->leaving.items);
  iso_free(mesh->made_by.items);
  iso_free(mesh->log.items);
}

bool iso_triangulation_build(iso_triangulation *mesh, const int32_t *corners, size_t triangles,
                             size_t vertices, const iso_spokes *spokes) {
  if (!ISO_RESERVE(mesh->half_edges, 3 * triangles) || !ISO_RESERVE(mesh->leaving, vertices) ||
      !ISO_RESERVE(mesh->made_by, triangles))
    return false;
  mesh->half_edges.count = 3 * triangles;
  mesh->made_by.count = triangles;
  mesh->log.count = 0;
  for (size_t v = 0; v < vertices; ++v)
    mesh->leaving.items[v] = ISO_GONE;
  for (size_t t = 0; t < triangles; ++t)
    mesh->made_by.items[t] = ISO_COMMITTED;
  for (int32_t i = 0; i < (int32_t)(3 * triangles); ++i) {
    const int32_t back = spokes->all.items[spokes->of_half_edge.items[i]].twin;
    const int32_t twin = back == ISO_NO_SPOKE ? ISO_NO_SPOKE : spokes->all.items[back].half_edge;
    mesh->half_edges.items[i] = (iso_half_edge){corners[i], twin < 0 ? ISO_AT_SEAM : twin};
    mesh->leaving.items[corners[i]] = i;
  }
  return true;
}

/* Whether the triangle that would fill a ring of three is there already, facing the other way. */
static bool may_be_tetrahedron(const iso_half_edge *edges, const iso_ring *ring) {
  for (int i = 0; i < 3; ++i) {
    const int32_t twin = edges[ring->rims[i]].twin;
    if (twin != ISO_AT_SEAM)
      return twin >= 0 && edges[iso_previous_half_edge(twin)].from == ring->vertices[(i + 2) % 3];
  }
  return true;
}

/* Goes round from one half-edge. Returns where it stopped: there again, at the border or a seam. */
static int32_t go_round(const iso_half_edge *edges, int32_t first, iso_ring *ring) {
  int count = 0;
  int32_t edge = first;
  int32_t back = 0;
  do {
    if (count == ISO_LONGEST_RING - 1)
      return ISO_AT_SEAM;
    const int32_t rim = iso_next_half_edge(edge);
    back = iso_previous_half_edge(edge);
    ring->rims[count] = rim;
    ring->vertices[count++] = edges[rim].from;
    edge = edges[back].twin;
  } while (edge >= 0 && edge != first);
  ring->open = edge != first;
  ring->vertices[count] = edges[back].from;
  ring->count = count + ring->open;
  return edge;
}

bool iso_find_ring(const iso_triangulation *mesh, int32_t vertex, iso_ring *ring) {
  const iso_half_edge *edges = mesh->half_edges.items;
  int32_t first = mesh->leaving.items[vertex];
  ring->centre = vertex;
  const int32_t end = go_round(edges, first, ring);
  if (end != ISO_AT_BORDER)
    return end == first && (ring->count > 3 || !may_be_tetrahedron(edges, ring));
  while (edges[first].twin >= 0)
    first = iso_next_half_edge(edges[first].twin);
  return edges[first].twin == ISO_AT_BORDER && go_round(edges, first, ring) == ISO_AT_BORDER &&
         ring->count > 2 && iso_may_join(mesh, ring->vertices[0], ring->vertices[ring->count - 1]);
}

typedef enum adjacency { APART, JOINED, UNKNOWN } adjacency;

static adjacency look_around(const iso_triangulation *mesh, int32_t a, int32_t b) {
  const iso_half_edge *edges = mesh->half_edges.items;
  const int32_t first = mesh->leaving.items[a];
  int32_t edge = first;
  do {
    const iso_half_edge back = edges[iso_previous_half_edge(edge)];
    if (back.from == b)
      return JOINED;
    edge = back.twin;
  } while (edge >= 0 && edge != first);
  if (edge != ISO_AT_BORDER)
    return edge == first ? APART : UNKNOWN;
  for (edge = first;; edge = iso_next_half_edge(edges[edge].twin)) {
    if (edges[iso_next_half_edge(edge)].from == b)
      return JOINED;
    if (edges[edge].twin < 0)
      return edges[edge].twin == ISO_AT_BORDER ? APART : UNKNOWN;
  }
}

bool iso_may_join(const iso_triangulation *mesh, int32_t a, int32_t b) {
  const adjacency seen = look_around(mesh, a, b);
  return (seen == UNKNOWN ? look_around(mesh, b, a) : seen) == APART;
}

static inline void set_half_edge(iso_triangulation *mesh, int32_t edge, int32_t from,
                                 int32_t twin) {
  mesh->half_edges.items[edge] = (iso_half_edge){from, twin};
  mesh->leaving.items[from] = edge;
  if (twin >= 0)
    mesh->half_edges.items[twin].twin = edge;
}

bool iso_remove_vertex(iso_triangulation *mesh, const iso_ring *ring, const iso_ear *ears) {
  const size_t end = mesh->log.count + HEAD + ENTRY * (size_t)ring->count;
  if (end > INT32_MAX || !ISO_RESERVE(mesh->log, end))
    return false;
  const int32_t removal = (int32_t)mesh->log.count;
  int32_t *record = mesh->log.items + removal;
  mesh->log.count = end;
  record[CENTRE] = ring->centre;
  record[COUNT] = ring->count;
  record[OPEN] = ring->open;

  /* Beyond the side from each vertex to the next of those that are left. */
  int32_t beyond[ISO_LONGEST_RING];
  int32_t *entry = record + HEAD;
  for (int i = 0; i < ring->count - ring->open; ++i, entry += ENTRY) {
    const int32_t triangle = ring->rims[i] / 3;
    beyond[i] = mesh->half_edges.items[ring->rims[i]].twin;
    entry[VERTEX] = ring->vertices[i];
    entry[TRIANGLE] = triangle;
    entry[MADE_BY] = mesh->made_by.items[triangle];
    mesh->made_by.items[triangle] = removal;
    mesh->half_edges.items[3 * (ptrdiff_t)triangle].from = ISO_GONE;
  }
  if (ring->open) {
    entry[VERTEX] = ring->vertices[ring->count - 1];
    beyond[ring->count - 1] = ISO_AT_BORDER;
  }
  for (int t = 0; t < ring->count - 2; ++t) {
    const int32_t first = ring->rims[t] / 3 * 3;
    const uint8_t *at = ears[t].places;
    set_half_edge(mesh, first, ring->vertices[at[0]], beyond[at[0]]);
    set_half_edge(mesh, first + 1, ring->vertices[at[1]], beyond[at[1]]);
    set_half_edge(mesh, first + 2, ring->vertices[at[2]],
                  t == ring->count - 3 ? beyond[at[2]] : ISO_AT_SEAM);
    beyond[at[0]] = first + 2;
  }
  mesh->leaving.items[ring->centre] = ISO_GONE;
  return true;
}

/* The twin of the half-edge between two vertices, which one of the removal's ears has. */
static int32_t beyond_side(const iso_triangulation *mesh, const int32_t *record, int32_t from,
                           int32_t to) {
  const iso_half_edge *edges = mesh->half_edges.items;
  for (int i = 0;; ++i) {
    const int32_t edge = 3 * record[HEAD + i / 3 * ENTRY + TRIANGLE] + i % 3;
    if (edges[edge].from == from && edges[iso_next_half_edge(edge)].from == to)
      return edges[edge].twin;
  }
}

/* Its ears must all be there. */
static void put_back(iso_triangulation *mesh, const int32_t *record, iso_ring *ring) {
  *ring = (iso_ring){record[CENTRE], record[COUNT], .open = record[OPEN]};
  const int triangles = ring->count - ring->open;
  int32_t beyond[ISO_LONGEST_RING];
  for (int i = 0; i < ring->count; ++i)
    ring->vertices[i] = record[HEAD + i * ENTRY + VERTEX];
  for (int i = 0; i < triangles; ++i) {
    beyond[i] = beyond_side(mesh, record, ring->vertices[i], ring->vertices[(i + 1) % ring->count]);
    ring->rims[i] = 3 * record[HEAD + i * ENTRY + TRIANGLE] + 1;
  }
  for (int i = 0; i < triangles; ++i) {
    const int32_t rim = ring->rims[i];
    const int32_t before = i > 0 ? ring->rims[i - 1] + 1 : ISO_AT_BORDER;
    const int32_t after = i + 1 == ring->count ? ring->rims[0] - 1 : ISO_AT_BORDER;
    set_half_edge(mesh, rim - 1, ring->centre, before);
    set_half_edge(mesh, rim, ring->vertices[i], beyond[i]);
    set_half_edge(mesh, rim + 1, ring->vertices[(i + 1) % ring->count], after);
    mesh->made_by.items[rim / 3] = record[HEAD + i * ENTRY + MADE_BY];
  }
}

/* The removal that has since changed one of this one's ears, or this one. */
static int32_t find_later(const iso_triangulation *mesh, int32_t removal) {
  const int32_t *record = mesh->log.items + removal;
  int32_t latest = removal;
  for (int t = 0; t < record[COUNT] - 2; ++t)
    latest = ISO_MAX(latest, mesh->made_by.items[record[HEAD + t * ENTRY + TRIANGLE]]);
  return latest;
}

int32_t iso_undo_removal(iso_triangulation *mesh, int32_t triangle, iso_restored *restored,
                         void *context) {
  const int32_t wanted = mesh->made_by.items[triangle];
  for (int32_t removal = ISO_COMMITTED; removal != wanted;) {
    removal = wanted;
    for (int32_t later = 0; (later = find_later(mesh, removal)) != removal;)
      removal = later;
    iso_ring ring;
    put_back(mesh, mesh->log.items + removal, &ring);
    restored(context, &ring);
  }
  return mesh->log.items[wanted + CENTRE];
}
