#include "index/octree.h"

#include "runtime/clock.h"
#include "runtime/memory.h"
#include "runtime/parallel.h"
#include "simd/kernels.h"
#include "volume/field.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { NODES_BETWEEN_CLOCK_READS = 4096, NODES_IN_A_TASK = 256 };

static int64_t row_count(const iso_level *level) {
  return (int64_t)level->size[1] * level->size[2];
}

iso_status iso_index_create(const iso_volume *volume, iso_index **index) {
  const iso_status status = index ? iso_volume_check(volume) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK)
    return status;
  iso_index *made = iso_alloc_zeroed(1, sizeof *made);
  if (!made)
    return ISO_OUT_OF_MEMORY;
  memcpy(made->samples, volume->samples, sizeof made->samples);
  made->wide = iso_type_size(volume->field.type) >= 4 && volume->field.type != ISO_FLOAT32;
  for (int64_t nodes = 0; nodes != 1;) {
    iso_level *level = &made->levels[made->level_count];
    const int64_t side = (int64_t)ISO_BRICK_CELLS << made->level_count++;
    for (int axis = 0; axis < 3; ++axis)
      level->size[axis] = (int32_t)((volume->samples[axis] + side - 1) / side);
    nodes = level->size[0] * row_count(level);
    level->first = made->node_count;
    made->node_count += nodes;
  }
  made->ranges = iso_alloc(iso_index_bytes(made) - sizeof *made, 1);
  if (!made->ranges) {
    iso_free(made);
    return ISO_OUT_OF_MEMORY;
  }
  *index = made;
  return ISO_OK;
}

void iso_index_destroy(iso_index *index) {
  if (index)
    iso_free(index->ranges);
  iso_free(index);
}

/* Rounds outward, so that a range never leaves out a sample. */
static void set_range(iso_index *index, int64_t id, double low, double high) {
  if (index->wide) {
    double *range = (double *)index->ranges + 2 * id;
    range[0] = low;
    range[1] = high;
    return;
  }
  float *range = (float *)index->ranges + 2 * id;
  range[0] = (float)low;
  range[1] = (float)high;
  if (range[0] > low)
    range[0] = nextafterf(range[0], -INFINITY);
  if (range[1] < high)
    range[1] = nextafterf(range[1], INFINITY);
}

enum { COMPUTED_RUN = (ISO_MAX_RUN - 1) / ISO_BRICK_CELLS };

/* As the kernel brick_ranges, for a field that must be computed or gathered. */
static void computed_brick_ranges(const iso_volume *volume, const int64_t corner[3], int count,
                                  double *low, double *high) {
  const int length = (int)ISO_MIN(count * ISO_BRICK_CELLS + 1, volume->samples[0] - corner[0]);
  for (int b = 0; b < count; ++b) {
    low[b] = INFINITY;
    high[b] = -INFINITY;
  }
  int64_t at[3] = {corner[0], 0, 0};
  for (at[2] = corner[2]; at[2] <= corner[2] + ISO_BRICK_CELLS && at[2] < volume->samples[2];
       ++at[2])
    for (at[1] = corner[1]; at[1] <= corner[1] + ISO_BRICK_CELLS && at[1] < volume->samples[1];
         ++at[1]) {
      double row[ISO_MAX_RUN];
      iso_field_read(volume, at, length, 0, row);
      for (int b = 0; b < count; ++b)
        for (int x = b * ISO_BRICK_CELLS; x <= (b + 1) * ISO_BRICK_CELLS && x < length; ++x) {
          low[b] = ISO_MIN(row[x], low[b]);
          high[b] = ISO_MAX(row[x], high[b]);
        }
    }
}

typedef struct build_job {
  iso_index *index;
  const iso_volume *volume;
} build_job;

static void build_bricks(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const build_job *job = context;
  const int32_t *size = job->index->levels[0].size;
  const bool direct = iso_field_direct(job->volume) != NULL;
  const bool inexact =
      job->volume->field.type == ISO_INT64 || job->volume->field.type == ISO_UINT64;
  const int run = direct ? ISO_RANGE_RUN : COMPUTED_RUN;
  for (int64_t row = begin; row < end; ++row)
    for (int64_t x = 0; x < size[0]; x += run) {
      const int64_t corner[3] = {x * ISO_BRICK_CELLS, row % size[1] * ISO_BRICK_CELLS,
                                 row / size[1] * ISO_BRICK_CELLS};
      const int count = (int)ISO_MIN(run, size[0] - x);
      double low[ISO_RANGE_RUN];
      double high[ISO_RANGE_RUN];
      (direct ? iso_kernels()->brick_ranges : computed_brick_ranges)(job->volume, corner, count,
                                                                     low, high);
      for (int b = 0; b < count; ++b) {
        if (inexact && fabs(low[b]) >= 0x1p53)
          low[b] = nextafter(low[b], -INFINITY);
        if (inexact && fabs(high[b]) >= 0x1p53)
          high[b] = nextafter(high[b], INFINITY);
        set_range(job->index, row * size[0] + x + b, low[b], high[b]);
      }
    }
}

static void build_parents(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  iso_index *index = ((const build_job *)context)->index;
  const int32_t *size = index->levels[index->built_levels].size;
  for (int64_t row = begin; row < end; ++row)
    for (int32_t x = 0; x < size[0]; ++x) {
      const iso_node node = {{x, (int32_t)(row % size[1]), (int32_t)(row / size[1])},
                             index->built_levels};
      double low = INFINITY;
      double high = -INFINITY;
      for (int octant = 0; octant < 8; ++octant) {
        iso_node child;
        if (!iso_node_child(index, node, octant, &child))
          continue;
        const int64_t id = iso_node_id(index, child);
        low = ISO_MIN(iso_node_bound(index, id, 0), low);
        high = ISO_MAX(iso_node_bound(index, id, 1), high);
      }
      set_range(index, iso_node_id(index, node), low, high);
    }
}

bool iso_index_fits(const iso_index *index, const iso_volume *volume) {
  return index && memcmp(index->samples, volume->samples, sizeof index->samples) == 0;
}

iso_status iso_index_build(iso_index *index, const iso_volume *volume, double seconds) {
  const iso_status status = iso_volume_check(volume);
  if (status != ISO_OK)
    return status;
  if (!iso_index_fits(index, volume))
    return ISO_BAD_ARGUMENT;
  const double deadline = iso_now() + seconds;
  build_job job = {index, volume};
  const int64_t batch =
      (int64_t)iso_thread_count() * NODES_BETWEEN_CLOCK_READS / (iso_field_direct(volume) ? 1 : 4);
  while (!iso_index_complete(index)) {
    const iso_level *level = &index->levels[index->built_levels];
    const int64_t end = ISO_MIN(index->built_rows + 1 + batch / level->size[0], row_count(level));
    iso_parallel_for(index->built_rows, end, 1 + NODES_IN_A_TASK / level->size[0],
                     index->built_levels == 0 ? build_bricks : build_parents, &job);
    index->built_rows = end;
    if (end == row_count(level)) {
      ++index->built_levels;
      index->built_rows = 0;
    }
    if (!(iso_now() < deadline))
      break;
  }
  return ISO_OK;
}

bool iso_index_complete(const iso_index *index) {
  return index->built_levels == index->level_count;
}

double iso_index_progress(const iso_index *index) {
  return index->built_levels > 0 ? 1
                                 : (double)index->built_rows / (double)row_count(&index->levels[0]);
}

bool iso_index_range(const iso_index *index, double range[2]) {
  if (!iso_index_complete(index))
    return false;
  range[0] = iso_node_bound(index, index->node_count - 1, 0);
  range[1] = iso_node_bound(index, index->node_count - 1, 1);
  return range[0] <= range[1];
}

size_t iso_index_bytes(const iso_index *index) {
  return sizeof *index +
         (size_t)index->node_count * 2 * (index->wide ? sizeof(double) : sizeof(float));
}
