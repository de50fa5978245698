#ifndef ISO_TEST_VECTORS_H
#define ISO_TEST_VECTORS_H

#include <math.h>
#include <stdint.h>

typedef struct vector {
  double x, y, z;
} vector;

static inline vector plus(vector a, vector b) {
  return (vector){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline vector minus(vector a, vector b) {
  return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline vector times(double scale, vector a) {
  return (vector){scale * a.x, scale * a.y, scale * a.z};
}
static inline vector between(vector a, vector b, double weight) {
  return plus(a, times(weight, minus(b, a)));
}
static inline vector cross(vector a, vector b) {
  return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double dot(vector a, vector b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline double length(vector a) {
  return sqrt(dot(a, a));
}
static inline double distance(vector a, vector b) {
  return length(minus(a, b));
}
static inline vector unit(vector a) {
  return times(1 / length(a), a);
}

static inline vector float_triple(const float *triples, int64_t i) {
  return (vector){triples[3 * i], triples[3 * i + 1], triples[3 * i + 2]};
}
static inline vector double_triple(const double *triples, int64_t i) {
  return (vector){triples[3 * i], triples[3 * i + 1], triples[3 * i + 2]};
}

#endif
