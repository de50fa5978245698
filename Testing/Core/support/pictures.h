/* A plain rasteriser by OpenGL's rules, in doubles and 64-bit integers. It keeps only depths. */
#ifndef ISO_TEST_PICTURES_H
#define ISO_TEST_PICTURES_H

#include "isosight/engine.h"
#include "surfaces.h"

typedef struct picture {
  iso_camera camera;
  double *depths; /* 1 where nothing was drawn */
  bool *passed;   /* if not NULL, drawing only notes here whether a sample would pass */
  double *slopes; /* if not NULL, the most that each depth changes over a pixel in x and in y */
} picture;

picture blank_picture(iso_camera camera);
void draw_surface(const picture *onto, const surface *drawn);
void draw_scene(const picture *onto, const iso_scene *scene);

int64_t covered_pixels(const picture *of);
int64_t differing_pixels(const picture *a, const picture *b);

picture picture_of_surface(iso_camera camera, const surface *drawn);
picture picture_of_scene(iso_camera camera, const iso_scene *scene);

#endif
