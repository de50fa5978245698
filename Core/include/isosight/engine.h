/* Progressive, view-dependent extraction: PHASE (Livnat, Cavin and Hansen, 2002).
 *
 * Say what to show and from where, then call iso_engine_step until it has settled, and draw the
 * scene whenever you like. The converged scene gives the picture of the whole surface. Any setter
 * may come between two steps, and replaces the work in hand. One thread at a time may call. */
#ifndef ISOSIGHT_ENGINE_H
#define ISOSIGHT_ENGINE_H

#include "isosight/camera.h"
#include "isosight/detail.h"
#include "isosight/device.h"
#include "isosight/part.h"
#include "isosight/scene.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_method { ISO_VISIBILITY_MAPS, ISO_WHOLE_SURFACE, ISO_RAY_PROPAGATION } iso_method;

/* The counts begin at the latest change of parts or isovalues. */
typedef struct iso_stats {
  int64_t triangles_extracted;
  int64_t queries;       /* nodes tested against the depth buffer */
  int64_t queries_saved; /* nodes that the visibility maps decided instead */
  int64_t rounds;
  double progress;      /* an estimate in [0, 1] for the present view */
  int32_t level;        /* of the last complete picture, if that was made coarser than asked for */
  bool settled;         /* another step with the same budget would do nothing */
  bool converged;       /* settled on the detail that was asked for */
  bool short_of_memory; /* that detail does not fit the memory limit, so the picture is coarser */
} iso_stats;

typedef struct iso_budget {
  double seconds; /* INFINITY for no limit. A step always gets ahead, however small this is. */
  bool one_round; /* also stop after a round that changed the scene */
  /* If not 0, the scene is always a complete surface. A new one comes first at the finest level
   * with at most this many bricks, where the step stops, and is then refined region by region. */
  int64_t preview_bricks;
  int32_t draft_level; /* with previews: stop refining at this level */
  /* If not 0, regions replace a preview about this many triangles at a time. The seams between
   * them are made only to be replaced, which costs a slow link dearly. */
  int64_t region_triangles;
} iso_budget;

/* How parts that are in a store are read. Neither setting changes the picture. */
typedef struct iso_reading {
  int32_t gathered;        /* this many blocks are read together, in the order of the file */
  bool implicit_occluders; /* use the blocks' ranges to cull before reading samples */
} iso_reading;

enum { ISO_USUALLY_GATHERED = 64 };

typedef struct iso_engine iso_engine;

iso_status iso_engine_create(iso_engine **engine);
void iso_engine_destroy(iso_engine *engine);

/* Replaces the volumes, and drops every patch. After a failure the engine has no parts. */
iso_status iso_engine_set_parts(iso_engine *engine, const iso_part *parts, size_t count);

/* Each takes effect at the next iso_engine_step. It changes nothing if it fails, or is given what
 * the engine already has. */
iso_status iso_engine_set_isovalues(iso_engine *engine, const double *isovalues, size_t count);
iso_status iso_engine_set_camera(iso_engine *engine, const iso_camera *camera);
iso_status iso_engine_set_method(iso_engine *engine, iso_method method);
iso_status iso_engine_set_detail(iso_engine *engine, const iso_detail *detail);
iso_status iso_engine_set_planes(iso_engine *engine, const iso_plane *planes, size_t count);

/* Hidden patches are dropped, longest hidden first, while all patches take more than this. If the
 * visible ones do not fit, the surface is made coarser, down to one brick for each part. As a last
 * resort, shared faces lose their full detail, and may then show cracks. */
void iso_engine_set_memory_limit(iso_engine *engine, size_t bytes);

/* Takes effect at the next change of view. Default: ISO_USUALLY_GATHERED, and implicit
 * occluders. */
iso_status iso_engine_set_reading(iso_engine *engine, iso_reading reading);

/* Lends a device, which from then on extracts new patches at full detail, so that none slides. NULL
 * takes it back. */
void iso_engine_set_device(iso_engine *engine, iso_device *device);

/* After a small move of the isovalues, the engine starts from the bricks that were drawn. If those
 * are at most this many, it also skips the preview. Default: 0. */
void iso_engine_set_bricks_without_preview(iso_engine *engine, int64_t bricks);

/* With previews, goes from a preview straight to the requested level, unless that is four or more
 * levels finer. The picture is then exact much sooner, but shows no progress on the way. Takes
 * effect at the next pass. Default: off, so that each level replaces the last region by region. */
void iso_engine_set_skipping_levels(iso_engine *engine, bool skips);

/* The triangles that sliding has kept and only moved, since the latest change of parts or
 * isovalues. */
int64_t iso_engine_triangles_slid(const iso_engine *engine);

/* Works until the budget is spent or the picture has settled. After a failure the scene is valid
 * but unfinished, and the next step begins the view again. */
iso_status iso_engine_step(iso_engine *engine, iso_budget budget);

iso_stats iso_engine_stats(const iso_engine *engine);
const iso_scene *iso_engine_scene(const iso_engine *engine);

#ifdef __cplusplus
}
#endif
#endif
