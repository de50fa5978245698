#include "casting/grid.h"

#include "geometry/matrix.h"
#include "volume/neighbours.h"

#include <float.h>
#include <math.h>

static float least_float_from(double value) {
  if (fabs(value) > FLT_MAX)
    return value > 0 ? INFINITY : -FLT_MAX;
  return (float)value < value ? nextafterf((float)value, INFINITY) : (float)value;
}

/* Fills two tables of an entry for each sample. Returns the grid units in one of ray space. That is
 * a power of two, so that positions round as the vertices of patches do. */
static double tabulate_axis(const iso_frame *frame, const iso_volume *volume, int axis,
                            float *positions, float *inverse_spans) {
  const int64_t last = volume->samples[axis] - 1;
  const double *at = volume->coordinates[axis];
  const double mean_width = (at[last] - at[0]) / (double)last;
  const double unit = copysign(ldexp(1, ilogb(mean_width)), mean_width);
  for (int64_t i = 0; i <= last; ++i) {
    positions[i] = (float)(iso_grid_position(frame, volume, axis, i) / unit);
    inverse_spans[i] = (float)(1 / (iso_coordinate_near(volume, axis, i + 1) -
                                    iso_coordinate_near(volume, axis, i - 1)));
  }
  return unit;
}

static bool fill_tables(iso_cast_grid *grid, const iso_frame *frame, double to_grid[16]) {
  const iso_volume *volume = &grid->part->volume;
  const int64_t *samples = volume->samples;
  const int64_t per_axis = frame->rectilinear ? 2 * (samples[0] + samples[1] + samples[2]) : 0;
  if (!ISO_RESERVE(grid->tables, grid->isovalue_count + (size_t)per_axis + 1))
    return false;
  float *next = grid->tables.items;
  grid->least_inside = next;
  for (size_t i = 0; i < grid->isovalue_count; ++i)
    *next++ = least_float_from(grid->sources[i].surface.isovalue);

  grid->rectilinear = frame->rectilinear;
  for (ptrdiff_t axis = 0; axis < 3; ++axis) {
    if (frame->rectilinear) {
      grid->positions[axis] = next;
      grid->inverse_spans[axis] = next + samples[axis];
      to_grid[5 * axis] = tabulate_axis(frame, volume, (int)axis, next, next + samples[axis]);
      next += 2 * samples[axis];
    } else {
      to_grid[5 * axis] = 1;
      to_grid[4 * axis + 3] = frame->grid_offset[axis];
    }
  }
  return true;
}

/* Whether steps along the window's x, y and depth are a right-handed set in ray space. */
static bool keeps_handedness(const iso_projection *projection) {
  const double *m = projection->from_window;
  double steps[9];
  for (ptrdiff_t row = 0; row < 3; ++row)
    for (ptrdiff_t step = 0; step < 3; ++step)
      steps[3 * row + step] =
          m[4 * row + step] / m[15] - m[4 * row + 3] / m[15] * (m[12 + step] / m[15]);
  return iso_determinant_of_3(steps) > 0;
}

iso_status iso_cast_grid_aim(iso_cast_grid *grid, const iso_surface_set *surfaces, size_t part,
                             const iso_camera *camera, const double shift[3],
                             const iso_planes *planes) {
  grid->part = &surfaces->parts[part];
  grid->isovalue_count = surfaces->isovalue_count;
  grid->first_surface = (uint32_t)(part * surfaces->isovalue_count);
  grid->sources = surfaces->sources.items + grid->first_surface;
  const iso_frame *frame = &grid->sources[0].surface.frame;
  double to_grid[16] = {[15] = 1};
  if (!fill_tables(grid, frame, to_grid))
    return ISO_OUT_OF_MEMORY;
  grid->box = iso_cast_grid_box(grid, iso_cast_grid_root(grid));
  double to_out[16];
  iso_matrix_multiply(4, frame->grid_to_out, to_grid, to_out);
  if (!iso_projection_of(camera, to_out, shift, &grid->projection))
    return ISO_BAD_CAMERA;
  grid->shows_fronts_mirrored = keeps_handedness(&grid->projection) == frame->mirrored;
  grid->planes = iso_planes_before(planes, to_out);

  const iso_index *index = grid->part->index;
  grid->has_small_index = !index->wide && index->node_count < INT32_MAX / 2;
  for (int level = 0; grid->has_small_index && level < index->level_count; ++level) {
    const iso_level *of = &index->levels[level];
    grid->level_starts[level] = (int32_t)of->first;
    grid->level_strides[0][level] = of->size[0];
    grid->level_strides[1][level] = of->size[0] * of->size[1];
  }
  return ISO_OK;
}

iso_box iso_cast_grid_box(const iso_cast_grid *grid, iso_node node) {
  iso_box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = iso_cast_grid_position(grid, axis, iso_node_first(node, axis));
    box.high[axis] =
        iso_cast_grid_position(grid, axis, iso_node_last(&grid->part->volume, node, axis));
  }
  return box;
}

bool iso_cast_grid_has(const iso_cast_grid *grid, iso_node node) {
  const int64_t id = iso_node_id(grid->part->index, node);
  for (size_t i = 0; i < grid->isovalue_count; ++i)
    if (iso_node_spans(grid->part->index, id, grid->sources[i].surface.isovalue))
      return true;
  return false;
}
