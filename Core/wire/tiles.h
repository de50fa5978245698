/* A brick's samples, all of them, from which a receiver makes its patch for any isovalue. */
#ifndef ISO_WIRE_TILES_H
#define ISO_WIRE_TILES_H

#include "detail/piece.h"
#include "wire/context.h"

enum { ISO_TILE_SAMPLES = ISO_TILE_SIDE * ISO_TILE_SIDE * ISO_TILE_SIDE };

typedef struct iso_sent_tile {
  /* These say what it is, in the receiver's present context. */
  uint32_t part;
  uint32_t isovalue;
  iso_node node;
  int64_t grid_samples[3];
  bool clipped;
  bool has_isovalue; /* as its values; else it has none */

  bool wide;
  uint8_t skipped[ISO_BRICK_CELLS * ISO_BRICK_CELLS];
  double samples[]; /* floats, unless it is wide; NaN for one that is missing */
} iso_sent_tile;

static inline size_t iso_sent_tile_size(bool wide) {
  return sizeof(iso_sent_tile) + ISO_TILE_SAMPLES * (wide ? sizeof(double) : sizeof(float));
}

static inline bool iso_needs_wide_tile(const iso_surface *surface) {
  return !surface->tiled;
}

/* Reads the samples. False if they are too large or too small for a receiver to be exact. */
bool iso_read_tile(const iso_surface *surface, iso_node node, iso_brick *brick,
                   double samples[ISO_TILE_SAMPLES]);

/* The brick is as reading has left it. */
void iso_put_tile(iso_writer *writer, const iso_surface *surface, const iso_brick *brick,
                  const double samples[ISO_TILE_SAMPLES]);

/* Fills in all that follows the head. NULL without memory. Release it with iso_free. */
iso_sent_tile *iso_get_tile(iso_reader *reader, const iso_volume *grid, iso_node node);

/* Makes the scratch's piece, and overwrites its brick. */
void iso_tile_make(const iso_sent_tile *tile, const iso_surface *surface, double isovalue,
                   iso_scratch *scratch);

#endif
