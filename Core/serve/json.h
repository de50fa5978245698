#ifndef ISO_SERVE_JSON_H
#define ISO_SERVE_JSON_H

#include "isosight/serve.h"

/* The histogram and the suggested isovalue of a part whose index is complete. */
iso_status iso_describe_values(const iso_part *part, iso_coding coding, iso_content *json);

#endif
