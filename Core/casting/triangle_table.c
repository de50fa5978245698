/* The extraction kernel's case table, packed so that one load fetches all of a case. */
#include "casting/packet.h"
#include "platform/threads.h"

static iso_triangle_table table;

static void pack(void) {
  const iso_case_table *cases = iso_cases(false);
  for (int inside = 0; inside < 256; ++inside)
    for (int i = 0; i < 3 * cases->triangle_counts[inside]; ++i) {
      const int32_t edge = cases->edges[inside][i];
      int32_t at[3];
      iso_tile_offset(iso_edge_start(edge), at);
      const int32_t corner = (at[0] + 1) | (at[1] + 1) << 1 | (at[2] + 1) << 2;
      table[inside][i / 6] |= (corner | iso_edge_axis(edge) << 3)
                              << (16 * (i / 3 % 2) + ISO_VERTEX_BITS * (i % 3));
    }
}

const iso_triangle_table *iso_packed_triangles(void) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, pack);
  return (const iso_triangle_table *)&table;
}
