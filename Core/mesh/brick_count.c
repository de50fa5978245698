/* Lists the bricks of a mesh, and counts their points and triangles. */
#include "mesh/bricks.h"

#include "mesh/kernels.h"
#include "runtime/memory.h"

static bool choose_share(const iso_mesh_plan *plan, const iso_mesh_request *request,
                         iso_counted_surface *surface) {
  const int64_t all = (int64_t)plan->size[0] * plan->size[1] * plan->size[2];
  const uint8_t *among = surface->chosen_bricks;
  uint8_t *chosen = among ? surface->chosen_bricks : iso_alloc((size_t)all, 1);
  if (!chosen)
    return false;
  int64_t count = 0;
  for (int64_t id = 0; id < all; ++id) {
    chosen[id] = (!among || among[id]) && iso_node_spans(request->index, id, surface->isovalue);
    count += chosen[id];
  }
  const int64_t first = iso_share_start(plan, count, plan->share);
  const int64_t end = iso_share_start(plan, count, plan->share + 1);
  for (int64_t id = 0, passed = 0; id < all; ++id)
    if (chosen[id]) {
      chosen[id] = passed >= first && passed < end;
      ++passed;
    }
  surface->chosen_bricks = chosen;
  return true;
}

/* A brick that is not chosen may still own edges of a chosen one below it. */
static bool is_needed(const iso_mesh_plan *plan, const iso_counted_surface *surface,
                      const iso_index *index, int64_t id) {
  if (!iso_node_spans(index, id, surface->isovalue))
    return false;
  if (!surface->chosen_bricks)
    return true;
  for (int octant = 0; octant < 8; ++octant) {
    const int64_t below =
        id - (octant & 1) -
        plan->size[0] * ((octant >> 1 & 1) + (int64_t)plan->size[1] * (octant >> 2));
    if (below >= 0 && surface->chosen_bricks[below])
      return true;
  }
  return false;
}

static bool list_bricks(const iso_mesh_plan *plan, iso_counted_surface *surface,
                        const iso_index *index) {
  const int64_t all = (int64_t)plan->size[0] * plan->size[1] * plan->size[2];
  for (int64_t id = 0; id < all; ++id)
    surface->brick_count += is_needed(plan, surface, index, id);
  surface->bricks = iso_alloc((size_t)surface->brick_count, sizeof *surface->bricks);
  if (!surface->bricks)
    return false;
  for (int64_t id = 0, listed = 0; listed < surface->brick_count; ++id)
    if (is_needed(plan, surface, index, id))
      surface->bricks[listed++].id = id;
  return true;
}

typedef struct count_job {
  const iso_mesh_plan *plan;
  iso_counted_brick *counted;
  iso_surface surface;
  iso_bricks bricks;
} count_job;

/* How many bricks from this one on follow each other along x, short of the volume's border. */
static int run_length(const count_job *job, const int32_t at[3], int64_t first, int64_t end) {
  const iso_volume *volume = job->surface.volume;
  const int64_t most = ISO_MIN(ISO_MIN(end - first, ISO_SIGN_RUN),
                               (volume->samples[0] - 1) / ISO_BRICK_CELLS - at[0]);
  int length = 0;
  while (length < most && job->counted[first + length].id == job->counted[first].id + length)
    ++length;
  return length;
}

static void count_bricks(void *context, int64_t begin, int64_t end, int worker) {
  const count_job *job = context;
  iso_brick *brick = &job->bricks.of_worker[worker];
  for (int64_t first = begin; first < end;) {
    int32_t at[3];
    iso_plan_brick_position(job->plan, job->counted[first].id, at);
    const int length = run_length(job, at, first, end);
    iso_run_signs signs;
    const bool together = length > 0 && iso_brick_load_signs(&job->surface, at, length, signs);
    for (int i = 0; i < ISO_MAX(length, 1); ++i, ++first, ++at[0]) {
      if (together)
        iso_brick_take_signs(signs, i, brick);
      else
        iso_brick_classify(&job->surface, at, true, brick);
      iso_mesh_kernels()->count_brick(brick, &job->counted[first]);
    }
  }
}

static void sum_counts(iso_mesh_plan *plan, const iso_counted_surface *surface) {
  for (iso_counted_brick *brick = surface->bricks; brick < surface->bricks + surface->brick_count;
       ++brick) {
    plan->point_count += brick->first_point;
    plan->triangle_count += brick->first_triangle;
    brick->first_point = plan->point_count - brick->first_point;
    brick->first_triangle = plan->triangle_count - brick->first_triangle;
  }
}

static bool list_surfaces(iso_mesh_plan *plan, const iso_mesh_request *request) {
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    iso_counted_surface *surface = &plan->surfaces[i];
    if ((plan->shares > 1 && !choose_share(plan, request, surface)) ||
        !list_bricks(plan, surface, request->index))
      return false;
    plan->brick_count += surface->brick_count;
  }
  return true;
}

static const iso_mesher MESHER = {iso_bricks_fill, iso_bricks_mark};

iso_status iso_bricks_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                            const iso_progress *progress) {
  plan->mesher = &MESHER;
  count_job job = {.plan = plan};
  iso_status status =
      list_surfaces(plan, request) && iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    const iso_counted_surface *surface = &plan->surfaces[i];
    job.counted = surface->bricks;
    job.surface = iso_surface_of(&plan->volume, surface->isovalue, (const double[3]){0, 0, 0});
    job.surface.chosen_bricks = surface->chosen_bricks;
    status =
        iso_plan_run(plan, (iso_brick_run){surface, surface->brick_count, NULL, progress, &done},
                     count_bricks, &job);
    if (status == ISO_OK)
      sum_counts(plan, surface);
  }
  iso_free(job.bricks.of_worker);
  return status;
}
