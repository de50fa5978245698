/* Reading the field as numbers, whatever its type, layout and association. */
#ifndef ISO_VOLUME_FIELD_H
#define ISO_VOLUME_FIELD_H

#include "volume/array.h"

enum { ISO_MAX_RUN = 264 };

/* The field's samples if they lie one after another in memory, or else NULL. */
const void *iso_field_direct(const iso_volume *volume);

/* The field's array if its samples are one plane of a store, or else NULL. */
const iso_stored *iso_field_stored_plane(const iso_volume *volume);

/* Reads count <= ISO_MAX_RUN samples along x from start, all inside the volume, as value - base.
 * The difference keeps its sign exactly, even for 64-bit integers. What is not finite becomes NaN.
 * Flags are not applied. */
void iso_field_read(const iso_volume *volume, const int64_t start[3], int count, double base,
                    double *values);

/* The same for samples anywhere, by their ids, and with those that are flagged as NaN. */
void iso_field_pick(const iso_volume *volume, const int64_t *ids, int count, double base,
                    double *values);

#endif
