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
  const iso_volume *volume = editor->volume;
  for (int64_t axis = 0, step = 1; axis < 3; step *= volume->samples[axis++]) {
    const int64_t first = editor->corner[axis];
    const int64_t left = volume->samples[axis] - first;
    const int cells = iso_region_cells((int)axis);
    axes[axis].has_cell = (1U << ISO_MIN(left - 1, cells)) - 1;
    axes[axis].is_owned = (1U << ISO_MIN(left, cells)) - 1;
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
  return iso_sample_id(editor->volume, editor->corner[0] + iso_region_coordinate(place, 0),
                       editor->corner[1] + iso_region_coordinate(place, 1),
                       editor->corner[2] + iso_region_coordinate(place, 2));
}

/* An end and its six neighbours. */
enum { END_PICKS = 7, EDGES_PICKED_TOGETHER = ISO_MAX_RUN / (2 * END_PICKS) };

static int end_of(int edge, int end) {
  return iso_edge_start(edge) + (end << iso_region_shift(iso_edge_axis(edge)));
}

/* False unless floats can follow these values. That also rules out a missing one. */
static bool store_ends(const iso_region_set *regions, const region_axis axes[3], int edge,
                       const double *picked, float *to) {
  double size = 0;
  for (ptrdiff_t end = 0; end < 2; ++end) {
    const double *around = picked + END_PICKS * end;
    const int place = end_of(edge, (int)end);
    const float value = iso_narrow(around[0]);
    to[end * ISO_END_LANES] = value;
    if (regions->end_fields > ISO_END_RESTS)
      to[(ISO_END_RESTS + end) * ISO_END_LANES] = iso_narrow(around[0] - value);
    for (int axis = 0; axis < 3; ++axis) {
      const double slope = (around[2 + 2 * axis] - around[1 + 2 * axis]) *
                           axes[axis].inverse_span[iso_region_coordinate(place, axis)];
      to[(ISO_END_GRADIENTS + 3 * end + axis) * ISO_END_LANES] = (float)slope;
      size += fabs(slope);
    }
  }
  const double span = fabs(picked[0] - picked[END_PICKS]);
  return span > 1e-20 + 1e-9 * fabs(picked[0]) && span + size < 1e20;
}

static iso_edit_result add_edges(const iso_region_editor *editor, const region_axis axes[3],
                                 const uint16_t *edges, int count) {
  iso_region_set *regions = editor->regions;
  iso_region *region = editor->region;
  const size_t room =
      (size_t)(region->edge_count + count + ISO_END_LANES - 1) / ISO_END_LANES * ISO_END_LANES;
  if (!iso_region_reserve(regions, &region->edges, room * sizeof *edges) ||
      !iso_region_reserve(regions, &region->ends,
                          room * (size_t)regions->end_fields * sizeof(float)))
    return ISO_EDIT_OUT_OF_MEMORY;
  bool suitable = true;
  for (int first = 0; first < count; first += EDGES_PICKED_TOGETHER) {
    const int some = ISO_MIN(count - first, EDGES_PICKED_TOGETHER);
    int64_t ids[ISO_MAX_RUN];
    double picked[ISO_MAX_RUN];
    for (int i = 0; i < 2 * some; ++i) {
      const int place = end_of(edges[first + i / 2], i % 2);
      int64_t *around = ids + (ptrdiff_t)END_PICKS * i;
      const int64_t id = around[0] = sample_at(editor, place);
      for (int axis = 0; axis < 3; ++axis) {
        around[1 + 2 * axis] = id + axes[axis].before[iso_region_coordinate(place, axis)];
        around[2 + 2 * axis] = id + axes[axis].after[iso_region_coordinate(place, axis)];
      }
    }
    iso_field_pick(editor->volume, ids, 2 * END_PICKS * some, regions->base, picked);
    for (ptrdiff_t i = 0; i < some; ++i) {
      suitable &= store_ends(regions, axes, edges[first + i], picked + i * 2 * END_PICKS,
                             iso_ends_of(regions, region, region->edge_count));
      ((uint16_t *)region->edges.items)[region->edge_count++] = edges[first + i];
    }
  }
  return suitable ? ISO_EDITED : ISO_EDIT_UNSUITABLE;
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
  return bytes == 0 || (iso_region_reserve(editor->regions, &region->on_faces, bytes) &&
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

static int list_holes(const uint16_t *names, int count, const uint8_t *marks, uint32_t *holes) {
  int listed = 0;
  for (int i = 0; i < count; ++i) {
    holes[listed] = (uint32_t)i;
    listed += marks[names[i]];
  }
  return listed;
}

/* The last edge fills each hole. What stays marked is newly crossed. */
static void remove_marked_edges(const iso_region_editor *editor) {
  iso_region *region = editor->region;
  iso_region_scratch *scratch = editor->scratch;
  uint16_t *edges = region->edges.items;
  const ptrdiff_t fields = editor->regions->end_fields;
  for (int i = list_holes(edges, region->edge_count, scratch->edge_marks, scratch->listed);
       i-- > 0;) {
    const int hole = (int)scratch->listed[i];
    const int last = --region->edge_count;
    scratch->edge_marks[edges[hole]] = 0;
    edges[hole] = edges[last];
    float *to = iso_ends_of(editor->regions, region, hole);
    const float *from = iso_ends_of(editor->regions, region, last);
    for (ptrdiff_t field = 0; field < fields; ++field)
      to[field * ISO_END_LANES] = from[field * ISO_END_LANES];
  }
}

static void remove_marked_triangles(const iso_region_editor *editor) {
  iso_region *region = editor->region;
  iso_region_scratch *scratch = editor->scratch;
  uint16_t *cells = region->cells.items;
  uint16_t(*corners)[3] = region->corners.items;
  int count = region->triangle_count;
  for (int i = list_holes(cells, count, scratch->cell_marks, scratch->listed); i-- > 0;) {
    const uint32_t hole = scratch->listed[i];
    cells[hole] = cells[--count];
    memmove(corners[hole], corners[count], sizeof *corners);
  }
  region->triangle_count = count;
}

iso_edit_result iso_region_slide(const iso_region_editor *editor, int first_bin, int last_bin,
                                 double isovalue) {
  iso_region_scratch *scratch = editor->scratch;
  const uint32_t *changes = editor->region->changes.items;
  uint32_t *inside = editor->region->inside.items;
  int first = first_change_from(editor->region, first_bin);
  const int end = first_change_from(editor->region, last_bin + 1);
  if (first == end)
    return ISO_EDITED;
  region_axis axes[3];
  measure_axes(editor, axes);
  touched lists = {0, 0};
  for (; first < end; first += ISO_MAX_RUN) {
    const int some = ISO_MIN(end - first, ISO_MAX_RUN);
    int64_t ids[ISO_MAX_RUN];
    double values[ISO_MAX_RUN];
    for (int i = 0; i < some; ++i)
      ids[i] = sample_at(editor, (uint16_t)changes[first + i]);
    iso_field_pick(editor->volume, ids, some, isovalue, values);
    for (int i = 0; i < some; ++i) {
      const int place = (uint16_t)changes[first + i];
      const uint32_t bit = 1U << place % ISO_REGION_ROW;
      if ((values[i] >= 0) == ((inside[place / ISO_REGION_ROW] & bit) != 0))
        continue;
      inside[place / ISO_REGION_ROW] ^= bit;
      touch_around(axes, place, scratch, &lists);
    }
  }
  if (lists.edges + lists.cells == 0)
    return ISO_EDITED;
  scratch->passed_a_sample = true;
  remove_marked_edges(editor);
  remove_marked_triangles(editor);
  int added = 0;
  for (int i = 0; i < lists.edges; ++i) {
    const uint16_t edge = scratch->edges[added] = scratch->edges[i];
    added += scratch->edge_marks[edge];
    scratch->edge_marks[edge] = 0;
  }
  for (int i = 0; i < lists.cells; ++i)
    scratch->cell_marks[scratch->cells[i]] = 0;
  return add(editor, axes, added, lists.cells);
}
