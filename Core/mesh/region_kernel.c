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

enum { ENDS_AHEAD = 64, POINTS_AHEAD = 64, TRIANGLES_AHEAD = 128 };

/* With the values less the isovalue, which comes as two floats. */
ISO_INLINE end_lanes load_ends(const float *fields, int field_count, const float shift[2]) {
  floats quads[ISO_END_FIELDS / 4][4] = {{{0}}};
  for (int i = 0; i < field_count; i += 4)
    load_quads_apart(fields + i, field_count, quads[i / 4]);
  end_lanes ends;
  for (int i = 0; i < 2; ++i)
    ends.values[i] = (quads[0][i] - shift[0]) + (quads[ISO_END_RESTS / 4][i] - shift[1]);
  for (int i = 0; i < 6; ++i)
    ends.gradients[i / 3][i % 3] = quads[(ISO_END_GRADIENTS + i) / 4][(ISO_END_GRADIENTS + i) % 4];
  return ends;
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
    const end_lanes ends = regions->end_fields == ISO_END_RESTS
                               ? load_ends(fields, ISO_END_RESTS, shift)
                               : load_ends(fields, ISO_END_FIELDS, shift);
    const int ahead = ISO_MIN(region->edge_count - (slot + first + ENDS_AHEAD), ISO_LANES);
    if (ahead > 0)
      iso_prefetch_bytes(iso_ends_of(regions, region, slot + first + ENDS_AHEAD),
                         (size_t)(ahead * regions->end_fields) * sizeof(float));
    prefetch_points(&out, first + POINTS_AHEAD);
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

/* One whose lower faces are among a region's far faces, and the bits that take an edge there. */
typedef struct neighbour {
  const iso_region *region;
  int32_t across;
} neighbour;

static int find_neighbours(const iso_region_set *regions, int64_t number, const int64_t corner[3],
                           neighbour found[6]) {
  int count = 0;
  for (int octant = 1; octant < 7; ++octant) {
    int64_t other = number;
    int32_t across = 0;
    bool exists = true;
    for (int64_t axis = 0, step = 1; axis < 3; step *= regions->size[axis++])
      if (octant >> axis & 1) {
        other += step;
        across |= coordinate_bits((int)axis);
        exists &= corner[axis] < (regions->size[axis] - 1) * iso_region_cells((int)axis);
      }
    if (exists)
      found[count++] = (neighbour){&regions->all[other], across};
  }
  return count;
}

static void borrow_ids(neighbour from, int32_t *restrict id_of_edge) {
  enum { BATCH = 256 };
  const int32_t *on_faces = from.region->on_faces.items;
  const int count = from.region->on_face_count;
  for (int batch = 0; batch < count; batch += BATCH) {
    int32_t shared[BATCH + ISO_LANES];
    int found = 0;
    for (int first = batch; first < ISO_MIN(count, batch + BATCH); first += ISO_LANES) {
      const ints some = load_ints(on_faces + first);
      const uint32_t lanes =
          sign_bits(((some & from.across) == 0) & (lane_numbers() < count - first));
      store_compressed(shared + found, some | from.across, lanes);
      found += __builtin_popcount(lanes);
    }
    for (int i = 0; i < found; ++i)
      id_of_edge[(uint16_t)shared[i]] = (int32_t)from.region->first_point + (shared[i] >> 16);
  }
}

ISO_INLINE void store_named(const iso_mesh *mesh, int64_t first, int count, const uint16_t *named,
                            const int32_t *restrict id_of_edge) {
  if (mesh->id_type == ISO_INT32) {
    /* Or else the compiler would build vectors of them, which takes longer. */
    volatile int32_t *to = (int32_t *)mesh->corners + 3 * first;
#pragma GCC unroll 48
    for (int i = 0; i < 3 * count; ++i)
      to[i] = id_of_edge[named[i]];
  } else {
    int64_t *to = (int64_t *)mesh->corners + 3 * first;
    for (int i = 0; i < 3 * count; ++i)
      to[i] = id_of_edge[named[i]];
  }
  store_offsets(mesh, first, count);
}

static void write_triangles(const iso_region *region, const iso_mesh *mesh,
                            int32_t *restrict id_of_edge) {
  const uint16_t *edges = region->edges.items;
  const int32_t first_point = (int32_t)region->first_point;
  for (int slot = 0; slot < region->edge_count; ++slot)
    id_of_edge[edges[slot]] = first_point + slot;
  enum { STEP = 16 };
  for (int first = 0; first < region->triangle_count; first += STEP) {
    const int count = ISO_MIN(region->triangle_count - first, STEP);
    const uint16_t *named = (const uint16_t *)region->corners.items + (ptrdiff_t)3 * first;
    for (int t = 0; t < STEP; t += 4)
      prefetch_triangle(mesh, region->first_triangle + first + TRIANGLES_AHEAD + t);
    if (first + TRIANGLES_AHEAD < region->triangle_count)
      iso_prefetch_bytes(named + (ptrdiff_t)3 * TRIANGLES_AHEAD, 128);
    if (count == STEP)
      store_named(mesh, region->first_triangle + first, STEP, named, id_of_edge);
    else
      store_named(mesh, region->first_triangle + first, count, named, id_of_edge);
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
  neighbour neighbours[6];
  const int neighbour_count =
      writer->mesh->corners ? find_neighbours(regions, number, corner, neighbours) : 0;
  for (int i = 0; i < neighbour_count; ++i)
    iso_prefetch_bytes(neighbours[i].region->on_faces.items,
                       (size_t)neighbours[i].region->on_face_count * sizeof(uint32_t));
  iso_prefetch_bytes(region->corners.items,
                     (size_t)ISO_MIN(region->triangle_count, TRIANGLES_AHEAD) *
                         sizeof(uint16_t[3]));
  for (int slot = 0; writer->mesh->points && slot < region->edge_count; slot += ISO_MESH_BATCH)
    move_points(regions, region, corner, writer, slot,
                ISO_MIN(region->edge_count - slot, ISO_MESH_BATCH));
  if (number + 1 < regions->count) {
    const iso_region *next = region + 1;
    iso_prefetch_bytes(next->edges.items, (size_t)next->edge_count * sizeof(uint16_t));
    iso_prefetch_bytes(next->ends.items,
                       (size_t)(ISO_MIN(next->edge_count, ENDS_AHEAD) * regions->end_fields) *
                           sizeof(float));
  }
  for (int i = 0; i < neighbour_count; ++i)
    borrow_ids(neighbours[i], id_of_edge);
  if (writer->mesh->corners)
    write_triangles(region, writer->mesh, id_of_edge);
  if (writer->carries_to_triangles)
    carry_to_triangles(region, corner, writer);
}
