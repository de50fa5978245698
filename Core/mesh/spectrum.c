/* A cell's case changes only where the isovalue passes one of its eight samples. So each cell adds
 * those few changes to a table of differences, whose running sums are every isovalue's totals. */
#include "isosight/slider.h"

#include "detail/scope.h"
#include "extract/brick.h"
#include "runtime/memory.h"
#include "runtime/parallel.h"
#include "volume/field.h"

#include <math.h>

enum { SIDE = ISO_BRICK_CELLS + 1, MISSING = 0xffff, BLOCKS_TOGETHER = 256 };

typedef struct spectrum_job {
  const iso_volume *volume;
  const iso_index *index;
  const double *isovalues;
  int32_t count;
  int level;                     /* of the blocks */
  iso_spectrum_row *differences; /* count + 1 for each worker */
  int8_t euler_quarters[256];
} spectrum_job;

/* The number of isovalues for which a sample is inside. */
static uint16_t rank_of(const spectrum_job *job, double value) {
  const double *isovalues = job->isovalues;
  const int32_t last = job->count - 1;
  if (!(value >= isovalues[0] && value < isovalues[last]))
    return isnan(value) ? MISSING : value < isovalues[0] ? 0 : (uint16_t)job->count;
  /* They are usually evenly spaced. */
  const double share = (value - isovalues[0]) / (isovalues[last] - isovalues[0]);
  int32_t rank = share >= 0 && share < 1 ? 1 + (int32_t)(share * last) : 1;
  if (isovalues[rank - 1] <= value && value < isovalues[rank])
    return (uint16_t)rank;
  rank = 0;
  for (int32_t end = last; rank < end;)
    if (isovalues[(rank + end) / 2] <= value)
      rank = (rank + end) / 2 + 1;
    else
      end = (rank + end) / 2;
  return (uint16_t)rank;
}

static void count_cell(const spectrum_job *job, const uint16_t ranks[8],
                       iso_spectrum_row *differences) {
  const uint8_t *triangles = iso_cases(false)->triangle_counts;
  for (unsigned before = 0xff; before;) {
    unsigned next = MISSING;
    for (int corner = 0; corner < 8; ++corner)
      next = before >> corner & 1 ? ISO_MIN(next, ranks[corner]) : next;
    unsigned after = 0;
    for (int corner = 0; corner < 8; ++corner)
      after |= (unsigned)(ranks[corner] > next) << corner;
    iso_spectrum_row *at = &differences[next];
    at->triangles += triangles[after] - triangles[before];
    at->crossed_cells += (after != 0) - (before != 0xff);
    at->euler_quarters += job->euler_quarters[after] - job->euler_quarters[before];
    ++at->changed_cells;
    before = after;
  }
}

static void count_brick(const spectrum_job *job, iso_node brick, iso_spectrum_row *differences) {
  const iso_volume *volume = job->volume;
  int64_t first[3];
  int size[3];
  for (int axis = 0; axis < 3; ++axis) {
    first[axis] = iso_node_first(brick, axis);
    size[axis] = (int)(iso_node_last(volume, brick, axis) - first[axis]);
  }
  uint16_t ranks[SIDE][SIDE][SIDE];
  for (int z = 0; z <= size[2]; ++z)
    for (int y = 0; y <= size[1]; ++y) {
      const int64_t start[3] = {first[0], first[1] + y, first[2] + z};
      const int64_t id = iso_sample_id(volume, start[0], start[1], start[2]);
      double values[SIDE];
      iso_field_read(volume, start, size[0] + 1, 0, values);
      for (int x = 0; x <= size[0]; ++x)
        ranks[z][y][x] = iso_flagged(volume, volume->missing_samples, id + x)
                             ? MISSING
                             : rank_of(job, values[x]);
    }
  for (int z = 0; z < size[2]; ++z)
    for (int y = 0; y < size[1]; ++y)
      for (int x = 0; x < size[0]; ++x) {
        uint16_t corners[8];
        unsigned least = MISSING;
        unsigned greatest = 0;
        for (int i = 0; i < 8; ++i) {
          corners[i] = ranks[z + i / 4][y + i / 2 % 2][x + i % 2];
          least = ISO_MIN(least, corners[i]);
          greatest = ISO_MAX(greatest, corners[i]);
        }
        if (least < greatest && greatest != MISSING &&
            !iso_flagged(volume, volume->skipped_cells,
                         iso_cell_id(volume, first[0] + x, first[1] + y, first[2] + z)))
          count_cell(job, corners, differences);
      }
}

/* Its first brick, or false if no isovalue crosses it. */
static bool open_block(const spectrum_job *job, int64_t number, iso_node *brick) {
  const iso_level *level = &job->index->levels[job->level];
  const int64_t id = level->first + number;
  *brick = (iso_node){.level = 0};
  for (int axis = 0; axis < 3; number /= level->size[axis++])
    brick->at[axis] = (int32_t)(number % level->size[axis]) << job->level;
  return rank_of(job, iso_node_bound(job->index, id, 0)) <
             rank_of(job, iso_node_bound(job->index, id, 1)) &&
         iso_is_own_brick(job->volume, *brick);
}

static void count_blocks(void *context, int64_t begin, int64_t end, int worker) {
  const spectrum_job *job = context;
  const int side = 1 << job->level;
  for (iso_node first; begin < end; ++begin)
    for (int i = open_block(job, begin, &first) ? 0 : INT32_MAX; i < side * side * side; ++i) {
      const iso_node brick = {
          {first.at[0] + i % side, first.at[1] + i / side % side, first.at[2] + i / side / side},
          0};
      if (iso_node_exists(job->index, brick))
        count_brick(job, brick, job->differences + (ptrdiff_t)worker * (job->count + 1));
    }
}

/* Each loop is a disc. A vertex is in four cells and a side in two, and a loop has as many of each,
 * and two more than its triangles. */
static void tabulate_euler(int8_t quarters[256]) {
  for (unsigned inside = 0; inside < 256; ++inside) {
    const int vertices = __builtin_popcount((inside ^ inside >> 1) & 0x55) +
                         __builtin_popcount((inside ^ inside >> 2) & 0x33) +
                         __builtin_popcount((inside ^ inside >> 4) & 0x0f);
    quarters[inside] = (int8_t)(vertices - 2 * iso_cases(false)->triangle_counts[inside]);
  }
}

static iso_status count_all(spectrum_job *job, const iso_progress *progress) {
  const int32_t *size = job->index->levels[job->level].size;
  const int64_t blocks = (int64_t)size[0] * size[1] * size[2];
  for (int64_t begin = 0; begin < blocks; begin += BLOCKS_TOGETHER) {
    const int64_t end = ISO_MIN(begin + BLOCKS_TOGETHER, blocks);
    iso_node brick;
    for (int64_t i = begin; iso_is_paged(&job->volume->field) && i < end; ++i)
      if (open_block(job, i, &brick))
        iso_request_field(job->volume, brick);
    iso_fetch_requested(job->volume);
    iso_parallel_for(begin, end, 1, count_blocks, job);
    const iso_status read_error = iso_take_read_error(job->volume);
    if (read_error != ISO_OK)
      return read_error;
    if (progress && progress->report &&
        !progress->report(progress->context, (double)end / (double)blocks))
      return ISO_ABORTED;
  }
  return ISO_OK;
}

iso_status iso_add_spectrum(const iso_volume *volume, const iso_index *index,
                            const double *isovalues, int32_t count, const iso_progress *progress,
                            iso_spectrum_row *rows) {
  iso_status status = iso_volume_check(volume);
  if (status != ISO_OK)
    return status;
  bool sound = iso_index_fits(index, volume) && iso_index_complete(index) && isovalues && rows &&
               count >= 1 && count <= ISO_MAX_SPECTRUM;
  for (int32_t i = 0; sound && i < count; ++i)
    sound = isfinite(isovalues[i]) && (i == 0 || isovalues[i] >= isovalues[i - 1]);
  if (!sound)
    return ISO_BAD_ARGUMENT;
  const size_t workers = (size_t)iso_thread_count();
  spectrum_job job = {
      volume,
      index,
      isovalues,
      count,
      ISO_MIN(ISO_PAGE_LEVELS, index->level_count - 1),
      .differences = iso_alloc_zeroed(workers * ((size_t)count + 1), sizeof(iso_spectrum_row))};
  if (!job.differences)
    return ISO_OUT_OF_MEMORY;
  tabulate_euler(job.euler_quarters);
  status = count_all(&job, progress);
  for (size_t worker = 0; status == ISO_OK && worker < workers; ++worker) {
    const iso_spectrum_row *differences = job.differences + worker * ((size_t)count + 1);
    iso_spectrum_row sum = {0};
    for (int32_t i = 0; i < count; ++i) {
      rows[i].triangles += sum.triangles += differences[i].triangles;
      rows[i].crossed_cells += sum.crossed_cells += differences[i].crossed_cells;
      rows[i].euler_quarters += sum.euler_quarters += differences[i].euler_quarters;
      rows[i].changed_cells += i > 0 ? differences[i].changed_cells : 0;
    }
  }
  iso_free(job.differences);
  return status;
}
