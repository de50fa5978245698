/* Makes a region's lists, and writes its part of the mesh. */
#include "mesh/kernels.h"
#include "mesh/output_lanes.h"
#include "simd/compress.h"

int ISO_KERNEL(iso_list_changes)(const float *values, const int size[3], float low, float scale,
                                 uint32_t *changes) {
  const uint32_t in_row = UINT32_MAX >> (ISO_REGION_ROW - size[0]);
  int count = 0;
  for (int z = 0; z < size[2]; ++z)
    for (int y = 0; y < size[1]; ++y)
      for (int x = 0; x < ISO_REGION_ROW; x += ISO_LANES) {
        const int place = x + ISO_REGION_ROW * (y + ISO_REGION_SIDE * z);
        const floats bin = (load(values + place) - low) * scale;
        const ints within = (bin >= 0) & (bin < (float)ISO_CHANGE_BINS);
        const uint32_t lanes = sign_bits(within) & in_row >> x;
        const ints whole = __builtin_convertvector((floats)((ints)bin & within), ints);
        store_compressed(changes + count, whole << 16 | (lane_numbers() + place), lanes);
        count += __builtin_popcount(lanes);
      }
  return count;
}

/* The bits of an edge that hold its coordinate. */
ISO_INLINE int32_t coordinate_bits(int axis) {
  return 4 * iso_region_cells(axis) << iso_region_shift(axis);
}

int ISO_KERNEL(iso_list_on_faces)(const uint16_t *edges, int count, uint32_t *listed) {
  int found = 0;
  for (int first = 0; first < count; first += ISO_LANES) {
    const ints some = widen_uint16(edges + first);
    const ints slots = lane_numbers() + first;
    ints on_face = {0};
    for (int axis = 0; axis < 3; ++axis)
      on_face |= (some & coordinate_bits(axis)) == 0;
    const uint32_t lanes = sign_bits(on_face & (slots < count));
    store_compressed(listed + found, slots << 16 | some, lanes);
    found += __builtin_popcount(lanes);
  }
  return found;
}

ISO_INLINE edge_places places_of(const int64_t corner[3], const uint16_t *edges, int count) {
  const ints some = choose_ints(lane_numbers() < count, widen_uint16(edges), splat_int(edges[0]));
  edge_places edge;
  for (int axis = 0; axis < 3; ++axis) {
    edge.at[axis] =
        ((some & coordinate_bits(axis)) >> (2 + iso_region_shift(axis))) + (int32_t)corner[axis];
    edge.along[axis] = (some & 3) == axis;
  }
  return edge;
}

static void move_points(const iso_region_set *regions, const iso_region *region,
                        const int64_t corner[3], const iso_mesh_writer *writer, int slot,
                        int count) {
  float shift[2];
  iso_split(writer->surface.isovalue - regions->base, shift);
  iso_point_batch batch;
  const iso_vertex_out out = iso_mesh_begin_points(writer, region->first_point + slot, &batch);
  for (int first = 0; first < count; first += ISO_LANES) {
    const edge_places edge =
        places_of(corner, (const uint16_t *)region->edges.items + slot + first, count - first);
    const float *fields = iso_ends_of(regions, region, slot + first);
    end_lanes ends;
    for (ptrdiff_t i = 0; i < 2; ++i) {
      const floats rest = regions->end_fields > ISO_END_RESTS
                              ? load(fields + (ISO_END_RESTS + i) * ISO_END_LANES)
                              : splat(0);
      ends.values[i] = (load(fields + i * ISO_END_LANES) - shift[0]) + (rest - shift[1]);
      for (ptrdiff_t axis = 0; axis < 3; ++axis)
        ends.gradients[i][axis] = load(fields + (ISO_END_GRADIENTS + 3 * i + axis) * ISO_END_LANES);
    }
    vertex_lanes vertex;
    const ints flat = interpolate(&ends, &vertex);
    if (sign_bits(flat))
      point_along_edges(&writer->surface, edge.along, &ends, flat, &vertex);
    /* Two floats may not tell a double that is next to the isovalue from it. */
    vertex.weight = lesser(greater(vertex.weight, splat(0)), splat(1));
    store_points(writer, &edge, &vertex, &out, &batch, first, count - first);
  }
  iso_mesh_end_points(writer, region->first_point + slot, count, &out, &batch);
}

/* The edges on a region's far faces are its upper neighbours'. */
static void borrow_ids(const iso_region_set *regions, int64_t number, const int64_t corner[3],
                       int32_t *id_of_edge) {
  enum { NO_EDGE = 3 };
  for (int octant = 1; octant < 7; ++octant) {
    int64_t other = number;
    uint32_t across = 0;
    bool exists = true;
    for (int64_t axis = 0, step = 1; axis < 3; step *= regions->size[axis++])
      if (octant >> axis & 1) {
        other += step;
        across |= (uint32_t)coordinate_bits((int)axis);
        exists &= corner[axis] < (regions->size[axis] - 1) * iso_region_cells((int)axis);
      }
    if (!exists)
      continue;
    const uint32_t *on_faces = regions->all[other].on_faces.items;
    const int count = regions->all[other].on_face_count;
    const int32_t first = (int32_t)regions->all[other].first_point;
    for (int i = 0; i < count; ++i) {
      const uint32_t shared = -(uint32_t)((on_faces[i] & across) == 0);
      id_of_edge[(((uint16_t)on_faces[i] | across) & shared) | (NO_EDGE & ~shared)] =
          first + (int32_t)(on_faces[i] >> 16);
    }
  }
}

static void write_triangles(const iso_region_set *regions, int64_t number, const int64_t corner[3],
                            const iso_mesh *mesh, int32_t *restrict id_of_edge) {
  const iso_region *region = &regions->all[number];
  const uint16_t *edges = region->edges.items;
  const int32_t first_point = (int32_t)region->first_point;
  for (int slot = 0; slot < region->edge_count; ++slot)
    id_of_edge[edges[slot]] = first_point + slot;
  borrow_ids(regions, number, corner, id_of_edge);
  for (int first = 0; first < region->triangle_count; first += ISO_MESH_BATCH) {
    const int count = ISO_MIN(region->triangle_count - first, ISO_MESH_BATCH);
    const uint16_t *named = (const uint16_t *)region->corners.items + (ptrdiff_t)3 * first;
    int32_t corners[3 * ISO_MESH_BATCH];
    for (int i = 0; i < 3 * count; ++i)
      corners[i] = id_of_edge[named[i]];
    store_triangles(mesh, region->first_triangle + first, count, corners, 0);
  }
}

static void carry_to_triangles(const iso_region *region, const int64_t corner[3],
                               const iso_mesh_writer *writer) {
  for (int first = 0; first < region->triangle_count; first += ISO_MESH_BATCH) {
    const int count = ISO_MIN(region->triangle_count - first, ISO_MESH_BATCH);
    int64_t ids[ISO_MESH_BATCH];
    for (int t = 0; t < count; ++t) {
      const int place = ((const uint16_t *)region->cells.items)[first + t];
      ids[t] = iso_cell_id(writer->surface.volume, corner[0] + iso_region_coordinate(place, 0),
                           corner[1] + iso_region_coordinate(place, 1),
                           corner[2] + iso_region_coordinate(place, 2));
    }
    iso_mesh_carry_to_triangles(writer->mesh, region->first_triangle + first, ids, count);
  }
}

void ISO_KERNEL(iso_fill_region)(const iso_region_set *regions, int64_t number,
                                 const iso_mesh_writer *writer, int32_t *id_of_edge) {
  const iso_region *region = &regions->all[number];
  int64_t corner[3];
  iso_region_corner(regions, number, corner);
  for (int slot = 0; writer->mesh->points && slot < region->edge_count; slot += ISO_MESH_BATCH)
    move_points(regions, region, corner, writer, slot,
                ISO_MIN(region->edge_count - slot, ISO_MESH_BATCH));
  if (writer->mesh->corners)
    write_triangles(regions, number, corner, writer->mesh, id_of_edge);
  if (writer->carries_to_triangles)
    carry_to_triangles(region, corner, writer);
}
