/* A pass whose occluders are in someone else's depth buffer. Core's own then has only implicit
 * occluders and a team's depths, and what those or the frustum rule out is never asked. */

#include "engine/state.h"

#include <math.h>

/* In half pictures. Beyond it, floats would not place a corner within a pixel's margin. */
static const double FARTHEST_CORNER = 16;

bool iso_outside_begin(iso_engine *engine) {
  iso_camera camera = engine->camera;
  for (int row = 0; row < 4; ++row)
    for (int axis = 0; axis < 3; ++axis)
      camera.world_to_clip[4 * row + 3] +=
          camera.world_to_clip[4 * row + axis] * iso_shift_of(engine)[axis];
  engine->outside.boxes.count = engine->outside.asked.count = 0;
  return engine->outside.calls.begin(engine->outside.calls.context, &camera);
}

bool iso_outside_draw(iso_engine *engine) {
  iso_outside *outside = &engine->outside;
  const size_t count = engine->maker.occluders.count;
  if (!ISO_RESERVE(outside->patches, count) ||
      !iso_depth_draw(&engine->depth, NULL, 0, engine->cache.scene.slots.count))
    return false;
  for (size_t i = 0; i < count; ++i) {
    outside->patches.items[i] = engine->maker.occluders.items[i].patch;
    iso_depth_set_shown(&engine->depth, outside->patches.items[i]->slot, true);
  }
  return count == 0 || outside->calls.draw(outside->calls.context, outside->patches.items, count);
}

/* A box that cannot be drawn faithfully is not asked about, and so counts as exposed. */
static bool add_question(iso_outside *outside, const iso_projection *projection, const iso_box *box,
                         size_t number) {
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
  return ISO_APPEND(outside->boxes, asked) && ISO_APPEND(outside->asked, number);
}

static bool send_questions(iso_outside *outside) {
  const size_t count = outside->boxes.count;
  outside->boxes.count = 0;
  return count == 0 || outside->calls.ask(outside->calls.context, outside->boxes.items, count);
}

static bool collect(iso_outside *outside) {
  return outside->asked.count == 0 ||
         (ISO_RESERVE(outside->exposed, outside->asked.count) &&
          outside->calls.collect(outside->calls.context, outside->exposed.items));
}

bool iso_outside_ask(iso_engine *engine, size_t first, size_t end) {
  for (size_t i = first; i < end; ++i) {
    iso_answer *answer = &engine->batch.answers.items[i];
    if (answer->exposure == ISO_COVERED)
      continue;
    /* A count of samples does not say where they are. */
    answer->exposure = ISO_PARTLY_EXPOSED;
    for (int axis = 0; axis < 2; ++axis)
      answer->pixel[axis] = (answer->rect.low[axis] + answer->rect.high[axis]) / 2;
    const iso_part_node node = engine->pass.listed.possible.items[i];
    const iso_box box = iso_scope_box(&engine->walks[node.part].scope, node.node);
    if (!add_question(&engine->outside, &engine->walks[node.part].projection, &box, i))
      return false;
  }
  return send_questions(&engine->outside);
}

bool iso_outside_answer(iso_engine *engine) {
  iso_outside *outside = &engine->outside;
  if (!collect(outside))
    return false;
  for (size_t i = 0; i < outside->asked.count; ++i)
    if (!outside->exposed.items[i])
      engine->batch.answers.items[outside->asked.items[i]].exposure = ISO_COVERED;
  outside->asked.count = 0;
  return true;
}

bool iso_outside_review(iso_engine *engine) {
  iso_outside *outside = &engine->outside;
  for (size_t i = 0; i < engine->cache.chosen.count; ++i) {
    const iso_patch *patch = engine->cache.chosen.items[i];
    const iso_box box = iso_box_of_patch(patch);
    if (engine->cache.entries.items[patch->slot].last_pass == engine->cache.pass &&
        !add_question(outside, &engine->depth.projection, &box, patch->slot))
      return false;
  }
  if (!send_questions(outside) || !collect(outside))
    return false;
  for (size_t i = 0; i < outside->asked.count; ++i)
    iso_depth_set_shown(&engine->depth, (uint32_t)outside->asked.items[i],
                        outside->exposed.items[i] != 0);
  outside->asked.count = 0;
  return true;
}

void iso_outside_release(iso_outside *outside) {
  iso_free(outside->patches.items);
  iso_free(outside->boxes.items);
  iso_free(outside->asked.items);
  iso_free(outside->exposed.items);
}
