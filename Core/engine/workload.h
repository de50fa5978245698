/* How much there is to do for a view, as far as the camera and the index tell. */
#ifndef ISO_ENGINE_WORKLOAD_H
#define ISO_ENGINE_WORKLOAD_H

#include "engine/request.h"

typedef struct iso_workload {
  double pixels;    /* in which the parts may show */
  double triangles; /* about as many as visible patches would have */
  bool layers;
  bool is_paged;
  bool fits_cache; /* all pages that the surface crosses do */
} iso_workload;

/* Beyond this many for a pixel, triangles are not counted further. */
enum { ISO_DENSE_TRIANGLES = 8 };

/* For a request with a camera, whose indices are complete and have their ranges. */
iso_workload iso_workload_of(const iso_request *request);

#endif
