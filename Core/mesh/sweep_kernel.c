/* Counts and writes one section of a sweep. */
#include "extract/triangle_count.h"
#include "mesh/kernels.h"
#include "mesh/output_lanes.h"
#include "runtime/memory.h"
#include "simd/compress.h"

/* A listed cell is its case, ISO_VIRTUAL_CELL or not, its x and its row. */
enum { X_SHIFT = 9, ROW_SHIFT = 24, CASE_BITS = (1 << X_SHIFT) - 1 };
#define X_OF(cell) ((cell) >> X_SHIFT & (ISO_SWEEP_MAX_ROW - 1))
#define ROW_OF(cell) ((cell) >> ROW_SHIFT)

/* The four rows of samples around a row of cells. */
typedef struct cell_row {
  const uint8_t *inside[4]; /* y + 2z */
  const uint8_t *crossed;
  bool is_virtual;
} cell_row;

ISO_INLINE cell_row row_of_cells(const iso_section_view *view, int row) {
  const bool is_last = view->y + row == view->volume->samples[1] - 1;
  const ptrdiff_t near = row * view->inside_step;
  const ptrdiff_t far = is_last ? near : near + view->inside_step;
  return (cell_row){{view->inside[0] + near, view->inside[0] + far, view->inside[1] + near,
                     view->inside[1] + far},
                    view->crossed + row / ISO_BRICK_CELLS * view->crossed_step,
                    is_last || view->z == view->volume->samples[2] - 1};
}

ISO_INLINE uint64_t bits_before(int64_t end) {
  return end >= 64 ? UINT64_MAX : (1ULL << end) - 1;
}

/* Memory delivers the next plane while this one is worked on. */
ISO_INLINE void prefetch_samples(const iso_section_view *view, int y, int64_t x) {
  const int64_t first = view->next_plane + x + y * view->volume->samples[0];
  for (size_t line = 0; line < view->sample_size; ++line)
    iso_prefetch_sample(view->direct, 1, first * (int64_t)view->sample_size + 64 * (int64_t)line);
}

ISO_INLINE uint64_t candidates_from(const cell_row *row, int64_t x, int64_t length) {
  uint64_t in_crossed_bricks = 0;
  memcpy(&in_crossed_bricks, row->crossed + (x >> 3), sizeof in_crossed_bricks);
  return in_crossed_bricks & bits_before(length - x);
}

ISO_INLINE bits vector_before(int64_t end) {
  const ints in_lane = greater_ints((int32_t)end - 32 * lane_numbers(), splat_int(0));
  return (bits)(in_lane > 31) | ((((bits){0} + 1) << (bits)(in_lane & 31)) - 1);
}

/* For each lane: the crossed edges along each axis, the triangles, and the crossed cells. */
typedef struct tally {
  bits points[3];
  bits triangles;
  bits cells;
} tally;

ISO_INLINE void count_cells(const cell_row *row, int64_t x, int64_t length, tally *sums) {
  bits corners[8];
  bits any = {0};
  bits all = ~any;
  for (ptrdiff_t i = 0; i < 4; ++i) {
    const uint8_t *inside = row->inside[i] + (x >> 3);
    corners[2 * i] = load_bits(inside);
    corners[2 * i + 1] = corners[2 * i] >> 1 | load_bits(inside + sizeof(uint32_t)) << 31;
    any |= corners[2 * i] | corners[2 * i + 1];
    all &= corners[2 * i] & corners[2 * i + 1];
  }
  const bits crossed = any & ~all & load_bits(row->crossed + (x >> 3)) & vector_before(length - x);
  for (int axis = 0; axis < 3; ++axis)
    sums->points[axis] += add_bytes(count_in_bytes((corners[0] ^ corners[1 << axis]) & crossed));
  const bits real = crossed & vector_before(row->is_virtual ? 0 : length - 1 - x);
  sums->triangles += triangles_in(real, corners);
  sums->cells += add_bytes(count_in_bytes(real));
}

int ISO_KERNEL(iso_count_section)(const iso_section_view *view, iso_section *section) {
  enum { STEP = 32 * ISO_LANES };
  const int64_t length = view->volume->samples[0];
  tally sums = {.cells = {0}};
  for (int y = 0; y < view->rows; ++y) {
    const cell_row row = row_of_cells(view, y);
    for (int64_t x = 0; x < length; x += STEP) {
      bool has_candidates = false;
      for (int64_t word = x; word < ISO_MIN(x + STEP, length); word += 64)
        if (candidates_from(&row, word, length)) {
          prefetch_samples(view, y, word);
          has_candidates = true;
        }
      if (has_candidates)
        count_cells(&row, x, length, &sums);
    }
    for (int axis = 0; y == 0 && axis < 3; ++axis)
      section->in_first_row[axis] = add_lanes(sums.points[axis]);
  }
  for (int axis = 0; axis < 3; ++axis)
    section->first_point[axis] = add_lanes(sums.points[axis]);
  section->first_triangle = add_lanes(sums.triangles);
  return add_lanes(sums.cells);
}

/* Appends the crossed ones among the candidates, which are of the 64 cells from that one on. */
ISO_INLINE int32_t *list_word(const cell_row *row, int32_t first, uint64_t candidates,
                              int32_t *cells) {
  uint64_t corners[8];
  uint64_t any = 0;
  uint64_t all = UINT64_MAX;
  for (ptrdiff_t i = 0; i < 4; ++i) {
    uint64_t words[2];
    memcpy(words, row->inside[i] + X_OF(first) / 8, sizeof words);
    corners[2 * i] = words[0];
    corners[2 * i + 1] = words[0] >> 1 | words[1] << 63;
    any |= corners[2 * i] | corners[2 * i + 1];
    all &= corners[2 * i] & corners[2 * i + 1];
  }
  uint64_t crossed = any & ~all & candidates;
#ifdef ISO_TRANSPOSES_BITS
  uint8_t cases[64];
  transpose_bits(corners, cases);
  for (int x = 0; x < 64; x += ISO_LANES, crossed >>= ISO_LANES) {
    const ints numbers = first + ((lane_numbers() + x) << X_SHIFT);
    store_compressed(cells, numbers | widen_uint8(cases + x), (uint16_t)crossed);
    cells += __builtin_popcount((uint16_t)crossed);
  }
#else
  for (; crossed; crossed &= crossed - 1) {
    const int x = __builtin_ctzll(crossed);
    *cells++ = (first + (x << X_SHIFT)) | column_of_bits(corners, x);
  }
#endif
  return cells;
}

typedef struct cell_list {
  int32_t *cells;
  int count;
  int before_last_row;
} cell_list;

static cell_list list_cells(const iso_section_view *view, int32_t *restrict cells) {
  const int64_t length = view->volume->samples[0];
  int32_t *end = cells;
  int32_t *last_row = cells;
  for (int y = 0; y < view->rows; ++y) {
    const cell_row row = row_of_cells(view, y);
    last_row = end;
    for (int32_t x = 0; x < length; x += 64) {
      const uint64_t candidates = candidates_from(&row, x, length);
      if (!candidates)
        continue;
      prefetch_samples(view, y, x);
      end = list_word(&row, y << ROW_SHIFT | x << X_SHIFT, candidates, end);
    }
    if (end > last_row && X_OF(end[-1]) == length - 1)
      end[-1] |= ISO_VIRTUAL_CELL;
  }
  return (cell_list){cells, (int)(end - cells), (int)(last_row - cells)};
}

/* Lists the cells whose own edge along the axis is crossed. The last comes a vector's times more.
 */
ISO_INLINE int list_edges(const cell_list *list, int axis, int32_t *edges) {
  int count = 0;
  for (int first = 0; first < list->count; first += ISO_LANES) {
    const ints cells = load_ints(list->cells + first);
    const uint32_t crossed = sign_bits(-((cells ^ cells >> splat_int(1 << axis)) & 1)) &
                             (uint32_t)bits_before(list->count - first);
    store_compressed(edges + count, cells, crossed);
    count += __builtin_popcount(crossed);
  }
  if (count > 0)
    store_ints(edges + count, splat_int(edges[count - 1]));
  return count;
}

/* Four samples in a row cost about as much as one, and give the differences along x. */
ISO_INLINE void measure_ends(const iso_section_view *view, int axis, ints offsets,
                             end_lanes *ends) {
  const float *before = view->values[1] - 1;
  const int y = view->value_step;
  const int z[] = {(int)(view->values[0] - view->values[1]),
                   (int)(view->values[2] - view->values[1]),
                   (int)(view->values[3] - view->values[1])};
  floats v[8][4];
  if (axis == 0) {
    gather_quads(before, offsets, (const int[]){0, -y, y, z[0], z[1]}, 5, v);
    for (int i = 0; i < 2; ++i) {
      ends->values[i] = v[0][1 + i];
      ends->gradients[i][0] = v[0][2 + i] - v[0][i];
      ends->gradients[i][1] = v[2][1 + i] - v[1][1 + i];
      ends->gradients[i][2] = v[4][1 + i] - v[3][1 + i];
    }
    return;
  }
  /* Four along the edge, and then the two to either side of each end. */
  const int along_y[] = {-y, 0, y, 2 * y, z[0], z[1], y + z[0], y + z[1]};
  const int along_z[] = {z[0], 0, z[1], z[2], -y, y, z[1] - y, z[1] + y};
  gather_quads(before, offsets, axis == 1 ? along_y : along_z, 8, v);
  for (int i = 0; i < 2; ++i) {
    ends->values[i] = v[1 + i][1];
    ends->gradients[i][0] = v[1 + i][2] - v[1 + i][0];
    ends->gradients[i][axis] = v[2 + i][1] - v[i][1];
    ends->gradients[i][3 - axis] = v[5 + 2 * i][1] - v[4 + 2 * i][1];
  }
}

/* Copies the samples around the edge to where its brick's tile would have them. */
static iso_careful_vertex place_carefully(const iso_section_view *view, const iso_surface *surface,
                                          int axis, int32_t cell, float *tile) {
  const int64_t at[3] = {X_OF(cell), view->y + ROW_OF(cell), view->z};
  iso_tile_view in_tile = {.values = tile};
  int32_t start = 0;
  for (int a = 0; a < 3; ++a) {
    in_tile.brick.at[a] = (int32_t)(at[a] / ISO_BRICK_CELLS);
    start += (int32_t)(at[a] % ISO_BRICK_CELLS + 1) * iso_tile_step(a);
  }
  for (int end = 0; end < 2; ++end)
    for (int side = 0; side < 6; ++side) {
      int d[3] = {0};
      d[axis] = end;
      d[side / 2] += side % 2 ? 1 : -1;
      tile[start + d[0] + d[1] * ISO_TILE_ROW + d[2] * ISO_TILE_PLANE] =
          view->values[1 + d[2]]
                      [at[0] + d[0] + (ptrdiff_t)(ROW_OF(cell) + d[1]) * view->value_step];
    }
  return iso_place_carefully(surface, &in_tile, 4 * start + axis);
}

static __attribute__((noinline)) void take_care(const iso_section_view *view,
                                                const iso_surface *surface, int axis,
                                                const int32_t *cells, uint32_t lanes, float *tile,
                                                vertex_lanes *vertex) {
  for (; lanes; lanes &= lanes - 1) {
    const int lane = __builtin_ctz(lanes);
    const iso_careful_vertex careful = place_carefully(view, surface, axis, cells[lane], tile);
    put_in_lane(&careful, lane, vertex);
  }
}

ISO_INLINE edge_places places_of(const iso_section_view *view, int axis, ints cells) {
  return (edge_places){{X_OF(cells), ROW_OF(cells) + (int32_t)view->y, splat_int((int32_t)view->z)},
                       {splat_int(-(axis == 0)), splat_int(-(axis == 1)), splat_int(-(axis == 2))}};
}

static void place_points(const iso_section_view *view, const iso_mesh_writer *writer, int axis,
                         const int32_t *edges, int count, int64_t first_point, float *tile) {
  iso_point_batch batch;
  const iso_vertex_out out = iso_mesh_begin_points(writer, first_point, &batch);
  /* With a loop of their own, many more loads are under way at once. */
  end_lanes measured[ISO_MESH_BATCH / ISO_LANES];
  for (int first = 0; first < count; first += ISO_LANES) {
    const ints cells = load_ints(edges + first);
    measure_ends(view, axis, X_OF(cells) + ROW_OF(cells) * view->value_step,
                 &measured[first / ISO_LANES]);
    prefetch_points(&out, first);
  }
  for (int first = 0; first < count; first += ISO_LANES) {
    const edge_places edge = places_of(view, axis, load_ints(edges + first));
    end_lanes ends = measured[first / ISO_LANES];
    for (int i = 0; i < 2; ++i)
      for (int a = 0; a < 3; ++a)
        ends.gradients[i][a] *=
            writer->surface.frame.rectilinear
                ? gather(writer->inverse_spans[a] + (a == axis ? i : 0), edge.at[a])
                : splat(0.5F);
    vertex_lanes vertex;
    const uint32_t doubtful =
        sign_bits(interpolate(&ends, &vertex)) & (uint32_t)bits_before(count - first);
    if (doubtful) {
      vertex_lanes mended = vertex;
      take_care(view, &writer->surface, axis, edges + first, doubtful, tile, &mended);
      vertex = mended;
    }
    store_points(writer, &edge, &vertex, &out, &batch, first, count - first);
  }
  iso_mesh_end_points(writer, first_point, count, &out, &batch);
}

static void write_points(const iso_section_view *view, const iso_mesh_writer *writer,
                         const cell_list *list, iso_sweep_scratch *scratch) {
  for (int axis = 0; axis < 3; ++axis) {
    const int count = list_edges(list, axis, scratch->edges);
    for (int first = 0; first < count; first += ISO_MESH_BATCH)
      place_points(view, writer, axis, scratch->edges + first,
                   ISO_MIN(count - first, ISO_MESH_BATCH), view->section->first_point[axis] + first,
                   scratch->tile);
  }
}

enum { COUNTS = 8, CELLS_IN_A_BATCH = 128 };

/* Returns how many corners it wrote. The second half of ids is the first plus one. */
ISO_INLINE int connect(const iso_sweep_case *cases, const int32_t *cells, int count,
                       int32_t running[2 * COUNTS], int32_t *corners, const iso_mesh *mesh,
                       int64_t triangle) {
  int32_t ids[2 * COUNTS];
  memcpy(ids, running, sizeof ids);
  int32_t *next = corners;
  for (int c = 0; c < count; ++c) {
    const iso_sweep_case *of_cell = &cases[cells[c] & CASE_BITS];
    if (c % 2 == 0) /* a cell has about two triangles */
      prefetch_triangle(mesh, triangle + 2 * (int64_t)c);
    const uint8_t *names = (const uint8_t *)of_cell;
    /* A branch costs more than a wide vector that is not needed. */
    for (int i = 0; i < (ISO_LANES > 4 ? 2 * COUNTS : of_cell->corner_count); i += ISO_LANES)
      store_ints(next + i, look_up(ids, 2 * COUNTS, widen_uint8(names + i)));
    next += of_cell->corner_count;
    for (int i = 0; i < 2 * COUNTS; i += ISO_LANES)
      store_ints(ids + i, load_ints(ids + i) + widen_uint8(of_cell->steps + i));
  }
  memcpy(running, ids, sizeof ids);
  return (int)(next - corners);
}

static void carry_to_triangles(const iso_section_view *view, const iso_mesh *mesh,
                               const int32_t *cells, int count, int64_t first_triangle) {
  int64_t ids[CELLS_IN_A_BATCH * ISO_CELL_MAX_TRIANGLES];
  int triangles = 0;
  for (int c = 0; c < count; ++c)
    for (int i = 0; i < view->cases[cells[c] & CASE_BITS].corner_count; i += 3)
      ids[triangles++] =
          iso_cell_id(view->volume, X_OF(cells[c]), view->y + ROW_OF(cells[c]), view->z);
  iso_mesh_carry_to_triangles(mesh, first_triangle, ids, triangles);
}

/* Returns the next triangle. */
static int64_t write_cells(const iso_section_view *view, const iso_mesh_writer *writer,
                           const int32_t *cells, int count, int32_t ids[2 * COUNTS],
                           int64_t triangle) {
  for (int first = 0; first < count; first += CELLS_IN_A_BATCH) {
    const int some = ISO_MIN(count - first, CELLS_IN_A_BATCH);
    int32_t corners[CELLS_IN_A_BATCH * 3 * ISO_CELL_MAX_TRIANGLES + ISO_OVERRUN];
    const int triangles =
        connect(view->cases, cells + first, some, ids, corners, writer->mesh, triangle) / 3;
    if (writer->mesh->corners)
      store_triangles(writer->mesh, triangle, triangles, corners, view->section->first_point[0]);
    if (writer->carries_to_triangles)
      carry_to_triangles(view, writer->mesh, cells + first, some, triangle);
    triangle += triangles;
  }
  return triangle;
}

ISO_INLINE void start_count(const iso_section_view *view, int32_t ids[2 * COUNTS], int count,
                            int64_t point) {
  ids[count] = (int32_t)(point - view->section->first_point[0]);
  ids[COUNTS + count] = ids[count] + 1;
}

static void write_triangles(const iso_section_view *view, const iso_mesh_writer *writer,
                            const cell_list *list) {
  const iso_section *own = view->section;
  int32_t ids[2 * COUNTS];
  for (int i = 0; i < 2; ++i) {
    start_count(view, ids, 2 * i, own[i].first_point[0]);
    start_count(view, ids, 2 * i + 1, own[i].first_point[0] + own[i].in_first_row[0]);
    start_count(view, ids, 4 + i, own[i].first_point[1]);
    start_count(view, ids, 6 + i, own->first_point[2] + (i ? own->in_first_row[2] : 0));
  }
  const int64_t triangle =
      write_cells(view, writer, list->cells, list->before_last_row, ids, own->first_triangle);
  /* The last row is virtual, or else its far edges are the next band's first. */
  if (!view->next_band)
    return;
  start_count(view, ids, 1, view->next_band[0].first_point[0]);
  start_count(view, ids, 3, view->next_band[1].first_point[0]);
  start_count(view, ids, 7, view->next_band[0].first_point[2]);
  (void)write_cells(view, writer, list->cells + list->before_last_row,
                    list->count - list->before_last_row, ids, triangle);
}

void ISO_KERNEL(iso_fill_section)(const iso_section_view *view, const iso_mesh_writer *writer,
                                  iso_sweep_scratch *scratch) {
  const iso_section *section = view->section;
  const bool has_triangles = section[1].first_triangle > section->first_triangle;
  if (!has_triangles && section[1].first_point[0] == section->first_point[0])
    return;
  const cell_list list = list_cells(view, scratch->cells);
  if (writer->mesh->points)
    write_points(view, writer, &list, scratch);
  if (has_triangles && (writer->mesh->corners || writer->carries_to_triangles))
    write_triangles(view, writer, &list);
}
