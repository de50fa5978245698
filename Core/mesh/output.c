#include "mesh/output.h"

#include "mesh/plan.h"
#include "runtime/memory.h"
#include "volume/array.h"
#include "volume/source.h"

#include <string.h>

bool iso_mesh_carries(const iso_mesh *mesh, bool on_cells) {
  bool carries = on_cells ? mesh->cell_ids != NULL : mesh->sample_ids != NULL;
  for (int32_t c = 0; c < mesh->channel_count; ++c)
    carries = carries || mesh->channels[c].source.on_cells == on_cells;
  return carries;
}

void iso_mesh_write_points(const iso_mesh *mesh, int64_t first, int count, const float *positions,
                           const double shift[3], double isovalue) {
  if (mesh->point_type == ISO_FLOAT64) {
    for (int i = 0; i < 3 * count; ++i)
      ((double *)mesh->points)[3 * first + i] = positions[i] + shift[i % 3];
  } else if (positions != (float *)mesh->points + 3 * first) {
    memcpy((float *)mesh->points + 3 * first, positions, 3 * (size_t)count * sizeof *positions);
  }
  if (mesh->scalars)
    iso_fill_values(mesh->scalar_type, isovalue, count,
                    (char *)mesh->scalars + (size_t)first * iso_type_size(mesh->scalar_type));
}

void iso_mesh_write_carried(const iso_mesh *mesh, int64_t first_point,
                            const iso_edge_points *points, int64_t first_triangle,
                            const int64_t *cells, int triangle_count) {
  for (int32_t c = 0; c < mesh->channel_count; ++c) {
    const iso_array *source = &mesh->channels[c].source;
    char *values = mesh->channels[c].values;
    const int64_t tuple = (int64_t)iso_array_tuple_size(source);
    if (source->on_cells)
      iso_carry_from(source, cells, triangle_count, values + first_triangle * tuple);
    else
      iso_carry_along(source, points, values + first_point * tuple);
  }
  for (int v = 0; mesh->sample_ids && v < points->count; ++v)
    mesh->sample_ids[first_point + v] = iso_nearest_end(points, v);
  if (mesh->cell_ids)
    memcpy(mesh->cell_ids + first_triangle, cells, (size_t)triangle_count * sizeof *cells);
}

static bool measure_axes(iso_mesh_writer *writer) {
  const iso_volume *volume = writer->surface.volume;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t count = volume->samples[axis];
    float *positions = writer->positions[axis] = iso_alloc(2 * (size_t)count + 1, sizeof(float));
    if (!positions)
      return false;
    float *inverse_spans = writer->inverse_spans[axis] = positions + count + 1;
    const iso_frame *frame = &writer->surface.frame;
    for (int64_t i = 0; i < count; ++i) {
      positions[i] = (float)iso_grid_position(frame, volume, axis, i);
      inverse_spans[i] =
          (float)(1 / (iso_grid_position(frame, volume, axis, ISO_MIN(i + 1, count - 1)) -
                       iso_grid_position(frame, volume, axis, ISO_MAX(i - 1, 0))));
    }
    positions[count] = positions[count - 1];
  }
  return true;
}

bool iso_mesh_writer_open(iso_mesh_writer *writer, const iso_volume *volume, const iso_mesh *mesh,
                          const double shift[3]) {
  *writer = (iso_mesh_writer){.mesh = mesh,
                              .surface = iso_surface_of(volume, 0, shift),
                              .shift = shift,
                              .carries_to_points = iso_mesh_carries(mesh, false),
                              .carries_to_triangles = iso_mesh_carries(mesh, true)};
  return !writer->surface.frame.rectilinear || measure_axes(writer);
}

void iso_mesh_writer_close(iso_mesh_writer *writer) {
  for (int axis = 0; axis < 3; ++axis)
    iso_free(writer->positions[axis]);
}

iso_vertex_out iso_mesh_begin_points(const iso_mesh_writer *writer, int64_t first,
                                     iso_point_batch *batch) {
  const iso_mesh *mesh = writer->mesh;
  return (iso_vertex_out){.positions = mesh->point_type == ISO_FLOAT64
                                           ? batch->positions
                                           : (float *)mesh->points + 3 * first,
                          .normals = mesh->normals ? mesh->normals + 3 * first : NULL,
                          .gradients = mesh->gradients ? mesh->gradients + 3 * first : NULL};
}

void iso_mesh_end_points(const iso_mesh_writer *writer, int64_t first, int count,
                         const iso_vertex_out *out, const iso_point_batch *batch) {
  iso_mesh_write_points(writer->mesh, first, count, out->positions, writer->shift,
                        writer->surface.isovalue);
  if (writer->carries_to_points)
    iso_mesh_write_carried(writer->mesh, first,
                           &(iso_edge_points){batch->starts, batch->ends, batch->weights, count}, 0,
                           batch->starts, 0);
}

void iso_mesh_carry_to_triangles(const iso_mesh *mesh, int64_t first, const int64_t *cells,
                                 int count) {
  iso_mesh_write_carried(mesh, 0, &(iso_edge_points){.count = 0}, first, cells, count);
}

static bool buffers_suit(const iso_mesh_plan *plan, const iso_mesh *mesh) {
  const bool ids_fit = mesh->id_type == ISO_INT64 ||
                       (mesh->id_type == ISO_INT32 && plan->triangle_count <= INT32_MAX / 3);
  if (!ids_fit || !iso_type_is_real(mesh->point_type) ||
      (mesh->scalars && !iso_type_is_real(mesh->scalar_type)) || !mesh->points ||
      (!mesh->corners && !(plan->keeps_triangles && !mesh->offsets)) ||
      (mesh->channel_count > 0 && !mesh->channels))
    return false;
  for (int32_t c = 0; c < mesh->channel_count; ++c)
    if (!iso_array_is_valid(&mesh->channels[c].source) || !mesh->channels[c].values ||
        !iso_is_read_with(&mesh->channels[c].source, &plan->volume))
      return false;
  return true;
}

iso_status iso_mesh_fill(const iso_mesh_plan *plan, const iso_mesh *mesh,
                         const iso_progress *progress) {
  if (!plan || !mesh || !buffers_suit(plan, mesh))
    return ISO_BAD_ARGUMENT;
  double shift[3] = {0};
  if (mesh->point_type == ISO_FLOAT64) {
    double bounds[6];
    iso_volume_bounds(&plan->volume, bounds);
    iso_choose_shift(bounds, shift);
  }
  if (mesh->offsets)
    iso_fill_values(mesh->id_type, 0, 1, mesh->offsets);
  return plan->mesher->fill(plan, mesh, shift, progress);
}
