/* Between vectors and scattered or interleaved memory.
 *
 * AVX2's gather instruction is slower than eight loads on AMD's processors and on many of Intel's,
 * and loads can share their addresses between fetches at different offsets. */
#ifndef ISO_SIMD_GATHER_H
#define ISO_SIMD_GATHER_H

#include "simd/vector.h"

#include <stddef.h>

/* A place for each lane. */
typedef struct places {
  const float *of_lane[ISO_LANES];
} places;

ISO_INLINE places places_at(const float *base, ints offsets) {
  int32_t each[ISO_LANES];
  store_ints(each, offsets);
  /* Reloading is cheaper than the extractions that the compiler would otherwise choose. */
  __asm__("" : "+m"(each));
  places at;
  ISO_EACH_LANE(i) at.of_lane[i] = base + each[i];
  return at;
}

#if defined(ISO_X86) && ISO_LANES > 4
ISO_INLINE __m256 fetch_eight(const float *const at[8], ptrdiff_t offset) {
#define ISO_PAIR(i)                                                                                \
  _mm256_blend_ps(_mm256_set1_ps(at[i][offset]), _mm256_set1_ps(at[(i) + 1][offset]), 0xaa)
  return _mm256_blend_ps(_mm256_blend_ps(ISO_PAIR(0), ISO_PAIR(2), 0xcc),
                         _mm256_blend_ps(ISO_PAIR(4), ISO_PAIR(6), 0xcc), 0xf0);
}

ISO_INLINE void fetch_eight_triples(const float *const at[8], ptrdiff_t offset, __m256 v[3]) {
  __m256 rows[4];
  for (int i = 0; i < 4; ++i)
    rows[i] = _mm256_loadu2_m128(at[i + 4] + offset, at[i] + offset);
  const __m256 low[2] = {_mm256_unpacklo_ps(rows[0], rows[1]),
                         _mm256_unpacklo_ps(rows[2], rows[3])};
  v[0] = _mm256_shuffle_ps(low[0], low[1], 0x44);
  v[1] = _mm256_shuffle_ps(low[0], low[1], 0xee);
  v[2] = _mm256_shuffle_ps(_mm256_unpackhi_ps(rows[0], rows[1]),
                           _mm256_unpackhi_ps(rows[2], rows[3]), 0x44);
}

ISO_INLINE void store_eight_triples(float *to, __m256 x, __m256 y, __m256 z) {
  const __m256 xy = _mm256_shuffle_ps(x, y, 0x88);
  const __m256 yz = _mm256_shuffle_ps(y, z, 0xdd);
  const __m256 zx = _mm256_shuffle_ps(z, x, 0xd8);
  _mm256_storeu2_m128(to + 12, to, _mm256_shuffle_ps(xy, zx, 0x88));
  _mm256_storeu2_m128(to + 16, to + 4, _mm256_shuffle_ps(yz, xy, 0xd8));
  _mm256_storeu2_m128(to + 20, to + 8, _mm256_shuffle_ps(zx, yz, 0xdd));
}

#if ISO_LANES == 16
#define ISO_HALVES(low, high) _mm512_insertf32x8(_mm512_castps256_ps512(low), high, 1)
#define ISO_HALF(v, half) _mm512_extractf32x8_ps(v, half)
#else
#define ISO_HALVES(low, high) (low)
#define ISO_HALF(v, half) (v)
#endif

ISO_INLINE floats fetch(const places *at, ptrdiff_t offset) {
  return ISO_HALVES(fetch_eight(at->of_lane, offset), fetch_eight(at->of_lane + 8, offset));
}

/* Three floats in a row from each place. The one after them must be readable too. */
ISO_INLINE void fetch_triples(const places *at, ptrdiff_t offset, floats v[3]) {
  __m256 halves[ISO_LANES / 8][3];
  for (ptrdiff_t half = 0; half < ISO_LANES / 8; ++half)
    fetch_eight_triples(at->of_lane + 8 * half, offset, halves[half]);
  for (int i = 0; i < 3; ++i)
    v[i] = ISO_HALVES(halves[0][i], halves[1][i]);
}

ISO_INLINE void store_triples(float *to, const floats v[3]) {
  store_eight_triples(to, ISO_HALF(v[0], 0), ISO_HALF(v[1], 0), ISO_HALF(v[2], 0));
#if ISO_LANES == 16
  store_eight_triples(to + 24, ISO_HALF(v[0], 1), ISO_HALF(v[1], 1), ISO_HALF(v[2], 1));
#endif
}
#else
ISO_INLINE floats fetch(const places *at, ptrdiff_t offset) {
  floats v = {0};
  ISO_EACH_LANE(i) v[i] = at->of_lane[i][offset];
  return v;
}

ISO_INLINE void fetch_triples(const places *at, ptrdiff_t offset, floats v[3]) {
  for (int i = 0; i < 3; ++i)
    v[i] = fetch(at, offset + i);
}

ISO_INLINE void store_triples(float *to, const floats v[3]) {
#ifdef ISO_NEON
  vst3q_f32(to, ((float32x4x3_t){{v[0], v[1], v[2]}}));
#else
  ISO_EACH_LANE(lane) for (int i = 0; i < 3; ++i) to[3 * lane + i] = v[i][lane];
#endif
}
#endif

ISO_INLINE floats gather(const float *base, ints offsets) {
  const places at = places_at(base, offsets);
  return fetch(&at, 0);
}

/* From a table of 16 or of 32. */
ISO_INLINE ints look_up(const int32_t *table, int size, ints entries) {
#if defined(ISO_X86) && ISO_LANES == 16
  const native_ints low = (native_ints)load_ints(table);
  return (ints)(size == 16 ? _mm512_permutexvar_epi32((native_ints)entries, low)
                           : _mm512_permutex2var_epi32(low, (native_ints)entries,
                                                       (native_ints)load_ints(table + 16)));
#elif defined(ISO_X86) && ISO_LANES == 8
  ints v = {0};
  for (int first = 0; first < size; first += ISO_LANES) {
    const ints some = (ints)_mm256_permutevar8x32_epi32((native_ints)load_ints(table + first),
                                                        (native_ints)entries);
    v = first == 0 ? some : choose_ints(entries >= first, some, v);
  }
  return v;
#else
  (void)size;
  ints v = {0};
  ISO_EACH_LANE(i) v[i] = table[entries[i]];
  return v;
#endif
}

#ifdef ISO_X86
/* The four words at every fourth of the offsets. */
ISO_INLINE floats load_quads(const float *base, const int32_t *offsets) {
#if ISO_LANES == 16
  floats v = _mm512_castps128_ps512(_mm_loadu_ps(base + offsets[0]));
  v = _mm512_insertf32x4(v, _mm_loadu_ps(base + offsets[4]), 1);
  v = _mm512_insertf32x4(v, _mm_loadu_ps(base + offsets[8]), 2);
  return _mm512_insertf32x4(v, _mm_loadu_ps(base + offsets[12]), 3);
#elif ISO_LANES == 8
  return _mm256_loadu2_m128(base + offsets[4], base + offsets[0]);
#else
  return _mm_loadu_ps(base + offsets[0]);
#endif
}

ISO_INLINE void transpose_quads(floats v[4]) {
  const floats low[2] = {ISO_X86(unpacklo_ps)(v[0], v[1]), ISO_X86(unpacklo_ps)(v[2], v[3])};
  const floats high[2] = {ISO_X86(unpackhi_ps)(v[0], v[1]), ISO_X86(unpackhi_ps)(v[2], v[3])};
  v[0] = ISO_X86(shuffle_ps)(low[0], low[1], 0x44);
  v[1] = ISO_X86(shuffle_ps)(low[0], low[1], 0xee);
  v[2] = ISO_X86(shuffle_ps)(high[0], high[1], 0x44);
  v[3] = ISO_X86(shuffle_ps)(high[0], high[1], 0xee);
}
#endif

/* Four words in a row from each place, and again at each of count distances from there. That costs
 * about as much as fetching one. */
ISO_INLINE void gather_quads(const void *base, ints offsets, const int *distances, int count,
                             floats v[][4]) {
  int32_t each[ISO_LANES];
  store_ints(each, offsets);
  __asm__("" : "+m"(each));
#ifdef ISO_X86
#pragma GCC unroll 4
  for (int row = 0; row < 4; ++row)
#pragma GCC unroll 8
    for (int i = 0; i < count; ++i)
      v[i][row] = load_quads((const float *)base + distances[i], each + row);
#pragma GCC unroll 8
  for (int i = 0; i < count; ++i)
    transpose_quads(v[i]);
#else
  for (int i = 0; i < 4 * count; ++i) {
    float words[ISO_LANES];
    ISO_EACH_LANE(lane)
    memcpy(&words[lane], (const float *)base + distances[i / 4] + each[lane] + i % 4,
           sizeof(float));
    v[i / 4][i % 4] = load(words);
  }
#endif
}

/* Four words for each lane, that many words apart. */
ISO_INLINE void load_quads_apart(const float *from, int stride, floats v[4]) {
#ifdef ISO_X86
  int32_t offsets[ISO_LANES];
#pragma GCC unroll 16
  ISO_EACH_LANE(lane) offsets[lane] = lane * stride;
#pragma GCC unroll 4
  for (int row = 0; row < 4; ++row)
    v[row] = load_quads(from, offsets + row);
  transpose_quads(v);
#else
  gather_quads(from, lane_numbers() * stride, (const int[]){0}, 1, (floats(*)[4])v);
#endif
}

/* The reverse: writes four words for each lane, that many words apart. */
ISO_INLINE void store_quads(void *to, ptrdiff_t stride, const floats v[4]) {
#ifdef ISO_X86
  floats rows[4] = {v[0], v[1], v[2], v[3]};
  transpose_quads(rows);
#pragma GCC unroll 16
  ISO_EACH_LANE(lane)
  memcpy((float *)to + lane * stride, (const float *)&rows[lane % 4] + (lane - lane % 4),
         sizeof(float[4]));
#else
  ISO_EACH_LANE(lane)
  for (int i = 0; i < 4; ++i)
    memcpy((float *)to + lane * stride + i, (const float *)&v[i] + lane, sizeof(float));
#endif
}

/* A vector of the count triples from first on. Unused lanes repeat the last. */
ISO_INLINE void fetch_vertices(const float *triples, int32_t first, int32_t count, floats v[3]) {
  const ints numbers = lesser_ints(lane_numbers() + first, splat_int(count - 1));
  const places at = places_at(triples, numbers + numbers + numbers);
  fetch_triples(&at, 0, v);
}

/* The triples at the corners of a vector of triangles, of which only count may exist. */
ISO_INLINE void fetch_corners(const float *triples, const uint16_t *corners, int32_t count,
                              floats v[3][3]) {
  uint16_t last_few[3 * ISO_LANES];
  if (count < ISO_LANES) {
    memset(last_few, 0, sizeof last_few);
    corners = memcpy(last_few, corners, 3 * (size_t)count * sizeof *corners);
  }
  for (int k = 0; k < 3; ++k) {
    places at;
    ISO_EACH_LANE(i) at.of_lane[i] = triples + (ptrdiff_t)3 * corners[3 * i + k];
    fetch_triples(&at, 0, v[k]);
  }
}

#endif
