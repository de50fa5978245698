#include "volume/curvilinear.h"

#include "geometry/matrix.h"
#include "runtime/memory.h"
#include "runtime/parallel.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { PROBES_ALONG_AN_AXIS = 16 };

static const iso_box NO_BOX = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void widen_to(iso_box *box, const iso_box *other) {
  for (int axis = 0; axis < 3; ++axis) {
    box->low[axis] = ISO_MIN(other->low[axis], box->low[axis]);
    box->high[axis] = ISO_MAX(other->high[axis], box->high[axis]);
  }
}

static bool reserve_levels(iso_curvilinear *grid) {
  for (int64_t count = 0; count != 1; ++grid->level_count) {
    iso_box_level *level = &grid->levels[grid->level_count];
    const int64_t side = (int64_t)ISO_BRICK_CELLS << grid->level_count;
    for (int axis = 0; axis < 3; ++axis)
      level->size[axis] = (grid->samples[axis] + side - 1) / side;
    count = level->size[0] * level->size[1] * level->size[2];
    if (!(level->boxes = iso_alloc((size_t)count, sizeof *level->boxes)))
      return false;
    for (int64_t i = 0; i < count; ++i)
      level->boxes[i] = NO_BOX;
  }
  return true;
}

enum { RUN_BRICKS = 64, RUN_SAMPLES = RUN_BRICKS * ISO_BRICK_CELLS + 1 };

/* Takes the bounds over a brick's rows first, element by element, which the compiler vectorises.
 * False if one is NaN. */
#define BOUND_COLUMNS(enumerator, type)                                                            \
  static bool bound_columns_of_##type(const type *first, int count, const int64_t steps[2],        \
                                      const int rows[2], double *low, double *high) {              \
    type least[3 * RUN_SAMPLES];                                                                   \
    type most[3 * RUN_SAMPLES];                                                                    \
    int faults = 0;                                                                                \
    memcpy(least, first, (size_t)count * sizeof *first);                                           \
    memcpy(most, first, (size_t)count * sizeof *first);                                            \
    for (int y = 0; y < rows[0]; ++y) {                                                            \
      const type *restrict planes[ISO_BRICK_CELLS + 1];                                            \
      for (int z = 0; z <= ISO_BRICK_CELLS; ++z)                                                   \
        planes[z] = first + y * steps[0] + ISO_MIN(z, rows[1] - 1) * steps[1];                     \
      for (int i = 0; i < count; ++i) {                                                            \
        type lowest = least[i];                                                                    \
        type highest = most[i];                                                                    \
        type sum = 0;                                                                              \
        for (int z = 0; z <= ISO_BRICK_CELLS; ++z) {                                               \
          lowest = ISO_MIN(lowest, planes[z][i]);                                                  \
          highest = ISO_MAX(highest, planes[z][i]);                                                \
          sum += planes[z][i];                                                                     \
        }                                                                                          \
        least[i] = lowest;                                                                         \
        most[i] = highest;                                                                         \
        faults |= sum != sum;                                                                      \
      }                                                                                            \
    }                                                                                              \
    for (int i = 0; i < count; ++i) {                                                              \
      low[i] = least[i];                                                                           \
      high[i] = most[i];                                                                           \
    }                                                                                              \
    return faults == 0;                                                                            \
  }
ISO_EACH_REAL(BOUND_COLUMNS)

typedef struct bounding {
  const iso_curvilinear *grid;
  atomic_bool met_nan;
} bounding;

/* Of up to RUN_BRICKS bricks along x. */
static bool bound_run(const iso_curvilinear *grid, iso_node brick) {
  const int64_t *samples = grid->samples;
  const int64_t steps[2] = {3 * samples[0], 3 * samples[0] * samples[1]};
  int sizes[3];
  for (int axis = 0; axis < 3; ++axis)
    sizes[axis] = (int)ISO_MIN(samples[axis] - iso_node_first(brick, axis),
                               axis == 0 ? RUN_SAMPLES : ISO_BRICK_CELLS + 1);
  const int64_t start = 3 * iso_node_first(brick, 0) + iso_node_first(brick, 1) * steps[0] +
                        iso_node_first(brick, 2) * steps[1];
  double low[3 * RUN_SAMPLES];
  double high[3 * RUN_SAMPLES];
  const bool sound = grid->type == ISO_FLOAT32
                         ? bound_columns_of_float((const float *)grid->positions + start,
                                                  3 * sizes[0], steps, sizes + 1, low, high)
                         : bound_columns_of_double((const double *)grid->positions + start,
                                                   3 * sizes[0], steps, sizes + 1, low, high);
  iso_box *box = iso_box_of_node(grid, brick);
  for (int from = 0; from < ISO_MIN(sizes[0], RUN_SAMPLES - 1); from += ISO_BRICK_CELLS, ++box)
    for (int x = from; x < ISO_MIN(from + ISO_BRICK_CELLS + 1, sizes[0]); ++x)
      for (int axis = 0; axis < 3; ++axis) {
        box->low[axis] = ISO_MIN(low[3 * x + axis], box->low[axis]);
        box->high[axis] = ISO_MAX(high[3 * x + axis], box->high[axis]);
      }
  return sound;
}

static void bound_rows_of_bricks(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  bounding *job = context;
  const int64_t *size = job->grid->levels[0].size;
  for (int64_t row = begin; row < end; ++row)
    for (int32_t x = 0; x < size[0]; x += RUN_BRICKS)
      if (!bound_run(job->grid,
                     (iso_node){{x, (int32_t)(row % size[1]), (int32_t)(row / size[1])}, 0}))
        job->met_nan = true;
}

static void bound_parents(const iso_curvilinear *grid) {
  for (int level = 0; level + 1 < grid->level_count; ++level) {
    const int64_t *size = grid->levels[level].size;
    iso_node node = {.level = level};
    for (node.at[2] = 0; node.at[2] < size[2]; ++node.at[2])
      for (node.at[1] = 0; node.at[1] < size[1]; ++node.at[1])
        for (node.at[0] = 0; node.at[0] < size[0]; ++node.at[0])
          widen_to(iso_box_of_node(grid, iso_parent_of(node)), iso_box_of_node(grid, node));
  }
}

/* The Jacobian's determinant at a cell's centre, but for a factor. */
static double cell_volume(const iso_curvilinear *grid, const int64_t cell[3]) {
  const int64_t steps[3] = {1, grid->samples[0], grid->samples[0] * grid->samples[1]};
  double tangents[9] = {0};
  for (int corner = 0; corner < 8; ++corner) {
    int64_t sample = 0;
    for (int axis = 0; axis < 3; ++axis)
      sample += (cell[axis] + (corner >> axis & 1)) * steps[axis];
    double at[3];
    iso_position_of(grid, sample, at);
    for (int i = 0; i < 9; ++i)
      tangents[i] += corner >> i / 3 & 1 ? at[i % 3] : -at[i % 3];
  }
  return iso_determinant_of_3(tangents);
}

/* By a vote, since collapsed cells have no hand, and blanked samples may lie anywhere. */
static bool is_left_handed(const iso_curvilinear *grid) {
  enum { PROBES = PROBES_ALONG_AN_AXIS * PROBES_ALONG_AN_AXIS * PROBES_ALONG_AN_AXIS };
  int votes = 0;
  for (int probe = 0; probe < PROBES; ++probe) {
    int64_t cell[3];
    for (int axis = 0, rest = probe; axis < 3; ++axis, rest /= PROBES_ALONG_AN_AXIS)
      cell[axis] = (grid->samples[axis] - 1) * (2 * (rest % PROBES_ALONG_AN_AXIS) + 1) /
                   (2 * (int64_t)PROBES_ALONG_AN_AXIS);
    const double volume = cell_volume(grid, cell);
    votes += (volume < 0) - (volume > 0);
  }
  return votes > 0;
}

/* To within a hundredth of a cell, or the rounding of floats. */
static bool coincide(const iso_curvilinear *grid, int64_t first, int64_t second, int64_t last) {
  double at[3][3];
  iso_position_of(grid, first, at[0]);
  iso_position_of(grid, second, at[1]);
  iso_position_of(grid, last, at[2]);
  double gap = 0;
  double tolerance = 0;
  for (int axis = 0; axis < 3; ++axis) {
    gap += fabs(at[2][axis] - at[0][axis]);
    tolerance += 0.01 * fabs(at[1][axis] - at[0][axis]) +
                 4 * (grid->type == ISO_FLOAT32 ? FLT_EPSILON : DBL_EPSILON) * fabs(at[0][axis]);
  }
  return gap <= tolerance;
}

static bool is_closed(const iso_curvilinear *grid, int axis) {
  const int64_t *samples = grid->samples;
  const int64_t steps[3] = {1, samples[0], samples[0] * samples[1]};
  bool closed = samples[axis] > 3;
  for (int64_t v = 0; closed && v < samples[(axis + 2) % 3]; ++v)
    for (int64_t u = 0; closed && u < samples[(axis + 1) % 3]; ++u) {
      const int64_t first = u * steps[(axis + 1) % 3] + v * steps[(axis + 2) % 3];
      closed =
          coincide(grid, first, first + steps[axis], first + (samples[axis] - 1) * steps[axis]);
    }
  return closed;
}

static iso_status measure(iso_curvilinear *grid) {
  if (!reserve_levels(grid))
    return ISO_OUT_OF_MEMORY;
  bounding job = {.grid = grid};
  const int64_t *size = grid->levels[0].size;
  iso_parallel_for(0, size[1] * size[2], 1 + 256 / size[0], bound_rows_of_bricks, &job);
  bound_parents(grid);
  const iso_box *all = grid->levels[grid->level_count - 1].boxes;
  for (int axis = 0; axis < 3; ++axis)
    if (job.met_nan || all->low[axis] <= -FLT_MAX / 4 || all->high[axis] >= FLT_MAX / 4)
      return ISO_BAD_GEOMETRY;
  grid->left_handed = is_left_handed(grid);
  for (int axis = 0; axis < 3; ++axis)
    grid->closed[axis] = is_closed(grid, axis);
  return ISO_OK;
}

iso_status iso_curvilinear_create(const void *positions, iso_type type, const int64_t samples[3],
                                  iso_curvilinear **grid) {
  if (!positions || !iso_type_is_real(type) || !samples || !grid)
    return ISO_BAD_ARGUMENT;
  const iso_volume volume = iso_volume_of(positions, type, samples[0], samples[1], samples[2]);
  iso_status status = iso_volume_check(&volume);
  if (status != ISO_OK)
    return status;
  iso_curvilinear *made = iso_alloc(1, sizeof *made);
  if (!made)
    return ISO_OUT_OF_MEMORY;
  *made = (iso_curvilinear){{samples[0], samples[1], samples[2]}, type, .positions = positions};
  status = measure(made);
  if (status == ISO_OK)
    *grid = made;
  else
    iso_curvilinear_destroy(made);
  return status;
}

void iso_curvilinear_destroy(iso_curvilinear *grid) {
  for (int level = 0; grid && level < grid->level_count; ++level)
    iso_free(grid->levels[level].boxes);
  iso_free(grid);
}
