#include "isosight/export.h"

#include "export/formats.h"
#include "runtime/error.h"
#include "runtime/memory.h"
#include "series/steps.h"
#include "volume/frame.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const iso_mesh_format *const FORMATS[] = {&iso_stl_format, &iso_ply_format, &iso_vtp_format,
                                                 &iso_gltf_format, &iso_glb_format};

const char *iso_export_endings(void) {
  return ".stl, .ply, .vtp, .gltf or .glb";
}

static const iso_mesh_format *format_of(const char *path) {
  const char *ending = strrchr(path, '.');
  for (size_t i = 0; ending && i < sizeof FORMATS / sizeof(iso_mesh_format *); ++i)
    if (strcasecmp(ending, FORMATS[i]->ending) == 0)
      return FORMATS[i];
  return NULL;
}

bool iso_can_export_to(const char *path) {
  return format_of(path) != NULL;
}

/* One stretch of the progress. */
typedef struct stage {
  const iso_progress *whole;
  double from;
  double to;
} stage;

static bool report_stage(void *context, double fraction) {
  const stage *at = context;
  return !at->whole || !at->whole->report ||
         at->whole->report(at->whole->context, at->from + fraction * (at->to - at->from));
}

typedef struct exporter {
  const iso_export_request *request;
  const iso_mesh_format *format;
  const iso_progress *progress;
  iso_error *error;
  iso_open_steps steps;
  iso_lease lease;
  iso_sink *sink;
  iso_mesh_plan *plan;
  iso_export_mesh mesh;
} exporter;

static iso_status check_isovalues(const exporter *work) {
  const iso_export_request *request = work->request;
  double range[2];
  if (!iso_index_range(work->lease.part.index, range))
    return iso_fail(work->error, ISO_BAD_INPUT, request->path,
                    "is not written: the volume has no finite value");
  for (int32_t i = 0; request->isovalues && i < request->isovalue_count; ++i)
    if (!(request->isovalues[i] > range[0] && request->isovalues[i] <= range[1]))
      return iso_fail(work->error, ISO_BAD_INPUT, request->path,
                      "is not written: there is no surface at %.9g. The volume's values go from "
                      "%.9g to %.9g",
                      request->isovalues[i], range[0], range[1]);
  return ISO_OK;
}

static iso_status refuse_large(const exporter *work, iso_status status, const char *room) {
  return iso_fail(work->error, status, work->request->path,
                  "is not written: %" PRId64 " triangles are too many for %s. A greater distance "
                  "gives fewer",
                  work->mesh.triangle_count, room);
}

static bool is_distant(const iso_volume *volume) {
  double bounds[6];
  double shift[3];
  iso_volume_bounds(volume, bounds);
  iso_choose_shift(bounds, shift);
  return shift[0] != 0 || shift[1] != 0 || shift[2] != 0;
}

static iso_status allocate(exporter *work) {
  const size_t points = (size_t)(work->mesh.point_count = iso_mesh_point_count(work->plan));
  const size_t triangles =
      (size_t)(work->mesh.triangle_count = iso_mesh_triangle_count(work->plan));
  work->sink->expected =
      (double)points * work->format->point_bytes + (double)triangles * work->format->triangle_bytes;
  if (work->sink->expected > (double)work->format->most_bytes)
    return refuse_large(work, ISO_BAD_INPUT, "that format");
  iso_mesh *mesh = &work->mesh.buffers;
  mesh->point_type = is_distant(&work->lease.part.volume) ? ISO_FLOAT64 : ISO_FLOAT32;
  mesh->id_type = triangles <= INT32_MAX / 3 ? ISO_INT32 : ISO_INT64;
  const size_t position = 3 * iso_type_size(mesh->point_type);
  const size_t corners = 3 * iso_type_size(mesh->id_type);
  if (points * (position + 3 * sizeof(float)) + triangles * corners < iso_available_memory()) {
    mesh->points = iso_alloc(points, position);
    mesh->normals = iso_alloc(points, 3 * sizeof(float));
    mesh->corners = iso_alloc(triangles, corners);
  }
  return mesh->points && mesh->normals && mesh->corners
             ? ISO_OK
             : refuse_large(work, ISO_OUT_OF_MEMORY, "the free memory");
}

static iso_status run(exporter *work) {
  const iso_export_request *request = work->request;
  const double planned = request->detail.kind == ISO_DETAIL_DISTANCE ? 0.9 : 0.1;
  stage stages[3] = {{work->progress, 0, planned},
                     {work->progress, planned, (2 * planned + 1) / 3},
                     {work->progress, (2 * planned + 1) / 3, 1}};
  /* A file that cannot be written is refused before the work. */
  iso_status status = iso_sink_open(request->path, work->error, &work->sink);
  if (status == ISO_OK)
    status = iso_lease_field(&work->steps, request->field, &work->lease);
  if (status == ISO_OK)
    status = check_isovalues(work);
  const iso_part *part = &work->lease.part;
  if (status == ISO_OK)
    status = iso_mesh_plan_create(&(iso_mesh_request){&part->volume, part->index,
                                                      request->isovalues, request->isovalue_count,
                                                      .detail = &request->detail},
                                  &(iso_progress){report_stage, &stages[0]}, &work->plan);
  if (status == ISO_OK)
    status = allocate(work);
  if (status == ISO_OK)
    status =
        iso_mesh_fill(work->plan, &work->mesh.buffers, &(iso_progress){report_stage, &stages[1]});
  if (status == ISO_OK && work->format->has_no_ids)
    status = iso_mesh_remove_degenerate(&work->mesh.buffers, &work->mesh.point_count,
                                        &work->mesh.triangle_count);
  if (status != ISO_OK)
    return status;
  if (work->mesh.triangle_count == 0)
    return iso_fail(work->error, ISO_BAD_INPUT, request->path,
                    "is not written: the surface has no triangle with an area");
  work->sink->progress = &(iso_progress){report_stage, &stages[2]};
  work->format->write(&work->mesh, work->sink);
  return iso_sink_commit(work->sink);
}

static bool is_in_series(const iso_series *series, iso_field_choice field) {
  return field.step >= 0 && field.step < series->step_count && field.array >= 0 &&
         field.array < iso_shown_array_count(&series->layout) && field.component >= ISO_MAGNITUDE &&
         field.component < series->layout.arrays[field.array].components;
}

iso_status iso_export(const iso_export_request *request, const iso_progress *progress,
                      iso_error *error, iso_exported *exported) {
  if (!request || !request->series || !request->path || !exported ||
      !is_in_series(request->series, request->field))
    return ISO_BAD_ARGUMENT;
  const iso_mesh_format *format = format_of(request->path);
  if (!format)
    return iso_fail(error, ISO_BAD_INPUT, request->path, "should end in %s", iso_export_endings());
  iso_error own = {.text = ""};
  exporter work = {request, format, progress, &own,
                   .steps = {request->series, .step_bytes = (size_t)iso_open_step_bytes(
                                                  request->series, iso_available_memory())}};
  const iso_status status = run(&work);
  if (status != ISO_OK && !*own.text)
    (void)snprintf(own.text, sizeof own.text, "%s", iso_cause_of_failure(&work.steps, &work.lease));
  if (status == ISO_OK)
    *exported =
        (iso_exported){work.mesh.point_count, work.mesh.triangle_count,
                       format->has_only_floats && work.mesh.buffers.point_type == ISO_FLOAT64};
  else if (error)
    *error = own;
  iso_free(work.mesh.buffers.points);
  iso_free(work.mesh.buffers.normals);
  iso_free(work.mesh.buffers.corners);
  iso_mesh_plan_destroy(work.plan);
  iso_lease_end(&work.lease);
  (void)iso_steps_close_unused(&work.steps, false);
  iso_sink_close(work.sink);
  return status;
}
