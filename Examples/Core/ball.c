/* Extracts a sphere of radius 20 from a volume in memory, and prints it as a Wavefront OBJ file. */
#include <isosight/mesh.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 48, RADIUS = 20 };

static void check(iso_status status) {
  if (status != ISO_OK) {
    (void)fprintf(stderr, "ball: %s\n", iso_status_text(status));
    exit(EXIT_FAILURE);
  }
}

static void print_obj(const iso_mesh *mesh, int64_t points, int64_t triangles) {
  const float *at = mesh->points;
  for (int64_t i = 0; i < points; ++i, at += 3)
    printf("v %g %g %g\n", at[0], at[1], at[2]);
  const int64_t *ids = mesh->corners;
  for (int64_t i = 0; i < triangles; ++i, ids += 3)
    printf("f %" PRId64 " %" PRId64 " %" PRId64 "\n", ids[0] + 1, ids[1] + 1, ids[2] + 1);
}

int main(void) {
  static float samples[SIZE][SIZE][SIZE];
  const float middle = (SIZE - 1) / 2.0f;
  for (int k = 0; k < SIZE; ++k)
    for (int j = 0; j < SIZE; ++j)
      for (int i = 0; i < SIZE; ++i) {
        const float x = (float)i - middle, y = (float)j - middle, z = (float)k - middle;
        samples[k][j][i] = RADIUS * RADIUS - (x * x + y * y + z * z);
      }
  const iso_volume volume = iso_volume_of(samples, ISO_FLOAT32, SIZE, SIZE, SIZE);

  /* One index serves every isovalue. */
  iso_index *index = NULL;
  check(iso_index_create(&volume, &index));
  check(iso_index_build(index, &volume, INFINITY));

  /* The plan gives the mesh's size, so that the buffers can be the caller's. */
  const double isovalue = 0;
  const iso_mesh_request request = {
      .volume = &volume, .index = index, .isovalues = &isovalue, .isovalue_count = 1};
  iso_mesh_plan *plan = NULL;
  check(iso_mesh_plan_create(&request, NULL, &plan));
  const int64_t points = iso_mesh_point_count(plan), triangles = iso_mesh_triangle_count(plan);

  const iso_mesh mesh = {.point_type = ISO_FLOAT32,
                         .id_type = ISO_INT64,
                         .points = iso_alloc((size_t)points, 3 * sizeof(float)),
                         .corners = iso_alloc((size_t)triangles, 3 * sizeof(int64_t))};
  check(mesh.points && mesh.corners ? iso_mesh_fill(plan, &mesh, NULL) : ISO_OUT_OF_MEMORY);
  print_obj(&mesh, points, triangles);

  iso_free(mesh.corners);
  iso_free(mesh.points);
  iso_mesh_plan_destroy(plan);
  iso_index_destroy(index);
  return EXIT_SUCCESS;
}
