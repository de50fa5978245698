/* The blocks around a joined volume, in that volume's own indices. */
#ifndef ISO_VOLUME_NEIGHBOURS_H
#define ISO_VOLUME_NEIGHBOURS_H

#include "isosight/volume.h"

typedef struct iso_adjacent {
  const iso_volume *volume;
  int64_t first[3]; /* where its first and its last sample lie */
  int64_t last[3];
  int order; /* those with a lower one are looked at first */
} iso_adjacent;

struct iso_neighbours {
  const iso_adjacent *items; /* they hold all that there is within two cells of the volume */
  size_t count;
  uint8_t faces;       /* bit 2 axis + side for each face beyond which there is something */
  double beyond[3][2]; /* on a rectilinear grid, the next coordinate past each of those faces */
  bool have_other_types;
  bool have_missing_samples;
};

static inline bool iso_face_is_joined(const iso_volume *volume, int axis, int side) {
  return volume->neighbours && (volume->neighbours->faces >> (2 * axis + side) & 1);
}

/* A rectilinear grid's coordinate at any index. Past the ends it is the neighbour's next one, or
 * else the end's own. */
static inline double iso_coordinate_near(const iso_volume *volume, int axis, int64_t i) {
  const int64_t last = volume->samples[axis] - 1;
  if (i >= 0 && i <= last)
    return volume->coordinates[axis][i];
  return iso_face_is_joined(volume, axis, i > 0) ? volume->neighbours->beyond[axis][i > 0]
                                                 : volume->coordinates[axis][i > 0 ? last : 0];
}

/* Cells or samples along x that one volume holds, from that id on. */
typedef struct iso_held_run {
  const iso_volume *holder; /* NULL if they do not exist */
  int64_t id;
  int count;
  bool has_next_rows; /* the holder also has them one further along y, along z, and along both */
} iso_held_run;

/* The longest such run of at most count from start, in a joined volume or else in a neighbour. */
iso_held_run iso_find_run(const iso_volume *volume, bool cells, const int64_t start[3], int count);

#endif
