/* Culls the triangles of a patch that lies beyond the near plane. They are mostly smaller than a
 * pixel, so each lane has one, and all step through their few samples together. */

#include "culling/kernels.h"
#include "simd/gather.h"

/* A wider triangle is simply kept: testing all its samples would cost more than drawing it. */
enum { MOST_PIXELS_ACROSS = 24 };

typedef struct triangle_lanes {
  floats x[3], y[3], z[3];
} triangle_lanes;

/* In pixels from a triangle's first sample, inside is where every a x + b y + c >= 0. */
typedef struct edge_lanes {
  floats a[3], b[3], c[3], doubt[3];
} edge_lanes;

ISO_INLINE floats least_of(const floats v[3]) {
  return lesser(v[0], lesser(v[1], v[2]));
}
ISO_INLINE floats greatest_of(const floats v[3]) {
  return greater(v[0], greater(v[1], v[2]));
}

ISO_INLINE ints rounded_down(floats v) {
  const ints nearest = nearest_ints(v);
  return nearest + (to_floats(nearest) > v);
}

static void project(const float *m, const iso_patch *patch, float *out) {
  const int32_t count = (int32_t)patch->vertex_count;
  for (int32_t first = 0; first < count; first += ISO_LANES) {
    floats p[3];
    fetch_vertices(patch->positions, first, count, p);
    const floats scale = 1 / transform(m + 12, p);
    const floats window[3] = {transform(m, p) * scale, transform(m + 4, p) * scale,
                              transform(m + 8, p) * scale};
    store_triples(out + (ptrdiff_t)3 * first, window);
  }
}

ISO_INLINE void cover(const iso_sieve *culler, iso_cull_sample *sample, uint32_t number,
                      float nearest, float farthest) {
  if (__builtin_expect((nearest <= sample->farthest) & (farthest >= sample->nearest), 0)) {
    iso_keep_triangle(culler, number);
    iso_keep_triangle(culler, sample->owner);
    sample->rival = ISO_MIN(sample->rival, ISO_MIN(nearest, sample->nearest));
  }
  /* No branch here, as which is nearer cannot be predicted. */
  iso_cull_sample unused;
  iso_cull_sample *taken = farthest < sample->farthest ? sample : &unused;
  taken->owner = number;
  taken->nearest = nearest;
  taken->farthest = farthest;
}

ISO_INLINE floats set_up_edges(const triangle_lanes *t, float margin, edge_lanes *edges) {
  const floats area =
      (t->x[1] - t->x[0]) * (t->y[2] - t->y[0]) - (t->x[2] - t->x[0]) * (t->y[1] - t->y[0]);
  const ints flip = (ints)area & INT32_MIN;
  for (int i = 0; i < 3; ++i) {
    edges->a[i] = (floats)((ints)(t->y[i] - t->y[(i + 1) % 3]) ^ flip);
    edges->b[i] = (floats)((ints)(t->x[(i + 1) % 3] - t->x[i]) ^ flip);
    edges->c[i] = -(edges->a[i] * t->x[i] + edges->b[i] * t->y[i]);
    edges->doubt[i] = margin * (absolute(edges->a[i]) + absolute(edges->b[i]));
  }
  return area;
}

ISO_INLINE void cull_lanes(const iso_sieve *culler, triangle_lanes t, ints wanted,
                           uint32_t first_number, float margin, iso_band band) {
  const floats last_column = splat((float)(culler->projection.size[0] - 1));
  const floats rows[2] = {splat((float)band.first), splat((float)band.last)};
  const ints left =
      -rounded_down(-lesser(greater(least_of(t.x) - margin, splat(0)), last_column + 1));
  const ints bottom = -rounded_down(-lesser(greater(least_of(t.y) - margin, rows[0]), rows[1] + 1));
  const ints width =
      rounded_down(greater(lesser(greatest_of(t.x) + margin, last_column), splat(-1))) - left;
  const ints height =
      rounded_down(greater(lesser(greatest_of(t.y) + margin, rows[1]), splat(-1))) - bottom;
  wanted &= (width | height) >= 0;
  const ints large = greater(greatest_of(t.x) - least_of(t.x), greatest_of(t.y) - least_of(t.y)) >
                     MOST_PIXELS_ACROSS;
  for (uint32_t lanes = sign_bits(wanted & large); lanes; lanes &= lanes - 1)
    iso_keep_triangle(culler, first_number + (uint32_t)__builtin_ctz(lanes));
  wanted &= ~large;
  if (!sign_bits(wanted))
    return;

  /* Measured from a sample that does not depend on the band, the sums round alike in every band. */
  const ints skipped = bottom - rounded_down(choose(wanted, least_of(t.y), splat(0)));
  for (int i = 0; i < 3; ++i) {
    t.x[i] -= to_floats(left);
    t.y[i] -= to_floats(bottom - skipped);
  }
  edge_lanes edges;
  const floats scale = 1 / set_up_edges(&t, margin, &edges);
  const floats rise[2] = {t.z[1] - t.z[0], t.z[2] - t.z[0]};
  const floats slope_x = (rise[0] * (t.y[2] - t.y[0]) - rise[1] * (t.y[1] - t.y[0])) * scale;
  const floats slope_y = (rise[1] * (t.x[1] - t.x[0]) - rise[0] * (t.x[2] - t.x[0])) * scale;
  const floats blur = ISO_DEPTH_TOLERANCE + margin * (absolute(slope_x) + absolute(slope_y));
  float nearest_corner[ISO_LANES];
  int32_t firsts[ISO_LANES];
  store(nearest_corner, least_of(t.z) - ISO_DEPTH_TOLERANCE);
  store_ints(firsts, (bottom * culler->projection.size[0] + left) & wanted);

  for (int32_t dy = 0; sign_bits(wanted &= height >= dy); ++dy) {
    const floats y = to_floats(skipped + dy);
    ints here = wanted;
    for (int32_t dx = 0; sign_bits(here &= width >= dx); ++dx) {
      ints outside = ~here;
      ints unsure = {0};
      for (int i = 0; i < 3; ++i) {
        const floats inside = (edges.c[i] + edges.b[i] * y) + edges.a[i] * (float)dx;
        outside |= inside < -edges.doubt[i];
        unsure |= inside <= edges.doubt[i];
      }
      iso_cull_sample *samples = iso_cull_row(culler, dy) + dx;
      const floats z = t.z[0] + (slope_x * ((float)dx - t.x[0]) + slope_y * (y - t.y[0]));
      float range[2][ISO_LANES];
      store(range[0], z - blur);
      store(range[1], z + blur);
      for (uint32_t lanes = sign_bits(~(outside | unsure)); lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        cover(culler, samples + firsts[lane], first_number + (uint32_t)lane, range[0][lane],
              range[1][lane]);
      }
      for (uint32_t lanes = sign_bits(~outside & unsure); lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        iso_cull_sample *sample = samples + firsts[lane];
        if (nearest_corner[lane] <= sample->farthest)
          iso_keep_triangle(culler, first_number + (uint32_t)lane);
        sample->rival = ISO_MIN(sample->rival, nearest_corner[lane]);
      }
    }
  }
}

void ISO_KERNEL(iso_cull_triangles)(const iso_sieve *culler, const iso_patch *patch,
                                    uint32_t first_number, float margin, iso_band band) {
  float vertices[3 * (ISO_PATCH_MAX_VERTICES + ISO_LANES)];
  project(culler->to_window, patch, vertices);
  const int32_t count = (int32_t)patch->triangle_count;
  for (int32_t first = 0; first < count; first += ISO_LANES) {
    floats corners[3][3];
    fetch_corners(vertices, patch->corners + (ptrdiff_t)3 * first, count - first, corners);
    triangle_lanes t;
    for (int k = 0; k < 3; ++k) {
      t.x[k] = corners[k][0];
      t.y[k] = corners[k][1];
      t.z[k] = corners[k][2];
    }
    cull_lanes(culler, t, lane_numbers() < count - first, first_number + (uint32_t)first, margin,
               band);
  }
}
