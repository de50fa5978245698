/* From inside bits to vertices and triangles, without a look at the values. */
#include "simd/kernels.h"
#include "simd/vector.h"

enum {
  Y = 1, /* rows from a sample to its neighbour */
  Z = ISO_TILE_PLANE_ROWS,
  FIRST_ROW = Z + Y,
  ROW_SPAN = 112, /* covers the brick's samples, in whole vectors */
  WORD_ROWS = 4,
  FIRST_WORD = Z / WORD_ROWS,
  CELL_WORDS = ISO_BRICK_CELLS * Z / WORD_ROWS,
  SAMPLE_WORDS = (ISO_BRICK_CELLS + 1) * Z / WORD_ROWS,
  MAX_CELLS = ISO_BRICK_CELLS * ISO_BRICK_CELLS * ISO_BRICK_CELLS
};

#define OWN_PLANE 0, 0x1fe, 0x1fe, 0x1fe, 0x1fe, 0x1fe, 0x1fe, 0x1fe, 0x1fe, 0, 0, 0
/* The brick's cells, which are also the samples that its own edges start at. */
static const iso_rows OWN = {[Z] = OWN_PLANE, OWN_PLANE, OWN_PLANE, OWN_PLANE,
                             OWN_PLANE,       OWN_PLANE, OWN_PLANE, OWN_PLANE};

/* The crossed edges of those cells. */
ISO_INLINE void cross_edges(const uint16_t *restrict inside, const uint16_t *restrict cells,
                            iso_rows edges[3]) {
  for (int r = FIRST_ROW; r < FIRST_ROW + ROW_SPAN; ++r) {
    const uint16_t beside_y = cells[r] | cells[r - Z];
    const uint16_t beside_z = cells[r] | cells[r - Y];
    edges[0][r] =
        (uint16_t)((inside[r] ^ inside[r] >> 1) & (beside_y | beside_z | cells[r - Y - Z]));
    edges[1][r] = (uint16_t)((inside[r] ^ inside[r + Y]) & (beside_y | beside_y << 1));
    edges[2][r] = (uint16_t)((inside[r] ^ inside[r + Z]) & (beside_z | beside_z << 1));
  }
}

void ISO_KERNEL(iso_find_crossings)(iso_brick *brick) {
  const uint16_t *inside = brick->inside;
  const uint16_t *usable = brick->regular ? OWN : brick->usable;
  for (int r = FIRST_ROW; r < FIRST_ROW + ROW_SPAN; ++r) {
    const uint16_t any = inside[r] | inside[r + Y] | inside[r + Z] | inside[r + Y + Z];
    const uint16_t all = inside[r] & inside[r + Y] & inside[r + Z] & inside[r + Y + Z];
    brick->cells[r] = (uint16_t)((any | any >> 1) & ~(all & all >> 1) & usable[r] & OWN[r]);
  }
  cross_edges(inside, brick->cells, brick->other);
  const bool for_neighbours = brick->welded && !brick->regular;
  if (for_neighbours)
    cross_edges(inside, usable, brick->own);
  for (int axis = 0; axis < 3; ++axis) {
    const uint16_t *crossed = for_neighbours ? brick->own[axis] : brick->other[axis];
    iso_rows own;
    for (int r = FIRST_ROW; r < FIRST_ROW + ROW_SPAN; ++r)
      own[r] = crossed[r] & OWN[r];
    memcpy(brick->own[axis] + FIRST_ROW, own + FIRST_ROW, ROW_SPAN * sizeof *own);
    for (int r = FIRST_ROW; r < FIRST_ROW + ROW_SPAN; ++r)
      brick->other[axis][r] &= (uint16_t)~OWN[r];
  }
}

/* Appends scale * place + add for each set bit. It writes in fours whether or not there are that
 * many, as a branch for each bit would mostly be mispredicted. */
ISO_INLINE int list_bits(const iso_rows rows, int words, int32_t scale, int32_t add, int32_t *list,
                         int count) {
  for (int w = FIRST_WORD; w < FIRST_WORD + words; ++w) {
    uint64_t bits = 0;
    memcpy(&bits, rows + (ptrdiff_t)w * WORD_ROWS, sizeof bits);
    const int32_t base = 64 * w * scale + add;
    int32_t *next = list + count;
    count += __builtin_popcountll(bits);
    do {
      for (int i = 0; i < 4; ++i) {
        *next++ = base + scale * __builtin_ctzll(bits | 1ULL << 63);
        bits &= bits - 1;
      }
    } while (bits);
  }
  return count;
}

ISO_INLINE unsigned case_at(const iso_brick *brick, int32_t place) {
  const uint16_t *rows = brick->inside + (place >> 4);
  uint32_t near = 0;
  uint32_t far = 0;
  memcpy(&near, rows, sizeof near);
  memcpy(&far, rows + Z, sizeof far);
  const uint32_t both = (near >> (place & 15) & 0x30003) | (far >> (place & 15) & 0x30003) << 4;
  return (both | both >> 14) & 0xff;
}

int ISO_KERNEL(iso_count_triangles)(const iso_surface *surface, const iso_brick *brick) {
  int32_t cells[MAX_CELLS + ISO_OVERRUN];
  const int cell_count = list_bits(brick->cells, CELL_WORDS, 1, 0, cells, 0);
  int count = 0;
  for (int c = 0; c < cell_count; ++c)
    count += surface->cases->triangle_counts[case_at(brick, cells[c])];
  return count;
}

void ISO_KERNEL(iso_connect)(const iso_surface *surface, iso_brick *brick) {
  int count = 0;
  for (int axis = 0; axis < 3; ++axis)
    count = list_bits(brick->own[axis], CELL_WORDS, 4, axis, brick->edges, count);
  brick->own_vertex_count = count;
  for (int axis = 0; axis < 3; ++axis)
    count = list_bits(brick->other[axis], axis == 2 ? CELL_WORDS : SAMPLE_WORDS, 4, axis,
                      brick->edges, count);
  brick->vertex_count = count;
  for (int v = 0; v < count; ++v)
    brick->vertex_on_edge[brick->edges[v]] = v;

  int32_t cells[MAX_CELLS + ISO_OVERRUN];
  const int cell_count = list_bits(brick->cells, CELL_WORDS, 1, 0, cells, 0);
  const iso_case_table *cases = surface->cases;
  ptrdiff_t triangles = 0;
  for (int c = 0; c < cell_count; ++c) {
    const unsigned inside = case_at(brick, cells[c]);
    const int added = cases->triangle_counts[inside];
    const int32_t *vertices = brick->vertex_on_edge + (ptrdiff_t)4 * cells[c];
    for (int i = 0; i < 3 * added; i += ISO_LANES)
      store_ints(brick->corners + 3 * triangles + i,
                 gather_ints(vertices, load_ints(cases->edges[inside] + i)));
    for (int i = 0; i < 8; ++i)
      brick->triangle_cells[triangles + i] = (uint16_t)cells[c];
    triangles += added;
  }
  brick->triangle_count = (int)triangles;
}
