/* The samples between a coarse brick's own. In memory those are all of them. A store would have to
 * read far too much for that, and gives those of the level below, but never level 0. */
#ifndef ISO_DETAIL_FINE_H
#define ISO_DETAIL_FINE_H

#include "extract/brick.h"
#include "volume/missing_value.h"

#include <math.h>

/* The level whose samples a brick is made from. */
static inline int iso_fine_level(const iso_volume *volume, int level) {
  return !iso_is_paged(&volume->field) ? 0 : level > 1 ? level - 1 : level;
}

/* In a store, a brick of that level whose page holds them. */
static inline iso_node iso_brick_to_read(iso_node brick) {
  return brick.level > 1
             ? (iso_node){{2 * brick.at[0], 2 * brick.at[1], 2 * brick.at[2]}, brick.level - 1}
             : brick;
}

/* A sample's position among those of that level. */
typedef struct iso_site {
  int32_t at[3];
} iso_site;

/* Loops are compiled for each of the common types, and once more for all other fields. */
#define ISO_EACH_DIRECT_TYPE(X)                                                                    \
  X(ISO_UINT8) X(ISO_INT16) X(ISO_UINT16) X(ISO_FLOAT32) X(ISO_FLOAT64)
#define ISO_INDIRECT ISO_TYPE_COUNT

/* Samples that cost far less in rows than one by one are first copied to a window around the brick:
 * a store's, and up to this level averages of cells and magnitudes. */
enum {
  ISO_WINDOW_LEVEL = 2,
  ISO_WINDOW_SIDE = ((ISO_TILE_SIDE - 1) << ISO_WINDOW_LEVEL) + 1,
  ISO_WINDOW_SIZE = ISO_WINDOW_SIDE * ISO_WINDOW_SIDE * ISO_WINDOW_SIDE
};

typedef struct iso_fine {
  const iso_volume *volume;
  int level;
  int32_t last[3]; /* the volume's last site */
  iso_type type;   /* a direct one, or ISO_INDIRECT */
  const void *direct;
  double *window;  /* the same, if they are in one, or NULL */
  double isovalue; /* what is yet to be subtracted */
  int64_t strides[3];
  int64_t origin;        /* the id of the volume's first site */
  iso_strided component; /* the indirect samples, unless they are computed */
  iso_missing_match missing;
} iso_fine;

/* It can read in and around the brick: as far as the tile does, but in a store only one sample. */
iso_fine iso_fine_of(const iso_surface *surface, iso_node brick, double window[ISO_WINDOW_SIZE]);

/* Between sites and the volume's samples along an axis. */
static inline int32_t iso_site_along(const iso_fine *fine, int64_t sample) {
  return (int32_t)((sample + ((int64_t)1 << fine->level) - 1) >> fine->level);
}

static inline int64_t iso_sample_along(const iso_fine *fine, int axis, int32_t site) {
  return iso_sample_from(fine->volume, axis, 0, fine->level, site);
}

/* As the reader numbers samples, which in a window is not as the volume does. */
static inline int64_t iso_site_id(const iso_fine *fine, iso_site site) {
  return fine->origin + site.at[0] + site.at[1] * fine->strides[1] + site.at[2] * fine->strides[2];
}

double iso_fine_indirect(const iso_fine *fine, int64_t id);

/* The sample less the isovalue, or NaN if it is missing. The type must be the reader's. */
static inline __attribute__((always_inline)) double
iso_fine_value_as(iso_type type, const iso_fine *fine, int64_t id) {
  if (type == ISO_INT16)
    return ((const int16_t *)fine->direct)[id] - fine->isovalue;
  if (type == ISO_UINT8)
    return ((const uint8_t *)fine->direct)[id] - fine->isovalue;
  if (type == ISO_UINT16)
    return ((const uint16_t *)fine->direct)[id] - fine->isovalue;
  if (type == ISO_INDIRECT)
    return iso_fine_indirect(fine, id);
  const double value =
      type == ISO_FLOAT32 ? ((const float *)fine->direct)[id] : ((const double *)fine->direct)[id];
  return fabs(value) <= DBL_MAX ? value - fine->isovalue : NAN;
}

static inline double iso_fine_value(const iso_fine *fine, int64_t id) {
  return iso_fine_value_as(fine->type, fine, id);
}

static inline double iso_value_at_site(const iso_fine *fine, iso_site site) {
  return iso_fine_value(fine, iso_site_id(fine, site));
}

/* As a tile holds it, where -0 is outside. */
static inline float iso_tile_value_at(const iso_fine *fine, iso_site site) {
  return iso_narrow(iso_value_at_site(fine, site) + 0.0);
}

/* Gives a sample in a window a tile's value. */
static inline void iso_set_in_window(const iso_fine *fine, iso_site site, float value) {
  fine->window[iso_site_id(fine, site)] = value == 0 && signbit(value) ? -DBL_MIN : value;
}

/* A missing sample is on neither side. */
static inline bool iso_is_on_side(double value, bool inside) {
  return inside ? value >= 0 : value < 0;
}

/* The first sample on that side, along the edges of cells that lie nearest to the line from one
 * site to another. The first site does not count, and the last is the answer if no other is. */
iso_site iso_first_on_side(const iso_fine *fine, iso_site from, iso_site to, bool inside);

/* Steps from one site towards another for as long as some step stays on that side, and returns
 * where it ends. It gets through any flat slab that has no holes. */
iso_site iso_walk_on_side(const iso_fine *fine, iso_site from, iso_site to, bool inside);

static inline bool iso_sites_are_equal(iso_site a, iso_site b) {
  return a.at[0] == b.at[0] && a.at[1] == b.at[1] && a.at[2] == b.at[2];
}

#endif
