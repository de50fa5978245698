/* What the sieve keeps gives the scene's picture, in a rasteriser that rounds in another way. */

#include "support/check.h"
#include "support/details.h"
#include "support/pictures.h"

#include <isosight/sieve.h>

static void destroy_sieve(void *sieve) {
  iso_sieve_destroy(sieve);
}

static surface sifted(const iso_scene *scene, const iso_camera *camera) {
  iso_sieve *sieve = NULL;
  assert_ok(iso_sieve_create(&sieve));
  release_after_test(destroy_sieve, sieve);
  assert_ok(iso_sieve_run(sieve, scene, camera));

  const size_t count = iso_scene_drawn_count(scene);
  uint32_t *bases = scratch((int64_t)count + 1, sizeof *bases);
  for (size_t i = 0; i < count; ++i)
    bases[i + 1] = bases[i] + iso_scene_drawn(scene)[i]->vertex_count;
  const int64_t kept = iso_sieve_kept_before(sieve, count);
  uint32_t *indices = scratch(3 * kept, sizeof *indices);
  iso_sieve_write(sieve, bases, indices);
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

DEFINE_TEST(no_pixel_changes_in_any_kind_of_view) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume =
        on_grid(kind % 2 ? sampled(waves, 40, 37, 33) : sampled(noise, 20, 21, 22), kind);
    const viewer shown = whole_viewer(&volume);
    for (view_kind view = 0; view < VIEW_KIND_COUNT; ++view) {
      pose from = random_pose(&volume, view);
      from.width = (int32_t)(20 + random_below(100));
      from.height = from.width * 3 / 4;
      const iso_camera camera = camera_of(from);
      (void)iso_select_isa((iso_isa)(view % ISO_ISA_COUNT));
      const surface kept = sifted(shown.scene, &camera);
      const picture expected = picture_of_scene(camera, shown.scene);
      const picture actual = picture_of_surface(camera, &kept);
      assert_int_equal(differing_pixels(&actual, &expected), 0);
    }
  }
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
  assert_in_range(sifted(shown.scene, &camera).triangle_count, 1, 2 * covered_pixels(&seen));
}

static uint64_t hash_kept(const void *volume) {
  const iso_camera camera = small_overview(volume);
  const surface kept = sifted(whole_viewer(volume).scene, &camera);
  return hash_bytes(1, kept.mesh.points, (size_t)kept.triangle_count * sizeof(double[9]));
}

DEFINE_TEST(threads_change_nothing) {
  const iso_volume volume = sampled(waves, 50, 50, 50);
  iso_set_thread_count(1);
  const uint64_t alone = hash_kept(&volume);
  iso_set_thread_count(5);
  assert_int_equal(hash_kept(&volume), alone);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(no_pixel_changes_in_any_kind_of_view),
      TEST(it_keeps_about_a_triangle_for_each_pixel),
      TEST(threads_change_nothing),
  };
  return RUN_TESTS(tests);
}
