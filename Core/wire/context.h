/* What the receiver must know to rebuild patches: each part's grid, and the clipping planes. */
#ifndef ISO_WIRE_CONTEXT_H
#define ISO_WIRE_CONTEXT_H

#include "detail/scope.h"
#include "extract/brick.h"
#include "isosight/part.h"
#include "wire/message.h"

typedef struct iso_remote_part {
  iso_volume grid; /* with no field */
  iso_surface surface;
  double *coordinates;
  uint32_t tag;
  bool is_curvilinear; /* its positions stay behind, so the grid has only its size */
} iso_remote_part;

/* All zeros is an empty context. */
typedef struct iso_context {
  iso_remote_part *parts;
  size_t part_count;
  iso_planes planes;
} iso_context;

void iso_put_part(iso_writer *writer, const iso_part *part);
void iso_put_clip_planes(iso_writer *writer, const iso_planes *planes);

/* These replace what the context had. Parts come after their number. */
iso_status iso_get_parts(iso_reader *reader, const double shift[3], iso_context *context);
void iso_get_clip_planes(iso_reader *reader, iso_planes *planes);
void iso_context_release(iso_context *context);

#endif
