#include "extract/halo.h"

#include "runtime/memory.h"
#include "volume/field.h"
#include "volume/neighbours.h"

#include <math.h>

static bool reaches_neighbour(const iso_volume *volume, iso_tile_window window, int face) {
  return iso_face_is_joined(volume, face / 2, face % 2) &&
         (face % 2 ? window.to[face / 2] < ISO_TILE_SIDE : window.from[face / 2] > 0);
}

bool iso_halo_is_borrowed(const iso_volume *volume, iso_node brick) {
  bool borrowed = false;
  for (int face = 0; volume->neighbours && face < 6; ++face)
    borrowed = borrowed || reaches_neighbour(volume, iso_tile_window_of(volume, brick), face);
  return borrowed;
}

static bool is_flagged_by_holder(const iso_volume *volume, const int64_t at[3]) {
  const iso_held_run run = iso_find_run(volume, false, at, 1);
  return run.holder && iso_flagged(run.holder, run.holder->missing_samples, run.id);
}

static void load_part(const iso_surface *surface, iso_tile_window part, iso_brick *brick) {
  const iso_volume *volume = surface->volume;
  const int count = part.to[0] - part.from[0];
  for (ptrdiff_t z = part.from[2]; z < part.to[2]; ++z)
    for (ptrdiff_t y = part.from[1]; y < part.to[1]; ++y) {
      int64_t at[3] = {brick->corner[0] + part.from[0] - 1, brick->corner[1] + y - 1,
                       brick->corner[2] + z - 1};
      double values[ISO_TILE_SIDE];
      iso_field_read(volume, at, count, surface->isovalue, values);
      float *row = brick->tile + z * ISO_TILE_PLANE + y * ISO_TILE_ROW + part.from[0];
      for (int x = 0; x < count; ++x, ++at[0])
        row[x] = volume->neighbours->have_missing_samples && is_flagged_by_holder(volume, at)
                     ? NAN
                     : iso_narrow(values[x]);
    }
}

static void skip_cells_outside(iso_tile_window window, iso_rows skipped) {
  const unsigned within = (1U << (window.to[0] - 1)) - (1U << window.from[0]);
  for (int z = 0; z < ISO_TILE_SIDE; ++z)
    for (int y = 0; y < ISO_TILE_SIDE; ++y) {
      const bool crosses = y >= window.from[1] && y < window.to[1] - 1 && z >= window.from[2] &&
                           z < window.to[2] - 1;
      skipped[z * ISO_TILE_PLANE_ROWS + y] |= (uint16_t) ~(crosses ? within : 0);
    }
}

void iso_borrow_halo(const iso_surface *surface, iso_brick *brick, iso_rows skipped) {
  const iso_tile_window window = iso_tile_window_of(surface->volume, iso_node_of_brick(brick));
  for (int face = 0; face < 6; ++face) {
    if (!reaches_neighbour(surface->volume, window, face))
      continue;
    iso_tile_window part;
    for (int axis = 0; axis < 3; ++axis) {
      part.from[axis] = 1;
      part.to[axis] = ISO_MIN(window.to[axis], ISO_TILE_SIDE - 1);
    }
    part.from[face / 2] = face % 2 ? window.to[face / 2] : 0;
    part.to[face / 2] = part.from[face / 2] + 1;
    load_part(surface, part, brick);
  }
  skip_cells_outside(window, skipped);
}
