/* What counting leaves for filling. Each edge has one owner, the brick with its lower sample among
 * its first 8^3, and a brick finds its neighbours' point ids by counting their bits. */
#ifndef ISO_MESH_PLAN_H
#define ISO_MESH_PLAN_H

#include "extract/brick.h"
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
  uint8_t *chosen_bricks;
  iso_counted_brick *bricks; /* those that span the isovalue, by id */
  int64_t brick_count;
} iso_counted_surface;

struct iso_mesh_plan {
  iso_volume volume;
  int32_t size[3]; /* in bricks */
  iso_counted_surface *surfaces;
  int32_t surface_count;
  int64_t brick_count;
  int64_t point_count;
  int64_t triangle_count;
};

void iso_plan_brick_position(const iso_mesh_plan *plan, int64_t id, int32_t at[3]);

/* Runs a task over one surface's bricks, reporting now and then; *done counts over all surfaces.
 * False if the report aborted it. */
bool iso_plan_for_each_brick(const iso_mesh_plan *plan, const iso_counted_surface *surface,
                             iso_task *task, void *context, const iso_progress *progress,
                             int64_t *done);

#endif
