#include "extract/loop.h"

static const float IN_FACE_COST = 1e5F;

iso_loop_vertex iso_loop_vertex_on(const int start[3], int axis, float along, int size,
                                   uint16_t name) {
  iso_loop_vertex vertex = {.name = name};
  for (int k = 0; k < 3; ++k) {
    vertex.at[k] = (float)start[k] + (k == axis ? along : 0);
    if (k != axis)
      vertex.faces |= (uint8_t)(((start[k] == 0) | (start[k] == size) << 1) << 2 * k);
  }
  return vertex;
}

void iso_face_corners(int face, int corners[4]) {
  const int axis = face / 2;
  const int upper = face % 2;
  const int u = 1 << (axis + (upper ? 1 : 2)) % 3;
  const int v = 1 << (axis + (upper ? 2 : 1)) % 3;
  corners[0] = upper << axis;
  corners[1] = corners[0] | u;
  corners[2] = corners[0] | u | v;
  corners[3] = corners[0] | v;
}

static float diagonal_cost(const iso_loop_vertex *a, const iso_loop_vertex *b) {
  float squared = a->faces & b->faces ? IN_FACE_COST : 0;
  for (int axis = 0; axis < 3; ++axis)
    squared += (a->at[axis] - b->at[axis]) * (a->at[axis] - b->at[axis]);
  return squared;
}

/* apex[i][j] belongs to the triangle that stands on the chord from i to j. */
static uint16_t *write_triangles(const iso_loop *loop, uint8_t apex[][ISO_MAX_LOOP], int i, int j,
                                 uint16_t *corners) {
  if (j - i < 2)
    return corners;
  const int k = apex[i][j];
  *corners++ = loop->vertices[i].name;
  *corners++ = loop->vertices[k].name;
  *corners++ = loop->vertices[j].name;
  return write_triangles(loop, apex, k, j, write_triangles(loop, apex, i, k, corners));
}

bool iso_fill_loop(const iso_loop *loop, uint16_t *corners) {
  const int last = loop->length - 1;
  if (last < 2)
    return true;
  float cost[ISO_MAX_LOOP][ISO_MAX_LOOP];
  uint8_t apex[ISO_MAX_LOOP][ISO_MAX_LOOP];
  for (int i = 0; i < last; ++i)
    cost[i][i + 1] = 0;
  for (int span = 2; span <= last; ++span)
    for (int i = 0, j = span; j <= last; ++i, ++j) {
      apex[i][j] = (uint8_t)(i + 1);
      float best = cost[i + 1][j];
      for (int k = i + 2; k < j; ++k)
        if (cost[i][k] + cost[k][j] < best) {
          best = cost[i][k] + cost[k][j];
          apex[i][j] = (uint8_t)k;
        }
      cost[i][j] = best + (span < last ? diagonal_cost(&loop->vertices[i], &loop->vertices[j]) : 0);
    }
  write_triangles(loop, apex, 0, last, corners);
  return cost[0][last] < IN_FACE_COST;
}
