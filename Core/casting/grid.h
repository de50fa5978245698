/* One part as rays see it. They travel in "ray space", whose coordinates rise with the samples'
 * numbers: they are those numbers in an image, and about one unit a cell on a rectilinear grid. */
#ifndef ISO_CASTING_GRID_H
#define ISO_CASTING_GRID_H

#include "detail/scope.h"
#include "scene/surface_set.h"

typedef struct iso_cast_grid {
  const iso_part *part;
  const iso_piece_source *sources; /* its surfaces, one for each isovalue */
  uint32_t first_surface;          /* the first one's place in the set */
  size_t isovalue_count;

  iso_projection projection;
  iso_planes planes;
  iso_box box;
  bool shows_fronts_mirrored; /* a triangle's front is that which the case table calls its back */

  bool rectilinear;
  const float *positions[3];     /* if so, of each sample */
  const float *inverse_spans[3]; /* in grid units, from the sample before to the one after */
  const float *least_inside;     /* for each isovalue, the least float that is not below it */
  int32_t
      level_starts[32]; /* for each level of the index: its first id, and its strides in y and z */
  int32_t level_strides[2][32];
  bool has_small_index; /* its ranges are floats, and 32 bits number them */
  ISO_LIST(float) tables;
} iso_cast_grid;

/* A grid starts as zeros, and can be aimed again. The planes are relative to the shift. */
iso_status iso_cast_grid_aim(iso_cast_grid *grid, const iso_surface_set *surfaces, size_t part,
                             const iso_camera *camera, const double shift[3],
                             const iso_planes *planes);

static inline iso_node iso_cast_grid_root(const iso_cast_grid *grid) {
  return (iso_node){.level = grid->part->index->level_count - 1};
}

/* Where the plane of samples with that number lies. */
static inline double iso_cast_grid_position(const iso_cast_grid *grid, int axis, int64_t plane) {
  return grid->rectilinear ? grid->positions[axis][plane] : (double)plane;
}

iso_box iso_cast_grid_box(const iso_cast_grid *grid, iso_node node);

/* Whether any of its isovalues may cross the node. */
bool iso_cast_grid_has(const iso_cast_grid *grid, iso_node node);

#endif
