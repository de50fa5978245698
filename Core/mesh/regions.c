/* Makes a surface's regions and their change lists, and takes all of them through a move. */
#include "mesh/regions.h"

#include "mesh/kernels.h"
#include "mesh/region_edit.h"

#include <math.h>
#include <string.h>

enum { REGIONS_IN_A_TASK = 16, POINTS_WORTH_A_POOL = 1 << 16 };

static void release(iso_region_set *regions, iso_region_array *array) {
  if (!regions->pooled)
    iso_free(array->items);
  else if (array->items)
    iso_pool_give_back(&regions->pool, array->items, array->bytes);
  regions->array_bytes -= (int64_t)array->bytes;
  *array = (iso_region_array){NULL, 0};
}

bool iso_region_reserve(iso_region_set *regions, iso_region_array *array, size_t bytes) {
  if (bytes <= array->bytes)
    return true;
  bytes = iso_pool_block_size(bytes + bytes / 16);
  const iso_region_array grown = {
      regions->pooled ? iso_pool_take(&regions->pool, bytes) : iso_alloc(bytes, 1), bytes};
  if (!grown.items)
    return false;
  if (array->items)
    memcpy(grown.items, array->items, array->bytes);
  release(regions, array);
  *array = grown;
  regions->array_bytes += (int64_t)bytes;
  return true;
}

void iso_region_clear(iso_region_set *regions, iso_region *region) {
  iso_region_array *arrays[] = {&region->inside,   &region->changes, &region->edges, &region->ends,
                                &region->on_faces, &region->corners, &region->cells};
  for (size_t i = 0; i < sizeof arrays / sizeof(iso_region_array *); ++i)
    release(regions, arrays[i]);
  *region = (iso_region){.change_count = 0};
}

size_t iso_regions_bytes(const iso_region_set *regions) {
  return regions
             ? sizeof *regions + (size_t)regions->count * sizeof *regions->all +
                   (regions->pooled ? iso_pool_bytes(&regions->pool) : (size_t)regions->array_bytes)
             : 0;
}

void iso_regions_destroy(iso_region_set *regions) {
  if (!regions)
    return;
  for (int64_t i = 0; !regions->pooled && regions->all && i < regions->count; ++i)
    iso_region_clear(regions, &regions->all[i]);
  iso_pool_release(&regions->pool);
  iso_free(regions->all);
  iso_free(regions);
}

static void name_case_edges(const iso_case_table *cases, iso_region_set *regions) {
  regions->triangle_counts = cases->triangle_counts;
  for (int inside = 0; inside < 256; ++inside)
    for (int i = 0; i < 3 * cases->triangle_counts[inside]; ++i) {
      int32_t at[3];
      iso_tile_offset(iso_edge_start(cases->edges[inside][i]), at);
      int place = 0;
      for (int axis = 0; axis < 3; ++axis)
        place += (at[axis] + 1) << iso_region_shift(axis);
      regions->case_edges[inside][i] =
          (uint16_t)(4 * place + iso_edge_axis(cases->edges[inside][i]));
    }
}

static iso_region_set *create_regions(const iso_surface *surface, int64_t points) {
  iso_region_set *regions = iso_alloc_zeroed(1, sizeof *regions);
  if (!regions)
    return NULL;
  regions->count = 1;
  for (int axis = 0; axis < 3; ++axis) {
    regions->size[axis] = (surface->volume->samples[axis] - 1) / iso_region_cells(axis) + 1;
    regions->count *= regions->size[axis];
  }
  regions->base = surface->tiled ? 0 : surface->isovalue;
  regions->end_fields = surface->tiled ? ISO_END_RESTS : ISO_END_FIELDS;
  regions->pooled = points >= POINTS_WORTH_A_POOL;
  name_case_edges(surface->cases, regions);
  regions->all = iso_alloc_zeroed((size_t)regions->count, sizeof *regions->all);
  if (regions->all)
    return regions;
  iso_regions_destroy(regions);
  return NULL;
}

/* Samples are sorted into bins as floats, which may be off by this much of a bin. */
static const double BIN_SLACK = 0.01;

static double bin_of(iso_window window, double value) {
  return (value - window.low) / (window.high - window.low) * ISO_CHANGE_BINS;
}

bool iso_window_holds(iso_window window, double isovalue) {
  const double bin = bin_of(window, isovalue);
  return bin > BIN_SLACK && bin < ISO_CHANGE_BINS - BIN_SLACK;
}

typedef struct move_job {
  iso_region_set *regions;
  const iso_index *index;
  const iso_move *move;
  iso_surface surface; /* where the move starts */
  bool builds;
  bool scans;
  iso_region_scratch *scratch;
  _Atomic int64_t changes;
  atomic_bool unsuitable;
  atomic_bool out_of_memory;
} move_job;

static bool meets_window(const move_job *job, const int64_t corner[3], const int size[3]) {
  int32_t from[3];
  int32_t to[3];
  for (int axis = 0; axis < 3; ++axis) {
    from[axis] = (int32_t)(corner[axis] / ISO_BRICK_CELLS);
    to[axis] = (int32_t)((corner[axis] + ISO_MAX(size[axis] - 2, 0)) / ISO_BRICK_CELLS);
  }
  for (int32_t z = from[2]; z <= to[2]; ++z)
    for (int32_t y = from[1]; y <= to[1]; ++y)
      for (int32_t x = from[0]; x <= to[0]; ++x) {
        const int64_t id = iso_node_id(job->index, (iso_node){{x, y, z}, 0});
        if (iso_node_bound(job->index, id, 0) <= job->regions->window.high &&
            iso_node_bound(job->index, id, 1) >= job->regions->window.low)
          return true;
      }
  return false;
}

static void sort_by_bin(const uint32_t *changes, int count, uint32_t *sorted) {
  uint16_t starts[ISO_CHANGE_BINS + 1] = {0};
  for (int i = 0; i < count; ++i)
    ++starts[(changes[i] >> 16) + 1];
  for (int bin = 1; bin < ISO_CHANGE_BINS; ++bin)
    starts[bin] = (uint16_t)(starts[bin] + starts[bin - 1]);
  for (int i = 0; i < count; ++i)
    sorted[starts[changes[i] >> 16]++] = changes[i];
}

/* A region's rows are too short and too many for the processor to foresee. */
static void prefetch_next_region(const iso_surface *surface, const iso_row_block *block) {
  const size_t size = iso_type_size(surface->volume->field.type);
  for (int row = 0; surface->direct && row < block->rows; ++row)
    for (size_t x = ISO_REGION_ROW + ISO_GROUP; x <= 2 * (size_t)ISO_REGION_ROW; x += ISO_GROUP)
      iso_prefetch_sample(surface->direct, size,
                          iso_sample_id(surface->volume, block->start[0] + (int64_t)x - 1,
                                        block->start[1] + row, block->start[2]));
}

/* Reads the samples, for their sides and a new change list. */
static iso_edit_result scan(move_job *job, const iso_region_editor *editor) {
  iso_region_set *regions = editor->regions;
  iso_region *region = editor->region;
  int size[3];
  for (int axis = 0; axis < 3; ++axis)
    size[axis] = (int)ISO_MIN(job->surface.volume->samples[axis] - editor->corner[axis],
                              iso_region_cells(axis) + 1);
  if (!meets_window(job, editor->corner, size)) {
    iso_region_clear(regions, region);
    return ISO_EDITED;
  }
  uint32_t inside[ISO_REGION_ROWS] = {0};
  for (ptrdiff_t z = 0; z < size[2]; ++z) {
    const iso_row_block block = {
        .start = {editor->corner[0], editor->corner[1], editor->corner[2] + z},
        .length = size[0],
        .rows = size[1],
        .values = editor->scratch->values + z * ISO_REGION_SIDE * ISO_REGION_ROW,
        .value_step = ISO_REGION_ROW,
        .inside = (uint8_t *)(inside + z * ISO_REGION_SIDE),
        .inside_step = sizeof *inside};
    prefetch_next_region(&job->surface, &block);
    if (!iso_mesh_kernels()->load_rows(&job->surface, &block))
      return ISO_EDIT_UNSUITABLE;
  }
  const iso_window window = regions->window;
  const int count = iso_mesh_kernels()->list_changes(
      editor->scratch->values, size, (float)(window.low - job->surface.isovalue),
      (float)(ISO_CHANGE_BINS / (window.high - window.low)), editor->scratch->listed);
  if (atomic_fetch_add(&job->changes, count) + count > job->move->most_changes)
    return ISO_EDIT_UNSUITABLE;
  if (!iso_region_reserve(regions, &region->inside, sizeof inside) ||
      !iso_region_reserve(regions, &region->changes, (size_t)count * sizeof(uint32_t)))
    return ISO_EDIT_OUT_OF_MEMORY;
  memcpy(region->inside.items, inside, sizeof inside);
  sort_by_bin(editor->scratch->listed, count, region->changes.items);
  region->change_count = count;
  return ISO_EDITED;
}

static void move_regions(void *context, int64_t begin, int64_t end, int worker) {
  move_job *job = context;
  iso_region_set *regions = job->regions;
  const double bins[2] = {bin_of(regions->window, job->surface.isovalue),
                          bin_of(regions->window, job->move->to)};
  const int first_bin = (int)(fmin(bins[0], bins[1]) - BIN_SLACK);
  const int last_bin = (int)(fmax(bins[0], bins[1]) + BIN_SLACK);
  for (int64_t i = begin; i < end && !job->unsuitable && !job->out_of_memory; ++i) {
    iso_region_editor editor = {regions, &regions->all[i], &job->surface,
                                .scratch = &job->scratch[worker]};
    if (!job->scans && editor.region->change_count == 0)
      continue;
    iso_region_corner(regions, i, editor.corner);
    iso_edit_result result = job->scans ? scan(job, &editor) : ISO_EDITED;
    if (result == ISO_EDITED && editor.region->inside.items)
      result = job->builds ? iso_region_build(&editor)
                           : iso_region_slide(&editor, first_bin, last_bin, job->move->to);
    if (result == ISO_EDITED && regions->array_bytes > job->move->most_bytes)
      result = ISO_EDIT_UNSUITABLE;
    if (result != ISO_EDITED)
      *(result == ISO_EDIT_UNSUITABLE ? &job->unsuitable : &job->out_of_memory) = true;
  }
}

static iso_status move_surface(iso_mesh_plan *plan, int32_t number, move_job *job,
                               const iso_progress *progress) {
  iso_counted_surface *surface = &plan->surfaces[number];
  const iso_move *move = job->move;
  job->builds = !surface->regions;
  job->surface = iso_surface_of(&plan->volume, job->builds ? move->to : surface->isovalue,
                                (const double[3]){0});
  surface->isovalue = move->to;
  if (job->builds) {
    iso_sweep_destroy(surface->sweep);
    surface->sweep = NULL;
    surface->regions = create_regions(&job->surface, surface->point_count);
    plan->keeps_triangles = false;
  } else if (move->passes_no_sample) {
    return ISO_OK;
  }
  job->regions = surface->regions;
  if (!job->regions)
    return ISO_OUT_OF_MEMORY;
  job->scans = job->regions->window.low != move->window.low ||
               job->regions->window.high != move->window.high;
  job->regions->window = move->window;
  job->changes = 0;
  const iso_status status =
      iso_run_reporting(job->regions->count, REGIONS_IN_A_TASK, move_regions, job,
                        (iso_surface_progress){progress, number, plan->surface_count});
  return job->out_of_memory ? ISO_OUT_OF_MEMORY : status;
}

static void sum_counts(iso_mesh_plan *plan, iso_counted_surface *surface) {
  iso_region *all = surface->regions->all;
  for (iso_region *region = all; region < all + surface->regions->count; ++region) {
    region->first_point = plan->point_count;
    region->first_triangle = plan->triangle_count;
    plan->point_count += region->edge_count;
    plan->triangle_count += region->triangle_count;
  }
  surface->point_count = plan->point_count - all->first_point;
  surface->triangle_count = plan->triangle_count - all->first_triangle;
}

typedef struct fill_job {
  const iso_region_set *regions;
  iso_mesh_writer writer;
  int32_t (*id_of_edge)[ISO_REGION_EDGES]; /* for each worker */
} fill_job;

static void fill_regions(void *context, int64_t begin, int64_t end, int worker) {
  const fill_job *job = context;
  for (int64_t i = begin; i < end; ++i)
    if (job->regions->all[i].edge_count + job->regions->all[i].triangle_count > 0)
      iso_mesh_kernels()->fill_region(job->regions, i, &job->writer, job->id_of_edge[worker]);
}

static iso_status fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                       const iso_progress *progress) {
  fill_job job = {.id_of_edge = iso_alloc((size_t)iso_thread_count(), sizeof *job.id_of_edge)};
  iso_status status =
      iso_mesh_writer_open(&job.writer, &plan->volume, mesh, shift) && job.id_of_edge
          ? ISO_OK
          : ISO_OUT_OF_MEMORY;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    job.regions = plan->surfaces[i].regions;
    job.writer.surface = iso_surface_of(&plan->volume, plan->surfaces[i].isovalue, shift);
    status = iso_run_reporting(job.regions->count, 4 * (int64_t)REGIONS_IN_A_TASK, fill_regions,
                               &job, (iso_surface_progress){progress, i, plan->surface_count});
  }
  iso_mesh_writer_close(&job.writer);
  iso_free(job.id_of_edge);
  return status;
}

static const iso_mesher MESHER = {fill, iso_mark_by_cell_ids};

iso_status iso_regions_move(iso_mesh_plan *plan, const iso_index *index, const iso_move *moves,
                            const iso_progress *progress, bool *followed) {
  move_job job = {.index = index,
                  .scratch = iso_alloc((size_t)iso_thread_count(), sizeof *job.scratch)};
  if (!job.scratch)
    return ISO_OUT_OF_MEMORY;
  for (int worker = 0; worker < iso_thread_count(); ++worker)
    memset(&job.scratch[worker].edge_marks, 0,
           sizeof *job.scratch - offsetof(iso_region_scratch, edge_marks));
  plan->mesher = &MESHER;
  plan->keeps_triangles = true;
  plan->point_count = plan->triangle_count = plan->cells_touched = 0;
  iso_status status = ISO_OK;
  for (int32_t i = 0; status == ISO_OK && !job.unsuitable && i < plan->surface_count; ++i) {
    job.move = &moves[i];
    status = move_surface(plan, i, &job, progress);
    if (status == ISO_OK)
      sum_counts(plan, &plan->surfaces[i]);
  }
  for (int worker = 0; worker < iso_thread_count(); ++worker) {
    plan->cells_touched += job.scratch[worker].cells_touched;
    plan->keeps_triangles &= !job.scratch[worker].passed_a_sample;
  }
  iso_free(job.scratch);
  *followed = !job.unsuitable && plan->point_count <= INT32_MAX;
  return status;
}
