#include "cameras.h"

static void set_row(double *row, vector along, vector eye, double scale, double offset) {
  row[0] = scale * along.x;
  row[1] = scale * along.y;
  row[2] = scale * along.z;
  row[3] = offset - scale * dot(along, eye);
}

iso_camera camera_of(pose from) {
  const vector ahead = unit(minus(from.target, from.eye));
  const vector right =
      unit(cross(ahead, fabs(ahead.y) < 0.999 ? (vector){0, 1, 0} : (vector){0, 0, 1}));
  const double depth = from.far - from.near;
  iso_camera camera = {.width = from.width, .height = from.height};
  double *matrix = camera.world_to_clip;
  set_row(matrix, right, from.eye, from.height / (from.half_height * from.width), 0);
  set_row(matrix + 4, cross(right, ahead), from.eye, 1 / from.half_height, 0);
  if (from.parallel)
    set_row(matrix + 8, ahead, from.eye, 2 / depth, -(from.far + from.near) / depth);
  else
    set_row(matrix + 8, ahead, from.eye, (from.far + from.near) / depth,
            -2 * from.far * from.near / depth);
  set_row(matrix + 12, ahead, from.eye, !from.parallel, from.parallel);
  return camera;
}

static vector lowest_corner(const iso_volume *volume) {
  return sample_position(volume, 0);
}

static vector highest_corner(const iso_volume *volume) {
  return sample_position(volume, sample_count(volume) - 1);
}

static double radius_of(const iso_volume *volume) {
  return distance(lowest_corner(volume), highest_corner(volume)) / 2;
}

pose overview(const iso_volume *volume, vector side) {
  const vector centre = between(lowest_corner(volume), highest_corner(volume), 0.5);
  const double radius = radius_of(volume);
  return (pose){.eye = plus(centre, times(3 * radius, unit(side))),
                .target = centre,
                .near = radius / 50,
                .far = 6 * radius,
                .half_height = 0.3,
                .width = 157,
                .height = 122};
}

pose orbited(pose from, double degrees) {
  const double c = cos(degrees * M_PI / 180);
  const double s = sin(degrees * M_PI / 180);
  const vector arm = minus(from.eye, from.target);
  from.eye = plus(from.target, (vector){c * arm.x + s * arm.z, arm.y, c * arm.z - s * arm.x});
  return from;
}

static vector random_direction(void) {
  const double z = random_between(-1, 1);
  const double angle = random_between(0, 2 * M_PI);
  return (vector){sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
}

static vector either_way(vector along) {
  return times(random_below(2) ? 1 : -1, along);
}

static vector random_side(const iso_volume *volume, view_kind kind, int axis) {
  const vector first = either_way(axis_direction(volume, (axis + 1) % 3));
  const vector second = either_way(axis_direction(volume, (axis + 2) % 3));
  if (kind == FACE_ON_VIEW || kind == PARALLEL_AXIS_VIEW)
    return first;
  if (kind == EDGE_ON_VIEW)
    return plus(first, second);
  if (kind == GRAZING_VIEW)
    return between(first, second, random_between(0, 1));
  return random_direction();
}

pose random_pose(const iso_volume *volume, view_kind kind) {
  const int axis = (int)random_below(3);
  const double radius = radius_of(volume);
  pose made = overview(volume, random_side(volume, kind, axis));
  made.width = (int32_t)(60 + random_below(140));
  made.height = (int32_t)(60 + random_below(100));
  made.parallel = kind == PARALLEL_VIEW || kind == PARALLEL_AXIS_VIEW;
  if (made.parallel)
    made.half_height = radius * random_between(0.3, 1);
  if (kind == CLOSE_VIEW || kind == INSIDE_VIEW) {
    const double share = kind == CLOSE_VIEW ? random_between(0.2, 0.35) : random_between(0, 0.15);
    made.eye = between(made.target, made.eye, share);
    made.target = plus(made.target, times(0.4 * radius, random_direction()));
    made.half_height = random_between(0.05, 1);
  }
  if (kind == GRAZING_VIEW) {
    const vector normal = axis_direction(volume, axis);
    made.eye = plus(made.eye, times(dot(minus(lowest_corner(volume), made.eye), normal), normal));
  }
  if (kind == CLIPPED_VIEW) {
    made.near = radius * random_between(2.5, 3);
    made.far = radius * random_between(3.1, 3.5);
  }
  return made;
}
