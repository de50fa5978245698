/* A first isovalue, by Otsu's criterion (1979) on the histogram of a lattice of samples. */
#include "runtime/memory.h"
#include "volume/lattice.h"
#include "volume/source.h"

#include <math.h>

enum { LATTICE = 32 };

/* The split of sorted values with the greatest variance between its two classes. */
static iso_suggestion best_split(const double *values, size_t count) {
  const double half_range = values[count - 1] / 2 - values[0] / 2;
  double total = 0;
  for (size_t i = 0; i < count; ++i)
    total += (values[i] / 2 - values[0] / 2) / half_range;
  iso_suggestion best = {0, 0};
  double below = 0;
  for (size_t i = 1; i < count; ++i) {
    below += (values[i - 1] / 2 - values[0] / 2) / half_range;
    const double share = (double)i / (double)count;
    const double gap = (total - below) / (double)(count - i) - below / (double)i;
    const double deviation = sqrt(share * (1 - share)) * gap * half_range;
    if (values[i] > values[i - 1] && deviation > best.weight)
      best = (iso_suggestion){values[i - 1] / 2 + values[i] / 2, deviation};
  }
  return best;
}

iso_status iso_suggest_isovalue(const iso_volume *volume, iso_suggestion *suggestion) {
  const iso_status status = suggestion ? iso_volume_check(volume) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK)
    return status;
  double *room = iso_alloc((size_t)LATTICE * LATTICE * LATTICE, sizeof *room);
  if (!room)
    return ISO_OUT_OF_MEMORY;
  const iso_sorted_values sorted = iso_sample_lattice(volume, LATTICE, room).values;
  const double *values = sorted.first;
  const size_t count = sorted.count;

  *suggestion = (iso_suggestion){0, 0};
  if (count > 0 && values[0] < values[count - 1]) {
    /* A few wild samples, such as metal in a scan, must not get a class to themselves. */
    size_t trim = count / 500;
    if (values[trim] == values[count - 1 - trim])
      trim = 0;
    *suggestion = best_split(values + trim, count - 2 * trim);
    if (iso_volume_is_integral(volume))
      suggestion->isovalue = floor(suggestion->isovalue) + 0.5;
  }
  iso_free(room);
  return iso_take_read_error(volume);
}
