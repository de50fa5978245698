#include "visibility/walk.h"

#include <math.h>

enum {
  UNDECIDED,
  EMPTY,
  HIDDEN,
  EXPOSED,  /* by a query, in part */
  CLEAR,    /* by a query, wholly */
  OPEN,     /* with work left below */
  FINISHED, /* with none */
  WAITING,  /* for a query; each round that it was put off adds one */
  WAITED_ENOUGH = WAITING + 3
};

bool iso_walk_create(iso_walk *walk, const iso_part_view *view) {
  const iso_index *index = view->scope.index;
  *walk = (iso_walk){view, .states = iso_alloc((size_t)index->node_count, 1)};
  if (walk->states && iso_maps_create(&walk->maps, index))
    return true;
  iso_walk_release(walk);
  return false;
}

void iso_walk_release(iso_walk *walk) {
  iso_free(walk->states);
  iso_free(walk->maps.entries);
}

static uint8_t *state_of(const iso_walk *walk, iso_node node) {
  return walk->states + iso_node_id(walk->view->scope.index, node);
}

static void forget(iso_walk *walk, iso_node node) {
  *state_of(walk, node) = iso_scope_has(&walk->view->scope, node) ? UNDECIDED : EMPTY;
}

static void open_node(iso_walk *walk, iso_node node) {
  *state_of(walk, node) = OPEN;
  for (int octant = 0; octant < 8; ++octant) {
    iso_node child;
    if (iso_node_child(walk->view->scope.index, node, octant, &child))
      forget(walk, child);
  }
}

void iso_walk_restart(iso_walk *walk) {
  for (int axis = 0; axis < 3; ++axis)
    walk->axis_lengths[axis] = iso_axis_length(&walk->view->scope.frame, axis);
  forget(walk, iso_scope_root(&walk->view->scope));
}

bool iso_walk_adopt(iso_walk *walk, iso_node brick) {
  const iso_index *index = walk->view->scope.index;
  const iso_node parent = iso_parent_of(brick);
  if (!iso_scope_has(&walk->view->scope, brick) || !iso_is_brick(walk->view, brick) ||
      (parent.level < index->level_count && iso_is_brick(walk->view, parent)))
    return false;
  for (int up = iso_scope_root(&walk->view->scope).level - brick.level; up > 0; --up) {
    const iso_node node = {{brick.at[0] >> up, brick.at[1] >> up, brick.at[2] >> up},
                           brick.level + up};
    if (*state_of(walk, node) != OPEN)
      open_node(walk, node);
  }
  const bool fresh = *state_of(walk, brick) != FINISHED;
  *state_of(walk, brick) = FINISHED;
  return fresh;
}

void iso_walk_begin_round(iso_walk *walk, iso_visibility front, int region_group) {
  iso_maps_reset(&walk->maps, front);
  walk->region_group = region_group;
  walk->path_length = 0;
  walk->root_is_next = true;
}

static iso_flow flow_through(const iso_walk *walk, iso_node node) {
  iso_flow flow;
  for (int axis = 0; axis < 3; ++axis)
    flow.along[axis] =
        (uint8_t)((walk->view->eye_sample[axis] <
                           (double)iso_node_last(walk->view->scope.volume, node, axis)
                       ? ISO_UPWARD
                       : 0) |
                  (walk->view->eye_sample[axis] > (double)iso_node_first(node, axis) ? ISO_DOWNWARD
                                                                                     : 0));
  return flow;
}

static void set_faces(iso_walk *walk, iso_node node, iso_flow flow, iso_visibility all) {
  iso_maps_set(&walk->maps, node, flow, (const iso_visibility[3]){all, all, all});
}

static void pass_through(iso_walk *walk, iso_node node, iso_flow flow,
                         const iso_visibility fronts[3]) {
  const iso_visibility any = fronts[0] | fronts[1] | fronts[2];
  iso_visibility backs[3] = {any, any, any};
  if (any == ISO_VISIBLE) {
    const iso_box box = iso_scope_box(&walk->view->scope, node);
    double to_eye[3];
    for (int axis = 0; axis < 3; ++axis)
      to_eye[axis] =
          (walk->view->eye[axis] - walk->view->eye[3] * (box.low[axis] + box.high[axis]) / 2) *
          walk->axis_lengths[axis];
    iso_propagate(fronts, to_eye, backs);
  }
  iso_maps_set(&walk->maps, node, flow, backs);
}

static void descend(iso_walk *walk, iso_node node, iso_flow flow, bool in_view) {
  walk->path[walk->path_length++] =
      (iso_walk_level){node, flow, iso_nearest_octant(walk->view, node), .in_view = in_view};
  iso_maps_descend(&walk->maps, node, flow);
}

/* Decides a node that has not been looked at, by the maps if they can. */
static void decide(uint8_t *state, iso_placement placement, const iso_visibility fronts[3],
                   iso_walk_output *output) {
  const iso_visibility visibility = fronts[0] | fronts[1] | fronts[2];
  if (placement == ISO_OUT_OF_VIEW) {
    *state = HIDDEN;
  } else {
    *state = visibility == ISO_VISIBLE ? EXPOSED : visibility == ISO_OCCLUDED ? HIDDEN : WAITING;
    output->decided_by_maps += *state != WAITING;
  }
}

static bool visit(iso_walk *walk, iso_node node, bool in_view, iso_walk_output *output) {
  uint8_t *state = state_of(walk, node);
  const iso_flow flow = flow_through(walk, node);
  if (*state == HIDDEN || *state == FINISHED) {
    set_faces(walk, node, flow, *state == HIDDEN ? ISO_OCCLUDED : ISO_POSSIBLE);
    return true;
  }
  iso_placement placement = ISO_IN_VIEW;
  if (!in_view) {
    const iso_box box = iso_scope_box(&walk->view->scope, node);
    placement = iso_box_placement(&walk->view->projection, &box);
  }
  iso_visibility fronts[3] = {ISO_VISIBLE, ISO_VISIBLE, ISO_VISIBLE};
  /* Rays begin on the near plane, whatever lies before it. */
  if (placement != ISO_ON_NEAR_PLANE && *state <= EMPTY)
    iso_maps_get(&walk->maps, node, flow, fronts);
  if (*state == EMPTY) {
    if (placement == ISO_OUT_OF_VIEW)
      set_faces(walk, node, flow, ISO_OCCLUDED);
    else
      pass_through(walk, node, flow, fronts);
    return true;
  }
  const bool too_early = node.level == walk->view->regions.level &&
                         iso_region_group_of(walk->view, node) > walk->region_group;
  if (*state == UNDECIDED && !too_early)
    decide(state, placement, fronts, output);

  const iso_part_node listed = {node, walk->view->number};
  if (*state == HIDDEN) {
    set_faces(walk, node, flow, ISO_OCCLUDED);
  } else if (*state >= WAITING || too_early) {
    set_faces(walk, node, flow, ISO_POSSIBLE);
    if (walk->path_length > 0)
      walk->path[walk->path_length - 1].work_left = true;
    return too_early || ISO_APPEND(*output->possible, listed);
  } else if (iso_is_brick(walk->view, node)) {
    /* PHASE's rule 3: what lies behind triangles is not known until they are drawn. */
    *state = FINISHED;
    set_faces(walk, node, flow, ISO_POSSIBLE);
    return ISO_APPEND(*output->visible, listed);
  } else {
    if (*state == CLEAR)
      set_faces(walk, node, flow, ISO_VISIBLE);
    if (*state != OPEN)
      open_node(walk, node);
    descend(walk, node, flow, placement == ISO_IN_VIEW);
  }
  return true;
}

static void ascend(iso_walk *walk) {
  const iso_walk_level *level = &walk->path[--walk->path_length];
  iso_maps_ascend(&walk->maps, level->node, level->flow);
  if (!level->work_left)
    *state_of(walk, level->node) = FINISHED;
  else if (walk->path_length > 0)
    walk->path[walk->path_length - 1].work_left = true;
}

bool iso_walk_advance(iso_walk *walk, int nodes, iso_walk_output *output) {
  if (walk->root_is_next) {
    walk->root_is_next = false;
    if (!visit(walk, iso_scope_root(&walk->view->scope), false, output))
      return false;
  }
  for (; nodes > 0 && walk->path_length > 0; --nodes) {
    iso_walk_level *level = &walk->path[walk->path_length - 1];
    iso_node child;
    if (level->next == 8)
      ascend(walk);
    else if (iso_node_child(walk->view->scope.index, level->node,
                            level->next++ ^ level->nearest_octant, &child) &&
             !visit(walk, child, level->in_view, output))
      return false;
  }
  return true;
}

void iso_walk_settle(iso_walk *walk, iso_node node, iso_exposure exposure) {
  *state_of(walk, node) = exposure == ISO_COVERED          ? HIDDEN
                          : exposure == ISO_WHOLLY_EXPOSED ? CLEAR
                                                           : EXPOSED;
}

bool iso_walk_postpone(iso_walk *walk, iso_node node) {
  return ++*state_of(walk, node) <= WAITED_ENOUGH;
}
