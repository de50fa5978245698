/* The engine's public functions, except for the step. Each setter makes a new request, and outdates
 * what comparing it with the old one says. */
#include "engine/state.h"

#include "engine/methods.h"
#include "engine/snapshot.h"

#include <string.h>

static const iso_volume *grid_of(const void *owner, uint32_t tag) {
  const iso_request *request = owner;
  for (size_t i = 0; i < request->part_count; ++i)
    if (request->parts[i].tag == tag)
      return &request->parts[i].volume;
  return NULL;
}

iso_status iso_engine_create(iso_engine **engine) {
  if (!engine)
    return ISO_BAD_ARGUMENT;
  iso_engine *made = *engine = iso_alloc_zeroed(1, sizeof *made);
  if (!made)
    return ISO_OUT_OF_MEMORY;
  made->request = iso_default_request();
  iso_cache_init(&made->cache, grid_of, &made->request);
  made->schedule = iso_schedule_create();
  made->maker = iso_patch_maker_create(&made->request, &made->cache);
  made->sliding = iso_sliding_create(&made->request, &made->cache);
  made->display = iso_display_create(&made->view, &made->cache);
  made->pass =
      iso_pass_create(&made->request, &made->view, &made->cache, made->maker, made->display);
  if (made->maker)
    made->pixels = iso_pixel_resolver_create(&made->request, iso_patch_maker_surfaces(made->maker));
  if (made->schedule && made->sliding && made->display && made->pass && made->pixels)
    return ISO_OK;
  iso_engine_destroy(made);
  *engine = NULL;
  return ISO_OUT_OF_MEMORY;
}

void iso_engine_destroy(iso_engine *engine) {
  if (!engine)
    return;
  iso_pixel_resolver_destroy(engine->pixels);
  iso_pass_destroy(engine->pass);
  iso_display_destroy(engine->display);
  iso_sliding_destroy(engine->sliding);
  iso_patch_maker_destroy(engine->maker);
  iso_free(engine->schedule);
  iso_cache_release(&engine->cache);
  iso_view_release(&engine->view);
  iso_free((void *)engine->request.parts);
  iso_free((void *)engine->request.isovalues);
  iso_free(engine);
}

static void outdate_view(iso_engine *engine) {
  iso_schedule_new_view(engine->schedule);
  iso_choice_new_view(&engine->choice);
  iso_pixel_resolver_outdate(engine->pixels);
  engine->progress = 0;
}

/* The old surface stays in the scene until there is a new one. */
static void outdate_patches(iso_engine *engine) {
  iso_cache_outdate_all(&engine->cache);
  iso_patch_maker_outdate(engine->maker);
  iso_display_outdate(engine->display);
  iso_choice_new_surface(&engine->choice);
}

static void reset_counts(iso_engine *engine) {
  iso_patch_maker_reset_counts(engine->maker);
  iso_pass_reset_counts(engine->pass);
  iso_pixel_resolver_reset_rays(engine->pixels);
}

static void change_request(iso_engine *engine, const iso_request *next) {
  const iso_changes changes = iso_request_compare(&engine->request, next);
  if (changes.merging || next->isovalue_count != engine->request.isovalue_count)
    iso_sliding_forget(engine->sliding);
  if (changes.merging || changes.isovalues)
    outdate_patches(engine);
  if (changes.isovalues)
    reset_counts(engine);
  if (changes.clipping)
    iso_cache_outdate_clipped(&engine->cache);
  if (changes.view)
    outdate_view(engine);
  engine->request = *next;
}

static void *copy_of(const void *items, size_t count, size_t size) {
  void *copy = iso_alloc(count, size);
  return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

static bool set_part_count(iso_engine *engine, size_t count) {
  const bool enough = iso_view_set_part_count(&engine->view, count) &&
                      iso_display_set_part_count(engine->display, count);
  engine->request.part_count = count;
  return enough;
}

/* The same pointers may now hold other samples, so parts are never compared. */
iso_status iso_engine_set_parts(iso_engine *engine, const iso_part *parts, size_t count) {
  iso_request *request = &engine->request;
  iso_pass_forget_parts(engine->pass);
  iso_pixel_resolver_hide(engine->pixels);
  if (count == 0)
    iso_pixel_resolver_release(engine->pixels);
  iso_choice_new_parts(&engine->choice);
  (void)set_part_count(engine, 0);
  engine->parts_indexed = 0;
  iso_sliding_forget(engine->sliding);
  outdate_patches(engine);
  outdate_view(engine);
  reset_counts(engine);
  iso_cache_clear(&engine->cache);

  const iso_status status = iso_parts_check(parts, count);
  if (status != ISO_OK)
    return status;
  iso_cache_set_format(&engine->cache, iso_format_of_parts(parts, count));
  memcpy(request->shift, engine->cache.scene.format.shift, sizeof request->shift);
  iso_free((void *)request->parts);
  request->parts = copy_of(parts, count, sizeof *parts);
  if (request->parts && set_part_count(engine, count))
    return ISO_OK;
  (void)set_part_count(engine, 0);
  return ISO_OUT_OF_MEMORY;
}

iso_status iso_engine_set_isovalues(iso_engine *engine, const double *isovalues, size_t count) {
  if (count > INT32_MAX || (count > 0 && !isovalues))
    return ISO_BAD_ARGUMENT;
  iso_request next = engine->request;
  next.isovalues = isovalues;
  next.isovalue_count = count;
  if (!iso_request_compare(&engine->request, &next).isovalues)
    return ISO_OK;

  double *copy = copy_of(isovalues, count, sizeof *isovalues);
  const int shown = iso_display_level(engine->display);
  if (!copy || (shown != ISO_NOTHING_SHOWN && !iso_sliding_remember(engine->sliding, shown))) {
    iso_free(copy);
    return ISO_OUT_OF_MEMORY;
  }
  const double *before = engine->request.isovalues;
  next.isovalues = copy;
  change_request(engine, &next);
  iso_free((void *)before);
  return ISO_OK;
}

iso_status iso_engine_set_camera(iso_engine *engine, const iso_camera *camera) {
  if (iso_camera_check(camera) != ISO_OK)
    return ISO_BAD_CAMERA;
  iso_request next = engine->request;
  next.camera = *camera;
  change_request(engine, &next);
  return ISO_OK;
}

iso_status iso_engine_set_method(iso_engine *engine, iso_method method) {
  if (!iso_finder_of_method(method))
    return ISO_BAD_ARGUMENT;
  iso_request next = engine->request;
  next.method = method;
  change_request(engine, &next);
  return ISO_OK;
}

iso_status iso_engine_set_occlusion(iso_engine *engine, const iso_occlusion *occlusion) {
  if (occlusion && !(occlusion->begin && occlusion->draw && occlusion->ask && occlusion->collect))
    return ISO_BAD_ARGUMENT;
  iso_request next = engine->request;
  next.occlusion = occlusion ? *occlusion : (iso_occlusion){0};
  change_request(engine, &next);
  return ISO_OK;
}

void iso_engine_set_device(iso_engine *engine, iso_device *device) {
  engine->request.device = device;
}

iso_status iso_engine_set_detail(iso_engine *engine, const iso_detail *detail) {
  const iso_status status = iso_detail_check(detail);
  if (status != ISO_OK)
    return status;
  if (detail->kind == ISO_DETAIL_DISTANCE)
    return ISO_BAD_ARGUMENT;
  iso_request next = engine->request;
  next.detail = *detail;
  change_request(engine, &next);
  return ISO_OK;
}

iso_status iso_engine_set_planes(iso_engine *engine, const iso_plane *planes, size_t count) {
  const iso_status status = iso_planes_check(planes, count);
  if (status != ISO_OK)
    return status;
  iso_request next = engine->request;
  for (next.plane_count = 0; next.plane_count < count; ++next.plane_count)
    next.planes[next.plane_count] = planes[next.plane_count];
  change_request(engine, &next);
  return ISO_OK;
}

iso_status iso_engine_set_casting(iso_engine *engine, iso_casting casting) {
  if ((unsigned)casting.primitives > ISO_PRIMITIVES_PIXELS || casting.peels < 0)
    return ISO_BAD_ARGUMENT;
  iso_request next = engine->request;
  next.casting = casting;
  change_request(engine, &next);
  return ISO_OK;
}

/* A new limit outdates the view only if the old or the new one binds. */
void iso_engine_set_memory_limit(iso_engine *engine, size_t bytes) {
  if (bytes == engine->request.memory_limit)
    return;
  engine->request.memory_limit = bytes;
  iso_cache_evict(&engine->cache, bytes);
  const bool refused_layers = engine->choice.overflowing_pixels > 0;
  if (refused_layers)
    iso_choice_new_surface(&engine->choice);
  if (iso_schedule_is_short_of_memory(engine->schedule) || engine->cache.scene.bytes > bytes ||
      refused_layers)
    outdate_view(engine);
}

/* These outdate nothing. */

iso_status iso_engine_set_reading(iso_engine *engine, iso_reading reading) {
  if (reading.gathered < 1)
    return ISO_BAD_ARGUMENT;
  engine->request.reading = reading;
  return ISO_OK;
}

iso_status iso_engine_set_propagation(iso_engine *engine, iso_propagation propagation) {
  if ((unsigned)propagation.order > ISO_DYNAMIC_GRID ||
      (unsigned)propagation.stop > ISO_CUT_OFF_ANGLE || propagation.most_bricks < 1 ||
      !(propagation.cut_off_degrees >= 0))
    return ISO_BAD_ARGUMENT;
  engine->request.propagation = propagation;
  return ISO_OK;
}

void iso_engine_set_bricks_without_preview(iso_engine *engine, int64_t bricks) {
  engine->request.bricks_without_preview = bricks;
}

void iso_engine_set_skipping_levels(iso_engine *engine, bool skips) {
  engine->request.skips_levels = skips;
}

void iso_engine_set_patience(iso_engine *engine, double seconds) {
  engine->request.patience = seconds;
}

void iso_engine_note_drawing(iso_engine *engine, double seconds) {
  iso_choice_note_drawing(&engine->choice, seconds);
}

int64_t iso_engine_triangles_slid(const iso_engine *engine) {
  return iso_patch_maker_counts(engine->maker).slid;
}

int64_t iso_engine_rays_cast(const iso_engine *engine) {
  return iso_pass_counts(engine->pass).rays + iso_pixel_resolver_rays(engine->pixels);
}

iso_stats iso_engine_stats(const iso_engine *engine) {
  const iso_search_counts counts = iso_pass_counts(engine->pass);
  const bool settled = iso_schedule_phase(engine->schedule) == ISO_SETTLED;
  const iso_image *image = iso_engine_image(engine);
  return (iso_stats){.triangles_extracted = iso_patch_maker_counts(engine->maker).extracted,
                     .queries = counts.queries,
                     .queries_saved = counts.queries_saved,
                     .rounds = counts.rounds,
                     .progress = engine->progress,
                     .level =
                         image ? image->info.level : ISO_MAX(iso_display_level(engine->display), 0),
                     .settled = settled,
                     .converged = settled && iso_schedule_level(engine->schedule) == 0,
                     .short_of_memory = iso_schedule_is_short_of_memory(engine->schedule)};
}

const iso_scene *iso_engine_scene(const iso_engine *engine) {
  return &engine->cache.scene;
}

const iso_image *iso_engine_image(const iso_engine *engine) {
  return iso_pixel_resolver_image(engine->pixels);
}

iso_snapshot iso_engine_snapshot(const iso_engine *engine) {
  const iso_request *request = &engine->request;
  const iso_depth *depth = iso_pass_depth(engine->pass);
  return (iso_snapshot){.scene = &engine->cache.scene,
                        .has_picture = iso_display_level(engine->display) != ISO_NOTHING_SHOWN,
                        .wants_level_0 = request->detail.finest_level == 0 &&
                                         (request->detail.kind == ISO_DETAIL_FULL ||
                                          request->detail.kind == ISO_DETAIL_ERROR_BOUND),
                        .parts = request->parts,
                        .part_count = request->part_count,
                        .isovalues = request->isovalues,
                        .isovalue_count = request->isovalue_count,
                        .planes = iso_request_planes(request),
                        .surfaces = iso_patch_maker_surfaces(engine->maker),
                        .keys = &engine->cache.keys,
                        .owners = depth ? depth->owners : NULL,
                        .owner_count = depth ? iso_depth_sample_count(depth) : 0};
}
