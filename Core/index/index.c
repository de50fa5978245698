#include "index/octree.h"

#include "index/kernels.h"
#include "platform/clock.h"
#include "platform/pages.h"
#include "runtime/memory.h"
#include "runtime/parallel.h"
#include "volume/field.h"
#include "volume/missing_value.h"

#include <math.h>
#include <string.h>

enum { NODES_BETWEEN_CLOCK_READS = 4096, NODES_IN_A_TASK = 256 };

static int64_t row_count(const iso_level *level) {
  return (int64_t)level->size[1] * level->size[2];
}

static iso_index *lay_out(const int64_t samples[3], iso_type type, int least_root_level) {
  iso_index *made = iso_alloc_zeroed(1, sizeof *made);
  if (!made)
    return NULL;
  memcpy(made->samples, samples, sizeof made->samples);
  made->wide = iso_needs_wide_ranges(type);
  for (int64_t nodes = 0; nodes != 1 || made->level_count <= least_root_level;) {
    iso_level *level = &made->levels[made->level_count];
    const int64_t side = (int64_t)ISO_BRICK_CELLS << made->level_count++;
    for (int axis = 0; axis < 3; ++axis)
      level->size[axis] = (int32_t)((samples[axis] + side - 1) / side);
    nodes = level->size[0] * row_count(level);
    level->first = made->node_count;
    made->node_count += nodes;
  }
  return made;
}

/* A vector load of the last range reads on past it. */
static size_t room_for_ranges(const iso_index *index) {
  return iso_index_bytes(index) - sizeof *index + sizeof(float[2]);
}

iso_status iso_index_create(const iso_volume *volume, iso_index **index) {
  const iso_status status = index ? iso_volume_check(volume) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK || iso_is_paged(&volume->field))
    return status == ISO_OK ? ISO_BAD_ARGUMENT : status;
  iso_index *made = lay_out(volume->samples, volume->field.type, 0);
  if (made)
    made->ranges = iso_alloc(room_for_ranges(made), 1);
  if (!made || !made->ranges) {
    iso_free(made);
    return ISO_OUT_OF_MEMORY;
  }
  *index = made;
  return ISO_OK;
}

iso_index *iso_index_create_sparse(const int64_t samples[3], iso_type type, int gap_level) {
  iso_index *made = lay_out(samples, type, gap_level);
  if (!made)
    return NULL;
  made->ranges = iso_map_zeros(room_for_ranges(made));
  made->gap_level = gap_level;
  made->gaps =
      iso_alloc_zeroed((size_t)(made->node_count - made->levels[gap_level].first), sizeof(bool));
  if (made->ranges && made->gaps)
    return made;
  iso_index_destroy(made);
  return NULL;
}

void iso_index_destroy(iso_index *index) {
  if (!index)
    return;
  iso_free(index->ranges);
  iso_free(index->gaps);
  iso_free(index);
}

void iso_set_range(iso_index *index, int64_t id, double low, double high) {
  if (index->wide) {
    ((double *)index->ranges)[2 * id] = low;
    ((double *)index->ranges)[2 * id + 1] = high;
  } else {
    ((float *)index->ranges)[2 * id] = (float)low;
    ((float *)index->ranges)[2 * id + 1] = (float)high;
  }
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

/* Rounds outward, so that a range never leaves out a sample. */
static double round_toward(iso_type type, double bound, float outward) {
  if ((type == ISO_INT64 || type == ISO_UINT64) && fabs(bound) >= 0x1p53 && isfinite(bound))
    return nextafter(bound, outward);
  if (iso_needs_wide_ranges(type))
    return bound;
  const float rounded = (float)bound;
  return (outward > 0 ? rounded < bound : rounded > bound) ? nextafterf(rounded, outward) : rounded;
}

/* The kernel is slow to compile, so it knows a missing value only in the types that often have one.
 */
static bool kernel_serves(const iso_volume *volume) {
  const iso_type type = volume->field.type;
  return iso_field_direct(volume) &&
         (type == ISO_INT16 || type == ISO_FLOAT32 || !iso_has_missing_value(volume));
}

void iso_measure_bricks(const iso_volume *volume, const int64_t corner[3], int count, double *low,
                        double *high) {
  const bool direct = kernel_serves(volume);
  if (direct)
    iso_index_kernels()->brick_ranges(volume, corner, count, low, high);
  for (int b = 0; !direct && b < count; b += COMPUTED_RUN)
    computed_brick_ranges(
        volume, (const int64_t[3]){corner[0] + (int64_t)b * ISO_BRICK_CELLS, corner[1], corner[2]},
        ISO_MIN(count - b, COMPUTED_RUN), low + b, high + b);
  const bool exact = direct && volume->field.type != ISO_INT64 && volume->field.type != ISO_UINT64;
  for (int b = 0; !exact && b < count; ++b) {
    low[b] = round_toward(volume->field.type, low[b], -INFINITY);
    high[b] = round_toward(volume->field.type, high[b], INFINITY);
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
  for (int64_t row = begin; row < end; ++row)
    for (int64_t x = 0; x < size[0]; x += ISO_RANGE_RUN) {
      const int64_t corner[3] = {x * ISO_BRICK_CELLS, row % size[1] * ISO_BRICK_CELLS,
                                 row / size[1] * ISO_BRICK_CELLS};
      const int count = (int)ISO_MIN(ISO_RANGE_RUN, size[0] - x);
      double low[ISO_RANGE_RUN];
      double high[ISO_RANGE_RUN];
      iso_measure_bricks(job->volume, corner, count, low, high);
      for (int b = 0; b < count; ++b)
        iso_set_range(job->index, row * size[0] + x + b, low[b], high[b]);
    }
}

void iso_join_children(iso_index *index, iso_node node) {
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
  iso_set_range(index, iso_node_id(index, node), low, high);
}

static void build_parents(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  iso_index *index = ((const build_job *)context)->index;
  const int32_t *size = index->levels[index->built_levels].size;
  for (int64_t row = begin; row < end; ++row)
    for (int32_t x = 0; x < size[0]; ++x)
      iso_join_children(index, (iso_node){{x, (int32_t)(row % size[1]), (int32_t)(row / size[1])},
                                          index->built_levels});
}

void iso_index_build_parents(iso_index *index) {
  for (; !iso_index_complete(index); ++index->built_levels)
    build_parents(&(build_job){index, NULL}, 0, row_count(&index->levels[index->built_levels]), 0);
}

bool iso_index_fits(const iso_index *index, const iso_volume *volume) {
  return index && memcmp(index->samples, volume->samples, sizeof index->samples) == 0 &&
         (iso_is_paged(&volume->field) ? index == iso_own_index(volume) : !index->gaps);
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
      (int64_t)iso_thread_count() * NODES_BETWEEN_CLOCK_READS / (kernel_serves(volume) ? 1 : 4);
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
