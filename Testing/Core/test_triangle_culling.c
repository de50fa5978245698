/* The triangles left by culling give the scene's picture, in a rasteriser that rounds otherwise. */

#include "support/check.h"
#include "support/details.h"
#include "support/pictures.h"

#include <float.h>
#include <isosight/sieve.h>

static void destroy_culler(void *culler) {
  iso_sieve_destroy(culler);
}

static iso_sieve *new_culler(void) {
  iso_sieve *culler = NULL;
  assert_ok(iso_sieve_create(&culler));
  release_after_test(destroy_culler, culler);
  return culler;
}

static surface kept_triangles(const iso_scene *scene, const iso_camera *camera) {
  iso_sieve *culler = new_culler();
  assert_ok(iso_sieve_run(culler, scene, camera));

  const size_t count = iso_scene_drawn_count(scene);
  uint32_t *bases = scratch((int64_t)count + 1, sizeof *bases);
  for (size_t i = 0; i < count; ++i)
    bases[i + 1] = bases[i] + iso_scene_drawn(scene)[i]->vertex_count;
  const int64_t kept = iso_sieve_kept_before(culler, count);
  uint32_t *indices = scratch(3 * kept, sizeof *indices);
  iso_sieve_write(culler, bases, indices);
  const double *points = pick_mesh_of(scene).points;
  surface soup = triangle_soup(kept);
  for (; soup.triangle_count < kept; indices += 3)
    add_triangle(&soup, double_triple(points, indices[0]), double_triple(points, indices[1]),
                 double_triple(points, indices[2]));
  return soup;
}

static viewer whole_viewer(const iso_volume *volume) {
  viewer shown = viewer_of(volume, 0);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  converge(shown.engine);
  return shown;
}

/* Sums what the check returns. */
static int64_t in_every_kind_of_view(int64_t (*check)(const iso_scene *, iso_camera)) {
  int64_t sum = 0;
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume =
        on_grid(kind % 2 ? sampled(waves, 40, 37, 33) : sampled(noise, 20, 21, 22), kind);
    const viewer shown = whole_viewer(&volume);
    for (view_kind view = 0; view < VIEW_KIND_COUNT; ++view) {
      pose from = random_pose(&volume, view);
      from.width = (int32_t)(20 + random_below(100));
      from.height = from.width * 3 / 4;
      (void)iso_select_isa((iso_isa)(view % ISO_ISA_COUNT));
      sum += check(shown.scene, camera_of(from));
    }
  }
  return sum;
}

static int64_t changed_pixels(const iso_scene *scene, iso_camera camera) {
  const surface kept = kept_triangles(scene, &camera);
  const picture expected = picture_of_scene(camera, scene);
  const picture actual = picture_of_surface(camera, &kept);
  return differing_pixels(&actual, &expected);
}

DEFINE_TEST(no_pixel_changes_in_any_kind_of_view) {
  assert_int_equal(in_every_kind_of_view(changed_pixels), 0);
}

static iso_camera small_overview(const iso_volume *volume) {
  pose from = overview(volume, (vector){1, 2, 3});
  from.width = from.height = 100;
  return camera_of(from);
}

DEFINE_TEST(it_keeps_about_a_triangle_for_each_pixel) {
  const iso_volume volume = sampled(shells, 90, 90, 90);
  const viewer shown = whole_viewer(&volume);
  const iso_camera camera = small_overview(&volume);
  const picture seen = picture_of_scene(camera, shown.scene);
  assert_true(drawn(&shown) > 10 * covered_pixels(&seen));
  assert_in_range(kept_triangles(shown.scene, &camera).triangle_count, 1,
                  2 * covered_pixels(&seen));
}

static uint64_t hash_kept(const void *volume) {
  const iso_camera camera = small_overview(volume);
  const surface kept = kept_triangles(whole_viewer(volume).scene, &camera);
  return hash_bytes(1, kept.mesh.points, (size_t)kept.triangle_count * sizeof(double[9]));
}

DEFINE_TEST(threads_change_nothing) {
  const iso_volume volume = sampled(waves, 50, 50, 50);
  iso_set_thread_count(1);
  const uint64_t alone = hash_kept(&volume);
  iso_set_thread_count(5);
  assert_int_equal(hash_kept(&volume), alone);
}

typedef struct deferred_picture {
  iso_deferred deferred;
  const float *fragments; /* 8 floats each */
  const float *vertices;  /* 10 floats each */
  int64_t kept;
} deferred_picture;

/* Each vertex has its own x and y as texture coordinates, so a fragment says where it is. */
static deferred_picture defer(const iso_scene *scene, const iso_camera *camera) {
  const size_t count = iso_scene_drawn_count(scene);
  const void **of_patch = scratch((int64_t)count, sizeof *of_patch);
  for (size_t i = 0; i < count; ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    float *coordinates = scratch(patch->vertex_count, sizeof(float[2]));
    for (size_t v = 0; v < patch->vertex_count; ++v)
      memcpy(coordinates + 2 * v, patch->positions + 3 * v, sizeof(float[2]));
    of_patch[i] = coordinates;
  }
  iso_sieve *culler = new_culler();
  deferred_picture made;
  assert_ok(iso_sieve_defer(culler, scene, camera, &made.deferred));
  made.kept = iso_sieve_kept_before(culler, count);
  float *fragments = scratch(made.deferred.fragment_count, sizeof(float[8]));
  float *vertices = scratch(3 * made.kept, sizeof(float[10]));
  const iso_vertex_colors colors = {ISO_FLOAT32, of_patch};
  iso_sieve_write_fragments(culler, &colors, fragments);
  iso_sieve_write_vertices(culler, &colors, vertices);
  made.fragments = fragments;
  made.vertices = vertices;
  return made;
}

static const float *fragment_at(const deferred_picture *of, int32_t x, int32_t y) {
  static const float none[8] = {0, 0, 0, ISO_NO_FRAGMENT};
  for (size_t i = 0; i < of->deferred.span_count; ++i) {
    const iso_pixel_span span = of->deferred.spans[i];
    if (x >= span.x && x < span.x + span.width && y >= span.y && y < span.y + span.height)
      return of->fragments +
             8 * (span.first_fragment + (int64_t)(y - span.y) * span.width + x - span.x);
  }
  return none;
}

static picture picture_of_kept(const deferred_picture *of, const iso_scene *scene,
                               iso_camera camera) {
  const vector shift = double_triple(iso_scene_get_format(scene)->shift, 0);
  surface soup = triangle_soup(of->kept);
  for (const float *at = of->vertices; soup.triangle_count < of->kept; at += 30) {
    assert_memory_equal(at + 26, at + 20, sizeof(float[2]));
    add_triangle(&soup, plus(float_triple(at, 0), shift), plus(float_triple(at + 10, 0), shift),
                 plus(float_triple(at + 20, 0), shift));
  }
  return picture_of_surface(camera, &soup);
}

/* Returns the pixels that fragments decide. */
static int64_t assert_deferred_depths(const iso_scene *scene, iso_camera camera) {
  const deferred_picture made = defer(scene, &camera);
  picture expected = blank_picture(camera);
  expected.slopes = scratch((int64_t)camera.width * camera.height, sizeof *expected.slopes);
  draw_scene(&expected, scene);
  const picture of_kept = picture_of_kept(&made, scene, camera);
  int64_t by_fragments = 0;
  for (int32_t i = 0; i < camera.width * camera.height; ++i) {
    const float *fragment = fragment_at(&made, i % camera.width, i / camera.width);
    const double depth = fabsf(fragment[3]);
    /* A fragment's depth is computed in floats. The reference's comes from vertices that were
     * snapped to a 256th of a pixel. */
    const double rounding = 4 * FLT_EPSILON + expected.slopes[i] / 256;
    assert_near(fmin(depth, of_kept.depths[i]), expected.depths[i], depth < 1 ? rounding : 1e-9);
    by_fragments += depth < of_kept.depths[i];
  }
  return by_fragments;
}

DEFINE_TEST(fragments_and_the_triangles_that_are_left_make_the_picture) {
  assert_true(in_every_kind_of_view(assert_deferred_depths) > 10000);
}

/* The point that a fragment's pixel and depth stand for, by Cramer's rule. */
static vector unproject(const iso_camera *camera, int32_t x, int32_t y, double depth) {
  const double clip[3] = {(2.0 * x + 1) / camera->width - 1, (2.0 * y + 1) / camera->height - 1,
                          2 * depth - 1};
  const double *m = camera->world_to_clip;
  vector rows[3];
  for (ptrdiff_t i = 0; i < 3; ++i)
    rows[i] = minus(double_triple(m + 4 * i, 0), times(clip[i], double_triple(m + 12, 0)));
  vector sum = {0, 0, 0};
  for (ptrdiff_t i = 0; i < 3; ++i)
    sum = plus(sum,
               times(clip[i] * m[15] - m[4 * i + 3], cross(rows[(i + 1) % 3], rows[(i + 2) % 3])));
  return times(1 / dot(rows[0], cross(rows[1], rows[2])), sum);
}

DEFINE_TEST(a_fragment_has_the_place_normal_and_side_of_a_sphere) {
  const vector middle = {20, 20, 20};
  float *samples = scratch((int64_t)41 * 41 * 41, sizeof *samples);
  const iso_volume volume = iso_volume_of(samples, ISO_FLOAT32, 41, 41, 41);
  const iso_camera camera = small_overview(&volume);
  for (int outward = -1; outward <= 1; outward += 2) {
    float *next = samples;
    for (int z = 0; z < 41; ++z)
      for (int y = 0; y < 41; ++y)
        for (int x = 0; x < 41; ++x)
          *next++ = (float)(outward * (17.3 - distance(middle, (vector){x, y, z})));
    const viewer shown = whole_viewer(&volume);
    const vector shift = double_triple(iso_scene_get_format(shown.scene)->shift, 0);
    const deferred_picture made = defer(shown.scene, &camera);
    int64_t count = 0;
    for (int32_t i = 0; i < 100 * 100; ++i) {
      const float *fragment = fragment_at(&made, i % 100, i / 100);
      if (fragment[3] == ISO_NO_FRAGMENT)
        continue;
      ++count;
      const vector at = unproject(&camera, i % 100, i / 100, fabsf(fragment[3]));
      assert_near(distance(middle, at), 17.3, 0.03);
      const vector normal = times(outward / 17.3, minus(at, middle));
      assert_near(distance(float_triple(fragment, 0), normal), 0, 0.005);
      assert_near(fragment[4] + shift.x, at.x, 0.01);
      assert_near(fragment[5] + shift.y, at.y, 0.01);
      assert_true(fragment[3] * (float)outward > 0);
    }
    const picture seen = picture_of_scene(camera, shown.scene);
    assert_true(10 * count > 9 * covered_pixels(&seen));
    assert_true(5 * made.kept < count);
  }
}

static uint64_t hash_deferred(const void *volume) {
  const iso_camera camera = small_overview(volume);
  const deferred_picture made = defer(whole_viewer(volume).scene, &camera);
  return hash_bytes(
      hash_bytes(1, made.fragments, (size_t)made.deferred.fragment_count * sizeof(float[8])),
      made.vertices, (size_t)made.kept * sizeof(float[30]));
}

DEFINE_TEST(fragments_are_the_same_in_every_variant) {
  const iso_volume volume = sampled(waves, 50, 50, 50);
  assert_same_in_every_variant(hash_deferred, &volume);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(no_pixel_changes_in_any_kind_of_view),
      TEST(it_keeps_about_a_triangle_for_each_pixel),
      TEST(threads_change_nothing),
      TEST(fragments_and_the_triangles_that_are_left_make_the_picture),
      TEST(a_fragment_has_the_place_normal_and_side_of_a_sphere),
      TEST(fragments_are_the_same_in_every_variant),
  };
  return RUN_TESTS(tests);
}
