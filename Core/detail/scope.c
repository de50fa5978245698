#include "detail/scope.h"

#include "runtime/memory.h"
#include "volume/curvilinear.h"

iso_planes iso_planes_before(const iso_planes *planes, const double transform[16]) {
  iso_planes before = {.count = planes ? planes->count : 0};
  for (int p = 0; p < before.count; ++p)
    for (int i = 0; i < 16; ++i)
      before.equations[p][i % 4] += planes->equations[p][i / 4] * transform[i];
  return before;
}

iso_scope iso_scope_of(const iso_volume *volume, const iso_index *index, const double shift[3],
                       const double *isovalues, size_t isovalue_count, const iso_planes *planes) {
  const iso_frame frame = iso_frame_of(volume, shift);
  return (iso_scope){volume,    index,          frame,
                     isovalues, isovalue_count, iso_planes_before(planes, frame.grid_to_out)};
}

iso_box iso_scope_box(const iso_scope *scope, iso_node node) {
  const iso_curvilinear *grid = scope->volume->curvilinear;
  iso_box box;
  for (int axis = 0; grid && axis < 3; ++axis) {
    box.low[axis] = iso_box_of_node(grid, node)->low[axis] + scope->frame.grid_offset[axis];
    box.high[axis] = iso_box_of_node(grid, node)->high[axis] + scope->frame.grid_offset[axis];
  }
  for (int axis = 0; !grid && axis < 3; ++axis) {
    const double a =
        iso_grid_position(&scope->frame, scope->volume, axis, iso_node_first(node, axis));
    const double b = iso_grid_position(&scope->frame, scope->volume, axis,
                                       iso_node_last(scope->volume, node, axis));
    box.low[axis] = ISO_MIN(a, b);
    box.high[axis] = ISO_MAX(a, b);
  }
  iso_box_widen(&box);
  return box;
}

bool iso_planes_remove(const iso_planes *planes, const iso_box *box, iso_share share) {
  for (int p = 0; p < planes->count; ++p) {
    double range[2];
    iso_box_distances(box, planes->equations[p], range);
    if (range[share == ISO_ANY_OF_IT] > 0)
      return true;
  }
  return false;
}

static bool is_removed(const iso_scope *scope, iso_node node, iso_share share) {
  if (scope->planes.count == 0)
    return false;
  const iso_box box = iso_scope_box(scope, node);
  return iso_planes_remove(&scope->planes, &box, share);
}

bool iso_scope_has(const iso_scope *scope, iso_node node) {
  const int64_t id = iso_node_id(scope->index, node);
  bool crossed = false;
  for (size_t i = 0; i < scope->isovalue_count && !crossed; ++i)
    crossed = iso_node_spans(scope->index, id, scope->isovalues[i]);
  for (int axis = 0; axis < 3; ++axis)
    crossed = crossed && iso_node_first(node, axis) < scope->volume->samples[axis] - 1;
  return crossed && !is_removed(scope, node, ISO_ALL_OF_IT);
}

bool iso_scope_is_cut(const iso_scope *scope, iso_node node) {
  return is_removed(scope, node, ISO_ANY_OF_IT);
}

static int64_t count_below(const iso_scope *scope, iso_node node, int level, int64_t most) {
  if (!iso_scope_has(scope, node))
    return 0;
  int64_t count = node.level <= level;
  for (int octant = 0; node.level > level && octant < 8 && count <= most; ++octant) {
    iso_node child;
    if (iso_node_child(scope->index, node, octant, &child))
      count += count_below(scope, child, level, most - count);
  }
  return count;
}

int64_t iso_scope_count(const iso_scope *scope, int level, int64_t most) {
  return count_below(scope, iso_scope_root(scope), level, most);
}
