/* IEEE 754's 16-bit floats, which are read as 32-bit ones. */
#ifndef ISO_IMPORT_HALF_H
#define ISO_IMPORT_HALF_H

#include <stdint.h>
#include <string.h>

static inline float iso_float_of_half(uint16_t half) {
  const uint32_t exponent = half >> 10 & 31U;
  const uint32_t fraction = half & 1023U;
  /* The exponents' biases are 15 and 127. */
  const uint32_t bits = (exponent == 31 ? 255 : exponent + 112) << 23 | fraction << 13;
  float size = (float)fraction * 0x1p-24F;
  if (exponent > 0)
    memcpy(&size, &bits, sizeof size);
  return half >> 15 ? -size : size;
}

#endif
