/* The vectors that kernels are written in. A file named *_kernel.c is compiled once for each
 * instruction set, with ISO_LANES and ISO_VARIANT set. Every operation here gives the same bits
 * on all of them: no fused multiply-add, and no approximate reciprocal. */
#ifndef ISO_SIMD_VECTOR_H
#define ISO_SIMD_VECTOR_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#if ISO_LANES == 16 && defined(__AVX512F__)
#include <immintrin.h>
#define ISO_X86(operation) _mm512_##operation
typedef __m512i native_ints;
#elif ISO_LANES == 8 && defined(__AVX2__)
#include <immintrin.h>
#define ISO_X86(operation) _mm256_##operation
typedef __m256i native_ints;
#elif ISO_LANES == 4 && defined(__SSE2__)
#include <emmintrin.h>
#define ISO_X86(operation) _mm_##operation
typedef __m128i native_ints;
#elif ISO_LANES == 4 && defined(__aarch64__)
/* The compiler makes NEON of the operators by itself, but not of the loops over lanes. */
#include <arm_neon.h>
#define ISO_NEON
#endif

#define ISO_INLINE static inline __attribute__((always_inline))
/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares the name. */
#define ISO_EACH_LANE(lane) for (int lane = 0; (lane) < ISO_LANES; ++(lane))

/* Comparisons give ints with all bits set in the lanes where they hold. */
typedef float floats __attribute__((vector_size(4 * ISO_LANES)));
typedef int32_t ints __attribute__((vector_size(4 * ISO_LANES)));

ISO_INLINE floats splat(float value) {
  return value - (floats){0};
}
ISO_INLINE ints splat_int(int32_t value) {
  return value + (ints){0};
}

ISO_INLINE floats load(const float *from) {
  floats v;
  memcpy(&v, from, sizeof v);
  return v;
}
ISO_INLINE ints load_ints(const int32_t *from) {
  ints v;
  memcpy(&v, from, sizeof v);
  return v;
}
ISO_INLINE void store(float *to, floats v) {
  memcpy(to, &v, sizeof v);
}
ISO_INLINE void store_ints(int32_t *to, ints v) {
  memcpy(to, &v, sizeof v);
}

ISO_INLINE ints lane_numbers(void) {
  static const int32_t numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load_ints(numbers);
}

ISO_INLINE floats to_floats(ints v) {
  return __builtin_convertvector(v, floats);
}
ISO_INLINE floats absolute(floats v) {
  return (floats)((ints)v & INT32_MAX);
}

ISO_INLINE floats dot(const float *row, const floats v[3]) {
  return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
}

ISO_INLINE floats transform(const float *row, const floats point[3]) {
  return dot(row, point) + row[3];
}

/* Two numbers of 16 bits in each lane, and the sum of the products of two such pairs. */
ISO_INLINE ints pair_of(ints low, ints high) {
  return (low & 0xffff) + high * 0x10000;
}
ISO_INLINE ints dot_pairs(ints a, ints b) {
#ifdef ISO_X86
  return (ints)ISO_X86(madd_epi16)((native_ints)a, (native_ints)b);
#elif defined(ISO_NEON)
  return vpaddq_s32(vmull_s16(vget_low_s16((int16x8_t)a), vget_low_s16((int16x8_t)b)),
                    vmull_high_s16((int16x8_t)a, (int16x8_t)b));
#else
  return (((a & 0xffff) ^ 0x8000) - 0x8000) * (((b & 0xffff) ^ 0x8000) - 0x8000) +
         (a >> 16) * (b >> 16);
#endif
}

ISO_INLINE ints choose_ints(ints where, ints yes, ints no) {
#if defined(ISO_X86) && ISO_LANES == 8
  return (ints)_mm256_blendv_ps((floats)no, (floats)yes, (floats)where);
#else
  return (where & yes) | (~where & no);
#endif
}

ISO_INLINE floats choose(ints where, floats yes, floats no) {
  return (floats)choose_ints(where, (ints)yes, (ints)no);
}

/* Bit i is the sign of lane i. */
ISO_INLINE uint32_t sign_bits(ints v) {
#if defined(ISO_X86) && ISO_LANES == 16
  return _mm512_movepi32_mask((native_ints)v);
#elif defined(ISO_X86)
  return (uint32_t)ISO_X86(movemask_ps)((floats)v);
#elif defined(ISO_NEON)
  return (uint32_t)vaddvq_s32((v >> 31) & (ints){1, 2, 4, 8});
#else
  uint32_t bits = 0;
  ISO_EACH_LANE(i) bits |= (uint32_t)(v[i] < 0) << i;
  return bits;
#endif
}

#ifdef ISO_X86
ISO_INLINE floats lesser(floats a, floats b) {
  return ISO_X86(min_ps)(a, b);
}
ISO_INLINE floats greater(floats a, floats b) {
  return ISO_X86(max_ps)(a, b);
}
ISO_INLINE floats square_root(floats v) {
  return ISO_X86(sqrt_ps)(v);
}
ISO_INLINE ints nearest_ints(floats v) {
  return (ints)ISO_X86(cvtps_epi32)(v);
}
#else
ISO_INLINE floats lesser(floats a, floats b) {
  return choose(a < b, a, b);
}
ISO_INLINE floats greater(floats a, floats b) {
  return choose(a > b, a, b);
}
ISO_INLINE floats square_root(floats v) {
#ifdef ISO_NEON
  return vsqrtq_f32(v);
#else
  ISO_EACH_LANE(i) v[i] = sqrtf(v[i]);
  return v;
#endif
}
ISO_INLINE ints nearest_ints(floats v) {
#ifdef ISO_NEON
  return vcvtnq_s32_f32(v);
#else
  ints whole = {0};
  ISO_EACH_LANE(i) whole[i] = (int32_t)lrintf(v[i]);
  return whole;
#endif
}
#endif

#if defined(ISO_X86) && ISO_LANES > 4
ISO_INLINE ints lesser_ints(ints a, ints b) {
  return (ints)ISO_X86(min_epi32)((native_ints)a, (native_ints)b);
}
ISO_INLINE ints greater_ints(ints a, ints b) {
  return (ints)ISO_X86(max_epi32)((native_ints)a, (native_ints)b);
}

#if ISO_LANES == 16
#define ISO_LOAD_BYTES(from) _mm_loadu_si128((const __m128i *)(from))
#define ISO_LOAD_SHORTS(from) _mm256_loadu_si256((const __m256i *)(from))
#else
#define ISO_LOAD_BYTES(from) _mm_loadl_epi64((const __m128i *)(from))
#define ISO_LOAD_SHORTS(from) _mm_loadu_si128((const __m128i *)(from))
#endif
ISO_INLINE ints widen_int8(const int8_t *from) {
  return (ints)ISO_X86(cvtepi8_epi32)(ISO_LOAD_BYTES(from));
}
ISO_INLINE ints widen_uint8(const uint8_t *from) {
  return (ints)ISO_X86(cvtepu8_epi32)(ISO_LOAD_BYTES(from));
}
ISO_INLINE ints widen_int16(const int16_t *from) {
  return (ints)ISO_X86(cvtepi16_epi32)(ISO_LOAD_SHORTS(from));
}
ISO_INLINE ints widen_uint16(const uint16_t *from) {
  return (ints)ISO_X86(cvtepu16_epi32)(ISO_LOAD_SHORTS(from));
}
#elif defined(ISO_NEON)
ISO_INLINE ints lesser_ints(ints a, ints b) {
  return vminq_s32(a, b);
}
ISO_INLINE ints greater_ints(ints a, ints b) {
  return vmaxq_s32(a, b);
}

ISO_INLINE int32x2_t load_four_bytes(const void *from) {
  int32_t bytes = 0;
  memcpy(&bytes, from, sizeof bytes);
  return vdup_n_s32(bytes);
}
ISO_INLINE ints widen_int8(const int8_t *from) {
  return vmovl_s16(vget_low_s16(vmovl_s8((int8x8_t)load_four_bytes(from))));
}
ISO_INLINE ints widen_uint8(const uint8_t *from) {
  return (ints)vmovl_u16(vget_low_u16(vmovl_u8((uint8x8_t)load_four_bytes(from))));
}
ISO_INLINE ints widen_int16(const int16_t *from) {
  return vmovl_s16(vld1_s16(from));
}
ISO_INLINE ints widen_uint16(const uint16_t *from) {
  return (ints)vmovl_u16(vld1_u16(from));
}
#else
ISO_INLINE ints lesser_ints(ints a, ints b) {
  return choose_ints(a < b, a, b);
}
ISO_INLINE ints greater_ints(ints a, ints b) {
  return choose_ints(a > b, a, b);
}

#define ISO_WIDEN(type)                                                                            \
  ISO_INLINE ints widen_##type(const type##_t *from) {                                             \
    ints v = {0};                                                                                  \
    ISO_EACH_LANE(i) v[i] = (int32_t)from[i];                                                      \
    return v;                                                                                      \
  }
ISO_WIDEN(int8)
ISO_WIDEN(uint8)
ISO_WIDEN(int16)
ISO_WIDEN(uint16)
#endif

ISO_INLINE float least_lane(floats v) {
  float least = v[0];
  ISO_EACH_LANE(i) least = v[i] < least ? v[i] : least;
  return least;
}

ISO_INLINE float greatest_lane(floats v) {
  return -least_lane(-v);
}

#endif
