/* Welded meshes with every optional buffer, and what can be said of them without their volume. */
#ifndef ISO_TEST_SURFACES_H
#define ISO_TEST_SURFACES_H

#include "fields.h"
#include "isosight/mesh.h"

/* Its points and scalars are ISO_FLOAT64, and its ids ISO_INT64. */
typedef struct surface {
  iso_mesh mesh;
  int64_t point_count;
  int64_t triangle_count;
} surface;

/* OpenCL's first device, which must work. */
iso_device *working_device(void);
/* From now on, plans fill on it. Filling fails a test if it leaves a triangle to the CPU, unless
 * the test has allowed that. */
void use_device(void);
void allow_fallback(void);

iso_mesh_plan *planned(const iso_mesh_request *request);
iso_mesh_plan *planned_at(const iso_volume *volume, double isovalue);
surface unfilled_surface(const iso_mesh_plan *plan);
surface filled_surface(const iso_mesh_plan *plan);
surface surface_at(const iso_volume *volume, double isovalue);
surface surface_in_detail(const iso_volume *volume, double isovalue, iso_detail detail);

/* Adds a channel that the next fill writes, and returns its values. */
void *add_channel(surface *to, iso_array source);

vector point_of(const surface *of, int64_t point);
int64_t corner_of(const surface *of, int64_t triangle, int k);

/* Along the normal that the winding gives, and twice the area long. */
vector area_vector(const surface *of, int64_t triangle);
double enclosed_volume(const surface *of);
uint64_t hash_surface(const surface *of);
/* Of the same bytes and the channels', however the points and triangles are ordered. */
uint64_t hash_in_any_order(const surface *of);

/* For each point, one that stands for all that are connected with it. */
const int64_t *components_of(const surface *of);

typedef struct defects {
  int64_t open_edges;    /* run more often in one direction than in the other */
  int64_t crowded_edges; /* run more than once in one direction */
  int64_t doubled_faces; /* on the same points as another */
  int64_t unused_points;
} defects;

defects defects_of(const surface *of);
void assert_watertight(const surface *of);

/* To within rounding, each triangle has a partner of its own in the same cell, and the two surfaces
 * are welded alike. */
void assert_same_triangles(const iso_volume *volume, const surface *actual,
                           const surface *expected);

#endif
