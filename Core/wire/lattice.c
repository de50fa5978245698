#include "wire/records.h"

#include "extract/kernels.h"
#include "volume/field.h"

#include <math.h>
#include <string.h>

enum {
  Y = 1,
  Z = ISO_TILE_PLANE_ROWS,
  SIDE = ISO_BRICK_CELLS + 1,
  OWN_BITS = 0x1fe,
  SAMPLE_BITS = 0x3fe
};

static int row_of(int i, int side) {
  return (i / side + 1) * Z + i % side + 1;
}

/* A flat or straight piece of surface makes each row follow from three earlier ones. */
static unsigned predict(const iso_rows rows, int r) {
  return rows[r - Y] ^ rows[r - Z] ^ rows[r - Y - Z];
}

void iso_put_signs(iso_writer *writer, const iso_brick *brick) {
  iso_rows cells = {0};
  bool partial = false;
  for (int i = 0; i < 8 * 8; ++i) {
    const int r = row_of(i, 8);
    cells[r] = brick->regular ? OWN_BITS : brick->usable[r] & OWN_BITS;
    partial = partial || cells[r] != OWN_BITS;
  }
  iso_put_byte(writer, ISO_HEADS, partial);
  for (int i = 0; partial && i < 8 * 8; ++i)
    iso_put_byte(writer, ISO_SIGNS, (uint8_t) ~(cells[row_of(i, 8)] >> 1));

  /* Bits of no usable cell are left over from other bricks, and must not change the hash. */
  iso_rows signs = {0};
  uint8_t first_column[(SIDE * SIDE + 7) / 8] = {0};
  for (int i = 0; i < SIDE * SIDE; ++i) {
    const int r = row_of(i, SIDE);
    const unsigned around = cells[r] | cells[r - Y] | cells[r - Z] | cells[r - Y - Z];
    signs[r] = (uint16_t)(brick->inside[r] & (around | around << 1));
    const unsigned surprise = signs[r] ^ predict(signs, r);
    const unsigned changes = (surprise ^ surprise << 1) >> 1;
    iso_put_byte(writer, ISO_SIGNS, changes >> 1 & 0xff);
    first_column[i / 8] |= (uint8_t)((changes & 1) << i % 8);
  }
  iso_put(writer, ISO_INDICES, first_column, sizeof first_column);
}

void iso_get_signs(iso_reader *reader, const iso_surface *surface, iso_brick *brick) {
  memset(brick->usable, 0, sizeof brick->usable);
  memset(brick->inside, 0, sizeof brick->inside);
  brick->regular = false;
  int cells[3];
  for (int axis = 0; axis < 3; ++axis)
    for (cells[axis] = 0; cells[axis] < ISO_BRICK_CELLS &&
                          iso_brick_sample(surface->volume, brick, axis, cells[axis]) <
                              surface->volume->samples[axis] - 1;)
      ++cells[axis];
  const bool partial = iso_get_number(reader, ISO_HEADS, 1);
  for (int i = 0; i < 8 * 8; ++i) {
    const unsigned usable = partial ? ~iso_get_byte(reader, ISO_SIGNS) & 0xff : 0xff;
    reader->failed |= usable && (usable >> cells[0] || i % 8 >= cells[1] || i / 8 >= cells[2]);
    brick->usable[row_of(i, 8)] = reader->failed ? 0 : (uint16_t)(usable << 1);
  }
  uint8_t first_column[(SIDE * SIDE + 7) / 8];
  iso_get(reader, ISO_INDICES, first_column, sizeof first_column);
  for (int i = 0; i < SIDE * SIDE; ++i) {
    const unsigned first = (unsigned)first_column[i / 8] >> i % 8 & 1;
    unsigned surprise = iso_get_byte(reader, ISO_SIGNS) << 2 | first << 1;
    for (int shift = 1; shift < SIDE; shift *= 2)
      surprise ^= surprise << shift;
    brick->inside[row_of(i, SIDE)] =
        (uint16_t)((surprise ^ predict(brick->inside, row_of(i, SIDE))) & SAMPLE_BITS);
  }
  iso_extract_kernels()->find_crossings(brick);
  iso_extract_kernels()->connect(surface, brick);
}

/* The ends of crossed edges, and their neighbours for the gradients. */
static int list_needed(const iso_brick *brick, uint16_t *places) {
  iso_rows ends = {0};
  for (int i = 0; i < SIDE * SIDE; ++i) {
    const int r = row_of(i, SIDE);
    ends[r] |= (uint16_t)(brick->crossed[0][r] | brick->crossed[0][r] << 1 | brick->crossed[1][r] |
                          brick->crossed[2][r]);
    ends[r + Y] |= brick->crossed[1][r];
    ends[r + Z] |= brick->crossed[2][r];
  }
  int count = 0;
  for (int r = 0; r < ISO_TILE_SIDE * Z; ++r)
    for (unsigned bits = (unsigned)(ends[r] | ends[r] << 1 | ends[r] >> 1 | ends[r + Y] |
                                    ends[r + Z] | (r >= Z ? ends[r - Y] | ends[r - Z] : 0));
         bits; bits &= bits - 1)
      places[count++] = (uint16_t)(r * ISO_TILE_ROW + __builtin_ctz(bits));
  return count;
}

bool iso_samples_suffice(const iso_surface *surface, const iso_brick *brick) {
  uint16_t places[ISO_TILE_SIZE];
  const int count = brick->level == 0 ? list_needed(brick, places) : 0;
  for (int i = 0; i < count; ++i) {
    const float rounded = brick->tile[places[i]];
    if (!isfinite(rounded) || (fabsf(rounded) > 1e-30F && fabsf(rounded) < 1e30F))
      continue;
    const int64_t id = iso_sample_at(surface->volume, brick, places[i]);
    double exact = 0;
    iso_field_pick(surface->volume, &id, 1, surface->isovalue, &exact);
    if (exact != rounded || !signbit(exact) != !signbit(rounded))
      return false;
  }
  return true;
}

static uint32_t bits_of(float value) {
  uint32_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static float less_isovalue(int64_t sample, double isovalue) {
  return (float)((double)sample - isovalue);
}

/* From the known samples beside it, by a parallelogram where there is one. */
static int64_t guess(const int32_t *known, const uint16_t *places, int i) {
  const int place = places[i];
  const bool follows = i > 0 && places[i - 1] == place - 1;
  const int32_t last = i > 0 ? known[places[i - 1]] : 0;
  for (int axis = 1; axis < 3; ++axis) {
    const int back = place - iso_tile_step(axis);
    if (back < 1 || known[back] == INT32_MIN)
      continue;
    if (!follows)
      return known[back];
    if (known[back - 1] != INT32_MIN)
      return (int64_t)last + known[back] - known[back - 1];
  }
  return last;
}

static void know_nothing(int32_t *known) {
  for (int place = 0; place < ISO_TILE_SIZE; ++place)
    known[place] = INT32_MIN;
}

void iso_put_samples(iso_writer *writer, const iso_surface *surface, const iso_brick *brick) {
  uint16_t places[ISO_TILE_SIZE];
  const int count = list_needed(brick, places);
  int32_t whole[ISO_TILE_SIZE];
  bool integral = true;
  for (int i = 0; integral && i < count; ++i) {
    const double sample = brick->tile[places[i]] + surface->isovalue;
    whole[i] = fabs(sample) < 0x1p30 ? (int32_t)lrint(sample) : 0;
    integral =
        bits_of(less_isovalue(whole[i], surface->isovalue)) == bits_of(brick->tile[places[i]]);
  }
  iso_put_byte(writer, ISO_HEADS, integral);
  if (!integral) {
    float values[ISO_TILE_SIZE];
    for (int i = 0; i < count; ++i)
      values[i] = isfinite(brick->tile[places[i]]) ? brick->tile[places[i]] : NAN;
    iso_put_planes(writer, values, (size_t)count, sizeof *values);
    return;
  }
  iso_put(writer, ISO_HEADS, &surface->isovalue, sizeof surface->isovalue);
  int32_t known[ISO_TILE_SIZE];
  know_nothing(known);
  for (int i = 0; i < count; ++i) {
    iso_put_signed(writer, ISO_WEIGHTS, whole[i] - guess(known, places, i));
    known[places[i]] = whole[i];
  }
}

static void get_floats(iso_reader *reader, const uint16_t *places, int count, iso_brick *brick) {
  float values[ISO_TILE_SIZE];
  iso_get_planes(reader, values, (size_t)count, sizeof *values);
  for (int i = 0; i < count; ++i)
    brick->tile[places[i]] = values[i];
}

static void get_integers(iso_reader *reader, const uint16_t *places, int count, iso_brick *brick) {
  double isovalue = 0;
  iso_get(reader, ISO_HEADS, &isovalue, sizeof isovalue);
  int32_t known[ISO_TILE_SIZE];
  know_nothing(known);
  for (int i = 0; i < count; ++i) {
    const int64_t sample = guess(known, places, i) + iso_get_signed(reader, ISO_WEIGHTS);
    reader->failed |= sample <= INT32_MIN || sample > INT32_MAX;
    known[places[i]] = reader->failed ? 0 : (int32_t)sample;
    brick->tile[places[i]] = less_isovalue(sample, isovalue);
  }
}

void iso_get_samples(iso_reader *reader, iso_brick *brick) {
  uint16_t places[ISO_TILE_SIZE];
  const int count = list_needed(brick, places);
  (iso_get_number(reader, ISO_HEADS, 1) ? get_integers : get_floats)(reader, places, count, brick);
  /* The kernel would look up the coordinates of a sample before the volume's first. */
  for (int i = 0; i < count; ++i) {
    int32_t offset[3];
    iso_tile_offset(places[i], offset);
    for (int axis = 0; axis < 3; ++axis)
      reader->failed |= brick->corner[axis] + offset[axis] < 0 && !isnan(brick->tile[places[i]]);
  }
}
