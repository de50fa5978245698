/* ISO_RAY_PROPAGATION, after Liu (2008). It yields bricks in waves: those that rays have come to,
 * and the neighbours of the wave before. ray_finder.c has the rays, and propagation.c the waves.
 *
 * A ray's test against a brick's triangles is the depth buffer's own, at its pixel: the brick is
 * drawn, and the ray has hit if the brick then owns that sample. Else the ray goes on. */
#ifndef ISO_ENGINE_FINDERS_RAY_STATE_H
#define ISO_ENGINE_FINDERS_RAY_STATE_H

#include "engine/finders/finder.h"
#include "visibility/ray_grid.h"
#include "visibility/ray_packet.h"

/* What one hit has spread to. Groups outlast their view, until the surface changes. */
typedef struct iso_group {
  iso_part_node seed;
  double hit[3]; /* relative to the scene's shift */
  iso_pixel pixel;
  int32_t bricks;
  bool shows_again; /* its seed does, in a later view */
} iso_group;

enum { ISO_NO_GROUP = -1 };

typedef struct iso_member {
  iso_part_node brick;
  int32_t group;
} iso_member;

typedef struct iso_wave_brick {
  iso_part_node brick;
  int32_t group;
  bool of_ray; /* and so a seed, if the ray at the pixel hits it */
  bool covered;
  uint8_t faces; /* bit 2 axis + side for each that the surface crosses */
  iso_pixel pixel;
  float widest_angle; /* from its group's ray, on the way to it */
} iso_wave_brick;

typedef ISO_LIST(iso_wave_brick) iso_wave;

typedef struct iso_rays {
  const iso_pass_context *context;
  iso_propagation options;       /* the request's, when the pass began */
  ISO_LIST(iso_live_tree) trees; /* one for each part */

  iso_ray_grid grid;
  iso_ray_grid dynamic_grid;
  bool awaits_first_group; /* to size the dynamic grid by */
  iso_rect first_group;
  bool aims_at_seeds;
  bool is_pruned;
  bool saw_foreign_bricks; /* which other ranks extract */
  int32_t last_stride;

  ISO_LIST(iso_ray_space) spaces;
  ISO_LIST(iso_pixel) pixels; /* of the rays that are under way */
  ISO_LIST(iso_part_node) found;
  ISO_LIST(iso_part_node) to_prune;
  ISO_LIST(uint8_t) tiles; /* where a ray may still find something */

  iso_wave wave;
  iso_wave next_wave;
  size_t wave_noted;
  ISO_LIST(iso_group) groups;
  ISO_LIST(iso_member) members;
  uint32_t surface; /* the cache's version, for the groups */
} iso_rays;

/* Casts only the coarsest grids, and so does not find all that is visible. */
extern const iso_finder_type iso_few_rays_finder;

/* The rest is in propagation.c. Functions that return bool return false if memory ran out. */

/* Notes where the surface leaves the bricks of the wave that have these patches. */
void iso_note_faces(iso_rays *rays, const iso_placed_patch *patches, size_t count);
/* Replaces the wave by the neighbours that it spreads to. */
bool iso_spread_wave(iso_rays *rays);
/* Lists the pixels of the seeds of earlier views. */
bool iso_aim_at_seeds(iso_rays *rays);
/* Makes a wave of the groups whose seeds those rays have found again. */
bool iso_recall_groups(iso_rays *rays);

#endif
