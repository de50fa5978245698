/* Where a mesh differs in its triangles from that of another isovalue. */
#include "isosight/slider.h"

#include "extract/kernels.h"
#include "mesh/bricks.h"
#include "runtime/memory.h"
#include "volume/field.h"

#include <string.h>

bool iso_cell_differs(const iso_rows one, const iso_rows other, int32_t place) {
  unsigned differences = 0;
  for (int i = 0; i < 4; ++i) {
    const int row = place / ISO_TILE_ROW + i % 2 + i / 2 * ISO_TILE_PLANE_ROWS;
    differences |= (unsigned)(one[row] ^ other[row]);
  }
  return (differences >> place % ISO_TILE_ROW & 3) != 0;
}

typedef struct mark_job {
  const iso_mesh_plan *plan;
  const iso_counted_surface *counted;
  iso_surface surfaces[2]; /* earlier, and now */
  iso_bricks bricks;
  uint8_t *marks;
} mark_job;

static void mark_bricks(void *context, int64_t begin, int64_t end, int worker) {
  const mark_job *job = context;
  iso_brick *brick = &job->bricks.of_worker[worker];
  for (const iso_counted_brick *counted = job->counted->bricks + begin; begin < end;
       ++begin, ++counted) {
    int32_t at[3];
    iso_rows earlier;
    iso_plan_brick_position(job->plan, counted->id, at);
    iso_brick_classify(&job->surfaces[0], at, true, brick);
    memcpy(earlier, brick->inside, sizeof earlier);
    iso_brick_classify(&job->surfaces[1], at, true, brick);
    iso_extract_kernels()->connect(&job->surfaces[1], brick);
    for (int t = 0; t < brick->triangle_count; ++t)
      job->marks[counted->first_triangle + t] =
          iso_cell_differs(earlier, brick->inside, brick->triangle_cells[t]);
  }
}

iso_status iso_bricks_mark(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks) {
  mark_job job = {.plan = plan};
  job.marks = marks;
  iso_status status = iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    const iso_counted_surface *counted = job.counted = &plan->surfaces[i];
    for (int now = 0; now < 2; ++now)
      job.surfaces[now] =
          iso_surface_of(&plan->volume, now ? counted->isovalue : earlier[i], (const double[3]){0});
    job.surfaces[1].chosen_bricks = counted->chosen_bricks;
    status = iso_plan_run(plan, (iso_brick_run){counted, counted->brick_count, .done = &done},
                          mark_bricks, &job);
  }
  iso_free(job.bricks.of_worker);
  return status;
}

typedef struct cell_job {
  const iso_volume *volume;
  const int64_t *cells; /* of each triangle */
  double isovalues[2];
  uint8_t *marks;
} cell_job;

static bool corner_changes_sides(const cell_job *job, int64_t cell) {
  const int64_t *samples = job->volume->samples;
  const int64_t row = cell / (samples[0] - 1);
  const int64_t first = cell + row + row / (samples[1] - 1) * samples[0];
  int64_t corners[8];
  for (int i = 0; i < 8; ++i)
    corners[i] = first + iso_sample_id(job->volume, i & 1, i >> 1 & 1, i >> 2);
  double values[2][8];
  for (int now = 0; now < 2; ++now)
    iso_field_pick(job->volume, corners, 8, job->isovalues[now], values[now]);
  bool changes = false;
  for (int i = 0; i < 8; ++i)
    changes |= (values[0][i] >= 0) != (values[1][i] >= 0);
  return changes;
}

static void mark_cells(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const cell_job *job = context;
  for (int64_t t = begin; t < end; ++t)
    job->marks[t] = t > begin && job->cells[t] == job->cells[t - 1]
                        ? job->marks[t - 1]
                        : corner_changes_sides(job, job->cells[t]);
}

iso_status iso_mark_by_cell_ids(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks) {
  enum { TRIANGLES_IN_A_TASK = 4096 };
  const iso_mesh mesh = {.cell_ids = iso_alloc((size_t)plan->triangle_count, sizeof(int64_t))};
  const iso_status status = mesh.cell_ids
                                ? plan->mesher->fill(plan, &mesh, (const double[3]){0}, NULL)
                                : ISO_OUT_OF_MEMORY;
  cell_job job = {&plan->volume, .cells = mesh.cell_ids};
  job.marks = marks;
  int64_t begin = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    job.isovalues[0] = earlier[i];
    job.isovalues[1] = plan->surfaces[i].isovalue;
    iso_parallel_for(begin, begin + plan->surfaces[i].triangle_count, TRIANGLES_IN_A_TASK,
                     mark_cells, &job);
    begin += plan->surfaces[i].triangle_count;
  }
  iso_free(mesh.cell_ids);
  return status;
}

iso_status iso_mesh_mark_changes(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks) {
  if (!plan || !marks || (plan->surface_count > 0 && !earlier))
    return ISO_BAD_ARGUMENT;
  return plan->mesher->mark(plan, earlier, marks);
}
