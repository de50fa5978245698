/* The triangles of a brick at any level of detail, with the samples and cells that they come from.
 * Patches and meshes are made from pieces, but for plain bricks at full detail, which skip them. */
#ifndef ISO_DETAIL_PIECE_H
#define ISO_DETAIL_PIECE_H

#include "detail/fine.h"
#include "extract/carry.h"
#include "extract/loop.h"
#include "index/octree.h"

enum {
  ISO_DIRECTIONS = 27, /* (dx + 1) + 3 (dy + 1) + 9 (dz + 1) */
  ISO_HERE = 13,
  ISO_HALF_SIDE = 2 * ISO_BRICK_CELLS + 1, /* the samples of the level below, along a brick */
  ISO_HALF_SAMPLES = ISO_HALF_SIDE * ISO_HALF_SIDE * ISO_HALF_SIDE,
  ISO_PIECE_MAX_VERTICES = 6144,
  ISO_PIECE_MAX_TRIANGLES = 16384
};

static inline iso_node iso_neighbour(iso_node node, int direction) {
  return (iso_node){{node.at[0] + direction % 3 - 1, node.at[1] + direction / 3 % 3 - 1,
                     node.at[2] + direction / 9 - 1},
                    node.level};
}

typedef struct iso_brick_spec {
  iso_node node;
  /* A bit for each direction. Above level 0, the neighbours that are finer. At level 0, where
   * cells merge, those that are coarser. */
  uint32_t unlike;
} iso_brick_spec;

/* What is known of a brick's merged cells, for any thread to fill in. */
typedef struct iso_merges {
  _Atomic uint64_t pairs;  /* a bit for each merged cube of 2^3 cells */
  _Atomic uint32_t larger; /* a bit for each of 4^3, one for 8^3, and one once this is filled in */
} iso_merges;

typedef struct iso_piece_source {
  iso_surface surface;
  const iso_index *index;
  iso_merges *merges; /* for each brick of level 0, if cells merge */
  float merge_bound;
} iso_piece_source;

/* Sets up merging within that share of a complete index's range. Free merges when done. */
bool iso_piece_source_merge(iso_piece_source *source, double percent);

typedef struct iso_piece {
  int vertex_count;
  int triangle_count;
  float positions[3 * ISO_PIECE_MAX_VERTICES];
  float normals[3 * ISO_PIECE_MAX_VERTICES];
  float gradients[3 * ISO_PIECE_MAX_VERTICES];
  /* The edge of the lattice that names each vertex, and how far along that it is. */
  float weights[ISO_PIECE_MAX_VERTICES];
  int64_t starts[ISO_PIECE_MAX_VERTICES];
  int64_t ends[ISO_PIECE_MAX_VERTICES];
  /* A coarse vertex may lie off its edge. Only a coarse piece has the next four. */
  bool is_coarse;
  /* From the edge's start, in samples. They may all be 0 for a vertex that is on it. */
  float offsets[3 * ISO_PIECE_MAX_VERTICES];
  float carried_weights[ISO_PIECE_MAX_VERTICES];
  int64_t carried_starts[ISO_PIECE_MAX_VERTICES];
  int64_t carried_ends[ISO_PIECE_MAX_VERTICES];
  uint16_t corners[3 * ISO_PIECE_MAX_TRIANGLES];
  int64_t cells[ISO_PIECE_MAX_TRIANGLES]; /* of a larger cell, the first */
} iso_piece;

/* Where other arrays are interpolated for the first count vertices. */
static inline iso_edge_points iso_carried_points(const iso_piece *piece, int count) {
  return piece->is_coarse ? (iso_edge_points){piece->carried_starts, piece->carried_ends,
                                              piece->carried_weights, count}
                          : (iso_edge_points){piece->starts, piece->ends, piece->weights, count};
}

/* The samples that a coarse tile's places stand for. */
typedef struct iso_sites {
  int32_t lattice[3][ISO_TILE_SIDE];
  iso_rows moved;
  iso_site of_moved[ISO_TILE_SIZE];
} iso_sites;

/* Places on a coarse brick's faces that are as a finer brick has them. */
typedef struct iso_pin {
  int32_t place;
  float value;
  iso_site site;
} iso_pin;

typedef struct iso_pins {
  int count;
  iso_pin items[9 * 9 * 9 - 7 * 7 * 7];
} iso_pins;

/* One thread's scratch memory. */
typedef struct iso_scratch {
  iso_brick brick;
  iso_brick other; /* a child or a neighbour */
  iso_piece piece;
  iso_sites sites; /* of the brick, if it is coarse */
  iso_fine fine;   /* reads the samples between those */
  double window[ISO_WINDOW_SIZE];
  iso_loose_vertices loose;
  float half_values[ISO_HALF_SAMPLES];
  iso_site half_sites[ISO_HALF_SAMPLES];
  uint16_t half_vertices[ISO_HALF_SAMPLES][3]; /* on each edge, plus one */
} iso_scratch;

typedef struct iso_thread_scratch {
  iso_scratch *of_worker;
  int count;
} iso_thread_scratch;

bool iso_scratch_reserve(iso_thread_scratch *scratch);

/* Whether the piece is just the kernel's triangles for the tile that is left in the scratch. */
static inline bool iso_piece_is_lattice(const iso_piece_source *source, iso_brick_spec spec) {
  return spec.node.level == 0 ? !source->merges : spec.unlike == 0;
}

/* Of a store, wants what a piece and its values, unless NULL, are made from. */
void iso_piece_request(const iso_volume *volume, iso_brick_spec spec, const iso_array *values);

void iso_piece_make(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch);

static inline void iso_piece_clear(iso_piece *piece, int level) {
  piece->vertex_count = piece->triangle_count = 0;
  piece->is_coarse = level > 0;
}

void iso_piece_move_vertex(iso_piece *piece, int to, int from);

/* The parts of iso_piece_make. */

/* Loads the scratch's brick at any level, and finds its crossings. */
void iso_classify_at_level(const iso_piece_source *source, iso_node node, iso_scratch *scratch);

/* The same above level 0, with pins unless NULL. */
void iso_classify_pinned(const iso_piece_source *source, iso_node node, const iso_pins *pins,
                         iso_scratch *scratch);

/* Places the listed vertices of the scratch's brick, which is coarse. Their offsets and carried
 * points go into the piece, after the vertices that it has. */
void iso_place_coarse_vertices(const iso_surface *surface, iso_scratch *scratch,
                               const iso_vertex_out *out);

/* Places the listed vertices, appends them, and leaves their numbers in number_of_edge. The first
 * is for a brick of level 0, and the second for the scratch's brick in a coarse piece. */
void iso_piece_add_vertices(iso_piece *piece, const iso_surface *surface, iso_brick *brick);
void iso_piece_add_to_coarse(const iso_surface *surface, iso_scratch *scratch);
void iso_piece_add_triangle(iso_piece *piece, const iso_volume *volume, const iso_brick *brick,
                            int triangle);

/* False if some diagonal had to lie in a face of the cell. */
bool iso_piece_add_loop(iso_piece *piece, const iso_loop *loop, int64_t cell);

void iso_make_transition(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch);
void iso_make_merged(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch);

#endif
