/* The one kernel that makes every triangle, a brick at a time.
 *
 * A brick's 9^3 samples and a halo of one are loaded into a tile, as floats less the isovalue, so
 * that all that follows is the same for every type. The tile's signs are kept as rows of bits, from
 * which crossed edges and cells follow a row at a time. A sample's place in the tile is also its
 * bit's place in the rows. The brick's first sample is at (1, 1, 1). */
#ifndef ISO_EXTRACT_BRICK_H
#define ISO_EXTRACT_BRICK_H

#include "volume/frame.h"
#include "volume/source.h"

#include <float.h>
#include <string.h>

enum {
  ISO_TILE_SIDE = ISO_BRICK_CELLS + 3,
  ISO_TILE_ROW = 16,        /* floats from one row to the next */
  ISO_TILE_PLANE_ROWS = 12, /* so that a plane's bits fill whole words */
  ISO_TILE_PLANE = ISO_TILE_ROW * ISO_TILE_PLANE_ROWS,
  ISO_TILE_ROWS = ISO_TILE_PLANE_ROWS * 12,
  ISO_TILE_SIZE = ISO_TILE_PLANE * ISO_TILE_SIDE,
  ISO_BRICK_MAX_VERTICES = 3 * 8 * 9 * 9,
  ISO_CELL_MAX_TRIANGLES = 5,
  ISO_BRICK_MAX_TRIANGLES = ISO_CELL_MAX_TRIANGLES * 8 * 8 * 8,
  ISO_BRICK_MAX_CORNERS = 3 * ISO_BRICK_MAX_TRIANGLES,
  ISO_OVERRUN = 16 /* vector loops may write this many items past a count */
};

typedef uint16_t iso_rows[ISO_TILE_ROWS];

/* Bit x + 8 y is bit first + x of row y. */
static inline uint64_t iso_square_of(const uint16_t rows[8], int first) {
  typedef uint8_t eight_bytes __attribute__((vector_size(8)));
  uint16_t eight __attribute__((vector_size(16)));
  memcpy(&eight, rows, sizeof eight);
  return (uint64_t) __builtin_convertvector(eight >> first, eight_bytes);
}

/* An edge is named by its lower sample's place in the tile, times 4, plus its axis. */
static inline int iso_edge_axis(int32_t edge) {
  return edge & 3;
}
static inline int32_t iso_edge_start(int32_t edge) {
  return edge >> 2;
}

static inline int32_t iso_tile_step(int axis) {
  return axis == 0 ? 1 : axis == 1 ? ISO_TILE_ROW : ISO_TILE_PLANE;
}

/* A place in the tile as samples from the brick's first. */
static inline void iso_tile_offset(int32_t place, int32_t offset[3]) {
  const uint32_t row = (uint32_t)place / ISO_TILE_ROW;
  offset[0] = (int32_t)((uint32_t)place % ISO_TILE_ROW) - 1;
  offset[1] = (int32_t)(row % ISO_TILE_PLANE_ROWS) - 1;
  offset[2] = (int32_t)(row / ISO_TILE_PLANE_ROWS) - 1;
}

/* The triangles of each of a cell's 256 cases. Bit x + 2y + 4z of a case is set for a corner that
 * is inside, and an edge is named as if the cell were first in the tile. */
typedef struct iso_case_table {
  _Alignas(64) uint16_t set_bits[256][8]; /* the positions of a byte's set bits */
  uint16_t edges[256][16];
  uint8_t triangle_counts[256];
} iso_case_table;

const iso_case_table *iso_cases(bool mirrored);

/* One isovalue of one volume, with all that is the same for its bricks. */
typedef struct iso_surface {
  const iso_volume *volume;
  const iso_case_table *cases;
  iso_frame frame;
  double isovalue;
  bool tiled;         /* floats hold the samples exactly, and their source gives them in rows */
  const void *direct; /* the samples, if they are tiled and lie one after another in memory */
  bool whole;         /* they are tiled, and integers */
  bool masked;        /* they are tiled, and some may be the missing value */
  float missing_value;
  float split_isovalue[2];
  float least_inside; /* the least float that is not below it */
  float grid_to_out[12];
  float gradient_to_normal[9]; /* scaled to entries of at most 1 */
  float gradient_scale;        /* what undoes that */
  /* If not NULL, a byte for each brick, and cells of those with 0 are skipped. */
  const uint8_t *chosen_bricks;
} iso_surface;

/* Into two floats whose sum it is, to twice their precision. */
void iso_split(double value, float parts[2]);

iso_surface iso_surface_of(const iso_volume *volume, double isovalue, const double shift[3]);

/* The next brick's samples are asked for a plane at a time while this one's vertices are placed.
 * They lie in 121 short rows, which no processor foresees. */
typedef struct iso_prefetch {
  uintptr_t plane;
  size_t row_step;
  size_t plane_step;
  size_t row_length; /* or 0, if only the row's end is not yet in the cache */
  int planes_left;
} iso_prefetch;

static inline void iso_prefetch_plane(iso_prefetch *ahead) {
  if (ahead->planes_left == 0)
    return;
  /* NOLINTBEGIN(performance-no-int-to-ptr): at the border these are not valid pointers. */
  for (size_t y = 0; y < ISO_TILE_SIDE; ++y)
    __builtin_prefetch((const void *)(ahead->plane + y * ahead->row_step), 0, 2);
  for (size_t y = 0; ahead->row_length && y < ISO_TILE_SIDE; ++y)
    __builtin_prefetch((const void *)(ahead->plane + y * ahead->row_step - ahead->row_length), 0,
                       2);
  /* NOLINTEND(performance-no-int-to-ptr) */
  ahead->plane += ahead->plane_step;
  --ahead->planes_left;
}

/* One thread's workspace. It must start zeroed. */
typedef struct iso_brick {
  _Alignas(64) float tile[ISO_TILE_SIZE];
  iso_rows inside;
  iso_rows usable; /* cells that may make triangles, those of the halo too */
  iso_rows cells;  /* the brick's crossed cells */
  /* The crossed edges. The brick owns those that start at one of its first 8^3 samples. */
  iso_rows crossed[3];
  int64_t corner[3];
  int level;
  iso_prefetch ahead;
  bool welded;  /* its own edges include those that only the neighbours' cells use */
  bool regular; /* every cell is usable, and usable is not filled */
  int own_vertex_count;
  int vertex_count;
  int triangle_count;
  uint16_t edges[ISO_BRICK_MAX_VERTICES + ISO_OVERRUN]; /* of each vertex, its own first */
  float weights[ISO_BRICK_MAX_VERTICES + ISO_OVERRUN];  /* 0 at an edge's start, 1 at its end */
  uint16_t corner_edges[ISO_BRICK_MAX_CORNERS + ISO_OVERRUN];     /* three for each triangle */
  uint16_t triangle_cells[ISO_BRICK_MAX_TRIANGLES + ISO_OVERRUN]; /* places in the tile */
  int32_t number_of_edge[4 * ISO_TILE_SIZE]; /* for whoever numbers the vertices */
} iso_brick;

/* A value as a tile holds it. Rounding keeps the sign, even of what becomes zero, and never makes a
 * sample infinite. */
static inline float iso_narrow(double value) {
  return (float)(value > FLT_MAX ? FLT_MAX : value < -FLT_MAX ? -FLT_MAX : value);
}

/* The sample that many cells of a level after the first. The last cell may be narrower. */
static inline int64_t iso_sample_from(const iso_volume *volume, int axis, int64_t first, int level,
                                      int32_t offset) {
  const int64_t at = first + offset * ((int64_t)1 << level);
  return at < volume->samples[axis] ? at : volume->samples[axis] - 1;
}

static inline int64_t iso_brick_sample(const iso_volume *volume, const iso_brick *brick, int axis,
                                       int32_t offset) {
  return iso_sample_from(volume, axis, brick->corner[axis], brick->level, offset);
}

/* The part of a tile that lies in the volume, from the first place along each axis up to the end.
 */
typedef struct iso_tile_window {
  int from[3];
  int to[3];
} iso_tile_window;

static inline iso_tile_window iso_tile_window_of(const iso_volume *volume, iso_node brick) {
  iso_tile_window window;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t cells = volume->samples[axis] - 1 - iso_node_first(brick, axis);
    const int64_t end = ((cells + ((int64_t)1 << brick.level) - 1) >> brick.level) + 2;
    window.from[axis] = brick.at[axis] == 0;
    window.to[axis] = end < ISO_TILE_SIDE ? (int)end : ISO_TILE_SIDE;
  }
  return window;
}

static inline iso_node iso_node_of_brick(const iso_brick *brick) {
  iso_node node = {.level = brick->level};
  for (int axis = 0; axis < 3; ++axis)
    node.at[axis] = (int32_t)(brick->corner[axis] / ISO_BRICK_CELLS >> brick->level);
  return node;
}

/* The ids of what is at a place in the tile. */
int64_t iso_sample_at(const iso_volume *volume, const iso_brick *brick, int32_t place);
int64_t iso_cell_at(const iso_volume *volume, const iso_brick *brick, int32_t place);

static inline bool iso_cell_is_usable(const iso_brick *brick, int32_t place) {
  return brick->regular || (brick->usable[place / ISO_TILE_ROW] >> place % ISO_TILE_ROW & 1);
}

/* Three floats for each vertex in each array. */
typedef struct iso_vertex_out {
  float *positions;
  float *normals;                    /* or NULL */
  float *gradients;                  /* or NULL */
  float *bounds;                     /* of the positions, or NULL */
  struct iso_edge_cache *edge_cache; /* to fill, or NULL */
} iso_vertex_out;

/* Vertices that the caller has found itself, anywhere among the samples. */
enum { ISO_LOOSE_ROOM = ISO_BRICK_MAX_VERTICES + ISO_OVERRUN };
typedef struct iso_loose_vertices {
  int32_t at[3][ISO_LOOSE_ROOM];       /* a sample */
  float fractions[3][ISO_LOOSE_ROOM];  /* of the way to the next */
  int32_t axes[ISO_LOOSE_ROOM];        /* on a curvilinear grid, the only one with a fraction */
  float directions[3][ISO_LOOSE_ROOM]; /* these two as in iso_careful_vertex */
  float sizes[ISO_LOOSE_ROOM];
  bool near_gaps; /* a gradient may have lacked a sample */
} iso_loose_vertices;

/* Loads the brick with that position among the bricks, and finds its crossings. */
void iso_brick_classify(const iso_surface *surface, const int32_t at[3], bool welded,
                        iso_brick *brick);

/* The samples of a coarse tile along each axis, and the part of it that lies in the volume. */
typedef struct iso_lattice {
  int64_t at[3][ISO_TILE_SIDE];
  int from[3];
  int to[3];
} iso_lattice;

/* For a tile that the caller fills: says where it is, and then finds its crossings. */
void iso_brick_move_to(iso_brick *brick, const int32_t at[3], int level);
void iso_brick_classify_tile(const iso_surface *surface, bool all_finite, iso_brick *brick);

/* For a tile of level 0 that the caller has filled, less the cells that are skipped. */
void iso_brick_classify_without(const iso_rows skipped, iso_brick *brick);

/* Says which brick comes after the one that was just classified. */
void iso_brick_expect(const iso_surface *surface, const int32_t at[3], iso_brick *brick);

/* The inside bits of bricks in a row along x, which memory delivers much faster than their tiles.
 * Row 9 z + y has a byte for each brick, and one more. */
enum { ISO_SIGN_RUN = 64 };
typedef uint8_t iso_run_signs[(ISO_BRICK_CELLS + 1) * (ISO_BRICK_CELLS + 1)][ISO_SIGN_RUN + 2];

/* False unless every cell of the run is usable, and its samples are direct. */
bool iso_brick_load_signs(const iso_surface *surface, const int32_t at[3], int count,
                          iso_run_signs signs);

/* Finds the crossings of one brick of the run, but loads no tile. */
void iso_brick_take_signs(iso_run_signs signs, int position, iso_brick *brick);

/* A vertex worked out in doubles, for those that floats cannot do: next to missing samples or the
 * border, with no gradient, or with huge or tiny values. */
typedef struct iso_careful_vertex {
  float weight;
  float direction[3]; /* of the gradient in grid coordinates; its absolute values add up to 1 */
  float size;
  float gradients[2][3]; /* at the edge's ends, where floats hold them */
} iso_careful_vertex;

/* A brick's tile, wherever it is kept. */
typedef struct iso_tile_view {
  const float *values;
  iso_node brick;
} iso_tile_view;

iso_careful_vertex iso_place_carefully(const iso_surface *surface, const iso_tile_view *tile,
                                       int32_t edge);

/* Workspaces for every thread. */
typedef struct iso_bricks {
  iso_brick *of_worker;
  int count;
} iso_bricks;

bool iso_bricks_reserve(iso_bricks *bricks);

#endif
