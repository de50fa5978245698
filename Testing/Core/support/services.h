/* A service of generated volumes, and pages that look at it. All last until the end of the test. */
#ifndef ISO_TEST_SERVICES_H
#define ISO_TEST_SERVICES_H

#include "wires.h"
#include <isosight/serve.h>

/* Time steps in memory, with a record of what is asked of them. */
typedef struct shelf {
  iso_series series;
  const iso_volume *steps;
  int reads;
  int held;         /* read, and not yet released */
  int64_t bad_step; /* cannot be read, or -1 */
} shelf;

shelf *shelf_of(const iso_volume *steps, int step_count);

iso_service_limits ample_limits(void);
iso_service *service_of(const iso_series *series, iso_service_limits limits);

/* Of that viewer, for the volume's first field from that side, with exact triangles. */
iso_step_request request_for(int viewer_number, const iso_volume *volume, vector side);

/* The bytes of the content, decoded by zlib or zstd. It releases the content. */
iso_message decoded(iso_content content);

#endif
