/* The fragments of samples with a sure owner, a vector of them at a time. */
#include "culling/kernels.h"
#include "simd/gather.h"

/* What the lanes without an owner read. */
static const float NOWHERE[4] = {0};

typedef struct owner_lanes {
  places positions[3];
  places normals[3];
  uint32_t patch[ISO_LANES];
  const uint16_t *corners[ISO_LANES];
  float depth[ISO_LANES];
} owner_lanes;

/* Returns the lanes that have one. */
ISO_INLINE uint32_t find_owners(const iso_sieve *culler, const iso_cull_sample *samples, int count,
                                owner_lanes *owners) {
  uint32_t found = 0;
  ISO_EACH_LANE(lane) {
    const uint32_t number = lane < count ? samples[lane].owner : 0;
    if (!number) {
      owners->depth[lane] = ISO_NO_FRAGMENT;
      for (int k = 0; k < 3; ++k)
        owners->positions[k].of_lane[lane] = owners->normals[k].of_lane[lane] = NOWHERE;
      continue;
    }
    found |= 1U << lane;
    owners->depth[lane] = (samples[lane].nearest + samples[lane].farthest) / 2;
    owners->patch[lane] = culler->patch_of_group.items[number / ISO_NUMBERS_IN_A_GROUP];
    const iso_cull_patch *patch = &culler->patches.items[owners->patch[lane]];
    owners->corners[lane] = patch->corners + (size_t)3 * (number - patch->first_number);
    for (int k = 0; k < 3; ++k) {
      const size_t offset = (size_t)3 * owners->corners[lane][k];
      owners->positions[k].of_lane[lane] = patch->positions + offset;
      owners->normals[k].of_lane[lane] = patch->normals + offset;
    }
  }
  return found;
}

/* The first corner's triple, and the differences from it to the other two. */
ISO_INLINE void fetch_sides(const places at[3], floats sides[3][3]) {
  for (int k = 0; k < 3; ++k)
    fetch_triples(&at[k], 0, sides[k]);
  for (int i = 0; i < 3; ++i) {
    sides[1][i] -= sides[0][i];
    sides[2][i] -= sides[0][i];
  }
}

typedef double doubles __attribute__((vector_size(8 * ISO_LANES)));

/* X - x W and Y - y W of points. They nearly cancel, so floats would lose a pixel's 10,000th. */
ISO_INLINE void measure_from_pixels(const double *to_window, const floats point[3],
                                    const floats pixel[2], floats off[2]) {
  doubles rows[4];
  for (ptrdiff_t row = 0; row < 4; ++row) {
    rows[row] = to_window[4 * row + 3] - (doubles){0};
    for (int i = 0; i < 3; ++i)
      rows[row] += to_window[4 * row + i] * __builtin_convertvector(point[i], doubles);
  }
  for (int axis = 0; axis < 2; ++axis)
    off[axis] = __builtin_convertvector(
        rows[axis] - __builtin_convertvector(pixel[axis], doubles) * rows[3], floats);
}

/* How far along its two sides each triangle meets its pixel's ray. The result is positive where the
 * triangle is anticlockwise. */
ISO_INLINE floats locate(const iso_sieve *culler, const places positions[3], const floats pixel[2],
                         floats along[2]) {
  floats sides[3][3];
  fetch_sides(positions, sides);
  floats off[3][2];
  measure_from_pixels(culler->projection.to_window, sides[0], pixel, off[0]);
  for (int k = 1; k < 3; ++k)
    for (ptrdiff_t axis = 0; axis < 2; ++axis)
      off[k][axis] = dot(culler->to_window + 4 * axis, sides[k]) -
                     pixel[axis] * dot(culler->to_window + 12, sides[k]);
  /* The world's unit may be so large or so small that the products would leave the floats. */
  const floats unit = 1 / (absolute(off[1][0]) + absolute(off[1][1]));
  for (int i = 0; i < 6; ++i)
    off[i / 2][i % 2] *= unit;
  const floats area = off[1][0] * off[2][1] - off[2][0] * off[1][1];
  const floats scale = 1 / area;
  along[0] = (off[2][0] * off[0][1] - off[0][0] * off[2][1]) * scale;
  along[1] = (off[0][0] * off[1][1] - off[1][0] * off[0][1]) * scale;
  return area;
}

ISO_INLINE void interpolate_run(const iso_sieve *culler, int32_t x, int32_t y, int count,
                                const iso_vertex_colors *colors, float *to) {
  const ptrdiff_t size = iso_fragment_floats(colors != NULL);
  owner_lanes owners;
  const uint32_t found = find_owners(culler, iso_cull_row(culler, y) + x, count, &owners);
  floats fragment[4] = {splat(0), splat(0), splat(0), load(owners.depth)};
  floats along[2] = {splat(0), splat(0)};
  if (found) {
    const floats pixel[2] = {to_floats(lane_numbers() + x), splat((float)y)};
    const floats area = locate(culler, owners.positions, pixel, along);
    floats sides[3][3];
    fetch_sides(owners.normals, sides);
    const ints owned = fragment[3] != ISO_NO_FRAGMENT;
    for (int i = 0; i < 3; ++i)
      fragment[i] =
          (floats)((ints)(sides[0][i] + along[0] * sides[1][i] + along[1] * sides[2][i]) & owned);
    fragment[3] = choose(owned & (area < 0), -fragment[3], fragment[3]);
  }
  for (int lane = 0; lane < count; ++lane, to += size) {
    for (int i = 0; i < 4; ++i)
      to[i] = fragment[i][lane];
    if (colors && found >> lane & 1) {
      const uint16_t *corners = owners.corners[lane];
      iso_interpolate_color(colors, owners.patch[lane],
                            (const size_t[3]){corners[0], corners[1], corners[2]},
                            (const float[2]){along[0][lane], along[1][lane]}, to + 4);
    } else if (colors) {
      memset(to + 4, 0, sizeof(float[4]));
    }
  }
}

/* It goes square by square, so that the same few patches stay in the cache. */
void ISO_KERNEL(iso_interpolate_span)(const iso_sieve *culler, const iso_pixel_span *span,
                                      const iso_vertex_colors *colors, float *fragments) {
  for (int32_t x = 0; x < span->width; x += ISO_LANES)
    for (int32_t y = 0; y < span->height; ++y)
      interpolate_run(culler, span->x + x, span->y + y, ISO_MIN(span->width - x, ISO_LANES), colors,
                      fragments +
                          iso_fragment_floats(colors != NULL) * ((ptrdiff_t)y * span->width + x));
}
