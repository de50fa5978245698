/* A slider keeps its last plan, and where that pays, an edge cache for each of its bricks. A brick
 * whose edge cache still holds is neither counted nor read again, and if all hold, neither are the
 * triangles.
 */
#include "isosight/slider.h"

#include "mesh/plan.h"
#include "volume/field.h"

#include <math.h>

struct iso_slider {
  iso_mesh_plan *plan;
  iso_pool pool;
  iso_forecast forecast;
};

iso_status iso_slider_create(iso_slider **slider) {
  if (!slider)
    return ISO_BAD_ARGUMENT;
  *slider = iso_alloc_zeroed(1, sizeof **slider);
  return *slider ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static void forget(iso_slider *slider) {
  iso_mesh_plan_destroy(slider->plan);
  slider->plan = NULL;
  iso_pool_reset(&slider->pool);
  iso_pool_trim(&slider->pool, 0);
}

void iso_slider_destroy(iso_slider *slider) {
  if (!slider)
    return;
  forget(slider);
  iso_pool_release(&slider->pool);
  iso_free(slider);
}

static bool can_slide(const iso_mesh_plan *from, const iso_mesh_request *request, int32_t shares) {
  bool can = from && !from->adaptive && from->shares == 1 && shares == 1 &&
             from->surface_count == request->isovalue_count && !iso_is_adaptive(request) &&
             !request->drawn_in;
  for (int axis = 0; can && axis < 3; ++axis)
    can = from->volume.samples[axis] == request->volume->samples[axis];
  for (int32_t i = 0; can && i < from->surface_count; ++i)
    can = !from->surfaces[i].chosen_bricks;
  return can;
}

static bool keeps_triangles(const iso_mesh_plan *plan, const iso_counted_surface *surface,
                            const iso_mesh_request *request, double isovalue) {
  if (isovalue == surface->isovalue ||
      (iso_volume_is_integral(request->volume) && ceil(isovalue) == ceil(surface->isovalue)))
    return true;
  if (!surface->edge_caches)
    return false;
  for (int64_t i = 0; i < surface->brick_count; ++i)
    if (!iso_edge_cache_is_valid(surface->edge_caches[i], isovalue) ||
        !iso_node_spans(request->index, surface->bricks[i].id, isovalue))
      return false;
  int64_t active = 0;
  for (int64_t id = 0; id < (int64_t)plan->size[0] * plan->size[1] * plan->size[2]; ++id)
    active += iso_node_spans(request->index, id, isovalue);
  return active == surface->brick_count;
}

static bool make_room_for_edge_caches(iso_slider *slider, iso_mesh_plan *plan) {
  plan->pool = &slider->pool;
  for (iso_counted_surface *surface = plan->surfaces;
       surface < plan->surfaces + plan->surface_count; ++surface) {
    if (!surface->edge_caches)
      surface->edge_caches =
          iso_alloc_zeroed((size_t)surface->brick_count, sizeof(iso_edge_cache *));
    if (!surface->edge_caches)
      return false;
  }
  return true;
}

static iso_status keep_plan(iso_slider *slider, const iso_mesh_request *request) {
  iso_mesh_plan *plan = slider->plan;
  plan->volume = *request->volume;
  plan->keeps_triangles = true;
  bool moves = false;
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    moves = moves || plan->surfaces[i].isovalue != request->isovalues[i];
    plan->surfaces[i].isovalue = request->isovalues[i];
  }
  slider->forecast.last_move_paid |= moves;
  return !moves || make_room_for_edge_caches(slider, plan) ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static iso_status forecast(iso_slider *slider, const iso_mesh_plan *plan, bool *pays) {
  iso_brick *scratch = iso_alloc_zeroed(1, sizeof *scratch);
  if (!scratch)
    return ISO_OUT_OF_MEMORY;
  const int64_t stride = plan->brick_count / ISO_PROBES + 1;
  for (int32_t i = 0; i < plan->surface_count; ++i) {
    const iso_counted_surface *counted = &plan->surfaces[i];
    const iso_surface surface =
        iso_surface_of(&plan->volume, counted->isovalue, (const double[3]){0});
    for (int64_t brick = stride / 2; brick < counted->brick_count; brick += stride) {
      int32_t at[3];
      iso_plan_brick_position(plan, counted->bricks[brick].id, at);
      iso_forecast_probe(&slider->forecast, &surface, at, slider->plan->surfaces[i].isovalue,
                         scratch);
    }
  }
  iso_free(scratch);
  *pays = iso_forecast_pays(&slider->forecast);
  return iso_take_read_error(&plan->volume);
}

/* Both lists rise by id. Returns how many bricks were taken over. */
static int64_t take_over(const iso_mesh_plan *earlier, int32_t number, iso_counted_surface *to) {
  const iso_counted_surface *from = &earlier->surfaces[number];
  int64_t taken = 0;
  iso_counted_brick end = {.first_point = earlier->point_count,
                           .first_triangle = earlier->triangle_count};
  for (int32_t later = earlier->surface_count - 1; later > number; --later)
    if (earlier->surfaces[later].brick_count > 0)
      end = earlier->surfaces[later].bricks[0];
  for (int64_t i = 0, at = 0; from->edge_caches && i < from->brick_count; ++i) {
    const iso_counted_brick *brick = &from->bricks[i];
    while (at < to->brick_count && to->bricks[at].id < brick->id)
      ++at;
    if (at == to->brick_count || to->bricks[at].id != brick->id ||
        !iso_edge_cache_is_valid(from->edge_caches[i], to->isovalue)) {
      iso_edge_cache_destroy(earlier->pool, from->edge_caches[i]);
      continue;
    }
    const iso_counted_brick *next = i + 1 < from->brick_count ? brick + 1 : &end;
    to->bricks[at] = *brick;
    to->bricks[at].first_point = next->first_point - brick->first_point;
    to->bricks[at].first_triangle = next->first_triangle - brick->first_triangle;
    to->edge_caches[at] = from->edge_caches[i];
    ++taken;
  }
  return taken;
}

static iso_status plan_anew(iso_slider *slider, const iso_mesh_request *request, int32_t share,
                            int32_t shares, int64_t *taken) {
  iso_mesh_plan *plan = NULL;
  bool pays = false;
  iso_status status = iso_plan_list(request, share, shares, &plan);
  if (status == ISO_OK && can_slide(slider->plan, request, shares))
    status = forecast(slider, plan, &pays);
  if (status == ISO_OK && pays && !make_room_for_edge_caches(slider, plan))
    status = ISO_OUT_OF_MEMORY;
  for (int32_t i = 0; status == ISO_OK && pays && i < plan->surface_count; ++i)
    *taken += take_over(slider->plan, i, &plan->surfaces[i]);
  if (!pays)
    forget(slider);
  /* Edge caches that lie in the order of their bricks are read fastest. */
  if (*taken == 0)
    iso_pool_reset(&slider->pool);
  iso_mesh_plan_destroy(slider->plan);
  slider->plan = plan;
  return status;
}

iso_status iso_slider_plan(iso_slider *slider, const iso_mesh_request *request, int32_t share,
                           int32_t shares, const iso_progress *progress, iso_slide *slide) {
  if (!slider || !slide)
    return ISO_BAD_ARGUMENT;
  iso_status status = iso_check_request(request, share, shares);
  bool keeps = status == ISO_OK && can_slide(slider->plan, request, shares);
  for (int32_t i = 0; keeps && i < request->isovalue_count; ++i)
    keeps =
        keeps_triangles(slider->plan, &slider->plan->surfaces[i], request, request->isovalues[i]);
  int64_t taken = 0;
  if (status == ISO_OK)
    status = keeps ? keep_plan(slider, request) : plan_anew(slider, request, share, shares, &taken);
  if (status == ISO_OK && !keeps)
    status = iso_plan_count(slider->plan, request, progress);
  if (status != ISO_OK) {
    forget(slider);
    return status;
  }
  const int64_t cells = (int64_t)ISO_BRICK_CELLS * ISO_BRICK_CELLS * ISO_BRICK_CELLS;
  *slide =
      (iso_slide){slider->plan, keeps, keeps ? 0 : cells * (slider->plan->brick_count - taken)};
  return ISO_OK;
}

size_t iso_slider_bytes(const iso_slider *slider) {
  const int64_t bricks = slider->plan && !slider->plan->adaptive ? slider->plan->brick_count : 0;
  return iso_pool_bytes(&slider->pool) + (size_t)bricks * sizeof(iso_counted_brick);
}
