#include "pictures.h"

enum { SUBPIXELS = 256, MAX_CORNERS = 16 };

/* The sides are clipped this far out, in half pictures, only so that the integers fit. */
static const double GUARD_BAND = 64;

typedef struct clip_point {
  double at[4];
} clip_point;

typedef struct window_point {
  int64_t x, y; /* pixel (0, 0) has its sample at (0, 0) */
  double depth;
} window_point;

static int64_t pixel_count(const picture *of) {
  return (int64_t)of->camera.width * of->camera.height;
}

picture blank_picture(iso_camera camera) {
  picture made = {.camera = camera};
  made.depths = scratch(pixel_count(&made), sizeof *made.depths);
  for (int64_t i = 0; i < pixel_count(&made); ++i)
    made.depths[i] = 1;
  return made;
}

static int64_t twice_area(window_point a, window_point b, window_point c) {
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

/* Left and bottom edges of an anticlockwise triangle keep the samples that lie on them. */
static bool is_within(window_point from, window_point to, window_point sample) {
  const int64_t side = twice_area(from, to, sample);
  return side > 0 || (side == 0 && (to.y < from.y || (to.y == from.y && to.x > from.x)));
}

static int64_t smaller(int64_t a, int64_t b) {
  return a < b ? a : b;
}
static int64_t larger(int64_t a, int64_t b) {
  return a > b ? a : b;
}

static double slope_of(window_point a, window_point b, window_point c) {
  const double rise[2] = {b.depth - a.depth, c.depth - a.depth};
  const double along_x = rise[0] * (double)(c.y - a.y) - rise[1] * (double)(b.y - a.y);
  const double along_y = rise[1] * (double)(b.x - a.x) - rise[0] * (double)(c.x - a.x);
  return SUBPIXELS * (fabs(along_x) + fabs(along_y)) / (double)twice_area(a, b, c);
}

static void fill_anticlockwise(const picture *onto, window_point a, window_point b,
                               window_point c) {
  const double area = (double)twice_area(a, b, c);
  const int64_t left = larger(smaller(a.x, smaller(b.x, c.x)) / SUBPIXELS, 0);
  const int64_t bottom = larger(smaller(a.y, smaller(b.y, c.y)) / SUBPIXELS, 0);
  const int64_t right = smaller(larger(a.x, larger(b.x, c.x)) / SUBPIXELS, onto->camera.width - 1);
  const int64_t top = smaller(larger(a.y, larger(b.y, c.y)) / SUBPIXELS, onto->camera.height - 1);
  for (int64_t y = bottom; y <= top; ++y)
    for (int64_t x = left; x <= right; ++x) {
      const window_point sample = {SUBPIXELS * x, SUBPIXELS * y, 0};
      if (!is_within(a, b, sample) || !is_within(b, c, sample) || !is_within(c, a, sample))
        continue;
      const double depth =
          ((double)twice_area(b, c, sample) * a.depth + (double)twice_area(c, a, sample) * b.depth +
           (double)twice_area(a, b, sample) * c.depth) /
          area;
      double *nearest = &onto->depths[y * onto->camera.width + x];
      if (onto->slopes && depth < *nearest)
        onto->slopes[y * onto->camera.width + x] = slope_of(a, b, c);
      if (onto->passed)
        *onto->passed |= depth <= *nearest;
      else
        *nearest = fmin(*nearest, depth);
    }
}

/* Plane 0 is the near one. The depth test stands in for the far one. */
static double height_over(int plane, clip_point point) {
  if (plane == 0)
    return point.at[3] + point.at[2];
  return GUARD_BAND * point.at[3] + (plane % 2 ? 1 : -1) * point.at[(plane - 1) / 2];
}

static clip_point cut(int plane, clip_point inner, clip_point outer) {
  const double share =
      height_over(plane, inner) / (height_over(plane, inner) - height_over(plane, outer));
  for (int i = 0; i < 4; ++i)
    inner.at[i] += share * (outer.at[i] - inner.at[i]);
  return inner;
}

static int clip(int plane, clip_point *polygon, int count) {
  int inner_count = 0;
  for (int i = 0; i < count; ++i)
    inner_count += height_over(plane, polygon[i]) >= 0;
  if (inner_count == 0 || inner_count == count)
    return inner_count;
  clip_point kept[MAX_CORNERS];
  int kept_count = 0;
  for (int i = 0; i < count; ++i) {
    const clip_point from = polygon[i];
    const clip_point to = polygon[(i + 1) % count];
    const bool inside = height_over(plane, from) >= 0;
    if (inside)
      kept[kept_count++] = from;
    if (inside != (height_over(plane, to) >= 0))
      kept[kept_count++] = inside ? cut(plane, from, to) : cut(plane, to, from);
  }
  memcpy(polygon, kept, (size_t)kept_count * sizeof *kept);
  return kept_count;
}

static window_point to_window(const iso_camera *camera, clip_point point) {
  const double w = point.at[3];
  return (window_point){llrint(((point.at[0] / w + 1) * camera->width - 1) * SUBPIXELS / 2),
                        llrint(((point.at[1] / w + 1) * camera->height - 1) * SUBPIXELS / 2),
                        (point.at[2] / w + 1) / 2};
}

static void draw_triangle(const picture *onto, const vector corners[3]) {
  clip_point polygon[MAX_CORNERS];
  for (int k = 0; k < 3; ++k)
    for (ptrdiff_t i = 0; i < 4; ++i) {
      const double *row = onto->camera.world_to_clip + 4 * i;
      polygon[k].at[i] = dot(double_triple(row, 0), corners[k]) + row[3];
    }
  int count = 3;
  for (int plane = 0; plane < 5; ++plane)
    count = clip(plane, polygon, count);
  for (int k = 2; k < count; ++k) {
    const window_point a = to_window(&onto->camera, polygon[0]);
    const window_point b = to_window(&onto->camera, polygon[k - 1]);
    const window_point c = to_window(&onto->camera, polygon[k]);
    if (twice_area(a, b, c) > 0)
      fill_anticlockwise(onto, a, b, c);
    else if (twice_area(a, b, c) < 0)
      fill_anticlockwise(onto, a, c, b);
  }
}

void draw_surface(const picture *onto, const surface *drawn) {
  for (int64_t t = 0; t < drawn->triangle_count; ++t) {
    vector corners[3];
    for (int k = 0; k < 3; ++k)
      corners[k] = point_of(drawn, corner_of(drawn, t, k));
    draw_triangle(onto, corners);
  }
}

void draw_scene(const picture *onto, const iso_scene *scene) {
  const vector shift = double_triple(iso_scene_get_format(scene)->shift, 0);
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    for (int64_t t = 0; t < patch->triangle_count; ++t) {
      vector corners[3];
      for (int k = 0; k < 3; ++k)
        corners[k] = plus(float_triple(patch->positions, patch->corners[3 * t + k]), shift);
      draw_triangle(onto, corners);
    }
  }
}

picture picture_of_surface(iso_camera camera, const surface *drawn) {
  const picture made = blank_picture(camera);
  draw_surface(&made, drawn);
  return made;
}

picture picture_of_scene(iso_camera camera, const iso_scene *scene) {
  const picture made = blank_picture(camera);
  draw_scene(&made, scene);
  return made;
}

int64_t covered_pixels(const picture *of) {
  int64_t count = 0;
  for (int64_t i = 0; i < pixel_count(of); ++i)
    count += of->depths[i] < 1;
  return count;
}

int64_t differing_pixels(const picture *a, const picture *b) {
  int64_t count = 0;
  for (int64_t i = 0; i < pixel_count(a); ++i)
    count += !(fabs(a->depths[i] - b->depths[i]) <= 1e-9);
  return count;
}
