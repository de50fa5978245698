/* The values that hits carry for colouring. */
#ifndef ISO_CASTING_VALUES_H
#define ISO_CASTING_VALUES_H

#include "casting/packet.h"

/* Writes a tuple for each corner of a new hit's triangle, as its patch would have them. */
void iso_write_hit_values(const iso_cast_grid *grid, const iso_image_options *options,
                          const iso_new_hits *hits, int number, void *values);

#endif
