/* The least and greatest sample of bricks. It runs at the speed of memory: whole rows are reduced
 * lane by lane first, which the compiler vectorises, and only the result is split into bricks. */
#include "index/kernels.h"
#include "runtime/memory.h"
#include "simd/vector.h"
#include "volume/field.h"
#include "volume/missing_value.h"

enum { COLUMNS = ISO_RANGE_RUN * ISO_BRICK_CELLS + 1 };

#define AS_IT_IS(value) (value)
/* Turns an infinity into NaN, which fails every comparison and so is passed over. */
#define FINITE(value) ((value) + (value)*0)

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define DEFINE_RANGES(T, least, greatest, clean)                                                   \
  ISO_INLINE void ranges_of_##T(bool masked, T missing, const iso_volume *volume,                  \
                                const int64_t corner[3], int count, double *low, double *high) {   \
    const int length = (int)ISO_MIN(count * ISO_BRICK_CELLS + 1, volume->samples[0] - corner[0]);  \
    const int64_t last_y = ISO_MIN(corner[1] + ISO_BRICK_CELLS, volume->samples[1] - 1);           \
    const int64_t last_z = ISO_MIN(corner[2] + ISO_BRICK_CELLS, volume->samples[2] - 1);           \
    const T *samples = iso_field_direct(volume);                                                   \
    T lows[COLUMNS];                                                                               \
    T highs[COLUMNS];                                                                              \
    for (int x = 0; x < COLUMNS; ++x) {                                                            \
      lows[x] = greatest;                                                                          \
      highs[x] = least;                                                                            \
    }                                                                                              \
    /* Three planes at once keep several streams from memory going. */                             \
    for (int64_t z = corner[2]; z <= last_z; z += 3)                                               \
      for (int64_t y = corner[1]; y <= last_y; ++y) {                                              \
        const T *rows[3];                                                                          \
        for (int k = 0; k < 3; ++k)                                                                \
          rows[k] = samples + iso_sample_id(volume, corner[0], y, ISO_MIN(z + k, last_z));         \
        for (int x = 0; x < length; ++x) {                                                         \
          T below = lows[x];                                                                       \
          T above = highs[x];                                                                      \
          for (int k = 0; k < 3; ++k) {                                                            \
            const T value = clean(rows[k][x]);                                                     \
            const bool absent = masked && value == missing;                                        \
            const T as_low = absent ? greatest : value;                                            \
            const T as_high = absent ? least : value;                                              \
            below = as_low < below ? as_low : below;                                               \
            above = as_high > above ? as_high : above;                                             \
          }                                                                                        \
          lows[x] = below;                                                                         \
          highs[x] = above;                                                                        \
        }                                                                                          \
      }                                                                                            \
    for (int b = 0; b < count; ++b) {                                                              \
      T below = greatest;                                                                          \
      T above = least;                                                                             \
      for (int x = b * ISO_BRICK_CELLS; x <= (b + 1) * ISO_BRICK_CELLS; ++x) {                     \
        below = lows[x] < below ? lows[x] : below;                                                 \
        above = highs[x] > above ? highs[x] : above;                                               \
      }                                                                                            \
      low[b] = (double)below;                                                                      \
      high[b] = (double)above;                                                                     \
    }                                                                                              \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_RANGES(int8_t, INT8_MIN, INT8_MAX, AS_IT_IS)
DEFINE_RANGES(uint8_t, 0, UINT8_MAX, AS_IT_IS)
DEFINE_RANGES(int16_t, INT16_MIN, INT16_MAX, AS_IT_IS)
DEFINE_RANGES(uint16_t, 0, UINT16_MAX, AS_IT_IS)
DEFINE_RANGES(int32_t, INT32_MIN, INT32_MAX, AS_IT_IS)
DEFINE_RANGES(uint32_t, 0, UINT32_MAX, AS_IT_IS)
DEFINE_RANGES(int64_t, INT64_MIN, INT64_MAX, AS_IT_IS)
DEFINE_RANGES(uint64_t, 0, UINT64_MAX, AS_IT_IS)
DEFINE_RANGES(float, -INFINITY, INFINITY, FINITE)
DEFINE_RANGES(double, -INFINITY, INFINITY, FINITE)

static void masked_ranges(const iso_volume *volume, const int64_t corner[3], int count, double *low,
                          double *high) {
  const double missing = iso_match_in_type(volume->missing_value, volume->field.type).values[0];
  switch (volume->field.type) {
#define CALL_MASKED(name, T)                                                                       \
  case name:                                                                                       \
    ranges_of_##T(true, (T)missing, volume, corner, count, low, high);                             \
    break;
    CALL_MASKED(ISO_INT16, int16_t)
    CALL_MASKED(ISO_FLOAT32, float)
  default:
    break;
  }
}

void ISO_KERNEL(iso_brick_ranges)(const iso_volume *volume, const int64_t corner[3], int count,
                                  double *low, double *high) {
  if (iso_has_missing_value(volume)) {
    masked_ranges(volume, corner, count, low, high);
    return;
  }
  switch (volume->field.type) {
#define CALL(name, T)                                                                              \
  case name:                                                                                       \
    ranges_of_##T(false, 0, volume, corner, count, low, high);                                     \
    break;
    ISO_EACH_TYPE(CALL)
  default:
    break;
  }
}
