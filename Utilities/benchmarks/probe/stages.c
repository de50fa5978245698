#include "probe.h"

#include "platform/clock.h"
#include "runtime/memory.h"
#include "runtime/parallel.h"

#include <isosight/mesh.h>
#include <isosight/pixels.h>
#include <isosight/sieve.h>

#include <math.h>
#include <stdatomic.h>
#include <string.h>

enum { BRICK_SAMPLES = ISO_BRICK_CELLS * ISO_BRICK_CELLS * ISO_BRICK_CELLS };

probe *probe_open(const void *samples, iso_type type, const int64_t size[3],
                  const double spacing[3]) {
  probe *self = iso_alloc_zeroed(1, sizeof *self);
  if (!self)
    return NULL;
  self->part.volume = iso_volume_of(samples, type, size[0], size[1], size[2]);
  memcpy(self->part.volume.spacing, spacing, sizeof self->part.volume.spacing);
  if (iso_engine_create(&self->engine) == ISO_OK && probe_index(self).seconds >= 0)
    return self;
  probe_close(self);
  return NULL;
}

void probe_close(probe *self) {
  iso_engine_destroy(self->engine);
  iso_index_destroy(self->part.index);
  iso_free(self);
}

bool probe_select(int threads, iso_isa isa) {
  iso_set_thread_count(threads);
  return iso_select_isa(isa);
}

static probe_cost cost_since(double start, bool done, double bytes) {
  return (probe_cost){done ? iso_now() - start : -1, bytes};
}

static double volume_bytes(const iso_volume *volume) {
  return (double)(volume->samples[0] * volume->samples[1] * volume->samples[2]) *
         (double)iso_type_size(volume->field.type);
}

typedef struct reading {
  const uint64_t *words;
  _Atomic uint64_t sum;
} reading;

/* A word of each cache line is enough to have memory deliver it. */
static void read_lines(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  reading *job = context;
  uint64_t sum = 0;
  for (; begin < end; ++begin)
    sum += job->words[8 * begin];
  job->sum += sum;
}

probe_cost probe_read(const probe *self) {
  const double bytes = volume_bytes(&self->part.volume);
  const double start = iso_now();
  iso_parallel_for(0, (int64_t)bytes / 64, 1 << 16, read_lines,
                   &(reading){self->part.volume.field.data, 0});
  return cost_since(start, true, bytes);
}

probe_cost probe_index(probe *self) {
  iso_part *part = &self->part;
  (void)iso_engine_set_parts(self->engine, NULL, 0);
  iso_index_destroy(part->index);
  part->index = NULL;
  const double start = iso_now();
  const bool done = iso_index_create(&part->volume, &part->index) == ISO_OK &&
                    iso_index_build(part->index, &part->volume, INFINITY) == ISO_OK;
  return cost_since(start, done, volume_bytes(&part->volume));
}

/* The buffers are touched beforehand, so that this is Core's time and not the system's. */
static probe_cost time_mesh(const probe *self, double isovalue, iso_device *device) {
  const iso_mesh_request request = {&self->part.volume, self->part.index, &isovalue,
                                    .isovalue_count = 1};
  iso_mesh_plan *plan = NULL;
  const double start = iso_now();
  if (iso_mesh_plan_create_on(device, &request, 0, 1, NULL, &plan) != ISO_OK)
    return cost_since(start, false, 0);
  const double counting = iso_now() - start;
  const size_t points = (size_t)iso_mesh_point_count(plan);
  const size_t triangles = (size_t)iso_mesh_triangle_count(plan);
  const size_t words = 6 * points + 4 * triangles + 1;
  float *memory = iso_alloc_zeroed(words, sizeof *memory);
  probe_cost cost = {-1, 0};
  if (memory) {
    const iso_mesh mesh = {ISO_FLOAT32,
                           ISO_INT32,
                           .points = memory,
                           .normals = memory + 3 * points,
                           .corners = memory + 6 * points,
                           .offsets = memory + 6 * points + 3 * triangles};
    const double resumed = iso_now() - counting;
    cost = cost_since(resumed, iso_mesh_fill(plan, &mesh, NULL) == ISO_OK,
                      (double)(words * sizeof *memory));
  }
  iso_free(memory);
  iso_mesh_plan_destroy(plan);
  return cost;
}

probe_cost probe_mesh(const probe *self, double isovalue) {
  return time_mesh(self, isovalue, NULL);
}

/* The first mesh compiles the kernels and makes the buffers. Any work for the CPU is a failure. */
probe_cost probe_device(const probe *self, double isovalue, double batch) {
  iso_device_options options = iso_default_device_options();
  options.batch = (int32_t)batch;
  iso_device *device = NULL;
  probe_cost cost = {-1, 0};
  if (iso_device_open(options, &device) != ISO_OK)
    return cost;
  for (int i = 0; i < 2; ++i)
    cost = time_mesh(self, isovalue, device);
  cost.seconds = *iso_device_get_stats(device).cause ? -1 : cost.seconds;
  iso_device_close(device);
  return cost;
}

static bool resolve(const probe *self, const iso_camera *camera, double isovalue,
                    iso_primitives primitives) {
  iso_engine *engine = self->engine;
  return iso_engine_set_casting(engine, (iso_casting){.primitives = primitives}) == ISO_OK &&
         iso_engine_set_parts(engine, &self->part, 1) == ISO_OK &&
         iso_engine_set_camera(engine, camera) == ISO_OK &&
         iso_engine_set_isovalues(engine, &isovalue, 1) == ISO_OK &&
         iso_engine_step(engine, (iso_budget){.seconds = INFINITY}) == ISO_OK;
}

/* It must at least read the samples of each hit's cell, and write a fragment. */
probe_cost probe_pixels(const probe *self, const iso_camera *camera, double isovalue) {
  const double start = iso_now();
  if (!resolve(self, camera, isovalue, ISO_PRIMITIVES_PIXELS))
    return cost_since(start, false, 0);
  const size_t hit_bytes = 8 * iso_type_size(self->part.volume.field.type) + sizeof(float[4]);
  return cost_since(start, true,
                    (double)hit_bytes *
                        (double)iso_image_get_info(iso_engine_image(self->engine))->hit_count);
}

probe_cost probe_view(const probe *self, const iso_camera *camera, double isovalue) {
  const double start = iso_now();
  const bool done = resolve(self, camera, isovalue, ISO_PRIMITIVES_TRIANGLES);
  const iso_scene *scene = iso_engine_scene(self->engine);
  return cost_since(
      start, done,
      (double)(iso_scene_bytes(scene) + iso_scene_slot_count(scene) * BRICK_SAMPLES *
                                            iso_type_size(self->part.volume.field.type)));
}

/* The first run finds the size of the buffer, and touches the culler's memory. */
probe_cost probe_culling(const probe *self, const iso_camera *camera) {
  const iso_scene *scene = iso_engine_scene(self->engine);
  iso_sieve *culler = NULL;
  iso_deferred deferred = {0};
  const bool warm = iso_sieve_create(&culler) == ISO_OK &&
                    iso_sieve_defer(culler, scene, camera, &deferred) == ISO_OK;
  float *fragments = iso_alloc_zeroed((size_t)deferred.fragment_count, sizeof(float[4]));
  const double start = iso_now();
  const bool done =
      warm && fragments && iso_sieve_defer(culler, scene, camera, &deferred) == ISO_OK;
  if (done)
    iso_sieve_write_fragments(culler, NULL, fragments);
  const probe_cost cost =
      cost_since(start, done,
                 (double)(12 * iso_scene_drawn_vertices(scene) +
                          6 * iso_scene_drawn_triangles(scene) + 16 * deferred.fragment_count));
  iso_free(fragments);
  iso_sieve_destroy(culler);
  return cost;
}
