/* The nodes of one volume that matter: those that an isovalue crosses and no plane cuts away. */
#ifndef ISO_DETAIL_SCOPE_H
#define ISO_DETAIL_SCOPE_H

#include "geometry/projection.h"
#include "index/octree.h"
#include "volume/frame.h"

/* Points are kept where a x + b y + c z + d <= 0 for every plane. */
typedef struct iso_planes {
  double equations[ISO_MAX_PLANES][4];
  int count;
} iso_planes;

/* The same planes, or none for NULL, for points that have yet to go through the transform. */
iso_planes iso_planes_before(const iso_planes *planes, const double transform[16]);

typedef enum iso_share { ISO_ALL_OF_IT, ISO_ANY_OF_IT } iso_share;

/* Whether one of the planes removes that much of the box. */
bool iso_planes_remove(const iso_planes *planes, const iso_box *box, iso_share share);

typedef struct iso_scope {
  const iso_volume *volume;
  const iso_index *index;
  iso_frame frame;
  const double *isovalues;
  size_t isovalue_count;
  iso_planes planes; /* in grid coordinates */
} iso_scope;

/* The planes, if any, are relative to the shift. */
iso_scope iso_scope_of(const iso_volume *volume, const iso_index *index, const double shift[3],
                       const double *isovalues, size_t isovalue_count, const iso_planes *planes);

static inline iso_node iso_scope_root(const iso_scope *scope) {
  return (iso_node){.level = scope->index->level_count - 1};
}

/* In grid coordinates, and a little wider. */
iso_box iso_scope_box(const iso_scope *scope, iso_node node);

bool iso_scope_has(const iso_scope *scope, iso_node node);

/* Whether a plane passes through the node. */
bool iso_scope_is_cut(const iso_scope *scope, iso_node node);

/* The nodes of a level in scope, counted up to a little over most. */
int64_t iso_scope_count(const iso_scope *scope, int level, int64_t most);

#endif
