/* Writes a mesh a brick at a time. */
#include "mesh/bricks.h"

#include "device/extractor.h"
#include "extract/kernels.h"
#include "mesh/kernels.h"
#include "mesh/output.h"
#include "runtime/memory.h"

typedef struct fill_job {
  const iso_mesh_plan *plan;
  const iso_counted_surface *counted;
  const iso_mesh *mesh;
  iso_surface surface;
  iso_bricks bricks;
  const double *shift;
} fill_job;

static const iso_counted_brick *first_from(const iso_counted_surface *surface, int64_t id) {
  int64_t low = 0;
  for (int64_t high = surface->brick_count; low < high;) {
    const int64_t middle = low + (high - low) / 2;
    if (surface->bricks[middle].id < id)
      low = middle + 1;
    else
      high = middle;
  }
  return surface->bricks + low;
}

static void extract(const fill_job *job, iso_brick *brick, int64_t number,
                    const iso_vertex_out *out) {
  const iso_counted_brick *counted = &job->counted->bricks[number];
  int32_t at[3];
  iso_plan_brick_position(job->plan, counted->id, at);
  iso_brick_classify(&job->surface, at, true, brick);
  if (number + 1 < job->counted->brick_count) {
    iso_plan_brick_position(job->plan, counted[1].id, at);
    iso_brick_expect(&job->surface, at, brick);
  }
  (iso_mesh_needs_triangles(job->mesh)
       ? iso_extract_kernels()->connect
       : iso_extract_kernels()->list_vertices)(&job->surface, brick);
  iso_extract_kernels()->place_vertices(&job->surface, brick, brick->own_vertex_count, out);
}

static void write_points(const fill_job *job, iso_brick *brick, int64_t number,
                         const iso_extracted *extracted) {
  const iso_mesh *mesh = job->mesh;
  const int64_t first = job->counted->bricks[number].first_point;
  float shifted[3 * ISO_BRICK_MAX_VERTICES];
  const iso_vertex_out out = {
      .positions = mesh->point_type == ISO_FLOAT64 ? shifted : (float *)mesh->points + 3 * first,
      .normals = mesh->normals ? mesh->normals + 3 * first : NULL,
      .gradients = mesh->gradients ? mesh->gradients + 3 * first : NULL};
  if (extracted) {
    iso_take_connected(extracted, brick);
    iso_take_placed(extracted, brick->own_vertex_count, &out);
  } else {
    extract(job, brick, number, &out);
  }
  iso_mesh_write_points(mesh, first, brick->own_vertex_count, out.positions, job->shift,
                        job->surface.isovalue);
}

static void write_channels(const fill_job *job, const iso_brick *brick,
                           const iso_counted_brick *counted) {
  const iso_mesh *mesh = job->mesh;
  if (!iso_mesh_carries(mesh, false) && !iso_mesh_carries(mesh, true))
    return;
  int64_t starts[ISO_BRICK_MAX_VERTICES];
  int64_t ends[ISO_BRICK_MAX_VERTICES];
  int64_t cells[ISO_BRICK_MAX_TRIANGLES];
  iso_brick_edge_ends(&job->plan->volume, brick, brick->own_vertex_count, starts, ends);
  for (int t = 0; t < brick->triangle_count; ++t)
    cells[t] = iso_cell_at(&job->plan->volume, brick, brick->triangle_cells[t]);
  iso_mesh_write_carried(mesh, counted->first_point,
                         &(iso_edge_points){starts, ends, brick->weights, brick->own_vertex_count},
                         counted->first_triangle, cells, brick->triangle_count);
}

/* Only a run of one brick may have been extracted already. */
static void fill_run(const fill_job *job, int64_t begin, int64_t end, int worker,
                     const iso_extracted *extracted) {
  const iso_counted_brick *bricks = job->counted->bricks;
  const iso_counted_brick *last = bricks + job->counted->brick_count - 1;
  iso_brick *brick = &job->bricks.of_worker[worker];
  /* Ids rise, so the upper neighbours are found by walking along beside the brick. A neighbour
   * that is not listed owns none of its edges, and is never looked at. */
  int64_t steps[7];
  const iso_counted_brick *owners[7];
  for (int octant = 0; octant < 7; ++octant) {
    steps[octant] =
        (octant & 1) +
        job->plan->size[0] * ((octant >> 1 & 1) + (int64_t)job->plan->size[1] * (octant >> 2));
    owners[octant] = first_from(job->counted, bricks[begin].id + steps[octant]);
  }
  for (const iso_counted_brick *counted = bricks + begin; counted < bricks + end; ++counted) {
    write_points(job, brick, counted - bricks, extracted);
    for (int octant = 0; job->mesh->corners && octant < 7; ++octant)
      while (owners[octant] < last && owners[octant]->id < counted->id + steps[octant])
        ++owners[octant];
    if (job->mesh->corners)
      iso_mesh_kernels()->weld_triangles(brick, counted, owners, job->mesh);
    write_channels(job, brick, counted);
  }
}

static void fill_bricks(void *context, int64_t begin, int64_t end, int worker) {
  fill_run(context, begin, end, worker, NULL);
}

static const iso_surface *locate_brick(void *context, int64_t number, int32_t at[3]) {
  const fill_job *job = context;
  iso_plan_brick_position(job->plan, job->counted->bricks[number].id, at);
  return &job->surface;
}

static void take_brick(void *context, int64_t number, const iso_extracted *extracted, int worker) {
  fill_run(context, number, number + 1, worker, extracted);
}

static void fill_on_device(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  iso_device_extract(((const fill_job *)context)->plan->device,
                     &(iso_device_job){true, locate_brick, take_brick, context}, begin, end);
}

iso_status iso_bricks_fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                           const iso_progress *progress) {
  fill_job job = {.plan = plan, .mesh = mesh, .shift = shift};
  iso_status status = iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    job.counted = &plan->surfaces[i];
    job.surface = iso_surface_of(&plan->volume, job.counted->isovalue, shift);
    job.surface.chosen_bricks = job.counted->chosen_bricks;
    status = iso_plan_run(
        plan, (iso_brick_run){job.counted, job.counted->brick_count, mesh, progress, &done},
        plan->device ? fill_on_device : fill_bricks, &job);
  }
  iso_free(job.bricks.of_worker);
  return status;
}
