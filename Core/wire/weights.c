/* Vertices as a rounded weight on their edge, or offset from it, and a rounded normal. Patches that
 * share a vertex round it alike, and place it by the same arithmetic, so they still meet with no
 * crack. */
#include "wire/records.h"

#include "detail/scope.h"
#include "volume/array.h"

#include <math.h>
#include <string.h>

enum {
  WEIGHT_STEPS = 132, /* half a step is a little under 1/256 */
  OFF_EDGE,           /* in place of a weight */
  OFFSET_STEPS = 256, /* along each axis, for the length of the edge */
  NORMAL_STEPS = 63, /* from the centre of the octahedral square to its side: within 1.95 degrees */
  EDGE_KINDS = 6,
  EDGE_CODES = ISO_HALF_SAMPLES * EDGE_KINDS,
  CELL_CODES = ISO_BRICK_CELLS * ISO_BRICK_CELLS * ISO_BRICK_CELLS
};

/* Edges are given on the lattice of the level below, or on level 0's own. */
static int unit_shift(iso_node node) {
  return ISO_MAX(node.level - 1, 0);
}

/* The brick's cell that holds those least coordinates, as x + 8 y + 64 z. */
static unsigned cell_around(iso_node node, const int64_t at[3]) {
  int64_t cell = 0;
  for (int axis = 2; axis >= 0; --axis)
    cell = cell * ISO_BRICK_CELLS +
           ISO_MIN((at[axis] - iso_node_first(node, axis)) >> node.level, ISO_BRICK_CELLS - 1);
  return (unsigned)cell;
}

/* Right unless cells are merged, or the triangle lies in a face. */
static unsigned foretell_cell(const iso_volume *volume, iso_node node, const iso_piece *piece,
                              int triangle) {
  int64_t least[3] = {INT64_MAX, INT64_MAX, INT64_MAX};
  for (int k = 0; k < 3; ++k) {
    int64_t at[3];
    iso_sample_position(volume, piece->starts[piece->corners[3 * triangle + k]], at);
    for (int axis = 0; axis < 3; ++axis)
      least[axis] = ISO_MIN(least[axis], at[axis]);
  }
  return cell_around(node, least);
}

static void put_cells(iso_writer *writer, const iso_volume *volume, iso_node node,
                      const iso_piece *piece) {
  const int64_t row = volume->samples[0] - 1;
  const int64_t plane = row * (volume->samples[1] - 1);
  unsigned last = 0;
  for (int t = 0; t < piece->triangle_count; ++t) {
    const int64_t id = piece->cells[t];
    const unsigned cell = cell_around(node, (int64_t[3]){id % row, id % plane / row, id / plane});
    const unsigned surprise = cell ^ foretell_cell(volume, node, piece, t);
    iso_put_number(writer, ISO_PLANES + 2, surprise == 0 ? 0 : cell == last ? 1 : 1 + surprise);
    last = cell;
  }
}

static void get_cells(iso_reader *reader, const iso_volume *volume, iso_node node,
                      iso_piece *piece) {
  unsigned cell = 0;
  for (int t = 0; t < piece->triangle_count && !reader->failed; ++t) {
    const unsigned code = (unsigned)iso_get_number(reader, ISO_PLANES + 2, CELL_CODES);
    if (code != 1)
      cell = foretell_cell(volume, node, piece, t) ^ (code ? code - 1 : 0);
    int64_t at[3];
    for (int axis = 0; axis < 3; ++axis) {
      at[axis] = iso_node_first(node, axis) + ((int64_t)(cell >> 3 * axis & 7) << node.level);
      reader->failed |= at[axis] >= volume->samples[axis] - 1;
    }
    piece->cells[t] = reader->failed ? 0 : iso_cell_id(volume, at[0], at[1], at[2]);
  }
}

void iso_put_edges(iso_writer *writer, const iso_volume *volume, iso_node node,
                   const iso_piece *piece) {
  const int64_t unit = (int64_t)1 << unit_shift(node);
  iso_put_number(writer, ISO_HEADS, (uint64_t)piece->vertex_count);
  iso_put_number(writer, ISO_HEADS, (uint64_t)piece->triangle_count);
  int64_t last = 0;
  for (int v = 0; v < piece->vertex_count; ++v) {
    int64_t start[3];
    int64_t end[3];
    iso_sample_position(volume, piece->starts[v], start);
    iso_sample_position(volume, piece->ends[v], end);
    const int along = end[0] > start[0] ? 0 : end[1] > start[1] ? 1 : 2;
    int64_t code = 2 * along + (end[along] - start[along] > unit);
    for (int axis = 2; axis >= 0; --axis)
      code = code * ISO_HALF_SIDE + (start[axis] - iso_node_first(node, axis) + unit - 1) / unit;
    iso_put_signed(writer, ISO_PLANES, code - last);
    last = code;
  }
  /* Each corner against the same corner of the triangle before. */
  for (int i = 0; i < 3 * piece->triangle_count; ++i)
    iso_put_signed(writer, ISO_PLANES + 1, piece->corners[i] - (i < 3 ? 0 : piece->corners[i - 3]));
  put_cells(writer, volume, node, piece);
}

void iso_get_edges(iso_reader *reader, const iso_volume *volume, iso_node node, iso_piece *piece) {
  piece->vertex_count = (int)iso_get_number(reader, ISO_HEADS, ISO_PIECE_MAX_VERTICES);
  piece->triangle_count = (int)iso_get_number(reader, ISO_HEADS, ISO_PIECE_MAX_TRIANGLES);
  int64_t code = 0;
  for (int v = 0; v < piece->vertex_count && !reader->failed; ++v) {
    code += iso_get_signed(reader, ISO_PLANES);
    reader->failed |= code < 0 || code >= EDGE_CODES;
    const int64_t kind = code / ISO_HALF_SAMPLES;
    int64_t at[2][3];
    for (int axis = 0, rest = reader->failed ? 0 : (int)code; axis < 3;
         ++axis, rest /= ISO_HALF_SIDE)
      for (int end = 0; end < 2; ++end) {
        const int64_t offset =
            rest % ISO_HALF_SIDE + (end && kind / 2 == axis ? 1 + (kind & 1) : 0);
        at[end][axis] = ISO_MIN(iso_node_first(node, axis) + (offset << unit_shift(node)),
                                iso_node_last(volume, node, axis));
      }
    piece->starts[v] = iso_sample_id(volume, at[0][0], at[0][1], at[0][2]);
    piece->ends[v] = iso_sample_id(volume, at[1][0], at[1][1], at[1][2]);
  }
  for (int i = 0; i < 3 * piece->triangle_count && !reader->failed; ++i) {
    const int64_t corner =
        iso_get_signed(reader, ISO_PLANES + 1) + (i < 3 ? 0 : piece->corners[i - 3]);
    reader->failed |= corner < 0 || corner >= piece->vertex_count;
    piece->corners[i] = (uint16_t)corner;
  }
  get_cells(reader, volume, node, piece);
}

/* A vertex's edge. */
typedef struct edge_ends {
  int64_t start[3];
  int64_t end[3];
  int along;
  int64_t length;
} edge_ends;

static edge_ends ends_of(const iso_volume *volume, const iso_piece *piece, ptrdiff_t vertex) {
  edge_ends edge;
  iso_sample_position(volume, piece->starts[vertex], edge.start);
  iso_sample_position(volume, piece->ends[vertex], edge.end);
  edge.along = edge.end[0] > edge.start[0] ? 0 : edge.end[1] > edge.start[1] ? 1 : 2;
  edge.length = edge.end[edge.along] - edge.start[edge.along];
  return edge;
}

static void place_at(const iso_surface *surface, iso_piece *piece, ptrdiff_t vertex,
                     const double grid[3]) {
  for (ptrdiff_t row = 0; row < 3; ++row) {
    const double *m = surface->frame.grid_to_out + 4 * row;
    piece->positions[3 * vertex + row] =
        (float)(m[0] * grid[0] + m[1] * grid[1] + m[2] * grid[2] + m[3]);
  }
}

static void place_on_edge(const iso_surface *surface, iso_piece *piece, ptrdiff_t vertex,
                          const edge_ends *edge, unsigned steps) {
  const double weight = (double)steps / WEIGHT_STEPS;
  double grid[3];
  for (int axis = 0; axis < 3; ++axis) {
    grid[axis] = iso_grid_position(&surface->frame, surface->volume, axis, edge->start[axis]);
    if (edge->end[axis] != edge->start[axis])
      grid[axis] =
          (1 - weight) * grid[axis] +
          weight * iso_grid_position(&surface->frame, surface->volume, axis, edge->end[axis]);
  }
  place_at(surface, piece, vertex, grid);
  piece->weights[vertex] = (float)weight;
}

/* In samples. It is a power of two, so that whole samples are not rounded. */
static double offset_step(const edge_ends *edge) {
  int64_t unit = 1;
  while (unit < edge->length)
    unit *= 2;
  return (double)unit / OFFSET_STEPS;
}

static void place_off_edge(const iso_surface *surface, iso_piece *piece, ptrdiff_t vertex,
                           const edge_ends *edge, const int64_t steps[3]) {
  double grid[3];
  for (int axis = 0; axis < 3; ++axis) {
    const double wanted = (double)edge->start[axis] + (double)steps[axis] * offset_step(edge);
    const double at = ISO_MAX(0, ISO_MIN(wanted, (double)(surface->volume->samples[axis] - 1)));
    grid[axis] = iso_grid_position_past(&surface->frame, surface->volume, axis, (int64_t)at,
                                        at - (double)(int64_t)at);
  }
  place_at(surface, piece, vertex, grid);
  piece->weights[vertex] =
      2 * (double)steps[edge->along] * offset_step(edge) > (double)edge->length ? 1 : 0;
}

static bool is_off_edge(const float offsets[3], const edge_ends *edge) {
  return offsets[(edge->along + 1) % 3] != 0 || offsets[(edge->along + 2) % 3] != 0 ||
         offsets[edge->along] < 0 || offsets[edge->along] > (float)edge->length;
}

static void put_position(iso_writer *writer, const iso_surface *surface, iso_piece *piece,
                         ptrdiff_t vertex) {
  const edge_ends edge = ends_of(surface->volume, piece, vertex);
  const float *offsets = piece->offsets + 3 * vertex;
  if (!piece->is_coarse || !is_off_edge(offsets, &edge)) {
    const unsigned steps = (unsigned)lrintf(piece->weights[vertex] * WEIGHT_STEPS);
    iso_put_byte(writer, ISO_WEIGHTS, steps);
    place_on_edge(surface, piece, vertex, &edge, steps);
    return;
  }
  iso_put_byte(writer, ISO_WEIGHTS, OFF_EDGE);
  int64_t steps[3];
  for (int axis = 0; axis < 3; ++axis) {
    steps[axis] = llrint(offsets[axis] / offset_step(&edge));
    iso_put_signed(writer, ISO_INDICES, steps[axis]);
  }
  place_off_edge(surface, piece, vertex, &edge, steps);
}

static void get_position(iso_reader *reader, const iso_surface *surface, iso_piece *piece,
                         ptrdiff_t vertex) {
  const edge_ends edge = ends_of(surface->volume, piece, vertex);
  const unsigned code = iso_get_byte(reader, ISO_WEIGHTS);
  reader->failed |= code > (piece->is_coarse ? OFF_EDGE : WEIGHT_STEPS);
  if (code != OFF_EDGE) {
    place_on_edge(surface, piece, vertex, &edge, code);
    return;
  }
  int64_t steps[3];
  for (int axis = 0; axis < 3; ++axis)
    steps[axis] = iso_get_signed(reader, ISO_INDICES);
  place_off_edge(surface, piece, vertex, &edge, steps);
}

/* The triangles' own normals predict the vertices' well. They are stored in place of the
 * gradients. */
static const float *foretell_normals(iso_piece *piece) {
  float *sums = memset(piece->gradients, 0, 3 * (size_t)piece->vertex_count * sizeof(float));
  for (const uint16_t *corners = piece->corners;
       corners < piece->corners + (ptrdiff_t)3 * piece->triangle_count; corners += 3) {
    float sides[2][3];
    for (int axis = 0; axis < 3; ++axis)
      for (int k = 0; k < 2; ++k)
        sides[k][axis] =
            piece->positions[3 * corners[k + 1] + axis] - piece->positions[3 * corners[0] + axis];
    for (int axis = 0; axis < 3; ++axis) {
      const float area = sides[0][(axis + 1) % 3] * sides[1][(axis + 2) % 3] -
                         sides[0][(axis + 2) % 3] * sides[1][(axis + 1) % 3];
      for (int k = 0; k < 3; ++k)
        sums[3 * corners[k] + axis] += area;
    }
  }
  return sums;
}

static void fold(float square[2]) {
  const float u = square[0];
  square[0] = copysignf(1 - fabsf(square[1]), u);
  square[1] = copysignf(1 - fabsf(u), square[1]);
}

/* The octahedral map (Meyer and others, 2010). */
static void to_square(const float direction[3], int steps[2]) {
  const float size = fabsf(direction[0]) + fabsf(direction[1]) + fabsf(direction[2]);
  const bool usable = size > 0 && isfinite(size);
  float square[2] = {usable ? direction[0] / size : 0, usable ? direction[1] / size : 0};
  if (direction[2] < 0)
    fold(square);
  for (int i = 0; i < 2; ++i)
    steps[i] = (int)(square[i] * NORMAL_STEPS + (NORMAL_STEPS + 0.5F)) - NORMAL_STEPS;
}

static void from_square(const int steps[2], float normal[3]) {
  for (int i = 0; i < 2; ++i)
    normal[i] = (float)steps[i] / NORMAL_STEPS;
  normal[2] = 1 - fabsf(normal[0]) - fabsf(normal[1]);
  if (normal[2] < 0)
    fold(normal);
  const float scale =
      1 / sqrtf(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  for (int axis = 0; axis < 3; ++axis)
    normal[axis] *= scale;
}

void iso_put_weights(iso_writer *writer, const iso_surface *surface, iso_piece *piece) {
  for (int v = 0; v < piece->vertex_count; ++v)
    put_position(writer, surface, piece, v);
  const float *foretold = foretell_normals(piece);
  for (ptrdiff_t v = 0; v < piece->vertex_count; ++v) {
    int steps[2][2];
    to_square(piece->normals + 3 * v, steps[0]);
    to_square(foretold + 3 * v, steps[1]);
    for (int i = 0; i < 2; ++i)
      iso_put_byte(writer, ISO_NORMALS, (uint8_t)(steps[0][i] - steps[1][i]));
  }
}

void iso_get_weights(iso_reader *reader, const iso_surface *surface, iso_piece *piece) {
  for (int v = 0; v < piece->vertex_count; ++v)
    get_position(reader, surface, piece, v);
  const float *foretold = foretell_normals(piece);
  for (ptrdiff_t v = 0; v < piece->vertex_count; ++v) {
    int steps[2];
    to_square(foretold + 3 * v, steps);
    for (int i = 0; i < 2; ++i)
      steps[i] += (int8_t)iso_get_byte(reader, ISO_NORMALS);
    from_square(steps, piece->normals + 3 * v);
  }
}
