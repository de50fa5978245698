/* Decides what the scene shows while a pass is under way. With previews that is always one whole
 * surface, so that no background flashes through and no two levels overlap. */
#ifndef ISO_ENGINE_DISPLAY_H
#define ISO_ENGINE_DISPLAY_H

#include "engine/context.h"
#include "engine/schedule.h"

typedef struct iso_display iso_display;

/* It borrows both for its lifetime. Returns NULL if memory ran out. */
iso_display *iso_display_create(const iso_view *view, iso_cache *cache);
void iso_display_destroy(iso_display *display);

/* Makes room for that many new parts. Returns false if memory ran out. */
bool iso_display_set_part_count(iso_display *display, size_t count);

/* The level of the last pass that was shown as a whole, or ISO_NOTHING_SHOWN. */
int iso_display_level(const iso_display *display);

/* Says that the drawn patches are no longer a picture of the request. */
void iso_display_outdate(iso_display *display);

/* Whether the scene has the view's cuts and the present planes. */
bool iso_display_has_cut(const iso_display *display);

/* Counts the picture as one of the view's level, since it has that cut. */
void iso_display_take_level(iso_display *display);

/* The cuts of the picture, one for each part. */
const iso_cut *iso_display_cuts(const iso_display *display);

/* In how many steps a finer pass should replace the picture, for iso_budget's region_triangles. */
int64_t iso_display_region_groups(const iso_display *display, int64_t region_triangles);

/* Starts a pass, here and in the cache. It borrows the context. Returns false if memory ran out. */
bool iso_display_begin(iso_display *display, const iso_pass_context *context,
                       iso_handover handover);
iso_handover iso_display_handover(const iso_display *display);

/* Whether the pass has finished regions that the scene does not show yet. */
bool iso_display_has_regions_due(const iso_display *display);

/* Shows as much of an unfinished pass as its handover allows. */
iso_status iso_display_update(iso_display *display);

/* The same for when memory is short: it lets go of hidden patches, and of an old picture that was
 * to stay until the end. */
iso_status iso_display_shed(iso_display *display);

/* Shows a finished pass. */
iso_status iso_display_complete(iso_display *display);

#endif
