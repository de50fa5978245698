#include "engine/finders/seeded_finder.h"

#include "engine/finders/ray_state.h"
#include "engine/methods.h"

typedef struct seeded_finder {
  const iso_pass_context *context;
  iso_finder rays;
  iso_finder maps;
  const iso_finder *active;
} seeded_finder;

/* Rays would read a store in no useful order, and cannot see an external occluder's depths. */
bool iso_request_is_seeded(const iso_request *request) {
  return request->method == ISO_VISIBILITY_MAPS && request->propagation.seeds_maps &&
         !iso_request_has_paged_parts(request) && !request->occlusion.begin;
}

static void release(void *state) {
  seeded_finder *self = state;
  iso_finder_release(&self->rays);
  iso_finder_release(&self->maps);
}

static bool begin(void *state, const iso_pass_context *context, const iso_occluder *occluder) {
  seeded_finder *self = state;
  self->context = context;
  return iso_finder_become(&self->rays, &iso_few_rays_finder) &&
         iso_finder_become(&self->maps, iso_finder_of_method(ISO_VISIBILITY_MAPS)) &&
         self->maps.type->begin(self->maps.state, context, occluder);
}

static bool adopt(void *state, iso_part_node brick) {
  return iso_finder_adopt(&((const seeded_finder *)state)->maps, brick);
}

static bool start(void *state, iso_search_start how) {
  seeded_finder *self = state;
  self->active = how.from_nothing ? &self->rays : &self->maps;
  return (!how.from_nothing || self->rays.type->begin(self->rays.state, self->context, NULL)) &&
         self->active->type->start(self->active->state, how);
}

static bool hand_over_to_maps(seeded_finder *self) {
  const iso_cache *cache = self->context->cache;
  for (size_t i = 0; i < cache->chosen.count; ++i)
    if (iso_is_of_this_pass(cache, cache->chosen.items[i]))
      (void)adopt(self, iso_key_of(&cache->keys, cache->chosen.items[i]).brick);
  return start(self, (iso_search_start){0});
}

static iso_finding advance(void *state, iso_brick_queue *queue) {
  seeded_finder *self = state;
  const iso_finding finding = self->active->type->advance(self->active->state, queue);
  if (finding != ISO_FINDER_DONE || self->active == &self->maps)
    return finding;
  return hand_over_to_maps(self) ? ISO_FINDER_BUSY : ISO_FINDER_FAILED;
}

static iso_finding look_ahead(void *state, iso_brick_queue *queue) {
  return iso_finder_look_ahead(((const seeded_finder *)state)->active, queue);
}

static void note_patches(void *state, const iso_placed_patch *patches, size_t count) {
  iso_finder_note_patches(((const seeded_finder *)state)->active, patches, count);
}

const iso_finder_type iso_seeded_finder = {
    .culling = ISO_CULLS_BY_DEPTHS,
    .by_regions = true,
    .state_size = sizeof(seeded_finder),
    .release = release,
    .begin = begin,
    .start = start,
    .advance = advance,
    .adopt = adopt,
    .look_ahead = look_ahead,
    .note_patches = note_patches,
};
