/* Vectors as rows of bits. */
#ifndef ISO_SIMD_BITS_H
#define ISO_SIMD_BITS_H

#include "simd/vector.h"

typedef uint32_t bits __attribute__((vector_size(4 * ISO_LANES)));

ISO_INLINE bits load_bits(const void *from) {
  bits v;
  memcpy(&v, from, sizeof v);
  return v;
}

/* How many bits are set in each byte. */
ISO_INLINE bits count_in_bytes(bits v) {
#if defined(ISO_X86) && ISO_LANES > 4
  static const uint32_t in_nibble[4] = {0x02010100, 0x03020201, 0x03020201, 0x04030302};
  bits table;
  ISO_EACH_LANE(i) table[i] = in_nibble[i % 4];
  return (bits)ISO_X86(shuffle_epi8)((native_ints)table, (native_ints)(v & 0x0f0f0f0f)) +
         (bits)ISO_X86(shuffle_epi8)((native_ints)table, (native_ints)(v >> 4 & 0x0f0f0f0f));
#elif defined(ISO_NEON)
  return (bits)vcntq_u8((uint8x16_t)v);
#else
  v -= v >> 1 & 0x55555555;
  v = (v & 0x33333333) + (v >> 2 & 0x33333333);
  return (v + (v >> 4)) & 0x0f0f0f0f;
#endif
}

/* In each lane. The sum must be below 256. */
ISO_INLINE bits add_bytes(bits v) {
  v += v >> 16;
  return (v + (v >> 8)) & 0xff;
}

ISO_INLINE int add_lanes(bits v) {
  uint32_t sum = 0;
  ISO_EACH_LANE(i) sum += v[i];
  return (int)sum;
}

/* Bit i of the result is bit x of word i. */
ISO_INLINE int32_t column_of_bits(const uint64_t words[8], int x) {
  int32_t column = 0;
#if defined(ISO_X86) && ISO_LANES == 8
  for (int i = 0; i < 8; i += 4) {
    const __m256i four = _mm256_set_epi64x((int64_t)words[i + 3], (int64_t)words[i + 2],
                                           (int64_t)words[i + 1], (int64_t)words[i]);
    column |= _mm256_movemask_pd((__m256d)_mm256_sll_epi64(four, _mm_cvtsi32_si128(63 - x))) << i;
  }
#else
  for (int i = 0; i < 8; ++i)
    column |= (int32_t)(words[i] >> x & 1) << i;
#endif
  return column;
}

#if defined(ISO_X86) && ISO_LANES == 16
#define ISO_TRANSPOSES_BITS
/* Bit i of byte x is bit x of word i. */
ISO_INLINE void transpose_bits(const uint64_t words[8], uint8_t bytes[64]) {
  __m512i v = _mm512_setzero_si512();
  for (int i = 0; i < 8; ++i)
    v = _mm512_mask_add_epi8(v, words[i], v, _mm512_set1_epi8((char)(1 << i)));
  memcpy(bytes, &v, sizeof v);
}
#endif

#endif
