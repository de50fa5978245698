/* What there is to draw. A volume is cut into "bricks" of 8^3 cells, and the triangles of one brick
 * at one isovalue are a "patch". A scene is a set of patches, and a list of those that the picture
 * needs. An engine keeps one scene, and a receiver keeps a copy of it on another machine. */
#ifndef ISOSIGHT_SCENE_H
#define ISOSIGHT_SCENE_H

#include "isosight/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Where a patch comes from. */
typedef struct iso_patch_origin {
  uint32_t tag;       /* its part's */
  uint32_t isovalue;  /* position in the list of isovalues */
  int32_t corner[3];  /* its brick's first sample */
  int32_t samples[3]; /* the volume's size, which numbers samples and cells */
  int32_t level;      /* of detail: its cells are 2^level samples wide */
} iso_patch_origin;

/* The triangles of one brick at one isovalue. It never changes. */
typedef struct iso_patch {
  uint64_t serial; /* unique in this process, and never 0 */
  uint32_t slot;   /* small and unique in its scene, but used again after the patch is gone */
  uint32_t vertex_count;
  uint32_t triangle_count;
  iso_patch_origin origin;
  float bounds[6];
  void *values;      /* a tuple for each vertex, in the scene's value format */
  float *positions;  /* 3 for each vertex, relative to the scene's shift */
  float *normals;    /* 3 for each vertex */
  uint16_t *corners; /* 3 for each triangle */
  /* Each vertex's nearest sample and each triangle's cell, as x + 16 y + 256 z in its brick's
   * cells. */
  uint16_t *samples;
  uint16_t *cells;
  /* Patches with the same shape have the same corners, so those need not be uploaded again. A patch
   * that has slid from another has its shape, and any other has its own serial here. */
  uint64_t shape;
  uint32_t earlier_slot; /* of the patch that it has slid from */
} iso_patch;

enum {
  ISO_MAX_VALUE_COMPONENTS = 16,
  ISO_PATCH_MAX_TRIANGLES = 16384,
  ISO_PATCH_MAX_VERTICES = 3 * ISO_PATCH_MAX_TRIANGLES
};

typedef struct iso_scene_format {
  double shift[3]; /* keeps float positions precise on a volume far from the origin */
  iso_type value_type;
  int32_t value_components; /* 0 when patches carry no values */
} iso_scene_format;

/* What these functions return is valid until the scene's owner is next called. */
typedef struct iso_scene iso_scene;

const iso_scene_format *iso_scene_get_format(const iso_scene *scene);

/* Changes whenever the draw list does, to a number that no other scene has had. */
uint64_t iso_scene_revision(const iso_scene *scene);

size_t iso_scene_drawn_count(const iso_scene *scene);
const iso_patch *const *iso_scene_drawn(const iso_scene *scene);
int64_t iso_scene_drawn_vertices(const iso_scene *scene);
int64_t iso_scene_drawn_triangles(const iso_scene *scene);

/* One more than the greatest slot in use, and a slot's patch, drawn or cached, or NULL. */
size_t iso_scene_slot_count(const iso_scene *scene);
const iso_patch *iso_scene_patch(const iso_scene *scene, size_t slot);

/* The memory of all patches, drawn or cached. */
size_t iso_scene_bytes(const iso_scene *scene);

/* The drawn patches as one unwelded mesh that names the volume's samples and cells, for picking.
 * The caller sizes the buffers by the drawn vertices and triangles. */
typedef struct iso_pick_mesh {
  double *points;      /* 3 for each vertex, with the shift added */
  int64_t *sample_ids; /* for each vertex */
  int64_t *corners;    /* 3 for each triangle */
  int64_t *cell_ids;   /* for each triangle */
  uint32_t *tags;      /* for each triangle */
  int64_t first_id;    /* of the first vertex, for a mesh that joins several scenes */
} iso_pick_mesh;

void iso_scene_pick_mesh(const iso_scene *scene, const iso_pick_mesh *mesh);

/* A triangle of less than full detail spans many cells. This is the one in which the line through
 * two points meets the triangle's plane, in the part with that tag, or -1, as on a curvilinear
 * grid. */
int64_t iso_scene_cell_on_line(const iso_scene *scene, uint32_t tag, const double triangle[9],
                               const double line[6]);

#ifdef __cplusplus
}
#endif
#endif
