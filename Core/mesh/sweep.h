/* The mesher for a whole volume in memory that has no gaps near the surface.
 *
 * The rows along x are divided into bands, and a band is swept along z. Its rows in one plane are a
 * section. Each sample near a crossed brick is loaded once, into a ring of four planes. A section's
 * points are ordered by their edges' axis, then by row and x. So a walk along the crossed cells
 * meets the edges of each of its eight neighbouring rows in order, and eight running counts give
 * every corner's id.
 *
 * Each sample is the first corner of a cell, and owns that cell's three edges from there. At the
 * volume's far faces those are virtual cells, which repeat the face and make no triangles. */
#ifndef ISO_MESH_SWEEP_H
#define ISO_MESH_SWEEP_H

#include "mesh/output.h"
#include "mesh/plan.h"

enum { ISO_SWEEP_MAX_ROW = 1 << 15, ISO_BAND_MAX_ROWS = 32, ISO_RING_PLANES = 4 };

typedef struct iso_section {
  int64_t first_point[3]; /* on edges along each axis; counts, until they are summed */
  int64_t first_triangle;
  int32_t in_first_row[3];
} iso_section;

enum { ISO_VIRTUAL_CELL = 256 };

/* The running counts are of: the x edges of rows y + 2z, the y edges of planes z, and the z edges
 * of rows y. A corner is at one of them, or with 8 added, one past it. */
typedef struct iso_sweep_case {
  uint8_t corners[15];
  uint8_t corner_count;
  uint8_t steps[16]; /* what the cell adds to the counts, twice over */
} iso_sweep_case;

/* What a kernel sees of a section. */
typedef struct iso_section_view {
  const iso_volume *volume;
  const iso_sweep_case *cases;
  int64_t y; /* of its first row */
  int64_t z;
  int rows;
  const float *values[ISO_RING_PLANES]; /* the first row in planes z - 1 to z + 2 */
  int32_t value_step;
  const uint8_t *inside[2]; /* in planes z and z + 1, with a last sample that comes twice */
  ptrdiff_t inside_step;
  const uint8_t *crossed; /* a byte for each brick, with all bits set if it is crossed */
  ptrdiff_t crossed_step;
  const void *direct; /* as in a surface */
  size_t sample_size; /* or 0 if the samples are not direct */
  int64_t next_plane; /* the id of the band's first sample in the plane that is loaded next */
  const iso_section *section; /* the next plane's follows it */
  const iso_section *next_band;
} iso_section_view;

/* One thread's workspace. */
typedef struct iso_sweep_scratch {
  float *values;
  uint8_t *inside;
  int32_t *cells;
  int32_t *edges;
  int64_t crossed_cells;
  float tile[ISO_TILE_SIZE]; /* for a vertex that needs care */
} iso_sweep_scratch;

typedef struct iso_sweep iso_sweep;

/* Leaves the plan as it was, with no mesher, if the volume does not suit. */
iso_status iso_sweep_count(iso_mesh_plan *plan, const iso_index *index,
                           const iso_progress *progress);
size_t iso_sweep_bytes(const iso_sweep *sweep);
void iso_sweep_destroy(iso_sweep *sweep);

/* For each case, and then for each again as a virtual cell. */
const iso_sweep_case *iso_sweep_cases(bool mirrored);

#endif
