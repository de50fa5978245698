/* The input is a store. In a fuzzer's build, Core takes any checksum as right. */
#include "isosight/mesh.h"
#include "isosight/store.h"
#include "target.h"

static void show(iso_cursor *cursor, const iso_part *part, double isovalue) {
  double bounds[6];
  iso_volume_bounds(&part->volume, bounds);
  iso_camera camera = {{[15] = 1}, 24, 24};
  for (size_t axis = 0; axis < 3; ++axis) {
    const double scale = 1.5 / (bounds[2 * axis + 1] - bounds[2 * axis]);
    camera.world_to_clip[5 * axis] = scale;
    camera.world_to_clip[4 * axis + 3] = -0.75 - bounds[2 * axis] * scale;
  }
  iso_engine *engine = NULL;
  if (iso_engine_create(&engine) == ISO_OK && iso_engine_set_parts(engine, part, 1) == ISO_OK &&
      iso_engine_set_isovalues(engine, &isovalue, 1) == ISO_OK &&
      iso_engine_set_camera(engine, &camera) == ISO_OK)
    while (iso_engine_step(engine, (iso_budget){INFINITY, .preview_bricks = 1}) == ISO_OK &&
           !iso_engine_stats(engine).settled) {
    }
  iso_engine_destroy(engine);
  (void)iso_cursor_fetch_ahead(cursor, 0);
}

static void make_mesh(const iso_part *part, double isovalue) {
  iso_mesh_plan *plan = NULL;
  if (iso_mesh_plan_create(
          &(iso_mesh_request){&part->volume, part->index, &isovalue, .isovalue_count = 1}, NULL,
          &plan) != ISO_OK)
    return;
  const iso_mesh mesh = {ISO_FLOAT32, ISO_INT64,
                         .points = iso_alloc((size_t)iso_mesh_point_count(plan), sizeof(float[3])),
                         .corners =
                             iso_alloc((size_t)iso_mesh_triangle_count(plan), sizeof(int64_t[3]))};
  (void)iso_mesh_fill(plan, &mesh, NULL);
  iso_free(mesh.points);
  iso_free(mesh.corners);
  iso_mesh_plan_destroy(plan);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
  iso_store *store = NULL;
  iso_cursor *cursor = NULL;
  iso_error error;
  iso_set_thread_count(1);
  if (iso_store_open(as_file(input, size, ".isv"), &error, &store) != ISO_OK)
    return 0;
  const iso_store_info *info = iso_store_get_info(store);
  (void)iso_store_verify(store, NULL, &error);
  const int32_t last = info->layout.array_count - 1;
  if (iso_cursor_create(store, &cursor) == ISO_OK &&
      iso_cursor_seek(cursor, info->step_count - 1) == ISO_OK)
    for (int32_t array = 0; array <= last && array < 2; ++array) {
      iso_part part;
      double range[2];
      if (!iso_store_range(store, info->step_count - 1, array, ISO_MAGNITUDE, range) ||
          iso_cursor_part(cursor, array, ISO_MAGNITUDE, &part) != ISO_OK)
        continue;
      part.values = iso_cursor_array(cursor, last - array);
      show(cursor, &part, range[0] / 2 + range[1] / 2);
      make_mesh(&part, range[0] / 2 + range[1] / 2);
    }
  iso_cursor_destroy(cursor);
  iso_store_close(store);
  return 0;
}
