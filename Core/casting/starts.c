#include "casting/starts.h"

/* A node that is wider than this in the picture is split. */
enum { WIDEST_NODE = 5 * ISO_START_SIDE };

static bool is_nearer_somewhere(const iso_starts *starts, iso_rect squares, float depth) {
  for (int32_t y = squares.low[1]; y <= squares.high[1]; ++y)
    for (int32_t x = squares.low[0]; x <= squares.high[0]; ++x)
      if (depth < starts->depths.items[y * starts->across + x])
        return true;
  return false;
}

static void bring_forward(iso_starts *starts, iso_rect squares, float depth) {
  for (int32_t y = squares.low[1]; y <= squares.high[1]; ++y)
    for (int32_t x = squares.low[0]; x <= squares.high[0]; ++x) {
      float *start = &starts->depths.items[y * starts->across + x];
      *start = ISO_MIN(*start, depth);
    }
}

/* The half along each axis in which the depth is less. */
static int nearest_octant(const iso_cast_grid *grid, const iso_footprint *footprint) {
  const double *m = grid->projection.to_window;
  int octant = 0;
  for (int axis = 0; axis < 3; ++axis)
    octant |= (m[8 + axis] - footprint->nearest * m[12 + axis] < 0) << axis;
  return octant;
}

static void visit(iso_starts *starts, const iso_cast_grid *grid, iso_node node) {
  if (!iso_cast_grid_has(grid, node))
    return;
  const iso_box box = iso_cast_grid_box(grid, node);
  const iso_footprint footprint = iso_box_footprint(&grid->projection, &box);
  const iso_rect *rect = &footprint.rect;
  const iso_rect squares = {{rect->low[0] / ISO_START_SIDE, rect->low[1] / ISO_START_SIDE},
                            {rect->high[0] / ISO_START_SIDE, rect->high[1] / ISO_START_SIDE}};
  const float depth = ISO_MAX(footprint.nearest, 0);
  if (iso_rect_is_empty(*rect) || depth > 1 ||
      iso_planes_remove(&grid->planes, &box, ISO_ALL_OF_IT) ||
      !is_nearer_somewhere(starts, squares, depth))
    return;
  if (node.level == 0 ||
      ISO_MAX(rect->high[0] - rect->low[0], rect->high[1] - rect->low[1]) <= WIDEST_NODE) {
    bring_forward(starts, squares, depth);
    return;
  }
  const int nearest = nearest_octant(grid, &footprint);
  for (int i = 0; i < 8; ++i) {
    iso_node child;
    if (iso_node_child(grid->part->index, node, i ^ nearest, &child))
      visit(starts, grid, child);
  }
}

bool iso_starts_find(iso_starts *starts, const iso_cast_grid *grid) {
  const int32_t *size = grid->projection.size;
  starts->across = (size[0] - 1) / ISO_START_SIDE + 1;
  const size_t count = (size_t)starts->across * (size_t)((size[1] - 1) / ISO_START_SIDE + 1);
  if (!ISO_RESERVE(starts->depths, count))
    return false;
  for (size_t i = 0; i < count; ++i)
    starts->depths.items[i] = ISO_NEVER_STARTS;
  visit(starts, grid, iso_cast_grid_root(grid));
  return true;
}
