#include "mesh/plan.h"

#include "mesh/kernels.h"
#include "runtime/memory.h"
#include "volume/source.h"

#include <string.h>

enum { BRICKS_IN_A_TASK = 64, BRICKS_BETWEEN_REPORTS = 8192, BRICKS_READ_TOGETHER = 2048 };

/* Doubles divide these exactly, and several times faster than 64-bit integers. */
void iso_plan_brick_position(const iso_mesh_plan *plan, int64_t id, int32_t at[3]) {
  const int64_t row = (int64_t)((double)id / plan->size[0]);
  at[2] = (int32_t)((double)row / plan->size[1]);
  at[1] = (int32_t)(row - (int64_t)at[2] * plan->size[1]);
  at[0] = (int32_t)(id - row * plan->size[0]);
}

static void request_bricks(const iso_mesh_plan *plan, const iso_brick_run *run, int64_t begin) {
  for (int64_t i = begin; i < ISO_MIN(begin + BRICKS_READ_TOGETHER, run->count); ++i) {
    const iso_counted_surface *surface = run->surface;
    if (surface && surface->edge_caches &&
        iso_edge_cache_is_valid(surface->edge_caches[i], surface->isovalue) &&
        !(run->mesh && run->mesh->channel_count > 0))
      continue;
    iso_brick_spec spec = surface ? (iso_brick_spec){0} : iso_adaptive_spec(plan->adaptive, i);
    if (surface)
      iso_plan_brick_position(plan, surface->bricks[i].id, spec.node.at);
    iso_piece_request(&plan->volume, spec, NULL);
    for (int32_t c = 0; run->mesh && c < run->mesh->channel_count; ++c)
      iso_piece_request(&plan->volume, spec, &run->mesh->channels[c].source);
  }
}

iso_status iso_plan_run(const iso_mesh_plan *plan, iso_brick_run run, iso_task *task,
                        void *context) {
  const iso_volume *volume = &plan->volume;
  const bool paged = iso_is_paged(&volume->field);
  const int64_t batch =
      paged ? BRICKS_READ_TOGETHER : (int64_t)iso_thread_count() * BRICKS_BETWEEN_REPORTS;
  for (int64_t begin = 0; begin < run.count; begin += batch) {
    const int64_t end = ISO_MIN(begin + batch, run.count);
    if (paged) {
      request_bricks(plan, &run, begin);
      iso_fetch_requested(volume);
      request_bricks(plan, &run, end);
      iso_prefetch_requested(volume);
    }
    /* The buffers are sized by the counts, so samples that could not be read must not be used. */
    iso_status read_error = iso_take_read_error(volume);
    if (read_error == ISO_OK) {
      iso_parallel_for(begin, end, BRICKS_IN_A_TASK, task, context);
      read_error = iso_take_read_error(volume);
    }
    if (read_error != ISO_OK)
      return read_error;
    *run.done += end - begin;
    if (run.progress && run.progress->report &&
        !run.progress->report(run.progress->context, (double)*run.done / (double)plan->brick_count))
      return ISO_ABORTED;
  }
  return ISO_OK;
}

static bool choose_drawn_bricks(const iso_mesh_plan *plan, const iso_mesh_request *request,
                                int32_t isovalue) {
  uint8_t *chosen = iso_alloc_zeroed((size_t)request->index->node_count, 1);
  plan->surfaces[isovalue].chosen_bricks = chosen;
  for (size_t i = 0; chosen && i < iso_scene_drawn_count(request->drawn_in); ++i) {
    const iso_patch_origin *origin = &iso_scene_drawn(request->drawn_in)[i]->origin;
    iso_node node = {.level = origin->level};
    for (int axis = 0; axis < 3; ++axis)
      node.at[axis] = origin->corner[axis] / ISO_BRICK_CELLS >> origin->level;
    if (origin->tag == request->tag && origin->isovalue == (uint32_t)isovalue &&
        iso_node_exists(request->index, node))
      chosen[iso_node_id(request->index, node)] = 1;
  }
  return chosen != NULL;
}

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
  iso_edge_cache *const *edge_caches;
  iso_surface surface;
  iso_bricks bricks;
} count_job;

/* How many bricks from this one on follow each other along x, short of the volume's border. */
static int run_length(const count_job *job, const int32_t at[3], int64_t first, int64_t end) {
  const iso_volume *volume = job->surface.volume;
  const int64_t most = ISO_MIN(ISO_MIN(end - first, ISO_SIGN_RUN),
                               (volume->samples[0] - 1) / ISO_BRICK_CELLS - at[0]);
  int length = 0;
  while (length < most && job->counted[first + length].id == job->counted[first].id + length &&
         !(job->edge_caches && job->edge_caches[first + length]))
    ++length;
  return length;
}

static void count_bricks(void *context, int64_t begin, int64_t end, int worker) {
  const count_job *job = context;
  iso_brick *brick = &job->bricks.of_worker[worker];
  for (int64_t first = begin; first < end;) {
    if (job->edge_caches && job->edge_caches[first]) {
      ++first;
      continue;
    }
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

bool iso_is_adaptive(const iso_mesh_request *request) {
  return request->detail &&
         (request->detail->kind != ISO_DETAIL_FULL || request->detail->finest_level > 0);
}

static bool list_surfaces(iso_mesh_plan *plan, const iso_mesh_request *request) {
  plan->surfaces = iso_alloc_zeroed((size_t)request->isovalue_count, sizeof *plan->surfaces);
  if (!plan->surfaces)
    return false;
  plan->surface_count = request->isovalue_count;
  const bool plain = !iso_is_adaptive(request);
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    iso_counted_surface *surface = &plan->surfaces[i];
    surface->isovalue = request->isovalues[i];
    if ((request->drawn_in && !choose_drawn_bricks(plan, request, i)) ||
        (plain && plan->shares > 1 && !choose_share(plan, request, surface)) ||
        (plain && !list_bricks(plan, surface, request->index)))
      return false;
    plan->brick_count += surface->brick_count;
  }
  return true;
}

iso_status iso_plan_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                          const iso_progress *progress) {
  if (iso_is_adaptive(request))
    return iso_adaptive_count(plan, request, progress);
  count_job job = {.plan = plan};
  iso_status status = iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    const iso_counted_surface *surface = &plan->surfaces[i];
    job.counted = surface->bricks;
    job.edge_caches = surface->edge_caches;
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

iso_status iso_check_request(const iso_mesh_request *request, int32_t share, int32_t shares) {
  iso_status status = request ? iso_volume_check(request->volume) : ISO_BAD_ARGUMENT;
  if (status == ISO_OK && request->detail)
    status = iso_detail_check(request->detail);
  if (status != ISO_OK)
    return status;
  const bool sound = iso_index_fits(request->index, request->volume) &&
                     iso_index_complete(request->index) && request->isovalue_count >= 0 &&
                     (request->isovalue_count == 0 || request->isovalues) && share >= 0 &&
                     share < shares;
  return sound
             ? iso_load_ranges(request->volume, request->isovalues, (size_t)request->isovalue_count)
             : ISO_BAD_ARGUMENT;
}

iso_status iso_plan_list(const iso_mesh_request *request, int32_t share, int32_t shares,
                         iso_mesh_plan **plan) {
  iso_mesh_plan *made = *plan = iso_alloc(1, sizeof *made);
  if (!made)
    return ISO_OUT_OF_MEMORY;
  *made = (iso_mesh_plan){.volume = *request->volume, .share = share, .shares = shares};
  memcpy(made->size, request->index->levels[0].size, sizeof made->size);
  return list_surfaces(made, request) ? ISO_OK : ISO_OUT_OF_MEMORY;
}

iso_status iso_mesh_plan_create(const iso_mesh_request *request, const iso_progress *progress,
                                iso_mesh_plan **plan) {
  return iso_mesh_plan_create_share(request, 0, 1, progress, plan);
}

iso_status iso_mesh_plan_create_share(const iso_mesh_request *request, int32_t share,
                                      int32_t shares, const iso_progress *progress,
                                      iso_mesh_plan **plan) {
  iso_mesh_plan *made = NULL;
  iso_status status = plan ? iso_check_request(request, share, shares) : ISO_BAD_ARGUMENT;
  if (status == ISO_OK)
    status = iso_plan_list(request, share, shares, &made);
  if (status == ISO_OK)
    status = iso_plan_count(made, request, progress);
  if (status == ISO_OK)
    *plan = made;
  else
    iso_mesh_plan_destroy(made);
  return status;
}

void iso_mesh_plan_destroy(iso_mesh_plan *plan) {
  if (!plan)
    return;
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    iso_free(plan->surfaces[i].bricks);
    iso_free(plan->surfaces[i].chosen_bricks);
    iso_free(plan->surfaces[i].edge_caches);
  }
  iso_adaptive_destroy(plan->adaptive);
  iso_free(plan->surfaces);
  iso_free(plan);
}

int64_t iso_mesh_point_count(const iso_mesh_plan *plan) {
  return plan->point_count;
}

int64_t iso_mesh_triangle_count(const iso_mesh_plan *plan) {
  return plan->triangle_count;
}
