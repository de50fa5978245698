#include "engine/workload.h"

#include "engine/methods.h"
#include "runtime/memory.h"
#include "volume/source.h"

#include <math.h>

/* Typical of scans and of turbulence, to within a factor of two. */
static const double TRIANGLES_BEHIND_A_CELL =
    4.5; /* in visible patches, for its area in the view */
static const double TRIANGLES_IN_A_BRICK = 130;
static const double SHARE_OF_BRICKS_VISIBLE = 0.5;

/* The pixels that one cell covers, halfway through what is in front of the eye. */
static double cell_area(const iso_projection *projection, const iso_volume *volume,
                        const iso_box *box) {
  const double *m = projection->to_window;
  double range[2];
  iso_box_distances(box, m + 12, range);
  const double w = (fmax(range[0], 0) + range[1]) / 2;
  double slopes[2][3]; /* of x and y at the picture's centre, for a cell along each axis */
  for (int i = 0; i < 2; ++i)
    for (int axis = 0; axis < 3; ++axis)
      slopes[i][axis] = (m[4 * i + axis] - projection->size[i] / 2.0 * m[12 + axis]) / w *
                        (box->high[axis] - box->low[axis]) / (double)(volume->samples[axis] - 1);
  double squared = 0;
  for (int axis = 0; axis < 3; ++axis)
    squared += pow(slopes[0][(axis + 1) % 3] * slopes[1][(axis + 2) % 3] -
                       slopes[0][(axis + 2) % 3] * slopes[1][(axis + 1) % 3],
                   2);
  return sqrt(squared);
}

static double area_of(iso_rect rect) {
  return iso_rect_is_empty(rect)
             ? 0
             : (rect.high[0] - rect.low[0] + 1.0) * (rect.high[1] - rect.low[1] + 1.0);
}

static void add_pages(const iso_scope *scope, iso_workload *workload) {
  if (!iso_is_paged(&scope->volume->field))
    return;
  const int64_t cached = iso_pages_cached(scope->volume);
  workload->is_paged = true;
  workload->fits_cache &= iso_scope_count(scope, ISO_PAGE_LEVELS, cached) <= cached;
}

iso_workload iso_workload_of(const iso_request *request) {
  iso_workload workload = {.layers = request->casting.layers,
                           .culls = iso_method_culls(request->method),
                           .fits_cache = true};
  const iso_planes planes = iso_request_planes(request);
  iso_rect all = ISO_NO_PIXELS;
  for (size_t i = 0; i < request->part_count; ++i) {
    const iso_part *part = &request->parts[i];
    const iso_scope scope = iso_scope_of(&part->volume, part->index, request->shift,
                                         request->isovalues, request->isovalue_count, &planes);
    iso_projection projection;
    if (!iso_scope_has(&scope, iso_scope_root(&scope)) ||
        !iso_projection_of(&request->camera, scope.frame.grid_to_out, request->shift, &projection))
      continue;
    const iso_box box = iso_scope_box(&scope, iso_scope_root(&scope));
    const iso_rect rect = iso_box_footprint(&projection, &box).rect;
    all = iso_rect_union(all, rect);
    const double area = area_of(rect);
    const double enough = fmax((ISO_DENSE_TRIANGLES + 1) * area, 2.0 * ISO_FEW_TRIANGLES);
    const double in_view =
        area * TRIANGLES_BEHIND_A_CELL / cell_area(&projection, &part->volume, &box);
    const double most = !workload.culls ? enough : area > 0 ? fmin(in_view, enough) : 0;
    const double for_a_brick =
        TRIANGLES_IN_A_BRICK * (workload.culls ? SHARE_OF_BRICKS_VISIBLE : 1);
    const int64_t bricks = iso_scope_count(&scope, 0, (int64_t)(most / for_a_brick));
    workload.triangles += fmin(most, (double)bricks * for_a_brick);
    add_pages(&scope, &workload);
  }
  workload.pixels = area_of(all);
  return workload;
}
