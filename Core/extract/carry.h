/* Carries a volume's other arrays over to a brick's vertices and triangles. */
#ifndef ISO_EXTRACT_CARRY_H
#define ISO_EXTRACT_CARRY_H

#include "extract/brick.h"

/* Writes a tuple for each of the first count placed vertices. Integers are rounded. */
void iso_carry_to_vertices(const iso_volume *volume, const iso_brick *brick, const iso_array *array,
                           int count, void *tuples);

/* Writes each triangle's cell's tuple, copies times in a row. */
void iso_carry_to_triangles(const iso_volume *volume, const iso_brick *brick,
                            const iso_array *array, int copies, void *tuples);

/* Writes the value count times. The type must hold it, but for NaN, which is 0 in integers. */
void iso_fill_values(iso_type type, double value, int64_t count, void *values);

/* The place in the tile of the sample nearest to a placed vertex. */
static inline int32_t iso_nearest_sample(const iso_brick *brick, int vertex) {
  const int32_t edge = brick->edges[vertex];
  return iso_edge_start(edge) +
         (brick->weights[vertex] > 0.5F ? iso_tile_step(iso_edge_axis(edge)) : 0);
}

int64_t iso_sample_at(const iso_volume *volume, const iso_brick *brick, int32_t place);
int64_t iso_cell_at(const iso_volume *volume, const iso_brick *brick, int32_t place);

#endif
