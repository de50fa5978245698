#include "simplify/spokes.h"

#include <string.h>

void iso_spokes_release(iso_spokes *spokes) {
  iso_free(spokes->hubs.items);
  iso_free(spokes->all.items);
  iso_free(spokes->of_half_edge.items);
}

/* Each vertex has room for one spoke more than it has triangles, for the last one on a border. */
static void make_room(iso_spokes *spokes, const int32_t *corners, size_t triangles,
                      size_t vertices) {
  iso_hub *hubs = spokes->hubs.items;
  memset(hubs, 0, (vertices + 1) * sizeof *hubs);
  for (size_t i = 0; i < 3 * triangles; ++i)
    ++hubs[corners[i] + 1].first;
  for (size_t v = 0; v < vertices; ++v)
    hubs[v + 1].first += hubs[v].first + 1;
}

static int32_t add_border_spoke(iso_spokes *spokes, int32_t from, int32_t to, int32_t twin) {
  iso_hub *hub = &spokes->hubs.items[from];
  if (hub->first + hub->count == hub[1].first) {
    hub->pinched = true;
    return ISO_NO_SPOKE;
  }
  spokes->all.items[hub->first + hub->count] = (iso_spoke){to, twin, ISO_NO_SPOKE, ISO_NO_SPOKE};
  return hub->first + hub->count++;
}

bool iso_spokes_build(iso_spokes *spokes, const int32_t *corners, size_t triangles,
                      size_t vertices) {
  if (!ISO_RESERVE(spokes->hubs, vertices + 1) ||
      !ISO_RESERVE(spokes->all, 3 * triangles + vertices) ||
      !ISO_RESERVE(spokes->of_half_edge, 3 * triangles))
    return false;
  make_room(spokes, corners, triangles, vertices);
  iso_spoke *all = spokes->all.items;
  int32_t *of_half_edge = spokes->of_half_edge.items;
  const int32_t half_edges = (int32_t)(3 * triangles);
  for (int32_t first = 0; first < half_edges; first += 3)
    for (int k = 0; k < 3; ++k) {
      iso_hub *hub = &spokes->hubs.items[corners[first + k]];
      all[of_half_edge[first + k] = hub->first + hub->count++] =
          (iso_spoke){corners[first + (k + 1) % 3], ISO_NO_SPOKE, ISO_NO_SPOKE, first + k};
    }
  for (int32_t first = 0; first < half_edges; first += 3)
    for (int k = 0; k < 3; ++k) {
      const int32_t own = of_half_edge[first + k];
      int32_t twin = all[own].twin;
      if (twin == ISO_NO_SPOKE) {
        twin = iso_spoke_between(spokes, all[own].to, corners[first + k]);
        if (twin == ISO_NO_SPOKE)
          twin = add_border_spoke(spokes, all[own].to, corners[first + k], own);
        else
          all[twin].twin = own;
        all[own].twin = twin;
      }
      all[of_half_edge[first + (k + 1) % 3]].next = twin;
    }
  return true;
}
