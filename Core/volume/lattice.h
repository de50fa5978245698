/* A bounded number of samples that stand for a whole volume. */
#ifndef ISO_VOLUME_LATTICE_H
#define ISO_VOLUME_LATTICE_H

#include "isosight/volume.h"
#include "volume/fill_value.h"

typedef struct iso_lattice_samples {
  iso_sorted_values values; /* without missing ones and fill values */
  bool has_fill[2];         /* the low or the high end of an index's range may be a fill value */
} iso_lattice_samples;

/* Takes at most `side` samples along each axis, into room for side^3. Check iso_take_read_error. */
iso_lattice_samples iso_sample_lattice(const iso_volume *volume, int side, double *room);

#endif
