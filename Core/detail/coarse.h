/* What the parts that make a coarse brick share. Its "points" are the corners of its cells. Each
 * stands for one sample, its "site": every 2^L-th, unless the point has moved. */
#ifndef ISO_DETAIL_COARSE_H
#define ISO_DETAIL_COARSE_H

#include "detail/piece.h"

typedef struct iso_coarsening {
  const iso_piece_source *source;
  iso_fine fine;
  iso_node node;
  iso_brick *brick;
  iso_sites *sites;
  int cells[3];      /* fewer than 8 at the volume's end */
  iso_rows spanning; /* cells with finer samples on both sides */
  iso_rows present;  /* points that are not missing */
  iso_rows unmoved;  /* the points that were inside before any moved */
  iso_rows pinned;
} iso_coarsening;

static inline bool iso_row_bit(const iso_rows rows, int32_t place) {
  return rows[(uint32_t)place / ISO_TILE_ROW] >> (uint32_t)place % ISO_TILE_ROW & 1;
}

static inline void iso_set_row_bit(iso_rows rows, int32_t place) {
  rows[place / ISO_TILE_ROW] |= (uint16_t)(1U << place % ISO_TILE_ROW);
}

/* Where a point is before it moves. */
static inline iso_site iso_home_of(const iso_sites *sites, int32_t place) {
  const uint32_t row = (uint32_t)place / ISO_TILE_ROW;
  return (iso_site){{sites->lattice[0][(uint32_t)place % ISO_TILE_ROW],
                     sites->lattice[1][row % ISO_TILE_PLANE_ROWS],
                     sites->lattice[2][row / ISO_TILE_PLANE_ROWS]}};
}

static inline iso_site iso_site_of(const iso_sites *sites, int32_t place) {
  return iso_row_bit(sites->moved, place) ? sites->of_moved[place] : iso_home_of(sites, place);
}

/* In sites. */
static inline int32_t iso_edge_length(const iso_sites *sites, int32_t edge) {
  int32_t offset[3];
  iso_tile_offset(iso_edge_start(edge), offset);
  const int32_t *ends = sites->lattice[iso_edge_axis(edge)] + offset[iso_edge_axis(edge)] + 1;
  return ends[1] - ends[0];
}

/* From level 3 on, a cell is a node of the index. */
enum { ISO_INDEXED_LEVEL = 3 };

static inline iso_node iso_node_of_cell(iso_node brick, const int32_t cell[3]) {
  iso_node node = {.level = brick.level - ISO_INDEXED_LEVEL};
  for (int axis = 0; axis < 3; ++axis)
    node.at[axis] = brick.at[axis] * ISO_BRICK_CELLS + cell[axis];
  return node;
}

/* spanning.c: uses other as scratch. */
void iso_find_spanning_cells(iso_coarsening *work, iso_brick *other);

/* thin.c: moves points onto the features that lie between them, and changes their inside bits. */
void iso_keep_thin_features(iso_coarsening *work);

/* crossings.c: iso_place_coarse_vertices for a brick that has finer samples than its own. */
void iso_place_on_true_surface(const iso_surface *surface, iso_scratch *scratch,
                               const iso_vertex_out *out);

#endif
