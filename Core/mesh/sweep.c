#include "mesh/sweep.h"

#include "mesh/kernels.h"
#include "runtime/memory.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* The ring then stays in the second-level cache. */
enum { SAMPLES_IN_A_SECTION = 1 << 14, PLANES_IN_A_TASK = 32 };
enum { BITS_OVERRUN = 128 }; /* bytes that vectors may read past a row of bits */
enum { HALO_ROWS = 3 };      /* one before a band, and two after it */

struct iso_sweep {
  int band_rows;
  int64_t bands;
  iso_section *sections; /* by band and then by plane, and one more for the end */
  uint8_t *crossed;      /* as in a section's view */
  uint64_t *needed;      /* for each row of bricks, a bit for each group that a crossed one needs */
  int64_t mask_words;    /* in a row */
  size_t bytes;
};

typedef struct sweep_job {
  const iso_mesh_plan *plan;
  iso_sweep *sweep;
  iso_mesh_writer writer; /* with no mesh while counting */
  int32_t value_step;
  ptrdiff_t inside_step;
  iso_sweep_scratch *scratch;
  atomic_bool met_a_gap;
} sweep_job;

static int64_t divide_up(int64_t count, int64_t part) {
  return (count + part - 1) / part;
}

static int band_rows_of(const iso_volume *volume) {
  const int64_t bricks = ISO_MIN(SAMPLES_IN_A_SECTION / ISO_BRICK_CELLS / volume->samples[0],
                                 divide_up(volume->samples[1], ISO_BRICK_CELLS));
  return (int)ISO_MIN(ISO_MAX(bricks, 1) * ISO_BRICK_CELLS, ISO_BAND_MAX_ROWS);
}

/* The ids in one section and its neighbours must be within 32 bits of one another. */
static bool suits(const iso_volume *volume) {
  const int64_t *samples = volume->samples;
  return !iso_is_paged(&volume->field) && !volume->missing_samples.bytes &&
         !volume->skipped_cells.bytes && !volume->neighbours && samples[0] > 1 && samples[1] > 1 &&
         samples[2] > 1 && samples[0] <= ISO_SWEEP_MAX_ROW &&
         3 * samples[0] * band_rows_of(volume) * (samples[2] + 2) < INT32_MAX;
}

static void set_bit(uint64_t *words, int64_t bit) {
  words[bit / 64] |= 1ULL << bit % 64;
}

static void find_groups(const iso_mesh_plan *plan, const iso_index *index, double isovalue,
                        const iso_sweep *sweep) {
  const int64_t last = plan->volume.samples[0] - 1;
  for (int64_t row = 0, id = 0; row < (int64_t)plan->size[1] * plan->size[2]; ++row)
    for (int64_t x = 0; x <= last; x += ISO_BRICK_CELLS, ++id)
      if (iso_node_spans(index, id, isovalue)) {
        uint64_t *needed = sweep->needed + row * sweep->mask_words;
        sweep->crossed[id] = UINT8_MAX;
        set_bit(needed, ISO_MAX(x - 1, 0) / ISO_GROUP);
        set_bit(needed, ISO_MIN(x + ISO_BRICK_CELLS + 1, last) / ISO_GROUP);
      }
}

static iso_sweep *create_sweep(const iso_mesh_plan *plan) {
  iso_sweep *sweep = iso_alloc_zeroed(1, sizeof *sweep);
  if (!sweep)
    return NULL;
  const int64_t *samples = plan->volume.samples;
  sweep->band_rows = band_rows_of(&plan->volume);
  sweep->bands = divide_up(samples[1], sweep->band_rows);
  sweep->mask_words = divide_up(samples[0], (int64_t)64 * ISO_GROUP);
  const size_t words = (size_t)(sweep->mask_words * plan->size[1] * plan->size[2]);
  const size_t bricks = (size_t)plan->size[0] * (size_t)plan->size[1] * (size_t)plan->size[2];
  const size_t sections = (size_t)(sweep->bands * samples[2]) + 1;
  sweep->sections = iso_alloc_zeroed(sections, sizeof *sweep->sections);
  sweep->crossed = iso_alloc_zeroed(bricks + BITS_OVERRUN, 1);
  sweep->needed = iso_alloc_zeroed(words, sizeof *sweep->needed);
  sweep->bytes = sections * sizeof *sweep->sections + bricks + words * sizeof *sweep->needed;
  if (sweep->sections && sweep->crossed && sweep->needed)
    return sweep;
  iso_sweep_destroy(sweep);
  return NULL;
}

size_t iso_sweep_bytes(const iso_sweep *sweep) {
  return sweep ? sweep->bytes : 0;
}

void iso_sweep_destroy(iso_sweep *sweep) {
  if (!sweep)
    return;
  iso_free(sweep->sections);
  iso_free(sweep->crossed);
  iso_free(sweep->needed);
  iso_free(sweep);
}

static void fill_with_nan(float *values, ptrdiff_t count) {
  for (ptrdiff_t i = 0; i < count; ++i)
    values[i] = NAN;
}

/* Between two rows of values lies a group of NaN, as a tile has outside the volume. Counting keeps
 * no values, and writes every row to one place. */
static bool reserve_scratch(sweep_job *job) {
  const int64_t length = job->plan->volume.samples[0];
  const size_t rows = (size_t)band_rows_of(&job->plan->volume);
  const size_t ring_rows = ISO_RING_PLANES * (rows + HALO_ROWS);
  const size_t row_floats = (size_t)(divide_up(length, ISO_GROUP) + 1) * ISO_GROUP;
  const bool fills = job->writer.mesh != NULL;
  job->value_step = fills ? (int32_t)row_floats : 0;
  job->inside_step = (length / 64 + 2) * (ptrdiff_t)sizeof(uint64_t);
  const size_t floats = ISO_GROUP + (fills ? ring_rows : 1) * row_floats;
  const size_t cells = (fills ? rows * (size_t)length : 0) + ISO_OVERRUN;
  job->scratch = iso_alloc_zeroed((size_t)iso_thread_count(), sizeof *job->scratch);
  for (int worker = 0; job->scratch && worker < iso_thread_count(); ++worker) {
    iso_sweep_scratch *scratch = &job->scratch[worker];
    scratch->values = iso_alloc(floats, sizeof(float));
    scratch->inside = iso_alloc_zeroed(ring_rows * (size_t)job->inside_step + BITS_OVERRUN, 1);
    scratch->cells = iso_alloc(cells, sizeof(int32_t));
    scratch->edges = iso_alloc(cells, sizeof(int32_t));
    if (!scratch->values || !scratch->inside || !scratch->cells || !scratch->edges)
      return false;
    fill_with_nan(scratch->values, (ptrdiff_t)floats);
  }
  return job->scratch != NULL;
}

static void release_scratch(const sweep_job *job) {
  for (int worker = 0; job->scratch && worker < iso_thread_count(); ++worker) {
    iso_free(job->scratch[worker].values);
    iso_free(job->scratch[worker].inside);
    iso_free(job->scratch[worker].cells);
    iso_free(job->scratch[worker].edges);
  }
  iso_free(job->scratch);
}

/* A band's part of one plane in the ring, from the band's first row. */
typedef struct ring_plane {
  float *values;
  uint8_t *inside;
} ring_plane;

static ring_plane plane_in_ring(const sweep_job *job, const iso_sweep_scratch *scratch, int64_t z) {
  const ptrdiff_t row = (z + 1) % ISO_RING_PLANES * (job->sweep->band_rows + HALO_ROWS) + 1;
  return (ring_plane){scratch->values + ISO_GROUP + row * job->value_step,
                      scratch->inside + row * job->inside_step};
}

/* A brick needs the samples from one before its first to one after its last. */
static int64_t first_brick_needing(int64_t sample) {
  return ISO_MAX(sample - 2, 0) / ISO_BRICK_CELLS;
}
static int64_t last_brick_needing(int64_t sample, int32_t bricks) {
  return ISO_MIN((sample + 1) / ISO_BRICK_CELLS, bricks - 1);
}

static uint64_t needed_groups(const sweep_job *job, int64_t y, int64_t z, int64_t word) {
  const int32_t *size = job->plan->size;
  uint64_t groups = 0;
  for (int64_t k = first_brick_needing(z); k <= last_brick_needing(z, size[2]); ++k)
    for (int64_t j = first_brick_needing(y); j <= last_brick_needing(y, size[1]); ++j)
      groups |= job->sweep->needed[(j + k * size[1]) * job->sweep->mask_words + word];
  return groups;
}

static void close_rows(const iso_row_block *block) {
  const int x = block->length;
  for (int row = 0; row < block->rows; ++row) {
    uint8_t *inside = block->inside + row * block->inside_step;
    const int last = inside[(x - 1) / 8] >> (x - 1) % 8 & 1;
    inside[x / 8] = (uint8_t)((inside[x / 8] & ~(1 << x % 8)) | last << x % 8);
    block->values[row * block->value_step + x] = NAN;
  }
}

/* Of rows that the same bricks need. */
static void load_needed(sweep_job *job, int64_t y, int64_t z, int rows, ring_plane to) {
  const int64_t *samples = job->plan->volume.samples;
  for (int64_t word = 0; word < job->sweep->mask_words; ++word)
    for (uint64_t groups = needed_groups(job, y, z, word); groups;) {
      const uint64_t after = groups + (groups & -groups);
      const int64_t x = (64 * word + __builtin_ctzll(groups)) * ISO_GROUP;
      const int64_t end = (64 * word + (after ? __builtin_ctzll(after) : 64)) * ISO_GROUP;
      groups &= after;
      const iso_row_block block = {.start = {x, y, z},
                                   .length = (int)(ISO_MIN(end, samples[0]) - x),
                                   .rows = rows,
                                   .values = to.values + x,
                                   .value_step = job->value_step,
                                   .inside = to.inside + x / 8,
                                   .inside_step = job->inside_step};
      if (!iso_mesh_kernels()->load_rows(&job->writer.surface, &block))
        job->met_a_gap = true;
      if (end >= samples[0])
        close_rows(&block);
    }
}

static void load_plane(sweep_job *job, const iso_sweep_scratch *scratch, int64_t first_row,
                       int64_t z) {
  const int64_t *samples = job->plan->volume.samples;
  const ring_plane plane = plane_in_ring(job, scratch, z);
  const int halo = job->writer.mesh != NULL;
  const int64_t end = ISO_MIN(first_row + job->sweep->band_rows + halo, samples[1]) + 1;
  for (int64_t y = first_row - halo, rows = 1; y < end; y += rows) {
    const ring_plane to = {plane.values + (y - first_row) * job->value_step,
                           plane.inside + (y - first_row) * job->inside_step};
    if (y < 0 || y == samples[1] || z < 0 || z >= samples[2]) {
      rows = 1;
      fill_with_nan(to.values, job->value_step);
      continue;
    }
    const int in_brick = (int)(y % ISO_BRICK_CELLS);
    rows = in_brick < 2 ? 2 - in_brick : in_brick < 7 ? 7 - in_brick : 3;
    rows = ISO_MIN(rows, ISO_MIN(end, samples[1]) - y);
    load_needed(job, y, z, (int)rows, to);
  }
}

static iso_section_view view_of(const sweep_job *job, const iso_sweep_scratch *scratch,
                                int64_t band, int64_t z) {
  const iso_sweep *sweep = job->sweep;
  const int64_t *samples = job->plan->volume.samples;
  const int64_t y = band * sweep->band_rows;
  const int64_t brick_row = y / ISO_BRICK_CELLS + z / ISO_BRICK_CELLS * job->plan->size[1];
  const iso_section *section = &sweep->sections[band * samples[2] + z];
  iso_section_view view = {
      .volume = &job->plan->volume,
      .cases = iso_sweep_cases(job->writer.surface.frame.mirrored),
      .y = y,
      .z = z,
      .rows = (int)ISO_MIN(sweep->band_rows, samples[1] - y),
      .value_step = job->value_step,
      .inside = {plane_in_ring(job, scratch, z).inside,
                 plane_in_ring(job, scratch, ISO_MIN(z + 1, samples[2] - 1)).inside},
      .inside_step = job->inside_step,
      .crossed = sweep->crossed + brick_row * job->plan->size[0],
      .crossed_step = job->plan->size[0],
      .section = section,
      .next_band = band + 1 < sweep->bands ? section + samples[2] : NULL};
  view.direct = job->writer.surface.direct;
  view.sample_size = view.direct ? iso_type_size(view.volume->field.type) : 0;
  view.next_plane = iso_sample_id(view.volume, 0, y, z + (job->writer.mesh ? 3 : 2));
  for (int i = 0; i < ISO_RING_PLANES; ++i)
    view.values[i] = plane_in_ring(job, scratch, z - 1 + i).values;
  return view;
}

static int64_t tasks_in_a_band(const sweep_job *job) {
  return divide_up(job->plan->volume.samples[2], PLANES_IN_A_TASK);
}

static void sweep_slabs(void *context, int64_t begin, int64_t end, int worker) {
  sweep_job *job = context;
  iso_sweep_scratch *scratch = &job->scratch[worker];
  const int64_t planes = job->plan->volume.samples[2];
  const int fills = job->writer.mesh != NULL;
  for (int64_t task = begin; task < end && (fills || !job->met_a_gap); ++task) {
    const int64_t band = task / tasks_in_a_band(job);
    const int64_t first = task % tasks_in_a_band(job) * PLANES_IN_A_TASK;
    int64_t to_load = first - fills;
    for (int64_t z = first; z < ISO_MIN(first + PLANES_IN_A_TASK, planes); ++z) {
      for (; to_load <= z + 1 + fills; ++to_load)
        load_plane(job, scratch, band * job->sweep->band_rows, to_load);
      const iso_section_view view = view_of(job, scratch, band, z);
      if (fills)
        iso_mesh_kernels()->fill_section(&view, &job->writer, scratch);
      else
        scratch->crossed_cells +=
            iso_mesh_kernels()->count_section(&view, &job->sweep->sections[band * planes + z]);
    }
  }
}

static iso_status run(sweep_job *job, int32_t number, const iso_progress *progress) {
  const iso_mesh_plan *plan = job->plan;
  job->sweep = plan->surfaces[number].sweep;
  job->writer.surface =
      iso_surface_of(&plan->volume, plan->surfaces[number].isovalue, job->writer.shift);
  return iso_run_reporting(job->sweep->bands * tasks_in_a_band(job), 1, sweep_slabs, job,
                           (iso_surface_progress){progress, number, plan->surface_count});
}

static iso_status fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                       const iso_progress *progress) {
  sweep_job job = {.plan = plan};
  iso_status status =
      iso_mesh_writer_open(&job.writer, &plan->volume, mesh, shift) && reserve_scratch(&job)
          ? ISO_OK
          : ISO_OUT_OF_MEMORY;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i)
    status = run(&job, i, progress);
  release_scratch(&job);
  iso_mesh_writer_close(&job.writer);
  return status;
}

static void take_turn(int64_t *count, int64_t *total) {
  *total += *count;
  *count = *total - *count;
}

static void sum_counts(iso_mesh_plan *plan, iso_counted_surface *surface) {
  iso_section *sections = surface->sweep->sections;
  for (int64_t i = 0; i <= surface->sweep->bands * plan->volume.samples[2]; ++i) {
    for (int axis = 0; axis < 3; ++axis)
      take_turn(&sections[i].first_point[axis], &plan->point_count);
    take_turn(&sections[i].first_triangle, &plan->triangle_count);
  }
  surface->point_count = plan->point_count - sections->first_point[0];
  surface->triangle_count = plan->triangle_count - sections->first_triangle;
}

static const iso_mesher MESHER = {fill, iso_mark_by_cell_ids};

iso_status iso_sweep_count(iso_mesh_plan *plan, const iso_index *index,
                           const iso_progress *progress) {
  if (!suits(&plan->volume))
    return ISO_OK;
  sweep_job job = {.plan = plan, .writer.shift = (const double[3]){0}};
  iso_status status = reserve_scratch(&job) ? ISO_OK : ISO_OUT_OF_MEMORY;
  for (int32_t i = 0; status == ISO_OK && !job.met_a_gap && i < plan->surface_count; ++i) {
    iso_counted_surface *surface = &plan->surfaces[i];
    surface->sweep = create_sweep(plan);
    if (surface->sweep)
      find_groups(plan, index, surface->isovalue, surface->sweep);
    status = surface->sweep ? run(&job, i, progress) : ISO_OUT_OF_MEMORY;
  }
  if (status == ISO_OK && !job.met_a_gap) {
    plan->mesher = &MESHER;
    for (int32_t i = 0; i < plan->surface_count; ++i)
      sum_counts(plan, &plan->surfaces[i]);
    for (int worker = 0; worker < iso_thread_count(); ++worker)
      plan->cells_touched += job.scratch[worker].crossed_cells;
  }
  for (int32_t i = 0; !plan->mesher && i < plan->surface_count; ++i) {
    iso_sweep_destroy(plan->surfaces[i].sweep);
    plan->surfaces[i].sweep = NULL;
  }
  release_scratch(&job);
  return status;
}
