/* A mesh with levels of detail. Its bricks differ in size, so points on their faces are welded by
 * the samples of their edges. Filling makes each piece again instead of keeping them all. */
#include "mesh/plan.h"

#include "detail/cut.h"
#include "detail/piece.h"
#include "extract/carry.h"
#include "mesh/output.h"
#include "runtime/memory.h"
#include "volume/array.h"

#include <stdatomic.h>
#include <string.h>

typedef struct shared_vertex {
  int64_t start;
  int64_t end;
  int64_t id; /* its point's */
  int32_t vertex;
  bool own; /* no earlier piece has it */
} shared_vertex;

typedef struct counted_piece {
  iso_brick_spec spec;
  int32_t surface;
  int32_t shared_count;
  shared_vertex *shared;
  int64_t first_point; /* the counts themselves, until they are summed */
  int64_t first_triangle;
} counted_piece;

struct iso_adaptive_plan {
  ISO_LIST(iso_piece_source) sources;
  ISO_LIST(counted_piece) pieces;
};

void iso_adaptive_destroy(iso_adaptive_plan *plan) {
  if (!plan)
    return;
  for (size_t i = 0; i < plan->sources.count; ++i)
    iso_free(plan->sources.items[i].merges);
  for (size_t i = 0; i < plan->pieces.count; ++i)
    iso_free(plan->pieces.items[i].shared);
  iso_free(plan->sources.items);
  iso_free(plan->pieces.items);
  iso_free(plan);
}

iso_brick_spec iso_adaptive_spec(const iso_adaptive_plan *plan, int64_t piece) {
  return plan->pieces.items[piece].spec;
}

static void keep_share(const iso_mesh_plan *of) {
  iso_adaptive_plan *plan = of->adaptive;
  const int64_t count = (int64_t)plan->pieces.count;
  const int64_t first = iso_share_start(of, count, of->share);
  plan->pieces.count = (size_t)(iso_share_start(of, count, of->share + 1) - first);
  for (size_t i = 0; i < plan->pieces.count; ++i)
    plan->pieces.items[i] = plan->pieces.items[(size_t)first + i];
}

static bool list_pieces(const iso_mesh_plan *plan, const iso_scope *scope, const iso_cut *cut,
                        int32_t surface, iso_node node) {
  const int64_t id = iso_node_id(scope->index, node);
  if (!iso_node_spans(scope->index, id, plan->surfaces[surface].isovalue) ||
      !iso_scope_has(scope, node))
    return true;
  if (iso_cut_ends_at(cut, scope->index, node)) {
    const bool merging = plan->adaptive->sources.items[surface].merges != NULL;
    const counted_piece piece = {
        {node, iso_unlike_neighbours(scope->index, node, merging, iso_same_cut, cut)},
        .surface = surface};
    const uint8_t *chosen = plan->surfaces[surface].chosen_bricks;
    return (chosen && !chosen[id]) || ISO_APPEND(plan->adaptive->pieces, piece);
  }
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(scope->index, node, octant, &child) &&
        !list_pieces(plan, scope, cut, surface, child))
      return false;
  }
  return true;
}

typedef struct piece_job {
  const iso_mesh_plan *plan;
  const iso_mesh *mesh;
  const double *shift;
  iso_piece_source *sources;
  const double *earlier;
  uint8_t *marks;
  iso_thread_scratch scratch;
  atomic_bool failed;
} piece_job;

static bool is_on_face(const iso_volume *volume, iso_node node, int64_t start, int64_t end) {
  const int64_t side = (int64_t)ISO_BRICK_CELLS << node.level;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t at = start % volume->samples[axis];
    if (at % side == 0 && at == end % volume->samples[axis])
      return true;
    start /= volume->samples[axis];
    end /= volume->samples[axis];
  }
  return false;
}

static void count_pieces(void *context, int64_t begin, int64_t end, int worker) {
  piece_job *job = context;
  const iso_piece *piece = &job->scratch.of_worker[worker].piece;
  for (counted_piece *counted = job->plan->adaptive->pieces.items + begin; begin < end;
       ++begin, ++counted) {
    iso_piece_make(&job->sources[counted->surface], counted->spec, &job->scratch.of_worker[worker]);
    uint16_t on_faces[ISO_PIECE_MAX_VERTICES];
    int count = 0;
    for (int v = 0; v < piece->vertex_count; ++v)
      if (is_on_face(&job->plan->volume, counted->spec.node, piece->starts[v], piece->ends[v]))
        on_faces[count++] = (uint16_t)v;
    counted->shared = iso_alloc((size_t)count, sizeof *counted->shared);
    job->failed |= !counted->shared;
    for (int i = 0; counted->shared && i < count; ++i)
      counted->shared[i] = (shared_vertex){piece->starts[on_faces[i]], piece->ends[on_faces[i]],
                                           .vertex = on_faces[i]};
    counted->shared_count = count;
    counted->first_point = piece->vertex_count;
    counted->first_triangle = piece->triangle_count;
  }
}

static void weld_piece(iso_mesh_plan *plan, counted_piece *piece, const shared_vertex **table,
                       int bits, int64_t surface_start) {
  int64_t borrowed = 0;
  for (shared_vertex *vertex = piece->shared; vertex < piece->shared + piece->shared_count;
       ++vertex) {
    size_t slot = ((uint64_t)vertex->start * 0x9e3779b97f4a7c15U + (uint64_t)vertex->end) *
                      0xd1342543de82ef95U >>
                  (64 - bits);
    while (table[slot] && (table[slot]->start != vertex->start || table[slot]->end != vertex->end ||
                           table[slot]->id < surface_start))
      slot = (slot + 1) & (((size_t)1 << bits) - 1);
    vertex->own = !table[slot];
    vertex->id = vertex->own ? plan->point_count + vertex->vertex - borrowed : table[slot]->id;
    if (vertex->own)
      table[slot] = vertex;
    borrowed += !vertex->own;
  }
  const int64_t counts[2] = {piece->first_point - borrowed, piece->first_triangle};
  piece->first_point = plan->point_count;
  piece->first_triangle = plan->triangle_count;
  plan->point_count += counts[0];
  plan->triangle_count += counts[1];
}

static bool weld(iso_mesh_plan *plan) {
  counted_piece *pieces = plan->adaptive->pieces.items;
  size_t shared = 0;
  for (size_t i = 0; i < plan->adaptive->pieces.count; ++i)
    shared += (size_t)pieces[i].shared_count;
  int bits = 4;
  while ((size_t)1 << bits < shared + shared / 2)
    ++bits;
  const shared_vertex **table = iso_alloc_zeroed((size_t)1 << bits, sizeof(void *));
  int64_t surface_start = 0;
  for (size_t i = 0; table && i < plan->adaptive->pieces.count; ++i) {
    if (i > 0 && pieces[i].surface != pieces[i - 1].surface)
      surface_start = plan->point_count;
    weld_piece(plan, &pieces[i], table, bits, surface_start);
  }
  iso_free(table);
  return table != NULL;
}

static iso_status run(piece_job *job, iso_task *task, const iso_progress *progress) {
  if (!iso_scratch_reserve(&job->scratch))
    return ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  const iso_status status = iso_plan_run(
      job->plan, (iso_brick_run){NULL, job->plan->brick_count, job->mesh, progress, &done}, task,
      job);
  iso_free(job->scratch.of_worker);
  return job->failed ? ISO_OUT_OF_MEMORY : status;
}

static bool add_surface(iso_mesh_plan *plan, const iso_mesh_request *request,
                        const iso_scope *scope, const iso_cut *cut, int32_t i) {
  const iso_piece_source source = {
      iso_surface_of(&plan->volume, request->isovalues[i], (const double[3]){0, 0, 0}),
      .index = request->index};
  return ISO_APPEND(plan->adaptive->sources, source) &&
         (request->detail->kind != ISO_DETAIL_ERROR_BOUND ||
          iso_piece_source_merge(&plan->adaptive->sources.items[i],
                                 request->detail->error_percent)) &&
         list_pieces(plan, scope, cut, i, iso_scope_root(scope));
}

/* Moves the piece's own vertices to the front, and finds every vertex's point. */
static int keep_own_vertices(const counted_piece *counted, iso_piece *piece, int64_t *ids) {
  const shared_vertex *shared = counted->shared;
  int own = 0;
  for (int v = 0; v < piece->vertex_count; ++v) {
    const bool listed = shared < counted->shared + counted->shared_count && shared->vertex == v;
    const bool borrowed = listed && !shared->own;
    ids[v] = borrowed ? shared->id : counted->first_point + own;
    shared += listed;
    if (!borrowed)
      iso_piece_move_vertex(piece, own++, v);
  }
  return own;
}

static void fill_pieces(void *context, int64_t begin, int64_t end, int worker) {
  const piece_job *job = context;
  const iso_mesh *mesh = job->mesh;
  iso_piece *piece = &job->scratch.of_worker[worker].piece;
  for (const counted_piece *counted = job->plan->adaptive->pieces.items + begin; begin < end;
       ++begin, ++counted) {
    const iso_piece_source *source = &job->sources[counted->surface];
    iso_piece_make(source, counted->spec, &job->scratch.of_worker[worker]);
    int64_t ids[ISO_PIECE_MAX_VERTICES];
    const iso_edge_points points =
        iso_carried_points(piece, keep_own_vertices(counted, piece, ids));
    const size_t triples = 3 * (size_t)points.count * sizeof(float);
    iso_mesh_write_points(mesh, counted->first_point, points.count, piece->positions, job->shift,
                          source->surface.isovalue);
    if (mesh->normals)
      memcpy(mesh->normals + 3 * counted->first_point, piece->normals, triples);
    if (mesh->gradients)
      memcpy(mesh->gradients + 3 * counted->first_point, piece->gradients, triples);
    for (int64_t i = 0; i < (int64_t)3 * piece->triangle_count; ++i)
      iso_set_id(mesh->id_type, mesh->corners, 3 * counted->first_triangle + i,
                 ids[piece->corners[i]]);
    for (int64_t t = counted->first_triangle + 1;
         mesh->offsets && t <= counted->first_triangle + piece->triangle_count; ++t)
      iso_set_id(mesh->id_type, mesh->offsets, t, 3 * t);
    iso_mesh_write_carried(mesh, counted->first_point, &points, counted->first_triangle,
                           piece->cells, piece->triangle_count);
  }
}

static iso_status fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                       const iso_progress *progress) {
  piece_job job = {plan, mesh, shift,
                   .sources = iso_alloc((size_t)plan->surface_count, sizeof(iso_piece_source))};
  if (!job.sources)
    return ISO_OUT_OF_MEMORY;
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    job.sources[i] = plan->adaptive->sources.items[i];
    job.sources[i].surface = iso_surface_of(&plan->volume, plan->surfaces[i].isovalue, shift);
  }
  const iso_status status = run(&job, fill_pieces, progress);
  iso_free(job.sources);
  return status;
}

/* A triangle of several cells goes by the first. */
static void mark_pieces(void *context, int64_t begin, int64_t end, int worker) {
  const piece_job *job = context;
  const iso_volume *volume = &job->plan->volume;
  iso_scratch *shop = &job->scratch.of_worker[worker];
  for (const counted_piece *counted = job->plan->adaptive->pieces.items + begin; begin < end;
       ++begin, ++counted) {
    iso_piece_source source = job->sources[counted->surface];
    const iso_node node = counted->spec.node;
    iso_rows now;
    iso_piece_make(&source, counted->spec, shop);
    iso_classify_at_level(&source, node, shop);
    memcpy(now, shop->brick.inside, sizeof now);
    source.surface = iso_surface_of(volume, job->earlier[counted->surface], (const double[3]){0});
    iso_classify_at_level(&source, node, shop);
    for (int t = 0; t < shop->piece.triangle_count; ++t) {
      int64_t cell = shop->piece.cells[t];
      int32_t place = 0;
      for (int axis = 0; axis < 3; cell /= volume->samples[axis++] - 1)
        place += iso_tile_step(axis) *
                 (1 + (int32_t)((cell % (volume->samples[axis] - 1) - iso_node_first(node, axis)) >>
                                node.level));
      job->marks[counted->first_triangle + t] = iso_cell_differs(now, shop->brick.inside, place);
    }
  }
}

static iso_status mark(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks) {
  return run(&(piece_job){plan, .sources = plan->adaptive->sources.items, earlier, marks},
             mark_pieces, NULL);
}

static const iso_mesher MESHER = {fill, mark};

iso_status iso_adaptive_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                              const iso_progress *progress) {
  static const double no_shift[3] = {0, 0, 0};
  plan->mesher = &MESHER;
  plan->adaptive = iso_alloc_zeroed(1, sizeof *plan->adaptive);
  if (!plan->adaptive)
    return ISO_OUT_OF_MEMORY;
  const iso_scope scope = iso_scope_of(&plan->volume, request->index, no_shift, request->isovalues,
                                       (size_t)request->isovalue_count, NULL);
  iso_cut cut = {0};
  iso_status status = iso_cut_build(&cut, &scope, request->detail, 0, NULL, no_shift);
  for (int32_t i = 0; status == ISO_OK && i < request->isovalue_count; ++i)
    if (!add_surface(plan, request, &scope, &cut, i))
      status = ISO_OUT_OF_MEMORY;
  iso_free(cut.states);
  keep_share(plan);
  plan->brick_count = (int64_t)plan->adaptive->pieces.count;
  if (status == ISO_OK)
    status = run(&(piece_job){.plan = plan, .sources = plan->adaptive->sources.items}, count_pieces,
                 progress);
  return status == ISO_OK && !weld(plan) ? ISO_OUT_OF_MEMORY : status;
}
