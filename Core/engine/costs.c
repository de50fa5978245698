#include "engine/costs.h"

#include "runtime/memory.h"

#include <math.h>

/* Seconds on one core with a software renderer, when opaque and with layers. */
static const double TYPICAL_RATES[2][ISO_TASK_KINDS] = {{300e-9, 60e-9, 280e-9, 100e-9, 200e-9},
                                                        {3e-6, 1e-6, 120e-9, 10e-9, 5.5e-6}};

static const double FEW_PIXELS = 1000;
static const double CLOSE_UP_TRIANGLES = 0.25; /* for a pixel */
static const double BYTES_FOR_A_TRIANGLE = 50;
/* Patches that are extracted for one move of the camera also serve the next ones. */
static const double VIEWS_OF_A_SURFACE = 4;
static const double GAIN_WORTH_A_CHANGE = 1.3;
/* A task that compiles a shader or first touches its memory takes far longer than the next. The
 * other primitives would then be chosen, and that time never be put right. */
static const double MOST_RISE = 1.25;

static double units_of(iso_task_kind kind, const iso_workload *workload) {
  return kind == ISO_CASTING || kind == ISO_DRAWING_PIXELS ? workload->pixels : workload->triangles;
}

static bool is_drawing(iso_task_kind kind) {
  return kind == ISO_DRAWING_PIXELS || kind == ISO_DRAWING_TRIANGLES;
}

void iso_costs_note(iso_costs *costs, iso_task_kind kind, const iso_workload *workload, int threads,
                    double seconds) {
  /* Fixed costs would be most of a small task's time. */
  const double units = units_of(kind, workload);
  if (units < units_of(kind, &(iso_workload){FEW_PIXELS, .triangles = ISO_FEW_TRIANGLES}) ||
      !(seconds > 0))
    return;
  const double most = MOST_RISE * iso_costs_expect(costs, kind, workload, threads);
  costs->rates[workload->layers][kind] = fmin(seconds, most) / units;
  costs->latest[workload->layers][kind] = seconds / units;
}

double iso_costs_expect_at_worst(const iso_costs *costs, iso_task_kind kind,
                                 const iso_workload *workload, int threads) {
  return fmax(costs->latest[workload->layers][kind] * units_of(kind, workload),
              iso_costs_expect(costs, kind, workload, threads));
}

double iso_costs_expect(const iso_costs *costs, iso_task_kind kind, const iso_workload *workload,
                        int threads) {
  const double *measured = costs->rates[workload->layers];
  const double *typical = TYPICAL_RATES[workload->layers];
  /* How quickly the renderer draws one kind of primitive tells of the other. */
  const iso_task_kind other =
      kind == ISO_DRAWING_PIXELS ? ISO_DRAWING_TRIANGLES : ISO_DRAWING_PIXELS;
  const double scale =
      is_drawing(kind) && measured[other] > 0 ? measured[other] / typical[other] : 1.0 / threads;
  return units_of(kind, workload) * (measured[kind] > 0 ? measured[kind] : scale * typical[kind]);
}

bool iso_costs_favour_pixels(const iso_costs *costs, const iso_workload *workload,
                             iso_situation situation) {
  const double triangles = workload->triangles;
  /* So few are quick either way, and triangles match OpenGL's picture more closely. */
  if (triangles < ISO_FEW_TRIANGLES)
    return false;
  /* Fewer rays look far more like the surface than a coarse level does. */
  if (situation.is_draft || triangles > ISO_DENSE_TRIANGLES * workload->pixels ||
      triangles * BYTES_FOR_A_TRIANGLE > (double)situation.memory_limit)
    return true;
  if (workload->culls && triangles < CLOSE_UP_TRIANGLES * workload->pixels)
    return false;

  double seconds[ISO_TASK_KINDS];
  for (iso_task_kind kind = 0; kind < ISO_TASK_KINDS; ++kind)
    seconds[kind] = iso_costs_expect(costs, kind, workload, situation.threads);
  const double finding =
      situation.is_new_surface
          ? seconds[ISO_EXTRACTING]
          : seconds[ISO_REVISITING] +
                (situation.has_patches ? 0 : seconds[ISO_EXTRACTING] / VIEWS_OF_A_SURFACE);
  const double bias = situation.had_pixels ? GAIN_WORTH_A_CHANGE : 1 / GAIN_WORTH_A_CHANGE;
  return seconds[ISO_CASTING] + seconds[ISO_DRAWING_PIXELS] <
         bias * (finding + seconds[ISO_DRAWING_TRIANGLES]);
}

double iso_speedup_at_level(int level) {
  return pow(ISO_FINER_IMAGE_COST, level);
}

int iso_first_image_level(double exact_seconds, iso_budget budget, double patience) {
  int level = ISO_MIN(budget.draft_level, ISO_COARSEST_IMAGE);
  if (exact_seconds / iso_speedup_at_level(level) <= patience)
    return level;
  while (level < ISO_COARSEST_IMAGE && exact_seconds / iso_speedup_at_level(level) > budget.seconds)
    ++level;
  return level;
}
