#include "import/tiff/samples.h"

#include "import/half.h"

#include <math.h>
#include <string.h>
#include <tiffio.h>

iso_type iso_tiff_type_of(const iso_tiff_shape *shape) {
  static const iso_type INTEGERS[2][4] = {{ISO_UINT8, ISO_UINT16, ISO_UINT32, ISO_UINT64},
                                          {ISO_INT8, ISO_INT16, ISO_INT32, ISO_INT64}};
  const int bits = shape->bits;
  if (shape->format == SAMPLEFORMAT_IEEEFP)
    return bits == 16 || bits == 24 || bits == 32 ? ISO_FLOAT32
           : bits == 64                           ? ISO_FLOAT64
                                                  : ISO_TYPE_COUNT;
  return bits < 1 || bits > 64
             ? ISO_TYPE_COUNT
             : INTEGERS[shape->format == SAMPLEFORMAT_INT][(bits > 8) + (bits > 16) + (bits > 32)];
}

bool iso_tiff_is_native(const iso_tiff_shape *shape) {
  return shape->bits == 8 * iso_type_size(iso_tiff_type_of(shape));
}

/* A sign, 7 bits of exponent and 16 of fraction. */
static float float_of_triple(const uint8_t *bytes) {
  const uint32_t bits = (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16;
  const int exponent = (int)(bits >> 16 & 0x7f);
  const uint32_t fraction = bits & 0xffff;
  const float size = exponent == 0x7f ? (fraction ? NAN : INFINITY)
                     : exponent == 0  ? ldexpf((float)fraction, -78)
                                      : ldexpf((float)(fraction | 0x10000), exponent - 79);
  return bits >> 23 ? -size : size;
}

static uint64_t bits_at(const uint8_t *row, size_t first, unsigned count) {
  const uint8_t *at = row + first / 8;
  unsigned held = 8 - first % 8;
  uint64_t value = *at & (0xffU >> first % 8);
  for (; held + 8 <= count; held += 8)
    value = value << 8 | *++at;
  return held >= count ? value >> (held - count)
                       : value << (count - held) | (uint64_t)at[1] >> (8 - (count - held));
}

void iso_tiff_widen(const iso_tiff_shape *shape, const uint8_t *row, size_t count, void *values) {
  const unsigned bits = shape->bits;
  if (shape->format == SAMPLEFORMAT_IEEEFP) {
    for (size_t i = 0; i < count; ++i)
      ((float *)values)[i] = bits == 16
                                 ? iso_float_of_half((uint16_t)(row[2 * i] | row[2 * i + 1] << 8))
                                 : float_of_triple(row + 3 * i);
    return;
  }
  const uint64_t sign = shape->format == SAMPLEFORMAT_INT ? (uint64_t)1 << (bits - 1) : 0;
  for (size_t i = 0; i < count; ++i) {
    const uint64_t value = (bits_at(row, i * bits, bits) ^ sign) - sign;
    if (bits <= 8)
      ((uint8_t *)values)[i] = (uint8_t)value;
    else if (bits <= 16)
      ((uint16_t *)values)[i] = (uint16_t)value;
    else if (bits <= 32)
      ((uint32_t *)values)[i] = (uint32_t)value;
    else
      ((uint64_t *)values)[i] = value;
  }
}

void iso_tiff_swap(const iso_tiff_shape *shape, uint8_t *samples, size_t bytes) {
  if (shape->bits == 24 && shape->format == SAMPLEFORMAT_IEEEFP)
    TIFFSwabArrayOfTriples(samples, (tmsize_t)(bytes / 3));
  else if (shape->bits == 16 || shape->bits == 32 || shape->bits == 64)
    iso_swap_bytes(samples, bytes / (shape->bits / 8U), shape->bits / 8U);
}

/* A running sum stays in a register. */
#define SUM(T)                                                                                     \
  for (size_t first = 0; first < samples; ++first) {                                               \
    T sum = 0;                                                                                     \
    for (size_t i = first; i < bytes / sizeof(T); i += samples)                                    \
      ((T *)values)[i] = sum = (T)(sum + ((T *)values)[i]);                                        \
  }

static void sum(void *values, size_t bytes, size_t samples, int bits) {
  if (bits == 8)
    SUM(uint8_t)
  else if (bits == 16)
    SUM(uint16_t)
  else if (bits == 32)
    SUM(uint32_t)
  else
    SUM(uint64_t)
}

void iso_tiff_sum_row(const iso_tiff_shape *shape, uint8_t *row, size_t bytes, size_t samples) {
  sum(row, bytes, samples, shape->bits);
}

/* The row holds the highest byte of every sample, then the next, and so on. */
void iso_tiff_sum_float_row(const iso_tiff_shape *shape, uint8_t *row, size_t bytes, size_t samples,
                            uint8_t *spare) {
  const size_t width = shape->bits / 8U;
  const size_t count = bytes / width;
  sum(memcpy(spare, row, bytes), bytes, samples, 8);
  for (size_t byte = 0; byte < width; ++byte)
    for (size_t i = 0; i < count; ++i)
      row[i * width + byte] = spare[(width - 1 - byte) * count + i];
}
