/* ISO_WHOLE_SURFACE: yields every brick that the surface crosses, depth first. */
#include "engine/finders/finder.h"

enum { NODES_IN_A_SLICE = 4096 };

typedef struct open_node {
  iso_node node;
  int next_octant;
} open_node;

typedef struct whole_finder {
  const iso_pass_context *context;
  size_t parts_begun;
  open_node path[ISO_MAX_LEVELS];
  int path_length;
} whole_finder;

static void release(void *state) {
  (void)state;
}

static bool begin(void *state, const iso_pass_context *context, const iso_occluder *occluder) {
  (void)occluder;
  ((whole_finder *)state)->context = context;
  return true;
}

static bool start(void *state, iso_search_start how) {
  (void)how;
  whole_finder *self = state;
  self->parts_begun = 0;
  self->path_length = 0;
  return true;
}

static bool visit(whole_finder *self, const iso_part_view *part, iso_node node,
                  iso_brick_queue *queue) {
  if (!iso_scope_has(&part->scope, node) ||
      (node.level == part->regions.level &&
       iso_region_group_of(part, node) != self->context->region_group))
    return true;
  if (iso_is_brick(part, node))
    return ISO_APPEND(queue->bricks, ((iso_part_node){node, part->number}));
  self->path[self->path_length++] = (open_node){node, 0};
  return true;
}

static iso_finding look_ahead(void *state, iso_brick_queue *queue) {
  whole_finder *self = state;
  const iso_view *view = self->context->view;
  if (iso_queue_waiting(queue) >= queue->lookahead ||
      (self->path_length == 0 && self->parts_begun == view->part_count))
    return ISO_FINDER_WAITING;
  const bool at_root = self->path_length == 0;
  self->parts_begun += at_root;
  const iso_part_view *part = &view->parts[self->parts_begun - 1];
  bool enough = !at_root || visit(self, part, iso_scope_root(&part->scope), queue);
  for (int n = 0; enough && n < NODES_IN_A_SLICE && self->path_length > 0; ++n) {
    open_node *open = &self->path[self->path_length - 1];
    iso_node child;
    if (open->next_octant == 8)
      --self->path_length;
    else if (iso_node_child(part->scope.index, open->node,
                            open->next_octant++ ^ iso_nearest_octant(part, open->node), &child))
      enough = visit(self, part, child, queue);
  }
  return enough ? ISO_FINDER_BUSY : ISO_FINDER_FAILED;
}

static iso_finding advance(void *state, iso_brick_queue *queue) {
  const iso_finding finding = look_ahead(state, queue);
  if (finding != ISO_FINDER_WAITING || iso_queue_waiting(queue) > 0)
    return finding;
  ++((const whole_finder *)state)->context->counts->rounds;
  return ISO_FINDER_DONE;
}

const iso_finder_type iso_whole_finder = {
    .culling = ISO_CULLS_NOTHING,
    .by_regions = true,
    .state_size = sizeof(whole_finder),
    .release = release,
    .begin = begin,
    .start = start,
    .advance = advance,
    .look_ahead = look_ahead,
};
