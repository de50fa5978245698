/* The type of an array's samples, and the value of those that were never written. */
#ifndef ISO_IMPORT_ZARR_DATA_TYPE_H
#define ISO_IMPORT_ZARR_DATA_TYPE_H

#include "import/zarr/node.h"
#include "isosight/volume.h"

typedef struct iso_zarr_type {
  char kind;   /* NumPy's: b, i, u or f */
  size_t size; /* as stored */
  bool big_endian;
  iso_type given; /* bytes for booleans, and floats for half floats */
  union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint64_t u64;
    float f32;
    double f64;
  } fill; /* of the given type */
} iso_zarr_type;

/* In version 3 the byte order is a codec's to set. */
iso_status iso_zarr_parse_type(const iso_zarr_node *node, iso_zarr_type *type);

/* Puts stored samples in the machine's byte order, and makes booleans 0 or 1. */
void iso_zarr_make_native(const iso_zarr_type *type, void *samples, size_t count);

#endif
