#include "engine/sliding.h"

#include <math.h>
#include <string.h>

/* Below about this share, the bricks that are no longer visible cost more than the others save. */
static const double LEAST_SURVIVORS = 0.85;
/* Of the range. After a longer move the same bricks may be crossed, and yet be hidden by others. */
static const double LONGEST_MOVE = 1.0 / 16;

struct iso_sliding {
  const iso_request *request;
  const iso_cache *cache;
  bool remembers;
  uint32_t surface; /* the version in the remembered patches' keys */
  int level;
  ISO_LIST(double) isovalues;
  iso_forecast forecast;
  iso_brick *scratch;
};

iso_sliding *iso_sliding_create(const iso_request *request, const iso_cache *cache) {
  iso_sliding *sliding = iso_alloc(1, sizeof *sliding);
  if (sliding)
    *sliding = (iso_sliding){.request = request, .cache = cache};
  return sliding;
}

void iso_sliding_destroy(iso_sliding *sliding) {
  if (!sliding)
    return;
  iso_free(sliding->isovalues.items);
  iso_free(sliding->scratch);
  iso_free(sliding);
}

bool iso_sliding_remember(iso_sliding *sliding, int level) {
  const size_t count = sliding->request->isovalue_count;
  if (count == 0)
    return true;
  if (!ISO_RESERVE(sliding->isovalues, count))
    return false;
  memcpy(sliding->isovalues.items, sliding->request->isovalues, count * sizeof(double));
  sliding->isovalues.count = count;
  sliding->surface = sliding->cache->keys.surface;
  sliding->level = level;
  sliding->remembers = true;
  return true;
}

void iso_sliding_forget(iso_sliding *sliding) {
  sliding->remembers = false;
}

int iso_sliding_level(const iso_sliding *sliding) {
  return sliding->level;
}

static bool is_short(const iso_sliding *sliding) {
  const iso_request *request = sliding->request;
  double longest = 0;
  double range[2];
  for (size_t i = 0; i < request->part_count; ++i)
    if (iso_index_range(request->parts[i].index, range))
      longest = fmax(longest, LONGEST_MOVE * range[1] - LONGEST_MOVE * range[0]);
  for (size_t i = 0; i < request->isovalue_count; ++i)
    if (fabs(request->isovalues[i] - sliding->isovalues.items[i]) > longest)
      return false;
  return true;
}

bool iso_sliding_is_small_move(const iso_sliding *sliding) {
  const iso_request *request = sliding->request;
  const iso_scene *scene = &sliding->cache->scene;
  /* The old patches, the new ones and their edge caches must all fit. */
  if (!sliding->remembers || scene->drawn.count == 0 || 3 * scene->bytes > request->memory_limit ||
      !is_short(sliding))
    return false;
  size_t survivors = 0;
  for (size_t i = 0; i < scene->drawn.count; ++i) {
    const iso_patch_key key = iso_key_of(&sliding->cache->keys, scene->drawn.items[i]);
    const iso_index *index = request->parts[key.brick.part].index;
    survivors +=
        key.surface == sliding->surface &&
        iso_node_spans(index, iso_node_id(index, key.brick.node), request->isovalues[key.isovalue]);
  }
  return (double)survivors >= LEAST_SURVIVORS * (double)scene->drawn.count;
}

bool iso_sliding_begin(iso_sliding *sliding, iso_patch_maker *maker) {
  if (!sliding->scratch)
    sliding->scratch = iso_alloc_zeroed(1, sizeof *sliding->scratch);
  if (!sliding->scratch)
    return false;
  const iso_cache *cache = sliding->cache;
  const size_t stride = cache->scene.drawn.count / ISO_PROBES + 1;
  for (size_t i = 0; i < cache->scene.drawn.count; i += stride) {
    const iso_patch *patch = cache->scene.drawn.items[i];
    const iso_patch_key key = iso_key_of(&cache->keys, patch);
    const iso_surface *surface = &iso_source_for(iso_patch_maker_surfaces(maker), key)->surface;
    if (iso_edge_cache_is_valid(cache->entries.items[patch->slot].edge_cache, surface->isovalue)) {
      ++sliding->forecast.probes;
      ++sliding->forecast.stable;
    } else if (key.brick.node.level == 0 && surface->whole) {
      iso_forecast_probe(&sliding->forecast, surface, key.brick.node.at,
                         sliding->isovalues.items[key.isovalue], sliding->scratch);
    }
  }
  iso_patch_maker_slide_from(maker, (iso_slide_origin){sliding->surface, sliding->isovalues.items,
                                                       iso_forecast_pays(&sliding->forecast)});
  return true;
}
