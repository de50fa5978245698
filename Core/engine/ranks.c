/* Members work a round at a time, and then confer. Only passes at the requested detail share their
 * depths, as a coarse surface could hide what the fine one shows. */
#include "isosight/team.h"

#include "engine/state.h"
#include "platform/clock.h"

#include <math.h>
#include <string.h>

/* Each holds if any member says so. */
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

/* A member waits for a nearer one that covers this much of it: for its first round, or with no
 * patches at hand for its whole pass, as a first round may draw only a corner. */
static const double WORTH_WAITING = 0.3;

enum { MOST_PLACED = 256 };

/* Where a member is on the screen. */
enum { NEAREST, LOW, HIGH = LOW + 2, HAS_DRAWN = HIGH + 2, PLACE_SIZE };

typedef struct member {
  const iso_team *team;
  iso_engine *engine; /* NULL once it has failed */
  iso_budget budget;
  iso_status status;
  double deadline;
  float flags[FLAG_COUNT];
} member;

static bool is_sharing(const iso_engine *engine) {
  return engine && iso_is_culling(engine) && engine->pass.level == 0 &&
         engine->pass.phase != ISO_PLAN;
}

/* Whether its present pass has given and taken depths. */
static bool has_shared(const iso_engine *engine) {
  return is_sharing(engine) && engine->shared.pass == engine->cache.pass;
}

/* Others may be hiding things behind a pass that it has given up, or behind an engine whose place
 * it has taken. */
static bool withdraws_depths(const iso_engine *engine) {
  return engine && (engine->shared.pass == 0 || (engine->shared.bricks > 0 && !has_shared(engine)));
}

static void begin_view_again(iso_engine *engine) {
  engine->pass.phase = ISO_PLAN;
  engine->view_changed = true;
}

/* Whether the budget asks for more than the pass that it settled on, or is in the middle of. */
static bool is_too_coarse(const iso_engine *engine, iso_budget budget) {
  const bool previews = budget.preview_bricks > 0;
  return engine && (engine->pass.phase == ISO_SETTLED || !previews) &&
         engine->pass.level > ISO_MAX(engine->memory_level, previews ? budget.draft_level : 0);
}

static void step(member *self, double seconds) {
  iso_budget budget = self->budget;
  budget.seconds = seconds;
  budget.one_round = true;
  self->status = iso_engine_step(self->engine, budget);
  if (self->status != ISO_OK)
    self->engine = NULL;
}

/* As far as the start of a pass, whose depth buffer is then clear to take the others'. */
static void prepare(member *self) {
  while (self->engine && self->engine->pass.phase == ISO_PLAN) {
    step(self, 0);
    if (!(iso_now() < self->deadline))
      break;
  }
  /* Another member may stand before the front faces. */
  for (size_t i = 0; is_sharing(self->engine) && self->engine->pass.phase == ISO_WALK &&
                     i < self->engine->part_count;
       ++i)
    iso_walk_begin_round(&self->engine->walks[i], ISO_POSSIBLE);
}

/* Members that are at work say where they are. The nearest of them never waits. One that is
 * resting must not be waited for. */
static bool must_wait(const member *self, bool resting) {
  const iso_engine *engine = resting ? NULL : self->engine;
  const size_t count = (size_t)ISO_MIN(self->team->members, MOST_PLACED);
  float places[MOST_PLACED][PLACE_SIZE];
  for (size_t i = 0; i < count * PLACE_SIZE; ++i)
    places[i / PLACE_SIZE][i % PLACE_SIZE] = INFINITY;
  /* Between two passes of one view, the walks still have the camera. */
  const bool placed = engine && iso_is_culling(engine) && engine->pass.phase != ISO_SETTLED &&
                      (engine->pass.phase != ISO_PLAN || !engine->view_changed);
  const iso_footprint own = placed ? iso_footprint_of_parts(engine) : (iso_footprint){.nearest = 0};
  const bool has_drawn = placed && is_sharing(engine) && engine->pass.handover != ISO_BY_REGION &&
                         engine->pass.bricks > 0;
  if (placed && self->team->member < MOST_PLACED)
    memcpy(places[self->team->member],
           (const float[PLACE_SIZE]){own.nearest, (float)own.rect.low[0], (float)own.rect.low[1],
                                     (float)own.rect.high[0], (float)own.rect.high[1], has_drawn},
           sizeof *places);
  self->team->take_least(self->team->context, places[0], count * PLACE_SIZE);

  if (!placed || !is_sharing(engine) || engine->pass.bricks > 0 || iso_rect_is_empty(own.rect))
    return false;
  for (size_t i = 0; i < count; ++i) {
    double share = places[i][NEAREST] < own.nearest &&
                   (places[i][HAS_DRAWN] == 0 || engine->pass.listed.visible.count == 0);
    for (int axis = 0; axis < 2; ++axis)
      share *= fmax(0, fmin(places[i][HIGH + axis], own.rect.high[axis]) -
                           fmax(places[i][LOW + axis], own.rect.low[axis]) + 1) /
               (own.rect.high[axis] - own.rect.low[axis] + 1);
    if (share >= WORTH_WAITING)
      return true;
  }
  return false;
}

static void say(member *self, int flag, bool holds) {
  self->flags[flag] = holds ? 0 : 1;
}
static bool heard(const member *self, int flag) {
  return self->flags[flag] == 0;
}

static void confer(member *self) {
  iso_engine *engine = self->engine;
  if (self->team->members == 1)
    return;
  say(self, WITHDRAWS_DEPTHS, withdraws_depths(engine));
  self->team->take_least(self->team->context, self->flags, FLAG_COUNT);
  if (!heard(self, WITHDRAWS_DEPTHS))
    return;
  /* A depth buffer does not say whose depths it has, so all that took any begin again. */
  say(self, UNSETTLED, true);
  if (has_shared(engine))
    begin_view_again(engine);
  if (engine)
    engine->shared = (iso_shared_mark){.pass = UINT64_MAX};
}

static size_t depth_count(const iso_engine *engine) {
  return is_sharing(engine) ? (size_t)engine->depth.blocks[0] * (size_t)engine->depth.blocks[1] *
                                  ISO_BLOCK * ISO_BLOCK
                            : 0;
}

/* Members that do not share still have to pass something. */
static void exchange_depths(member *self, float *buffer, size_t count) {
  iso_engine *engine = self->engine;
  const bool sharing = engine && depth_count(engine) == count;
  for (size_t i = 0; !sharing && i < count; ++i)
    buffer[i] = 1;
  if (sharing)
    memcpy(buffer, engine->depth.depths, count * sizeof *buffer);
  self->team->take_least(self->team->context, buffer, count);
  if (!sharing)
    return;
  iso_depth_merge(&engine->depth, buffer);
  engine->shared = (iso_shared_mark){engine->cache.pass, engine->pass.bricks};
  if (!(engine->pass.phase == ISO_SETTLED ? iso_display_complete(engine)
                                          : iso_display_update(engine))) {
    begin_view_again(engine);
    self->status = ISO_OUT_OF_MEMORY;
    self->engine = NULL;
  }
}

static void share_depths(member *self) {
  /* Every member must pass as many as those that have a depth buffer. A float holds the count
   * exactly, as it is of whole blocks. */
  float negated = -(float)depth_count(self->engine);
  self->team->take_least(self->team->context, &negated, 1);
  const size_t count = (size_t)-negated;
  if (count == 0)
    return;
  float *buffer = iso_alloc(count, sizeof *buffer);
  float able = buffer ? 1 : 0;
  self->team->take_least(self->team->context, &able, 1);
  if (buffer && able > 0)
    exchange_depths(self, buffer, count);
  iso_free(buffer);
}

/* One slice of work, and what there is to say about it. */
static void work(member *self, iso_pace pace, int64_t extracted_before, bool had_nothing) {
  const bool together = self->team->members > 1;
  const uint64_t revision = self->engine ? self->engine->cache.scene.revision : 0;
  const uint64_t replacements = self->engine ? self->engine->cache.scene.replacements : 0;
  const bool planning = self->engine && self->engine->pass.phase == ISO_PLAN;
  /* A first picture is shown as soon as every member has one. */
  const bool done = self->engine && had_nothing && self->engine->display.level != ISO_NOTHING_SHOWN;
  const bool waiting = together && must_wait(self, done);
  if (together && planning && !done)
    prepare(self);
  else if (self->engine && !waiting && !done)
    step(self, self->deadline - iso_now());

  const iso_engine *engine = self->engine;
  const bool full = engine && pace.triangles > 0 &&
                    engine->cache.scene.replacements != replacements &&
                    self->budget.preview_bricks > 0 &&
                    engine->maker.triangles_extracted - extracted_before >= pace.triangles;
  say(self, UNSETTLED, engine && engine->pass.phase != ISO_SETTLED);
  say(self, OUT_OF_TIME, full || !(iso_now() < self->deadline));
  say(self, SHOWS_NOTHING, engine && engine->display.level == ISO_NOTHING_SHOWN);
  say(self, SHOWS_MORE,
      engine && engine->cache.scene.revision != revision && engine->cache.scene.drawn.count > 0);
  say(self, HAS_DEPTHS, is_sharing(engine) && engine->pass.bricks > 0);
  say(self, HAS_NEW_DEPTHS,
      together && is_sharing(engine) &&
          (engine->shared.pass != engine->cache.pass ||
           engine->shared.bricks != engine->pass.bricks));
}

iso_status iso_team_step(const iso_team *team, iso_engine *engine, iso_budget budget, iso_pace pace,
                         bool *settled) {
  if (!team || !settled || team->member < 0 || team->member >= team->members ||
      (team->members > 1 && !team->take_least))
    return ISO_BAD_ARGUMENT;
  member self = {team, engine, budget, ISO_OK, iso_now() + budget.seconds, {0}};
  if (team->members == 1 && engine && !pace.behind && pace.triangles == 0) {
    self.status = iso_engine_step(engine, budget);
    *settled = self.status != ISO_OK || engine->pass.phase == ISO_SETTLED;
    return self.status;
  }
  const bool had_nothing =
      engine && budget.preview_bricks > 0 && engine->display.level == ISO_NOTHING_SHOWN;
  say(&self, BEHIND, pace.behind);
  say(&self, UNSETTLED,
      engine && (engine->pass.phase != ISO_SETTLED || is_too_coarse(engine, budget)));
  say(&self, SHOWS_NOTHING, had_nothing);
  confer(&self);
  if (engine && !heard(&self, BEHIND) && is_too_coarse(engine, budget))
    engine->pass.phase = ISO_PLAN;
  const bool first_picture = heard(&self, SHOWS_NOTHING);
  const int64_t extracted = engine ? engine->maker.triangles_extracted : 0;
  for (bool stop = heard(&self, BEHIND); !stop && heard(&self, UNSETTLED);) {
    work(&self, pace, extracted, had_nothing);
    confer(&self);
    if (heard(&self, HAS_DEPTHS) && heard(&self, HAS_NEW_DEPTHS))
      share_depths(&self);
    stop =
        heard(&self, OUT_OF_TIME) || (first_picture ? !heard(&self, SHOWS_NOTHING)
                                                    : budget.one_round && heard(&self, SHOWS_MORE));
  }
  *settled = !heard(&self, UNSETTLED);
  return self.status;
}
