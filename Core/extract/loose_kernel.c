/* Puts vertices that were found among the samples, by other means than a tile, into the world. */
#include "extract/kernels.h"
#include "extract/vertex_lanes.h"

static void repeat_last(iso_loose_vertices *loose, int count) {
  for (int i = count; i % ISO_LANES; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      loose->at[axis][i] = loose->at[axis][i - 1];
      loose->fractions[axis][i] = loose->fractions[axis][i - 1];
      loose->directions[axis][i] = loose->directions[axis][i - 1];
    }
    loose->axes[i] = loose->axes[i - 1];
    loose->sizes[i] = loose->sizes[i - 1];
  }
}

ISO_INLINE floats grid_positions(const iso_surface *surface, int axis, ints at, floats fractions) {
  if (!surface->frame.rectilinear)
    return (to_floats(at) + (float)surface->frame.grid_offset[axis]) + fractions;
  floats positions = {0};
  ISO_EACH_LANE(lane) {
    positions[lane] = (float)iso_grid_position_past(&surface->frame, surface->volume, axis,
                                                    at[lane], fractions[lane]);
  }
  return positions;
}

ISO_INLINE void store_curvilinear(const iso_surface *surface, const iso_loose_vertices *loose,
                                  vertex_lanes vertex, const iso_vertex_out *out, int first,
                                  int count) {
  edge_places edge;
  for (int axis = 0; axis < 3; ++axis) {
    edge.at[axis] = load_ints(loose->at[axis] + first);
    edge.along[axis] = load_ints(loose->axes + first) == axis;
    vertex.weight += load(loose->fractions[axis] + first);
  }
  vertex.near_gaps = loose->near_gaps ? UINT32_MAX : 0;
  ISO_KERNEL(iso_store_on_grid)(surface, &edge, &vertex, out, first, count - first);
}

void ISO_KERNEL(iso_place_loose)(const iso_surface *surface, iso_loose_vertices *loose, int count,
                                 const iso_vertex_out *out) {
  repeat_last(loose, count);
  floats low[3] = {splat(INFINITY), splat(INFINITY), splat(INFINITY)};
  floats high[3] = {-low[0], -low[0], -low[0]};
  for (int first = 0; first < count; first += ISO_LANES) {
    vertex_lanes vertex = {.size = load(loose->sizes + first)};
    floats grid[3];
    floats position[3] = {{0}};
    for (int axis = 0; axis < 3; ++axis)
      vertex.direction[axis] = load(loose->directions[axis] + first);
    if (surface->volume->curvilinear) {
      store_curvilinear(surface, loose, vertex, out, first, count);
      for (ptrdiff_t lane = 0; lane < ISO_LANES; ++lane)
        for (int axis = 0; axis < 3; ++axis)
          position[axis][lane] =
              out->positions[3 * (first + lane < count ? first + lane : first) + axis];
    } else {
      for (int axis = 0; axis < 3; ++axis)
        grid[axis] = grid_positions(surface, axis, load_ints(loose->at[axis] + first),
                                    load(loose->fractions[axis] + first));
      for (ptrdiff_t axis = 0; axis < 3; ++axis)
        position[axis] = transform(surface->grid_to_out + 4 * axis, grid);
      store_some(out->positions + (ptrdiff_t)3 * first, position, count - first);
      store_directions(surface, &vertex, out, first, count - first);
    }
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = lesser(low[axis], position[axis]);
      high[axis] = greater(high[axis], position[axis]);
    }
  }
  store_bounds(low, high, out);
}
