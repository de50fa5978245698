/* Changes one region's edges and triangles. */
#ifndef ISO_MESH_REGION_EDIT_H
#define ISO_MESH_REGION_EDIT_H

#include "mesh/regions.h"

/* One thread's workspace. From the marks on it must start as zeros, and the marks are left so. */
typedef struct iso_region_scratch {
  _Alignas(64) float values[ISO_REGION_PLACES];
  uint32_t listed[ISO_CELL_MAX_TRIANGLES * ISO_REGION_PLACES];
  uint16_t edges[6 * ISO_REGION_PLACES + 1];
  uint16_t cells[ISO_REGION_PLACES + 1];
  uint8_t edge_marks[ISO_REGION_EDGES];
  uint8_t cell_marks[ISO_REGION_PLACES];
  int64_t cells_touched;
  bool passed_a_sample;
} iso_region_scratch;

typedef struct iso_region_editor {
  iso_region_set *regions;
  iso_region *region;
  const iso_surface *surface; /* where the move starts */
  int64_t corner[3];
  iso_region_scratch *scratch;
} iso_region_editor;

typedef enum iso_edit_result {
  ISO_EDITED,
  ISO_EDIT_UNSUITABLE,
  ISO_EDIT_OUT_OF_MEMORY
} iso_edit_result;

/* Adds every crossed edge and cell to a region that has only its inside bits. */
iso_edit_result iso_region_build(const iso_region_editor *editor);

/* Puts the samples in those bins of the change list on their sides of the isovalue, and changes the
 * edges and cells around each that changes sides. */
iso_edit_result iso_region_slide(const iso_region_editor *editor, int first_bin, int last_bin,
                                 double isovalue);

#endif
