#include "engine/patch_maker.h"

#include "scene/make_patch.h"

enum { PATCHES_IN_A_TASK = 16 };

struct iso_patch_maker {
  const iso_request *request;
  iso_cache *cache;
  bool is_prepared;
  iso_surface_set surfaces;
  iso_patch_recipe recipe;
  uint32_t earlier_surface; /* the version that it slides from, if the recipe has isovalues */
  iso_thread_scratch scratch;
  ISO_LIST(iso_patch_job) jobs;
  ISO_LIST(iso_patch_job *) for_device;
  ISO_LIST(iso_placed_patch) placed;
  iso_triangle_counts counts;
};

iso_patch_maker *iso_patch_maker_create(const iso_request *request, iso_cache *cache) {
  iso_patch_maker *maker = iso_alloc(1, sizeof *maker);
  if (maker)
    *maker = (iso_patch_maker){request, cache, .recipe.surfaces = &maker->surfaces};
  return maker;
}

void iso_patch_maker_destroy(iso_patch_maker *maker) {
  if (!maker)
    return;
  iso_surface_set_release(&maker->surfaces);
  iso_free(maker->scratch.of_worker);
  iso_free(maker->jobs.items);
  iso_free(maker->for_device.items);
  iso_free(maker->placed.items);
  iso_free(maker);
}

void iso_patch_maker_outdate(iso_patch_maker *maker) {
  maker->is_prepared = false;
  iso_patch_maker_slide_from(maker, (iso_slide_origin){0});
}

iso_status iso_patch_maker_prepare(iso_patch_maker *maker) {
  const iso_request *request = maker->request;
  maker->recipe.planes = iso_request_planes(request);
  if (maker->is_prepared)
    return ISO_OK;
  const iso_status status = iso_surface_set_build(
      &maker->surfaces, request->parts, request->part_count, request->isovalues,
      request->isovalue_count, &request->detail, request->shift);
  maker->is_prepared = status == ISO_OK;
  return status;
}

const iso_surface_set *iso_patch_maker_surfaces(const iso_patch_maker *maker) {
  return &maker->surfaces;
}

void iso_patch_maker_slide_from(iso_patch_maker *maker, iso_slide_origin origin) {
  maker->earlier_surface = origin.surface;
  maker->recipe.earlier_isovalues = origin.isovalues;
  maker->recipe.keeps_edges = origin.keeps_edges;
}

iso_patch_key iso_patch_maker_key(const iso_patch_maker *maker, const iso_part_view *part,
                                  iso_node brick, uint32_t isovalue, iso_cut_finder *find,
                                  const void *context) {
  const bool merging = maker->request->detail.kind == ISO_DETAIL_ERROR_BOUND;
  const iso_patch_keys *keys = &maker->cache->keys;
  return (iso_patch_key){
      .brick = {brick, part->number},
      .isovalue = isovalue,
      .unlike = iso_unlike_neighbours(part->scope.index, brick, merging, find, context),
      .surface = keys->surface,
      .planes = iso_scope_is_cut(&part->scope, brick) ? keys->planes : 0};
}

void iso_patch_maker_clear_jobs(iso_patch_maker *maker) {
  maker->jobs.count = 0;
}

bool iso_patch_maker_add(iso_patch_maker *maker, iso_patch_key key) {
  return !iso_is_own_brick(&maker->surfaces.parts[key.brick.part].volume, key.brick.node) ||
         ISO_APPEND(maker->jobs, (iso_patch_job){.key = key});
}

bool iso_patch_maker_add_brick(iso_patch_maker *maker, const iso_part_view *part, iso_node brick,
                               iso_cut_finder *find, const void *context) {
  const iso_scope *scope = &part->scope;
  for (uint32_t i = 0; i < scope->isovalue_count; ++i)
    if (iso_node_spans(scope->index, iso_node_id(scope->index, brick), scope->isovalues[i]) &&
        !iso_patch_maker_add(maker, iso_patch_maker_key(maker, part, brick, i, find, context)))
      return false;
  return true;
}

/* Gives the job the patch to slide from, and takes over its edge cache. */
static void find_earlier(const iso_patch_maker *maker, iso_patch_job *job) {
  iso_patch_key key = job->key;
  key.surface = maker->earlier_surface;
  if (key.brick.node.level > 0 || key.planes || !iso_patch_is_plain(&maker->surfaces, key))
    return;
  job->earlier = iso_cache_find(maker->cache, key);
  if (job->earlier)
    job->edge_cache = iso_cache_take_edges(maker->cache, job->earlier->slot);
}

/* Does what only one thread may: changes the cache, and reads a store. */
static void fetch_inputs(const iso_patch_maker *maker) {
  const iso_device *device = maker->request->device;
  const bool slides =
      maker->recipe.earlier_isovalues != NULL && !(device && *iso_device_get_stats(device).name);
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    iso_patch_job *job = &maker->jobs.items[i];
    const iso_part *part = &maker->surfaces.parts[job->key.brick.part];
    if ((!slides && !iso_is_paged(&part->volume.field)) || iso_cache_find(maker->cache, job->key))
      continue;
    if (slides)
      find_earlier(maker, job);
    const double isovalue = iso_source_for(&maker->surfaces, job->key)->surface.isovalue;
    if (!iso_edge_cache_is_valid(job->edge_cache, isovalue) || iso_is_paged(&part->values))
      iso_surface_set_request(&maker->surfaces, job->key);
  }
  iso_surface_set_fetch(&maker->surfaces);
}

typedef struct making {
  iso_patch_maker *maker;
  const iso_projection *projection;
  atomic_bool failed;
} making;

static void make_patch(making *work, iso_patch_job *job, const iso_patch_job *next, int worker) {
  const iso_patch_maker *maker = work->maker;
  job->is_new = true;
  if (!iso_make_patch(&maker->recipe, &maker->cache->scene, &maker->scratch.of_worker[worker], job,
                      next))
    work->failed = true;
}

static const iso_surface *locate_brick(void *context, int64_t item, int32_t at[3]) {
  const iso_patch_maker *maker = ((const making *)context)->maker;
  const iso_patch_key key = maker->for_device.items[item]->key;
  memcpy(at, key.brick.node.at, sizeof key.brick.node.at);
  return &iso_source_for(&maker->surfaces, key)->surface;
}

static void take_brick(void *context, int64_t item, const iso_extracted *extracted, int worker) {
  making *work = context;
  iso_patch_job *job = work->maker->for_device.items[item];
  job->extracted = extracted;
  make_patch(work, job, NULL, worker);
  job->extracted = NULL;
}

/* Of the new patches, those at full detail. */
static void make_on_device(making *work, iso_device *device) {
  iso_patch_maker *maker = work->maker;
  maker->for_device.count = 0;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    iso_patch_job *job = &maker->jobs.items[i];
    if (job->key.brick.node.level > 0 || iso_cache_find(maker->cache, job->key) ||
        !iso_device_takes(device, &maker->surfaces.parts[job->key.brick.part].volume))
      continue;
    if (iso_patch_is_plain(&maker->surfaces, job->key))
      maker->for_device.items[maker->for_device.count++] = job;
    else
      iso_device_note(device, "the OpenCL kernels neither merge cells nor colour by a cell array");
  }
  iso_device_extract(device, &(iso_device_job){false, locate_brick, take_brick, work}, 0,
                     (int64_t)maker->for_device.count);
}

static void make_patches(void *context, int64_t begin, int64_t end, int worker) {
  making *work = context;
  const iso_patch_maker *maker = work->maker;
  for (int64_t i = begin; i < end; ++i) {
    iso_patch_job *job = &maker->jobs.items[i];
    if (!job->is_new && !(job->patch = iso_cache_find(maker->cache, job->key)))
      make_patch(work, job, i + 1 < end ? job + 1 : NULL, worker);
    maker->placed.items[i] = job->patch && work->projection
                                 ? iso_place_patch(work->projection, job->patch)
                                 : (iso_placed_patch){.patch = job->patch};
  }
}

/* Returns false if memory ran out. */
static bool keep_new_patch(iso_patch_maker *maker, const iso_patch_job *job, bool is_sound) {
  iso_scene *scene = &maker->cache->scene;
  if (!job->patch || !is_sound) {
    iso_edge_cache_destroy(&scene->pool, job->edge_cache);
    if (job->patch)
      iso_scene_discard(scene, job->patch);
    return true;
  }
  *(job->patch->shape ? &maker->counts.slid : &maker->counts.extracted) +=
      job->patch->triangle_count;
  return iso_cache_add(maker->cache, job->key, job->patch, job->edge_cache);
}

iso_status iso_patch_maker_run(iso_patch_maker *maker, const iso_projection *projection,
                               iso_side_task meanwhile, iso_placed_patches *patches) {
  *patches = (iso_placed_patches){0};
  iso_device *device = maker->request->device;
  if (!ISO_RESERVE(maker->placed, maker->jobs.count) ||
      (device && !ISO_RESERVE(maker->for_device, maker->jobs.count)) ||
      !iso_scratch_reserve(&maker->scratch))
    return ISO_OUT_OF_MEMORY;
  fetch_inputs(maker);
  making work = {maker, projection, false};
  if (device)
    make_on_device(&work, device);
  iso_parallel_for_beside(meanwhile, 0, (int64_t)maker->jobs.count, PATCHES_IN_A_TASK, make_patches,
                          &work);
  const iso_status read = iso_surface_set_take_error(&maker->surfaces);

  size_t count = 0;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    const iso_patch_job *job = &maker->jobs.items[i];
    if (job->is_new && !keep_new_patch(maker, job, read == ISO_OK))
      work.failed = true;
    if (job->patch)
      maker->placed.items[count++] = maker->placed.items[i];
  }
  /* A failed read gives zeros, and the surfaces may have recorded merged cells from those. */
  maker->is_prepared = maker->is_prepared && read == ISO_OK;
  if (read != ISO_OK || work.failed)
    return read != ISO_OK ? read : ISO_OUT_OF_MEMORY;
  *patches = (iso_placed_patches){maker->placed.items, count};
  return ISO_OK;
}

iso_triangle_counts iso_patch_maker_counts(const iso_patch_maker *maker) {
  return maker->counts;
}

void iso_patch_maker_reset_counts(iso_patch_maker *maker) {
  maker->counts = (iso_triangle_counts){0};
}
