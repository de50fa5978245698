/* From samples of any type to the tile and its inside bits. */
#include "extract/kernels.h"
#include "extract/sample_lanes.h"
#include "runtime/memory.h"
#include "volume/field.h"

#include <float.h>

enum {
  VECTORS = (ISO_TILE_SIDE + ISO_LANES - 1) / ISO_LANES,
  ROW_READ = ISO_MAX(ISO_TILE_SIDE, ISO_LANES),
  SIDE_BITS = (1 << ISO_TILE_SIDE) - 1
};

/* The last vector of a row overlaps the one before, so as to touch no needless cache line. */
ISO_INLINE int vector_start(int vector) {
  return ISO_MIN(vector * ISO_LANES, ROW_READ - ISO_LANES);
}

/* What is the same for each row of a tile. */
typedef struct row_loader {
  floats major;
  floats minor[VECTORS]; /* adding it makes lanes outside the volume NaN, and a difference of -0
                            positive */
  ints wanted[VECTORS];
  floats missing_value;
  ints missing;
} row_loader;

ISO_INLINE void load_row(iso_type type, bool masked, row_loader *loader, const void *from,
                         ptrdiff_t row, iso_brick *brick) {
  uint32_t outside = 0;
  for (int v = 0; v < VECTORS; ++v) {
    floats samples = load_samples(type, from, vector_start(v));
    if (masked)
      samples = choose(samples == loader->missing_value, splat(NAN), samples);
    const floats value = (samples - loader->major) + loader->minor[v];
    store(brick->tile + row * ISO_TILE_ROW + vector_start(v), value);
    outside |= sign_bits((ints)value) << vector_start(v);
    if (type == ISO_FLOAT32 || masked)
      loader->missing |= not_finite(value) & loader->wanted[v];
  }
  brick->inside[row] = (uint16_t)(~outside & SIDE_BITS);
}

ISO_INLINE bool load_direct(iso_type type, bool masked, const iso_surface *surface,
                            const iso_tile_address *source, iso_brick *brick,
                            iso_tile_window window) {
  const int64_t size = (int64_t)element_size(type);
  const int64_t row_step = source->row_step;
  const int64_t last_safe = source->readable - ROW_READ;
  const char *samples = source->samples;
  row_loader loader = {.major = splat(surface->split_isovalue[0]),
                       .missing_value = splat(surface->missing_value)};
  for (int v = 0; v < VECTORS; ++v) {
    const ints x = lane_numbers() + vector_start(v);
    loader.wanted[v] = (x >= window.from[0]) & (x < window.to[0]);
    loader.minor[v] = choose(loader.wanted[v], splat(0 - surface->split_isovalue[1]), splat(NAN));
  }

  for (int z = window.from[2]; z < window.to[2]; ++z) {
    int64_t first = source->first + window.from[1] * row_step + z * source->plane_step;
    iso_prefetch_plane(&brick->ahead);
    /* Nearly every plane is whole, and then its rows need no checks. */
    if (!masked && window.to[1] - window.from[1] == ISO_TILE_SIDE && first >= 0 &&
        first + (ISO_TILE_SIDE - 1) * row_step <= last_safe) {
#pragma GCC unroll 11
      for (int y = 0; y < ISO_TILE_SIDE; ++y)
        load_row(type, masked, &loader, samples + (first + y * row_step) * size,
                 z * ISO_TILE_PLANE_ROWS + y, brick);
      continue;
    }
    for (int y = window.from[1]; y < window.to[1]; ++y, first += row_step) {
      float buffer[ROW_READ];
      const char *from = (const char *)buffer;
      if (first >= 0 && first <= last_safe) {
        from = samples + first * size;
      } else {
        memset(buffer, 0, sizeof buffer);
        memcpy((char *)buffer + window.from[0] * size, samples + (first + window.from[0]) * size,
               (size_t)((window.to[0] - window.from[0]) * size));
      }
      load_row(type, masked, &loader, from, z * ISO_TILE_PLANE_ROWS + y, brick);
    }
  }
  return sign_bits(loader.missing) == 0;
}

static bool load_computed(const iso_surface *surface, iso_brick *brick, iso_tile_window window) {
  const int count = window.to[0] - window.from[0];
  bool missing = false;
  for (int z = window.from[2]; z < window.to[2]; ++z)
    for (int y = window.from[1]; y < window.to[1]; ++y) {
      const int64_t start[3] = {brick->corner[0] + window.from[0] - 1, brick->corner[1] + y - 1,
                                brick->corner[2] + z - 1};
      double values[ISO_TILE_SIDE];
      iso_field_read(surface->volume, start, count, surface->isovalue, values);
      const ptrdiff_t row = z * ISO_TILE_PLANE_ROWS + y;
      float *to = brick->tile + row * ISO_TILE_ROW + window.from[0];
      uint32_t inside = 0;
      for (int x = 0; x < count; ++x) {
        const double value = values[x];
        to[x] = iso_narrow(value);
        inside |= (uint32_t)(value >= 0) << x;
        missing |= isnan(value) != 0;
      }
      brick->inside[row] = (uint16_t)(inside << window.from[0]);
    }
  return !missing;
}

ISO_INLINE bool load_rows(bool masked, const iso_surface *surface, iso_brick *brick,
                          iso_tile_window window) {
  const iso_volume *volume = surface->volume;
  const iso_tile_address source =
      iso_source_of(&volume->field)->locate_tile(volume, iso_node_of_brick(brick));
  switch (volume->field.type) {
  case ISO_INT8:
    return load_direct(ISO_INT8, masked, surface, &source, brick, window);
  case ISO_UINT8:
    return load_direct(ISO_UINT8, masked, surface, &source, brick, window);
  case ISO_INT16:
    return load_direct(ISO_INT16, masked, surface, &source, brick, window);
  case ISO_UINT16:
    return load_direct(ISO_UINT16, masked, surface, &source, brick, window);
  default:
    return load_direct(ISO_FLOAT32, masked, surface, &source, brick, window);
  }
}

static __attribute__((noinline)) bool load_masked_rows(const iso_surface *surface, iso_brick *brick,
                                                       iso_tile_window window) {
  return load_rows(true, surface, brick, window);
}

bool ISO_KERNEL(iso_load_tile)(const iso_surface *surface, iso_brick *brick) {
  const iso_tile_window window = iso_tile_window_of(surface->volume, iso_node_of_brick(brick));
  bool whole = true;
  for (int axis = 0; axis < 3; ++axis)
    whole = whole && window.to[axis] - window.from[axis] == ISO_TILE_SIDE;
  for (int place = 0; !whole && place < ISO_TILE_SIZE; place += ISO_LANES)
    store(brick->tile + place, splat(NAN));
  const bool finite = !surface->tiled   ? load_computed(surface, brick, window)
                      : surface->masked ? load_masked_rows(surface, brick, window)
                                        : load_rows(false, surface, brick, window);
  return finite && whole;
}

ISO_INLINE float sample_at(iso_type type, const void *row, int64_t x) {
  switch (type) {
  case ISO_INT8:
    return ((const int8_t *)row)[x];
  case ISO_UINT8:
    return ((const uint8_t *)row)[x];
  case ISO_INT16:
    return ((const int16_t *)row)[x];
  case ISO_UINT16:
    return ((const uint16_t *)row)[x];
  default:
    return ((const float *)row)[x];
  }
}

ISO_INLINE bool load_strided(iso_type type, const iso_surface *surface, const iso_lattice *lattice,
                             iso_brick *brick) {
  const int *from = lattice->from;
  const int *to = lattice->to;
  const char *rows[ISO_TILE_SIDE][ISO_TILE_SIDE];
  for (int z = from[2]; z < to[2]; ++z)
    for (int y = from[1]; y < to[1]; ++y) {
      rows[z][y] = (const char *)surface->direct +
                   (size_t)iso_sample_id(surface->volume, 0, lattice->at[1][y], lattice->at[2][z]) *
                       element_size(type);
      __builtin_prefetch(rows[z][y] + (size_t)lattice->at[0][from[0]] * element_size(type), 0, 2);
      __builtin_prefetch(rows[z][y] + (size_t)lattice->at[0][to[0] - 1] * element_size(type), 0, 2);
    }
  const float major = surface->split_isovalue[0];
  const float minor = 0 - surface->split_isovalue[1];
  bool finite = true;
  for (ptrdiff_t z = from[2]; z < to[2]; ++z)
    for (ptrdiff_t y = from[1]; y < to[1]; ++y) {
      float *row = brick->tile + z * ISO_TILE_PLANE + y * ISO_TILE_ROW;
#pragma GCC unroll 11
      for (int x = 0; x < ISO_TILE_SIDE; ++x) {
        if (x < from[0] || x >= to[0])
          continue;
        row[x] = (sample_at(type, rows[z][y], lattice->at[0][x]) - major) + minor;
        if (type == ISO_FLOAT32 && __builtin_expect(!(fabsf(row[x]) <= FLT_MAX), 0)) {
          row[x] = NAN;
          finite = false;
        }
      }
    }
  return finite;
}

bool ISO_KERNEL(iso_load_lattice)(const iso_surface *surface, const iso_lattice *lattice,
                                  iso_brick *brick) {
  switch (surface->volume->field.type) {
  case ISO_INT8:
    return load_strided(ISO_INT8, surface, lattice, brick);
  case ISO_UINT8:
    return load_strided(ISO_UINT8, surface, lattice, brick);
  case ISO_INT16:
    return load_strided(ISO_INT16, surface, lattice, brick);
  case ISO_UINT16:
    return load_strided(ISO_UINT16, surface, lattice, brick);
  default:
    return load_strided(ISO_FLOAT32, surface, lattice, brick);
  }
}

void ISO_KERNEL(iso_find_inside)(iso_brick *brick) {
  for (ptrdiff_t row = 0; row < ISO_TILE_SIZE / ISO_TILE_ROW; ++row) {
    uint32_t outside = 0;
    for (int v = 0; v < VECTORS; ++v)
      outside |= sign_bits((ints)load(brick->tile + row * ISO_TILE_ROW + vector_start(v)))
                 << vector_start(v);
    brick->inside[row] = (uint16_t)(~outside & SIDE_BITS);
  }
}

void ISO_KERNEL(iso_find_missing)(const iso_brick *brick, iso_rows missing) {
  for (ptrdiff_t row = 0; row < ISO_TILE_SIZE / ISO_TILE_ROW; ++row) {
    uint32_t bits = 0;
    for (int v = 0; v < VECTORS; ++v)
      bits |= sign_bits(not_finite(load(brick->tile + row * ISO_TILE_ROW + vector_start(v))))
              << vector_start(v);
    missing[row] = (uint16_t)bits;
  }
}

void ISO_KERNEL(iso_find_nearest)(const iso_brick *brick, float nearest[2]) {
  enum { SIDE = ISO_BRICK_CELLS + 1 };
  floats below = splat(-INFINITY);
  floats above = splat(INFINITY);
  for (int x = 1; x <= SIDE; x += ISO_LANES) {
    const int start = ISO_MIN(x, ISO_TILE_ROW - ISO_LANES);
    const ints own = (lane_numbers() + start >= 1) & (lane_numbers() + start <= SIDE);
    for (ptrdiff_t z = 1; z <= SIDE; ++z)
      for (ptrdiff_t y = 1; y <= SIDE; ++y) {
        const floats value = load(brick->tile + z * ISO_TILE_PLANE + y * ISO_TILE_ROW + start);
        const ints present = own & ~not_finite(value);
        const ints outside = (ints)value >> 31;
        below = greater(below, choose(present & outside, value, splat(-INFINITY)));
        above = lesser(above, choose(present & ~outside, value, splat(INFINITY)));
      }
  }
  nearest[0] = greatest_lane(below);
  nearest[1] = least_lane(above);
}

ISO_INLINE bool load_signs(iso_type type, const iso_surface *surface, const int64_t corner[3],
                           int count, iso_run_signs signs) {
  enum { STEP = ISO_MAX(ISO_LANES, 8), SIDE = ISO_BRICK_CELLS + 1 };
  const floats least_inside = splat(surface->least_inside);
  ints missing = {0};
  for (int row = 0; row < SIDE * SIDE; ++row) {
    const char *from = (const char *)surface->direct +
                       (size_t)iso_sample_id(surface->volume, corner[0], corner[1] + row % SIDE,
                                             corner[2] + row / SIDE) *
                           element_size(type);
    /* Short runs end before the processor notices them. */
    const char *later = from + (size_t)surface->volume->samples[0] *
                                   (size_t)surface->volume->samples[1] * element_size(type);
    for (int x = 0; x <= count * ISO_BRICK_CELLS; x += STEP) {
      if (row < SIDE * (SIDE - 1))
        __builtin_prefetch(later + (size_t)x * element_size(type));
      uint32_t bits = 0;
      for (int lane = 0; lane < STEP; lane += ISO_LANES) {
        const floats value = load_samples(type, from, x + lane);
        bits |= sign_bits(value >= least_inside) << lane;
        if (type == ISO_FLOAT32)
          missing |= not_finite(value);
      }
      memcpy(signs[row] + x / 8, &bits, STEP / 8);
    }
  }
  return sign_bits(missing) == 0;
}

bool ISO_KERNEL(iso_load_run_signs)(const iso_surface *surface, const int64_t corner[3], int count,
                                    iso_run_signs signs) {
  const iso_volume *volume = surface->volume;
  const int64_t far[3] = {corner[0] + (int64_t)count * ISO_BRICK_CELLS, corner[1] + ISO_BRICK_CELLS,
                          corner[2] + ISO_BRICK_CELLS};
  if (!surface->direct || far[0] >= volume->samples[0] || far[1] >= volume->samples[1] ||
      far[2] >= volume->samples[2] ||
      iso_sample_id(volume, far[0], far[1], far[2]) + ISO_OVERRUN >
          iso_sample_id(volume, 0, 0, volume->samples[2]))
    return false;
  switch (volume->field.type) {
  case ISO_INT8:
    return load_signs(ISO_INT8, surface, corner, count, signs);
  case ISO_UINT8:
    return load_signs(ISO_UINT8, surface, corner, count, signs);
  case ISO_INT16:
    return load_signs(ISO_INT16, surface, corner, count, signs);
  case ISO_UINT16:
    return load_signs(ISO_UINT16, surface, corner, count, signs);
  default:
    return load_signs(ISO_FLOAT32, surface, corner, count, signs);
  }
}
