/* Numbers become differences along the axes where that makes them smaller, in arithmetic that wraps
 * around, and then planes of bytes. Differences run on across the ends of rows, which costs next to
 * nothing and keeps each loop simple enough to vectorise. */
#include "runtime/memory.h"
#include "simd/vector.h"
#include "store/kernels.h"
#include "volume/array.h"

enum { SAMPLING = 13 };

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define DEFINE_PREDICTION(T)                                                                       \
  ISO_INLINE T sign_of_##T(T value) {                                                              \
    return (T)(0 - (value >> (8 * sizeof(T) - 1)));                                                \
  }                                                                                                \
  ISO_INLINE T fold_##T(T value) {                                                                 \
    return (T)((T)(value << 1) ^ sign_of_##T(value));                                              \
  }                                                                                                \
  /* Makes floats count like signed integers. It is its own inverse. */                            \
  static void order_##T(T *numbers, size_t count) {                                                \
    for (size_t i = 0; i < count; ++i)                                                             \
      numbers[i] ^= (T)(sign_of_##T(numbers[i]) >> 1);                                             \
  }                                                                                                \
  static bool shrinks_##T(const T *numbers, size_t count, size_t stride) {                         \
    int64_t bits_saved = 0;                                                                        \
    for (size_t i = stride; i < count; i += SAMPLING)                                              \
      bits_saved += __builtin_clzll(fold_##T((T)(numbers[i] - numbers[i - stride])) | 1ULL) -      \
                    __builtin_clzll(fold_##T(numbers[i]) | 1ULL);                                  \
    return bits_saved > 0;                                                                         \
  }                                                                                                \
  static void subtract_##T(const T *restrict from, size_t count, size_t stride, T *restrict to) {  \
    memcpy(to, from, stride * sizeof(T));                                                          \
    for (size_t i = stride; i < count; ++i)                                                        \
      to[i] = (T)(from[i] - from[i - stride]);                                                     \
  }                                                                                                \
  static void split_##T(const T *restrict numbers, size_t count, uint8_t *restrict planes) {       \
    for (size_t byte = 0; byte < sizeof(T); ++byte)                                                \
      for (size_t i = 0; i < count; ++i)                                                           \
        planes[byte * count + i] = (uint8_t)(fold_##T(numbers[i]) >> 8 * byte);                    \
  }                                                                                                \
  static unsigned predict_##T(const iso_shape *shape, T *numbers, T *planes) {                     \
    if (iso_type_is_real(shape->type))                                                             \
      order_##T(numbers, shape->count);                                                            \
    T *buffers[2] = {numbers, planes};                                                             \
    unsigned axes = 0;                                                                             \
    int at = 0;                                                                                    \
    for (int axis = 2; axis >= 0; --axis)                                                          \
      if (shrinks_##T(buffers[at], shape->count, shape->strides[axis])) {                          \
        subtract_##T(buffers[at], shape->count, shape->strides[axis], buffers[1 - at]);            \
        at = 1 - at;                                                                               \
        axes |= 1U << axis;                                                                        \
      }                                                                                            \
    if (at == 1)                                                                                   \
      memcpy(numbers, planes, shape->count * sizeof(T));                                           \
    split_##T(numbers, shape->count, (uint8_t *)planes);                                           \
    return axes;                                                                                   \
  }                                                                                                \
  ISO_INLINE void add_row_##T(const T *restrict before, size_t count, T *restrict row) {           \
    for (size_t i = 0; i < count; ++i)                                                             \
      row[i] = (T)(row[i] + before[i]);                                                            \
  }                                                                                                \
  static void sum_##T(T *numbers, size_t count, size_t stride) {                                   \
    T sum = 0;                                                                                     \
    for (size_t i = 0; stride == 1 && i < count; ++i)                                              \
      numbers[i] = sum = (T)(sum + numbers[i]);                                                    \
    for (size_t i = stride; stride > 1 && i < count; i += stride)                                  \
      add_row_##T(numbers + i - stride, ISO_MIN(stride, count - i), numbers + i);                  \
  }                                                                                                \
  static void restore_##T(const iso_shape *shape, unsigned axes, const uint8_t *restrict planes,   \
                          T *restrict numbers) {                                                   \
    const size_t count = shape->count;                                                             \
    for (size_t i = 0; i < count; ++i) {                                                           \
      T folded = 0;                                                                                \
      for (size_t byte = 0; byte < sizeof(T); ++byte)                                              \
        folded |= (T)((T)planes[byte * count + i] << 8 * byte);                                    \
      numbers[i] = (T)(folded >> 1 ^ (T)(0 - (folded & 1)));                                       \
    }                                                                                              \
    for (int axis = 0; axis < 3; ++axis)                                                           \
      if (axes >> axis & 1)                                                                        \
        sum_##T(numbers, count, shape->strides[axis]);                                             \
    if (iso_type_is_real(shape->type))                                                             \
      order_##T(numbers, count);                                                                   \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_PREDICTION(uint8_t)
DEFINE_PREDICTION(uint16_t)
DEFINE_PREDICTION(uint32_t)
DEFINE_PREDICTION(uint64_t)

unsigned ISO_KERNEL(iso_predict)(const iso_shape *shape, void *numbers, void *planes) {
  switch (iso_type_size(shape->type)) {
  case 1:
    return predict_uint8_t(shape, numbers, planes);
  case 2:
    return predict_uint16_t(shape, numbers, planes);
  case 4:
    return predict_uint32_t(shape, numbers, planes);
  default:
    return predict_uint64_t(shape, numbers, planes);
  }
}

void ISO_KERNEL(iso_restore)(const iso_shape *shape, unsigned axes, const uint8_t *planes,
                             void *numbers) {
  switch (iso_type_size(shape->type)) {
  case 1:
    restore_uint8_t(shape, axes, planes, numbers);
    break;
  case 2:
    restore_uint16_t(shape, axes, planes, numbers);
    break;
  case 4:
    restore_uint32_t(shape, axes, planes, numbers);
    break;
  default:
    restore_uint64_t(shape, axes, planes, numbers);
  }
}
