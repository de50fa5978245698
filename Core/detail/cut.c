#include "detail/cut.h"

#include "detail/piece.h"

#include "runtime/memory.h"
#include "volume/curvilinear.h"

#include <math.h>
#include <string.h>

/* Each level of a focus reaches this much farther than the one below. */
static const double FOCUS_GROWTH = 1.1;

enum { FOCUS_SPLIT_LEVELS = 2 }; /* even far from the focus, the volume is some 32 cells across */

iso_status iso_detail_check(const iso_detail *detail) {
  if (!detail || (unsigned)detail->kind > ISO_DETAIL_DISTANCE ||
      (detail->kind == ISO_DETAIL_CUSTOM && !detail->refine))
    return ISO_BAD_ARGUMENT;
  const double sizes[3] = {detail->pixel_error, detail->focus_radius, detail->error_percent};
  for (int i = 0; i < 3; ++i)
    if (!(sizes[i] >= 0) || !isfinite(sizes[i]) || !isfinite(detail->focus[i]))
      return ISO_BAD_DETAIL;
  if (detail->kind == ISO_DETAIL_DISTANCE && !(detail->distance >= 0 && isfinite(detail->distance)))
    return ISO_BAD_DETAIL;
  return detail->finest_level >= 0 ? ISO_OK : ISO_BAD_DETAIL;
}

/* Each pair of faces gives a lower bound. With square axes they add up by Pythagoras. */
double iso_focus_distance(const iso_scope *scope, const iso_detail *detail, const double shift[3],
                          iso_node node) {
  const iso_box box = iso_scope_box(scope, node);
  const double *m = scope->frame.grid_to_out;
  const double *inverse = scope->frame.gradient_to_out;
  double squared = 0;
  double longest = 0;
  bool square = true;
  for (int axis = 0; axis < 3; ++axis) {
    double at = 0;
    double density = 0;
    for (int k = 0; k < 3; ++k) {
      at += inverse[3 * k + axis] * (detail->focus[k] - shift[k] - m[4 * k + 3]);
      density += inverse[3 * k + axis] * inverse[3 * k + axis];
    }
    const double gap = ISO_MAX(0, ISO_MAX(box.low[axis] - at, at - box.high[axis])) / sqrt(density);
    squared += gap * gap;
    longest = ISO_MAX(longest, gap);
    square = square && iso_axis_length(&scope->frame, axis) * sqrt(density) < 1 + 1e-9;
  }
  return square ? sqrt(squared) : longest;
}

typedef struct cutting {
  iso_cut *cut;
  const iso_scope *scope;
  const iso_detail *detail;
  const double *shift;
  iso_projection projection;
  double pixels_per_unit; /* where w is 1 */
} cutting;

/* The part of a row that does not follow w is the scale across the line of sight. */
static double pixels_per_unit(const iso_camera *camera) {
  const double *w = camera->world_to_clip + 12;
  const double w_squared = w[0] * w[0] + w[1] * w[1] + w[2] * w[2];
  double most = 0;
  for (size_t axis = 0; axis < 2; ++axis) {
    const double *row = camera->world_to_clip + 4 * axis;
    const double along = row[0] * w[0] + row[1] * w[1] + row[2] * w[2];
    const double squared = row[0] * row[0] + row[1] * row[1] + row[2] * row[2] -
                           (w_squared > 0 ? along * along / w_squared : 0);
    most = fmax(most, sqrt(fmax(squared, 0)) * (axis ? camera->height : camera->width) / 2);
  }
  return most;
}

/* The mean length of a node's finest cells, or on a curvilinear grid that of the middle one. */
static double cell_edge(const iso_scope *scope, iso_node node, const iso_box *box, int axis) {
  const iso_volume *volume = scope->volume;
  if (!volume->curvilinear)
    return (box->high[axis] - box->low[axis]) * iso_axis_length(&scope->frame, axis) /
           (double)(iso_node_last(volume, node, axis) - iso_node_first(node, axis));
  double ends[2][3];
  for (int end = 0; end < 2; ++end) {
    int64_t at[3];
    for (int i = 0; i < 3; ++i)
      at[i] = (iso_node_first(node, i) + iso_node_last(volume, node, i) - 1) / 2 +
              (i == axis ? end : 0);
    iso_position_of(volume->curvilinear, iso_sample_id(volume, at[0], at[1], at[2]), ends[end]);
  }
  return hypot(hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]), ends[1][2] - ends[0][2]);
}

/* A cell counts by its shortest edge, or by half its longest, so that thick slices stay apart. */
static bool children_show(const cutting *work, iso_node node) {
  const iso_box box = iso_scope_box(work->scope, node);
  if (iso_box_placement(&work->projection, &box) == ISO_OUT_OF_VIEW)
    return false;
  double shortest = INFINITY;
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double edge = cell_edge(work->scope, node, &box, axis);
    shortest = ISO_MIN(shortest, edge);
    longest = ISO_MAX(longest, edge);
  }
  double w[2];
  iso_box_distances(&box, work->projection.to_window + 12, w);
  return ldexp(ISO_MAX(shortest, longest / 2), node.level - 1) * work->pixels_per_unit >=
         work->detail->pixel_error * w[0];
}

/* Another volume knows nothing of this one's levels, so the two meet at full detail. */
static bool is_at_shared_face(const iso_volume *volume, iso_node node) {
  for (int axis = 0; axis < 3; ++axis)
    if (((volume->shared_faces >> 2 * axis & 1) && iso_node_first(node, axis) <= ISO_GHOST_CELLS) ||
        ((volume->shared_faces >> 2 * axis & 2) &&
         iso_node_last(volume, node, axis) >= volume->samples[axis] - 1 - ISO_GHOST_CELLS))
      return true;
  return false;
}

static bool wants_split(const cutting *work, iso_node node) {
  const iso_detail *detail = work->detail;
  if (is_at_shared_face(work->scope->volume, node))
    return true;
  if (node.level <= detail->finest_level)
    return false;
  switch (detail->kind) {
  case ISO_DETAIL_PIXEL:
    return children_show(work, node);
  case ISO_DETAIL_FOCUS:
    return node.level > ISO_MAX(iso_scope_root(work->scope).level - FOCUS_SPLIT_LEVELS, 1) ||
           iso_focus_distance(work->scope, detail, work->shift, node) <=
               detail->focus_radius * pow(FOCUS_GROWTH, node.level - 1);
  case ISO_DETAIL_CUSTOM:
    return detail->refine(detail->context,
                          (const int64_t[3]){iso_node_first(node, 0), iso_node_first(node, 1),
                                             iso_node_first(node, 2)},
                          node.level);
  default:
    return true;
  }
}

static uint8_t *state_of(const cutting *work, iso_node node) {
  return work->cut->states +
         (iso_node_id(work->scope->index, node) - work->scope->index->levels[1].first);
}

/* Also splits every node of the level above that touches it, which keeps the cut balanced. */
static void split(const cutting *work, iso_node node) {
  const iso_index *index = work->scope->index;
  *state_of(work, node) = ISO_SPLIT;
  for (int octant = 0; octant < 8; ++octant) {
    iso_node other = {.level = node.level + 1};
    for (int axis = 0; axis < 3; ++axis)
      other.at[axis] = node.at[axis] / 2 + (octant >> axis & 1) * (node.at[axis] % 2 ? 1 : -1);
    if (iso_node_exists(index, other) && *state_of(work, other) != ISO_SPLIT &&
        iso_scope_has(work->scope, other))
      split(work, other);
    if (node.level > 1 && iso_node_child(index, node, octant, &other) &&
        *state_of(work, other) == ISO_OFF_CUT && iso_scope_has(work->scope, other))
      *state_of(work, other) = ISO_LEAF;
  }
}

static void refine(const cutting *work, iso_node node) {
  if (*state_of(work, node) == ISO_OFF_CUT || !wants_split(work, node))
    return;
  if (*state_of(work, node) != ISO_SPLIT)
    split(work, node);
  for (int octant = 0; node.level > 1 && octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(work->scope->index, node, octant, &child))
      refine(work, child);
  }
}

static size_t state_count(const iso_index *index) {
  return (size_t)(index->node_count - index->levels[1].first);
}

static bool reserve_states(iso_cut *cut, const iso_index *index) {
  if (!cut->states)
    cut->states = iso_alloc(state_count(index), 1);
  return cut->states != NULL;
}

/* Only shared faces split nodes of that level or below. */
static void end_at_level(cutting work, int level) {
  const iso_index *index = work.scope->index;
  uint8_t *first = state_of(&work, (iso_node){.level = level});
  const int32_t *size = index->levels[level].size;
  memset(work.cut->states, ISO_OFF_CUT, (size_t)(first - work.cut->states));
  for (int64_t i = 0; i < (int64_t)size[0] * size[1] * size[2]; ++i)
    first[i] = first[i] == ISO_OFF_CUT ? ISO_OFF_CUT : ISO_LEAF;
  work.detail = &(iso_detail){.finest_level = ISO_MAX_LEVELS};
  refine(&work, iso_scope_root(work.scope));
}

iso_status iso_cut_build(iso_cut *cut, const iso_scope *scope, const iso_detail *detail,
                         int draft_level, const iso_camera *camera, const double shift[3]) {
  const iso_index *index = scope->index;
  const bool finest = detail->kind == ISO_DETAIL_FULL || detail->kind == ISO_DETAIL_ERROR_BOUND;
  cut->coarsened = false;
  cut->coarsest_leaf = 0;
  /* Even levels need no balancing, so nothing below the draft level need be looked at. */
  const iso_detail even = {.finest_level = ISO_MAX(detail->finest_level, draft_level)};
  if (index->level_count == 1 || (finest && even.finest_level == 0))
    return ISO_OK;
  cutting work = {.cut = cut, .scope = scope, .detail = finest ? &even : detail, .shift = shift};
  if (detail->kind == ISO_DETAIL_PIXEL) {
    if (!camera || !iso_projection_of(camera, scope->frame.grid_to_out, shift, &work.projection))
      return ISO_BAD_CAMERA;
    work.pixels_per_unit = pixels_per_unit(camera);
  }
  if (!reserve_states(cut, index))
    return ISO_OUT_OF_MEMORY;
  memset(cut->states, ISO_OFF_CUT, state_count(index));
  *state_of(&work, iso_scope_root(scope)) =
      iso_scope_has(scope, iso_scope_root(scope)) ? ISO_LEAF : ISO_OFF_CUT;
  refine(&work, iso_scope_root(scope));
  if (draft_level > work.detail->finest_level)
    end_at_level(work, ISO_MIN(draft_level, index->level_count - 1));
  for (int level = 1; level < index->level_count; ++level) {
    const int32_t *size = index->levels[level].size;
    if (memchr(state_of(&work, (iso_node){.level = level}), ISO_LEAF,
               (size_t)size[0] * (size_t)size[1] * (size_t)size[2]))
      cut->coarsest_leaf = level;
  }
  cut->coarsened = cut->coarsest_leaf > 0;
  return ISO_OK;
}

bool iso_cut_copy(iso_cut *to, const iso_cut *from, const iso_index *index) {
  if (from->coarsened && !reserve_states(to, index))
    return false;
  if (from->coarsened)
    memcpy(to->states, from->states, state_count(index));
  to->coarsened = from->coarsened;
  to->coarsest_leaf = from->coarsest_leaf;
  return true;
}

bool iso_cuts_are_equal(const iso_cut *a, const iso_cut *b, const iso_index *index) {
  return a->coarsened == b->coarsened &&
         (!a->coarsened || memcmp(a->states, b->states, state_count(index)) == 0);
}

const iso_cut *iso_same_cut(const void *cut, iso_node node) {
  (void)node;
  return cut;
}

uint32_t iso_unlike_neighbours(const iso_index *index, iso_node brick, bool merging,
                               iso_cut_finder *find, const void *context) {
  if (index->level_count == 1 || (brick.level == 0 && !merging))
    return 0;
  uint32_t unlike = 0;
  for (int direction = 0; direction < ISO_DIRECTIONS; ++direction) {
    iso_node other = iso_neighbour(brick, direction);
    if (direction == ISO_HERE || !iso_node_exists(index, other))
      continue;
    if (brick.level == 0)
      other = iso_parent_of(other);
    const iso_cut_state state = iso_cut_state_of(find(context, other), index, other);
    unlike |= (uint32_t)(state == (brick.level == 0 ? ISO_LEAF : ISO_SPLIT)) << direction;
  }
  return unlike;
}
