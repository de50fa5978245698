/* A vector of rays descends the live tree together. They share an eye, so one order of a node's
 * children is front to back for all. */

#include "simd/vector.h"
#include "visibility/kernels.h"

typedef struct ray_lanes {
  const iso_ray_space *space;
  floats origins[3];
  floats inverses[3];
  floats margins[3]; /* along the rays */
  floats ends;       /* negative once a ray has found its brick */
  iso_node *found;
} ray_lanes;

static void note_found(ray_lanes *rays, ints where, iso_node brick) {
  for (uint32_t lanes = sign_bits(where); lanes; lanes &= lanes - 1)
    rays->found[__builtin_ctz(lanes)] = brick;
  rays->ends = choose(where, splat(-1), rays->ends);
}

static void descend(ray_lanes *rays, iso_node node) {
  const iso_part_view *view = rays->space->tree->view;
  const iso_volume *volume = view->scope.volume;
  const unsigned children = iso_live_children(rays->space->tree, node);
  floats enter[3][2];
  floats leave[3][2];
  for (int axis = 0; axis < 3; ++axis) {
    floats at[3];
    for (int i = 0; i < 3; ++i) {
      const int64_t sample =
          iso_node_first(node, axis) + ((int64_t)i * ISO_BRICK_CELLS << (node.level - 1));
      const double plane = iso_grid_position(&view->scope.frame, volume, axis,
                                             ISO_MIN(sample, volume->samples[axis] - 1));
      at[i] = ((float)(plane - rays->space->box.low[axis]) - rays->origins[axis]) *
              rays->inverses[axis];
    }
    for (int half = 0; half < 2; ++half) {
      enter[axis][half] = lesser(at[half], at[half + 1]) - rays->margins[axis];
      leave[axis][half] = greater(at[half], at[half + 1]) + rays->margins[axis];
    }
  }
  const int nearest = iso_nearest_octant(view, node);
  for (int i = 0; i < 8; ++i) {
    const int octant = i ^ nearest;
    if (!(children >> octant & 1))
      continue;
    const int x = octant & 1;
    const int y = octant >> 1 & 1;
    const int z = octant >> 2;
    const ints within =
        greater(greater(enter[0][x], enter[1][y]), greater(enter[2][z], splat(0))) <=
        lesser(lesser(leave[0][x], leave[1][y]), lesser(leave[2][z], rays->ends));
    iso_node child;
    if (!sign_bits(within) || !iso_node_child(view->scope.index, node, octant, &child))
      continue;
    if (iso_is_brick(view, child))
      note_found(rays, within, child);
    else
      descend(rays, child);
  }
}

void ISO_KERNEL(iso_trace)(const iso_ray_space *space, const iso_ray_packet *packet, int count,
                           iso_node *found) {
  const iso_node root = iso_scope_root(&space->tree->view->scope);
  for (int first = 0; first < count; first += ISO_LANES) {
    ray_lanes rays = {space, .ends = load(packet->ends + first), .found = found + first};
    rays.ends = choose(lane_numbers() < count - first, rays.ends, splat(-1));
    for (int axis = 0; axis < 3; ++axis) {
      rays.origins[axis] = load(packet->origins[axis] + first);
      rays.inverses[axis] = load(packet->inverse_directions[axis] + first);
      rays.margins[axis] = space->margins[axis] * absolute(rays.inverses[axis]);
    }
    if (iso_is_brick(space->tree->view, root))
      note_found(&rays, rays.ends >= 0, root);
    else if (sign_bits(rays.ends >= 0))
      descend(&rays, root);
  }
}
