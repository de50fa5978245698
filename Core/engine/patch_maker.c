#include "engine/patch_maker.h"

#include "extract/carry.h"
#include "runtime/parallel.h"
#include "simd/kernels.h"

#include <math.h>

enum { PATCHES_IN_A_TASK = 16 };

bool iso_patch_maker_prepare(iso_patch_maker *maker, const iso_part *parts, size_t part_count,
                             const double *isovalues, size_t isovalue_count,
                             const double shift[3]) {
  if (!ISO_RESERVE(maker->surfaces, part_count * isovalue_count))
    return false;
  maker->parts = parts;
  maker->isovalue_count = isovalue_count;
  for (size_t i = 0; i < part_count * isovalue_count; ++i)
    maker->surfaces.items[i] =
        iso_surface_of(&parts[i / isovalue_count].volume, isovalues[i % isovalue_count], shift);
  return true;
}

void iso_patch_maker_release(iso_patch_maker *maker) {
  iso_free(maker->surfaces.items);
  iso_free(maker->bricks.of_worker);
  iso_free(maker->jobs.items);
  iso_free(maker->occluders.items);
}

static const iso_surface *surface_for(const iso_patch_maker *maker, iso_patch_key key) {
  return &maker->surfaces.items[key.brick.part * maker->isovalue_count + key.isovalue];
}

static void add_values(const iso_part *part, const iso_surface *surface, const iso_brick *brick,
                       const iso_scene_format *format, iso_patch *patch) {
  const bool suits = part->values.components == format->value_components &&
                     part->values.type == format->value_type;
  const int64_t count = (int64_t)patch->vertex_count * format->value_components;
  if (!suits || part->values_are_isovalue)
    iso_fill_values(format->value_type, suits ? surface->isovalue : NAN, count, patch->values);
  else if (part->values.on_cells)
    iso_carry_to_triangles(&part->volume, brick, &part->values, 3, patch->values);
  else
    iso_carry_to_vertices(&part->volume, brick, &part->values, brick->vertex_count, patch->values);
}

/* Leaves the patch NULL for a brick without triangles. */
static bool extract(const iso_patch_maker *maker, iso_scene *scene, iso_brick *brick,
                    iso_patch_job *job, const iso_patch_job *next) {
  const iso_surface *surface = surface_for(maker, job->key);
  const iso_part *part = &maker->parts[job->key.brick.part];
  iso_brick_classify(surface, job->key.brick.node.at, false, brick);
  if (next)
    iso_brick_expect(surface_for(maker, next->key), next->key.brick.node.at, brick);
  iso_kernels()->connect(surface, brick);
  if (brick->triangle_count == 0)
    return true;
  /* A cell's value has to be flat across its triangles, so they cannot share vertices. */
  if (part->values.components > 0 && part->values.on_cells && !part->values_are_isovalue)
    iso_brick_unshare(brick);

  iso_patch *patch =
      iso_scene_new_patch(scene, (uint32_t)brick->vertex_count, (uint32_t)brick->triangle_count);
  if (!patch)
    return false;
  patch->origin = (iso_patch_origin){
      part->tag,
      job->key.isovalue,
      {(int32_t)brick->corner[0], (int32_t)brick->corner[1], (int32_t)brick->corner[2]},
      {(int32_t)part->volume.samples[0], (int32_t)part->volume.samples[1]}};
  iso_kernels()->place_vertices(surface, brick, brick->vertex_count,
                                &(iso_vertex_out){.positions = patch->positions,
                                                  .normals = patch->normals,
                                                  .bounds = patch->bounds});
  iso_kernels()->pack_patch(brick, patch);
  if (scene->format.value_components > 0)
    add_values(part, surface, brick, &scene->format, patch);
  job->patch = patch;
  job->extracted = true;
  return true;
}

typedef struct show_job {
  iso_patch_maker *maker;
  iso_cache *cache;
  const iso_depth *depth;
  atomic_bool failed;
} show_job;

static void make_patches(void *context, int64_t begin, int64_t end, int worker) {
  show_job *show = context;
  const iso_patch_maker *maker = show->maker;
  for (int64_t i = begin; i < end; ++i) {
    iso_patch_job *job = &maker->jobs.items[i];
    job->patch = iso_cache_find(show->cache, job->key);
    if (!job->patch && !extract(maker, &show->cache->scene, &maker->bricks.of_worker[worker], job,
                                i + 1 < end ? job + 1 : NULL))
      show->failed = true;
    if (job->patch && show->depth)
      maker->occluders.items[i] = iso_occluder_of(show->depth, job->patch);
  }
}

static bool list_jobs(iso_patch_maker *maker, const iso_part_node *bricks, size_t count) {
  maker->jobs.count = 0;
  for (size_t i = 0; i < count; ++i) {
    const iso_index *index = maker->parts[bricks[i].part].index;
    for (uint32_t isovalue = 0; isovalue < maker->isovalue_count; ++isovalue) {
      const iso_patch_job job = {.key = {bricks[i], isovalue}};
      if (iso_node_spans(index, iso_node_id(index, bricks[i].node),
                         surface_for(maker, job.key)->isovalue) &&
          !ISO_APPEND(maker->jobs, job))
        return false;
    }
  }
  return ISO_RESERVE(maker->occluders, maker->jobs.count) && iso_bricks_reserve(&maker->bricks);
}

bool iso_patch_maker_show(iso_patch_maker *maker, const iso_part_node *bricks, size_t count,
                          iso_cache *cache, iso_depth *depth) {
  if (!list_jobs(maker, bricks, count))
    return false;
  show_job show = {maker, cache, depth, false};
  iso_parallel_for(0, (int64_t)maker->jobs.count, PATCHES_IN_A_TASK, make_patches, &show);

  size_t shown = 0;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    const iso_patch_job *job = &maker->jobs.items[i];
    if (!job->patch)
      continue;
    if (job->extracted) {
      maker->triangles_extracted += job->patch->triangle_count;
      if (!iso_cache_add(cache, job->key, job->patch)) {
        show.failed = true;
        continue;
      }
    }
    maker->patches_shown += iso_cache_show(cache, job->patch);
    maker->occluders.items[shown++] = maker->occluders.items[i];
  }
  return !show.failed &&
         (!depth || iso_depth_draw(depth, maker->occluders.items, shown, cache->scene.slots.count));
}
