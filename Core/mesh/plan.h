/* What counting leaves for filling, and what the meshers share. */
#ifndef ISO_MESH_PLAN_H
#define ISO_MESH_PLAN_H

#include "detail/piece.h"
#include "index/octree.h"
#include "isosight/mesh.h"
#include "runtime/parallel.h"

/* A way to make a mesh: see sweep.h, bricks.h, regions.h, adaptive.c and simplified.h. Its
 * arguments have been checked. */
typedef struct iso_mesher {
  iso_status (*fill)(const iso_mesh_plan *plan, const iso_mesh *mesh, const double shift[3],
                     const iso_progress *progress);
  iso_status (*mark)(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks);
} iso_mesher;

typedef struct iso_counted_surface {
  double isovalue;
  uint8_t *chosen_bricks; /* a byte for each node, or NULL for all */
  /* The mesher has one of these, or the plan's adaptive pieces. */
  struct iso_sweep *sweep;
  struct iso_region_set *regions;
  struct iso_simplified *simplified;
  struct iso_counted_brick *bricks; /* those that span the isovalue, by id */
  int64_t brick_count;
  /* Unless it has bricks. */
  int64_t point_count;
  int64_t triangle_count;
} iso_counted_surface;

typedef struct iso_adaptive_plan iso_adaptive_plan;

struct iso_mesh_plan {
  const iso_mesher *mesher;
  iso_adaptive_plan *adaptive;
  iso_device *device; /* that fills the bricks, or NULL */
  iso_volume volume;
  bool keeps_triangles;
  int32_t size[3]; /* in bricks */
  iso_counted_surface *surfaces;
  int32_t surface_count;
  int32_t share;
  int32_t shares;
  int64_t brick_count;
  int64_t point_count;
  int64_t triangle_count;
  int64_t cells_touched;
};

/* Progress that stands still while one mesher catches up with another that gave up. */
typedef struct iso_rising_progress {
  const iso_progress *given;
  double reached;
} iso_rising_progress;

bool iso_report_rising(void *context, double fraction);

/* The part of a plan's progress that falls to one of its surfaces. */
typedef struct iso_surface_progress {
  const iso_progress *whole;
  int32_t surface;
  int32_t surfaces;
} iso_surface_progress;

/* A progress's report, with an iso_surface_progress as its context. */
bool iso_report_surface(void *context, double fraction);

/* Runs a task over items in memory, and reports after every so many pieces for each thread. */
iso_status iso_run_reporting(int64_t count, int64_t grain, iso_task *task, void *context,
                             iso_surface_progress progress);

void iso_plan_brick_position(const iso_mesh_plan *plan, int64_t id, int32_t at[3]);

/* A job over a list of bricks. *done counts over all surfaces. */
typedef struct iso_brick_run {
  const iso_counted_surface *surface; /* or NULL for the adaptive pieces */
  int64_t count;
  const iso_mesh *mesh; /* NULL while counting */
  const iso_progress *progress;
  int64_t *done;
} iso_brick_run;

/* Runs a task over them, in batches between which it reads a store and reports. A task
 * that fills on a device gets each batch whole. */
iso_status iso_plan_run(const iso_mesh_plan *plan, iso_brick_run run, iso_task *task,
                        void *context);

iso_status iso_check_request(const iso_mesh_request *request, int32_t share, int32_t shares);
bool iso_is_adaptive(const iso_mesh_request *request);

/* A mesher's mark for samples in memory at full detail. Its fill must take a mesh that has only
 * cell ids. */
iso_status iso_mark_by_cell_ids(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks);

/* The cells whose corners lie on other sides in the two bricks' rows, at a place in the tile. */
bool iso_cell_differs(const iso_rows one, const iso_rows other, int32_t place);

iso_brick_spec iso_adaptive_spec(const iso_adaptive_plan *plan, int64_t piece);

/* The first of that many items that falls to a share. */
static inline int64_t iso_share_start(const iso_mesh_plan *plan, int64_t count, int32_t share) {
  return count / plan->shares * share + count % plan->shares * share / plan->shares;
}

iso_status iso_adaptive_count(iso_mesh_plan *plan, const iso_mesh_request *request,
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

#endif
