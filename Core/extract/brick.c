/* The kernel's set-up, and the part of classifying that only bricks with gaps need. */
#include "extract/brick.h"

#include "extract/halo.h"
#include "extract/kernels.h"
#include "runtime/memory.h"
#include "volume/field.h"
#include "volume/missing_value.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { CACHE_LINE = 64 };

void iso_split(double value, float parts[2]) {
  parts[0] = (float)value;
  const double rest = value - parts[0];
  parts[1] = rest == 0 ? 0 : (float)copysign(fmax(fabs(rest), FLT_TRUE_MIN), rest);
}

iso_surface iso_surface_of(const iso_volume *volume, double isovalue, const double shift[3]) {
  iso_surface surface = {
      .volume = volume, .frame = iso_frame_of(volume, shift), .isovalue = isovalue};
  surface.cases = iso_cases(surface.frame.mirrored);

  const iso_type type = volume->field.type;
  /* Past 1e30, a float less the isovalue could overflow. */
  if ((iso_type_size(type) <= 2 || type == ISO_FLOAT32) && fabs(isovalue) < 1e30) {
    surface.direct = iso_field_direct(volume);
    surface.tiled = iso_field_has_tiles(volume);
    surface.whole = surface.tiled && type != ISO_FLOAT32;
    const iso_missing_match missing = iso_match_in_type(volume->missing_value, type);
    surface.masked = surface.tiled && missing.any;
    surface.missing_value = (float)missing.values[0];
    iso_split(isovalue, surface.split_isovalue);
    surface.least_inside =
        surface.split_isovalue[1] > 0 ? nextafterf((float)isovalue, INFINITY) : (float)isovalue;
  }

  for (int i = 0; i < 12; ++i)
    surface.grid_to_out[i] = (float)surface.frame.grid_to_out[i];
  double largest = 0;
  for (int i = 0; i < 9; ++i)
    largest = fmax(largest, fabs(surface.frame.gradient_to_out[i]));
  for (int i = 0; i < 9; ++i)
    surface.gradient_to_normal[i] = (float)(surface.frame.gradient_to_out[i] / largest);
  surface.gradient_scale = (float)fmin(largest, FLT_MAX);
  return surface;
}

bool iso_bricks_reserve(iso_bricks *bricks) {
  const int count = iso_thread_count();
  if (bricks->count >= count)
    return true;
  iso_free(bricks->of_worker);
  bricks->of_worker = iso_alloc_zeroed((size_t)count, sizeof *bricks->of_worker);
  bricks->count = bricks->of_worker ? count : 0;
  return bricks->of_worker != NULL;
}

/* Adds the bits of flagged samples, or cells, in and around the brick. True if there are any. */
static bool find_flagged(const iso_volume *volume, const iso_brick *brick, bool cells,
                         iso_rows bits) {
  const iso_flags flags = cells ? volume->skipped_cells : volume->missing_samples;
  if (!flags.bytes)
    return false;
  int64_t from[3];
  int64_t to[3];
  for (int axis = 0; axis < 3; ++axis) {
    from[axis] = ISO_MAX(brick->corner[axis] - 1, 0);
    to[axis] = ISO_MIN(brick->corner[axis] + ISO_BRICK_CELLS + (cells ? 0 : 2),
                       volume->samples[axis] - cells);
  }
  unsigned any = 0;
  for (int64_t z = from[2]; z < to[2]; ++z)
    for (int64_t y = from[1]; y < to[1]; ++y) {
      uint8_t buffer[ISO_TILE_SIDE];
      const uint8_t *row = iso_flags_from(volume, flags,
                                          cells ? iso_cell_id(volume, from[0], y, z)
                                                : iso_sample_id(volume, from[0], y, z),
                                          (int)(to[0] - from[0]), buffer);
      unsigned flagged = 0;
      for (int64_t x = from[0]; x < to[0]; ++x)
        flagged |= (unsigned)((row[x - from[0]] & flags.mask) != 0) << (x - brick->corner[0] + 1);
      bits[(z - brick->corner[2] + 1) * ISO_TILE_PLANE_ROWS + y - brick->corner[1] + 1] |=
          (uint16_t)flagged;
      any |= flagged;
    }
  return any != 0;
}

/* Adds the bits of cells that belong to a brick that is not chosen. */
static void find_unchosen(const iso_surface *surface, const int32_t at[3], iso_rows bits) {
  const int64_t *samples = surface->volume->samples;
  const int64_t nx = (samples[0] + ISO_BRICK_CELLS - 1) / ISO_BRICK_CELLS;
  const int64_t ny = (samples[1] + ISO_BRICK_CELLS - 1) / ISO_BRICK_CELLS;
  for (int z = at[2] == 0; z <= ISO_BRICK_CELLS; ++z)
    for (int y = at[1] == 0; y <= ISO_BRICK_CELLS; ++y) {
      const uint8_t *chosen =
          surface->chosen_bricks + at[0] + nx * (at[1] - (y == 0) + ny * (at[2] - (z == 0)));
      bits[z * ISO_TILE_PLANE_ROWS + y] |=
          (uint16_t)((chosen[0] ? 0 : 0xfffe) | (at[0] > 0 && !chosen[-1]));
    }
}

int64_t iso_sample_at(const iso_volume *volume, const iso_brick *brick, int32_t place) {
  int32_t offset[3];
  iso_tile_offset(place, offset);
  return iso_sample_id(volume, iso_brick_sample(volume, brick, 0, offset[0]),
                       iso_brick_sample(volume, brick, 1, offset[1]),
                       iso_brick_sample(volume, brick, 2, offset[2]));
}

int64_t iso_cell_at(const iso_volume *volume, const iso_brick *brick, int32_t place) {
  int32_t offset[3];
  iso_tile_offset(place, offset);
  const int64_t width = (int64_t)1 << brick->level;
  return iso_cell_id(volume, brick->corner[0] + offset[0] * width,
                     brick->corner[1] + offset[1] * width, brick->corner[2] + offset[2] * width);
}

void iso_brick_move_to(iso_brick *brick, const int32_t at[3], int level) {
  for (int axis = 0; axis < 3; ++axis)
    brick->corner[axis] = ((int64_t)at[axis] * ISO_BRICK_CELLS) << level;
  brick->level = level;
  brick->welded = false;
}

static void find_usable(iso_brick *brick, const iso_rows skipped) {
  iso_rows missing = {0};
  iso_extract_kernels()->find_missing(brick, missing);
  for (int row = 0; row < (ISO_BRICK_CELLS + 1) * ISO_TILE_PLANE_ROWS; ++row) {
    const unsigned gaps = missing[row] | missing[row + 1] | missing[row + ISO_TILE_PLANE_ROWS] |
                          missing[row + ISO_TILE_PLANE_ROWS + 1];
    brick->usable[row] = (uint16_t) ~(gaps | gaps >> 1 | skipped[row]);
  }
}

void iso_brick_classify_tile(const iso_surface *surface, bool all_finite, iso_brick *brick) {
  const iso_flags skipped = surface->volume->skipped_cells;
  brick->regular = all_finite && !skipped.bytes;
  if (!brick->regular)
    find_usable(brick, (const iso_rows){0});
  for (int i = 0; skipped.bytes && i < 8 * 8 * 8; ++i) {
    const int32_t place =
        (i / 64 + 1) * ISO_TILE_PLANE + (i / 8 % 8 + 1) * ISO_TILE_ROW + i % 8 + 1;
    if (iso_cell_is_usable(brick, place) &&
        iso_flagged(surface->volume, skipped, iso_cell_at(surface->volume, brick, place)))
      brick->usable[place / ISO_TILE_ROW] ^= (uint16_t)(1 << place % ISO_TILE_ROW);
  }
  iso_extract_kernels()->find_inside(brick);
  iso_extract_kernels()->find_crossings(brick);
}

void iso_brick_classify_without(const iso_rows skipped, iso_brick *brick) {
  brick->regular = false;
  find_usable(brick, skipped);
  iso_extract_kernels()->find_inside(brick);
  iso_extract_kernels()->find_crossings(brick);
}

bool iso_brick_load_signs(const iso_surface *surface, const int32_t at[3], int count,
                          iso_run_signs signs) {
  const int64_t corner[3] = {(int64_t)at[0] * ISO_BRICK_CELLS, (int64_t)at[1] * ISO_BRICK_CELLS,
                             (int64_t)at[2] * ISO_BRICK_CELLS};
  return !surface->volume->missing_samples.bytes && !surface->volume->skipped_cells.bytes &&
         !surface->chosen_bricks && !surface->masked &&
         iso_extract_kernels()->load_run_signs(surface, corner, count, signs);
}

void iso_brick_take_signs(iso_run_signs signs, int position, iso_brick *brick) {
  for (int z = 0; z <= ISO_BRICK_CELLS; ++z)
    for (int y = 0; y <= ISO_BRICK_CELLS; ++y) {
      uint16_t bits = 0;
      memcpy(&bits, signs[z * (ISO_BRICK_CELLS + 1) + y] + position, sizeof bits);
      brick->inside[(z + 1) * ISO_TILE_PLANE_ROWS + y + 1] = (uint16_t)(bits << 1);
    }
  brick->regular = true;
  iso_extract_kernels()->find_crossings(brick);
}

void iso_brick_classify(const iso_surface *surface, const int32_t at[3], bool welded,
                        iso_brick *brick) {
  const iso_extract_kernel_table *kernels = iso_extract_kernels();
  iso_brick_move_to(brick, at, 0);
  brick->welded = welded;
  iso_rows missing = {0};

  iso_rows skipped = {0};
  const bool blanked = find_flagged(surface->volume, brick, false, missing);
  const bool skipping = find_flagged(surface->volume, brick, true, skipped);

  brick->regular =
      kernels->load_tile(surface, brick) && !blanked && !skipping && !surface->chosen_bricks;
  if (!brick->regular) {
    if (iso_halo_is_borrowed(surface->volume, iso_node_of_brick(brick)))
      iso_borrow_halo(surface, brick, skipped);
    for (int place = 0; blanked && place < ISO_TILE_SIZE; ++place)
      if (missing[place / ISO_TILE_ROW] >> place % ISO_TILE_ROW & 1)
        brick->tile[place] = NAN;
    if (surface->chosen_bricks)
      find_unchosen(surface, at, skipped);
    find_usable(brick, skipped);
  }
  kernels->find_crossings(brick);
}

void iso_brick_expect(const iso_surface *surface, const int32_t at[3], iso_brick *brick) {
  if (!surface->direct)
    return;
  const iso_volume *volume = surface->volume;
  const size_t size = iso_type_size(volume->field.type);
  const int64_t corner[3] = {(int64_t)at[0] * ISO_BRICK_CELLS, (int64_t)at[1] * ISO_BRICK_CELLS,
                             (int64_t)at[2] * ISO_BRICK_CELLS};
  const bool follows = corner[0] == brick->corner[0] + ISO_BRICK_CELLS &&
                       corner[1] == brick->corner[1] && corner[2] == brick->corner[2];
  /* The widest vectors read a whole row of the tile. */
  const int64_t row_end =
      iso_sample_id(volume, corner[0] + ISO_TILE_ROW - 2, corner[1] - 1, corner[2] - 1);
  const uintptr_t plane = (uintptr_t)surface->direct + (size_t)row_end * size;
  const size_t row_step = (size_t)volume->samples[0] * size;
  const size_t row_length = (ISO_TILE_ROW - 1) * size;
  const bool rows_fit_a_line = row_step % CACHE_LINE == 0 && plane % CACHE_LINE >= row_length;
  brick->ahead =
      (iso_prefetch){.plane = plane,
                     .row_step = row_step,
                     .plane_step = (size_t)(volume->samples[0] * volume->samples[1]) * size,
                     .row_length = follows || rows_fit_a_line ? 0 : row_length,
                     .planes_left = ISO_TILE_SIDE};
}
