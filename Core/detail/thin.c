/* Keeps the walls, gaps and specks that lie between a coarse brick's points, by moving a point onto
 * each. They do not swell, as they would if the point stayed and only changed its side.
 *
 * A point on a face of the brick stays in that face, and moves only for reasons that the brick
 * beyond sees too. So neighbours agree, and all triangles stay within their brick. */
#include "detail/coarse.h"

#include "runtime/memory.h"

#include <stdlib.h>
#include <string.h>

enum { Y = 1, Z = ISO_TILE_PLANE_ROWS, OWN_BITS = 0x1fe };

/* Moves take effect together, so that their order does not matter. */
typedef struct moving {
  iso_coarsening *work;
  iso_rows proposed;
} moving;

static int64_t steps_between(iso_site a, iso_site b) {
  return abs(a.at[0] - b.at[0]) + abs(a.at[1] - b.at[1]) + abs(a.at[2] - b.at[2]);
}

/* Of several sites, a point takes the nearest. */
static void propose(moving *moves, int32_t place, iso_site site) {
  iso_sites *sites = moves->work->sites;
  if (iso_row_bit(moves->proposed, place)) {
    const iso_site home = iso_home_of(sites, place);
    const iso_site rival = sites->of_moved[place];
    const int64_t longer = steps_between(home, site) - steps_between(home, rival);
    const iso_fine *fine = &moves->work->fine;
    if (longer > 0 || (longer == 0 && iso_site_id(fine, site) > iso_site_id(fine, rival)))
      return;
  }
  iso_set_row_bit(moves->proposed, place);
  sites->of_moved[place] = site;
}

static void commit(moving *moves) {
  iso_coarsening *work = moves->work;
  for (int r = Z + Y; r <= (ISO_BRICK_CELLS + 1) * (Z + Y); ++r) {
    for (unsigned bits = moves->proposed[r]; bits; bits &= bits - 1) {
      const int32_t place = r * ISO_TILE_ROW + __builtin_ctz(bits);
      work->brick->tile[place] = iso_tile_value_at(&work->fine, work->sites->of_moved[place]);
    }
    work->brick->inside[r] ^= moves->proposed[r];
    work->sites->moved[r] |= moves->proposed[r];
    moves->proposed[r] = 0;
  }
}

/* Along each axis with a bit in axes. */
static bool is_between_faces(const iso_coarsening *work, int32_t place, unsigned axes) {
  int32_t offset[3];
  iso_tile_offset(place, offset);
  for (int axis = 0; axis < 3; ++axis)
    if ((axes >> axis & 1) && (offset[axis] == 0 || offset[axis] == work->cells[axis]))
      return false;
  return true;
}

static bool may_move(const iso_coarsening *work, int32_t place, unsigned axes) {
  return is_between_faces(work, place, axes) && !iso_row_bit(work->pinned, place) &&
         !iso_row_bit(work->sites->moved, place);
}

static bool sees_halo(const iso_coarsening *work) {
  return work->fine.level == 0;
}

static bool is_walled_off(const iso_coarsening *work, iso_site from, iso_site to) {
  return !iso_sites_are_equal(iso_walk_on_side(&work->fine, from, to, false), to);
}

/* Outside points count as joined along an edge or across a square. So one that moves into a gap
 * makes a hole in any wall between it and such a neighbour. */
static bool would_pierce_a_wall(const iso_coarsening *work, int32_t place, iso_site site) {
  /* A store's brick cannot tell for a point on its face. */
  if (!sees_halo(work) && !is_between_faces(work, place, 7))
    return true;
  for (int i = 0; i < 9; ++i) {
    const int32_t beside = place + (i % 3 - 1) * ISO_TILE_ROW + (i / 3 - 1) * ISO_TILE_PLANE;
    const int r = beside / ISO_TILE_ROW;
    const unsigned near = (i % 2 || i == 4 ? 7U : 2U) << (place % ISO_TILE_ROW - 1);
    for (unsigned bits = near & work->present[r] & ~(unsigned)work->unmoved[r]; bits;
         bits &= bits - 1)
      if (is_walled_off(work, site,
                        iso_home_of(work->sites, r * ISO_TILE_ROW + __builtin_ctz(bits))))
        return true;
  }
  return false;
}

/* Between the ends of the edge that starts there. */
static inline bool has_sample_on_side(const iso_coarsening *work, int32_t start, int axis,
                                      bool inside) {
  int64_t id = iso_site_id(&work->fine, iso_home_of(work->sites, start));
  bool found = false;
  for (int32_t i = iso_edge_length(work->sites, 4 * start + axis); i > 1; --i) {
    id += work->fine.strides[axis];
    found |= iso_is_on_side(iso_fine_value(&work->fine, id), inside);
  }
  return found;
}

/* Whether along each axis, one of the point's edges is not crossed. That holds beside a wall or a
 * gap, and seldom in noise, which moves would only make solid. */
static bool is_in_the_open(const iso_coarsening *work, int32_t place) {
  const bool inside = iso_row_bit(work->unmoved, place);
  for (int axis = 0; axis < 3; ++axis) {
    bool clear = !sees_halo(work) && !is_between_faces(work, place, 1U << axis);
    for (int side = -1; !clear && side <= 1; side += 2) {
      const int32_t other = place + side * iso_tile_step(axis);
      clear = !iso_row_bit(work->present, other) ||
              (iso_row_bit(work->unmoved, other) == inside &&
               !has_sample_on_side(work, ISO_MIN(place, other), axis, !inside));
    }
    if (!clear)
      return false;
  }
  return true;
}

/* If a sample between two points is on their other side, the nearer point that can moves there. */
static void search_between(moving *moves, const int32_t ends[2], unsigned axes) {
  const iso_coarsening *work = moves->work;
  if (!is_in_the_open(work, ends[0]) && !is_in_the_open(work, ends[1]))
    return;
  const bool inside = !iso_row_bit(work->brick->inside, ends[0]);
  const iso_site homes[2] = {iso_home_of(work->sites, ends[0]), iso_home_of(work->sites, ends[1])};
  iso_site found[2];
  for (int i = 0; i < 2; ++i) {
    found[i] = iso_first_on_side(&work->fine, homes[i], homes[1 - i], inside);
    if (iso_sites_are_equal(found[i], homes[1 - i]))
      return;
  }
  const int nearer = steps_between(homes[1], found[1]) < steps_between(homes[0], found[0]);
  for (int k = 0; k < 2; ++k) {
    const int i = nearer ^ k;
    if (may_move(work, ends[i], axes) &&
        (inside || !would_pierce_a_wall(work, ends[i], found[i]))) {
      propose(moves, ends[i], found[i]);
      return;
    }
  }
}

static unsigned bits_from(const iso_rows rows, int32_t place) {
  return (unsigned)rows[(uint32_t)place / ISO_TILE_ROW] >> (uint32_t)place % ISO_TILE_ROW;
}

/* A finer sample on an edge belongs to all the cells around it, so all of them must span. */
static void search_edges(moving *moves) {
  const iso_coarsening *work = moves->work;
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
          beside[0] & own, y > work->cells[1] ? 0 : beside[1] & beside[1] << 1 & (own | own << 1),
          z > work->cells[2] ? 0 : beside[2] & beside[2] << 1 & (own | own << 1)};
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis) {
        const int32_t row = r * ISO_TILE_ROW;
        const int32_t next = row + iso_tile_step(axis);
        for (unsigned bits = doubtful[axis] & ~(inside[r] ^ bits_from(inside, next)) &
                             work->present[r] & bits_from(work->present, next);
             bits; bits &= bits - 1) {
          const int32_t ends[2] = {row + __builtin_ctz(bits), next + __builtin_ctz(bits)};
          if (has_sample_on_side(work, ends[0], axis, !iso_row_bit(inside, ends[0])))
            search_between(moves, ends, 1U << axis);
        }
      }
    }
}

static bool is_outside_at_home(const iso_coarsening *work, int32_t place) {
  return iso_row_bit(work->present, place) && !iso_row_bit(work->unmoved, place);
}

/* The case table separates inside corners that lie diagonally on a square, which would make holes
 * in an oblique wall. So the other diagonal is searched too, unless its ends stand for a gap. */
static inline __attribute__((always_inline)) void search_diagonals(moving *moves, int normal) {
  const iso_coarsening *work = moves->work;
  const uint16_t *inside = work->brick->inside;
  const int32_t u = iso_tile_step((normal + 1) % 3);
  const int32_t v = iso_tile_step((normal + 2) % 3);
  const unsigned own = ((1U << (work->cells[0] + (normal == 0))) - 1) << 1;
  for (int z = 1; z <= work->cells[2] + (normal == 2); ++z)
    for (int y = 1; y <= work->cells[1] + (normal == 1); ++y) {
      const int32_t row = (z * Z + y) * ISO_TILE_ROW;
      const unsigned first = bits_from(inside, row);
      for (unsigned bits = own & (first ^ bits_from(inside, row + u)) &
                           (first ^ bits_from(inside, row + v)) &
                           ~(first ^ bits_from(inside, row + u + v));
           bits; bits &= bits - 1) {
        const int32_t corner = row + __builtin_ctz(bits);
        const bool turned = iso_row_bit(inside, corner);
        const int32_t ends[2] = {corner + (turned ? u : 0), corner + v + (turned ? 0 : u)};
        if (is_outside_at_home(work, ends[0]) && is_outside_at_home(work, ends[1]) &&
            is_walled_off(work, iso_home_of(work->sites, ends[0]),
                          iso_home_of(work->sites, ends[1])))
          search_between(moves, ends, 7U ^ 1U << normal);
      }
    }
}

/* The diagonal from a point to the one that is on that side of the corner. A store has only one
 * sample on it, in the middle. */
static bool is_diagonal_walled(const iso_coarsening *work, int32_t corner, int32_t place,
                               int across, int side) {
  const int32_t other = corner + side * iso_tile_step(across);
  iso_site site = iso_home_of(work->sites, place);
  if (sees_halo(work))
    return is_outside_at_home(work, other) &&
           is_walled_off(work, site, iso_home_of(work->sites, other));
  for (int axis = 0; axis < 3; ++axis)
    site.at[axis] = (site.at[axis] + iso_home_of(work->sites, corner).at[axis]) / 2;
  site.at[across] += side;
  return site.at[across] >= 0 && site.at[across] <= work->fine.last[across] &&
         iso_value_at_site(&work->fine, site) >= 0;
}

/* Beside an inside point on the brick's edge, both ends of a diagonal are on faces, and neither may
 * leave its own. So one moves along its face, to that point. It does so for the diagonal in the
 * brick beyond as well, which must come to the same result. */
static void close_corner(moving *moves, int32_t corner, int32_t place, int along, int across) {
  const iso_coarsening *work = moves->work;
  if (!iso_row_bit(work->brick->inside, corner) || iso_row_bit(work->brick->inside, place) ||
      !iso_row_bit(work->present, corner) || !is_outside_at_home(work, place) ||
      !may_move(work, place, 1U << along))
    return;
  if (is_diagonal_walled(work, corner, place, across, -1) ||
      is_diagonal_walled(work, corner, place, across, 1))
    propose(moves, place, iso_site_of(work->sites, corner));
}

static void close_corners(moving *moves, int axis) {
  const int *cells = moves->work->cells;
  const int along = (axis + 1) % 3;
  const int across = (axis + 2) % 3;
  for (int edge = 0; edge < 4; ++edge) {
    int32_t corner = 1 + ISO_TILE_ROW + ISO_TILE_PLANE +
                     (edge & 1) * cells[along] * iso_tile_step(along) +
                     (edge >> 1) * cells[across] * iso_tile_step(across);
    for (int i = 0; i <= cells[axis]; ++i, corner += iso_tile_step(axis))
      close_corner(moves, corner, corner + (edge & 1 ? -1 : 1) * iso_tile_step(along), along,
                   across);
  }
}

/* The index leads to a brick that has such a sample. */
static iso_node brick_with_side(const iso_coarsening *work, iso_node node, bool inside) {
  const iso_index *index = work->source->index;
  for (int octant = 0; node.level > 0 && octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(index, node, octant, &child) &&
        iso_is_on_side(iso_node_bound(index, iso_node_id(index, child), inside) -
                           work->source->surface.isovalue,
                       inside))
      return brick_with_side(work, child, inside);
  }
  return node;
}

static bool find_in_cell(const iso_coarsening *work, int32_t place, bool inside, iso_site *site) {
  iso_site from = iso_home_of(work->sites, place);
  iso_site to = iso_home_of(work->sites, place + 1 + ISO_TILE_ROW + ISO_TILE_PLANE);
  if (work->node.level > ISO_INDEXED_LEVEL && work->fine.level == 0) {
    int32_t cell[3];
    iso_tile_offset(place, cell);
    const iso_node brick = brick_with_side(work, iso_node_of_cell(work->node, cell), inside);
    if (brick.level > 0)
      return false;
    for (int axis = 0; axis < 3; ++axis) {
      from.at[axis] = (int32_t)iso_node_first(brick, axis);
      to.at[axis] = (int32_t)iso_node_last(work->fine.volume, brick, axis);
    }
  }
  for (site->at[2] = from.at[2]; site->at[2] <= to.at[2]; ++site->at[2])
    for (site->at[1] = from.at[1]; site->at[1] <= to.at[1]; ++site->at[1])
      for (site->at[0] = from.at[0]; site->at[0] <= to.at[0]; ++site->at[0])
        if (iso_is_on_side(iso_value_at_site(&work->fine, *site), inside))
          return true;
  return false;
}

/* A store's index still knows of what lies between the samples that it has read. The point then
 * stays, and takes the cell's extreme value, unless that may be the missing one. */
static bool take_from_index(const iso_coarsening *work, const int32_t cell[3], int32_t place,
                            bool inside, iso_site *site) {
  if (work->fine.level == 0 || work->node.level < ISO_INDEXED_LEVEL ||
      work->fine.volume->missing_value.used)
    return false;
  const iso_index *index = work->source->index;
  const double extreme =
      iso_node_bound(index, iso_node_id(index, iso_node_of_cell(work->node, cell)), inside);
  *site = iso_home_of(work->sites, place);
  iso_set_in_window(&work->fine, *site, iso_narrow(extreme - work->source->surface.isovalue + 0.0));
  return true;
}

/* A speck or thread within a cell is kept only with no surface near. Else every bulge between the
 * points would cost triangles. */
static void search_cells(moving *moves) {
  const iso_coarsening *work = moves->work;
  const uint16_t *inside = work->brick->inside;
  if (ISO_MIN(work->cells[0], ISO_MIN(work->cells[1], work->cells[2])) < 2)
    return;
  for (int r = Z + Y; r <= ISO_BRICK_CELLS * (Z + Y); ++r) {
    unsigned lost = work->spanning[r] & ~(unsigned)work->brick->cells[r] & OWN_BITS;
    unsigned near[2] = {0, 0};
    if (!lost)
      continue;
#pragma GCC unroll 16
    for (int i = 0; i < 16; ++i) {
      const int row = r + (i / 4 - 1) * Z + i % 4 - 1;
      near[0] |= work->present[row] & ~(unsigned)inside[row];
      near[1] |= work->present[row] & (unsigned)inside[row];
    }
    for (int side = 0; side < 2; ++side)
      near[side] |= near[side] << 1 | near[side] >> 1 | near[side] >> 2;
    for (lost &= near[0] ^ near[1]; lost; lost &= lost - 1) {
      const int32_t first = r * ISO_TILE_ROW + __builtin_ctz(lost);
      int32_t place = first;
      int32_t cell[3];
      iso_tile_offset(first, cell);
      for (int axis = 0; axis < 3; ++axis)
        place += cell[axis] == 0 ? iso_tile_step(axis) : 0;
      iso_site site;
      if (iso_row_bit(work->present, place) && !iso_row_bit(moves->proposed, place) &&
          (find_in_cell(work, first, !iso_row_bit(inside, place), &site) ||
           take_from_index(work, cell, place, !iso_row_bit(inside, place), &site)))
        propose(moves, place, site);
    }
  }
}

void iso_keep_thin_features(iso_coarsening *work) {
  moving moves = {work, {0}};
  search_edges(&moves);
  search_cells(&moves);
  commit(&moves);
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
    search_diagonals(&moves, axis);
    close_corners(&moves, axis);
  }
  commit(&moves);
}
