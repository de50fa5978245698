/* Fills a loop around a cell with triangles. Every cell, of any size, goes by this rule. */
#ifndef ISO_EXTRACT_LOOP_H
#define ISO_EXTRACT_LOOP_H

#include <stdbool.h>
#include <stdint.h>

enum { ISO_MAX_LOOP = 64 };

typedef struct iso_loop_vertex {
  float at[3];
  uint8_t faces; /* bit 2 axis + side for each face of the cell that it lies in */
  uint16_t name;
} iso_loop_vertex;

typedef struct iso_loop {
  iso_loop_vertex vertices[ISO_MAX_LOOP];
  int length;
} iso_loop;

/* A vertex at that weight along an edge of a lattice, in a cell that spans 0 to size. */
iso_loop_vertex iso_loop_vertex_on(const int start[3], int axis, float along, int size,
                                   uint16_t name);

/* Writes the names of length - 2 triangles, in the loop's sense, with short diagonals. A diagonal
 * within a face could be the neighbour's too; the result says whether all of them were avoided. */
bool iso_fill_loop(const iso_loop *loop, uint16_t *corners);

/* The corners of one of a cube's faces, as x + 2y + 4z, anticlockwise seen from outside it. */
void iso_face_corners(int face, int corners[4]);

/* Around a face with that many samples, the surface cuts off each run of inside ones by itself.
 * Given the side on which it enters, from sample i to the next, returns that on which it leaves. */
static inline int iso_exit_side(unsigned inside, int samples, int i) {
  do
    i = (i + 1) % samples;
  while (inside >> (i + 1) % samples & 1);
  return i;
}

static inline bool iso_is_entry_side(unsigned inside, int samples, int i) {
  return !(inside >> i & 1) && (inside >> (i + 1) % samples & 1);
}

#endif
