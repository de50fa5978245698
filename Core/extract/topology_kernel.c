/* From inside bits to vertices and triangles, without a look at the values. */
#include "extract/kernels.h"
#include "extract/triangle_count.h"

enum {
  Y = 1, /* rows from a sample to its neighbour */
  Z = ISO_TILE_PLANE_ROWS,
  FIRST_ROW = Z + Y,
  ROW_SPAN = 112,        /* covers the brick's samples, in whole vectors */
  FAR = ISO_BRICK_CELLS, /* from the brick's first sample to its last */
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
  cross_edges(inside, brick->cells, brick->crossed);
  if (brick->regular || !brick->welded)
    return;
  iso_rows shared[3];
  cross_edges(inside, usable, shared);
  for (int axis = 0; axis < 3; ++axis)
    for (int r = FIRST_ROW; r < FIRST_ROW + ROW_SPAN; ++r)
      brick->crossed[axis][r] |= shared[axis][r] & OWN[r];
}

typedef uint16_t eight_names __attribute__((vector_size(16)));
typedef uint16_t sixteen_names __attribute__((vector_size(32)));

/* Appends first + step * i for each set bit i + 1 among a row's bits 1 to 8. It writes eight
 * whether or not there are that many, as a branch for each bit would mostly be mispredicted. */
ISO_INLINE uint16_t *list_byte(const iso_case_table *cases, size_t row, eight_names first,
                               uint16_t step, uint16_t *list) {
  eight_names names;
  row &= 0x1fe;
  memcpy(&names, (const char *)cases->set_bits + row * (sizeof names / 2), sizeof names);
  names = first + names * step;
  memcpy(list, &names, sizeof names);
  return list + __builtin_popcountll(row);
}

/* Lists scale * place + add for the bits of the first eight samples of a block of rows. */
ISO_INLINE uint16_t *list_rows(const iso_case_table *cases, const iso_rows rows, int first_row,
                               int ys, int zs, int scale, int add, uint16_t *list) {
  eight_names plane = (eight_names){0} + (uint16_t)((first_row * ISO_TILE_ROW + 1) * scale + add);
  for (int z = 0; z < zs; ++z, plane += (uint16_t)(ISO_TILE_PLANE * scale)) {
    eight_names first = plane;
#pragma GCC unroll 9
    for (int y = 0; y < ys; ++y, first += (uint16_t)(ISO_TILE_ROW * scale))
      list = list_byte(cases, rows[first_row + z * Z + y], first, (uint16_t)scale, list);
  }
  return list;
}

/* Lists the edges along y or z on the brick's far face in x. */
ISO_INLINE uint16_t *list_far_face(const iso_case_table *cases, const iso_rows rows, int axis,
                                   uint16_t *list) {
  const int along = axis == 1 ? Y : Z;
  for (int line = 0, row = FIRST_ROW; line <= FAR; ++line, row += Y + Z - along) {
    unsigned crossed = 0;
    for (int i = 0; i < FAR; ++i)
      crossed |= (rows[row + i * along] & 2U << FAR) << i;
    list = list_byte(cases, crossed >> FAR,
                     (eight_names){0} + (uint16_t)(4 * (row * ISO_TILE_ROW + FAR + 1) + axis),
                     (uint16_t)(4 * along * ISO_TILE_ROW), list);
  }
  return list;
}

ISO_INLINE int list_cells(const iso_case_table *cases, const iso_brick *brick, uint16_t *cells) {
  return (int)(list_rows(cases, brick->cells, FIRST_ROW, FAR, FAR, 1, 0, cells) - cells);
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

int ISO_KERNEL(iso_count_triangles)(const iso_brick *brick) {
  uint64_t inside[4][FAR + 1];
  uint64_t cells[FAR + 1];
  for (ptrdiff_t z = 0; z <= FAR; ++z) {
    cells[z] = iso_square_of(brick->cells + FIRST_ROW + z * Z, 1);
    for (int i = 0; i < 4; ++i)
      inside[i][z] = iso_square_of(brick->inside + FIRST_ROW + z * Z + (i >> 1), 1 + (i & 1));
  }
  bits count = {0};
  for (int z = 0; z < FAR; z += ISO_LANES / 2) {
    bits corners[8];
    for (int i = 0; i < 8; ++i)
      corners[i] = load_bits(&inside[i & 3][z + (i >> 2)]);
    count += triangles_in(load_bits(&cells[z]), corners);
  }
  return add_lanes(count);
}

void ISO_KERNEL(iso_list_vertices)(const iso_surface *surface, iso_brick *brick) {
  const iso_case_table *cases = surface->cases;
  uint16_t *next = brick->edges;
  for (int axis = 0; axis < 3; ++axis)
    next = list_rows(cases, brick->crossed[axis], FIRST_ROW, FAR, FAR, 4, axis, next);
  brick->own_vertex_count = (int)(next - brick->edges);
  next = list_rows(cases, brick->crossed[0], FIRST_ROW + FAR * Y, 1, FAR, 4, 0, next);
  next = list_rows(cases, brick->crossed[2], FIRST_ROW + FAR * Y, 1, FAR, 4, 2, next);
  next = list_rows(cases, brick->crossed[0], FIRST_ROW + FAR * Z, FAR + 1, 1, 4, 0, next);
  next = list_rows(cases, brick->crossed[1], FIRST_ROW + FAR * Z, FAR, 1, 4, 1, next);
  next = list_far_face(cases, brick->crossed[1], 1, next);
  next = list_far_face(cases, brick->crossed[2], 2, next);
  brick->vertex_count = (int)(next - brick->edges);
  brick->triangle_count = 0;
}

void ISO_KERNEL(iso_connect)(const iso_surface *surface, iso_brick *brick) {
  const iso_case_table *cases = surface->cases;
  ISO_KERNEL(iso_list_vertices)(surface, brick);

  uint16_t cells[MAX_CELLS + ISO_OVERRUN];
  const int cell_count = list_cells(cases, brick, cells);
  ptrdiff_t triangles = 0;
  for (int c = 0; c < cell_count; ++c) {
    const unsigned inside = case_at(brick, cells[c]);
    const sixteen_names place = (sixteen_names){0} + cells[c];
    sixteen_names edges;
    memcpy(&edges, cases->edges[inside], sizeof edges);
    edges += place * 4;
    memcpy(brick->corner_edges + 3 * triangles, &edges, sizeof edges);
    memcpy(brick->triangle_cells + triangles, &place, sizeof(eight_names));
    triangles += cases->triangle_counts[inside];
  }
  brick->triangle_count = (int)triangles;
}
