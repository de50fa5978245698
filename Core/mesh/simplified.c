#include "mesh/simplified.h"

#include "extract/kernels.h"
#include "mesh/output.h"
#include "simplify/simplify.h"
#include "volume/array.h"

#include <stdlib.h>

enum { ITEMS_READ_TOGETHER = 1 << 13, ITEMS_IN_A_TASK = ISO_MESH_BATCH, RECENT_BITS = 12 };

struct iso_simplified {
  iso_simple_triangles triangles;
  ISO_LIST(iso_key) edges; /* of the points, rising */
};

void iso_simplified_destroy(iso_simplified *simplified) {
  if (!simplified)
    return;
  iso_free(simplified->triangles.items);
  iso_free(simplified->edges.items);
  iso_free(simplified);
}

size_t iso_simplified_bytes(const iso_simplified *simplified) {
  return simplified ? simplified->triangles.capacity * sizeof(iso_simple_triangle) +
                          simplified->edges.capacity * sizeof(iso_key)
                    : 0;
}

static int by_key(const void *a, const void *b) {
  return (*(const iso_key *)a > *(const iso_key *)b) - (*(const iso_key *)a < *(const iso_key *)b);
}

static bool list_points(iso_simplified *mesh) {
  /* A point's triangles mostly come close together, so this leaves few twins to sort. */
  iso_key recent[1 << RECENT_BITS];
  memset(recent, 0xff, sizeof recent);
  for (size_t i = 0; i < 3 * mesh->triangles.count; ++i) {
    const iso_key edge = mesh->triangles.items[i / 3].corners[i % 3];
    iso_key *seen = &recent[edge * 0x9e3779b97f4a7c15U >> (64 - RECENT_BITS)];
    if (*seen != edge && !ISO_APPEND(mesh->edges, edge))
      return false;
    *seen = edge;
  }
  if (mesh->edges.count > 0)
    qsort(mesh->edges.items, mesh->edges.count, sizeof(iso_key), by_key);
  size_t kept = 0;
  for (size_t i = 0; i < mesh->edges.count; ++i)
    if (kept == 0 || mesh->edges.items[i] != mesh->edges.items[kept - 1])
      mesh->edges.items[kept++] = mesh->edges.items[i];
  mesh->edges.count = kept;
  return true;
}

static int64_t point_on(const iso_simplified *mesh, iso_key edge) {
  const iso_key *found = mesh->edges.items;
  for (size_t count = mesh->edges.count; count > 1; count -= count / 2)
    found += found[count / 2] <= edge ? count / 2 : 0;
  return found - mesh->edges.items;
}

typedef struct fill_job {
  const iso_mesh *mesh;
  const double *shift;
  iso_key_layout keys;
  iso_bricks bricks;
  const iso_simplified *simplified;
  iso_surface surface;
  int64_t first_point;
  int64_t first_triangle;
} fill_job;

static iso_node brick_of(const fill_job *job, iso_key key) {
  iso_node brick = {.level = 0};
  for (int axis = 0; axis < 3; ++axis)
    brick.at[axis] = iso_key_brick(&job->keys, key, axis);
  return brick;
}

/* Lists the edges from the first on that lie in its brick. */
static int list_edges(const fill_job *job, const iso_key *edges, int most, iso_brick *brick) {
  int count = 0;
  for (; count < most && (edges[count] ^ edges[0]) >> ISO_KEY_BRICK_SHIFT == 0; ++count) {
    int32_t start[3];
    int32_t place = 0;
    iso_key_sample(&job->keys, edges[count], start);
    for (int axis = 0; axis < 3; ++axis)
      place += (start[axis] % ISO_BRICK_CELLS + 1) * iso_tile_step(axis);
    brick->edges[count] = (uint16_t)(4 * place + iso_key_axis(edges[count]));
  }
  return count;
}

static void fill_points(void *context, int64_t begin, int64_t end, int worker) {
  const fill_job *job = context;
  const iso_mesh_writer writer = {job->mesh, job->surface, job->shift,
                                  .carries_to_points = iso_mesh_carries(job->mesh, false)};
  iso_brick *brick = &job->bricks.of_worker[worker];
  for (int count = 0; begin < end; begin += count) {
    const iso_key *edges = job->simplified->edges.items + begin;
    const iso_node node = brick_of(job, *edges);
    iso_brick_classify(&job->surface, node.at, true, brick);
    count = list_edges(job, edges, (int)ISO_MIN(end - begin, ISO_MESH_BATCH), brick);
    iso_point_batch batch;
    const iso_vertex_out out = iso_mesh_begin_points(&writer, job->first_point + begin, &batch);
    iso_extract_kernels()->place_vertices(&job->surface, brick, count, &out);
    memcpy(batch.weights, brick->weights, (size_t)count * sizeof *batch.weights);
    iso_brick_edge_ends(job->surface.volume, brick, count, batch.starts, batch.ends);
    iso_mesh_end_points(&writer, job->first_point + begin, count, &out, &batch);
  }
}

static void fill_triangles(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const fill_job *job = context;
  const iso_mesh *mesh = job->mesh;
  for (int64_t t = begin; t < end; ++t) {
    const iso_simple_triangle *triangle = &job->simplified->triangles.items[t];
    const int64_t id = job->first_triangle + t;
    for (int k = 0; mesh->corners && k < 3; ++k)
      iso_set_id(mesh->id_type, mesh->corners, 3 * id + k,
                 job->first_point + point_on(job->simplified, triangle->corners[k]));
    if (mesh->offsets)
      iso_set_id(mesh->id_type, mesh->offsets, id + 1, 3 * (id + 1));
    int32_t at[3];
    iso_key_sample(&job->keys, triangle->cell, at);
    const int64_t cell = iso_cell_id(job->surface.volume, at[0], at[1], at[2]);
    iso_mesh_carry_to_triangles(mesh, id, &cell, 1);
  }
}

/* Of a store, reads what those points or triangles need. */
static iso_status fetch(const fill_job *job, bool on_cells, int64_t begin, int64_t end) {
  const iso_volume *volume = job->surface.volume;
  for (int64_t i = begin; iso_is_paged(&volume->field) && i < end; ++i) {
    const iso_node brick = brick_of(job, on_cells ? job->simplified->triangles.items[i].cell
                                                  : job->simplified->edges.items[i]);
    if (!on_cells)
      iso_request_field(volume, brick);
    for (int32_t c = 0; c < job->mesh->channel_count; ++c)
      if (job->mesh->channels[c].source.on_cells == on_cells)
        iso_request_array(&job->mesh->channels[c].source, brick);
  }
  iso_fetch_requested(volume);
  return iso_take_read_error(volume);
}

static iso_status fill_items(fill_job *job, bool on_cells, int64_t count,
                             iso_surface_progress progress) {
  iso_status status = ISO_OK;
  for (int64_t begin = 0; status == ISO_OK && begin < count; begin += ITEMS_READ_TOGETHER) {
    const int64_t end = ISO_MIN(begin + ITEMS_READ_TOGETHER, count);
    if ((status = fetch(job, on_cells, begin, end)) != ISO_OK)
      break;
    iso_parallel_for(begin, end, ITEMS_IN_A_TASK, on_cells ? fill_triangles : fill_points, job);
    status = iso_take_read_error(job->surface.volume);
    if (status == ISO_OK &&
        !iso_report_surface(&progress, (on_cells + (double)end / (double)count) / 2))
      status = ISO_ABORTED;
  }
  return status;
}

static iso_status fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                       const iso_progress *progress) {
  fill_job job = {mesh, shift, .keys = iso_key_layout_of(&plan->volume)};
  iso_status status = iso_bricks_reserve(&job.bricks) ? ISO_OK : ISO_OUT_OF_MEMORY;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i) {
    const iso_counted_surface *surface = &plan->surfaces[i];
    const iso_surface_progress part = {progress, i, plan->surface_count};
    job.simplified = surface->simplified;
    job.surface = iso_surface_of(&plan->volume, surface->isovalue, shift);
    if (mesh->points)
      status = fill_items(&job, false, surface->point_count, part);
    if (status == ISO_OK)
      status = fill_items(&job, true, surface->triangle_count, part);
    job.first_point += surface->point_count;
    job.first_triangle += surface->triangle_count;
  }
  iso_free(job.bricks.of_worker);
  return status;
}

static const iso_mesher MESHER = {fill, iso_mark_by_cell_ids};

static int64_t bricks_in_layer(const iso_full_surface *surface, const int32_t size[3], int32_t z) {
  int64_t count = 0;
  for (int32_t y = 0; y < size[1]; ++y)
    for (int32_t x = 0; x < size[0]; ++x)
      count += iso_brick_has_surface(surface, (iso_node){{x, y, z}, 0});
  return count;
}

/* The layers of bricks that hold this plan's share of the surface. Returns their crossed bricks. */
static int64_t choose_layers(const iso_mesh_plan *plan, const iso_full_surface *surface,
                             int32_t layers[2]) {
  int64_t all = 0;
  for (int32_t z = 0; z < plan->size[2]; ++z)
    all += bricks_in_layer(surface, plan->size, z);
  layers[0] = 0;
  layers[1] = plan->size[2];
  if (plan->shares == 1)
    return all;
  int64_t before[2] = {0, 0};
  for (int end = 0; end < 2; ++end)
    for (layers[end] = 0; before[end] < iso_share_start(plan, all, plan->share + end);)
      before[end] += bricks_in_layer(surface, plan->size, layers[end]++);
  return before[1] - before[0];
}

static iso_status simplify_surface(iso_mesh_plan *plan, const iso_mesh_request *request,
                                   iso_surface_progress progress) {
  iso_counted_surface *counted = &plan->surfaces[progress.surface];
  double bounds[6];
  double shift[3];
  iso_volume_bounds(&plan->volume, bounds);
  iso_choose_shift(bounds, shift);
  iso_full_surface surface = {iso_surface_of(&plan->volume, counted->isovalue, shift),
                              request->index, .keys = iso_key_layout_of(&plan->volume)};
  surface.surface.chosen_bricks = counted->chosen_bricks;
  surface.metric = iso_metric_of(&surface.surface, request->detail->distance);
  int32_t layers[2];
  plan->cells_touched +=
      choose_layers(plan, &surface, layers) * ISO_BRICK_CELLS * ISO_BRICK_CELLS * ISO_BRICK_CELLS;
  iso_simplified *made = counted->simplified = iso_alloc_zeroed(1, sizeof *made);
  const iso_status status =
      made ? iso_simplify(&surface, layers, &(iso_progress){iso_report_surface, &progress},
                          &made->triangles)
           : ISO_OUT_OF_MEMORY;
  if (status != ISO_OK)
    return status;
  if (!list_points(made))
    return ISO_OUT_OF_MEMORY;
  plan->point_count += counted->point_count = (int64_t)made->edges.count;
  plan->triangle_count += counted->triangle_count = (int64_t)made->triangles.count;
  return ISO_OK;
}

iso_status iso_simplified_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                                const iso_progress *progress) {
  plan->mesher = &MESHER;
  iso_status status = ISO_OK;
  for (int32_t i = 0; status == ISO_OK && i < plan->surface_count; ++i)
    status =
        simplify_surface(plan, request, (iso_surface_progress){progress, i, plan->surface_count});
  return status;
}
