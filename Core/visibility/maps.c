#include "visibility/maps.h"

#include "runtime/memory.h"

#include <math.h>

enum { UNIFORM = 4 }; /* the entry's subtree is yet to be given its value */

/* Rays that cross a face at less than this slope, against the steepest, only graze it. */
static const double GRAZING = 0.25;

static int across(int axis, int which) {
  return (axis + 1 + which) % 3;
}

/* Rows are even in length and number, so that every entry has four children. */
static int64_t padded(const iso_maps *maps, int level, int axis) {
  return (maps->index->levels[level].size[axis] + 1) & ~1;
}

static uint8_t *column(const iso_maps *maps, iso_node node, int axis) {
  return maps->entries + 2 * (maps->first[node.level][axis] + node.at[across(axis, 0)] +
                              padded(maps, node.level, across(axis, 0)) * node.at[across(axis, 1)]);
}

bool iso_maps_create(iso_maps *maps, const iso_index *index) {
  maps->index = index;
  int64_t columns = 0;
  for (int level = 0; level < index->level_count; ++level)
    for (int axis = 0; axis < 3; ++axis) {
      maps->first[level][axis] = columns;
      columns += padded(maps, level, across(axis, 0)) * padded(maps, level, across(axis, 1));
    }
  maps->entries = iso_alloc((size_t)columns, 2);
  return maps->entries != NULL;
}

void iso_maps_reset(iso_maps *maps, iso_visibility everywhere) {
  const iso_node root = {.level = maps->index->level_count - 1};
  iso_maps_set(maps, root, (iso_flow){{ISO_BOTH_WAYS, ISO_BOTH_WAYS, ISO_BOTH_WAYS}},
               (const iso_visibility[3]){everywhere, everywhere, everywhere});
}

void iso_maps_get(const iso_maps *maps, iso_node node, iso_flow flow, iso_visibility fronts[3]) {
  for (int axis = 0; axis < 3; ++axis)
    fronts[axis] =
        flow.along[axis] == ISO_BOTH_WAYS
            ? ISO_OCCLUDED
            : (iso_visibility)(column(maps, node, axis)[flow.along[axis] - 1] & ISO_VISIBLE);
}

void iso_maps_set(iso_maps *maps, iso_node node, iso_flow flow, const iso_visibility faces[3]) {
  for (int axis = 0; axis < 3; ++axis) {
    uint8_t *entry = column(maps, node, axis);
    for (int way = 0; way < 2; ++way)
      if (flow.along[axis] >> way & 1)
        entry[way] = (uint8_t)(faces[axis] | UNIFORM);
  }
}

static iso_node first_child(iso_node node) {
  return (iso_node){{2 * node.at[0], 2 * node.at[1], 2 * node.at[2]}, node.level - 1};
}

void iso_maps_descend(iso_maps *maps, iso_node node, iso_flow flow) {
  const iso_node child = first_child(node);
  const int32_t *size = maps->index->levels[child.level].size;
  for (int axis = 0; axis < 3; ++axis) {
    const uint8_t *entry = column(maps, node, axis);
    uint8_t *children = column(maps, child, axis);
    const int64_t row = 2 * padded(maps, child.level, across(axis, 0));
    const bool wide = child.at[across(axis, 0)] + 1 < size[across(axis, 0)];
    const bool high = child.at[across(axis, 1)] + 1 < size[across(axis, 1)];
    for (int way = 0; way < 2; ++way) {
      if (!(flow.along[axis] >> way & 1) || !(entry[way] & UNIFORM))
        continue;
      children[way] = entry[way];
      children[way + 2] = wide ? entry[way] : ISO_OCCLUDED;
      children[way + row] = high ? entry[way] : ISO_OCCLUDED;
      children[way + row + 2] = wide && high ? entry[way] : ISO_OCCLUDED;
    }
  }
}

void iso_maps_ascend(iso_maps *maps, iso_node node, iso_flow flow) {
  const iso_node child = first_child(node);
  for (int axis = 0; axis < 3; ++axis) {
    uint8_t *entry = column(maps, node, axis);
    const uint8_t *children = column(maps, child, axis);
    const int64_t row = 2 * padded(maps, child.level, across(axis, 0));
    for (int way = 0; way < 2; ++way)
      if (flow.along[axis] >> way & 1)
        entry[way] =
            (children[way] | children[way + 2] | children[way + row] | children[way + row + 2]) &
            ISO_VISIBLE;
  }
}

/* By PHASE's rules. Rule 1: occluded stays occluded. Rule 5: a visible face makes the adjacent back
 * faces visible, and leaves the opposite one possible. Rule 6: seen face-on, it is the other way
 * round. */
void iso_propagate(const iso_visibility fronts[3], const double to_eye[3],
                   iso_visibility backs[3]) {
  const double steepest = ISO_MAX(fabs(to_eye[0]), ISO_MAX(fabs(to_eye[1]), fabs(to_eye[2])));
  int facing = 0;
  int visible = 0;
  for (int axis = 0; axis < 3; ++axis) {
    facing |= (fabs(to_eye[axis]) >= GRAZING * steepest) << axis;
    visible |= (fronts[axis] == ISO_VISIBLE) << axis;
  }
  const bool face_on = (facing & (facing - 1)) == 0;
  const iso_visibility otherwise = (fronts[0] | fronts[1] | fronts[2]) & ISO_POSSIBLE;
  for (int axis = 0; axis < 3; ++axis) {
    const int sources = face_on ? facing : facing & ~(1 << axis);
    backs[axis] = (facing >> axis & 1) && (visible & sources) ? ISO_VISIBLE : otherwise;
  }
}
