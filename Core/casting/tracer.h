/* Traces the rays of one bucket through one part, on one thread. */
#ifndef ISO_CASTING_TRACER_H
#define ISO_CASTING_TRACER_H

#include "casting/grid.h"
#include "casting/image.h"
#include "casting/starts.h"
#include "casting/waves.h"

typedef struct iso_tracer iso_tracer;

/* Returns NULL if memory ran out. Release it with iso_free. */
iso_tracer *iso_tracer_create(void);

/* Call it when the samples or the surfaces may have changed. */
void iso_tracer_forget_tiles(iso_tracer *tracer);

typedef struct iso_trace {
  const iso_cast_grid *grid;
  const iso_image *image;
  iso_bucket *bucket;
  const iso_starts *starts;
  /* For a paged part, else NULL. Its rays then stop before each page, and go on in its wave. */
  iso_waves *waves;
} iso_trace;

/* Adds the hits to the bucket. Returns the rays that it has started, or -1 if memory ran out. */
int iso_trace_bucket(iso_tracer *tracer, const iso_trace *trace);

#endif
