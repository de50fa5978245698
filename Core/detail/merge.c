/* Merges a brick's cells into cubes of 2, 4 or 8 within an error bound, after ISOSLIDER 2.2.
 *
 * A cube merges if trilinear interpolation of its corners is within the bound at every sample, its
 * surface is a set of discs that cross each of its edges at most once, and the field is within the
 * bound of the isovalue on any triangle that spans a disc. Each disc is then filled again from
 * those vertices of its rim that lie on an edge of some cell, merged or not. Both sides of a rim
 * keep the same vertices, and a disc stays a disc, so the topology cannot change. */
#include "detail/piece.h"

#include "extract/carry.h"
#include "extract/kernels.h"
#include "runtime/memory.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { WHOLE_BRICK = 1 << 8, FILLED_IN = 1 << 9, MAX_DISCS = 4, CELLS = 8 * 8 * 8 };

bool iso_piece_source_merge(iso_piece_source *source, double percent) {
  double range[2];
  /* On a curvilinear grid, a larger triangle would leave the cells that it stands for. */
  if (source->surface.volume->curvilinear || iso_ranges_count_missing(source->surface.volume) ||
      !iso_index_range(source->index, range))
    return true;
  const int32_t *size = source->index->levels[0].size;
  source->merge_bound =
      (float)fmin(range[1] / 100 * percent - range[0] / 100 * percent, FLT_MAX / 2);
  source->merges =
      iso_alloc_zeroed((size_t)size[0] * (size_t)size[1], (size_t)size[2] * sizeof *source->merges);
  return source->merges != NULL;
}

/* A connected brick, with its vertices numbered, and each cell's triangles. */
typedef struct fine_surface {
  const iso_volume *volume;
  const iso_brick *brick;
  uint16_t first_triangle[CELLS + 1];
} fine_surface;

typedef struct cube {
  int origin[3];
  int size;
} cube;

static cube octant_of(cube whole, int octant) {
  const int half = whole.size / 2;
  return (cube){{whole.origin[0] + (octant & 1) * half, whole.origin[1] + (octant >> 1 & 1) * half,
                 whole.origin[2] + (octant >> 2) * half},
                half};
}

static int32_t place_in(cube of, int x, int y, int z) {
  return of.origin[0] + x + 1 + (of.origin[1] + y + 1) * ISO_TILE_ROW +
         (of.origin[2] + z + 1) * ISO_TILE_PLANE;
}

static void survey(const iso_surface *surface, const int32_t at[3], iso_brick *brick,
                   fine_surface *fine) {
  iso_brick_classify(surface, at, false, brick);
  iso_extract_kernels()->connect(surface, brick);
  for (int v = 0; v < brick->vertex_count; ++v)
    brick->number_of_edge[brick->edges[v]] = v;
  fine->volume = surface->volume;
  fine->brick = brick;
  for (int cell = 0, t = 0; cell <= CELLS; ++cell) {
    while (t < brick->triangle_count &&
           brick->triangle_cells[t] <
               place_in((cube){.size = 0}, cell % 8, cell / 8 % 8, cell / 64))
      ++t;
    fine->first_triangle[cell] = (uint16_t)t;
  }
}

/* The triangles of one of the cube's rows along x follow one another. */
static void row_triangles(const fine_surface *fine, cube of, int row, int range[2]) {
  const int cell =
      of.origin[0] + 8 * (of.origin[1] + row % of.size) + 64 * (of.origin[2] + row / of.size);
  range[0] = fine->first_triangle[cell];
  range[1] = fine->first_triangle[cell + of.size];
}

static int triangles_in(const fine_surface *fine, cube of) {
  int count = 0;
  for (int row = 0, range[2]; row < of.size * of.size; ++row) {
    row_triangles(fine, of, row, range);
    count += range[1] - range[0];
  }
  return count;
}

/* Trilinear interpolation of a cube's corners, in coordinates from 0 to 1. */
typedef struct interpolant {
  double terms[8];                        /* of 1, x, y, xy, z, xz, yz and xyz */
  double samples[3][ISO_BRICK_CELLS + 1]; /* where they lie along each axis */
} interpolant;

static double value_of(const interpolant *fit, double x, double y, double z) {
  const double *t = fit->terms;
  return t[0] + y * t[2] + z * (t[4] + y * t[6]) + x * (t[1] + y * t[3] + z * (t[5] + y * t[7]));
}

static bool fit_cube(const fine_surface *fine, cube of, interpolant *fit) {
  const int n = of.size;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t first = fine->brick->corner[axis] + of.origin[axis];
    if (first + n >= fine->volume->samples[axis])
      return false;
    const double *at = fine->volume->coordinates[axis];
    for (int i = 0; i <= n; ++i)
      fit->samples[axis][i] =
          at ? (at[first + i] - at[first]) / (at[first + n] - at[first]) : (double)i / n;
  }
  for (int k = 0; k < 8; ++k)
    fit->terms[k] = fine->brick->tile[place_in(of, (k & 1) * n, (k >> 1 & 1) * n, (k >> 2) * n)];
  for (int bit = 1; bit < 8; bit *= 2)
    for (int k = 0; k < 8; ++k)
      fit->terms[k] -= k & bit ? fit->terms[k - bit] : 0;
  return true;
}

static double error_at(const iso_brick *brick, cube of, const interpolant *fit, int x, int y,
                       int z) {
  return brick->tile[place_in(of, x, y, z)] -
         value_of(fit, fit->samples[0][x], fit->samples[1][y], fit->samples[2][z]);
}

static bool interpolates(const iso_brick *brick, cube of, const interpolant *fit, float bound) {
  const int n = of.size;
  for (int z = 0; z <= n; ++z)
    for (int y = 0; y <= n; ++y)
      for (int x = 0; x <= n; ++x)
        if (!(fabs(error_at(brick, of, fit, x, y, z)) <= bound) ||
            (x < n && y < n && z < n && !iso_cell_is_usable(brick, place_in(of, x, y, z))))
          return false;
  return true;
}

static void widen(double range[2], double value) {
  range[0] = ISO_MIN(range[0], value);
  range[1] = ISO_MAX(range[1], value);
}

/* How far the interpolant within a box can be from its weighted mean over any points in it. */
static double greatest_bend(const interpolant *fit, double box[3][2]) {
  double bend = fabs(fit->terms[7]) / 4;
  for (int axis = 0; axis < 3; ++axis)
    bend *= box[axis][1] - box[axis][0];
  for (int axis = 0; axis < 3; ++axis) {
    const double *u = box[(axis + 1) % 3];
    const double *v = box[(axis + 2) % 3];
    const double twist = fit->terms[7 ^ 1 << axis];
    bend += fmax(fabs(twist + fit->terms[7] * box[axis][0]),
                 fabs(twist + fit->terms[7] * box[axis][1])) *
            (u[1] - u[0]) * (v[1] - v[0]) / 4;
  }
  return bend;
}

/* The neighbours decide which of a rim's vertices stay, so this covers their whole convex hull.
 * There the field is the interpolant's mean over the vertices, plus its bend, plus its error. */
static bool keeps_bound(const iso_brick *brick, cube of, const interpolant *fit,
                        const iso_loop *rim, float bound) {
  double box[3][2] = {{1, 0}, {1, 0}, {1, 0}};
  double samples[3][2] = {{of.size, 0}, {of.size, 0}, {of.size, 0}};
  double means[2] = {INFINITY, -INFINITY};
  for (const iso_loop_vertex *vertex = rim->vertices; vertex < rim->vertices + rim->length;
       ++vertex) {
    double at[3];
    for (int axis = 0; axis < 3; ++axis) {
      const int cell = ISO_MIN((int)vertex->at[axis], of.size - 1);
      const double *ends = fit->samples[axis] + cell;
      at[axis] = ends[0] + ((double)vertex->at[axis] - cell) * (ends[1] - ends[0]);
      widen(box[axis], at[axis]);
      widen(samples[axis], vertex->at[axis]);
    }
    widen(means, value_of(fit, at[0], at[1], at[2]));
  }
  double errors[2] = {INFINITY, -INFINITY};
  for (int z = (int)samples[2][0]; z < samples[2][1] + 1; ++z)
    for (int y = (int)samples[1][0]; y < samples[1][1] + 1; ++y)
      for (int x = (int)samples[0][0]; x < samples[0][1] + 1; ++x)
        widen(errors, error_at(brick, of, fit, x, y, z));
  /* The vertices are floats, so not even a plane passes through them exactly. */
  const double rounding =
      FLT_EPSILON * (fabs(fit->terms[1]) + fabs(fit->terms[2]) + fabs(fit->terms[4]));
  return fmax(means[1] + errors[1], -means[0] - errors[0]) + greatest_bend(fit, box) <=
         bound + rounding;
}

static iso_loop_vertex vertex_in(const iso_brick *brick, cube of, int vertex) {
  const int32_t place = iso_edge_start(brick->edges[vertex]);
  const int axis = iso_edge_axis(brick->edges[vertex]);
  const double from = brick->tile[place];
  const double to = brick->tile[place + iso_tile_step(axis)];
  int32_t at[3];
  iso_tile_offset(place, at);
  const int start[3] = {at[0] - of.origin[0], at[1] - of.origin[1], at[2] - of.origin[2]};
  return iso_loop_vertex_on(start, axis, from == to ? 0.5F : (float)(from / (from - to)), of.size,
                            (uint16_t)vertex);
}

typedef struct outline {
  uint16_t vertices[ISO_BRICK_MAX_VERTICES];
  int vertex_count;
  int rim_edges;
  int16_t
      group[ISO_BRICK_MAX_VERTICES]; /* a forest of connected vertices; -1 for none in the cube */
  int16_t next[ISO_BRICK_MAX_VERTICES]; /* along a rim, or -1 */
  uint8_t faces[ISO_BRICK_MAX_VERTICES];
} outline;

static int group_of(outline *of, int vertex) {
  while (of->group[vertex] != vertex)
    vertex = of->group[vertex] = of->group[of->group[vertex]];
  return vertex;
}

/* No diagonal lies in a face, so an edge with both ends in one face of the cube is on a rim. */
static void trace_triangle(const iso_brick *brick, cube of, int triangle, outline *found) {
  int corners[3];
  for (int k = 0; k < 3; ++k) {
    const int v = corners[k] = brick->number_of_edge[brick->corner_edges[3 * triangle + k]];
    if (found->group[v] >= 0)
      continue;
    found->vertices[found->vertex_count++] = (uint16_t)v;
    found->group[v] = (int16_t)v;
    found->next[v] = -1;
    found->faces[v] = vertex_in(brick, of, v).faces;
  }
  for (int k = 0; k < 3; ++k) {
    const int to = corners[(k + 1) % 3];
    found->group[group_of(found, corners[k])] = (int16_t)group_of(found, to);
    if (!(found->faces[corners[k]] & found->faces[to]))
      continue;
    found->next[corners[k]] = (int16_t)to;
    ++found->rim_edges;
  }
}

/* Finds the rims, and returns their number, or -1 if they are not those of separate discs. */
static int find_discs(const fine_surface *fine, cube of, iso_loop rims[MAX_DISCS]) {
  outline found;
  found.vertex_count = found.rim_edges = 0;
  memset(found.group, -1, (size_t)fine->brick->vertex_count * sizeof *found.group);
  for (int row = 0, range[2]; row < of.size * of.size; ++row)
    for (row_triangles(fine, of, row, range); range[0] < range[1]; ++range[0])
      trace_triangle(fine->brick, of, range[0], &found);

  int components = 0;
  int count = 0;
  int owners[MAX_DISCS];
  for (int i = 0; i < found.vertex_count; ++i) {
    int v = found.vertices[i];
    components += found.group[v] == v;
    if (found.next[v] < 0)
      continue;
    if (count == MAX_DISCS)
      return -1;
    owners[count] = group_of(&found, v);
    for (int earlier = 0; earlier < count; ++earlier)
      if (owners[earlier] == owners[count])
        return -1;
    iso_loop *rim = &rims[count++];
    for (rim->length = 0; found.next[v] >= 0;) {
      if (rim->length == ISO_MAX_LOOP)
        return -1;
      rim->vertices[rim->length++] = vertex_in(fine->brick, of, v);
      const int following = found.next[v];
      found.next[v] = -1;
      v = following;
    }
  }
  /* With one rim to each component, only discs reach this Euler characteristic. */
  const int triangles = triangles_in(fine, of);
  return components == count &&
                 found.vertex_count - (3 * triangles + found.rim_edges) / 2 + triangles == count
             ? count
             : -1;
}

static bool may_merge(const fine_surface *fine, cube of, float bound) {
  interpolant fit;
  if (!fit_cube(fine, of, &fit) || !interpolates(fine->brick, of, &fit, bound))
    return false;
  iso_loop rims[MAX_DISCS];
  const int count = find_discs(fine, of, rims);
  uint64_t edges_crossed = 0;
  for (int disc = 0; disc < count; ++disc) {
    iso_loop *rim = &rims[disc];
    if (!keeps_bound(fine->brick, of, &fit, rim, bound))
      return false;
    int kept = 0;
    for (int i = 0; i < rim->length; ++i) {
      const unsigned faces = rim->vertices[i].faces;
      if ((faces & (faces - 1)) == 0)
        continue;
      if (edges_crossed >> faces & 1)
        return false;
      edges_crossed |= 1ULL << faces;
      rim->vertices[kept++] = rim->vertices[i];
    }
    rim->length = kept;
    uint16_t corners[3 * ISO_MAX_LOOP];
    if (kept < 3 || !iso_fill_loop(rim, corners))
      return false;
  }
  return count > 0;
}

typedef struct merged_cells {
  uint64_t pairs;
  uint32_t larger;
} merged_cells;

static int pair_bit(const int cell[3]) {
  return cell[0] / 2 + 4 * (cell[1] / 2) + 16 * (cell[2] / 2);
}
static int quad_bit(const int cell[3]) {
  return cell[0] / 4 + 2 * (cell[1] / 4) + 4 * (cell[2] / 4);
}

static int size_at(merged_cells merged, const int cell[3]) {
  return merged.larger & WHOLE_BRICK           ? 8
         : merged.larger >> quad_bit(cell) & 1 ? 4
         : merged.pairs >> pair_bit(cell) & 1  ? 2
                                               : 1;
}

static void decide(const fine_surface *fine, cube of, float bound, merged_cells *merged) {
  if (of.size == 1 || triangles_in(fine, of) == 0)
    return;
  if (!may_merge(fine, of, bound)) {
    for (int octant = 0; octant < 8; ++octant)
      decide(fine, octant_of(of, octant), bound, merged);
  } else if (of.size == 2) {
    merged->pairs |= 1ULL << pair_bit(of.origin);
  } else {
    merged->larger |= of.size == 4 ? 1U << quad_bit(of.origin) : WHOLE_BRICK;
  }
}

/* Two threads may work out the same brick, and then store the same answer. */
static merged_cells merges_of(const iso_piece_source *source, iso_node node, iso_brick *scratch) {
  merged_cells merged = {0, FILLED_IN};
  if (!iso_node_exists(source->index, node))
    return merged;
  iso_merges *known = &source->merges[iso_node_id(source->index, node)];
  if (known->larger & FILLED_IN)
    return (merged_cells){known->pairs, known->larger};
  fine_surface fine;
  survey(&source->surface, node.at, scratch, &fine);
  decide(&fine, (cube){.size = ISO_BRICK_CELLS}, source->merge_bound, &merged);
  known->pairs = merged.pairs;
  known->larger = merged.larger;
  return merged;
}

typedef struct merging {
  const iso_piece_source *source;
  iso_brick_spec spec;
  iso_scratch *shop;
  fine_surface fine;
  merged_cells around[ISO_DIRECTIONS]; /* looked up when first needed */
} merging;

static int size_of_cell(merging *work, const int cell[3]) {
  int direction = 0;
  int inner[3];
  for (int axis = 2; axis >= 0; --axis) {
    direction = 3 * direction + (cell[axis] + ISO_BRICK_CELLS) / ISO_BRICK_CELLS;
    inner[axis] = (cell[axis] + ISO_BRICK_CELLS) % ISO_BRICK_CELLS;
  }
  if (work->spec.unlike >> direction & 1)
    return 1;
  if (!work->around[direction].larger)
    work->around[direction] =
        merges_of(work->source, iso_neighbour(work->spec.node, direction), &work->shop->other);
  return size_at(work->around[direction], inner);
}

static bool is_on_a_cell_edge(merging *work, int vertex) {
  const int32_t edge = work->shop->brick.edges[vertex];
  const int u = (iso_edge_axis(edge) + 1) % 3;
  const int v = (iso_edge_axis(edge) + 2) % 3;
  int32_t at[3];
  iso_tile_offset(iso_edge_start(edge), at);
  for (int side = 0; side < 4; ++side) {
    int cell[3] = {at[0], at[1], at[2]};
    cell[u] -= side & 1;
    cell[v] -= side >> 1;
    if (((at[u] | at[v]) & (size_of_cell(work, cell) - 1)) == 0)
      return true;
  }
  return false;
}

static void add_cube(merging *work, cube of) {
  iso_scratch *shop = work->shop;
  const iso_volume *volume = work->source->surface.volume;
  int range[2];
  if (of.size == 1) {
    for (row_triangles(&work->fine, of, 0, range); range[0] < range[1]; ++range[0])
      iso_piece_add_triangle(&shop->piece, volume, &shop->brick, range[0]);
  } else if (size_of_cell(work, of.origin) < of.size) {
    const bool empty = triangles_in(&work->fine, of) == 0;
    for (int octant = 0; !empty && octant < 8; ++octant)
      add_cube(work, octant_of(of, octant));
  } else {
    iso_loop rims[MAX_DISCS];
    const int count = find_discs(&work->fine, of, rims);
    for (iso_loop *rim = rims; rim < rims + count; ++rim) {
      int kept = 0;
      for (int i = 0; i < rim->length; ++i)
        if (is_on_a_cell_edge(work, rim->vertices[i].name))
          rim->vertices[kept++] = rim->vertices[i];
      rim->length = kept;
      (void)iso_piece_add_loop(&shop->piece, rim,
                               iso_cell_at(volume, &shop->brick, place_in(of, 0, 0, 0)));
    }
  }
}

void iso_make_merged(const iso_piece_source *source, iso_brick_spec spec, iso_scratch *scratch) {
  merging work = {.source = source, .spec = spec, .shop = scratch};
  survey(&source->surface, spec.node.at, &scratch->brick, &work.fine);
  if (scratch->brick.triangle_count == 0)
    return;
  iso_piece_add_vertices(&scratch->piece, &source->surface, &scratch->brick);
  add_cube(&work, (cube){.size = ISO_BRICK_CELLS});
}
