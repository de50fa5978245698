/* Rows of samples as a tile would hold them: floats less the isovalue, and a bit for each that is
 * inside. The volume must be in memory, and have no flags. */
#ifndef ISO_MESH_ROWS_H
#define ISO_MESH_ROWS_H

#include "extract/brick.h"

enum { ISO_GROUP = 16 }; /* samples that are loaded together */

/* Rows that follow one another along y. The last group of each is written whole, with any values
 * past the length. */
typedef struct iso_row_block {
  int64_t start[3];
  int length;
  int rows;
  float *values;
  ptrdiff_t value_step; /* from one row to the next */
  uint8_t *inside;
  ptrdiff_t inside_step;
} iso_row_block;

#endif
