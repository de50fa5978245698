/* Core by itself, with no drawing, for the benchmarks to call through core.py. A time is negative
 * if the work failed. */
#ifndef ISO_PROBE_H
#define ISO_PROBE_H

#include <isosight/occlusion.h>
#include <isosight/rays.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct probe {
  iso_part part;
  iso_engine *engine;
} probe;

probe *probe_open(const void *samples, iso_type type, const int64_t size[3],
                  const double spacing[3]);
void probe_close(probe *self);
bool probe_select(int threads, iso_isa isa);
iso_propagation probe_usual_propagation(void);

/* The seconds of a stage, and the bytes that it cannot do without reading or writing. */
typedef struct probe_cost {
  double seconds;
  double bytes;
} probe_cost;

probe_cost probe_read(const probe *self);
probe_cost probe_index(probe *self);
probe_cost probe_mesh(const probe *self, double isovalue);
probe_cost probe_device(const probe *self, double isovalue, double batch);
probe_cost probe_view(const probe *self, const iso_camera *camera, double isovalue);
probe_cost probe_pixels(const probe *self, const iso_camera *camera, double isovalue);
/* Of the last view. */
probe_cost probe_culling(const probe *self, const iso_camera *camera);

typedef struct probe_way {
  iso_method method;
  bool opengl;
  iso_propagation propagation;
} probe_way;

typedef struct probe_moment {
  double seconds;
  double final_share; /* of the surface's pixels, those whose last owner is drawn */
  int64_t rays;
  int64_t triangles_extracted;
} probe_moment;

/* A moment after each of the steps to a new surface. Returns their number, or -1. */
int probe_progress(const probe *self, const iso_camera *camera, double isovalue,
                   const probe_way *way, probe_moment *moments, int most);

/* Keeps a context current while the work runs. False if there is none. */
bool probe_with_opengl(void (*work)(void *context, const iso_occlusion *occlusion), void *context);

typedef struct probe_triangles {
  const double *points;
  const int64_t *corners;
  int64_t point_count;
  int64_t triangle_count;
} probe_triangles;

/* The greatest distance of either mesh from the other, by the tests' locator. */
double probe_apart(const probe_triangles *one, const probe_triangles *other);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
