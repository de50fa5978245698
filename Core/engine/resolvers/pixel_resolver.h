/* Resolves a view as pixels. Its rays find their own way down the octree, so it needs no finder and
 * no occluder. It has two images: one that shows while the other is cast. */
#ifndef ISO_ENGINE_RESOLVERS_PIXEL_RESOLVER_H
#define ISO_ENGINE_RESOLVERS_PIXEL_RESOLVER_H

#include "casting/caster.h"
#include "engine/request.h"
#include "engine/schedule.h"

typedef struct iso_pixel_resolver iso_pixel_resolver;

/* It borrows both for its lifetime. Returns NULL if memory ran out. */
iso_pixel_resolver *iso_pixel_resolver_create(const iso_request *request,
                                              const iso_surface_set *surfaces);
void iso_pixel_resolver_destroy(iso_pixel_resolver *resolver);

/* Starts a pass, once the surfaces are those of the request. */
iso_status iso_pixel_resolver_begin(iso_pixel_resolver *resolver, int level, iso_handover handover);

/* Does a few milliseconds of it, and shows the image at its end. */
iso_status iso_pixel_resolver_advance(iso_pixel_resolver *resolver, bool *done);

/* Shows as much of an unfinished pass as its handover allows. */
iso_status iso_pixel_resolver_update(iso_pixel_resolver *resolver);

double iso_pixel_resolver_progress(const iso_pixel_resolver *resolver);

/* Whether the pass has found more layers than the memory limit holds. */
bool iso_pixel_resolver_exceeds_limit(const iso_pixel_resolver *resolver);

/* The image that shows, or NULL. */
const iso_image *iso_pixel_resolver_image(const iso_pixel_resolver *resolver);

/* Its level if it is a picture of the request, or else ISO_NOTHING_SHOWN. */
int iso_pixel_resolver_level(const iso_pixel_resolver *resolver);

/* Says that the image is no longer a picture of the request. It shows until it is replaced. */
void iso_pixel_resolver_outdate(iso_pixel_resolver *resolver);

/* Each shows no image, and ends the pass. The second also gives back the memory. */
void iso_pixel_resolver_hide(iso_pixel_resolver *resolver);
void iso_pixel_resolver_release(iso_pixel_resolver *resolver);

/* The rays of all passes since the last reset. */
int64_t iso_pixel_resolver_rays(const iso_pixel_resolver *resolver);
void iso_pixel_resolver_reset_rays(iso_pixel_resolver *resolver);

/* As iso_engine_cast_for_picking. It leaves the pass and the images alone. */
iso_status iso_pixel_resolver_pick(const iso_pixel_resolver *resolver, const iso_camera *camera,
                                   iso_image **image);

#endif
