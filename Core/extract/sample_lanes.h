/* A vector of samples as floats, from the types that floats hold exactly. */
#ifndef ISO_EXTRACT_SAMPLE_LANES_H
#define ISO_EXTRACT_SAMPLE_LANES_H

#include "isosight/volume.h"
#include "simd/vector.h"

ISO_INLINE ints not_finite(floats v) {
  return ((ints)v & INT32_MAX) >= 0x7f800000;
}

ISO_INLINE size_t element_size(iso_type type) {
  return type == ISO_FLOAT32 ? 4 : type >= ISO_INT16 ? 2 : 1;
}

ISO_INLINE floats load_samples(iso_type type, const void *row, int x) {
  switch (type) {
  case ISO_INT8:
    return to_floats(widen_int8((const int8_t *)row + x));
  case ISO_UINT8:
    return to_floats(widen_uint8((const uint8_t *)row + x));
  case ISO_INT16:
    return to_floats(widen_int16((const int16_t *)row + x));
  case ISO_UINT16:
    return to_floats(widen_uint16((const uint16_t *)row + x));
  default:
    return load((const float *)row + x);
  }
}

#endif
