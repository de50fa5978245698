/* From a TIFF's rows of bits to Core's types. */
#ifndef ISO_IMPORT_TIFF_SAMPLES_H
#define ISO_IMPORT_TIFF_SAMPLES_H

#include "import/tiff/file.h"

/* The narrowest type that holds every value, or ISO_TYPE_COUNT. */
iso_type iso_tiff_type_of(const iso_tiff_shape *shape);

/* Whether decoded samples are of that type already. */
bool iso_tiff_is_native(const iso_tiff_shape *shape);

/* Widens a row of samples that are not. Floats come with the low byte first, and integers as a
 * stream of bits with the highest first. */
void iso_tiff_widen(const iso_tiff_shape *shape, const uint8_t *row, size_t count, void *values);

/* Brings samples in a big-endian file's order to that form. */
void iso_tiff_swap(const iso_tiff_shape *shape, uint8_t *samples, size_t bytes);

/* Undoes a predictor in one row, whose pixels have that many samples. The horizontal one takes
 * swapped samples. The floating-point one needs no swap, and takes a spare row. */
void iso_tiff_sum_row(const iso_tiff_shape *shape, uint8_t *row, size_t bytes, size_t samples);
void iso_tiff_sum_float_row(const iso_tiff_shape *shape, uint8_t *row, size_t bytes, size_t samples,
                            uint8_t *spare);

#endif
