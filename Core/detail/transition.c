/* A coarse brick next to finer ones.
 *
 * As in ISOSLIDER (Chhugani, Vishwanath and Kumar, 2003), the coarse side gives way, so a fine
 * brick is the same whatever its neighbours. Where a finer brick touches, this one takes its
 * samples and vertices, and a cell with such a face or edge traces its loops by the case table's
 * own rules, but for one in exit_before.
 *
 * Positions here are on the lattice of the level below, from 0 to 16. */
#include "detail/coarse.h"

#include "extract/carry.h"
#include "extract/kernels.h"
#include "runtime/memory.h"
#include "volume/array.h"

#include <math.h>
#include <string.h>

enum { LAST = ISO_HALF_SIDE - 1, MAX_LINKS = 54, UPPER_FACES = 0x2a };

typedef struct transition {
  const iso_piece_source *source;
  iso_scratch *shop;
  uint32_t touched; /* the faces, edges and corners that a finer brick touches, by direction */
  int last[3];      /* where the volume ends, if it does before LAST */
} transition;

static uint32_t find_touched(uint32_t finer) {
  uint32_t touched = 0;
  for (int element = 0; element < ISO_DIRECTIONS; ++element)
    for (int axes = 1; axes < 8; ++axes) {
      const int direction = (axes & 1 ? element % 3 : 1) + 3 * (axes & 2 ? element / 3 % 3 : 1) +
                            9 * (axes & 4 ? element / 9 : 1);
      touched |= (finer >> direction & 1) << element;
    }
  return touched;
}

/* Of a sample, or with an axis from 0 to 2, of the edge that starts there. */
static bool is_touched(const transition *work, const int at[3], int along) {
  int element = 0;
  for (int axis = 2; axis >= 0; --axis)
    element = 3 * element + (axis == along ? 1 : at[axis] == 0 ? 0 : at[axis] == LAST ? 2 : 1);
  return work->touched >> element & 1;
}

static int half_place(const transition *work, const int at[3]) {
  return ISO_MIN(at[0], work->last[0]) +
         ISO_HALF_SIDE *
             (ISO_MIN(at[1], work->last[1]) + ISO_HALF_SIDE * ISO_MIN(at[2], work->last[2]));
}

static int32_t tile_place(int x, int y, int z) {
  return x + 1 + (y + 1) * ISO_TILE_ROW + (z + 1) * ISO_TILE_PLANE;
}

static bool octant_is_touched(const transition *work, int octant) {
  return is_touched(
      work, (const int[3]){(octant & 1) * LAST, (octant >> 1 & 1) * LAST, (octant >> 2) * LAST},
      -1);
}

/* The brick's own child has the same samples, and so the same vertices, as the neighbour. */
static void borrow_from_child(const transition *work, iso_node child, const int origin[3]) {
  iso_scratch *shop = work->shop;
  iso_brick *fine = &shop->brick;
  iso_classify_at_level(work->source, child, shop);
  int count = 0;
  uint16_t *numbers[ISO_BRICK_MAX_VERTICES];
  for (int i = 0; i < 9 * 9 * 9; ++i) {
    const int own[3] = {i % 9, i / 9 % 9, i / 81};
    const int at[3] = {origin[0] + own[0], origin[1] + own[1], origin[2] + own[2]};
    if (!is_touched(work, at, -1) || at[0] > work->last[0] || at[1] > work->last[1] ||
        at[2] > work->last[2])
      continue;
    const int32_t place = tile_place(own[0], own[1], own[2]);
    shop->half_values[half_place(work, at)] = fine->tile[place];
    iso_site *site = &shop->half_sites[half_place(work, at)];
    for (int axis = 0; axis < 3; ++axis)
      site->at[axis] = (int32_t)fine->corner[axis] + own[axis];
    if (child.level > 0)
      *site = iso_site_of(&shop->sites, place);
    for (int axis = 0; axis < 3; ++axis) {
      uint16_t *number = &shop->half_vertices[half_place(work, at)][axis];
      const float ends[2] = {fine->tile[place], fine->tile[place + iso_tile_step(axis)]};
      if (own[axis] == ISO_BRICK_CELLS || *number || !is_touched(work, at, axis) ||
          !isfinite(ends[0]) || !isfinite(ends[1]) || signbit(ends[0]) == signbit(ends[1]))
        continue;
      numbers[count] = number;
      fine->edges[count++] = (uint16_t)(4 * place + axis);
    }
  }
  for (int v = 0; v < count; ++v)
    *numbers[v] = (uint16_t)(shop->piece.vertex_count + v + 1);
  fine->vertex_count = count;
  iso_piece_add_to_coarse(&work->source->surface, shop);
}

typedef struct cell_trace {
  const transition *work;
  int origin[3];
  iso_loop_vertex from[MAX_LINKS];
  uint16_t to[MAX_LINKS];
  int count;
  bool usable;
  uint8_t split_faces;
} cell_trace;

/* Points of a cell are x + 3y + 9z, each from 0 to 2. */
static void locate(const cell_trace *cell, int point, int in_cell[3], int at[3]) {
  for (int axis = 0; axis < 3; ++axis, point /= 3) {
    in_cell[axis] = point % 3;
    at[axis] = cell->origin[axis] + in_cell[axis];
  }
}

static bool has_point(const cell_trace *cell, int point) {
  int in_cell[3];
  int at[3];
  locate(cell, point, in_cell, at);
  return is_touched(cell->work, at, -1);
}

static float value_of(const cell_trace *cell, int point) {
  int in_cell[3];
  int at[3];
  locate(cell, point, in_cell, at);
  const iso_scratch *shop = cell->work->shop;
  return is_touched(cell->work, at, -1)
             ? shop->half_values[half_place(cell->work, at)]
             : shop->brick.tile[tile_place(at[0] / 2, at[1] / 2, at[2] / 2)];
}

static iso_loop_vertex vertex_between(const cell_trace *cell, int a, int b) {
  const int apart = ISO_MAX(a, b) - ISO_MIN(a, b);
  const int axis = apart >= 9 ? 2 : apart >= 3 ? 1 : 0;
  const bool whole = apart % 2 == 0;
  int in_cell[3];
  int at[3];
  locate(cell, ISO_MIN(a, b), in_cell, at);
  const iso_scratch *shop = cell->work->shop;
  const int number =
      whole ? shop->brick.number_of_edge[4 * tile_place(at[0] / 2, at[1] / 2, at[2] / 2) + axis]
            : shop->half_vertices[half_place(cell->work, at)][axis] - 1;
  return iso_loop_vertex_on(in_cell, axis, shop->piece.weights[number] * (whole ? 2.0F : 1.0F), 2,
                            (uint16_t)number);
}

/* A face with a split edge lies between two transition cells, and joins its inside corners. To part
 * them, as the case table does, would make a hole in a thin wall. */
static int exit_before(unsigned inside, int count, int side) {
  while (!(inside >> side & 1))
    side = (side + count - 1) % count;
  return side;
}

static void link_polygon(cell_trace *cell, const int *points, int count) {
  unsigned inside = 0;
  for (int i = 0; i < count; ++i) {
    const float value = value_of(cell, points[i]);
    inside |= (unsigned)!signbit(value) << i;
    cell->usable = cell->usable && isfinite(value);
  }
  for (int i = 0; cell->usable && i < count; ++i) {
    if (!iso_is_entry_side(inside, count, i))
      continue;
    const int exit = count > 4 ? exit_before(inside, count, i) : iso_exit_side(inside, count, i);
    cell->from[cell->count] = vertex_between(cell, points[i], points[(i + 1) % count]);
    cell->to[cell->count] = vertex_between(cell, points[exit], points[(exit + 1) % count]).name;
    /* At the volume's end a half of the cell may have no width. */
    cell->count += cell->to[cell->count] != cell->from[cell->count].name;
  }
}

static void link_face(cell_trace *cell, int face) {
  int corners[4];
  iso_face_corners(face, corners);
  for (int i = 0; i < 4; ++i)
    corners[i] = 2 * ((corners[i] & 1) + 3 * (corners[i] >> 1 & 1) + 9 * (corners[i] >> 2));
  const int centre = (corners[0] + corners[2]) / 2;
  int ring[8];
  int count = 0;
  for (int i = 0; i < 4; ++i) {
    const int middle = (corners[i] + corners[(i + 1) % 4]) / 2;
    ring[count++] = corners[i];
    if (has_point(cell, middle))
      ring[count++] = middle;
  }
  if (!has_point(cell, centre)) {
    link_polygon(cell, ring, count);
    return;
  }
  cell->split_faces |= (uint8_t)(1 << face);
  for (int i = 0; i + 1 < count; i += 2)
    link_polygon(cell, (const int[4]){ring[i], ring[i + 1], centre, ring[(i + count - 1) % count]},
                 4);
}

/* A fan around a second copy of a vertex needs no diagonal. That copy must not be on the brick's
 * faces, where it would be welded to the first. */
static bool fill_as_fan(const cell_trace *cell, const iso_loop *loop, int64_t id) {
  iso_piece *piece = &cell->work->shop->piece;
  unsigned outer_faces = 0;
  for (int axis = 0; axis < 3; ++axis)
    outer_faces |= ((cell->origin[axis] == 0 ? 1U : 0U) |
                    (cell->origin[axis] + 2 >= cell->work->last[axis] ? 2U : 0U))
                   << 2 * axis;
  int hub = 0;
  while (hub < loop->length && (loop->vertices[hub].faces & outer_faces))
    ++hub;
  if (hub == loop->length || piece->vertex_count == ISO_PIECE_MAX_VERTICES)
    return false;
  iso_piece_move_vertex(piece, piece->vertex_count, loop->vertices[hub].name);
  for (int i = 0; i < loop->length; ++i) {
    uint16_t *corners = piece->corners + (ptrdiff_t)3 * piece->triangle_count;
    corners[0] = loop->vertices[i].name;
    corners[1] = loop->vertices[(i + 1) % loop->length].name;
    corners[2] = (uint16_t)piece->vertex_count;
    piece->cells[piece->triangle_count++] = id;
  }
  ++piece->vertex_count;
  return true;
}

static bool fill_using(iso_piece *piece, iso_loop loop, unsigned faces, int64_t id) {
  for (int i = 0; i < loop.length; ++i)
    loop.vertices[i].faces &= (uint8_t)~faces;
  const bool clear = iso_piece_add_loop(piece, &loop, id);
  piece->triangle_count -= clear ? 0 : loop.length - 2;
  return clear;
}

/* Some loops need a diagonal in a face, which the cell beyond must not have too. Finer cells never
 * do. As a last resort, of two coarse cells the lower uses the face between them. */
static void fill_loop(const cell_trace *cell, const iso_loop *loop, int64_t id) {
  iso_piece *piece = &cell->work->shop->piece;
  if (!fill_using(piece, *loop, 0, id) && !fill_using(piece, *loop, cell->split_faces, id) &&
      !fill_as_fan(cell, loop, id) &&
      !fill_using(piece, *loop, cell->split_faces | UPPER_FACES, id))
    (void)iso_piece_add_loop(piece, loop, id);
}

static void fill_loops(cell_trace *cell, int64_t id) {
  const bool mirrored = cell->work->source->surface.frame.mirrored;
  while (cell->count > 0) {
    iso_loop loop = {.length = 0};
    for (int link = 0; link < cell->count;) {
      loop.vertices[loop.length++] = cell->from[link];
      const uint16_t next = cell->to[link];
      cell->from[link] = cell->from[--cell->count];
      cell->to[link] = cell->to[cell->count];
      for (link = 0; link < cell->count && cell->from[link].name != next;)
        ++link;
    }
    for (int i = 0, j = loop.length - 1; mirrored && i < j; ++i, --j) {
      const iso_loop_vertex swapped = loop.vertices[i];
      loop.vertices[i] = loop.vertices[j];
      loop.vertices[j] = swapped;
    }
    fill_loop(cell, &loop, id);
  }
}

/* A cell has a split edge just if the middle of one of its edges is touched. */
static bool has_split_edge(const transition *work, const int32_t offset[3]) {
  int outer[3];
  for (int axis = 0; axis < 3; ++axis)
    outer[axis] = offset[axis] == ISO_BRICK_CELLS - 1 ? LAST : 2 * offset[axis];
  return is_touched(work, outer, 0) || is_touched(work, outer, 1) || is_touched(work, outer, 2);
}

static void add_triangles(const transition *work) {
  iso_scratch *shop = work->shop;
  const iso_brick *brick = &shop->brick;
  const iso_volume *volume = work->source->surface.volume;
  int32_t offset[3];
  for (int t = 0; t < brick->triangle_count; ++t) {
    iso_tile_offset(brick->triangle_cells[t], offset);
    if (!has_split_edge(work, offset))
      iso_piece_add_triangle(&shop->piece, volume, brick, t);
  }
  for (int i = 0; i < 8 * 8 * 8; ++i) {
    const int32_t place = tile_place(i % 8, i / 8 % 8, i / 64);
    iso_tile_offset(place, offset);
    if (!has_split_edge(work, offset) || !iso_cell_is_usable(brick, place))
      continue;
    cell_trace cell = {work, {2 * offset[0], 2 * offset[1], 2 * offset[2]}, .usable = true};
    for (int face = 0; face < 6; ++face)
      link_face(&cell, face);
    if (cell.usable)
      fill_loops(&cell, iso_cell_at(volume, brick, place));
  }
}

static void list_pins(const transition *work, iso_pins *pins) {
  pins->count = 0;
  for (int i = 0; i < 9 * 9 * 9; ++i) {
    const int at[3] = {2 * (i % 9), 2 * (i / 9 % 9), 2 * (i / 81)};
    if (is_touched(work, at, -1))
      pins->items[pins->count++] = (iso_pin){tile_place(i % 9, i / 9 % 9, i / 81),
                                             work->shop->half_values[half_place(work, at)],
                                             work->shop->half_sites[half_place(work, at)]};
  }
}

void iso_make_transition(const iso_piece_source *source, iso_brick_spec spec,
                         iso_scratch *scratch) {
  const iso_volume *volume = source->surface.volume;
  transition work = {source, scratch, find_touched(spec.unlike), {0}};
  const int below = spec.node.level - 1;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t cells =
        volume->samples[axis] - 1 - (((int64_t)spec.node.at[axis] * LAST) << below);
    work.last[axis] = (int)ISO_MIN((cells + ((int64_t)1 << below) - 1) >> below, LAST);
  }
  memset(scratch->half_vertices, 0, sizeof scratch->half_vertices);
  for (int octant = 0; octant < 8; ++octant) {
    const int origin[3] = {(octant & 1) * ISO_BRICK_CELLS, (octant >> 1 & 1) * ISO_BRICK_CELLS,
                           (octant >> 2) * ISO_BRICK_CELLS};
    iso_node child;
    if (origin[0] < work.last[0] && origin[1] < work.last[1] && origin[2] < work.last[2] &&
        octant_is_touched(&work, octant) &&
        iso_node_child(source->index, spec.node, octant, &child))
      borrow_from_child(&work, child, origin);
  }

  iso_pins pins;
  list_pins(&work, &pins);
  iso_classify_pinned(source, spec.node, &pins, scratch);
  iso_extract_kernels()->connect(&source->surface, &scratch->brick);
  iso_piece_add_to_coarse(&source->surface, scratch);
  add_triangles(&work);
}
