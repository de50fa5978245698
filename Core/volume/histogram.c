#include "isosight/histogram.h"

#include "runtime/memory.h"
#include "volume/lattice.h"
#include "volume/source.h"

#include <math.h>

enum { LATTICE = 48 };

static void count_values(iso_lattice_samples samples, const double *range,
                         iso_histogram *histogram) {
  const double *values = samples.values.first;
  const size_t count = samples.values.count;
  for (int end = 0; end < 2; ++end)
    if (range && (count == 0 || !samples.has_fill[end]))
      histogram->range[end] = range[end];
    else if (count > 0)
      histogram->range[end] = values[end ? count - 1 : 0];
  /* Halves, since the difference of two doubles can overflow. */
  const double low = histogram->range[0] / 2;
  const double width = histogram->range[1] / 2 - low;
  for (size_t i = 0; i < count; ++i) {
    const double bin = width > 0 ? (values[i] / 2 - low) / width * ISO_HISTOGRAM_BINS : 0;
    ++histogram->counts[(int)fmin(fmax(bin, 0), ISO_HISTOGRAM_BINS - 1)];
  }
}

iso_status iso_estimate_histogram(const iso_volume *volume, const double *range,
                                  iso_histogram *histogram) {
  const iso_status status = histogram ? iso_volume_check(volume) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK)
    return status;
  double *room = iso_alloc((size_t)LATTICE * LATTICE * LATTICE, sizeof *room);
  if (!room)
    return ISO_OUT_OF_MEMORY;
  *histogram = (iso_histogram){.range = {0, 0}};
  count_values(iso_sample_lattice(volume, LATTICE, room), range, histogram);
  iso_free(room);
  return iso_take_read_error(volume);
}
