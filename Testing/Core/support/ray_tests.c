#include "ray_tests.h"

#include "geometry/matrix.h"

/* In pixels, and in no direction that an edge of a grid takes. */
static const double BESIDE[RAYS_OF_A_PIXEL][2] = {
    {0.0113, 0.0047}, {-0.0047, 0.0113}, {-0.0113, -0.0047}, {0.0047, -0.0113}, {0, 0}};
static const double DEPTH_ROUNDING = 3e-7;

static vector through(const double matrix[16], vector point, double *w) {
  double rows[4];
  for (size_t i = 0; i < 4; ++i)
    rows[i] = dot(double_triple(matrix + 4 * i, 0), point) + matrix[4 * i + 3];
  *w = rows[3];
  return times(1 / rows[3], (vector){rows[0], rows[1], rows[2]});
}

typedef struct tracing {
  ray_picture picture;
  vector (*lines)[RAYS_OF_A_PIXEL][2]; /* from the near plane to the far one */
  const iso_plane *planes;
  int plane_count;
  crossing *spare;
  int spare_count;
} tracing;

static void insert(tracing *work, crossing found, crossing **place) {
  for (int p = 0; p < work->plane_count; ++p)
    if (dot(minus(found.point, double_triple(work->planes[p].origin, 0)),
            double_triple(work->planes[p].normal, 0)) > 0)
      return;
  if (work->spare_count == 0)
    work->spare = scratch(work->spare_count = 8192, sizeof found);
  while (*place && (*place)->depth < found.depth)
    place = &(*place)->next;
  found.next = *place;
  *place = memcpy(&work->spare[--work->spare_count], &found, sizeof found);
}

/* By Cramer's rule. */
static void test_pixel(tracing *work, const surface *mesh, const vector corners[3], crossing found,
                       int64_t pixel) {
  const vector sides[2] = {minus(corners[1], corners[0]), minus(corners[2], corners[0])};
  const vector area = cross(sides[0], sides[1]);
  for (int ray = 0; ray < RAYS_OF_A_PIXEL; ++ray) {
    const vector *line = work->lines[pixel][ray];
    const vector direction = minus(line[1], line[0]);
    const vector offset = minus(line[0], corners[0]);
    const double facing = dot(area, direction);
    const vector turned = cross(direction, offset);
    const double shares[2] = {-dot(turned, sides[1]) / -facing, dot(turned, sides[0]) / -facing};
    const double time = -dot(area, offset) / facing;
    if (!(shares[0] >= 0 && shares[1] >= 0 && shares[0] + shares[1] <= 1 && time >= 0 && time <= 1))
      continue;
    double w = 0;
    found.point = between(line[0], line[1], time);
    found.depth = (through(work->picture.camera.world_to_clip, found.point, &w).z + 1) / 2;
    found.from_behind = facing > 0;
    found.normal = (vector){0, 0, 0};
    for (int k = 0; k < 3; ++k)
      found.normal =
          plus(found.normal,
               times(k ? shares[k - 1] : 1 - shares[0] - shares[1],
                     float_triple(mesh->mesh.normals, corner_of(mesh, found.triangle, k))));
    insert(work, found, &work->picture.first[pixel][ray]);
  }
}

/* Only pixels that are far from the triangle's picture are left out. */
static void test_triangle(tracing *work, const surface *mesh, crossing found) {
  const iso_camera *camera = &work->picture.camera;
  const double size[2] = {camera->width, camera->height};
  double low[2] = {INFINITY, INFINITY};
  double high[2] = {-INFINITY, -INFINITY};
  vector corners[3];
  int behind = 0;
  for (int k = 0; k < 3; ++k) {
    double w = 0;
    corners[k] = point_of(mesh, corner_of(mesh, found.triangle, k));
    const vector seen = through(camera->world_to_clip, corners[k], &w);
    behind += !(w > 0);
    for (int axis = 0; axis < 2; ++axis) {
      const double at = ((axis ? seen.y : seen.x) + 1) / 2 * size[axis] - 0.5;
      low[axis] = fmin(low[axis], w > 0 ? at - 0.1 : 0);
      high[axis] = fmax(high[axis], w > 0 ? at + 0.1 : size[axis]);
    }
  }
  for (int axis = 0; axis < 2; ++axis) {
    low[axis] = fmin(fmax(ceil(low[axis]), 0), size[axis]);
    high[axis] = fmax(fmin(floor(high[axis]), size[axis] - 1), -1);
  }
  for (int64_t y = (int64_t)low[1]; behind < 3 && y <= (int64_t)high[1]; ++y)
    for (int64_t x = (int64_t)low[0]; x <= (int64_t)high[0]; ++x)
      test_pixel(work, mesh, corners, found, y * camera->width + x);
}

ray_picture rays_through(const viewer *of, iso_camera camera, const iso_plane *planes,
                         int plane_count) {
  const int64_t pixels = (int64_t)camera.width * camera.height;
  tracing work = {{camera, scratch(pixels, sizeof *work.picture.first)},
                  scratch(pixels, sizeof *work.lines),
                  planes,
                  .plane_count = plane_count};
  double to_world[16];
  assert_true(iso_matrix_invert(4, camera.world_to_clip, to_world));
  for (int64_t i = 0; i < pixels * RAYS_OF_A_PIXEL * 2; ++i) {
    const int64_t pixel = i / 2 / RAYS_OF_A_PIXEL;
    const int64_t ray = i / 2 % RAYS_OF_A_PIXEL;
    const int64_t at[2] = {pixel % camera.width, pixel / camera.width};
    double w = 0;
    work.lines[pixel][ray][i % 2] = through(
        to_world,
        (vector){2 * ((double)at[0] + 0.5 + BESIDE[ray][0]) / camera.width - 1,
                 2 * ((double)at[1] + 0.5 + BESIDE[ray][1]) / camera.height - 1, i % 2 ? 1 : -1},
        &w);
  }
  for (size_t part = 0; part < of->part_count; ++part)
    for (int64_t t = 0; t < of->wholes[part].triangle_count; ++t)
      test_triangle(&work, &of->wholes[part], (crossing){.part = part, .triangle = t});
  return work.picture;
}

static bool are_in_one_triangle(crossing *const at[RAYS_BESIDE]) {
  for (int ray = 0; ray < RAYS_BESIDE; ++ray)
    if (!at[ray] || at[ray]->triangle != at[0]->triangle || at[ray]->part != at[0]->part ||
        (at[ray]->next && at[ray]->next->depth - at[ray]->depth < 10 * DEPTH_ROUNDING))
      return false;
  return true;
}

const crossing *plain_crossing(const ray_picture *of, int64_t pixel) {
  crossing *const *first = of->first[pixel];
  if (!are_in_one_triangle(first))
    return NULL;
  crossing *mean = scratch_copy(first[0], sizeof *mean);
  mean->point = between(first[0]->point, first[2]->point, 0.5);
  mean->normal = between(first[0]->normal, first[2]->normal, 0.5);
  return mean;
}

static const void *colors_of(const iso_image *image) {
  const iso_image_info *info = iso_image_get_info(image);
  const int components = info->value_components;
  void *values = scratch(info->value_count * components, iso_type_size(info->value_type));
  iso_image_write_values(image, values);
  float *colors = scratch(2 * info->value_count, sizeof *colors);
  for (int64_t i = 0; i < 2 * info->value_count; ++i)
    colors[i] =
        (float)read_value(info->value_type, values, i / 2 * components + i % 2 % components);
  return colors;
}

fragment **fragments_of(const iso_image *image) {
  const iso_image_info *info = iso_image_get_info(image);
  const bool colored = info->value_components > 0;
  const void *colors = colored ? colors_of(image) : NULL;
  const int64_t size = iso_fragment_floats(colored);
  float *words = scratch(info->layout.fragment_count * size, sizeof *words);
  iso_image_write_fragments(image, colored ? &(iso_vertex_colors){ISO_FLOAT32, &colors} : NULL,
                            words);

  fragment **last = scratch((int64_t)info->camera.width * info->camera.height, sizeof(void *));
  fragment *next = scratch(info->hit_count, sizeof *next);
  int64_t count = 0;
  for (size_t s = 0; s < info->layout.span_count; ++s) {
    const iso_pixel_span span = info->layout.spans[s];
    assert_true(span.x >= 0 && span.x + span.width <= info->camera.width);
    assert_true(span.y >= 0 && span.y + span.height <= info->camera.height);
    for (int64_t i = 0; i < (int64_t)span.width * span.height; ++i) {
      const float *own = words + (span.first_fragment + i) * size;
      if (own[3] == ISO_NO_FRAGMENT)
        continue;
      assert_true(count++ < info->hit_count);
      fragment **place =
          &last[(span.y + i / span.width) * info->camera.width + span.x + i % span.width];
      memcpy(next->words, own, (size_t)size * sizeof *own);
      next->next = *place;
      *place = next++;
    }
  }
  assert_int_equal(count, info->hit_count);
  return last;
}

uint64_t hash_image(const iso_image *image) {
  const iso_camera *camera = &iso_image_get_info(image)->camera;
  fragment **last = fragments_of(image);
  uint64_t hash = 1;
  for (int64_t pixel = 0; pixel < (int64_t)camera->width * camera->height; ++pixel)
    for (const fragment *each = last[pixel]; each; each = each->next)
      hash = hash_bytes(hash + (uint64_t)pixel, each->words, sizeof each->words);
  return hash;
}

/* Whether all four rays pass as many layers, from the same sides. */
static bool pass_alike(crossing *const first[RAYS_BESIDE]) {
  for (int ray = 1; ray < RAYS_BESIDE; ++ray) {
    const crossing *a = first[0];
    const crossing *b = first[ray];
    for (; a && b && a->from_behind == b->from_behind; a = a->next)
      b = b->next;
    if (a || b)
      return false;
  }
  return true;
}

/* At a crease the centre lies beyond all four rays, though by less than they differ. */
static bool has_depth_of(const fragment *actual, crossing *const at[RAYS_BESIDE]) {
  double low = INFINITY;
  double high = -INFINITY;
  for (int ray = 0; ray < RAYS_BESIDE; ++ray) {
    low = fmin(low, at[ray] ? at[ray]->depth : 1);
    high = fmax(high, at[ray] ? at[ray]->depth : 1);
  }
  const double depth = actual ? fabsf(actual->words[3]) : 1;
  const double slack = are_in_one_triangle(at) ? DEPTH_ROUNDING : high - low + 1e-4;
  return depth >= low - slack && depth <= high + slack;
}

static bool is_like(const fragment *actual, crossing *const at[RAYS_BESIDE]) {
  return has_depth_of(actual, at) &&
         (!are_in_one_triangle(at) ||
          (actual && (actual->words[3] < 0) == at[0]->from_behind &&
           distance(float_triple(actual->words, 0), between(at[0]->normal, at[2]->normal, 0.5)) <
               1e-3 + distance(at[0]->normal, at[2]->normal) +
                   distance(at[1]->normal, at[3]->normal)));
}

static bool pixel_agrees(const fragment *actual, crossing *const first[RAYS_BESIDE], bool layers) {
  crossing *at[RAYS_BESIDE] = {first[0], first[1], first[2], first[3]};
  if (!layers || !pass_alike(first))
    return is_like(actual, at) && (layers || !actual || !actual->next);
  for (; actual && at[0]; actual = actual->next) {
    if (!is_like(actual, at))
      return false;
    for (int ray = 0; ray < RAYS_BESIDE; ++ray)
      at[ray] = at[ray]->next;
  }
  return !actual && !at[0];
}

/* A grazing ray may pass a fold that those beside it miss. */
static bool is_centre_ray(const fragment *actual, const crossing *centre, bool layers) {
  for (; actual && centre; actual = actual->next, centre = layers ? centre->next : NULL)
    if (fabs(actual->words[3] - (centre->from_behind ? -centre->depth : centre->depth)) > 1e-4 ||
        distance(float_triple(actual->words, 0), centre->normal) > 1e-2)
      return false;
  return !actual && !centre;
}

int64_t assert_image_agrees(const iso_image *image, const ray_picture *expected, bool layers) {
  assert_non_null(image);
  const iso_camera *camera = &iso_image_get_info(image)->camera;
  assert_true(iso_cameras_are_equal(camera, &expected->camera));
  fragment **last = fragments_of(image);
  int64_t covered = 0;
  for (int64_t pixel = 0; pixel < (int64_t)camera->width * camera->height; ++pixel) {
    covered += last[pixel] != NULL;
    crossing *const *first = expected->first[pixel];
    if (!pixel_agrees(last[pixel], first, layers) &&
        ((are_in_one_triangle(first) && !layers) ||
         !is_centre_ray(last[pixel], first[CENTRE_RAY], layers)))
      fail_msg("pixel %d, %d has depth %.8f, and a ray beside it %.8f",
               (int)(pixel % camera->width), (int)(pixel / camera->width),
               last[pixel] ? last[pixel]->words[3] : 1,
               expected->first[pixel][0] ? expected->first[pixel][0]->depth : 1);
  }
  return covered;
}

const iso_image *cast_from(viewer *moved, pose to, bool layers) {
  assert_ok(iso_engine_set_casting(
      moved->engine, (iso_casting){ISO_PRIMITIVES_PIXELS, layers, .peels = INT32_MAX}));
  look_from(moved, to);
  assert_non_null(iso_engine_image(moved->engine));
  return iso_engine_image(moved->engine);
}
