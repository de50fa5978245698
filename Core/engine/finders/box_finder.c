#include "engine/finders/box_finder.h"

/* Bricks of one batch cannot hide one another, but a batch must keep every core busy. */
enum { NODES_IN_A_BATCH = 256, BRICKS_DRAWN_TOGETHER = 384 };

typedef struct box_finder {
  const iso_pass_context *context;
  const iso_occluder *occluder;
  ISO_LIST(iso_ranked) heap; /* the nodes yet to be queried, with the nearest first */
  iso_queries queries;
  bool is_drawing;
  size_t bricks;
  size_t bricks_at_last_round;
} box_finder;

static void release(void *state) {
  box_finder *self = state;
  iso_free(self->heap.items);
  iso_free(self->queries.nodes.items);
  iso_free(self->queries.answers.items);
}

static bool begin(void *state, const iso_pass_context *context, const iso_occluder *occluder) {
  box_finder *self = state;
  self->context = context;
  self->occluder = occluder;
  return true;
}

static bool push(box_finder *self, const iso_part_view *part, iso_node node) {
  if (!iso_scope_has(&part->scope, node))
    return true;
  const iso_footprint footprint = iso_node_footprint(part, node);
  if (iso_rect_is_empty(footprint.rect))
    return true;
  if (!ISO_RESERVE(self->heap, self->heap.count + 1))
    return false;
  iso_ranked *items = self->heap.items;
  size_t hole = self->heap.count++;
  for (; hole > 0 && items[(hole - 1) / 2].rank > footprint.nearest; hole = (hole - 1) / 2)
    items[hole] = items[(hole - 1) / 2];
  items[hole] = (iso_ranked){footprint.nearest, {node, part->number}};
  return true;
}

static iso_part_node pop(box_finder *self) {
  iso_ranked *items = self->heap.items;
  const iso_part_node nearest = items[0].of;
  const iso_ranked last = items[--self->heap.count];
  size_t hole = 0;
  for (size_t child = 1; child < self->heap.count; hole = child, child = 2 * hole + 1) {
    child += child + 1 < self->heap.count && items[child + 1].rank < items[child].rank;
    if (last.rank <= items[child].rank)
      break;
    items[hole] = items[child];
  }
  items[hole] = last;
  return nearest;
}

static void clear_queries(iso_queries *queries) {
  queries->nodes.count = queries->asked = queries->answered = 0;
}

static bool start(void *state, iso_search_start how) {
  (void)how;
  box_finder *self = state;
  const iso_view *view = self->context->view;
  self->heap.count = self->bricks = self->bricks_at_last_round = 0;
  self->is_drawing = false;
  clear_queries(&self->queries);
  for (size_t i = 0; i < view->part_count; ++i)
    if (!push(self, &view->parts[i], iso_scope_root(&view->parts[i].scope)))
      return false;
  return true;
}

static bool expose(box_finder *self, iso_part_node exposed, iso_brick_queue *queue) {
  const iso_part_view *part = &self->context->view->parts[exposed.part];
  if (iso_is_brick(part, exposed.node)) {
    ++self->bricks;
    return ISO_APPEND(queue->bricks, exposed);
  }
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(part->scope.index, exposed.node, octant, &child) && !push(self, part, child))
      return false;
  }
  return true;
}

static bool query_batch(box_finder *self, iso_brick_queue *queue) {
  iso_queries *queries = &self->queries;
  while (queries->asked == 0 && self->heap.count > 0 && queries->nodes.count < NODES_IN_A_BATCH)
    if (!ISO_APPEND(queries->nodes, pop(self)))
      return false;
  if (!self->occluder->type->query(self->occluder->state, queries))
    return false;
  if (queries->answered < queries->nodes.count)
    return true;
  for (size_t i = 0; i < queries->nodes.count; ++i)
    if (queries->answers.items[i].exposure != ISO_COVERED &&
        !expose(self, queries->nodes.items[i], queue))
      return false;
  clear_queries(queries);
  return true;
}

static iso_finding advance(void *state, iso_brick_queue *queue) {
  box_finder *self = state;
  const bool is_exhausted = self->heap.count == 0 && self->queries.nodes.count == 0;
  const size_t waiting = iso_queue_waiting(queue);
  self->is_drawing =
      waiting > 0 && (self->is_drawing || is_exhausted || waiting >= BRICKS_DRAWN_TOGETHER);
  if (self->is_drawing)
    return ISO_FINDER_WAITING;
  /* Ranks exchange their depths after a round, which is too dear after every batch. */
  if (is_exhausted || (waiting == 0 && self->bricks > 2 * self->bricks_at_last_round)) {
    ++self->context->counts->rounds;
    self->bricks_at_last_round = self->bricks;
    return is_exhausted ? ISO_FINDER_DONE : ISO_FINDER_BUSY;
  }
  return query_batch(self, queue) ? ISO_FINDER_BUSY : ISO_FINDER_FAILED;
}

const iso_finder_type iso_box_finder = {
    .culling = ISO_CULLS_BY_QUERIES,
    .state_size = sizeof(box_finder),
    .release = release,
    .begin = begin,
    .start = start,
    .advance = advance,
};
