/* A move of the isovalues. If it is small, the drawn bricks are nearly the visible ones, and go
 * first: most of what a new view extracts only to find it hidden is then never touched. */
#include "engine/state.h"

#include <math.h>
#include <string.h>

/* Below about this share, the bricks that are no longer visible cost more than the others save. */
static const double LEAST_SURVIVORS = 0.85;
/* Of the range. After a longer move the same bricks may be crossed, and yet be hidden by others. */
static const double LONGEST_MOVE = 1.0 / 16;

static bool is_short(const iso_engine *engine) {
  double widest = 0;
  double range[2];
  for (size_t i = 0; i < engine->part_count; ++i)
    if (iso_index_range(engine->parts[i].index, range))
      widest = fmax(widest, LONGEST_MOVE * range[1] - LONGEST_MOVE * range[0]);
  for (size_t i = 0; i < engine->isovalues.count; ++i)
    if (fabs(engine->isovalues.items[i] - engine->earlier.isovalues.items[i]) > widest)
      return false;
  return true;
}

bool iso_remember_surface(iso_engine *engine, size_t new_count) {
  iso_earlier *earlier = &engine->earlier;
  const size_t count = engine->isovalues.count;
  if (engine->display.level != ISO_NOTHING_SHOWN && count > 0) {
    if (!ISO_RESERVE(earlier->isovalues, count))
      return false;
    memcpy(earlier->isovalues.items, engine->isovalues.items, count * sizeof(double));
    earlier->isovalues.count = count;
    earlier->surface = engine->cache.surface;
    earlier->level = engine->display.level;
    earlier->is_drawn = true;
  }
  earlier->is_drawn = earlier->is_drawn && new_count == count;
  return true;
}

bool iso_is_small_move(const iso_engine *engine) {
  const iso_scene *scene = &engine->cache.scene;
  if (!engine->earlier.is_drawn || scene->drawn.count == 0 ||
      3 * scene->bytes > engine->memory_limit || !is_short(engine))
    return false;
  size_t survivors = 0;
  for (size_t i = 0; i < scene->drawn.count; ++i) {
    const iso_patch_key key = iso_cache_key_of(&engine->cache, scene->drawn.items[i]);
    const iso_index *index = engine->parts[key.brick.part].index;
    survivors += key.surface == engine->earlier.surface &&
                 iso_node_spans(index, iso_node_id(index, key.brick.node),
                                engine->isovalues.items[key.isovalue]);
  }
  return (double)survivors >= LEAST_SURVIVORS * (double)scene->drawn.count;
}

bool iso_begin_slide(iso_engine *engine) {
  iso_patch_maker *maker = &engine->maker;
  iso_earlier *earlier = &engine->earlier;
  const iso_scene *scene = &engine->cache.scene;
  if (!iso_scratch_reserve(&maker->scratch))
    return false;
  const size_t stride = scene->drawn.count / ISO_PROBES + 1;
  for (size_t i = 0; i < scene->drawn.count; i += stride) {
    const iso_patch_key key = iso_cache_key_of(&engine->cache, scene->drawn.items[i]);
    const iso_surface *surface = &iso_source_for(maker, key)->surface;
    if (iso_edge_cache_is_valid(engine->cache.entries.items[scene->drawn.items[i]->slot].edge_cache,
                                surface->isovalue)) {
      ++earlier->forecast.probes;
      ++earlier->forecast.stable;
    } else if (key.brick.node.level == 0 && surface->whole) {
      iso_forecast_probe(&earlier->forecast, surface, key.brick.node.at,
                         earlier->isovalues.items[key.isovalue], &maker->scratch.of_worker->brick);
    }
  }
  maker->keeps_edge_caches = iso_forecast_pays(&earlier->forecast);
  maker->earlier_surface = earlier->surface;
  maker->earlier_isovalues = earlier->isovalues.items;
  return true;
}
