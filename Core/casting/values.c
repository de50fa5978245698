#include "casting/values.h"

#include "scene/from_piece.h"

static int64_t sample_at(const iso_volume *volume, const int32_t cell[3], int32_t corner) {
  return iso_sample_id(volume, cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1),
                       cell[2] + (corner >> 2 & 1));
}

void iso_write_hit_values(const iso_cast_grid *grid, const iso_image_options *options,
                          const iso_new_hits *hits, int number, void *values) {
  if (options->carries_normals) {
    for (int i = 0; i < 9; ++i)
      ((float *)values)[i] = hits->normals[i / 3][i % 3][number];
    return;
  }
  const iso_volume *volume = &grid->part->volume;
  const iso_hit *hit = &hits->items[number];
  const int32_t cell[3] = {iso_hit_cell(hit, 0), iso_hit_cell(hit, 1), iso_hit_cell(hit, 2)};
  int64_t starts[3];
  int64_t ends[3];
  float weights[3];
  for (int k = 0; k < 3; ++k) {
    const int32_t vertex = hits->triangle[number] >> ISO_VERTEX_BITS * k;
    starts[k] = sample_at(volume, cell, vertex);
    ends[k] = sample_at(volume, cell, vertex | 1 << (vertex >> 3 & 3));
    weights[k] = hits->weights[k][number];
  }
  const int64_t cell_id = iso_cell_id(volume, cell[0], cell[1], cell[2]);
  iso_write_values(grid->part, grid->sources[hit->surface - grid->first_surface].surface.isovalue,
                   &(iso_value_places){{starts, ends, weights, 3}, &cell_id, 1}, &options->format,
                   values);
}
