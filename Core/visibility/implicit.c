#include "visibility/implicit.h"

#include "runtime/parallel.h"
#include "visibility/kernels.h"

#include <string.h>

/* A node that is smaller on the screen hides too little to pay for its drawing. */
enum { LEAST_PIXELS = 12, BANDS_FOR_A_THREAD = 2 };

typedef struct drawing {
  const iso_part_view *part;
  iso_depth *depth;
  int32_t *sides;
} drawing;

static bool has_gap(const iso_index *index, iso_node node) {
  return node.level >= index->gap_level &&
         index->gaps[iso_node_id(index, node) - index->levels[index->gap_level].first];
}

/* One more than the isovalues that the whole node is inside, or 0 if one crosses it. */
static int32_t side_of(const iso_scope *scope, iso_node node) {
  const int64_t id = iso_node_id(scope->index, node);
  int32_t side = 1;
  for (size_t i = 0; i < scope->isovalue_count; ++i) {
    if (iso_node_spans(scope->index, id, scope->isovalues[i]))
      return 0;
    side += scope->isovalues[i] <= iso_node_bound(scope->index, id, 0);
  }
  return side;
}

static void update_ranges(iso_depth *depth, iso_rect rect) {
  for (int32_t y = rect.low[1] / ISO_BLOCK; y <= rect.high[1] / ISO_BLOCK; ++y)
    for (int32_t x = rect.low[0] / ISO_BLOCK; x <= rect.high[0] / ISO_BLOCK; ++x)
      depth->ranges[y * depth->blocks[0] + x] =
          iso_visibility_kernels()->block_range(depth, x * ISO_BLOCK, y * ISO_BLOCK);
}

static void forget_sides(const drawing *work, iso_rect rect) {
  for (int32_t y = rect.low[1]; y <= rect.high[1]; ++y)
    for (int32_t x = rect.low[0]; x <= rect.high[0]; ++x)
      work->sides[iso_depth_place(work->depth, x, y)] = 0;
}

/* Front to back, through the nodes that the cut splits: a coarse brick may miss what lies in it. */
static void draw_node(const drawing *work, iso_band band, iso_node node) {
  const iso_part_view *part = work->part;
  const iso_scope *scope = &part->scope;
  const int32_t side = side_of(scope, node);
  const bool gap = has_gap(scope->index, node);
  const bool divides =
      side == 0 && !iso_is_brick(part, node) && !(gap && node.level == scope->index->gap_level);
  if (side == 0 && !divides && !gap)
    return;
  iso_box box = iso_scope_box(scope, node);
  iso_footprint footprint = iso_box_footprint(&part->projection, &box);
  iso_rect *rect = &footprint.rect;
  const bool small =
      ISO_MAX(rect->high[0] - rect->low[0], rect->high[1] - rect->low[1]) < 2 * LEAST_PIXELS;
  rect->low[1] = ISO_MAX(rect->low[1], band.first);
  rect->high[1] = ISO_MIN(rect->high[1], band.last);
  if (iso_depth_coarse_exposure(work->depth, footprint) == ISO_COVERED)
    return;
  if (divides && !small) {
    const int nearest = iso_nearest_octant(part, node);
    for (int octant = 0; octant < 8; ++octant) {
      iso_node child;
      if (iso_node_child(scope->index, node, octant ^ nearest, &child))
        draw_node(work, band, child);
    }
  } else if (gap) {
    forget_sides(work, *rect);
  } else if (side > 0 && !iso_scope_is_cut(scope, node) && iso_box_narrow(&box)) {
    iso_box_view view;
    if (iso_box_core_view_of(&part->projection, &box, footprint, &view) &&
        iso_visibility_kernels()->enter_side(work->depth, work->sides, &view, side))
      update_ranges(work->depth, *rect);
  }
}

static void draw_bands(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const drawing *work = context;
  const size_t row = (size_t)work->depth->blocks[0] * ISO_BLOCK * ISO_BLOCK;
  memset(work->sides + (size_t)begin * row, 0, (size_t)(end - begin) * row * sizeof *work->sides);
  draw_node(work, (iso_band){(int32_t)begin * ISO_BLOCK, (int32_t)end * ISO_BLOCK - 1},
            iso_scope_root(&work->part->scope));
}

bool iso_implicit_draw(iso_implicit *implicit, const iso_part_view *part, iso_depth *depth) {
  if (!ISO_RESERVE(implicit->sides, iso_depth_sample_count(depth)))
    return false;
  iso_parallel_for(0, depth->blocks[1],
                   1 + depth->blocks[1] / (BANDS_FOR_A_THREAD * iso_thread_count()), draw_bands,
                   &(drawing){part, depth, implicit->sides.items});
  return true;
}
