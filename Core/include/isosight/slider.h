/* Whole meshes of one volume as the isovalue moves, after ISOSLIDER (Chhugani, Vishwanath and
 * Kumar, 2003), and what changes on the way. docs/sliding.md gives the method. */
#ifndef ISOSIGHT_SLIDER_H
#define ISOSIGHT_SLIDER_H

#include "isosight/mesh.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A slider serves one field of one volume. Other samples, flags or coordinates need a new one. */
typedef struct iso_slider iso_slider;

iso_status iso_slider_create(iso_slider **slider);
void iso_slider_destroy(iso_slider *slider);

typedef struct iso_slide {
  /* Valid until the slider's next call. It gives the same surface as a new plan, to within
   * rounding, though perhaps in another order. Only one thread at a time may fill from it. */
  const iso_mesh_plan *plan;
  /* The corners and offsets are those of the plan before, so a fill may leave both NULL. */
  bool keeps_triangles;
  int64_t cells_touched; /* triangulated anew; without a sweep, all those of their bricks */
} iso_slide;

/* As iso_mesh_plan_create_share, but reuses what it can of the last plan. After a failure it starts
 * afresh. */
iso_status iso_slider_plan(iso_slider *slider, const iso_mesh_request *request, int32_t share,
                           int32_t shares, const iso_progress *progress, iso_slide *slide);

size_t iso_slider_bytes(const iso_slider *slider);

/* Writes a byte for each triangle: 1 if its cell had other triangles, or none, at the earlier
 * isovalue of its surface. */
iso_status iso_mesh_mark_changes(const iso_mesh_plan *plan, const double *earlier, uint8_t *marks);

/* What a surface is like, without making it. */
typedef struct iso_spectrum_row {
  int64_t triangles;
  int64_t crossed_cells;
  int64_t changed_cells;  /* whose triangles are not those of the isovalue before */
  int64_t euler_quarters; /* four times the Euler characteristic, if the surface is closed */
} iso_spectrum_row;

enum { ISO_MAX_SPECTRUM = 1 << 14 };

/* Adds to a row for each of the rising isovalues, in one pass over the samples. Of a store that
 * ranks share, it counts this rank's part. */
iso_status iso_add_spectrum(const iso_volume *volume, const iso_index *index,
                            const double *isovalues, int32_t count, const iso_progress *progress,
                            iso_spectrum_row *rows);

#ifdef __cplusplus
}
#endif
#endif
