/* Generated volumes, and the grids to put them on. All last until the end of the test. */
#ifndef ISO_TEST_FIELDS_H
#define ISO_TEST_FIELDS_H

#include "check.h"
#include "isosight/index.h"
#include "vectors.h"

/* A function on [-1, 1]^3 whose surface of interest is at 0. */
typedef double shape(vector at);

double ball(vector at);   /* of radius 0.7 */
double shells(vector at); /* nested spheres, of which the outermost is whole */
double waves(vector at);  /* a gyroid: tunnels that the border cuts open */
double noise(vector at);  /* random in [-1, 1) */

iso_volume blank_volume(iso_type type, int64_t nx, int64_t ny, int64_t nz);
iso_volume sampled(shape *function, int64_t nx, int64_t ny, int64_t nz); /* as ISO_FLOAT32 */
iso_volume random_integers(iso_type type, int low, int high, int64_t nx, int64_t ny, int64_t nz);

/* Random integers from 1 to 3 inside a border of zeros, so a third of them equal the isovalue 2. */
iso_volume ties_in_zeros(int64_t side);

int64_t sample_count(const iso_volume *volume);
int64_t cell_count(const iso_volume *volume);
int64_t sample_id(const iso_volume *volume, int64_t x, int64_t y, int64_t z);
void *samples_of(const iso_volume *volume);

double read_value(iso_type type, const void *values, int64_t i);
void write_value(iso_type type, void *values, int64_t i, double value);

/* An array whose tuples are the positions of the samples. */
iso_array position_array(const iso_volume *volume);
/* An array on cells, of ISO_INT32, in which each has its own id. */
iso_array cell_id_array(const iso_volume *volume);

typedef enum grid {
  PLAIN_GRID,
  OFFSET_GRID, /* origin, uneven spacing, and a first index other than 0 */
  NEGATIVE_SPACING,
  MIRRORED_GRID,
  ROTATED_GRID,
  SHEARED_GRID,
  RECTILINEAR_GRID,
  DESCENDING_GRID,
  DISTANT_GRID, /* too far from the origin for floats */
  GRID_COUNT
} grid;

iso_volume on_grid(iso_volume volume, grid kind);
double axis_position(const iso_volume *volume, int axis, int64_t i);
vector axis_direction(const iso_volume *volume, int axis);
vector sample_position(const iso_volume *volume, int64_t id);

iso_index *unbuilt_index(const iso_volume *volume);
iso_index *built_index(const iso_volume *volume);

#endif
