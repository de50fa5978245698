#include "extract/sample_lanes.h"
#include "mesh/kernels.h"
#include "runtime/memory.h"
#include "volume/field.h"

typedef struct group_loader {
  floats major;
  floats minor; /* adding it makes a difference of -0 positive */
  floats missing_value;
  ints missing;
} group_loader;

ISO_INLINE void load_group(iso_type type, bool masked, group_loader *loader, const void *from,
                           float *values, uint8_t *inside) {
  uint32_t outside = 0;
  for (int lane = 0; lane < ISO_GROUP; lane += ISO_LANES) {
    floats samples = load_samples(type, from, lane);
    if (masked)
      samples = choose(samples == loader->missing_value, splat(NAN), samples);
    const floats value = (samples - loader->major) + loader->minor;
    store(values + lane, value);
    outside |= sign_bits((ints)value) << lane;
    /* What is not finite leaves a NaN, and all else zero. */
    if (type == ISO_FLOAT32 || masked)
      loader->missing |= (ints)(value * 0);
  }
  const uint16_t bits = (uint16_t)~outside;
  memcpy(inside, &bits, sizeof bits);
}

ISO_INLINE bool load_direct(iso_type type, bool masked, const iso_surface *surface,
                            iso_row_block block) {
  const iso_volume *volume = surface->volume;
  const ptrdiff_t size = (ptrdiff_t)element_size(type);
  const char *samples = surface->direct;
  const int64_t row_step = volume->samples[0];
  const int64_t readable = iso_sample_id(volume, 0, 0, volume->samples[2]);
  group_loader loader = {splat(surface->split_isovalue[0]), splat(0 - surface->split_isovalue[1]),
                         splat(surface->missing_value), .missing = {0}};
  int64_t first = iso_sample_id(volume, block.start[0], block.start[1], block.start[2]);
  for (int row = 0; row < block.rows; ++row, first += row_step) {
    float *values = block.values + row * block.value_step;
    uint8_t *inside = block.inside + row * block.inside_step;
    const char *from = samples + first * size;
    const int64_t safe = ISO_MIN(block.length, readable - first - (ISO_GROUP - 1));
    ptrdiff_t x = 0;
    for (; x < safe; x += ISO_GROUP)
      load_group(type, masked, &loader, from + x * size, values + x, inside + (x >> 3));
    if (x < block.length) {
      float last[ISO_GROUP] = {0};
      memcpy(last, from + x * size, (size_t)((block.length - x) * size));
      load_group(type, masked, &loader, last, values + x, inside + (x >> 3));
    }
  }
  return sign_bits(not_finite((floats)loader.missing)) == 0;
}

ISO_INLINE bool load_any_direct(bool masked, const iso_surface *surface,
                                const iso_row_block *block) {
  switch (surface->volume->field.type) {
  case ISO_INT8:
    return load_direct(ISO_INT8, masked, surface, *block);
  case ISO_UINT8:
    return load_direct(ISO_UINT8, masked, surface, *block);
  case ISO_INT16:
    return load_direct(ISO_INT16, masked, surface, *block);
  case ISO_UINT16:
    return load_direct(ISO_UINT16, masked, surface, *block);
  default:
    return load_direct(ISO_FLOAT32, masked, surface, *block);
  }
}

static bool load_computed(const iso_surface *surface, const iso_row_block *block) {
  enum { RUN = ISO_MAX_RUN / ISO_GROUP * ISO_GROUP };
  group_loader loader = {.minor = splat(-0.0F)}; /* which changes nothing */
  for (int row = 0; row < block->rows; ++row)
    for (int x = 0; x < block->length; x += RUN) {
      const int count = ISO_MIN(block->length - x, RUN);
      const int64_t start[3] = {block->start[0] + x, block->start[1] + row, block->start[2]};
      double exact[RUN];
      iso_field_read(surface->volume, start, count, surface->isovalue, exact);
      float *values = block->values + row * block->value_step + x;
      /* Adding zero makes -0 positive, and rounding then keeps the sign. */
      for (int i = 0; i < count; ++i)
        values[i] = iso_narrow(exact[i] + 0.0);
      for (int i = count; i % ISO_GROUP != 0; ++i)
        values[i] = 0;
      for (int i = 0; i < count; i += ISO_GROUP)
        load_group(ISO_FLOAT32, false, &loader, values + i, values + i,
                   block->inside + row * block->inside_step + (x + i) / 8);
    }
  return sign_bits(not_finite((floats)loader.missing)) == 0;
}

bool ISO_KERNEL(iso_load_rows)(const iso_surface *surface, const iso_row_block *block) {
  return !surface->direct  ? load_computed(surface, block)
         : surface->masked ? load_any_direct(true, surface, block)
                           : load_any_direct(false, surface, block);
}
