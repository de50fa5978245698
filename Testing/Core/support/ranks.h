/* Engines that each hold a slab of one volume, and step together on threads. */
#ifndef ISO_TEST_RANKS_H
#define ISO_TEST_RANKS_H

#include "isosight/team.h"
#include "viewers.h"

enum { MOST_RANKS = 6 };

typedef struct communicator {
  int count;
  iso_engine *engines[MOST_RANKS]; /* or NULL */
  iso_pace paces[MOST_RANKS];
  iso_status statuses[MOST_RANKS]; /* of the last step */
  iso_camera camera;
} communicator;

/* Share i of that many along z of an ISO_FLOAT32 volume, with a layer of ghost cells. */
iso_part slab_part(const iso_volume *whole, int i, int count);

/* The rank has no parts if that is NULL. Its isovalue is 0. */
void add_rank(communicator *to, const iso_part *part);
communicator ranks_of_slabs(const iso_volume *whole, int count);
void move_ranks(communicator *moved, pose to);

/* Fails if ranks disagree on an exchange or on whether they have settled, or never finish. */
bool step_ranks(communicator *stepped, iso_budget budget);
void settle_ranks(communicator *stepped, iso_budget budget);

picture picture_of_ranks(const communicator *of);
void assert_ranks_show(const communicator *of, const surface *whole);

#endif
