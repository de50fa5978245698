/* A borrowed view of samples on a structured grid. Core never copies or changes them. */
#ifndef ISOSIGHT_VOLUME_H
#define ISOSIGHT_VOLUME_H

#include "isosight/runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_type {
  ISO_INT8,
  ISO_UINT8,
  ISO_INT16,
  ISO_UINT16,
  ISO_INT32,
  ISO_UINT32,
  ISO_INT64,
  ISO_UINT64,
  ISO_FLOAT32,
  ISO_FLOAT64,
  ISO_TYPE_COUNT
} iso_type;

size_t iso_type_size(iso_type type);

enum {
  ISO_MAGNITUDE = -1,
  ISO_BRICK_CELLS = 8,       /* cells along a brick's edge */
  ISO_MAX_SAMPLES = 1 << 23, /* along one axis: floats must tell neighbours apart */
  ISO_MAX_COMPONENTS = 1 << 16
};

/* One tuple for each sample or each cell, x fastest. Give either data or planes. An array that a
 * cursor lends has a handle in both, and no samples. */
typedef struct iso_array {
  iso_type type;
  int32_t components;
  bool on_cells;
  const void *data;          /* interleaved tuples */
  const void *const *planes; /* or one block for each component */
} iso_array;

/* A byte for each sample or cell, or NULL. Those with a bit of the mask set are left out. */
typedef struct iso_flags {
  const uint8_t *bytes;
  uint8_t mask;
} iso_flags;

/* A number that stands for "no data", such as 1e20. It is first rounded to a float for floats, and
 * doubles match it either way. In a tuple or among cells, it counts as NaN would. */
typedef struct iso_missing_value {
  bool used;
  double value;
} iso_missing_value;

typedef struct iso_neighbours iso_neighbours;
typedef struct iso_curvilinear iso_curvilinear;

/* Sample (i, j, k) lies at origin + direction * (x_i, y_j, z_k), where x_i is coordinates[0][i]
 * on a rectilinear grid and (first[0] + i) * spacing[0] on an image. A curvilinear grid has all its
 * positions itself, and leaves origin, spacing, direction and coordinates as iso_volume_of does.
 *
 * A sample that is NaN, infinite, flagged or the missing value is missing, and a cell that touches
 * one makes no triangle. A field on cells is averaged to the samples, and rounded to its type. */
typedef struct iso_volume {
  int64_t samples[3];
  iso_array field;
  int32_t component; /* or ISO_MAGNITUDE, which leaves a single component as it is */
  int64_t first[3];
  double origin[3];
  double spacing[3];
  double direction[9];          /* row by row */
  const double *coordinates[3]; /* all three, each strictly monotonic, or none */
  iso_flags missing_samples;
  iso_flags skipped_cells; /* they still lend their samples to gradients, as ghost cells must */
  /* Bit 2 axis + side for each face at which another volume goes on, past at most three layers of
   * ghost cells. The surface keeps full detail there, so that the two meet without a crack. */
  uint8_t shared_faces;
  iso_missing_value missing_value;
  const iso_neighbours *neighbours;   /* from iso_blocks_neighbours, or NULL */
  const iso_curvilinear *curvilinear; /* from iso_curvilinear_create, or NULL */
} iso_volume;

/* A view of one value for each sample, at the origin with unit spacing. */
iso_volume iso_volume_of(const void *data, iso_type type, int64_t nx, int64_t ny, int64_t nz);

/* What every function that takes a volume checks first. */
iso_status iso_volume_check(const iso_volume *volume);

/* xmin, xmax, ymin, ymax, zmin, zmax of a checked volume. */
void iso_volume_bounds(const iso_volume *volume, double bounds[6]);

/* Whether the type and the component make every value of the field a whole number. */
bool iso_volume_is_integral(const iso_volume *volume);

typedef struct iso_suggestion {
  double isovalue;
  double weight; /* of suggestions for parts of a whole, the heaviest is best; 0 for none */
} iso_suggestion;

/* The isovalue that best splits the histogram in two (Otsu's criterion), from a bounded number
 * of samples. On integer data it lies between two sample values. Far outliers, such as 1e20 or
 * -9999 for "no data", do not count, however many they are. */
iso_status iso_suggest_isovalue(const iso_volume *volume, iso_suggestion *suggestion);

#ifdef __cplusplus
}
#endif
#endif
