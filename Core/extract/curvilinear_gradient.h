/* A field's gradient on a curvilinear grid, worked out in doubles from the samples themselves. */
#ifndef ISO_EXTRACT_CURVILINEAR_GRADIENT_H
#define ISO_EXTRACT_CURVILINEAR_GRADIENT_H

#include "extract/brick.h"
#include "volume/curvilinear.h"

/* A sample, and its neighbours along each axis, or else itself. */
typedef struct iso_stencil {
  int64_t samples[3][2];
  int64_t centre;
} iso_stencil;

static inline iso_stencil iso_stencil_at(const iso_volume *volume, const int64_t at[3]) {
  iso_stencil around = {.centre = iso_sample_id(volume, at[0], at[1], at[2])};
  for (int64_t axis = 0, step = 1; axis < 3; step *= volume->samples[axis++]) {
    around.samples[axis][0] = around.centre - (at[axis] > 0 ? step : 0);
    around.samples[axis][1] = around.centre + (at[axis] + 1 < volume->samples[axis] ? step : 0);
  }
  return around;
}

static inline double iso_inverse_span(const iso_stencil *around, int axis) {
  return around->samples[axis][0] == around->centre || around->samples[axis][1] == around->centre
             ? 1
             : 0.5;
}

/* At one sample. Differences go across a seam, and leave out missing samples. Where cells collapse,
 * it is the mean over the samples around, all the way round a pole, weighted by their cells'
 * volumes. It is not finite where there is no volume. */
void iso_mean_gradient(const iso_surface *surface, const int64_t centre[3], bool is_collapsed,
                       double gradient[3]);

#endif
