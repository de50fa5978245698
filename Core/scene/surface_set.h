/* What patches are made from: a surface for each part at each isovalue. */
#ifndef ISO_SCENE_SURFACE_SET_H
#define ISO_SCENE_SURFACE_SET_H

#include "detail/piece.h"
#include "isosight/detail.h"
#include "isosight/part.h"
#include "scene/cache.h"

/* All zeros is an empty set. */
typedef struct iso_surface_set {
  const iso_part *parts;
  size_t part_count;
  size_t isovalue_count;
  ISO_LIST(iso_piece_source) sources; /* for each part, for each isovalue */
} iso_surface_set;

/* Replaces the set's surfaces. It borrows the parts, whose indices must be complete. */
iso_status iso_surface_set_build(iso_surface_set *set, const iso_part *parts, size_t part_count,
                                 const double *isovalues, size_t isovalue_count,
                                 const iso_detail *detail, const double shift[3]);
void iso_surface_set_release(iso_surface_set *set);

static inline const iso_piece_source *iso_source_for(const iso_surface_set *set,
                                                     iso_patch_key key) {
  return &set->sources.items[key.brick.part * set->isovalue_count + key.isovalue];
}

/* As in volume/source.h, for what a patch is made from and over all parts. */
void iso_surface_set_request(const iso_surface_set *set, iso_patch_key key);
void iso_surface_set_prefetch(const iso_surface_set *set);
void iso_surface_set_fetch(const iso_surface_set *set);
iso_status iso_surface_set_take_error(const iso_surface_set *set);

#endif
