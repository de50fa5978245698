/* From pixels to rays. This works in doubles, and starts each ray where it enters the volume, so
 * that floats are precise enough from there on however far away the eye is. */
#include "casting/lanes.h"

#include <float.h>

/* Stands in for a direction's zero, so that no time is NaN. */
static const double TINY = 1e-20;
static const double FAR = 1e30;
/* Keeps rounding from starting a ray behind the first node on its way. */
static const double EARLIER = 1 - 0x1p-16;

/* Loops over these are simple enough for the compiler to vectorise. */
typedef double lane_doubles[ISO_LANES];

typedef struct lines {
  lane_doubles near[3]; /* the point on the near plane */
  lane_doubles direction[3];
  lane_doubles low, high;   /* the distances from there between which the ray counts */
  lane_doubles start;       /* before which it meets nothing */
  lane_doubles scale, bend; /* at distance s, the window's depth is s / (scale - s * bend) */
} lines;

ISO_INLINE double nonzero(double value) {
  return fabs(value) < TINY ? TINY : value;
}

ISO_INLINE double distance_at(double depth, double scale, double bend) {
  const double w = 1 + depth * bend;
  return scale * depth / ISO_MAX(w, TINY);
}

ISO_INLINE void unproject(const double *m, const int32_t corner[2], const iso_ray_sources *sources,
                          int first, lines *line) {
  ISO_EACH_LANE(i) {
    const double x = corner[0] + (sources->pixel[first + i] & (ISO_BUCKET_SIDE - 1));
    const int32_t row = sources->pixel[first + i] / ISO_BUCKET_SIDE;
    const double y = corner[1] + row;
    const double inverse_w = 1 / (m[12] * x + m[13] * y + m[15]);
    const double bend = m[14] * inverse_w;
    double step[3];
    for (ptrdiff_t axis = 0; axis < 3; ++axis) {
      line->near[axis][i] = (m[4 * axis] * x + m[4 * axis + 1] * y + m[4 * axis + 3]) * inverse_w;
      step[axis] = m[4 * axis + 2] * inverse_w - line->near[axis][i] * bend;
    }
    const double scale = sqrt(step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);
    const double unit = 1 / scale;
    for (int axis = 0; axis < 3; ++axis)
      line->direction[axis][i] = nonzero(step[axis] * unit);
    line->low[i] = 0;
    line->high[i] = distance_at(sources->depth_limit[first + i], scale, bend);
    line->start[i] = distance_at(sources->start_depth[first + i], scale, bend);
    line->scale[i] = scale;
    line->bend[i] = bend;
  }
}

ISO_INLINE void clip(const double plane[4], lines *line) {
  ISO_EACH_LANE(i) {
    double height = plane[3];
    double climb = 0;
    for (int axis = 0; axis < 3; ++axis) {
      height += plane[axis] * line->near[axis][i];
      climb += plane[axis] * line->direction[axis][i];
    }
    const double distance = -height / (climb == 0 ? DBL_MIN : climb);
    const double low = climb < 0 ? distance : 0;
    const double high = climb < 0 ? FAR : distance;
    line->low[i] = ISO_MAX(low, line->low[i]);
    line->high[i] = ISO_MIN(high, line->high[i]);
  }
}

ISO_INLINE float bounded(double value) {
  const double below = ISO_MIN(value, FAR);
  return (float)ISO_MAX(below, -FAR);
}

ISO_INLINE void move_origins(const iso_box *box, const lines *line, int first,
                             iso_ray_sources *sources, iso_ray_rows *rays) {
  lane_doubles start;
  memcpy(start, line->low, sizeof start);
  for (int axis = 0; axis < 3; ++axis) {
    const double sides[2] = {box->low[axis], box->high[axis]};
    ISO_EACH_LANE(i) {
      const double direction = line->direction[axis][i];
      const double entry =
          ((direction > 0 ? sides[0] : sides[1]) - line->near[axis][i]) / direction;
      start[i] = ISO_MAX(entry, start[i]);
    }
  }
  for (int axis = 0; axis < 3; ++axis)
    ISO_EACH_LANE(i) {
      rays->origin[axis][first + i] =
          bounded(line->near[axis][i] + start[i] * line->direction[axis][i]);
      rays->direction[axis][first + i] = (float)line->direction[axis][i];
    }
  float depths[3][ISO_LANES];
  ISO_EACH_LANE(i) {
    const double inverse_w = 1 / (line->scale[i] - start[i] * line->bend[i]);
    depths[0][i] = bounded(start[i] * inverse_w);
    depths[1][i] = bounded(line->scale[i] * inverse_w * inverse_w);
    depths[2][i] = bounded(line->bend[i] * inverse_w);
    rays->time[first + i] = bounded((line->start[i] - start[i]) * EARLIER);
    sources->earliest[first + i] = bounded(line->low[i] - start[i]);
    sources->latest[first + i] = bounded(line->high[i] - start[i]);
  }
  store_quads(sources->depths + first, 4,
              (const floats[4]){load(depths[0]), load(depths[1]), load(depths[2]),
                                (floats)load_ints(sources->pixel + first)});
}

ISO_INLINE void enter_root(const iso_cast_grid *grid, const iso_ray_sources *sources, int first,
                           iso_ray_rows *rays) {
  for (int axis = 0; axis < 3; ++axis)
    store(rays->inverse[axis] + first, 1 / load(rays->direction[axis] + first));
  const ray_lanes ray = load_rays(rays, first);
  floats time = greater(load(rays->time + first), splat(0));
  floats end = load(sources->latest + first);
  for (int axis = 0; axis < 3; ++axis) {
    const floats low = ((float)grid->box.low[axis] - ray.origin[axis]) * ray.inverse[axis];
    const floats high = ((float)grid->box.high[axis] - ray.origin[axis]) * ray.inverse[axis];
    time = greater(time, lesser(low, high));
    end = lesser(end, greater(low, high));
    store_ints(rays->node[axis] + first, splat_int(0));
  }
  store(rays->time + first, time);
  store(rays->end + first, end);
  store_ints(rays->number + first, lane_numbers() + first);
}

void ISO_KERNEL(iso_launch_rays)(const iso_cast_grid *grid, const int32_t corner[2],
                                 iso_ray_sources *sources, iso_packet *packet) {
  double from_window[16];
  memcpy(from_window, grid->projection.from_window, sizeof from_window);
  for (int first = 0; first < sources->count; first += ISO_LANES) {
    lines line;
    unproject(from_window, corner, sources, first, &line);
    for (int p = 0; p < grid->planes.count; ++p)
      clip(grid->planes.equations[p], &line);
    move_origins(&grid->box, &line, first, sources, &packet->rays);
    enter_root(grid, sources, first, &packet->rays);
  }
  packet->count = sources->count;
}
