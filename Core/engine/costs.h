/* What pixels and triangles have been measured to cost, and which suit a view. It is told times and
 * returns decisions; it reads no clock. */
#ifndef ISO_ENGINE_COSTS_H
#define ISO_ENGINE_COSTS_H

#include "engine/workload.h"

/* The work for an exact picture. */
typedef enum iso_task_kind {
  ISO_CASTING,
  ISO_DRAWING_PIXELS,
  ISO_EXTRACTING, /* a pass with few patches at hand */
  ISO_REVISITING, /* a pass with most of them at hand */
  ISO_DRAWING_TRIANGLES,
  ISO_TASK_KINDS
} iso_task_kind;

/* All zeros knows nothing yet. */
typedef struct iso_costs {
  /* Seconds for each of a workload's pixels or triangles, when opaque and with layers, or 0. */
  double rates[2][ISO_TASK_KINDS];
  double latest[2][ISO_TASK_KINDS]; /* the last rates, with no limit on their rise */
} iso_costs;

void iso_costs_note(iso_costs *costs, iso_task_kind kind, const iso_workload *workload, int threads,
                    double seconds);

/* From the measured rate, or until there is one from a typical rate for that many threads. */
double iso_costs_expect(const iso_costs *costs, iso_task_kind kind, const iso_workload *workload,
                        int threads);

/* The same, erring on the long side. */
double iso_costs_expect_at_worst(const iso_costs *costs, iso_task_kind kind,
                                 const iso_workload *workload, int threads);

typedef struct iso_situation {
  bool is_new_surface;
  bool has_patches; /* of this surface, from another view */
  bool had_pixels;  /* in the last view */
  bool is_draft;    /* the budget asks for less than full detail */
  size_t memory_limit;
  int threads;
} iso_situation;

bool iso_costs_favour_pixels(const iso_costs *costs, const iso_workload *workload,
                             iso_situation situation);

/* An image of this level has a ray for 16 x 16 pixels. */
enum { ISO_COARSEST_IMAGE = 4 };

/* How much sooner an image of that level is cast than the exact one. */
double iso_speedup_at_level(int level);

/* The level of a view's first image, where the exact one takes that long. */
int iso_first_image_level(double exact_seconds, iso_budget budget, double patience);

#endif
