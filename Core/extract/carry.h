/* Carries a volume's other arrays over to vertices and triangles. */
#ifndef ISO_EXTRACT_CARRY_H
#define ISO_EXTRACT_CARRY_H

#include "extract/brick.h"

/* Points between pairs of samples. */
typedef struct iso_edge_points {
  const int64_t *starts;
  const int64_t *ends;
  const float *weights;
  int count;
} iso_edge_points;

static inline int64_t iso_nearest_end(const iso_edge_points *points, int i) {
  return points->weights[i] > 0.5F ? points->ends[i] : points->starts[i];
}

/* The samples at the ends of the first count vertices' edges. */
void iso_brick_edge_ends(const iso_volume *volume, const iso_brick *brick, int count,
                         int64_t *starts, int64_t *ends);

/* Writes a tuple for each point. Integers are rounded. */
void iso_carry_along(const iso_array *array, const iso_edge_points *points, void *tuples);

/* Writes the tuples with those ids. */
void iso_carry_from(const iso_array *array, const int64_t *ids, int count, void *tuples);

#endif
