/* A pixel is final once the brick that owns it in the end is drawn, so progress needs no frames. */

#include "probe.h"

#include "engine/snapshot.h"
#include "platform/clock.h"

/* As the representation steps without previews. */
static const iso_budget STEP = {.seconds = 0.05, .one_round = true};

typedef struct watch {
  const probe *of;
  const probe_way *way;
  uint32_t *pixels; /* by brick */
  double all_pixels;
  probe_moment *moments;
  int most;
  int count;
} watch;

static uint32_t *pixels_of(const watch *self, const iso_patch *patch) {
  iso_node brick = {.level = patch->origin.level};
  for (int axis = 0; axis < 3; ++axis)
    brick.at[axis] = patch->origin.corner[axis] / ISO_BRICK_CELLS >> brick.level;
  return self->pixels + iso_node_id(self->of->part.index, brick);
}

static void count_final_pixels(watch *self) {
  const iso_snapshot snapshot = iso_engine_snapshot(self->of->engine);
  for (size_t i = 0; i < snapshot.owner_count; ++i)
    if (snapshot.owners[i] > 0) {
      ++*pixels_of(self, iso_scene_patch(snapshot.scene, (size_t)snapshot.owners[i] - 1));
      ++self->all_pixels;
    }
}

static void step_through(void *context, const iso_occlusion *occlusion) {
  watch *self = context;
  iso_engine *engine = self->of->engine;
  const iso_scene *scene = iso_engine_scene(engine);
  bool going = iso_engine_set_parts(engine, &self->of->part, 1) == ISO_OK &&
               iso_engine_set_occlusion(engine, occlusion) == ISO_OK &&
               iso_engine_set_method(engine, self->way->method) == ISO_OK &&
               iso_engine_set_propagation(engine, self->way->propagation) == ISO_OK;
  for (double seconds = 0; going && !iso_engine_stats(engine).converged;) {
    const double start = iso_now();
    going = iso_engine_step(engine, STEP) == ISO_OK && self->count < self->most;
    seconds += iso_now() - start;
    double final = 0;
    for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i)
      final += *pixels_of(self, iso_scene_drawn(scene)[i]);
    if (going)
      self->moments[self->count++] =
          (probe_moment){seconds, final / self->all_pixels, iso_engine_rays_cast(engine),
                         iso_engine_stats(engine).triangles_extracted};
  }
  self->count = going ? self->count : -1;
  (void)iso_engine_set_occlusion(engine, NULL);
  (void)iso_engine_set_method(engine, ISO_VISIBILITY_MAPS);
  (void)iso_engine_set_propagation(engine, iso_usual_propagation());
}

iso_propagation probe_usual_propagation(void) {
  return iso_usual_propagation();
}

int probe_progress(const probe *self, const iso_camera *camera, double isovalue,
                   const probe_way *way, probe_moment *moments, int most) {
  watch work = {self, way, iso_alloc_zeroed((size_t)self->part.index->node_count, sizeof(uint32_t)),
                .moments = moments, .most = most};
  bool done = work.pixels && probe_view(self, camera, isovalue).seconds >= 0;
  if (done)
    count_final_pixels(&work);
  if (done && way->opengl)
    done = probe_with_opengl(step_through, &work);
  else if (done)
    step_through(&work, NULL);
  iso_free(work.pixels);
  return done ? work.count : -1;
}
