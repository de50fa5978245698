#include "mesh/plan.h"

#include "extract/carry.h"
#include "extract/kernels.h"
#include "mesh/kernels.h"
#include "runtime/memory.h"
#include "volume/array.h"
#include "volume/source.h"

#include <string.h>

typedef struct fill_job {
  const iso_mesh_plan *plan;
  const iso_counted_surface *counted;
  const iso_mesh *mesh;
  iso_surface surface;
  iso_bricks bricks;
  double shift[3];
  bool needs_triangles;
} fill_job;

/* What an edge cache has with it, so that its brick can be connected without its samples. */
typedef struct kept_signs {
  _Alignas(iso_edge_cache) iso_rows inside;
  iso_rows usable;
  bool regular;
} kept_signs;

static const iso_counted_brick *first_from(const iso_counted_surface *surface, int64_t id) {
  int64_t low = 0;
  for (int64_t high = surface->brick_count; low < high;) {
    const int64_t middle = low + (high - low) / 2;
    if (surface->bricks[middle].id < id)
      low = middle + 1;
    else
      high = middle;
  }
  return surface->bricks + low;
}

void iso_mesh_write_points(const iso_mesh *mesh, int64_t first, int count, const float *positions,
                           const double shift[3], double isovalue) {
  if (mesh->point_type == ISO_FLOAT64) {
    for (int i = 0; i < 3 * count; ++i)
      ((double *)mesh->points)[3 * first + i] = positions[i] + shift[i % 3];
  } else if (positions != (float *)mesh->points + 3 * first) {
    memcpy((float *)mesh->points + 3 * first, positions, 3 * (size_t)count * sizeof *positions);
  }
  if (mesh->scalars)
    iso_fill_values(mesh->scalar_type, isovalue, count,
                    (char *)mesh->scalars + (size_t)first * iso_type_size(mesh->scalar_type));
}

void iso_mesh_write_carried(const iso_mesh *mesh, int64_t first_point,
                            const iso_edge_points *points, int64_t first_triangle,
                            const int64_t *cells, int triangle_count) {
  for (int32_t c = 0; c < mesh->channel_count; ++c) {
    const iso_array *source = &mesh->channels[c].source;
    char *values = mesh->channels[c].values;
    const int64_t tuple = (int64_t)iso_array_tuple_size(source);
    if (source->on_cells)
      iso_carry_from(source, cells, triangle_count, values + first_triangle * tuple);
    else
      iso_carry_along(source, points, values + first_point * tuple);
  }
  for (int v = 0; mesh->sample_ids && v < points->count; ++v)
    mesh->sample_ids[first_point + v] = iso_nearest_end(points, v);
  if (mesh->cell_ids)
    memcpy(mesh->cell_ids + first_triangle, cells, (size_t)triangle_count * sizeof *cells);
}

static void recall(const fill_job *job, const iso_edge_cache *edge_cache, const int32_t at[3],
                   iso_brick *brick) {
  iso_brick_move_to(brick, at, 0);
  if (!job->needs_triangles) {
    brick->own_vertex_count = edge_cache->count;
    brick->triangle_count = 0;
    if (job->mesh->channel_count > 0 || job->mesh->sample_ids)
      memcpy(brick->edges, edge_cache->edges, (size_t)edge_cache->count * sizeof *brick->edges);
    return;
  }
  const kept_signs *signs = (const kept_signs *)(edge_cache + 1);
  memcpy(brick->inside, signs->inside, sizeof brick->inside);
  brick->regular = signs->regular;
  if (!signs->regular)
    memcpy(brick->usable, signs->usable, sizeof brick->usable);
  brick->welded = true;
  iso_extract_kernels()->find_crossings(brick);
  iso_extract_kernels()->connect(&job->surface, brick);
}

/* Without memory for it, the brick is simply extracted again next time. */
static iso_edge_cache *remember(const fill_job *job, const iso_brick *brick) {
  iso_edge_cache *edge_cache = iso_edge_cache_create(job->plan->pool, &job->surface, brick,
                                                     brick->own_vertex_count, sizeof(kept_signs));
  if (!edge_cache)
    return NULL;
  kept_signs *signs = (kept_signs *)(edge_cache + 1);
  memcpy(signs->inside, brick->inside, sizeof brick->inside);
  signs->regular = brick->regular;
  if (!brick->regular)
    memcpy(signs->usable, brick->usable, sizeof brick->usable);
  return edge_cache;
}

static void write_points(const fill_job *job, iso_brick *brick, int64_t number) {
  const iso_mesh *mesh = job->mesh;
  const iso_counted_brick *counted = &job->counted->bricks[number];
  const int64_t first = counted->first_point;
  float shifted[3 * ISO_BRICK_MAX_VERTICES];
  iso_vertex_out out = {
      .positions = mesh->point_type == ISO_FLOAT64 ? shifted : (float *)mesh->points + 3 * first,
      .normals = mesh->normals ? mesh->normals + 3 * first : NULL,
      .gradients = mesh->gradients ? mesh->gradients + 3 * first : NULL};
  iso_edge_cache **edge_cache =
      job->counted->edge_caches ? &job->counted->edge_caches[number] : NULL;
  int32_t at[3];
  iso_plan_brick_position(job->plan, counted->id, at);
  if (edge_cache && iso_edge_cache_is_valid(*edge_cache, job->surface.isovalue)) {
    recall(job, *edge_cache, at, brick);
    iso_extract_kernels()->move_vertices(&job->surface, brick, *edge_cache, &out);
  } else {
    iso_brick_classify(&job->surface, at, true, brick);
    if (number + 1 < job->counted->brick_count) {
      iso_plan_brick_position(job->plan, counted[1].id, at);
      iso_brick_expect(&job->surface, at, brick);
    }
    (job->needs_triangles ? iso_extract_kernels()->connect
                          : iso_extract_kernels()->list_vertices)(&job->surface, brick);
    if (edge_cache) {
      iso_edge_cache_destroy(job->plan->pool, *edge_cache);
      out.edge_cache = *edge_cache = remember(job, brick);
    }
    iso_extract_kernels()->place_vertices(&job->surface, brick, brick->own_vertex_count, &out);
  }
  iso_mesh_write_points(mesh, first, brick->own_vertex_count, out.positions, job->shift,
                        job->surface.isovalue);
}

static void write_channels(const fill_job *job, const iso_brick *brick,
                           const iso_counted_brick *counted) {
  const iso_mesh *mesh = job->mesh;
  if (mesh->channel_count == 0 && !mesh->sample_ids && !mesh->cell_ids)
    return;
  int64_t starts[ISO_BRICK_MAX_VERTICES];
  int64_t ends[ISO_BRICK_MAX_VERTICES];
  int64_t cells[ISO_BRICK_MAX_TRIANGLES];
  iso_brick_edge_ends(&job->plan->volume, brick, brick->own_vertex_count, starts, ends);
  for (int t = 0; t < brick->triangle_count; ++t)
    cells[t] = iso_cell_at(&job->plan->volume, brick, brick->triangle_cells[t]);
  iso_mesh_write_carried(mesh, counted->first_point,
                         &(iso_edge_points){starts, ends, brick->weights, brick->own_vertex_count},
                         counted->first_triangle, cells, brick->triangle_count);
}

static void fill_bricks(void *context, int64_t begin, int64_t end, int worker) {
  const fill_job *job = context;
  const iso_counted_brick *bricks = job->counted->bricks;
  const iso_counted_brick *last = bricks + job->counted->brick_count - 1;
  iso_brick *brick = &job->bricks.of_worker[worker];
  /* Ids rise, so the upper neighbours are found by walking along beside the brick. A neighbour
   * that is not listed owns none of its edges, and is never looked at. */
  int64_t steps[7];
  const iso_counted_brick *owners[7];
  for (int octant = 0; octant < 7; ++octant) {
    steps[octant] =
        (octant & 1) +
        job->plan->size[0] * ((octant >> 1 & 1) + (int64_t)job->plan->size[1] * (octant >> 2));
    owners[octant] = first_from(job->counted, bricks[begin].id + steps[octant]);
  }
  for (const iso_counted_brick *counted = bricks + begin; counted < bricks + end; ++counted) {
    write_points(job, brick, counted - bricks);
    for (int octant = 0; job->mesh->corners && octant < 7; ++octant)
      while (owners[octant] < last && owners[octant]->id < counted->id + steps[octant])
        ++owners[octant];
    if (job->mesh->corners)
      iso_mesh_kernels()->weld_triangles(brick, counted, owners, job->mesh);
    write_channels(job, brick, counted);
  }
}

static bool buffers_suit(const iso_mesh_plan *plan, const iso_mesh *mesh) {
  const bool ids_fit = mesh->id_type == ISO_INT64 ||
                       (mesh->id_type == ISO_INT32 && plan->triangle_count <= INT32_MAX / 3);
  if (!ids_fit || !iso_type_is_real(mesh->point_type) ||
      (mesh->scalars && !iso_type_is_real(mesh->scalar_type)) || !mesh->points ||
      (!mesh->corners && !(plan->keeps_triangles && !mesh->offsets)) ||
      (mesh->channel_count > 0 && !mesh->channels))
    return false;
  for (int32_t c = 0; c < mesh->channel_count; ++c)
    if (!iso_array_is_valid(&mesh->channels[c].source) || !mesh->channels[c].values ||
        !iso_is_read_with(&mesh->channels[c].source, &plan->volume))
      return false;
  return true;
}

iso_status iso_mesh_fill(const iso_mesh_plan *plan, const iso_mesh *mesh,
                         const iso_progress *progress) {
  if (!plan || !mesh || !buffers_suit(plan, mesh))
    return ISO_BAD_ARGUMENT;
  fill_job job = {.plan = plan, .mesh = mesh, .needs_triangles = mesh->corners || mesh->cell_ids};
  for (int32_t c = 0; c < mesh->channel_count; ++c)
    job.needs_triangles = job.needs_triangles || mesh->channels[c].source.on_cells;

  if (mesh->point_type == ISO_FLOAT64) {
    double bounds[6];
    iso_volume_bounds(&plan->volume, bounds);
    iso_choose_shift(bounds, job.shift);
  }
  if (mesh->offsets)
    iso_fill_values(mesh->id_type, 0, 1, mesh->offsets);
  if (plan->adaptive)
    return iso_adaptive_fill(plan, mesh, job.shift, progress);
  iso_status status = iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  int64_t done = 0;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    job.counted = &plan->surfaces[i];
    job.surface = iso_surface_of(&plan->volume, job.counted->isovalue, job.shift);
    job.surface.chosen_bricks = job.counted->chosen_bricks;
    status = iso_plan_run(
        plan, (iso_brick_run){job.counted, job.counted->brick_count, mesh, progress, &done},
        fill_bricks, &job);
  }
  iso_free(job.bricks.of_worker);
  return status;
}
