#include "visibility/depth.h"

#include "runtime/parallel.h"
#include "visibility/kernels.h"

#include <string.h>

enum {
  BLOCK_SAMPLES = ISO_BLOCK * ISO_BLOCK,
  BLOCK_ROWS_IN_A_TASK = 4,
  MAX_BLOCK_ROWS = ISO_MAX_PIXELS / ISO_BLOCK,
  TRIANGLES_WORTH_A_THREAD = 2000
};

static void free_samples(iso_depth *depth) {
  iso_free(depth->depths);
  iso_free(depth->owners);
  iso_free(depth->ranges);
  iso_free(depth->stale);
}

void iso_depth_release(iso_depth *depth) {
  free_samples(depth);
  iso_free(depth->doubtful.items);
  iso_free(depth->seen.items);
}

/* Samples beyond the picture are at the near plane, so that nothing is drawn or exposed there. */
static void clear_rows(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_depth *depth = context;
  const int64_t width = depth->blocks[0];
  for (int64_t i = begin * width * BLOCK_SAMPLES; i < end * width * BLOCK_SAMPLES; ++i)
    depth->depths[i] = 1;
  memset(depth->owners + begin * width * BLOCK_SAMPLES, 0,
         (size_t)((end - begin) * width) * BLOCK_SAMPLES * sizeof(int32_t));
  for (int64_t block = begin * width; block < end * width; ++block) {
    depth->ranges[block] = (iso_depth_block){1, 1};
    depth->stale[block] = 0;
  }
  for (int32_t y = (int32_t)begin * ISO_BLOCK; y < end * ISO_BLOCK; ++y)
    for (int32_t x = y < depth->projection.size[1] ? depth->projection.size[0] : 0;
         x < width * ISO_BLOCK; ++x)
      depth->depths[iso_depth_place(depth, x, y)] = -1;
}

iso_status iso_depth_clear(iso_depth *depth, const iso_camera *camera, const double shift[3]) {
  if (!iso_patch_projection_of(camera, shift, &depth->projection))
    return ISO_BAD_CAMERA;
  for (int i = 0; i < 16; ++i)
    depth->to_subpixels[i] = (float)(depth->projection.to_window[i] * (i < 8 ? 256 : 1));
  for (int axis = 0; axis < 2; ++axis)
    depth->blocks[axis] = (depth->projection.size[axis] + ISO_BLOCK - 1) / ISO_BLOCK;
  const size_t blocks = (size_t)depth->blocks[0] * (size_t)depth->blocks[1];
  if (blocks > depth->capacity) {
    free_samples(depth);
    depth->depths = iso_alloc(blocks, BLOCK_SAMPLES * sizeof *depth->depths);
    depth->owners = iso_alloc(blocks, BLOCK_SAMPLES * sizeof *depth->owners);
    depth->ranges = iso_alloc(blocks, sizeof *depth->ranges);
    depth->stale = iso_alloc(blocks, 1);
    depth->capacity = depth->depths && depth->owners && depth->ranges && depth->stale ? blocks : 0;
  }
  if (depth->capacity == 0 || !iso_depth_reserve_slots(depth, 0))
    return ISO_OUT_OF_MEMORY;
  memset(depth->doubtful.items, 0, depth->doubtful.capacity);
  iso_parallel_for(0, depth->blocks[1], BLOCK_ROWS_IN_A_TASK, clear_rows, depth);
  return ISO_OK;
}

iso_exposure iso_depth_coarse_exposure(const iso_depth *depth, iso_footprint footprint) {
  if (iso_rect_is_empty(footprint.rect))
    return ISO_COVERED;
  iso_depth_block range = {1, -1};
  for (ptrdiff_t y = footprint.rect.low[1] / ISO_BLOCK; y <= footprint.rect.high[1] / ISO_BLOCK;
       ++y)
    for (ptrdiff_t x = footprint.rect.low[0] / ISO_BLOCK; x <= footprint.rect.high[0] / ISO_BLOCK;
         ++x) {
      const iso_depth_block block = depth->ranges[y * depth->blocks[0] + x];
      range = (iso_depth_block){ISO_MIN(range.nearest, block.nearest),
                                ISO_MAX(range.farthest, block.farthest)};
    }
  return range.farthest < footprint.nearest                ? ISO_COVERED
         : range.nearest >= ISO_MIN(footprint.farthest, 1) ? ISO_WHOLLY_EXPOSED
                                                           : ISO_PARTLY_EXPOSED;
}

static iso_answer answer_for(const iso_depth *depth, const iso_projection *projection,
                             const iso_box *box, iso_footprint footprint) {
  iso_answer answer = {.exposure = iso_depth_coarse_exposure(depth, footprint),
                       .rect = footprint.rect};
  if (answer.exposure != ISO_COVERED) {
    iso_box_view view;
    iso_box_view_of(projection, box, footprint, &view);
    if (!iso_visibility_kernels()->find_exposed(depth, &view, answer.pixel))
      answer.exposure = ISO_COVERED;
  }
  return answer;
}

iso_answer iso_depth_query(const iso_depth *depth, const iso_projection *projection,
                           const iso_box *box) {
  return answer_for(depth, projection, box, iso_box_footprint(projection, box));
}

iso_box iso_box_of_patch(const iso_patch *patch) {
  const float *bounds = patch->bounds;
  iso_box box = {{bounds[0], bounds[2], bounds[4]}, {bounds[1], bounds[3], bounds[5]}};
  iso_box_widen(&box);
  return box;
}

iso_placed_patch iso_place_patch(const iso_projection *projection, const iso_patch *patch) {
  const iso_box box = iso_box_of_patch(patch);
  return (iso_placed_patch){patch, iso_box_footprint(projection, &box)};
}

typedef struct draw_job {
  iso_depth *depth;
  const iso_placed_patch *patches;
  size_t count;
  iso_band bands[ISO_MAX_THREADS];
} draw_job;

static void draw_band(const draw_job *job, iso_band band) {
  iso_depth *depth = job->depth;
  for (size_t i = 0; i < job->count; ++i) {
    iso_footprint footprint = job->patches[i].footprint;
    footprint.rect.low[1] = ISO_MAX(footprint.rect.low[1], band.first);
    footprint.rect.high[1] = ISO_MIN(footprint.rect.high[1], band.last);
    if (iso_rect_is_empty(footprint.rect))
      continue;
    const iso_box box = iso_box_of_patch(job->patches[i].patch);
    if (answer_for(depth, &depth->projection, &box, footprint).exposure == ISO_COVERED)
      continue;
    iso_visibility_kernels()->rasterise(depth, job->patches[i].patch, band);
    for (ptrdiff_t y = footprint.rect.low[1] / ISO_BLOCK; y <= footprint.rect.high[1] / ISO_BLOCK;
         ++y)
      for (ptrdiff_t x = footprint.rect.low[0] / ISO_BLOCK; x <= footprint.rect.high[0] / ISO_BLOCK;
           ++x)
        depth->stale[y * depth->blocks[0] + x] = 1;
  }
  for (int32_t y = band.first / ISO_BLOCK; y <= band.last / ISO_BLOCK; ++y)
    for (int32_t x = 0; x < depth->blocks[0]; ++x) {
      const ptrdiff_t block = (ptrdiff_t)y * depth->blocks[0] + x;
      if (depth->stale[block])
        depth->ranges[block] =
            iso_visibility_kernels()->block_range(depth, x * ISO_BLOCK, y * ISO_BLOCK);
      depth->stale[block] = 0;
    }
}

static void draw_bands(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const draw_job *job = context;
  for (int64_t band = begin; band < end; ++band)
    draw_band(job, job->bands[band]);
}

/* More would set up more patches twice. */
int iso_divide_into_bands(const iso_placed_patch *patches, size_t count, int32_t height,
                          iso_band bands[ISO_MAX_THREADS]) {
  float work[MAX_BLOCK_ROWS];
  const int32_t rows = (height + ISO_BLOCK - 1) / ISO_BLOCK;
  memset(work, 0, (size_t)rows * sizeof *work);
  float total = 0;
  for (size_t i = 0; i < count; ++i) {
    const iso_rect rect = patches[i].footprint.rect;
    if (iso_rect_is_empty(rect))
      continue;
    const int32_t first = rect.low[1] / ISO_BLOCK;
    const int32_t last = rect.high[1] / ISO_BLOCK;
    const float cost =
        (float)patches[i].patch->triangle_count +
        (float)(rect.high[0] - rect.low[0]) * (float)(rect.high[1] - rect.low[1]) / 16;
    for (int32_t row = first; row <= last; ++row)
      work[row] += cost / (float)(last - first + 1);
    total += cost;
  }
  const int wanted = (int)ISO_MIN((float)iso_thread_count(), 1 + total / TRIANGLES_WORTH_A_THREAD);
  int made = 1;
  float before = 0;
  bands[0].first = 0;
  for (int32_t row = 0; row < rows; ++row) {
    if (row > 0 && made < wanted && (before + work[row] / 2) * (float)wanted >= total * (float)made)
      bands[made++].first = row * ISO_BLOCK;
    bands[made - 1].last = (row + 1) * ISO_BLOCK - 1;
    before += work[row];
  }
  return made;
}

bool iso_depth_reserve_slots(iso_depth *depth, size_t slot_count) {
  return ISO_RESERVE(depth->doubtful, slot_count + 1) && ISO_RESERVE(depth->seen, slot_count + 1);
}

bool iso_depth_draw(iso_depth *depth, const iso_placed_patch *patches, size_t count,
                    size_t slot_count) {
  if (!iso_depth_reserve_slots(depth, slot_count))
    return false;
  draw_job job = {.depth = depth, .patches = patches, .count = count};
  iso_parallel_for(0, iso_divide_into_bands(patches, count, depth->projection.size[1], job.bands),
                   1, draw_bands, &job);
  return true;
}

void iso_depth_merge(iso_depth *depth, const float *least) {
  const size_t count = iso_depth_sample_count(depth);
  for (size_t i = 0; i < count; ++i) {
    const bool covered = least[i] < depth->depths[i] - ISO_DEPTH_TOLERANCE;
    depth->owners[i] = covered ? 0 : depth->owners[i];
    depth->depths[i] = covered ? least[i] : depth->depths[i];
  }
  for (int32_t y = 0; y < depth->blocks[1]; ++y)
    for (int32_t x = 0; x < depth->blocks[0]; ++x)
      depth->ranges[y * depth->blocks[0] + x] =
          iso_visibility_kernels()->block_range(depth, x * ISO_BLOCK, y * ISO_BLOCK);
}

static void find_owners(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_depth *depth = context;
  const int64_t row = (int64_t)depth->blocks[0] * BLOCK_SAMPLES;
  const int32_t *owners = depth->owners;
  atomic_uchar *seen = depth->seen.items;
  /* Looking first keeps the threads from fighting over cache lines. */
  for (int64_t i = begin * row; i < end * row; ++i)
    if (!atomic_load_explicit(&seen[owners[i]], memory_order_relaxed))
      atomic_store_explicit(&seen[owners[i]], 1, memory_order_relaxed);
}

void iso_depth_find_shown(iso_depth *depth) {
  memset(depth->seen.items, 0, depth->seen.capacity);
  iso_parallel_for(0, depth->blocks[1], BLOCK_ROWS_IN_A_TASK, find_owners, depth);
}
