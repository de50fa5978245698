/* The case table, with its edges named by a sweep's running counts. */
#include "mesh/sweep.h"
#include "platform/threads.h"

enum { COUNTS = 8 };

static iso_sweep_case tables[2][2 * ISO_VIRTUAL_CELL];

static int count_for(int axis, int y, int z) {
  return axis == 0 ? y + 2 * z : axis == 1 ? 4 + z : 6 + y;
}

static iso_sweep_case steps_of(unsigned inside) {
  iso_sweep_case made = {.corner_count = 0};
  for (int axis = 0; axis < 3; ++axis)
    for (int start = 0; start < 8; start += 2)
      if (!(start >> axis & 1)) {
        const int count = count_for(axis, start >> 1 & 1, start >> 2);
        made.steps[count] = made.steps[COUNTS + count] =
            (inside >> start ^ inside >> (start | 1 << axis)) & 1;
      }
  return made;
}

static void generate(void) {
  for (int mirrored = 0; mirrored < 2; ++mirrored)
    for (unsigned inside = 0; inside < ISO_VIRTUAL_CELL; ++inside) {
      const iso_case_table *cases = iso_cases(mirrored);
      iso_sweep_case *made = &tables[mirrored][inside];
      *made = made[ISO_VIRTUAL_CELL] = steps_of(inside);
      made->corner_count = (uint8_t)(3 * cases->triangle_counts[inside]);
      for (int i = 0; i < made->corner_count; ++i) {
        const int32_t edge = cases->edges[inside][i];
        int32_t at[3];
        iso_tile_offset(iso_edge_start(edge), at);
        const int count = count_for(iso_edge_axis(edge), at[1] + 1, at[2] + 1);
        made->corners[i] = (uint8_t)(count + COUNTS * (at[0] + 1) * made->steps[count]);
      }
    }
}

const iso_sweep_case *iso_sweep_cases(bool mirrored) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, generate);
  return tables[mirrored];
}
