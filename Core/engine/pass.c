#include "engine/pass.h"

#include "engine/finders/box_finder.h"
#include "engine/finders/seeded_finder.h"
#include "engine/methods.h"
#include "engine/resolvers/resolver.h"
#include "visibility/implicit.h"

enum { SLICES_TO_LOOK_AHEAD = 8 };

struct iso_pass {
  iso_pass_context context;
  iso_view *view;
  iso_display *display;

  iso_finder finder;
  iso_occluder occluder; /* in use only with a depth buffer */
  iso_resolver resolver;
  iso_brick_queue queue;

  iso_depth depth;
  iso_implicit implicit;
  iso_search_counts counts;
  int64_t bricks;
  int64_t additions;
};

iso_pass *iso_pass_create(const iso_request *request, iso_view *view, iso_cache *cache,
                          iso_patch_maker *maker, iso_display *display) {
  iso_pass *pass = iso_alloc_zeroed(1, sizeof *pass);
  if (!pass)
    return NULL;
  pass->context = (iso_pass_context){request, view, cache, maker, .counts = &pass->counts};
  pass->view = view;
  pass->display = display;
  pass->resolver =
      (iso_resolver){&iso_patch_resolver, iso_alloc_zeroed(1, iso_patch_resolver.state_size)};
  if (pass->resolver.state)
    return pass;
  iso_free(pass);
  return NULL;
}

static void release_occluder(iso_occluder *occluder) {
  if (occluder->type)
    occluder->type->release(occluder->state);
  iso_free(occluder->state);
  *occluder = (iso_occluder){0};
}

void iso_pass_destroy(iso_pass *pass) {
  if (!pass)
    return;
  iso_finder_release(&pass->finder);
  release_occluder(&pass->occluder);
  pass->resolver.type->release(pass->resolver.state);
  iso_free(pass->resolver.state);
  iso_free(pass->queue.bricks.items);
  iso_depth_release(&pass->depth);
  iso_free(pass->implicit.sides.items);
  iso_free(pass);
}

void iso_pass_forget_parts(iso_pass *pass) {
  iso_finder_release(&pass->finder);
}

static const iso_finder_type *finder_for(const iso_request *request) {
  if (iso_method_culls(request->method) && iso_request_has_curvilinear_parts(request))
    return &iso_box_finder;
  return iso_request_is_seeded(request) ? &iso_seeded_finder
                                        : iso_finder_of_method(request->method);
}

bool iso_pass_can_finish_regions(const iso_pass *pass) {
  return finder_for(pass->context.request)->by_regions;
}

static iso_status begin_occluder(iso_pass *pass, iso_culling culling) {
  const iso_request *request = pass->context.request;
  pass->context.depth = NULL;
  if (culling == ISO_CULLS_NOTHING)
    return ISO_OK;
  const iso_status status = iso_depth_clear(&pass->depth, &request->camera, request->shift);
  if (status != ISO_OK)
    return status;
  pass->context.depth = &pass->depth;

  const iso_occluder_type *type = culling == ISO_CULLS_BY_QUERIES && request->occlusion.begin
                                      ? &iso_external_occluder
                                      : &iso_software_occluder;
  iso_occluder *occluder = &pass->occluder;
  if (occluder->type != type) {
    release_occluder(occluder);
    occluder->state = iso_alloc_zeroed(1, type->state_size);
    occluder->type = occluder->state ? type : NULL;
  }
  return occluder->state && type->begin(occluder->state, &pass->context) ? ISO_OK
                                                                         : ISO_OUT_OF_MEMORY;
}

/* The patches at hand go first, and so are the occluders for what the camera's move exposed. */
static bool adopt(iso_pass *pass, const iso_patch *const *patches, size_t count, bool slides) {
  const iso_patch_keys *keys = &pass->context.cache->keys;
  for (size_t i = 0; i < count; ++i) {
    const iso_patch_key key = iso_key_of(keys, patches[i]);
    if ((key.surface == keys->surface || slides) && iso_finder_adopt(&pass->finder, key.brick) &&
        !ISO_APPEND(pass->queue.bricks, key.brick))
      return false;
  }
  return true;
}

/* Decides the order of the work: region by region, or the last picture's bricks first. */
static bool order_work(iso_pass *pass, iso_pass_options options) {
  const iso_request *request = pass->context.request;
  const iso_cache *cache = pass->context.cache;
  if (options.handover == ISO_BY_REGION)
    return iso_view_divide(pass->view, request,
                           iso_display_region_groups(pass->display, options.region_triangles),
                           iso_display_cuts(pass->display));
  if (!adopt(pass, cache->scene.drawn.items, cache->scene.drawn.count, options.slides) ||
      !adopt(pass, cache->chosen.items, cache->chosen.count, options.slides))
    return false;
  if (pass->queue.bricks.count > 0 || !pass->finder.type->by_regions)
    return true;
  const int64_t groups = pass->resolver.type->region_groups(pass->resolver.state);
  return groups == 1 || iso_view_divide(pass->view, request, groups, NULL);
}

static bool draw_implicit_occluders(iso_pass *pass) {
  const bool wanted = pass->context.depth && pass->context.request->reading.implicit_occluders;
  for (size_t i = 0; wanted && i < pass->view->part_count; ++i) {
    const iso_part_view *part = &pass->view->parts[i];
    if (part->scope.index->gaps && !iso_ranges_count_missing(part->scope.volume) &&
        !iso_implicit_draw(&pass->implicit, part, &pass->depth))
      return false;
  }
  return true;
}

iso_status iso_pass_begin(iso_pass *pass, iso_pass_options options) {
  iso_pass_context *context = &pass->context;
  const iso_finder_type *finder = finder_for(context->request);
  context->region_group = 0;
  pass->queue.bricks.count = pass->queue.resolved = 0;
  pass->bricks = 0;

  iso_status status = iso_view_aim(pass->view, context->request);
  if (status == ISO_OK)
    status = begin_occluder(pass, finder->culling);
  if (status != ISO_OK)
    return status;
  pass->resolver.type->begin(pass->resolver.state, context);
  if (!iso_finder_become(&pass->finder, finder) ||
      !finder->begin(pass->finder.state, context, context->depth ? &pass->occluder : NULL) ||
      !order_work(pass, options))
    return ISO_OUT_OF_MEMORY;

  /* Patches at hand hide more than implicit occluders can. */
  const bool has_patches = pass->queue.bricks.count > 0;
  const iso_search_start start = {.from_nothing = !has_patches && options.handover != ISO_BY_REGION,
                                  .front_is_exposed = !has_patches && pass->view->part_count == 1 &&
                                                      !options.shares_depths};
  const bool enough = (has_patches || draw_implicit_occluders(pass)) &&
                      iso_display_begin(pass->display, context, options.handover) &&
                      finder->start(pass->finder.state, start);
  return enough ? ISO_OK : ISO_OUT_OF_MEMORY;
}

typedef struct looking_ahead {
  iso_pass *pass;
  iso_finding finding;
} looking_ahead;

static void look_ahead(void *argument) {
  looking_ahead *ahead = argument;
  for (int i = 0; i < SLICES_TO_LOOK_AHEAD && ahead->finding == ISO_FINDER_BUSY; ++i)
    ahead->finding = iso_finder_look_ahead(&ahead->pass->finder, &ahead->pass->queue);
}

static iso_status resolve_slice(iso_pass *pass) {
  looking_ahead ahead = {pass, ISO_FINDER_BUSY};
  iso_resolved resolved;
  const iso_status status = pass->resolver.type->resolve(
      pass->resolver.state, &pass->queue, (iso_side_task){look_ahead, &ahead}, &resolved);
  if (status != ISO_OK)
    return status;
  pass->bricks += resolved.bricks;
  pass->additions += resolved.adds_to_picture;
  const iso_placed_patches patches = resolved.patches;
  if (ahead.finding == ISO_FINDER_FAILED ||
      (pass->context.depth &&
       !pass->occluder.type->draw(pass->occluder.state, patches.items, patches.count)))
    return ISO_OUT_OF_MEMORY;
  iso_finder_note_patches(&pass->finder, patches.items, patches.count);
  return ISO_OK;
}

static bool end_region_group(iso_pass *pass, bool *done) {
  *done = ++pass->context.region_group == pass->view->group_count;
  if (!*done)
    return pass->finder.type->start(pass->finder.state, (iso_search_start){0});
  return !pass->context.depth || pass->occluder.type->finish(pass->occluder.state);
}

iso_status iso_pass_advance(iso_pass *pass, bool *done) {
  *done = false;
  pass->queue.lookahead = pass->resolver.type->lookahead(pass->resolver.state);
  switch (pass->finder.type->advance(pass->finder.state, &pass->queue)) {
  case ISO_FINDER_BUSY:
    return ISO_OK;
  case ISO_FINDER_WAITING:
    return resolve_slice(pass);
  case ISO_FINDER_DONE:
    return end_region_group(pass, done) ? ISO_OK : ISO_OUT_OF_MEMORY;
  default:
    return ISO_OUT_OF_MEMORY;
  }
}

iso_pass_progress iso_pass_get_progress(const iso_pass *pass) {
  return (iso_pass_progress){pass->bricks, pass->queue.bricks.count > 0, pass->context.region_group,
                             pass->additions};
}

iso_depth *iso_pass_depth(const iso_pass *pass) {
  return pass->context.depth;
}

iso_search_counts iso_pass_counts(const iso_pass *pass) {
  return pass->counts;
}

void iso_pass_reset_counts(iso_pass *pass) {
  pass->counts = (iso_search_counts){0};
}
