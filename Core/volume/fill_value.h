/* Recognises a value that a file uses for "no data", where nobody has named it. */
#ifndef ISO_VOLUME_FILL_VALUE_H
#define ISO_VOLUME_FILL_VALUE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct iso_sorted_values {
  const double *first;
  size_t count;
} iso_sorted_values;

/* If the least or the greatest value lies too far from the others to be a measurement, takes all
 * its copies off the list, and returns true. What is left is never constant. */
bool iso_drop_fill_value(iso_sorted_values *values, double *fill);

#endif
