#include "volume/footprint.h"

#include "geometry/matrix.h"
#include "runtime/memory.h"
#include "volume/frame.h"

#include <math.h>

/* Of a cell. Files often give origins to six digits, and coordinates as floats. */
static const double TOLERANCE = 0.01;

static double cell_width(const iso_volume *volume, int axis, int64_t near) {
  const int64_t cell = ISO_MAX(ISO_MIN(near, volume->samples[axis] - 2), 0);
  return iso_axis_position(volume, axis, cell + 1) - iso_axis_position(volume, axis, cell);
}

iso_footprint iso_footprint_of(const iso_volume *volume, int64_t rank) {
  iso_footprint footprint = {.rank = rank};
  if (volume->curvilinear) {
    double bounds[6];
    iso_volume_bounds(volume, bounds);
    for (ptrdiff_t axis = 0; axis < 3; ++axis) {
      footprint.low[axis] = bounds[2 * axis];
      footprint.high[axis] = bounds[2 * axis + 1];
    }
    return footprint;
  }
  double inverse[9];
  (void)iso_matrix_invert(3, volume->direction, inverse);
  for (int axis = 0; axis < 3; ++axis) {
    double origin = 0;
    for (int k = 0; k < 3; ++k)
      origin += inverse[3 * axis + k] * volume->origin[k];
    const int64_t last = volume->samples[axis] - 1;
    const double ends[2] = {iso_axis_position(volume, axis, 0),
                            iso_axis_position(volume, axis, last)};
    footprint.low[axis] = origin + fmin(ends[0], ends[1]);
    footprint.high[axis] = origin + fmax(ends[0], ends[1]);
    footprint.tolerance[axis] =
        TOLERANCE * fmin(fabs(cell_width(volume, axis, 0)), fabs(cell_width(volume, axis, last)));
  }
  return footprint;
}

iso_aligned_box iso_footprint_box(const iso_footprint *footprint, double margin) {
  iso_aligned_box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = footprint->low[axis] - margin * footprint->tolerance[axis];
    box.high[axis] = footprint->high[axis] + margin * footprint->tolerance[axis];
  }
  return box;
}

iso_box_node *iso_footprint_tree(const iso_footprint *footprints, size_t count) {
  iso_box_node *tree = iso_alloc(count, sizeof *tree);
  for (size_t i = 0; tree && i < count; ++i)
    tree[i] = (iso_box_node){iso_footprint_box(&footprints[i], 1), .id = i};
  if (tree)
    iso_box_tree_build(tree, count);
  return tree;
}

/* One axis of a block. Positions rise with the index, and an image's go on past its ends. */
typedef struct ruler {
  const iso_volume *volume;
  int axis;
  int64_t last;
  double sign;
  double start;
  int overhang; /* how far past its ends another block must agree with it */
} ruler;

static ruler ruler_of(const iso_volume *volume, const iso_footprint *footprint, int axis) {
  const bool rising = cell_width(volume, axis, 0) > 0;
  return (ruler){volume,
                 axis,
                 volume->samples[axis] - 1,
                 rising ? 1 : -1,
                 rising ? footprint->low[axis] : -footprint->high[axis],
                 volume->coordinates[axis] ? 0 : 1};
}

static double mark_of(const ruler *of, int64_t i) {
  return of->start + of->sign * (iso_axis_position(of->volume, of->axis, i) -
                                 iso_axis_position(of->volume, of->axis, 0));
}

static int64_t nearest_mark(const ruler *of, double position) {
  int64_t low = 0;
  for (int64_t high = of->last; low < high;) {
    const int64_t middle = (low + high) / 2;
    if (position > (mark_of(of, middle) + mark_of(of, middle + 1)) / 2)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Finds the index on a of b's first sample. */
static bool align_rulers(const ruler *a, const ruler *b, int64_t *offset) {
  *offset = b->start >= a->start ? nearest_mark(a, b->start) : -nearest_mark(b, a->start);
  const int64_t from = ISO_MAX(-a->overhang, *offset - b->overhang);
  const int64_t to = ISO_MIN(a->last + a->overhang, *offset + b->last + b->overhang);
  /* Two images that agree at both ends agree in between. */
  const int64_t step = a->overhang && b->overhang ? to - from : 1;
  bool agree = a->sign == b->sign;
  for (int64_t i = from; agree && i <= to; i += step)
    agree = fabs(mark_of(a, i) - mark_of(b, i - *offset)) <=
            TOLERANCE * fmin(fabs(cell_width(a->volume, a->axis, i)),
                             fabs(cell_width(b->volume, b->axis, i - *offset)));
  return agree;
}

bool iso_align_blocks(const iso_volume *volume, const iso_footprint *footprint,
                      const iso_volume *other, const iso_footprint *others, iso_adjacent *aligned) {
  *aligned = (iso_adjacent){.volume = other};
  bool agree = iso_numbers_are_equal(volume->direction, other->direction, 9);
  for (int axis = 0; agree && axis < 3; ++axis) {
    const ruler rulers[2] = {ruler_of(volume, footprint, axis), ruler_of(other, others, axis)};
    agree = align_rulers(&rulers[0], &rulers[1], &aligned->first[axis]);
    aligned->last[axis] = aligned->first[axis] + rulers[1].last;
  }
  return agree;
}

int iso_count_flat_axes(const iso_footprint *a, const iso_footprint *b) {
  int count = 0;
  for (int axis = 0; axis < 3; ++axis)
    count += fmin(a->high[axis], b->high[axis]) - fmax(a->low[axis], b->low[axis]) <=
             fmin(a->tolerance[axis], b->tolerance[axis]);
  return count;
}

typedef struct face_search {
  const iso_footprint *all;
  const iso_footprint *own;
} face_search;

static bool shares_no_face(void *context, size_t id) {
  const iso_footprint *a = ((const face_search *)context)->own;
  const iso_footprint *b = ((const face_search *)context)->all + id;
  return a->rank == b->rank || iso_count_flat_axes(a, b) != 1;
}

iso_status iso_ranks_abut(const iso_footprint *footprints, size_t count, bool *abut) {
  if (!abut || (count > 0 && !footprints))
    return ISO_BAD_ARGUMENT;
  iso_box_node *tree = iso_footprint_tree(footprints, count);
  if (!tree)
    return ISO_OUT_OF_MEMORY;
  *abut = false;
  for (size_t i = 0; !*abut && i < count; ++i) {
    const iso_aligned_box box = iso_footprint_box(&footprints[i], 0);
    *abut = !iso_box_tree_visit(tree, count, &box, shares_no_face,
                                &(face_search){footprints, &footprints[i]});
  }
  iso_free(tree);
  return ISO_OK;
}
