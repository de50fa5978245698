/* How ISO_RAY_PROPAGATION finds what is visible, after Liu (2008), chapters 2 and 3. None of this
 * changes the converged picture. docs/visibility.md gives the method. */
#ifndef ISOSIGHT_RAYS_H
#define ISOSIGHT_RAYS_H

#include <isosight/engine.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_ray_order {
  ISO_REFINING_GRIDS,
  ISO_READ_BACK,   /* in each grid, first the pixels that are still empty */
  ISO_DYNAMIC_GRID /* one grid as fine as the first group is large, and then the refining ones */
} iso_ray_order;

typedef enum iso_stop_rule { ISO_MAXIMUM_COUNT, ISO_CUT_OFF_ANGLE } iso_stop_rule;

typedef struct iso_propagation {
  iso_ray_order order;
  iso_stop_rule stop;
  int32_t most_bricks;    /* that one hit spreads to */
  double cut_off_degrees; /* from its ray. A parallel view counts as 30 degrees high. */
  bool seeds_maps; /* ISO_VISIBILITY_MAPS begins a view that has no patches with a few rays */
} iso_propagation;

iso_propagation iso_usual_propagation(void);

/* Takes effect at the next change of view. Default: iso_usual_propagation(). */
iso_status iso_engine_set_propagation(iso_engine *engine, iso_propagation propagation);

/* The rays cast since the latest change of parts or isovalues. */
int64_t iso_engine_rays_cast(const iso_engine *engine);

#ifdef __cplusplus
}
#endif
#endif
