/* Packs chosen lanes together, to build lists without a branch for each item. */
#ifndef ISO_SIMD_COMPRESS_H
#define ISO_SIMD_COMPRESS_H

#include "simd/vector.h"

/* Writes the lanes whose bits are set, one after another. It may write a whole vector. */
ISO_INLINE void store_compressed(void *to, ints v, uint32_t lanes) {
#if defined(ISO_X86) && ISO_LANES == 16
  const ints packed = (ints)_mm512_maskz_compress_epi32((__mmask16)lanes, (native_ints)v);
#elif defined(ISO_X86) && ISO_LANES == 8
  /* Only shifts and masks, as pext takes hundreds of cycles on AMD's older processors. */
  static const uint32_t set_bits[16] = {0, 0,    0x1,  0x10,  0x2,  0x20,  0x21,  0x210,
                                        3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
  const uint32_t order = set_bits[lanes & 15] | (set_bits[lanes >> 4] + 0x4444)
                                                    << 4 * __builtin_popcount(lanes & 15);
  const ints from = splat_int((int32_t)order) >> 4 * lane_numbers();
  const ints packed = (ints)_mm256_permutevar8x32_epi32((native_ints)v, (native_ints)from);
#else
  int32_t packed[ISO_LANES] = {0};
  uint32_t count = 0;
  ISO_EACH_LANE(lane) {
    packed[count] = v[lane];
    count += lanes >> lane & 1;
  }
#endif
  memcpy(to, &packed, sizeof packed);
}

#endif
