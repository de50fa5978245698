#include "wire/tiles.h"

#include "extract/kernels.h"
#include "volume/field.h"

#include <math.h>

enum { ROW = ISO_TILE_SIDE, PLANE = ROW * ROW, WIDE = 1, WHOLE = 2, SKIPS = 4 };

static int32_t place_of(int i) {
  return i / PLANE * ISO_TILE_PLANE + i / ROW % ROW * ISO_TILE_ROW + i % ROW;
}

static int row_of_cells(int i) {
  return (i / ISO_BRICK_CELLS + 1) * ISO_TILE_PLANE_ROWS + i % ISO_BRICK_CELLS + 1;
}

bool iso_read_tile(const iso_surface *surface, iso_node node, iso_brick *brick,
                   double samples[ISO_TILE_SAMPLES]) {
  iso_surface at_zero = *surface;
  at_zero.isovalue = at_zero.split_isovalue[0] = at_zero.split_isovalue[1] = 0;
  iso_brick_classify(&at_zero, node.at, false, brick);
  const iso_tile_window window = iso_tile_window_of(surface->volume, node);
  for (int z = window.from[2]; iso_needs_wide_tile(surface) && z < window.to[2]; ++z)
    for (int y = window.from[1]; y < window.to[1]; ++y)
      iso_field_read(surface->volume,
                     (const int64_t[3]){brick->corner[0] + window.from[0] - 1,
                                        brick->corner[1] + y - 1, brick->corner[2] + z - 1},
                     window.to[0] - window.from[0], 0,
                     &samples[z * PLANE + y * ROW + window.from[0]]);
  bool ordinary = true;
  for (int i = 0; i < ISO_TILE_SAMPLES; ++i) {
    const float rounded = brick->tile[place_of(i)];
    if (!isfinite(rounded) || !iso_needs_wide_tile(surface))
      samples[i] = isfinite(rounded) ? rounded : NAN;
    ordinary &= !(fabs(samples[i]) >= 0x1p53) && !(samples[i] != 0 && fabs(samples[i]) < 1e-14);
  }
  return ordinary;
}

/* From the seven samples before it. What lies outside the tile counts as zero. */
static int64_t predict(const int64_t *known) {
  enum { Y = ROW + 1, Z = Y * Y };
  return known[-1] + known[-Y] + known[-Z] - known[-1 - Y] - known[-1 - Z] - known[-Y - Z] +
         known[-1 - Y - Z];
}

typedef int64_t padded[ROW + 1][ROW + 1][ROW + 1];

static int64_t *padded_at(padded known, int x, int y, int z) {
  return (int64_t *)known + ((z + 1) * (ROW + 1) + y + 1) * (ptrdiff_t)(ROW + 1) + x + 1;
}

static bool are_whole(const double *samples, iso_tile_window window) {
  for (int z = window.from[2]; z < window.to[2]; ++z)
    for (int y = window.from[1]; y < window.to[1]; ++y)
      for (int x = window.from[0]; x < window.to[0]; ++x) {
        const double sample = samples[z * PLANE + y * ROW + x];
        if (!(fabs(sample) < 0x1p24) || sample != (double)(int32_t)sample)
          return false;
      }
  return true;
}

void iso_put_tile(iso_writer *writer, const iso_surface *surface, const iso_brick *brick,
                  const double samples[ISO_TILE_SAMPLES]) {
  const iso_tile_window window = iso_tile_window_of(surface->volume, iso_node_of_brick(brick));
  const bool whole = are_whole(samples, window);
  const bool wide = iso_needs_wide_tile(surface);
  const bool skips = !brick->regular && surface->volume->skipped_cells.bytes;
  iso_put_byte(writer, ISO_HEADS, (wide ? WIDE : 0) | (whole ? WHOLE : 0) | (skips ? SKIPS : 0));
  for (int i = 0; skips && i < ISO_BRICK_CELLS * ISO_BRICK_CELLS; ++i)
    iso_put_byte(writer, ISO_SIGNS, (uint8_t) ~(brick->usable[row_of_cells(i)] >> 1));
  if (!whole) {
    float narrow[ISO_TILE_SAMPLES];
    for (int i = 0; i < ISO_TILE_SAMPLES; ++i)
      narrow[i] = (float)samples[i];
    iso_put_planes(writer, wide ? (const void *)samples : narrow, ISO_TILE_SAMPLES,
                   wide ? sizeof *samples : sizeof *narrow);
    return;
  }
  padded known = {{{0}}};
  for (int z = window.from[2]; z < window.to[2]; ++z)
    for (int y = window.from[1]; y < window.to[1]; ++y)
      for (int x = window.from[0]; x < window.to[0]; ++x) {
        int64_t *at = padded_at(known, x, y, z);
        *at = (int64_t)samples[z * PLANE + y * ROW + x];
        iso_put_signed(writer, ISO_WEIGHTS, *at - predict(at));
      }
}

static void get_whole(iso_reader *reader, iso_tile_window window, double *samples) {
  padded known = {{{0}}};
  for (int z = window.from[2]; z < window.to[2]; ++z)
    for (int y = window.from[1]; y < window.to[1]; ++y)
      for (int x = window.from[0]; x < window.to[0]; ++x) {
        int64_t *at = padded_at(known, x, y, z);
        *at = predict(at) + iso_get_signed(reader, ISO_WEIGHTS);
        reader->failed |= *at < -(1 << 24) || *at > 1 << 24;
        *at = reader->failed ? 0 : *at;
        samples[z * PLANE + y * ROW + x] = (double)*at;
      }
}

iso_sent_tile *iso_get_tile(iso_reader *reader, const iso_volume *grid, iso_node node) {
  const uint64_t flags = iso_get_number(reader, ISO_HEADS, WIDE | WHOLE | SKIPS);
  iso_sent_tile *tile = iso_alloc(1, iso_sent_tile_size(flags & WIDE));
  if (!tile)
    return NULL;
  *tile = (iso_sent_tile){.node = node,
                          .grid_samples = {grid->samples[0], grid->samples[1], grid->samples[2]},
                          .wide = flags & WIDE};
  if (flags & SKIPS)
    iso_get(reader, ISO_SIGNS, tile->skipped, sizeof tile->skipped);
  const iso_tile_window window = iso_tile_window_of(grid, node);
  double samples[ISO_TILE_SAMPLES] = {0};
  float *narrow = (float *)tile->samples;
  if (flags & WHOLE)
    get_whole(reader, window, samples);
  else
    iso_get_planes(reader, tile->wide ? (void *)samples : narrow, ISO_TILE_SAMPLES,
                   tile->wide ? sizeof *samples : sizeof *narrow);
  for (int i = 0; i < ISO_TILE_SAMPLES; ++i) {
    const int at[3] = {i % ROW, i / ROW % ROW, i / PLANE};
    double sample = tile->wide || (flags & WHOLE) ? samples[i] : narrow[i];
    for (int axis = 0; axis < 3; ++axis)
      sample = at[axis] < window.from[axis] || at[axis] >= window.to[axis] ? NAN : sample;
    reader->failed |= fabs(sample) >= 0x1p53;
    if (tile->wide)
      tile->samples[i] = sample;
    else
      narrow[i] = (float)sample;
  }
  return tile;
}

/* With the arithmetic of the sender's kernel, so that the bits are the same. */
void iso_tile_make(const iso_sent_tile *tile, const iso_surface *surface, double isovalue,
                   iso_scratch *scratch) {
  iso_brick *brick = &scratch->brick;
  iso_piece *piece = &scratch->piece;
  iso_piece_clear(piece, 0);
  if (!(fabs(isovalue) < 1e30))
    return;
  float parts[2];
  iso_split(isovalue, parts);
  for (int i = 0; i < ISO_TILE_SAMPLES; ++i)
    brick->tile[place_of(i)] =
        tile->wide ? (float)(tile->samples[i] - isovalue)
                   : (((const float *)tile->samples)[i] - parts[0]) + (0 - parts[1]);
  iso_rows skipped = {0};
  for (int i = 0; i < ISO_BRICK_CELLS * ISO_BRICK_CELLS; ++i)
    skipped[row_of_cells(i)] = (uint16_t)(tile->skipped[i] << 1);
  iso_brick_move_to(brick, tile->node.at, 0);
  iso_brick_classify_without(skipped, brick);
  iso_extract_kernels()->connect(surface, brick);
  iso_piece_add_vertices(piece, surface, brick);
  for (int t = 0; t < brick->triangle_count; ++t)
    iso_piece_add_triangle(piece, surface->volume, brick, t);
}
