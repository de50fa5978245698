#include "engine/choice.h"

#include "runtime/memory.h"

static void note(iso_choice *choice, iso_task_kind kind, double seconds) {
  iso_costs_note(&choice->costs, kind, &choice->workload, iso_thread_count(), seconds);
}

void iso_choice_new_view(iso_choice *choice) {
  choice->way = ISO_UNDECIDED;
  choice->least_first_level = 0;
}

void iso_choice_new_surface(iso_choice *choice) {
  choice->knows_surface = false;
  choice->overflowing_pixels = 0;
}

void iso_choice_new_parts(iso_choice *choice) {
  choice->has_read_parts = false;
}

static bool is_at_full_detail(const iso_request *request) {
  return request->camera.width > 0 && request->detail.kind == ISO_DETAIL_FULL &&
         request->detail.finest_level == 0;
}

void iso_choice_decide(iso_choice *choice, const iso_request *request, iso_budget budget,
                       bool has_patches) {
  if (choice->way != ISO_UNDECIDED)
    return;
  const iso_situation situation = {.is_new_surface = !choice->knows_surface,
                                   .has_patches = has_patches,
                                   .had_pixels = !choice->chose_triangles,
                                   .is_draft = budget.preview_bricks > 0 && budget.draft_level > 0,
                                   .memory_limit = request->memory_limit,
                                   .threads = iso_thread_count()};
  const bool possible = is_at_full_detail(request) &&
                        request->casting.primitives != ISO_PRIMITIVES_TRIANGLES &&
                        !iso_request_has_curvilinear_parts(request);
  const bool needs_costs = possible || (is_at_full_detail(request) && request->patience > 0);
  const iso_workload workload = choice->workload =
      needs_costs ? iso_workload_of(request) : (iso_workload){0};
  const bool overflows = workload.layers && choice->overflowing_pixels > 0 &&
                         2 * workload.pixels > choice->overflowing_pixels;
  const bool casts = possible && !overflows &&
                     (request->casting.primitives == ISO_PRIMITIVES_PIXELS ||
                      iso_costs_favour_pixels(&choice->costs, &workload, situation));
  const bool is_at_hand = !workload.is_paged || (workload.fits_cache && choice->has_read_parts);
  choice->way = !casts ? ISO_BY_PATCHES : is_at_hand ? ISO_BY_RAYS : ISO_BY_RAYS_AFTER_PATCHES;
  choice->chose_triangles = possible && !casts && workload.triangles > 0;
  choice->knows_surface = true;
}

int iso_choice_first_level(const iso_choice *choice, const iso_request *request,
                           iso_budget budget) {
  const double exact =
      iso_costs_expect_at_worst(&choice->costs, ISO_CASTING, &choice->workload, iso_thread_count());
  return ISO_MAX(iso_first_image_level(exact, budget, request->patience),
                 choice->least_first_level);
}

bool iso_choice_patches_come_in_time(const iso_choice *choice, const iso_request *request) {
  const iso_workload *workload = &choice->workload;
  /* Reads and triangles that were not counted could take any time. */
  return workload->triangles > 0 && !workload->is_paged && choice->least_first_level == 0 &&
         workload->triangles <= ISO_DENSE_TRIANGLES * workload->pixels &&
         iso_costs_expect_at_worst(&choice->costs, ISO_EXTRACTING, workload, iso_thread_count()) <=
             request->patience;
}

void iso_choice_note_late_patches(iso_choice *choice) {
  choice->least_first_level = 1;
}

void iso_choice_note_overrun(iso_choice *choice, int level, double share_done) {
  if (choice->workload.is_paged) {
    choice->way = ISO_BY_RAYS_AFTER_PATCHES;
    return;
  }
  choice->least_first_level = level + 1;
  note(choice, ISO_CASTING,
       choice->pass_seconds / ISO_MAX(share_done, 0.01) * iso_speedup_at_level(level));
}

void iso_choice_give_up_rays(iso_choice *choice) {
  choice->overflowing_pixels = choice->workload.pixels;
  choice->way = ISO_BY_PATCHES;
}

void iso_choice_give_up_patches(iso_choice *choice) {
  choice->way = ISO_BY_RAYS;
  choice->workload.is_paged = false; /* or an overrun would bring those patches back */
}

void iso_choice_begin_pass(iso_choice *choice) {
  choice->pass_seconds = 0;
  choice->has_exact_picture = false;
}

void iso_choice_add_time(iso_choice *choice, double seconds) {
  choice->pass_seconds += seconds;
}

void iso_choice_end_exact_pass(iso_choice *choice, iso_task_kind kind) {
  note(choice, kind, choice->pass_seconds);
  choice->has_exact_picture = true;
  choice->picture_is_image = kind == ISO_CASTING;
  choice->has_read_parts |= kind == ISO_CASTING;
}

void iso_choice_note_drawing(iso_choice *choice, double seconds) {
  if (choice->has_exact_picture)
    note(choice, choice->picture_is_image ? ISO_DRAWING_PIXELS : ISO_DRAWING_TRIANGLES, seconds);
}
