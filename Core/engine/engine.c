/* The engine's life, and the requests that it takes. */
#include "engine/state.h"

#include "geometry/matrix.h"
#include "volume/array.h"
#include "volume/source.h"

#include <math.h>
#include <string.h>

static const iso_volume *grid_of(const void *owner, uint32_t tag) {
  const iso_engine *engine = owner;
  for (size_t i = 0; i < engine->part_count; ++i)
    if (engine->parts[i].tag == tag)
      return &engine->parts[i].volume;
  return NULL;
}

iso_status iso_engine_create(iso_engine **engine) {
  if (!engine)
    return ISO_BAD_ARGUMENT;
  *engine = iso_alloc_zeroed(1, sizeof **engine);
  if (!*engine)
    return ISO_OUT_OF_MEMORY;
  (*engine)->memory_limit = SIZE_MAX;
  (*engine)->reading = (iso_reading){ISO_USUALLY_GATHERED, true};
  (*engine)->cache.planes = 1;
  (*engine)->rays.asked = iso_usual_propagation();
  (*engine)->cache.scene.grid_of = grid_of;
  (*engine)->cache.scene.owner = *engine;
  (*engine)->maker.planes = &(*engine)->planes;
  (*engine)->display.level = ISO_NOTHING_SHOWN;
  return ISO_OK;
}

static void release_parts(iso_engine *engine) {
  for (size_t i = 0; engine->states && i < engine->part_count; ++i) {
    iso_walk_release(&engine->walks[i]);
    iso_free(engine->states[i].cut.states);
    iso_free(engine->states[i].shown_cut.states);
  }
  iso_free(engine->parts);
  iso_free(engine->walks);
  iso_free(engine->states);
  engine->parts = NULL;
  engine->walks = NULL;
  engine->states = NULL;
  engine->part_count = engine->parts_indexed = 0;
  engine->has_stored_parts = false;
}

void iso_engine_destroy(iso_engine *engine) {
  if (!engine)
    return;
  release_parts(engine);
  iso_free(engine->isovalues.items);
  iso_free(engine->earlier.isovalues.items);
  iso_cache_release(&engine->cache);
  iso_patch_maker_release(&engine->maker);
  iso_depth_release(&engine->depth);
  iso_batch_release(&engine->batch);
  iso_rays_release(&engine->rays);
  iso_outside_release(&engine->outside);
  iso_free(engine->implicit.sides.items);
  iso_free(engine->pass.listed.visible.items);
  iso_free(engine->pass.listed.possible.items);
  iso_free(engine->pass.part_order.items);
  iso_free(engine->display.coarse.items);
  iso_free(engine->pass.regions.items);
  iso_free(engine->display.patches.items);
  iso_free(engine);
}

static void restart_view(iso_engine *engine) {
  engine->pass.phase = ISO_PLAN;
  engine->view_changed = true;
  engine->memory_level = 0;
  engine->gives_up_seams = false;
  engine->stats.progress = 0;
}

/* The old surface stays in the scene until there is a new one. */
static void outdate_patches(iso_engine *engine) {
  ++engine->cache.surface;
  engine->cache.has_outdated = true;
  engine->maker_is_ready = false;
  engine->maker.earlier_isovalues = NULL;
  engine->maker.keeps_edge_caches = false;
  engine->display.level = ISO_NOTHING_SHOWN;
  restart_view(engine);
}

static void restart_surface(iso_engine *engine) {
  outdate_patches(engine);
  engine->maker.triangles_extracted = engine->maker.triangles_slid = 0;
  engine->pass.listed.decided_by_maps = 0;
  engine->rays.cast = 0;
  engine->stats = (iso_stats){0};
}

static void shift_planes(iso_engine *engine) {
  for (int p = 0; p < engine->planes.count; ++p) {
    const iso_plane *given = &engine->given_planes[p];
    double *equation = engine->planes.equations[p];
    const double size =
        fmax(fabs(given->normal[0]), fmax(fabs(given->normal[1]), fabs(given->normal[2])));
    equation[3] = 0;
    for (int axis = 0; axis < 3; ++axis) {
      equation[axis] = given->normal[axis] / size;
      equation[3] += equation[axis] * (iso_shift_of(engine)[axis] - given->origin[axis]);
    }
  }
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
  const bool one_source = part->values_are_isovalue || iso_is_read_with(values, &part->volume);
  return values_suit && one_source && iso_index_fits(part->index, &part->volume) ? ISO_OK
                                                                                 : ISO_BAD_ARGUMENT;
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
  engine->earlier.is_drawn = false;
  iso_cache_clear(&engine->cache);
  if (count > INT32_MAX || (count > 0 && !parts))
    return ISO_BAD_ARGUMENT;
  for (size_t i = 0; i < count; ++i)
    if (check_part(&parts[i]) != ISO_OK)
      return check_part(&parts[i]);
  engine->cache.scene.format = format_for(parts, count);
  shift_planes(engine);
  engine->parts = iso_alloc(count, sizeof *engine->parts);
  engine->walks = iso_alloc(count, sizeof *engine->walks);
  engine->states = iso_alloc_zeroed(count, sizeof *engine->states);
  bool enough = engine->parts && engine->walks && engine->states;
  for (uint32_t i = 0; enough && i < count; ++i) {
    engine->parts[engine->part_count++] = parts[i];
    engine->has_stored_parts |= iso_is_paged(&parts[i].volume.field);
    enough = iso_walk_create(&engine->walks[i], parts[i].index, i);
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
  engine->maker.earlier_isovalues = NULL;
  if (!ISO_RESERVE(engine->isovalues, count) || !iso_remember_surface(engine, count))
    return ISO_OUT_OF_MEMORY;
  if (count > 0)
    memcpy(engine->isovalues.items, isovalues, bytes);
  engine->isovalues.count = count;
  restart_surface(engine);
  return ISO_OK;
}

iso_status iso_engine_set_camera(iso_engine *engine, const iso_camera *camera) {
  if (iso_camera_check(camera) != ISO_OK)
    return ISO_BAD_CAMERA;
  const bool same = iso_cameras_are_equal(camera, &engine->camera);
  engine->camera = *camera;
  if (!same && (iso_is_culling(engine) || engine->detail.kind == ISO_DETAIL_PIXEL))
    restart_view(engine);
  return ISO_OK;
}

iso_status iso_engine_set_method(iso_engine *engine, iso_method method) {
  if ((unsigned)method > ISO_RAY_PROPAGATION)
    return ISO_BAD_ARGUMENT;
  if (method != engine->method)
    restart_view(engine);
  engine->method = method;
  return ISO_OK;
}

iso_status iso_engine_set_occlusion(iso_engine *engine, const iso_occlusion *occlusion) {
  if (occlusion && !(occlusion->begin && occlusion->draw && occlusion->ask && occlusion->collect))
    return ISO_BAD_ARGUMENT;
  const iso_occlusion calls = occlusion ? *occlusion : (iso_occlusion){0};
  if (memcmp(&calls, &engine->outside.calls, sizeof calls) != 0)
    restart_view(engine);
  engine->outside.calls = calls;
  return ISO_OK;
}

/* Each kind looks at its own numbers only. */
static bool same_detail(const iso_detail *a, const iso_detail *b) {
  return a->kind == b->kind && a->finest_level == b->finest_level &&
         (a->kind != ISO_DETAIL_PIXEL || a->pixel_error == b->pixel_error) &&
         (a->kind != ISO_DETAIL_FOCUS ||
          (a->focus_radius == b->focus_radius && iso_numbers_are_equal(a->focus, b->focus, 3))) &&
         (a->kind != ISO_DETAIL_ERROR_BOUND || a->error_percent == b->error_percent) &&
         (a->kind != ISO_DETAIL_CUSTOM || (a->refine == b->refine && a->context == b->context));
}

iso_status iso_engine_set_detail(iso_engine *engine, const iso_detail *detail) {
  const iso_status status = iso_detail_check(detail);
  if (status != ISO_OK || same_detail(detail, &engine->detail))
    return status;
  if (detail->kind == ISO_DETAIL_ERROR_BOUND || engine->detail.kind == ISO_DETAIL_ERROR_BOUND) {
    outdate_patches(engine);
    engine->earlier.is_drawn = false;
  }
  engine->detail = *detail;
  restart_view(engine);
  return ISO_OK;
}

iso_status iso_engine_set_planes(iso_engine *engine, const iso_plane *planes, size_t count) {
  const iso_status status = iso_planes_check(planes, count);
  if (status != ISO_OK)
    return status;
  bool same = count == (size_t)engine->planes.count;
  for (size_t p = 0; p < count; ++p) {
    iso_plane *kept = &engine->given_planes[p];
    same = same && iso_numbers_are_equal(planes[p].origin, kept->origin, 3) &&
           iso_numbers_are_equal(planes[p].normal, kept->normal, 3);
    *kept = planes[p];
  }
  if (same)
    return ISO_OK;
  engine->planes.count = (int)count;
  shift_planes(engine);
  ++engine->cache.planes;
  engine->cache.has_outdated = true;
  restart_view(engine);
  return ISO_OK;
}

void iso_engine_set_memory_limit(iso_engine *engine, size_t bytes) {
  if (bytes == engine->memory_limit)
    return;
  engine->memory_limit = bytes;
  iso_cache_evict(&engine->cache, bytes);
  if (engine->memory_level > 0 || engine->cache.scene.bytes > bytes)
    restart_view(engine);
}

iso_status iso_engine_set_reading(iso_engine *engine, iso_reading reading) {
  if (reading.gathered < 1)
    return ISO_BAD_ARGUMENT;
  engine->reading = reading;
  return ISO_OK;
}

void iso_engine_set_bricks_without_preview(iso_engine *engine, int64_t bricks) {
  engine->earlier.bricks_without_preview = bricks;
}

int64_t iso_engine_triangles_slid(const iso_engine *engine) {
  return engine->maker.triangles_slid;
}

iso_stats iso_engine_stats(const iso_engine *engine) {
  iso_stats stats = engine->stats;
  stats.triangles_extracted = engine->maker.triangles_extracted;
  stats.queries_saved = engine->pass.listed.decided_by_maps;
  stats.level = ISO_MAX(engine->display.level, 0);
  stats.settled = engine->pass.phase == ISO_SETTLED;
  stats.converged = stats.settled && engine->pass.level == 0;
  stats.short_of_memory = engine->memory_level > 0;
  return stats;
}

const iso_scene *iso_engine_scene(const iso_engine *engine) {
  return &engine->cache.scene;
}
