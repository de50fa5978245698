/* An engine, beside the whole meshes whose picture it must give. */
#ifndef ISO_TEST_VIEWERS_H
#define ISO_TEST_VIEWERS_H

#include "cameras.h"
#include "pictures.h"
#include <isosight/rays.h>

typedef struct viewer {
  iso_engine *engine;
  const iso_scene *scene;
  surface *wholes; /* one for each part */
  size_t part_count;
  iso_camera camera;
} viewer;

iso_part part_of(iso_volume volume, uint32_t tag);
/* From now on, new engines use rays, each with options at random. */
void use_rays(void);
bool is_using_rays(void);
iso_engine *empty_engine(void);
viewer viewer_of_parts(const iso_part *parts, size_t part_count, const double *isovalues,
                       size_t isovalue_count);
viewer viewer_of(const iso_volume *volume, double isovalue);

void move_to(viewer *moved, pose to);
void take_smallest_step(const viewer *stepped);
void converge(iso_engine *engine);
void look_from(viewer *moved, pose to); /* moves and converges */

int64_t extracted(const viewer *by);
int64_t drawn(const viewer *by);

/* Returns the pixels that the picture covers. */
int64_t assert_exact_picture(const viewer *of);

/* The totals, slots and bounds agree with the patches, and no patch is drawn twice. */
void assert_sound_scene(const iso_scene *scene);

/* Of the format and the drawn patches in order, without serials and slots. */
uint64_t hash_scene(const iso_scene *scene);
uint64_t hash_patch(const iso_scene *scene, const iso_patch *patch);

iso_pick_mesh pick_mesh_of(const iso_scene *scene);

#endif
