/* ISO_VISIBILITY_MAPS, which is PHASE (Livnat, Cavin and Hansen, 2002). Each round walks the parts,
 * has the visible bricks resolved, and then queries the doubtful nodes in one batch. The search
 * ends with a round that exposes nothing. */
#include "engine/finders/finder.h"

#include "visibility/batch.h"

enum { NODES_IN_A_SLICE = 4096 };

typedef struct maps_finder {
  const iso_pass_context *context;
  const iso_occluder *occluder;
  ISO_LIST(iso_walk) walks; /* one for each part */
  size_t parts_walked;      /* in this round */
  bool is_querying;
  iso_queries queries;
  iso_batch batch;
} maps_finder;

static void release(void *state) {
  maps_finder *self = state;
  for (size_t i = 0; i < self->walks.count; ++i)
    iso_walk_release(&self->walks.items[i]);
  iso_free(self->walks.items);
  iso_free(self->queries.nodes.items);
  iso_free(self->queries.answers.items);
  iso_batch_release(&self->batch);
}

static bool begin(void *state, const iso_pass_context *context, const iso_occluder *occluder) {
  maps_finder *self = state;
  const iso_view *view = context->view;
  self->context = context;
  self->occluder = occluder;
  if (!ISO_RESERVE(self->walks, view->part_count))
    return false;
  for (; self->walks.count < view->part_count; ++self->walks.count)
    if (!iso_walk_create(&self->walks.items[self->walks.count], &view->parts[self->walks.count]))
      return false;
  for (size_t i = 0; i < view->part_count; ++i)
    iso_walk_restart(&self->walks.items[i]);
  return true;
}

static bool adopt(void *state, iso_part_node brick) {
  return iso_walk_adopt(&((maps_finder *)state)->walks.items[brick.part], brick.node);
}

static void begin_round(maps_finder *self, iso_visibility front) {
  for (size_t i = 0; i < self->walks.count; ++i)
    iso_walk_begin_round(&self->walks.items[i], front, self->context->region_group);
  self->parts_walked = 0;
  self->is_querying = false;
  self->queries.nodes.count = self->queries.asked = self->queries.answered = 0;
}

static bool start(void *state, iso_search_start how) {
  begin_round(state, how.front_is_exposed ? ISO_VISIBLE : ISO_POSSIBLE);
  return true;
}

/* A round's walk does not look at the depths, so it can run during extraction. */
static iso_finding walk_on(void *state, iso_brick_queue *queue) {
  maps_finder *self = state;
  if (self->parts_walked == self->walks.count || iso_queue_waiting(queue) >= queue->lookahead)
    return ISO_FINDER_WAITING;
  iso_walk *walk =
      &self->walks.items[iso_view_nth_nearest(self->context->view, self->parts_walked)];
  iso_walk_output output = {&queue->bricks, &self->queries.nodes, 0};
  const bool enough = iso_walk_advance(walk, NODES_IN_A_SLICE, &output);
  self->context->counts->queries_saved += output.decided_by_maps;
  self->parts_walked += iso_walk_round_is_over(walk);
  return enough ? ISO_FINDER_BUSY : ISO_FINDER_FAILED;
}

static iso_finding query_on(maps_finder *self) {
  iso_queries *queries = &self->queries;
  const size_t first = queries->answered;
  if (!self->occluder->type->query(self->occluder->state, queries))
    return ISO_FINDER_FAILED;
  for (size_t i = first; i < queries->answered; ++i)
    iso_batch_settle(&self->batch, &self->walks.items[queries->nodes.items[i].part],
                     queries->nodes.items[i].node, &queries->answers.items[i]);
  if (queries->answered < queries->nodes.count)
    return ISO_FINDER_BUSY;
  if (self->batch.exposed == 0)
    return ISO_FINDER_DONE;
  begin_round(self, ISO_POSSIBLE);
  return ISO_FINDER_BUSY;
}

static iso_finding advance(void *state, iso_brick_queue *queue) {
  maps_finder *self = state;
  if (self->is_querying)
    return query_on(self);
  const iso_finding finding = walk_on(self, queue);
  if (finding != ISO_FINDER_WAITING || iso_queue_waiting(queue) > 0)
    return finding;
  ++self->context->counts->rounds;
  if (self->queries.nodes.count == 0)
    return ISO_FINDER_DONE;
  self->is_querying = true;
  return iso_batch_begin(&self->batch, self->context->depth) ? ISO_FINDER_BUSY : ISO_FINDER_FAILED;
}

const iso_finder_type iso_maps_finder = {
    .culling = ISO_CULLS_BY_QUERIES,
    .by_regions = true,
    .state_size = sizeof(maps_finder),
    .release = release,
    .begin = begin,
    .start = start,
    .advance = advance,
    .adopt = adopt,
    .look_ahead = walk_on,
};
