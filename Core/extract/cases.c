/* Generates the case table from three rules. The surface crosses an edge with one end inside. On
 * each face it cuts off every run of inside corners by itself, so neighbours always agree. Each
 * loop that this makes is filled as a disc. */
#include "extract/brick.h"
#include "extract/loop.h"
#include "platform/threads.h"

enum { EDGE_NAMES = 24 };

/* Here an edge is its lower corner times 3, plus its axis. */
static int side_of(const int corners[4], int i) {
  const int a = corners[i];
  const int b = corners[(i + 1) % 4];
  return (a & b) * 3 + ((a ^ b) >> 1);
}

/* next[e] follows e in its loop, anticlockwise seen from outside the surface. */
static void link_edges(unsigned inside, int next[EDGE_NAMES]) {
  for (int edge = 0; edge < EDGE_NAMES; ++edge)
    next[edge] = -1;
  for (int face = 0; face < 6; ++face) {
    int corners[4];
    iso_face_corners(face, corners);
    unsigned around = 0;
    for (int i = 0; i < 4; ++i)
      around |= (inside >> corners[i] & 1) << i;
    for (int i = 0; i < 4; ++i)
      if (iso_is_entry_side(around, 4, i))
        next[side_of(corners, i)] = side_of(corners, iso_exit_side(around, 4, i));
  }
}

static iso_loop_vertex midpoint_of(int edge) {
  const int start[3] = {edge / 3 & 1, edge / 3 >> 1 & 1, edge / 3 >> 2};
  const int place = start[0] + start[1] * ISO_TILE_ROW + start[2] * ISO_TILE_PLANE;
  return iso_loop_vertex_on(start, edge % 3, 0.5F, 1, (uint16_t)(4 * place + edge % 3));
}

static iso_case_table tables[2];

static void generate_case(unsigned inside, iso_case_table *table) {
  for (uint16_t bit = 0, listed = 0; bit < 8; ++bit)
    if (inside >> bit & 1)
      table->set_bits[inside][listed++] = bit;
  int next[EDGE_NAMES];
  link_edges(inside, next);
  for (int start = 0; start < EDGE_NAMES; ++start) {
    iso_loop loop = {.length = 0};
    for (int edge = start; next[edge] >= 0;) {
      loop.vertices[loop.length++] = midpoint_of(edge);
      const int following = next[edge];
      next[edge] = -1;
      edge = following;
    }
    if (loop.length == 0)
      continue;
    (void)iso_fill_loop(&loop,
                        table->edges[inside] + (ptrdiff_t)3 * table->triangle_counts[inside]);
    table->triangle_counts[inside] += (uint8_t)(loop.length - 2);
  }
}

static void generate(void) {
  for (unsigned inside = 0; inside < 256; ++inside)
    generate_case(inside, &tables[0]);
  tables[1] = tables[0];
  for (int inside = 0; inside < 256; ++inside)
    for (int corner = 0; corner < 3 * ISO_CELL_MAX_TRIANGLES; ++corner)
      tables[1].edges[inside][corner] =
          tables[0].edges[inside][corner - corner % 3 + (3 - corner % 3) % 3];
}

const iso_case_table *iso_cases(bool mirrored) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, generate);
  return &tables[mirrored];
}
