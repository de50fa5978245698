#include "engine/view.h"

#include "engine/methods.h"

#include <stdlib.h>
#include <string.h>

bool iso_view_set_part_count(iso_view *view, size_t count) {
  for (size_t i = 0; i < view->part_count; ++i)
    iso_free(view->parts[i].cut.states);
  iso_free(view->parts);
  view->parts = count > 0 ? iso_alloc_zeroed(count, sizeof *view->parts) : NULL;
  view->part_count = view->parts ? count : 0;
  return view->part_count == count;
}

void iso_view_release(iso_view *view) {
  (void)iso_view_set_part_count(view, 0);
  iso_free(view->order.items);
  iso_free(view->regions.items);
}

static iso_scope scope_of(const iso_request *request, size_t part, const iso_planes *planes) {
  return iso_scope_of(&request->parts[part].volume, request->parts[part].index, request->shift,
                      request->isovalues, request->isovalue_count, planes);
}

iso_status iso_view_cut(iso_view *view, const iso_request *request, int level, bool keeps_seams) {
  view->level = level;
  iso_status status = ISO_OK;
  for (size_t i = 0; status == ISO_OK && i < view->part_count; ++i) {
    /* Planes only take away: what they leave keeps the levels that it has in the whole surface. */
    iso_scope scope = scope_of(request, i, NULL);
    iso_volume alone = *scope.volume;
    alone.shared_faces = 0;
    if (!keeps_seams)
      scope.volume = &alone;
    status = iso_cut_build(&view->parts[i].cut, &scope, &request->detail, level,
                           request->camera.width ? &request->camera : NULL, request->shift);
  }
  return status;
}

static int by_rank(const void *a, const void *b) {
  const iso_ranked *left = a;
  const iso_ranked *right = b;
  if (left->rank != right->rank)
    return left->rank < right->rank ? -1 : 1;
  if (left->of.part != right->of.part)
    return left->of.part < right->of.part ? -1 : 1;
  for (int axis = 0; axis < 3; ++axis)
    if (left->of.node.at[axis] != right->of.node.at[axis])
      return left->of.node.at[axis] < right->of.node.at[axis] ? -1 : 1;
  return 0;
}

static void sort_by_rank(iso_ranked *items, size_t count) {
  if (count > 1)
    qsort(items, count, sizeof *items, by_rank);
}

static double depth_of(const iso_view *view, const iso_part_view *part, iso_node node) {
  return view->camera ? iso_node_footprint(part, node).nearest : 0;
}

iso_status iso_view_aim(iso_view *view, const iso_request *request) {
  if (!ISO_RESERVE(view->order, view->part_count))
    return ISO_OUT_OF_MEMORY;
  view->camera = iso_method_culls(request->method) ? &request->camera : NULL;
  view->group_count = 1;
  view->regions.count = 0;
  const iso_planes planes = iso_request_planes(request);
  for (uint32_t i = 0; i < view->part_count; ++i) {
    iso_part_view *part = &view->parts[i];
    part->number = i;
    part->scope = scope_of(request, i, &planes);
    part->regions.level = ISO_UNDIVIDED;
    if (!iso_part_view_aim(part, view->camera, request->shift))
      return ISO_BAD_CAMERA;
    view->order.items[i] =
        (iso_ranked){depth_of(view, part, iso_scope_root(&part->scope)), {.part = i}};
  }
  sort_by_rank(view->order.items, view->part_count);
  return ISO_OK;
}

static bool list_regions(iso_view *view, const iso_request *request, iso_part_view *part,
                         const iso_cut *replaced) {
  const iso_index *index = part->scope.index;
  /* No brick may be larger than a region, not even of the cut that regions replace. */
  const int coarsest_brick = (replaced ? replaced : &part->cut)->coarsest_leaf;
  const int level = ISO_MAX(index->level_count - 1 - ISO_REGION_LEVELS,
                            ISO_MAX(coarsest_brick, index->gap_level));
  part->regions.level = level;
  /* An empty region is in no group, so that no seam is made to meet it. */
  memset(part->regions.groups, ISO_NO_REGION_GROUP, sizeof part->regions.groups);
  const int32_t *size = index->levels[level].size;
  for (int32_t i = 0; i < size[0] * size[1] * size[2]; ++i) {
    const iso_node region = {{i % size[0], i / size[0] % size[1], i / size[0] / size[1]}, level};
    if (!iso_scope_has(&part->scope, region))
      continue;
    const double rank =
        replaced && request->detail.kind == ISO_DETAIL_FOCUS
            ? iso_focus_distance(&part->scope, &request->detail, request->shift, region)
            : depth_of(view, part, region);
    if (!ISO_APPEND(view->regions, ((iso_ranked){rank, {region, part->number}})))
      return false;
  }
  return true;
}

bool iso_view_divide(iso_view *view, const iso_request *request, int64_t groups,
                     const iso_cut *replaced) {
  for (size_t i = 0; i < view->part_count; ++i)
    if (!list_regions(view, request, &view->parts[i], replaced ? &replaced[i] : NULL))
      return false;
  const size_t count = view->regions.count;
  sort_by_rank(view->regions.items, count);
  view->group_count =
      (int)ISO_MAX(1, ISO_MIN((int64_t)count, ISO_MIN(groups, ISO_NO_REGION_GROUP)));
  for (size_t i = 0; i < count; ++i) {
    const iso_part_node region = view->regions.items[i].of;
    iso_part_view *part = &view->parts[region.part];
    const iso_index *index = part->scope.index;
    part->regions.groups[iso_node_id(index, region.node) - index->levels[region.node.level].first] =
        (uint8_t)(i * (size_t)view->group_count / count);
  }
  return true;
}

iso_footprint iso_view_footprint(const iso_view *view) {
  iso_footprint all = {ISO_NO_PIXELS, 1, 1};
  for (size_t i = 0; i < view->part_count; ++i) {
    const iso_part_view *part = &view->parts[i];
    const iso_node root = iso_scope_root(&part->scope);
    const iso_footprint one = iso_node_footprint(part, root);
    if (!iso_rect_is_empty(one.rect) && iso_scope_has(&part->scope, root))
      all =
          (iso_footprint){iso_rect_union(all.rect, one.rect), ISO_MIN(all.nearest, one.nearest), 1};
  }
  return all;
}

int iso_finest_level_within(const iso_request *request, int64_t bricks) {
  const iso_planes planes = iso_request_planes(request);
  int level = iso_request_top_level(request);
  for (; level > 0; --level) {
    int64_t count = 0;
    for (size_t i = 0; i < request->part_count && count <= bricks; ++i) {
      const iso_scope scope = scope_of(request, i, &planes);
      count += iso_scope_count(&scope, level - 1, bricks - count);
    }
    if (count > bricks)
      break;
  }
  return level;
}
