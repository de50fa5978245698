#include "simplify/decimator.h"

#include "simplify/ears.h"

/* Limits for the estimate, as shares of the distance. Below the first, few removals are taken back,
 * so sweeps go on unproved while they remove a share of the vertices. Each later sweep is proved.
 */
static const float SAFE_LIMIT = 0.5F;
static const float LATER_LIMITS[] = {0.8F, 1.1F, 1.4F};
enum { WORTH_A_SWEEP = 20 }; /* one in this many */

void iso_decimator_release(iso_decimator *decimator) {
  iso_full_mesh_release(&decimator->full);
  iso_triangulation_release(&decimator->mesh);
  iso_charts_release(&decimator->charts);
  iso_spokes_release(&decimator->spokes);
  iso_free(decimator->specks.items);
  iso_free(decimator->cells.items);
  iso_free(decimator->proofs.items);
  iso_free(decimator->unproved.items);
  iso_free(decimator->candidates.items);
  iso_free(decimator->movable.items);
  iso_free(decimator->corners.items);
  iso_free(decimator->borders.items);
}

static bool is_gone(const iso_decimator *work, int32_t triangle) {
  return work->mesh.half_edges.items[3 * (ptrdiff_t)triangle].from == ISO_GONE;
}

/* Removes vertices that are not neighbours. Returns how many, or -1 if memory ran out. */
static int32_t sweep(iso_decimator *work, float limit) {
  iso_candidate *candidates = work->candidates.items;
  size_t kept = 0;
  ++work->sweep;
  for (size_t i = 0; i < work->movable.count; ++i) {
    const int32_t vertex = work->movable.items[i];
    work->movable.items[kept++] = vertex;
    if (candidates[vertex].estimate > limit || candidates[vertex].sweep == work->sweep)
      continue;
    iso_ring ring;
    iso_ear ears[ISO_LONGEST_RING];
    candidates[vertex].estimate =
        iso_find_ring(&work->mesh, vertex, &ring)
            ? iso_choose_ears(&work->full, &work->mesh, &ring, limit, ears)
            : INFINITY;
    if (candidates[vertex].estimate > limit)
      continue;
    if (!iso_remove_vertex(&work->mesh, &ring, ears))
      return -1;
    --kept;
    for (int k = 0; k < ring.count; ++k)
      candidates[ring.vertices[k]] = (iso_candidate){0, work->sweep};
  }
  const size_t removed = work->movable.count - kept;
  work->movable.count = kept;
  return (int32_t)removed;
}

static void queue_proof(iso_decimator *work, int32_t triangle) {
  iso_proof *proof = &work->proofs.items[triangle];
  proof->paths[0] = proof->paths[1] = proof->paths[2] = ISO_NO_PATH;
  if (!proof->is_queued)
    work->unproved.items[work->unproved.count++] = triangle;
  proof->is_queued = true;
}

static void on_restored(void *context, const iso_ring *ring) {
  iso_decimator *work = context;
  work->movable.items[work->movable.count++] = ring->centre;
  work->candidates.items[ring->centre].estimate = 0;
  for (int i = 0; i < ring->count - ring->open; ++i)
    queue_proof(work, ring->rims[i] / 3);
}

static iso_path path_of(iso_decimator *work, int32_t half_edge) {
  const iso_half_edge *edges = work->mesh.half_edges.items;
  iso_path *path = &work->proofs.items[half_edge / 3].paths[half_edge % 3];
  const int32_t twin = edges[half_edge].twin;
  if (*path != ISO_NO_PATH)
    return *path;
  *path = (twin == ISO_AT_BORDER ? iso_trace_border : iso_trace_path)(
      &work->charts, edges[half_edge].from, edges[iso_next_half_edge(half_edge)].from);
  if (twin >= 0)
    work->proofs.items[twin / 3].paths[twin % 3] = iso_reverse_path(&work->charts, *path);
  return *path;
}

static bool prove(iso_decimator *work, int32_t triangle) {
  iso_proof *proof = &work->proofs.items[triangle];
  int32_t corners[3];
  for (int k = 0; k < 3; ++k) {
    corners[k] = work->mesh.half_edges.items[3 * triangle + k].from;
    if (path_of(work, 3 * triangle + k) == ISO_NO_PATH)
      return false;
  }
  return iso_is_upright(&work->full, corners) &&
         iso_chart_fits(&work->charts, corners, proof->paths, &proof->middle);
}

static bool is_new(const iso_decimator *work, int32_t triangle) {
  return work->mesh.made_by.items[triangle] != ISO_COMMITTED && !is_gone(work, triangle);
}

static void take_back(iso_decimator *work, int32_t triangle) {
  const int32_t vertex = iso_undo_removal(&work->mesh, triangle, on_restored, work);
  work->candidates.items[vertex].estimate = INFINITY;
}

/* An inverted speck goes back to its last commit. Returns whether there was one. */
static bool take_back_inversions(iso_decimator *work) {
  bool any = false;
  iso_specks_measure(&work->specks, &work->full, &work->mesh);
  for (int32_t t = 0; t < (int32_t)work->mesh.made_by.count; ++t)
    while (
        is_new(work, t) &&
        iso_speck_is_inverted(&work->specks, work->mesh.half_edges.items[3 * (ptrdiff_t)t].from)) {
      take_back(work, t);
      any = true;
    }
  return any;
}

/* Proves the new triangles, and takes back the removals that made the others. */
static void commit(iso_decimator *work) {
  int32_t *made_by = work->mesh.made_by.items;
  const int32_t triangles = (int32_t)work->mesh.made_by.count;
  work->charts.paths.count = 0;
  for (int32_t t = triangles - 1; t >= 0; --t)
    if (is_new(work, t))
      queue_proof(work, t);
  do
    while (work->unproved.count > 0) {
      const int32_t t = work->unproved.items[--work->unproved.count];
      work->proofs.items[t].is_queued = false;
      if (is_new(work, t) && !prove(work, t))
        take_back(work, t);
    }
  while (take_back_inversions(work));
  for (int32_t t = 0; t < triangles; ++t) {
    if (is_new(work, t))
      work->cells.items[t] = work->full.vertices.items[work->proofs.items[t].middle].cell;
    made_by[t] = ISO_COMMITTED;
  }
  work->mesh.log.count = 0;
}

static bool remove_vertices(iso_decimator *work) {
  int32_t removed = 0;
  do
    removed = sweep(work, SAFE_LIMIT);
  while (removed > (int32_t)work->movable.count / WORTH_A_SWEEP);
  for (size_t i = 0; removed >= 0 && i < sizeof LATER_LIMITS / sizeof *LATER_LIMITS; ++i) {
    commit(work);
    removed = sweep(work, LATER_LIMITS[i]);
  }
  if (removed >= 0)
    commit(work);
  return removed >= 0 && !work->charts.out_of_memory;
}

/* Whether the full mesh has that edge on its border. One between fixed vertices may be a seam. */
static bool is_on_full_border(const iso_full_mesh *full, int32_t from, int32_t to) {
  const int32_t back = iso_spoke_between(&full->spokes, to, from);
  return back != ISO_NO_SPOKE && full->spokes.all.items[back].half_edge == ISO_NO_SPOKE &&
         !(full->fixed.items[from] && full->fixed.items[to]);
}

static bool begin(iso_decimator *work, const int32_t *corners, const uint8_t *borders,
                  size_t triangles, const iso_spokes *spokes) {
  const size_t vertices = work->full.vertices.count;
  if (!iso_triangulation_build(&work->mesh, corners, triangles, vertices, spokes) ||
      !iso_charts_begin(&work->charts, &work->full) || !ISO_RESERVE(work->proofs, triangles) ||
      !ISO_RESERVE(work->unproved, triangles) || !ISO_RESERVE(work->candidates, vertices) ||
      !ISO_RESERVE(work->movable, vertices))
    return false;
  for (int32_t i = 0; i < (int32_t)(3 * triangles); ++i) {
    iso_half_edge *edge = &work->mesh.half_edges.items[i];
    if (edge->twin == ISO_AT_SEAM &&
        ((borders && borders[i / 3] >> i % 3 & 1) ||
         is_on_full_border(&work->full, edge->from, corners[iso_next_half_edge(i)])))
      edge->twin = ISO_AT_BORDER;
  }
  work->movable.count = 0;
  work->sweep = 0;
  for (size_t v = 0; v < vertices; ++v) {
    work->candidates.items[v] = (iso_candidate){0, 0};
    if (work->mesh.leaving.items[v] != ISO_GONE && !work->full.fixed.items[v])
      work->movable.items[work->movable.count++] = (int32_t)v;
  }
  return iso_specks_find(&work->specks, &work->full, &work->mesh);
}

static bool take_given(iso_decimator *work, const iso_key_layout *keys,
                       const iso_simple_triangle *given, size_t count, iso_simple_triangles *left) {
  if (!ISO_RESERVE(work->corners, 3 * count) || !ISO_RESERVE(work->cells, count) ||
      !ISO_RESERVE(work->borders, count))
    return false;
  size_t taken = 0;
  for (size_t t = 0; t < count; ++t) {
    bool is_here = true;
    for (size_t k = 0; k < 3; ++k)
      is_here &= (work->corners.items[3 * taken + k] =
                      iso_full_mesh_find(&work->full, keys, given[t].corners[k])) >= 0;
    work->cells.items[taken] = given[t].cell;
    work->borders.items[taken] = given[t].borders;
    taken += is_here;
    if (!is_here && !ISO_APPEND(*left, given[t]))
      return false;
  }
  return iso_spokes_build(&work->spokes, work->corners.items, taken, work->full.vertices.count) &&
         begin(work, work->corners.items, work->borders.items, taken, &work->spokes);
}

static bool take_full(iso_decimator *work) {
  const iso_full_mesh *full = &work->full;
  if (!ISO_RESERVE(work->cells, full->cells.count))
    return false;
  for (size_t t = 0; t < full->cells.count; ++t)
    work->cells.items[t] = full->cells.items[t];
  return begin(work, full->corners.items, NULL, full->cells.count, &full->spokes);
}

bool iso_decimate(iso_decimator *decimator, const iso_key_layout *keys,
                  const iso_simple_triangle *given, size_t count, iso_simple_triangles *left) {
  if (!(count > 0 ? take_given(decimator, keys, given, count, left) : take_full(decimator)) ||
      !remove_vertices(decimator))
    return false;
  for (int32_t t = 0; t < (int32_t)decimator->mesh.made_by.count; ++t) {
    if (is_gone(decimator, t))
      continue;
    iso_simple_triangle triangle = {.cell = decimator->cells.items[t]};
    for (int k = 0; k < 3; ++k) {
      const iso_half_edge edge = decimator->mesh.half_edges.items[3 * t + k];
      triangle.corners[k] = decimator->full.vertices.items[edge.from].edge;
      triangle.borders |= (uint8_t)((edge.twin == ISO_AT_BORDER) << k);
    }
    if (!ISO_APPEND(*left, triangle))
      return false;
  }
  return true;
}
