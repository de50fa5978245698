/* Engines that each hold a slab of one volume, and step together on threads. */
#ifndef ISO_TEST_TEAMS_H
#define ISO_TEST_TEAMS_H

#include "isosight/team.h"
#include "viewers.h"

enum { MOST_MEMBERS = 6 };

typedef struct crew {
  int count;
  iso_engine *engines[MOST_MEMBERS]; /* or NULL */
  iso_pace paces[MOST_MEMBERS];
  iso_status statuses[MOST_MEMBERS]; /* of the last step */
  iso_camera camera;
} crew;

/* Share i of that many along z of an ISO_FLOAT32 volume, with a layer of ghost cells. */
iso_part slab_part(const iso_volume *whole, int i, int count);

void add_member(crew *to, const iso_part *part); /* with no parts if NULL; the isovalue is 0 */
crew crew_of_slabs(const iso_volume *whole, int count);
void move_crew(crew *moved, pose to);

/* Fails if members disagree on an exchange or on whether they have settled, or never finish. */
bool step_crew(crew *stepped, iso_budget budget);
void settle_crew(crew *stepped, iso_budget budget);

picture picture_of_crew(const crew *of);
void assert_crew_shows(const crew *of, const surface *whole);

#endif
