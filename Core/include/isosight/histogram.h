/* The distribution of a volume's values, for choosing an isovalue. */
#ifndef ISOSIGHT_HISTOGRAM_H
#define ISOSIGHT_HISTOGRAM_H

#include "isosight/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { ISO_HISTOGRAM_BINS = 256 };

typedef struct iso_histogram {
  double range[2];                    /* zeros if no value is finite */
  int32_t counts[ISO_HISTOGRAM_BINS]; /* even bins over the range; the last includes its end */
} iso_histogram;

/* Counts at most 48 samples along each axis, in a store those of a coarse level, so the cost is
 * bounded. The range is the volume's own, as its index has it, or NULL for that of the samples.
 * An end of it that is a far outlier, as iso_suggest_isovalue finds them, is left out. */
iso_status iso_estimate_histogram(const iso_volume *volume, const double *range,
                                  iso_histogram *histogram);

#ifdef __cplusplus
}
#endif
#endif
