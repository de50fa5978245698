/* Draws a patch's depths by OpenGL's rules: vertices snap to 1/256 pixel, and a sample on an edge
 * belongs to the triangle on its right, or above it. Triangles are set up a vector at a time, where
 * most that cover no sample drop out, and filled a stamp at a time. */
#include "simd/gather.h"
#include "visibility/clip.h"
#include "visibility/kernels.h"
#include "visibility/stamp.h"

enum {
  MAX_VERTICES = ISO_PATCH_MAX_VERTICES + ISO_LANES,
  SMALL = 1 << 14 /* sub-pixels across, up to which edge functions fit 32 bits */
};

/* For each vertex, the bits of x and y in sub-pixels, and z, which is negative if it must be
 * clipped. */
typedef float projected[3 * MAX_VERTICES];

typedef struct target {
  iso_depth *depth;
  int32_t owner;
  iso_rect rect;
} target;

ISO_INLINE void doubt(const target *to, int32_t owner) {
  atomic_store_explicit(&to->depth->doubtful.items[owner], 1, memory_order_relaxed);
}

static void doubt_rivals(const target *to, const int32_t *owners, uint32_t lanes) {
  doubt(to, to->owner);
  for (; lanes; lanes &= lanes - 1)
    doubt(to, owners[__builtin_ctz(lanes)]);
}

/* Only the sign of outside counts. */
ISO_INLINE void draw_stamp(const target *to, float *depths, int32_t *owners, ints outside,
                           floats z) {
  const floats before = load(depths);
  const ints rivals = load_ints(owners);
  const uint32_t close =
      sign_bits((absolute(z - before) <= ISO_DEPTH_TOLERANCE) & (rivals != to->owner) & ~outside);
  if (__builtin_expect(close != 0, 0))
    doubt_rivals(to, owners, close);
  const ints nearer = (z < before) & (outside >= 0);
  store(depths, choose(nearer, z, before));
  store_ints(owners, choose_ints(nearer, splat_int(to->owner), rivals));
}

/* A triangle of any size, in 64 bits. */
static void draw_large(const target *to, const int64_t x[3], const int64_t y[3],
                       const double z[3]) {
  const int64_t area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  const int64_t left =
      ISO_MAX((ISO_MIN(x[0], ISO_MIN(x[1], x[2])) + 255) >> 8, to->rect.low[0]) & ~3;
  const int64_t bottom =
      ISO_MAX((ISO_MIN(y[0], ISO_MIN(y[1], y[2])) + 255) >> 8, to->rect.low[1]) & ~3;
  const int64_t right = ISO_MIN(ISO_MAX(x[0], ISO_MAX(x[1], x[2])) >> 8, to->rect.high[0]);
  const int64_t top = ISO_MIN(ISO_MAX(y[0], ISO_MAX(y[1], y[2])) >> 8, to->rect.high[1]);
  if (area == 0)
    return;
  int64_t a[3];
  int64_t b[3];
  int64_t c[3];
  for (int i = 0; i < 3; ++i) {
    a[i] = (area > 0 ? 1 : -1) * (y[i] - y[(i + 1) % 3]);
    b[i] = (area > 0 ? 1 : -1) * (x[(i + 1) % 3] - x[i]);
    c[i] = (-a[i] * x[i] - b[i] * y[i] - !(a[i] > 0 || (a[i] == 0 && b[i] > 0))) >> 8;
  }
  const double slope_x =
      ((z[1] - z[0]) * (double)(y[2] - y[0]) - (z[2] - z[0]) * (double)(y[1] - y[0])) /
      (double)area;
  const double slope_y =
      ((z[2] - z[0]) * (double)(x[1] - x[0]) - (z[1] - z[0]) * (double)(x[2] - x[0])) /
      (double)area;
  for (int64_t py = bottom; py <= top; py += 4)
    for (int64_t px = left; px <= right; px += 4) {
      const float base =
          (float)(z[0] + slope_x * (double)(256 * px - x[0]) + slope_y * (double)(256 * py - y[0]));
      const ptrdiff_t place = iso_depth_place(to->depth, (int32_t)px, (int32_t)py);
      for (int i = 0; i < 16; i += ISO_LANES) {
        const ints dy = stamp_y() + i / 4;
        ints outside = {0};
        for (int e = 0; e < 3; ++e)
          outside |= (int32_t)ISO_MAX(-(1 << 30), ISO_MIN(c[e] + a[e] * px + b[e] * py, 1 << 30)) +
                     (int32_t)a[e] * stamp_x() + (int32_t)b[e] * dy;
        if (sign_bits(~outside))
          draw_stamp(to, to->depth->depths + place + i, to->depth->owners + place + i, outside,
                     (base + (float)(256 * slope_x) * to_floats(stamp_x())) +
                         (float)(256 * slope_y) * to_floats(dy));
      }
    }
}

static void clip_and_draw(const target *to, const iso_patch *patch, const uint16_t corners[3],
                          bool clipped) {
  float polygon[ISO_MAX_CLIPPED][4];
  for (int k = 0; k < 3; ++k) {
    const float *p = patch->positions + (ptrdiff_t)3 * corners[k];
    const floats point[3] = {splat(p[0]), splat(p[1]), splat(p[2])};
    for (ptrdiff_t row = 0; row < 4; ++row)
      polygon[k][row] = transform(to->depth->to_subpixels + 4 * row, point)[0];
  }
  const int count = clipped ? iso_clip_triangle(polygon) : 3;
  int64_t x[3];
  int64_t y[3];
  double z[3];
  for (int k = 0; k < count; ++k) {
    const float scale = 1 / polygon[k][3];
    if (!(scale > 0 &&
          fabsf(polygon[k][0] * scale) + fabsf(polygon[k][1] * scale) <= 4 * ISO_GUARD_BAND))
      break;
    const int at = k == 0 ? 0 : 2 - k % 2;
    x[at] = lrintf(polygon[k][0] * scale);
    y[at] = lrintf(polygon[k][1] * scale);
    z[at] = polygon[k][2] * scale;
    if (k >= 2)
      draw_large(to, x, y, z);
  }
  if (clipped && count > 0)
    doubt(to, to->owner);
}

static void project(const float *m, const iso_patch *patch, projected out) {
  const int32_t count = (int32_t)patch->vertex_count;
  for (int32_t first = 0; first < count; first += ISO_LANES) {
    floats p[3];
    fetch_vertices(patch->positions, first, count, p);
    const floats scale = 1 / transform(m + 12, p);
    const floats x = transform(m, p) * scale;
    const floats y = transform(m + 4, p) * scale;
    const floats z = transform(m + 8, p) * scale;
    const ints safe =
        (scale > 0) & (z >= 0) & (absolute(x) <= ISO_GUARD_BAND) & (absolute(y) <= ISO_GUARD_BAND);
    const floats snapped[3] = {(floats)nearest_ints((floats)((ints)x & safe)),
                               (floats)nearest_ints((floats)((ints)y & safe)),
                               choose(safe, z, splat(-1))};
    store_triples(out + (ptrdiff_t)3 * first, snapped);
  }
}

/* Small triangles, ready to fill. All is in pixels from the corner of a triangle's first tile. */
typedef struct setup {
  int32_t ab[3][ISO_LANES], c[3][ISO_LANES]; /* inside where a x + b y + c >= 0 */
  float z[ISO_LANES], slope_x[ISO_LANES], slope_y[ISO_LANES];
  int32_t place[ISO_LANES], first_row[ISO_LANES], last_row[ISO_LANES], last_column[ISO_LANES];
} setup;

typedef struct triangle_lanes {
  ints x[3];
  ints y[3];
  floats z[3];
} triangle_lanes;

ISO_INLINE ints least_of(const ints v[3]) {
  return lesser_ints(v[0], lesser_ints(v[1], v[2]));
}
ISO_INLINE ints greatest_of(const ints v[3]) {
  return greater_ints(v[0], greater_ints(v[1], v[2]));
}

/* Returns the wanted lanes that may cover a sample. */
ISO_INLINE uint32_t set_up(const target *to, const triangle_lanes *t, ints wanted, setup *out) {
  const ints left = greater_ints((least_of(t->x) + 255) >> 8, splat_int(to->rect.low[0]));
  const ints bottom = greater_ints((least_of(t->y) + 255) >> 8, splat_int(to->rect.low[1]));
  const ints right = lesser_ints(greatest_of(t->x) >> 8, splat_int(to->rect.high[0]));
  const ints top = lesser_ints(greatest_of(t->y) >> 8, splat_int(to->rect.high[1]));
  wanted &= (left <= right) & (bottom <= top);
  if (!sign_bits(wanted))
    return 0;
  const ints origin_x = left & ~3 & wanted;
  const ints origin_y = bottom & ~3 & wanted;
  ints x[3];
  ints y[3];
  for (int i = 0; i < 3; ++i) {
    x[i] = (t->x[i] - (origin_x << 8)) & wanted;
    y[i] = (t->y[i] - (origin_y << 8)) & wanted;
  }
  const ints area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  const ints flip = area >> 31;
  for (int i = 0; i < 3; ++i) {
    const ints a = ((y[i] - y[(i + 1) % 3]) ^ flip) - flip;
    const ints b = ((x[(i + 1) % 3] - x[i]) ^ flip) - flip;
    const ints exclusive = (a < 0) | ((a == 0) & (b <= 0));
    store_ints(out->ab[i], pair_of(a, b));
    store_ints(out->c[i], (exclusive - a * x[i] - b * y[i]) >> 8);
  }
  const floats scale = 1 / to_floats(area);
  const floats rise[2] = {t->z[1] - t->z[0], t->z[2] - t->z[0]};
  const floats slope_x =
      (rise[0] * to_floats(y[2] - y[0]) - rise[1] * to_floats(y[1] - y[0])) * scale;
  const floats slope_y =
      (rise[1] * to_floats(x[1] - x[0]) - rise[0] * to_floats(x[2] - x[0])) * scale;
  store(out->z, t->z[0] - (slope_x * to_floats(x[0]) + slope_y * to_floats(y[0])));
  store(out->slope_x, slope_x * 256);
  store(out->slope_y, slope_y * 256);
  store_ints(out->place, origin_y * (to->depth->blocks[0] * ISO_BLOCK) + origin_x * 4);
  store_ints(out->first_row, bottom & (4 - STAMP_HEIGHT));
  store_ints(out->last_row, top - origin_y);
  store_ints(out->last_column, right - origin_x);
  return sign_bits(wanted & (area != 0));
}

ISO_INLINE void fill_small(const target *to, const setup *s, int lane) {
  float *depths = to->depth->depths + s->place[lane];
  int32_t *owners = to->depth->owners + s->place[lane];
  const ptrdiff_t pitch = (ptrdiff_t)to->depth->blocks[0] * ISO_BLOCK;
  int32_t row = s->first_row[lane];
  int32_t column = 0;
  /* One loop, not two, as each is a branch that is hard to predict. */
  do {
    ints outside = {0};
    const ints dxy = pair_of(stamp_x(), stamp_y()) + (column + row * 0x10000);
    for (int e = 0; e < 3; ++e)
      outside |= s->c[e][lane] + dot_pairs(splat_int(s->ab[e][lane]), dxy);
    const ptrdiff_t place = (row & ~3) * pitch + (ptrdiff_t)(column + (row & 3)) * 4;
    draw_stamp(to, depths + place, owners + place, outside,
               s->z[lane] + (s->slope_x[lane] * to_floats(dxy & 0xffff) +
                             s->slope_y[lane] * to_floats(dxy >> 16)));
    const int32_t wraps = -(column + 4 > s->last_column[lane]);
    column = (column + 4) & ~wraps;
    row += STAMP_HEIGHT & wraps;
  } while (row <= s->last_row[lane]);
}

void ISO_KERNEL(iso_rasterise)(iso_depth *depth, const iso_patch *patch, iso_band band) {
  const target to = {depth,
                     (int32_t)patch->slot + 1,
                     {{0, band.first}, {depth->projection.size[0] - 1, band.last}}};
  projected vertices;
  project(depth->to_subpixels, patch, vertices);
  const int32_t count = (int32_t)patch->triangle_count;
  for (int32_t first = 0; first < count; first += ISO_LANES) {
    const uint16_t *corners = patch->corners + (ptrdiff_t)3 * first;
    floats fetched[3][3];
    fetch_corners(vertices, corners, count - first, fetched);
    triangle_lanes t;
    for (int k = 0; k < 3; ++k) {
      t.x[k] = (ints)fetched[k][0];
      t.y[k] = (ints)fetched[k][1];
      t.z[k] = fetched[k][2];
    }
    const ints used = lane_numbers() < count - first;
    const ints clipped = (t.z[0] < 0) | (t.z[1] < 0) | (t.z[2] < 0);
    const ints large = clipped | (greatest_of(t.x) - least_of(t.x) > SMALL) |
                       (greatest_of(t.y) - least_of(t.y) > SMALL);
    setup small;
    const uint32_t large_lanes = sign_bits(used & large);
    for (uint32_t lanes = set_up(&to, &t, used & ~large, &small) | large_lanes; lanes;
         lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      if (large_lanes >> lane & 1)
        clip_and_draw(&to, patch, corners + (ptrdiff_t)3 * lane, sign_bits(clipped) >> lane & 1);
      else
        fill_small(&to, &small, lane);
    }
  }
}
