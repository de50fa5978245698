#include "engine/request.h"

#include "engine/methods.h"
#include "geometry/matrix.h"
#include "runtime/memory.h"
#include "volume/source.h"

#include <math.h>
#include <string.h>

iso_propagation iso_usual_propagation(void) {
  return (iso_propagation){ISO_REFINING_GRIDS, ISO_MAXIMUM_COUNT, 256, 4, false};
}

iso_request iso_default_request(void) {
  return (iso_request){.casting.primitives = ISO_PRIMITIVES_TRIANGLES,
                       .method = ISO_VISIBILITY_MAPS,
                       .propagation = iso_usual_propagation(),
                       .reading = {ISO_USUALLY_GATHERED, true},
                       .memory_limit = SIZE_MAX};
}

static bool same_isovalues(const iso_request *a, const iso_request *b) {
  const size_t bytes = a->isovalue_count * sizeof *a->isovalues;
  return a->isovalue_count == b->isovalue_count &&
         (bytes == 0 || memcmp(a->isovalues, b->isovalues, bytes) == 0);
}

/* Each kind looks at its own numbers only. */
static bool same_detail(const iso_detail *a, const iso_detail *b) {
  return a->kind == b->kind && a->finest_level == b->finest_level &&
         (a->kind != ISO_DETAIL_PIXEL || a->pixel_error == b->pixel_error) &&
         (a->kind != ISO_DETAIL_FOCUS ||
          (a->focus_radius == b->focus_radius && iso_numbers_are_equal(a->focus, b->focus, 3))) &&
         (a->kind != ISO_DETAIL_ERROR_BOUND || a->error_percent == b->error_percent) &&
         (a->kind != ISO_DETAIL_CUSTOM || (a->refine == b->refine && a->context == b->context));
}

static bool same_planes(const iso_request *a, const iso_request *b) {
  bool same = a->plane_count == b->plane_count;
  for (size_t p = 0; same && p < a->plane_count; ++p)
    same = iso_numbers_are_equal(a->planes[p].origin, b->planes[p].origin, 3) &&
           iso_numbers_are_equal(a->planes[p].normal, b->planes[p].normal, 3);
  return same;
}

static bool same_casting(iso_casting a, iso_casting b) {
  return a.primitives == b.primitives &&
         (a.primitives == ISO_PRIMITIVES_TRIANGLES ||
          (a.layers == b.layers && a.peels == b.peels && a.carries_normals == b.carries_normals));
}

iso_changes iso_request_compare(const iso_request *before, const iso_request *after) {
  const bool detail = !same_detail(&before->detail, &after->detail);
  const bool camera_matters = iso_method_culls(after->method) ||
                              after->detail.kind == ISO_DETAIL_PIXEL ||
                              after->casting.primitives != ISO_PRIMITIVES_TRIANGLES;
  iso_changes changes = {.clipping = !same_planes(before, after),
                         .merging = detail && (before->detail.kind == ISO_DETAIL_ERROR_BOUND ||
                                               after->detail.kind == ISO_DETAIL_ERROR_BOUND),
                         .isovalues = !same_isovalues(before, after)};
  changes.view = changes.clipping || changes.isovalues || detail ||
                 before->method != after->method ||
                 !same_casting(before->casting, after->casting) ||
                 memcmp(&before->occlusion, &after->occlusion, sizeof after->occlusion) != 0 ||
                 (camera_matters && !iso_cameras_are_equal(&before->camera, &after->camera));
  return changes;
}

static bool values_suit(const iso_part *part) {
  const iso_array *values = &part->values;
  if (values->components == 0)
    return true;
  if (part->values_are_isovalue)
    return values->components == 1 && iso_type_is_real(values->type);
  return values->components <= ISO_MAX_VALUE_COMPONENTS && iso_array_is_valid(values) &&
         iso_is_read_with(values, &part->volume);
}

iso_status iso_parts_check(const iso_part *parts, size_t count) {
  if (count > INT32_MAX || (count > 0 && !parts))
    return ISO_BAD_ARGUMENT;
  for (size_t i = 0; i < count; ++i) {
    const iso_status status = iso_volume_check(&parts[i].volume);
    if (status != ISO_OK)
      return status;
    if (!values_suit(&parts[i]) || !iso_index_fits(parts[i].index, &parts[i].volume))
      return ISO_BAD_ARGUMENT;
  }
  return ISO_OK;
}

iso_scene_format iso_format_of_parts(const iso_part *parts, size_t count) {
  iso_scene_format format = {.value_components = 0};
  double all[6] = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};
  for (size_t i = 0; i < count; ++i) {
    double bounds[6];
    iso_volume_bounds(&parts[i].volume, bounds);
    for (int k = 0; k < 6; ++k)
      all[k] = k % 2 ? fmax(all[k], bounds[k]) : fmin(all[k], bounds[k]);
    if (format.value_components == 0 && parts[i].values.components > 0) {
      format.value_components = parts[i].values.components;
      format.value_type = parts[i].values.type;
    }
  }
  if (count > 0)
    iso_choose_shift(all, format.shift);
  return format;
}

iso_planes iso_request_planes(const iso_request *request) {
  iso_planes planes = {.count = (int)request->plane_count};
  for (int p = 0; p < planes.count; ++p) {
    const iso_plane *given = &request->planes[p];
    double *equation = planes.equations[p];
    const double size =
        fmax(fabs(given->normal[0]), fmax(fabs(given->normal[1]), fabs(given->normal[2])));
    for (int axis = 0; axis < 3; ++axis) {
      equation[axis] = given->normal[axis] / size;
      equation[3] += equation[axis] * (request->shift[axis] - given->origin[axis]);
    }
  }
  return planes;
}

int iso_request_top_level(const iso_request *request) {
  int top = 0;
  for (size_t i = 0; i < request->part_count; ++i)
    top = ISO_MAX(top, request->parts[i].index->level_count - 1);
  return top;
}

bool iso_request_has_paged_parts(const iso_request *request) {
  for (size_t i = 0; i < request->part_count; ++i)
    if (iso_is_paged(&request->parts[i].volume.field))
      return true;
  return false;
}

bool iso_request_has_curvilinear_parts(const iso_request *request) {
  for (size_t i = 0; i < request->part_count; ++i)
    if (request->parts[i].volume.curvilinear)
      return true;
  return false;
}

bool iso_request_has_shared_faces(const iso_request *request) {
  for (size_t i = 0; i < request->part_count; ++i)
    if (request->parts[i].volume.shared_faces)
      return true;
  return false;
}
