#include "scene/make_patch.h"

#include "extract/carry.h"
#include "extract/kernels.h"
#include "scene/from_piece.h"
#include "scene/kernels.h"

#include <string.h>

/* Finds the brick's vertices. True if its triangles are those of the earlier patch, and else it
 * finds those too. */
static bool connect_plain(const iso_patch_recipe *recipe, iso_scratch *scratch,
                          const iso_patch_job *job, const iso_patch_job *next) {
  const iso_piece_source *source = iso_source_for(recipe->surfaces, job->key);
  const iso_surface *surface = &source->surface;
  iso_brick *brick = &scratch->brick;
  if (job->extracted) {
    iso_take_connected(job->extracted, brick);
    return false;
  }
  if (job->earlier && iso_edge_cache_is_valid(job->edge_cache, surface->isovalue)) {
    iso_brick_move_to(brick, job->key.brick.node.at, 0);
    brick->vertex_count = job->edge_cache->count;
    memcpy(brick->edges, job->edge_cache->edges,
           (size_t)brick->vertex_count * sizeof *brick->edges);
    return true;
  }
  iso_classify_at_level(source, job->key.brick.node, scratch);
  if (next && next->key.brick.node.level == 0)
    iso_brick_expect(&iso_source_for(recipe->surfaces, next->key)->surface, next->key.brick.node.at,
                     brick);
  const bool stays = job->earlier && iso_is_stable_at(iso_stable_range_of(surface, brick),
                                                      recipe->earlier_isovalues[job->key.isovalue]);
  (stays ? iso_extract_kernels()->list_vertices : iso_extract_kernels()->connect)(surface, brick);
  return stays;
}

static void place_plain(const iso_patch_recipe *recipe, iso_pool *pool, iso_scratch *scratch,
                        iso_patch_job *job) {
  const iso_surface *surface = &iso_source_for(recipe->surfaces, job->key)->surface;
  iso_brick *brick = &scratch->brick;
  iso_patch *patch = job->patch;
  iso_vertex_out out = {patch->positions, patch->normals, .bounds = patch->bounds};
  if (brick->level > 0) {
    iso_place_coarse_vertices(surface, scratch, &out);
    return;
  }
  if (iso_edge_cache_is_valid(job->edge_cache, surface->isovalue)) {
    iso_extract_kernels()->move_vertices(surface, brick, job->edge_cache, &out);
    return;
  }
  if (job->extracted) {
    iso_take_placed(job->extracted, brick->vertex_count, &out);
    return;
  }
  iso_edge_cache_destroy(pool, job->edge_cache);
  /* Only whole samples give a moved point the very bits that a neighbour's new one has.
   * A cache does not say where a gap is, which a curvilinear grid must know. */
  const bool keeps = recipe->keeps_edges && surface->whole && !job->key.planes &&
                     (brick->regular || !surface->volume->curvilinear);
  out.edge_cache = job->edge_cache =
      keeps ? iso_edge_cache_create(pool, surface, brick, brick->vertex_count) : NULL;
  iso_extract_kernels()->place_vertices(surface, brick, brick->vertex_count, &out);
}

/* Most patches are made here, straight from the kernel. */
static bool extract_plain(const iso_patch_recipe *recipe, iso_scene *scene, iso_scratch *scratch,
                          iso_patch_job *job, const iso_patch_job *next) {
  iso_brick *brick = &scratch->brick;
  const iso_patch *earlier = connect_plain(recipe, scratch, job, next) ? job->earlier : NULL;
  const uint32_t triangles = earlier ? earlier->triangle_count : (uint32_t)brick->triangle_count;
  if (triangles == 0)
    return true;
  iso_patch *patch = job->patch =
      iso_scene_new_patch(scene, (uint32_t)brick->vertex_count, triangles);
  if (!patch)
    return false;
  iso_piece *piece = &scratch->piece;
  iso_piece_clear(piece, brick->level);
  place_plain(recipe, &scene->pool, scratch, job);
  iso_scene_kernels()->pack_samples(brick, patch->samples);
  if (earlier) {
    memcpy(patch->corners, earlier->corners, triangles * sizeof(uint16_t[3]));
    memcpy(patch->cells, earlier->cells, triangles * sizeof *patch->cells);
    patch->shape = earlier->shape;
    patch->earlier_slot = earlier->slot;
  } else {
    iso_scene_kernels()->pack_triangles(brick, patch);
  }
  const iso_part *part = &recipe->surfaces->parts[job->key.brick.part];
  piece->vertex_count = brick->vertex_count;
  if (!piece->is_coarse && part->values.components > 0 && !part->values_are_isovalue) {
    iso_brick_edge_ends(&part->volume, brick, brick->vertex_count, piece->starts, piece->ends);
    memcpy(piece->weights, brick->weights, (size_t)brick->vertex_count * sizeof *piece->weights);
  }
  return true;
}

bool iso_patch_is_plain(const iso_surface_set *surfaces, iso_patch_key key) {
  return iso_piece_is_lattice(iso_source_for(surfaces, key),
                              (iso_brick_spec){key.brick.node, key.unlike}) &&
         !iso_part_is_flat(&surfaces->parts[key.brick.part]);
}

bool iso_make_patch(const iso_patch_recipe *recipe, iso_scene *scene, iso_scratch *scratch,
                    iso_patch_job *job, const iso_patch_job *next) {
  const iso_piece_source *source = iso_source_for(recipe->surfaces, job->key);
  const iso_part *part = &recipe->surfaces->parts[job->key.brick.part];
  const iso_brick_spec spec = {job->key.brick.node, job->key.unlike};
  const iso_patch_origin origin =
      iso_origin_of(&part->volume, spec.node, part->tag, job->key.isovalue);
  if (iso_patch_is_plain(recipe->surfaces, job->key)) {
    if (!extract_plain(recipe, scene, scratch, job, next))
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
  for (int p = 0; job->key.planes && job->patch && p < recipe->planes.count; ++p)
    if (!iso_patch_clip(scene, &job->patch, recipe->planes.equations[p]))
      return false;
  return true;
}
