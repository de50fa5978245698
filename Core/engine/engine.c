#include "isosight/engine.h"

#include "engine/patch_maker.h"
#include "runtime/clock.h"
#include "runtime/matrix.h"
#include "visibility/batch.h"
#include "volume/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The pieces of work between two looks at the clock take a few milliseconds each. */
enum { NODES_IN_A_PIECE = 4096, PATCHES_FOR_A_THREAD = 512, QUERIES_FOR_A_THREAD = 4096 };

typedef enum phase { BEGIN_VIEW, WALK, QUERY, CONVERGED } phase;

typedef struct ordered_part {
  float nearest;
  uint32_t part;
} ordered_part;

struct iso_engine {
  iso_part *parts;
  iso_walk *walks;
  ordered_part *order;
  size_t part_count;
  size_t parts_indexed;
  ISO_LIST(double) isovalues;
  iso_camera camera;
  iso_method method;
  size_t memory_limit;

  iso_cache cache;
  iso_patch_maker maker;
  bool maker_is_ready;
  iso_depth depth;
  iso_batch batch;

  phase phase;
  iso_walk_output listed;
  size_t visible_done;
  size_t possible_done;
  size_t parts_walked;
  int64_t bricks_in_view; /* shown since the view began */
  iso_stats stats;
};

iso_status iso_engine_create(iso_engine **engine) {
  if (!engine)
    return ISO_BAD_ARGUMENT;
  *engine = iso_alloc_zeroed(1, sizeof **engine);
  if (!*engine)
    return ISO_OUT_OF_MEMORY;
  (*engine)->memory_limit = SIZE_MAX;
  return ISO_OK;
}

static void release_parts(iso_engine *engine) {
  for (size_t i = 0; i < engine->part_count; ++i)
    iso_walk_release(&engine->walks[i]);
  iso_free(engine->parts);
  iso_free(engine->walks);
  iso_free(engine->order);
  engine->parts = NULL;
  engine->walks = NULL;
  engine->order = NULL;
  engine->part_count = engine->parts_indexed = 0;
}

void iso_engine_destroy(iso_engine *engine) {
  if (!engine)
    return;
  release_parts(engine);
  iso_free(engine->isovalues.items);
  iso_cache_release(&engine->cache);
  iso_patch_maker_release(&engine->maker);
  iso_depth_release(&engine->depth);
  iso_batch_release(&engine->batch);
  iso_free(engine->listed.visible.items);
  iso_free(engine->listed.possible.items);
  iso_free(engine);
}

static void restart_view(iso_engine *engine) {
  engine->phase = BEGIN_VIEW;
  engine->stats.progress = 0;
}

static void restart_surface(iso_engine *engine) {
  iso_cache_clear(&engine->cache);
  engine->maker_is_ready = false;
  engine->maker.triangles_extracted = 0;
  engine->listed.decided_by_maps = 0;
  engine->stats = (iso_stats){0};
  restart_view(engine);
}

static iso_status check_part(const iso_part *part) {
  const iso_status status = iso_volume_check(&part->volume);
  if (status != ISO_OK)
    return status;
  const iso_array *values = &part->values;
  const bool values_suit =
      values->components == 0 ||
      (part->values_are_isovalue
           ? values->components == 1 && iso_type_is_real(values->type)
           : values->components <= ISO_MAX_VALUE_COMPONENTS && iso_array_is_valid(values));
  return values_suit && iso_index_fits(part->index, &part->volume) ? ISO_OK : ISO_BAD_ARGUMENT;
}

static iso_scene_format format_for(const iso_part *parts, size_t count) {
  iso_scene_format format = {.value_components = 0};
  double all[6] = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};
  for (size_t i = 0; i < count; ++i) {
    double bounds[6];
    iso_volume_bounds(&parts[i].volume, bounds);
    for (int k = 0; k < 6; ++k)
      all[k] = k % 2 ? fmax(all[k], bounds[k]) : fmin(all[k], bounds[k]);
    if (format.value_components == 0 && parts[i].values.components > 0) {
      format.value_components = parts[i].values.components;
      format.value_type = parts[i].values.type;
    }
  }
  if (count > 0)
    iso_choose_shift(all, format.shift);
  return format;
}

iso_status iso_engine_set_parts(iso_engine *engine, const iso_part *parts, size_t count) {
  release_parts(engine);
  restart_surface(engine);
  if (count > INT32_MAX || (count > 0 && !parts))
    return ISO_BAD_ARGUMENT;
  for (size_t i = 0; i < count; ++i)
    if (check_part(&parts[i]) != ISO_OK)
      return check_part(&parts[i]);
  engine->cache.scene.format = format_for(parts, count);
  engine->parts = iso_alloc(count, sizeof *engine->parts);
  engine->walks = iso_alloc(count, sizeof *engine->walks);
  engine->order = iso_alloc(count, sizeof *engine->order);
  bool enough = engine->parts && engine->walks && engine->order;
  for (uint32_t i = 0; enough && i < count; ++i) {
    engine->parts[engine->part_count++] = parts[i];
    enough =
        iso_walk_create(&engine->walks[i], &engine->parts[i], i, engine->cache.scene.format.shift);
  }
  if (!enough)
    release_parts(engine);
  return enough ? ISO_OK : ISO_OUT_OF_MEMORY;
}

iso_status iso_engine_set_isovalues(iso_engine *engine, const double *isovalues, size_t count) {
  if (count > INT32_MAX || (count > 0 && !isovalues))
    return ISO_BAD_ARGUMENT;
  const size_t bytes = count * sizeof *isovalues;
  if (count == engine->isovalues.count &&
      (count == 0 || memcmp(isovalues, engine->isovalues.items, bytes) == 0))
    return ISO_OK;
  if (!ISO_RESERVE(engine->isovalues, count))
    return ISO_OUT_OF_MEMORY;
  if (count > 0)
    memcpy(engine->isovalues.items, isovalues, bytes);
  engine->isovalues.count = count;
  restart_surface(engine);
  return ISO_OK;
}

iso_status iso_engine_set_camera(iso_engine *engine, const iso_camera *camera) {
  double inverse[16];
  if (!camera || ISO_MIN(camera->width, camera->height) < 1 ||
      ISO_MAX(camera->width, camera->height) > ISO_MAX_PIXELS ||
      !iso_matrix_invert(4, camera->world_to_clip, inverse))
    return ISO_BAD_CAMERA;
  bool same = camera->width == engine->camera.width && camera->height == engine->camera.height;
  for (int i = 0; i < 16; ++i)
    same = same && camera->world_to_clip[i] == engine->camera.world_to_clip[i];
  engine->camera = *camera;
  if (!same && engine->method != ISO_WHOLE_SURFACE)
    restart_view(engine);
  return ISO_OK;
}

iso_status iso_engine_set_method(iso_engine *engine, iso_method method) {
  if (method != ISO_VISIBILITY_MAPS && method != ISO_WHOLE_SURFACE)
    return ISO_BAD_ARGUMENT;
  if (method != engine->method)
    restart_view(engine);
  engine->method = method;
  return ISO_OK;
}

void iso_engine_set_memory_limit(iso_engine *engine, size_t bytes) {
  engine->memory_limit = bytes;
  iso_cache_evict(&engine->cache, bytes);
}

static bool is_culling(const iso_engine *engine) {
  return engine->method != ISO_WHOLE_SURFACE;
}

static int nearest_first(const void *a, const void *b) {
  const ordered_part *left = a;
  const ordered_part *right = b;
  if (left->nearest != right->nearest)
    return left->nearest < right->nearest ? -1 : 1;
  return left->part < right->part ? -1 : 1;
}

static void begin_round(iso_engine *engine, iso_visibility outside) {
  for (size_t i = 0; i < engine->part_count; ++i)
    iso_walk_begin_round(&engine->walks[i], outside);
  engine->listed.possible.count = engine->possible_done = engine->parts_walked = 0;
  engine->phase = WALK;
}

/* The patches at hand go first, and so are the occluders for what the camera's move exposed. */
static bool adopt_drawn_patches(iso_engine *engine) {
  const iso_scene *scene = &engine->cache.scene;
  for (size_t i = 0; i < scene->drawn.count; ++i) {
    const iso_part_node brick = engine->cache.entries.items[scene->drawn.items[i]->slot].key.brick;
    if (iso_walk_adopt(&engine->walks[brick.part], brick.node) &&
        !ISO_APPEND(engine->listed.visible, brick))
      return false;
  }
  return true;
}

static iso_status begin_view(iso_engine *engine) {
  const double *shift = engine->cache.scene.format.shift;
  const iso_camera *camera = is_culling(engine) ? &engine->camera : NULL;
  engine->maker_is_ready =
      engine->maker_is_ready ||
      iso_patch_maker_prepare(&engine->maker, engine->parts, engine->part_count,
                              engine->isovalues.items, engine->isovalues.count, shift);
  if (!engine->maker_is_ready)
    return ISO_OUT_OF_MEMORY;
  const iso_status status = camera ? iso_depth_clear(&engine->depth, camera, shift) : ISO_OK;
  if (status != ISO_OK)
    return status;
  for (uint32_t i = 0; i < engine->part_count; ++i) {
    iso_walk *walk = &engine->walks[i];
    if (!iso_walk_begin_view(walk, camera, shift, engine->isovalues.items, engine->isovalues.count))
      return ISO_BAD_CAMERA;
    const iso_box box = iso_walk_box(walk, (iso_node){.level = walk->part->index->level_count - 1});
    engine->order[i] =
        (ordered_part){camera ? iso_box_footprint(&walk->projection, &box).nearest : 0, i};
  }
  if (engine->part_count > 1)
    qsort(engine->order, engine->part_count, sizeof *engine->order, nearest_first);
  ++engine->cache.view;
  engine->listed.visible.count = engine->visible_done = 0;
  engine->bricks_in_view = 0;
  if (camera && !adopt_drawn_patches(engine))
    return ISO_OUT_OF_MEMORY;
  /* Only a lone volume with nothing before it is sure to have visible front faces. */
  begin_round(engine, engine->part_count == 1 && engine->listed.visible.count == 0 ? ISO_VISIBLE
                                                                                   : ISO_POSSIBLE);
  return ISO_OK;
}

static size_t bricks_in_a_piece(const iso_engine *engine) {
  return 1 +
         (size_t)iso_thread_count() * PATCHES_FOR_A_THREAD / ISO_MAX(engine->isovalues.count, 1);
}

static bool show_bricks(iso_engine *engine) {
  const size_t count =
      ISO_MIN(engine->listed.visible.count - engine->visible_done, bricks_in_a_piece(engine));
  const iso_part_node *bricks = engine->listed.visible.items + engine->visible_done;
  engine->visible_done += count;
  engine->bricks_in_view += (int64_t)count;
  if (engine->visible_done == engine->listed.visible.count)
    engine->listed.visible.count = engine->visible_done = 0;
  return iso_patch_maker_show(&engine->maker, bricks, count, &engine->cache,
                              is_culling(engine) ? &engine->depth : NULL);
}

static bool walk_on(iso_engine *engine) {
  const size_t waiting = engine->listed.visible.count - engine->visible_done;
  const bool walked = engine->parts_walked == engine->part_count;
  if (waiting >= bricks_in_a_piece(engine) || (walked && waiting > 0))
    return show_bricks(engine);
  if (walked) {
    ++engine->stats.rounds;
    engine->phase = engine->listed.possible.count > 0 ? QUERY : CONVERGED;
    return engine->phase == CONVERGED || iso_batch_begin(&engine->batch, &engine->depth);
  }
  iso_walk *walk = &engine->walks[engine->order[engine->parts_walked].part];
  const bool enough = iso_walk_advance(walk, NODES_IN_A_PIECE, &engine->listed);
  engine->parts_walked += iso_walk_round_is_over(walk);
  return enough;
}

static bool query_on(iso_engine *engine) {
  const size_t count = ISO_MIN(engine->listed.possible.count - engine->possible_done,
                               (size_t)iso_thread_count() * QUERIES_FOR_A_THREAD);
  if (!iso_batch_answer(&engine->batch, &engine->depth, engine->walks,
                        engine->listed.possible.items + engine->possible_done, count))
    return false;
  engine->stats.queries += (int64_t)count;
  engine->possible_done += count;
  if (engine->possible_done < engine->listed.possible.count)
    return true;
  if (engine->batch.exposed == 0)
    engine->phase = CONVERGED;
  else
    begin_round(engine, ISO_POSSIBLE);
  return true;
}

static iso_status advance(iso_engine *engine, double deadline) {
  if (engine->parts_indexed < engine->part_count) {
    const iso_part *part = &engine->parts[engine->parts_indexed];
    const iso_status status = iso_index_build(part->index, &part->volume, deadline - iso_now());
    engine->parts_indexed += iso_index_complete(part->index);
    return status;
  }
  if (engine->phase == BEGIN_VIEW)
    return begin_view(engine);
  return (engine->phase == WALK ? walk_on(engine) : query_on(engine)) ? ISO_OK : ISO_OUT_OF_MEMORY;
}

/* The end is not known in advance, so the estimate only ever nears it. */
static double estimate_progress(const iso_engine *engine) {
  const double index_share = 0.1;
  if (engine->phase == CONVERGED)
    return 1;
  if (engine->parts_indexed < engine->part_count)
    return index_share *
           ((double)engine->parts_indexed +
            iso_index_progress(engine->parts[engine->parts_indexed].index)) /
           (double)engine->part_count;
  double face = 1;
  for (size_t i = 0; i < engine->part_count; ++i)
    face += pow((double)engine->parts[i].index->node_count, is_culling(engine) ? 2.0 / 3 : 0.85);
  const double done = (double)engine->bricks_in_view;
  return index_share + (1 - index_share) * done / (done + 2 * face);
}

iso_status iso_engine_step(iso_engine *engine, iso_budget budget) {
  if (engine->phase == CONVERGED)
    return ISO_OK;
  if (is_culling(engine) && engine->camera.width == 0)
    return ISO_BAD_CAMERA;
  const double deadline = iso_now() + budget.seconds;
  const int64_t shown_before = engine->maker.patches_shown;
  iso_status status = ISO_OK;
  bool enough = false;
  while (status == ISO_OK && engine->phase != CONVERGED && !enough) {
    const int64_t rounds = engine->stats.rounds;
    status = advance(engine, deadline);
    enough = !(iso_now() < deadline) || (budget.one_round && engine->stats.rounds > rounds &&
                                         engine->maker.patches_shown > shown_before);
  }
  if (status != ISO_OK)
    restart_view(engine);
  else if (is_culling(engine) && engine->phase != BEGIN_VIEW)
    iso_cache_hide_covered(&engine->cache, &engine->depth);
  iso_cache_evict(&engine->cache, status == ISO_OUT_OF_MEMORY ? 0 : engine->memory_limit);
  engine->stats.progress = status == ISO_OK ? estimate_progress(engine) : 0;
  return status;
}

iso_stats iso_engine_stats(const iso_engine *engine) {
  iso_stats stats = engine->stats;
  stats.triangles_extracted = engine->maker.triangles_extracted;
  stats.queries_saved = engine->listed.decided_by_maps;
  stats.converged = engine->phase == CONVERGED;
  return stats;
}

const iso_scene *iso_engine_scene(const iso_engine *engine) {
  return &engine->cache.scene;
}
