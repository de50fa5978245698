/* Finds the cells of a coarse brick that have finer samples on both sides of the isovalue. Only
 * those are searched for thin features. */
#include "detail/coarse.h"

enum { Z = ISO_TILE_PLANE_ROWS };

static inline __attribute__((always_inline)) void
add_crossed_cells(iso_coarsening *work, int level, const int offset[3], const iso_brick *fine) {
  const int width = 1 << level;
  for (int z = 0; z < ISO_BRICK_CELLS; z += width)
    for (int y = 0; y < ISO_BRICK_CELLS; y += width) {
      unsigned bits = 0;
      for (int i = 0; i < width * width; ++i)
        bits |= fine->cells[(z + 1 + i / width) * Z + y + 1 + i % width] >> 1U;
      for (int halving = 0; halving < level; ++halving) {
        bits = (bits | bits >> 1) & 0x55;
        bits = (bits | bits >> 1) & 0x33;
        bits = (bits | bits >> 2) & 0x0f;
      }
      const int row = (((offset[2] + z) >> level) + 1) * Z + ((offset[1] + y) >> level) + 1;
      work->spanning[row] |= (uint16_t)(bits << ((offset[0] >> level) + 1));
    }
}

/* The finest bricks in one row along x, whose signs are loaded together. */
static void add_row_of_bricks(iso_coarsening *work, int y, int z, iso_brick *other) {
  const iso_index *index = work->source->index;
  const iso_surface *surface = &work->source->surface;
  const int level = work->node.level;
  const iso_node start = {
      {work->node.at[0] << level, (work->node.at[1] << level) + y, (work->node.at[2] << level) + z},
      0};
  unsigned spans = 0;
  for (iso_node fine = start; fine.at[0] < start.at[0] + (1 << level); ++fine.at[0])
    if (iso_node_exists(index, fine) &&
        iso_node_spans(index, iso_node_id(index, fine), surface->isovalue))
      spans |= 1U << (fine.at[0] - start.at[0]);
  if (!spans)
    return;
  const int first = __builtin_ctz(spans);
  int32_t at[3] = {start.at[0] + first, start.at[1], start.at[2]};
  iso_run_signs signs;
  const bool loaded = iso_brick_load_signs(surface, at, 32 - __builtin_clz(spans) - first, signs);
  for (; spans; spans &= spans - 1) {
    const int x = __builtin_ctz(spans);
    at[0] = start.at[0] + x;
    if (loaded)
      iso_brick_take_signs(signs, x - first, other);
    else
      iso_brick_classify(surface, at, false, other);
    const int offset[3] = {x * ISO_BRICK_CELLS, y * ISO_BRICK_CELLS, z * ISO_BRICK_CELLS};
    if (level == 1)
      add_crossed_cells(work, 1, offset, other);
    else
      add_crossed_cells(work, 2, offset, other);
  }
}

static void find_in_index(iso_coarsening *work) {
  const iso_index *index = work->source->index;
  int32_t cell[3];
  for (cell[2] = 0; cell[2] < work->cells[2]; ++cell[2])
    for (cell[1] = 0; cell[1] < work->cells[1]; ++cell[1])
      for (cell[0] = 0; cell[0] < work->cells[0]; ++cell[0])
        if (iso_node_spans(index, iso_node_id(index, iso_node_of_cell(work->node, cell)),
                           work->source->surface.isovalue))
          work->spanning[(cell[2] + 1) * Z + cell[1] + 1] |= (uint16_t)(2 << cell[0]);
}

_Static_assert(ISO_WINDOW_LEVEL == 2, "a cell has 3 or 5 samples along a row");

/* For each side, a bit for each cell in which the row has a sample on that side. */
static void find_sides(const double *row, int samples, int level, unsigned cells[2]) {
  uint64_t on_side[2] = {0, 0};
  for (int x = 0; x < samples; ++x) {
    on_side[0] |= (uint64_t)(row[x] < 0) << x;
    on_side[1] |= (uint64_t)(row[x] >= 0) << x;
  }
  for (int side = 0; side < 2; ++side) {
    cells[side] = 0;
    for (int x = 0; x << level < samples - 1; ++x)
      cells[side] |= (on_side[side] >> (x << level) & (level == 1 ? 0x7U : 0x1fU) ? 2U : 0U) << x;
  }
}

static void find_in_window(iso_coarsening *work) {
  const iso_fine *fine = &work->fine;
  const int level = work->node.level - fine->level;
  const iso_site first = iso_home_of(work->sites, 1 + ISO_TILE_ROW + ISO_TILE_PLANE);
  int32_t size[3];
  for (int axis = 0; axis < 3; ++axis)
    size[axis] = work->sites->lattice[axis][work->cells[axis] + 1] - first.at[axis] + 1;
  iso_rows sides[2] = {{0}, {0}};
  for (int32_t z = 0; z < size[2]; ++z)
    for (int32_t y = 0; y < size[1]; ++y) {
      unsigned cells[2];
      find_sides(fine->window + iso_site_id(fine, first) + y * fine->strides[1] +
                     z * fine->strides[2],
                 size[0], level, cells);
      /* A row on a cell's face is in the cell before it too. */
      for (int i = 0; i < 8; ++i)
        sides[i / 4][((z + (1 << level) - i / 2 % 2) >> level) * Z +
                     ((y + (1 << level) - i % 2) >> level)] |= (uint16_t)cells[i / 4];
    }
  for (int z = 1; z <= work->cells[2]; ++z)
    for (int y = 1; y <= work->cells[1]; ++y)
      work->spanning[z * Z + y] |= sides[0][z * Z + y] & sides[1][z * Z + y];
}

void iso_find_spanning_cells(iso_coarsening *work, iso_brick *other) {
  const int level = work->node.level;
  /* A store's ridged sample may have come from the next cell, so its index is not enough. */
  if (work->fine.window)
    find_in_window(work);
  if (level >= ISO_INDEXED_LEVEL)
    find_in_index(work);
  else
    for (int i = 0; !work->fine.window && i < 1 << 2 * level; ++i)
      add_row_of_bricks(work, i & ((1 << level) - 1), i >> level, other);
}
