/* The tile of a brick above level 0.
 *
 * It takes every 2^L-th sample, which keeps the surface where it is, as averaging would not. Thin
 * features between those samples are then restored. Where a wall or a gap crosses an edge twice,
 * one end takes its extreme value. So does a corner of a cell that holds an isolated speck or
 * thread. A sample on a brick's face changes only through edges and squares in that face, so
 * neighbours agree. */
#include "detail/piece.h"

#include "extract/kernels.h"
#include "runtime/memory.h"
#include "volume/field.h"

#include <math.h>
#include <string.h>

enum { Y = 1, Z = ISO_TILE_PLANE_ROWS, OWN_BITS = 0x1fe, INDEXED_LEVEL = 3, MOST_LOOKS = 125 };

typedef struct coarsening {
  const iso_piece_source *source;
  const iso_volume *volume;
  iso_node node;
  iso_brick *brick;
  int cells[3];      /* fewer than 8 at the volume's end */
  iso_rows spanning; /* cells with finer samples on both sides */
  float *restored;   /* the tile that is being mended, once it differs */
  bool mended;
} coarsening;

static void load_computed(const coarsening *work, const iso_lattice *lattice) {
  const int *from = lattice->from;
  const int *to = lattice->to;
  const int width = to[0] - from[0];
  for (ptrdiff_t z = from[2]; z < to[2]; ++z) {
    int64_t ids[ISO_TILE_SIDE * ISO_TILE_SIDE];
    double values[ISO_TILE_SIDE * ISO_TILE_SIDE];
    int count = 0;
    for (int y = from[1]; y < to[1]; ++y, count += width) {
      const int64_t row = iso_sample_id(work->volume, 0, lattice->at[1][y], lattice->at[2][z]);
      for (int x = 0; x < width; ++x)
        ids[count + x] = row + lattice->at[0][from[0] + x];
    }
    iso_field_pick(work->volume, ids, count, work->source->surface.isovalue, values);
    const double *next = values;
    for (ptrdiff_t y = from[1]; y < to[1]; ++y, next += width)
      for (int x = 0; x < width; ++x)
        work->brick->tile[z * ISO_TILE_PLANE + y * ISO_TILE_ROW + from[0] + x] =
            iso_narrow(next[x]);
  }
}

static bool load_stored(const iso_surface *surface, iso_brick *brick) {
  const bool whole = iso_extract_kernels()->load_tile(surface, brick);
  for (int place = 0; !whole && place < ISO_TILE_SIZE; ++place)
    brick->tile[place] = isfinite(brick->tile[place]) ? brick->tile[place] : NAN;
  return whole;
}

static void load_lattice(coarsening *work) {
  iso_brick *brick = work->brick;
  const iso_surface *surface = &work->source->surface;
  iso_lattice lattice;
  bool whole = true;
  for (int axis = 0; axis < 3; ++axis) {
    lattice.from[axis] = brick->corner[axis] == 0;
    lattice.to[axis] = ISO_TILE_SIDE;
    for (int i = ISO_TILE_SIDE - 1; i >= lattice.from[axis]; --i) {
      lattice.at[axis][i] = iso_brick_sample(work->volume, brick, axis, i - 1);
      if (lattice.at[axis][i] == work->volume->samples[axis] - 1)
        lattice.to[axis] = i + 1;
    }
    work->cells[axis] = ISO_MIN(lattice.to[axis] - 2, ISO_BRICK_CELLS);
    whole = whole && lattice.to[axis] - lattice.from[axis] == ISO_TILE_SIDE;
  }
  const bool direct = surface->tiled && !work->volume->missing_samples.bytes &&
                      !(surface->masked && surface->direct);
  for (int place = 0; !(whole && direct) && place < ISO_TILE_SIZE; ++place)
    brick->tile[place] = NAN;
  if (!direct)
    load_computed(work, &lattice);
  else if (surface->direct)
    whole = iso_extract_kernels()->load_lattice(surface, &lattice, brick) && whole;
  else
    whole = load_stored(surface, brick);
  iso_brick_classify_tile(surface, whole && direct, brick);
}

/* From level 3 on, a cell is a node of the index. */
static int64_t node_of_cell(const coarsening *work, const int32_t cell[3]) {
  iso_node node = {.level = work->node.level - INDEXED_LEVEL};
  for (int axis = 0; axis < 3; ++axis)
    node.at[axis] = work->node.at[axis] * ISO_BRICK_CELLS + cell[axis];
  return iso_node_id(work->source->index, node);
}

static inline __attribute__((always_inline)) void
add_crossed_cells(coarsening *work, int level, const int offset[3], const iso_brick *fine) {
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
static void add_row_of_bricks(coarsening *work, int y, int z, iso_brick *other) {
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

static void find_spanning_cells(coarsening *work, iso_brick *other) {
  const iso_index *index = work->source->index;
  const double isovalue = work->source->surface.isovalue;
  const int level = work->node.level;
  int32_t cell[3];
  for (cell[2] = 0; level >= INDEXED_LEVEL && cell[2] < work->cells[2]; ++cell[2])
    for (cell[1] = 0; cell[1] < work->cells[1]; ++cell[1])
      for (cell[0] = 0; cell[0] < work->cells[0]; ++cell[0])
        work->spanning[(cell[2] + 1) * Z + cell[1] + 1] |=
            (uint16_t)(iso_node_spans(index, node_of_cell(work, cell), isovalue) << (cell[0] + 1));
  for (int i = 0; level < INDEXED_LEVEL && i < 1 << 2 * level; ++i)
    add_row_of_bricks(work, i & ((1 << level) - 1), i >> level, other);
}

/* The position among the samples of the value farthest over on the other side, or -1. */
static int find_extreme(const coarsening *work, const int64_t *ids, int count, bool inside,
                        float *extreme) {
  double values[MOST_LOOKS];
  iso_field_pick(work->volume, ids, count, work->source->surface.isovalue, values);
  int best = -1;
  for (int i = 0; i < count; ++i)
    if ((inside ? values[i] < 0 : values[i] >= 0) &&
        (best < 0 || fabs(values[i]) > fabs(values[best])))
      best = i;
  if (best >= 0)
    *extreme = iso_narrow(values[best]);
  return best;
}

static void restore(coarsening *work, int32_t place, float value) {
  if (!work->mended)
    memcpy(work->restored, work->brick->tile, sizeof work->brick->tile);
  work->mended = true;
  float *present = &work->restored[place];
  if (signbit(value) != signbit(*present) || fabsf(value) > fabsf(*present))
    *present = value;
}

/* Only a sample between the brick's faces along each axis in which the two places differ. */
static bool may_move(const coarsening *work, const int32_t offset[3], const int32_t other[3]) {
  for (int axis = 0; axis < 3; ++axis)
    if (offset[axis] != other[axis] && (offset[axis] == 0 || offset[axis] == work->cells[axis]))
      return false;
  return true;
}

/* If the field crosses the isovalue between two samples on one side of it, moves the nearer sample
 * to the other side. */
static void restore_line(coarsening *work, int32_t start, int32_t end) {
  const iso_brick *brick = work->brick;
  int32_t offsets[2][3];
  iso_tile_offset(start, offsets[0]);
  iso_tile_offset(end, offsets[1]);
  const bool movable[2] = {may_move(work, offsets[0], offsets[1]),
                           may_move(work, offsets[1], offsets[0])};
  if (isnan(brick->tile[start] + brick->tile[end]) || !(movable[0] || movable[1]))
    return;
  int64_t from[3];
  int64_t apart[3];
  int64_t length = 0;
  for (int axis = 0; axis < 3; ++axis) {
    from[axis] = iso_brick_sample(work->volume, brick, axis, offsets[0][axis]);
    apart[axis] = iso_brick_sample(work->volume, brick, axis, offsets[1][axis]) - from[axis];
    length = ISO_MAX(length, ISO_MAX(apart[axis], -apart[axis]));
  }
  const int count = (int)ISO_MIN(length - 1, MOST_LOOKS);
  double steps[3];
  for (int axis = 0; axis < 3; ++axis)
    steps[axis] = (double)apart[axis] / (count + 1);
  int64_t ids[MOST_LOOKS];
  for (int i = 1; i <= count; ++i)
    ids[i - 1] =
        iso_sample_id(work->volume, from[0] + (int64_t)(i * steps[0]),
                      from[1] + (int64_t)(i * steps[1]), from[2] + (int64_t)(i * steps[2]));
  float extreme = 0;
  const int found =
      count > 0 ? find_extreme(work, ids, count, !signbit(brick->tile[start]), &extreme) : -1;
  if (found >= 0)
    restore(work, movable[0] && (2 * found < count || !movable[1]) ? start : end, extreme);
}

/* A finer sample on an edge belongs to all the cells around it, so all of them must span. */
static void restore_walls(coarsening *work) {
  const uint16_t *inside = work->brick->inside;
  iso_rows open;
  memset(open, 0xff, sizeof open);
  const unsigned own = ((1U << work->cells[0]) - 1) << 1;
  for (int z = 1; z <= work->cells[2]; ++z)
    for (int y = 1; y <= work->cells[1]; ++y)
      open[z * Z + y] = (uint16_t)(work->spanning[z * Z + y] | ~own);
  for (int z = 1; z <= work->cells[2] + 1; ++z)
    for (int y = 1; y <= work->cells[1] + 1; ++y) {
      const int r = z * Z + y;
      const unsigned beside[3] = {open[r] & open[r - Y] & open[r - Z] & open[r - Y - Z],
                                  open[r] & open[r - Z], open[r] & open[r - Y]};
      const unsigned doubtful[3] = {
          ~(inside[r] ^ inside[r] >> 1U) & beside[0] & own,
          y > work->cells[1] ? 0
                             : ~(unsigned)(inside[r] ^ inside[r + Y]) & beside[1] & beside[1] << 1 &
                                   (own | own << 1),
          z > work->cells[2] ? 0
                             : ~(unsigned)(inside[r] ^ inside[r + Z]) & beside[2] & beside[2] << 1 &
                                   (own | own << 1)};
      for (int axis = 0; axis < 3; ++axis)
        for (unsigned bits = doubtful[axis]; bits; bits &= bits - 1) {
          const int32_t start = r * ISO_TILE_ROW + __builtin_ctz(bits);
          restore_line(work, start, start + iso_tile_step(axis));
        }
    }
}

static unsigned bits_from(const iso_rows rows, int32_t place) {
  return (unsigned)rows[place / ISO_TILE_ROW] >> place % ISO_TILE_ROW;
}

/* The case table separates inside corners that lie diagonally on a square, which would make holes
 * in an oblique wall. So the other diagonal is searched too, unless its ends stand for a gap. */
static void join_diagonals(coarsening *work, const iso_rows first_inside, int normal) {
  const uint16_t *inside = work->brick->inside;
  const int32_t u = iso_tile_step((normal + 1) % 3);
  const int32_t v = iso_tile_step((normal + 2) % 3);
  const unsigned own = ((1U << (work->cells[0] + (normal == 0))) - 1) << 1;
  for (int z = 1; z <= work->cells[2] + (normal == 2); ++z)
    for (int y = 1; y <= work->cells[1] + (normal == 1); ++y) {
      const int32_t row = (z * Z + y) * ISO_TILE_ROW;
      const int32_t ends[2][2] = {{row, row + u + v}, {row + u, row + v}};
      for (int k = 0; k < 2; ++k) {
        unsigned parted =
            own & bits_from(inside, ends[1 - k][0]) & bits_from(inside, ends[1 - k][1]);
        for (int i = 0; i < 2; ++i)
          parted &= ~(bits_from(inside, ends[k][i]) | bits_from(first_inside, ends[k][i]));
        for (; parted; parted &= parted - 1)
          restore_line(work, ends[k][0] + __builtin_ctz(parted),
                       ends[k][1] + __builtin_ctz(parted));
      }
    }
}

static bool extreme_in_cell(const coarsening *work, const int32_t cell[3], bool inside,
                            float *extreme) {
  if (work->node.level >= INDEXED_LEVEL) {
    *extreme = iso_narrow(iso_node_bound(work->source->index, node_of_cell(work, cell), !inside) -
                          work->source->surface.isovalue);
    return true;
  }
  int64_t ids[MOST_LOOKS];
  int count = 0;
  int64_t from[3];
  int64_t to[3];
  for (int axis = 0; axis < 3; ++axis) {
    from[axis] = iso_brick_sample(work->volume, work->brick, axis, cell[axis]);
    to[axis] = iso_brick_sample(work->volume, work->brick, axis, cell[axis] + 1);
  }
  for (int64_t z = from[2]; z <= to[2]; ++z)
    for (int64_t y = from[1]; y <= to[1]; ++y)
      for (int64_t x = from[0]; x <= to[0]; ++x)
        ids[count++] = iso_sample_id(work->volume, x, y, z);
  return find_extreme(work, ids, count, inside, extreme) >= 0;
}

/* A speck is restored only with no surface near. Else every bulge between the coarse samples would
 * become a bump. */
static void restore_specks(coarsening *work) {
  const uint16_t *inside = work->brick->inside;
  iso_rows present = {0};
  if (!work->brick->regular)
    iso_extract_kernels()->find_missing(work->brick, present);
  for (int r = 0; r < ISO_TILE_SIDE * Z; ++r)
    present[r] = (uint16_t)~present[r];
  if (ISO_MIN(work->cells[0], ISO_MIN(work->cells[1], work->cells[2])) < 2)
    return;
  for (int r = Z + Y; r <= ISO_BRICK_CELLS * (Z + Y); ++r) {
    unsigned lost = work->spanning[r] & ~(unsigned)work->brick->cells[r] & OWN_BITS;
    unsigned near[2] = {0, 0};
    for (int i = 0; lost && i < 16; ++i) {
      const int row = r + (i / 4 - 1) * Z + i % 4 - 1;
      near[0] |= present[row] & ~(unsigned)inside[row];
      near[1] |= present[row] & (unsigned)inside[row];
    }
    for (int side = 0; side < 2; ++side)
      near[side] |= near[side] << 1 | near[side] >> 1 | near[side] >> 2;
    for (lost &= near[0] ^ near[1]; lost; lost &= lost - 1) {
      int32_t place = r * ISO_TILE_ROW + __builtin_ctz(lost);
      int32_t cell[3];
      iso_tile_offset(place, cell);
      for (int axis = 0; axis < 3; ++axis)
        place += cell[axis] == 0 ? iso_tile_step(axis) : 0;
      float extreme = 0;
      if (!isnan(work->brick->tile[place]) &&
          extreme_in_cell(work, cell, !signbit(work->brick->tile[place]), &extreme))
        restore(work, place, extreme);
    }
  }
}

static void take_restored(coarsening *work) {
  if (!work->mended)
    return;
  work->mended = false;
  memcpy(work->brick->tile, work->restored, sizeof work->brick->tile);
  iso_extract_kernels()->find_inside(work->brick);
}

/* Looking at finer samples would mean reading them, so a store has only what its index tells. */
static void restore_stored_specks(coarsening *work, iso_brick *other) {
  if (work->node.level < INDEXED_LEVEL)
    return;
  find_spanning_cells(work, other);
  restore_specks(work);
  take_restored(work);
  iso_extract_kernels()->find_crossings(work->brick);
}

void iso_classify_at_level(const iso_piece_source *source, iso_node node, iso_brick *brick,
                           iso_brick *other) {
  if (node.level == 0) {
    iso_brick_classify(&source->surface, node.at, false, brick);
    return;
  }
  coarsening work = {source, source->surface.volume, node, brick, .restored = other->tile};
  iso_brick_move_to(brick, node.at, node.level);
  load_lattice(&work);
  if (iso_is_paged(&work.volume->field)) {
    restore_stored_specks(&work, other);
    return;
  }
  find_spanning_cells(&work, other);
  restore_walls(&work);
  restore_specks(&work);
  iso_rows first_inside;
  memcpy(first_inside, brick->inside, sizeof first_inside);
  take_restored(&work);
  for (int normal = 0; normal < 3; ++normal)
    join_diagonals(&work, first_inside, normal);
  take_restored(&work);
  iso_extract_kernels()->find_crossings(brick);
}
