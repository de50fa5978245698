/* What turns smooth numbers into bytes that compress well, and back. */
#ifndef ISO_STORE_PREDICT_H
#define ISO_STORE_PREDICT_H

#include "isosight/volume.h"

typedef struct iso_shape {
  iso_type type;
  size_t count;
  size_t strides[3]; /* to the neighbours that a number may be predicted from */
} iso_shape;

enum { ISO_ALL_AXES = 7 };

#endif
