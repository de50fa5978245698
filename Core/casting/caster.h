/* Casts the rays of one image, on all threads and a slice at a time. It takes the parts from front
 * to back, and a ray goes no further than what it has met in those before. */
#ifndef ISO_CASTING_CASTER_H
#define ISO_CASTING_CASTER_H

#include "casting/image.h"
#include "detail/scope.h"

typedef struct iso_caster iso_caster;

/* Returns NULL if memory ran out. */
iso_caster *iso_caster_create(void);
void iso_caster_destroy(iso_caster *caster);

typedef struct iso_cast {
  const iso_surface_set *surfaces;
  iso_planes planes; /* relative to the shift of the image's format */
  iso_image *image;  /* with no hits */
  int32_t gathered;  /* pages that are read together */
} iso_cast;

/* It borrows what the cast points to, until it is done or begins again. */
iso_status iso_caster_begin(iso_caster *caster, const iso_cast *cast);

/* Does a few milliseconds of it. After a failure it must begin again. */
iso_status iso_caster_advance(iso_caster *caster, bool *done);

typedef struct iso_cast_progress {
  int64_t rays;
  int64_t hits;
  double share; /* of the work, from 0 to 1 */
} iso_cast_progress;

iso_cast_progress iso_caster_progress(const iso_caster *caster);

#endif
