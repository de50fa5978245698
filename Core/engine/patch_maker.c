#include "engine/patch_maker.h"

#include "extract/carry.h"
#include "extract/kernels.h"
#include "scene/from_piece.h"
#include "scene/kernels.h"
#include "volume/array.h"
#include "volume/source.h"

#include <math.h>
#include <string.h>

enum { PATCHES_IN_A_TASK = 16 };

static void forget_sources(iso_patch_maker *maker) {
  for (; maker->sources.count > 0; --maker->sources.count)
    iso_free(maker->sources.items[maker->sources.count - 1].merges);
}

bool iso_patch_maker_prepare(iso_patch_maker *maker, const iso_part *parts, size_t part_count,
                             const double *isovalues, size_t isovalue_count,
                             const iso_detail *detail, const double shift[3]) {
  forget_sources(maker);
  maker->parts = parts;
  maker->part_count = part_count;
  maker->isovalue_count = isovalue_count;
  for (size_t i = 0; i < part_count * isovalue_count; ++i) {
    const iso_part *part = &parts[i / isovalue_count];
    const iso_piece_source source = {
        iso_surface_of(&part->volume, isovalues[i % isovalue_count], shift), .index = part->index};
    if (!ISO_APPEND(maker->sources, source) ||
        (detail->kind == ISO_DETAIL_ERROR_BOUND &&
         !iso_piece_source_merge(&maker->sources.items[i], detail->error_percent)))
      return false;
  }
  return true;
}

void iso_patch_maker_release(iso_patch_maker *maker) {
  forget_sources(maker);
  iso_free(maker->sources.items);
  iso_free(maker->scratch.of_worker);
  iso_free(maker->jobs.items);
  iso_free(maker->occluders.items);
}

void iso_write_patch_values(const iso_part *part, double isovalue, const iso_piece *piece,
                            const iso_scene_format *format, void *values) {
  const bool suits = part->values.components == format->value_components &&
                     part->values.type == format->value_type;
  const int64_t vertices = iso_part_is_flat(part) ? 3 * piece->triangle_count : piece->vertex_count;
  if (!suits || part->values_are_isovalue) {
    iso_fill_values(format->value_type, suits ? isovalue : NAN, vertices * format->value_components,
                    values);
  } else if (!part->values.on_cells) {
    iso_carry_along(
        &part->values,
        &(iso_edge_points){piece->starts, piece->ends, piece->weights, piece->vertex_count},
        values);
  } else {
    for (int t = 0; t < piece->triangle_count; ++t)
      iso_carry_from(&part->values,
                     (const int64_t[3]){piece->cells[t], piece->cells[t], piece->cells[t]}, 3,
                     (char *)values + (size_t)t * 3 * iso_array_tuple_size(&part->values));
  }
}

/* Finds the brick's vertices. True if its triangles are those of the earlier patch, and else it
 * finds those too. */
static bool connect_plain(const iso_patch_maker *maker, iso_scratch *scratch,
                          const iso_patch_job *job, const iso_patch_job *next) {
  const iso_piece_source *source = iso_source_for(maker, job->key);
  const iso_surface *surface = &source->surface;
  iso_brick *brick = &scratch->brick;
  if (job->earlier && iso_edge_cache_is_valid(job->edge_cache, surface->isovalue)) {
    iso_brick_move_to(brick, job->key.brick.node.at, 0);
    brick->vertex_count = job->edge_cache->count;
    memcpy(brick->edges, job->edge_cache->edges,
           (size_t)brick->vertex_count * sizeof *brick->edges);
    return true;
  }
  iso_classify_at_level(source, job->key.brick.node, brick, &scratch->other);
  if (next && next->key.brick.node.level == 0)
    iso_brick_expect(&iso_source_for(maker, next->key)->surface, next->key.brick.node.at, brick);
  const bool stays = job->earlier && iso_is_stable_at(iso_stable_range_of(surface, brick),
                                                      maker->earlier_isovalues[job->key.isovalue]);
  (stays ? iso_extract_kernels()->list_vertices : iso_extract_kernels()->connect)(surface, brick);
  return stays;
}

static void place_plain(const iso_patch_maker *maker, iso_pool *pool, iso_brick *brick,
                        iso_patch_job *job) {
  const iso_surface *surface = &iso_source_for(maker, job->key)->surface;
  iso_patch *patch = job->patch;
  iso_vertex_out out = {patch->positions, patch->normals, .bounds = patch->bounds};
  if (iso_edge_cache_is_valid(job->edge_cache, surface->isovalue)) {
    iso_extract_kernels()->move_vertices(surface, brick, job->edge_cache, &out);
    return;
  }
  iso_edge_cache_destroy(pool, job->edge_cache);
  /* Only whole samples give a moved point the very bits that a neighbour's new one has. */
  const bool keeps =
      maker->keeps_edge_caches && surface->whole && brick->level == 0 && !job->key.planes;
  out.edge_cache = job->edge_cache =
      keeps ? iso_edge_cache_create(pool, surface, brick, brick->vertex_count, 0) : NULL;
  iso_extract_kernels()->place_vertices(surface, brick, brick->vertex_count, &out);
}

/* Most patches are made here, straight from the kernel. */
static bool extract_plain(const iso_patch_maker *maker, iso_scene *scene, iso_scratch *scratch,
                          iso_patch_job *job, const iso_patch_job *next) {
  iso_brick *brick = &scratch->brick;
  const iso_patch *earlier = connect_plain(maker, scratch, job, next) ? job->earlier : NULL;
  const uint32_t triangles = earlier ? earlier->triangle_count : (uint32_t)brick->triangle_count;
  if (triangles == 0)
    return true;
  iso_patch *patch = job->patch =
      iso_scene_new_patch(scene, (uint32_t)brick->vertex_count, triangles);
  if (!patch)
    return false;
  place_plain(maker, &scene->pool, brick, job);
  iso_scene_kernels()->pack_samples(brick, patch->samples);
  if (earlier) {
    memcpy(patch->corners, earlier->corners, triangles * sizeof(uint16_t[3]));
    memcpy(patch->cells, earlier->cells, triangles * sizeof *patch->cells);
    patch->shape = earlier->shape;
    patch->earlier_slot = earlier->slot;
  } else {
    iso_scene_kernels()->pack_triangles(brick, patch);
  }
  const iso_part *part = &maker->parts[job->key.brick.part];
  iso_piece *piece = &scratch->piece;
  piece->vertex_count = brick->vertex_count;
  if (part->values.components > 0 && !part->values_are_isovalue) {
    iso_brick_edge_ends(&part->volume, brick, brick->vertex_count, piece->starts, piece->ends);
    memcpy(piece->weights, brick->weights, (size_t)brick->vertex_count * sizeof *piece->weights);
  }
  return true;
}

static bool is_plain(const iso_patch_maker *maker, iso_patch_key key) {
  return iso_piece_is_lattice(iso_source_for(maker, key),
                              (iso_brick_spec){key.brick.node, key.unlike}) &&
         !iso_part_is_flat(&maker->parts[key.brick.part]);
}

static bool extract(const iso_patch_maker *maker, iso_scene *scene, iso_scratch *scratch,
                    iso_patch_job *job, const iso_patch_job *next) {
  const iso_piece_source *source = iso_source_for(maker, job->key);
  const iso_part *part = &maker->parts[job->key.brick.part];
  const iso_brick_spec spec = {job->key.brick.node, job->key.unlike};
  const iso_patch_origin origin =
      iso_origin_of(&part->volume, spec.node, part->tag, job->key.isovalue);
  if (is_plain(maker, job->key)) {
    if (!extract_plain(maker, scene, scratch, job, next))
      return false;
  } else {
    iso_piece_make(source, spec, scratch);
    if (scratch->piece.triangle_count > 0 &&
        !(job->patch = iso_patch_of_piece(scene, &scratch->piece, &origin, iso_part_is_flat(part))))
      return false;
  }
  if (!job->patch)
    return true;
  job->patch->origin = origin;
  if (scene->format.value_components > 0)
    iso_write_patch_values(part, source->surface.isovalue, &scratch->piece, &scene->format,
                           job->patch->values);
  for (int p = 0; job->key.planes && job->patch && p < maker->planes->count; ++p)
    if (!iso_patch_clip(scene, &job->patch, maker->planes->equations[p]))
      return false;
  return true;
}

typedef struct make_job {
  iso_patch_maker *maker;
  iso_cache *cache;
  const iso_depth *depth;
  atomic_bool failed;
} make_job;

static void make_patches(void *context, int64_t begin, int64_t end, int worker) {
  make_job *make = context;
  const iso_patch_maker *maker = make->maker;
  for (int64_t i = begin; i < end; ++i) {
    iso_patch_job *job = &maker->jobs.items[i];
    job->patch = iso_cache_find(make->cache, job->key);
    job->is_new = !job->patch;
    if (job->is_new && !extract(maker, &make->cache->scene, &maker->scratch.of_worker[worker], job,
                                i + 1 < end ? job + 1 : NULL))
      make->failed = true;
    if (job->patch && make->depth)
      maker->occluders.items[i] = iso_place_patch(&make->depth->projection, job->patch);
  }
}

void iso_patch_maker_want(const iso_patch_maker *maker, iso_patch_key key) {
  const iso_part *part = &maker->parts[key.brick.part];
  iso_piece_request(&part->volume, (iso_brick_spec){key.brick.node, key.unlike},
                    part->values_are_isovalue ? NULL : &part->values);
}

void iso_patch_maker_fetch(const iso_patch_maker *maker) {
  for (size_t i = 0; i < maker->part_count; ++i)
    iso_fetch_requested(&maker->parts[i].volume);
}

iso_status iso_patch_maker_take_fault(const iso_patch_maker *maker) {
  iso_status first = ISO_OK;
  for (size_t i = 0; i < maker->part_count; ++i) {
    const iso_status fault = iso_take_read_error(&maker->parts[i].volume);
    first = first == ISO_OK ? fault : first;
  }
  return first;
}

/* Gives the job the patch to slide from, and takes over its edge cache. */
static void find_earlier(const iso_patch_maker *maker, iso_cache *cache, iso_patch_job *job) {
  iso_patch_key key = job->key;
  key.surface = maker->earlier_surface;
  if (key.brick.node.level > 0 || key.planes || !is_plain(maker, key))
    return;
  job->earlier = iso_cache_find(cache, key);
  if (job->earlier)
    job->edge_cache = iso_cache_take_edges(cache, job->earlier->slot);
}

static void keep_result(iso_patch_maker *maker, iso_cache *cache, const iso_patch_job *job,
                        make_job *make) {
  if (!job->patch || maker->fault != ISO_OK) {
    iso_edge_cache_destroy(&cache->scene.pool, job->edge_cache);
    if (job->patch)
      iso_scene_discard(&cache->scene, job->patch);
    return;
  }
  *(job->patch->shape ? &maker->triangles_slid : &maker->triangles_extracted) +=
      job->patch->triangle_count;
  if (!iso_cache_add(cache, job->key, job->patch, job->edge_cache))
    make->failed = true;
}

bool iso_patch_maker_run(iso_patch_maker *maker, iso_cache *cache, const iso_depth *depth,
                         iso_side_task meanwhile) {
  if (!ISO_RESERVE(maker->occluders, maker->jobs.count) || !iso_scratch_reserve(&maker->scratch))
    return false;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    iso_patch_job *job = &maker->jobs.items[i];
    const iso_part *part = &maker->parts[job->key.brick.part];
    if ((!maker->earlier_isovalues && !iso_is_paged(&part->volume.field)) ||
        iso_cache_find(cache, job->key))
      continue;
    if (maker->earlier_isovalues)
      find_earlier(maker, cache, job);
    if (!iso_edge_cache_is_valid(job->edge_cache,
                                 iso_source_for(maker, job->key)->surface.isovalue) ||
        iso_is_paged(&part->values))
      iso_patch_maker_want(maker, job->key);
  }
  iso_patch_maker_fetch(maker);
  make_job make = {maker, cache, depth, false};
  iso_parallel_for_beside(meanwhile, 0, (int64_t)maker->jobs.count, PATCHES_IN_A_TASK, make_patches,
                          &make);
  maker->fault = iso_patch_maker_take_fault(maker);

  maker->occluders.count = 0;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    const iso_patch_job *job = &maker->jobs.items[i];
    if (job->is_new)
      keep_result(maker, cache, job, &make);
    if (job->patch)
      maker->occluders.items[maker->occluders.count++] = maker->occluders.items[i];
  }
  return !make.failed && maker->fault == ISO_OK;
}
