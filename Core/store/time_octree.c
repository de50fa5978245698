/* Searches and traverses the time-octree. */
#include "store/time_octree.h"

void iso_time_octree_release(iso_time_octree *tree) {
  iso_free(tree->nodes.items);
  iso_free(tree->values.items);
  iso_free(tree->roots.items);
  *tree = (iso_time_octree){0};
}

static const iso_time_node *node_of(const iso_time_octree *tree, uint32_t link, unsigned kind) {
  const bool exists = link > 0 && link <= tree->nodes.count;
  return exists && (tree->nodes.items[link - 1].traits & 15) == kind ? &tree->nodes.items[link - 1]
                                                                     : NULL;
}

static int level_of(const iso_time_node *node) {
  return (int)(node->traits >> 4 & 0xfff);
}

static uint32_t child_of(const iso_time_node *node, uint32_t version, unsigned slot) {
  uint32_t link = node->children[slot];
  for (int i = 0; i < ISO_UPDATE_SLOTS && node->versions[i] && node->versions[i] <= version; ++i)
    if ((node->traits >> (16 + 4 * i) & 15) == slot)
      link = node->updates[i];
  return link;
}

bool iso_time_octree_find(const iso_time_octree *tree, double isovalue, uint32_t step,
                          iso_time_place *place) {
  size_t below = 0;
  for (size_t end = tree->values.count; below < end;) {
    const size_t middle = (below + end) / 2;
    if (tree->values.items[middle] < isovalue)
      below = middle + 1;
    else
      end = middle;
  }
  *place = (iso_time_place){(uint32_t)below, below ? tree->roots.items[below - 1] : 0};
  /* This ends on the step itself or on a neighbour, from which the links lead on. */
  int above = 31;
  for (const iso_time_node *fork; (fork = node_of(tree, place->link, ISO_TIME_FORK));) {
    if (level_of(fork) < 1 || level_of(fork) >= above)
      return false;
    above = level_of(fork);
    place->link =
        child_of(fork, place->version, step >= fork->first + ((uint64_t)1 << (above - 1)));
  }
  return iso_time_octree_advance(tree, step, place);
}

bool iso_time_octree_advance(const iso_time_octree *tree, uint32_t step, iso_time_place *place) {
  for (int64_t passed = -1; place->link;) {
    const iso_time_node *node = node_of(tree, place->link, ISO_TIME_STEP);
    if (!node || node->first <= passed)
      return false;
    if (node->first >= step)
      break;
    passed = node->first;
    place->link = child_of(node, place->version, ISO_NEXT_STEP_SLOT);
  }
  return true;
}

typedef struct visiting {
  const iso_time_octree *tree;
  const iso_tiling *tiling;
  uint32_t version;
  iso_active_visitor *visit;
  void *context;
} visiting;

/* A node must lie within the cube that leads to it, so no meta-cell is reached twice. */
static bool visit_within(const visiting *work, uint32_t link, iso_node cube) {
  const iso_time_node *fork = node_of(work->tree, link, ISO_SPACE_FORK);
  const uint32_t id = fork ? fork->first : link ^ ISO_META_LINK;
  const int level = fork ? level_of(fork) : 0;
  if (id >= work->tiling->finest_count || level > cube.level || (fork && level == 0))
    return false;
  const iso_node first = iso_meta_at(work->tiling, id);
  for (int axis = 0; axis < 3; ++axis)
    if (first.at[axis] >> cube.level != cube.at[axis] || first.at[axis] % (1 << level) != 0)
      return false;
  if (!work->visit(work->context, first.at, level) || !fork)
    return true;
  for (unsigned octant = 0; octant < 8; ++octant) {
    iso_node part = {.level = level - 1};
    for (int axis = 0; axis < 3; ++axis)
      part.at[axis] = (first.at[axis] >> part.level) + (int32_t)(octant >> axis & 1);
    const uint32_t child = child_of(fork, work->version, octant);
    if (child && !visit_within(work, child, part))
      return false;
  }
  return true;
}

bool iso_time_octree_visit(const iso_time_octree *tree, const iso_tiling *tiling,
                           iso_time_place place, uint32_t step, iso_active_visitor *visit,
                           void *context) {
  const iso_time_node *node = node_of(tree, place.link, ISO_TIME_STEP);
  return !node || node->first != step ||
         visit_within(&(visiting){tree, tiling, place.version, visit, context},
                      child_of(node, place.version, ISO_OCTREE_SLOT),
                      (iso_node){.level = ISO_MAX_LEVELS});
}
