#include "engine/patch_maker.h"

#include "extract/carry.h"
#include "runtime/parallel.h"
#include "scene/from_piece.h"
#include "simd/kernels.h"
#include "store/paging.h"
#include "volume/array.h"

#include <math.h>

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
  iso_free(maker->workshops.of_worker);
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

/* Most patches are made here, straight from the kernel. */
static bool extract_plain(const iso_patch_maker *maker, iso_scene *scene, iso_workshop *workshop,
                          iso_patch_job *job, const iso_patch_job *next) {
  const iso_piece_source *source = iso_source_for(maker, job->key);
  const iso_surface *surface = &source->surface;
  iso_brick *brick = &workshop->brick;
  iso_classify_at_level(source, job->key.brick.node, brick, &workshop->other);
  if (next && next->key.brick.node.level == 0)
    iso_brick_expect(&iso_source_for(maker, next->key)->surface, next->key.brick.node.at, brick);
  iso_kernels()->connect(surface, brick);
  if (brick->triangle_count == 0)
    return true;
  iso_patch *patch = job->patch =
      iso_scene_new_patch(scene, (uint32_t)brick->vertex_count, (uint32_t)brick->triangle_count);
  if (!patch)
    return false;
  iso_kernels()->place_vertices(surface, brick, brick->vertex_count,
                                &(iso_vertex_out){.positions = patch->positions,
                                                  .normals = patch->normals,
                                                  .bounds = patch->bounds});
  iso_kernels()->pack_patch(brick, patch);
  return true;
}

static bool extract(const iso_patch_maker *maker, iso_scene *scene, iso_workshop *workshop,
                    iso_patch_job *job, const iso_patch_job *next) {
  const iso_piece_source *source = iso_source_for(maker, job->key);
  const iso_part *part = &maker->parts[job->key.brick.part];
  const iso_brick_spec spec = {job->key.brick.node, job->key.unlike};
  const iso_patch_origin origin =
      iso_origin_of(&part->volume, spec.node, part->tag, job->key.isovalue);
  if (iso_piece_is_lattice(source, spec) && scene->format.value_components == 0) {
    if (!extract_plain(maker, scene, workshop, job, next))
      return false;
    if (job->patch)
      job->patch->origin = origin;
  } else {
    iso_piece_make(source, spec, workshop);
    if (workshop->piece.triangle_count == 0)
      return true;
    job->patch = iso_patch_of_piece(scene, &workshop->piece, &origin, iso_part_is_flat(part));
    if (!job->patch)
      return false;
    iso_write_patch_values(part, source->surface.isovalue, &workshop->piece, &scene->format,
                           job->patch->values);
  }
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
    job->extracted = !job->patch;
    if (job->extracted && !extract(maker, &make->cache->scene, &maker->workshops.of_worker[worker],
                                   job, i + 1 < end ? job + 1 : NULL))
      make->failed = true;
    if (job->patch && make->depth)
      maker->occluders.items[i] = iso_occluder_of(make->depth, job->patch);
  }
}

void iso_patch_maker_want(const iso_patch_maker *maker, iso_patch_key key) {
  const iso_part *part = &maker->parts[key.brick.part];
  iso_piece_want(&part->volume, (iso_brick_spec){key.brick.node, key.unlike},
                 part->values_are_isovalue ? NULL : &part->values);
}

void iso_patch_maker_fetch(const iso_patch_maker *maker) {
  for (size_t i = 0; i < maker->part_count; ++i)
    iso_fetch_wanted(iso_cursor_of(&maker->parts[i].volume.field));
}

iso_status iso_patch_maker_take_fault(const iso_patch_maker *maker) {
  iso_status first = ISO_OK;
  for (size_t i = 0; i < maker->part_count; ++i) {
    const iso_status fault = iso_take_fault(iso_cursor_of(&maker->parts[i].volume.field));
    first = first == ISO_OK ? fault : first;
  }
  return first;
}

bool iso_patch_maker_run(iso_patch_maker *maker, iso_cache *cache, const iso_depth *depth) {
  if (!ISO_RESERVE(maker->occluders, maker->jobs.count) ||
      !iso_workshops_reserve(&maker->workshops))
    return false;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    const iso_patch_key key = maker->jobs.items[i].key;
    if (iso_stored_of(&maker->parts[key.brick.part].volume.field) && !iso_cache_find(cache, key))
      iso_patch_maker_want(maker, key);
  }
  iso_patch_maker_fetch(maker);
  make_job make = {maker, cache, depth, false};
  iso_parallel_for(0, (int64_t)maker->jobs.count, PATCHES_IN_A_TASK, make_patches, &make);
  maker->fault = iso_patch_maker_take_fault(maker);

  maker->occluders.count = 0;
  for (size_t i = 0; i < maker->jobs.count; ++i) {
    const iso_patch_job *job = &maker->jobs.items[i];
    if (job->patch && job->extracted && maker->fault != ISO_OK)
      iso_scene_discard(&cache->scene, job->patch);
    if (!job->patch || maker->fault != ISO_OK)
      continue;
    maker->triangles_extracted += job->extracted ? job->patch->triangle_count : 0;
    if (job->extracted && !iso_cache_add(cache, job->key, job->patch))
      make.failed = true;
    maker->occluders.items[maker->occluders.count++] = maker->occluders.items[i];
  }
  return !make.failed && maker->fault == ISO_OK;
}
