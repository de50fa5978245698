/* From a ray's hit, breadth first across the faces that the surface crosses. */
#include "engine/finders/ray_state.h"

#include "geometry/matrix.h"

#include <math.h>
#include <string.h>

enum { QUERIES_IN_A_TASK = 64 };

static bool is_same_brick(iso_part_node a, iso_part_node b) {
  return memcmp(&a, &b, sizeof a) == 0;
}

/* Only a vertex whose nearest sample is in a face can lie in it. */
static uint8_t faces_crossed(const iso_patch *patch, const iso_box *box, const double to_grid[16]) {
  unsigned faces = 0;
  for (size_t v = 0; v < patch->vertex_count && faces != 0x3f; ++v)
    for (size_t axis = 0; axis < 3; ++axis) {
      const unsigned sample = patch->samples[v] >> 4 * axis & 15;
      const unsigned face = 1U << (2 * axis + sample / ISO_BRICK_CELLS);
      if (sample % ISO_BRICK_CELLS != 0 || (faces & face))
        continue;
      const float *p = patch->positions + 3 * v;
      const double *row = to_grid + 4 * axis;
      const double at = row[0] * p[0] + row[1] * p[1] + row[2] * p[2] + row[3];
      if (ISO_MIN(at - box->low[axis], box->high[axis] - at) <
          1e-3 * (box->high[axis] - box->low[axis]))
        faces |= face;
    }
  return (uint8_t)faces;
}

void iso_note_faces(iso_rays *rays, const iso_placed_patch *patches, size_t count) {
  double to_grid[16];
  const iso_scope *scope = NULL;
  for (size_t i = 0; i < count; ++i) {
    const iso_part_node brick = iso_key_of(&rays->context->cache->keys, patches[i].patch).brick;
    /* Patches come in the order of the wave. */
    while (rays->wave_noted < rays->wave.count &&
           !is_same_brick(rays->wave.items[rays->wave_noted].brick, brick))
      ++rays->wave_noted;
    if (rays->wave_noted == rays->wave.count)
      return;
    if (scope != &rays->context->view->parts[brick.part].scope) {
      scope = &rays->context->view->parts[brick.part].scope;
      if (!iso_matrix_invert(4, scope->frame.grid_to_out, to_grid))
        return;
    }
    const iso_box box = iso_scope_box(scope, brick.node);
    rays->wave.items[rays->wave_noted].faces |= faces_crossed(patches[i].patch, &box, to_grid);
  }
}

static bool owns_pixel(const iso_rays *rays, iso_part_node brick, iso_pixel pixel) {
  const int32_t owner =
      rays->context->depth->owners[iso_depth_place(rays->context->depth, pixel.x, pixel.y)];
  return owner > 0 &&
         is_same_brick(rays->context->cache->keys.of_slot.items[owner - 1].brick, brick);
}

static bool begin_group(iso_rays *rays, iso_wave_brick *seed) {
  const iso_depth *depth = rays->context->depth;
  const double window[3] = {seed->pixel.x, seed->pixel.y,
                            depth->depths[iso_depth_place(depth, seed->pixel.x, seed->pixel.y)]};
  double hit[3];
  iso_unproject_point(&depth->projection, window, hit);
  seed->group = (int32_t)rays->groups.count;
  return ISO_APPEND(rays->groups,
                    ((iso_group){seed->brick, {hit[0], hit[1], hit[2]}, seed->pixel, .bricks = 1}));
}

static iso_rect rect_of(const iso_rays *rays, iso_part_node brick) {
  return iso_node_footprint(&rays->context->view->parts[brick.part], brick.node).rect;
}

/* In degrees, between the rays through two places in the picture. */
static double angle_between(const iso_camera *camera, double ax, double ay, double bx, double by) {
  const double *m = camera->world_to_clip;
  const double spread = sqrt((m[12] * m[12] + m[13] * m[13] + m[14] * m[14]) /
                             (m[4] * m[4] + m[5] * m[5] + m[6] * m[6]));
  const double focus = camera->height / 2.0 / (spread > 0 ? spread : tan(M_PI / 12));
  const double a[2] = {ax - camera->width / 2.0, ay - camera->height / 2.0};
  const double b[2] = {bx - camera->width / 2.0, by - camera->height / 2.0};
  const double squared = focus * focus;
  const double cosine =
      (a[0] * b[0] + a[1] * b[1] + squared) /
      sqrt((a[0] * a[0] + a[1] * a[1] + squared) * (b[0] * b[0] + b[1] * b[1] + squared));
  return acos(fmin(cosine, 1)) * 180 / M_PI;
}

/* A surface that comes back toward the ray, by more than half a brick, has folded out of sight. */
static bool is_within_angle(const iso_rays *rays, iso_wave_brick *next) {
  const iso_rect rect = rect_of(rays, next->brick);
  const iso_pixel ray = rays->groups.items[next->group].pixel;
  const double x = (rect.low[0] + rect.high[0]) / 2.0;
  const double y = (rect.low[1] + rect.high[1]) / 2.0;
  const double angle = angle_between(rays->context->view->camera, ray.x, ray.y, x, y);
  const bool folds_back =
      angle < next->widest_angle - angle_between(rays->context->view->camera, rect.low[0], y, x, y);
  next->widest_angle = ISO_MAX(next->widest_angle, (float)angle);
  return angle <= rays->options.cut_off_degrees && !folds_back;
}

/* Into the bricks that lie against a face of the node: finer ones may share it. */
static bool spread_into(iso_rays *rays, const iso_wave_brick *from, iso_node node, int face) {
  iso_live_tree *tree = &rays->trees.items[from->brick.part];
  if (!iso_live_find(tree, &node))
    return true;
  if (!iso_is_brick(tree->view, node)) {
    for (int octant = 0; octant < 8; ++octant) {
      iso_node child;
      if ((octant >> face / 2 & 1) != face % 2 &&
          iso_node_child(tree->view->scope.index, node, octant, &child) &&
          !spread_into(rays, from, child, face))
        return false;
    }
    return true;
  }
  iso_group *group = &rays->groups.items[from->group];
  iso_wave_brick next = {{node, from->brick.part}, from->group, .widest_angle = from->widest_angle};
  if (rays->options.stop == ISO_MAXIMUM_COUNT ? group->bricks >= rays->options.most_bricks
                                              : !is_within_angle(rays, &next))
    return true;
  ++group->bricks;
  iso_live_remove(tree, node);
  return ISO_APPEND(rays->next_wave, next);
}

static bool spread_from(iso_rays *rays, iso_wave_brick *from) {
  if (from->of_ray && !rays->aims_at_seeds && owns_pixel(rays, from->brick, from->pixel) &&
      !begin_group(rays, from))
    return false;
  if (from->group == ISO_NO_GROUP)
    return true;
  if (rays->awaits_first_group && (size_t)from->group + 1 == rays->groups.count)
    rays->first_group = iso_rect_union(from->of_ray ? ISO_NO_PIXELS : rays->first_group,
                                       rect_of(rays, from->brick));
  for (int face = 0; face < 6; ++face) {
    iso_node beside = from->brick.node;
    beside.at[face / 2] += face % 2 ? 1 : -1;
    if ((from->faces >> face & 1) && !spread_into(rays, from, beside, face))
      return false;
  }
  return ISO_APPEND(rays->members, ((iso_member){from->brick, from->group}));
}

static void query_wave(void *argument, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_rays *rays = argument;
  for (; begin < end; ++begin) {
    iso_wave_brick *next = &rays->next_wave.items[begin];
    next->covered = iso_is_covered(&rays->context->view->parts[next->brick.part],
                                   rays->context->depth, next->brick.node);
  }
}

/* A query costs a small part of an extraction, so what is already hidden is left out. */
static void take_next_wave(iso_rays *rays) {
  iso_parallel_for(0, (int64_t)rays->next_wave.count, QUERIES_IN_A_TASK, query_wave, rays);
  rays->context->counts->queries += (int64_t)rays->next_wave.count;
  const iso_wave spent = rays->wave;
  rays->wave = rays->next_wave;
  rays->next_wave = spent;
  size_t kept = 0;
  for (size_t i = 0; i < rays->wave.count; ++i)
    if (!rays->wave.items[i].covered)
      rays->wave.items[kept++] = rays->wave.items[i];
  rays->wave.count = kept;
}

bool iso_spread_wave(iso_rays *rays) {
  rays->next_wave.count = 0;
  for (size_t i = 0; i < rays->wave.count; ++i)
    if (!spread_from(rays, &rays->wave.items[i]))
      return false;
  take_next_wave(rays);
  return true;
}

static bool locate_seed(const iso_rays *rays, iso_group *group) {
  double window[3];
  if (!iso_project_point(&rays->context->depth->projection, group->hit, window) ||
      !(window[0] >= 0 && window[0] <= rays->context->view->camera->width - 1 && window[1] >= 0 &&
        window[1] <= rays->context->view->camera->height - 1))
    return false;
  group->pixel = (iso_pixel){(int32_t)lrint(window[0]), (int32_t)lrint(window[1])};
  return true;
}

bool iso_aim_at_seeds(iso_rays *rays) {
  /* A brick joins a group in each view that finds it anew, so the oldest say less and less. */
  if (rays->surface != rays->context->cache->keys.surface ||
      rays->members.count > 4 * rays->context->cache->scene.slots.count)
    rays->groups.count = rays->members.count = 0;
  rays->surface = rays->context->cache->keys.surface;
  for (size_t i = 0; i < rays->groups.count; ++i) {
    iso_group *group = &rays->groups.items[i];
    group->shows_again = group->bricks > 1 && locate_seed(rays, group);
    if (group->shows_again && !ISO_APPEND(rays->pixels, group->pixel))
      return false;
  }
  rays->aims_at_seeds = rays->pixels.count > 0;
  rays->context->counts->rays += (int64_t)rays->pixels.count;
  return true;
}

bool iso_recall_groups(iso_rays *rays) {
  rays->aims_at_seeds = false;
  rays->next_wave.count = 0;
  for (size_t i = 0; i < rays->groups.count; ++i) {
    iso_group *group = &rays->groups.items[i];
    group->shows_again = group->shows_again && owns_pixel(rays, group->seed, group->pixel);
  }
  for (size_t i = 0; i < rays->members.count; ++i) {
    const iso_member member = rays->members.items[i];
    if (rays->groups.items[member.group].shows_again &&
        iso_live_take(&rays->trees.items[member.brick.part], member.brick.node) &&
        !ISO_APPEND(rays->next_wave, ((iso_wave_brick){member.brick, .group = ISO_NO_GROUP})))
      return false;
  }
  take_next_wave(rays);
  return true;
}
