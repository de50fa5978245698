/* A volume with its index and its colouring values, as an engine takes it. */
#ifndef ISOSIGHT_PART_H
#define ISOSIGHT_PART_H

#include "isosight/index.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One volume of those that are shown together, and hide one another. The engine copies the struct
 * and borrows what it points to. */
typedef struct iso_part {
  iso_volume volume;
  iso_index *index; /* steps complete it if need be */
  /* What patches carry for colouring; 0 components for nothing. The first part that has values
   * sets their format, and a part without them gets NaN, or 0 in an integer type. */
  iso_array values;
  bool values_are_isovalue; /* instead, each vertex gets its isovalue in the type of values */
  uint32_t tag;             /* the caller's name for the part */
} iso_part;

#ifdef __cplusplus
}
#endif
#endif
