/* Where a mesh differs in its triangles from that of another isovalue. */
#include "isosight/slider.h"

#include "extract/kernels.h"
#include "mesh/plan.h"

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

iso_status iso_mesh_mark_changes(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks) {
  if (!plan || !marks || (plan->surface_count > 0 && !earlier))
    return ISO_BAD_ARGUMENT;
  if (plan->adaptive)
    return iso_adaptive_mark(plan, earlier, marks);
  mark_job job = {plan, .marks = marks};
  iso_status status = iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    /* This needs the samples of every brick, whatever its edge cache. */
    iso_counted_surface counted = plan->surfaces[i];
    counted.edge_caches = NULL;
    job.counted = &counted;
    for (int now = 0; now < 2; ++now)
      job.surfaces[now] =
          iso_surface_of(&plan->volume, now ? counted.isovalue : earlier[i], (const double[3]){0});
    job.surfaces[1].chosen_bricks = counted.chosen_bricks;
    status = iso_plan_run(plan, (iso_brick_run){&counted, counted.brick_count, .done = &done},
                          mark_bricks, &job);
  }
  iso_free(job.bricks.of_worker);
  return status;
}
