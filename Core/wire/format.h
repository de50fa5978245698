/* A message is a header, the ids of dropped patches, the new patches, and the ids that follow the
 * kept part of the draw list. It is little-endian, with no padding. A new patch takes the id that
 * was dropped last, or else the next unused one. */
#ifndef ISO_WIRE_FORMAT_H
#define ISO_WIRE_FORMAT_H

#include "isosight/wire.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "IsoSight needs a little-endian machine"
#endif

enum { ISO_WIRE_MAGIC = 0x576f7349 /* "IsoW" */ };

typedef struct iso_wire_header {
  uint32_t magic;
  uint32_t version;
  double shift[3];
  uint32_t value_type;
  uint32_t value_components;
  uint32_t sequence; /* 0 empties the scene first; each later message counts one up */
  uint32_t dropped_count;
  uint32_t patch_count;
  uint32_t kept_count;
  uint32_t appended_count;
  uint32_t reserved;
} iso_wire_header;

/* The patch's arrays follow it. */
typedef struct iso_wire_patch {
  uint32_t vertex_count;
  uint32_t triangle_count;
  iso_patch_origin origin;
  float bounds[6];
} iso_wire_patch;

_Static_assert(sizeof(iso_wire_header) == 64 && sizeof(iso_wire_patch) == 68, "no padding");

#endif
