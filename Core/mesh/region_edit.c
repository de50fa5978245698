#include "mesh/region_edit.h"

#include "mesh/kernels.h"
#include "volume/field.h"

#include <math.h>
#include <string.h>

/* What lies along one axis of a region, for each coordinate. */
typedef struct region_axis {
  uint32_t has_cell; /* a bit for each */
  uint32_t is_owned;
  int64_t before[ISO_REGION_ROW]; /* from a sample's id to its neighbour's, or 0 at the border */
  int64_t after[ISO_REGION_ROW];
  double inverse_span[ISO_REGION_ROW];
} region_axis;

static void measure_axes(const iso_region_editor *editor, region_axis axes[3]) {
  const iso_volume *volume = editor->surface->volume;
  for (int64_t axis = 0, step = 1; axis < 3; step *= volume->samples[axis++]) {
    const int64_t first = editor->corner[axis];
    const int64_t left = volume->samples[axis] - first;
    const int cells = iso_region_cells((int)axis);
    axes[axis].is_owned = (1U << ISO_MIN(left, cells)) - 1;
    /* The volume's last sample begins no cell. */
    axes[axis].has_cell = axes[axis].is_owned >> (left <= cells);
    const double *at = volume->coordinates[axis];
    for (int i = 0; i <= cells && i < left; ++i) {
      const int before = first + i > 0;
      const int after = i + 1 < left;
      axes[axis].before[i] = -before * step;
      axes[axis].after[i] = after * step;
      axes[axis].inverse_span[i] = at ? 1 / (at[first + i + after] - at[first + i - before])
                                   : before && after ? 0.5
                                                     : 1;
    }
  }
}

static int64_t sample_at(const iso_region_editor *editor, int place) {
  return iso_sample_id(editor->surface->volume, editor->corner[0] + iso_region_coordinate(place, 0),
                       editor->corner[1] + iso_region_coordinate(place, 1),
                       editor->corner[2] + iso_region_coordinate(place, 2));
}

/* An end and its six neighbours. */
enum { END_PICKS = 7, EDGES_PICKED_TOGETHER = ISO_MAX_RUN / (2 * END_PICKS) };

static int end_of(int edge, int end) {
  return iso_edge_start(edge) + (end << iso_region_shift(iso_edge_axis(edge)));
}

/* False unless floats can follow these values. That also rules out a missing one. */
static inline __attribute__((always_inline)) bool store_ends(const iso_region_set *regions,
                                                             const region_axis axes[3], int edge,
                                                             const double *picked, float *to) {
  double size = 0;
  for (ptrdiff_t end = 0; end < 2; ++end) {
    const double *around = picked + END_PICKS * end;
    const int place = end_of(edge, (int)end);
    const float value = iso_narrow(around[0]);
    to[end] = value;
    if (regions->end_fields > ISO_END_RESTS)
      to[ISO_END_RESTS + end] = iso_narrow(around[0] - value);
    for (int axis = 0; axis < 3; ++axis) {
      const double slope = (around[2 + 2 * axis] - around[1 + 2 * axis]) *
                           axes[axis].inverse_span[iso_region_coordinate(place, axis)];
      to[ISO_END_GRADIENTS + 3 * end + axis] = (float)slope;
      size += fabs(slope);
    }
  }
  const double span = fabs(picked[0] - picked[END_PICKS]);
  return span > 1e-20 + 1e-9 * fabs(picked[0]) && span + size < 1e20;
}

static inline __attribute__((always_inline)) void list_picks(const iso_region_editor *editor,
                                                             const region_axis axes[3], int edge,
                                                             int64_t ids[2 * END_PICKS]) {
  for (ptrdiff_t end = 0; end < 2; ++end) {
    const int place = end_of(edge, (int)end);
    int64_t *around = ids + END_PICKS * end;
    const int64_t id = around[0] = sample_at(editor, place);
    for (int axis = 0; axis < 3; ++axis) {
      around[1 + 2 * axis] = id + axes[axis].before[iso_region_coordinate(place, axis)];
      around[2 + 2 * axis] = id + axes[axis].after[iso_region_coordinate(place, axis)];
    }
  }
}

static bool measure_any_ends(const iso_region_editor *editor, const region_axis axes[3],
                             const uint16_t *edges, int count, float *to) {
  bool suitable = true;
  for (int first = 0; first < count; first += EDGES_PICKED_TOGETHER) {
    const int some = ISO_MIN(count - first, EDGES_PICKED_TOGETHER);
    int64_t ids[ISO_MAX_RUN];
    double picked[ISO_MAX_RUN];
    for (ptrdiff_t i = 0; i < some; ++i)
      list_picks(editor, axes, edges[first + i], ids + i * 2 * END_PICKS);
    iso_field_pick(editor->surface->volume, ids, 2 * END_PICKS * some, editor->regions->base,
                   picked);
    for (ptrdiff_t i = 0; i < some; ++i, to += editor->regions->end_fields)
      suitable &=
          store_ends(editor->regions, axes, edges[first + i], picked + i * 2 * END_PICKS, to);
  }
  return suitable;
}

/* The same for samples that lie one after another, and have no missing value. */
#define MEASURE_DIRECT_ENDS(enumerator, type)                                                      \
  case enumerator:                                                                                 \
    for (int i = 0; i < count; ++i, to += ISO_END_RESTS) {                                         \
      int64_t ids[2 * END_PICKS];                                                                  \
      double picked[2 * END_PICKS];                                                                \
      list_picks(editor, axes, edges[i], ids);                                                     \
      for (int k = 0; k < 2 * END_PICKS; ++k)                                                      \
        picked[k] = ((const type *)editor->surface->direct)[ids[k]];                               \
      suitable &= store_ends(editor->regions, axes, edges[i], picked, to);                         \
    }                                                                                              \
    return suitable;

static bool measure_ends(const iso_region_editor *editor, const region_axis axes[3],
                         const uint16_t *edges, int count, float *to) {
  const iso_surface *surface = editor->surface;
  bool suitable = true;
  switch (surface->direct && !surface->masked ? surface->volume->field.type : ISO_TYPE_COUNT) {
    MEASURE_DIRECT_ENDS(ISO_UINT8, uint8_t)
    MEASURE_DIRECT_ENDS(ISO_INT16, int16_t)
    MEASURE_DIRECT_ENDS(ISO_UINT16, uint16_t)
    MEASURE_DIRECT_ENDS(ISO_FLOAT32, float)
  default:
    return measure_any_ends(editor, axes, edges, count, to);
  }
}

static iso_edit_result add_edges(const iso_region_editor *editor, const region_axis axes[3],
                                 const uint16_t *edges, int count) {
  iso_region_set *regions = editor->regions;
  iso_region *region = editor->region;
  const size_t room = (size_t)region->edge_count + (size_t)count + ISO_OVERRUN;
  if (!iso_region_reserve(regions, &region->edges, room * sizeof *edges) ||
      !iso_region_reserve(regions, &region->ends,
                          room * (size_t)regions->end_fields * sizeof(float)))
    return ISO_EDIT_OUT_OF_MEMORY;
  memcpy((uint16_t *)region->edges.items + region->edge_count, edges,
         (size_t)count * sizeof *edges);
  float *ends = iso_ends_of(regions, region, region->edge_count);
  region->edge_count += count;
  return measure_ends(editor, axes, edges, count, ends) ? ISO_EDITED : ISO_EDIT_UNSUITABLE;
}

static unsigned case_at(const uint32_t *inside, int place) {
  const uint32_t *rows = inside + place / ISO_REGION_ROW;
  const int x = place % ISO_REGION_ROW;
  return (rows[0] >> x & 3) | (rows[1] >> x & 3) << 2 | (rows[ISO_REGION_SIDE] >> x & 3) << 4 |
         (rows[ISO_REGION_SIDE + 1] >> x & 3) << 6;
}

typedef uint16_t eight_names __attribute__((vector_size(16)));

static bool add_triangles(const iso_region_editor *editor, const uint16_t *cells, int count) {
  iso_region_set *regions = editor->regions;
  iso_region *region = editor->region;
  uint8_t cases[ISO_REGION_PLACES];
  size_t triangles = (size_t)region->triangle_count;
  size_t total = triangles;
  int crossed = 0;
  for (int c = 0; c < count; ++c) {
    cases[c] = (uint8_t)case_at(region->inside.items, cells[c]);
    total += regions->triangle_counts[cases[c]];
    crossed += regions->triangle_counts[cases[c]] > 0;
  }
  if (!iso_region_reserve(regions, &region->corners, (3 * total + ISO_OVERRUN) * sizeof *cells) ||
      !iso_region_reserve(regions, &region->cells, (total + ISO_OVERRUN) * sizeof *cells))
    return false;
  uint16_t *corners = region->corners.items;
  uint16_t *triangle_cells = region->cells.items;
  for (int c = 0; c < count; ++c) {
    const eight_names place = (eight_names){0} + cells[c];
    eight_names edges[2];
    memcpy(edges, regions->case_edges[cases[c]], sizeof edges);
    for (size_t half = 0; half < 2; ++half) {
      edges[half] += place * 4;
      memcpy(corners + 3 * triangles + 8 * half, &edges[half], sizeof edges[half]);
    }
    memcpy(triangle_cells + triangles, &place, sizeof place);
    triangles += regions->triangle_counts[cases[c]];
  }
  region->triangle_count = (int)total;
  editor->scratch->cells_touched += crossed;
  return true;
}

static bool list_on_faces(const iso_region_editor *editor) {
  iso_region *region = editor->region;
  uint32_t *listed = editor->scratch->listed;
  region->on_face_count =
      iso_mesh_kernels()->list_on_faces(region->edges.items, region->edge_count, listed);
  const size_t bytes = (size_t)region->on_face_count * sizeof *listed;
  return bytes == 0 || (iso_region_reserve(editor->regions, &region->on_faces,
                                           bytes + sizeof(uint32_t[ISO_OVERRUN])) &&
                        memcpy(region->on_faces.items, listed, bytes));
}

/* Of the scratch's lists. */
static iso_edit_result add(const iso_region_editor *editor, const region_axis axes[3], int edges,
                           int cells) {
  const iso_edit_result result = add_edges(editor, axes, editor->scratch->edges, edges);
  return result != ISO_EDITED ||
                 (add_triangles(editor, editor->scratch->cells, cells) && list_on_faces(editor))
             ? result
             : ISO_EDIT_OUT_OF_MEMORY;
}

static int list_bits(uint32_t bits, int first, int step, uint16_t *list, int count) {
  for (; bits; bits &= bits - 1)
    list[count++] = (uint16_t)(first + step * __builtin_ctz(bits));
  return count;
}

iso_edit_result iso_region_build(const iso_region_editor *editor) {
  region_axis axes[3];
  measure_axes(editor, axes);
  int edges = 0;
  int cells = 0;
  for (int z = 0; axes[2].is_owned >> z & 1; ++z)
    for (int y = 0; axes[1].is_owned >> y & 1; ++y) {
      const int row = y + ISO_REGION_SIDE * z;
      const uint32_t *near = (const uint32_t *)editor->region->inside.items + row;
      const uint32_t *far = near + ISO_REGION_SIDE;
      const uint32_t goes_on[3] = {axes[0].has_cell, -(axes[1].has_cell >> y & 1),
                                   -(axes[2].has_cell >> z & 1)};
      const uint32_t ends[3] = {near[0] >> 1, near[1], far[0]};
      for (int axis = 0; axis < 3; ++axis)
        edges = list_bits((near[0] ^ ends[axis]) & goes_on[axis] & axes[0].is_owned,
                          4 * row * ISO_REGION_ROW + axis, 4, editor->scratch->edges, edges);
      const uint32_t any = near[0] | near[1] | far[0] | far[1];
      const uint32_t all = near[0] & near[1] & far[0] & far[1];
      cells = list_bits((any | any >> 1) & ~(all & all >> 1) & goes_on[0] & goes_on[1] & goes_on[2],
                        row * ISO_REGION_ROW, 1, editor->scratch->cells, cells);
    }
  return edges + cells > 0 ? add(editor, axes, edges, cells) : ISO_EDITED;
}

/* The scratch's lists of the edges and cells around the samples that have changed sides. */
typedef struct touched {
  int edges;
  int cells;
} touched;

/* An edge that is marked twice is crossed as before. There is no branch, as none is foreseeable. */
static void touch_around(const region_axis axes[3], int place, iso_region_scratch *scratch,
                         touched *lists) {
  unsigned has_cell[3]; /* bit 0 for the cell before the sample, and bit 1 for the one after */
  unsigned is_owned[3];
  for (int axis = 0; axis < 3; ++axis) {
    const int at = iso_region_coordinate(place, axis);
    has_cell[axis] = axes[axis].has_cell << 1 >> at;
    is_owned[axis] = axes[axis].is_owned >> at;
  }
  touched count = *lists;
#pragma GCC unroll 6
  for (int i = 0; i < 6; ++i) {
    const int axis = i / 2;
    const unsigned own =
        has_cell[axis] >> i % 2 & is_owned[(axis + 1) % 3] & is_owned[(axis + 2) % 3] & 1;
    const int start = place - ((1 - i % 2) << iso_region_shift(axis));
    const int edge = (4 * start + axis) & (ISO_REGION_EDGES - 1);
    scratch->edge_marks[edge] ^= (uint8_t)own;
    scratch->edges[count.edges] = (uint16_t)edge;
    count.edges += (int)own;
  }
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i) {
    const unsigned own = has_cell[0] >> i % 2 & has_cell[1] >> i / 2 % 2 & has_cell[2] >> i / 4 & 1;
    const int back = (1 - i % 2) + (1 - i / 2 % 2) * ISO_REGION_ROW +
                     (1 - i / 4) * ISO_REGION_ROW * ISO_REGION_SIDE;
    const int cell = (place - back) & (ISO_REGION_PLACES - 1);
    scratch->cells[count.cells] = (uint16_t)cell;
    count.cells += (int)(own & ~(unsigned)scratch->cell_marks[cell]);
    scratch->cell_marks[cell] |= (uint8_t)own;
  }
  *lists = count;
}

static int first_change_from(const iso_region *region, int bin) {
  const uint32_t *changes = region->changes.items;
  int low = 0;
  for (int high = region->change_count; low < high;) {
    const int middle = (low + high) / 2;
    if ((int)(changes[middle] >> 16) < bin)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Holes are few, and a store for every name would hold up the loads behind it. */
static int list_holes(const uint16_t *names, int count, const uint8_t *marks, uint32_t *holes) {
  enum { GROUP = 32 };
  int listed = 0;
  for (int first = 0; first < count; first += GROUP) {
    uint32_t marked = 0;
    if (count - first >= GROUP)
#pragma GCC unroll 32
      for (int i = GROUP; i-- > 0;)
        marked = 2 * marked + marks[names[first + i]];
    else
      for (int i = count; i-- > first;)
        marked = 2 * marked + marks[names[i]];
    for (; marked; marked &= marked - 1)
      holes[listed++] = (uint32_t)(first + __builtin_ctz(marked));
  }
  return listed;
}

/* The last edge fills each hole. */
static void remove_marked_edges(const iso_region_editor *editor) {
  iso_region *region = editor->region;
  iso_region_scratch *scratch = editor->scratch;
  uint16_t *edges = region->edges.items;
  const int holes = list_holes(edges, region->edge_count, scratch->edge_marks, scratch->listed);
  for (int i = 0; i < holes; ++i) {
    __builtin_prefetch(iso_ends_of(editor->regions, region, (int)scratch->listed[i]), 1);
    __builtin_prefetch(iso_ends_of(editor->regions, region, region->edge_count - 1 - i));
  }
  for (int i = holes; i-- > 0;) {
    const int hole = (int)scratch->listed[i];
    const int last = --region->edge_count;
    scratch->edge_marks[edges[hole]] = 0;
    edges[hole] = edges[last];
    float *to = iso_ends_of(editor->regions, region, hole);
    const float *from = iso_ends_of(editor->regions, region, last);
    for (int field = 0; hole != last && field < editor->regions->end_fields; field += 4)
      memcpy(to + field, from + field, sizeof(float[4]));
  }
}

static void remove_marked_triangles(const iso_region_editor *editor) {
  iso_region *region = editor->region;
  iso_region_scratch *scratch = editor->scratch;
  uint16_t *cells = region->cells.items;
  uint16_t(*corners)[3] = region->corners.items;
  int count = region->triangle_count;
  const int holes = list_holes(cells, count, scratch->cell_marks, scratch->listed);
  for (int i = 0; i < holes; ++i) {
    __builtin_prefetch(corners[scratch->listed[i]], 1);
    __builtin_prefetch(corners[count - 1 - i]);
  }
  for (int i = holes; i-- > 0;) {
    const uint32_t hole = scratch->listed[i];
    cells[hole] = cells[--count];
    for (int k = 0; k < 3; ++k)
      corners[hole][k] = corners[count][k];
  }
  region->triangle_count = count;
}

static bool is_inside(const uint32_t *inside, int place) {
  return inside[place / ISO_REGION_ROW] >> place % ISO_REGION_ROW & 1;
}

/* Leaves in the list the edges that are newly crossed, and marked only those that no longer are. */
static int keep_new_edges(const iso_region_editor *editor, int count) {
  iso_region_scratch *scratch = editor->scratch;
  const uint32_t *inside = editor->region->inside.items;
  int kept = 0;
  for (int i = 0; i < count; ++i) {
    const uint16_t edge = scratch->edges[kept] = scratch->edges[i];
    const uint8_t is_new = scratch->edge_marks[edge] & (is_inside(inside, end_of(edge, 0)) ^
                                                        is_inside(inside, end_of(edge, 1)));
    scratch->edge_marks[edge] ^= is_new;
    kept += is_new;
  }
  return kept;
}

/* The rows that the edges around a sample need for their gradients. */
static void prefetch_around(const iso_surface *surface, int64_t id) {
  const int64_t y = surface->volume->samples[0];
  const int64_t z = y * surface->volume->samples[1];
  const int64_t rows[] = {0,     y,      -y,    z,     -z,    2 * y, -2 * y,
                          2 * z, -2 * z, y + z, y - z, z - y, -y - z};
  const size_t size = iso_type_size(surface->volume->field.type);
  for (size_t i = 0; surface->direct && i < sizeof rows / sizeof *rows; ++i)
    iso_prefetch_sample(surface->direct, size, id + rows[i]);
}

static void pass_samples(const iso_region_editor *editor, const region_axis axes[3],
                         const uint32_t *changes, int count, double isovalue, touched *lists) {
  uint32_t *inside = editor->region->inside.items;
  int64_t ids[ISO_MAX_RUN];
  double values[ISO_MAX_RUN];
  for (int i = 0; i < count; ++i)
    ids[i] = sample_at(editor, (uint16_t)changes[i]);
  iso_field_pick(editor->surface->volume, ids, count, isovalue, values);
  for (int i = 0; i < count; ++i) {
    const int place = (uint16_t)changes[i];
    if ((values[i] >= 0) == is_inside(inside, place))
      continue;
    inside[place / ISO_REGION_ROW] ^= 1U << place % ISO_REGION_ROW;
    prefetch_around(editor->surface, ids[i]);
    touch_around(axes, place, editor->scratch, lists);
  }
}

iso_edit_result iso_region_slide(const iso_region_editor *editor, int first_bin, int last_bin,
                                 double isovalue) {
  iso_region_scratch *scratch = editor->scratch;
  const iso_region *region = editor->region;
  int first = first_change_from(region, first_bin);
  const int end = first_change_from(region, last_bin + 1);
  if (first == end)
    return ISO_EDITED;
  iso_prefetch_bytes(region->inside.items, sizeof(uint32_t[ISO_REGION_ROWS]));
  iso_prefetch_bytes(region->edges.items, (size_t)region->edge_count * sizeof(uint16_t));
  iso_prefetch_bytes(region->cells.items, (size_t)region->triangle_count * sizeof(uint16_t));
  region_axis axes[3];
  measure_axes(editor, axes);
  touched lists = {0, 0};
  for (; first < end; first += ISO_MAX_RUN)
    pass_samples(editor, axes, (const uint32_t *)region->changes.items + first,
                 ISO_MIN(end - first, ISO_MAX_RUN), isovalue, &lists);
  if (lists.edges + lists.cells == 0)
    return ISO_EDITED;
  scratch->passed_a_sample = true;
  const int added = keep_new_edges(editor, lists.edges);
  remove_marked_edges(editor);
  remove_marked_triangles(editor);
  for (int i = 0; i < lists.cells; ++i)
    scratch->cell_marks[scratch->cells[i]] = 0;
  return add(editor, axes, added, lists.cells);
}
