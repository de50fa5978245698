#include "volume/missing_value.h"

#include <math.h>

/* The greatest 64-bit integers round up to the power of two above them. */
static bool integer_type_holds(iso_type type, double value) {
  const bool is_signed =
      type == ISO_INT8 || type == ISO_INT16 || type == ISO_INT32 || type == ISO_INT64;
  const double end = ldexp(1, 8 * (int)iso_type_size(type) - is_signed);
  return value == floor(value) && value >= (is_signed ? -end : 0) && value <= end - 1;
}

iso_missing_match iso_match_in_type(iso_missing_value missing, iso_type type) {
  const double value = missing.value;
  const double rounded = (float)value;
  const bool float_holds = isfinite(rounded) && (rounded != 0 || value == 0);
  const bool holds = type == ISO_FLOAT32   ? float_holds
                     : type == ISO_FLOAT64 ? isfinite(value)
                                           : integer_type_holds(type, value);
  if (!missing.used || !holds)
    return (iso_missing_match){false, {NAN, NAN}};
  return (iso_missing_match){true,
                             {type == ISO_FLOAT32 ? rounded : value,
                              iso_type_is_real(type) && float_holds ? rounded : value}};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define MARK(name, T)                                                                              \
  case name:                                                                                       \
    for (int i = 0; i < count; ++i)                                                                \
      if (iso_matches(&match, (double)((const T *)samples.first)[i * samples.stride]))             \
        values[i] = NAN;                                                                           \
    break;

#define COPY(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t i = 0; i < count; ++i) {                                                          \
      const T sample = ((const T *)samples.first)[i * samples.stride];                             \
      const double value = iso_matches(&match, (double)sample) ? NAN : (double)sample;             \
      if (name == ISO_INT64 || name == ISO_UINT64)                                                 \
        exact &=                                                                                   \
            isnan(value) || (value < (name == ISO_INT64 ? 0x1p63 : 0x1p64) && (T)value == sample); \
      if (narrow)                                                                                  \
        ((float *)to)[i] = (float)value;                                                           \
      else                                                                                         \
        ((double *)to)[i] = value;                                                                 \
    }                                                                                              \
    break;
/* NOLINTEND(bugprone-macro-parentheses) */

void iso_mark_missing(const iso_volume *volume, iso_strided samples, int count, double *values) {
  const iso_missing_match match = iso_match_in_type(volume->missing_value, volume->field.type);
  switch (volume->field.type) {
    ISO_EACH_TYPE(MARK)
  default:
    break;
  }
}

bool iso_copy_with_nan(const iso_volume *volume, iso_strided samples, int64_t count, void *to) {
  const iso_missing_match match = iso_match_in_type(volume->missing_value, volume->field.type);
  const bool narrow = iso_type_with_nan(volume->field.type) == ISO_FLOAT32;
  bool exact = true;
  switch (volume->field.type) {
    ISO_EACH_TYPE(COPY)
  default:
    break;
  }
  return exact;
}
