#include "detail/piece.h"

#include "extract/carry.h"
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

void iso_piece_add_vertices(iso_piece *piece, const iso_surface *surface, iso_brick *brick) {
  const ptrdiff_t first = piece->vertex_count;
  const int count = brick->vertex_count;
  const iso_vertex_out out = {piece->positions + 3 * first, piece->normals + 3 * first,
                              .gradients = piece->gradients + 3 * first};
  iso_extract_kernels()->place_vertices(surface, brick, count, &out);
  memcpy(piece->weights + first, brick->weights, (size_t)count * sizeof *piece->weights);
  iso_brick_edge_ends(surface->volume, brick, count, piece->starts + first, piece->ends + first);
  for (int v = 0; v < count; ++v)
    brick->number_of_edge[brick->edges[v]] = piece->vertex_count++;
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
  /* A brick's children, from which a transition borrows, lie in one meta-cell. */
  const iso_node child = {{2 * spec.node.at[0], 2 * spec.node.at[1], 2 * spec.node.at[2]},
                          spec.node.level - 1};
  for (int i = 0; i <= (spec.node.level > 0 && spec.unlike); ++i) {
    iso_request_field(volume, i ? child : spec.node);
    if (values)
      iso_request_array(values, i ? child : spec.node);
  }
}

void iso_piece_make(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch) {
  iso_piece *piece = &scratch->piece;
  iso_brick *brick = &scratch->brick;
  piece->vertex_count = piece->triangle_count = 0;
  if (!iso_piece_is_lattice(source, spec)) {
    (spec.node.level == 0 ? iso_make_merged : iso_make_transition)(source, spec, scratch);
    drop_unused_vertices(piece);
    return;
  }
  iso_classify_at_level(source, spec.node, brick, &scratch->other);
  iso_extract_kernels()->connect(&source->surface, brick);
  iso_piece_add_vertices(piece, &source->surface, brick);
  for (int t = 0; t < brick->triangle_count; ++t)
    iso_piece_add_triangle(piece, source->surface.volume, brick, t);
}
