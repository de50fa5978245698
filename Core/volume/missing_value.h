/* Which samples a missing value stands for. */
#ifndef ISO_VOLUME_MISSING_VALUE_H
#define ISO_VOLUME_MISSING_VALUE_H

#include "volume/array.h"

/* The value as the samples of one type have it. */
typedef struct iso_missing_match {
  bool any;         /* the value is used, and the type can hold it */
  double values[2]; /* they differ only for doubles, which may once have been floats */
} iso_missing_match;

iso_missing_match iso_match_in_type(iso_missing_value missing, iso_type type);

static inline bool iso_has_missing_value(const iso_volume *volume) {
  return volume->missing_value.used &&
         iso_match_in_type(volume->missing_value, volume->field.type).any;
}

static inline bool iso_matches(const iso_missing_match *match, double sample) {
  return sample == match->values[0] || sample == match->values[1];
}

/* Sets the values of those of count samples that are missing to NaN. */
void iso_mark_missing(const iso_volume *volume, iso_strided samples, int count, double *values);

/* The narrowest type that holds NaN, and the values of this one. */
static inline iso_type iso_type_with_nan(iso_type type) {
  return iso_type_size(type) <= 2 || type == ISO_FLOAT32 ? ISO_FLOAT32 : ISO_FLOAT64;
}

/* Copies count samples into that type, with NaN for those that are missing. False if that would
 * round one of the others, as it may in 64-bit integers. */
bool iso_copy_with_nan(const iso_volume *volume, iso_strided samples, int64_t count, void *to);

#endif
