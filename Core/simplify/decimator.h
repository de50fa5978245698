/* Removes vertices from the triangles of one subdomain. Proving a triangle costs much more than
 * making it, and most are soon replaced. So many vertices go on an estimate, and those that the
 * remaining triangles turn out to need are then put back. */
#ifndef ISO_SIMPLIFY_DECIMATOR_H
#define ISO_SIMPLIFY_DECIMATOR_H

#include "simplify/charts.h"
#include "simplify/simplify.h"
#include "simplify/specks.h"

typedef struct iso_candidate {
  float estimate; /* at least, for its ring as it is */
  int32_t sweep;  /* the last in which a neighbour went */
} iso_candidate;

typedef struct iso_proof {
  iso_path paths[3];
  int32_t middle;
  bool is_queued;
} iso_proof;

/* One thread's. All zeros is empty. */
typedef struct iso_decimator {
  iso_full_mesh full;
  iso_triangulation mesh;
  iso_charts charts;
  iso_specks specks;
  ISO_LIST(iso_key) cells;            /* for each triangle */
  ISO_LIST(iso_proof) proofs;         /* likewise */
  ISO_LIST(int32_t) unproved;         /* triangles */
  ISO_LIST(iso_candidate) candidates; /* for each vertex */
  ISO_LIST(int32_t) movable;          /* vertices */
  int32_t sweep;
  /* Of the given triangles. */
  ISO_LIST(int32_t) corners;
  ISO_LIST(uint8_t) borders;
  iso_spokes spokes;
} iso_decimator;

/* Starts from the given triangles, or from the full mesh if there are none, and appends what is
 * left of them. The full mesh must have been extracted. False if memory ran out. */
bool iso_decimate(iso_decimator *decimator, const iso_key_layout *keys,
                  const iso_simple_triangle *given, size_t count, iso_simple_triangles *left);
void iso_decimator_release(iso_decimator *decimator);

#endif
