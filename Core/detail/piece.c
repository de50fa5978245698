#include "detail/piece.h"

#include "detail/coarse.h"
#include "extract/kernels.h"
#include "runtime/memory.h"
#include "volume/source.h"

#include <string.h>

bool iso_scratch_reserve(iso_thread_scratch *scratch) {
  const int count = iso_thread_count();
  if (scratch->count >= count)
    return true;
  iso_free(scratch->of_worker);
  scratch->of_worker = iso_alloc((size_t)count, sizeof *scratch->of_worker);
  scratch->count = scratch->of_worker ? count : 0;
  for (int worker = 0; worker < scratch->count; ++worker)
    memset(&scratch->of_worker[worker], 0, offsetof(iso_scratch, piece));
  return scratch->of_worker != NULL;
}

static iso_vertex_out room_in(iso_piece *piece) {
  const ptrdiff_t first = 3 * (ptrdiff_t)piece->vertex_count;
  return (iso_vertex_out){piece->positions + first, piece->normals + first,
                          .gradients = piece->gradients + first};
}

static void append_placed(iso_piece *piece, const iso_volume *volume, iso_brick *brick) {
  const ptrdiff_t first = piece->vertex_count;
  const int count = brick->vertex_count;
  memcpy(piece->weights + first, brick->weights, (size_t)count * sizeof *piece->weights);
  iso_brick_edge_ends(volume, brick, count, piece->starts + first, piece->ends + first);
  for (int v = 0; v < count; ++v)
    brick->number_of_edge[brick->edges[v]] = piece->vertex_count++;
}

void iso_piece_add_vertices(iso_piece *piece, const iso_surface *surface, iso_brick *brick) {
  const iso_vertex_out out = room_in(piece);
  iso_extract_kernels()->place_vertices(surface, brick, brick->vertex_count, &out);
  append_placed(piece, surface->volume, brick);
}

static void place_on_edges(const iso_surface *surface, iso_scratch *scratch,
                           const iso_vertex_out *out) {
  iso_piece *piece = &scratch->piece;
  iso_brick *brick = &scratch->brick;
  const ptrdiff_t first = piece->vertex_count;
  iso_extract_kernels()->place_vertices(surface, brick, brick->vertex_count, out);
  iso_brick_edge_ends(surface->volume, brick, brick->vertex_count, piece->carried_starts + first,
                      piece->carried_ends + first);
  memcpy(piece->carried_weights + first, brick->weights,
         (size_t)brick->vertex_count * sizeof(float));
  memset(piece->offsets + 3 * first, 0, (size_t)brick->vertex_count * sizeof(float[3]));
}

void iso_place_coarse_vertices(const iso_surface *surface, iso_scratch *scratch,
                               const iso_vertex_out *out) {
  if (scratch->fine.level < scratch->brick.level)
    iso_place_on_true_surface(surface, scratch, out);
  else
    place_on_edges(surface, scratch, out);
}

void iso_piece_add_to_coarse(const iso_surface *surface, iso_scratch *scratch) {
  const iso_vertex_out out = room_in(&scratch->piece);
  (scratch->brick.level > 0 ? iso_place_coarse_vertices : place_on_edges)(surface, scratch, &out);
  append_placed(&scratch->piece, surface->volume, &scratch->brick);
}

void iso_piece_add_triangle(iso_piece *piece, const iso_volume *volume, const iso_brick *brick,
                            int triangle) {
  for (int k = 0; k < 3; ++k)
    piece->corners[3 * piece->triangle_count + k] =
        (uint16_t)brick->number_of_edge[brick->corner_edges[3 * triangle + k]];
  piece->cells[piece->triangle_count++] =
      iso_cell_at(volume, brick, brick->triangle_cells[triangle]);
}

bool iso_piece_add_loop(iso_piece *piece, const iso_loop *loop, int64_t cell) {
  const bool clear = iso_fill_loop(loop, piece->corners + (ptrdiff_t)3 * piece->triangle_count);
  for (int i = 2; i < loop->length; ++i)
    piece->cells[piece->triangle_count++] = cell;
  return clear;
}

void iso_piece_move_vertex(iso_piece *piece, int to, int from) {
  for (int axis = 0; axis < 3; ++axis) {
    piece->positions[3 * to + axis] = piece->positions[3 * from + axis];
    piece->normals[3 * to + axis] = piece->normals[3 * from + axis];
    piece->gradients[3 * to + axis] = piece->gradients[3 * from + axis];
  }
  piece->weights[to] = piece->weights[from];
  piece->starts[to] = piece->starts[from];
  piece->ends[to] = piece->ends[from];
  if (!piece->is_coarse)
    return;
  for (int axis = 0; axis < 3; ++axis)
    piece->offsets[3 * to + axis] = piece->offsets[3 * from + axis];
  piece->carried_weights[to] = piece->carried_weights[from];
  piece->carried_starts[to] = piece->carried_starts[from];
  piece->carried_ends[to] = piece->carried_ends[from];
}

static void drop_unused_vertices(iso_piece *piece) {
  uint16_t numbers[ISO_PIECE_MAX_VERTICES];
  memset(numbers, 0, (size_t)piece->vertex_count * sizeof *numbers);
  for (int i = 0; i < 3 * piece->triangle_count; ++i)
    numbers[piece->corners[i]] = 1;
  int kept = 0;
  for (int v = 0; v < piece->vertex_count; ++v) {
    if (!numbers[v])
      continue;
    iso_piece_move_vertex(piece, kept, v);
    numbers[v] = (uint16_t)kept++;
  }
  piece->vertex_count = kept;
  for (int i = 0; i < 3 * piece->triangle_count; ++i)
    piece->corners[i] = numbers[piece->corners[i]];
}

void iso_piece_request(const iso_volume *volume, iso_brick_spec spec, const iso_array *values) {
  /* A brick's children, from which a transition borrows, are all made from one page. */
  const iso_node child = {{2 * spec.node.at[0], 2 * spec.node.at[1], 2 * spec.node.at[2]},
                          spec.node.level - 1};
  for (int i = 0; i <= (spec.node.level > 0 && spec.unlike); ++i) {
    const iso_node read = iso_brick_to_read(i ? child : spec.node);
    iso_request_field(volume, read);
    if (values)
      iso_request_array(values, read);
  }
}

void iso_piece_make(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch) {
  iso_piece *piece = &scratch->piece;
  iso_brick *brick = &scratch->brick;
  iso_piece_clear(piece, spec.node.level);
  if (!iso_piece_is_lattice(source, spec)) {
    (spec.node.level == 0 ? iso_make_merged : iso_make_transition)(source, spec, scratch);
    drop_unused_vertices(piece);
    return;
  }
  iso_classify_at_level(source, spec.node, scratch);
  iso_extract_kernels()->connect(&source->surface, brick);
  if (piece->is_coarse)
    iso_piece_add_to_coarse(&source->surface, scratch);
  else
    iso_piece_add_vertices(piece, &source->surface, brick);
  for (int t = 0; t < brick->triangle_count; ++t)
    iso_piece_add_triangle(piece, source->surface.volume, brick, t);
}
