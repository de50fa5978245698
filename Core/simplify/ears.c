#include "simplify/ears.h"

/* What counts toward an edge's sag beside its bend. Length does a little, so that a plane too gets
 * triangles of a good shape. */
static const float TWIST = 0.04F;
static const float LENGTH = 0.001F;
/* Of the sum of three unit normals, the least that must lie along their triangle's. */
static const float LEAST_UPRIGHT = 0.7F;
/* Twice a triangle's area over half the sum of its sides' squares: at about six degrees. */
static const float SLIVER = 0.1F;

typedef struct polygon {
  iso_point points[ISO_LONGEST_RING];
  iso_point normals[ISO_LONGEST_RING];
  float penalties[ISO_LONGEST_RING]; /* infinite for a vertex that can have no new edge */
  float sags[ISO_LONGEST_RING];      /* of the edge that cuts each vertex off */
  uint8_t before[ISO_LONGEST_RING];
  uint8_t after[ISO_LONGEST_RING];
  iso_point centre;
  const iso_ring *ring;
  float scale;
  int slivers; /* that may still be made, or -1 until the old ones are counted */
} polygon;

/* About how far a curve with the normals of its ends strays from the edge that cuts off a tip. */
static inline float sag_of(const polygon *left, int tip) {
  const int a = left->before[tip];
  const int b = left->after[tip];
  const iso_point chord = left->points[b] - left->points[a];
  const float bend = iso_dot(chord, left->normals[a] - left->normals[b]);
  const float twist = iso_dot(chord, left->normals[a] + left->normals[b]);
  return (fabsf(bend) / 8 + TWIST * fabsf(twist) + LENGTH * iso_dot(chord, chord)) * left->scale +
         (left->penalties[a] + left->penalties[b]);
}

static inline bool is_sliver(iso_point u, iso_point v) {
  const iso_point normal = iso_cross(u, v);
  const float size = SLIVER * (iso_dot(u, u - v) + iso_dot(v, v));
  return iso_dot(normal, normal) < size * size;
}

static int count_old_slivers(const polygon *left) {
  const iso_ring *ring = left->ring;
  int count = 0;
  for (int i = 0; i < ring->count - ring->open; ++i)
    count += is_sliver(left->points[i] - left->centre,
                       left->points[i + 1 < ring->count ? i + 1 : 0] - left->centre);
  return count;
}

/* Whether the triangle faces as its corners do. Slivers may only take the place of others, as a
 * cluster of close vertices could not go without them. */
static inline bool is_sound(polygon *left, const uint8_t at[3]) {
  const iso_point u = left->points[at[1]] - left->points[at[0]];
  const iso_point v = left->points[at[2]] - left->points[at[0]];
  const iso_point normal = iso_cross(u, v);
  const float upright =
      iso_dot(normal, left->normals[at[0]] + left->normals[at[1]] + left->normals[at[2]]);
  if (!(upright * fabsf(upright) > LEAST_UPRIGHT * LEAST_UPRIGHT * iso_dot(normal, normal)))
    return false;
  if (!is_sliver(u, v))
    return true;
  if (left->slivers < 0)
    left->slivers = count_old_slivers(left);
  const bool may = left->slivers > 0;
  left->slivers -= may;
  return may;
}

/* Of the edge that closes an open ring. */
static float sag_of_border(const polygon *left, int last) {
  const iso_point chord = iso_normalized(left->points[last] - left->points[0]);
  const iso_point off = iso_cross(chord, left->centre - left->points[0]);
  return sqrtf(iso_dot(off, off)) * left->scale + left->penalties[0] + left->penalties[last];
}

static void lay_out(const iso_full_mesh *full, const iso_ring *ring, polygon *left) {
  left->ring = ring;
  left->centre = full->points.items[ring->centre];
  left->scale = 1 / left->centre[ISO_ROOM];
  left->slivers = -1;
  for (int i = 0; i < ring->count; ++i) {
    left->points[i] = full->points.items[ring->vertices[i]];
    left->normals[i] = full->normals.items[ring->vertices[i]];
    left->penalties[i] = full->fixed.items[ring->vertices[i]] ? INFINITY : 0;
    left->before[i] = (uint8_t)(i > 0 ? i - 1 : ring->count - 1);
    left->after[i] = (uint8_t)(i + 1 < ring->count ? i + 1 : 0);
  }
  for (int i = 0; i < ring->count; ++i)
    left->sags[i] = sag_of(left, i);
}

float iso_choose_ears(const iso_full_mesh *full, const iso_triangulation *mesh,
                      const iso_ring *ring, float limit, iso_ear *ears) {
  const int count = ring->count;
  if (count < 3)
    return INFINITY;
  polygon left;
  lay_out(full, ring, &left);
  float worst = ring->open ? sag_of_border(&left, count - 1) : 0;
  uint8_t any = 0; /* of the vertices that are left */
  for (int made = 0; made < count - 3;) {
    int tip = 0;
    float least = INFINITY;
    for (int i = 0; i < count; ++i) {
      tip = left.sags[i] < least ? i : tip;
      least = ISO_MIN(left.sags[i], least);
    }
    if (!(least <= limit))
      return least;
    const uint8_t a = left.before[tip];
    const uint8_t b = left.after[tip];
    ears[made] = (iso_ear){{a, (uint8_t)tip, b}};
    left.sags[tip] = INFINITY;
    if (!is_sound(&left, ears[made].places) ||
        (made == count - 4 && !is_sound(&left, (uint8_t[3]){a, b, left.after[b]})) ||
        !iso_may_join(mesh, ring->vertices[a], ring->vertices[b]))
      continue;
    worst = ISO_MAX(worst, least);
    left.after[a] = b;
    left.before[b] = any = a;
    if (++made == count - 3)
      break;
    left.sags[a] = sag_of(&left, a);
    left.sags[b] = sag_of(&left, b);
  }
  ears[count - 3] = (iso_ear){{left.before[any], any, left.after[any]}};
  return count > 3 || is_sound(&left, ears->places) ? worst : INFINITY;
}
