#include "mesh/plan.h"

#include "device/extractor.h"
#include "mesh/bricks.h"
#include "mesh/regions.h"
#include "mesh/simplified.h"
#include "mesh/sweep.h"
#include "runtime/memory.h"
#include "volume/source.h"

#include <string.h>

enum { BRICKS_IN_A_TASK = 64, BRICKS_BETWEEN_REPORTS = 8192, BRICKS_READ_TOGETHER = 2048 };
enum { PIECES_BETWEEN_REPORTS = 64 };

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
      if (plan->device && run.mesh)
        task(context, begin, end, 0);
      else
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

bool iso_report_surface(void *context, double fraction) {
  const iso_surface_progress *part = context;
  return !part->whole || !part->whole->report ||
         part->whole->report(part->whole->context, (part->surface + fraction) / part->surfaces);
}

iso_status iso_run_reporting(int64_t count, int64_t grain, iso_task *task, void *context,
                             iso_surface_progress progress) {
  const int64_t batch = grain * iso_thread_count() * PIECES_BETWEEN_REPORTS;
  for (int64_t begin = 0; begin < count; begin += batch) {
    const int64_t end = ISO_MIN(begin + batch, count);
    iso_parallel_for(begin, end, grain, task, context);
    if (!iso_report_surface(&progress, (double)end / (double)count))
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

bool iso_is_adaptive(const iso_mesh_request *request) {
  return request->detail &&
         (request->detail->kind != ISO_DETAIL_FULL || request->detail->finest_level > 0);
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

static bool set_up(iso_mesh_plan *plan, const iso_mesh_request *request) {
  memcpy(plan->size, request->index->levels[0].size, sizeof plan->size);
  plan->surfaces = iso_alloc_zeroed((size_t)request->isovalue_count, sizeof *plan->surfaces);
  if (!plan->surfaces)
    return false;
  plan->surface_count = request->isovalue_count;
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    plan->surfaces[i].isovalue = request->isovalues[i];
    if (request->drawn_in && !choose_drawn_bricks(plan, request, i))
      return false;
  }
  return true;
}

bool iso_report_rising(void *context, double fraction) {
  iso_rising_progress *rising = context;
  rising->reached = ISO_MAX(rising->reached, fraction);
  return !rising->given || !rising->given->report ||
         rising->given->report(rising->given->context, rising->reached);
}

static iso_status count(iso_mesh_plan *plan, const iso_mesh_request *request,
                        const iso_progress *given) {
  const iso_progress progress = {iso_report_rising, &(iso_rising_progress){given, 0}};
  iso_status status = ISO_OK;
  if (request->detail && request->detail->kind == ISO_DETAIL_DISTANCE)
    return iso_simplified_count(plan, request, &progress);
  if (!iso_is_adaptive(request) && !request->drawn_in && plan->shares == 1 && !plan->device)
    status = iso_sweep_count(plan, request->index, &progress);
  if (status != ISO_OK || plan->mesher)
    return status;
  status =
      (iso_is_adaptive(request) ? iso_adaptive_count : iso_bricks_count)(plan, request, &progress);
  plan->cells_touched = plan->brick_count * ISO_BRICK_CELLS * ISO_BRICK_CELLS * ISO_BRICK_CELLS;
  return status;
}

iso_status iso_mesh_plan_create(const iso_mesh_request *request, const iso_progress *progress,
                                iso_mesh_plan **plan) {
  return iso_mesh_plan_create_share(request, 0, 1, progress, plan);
}

iso_status iso_mesh_plan_create_share(const iso_mesh_request *request, int32_t share,
                                      int32_t shares, const iso_progress *progress,
                                      iso_mesh_plan **plan) {
  return iso_mesh_plan_create_on(NULL, request, share, shares, progress, plan);
}

static bool is_for(iso_device *device, const iso_mesh_request *request) {
  if (device && iso_is_adaptive(request))
    iso_device_note(device, "the OpenCL kernels make only full detail");
  return device && !iso_is_adaptive(request) && iso_device_takes(device, request->volume);
}

iso_status iso_mesh_plan_create_on(iso_device *device, const iso_mesh_request *request,
                                   int32_t share, int32_t shares, const iso_progress *progress,
                                   iso_mesh_plan **plan) {
  iso_status status = plan ? iso_check_request(request, share, shares) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK)
    return status;
  iso_mesh_plan *made = iso_alloc(1, sizeof *made);
  if (made)
    *made = (iso_mesh_plan){.device = is_for(device, request) ? device : NULL,
                            .volume = *request->volume,
                            .share = share,
                            .shares = shares};
  status = made && set_up(made, request) ? count(made, request, progress) : ISO_OUT_OF_MEMORY;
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
    iso_sweep_destroy(plan->surfaces[i].sweep);
    iso_regions_destroy(plan->surfaces[i].regions);
    iso_simplified_destroy(plan->surfaces[i].simplified);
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
