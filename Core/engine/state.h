/* The engine from within.
 *
 * Its work is a series of passes, each of which finds the visible bricks of one cut. engine.c takes
 * the requests and decides which pass is next, pass.c carries it out, and display.c decides what
 * the scene shows meanwhile. */
#ifndef ISO_ENGINE_STATE_H
#define ISO_ENGINE_STATE_H

#include "engine/patch_maker.h"
#include "engine/rays.h"
#include "visibility/batch.h"
#include "visibility/implicit.h"

#include <isosight/occlusion.h>

typedef enum iso_phase { ISO_PLAN, ISO_WALK, ISO_QUERY, ISO_SETTLED } iso_phase;

/* How a pass's patches reach the scene. */
typedef enum iso_handover {
  ISO_AS_THEY_COME, /* the scene has the same cut, or may have gaps */
  ISO_BY_REGION,    /* the scene's cut is one level coarser */
  ISO_AT_THE_END
} iso_handover;

enum { ISO_NO_TURN = UINT8_MAX, ISO_REGION_LEVELS = 3, ISO_NOTHING_SHOWN = -1 };

typedef struct iso_part_state {
  iso_cut cut;
  iso_cut shown_cut;
  uint8_t turns[1 << 3 * ISO_REGION_LEVELS];
} iso_part_state;

typedef struct iso_ranked {
  double rank;
  iso_part_node of;
} iso_ranked;

typedef struct iso_pass {
  iso_phase phase;
  iso_handover handover;
  bool slides;
  bool by_rays;
  bool asks_outside;
  int level; /* the finest that it may use, beyond the detail's own */
  int turn;
  int turns;
  iso_walk_output listed;
  size_t visible_done;
  /* In a store, the visible bricks are gathered for reading: one lot is extracted while the next is
   * on its way. These are their ends. */
  size_t gathered[2];
  size_t possible_done;
  size_t parts_walked;
  ISO_LIST(iso_ranked) part_order;
  ISO_LIST(iso_ranked) regions;
  int64_t bricks;
  int64_t patches_chosen;
} iso_pass;

typedef struct iso_display {
  int level;       /* of the last pass that was handed over whole, or ISO_NOTHING_SHOWN */
  uint32_t planes; /* their version then */
  bool mixed;      /* regions of a finer pass have since come in */
  int64_t region_triangles;
  int turns_shown;
  ISO_LIST(iso_patch_key) coarse; /* what a pass by region replaces */

  ISO_LIST(const iso_patch *) patches;
} iso_display;

/* The surface that a change of isovalues has outdated, while it is still drawn. */
typedef struct iso_earlier {
  bool is_drawn;
  uint32_t surface;
  int level;
  ISO_LIST(double) isovalues;
  iso_forecast forecast;
  int64_t bricks_without_preview;
} iso_earlier;

/* Someone else's depth buffer. */
typedef struct iso_outside {
  iso_occlusion calls; /* all zeros for none */
  ISO_LIST(const iso_patch *) patches;
  ISO_LIST(iso_query_box) boxes;
  ISO_LIST(size_t) asked; /* what each open question is about */
  ISO_LIST(uint8_t) exposed;
} iso_outside;

/* How far a pass had got when the team last had its depths. */
typedef struct iso_shared_mark {
  uint64_t pass;
  int64_t bricks;
} iso_shared_mark;

struct iso_engine {
  iso_part *parts;
  iso_walk *walks;
  iso_part_state *states;
  size_t part_count;
  size_t parts_indexed;
  ISO_LIST(double) isovalues;
  iso_camera camera;
  iso_method method;
  iso_detail detail;
  iso_plane given_planes[ISO_MAX_PLANES];
  iso_planes planes; /* relative to the scene's shift */
  iso_reading reading;
  bool has_stored_parts;
  size_t memory_limit;
  bool gives_up_seams; /* even the full detail at shared faces does not fit */
  int memory_level;
  bool view_changed; /* since the last complete pass */

  iso_cache cache;
  iso_patch_maker maker;
  bool maker_is_ready;
  iso_depth depth;
  iso_batch batch;
  iso_implicit implicit;
  iso_rays rays;
  iso_outside outside;
  iso_pass pass;
  iso_display display;
  iso_earlier earlier;
  iso_stats stats;

  iso_shared_mark shared;
};

static inline bool iso_is_culling(const iso_engine *engine) {
  return engine->method != ISO_WHOLE_SURFACE;
}
static inline const double *iso_shift_of(const iso_engine *engine) {
  return engine->cache.scene.format.shift;
}

iso_scope iso_scope_of_part(const iso_engine *engine, size_t part);

/* These two are for walks that have begun their view. */
iso_footprint iso_footprint_of_parts(const iso_engine *engine);
bool iso_is_covered(const iso_engine *engine, iso_part_node node);

/* Sorts by rising rank. */
void iso_sort_ranked(iso_ranked *items, size_t count);

/* pass.c */

/* Builds each part's cut for a pass at that level. */
iso_status iso_pass_cut(iso_engine *engine, int level);
iso_status iso_pass_begin(iso_engine *engine, iso_handover handover);

/* Does a few milliseconds of it. The phase is ISO_PLAN again when it is complete. */
bool iso_pass_advance(iso_engine *engine);

/* Lists the job for a brick and isovalue, with the cut that its neighbours are to be taken from. */
bool iso_add_patch_job(iso_engine *engine, iso_part_node brick, uint32_t isovalue,
                       iso_cut_finder *find, const void *context);

/* Lists the jobs for each isovalue that crosses a brick of the pass's cut. */
bool iso_add_brick_jobs(iso_engine *engine, iso_part_node brick);

/* occlusion.c */

bool iso_outside_begin(iso_engine *engine);
/* Draws the maker's occluders. */
bool iso_outside_draw(iso_engine *engine);
/* Asks about those of the batch's answers that are not yet covered, and later corrects them all. */
bool iso_outside_ask(iso_engine *engine, size_t first, size_t end);
bool iso_outside_answer(iso_engine *engine);
/* At the end of a pass, finds out which of its patches show. */
bool iso_outside_review(iso_engine *engine);
void iso_outside_release(iso_outside *outside);

/* slide.c */

/* Call it before the isovalues change. */
bool iso_remember_surface(iso_engine *engine, size_t new_count);

/* Whether so many of the drawn bricks are still crossed that they are the best start. */
bool iso_is_small_move(const iso_engine *engine);

/* Has a prepared maker start from the earlier patches. */
bool iso_begin_slide(iso_engine *engine);

/* turns.c */

/* Has the pass finish its regions in about that many turns, one after another. */
bool iso_plan_turns(iso_engine *engine, int64_t turns);

/* reading.c */

/* So many that a store's cache holds what one turn reads. Each round would else read it again. */
int64_t iso_turns_for_reading(const iso_engine *engine);

enum { ISO_NOT_WORTH_READING = -1 /* in place of a listed brick's level */ };

/* Keeps two lots of the listed bricks gathered. */
bool iso_gather_reads(iso_engine *engine);

/* display.c */

/* Whether the scene has the cut and planes of the pass that is about to begin. */
bool iso_display_matches(const iso_engine *engine);

/* Divides a pass by region into turns. */
bool iso_display_plan_regions(iso_engine *engine);

/* Shows as much of an unfinished pass as its handover allows. */
bool iso_display_update(iso_engine *engine);
bool iso_display_complete(iso_engine *engine);

#endif
