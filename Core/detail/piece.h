/* The triangles of a brick at any level of detail, with the samples and cells that they come from.
 * Patches and meshes are made from pieces, but for plain bricks at full detail, which skip them. */
#ifndef ISO_DETAIL_PIECE_H
#define ISO_DETAIL_PIECE_H

#include "extract/brick.h"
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
  float weights[ISO_PIECE_MAX_VERTICES];
  int64_t starts[ISO_PIECE_MAX_VERTICES]; /* the samples at the ends of each vertex's edge */
  int64_t ends[ISO_PIECE_MAX_VERTICES];
  uint16_t corners[3 * ISO_PIECE_MAX_TRIANGLES];
  int64_t cells[ISO_PIECE_MAX_TRIANGLES]; /* of a larger cell, the first */
} iso_piece;

/* One thread's scratch memory. */
typedef struct iso_scratch {
  iso_brick brick;
  iso_brick other; /* a child or a neighbour */
  iso_piece piece;
  float half_values[ISO_HALF_SAMPLES];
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

void iso_piece_move_vertex(iso_piece *piece, int to, int from);

/* The parts of iso_piece_make. */

/* Loads a brick of any level, and finds its crossings. Uses other as scratch. */
void iso_classify_at_level(const iso_piece_source *source, iso_node node, iso_brick *brick,
                           iso_brick *other);

/* Places the listed vertices, appends them, and leaves their numbers in number_of_edge. */
void iso_piece_add_vertices(iso_piece *piece, const iso_surface *surface, iso_brick *brick);
void iso_piece_add_triangle(iso_piece *piece, const iso_volume *volume, const iso_brick *brick,
                            int triangle);

/* False if some diagonal had to lie in a face of the cell. */
bool iso_piece_add_loop(iso_piece *piece, const iso_loop *loop, int64_t cell);

void iso_make_transition(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch);
void iso_make_merged(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch);

#endif
