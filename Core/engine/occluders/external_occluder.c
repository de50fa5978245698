/* Draws patches into the caller's depth buffer, and asks it occlusion queries. Core's own buffer
 * then holds only implicit occluders and other ranks' depths. What those or the frustum rule out is
 * never asked. */
#include "engine/occluders/occluder.h"

#include <math.h>

enum { QUERIES_IN_A_SLICE = 1024 };

/* In half pictures. Beyond it, floats would not place a corner within a pixel's margin. */
static const double FARTHEST_CORNER = 16;

typedef struct external_occluder {
  const iso_pass_context *context;
  const iso_occlusion *calls;
  ISO_LIST(const iso_patch *) patches;
  ISO_LIST(iso_query_box) boxes; /* not yet sent */
  ISO_LIST(size_t) subjects;     /* for each open query, its node's position or its patch's slot */
  ISO_LIST(uint8_t) exposed;
} external_occluder;

static void release(void *state) {
  external_occluder *self = state;
  iso_free(self->patches.items);
  iso_free(self->boxes.items);
  iso_free(self->subjects.items);
  iso_free(self->exposed.items);
}

static bool begin(void *state, const iso_pass_context *context) {
  external_occluder *self = state;
  self->context = context;
  self->calls = &context->request->occlusion;
  self->boxes.count = self->subjects.count = 0;
  iso_camera camera = context->request->camera;
  for (int row = 0; row < 4; ++row)
    for (int axis = 0; axis < 3; ++axis)
      camera.world_to_clip[4 * row + 3] +=
          camera.world_to_clip[4 * row + axis] * context->request->shift[axis];
  return self->calls->begin(self->calls->context, &camera);
}

static bool draw(void *state, const iso_placed_patch *patches, size_t count) {
  external_occluder *self = state;
  iso_depth *depth = self->context->depth;
  if (!ISO_RESERVE(self->patches, count) ||
      !iso_depth_reserve_slots(depth, self->context->cache->scene.slots.count))
    return false;
  for (size_t i = 0; i < count; ++i) {
    self->patches.items[i] = patches[i].patch;
    iso_depth_set_shown(depth, patches[i].patch->slot, true);
  }
  return count == 0 || self->calls->draw(self->calls->context, self->patches.items, count);
}

/* A box that cannot be drawn faithfully is not asked about, and so counts as exposed. */
static bool add_query(external_occluder *self, const iso_projection *projection, const iso_box *box,
                      size_t subject) {
  double blur[3];
  iso_box_blur(projection, box, blur);
  iso_query_box asked;
  for (int corner = 0; corner < 8; ++corner) {
    double point[3];
    double window[3];
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = corner >> axis & 1 ? box->high[axis] + blur[axis] : box->low[axis] - blur[axis];
    const bool beyond_near = iso_project_point(projection, point, window);
    const double device[3] = {(2 * window[0] + 1) / projection->size[0] - 1,
                              (2 * window[1] + 1) / projection->size[1] - 1,
                              2 * (window[2] - 4 * ISO_DEPTH_TOLERANCE) - 1};
    if (!beyond_near || device[2] <= -1 || !(fabs(device[0]) + fabs(device[1]) < FARTHEST_CORNER))
      return true;
    for (int axis = 0; axis < 3; ++axis)
      asked.corners[corner][axis] = (float)device[axis];
  }
  return ISO_APPEND(self->boxes, asked) && ISO_APPEND(self->subjects, subject);
}

static bool send_queries(external_occluder *self) {
  const size_t count = self->boxes.count;
  self->boxes.count = 0;
  return count == 0 || self->calls->ask(self->calls->context, self->boxes.items, count);
}

static bool wait_for_answers(external_occluder *self) {
  return self->subjects.count == 0 ||
         (ISO_RESERVE(self->exposed, self->subjects.count) &&
          self->calls->collect(self->calls->context, self->exposed.items));
}

static bool ask_about_node(external_occluder *self, const iso_queries *queries, size_t position) {
  iso_answer *answer = &queries->answers.items[position];
  if (answer->exposure == ISO_COVERED)
    return true;
  /* A count of samples does not say where they are. */
  answer->exposure = ISO_PARTLY_EXPOSED;
  for (int axis = 0; axis < 2; ++axis)
    answer->pixel[axis] = (answer->rect.low[axis] + answer->rect.high[axis]) / 2;
  const iso_part_node asked = queries->nodes.items[position];
  const iso_part_view *part = &self->context->view->parts[asked.part];
  const iso_box box = iso_scope_box(&part->scope, asked.node);
  return add_query(self, &part->projection, &box, position);
}

/* It waits only once, when the whole batch has been asked. */
static bool query(void *state, iso_queries *queries) {
  external_occluder *self = state;
  const size_t first = queries->asked;
  bool enough = iso_ask_depth_buffer(self->context, queries, QUERIES_IN_A_SLICE);
  for (size_t i = first; enough && i < queries->asked; ++i)
    enough = ask_about_node(self, queries, i);
  if (!enough || !send_queries(self))
    return false;
  if (queries->asked < queries->nodes.count)
    return true;

  if (!wait_for_answers(self))
    return false;
  for (size_t i = 0; i < self->subjects.count; ++i)
    if (!self->exposed.items[i])
      queries->answers.items[self->subjects.items[i]].exposure = ISO_COVERED;
  self->subjects.count = 0;
  queries->answered = queries->asked;
  return true;
}

/* A last batch finds the patches that ended up hidden. */
static bool finish(void *state) {
  external_occluder *self = state;
  const iso_cache *cache = self->context->cache;
  iso_depth *depth = self->context->depth;
  for (size_t i = 0; i < cache->chosen.count; ++i) {
    const iso_patch *patch = cache->chosen.items[i];
    const iso_box box = iso_box_of_patch(patch);
    if (iso_is_of_this_pass(cache, patch) &&
        !add_query(self, &depth->projection, &box, patch->slot))
      return false;
  }
  if (!send_queries(self) || !wait_for_answers(self))
    return false;
  for (size_t i = 0; i < self->subjects.count; ++i)
    iso_depth_set_shown(depth, (uint32_t)self->subjects.items[i], self->exposed.items[i] != 0);
  self->subjects.count = 0;
  return true;
}

const iso_occluder_type iso_external_occluder = {
    .state_size = sizeof(external_occluder),
    .release = release,
    .begin = begin,
    .draw = draw,
    .query = query,
    .finish = finish,
};
