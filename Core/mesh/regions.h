/* A surface that can follow the isovalue cell by cell, after ISOSLIDER. docs/sliding.md gives the
 * method. The volume must suit a sweep.
 *
 * It is divided into regions of 32 x 16 x 16 samples, which share their faces. A region has a
 * change list, the crossed edges that it owns with the values and gradients at their ends, and its
 * triangles. A triangle names edges and not their slots, so filling a hole among the edges changes
 * no triangle, and no region depends on another until the mesh is written. */
#ifndef ISO_MESH_REGIONS_H
#define ISO_MESH_REGIONS_H

#include "mesh/output.h"
#include "mesh/plan.h"
#include "runtime/pool.h"

#include <stdatomic.h>

/* A place is x + 32 y + 512 z. It names a sample, and the cell that starts there. An edge is the
 * place of its start, times 4, plus its axis. */
enum {
  ISO_REGION_ROW = 32,
  ISO_REGION_SIDE = 16,
  ISO_REGION_ROWS = ISO_REGION_SIDE * ISO_REGION_SIDE,
  ISO_REGION_PLACES = ISO_REGION_ROW * ISO_REGION_ROWS,
  ISO_REGION_EDGES = 4 * ISO_REGION_PLACES,
  ISO_CHANGE_BINS = 256
};

static inline int iso_region_shift(int axis) {
  return axis == 0 ? 0 : axis == 1 ? 5 : 9;
}
static inline int iso_region_cells(int axis) {
  return (axis == 0 ? ISO_REGION_ROW : ISO_REGION_SIDE) - 1;
}
static inline int iso_region_coordinate(int place, int axis) {
  return place >> iso_region_shift(axis) & iso_region_cells(axis);
}

/* An edge's ends are two values and two gradients. For samples that floats do not hold, what the
 * two values lack follows. */
enum { ISO_END_GRADIENTS = 2, ISO_END_RESTS = 8, ISO_END_FIELDS = 12 };

typedef struct iso_region_array {
  void *items;
  size_t bytes;
} iso_region_array;

/* All zeros is one that has no surface, and none within the window. */
typedef struct iso_region {
  iso_region_array inside;   /* uint32_t: a bit for each sample */
  iso_region_array changes;  /* uint32_t: bin << 16 | place, sorted by bin */
  iso_region_array edges;    /* uint16_t */
  iso_region_array ends;     /* float */
  iso_region_array on_faces; /* uint32_t: slot << 16 | edge, for the lower neighbours */
  iso_region_array corners;  /* uint16_t[3]: edges */
  iso_region_array cells;    /* uint16_t: of each triangle */
  int change_count;
  int edge_count;
  int on_face_count;
  int triangle_count;
  int64_t first_point;
  int64_t first_triangle;
} iso_region;

/* The values that the change lists cover, in ISO_CHANGE_BINS bins. */
typedef struct iso_window {
  double low;
  double high;
} iso_window;

typedef struct iso_region_set {
  iso_region *all;
  int64_t size[3];
  int64_t count;
  iso_window window;
  double base; /* what the ends' values are less than the samples */
  int end_fields;
  uint16_t case_edges[256][16];
  const uint8_t *triangle_counts;
  /* A small surface takes its arrays from the heap, as a pool's first chunk would dwarf it. */
  bool pooled;
  iso_pool pool;
  _Atomic int64_t array_bytes;
} iso_region_set;

static inline void iso_region_corner(const iso_region_set *regions, int64_t number, int64_t at[3]) {
  for (int axis = 0; axis < 3; number /= regions->size[axis++])
    at[axis] = number % regions->size[axis] * iso_region_cells(axis);
}

static inline float *iso_ends_of(const iso_region_set *regions, const iso_region *region,
                                 int slot) {
  return (float *)region->ends.items + (ptrdiff_t)slot * regions->end_fields;
}

/* A region's arrays are too short for the processor to find them out in time. */
static inline void iso_prefetch_bytes(const void *bytes, size_t count) {
  for (size_t line = 0; line < count; line += 64)
    __builtin_prefetch((const char *)bytes + line, 0, 2);
}

/* Makes room for that many bytes, of which the present ones are kept. */
bool iso_region_reserve(iso_region_set *regions, iso_region_array *array, size_t bytes);
void iso_region_clear(iso_region_set *regions, iso_region *region);

/* Whether the change lists reach that isovalue. */
bool iso_window_holds(iso_window window, double isovalue);

/* What one surface of a plan is to do. Its regions are made if it has none. */
typedef struct iso_move {
  double to;
  iso_window window; /* its present one, or a new one that holds both isovalues */
  int64_t most_changes;
  int64_t most_bytes;
  bool passes_no_sample;
} iso_move;

/* Moves each surface of a plan that a sweep or this function made. It sets *followed to false if
 * the regions cannot follow: near the surface lies a gap, values that floats cannot subtract, or
 * too many changes or bytes. Then, and after a failure, the plan can only be destroyed. */
iso_status iso_regions_move(iso_mesh_plan *plan, const iso_index *index, const iso_move *moves,
                            const iso_progress *progress, bool *followed);

size_t iso_regions_bytes(const iso_region_set *regions);
void iso_regions_destroy(iso_region_set *regions);

#endif
