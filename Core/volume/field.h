/* Reading the field as numbers, whatever its type, layout and association. */
#ifndef ISO_VOLUME_FIELD_H
#define ISO_VOLUME_FIELD_H

#include "volume/source.h"

enum { ISO_MAX_RUN = 264 };

/* The field's samples if they lie one after another in memory, or else NULL. */
const void *iso_field_direct(const iso_volume *volume);

/* Whether it is an average of cells or a magnitude, and so is stored nowhere. */
bool iso_field_is_computed(const iso_volume *volume);

/* Whether the source's locate_tile serves the field: it is one plain component, in rows. */
bool iso_field_has_tiles(const iso_volume *volume);

/* Reads count <= ISO_MAX_RUN samples along x from start, all inside the volume, as value - base.
 * The difference keeps its sign exactly, even for 64-bit integers. What is not finite, or is the
 * missing value, becomes NaN. Flags are not applied. Past a joined face it also reads the next
 * sample, or NaN if there is none. */
void iso_field_read(const iso_volume *volume, const int64_t start[3], int count, double base,
                    double *values);

/* The same for samples of the field's type that the caller has found. */
void iso_field_convert(const iso_volume *volume, iso_strided from, int count, double base,
                       double *values);

/* The same for samples anywhere, by their ids, and with those that are flagged as NaN. */
void iso_field_pick(const iso_volume *volume, const int64_t *ids, int count, double base,
                    double *values);

#endif
