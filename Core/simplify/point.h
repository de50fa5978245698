/* A point or a direction with a fourth number beside it, as one short vector. */
#ifndef ISO_SIMPLIFY_POINT_H
#define ISO_SIMPLIFY_POINT_H

#include <float.h>
#include <math.h>

typedef float iso_point __attribute__((vector_size(16)));

enum { ISO_ROOM = 3 }; /* of a point: how far the simplified surface may be from it */

static inline float iso_dot(iso_point a, iso_point b) {
  const iso_point product = a * b;
  return product[0] + product[1] + product[2];
}

static inline iso_point iso_cross(iso_point a, iso_point b) {
  const iso_point turned =
      a * (iso_point){b[1], b[2], b[0], b[3]} - (iso_point){a[1], a[2], a[0], a[3]} * b;
  return (iso_point){turned[1], turned[2], turned[0], turned[3]};
}

/* Zero stays zero. */
static inline iso_point iso_normalized(iso_point direction) {
  return direction * (1 / sqrtf(iso_dot(direction, direction) + FLT_MIN));
}

#endif
