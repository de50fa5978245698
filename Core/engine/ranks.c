/* Steps one engine on each rank, together. The ranks work a round at a time, then vote on how to go
 * on, and exchange their depths. Only passes at the requested detail exchange them, since a coarse
 * surface could hide what the fine one shows. */
#include "isosight/team.h"

#include "engine/step.h"
#include "platform/clock.h"

#include <math.h>
#include <string.h>

/* After a vote, each of these holds if it did on any rank. */
enum {
  BEHIND,
  UNSETTLED,
  OUT_OF_TIME,
  SHOWS_NOTHING,
  SHOWS_MORE,
  HAS_DEPTHS,
  HAS_NEW_DEPTHS,
  WITHDRAWS_DEPTHS,
  FLAG_COUNT
};

/* A rank waits for a nearer one that covers this much of it: for its first round, or with no
 * patches at hand for its whole pass, as a first round may draw only a corner. */
static const double WORTH_WAITING = 0.3;

enum { MOST_PLACED = 256 };

/* Where a rank's parts are on the screen. */
enum { NEAREST, LOW, HIGH = LOW + 2, HAS_DRAWN = HIGH + 2, PLACE_SIZE };

typedef struct rank {
  const iso_team *communicator;
  iso_engine *engine; /* NULL once it has failed */
  iso_budget budget;
  iso_status status;
  double deadline;
  float flags[FLAG_COUNT]; /* 0 where one holds, so that the least of all is their OR */
} rank;

static void reduce_to_least(const rank *self, float *values, size_t count) {
  self->communicator->take_least(self->communicator->context, values, count);
}

/* A rank that has no data has no engine. */
static bool is_in(const iso_engine *engine, iso_phase phase) {
  return engine && iso_is_in(engine, phase);
}

static bool shows_nothing(const iso_engine *engine) {
  return engine && iso_shown_level(engine) == ISO_NOTHING_SHOWN;
}

static int64_t bricks_resolved(const iso_engine *engine) {
  return iso_pass_get_progress(engine->pass).bricks;
}

static int64_t triangles_extracted(const iso_engine *engine) {
  return engine ? iso_patch_maker_counts(engine->maker).extracted : 0;
}

/* The depths that it can exchange, or NULL. */
static iso_depth *shared_depth(const iso_engine *engine) {
  return engine && !engine->casts && iso_schedule_level(engine->schedule) == 0 &&
                 !is_in(engine, ISO_PLANNING)
             ? iso_pass_depth(engine->pass)
             : NULL;
}

/* Whether its present pass has given and taken depths. */
static bool has_exchanged(const iso_engine *engine) {
  return shared_depth(engine) && engine->exchanged.pass == engine->cache.pass;
}

/* Whether other ranks may have depths from this one that no longer hold: it has given up the pass
 * that they came from, or its engine is new and may have replaced the one that sent them. */
static bool withdraws_depths(const iso_engine *engine) {
  return engine &&
         (engine->exchanged.pass == 0 || (engine->exchanged.bricks > 0 && !has_exchanged(engine)));
}

static void take_status(rank *self, iso_status status) {
  self->status = status;
  if (status != ISO_OK)
    self->engine = NULL;
}

static void step_one_round(rank *self, double seconds) {
  iso_budget budget = self->budget;
  budget.one_round = true;
  take_status(self,
              iso_step_among_ranks(self->engine, budget, seconds, self->communicator->members));
}

/* The pass's depth buffer is then clear, and can take the other ranks' before any work is done. */
static void step_to_start_of_pass(rank *self) {
  do
    step_one_round(self, 0);
  while (is_in(self->engine, ISO_PLANNING) && iso_now() < self->deadline);
}

/* Whether it is at work, and its view has the present camera. */
static bool has_place(const iso_engine *engine) {
  return engine && !engine->casts && engine->view.camera &&
         (is_in(engine, ISO_RUNNING) ||
          (is_in(engine, ISO_PLANNING) && iso_schedule_view_is_current(engine->schedule)));
}

/* Ranks that are at work say where they are. The nearest of them never waits, and none waits for
 * one that is idle. */
static bool must_wait(const rank *self, bool idle) {
  const iso_engine *engine = idle ? NULL : self->engine;
  const size_t count = (size_t)ISO_MIN(self->communicator->members, MOST_PLACED);
  float places[MOST_PLACED][PLACE_SIZE];
  for (size_t i = 0; i < count * PLACE_SIZE; ++i)
    places[i / PLACE_SIZE][i % PLACE_SIZE] = INFINITY;
  const bool placed = has_place(engine);
  const iso_footprint own =
      placed ? iso_view_footprint(&engine->view) : (iso_footprint){.nearest = 0};
  const bool has_drawn = placed && shared_depth(engine) &&
                         iso_display_handover(engine->display) != ISO_BY_REGION &&
                         bricks_resolved(engine) > 0;
  if (placed && self->communicator->member < MOST_PLACED)
    memcpy(places[self->communicator->member],
           (const float[PLACE_SIZE]){own.nearest, (float)own.rect.low[0], (float)own.rect.low[1],
                                     (float)own.rect.high[0], (float)own.rect.high[1], has_drawn},
           sizeof *places);
  reduce_to_least(self, places[0], count * PLACE_SIZE);

  if (!placed || !shared_depth(engine) || bricks_resolved(engine) > 0 ||
      iso_rect_is_empty(own.rect))
    return false;
  const bool has_patches = iso_pass_get_progress(engine->pass).has_queued;
  for (size_t i = 0; i < count; ++i) {
    double share = places[i][NEAREST] < own.nearest && (places[i][HAS_DRAWN] == 0 || !has_patches);
    for (int axis = 0; axis < 2; ++axis)
      share *= fmax(0, fmin(places[i][HIGH + axis], own.rect.high[axis]) -
                           fmax(places[i][LOW + axis], own.rect.low[axis]) + 1) /
               (own.rect.high[axis] - own.rect.low[axis] + 1);
    if (share >= WORTH_WAITING)
      return true;
  }
  return false;
}

static void set_flag(rank *self, int flag, bool holds) {
  self->flags[flag] = holds ? 0 : 1;
}

static bool any(const rank *self, int flag) {
  return self->flags[flag] == 0;
}

static void vote(rank *self) {
  iso_engine *engine = self->engine;
  if (self->communicator->members == 1)
    return;
  set_flag(self, WITHDRAWS_DEPTHS, withdraws_depths(engine));
  reduce_to_least(self, self->flags, FLAG_COUNT);
  if (!any(self, WITHDRAWS_DEPTHS))
    return;
  /* A merged depth buffer cannot be taken apart, so every rank that has one starts its pass again.
   */
  set_flag(self, UNSETTLED, true);
  if (has_exchanged(engine))
    iso_schedule_repeat_view(engine->schedule);
  if (engine)
    engine->exchanged = (iso_exchange_mark){.pass = UINT64_MAX};
}

static size_t depth_count(const iso_engine *engine) {
  const iso_depth *depth = shared_depth(engine);
  return depth ? iso_depth_sample_count(depth) : 0;
}

/* A rank that has no depths to exchange still takes part in the reduction. */
static void exchange_through(rank *self, float *buffer, size_t count) {
  iso_engine *engine = self->engine;
  iso_depth *depth = depth_count(engine) == count ? shared_depth(engine) : NULL;
  for (size_t i = 0; i < count; ++i)
    buffer[i] = depth ? depth->depths[i] : 1;
  reduce_to_least(self, buffer, count);
  if (!depth)
    return;
  iso_depth_merge(depth, buffer);
  engine->exchanged = (iso_exchange_mark){engine->cache.pass, bricks_resolved(engine)};
  take_status(self, is_in(engine, ISO_SETTLED) ? iso_display_complete(engine->display)
                                               : iso_display_update(engine->display));
  if (self->status != ISO_OK)
    iso_schedule_repeat_view(engine->schedule);
}

static void exchange_depths(rank *self) {
  /* Every rank must pass as many as those that have a depth buffer. A float holds the count
   * exactly, as it is of whole blocks. */
  float negated = -(float)depth_count(self->engine);
  reduce_to_least(self, &negated, 1);
  const size_t count = (size_t)-negated;
  if (count == 0)
    return;
  float *buffer = iso_alloc(count, sizeof *buffer);
  float all_have_one = buffer ? 1 : 0;
  reduce_to_least(self, &all_have_one, 1);
  if (buffer && all_have_one > 0)
    exchange_through(self, buffer, count);
  iso_free(buffer);
}

/* Does one round, and sets the flags for the vote on it. */
static void work(rank *self, iso_pace pace, int64_t extracted_before, bool had_nothing) {
  const bool together = self->communicator->members > 1;
  const uint64_t revision = self->engine ? self->engine->cache.scene.revision : 0;
  const uint64_t replacements = self->engine ? self->engine->cache.scene.replacements : 0;
  /* A first picture is shown as soon as every rank has one. */
  const bool idle = self->engine && had_nothing && !shows_nothing(self->engine);
  const bool waits = together && must_wait(self, idle);
  if (together && is_in(self->engine, ISO_PLANNING) && !idle)
    step_to_start_of_pass(self);
  else if (self->engine && !waits && !idle)
    step_one_round(self, self->deadline - iso_now());

  const iso_engine *engine = self->engine;
  const bool fills_link = engine && pace.triangles > 0 && self->budget.preview_bricks > 0 &&
                          engine->cache.scene.replacements != replacements &&
                          triangles_extracted(engine) - extracted_before >= pace.triangles;
  set_flag(self, UNSETTLED, engine && !is_in(engine, ISO_SETTLED));
  set_flag(self, OUT_OF_TIME, fills_link || !(iso_now() < self->deadline));
  set_flag(self, SHOWS_NOTHING, shows_nothing(engine));
  set_flag(self, SHOWS_MORE,
           engine && engine->cache.scene.revision != revision &&
               engine->cache.scene.drawn.count > 0);
  set_flag(self, HAS_DEPTHS, shared_depth(engine) && bricks_resolved(engine) > 0);
  set_flag(self, HAS_NEW_DEPTHS,
           together && shared_depth(engine) &&
               (!has_exchanged(engine) || engine->exchanged.bricks != bricks_resolved(engine)));
}

iso_status iso_team_step(const iso_team *communicator, iso_engine *engine, iso_budget budget,
                         iso_pace pace, bool *settled) {
  if (!communicator || !settled || communicator->member < 0 ||
      communicator->member >= communicator->members ||
      (communicator->members > 1 && !communicator->take_least))
    return ISO_BAD_ARGUMENT;
  if (communicator->members == 1 && engine && !pace.behind && pace.triangles == 0) {
    const iso_status status = iso_engine_step(engine, budget);
    *settled = status != ISO_OK || is_in(engine, ISO_SETTLED);
    return status;
  }
  rank self = {communicator, engine, budget, ISO_OK, iso_now() + budget.seconds, {0}};
  const bool had_nothing = budget.preview_bricks > 0 && shows_nothing(engine);
  set_flag(&self, BEHIND, pace.behind);
  set_flag(&self, UNSETTLED,
           engine && (!is_in(engine, ISO_SETTLED) ||
                      iso_schedule_is_too_coarse(engine->schedule, budget)));
  set_flag(&self, SHOWS_NOTHING, had_nothing);
  vote(&self);
  if (engine && !any(&self, BEHIND))
    iso_schedule_take_budget(engine->schedule, budget);
  const bool first_picture = any(&self, SHOWS_NOTHING);
  const int64_t extracted = triangles_extracted(engine);
  for (bool stop = any(&self, BEHIND); !stop && any(&self, UNSETTLED);) {
    work(&self, pace, extracted, had_nothing);
    vote(&self);
    if (any(&self, HAS_DEPTHS) && any(&self, HAS_NEW_DEPTHS))
      exchange_depths(&self);
    stop = any(&self, OUT_OF_TIME) || (first_picture ? !any(&self, SHOWS_NOTHING)
                                                     : budget.one_round && any(&self, SHOWS_MORE));
  }
  *settled = !any(&self, UNSETTLED);
  return self.status;
}
