/* Remembers the surface that a move of the isovalues has outdated. After a small move, the drawn
 * bricks are nearly the visible ones. A pass that takes them first never touches most of what a new
 * view would extract only to find it hidden. */
#ifndef ISO_ENGINE_SLIDING_H
#define ISO_ENGINE_SLIDING_H

#include "engine/patch_maker.h"

typedef struct iso_sliding iso_sliding;

/* It borrows both for its lifetime. Returns NULL if memory ran out. */
iso_sliding *iso_sliding_create(const iso_request *request, const iso_cache *cache);
void iso_sliding_destroy(iso_sliding *sliding);

/* Call it before the isovalues change, if the scene has a picture of them at that level. Returns
 * false, and changes nothing, if memory ran out. */
bool iso_sliding_remember(iso_sliding *sliding, int level);
void iso_sliding_forget(iso_sliding *sliding);

/* Whether so many of the drawn bricks are still crossed that they are the best start. */
bool iso_sliding_is_small_move(const iso_sliding *sliding);

/* The level of the remembered picture. */
int iso_sliding_level(const iso_sliding *sliding);

/* After a small move, has a prepared maker start from the drawn patches. Returns false if memory
 * ran out. */
bool iso_sliding_begin(iso_sliding *sliding, iso_patch_maker *maker);

#endif
