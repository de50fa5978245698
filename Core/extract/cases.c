/* Generates the case table from three rules. The surface crosses an edge with one end inside. On
 * each face it cuts off every run of inside corners by itself, so neighbours always agree. Each
 * loop that this makes is filled as a disc. */
#include "extract/brick.h"

#include <math.h>
#include <pthread.h>

enum { EDGE_NAMES = 24, MAX_LOOP = 12 };

/* Here an edge is its lower corner times 3, plus its axis. */
static int edge_between(int a, int b) {
  return (a & b) * 3 + ((a ^ b) >> 1);
}

static double midpoint(int edge, int axis) {
  return edge % 3 == axis ? 0.5 : (edge / 3 >> axis) & 1;
}

/* next[e] follows e in its loop, anticlockwise seen from outside the surface. */
static void link_edges(int inside, int next[EDGE_NAMES]) {
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int upper = face % 2;
    const int u = 1 << (axis + (upper ? 1 : 2)) % 3;
    const int v = 1 << (axis + (upper ? 2 : 1)) % 3;
    const int base = upper << axis;
    const int ring[4] = {base, base | u, base | u | v, base | v};
    for (int i = 0; i < 4; ++i) {
      if ((inside >> ring[i] & 1) || !(inside >> ring[(i + 1) % 4] & 1))
        continue;
      int last = i + 1;
      while (inside >> ring[(last + 1) % 4] & 1)
        ++last;
      next[edge_between(ring[i], ring[(i + 1) % 4])] =
          edge_between(ring[last % 4], ring[(last + 1) % 4]);
    }
  }
}

/* Short diagonals make good triangles. One within a face could be the neighbour's too, which would
 * double an edge or a triangle. */
static double diagonal_cost(int a, int b) {
  double squared = 0;
  bool in_face = false;
  for (int axis = 0; axis < 3; ++axis) {
    const double apart = midpoint(a, axis) - midpoint(b, axis);
    squared += apart * apart;
    in_face = in_face || (apart == 0 && a % 3 != axis);
  }
  return in_face ? 1000 : squared;
}

typedef struct loop {
  int edges[MAX_LOOP];
  int length;
  int apex[MAX_LOOP][MAX_LOOP]; /* of the triangle that stands on the chord from i to j */
} loop;

static void choose_diagonals(loop *ring) {
  double cost[MAX_LOOP][MAX_LOOP] = {{0}};
  for (int span = 2; span < ring->length; ++span)
    for (int i = 0, j = span; j < ring->length; ++i, ++j) {
      double best = INFINITY;
      for (int k = i + 1; k < j; ++k)
        if (cost[i][k] + cost[k][j] < best) {
          best = cost[i][k] + cost[k][j];
          ring->apex[i][j] = k;
        }
      cost[i][j] = best + diagonal_cost(ring->edges[i], ring->edges[j]);
    }
}

static uint16_t tile_edge(int edge) {
  const int corner = edge / 3;
  const int place =
      (corner & 1) + (corner >> 1 & 1) * ISO_TILE_ROW + (corner >> 2) * ISO_TILE_PLANE;
  return (uint16_t)(4 * place + edge % 3);
}

static iso_case_table tables[2];

static void add_triangles(int inside, const loop *ring, int i, int j) {
  if (j - i < 2)
    return;
  const int k = ring->apex[i][j];
  for (int mirrored = 0; mirrored < 2; ++mirrored) {
    uint16_t *corners =
        tables[mirrored].edges[inside] + (ptrdiff_t)3 * tables[mirrored].triangle_counts[inside]++;
    corners[0] = tile_edge(ring->edges[i]);
    corners[1] = tile_edge(ring->edges[mirrored ? j : k]);
    corners[2] = tile_edge(ring->edges[mirrored ? k : j]);
  }
  add_triangles(inside, ring, i, k);
  add_triangles(inside, ring, k, j);
}

static void generate(void) {
  for (int inside = 0; inside < 256; ++inside) {
    for (uint16_t bit = 0, listed = 0; bit < 8; ++bit)
      if (inside >> bit & 1) {
        tables[0].set_bits[inside][listed] = tables[1].set_bits[inside][listed] = bit;
        ++listed;
      }
    int next[EDGE_NAMES];
    for (int edge = 0; edge < EDGE_NAMES; ++edge)
      next[edge] = -1;
    link_edges(inside, next);
    for (int start = 0; start < EDGE_NAMES; ++start) {
      loop ring = {.length = 0};
      for (int edge = start; next[edge] >= 0;) {
        ring.edges[ring.length++] = edge;
        const int following = next[edge];
        next[edge] = -1;
        edge = following;
      }
      choose_diagonals(&ring);
      add_triangles(inside, &ring, 0, ring.length - 1);
    }
  }
}

const iso_case_table *iso_cases(bool mirrored) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, generate);
  return &tables[mirrored];
}
