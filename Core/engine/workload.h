/* How much there is to do for a view, as far as the camera and the index tell. */
#ifndef ISO_ENGINE_WORKLOAD_H
#define ISO_ENGINE_WORKLOAD_H

#include "engine/request.h"

typedef struct iso_workload {
  double pixels;    /* in which the parts may show */
  double triangles; /* about as many as patches would have */
  bool culls;       /* patches are made only of what is visible */
  bool layers;
  bool is_paged;
  bool fits_cache; /* all pages that the surface crosses do */
} iso_workload;

/* Triangles are counted only until they are well beyond both of these. */
enum { ISO_FEW_TRIANGLES = 100000, ISO_DENSE_TRIANGLES = 8 /* for a pixel */ };

/* For a request with a camera, whose indices are complete and have their ranges. */
iso_workload iso_workload_of(const iso_request *request);

#endif
