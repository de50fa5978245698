/* The kernels' side of a mesh writer. */
#ifndef ISO_MESH_OUTPUT_LANES_H
#define ISO_MESH_OUTPUT_LANES_H

#include "extract/vertex_lanes.h"
#include "mesh/output.h"

/* A store that misses the cache holds up all later ones, so the output is asked for beforehand. */
ISO_INLINE void prefetch_to_write(const void *base, size_t offset) {
  /* NOLINTNEXTLINE(performance-no-int-to-ptr): past the buffer it is not a valid pointer. */
  __builtin_prefetch((const void *)((uintptr_t)base + offset), 1);
}

/* A vector of them. */
ISO_INLINE void prefetch_points(const iso_vertex_out *out, int first) {
  for (size_t line = 0; line < 3 * sizeof(floats); line += 64) {
    prefetch_to_write(out->positions, (size_t)first * sizeof(float[3]) + line);
    prefetch_to_write(out->normals ? out->normals : out->positions,
                      (size_t)first * sizeof(float[3]) + line);
  }
}

ISO_INLINE void prefetch_triangle(const iso_mesh *mesh, int64_t triangle) {
  const size_t offset = (size_t)triangle * (mesh->id_type == ISO_INT32 ? 4 : 8);
  prefetch_to_write(mesh->corners, 3 * offset);
  prefetch_to_write(mesh->offsets, offset);
}

/* They get a brick's very bits. */
ISO_INLINE void store_on_axes(const iso_mesh_writer *writer, const edge_places *edge,
                              const vertex_lanes *vertex, const iso_vertex_out *out,
                              ptrdiff_t first, int count) {
  const iso_surface *surface = &writer->surface;
  floats grid[3];
  for (int axis = 0; axis < 3; ++axis) {
    const floats weight = (floats)((ints)vertex->weight & edge->along[axis]);
    const float *positions = writer->positions[axis];
    grid[axis] =
        surface->frame.rectilinear
            ? (1 - weight) * gather(positions, edge->at[axis]) +
                  weight * gather(positions + 1, edge->at[axis])
            : (to_floats(edge->at[axis]) + (float)surface->frame.grid_offset[axis]) + weight;
  }
  floats position[3];
  for (ptrdiff_t axis = 0; axis < 3; ++axis)
    position[axis] = transform(surface->grid_to_out + 4 * axis, grid);
  store_some(out->positions + 3 * first, position, count);
  store_directions(surface, vertex, out, first, count);
}

/* Writes a vector of a batch's points, of which count may exist. */
ISO_INLINE void store_points(const iso_mesh_writer *writer, const edge_places *edge,
                             const vertex_lanes *vertex, const iso_vertex_out *out,
                             iso_point_batch *batch, ptrdiff_t first, int count) {
  const iso_volume *volume = writer->surface.volume;
  if (volume->curvilinear) {
    /* Copies leave the usual case's lanes in registers. */
    const edge_places edge_copy = *edge;
    const vertex_lanes vertex_copy = *vertex;
    ISO_KERNEL(iso_store_on_grid)(&writer->surface, &edge_copy, &vertex_copy, out, first, count);
  } else {
    store_on_axes(writer, edge, vertex, out, first, count);
  }
  if (!writer->carries_to_points)
    return;
  store(batch->weights + first, vertex->weight);
  ISO_EACH_LANE(i) {
    const int64_t start = iso_sample_id(volume, edge->at[0][i], edge->at[1][i], edge->at[2][i]);
    batch->starts[first + i] = start;
    batch->ends[first + i] =
        start - iso_sample_id(volume, edge->along[0][i], edge->along[1][i], edge->along[2][i]);
  }
}

ISO_INLINE void store_offsets(const iso_mesh *mesh, int64_t first, int count) {
  int32_t *narrow = mesh->id_type == ISO_INT32 ? mesh->offsets : NULL;
  int64_t *wide = mesh->id_type == ISO_INT64 ? mesh->offsets : NULL;
  for (int t = 1; narrow && t <= count; ++t)
    narrow[first + t] = 3 * ((int32_t)first + t);
  for (int t = 1; wide && t <= count; ++t)
    wide[first + t] = 3 * (first + t);
}

/* Writes triangles whose corners count from the point at base. */
ISO_INLINE void store_triangles(const iso_mesh *mesh, int64_t first, int count,
                                const int32_t *restrict corners, int64_t base) {
  if (mesh->id_type == ISO_INT32) {
    int32_t *to = (int32_t *)mesh->corners + 3 * first;
    for (int i = 0; i < 3 * count; ++i)
      to[i] = (int32_t)base + corners[i];
  } else {
    int64_t *to = (int64_t *)mesh->corners + 3 * first;
    for (int i = 0; i < 3 * count; ++i)
      to[i] = base + corners[i];
  }
  store_offsets(mesh, first, count);
}

#endif
