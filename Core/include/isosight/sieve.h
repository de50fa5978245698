/* Triangle culling. A "sieve" takes the patches that a scene draws, and keeps only the triangles
 * that may own a pixel of one picture. That pays where drawing a triangle costs more than testing
 * it, as in a software renderer. One thread at a time may use a sieve. */
#ifndef ISOSIGHT_SIEVE_H
#define ISOSIGHT_SIEVE_H

#include <isosight/engine.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_sieve iso_sieve;

iso_status iso_sieve_create(iso_sieve **culler);
void iso_sieve_destroy(iso_sieve *culler);

/* Finds the triangles to keep. They must be opaque, and the renderer must snap their vertices to
 * 1/256 pixel or finer. */
iso_status iso_sieve_run(iso_sieve *culler, const iso_scene *scene, const iso_camera *camera);

/* The functions below describe the last run. Its scene must not have changed since. */

/* Returns how many triangles are kept of the drawn patches before that one. Pass the number of
 * drawn patches for the total. */
int64_t iso_sieve_kept_before(const iso_sieve *culler, size_t patch);

/* Writes three indices for each kept triangle, in order: its corners, plus its patch's base. */
void iso_sieve_write(const iso_sieve *culler, const uint32_t *bases, uint32_t *indices);

/* Deferred shading, for a renderer that pays far more for a triangle than for a pixel. Where one
 * triangle surely owns a pixel, Core interpolates its normal, depth and colour to a fragment. Only
 * the triangles of the other pixels are kept, so that the renderer's own rounding decides those. */

/* A rectangle of pixels, which may be empty. Its fragments lie row by row from the bottom. */
typedef struct iso_pixel_span {
  int32_t x, y, width, height;
  int64_t first_fragment;
} iso_pixel_span;

typedef struct iso_deferred {
  const iso_pixel_span *spans; /* valid until the next run */
  size_t span_count;
  int64_t fragment_count;
} iso_deferred;

/* As iso_sieve_run, but with deferred shading. */
iso_status iso_sieve_defer(iso_sieve *culler, const iso_scene *scene, const iso_camera *camera,
                           iso_deferred *deferred);

/* With colours, four more floats follow each vertex and each fragment. Pass NULL for none. */
typedef struct iso_vertex_colors {
  iso_type type;               /* ISO_UINT8 for RGBA, or ISO_FLOAT32 for two texture coordinates */
  const void *const *of_patch; /* for each drawn patch, those of its vertices */
} iso_vertex_colors;

/* The floats that the two functions below write for each vertex, and for each fragment. */
static inline int iso_deferred_vertex_floats(bool colored) {
  return colored ? 10 : 6;
}
static inline int iso_fragment_floats(bool colored) {
  return colored ? 8 : 4;
}

/* Writes a position and a normal for each corner of each kept triangle. */
void iso_sieve_write_vertices(const iso_sieve *culler, const iso_vertex_colors *colors,
                              float *vertices);

/* Writes a normal and a window depth for each pixel of each span. The depth is negative if the
 * triangle is seen from behind, and ISO_NO_FRAGMENT where there is nothing to draw. */
#define ISO_NO_FRAGMENT 2.0F
void iso_sieve_write_fragments(const iso_sieve *culler, const iso_vertex_colors *colors,
                               float *fragments);

#ifdef __cplusplus
}
#endif
#endif
