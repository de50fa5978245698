/* What counting leaves for filling. Each edge has one owner, the brick with its lower sample among
 * its first 8^3, and a brick finds its neighbours' point ids by counting their bits. */
#ifndef ISO_MESH_PLAN_H
#define ISO_MESH_PLAN_H

#include "detail/piece.h"
#include "extract/carry.h"
#include "extract/edge_cache.h"
#include "index/octree.h"
#include "isosight/mesh.h"
#include "runtime/parallel.h"

enum { ISO_OWNED_WORDS = 3 * ISO_BRICK_CELLS };

typedef struct iso_counted_brick {
  uint64_t owned[ISO_OWNED_WORDS]; /* word 8 axis + z has bit x + 8 y */
  uint16_t points_before[ISO_OWNED_WORDS];
  int64_t id;
  int64_t first_point; /* the counts themselves, until they are summed */
  int64_t first_triangle;
} iso_counted_brick;

typedef struct iso_counted_surface {
  double isovalue;
  uint8_t *chosen_bricks;       /* a byte for each node, or NULL for all */
  iso_counted_brick *bricks;    /* those that span the isovalue, by id */
  iso_edge_cache **edge_caches; /* in a slider that keeps them: for each brick, or NULL */
  int64_t brick_count;
} iso_counted_surface;

typedef struct iso_adaptive_plan iso_adaptive_plan;

struct iso_mesh_plan {
  iso_adaptive_plan *adaptive; /* with levels of detail, in place of the surfaces' bricks */
  iso_volume volume;
  iso_pool *pool; /* of the edge caches */
  bool keeps_triangles;
  int32_t size[3]; /* in bricks */
  iso_counted_surface *surfaces;
  int32_t surface_count;
  int32_t share;
  int32_t shares;
  int64_t brick_count;
  int64_t point_count;
  int64_t triangle_count;
};

void iso_plan_brick_position(const iso_mesh_plan *plan, int64_t id, int32_t at[3]);

/* A job over a list of bricks. *done counts over all surfaces. */
typedef struct iso_brick_run {
  const iso_counted_surface *surface; /* or NULL for the adaptive pieces */
  int64_t count;
  const iso_mesh *mesh; /* NULL while counting */
  const iso_progress *progress;
  int64_t *done;
} iso_brick_run;

/* Runs a task over them, in batches between which it reads a store and reports. */
iso_status iso_plan_run(const iso_mesh_plan *plan, iso_brick_run run, iso_task *task,
                        void *context);

iso_status iso_check_request(const iso_mesh_request *request, int32_t share, int32_t shares);
bool iso_is_adaptive(const iso_mesh_request *request);

/* The two halves of making a plan. A brick that has an edge cache is taken as counted. */
iso_status iso_plan_list(const iso_mesh_request *request, int32_t share, int32_t shares,
                         iso_mesh_plan **plan);
iso_status iso_plan_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                          const iso_progress *progress);

iso_status iso_adaptive_mark(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks);

/* The cells whose corners lie on other sides in the two bricks' rows, at a place in the tile. */
bool iso_cell_differs(const iso_rows one, const iso_rows other, int32_t place);

iso_brick_spec iso_adaptive_spec(const iso_adaptive_plan *plan, int64_t piece);

/* The first of that many items that falls to a share. */
static inline int64_t iso_share_start(const iso_mesh_plan *plan, int64_t count, int32_t share) {
  return count / plan->shares * share + count % plan->shares * share / plan->shares;
}

iso_status iso_adaptive_count(iso_mesh_plan *plan, const iso_mesh_request *request,
                              const iso_progress *progress);
iso_status iso_adaptive_fill(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                             const iso_progress *progress);
void iso_adaptive_destroy(iso_adaptive_plan *plan);

static inline int64_t iso_get_id(iso_type type, const void *ids, int64_t i) {
  return type == ISO_INT32 ? ((const int32_t *)ids)[i] : ((const int64_t *)ids)[i];
}

static inline void iso_set_id(iso_type type, void *ids, int64_t i, int64_t id) {
  if (type == ISO_INT32)
    ((int32_t *)ids)[i] = (int32_t)id;
  else
    ((int64_t *)ids)[i] = id;
}

/* Writes points and their scalars. Float positions may already be in their place. */
void iso_mesh_write_points(const iso_mesh *mesh, int64_t first, int count, const float *positions,
                           const double shift[3], double isovalue);

/* Writes the channels, and the ids of samples and cells. */
void iso_mesh_write_carried(const iso_mesh *mesh, int64_t first_point,
                            const iso_edge_points *points, int64_t first_triangle,
                            const int64_t *cells, int triangle_count);

#endif
