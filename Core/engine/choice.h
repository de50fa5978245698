/* Chooses, once for each view, whether patches or rays resolve it, and learns from each pass what
 * they cost. */
#ifndef ISO_ENGINE_CHOICE_H
#define ISO_ENGINE_CHOICE_H

#include "engine/costs.h"

typedef enum iso_way {
  ISO_UNDECIDED,
  ISO_BY_PATCHES,
  ISO_BY_RAYS,
  ISO_BY_RAYS_AFTER_PATCHES /* which make the previews, as rays would have to wait for reads */
} iso_way;

/* All zeros is a new one. Others may read it, and only the functions below change it. */
typedef struct iso_choice {
  iso_way way;
  iso_workload workload; /* all zeros unless a decision needs it */
  int least_first_level; /* after a finer one has taken too long */
  iso_costs costs;
  bool knows_surface;        /* an earlier view showed the same surface */
  bool chose_triangles;      /* for the last view, though pixels were possible */
  bool has_read_parts;       /* a cast has read the present parts, so their pages may be cached */
  double overflowing_pixels; /* of a view of this surface whose layers exceeded the limit, or 0 */

  double pass_seconds;
  bool has_exact_picture; /* from the latest pass, whose drawing can thus be judged */
  bool picture_is_image;
} iso_choice;

void iso_choice_new_view(iso_choice *choice);
void iso_choice_new_surface(iso_choice *choice);
void iso_choice_new_parts(iso_choice *choice);

/* Decides the way, unless the view has one. The parts' indices must have their ranges. */
void iso_choice_decide(iso_choice *choice, const iso_request *request, iso_budget budget,
                       bool has_patches);

/* The level of the view's first image. */
int iso_choice_first_level(const iso_choice *choice, const iso_request *request, iso_budget budget);

/* Whether the exact patches are expected within the request's patience, and so need no preview. */
bool iso_choice_patches_come_in_time(const iso_choice *choice, const iso_request *request);

/* They have not, so the view gets its preview after all. */
void iso_choice_note_late_patches(iso_choice *choice);

/* A first image of that level has taken too long, so the next try is quicker. */
void iso_choice_note_overrun(iso_choice *choice, int level, double share_done);

/* Each changes the way, as the layers or the previews' patches exceed the memory limit. */
void iso_choice_give_up_rays(iso_choice *choice);
void iso_choice_give_up_patches(iso_choice *choice);

/* The times of passes and frames. Only those of an exact picture are learnt from. */
void iso_choice_begin_pass(iso_choice *choice);
void iso_choice_add_time(iso_choice *choice, double seconds);
void iso_choice_end_exact_pass(iso_choice *choice, iso_task_kind kind);
void iso_choice_note_drawing(iso_choice *choice, double seconds);

#endif
