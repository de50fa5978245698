#include "volume/fill_value.h"

#include <math.h>

/* Such as -9999 and -999.9, or an end of the 16-bit integers. */
static bool is_customary(double value) {
  const double size = fabs(value);
  const double below_power = pow(10, ceil(log10(size))) - size;
  return (size >= 999 && size < 1e10 && below_power > 0 && below_power <= 1) || size == 32767 ||
         value == -32768 || value == 65535;
}

/* As masks, labels and the counts of a detector are. Any large number may be one of those. */
static bool count_from_zero(iso_sorted_values values) {
  bool whole = values.first[0] == 0;
  for (size_t i = 0; whole && i < values.count; ++i)
    whole = values.first[i] == floor(values.first[i]);
  return whole;
}

/* A scan's padding or a mask's background lies within a few times the size of the rest. */
static bool is_fill_beside(double value, iso_sorted_values rest) {
  if (rest.count == 0 || rest.first[0] == rest.first[rest.count - 1])
    return false;
  const double low = rest.first[0];
  const double high = rest.first[rest.count - 1];
  const double times = fabs(value) / fmax(1, fmax(fabs(low), fabs(high)));
  if (value > 0 && count_from_zero(rest))
    return times >= 1e10;
  return times >= 1000 || (is_customary(value) && fmax(low - value, value - high) > high - low);
}

bool iso_drop_fill_value(iso_sorted_values *values, double *fill) {
  for (int upper = 1; values->count > 0 && upper >= 0; --upper) {
    iso_sorted_values rest = *values;
    const double end = rest.first[upper ? rest.count - 1 : 0];
    for (; rest.count > 0 && rest.first[upper ? rest.count - 1 : 0] == end; --rest.count)
      rest.first += !upper;
    if (is_fill_beside(end, rest)) {
      *values = rest;
      *fill = end;
      return true;
    }
  }
  return false;
}
