/* The colours of vertices and fragments, for deferred shading. */
#ifndef ISO_CULLING_COLORS_H
#define ISO_CULLING_COLORS_H

#include "isosight/sieve.h"

/* A vertex's colour as OpenGL would have it. */
static inline void iso_vertex_color(const iso_vertex_colors *colors, size_t patch, size_t vertex,
                                    float color[4]) {
  const void *all = colors->of_patch[patch];
  for (size_t i = 0; i < 4; ++i)
    color[i] = colors->type == ISO_UINT8
                   ? (float)((const uint8_t *)all)[4 * vertex + i] * (1.0F / 255)
               : i < 2 ? ((const float *)all)[2 * vertex + i]
                       : 0;
}

/* At a point that lies that far along a triangle's two sides from its first corner. */
static inline void iso_interpolate_color(const iso_vertex_colors *colors, size_t patch,
                                         const size_t corners[3], const float along[2],
                                         float color[4]) {
  float at[3][4];
  for (int k = 0; k < 3; ++k)
    iso_vertex_color(colors, patch, corners[k], at[k]);
  for (int i = 0; i < 4; ++i)
    color[i] = at[0][i] + along[0] * (at[1][i] - at[0][i]) + along[1] * (at[2][i] - at[0][i]);
}

#endif
