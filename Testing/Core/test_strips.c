#include "support/details.h"

#include <stdlib.h>

static iso_strips strips_of(const surface *of) {
  iso_strips made;
  assert_ok(iso_mesh_strip(&of->mesh, of->triangle_count, &made));
  release_after_test(iso_free, made.offsets);
  release_after_test(iso_free, made.vertices);
  return made;
}

typedef struct triangle {
  int64_t corners[3];
} triangle;

/* Turned so that the least id comes first, which keeps the winding. */
static triangle wound(int64_t a, int64_t b, int64_t c) {
  return a < b && a < c ? (triangle){{a, b, c}}
         : b < c        ? (triangle){{b, c, a}}
                        : (triangle){{c, a, b}};
}

static int by_bytes(const void *a, const void *b) {
  return memcmp(a, b, sizeof(triangle));
}

/* By OpenGL's rule for strips. Returns their number. */
static int64_t assert_strips_are_the_triangles(surface of) {
  const iso_strips strips = strips_of(&of);
  const size_t count = (size_t)of.triangle_count;
  triangle *expected = scratch(of.triangle_count, sizeof *expected);
  triangle *actual = scratch(of.triangle_count, sizeof *actual);
  for (int64_t t = 0; t < of.triangle_count; ++t)
    expected[t] = wound(corner_of(&of, t, 0), corner_of(&of, t, 1), corner_of(&of, t, 2));
  size_t found = 0;
  assert_int_equal(strips.offsets[0], 0);
  for (int64_t s = 0; s < strips.count; ++s) {
    const int64_t *ids = strips.vertices + strips.offsets[s];
    const int64_t size = strips.offsets[s + 1] - strips.offsets[s];
    assert_true(size >= 3);
    for (int64_t i = 0; i + 2 < size; ++i) {
      if (ids[i] == ids[i + 2])
        continue;
      assert_true(found < count);
      actual[found++] = wound(ids[i + i % 2], ids[i + 1 - i % 2], ids[i + 2]);
    }
  }
  assert_int_equal(found, count);
  qsort(expected, count, sizeof *expected, by_bytes);
  qsort(actual, count, sizeof *actual, by_bytes);
  assert_true(memcmp(actual, expected, count * sizeof *actual) == 0);
  return strips.count;
}

DEFINE_TEST(strips_are_the_same_triangles_wound_alike) {
  for (int i = 0; i < 18; ++i) {
    const iso_volume volume =
        on_grid(awkward_volume(i % 2 ? noise : waves, i % 2 ? 26 : 49), (grid)(i % GRID_COUNT));
    assert_strips_are_the_triangles(surface_in_detail(&volume, 0, random_detail(&volume)));
  }
}

DEFINE_TEST(collapsed_edges_that_many_triangles_share_do_no_harm) {
  const iso_volume volume = ties_in_zeros(20);
  surface made = surface_at(&volume, 2);
  assert_strips_are_the_triangles(made);
  assert_ok(iso_mesh_remove_degenerate(&made.mesh, &made.point_count, &made.triangle_count));
  assert_strips_are_the_triangles(made);
}

DEFINE_TEST(strips_on_a_smooth_surface_are_long) {
  for (int i = 0; i < 2; ++i) {
    const iso_volume volume = sampled(i ? waves : ball, 70, 70, 70);
    const surface made = surface_at(&volume, 0);
    /* Turns do not count toward the length. */
    assert_in_range(assert_strips_are_the_triangles(made), 1, made.triangle_count / 13);
  }
}

static uint64_t hash_strips(const void *of) {
  const iso_strips strips = strips_of(of);
  return hash_bytes(hash_bytes(1, strips.offsets, (size_t)(strips.count + 1) * sizeof(int64_t)),
                    strips.vertices, (size_t)strips.offsets[strips.count] * sizeof(int64_t));
}

DEFINE_TEST(threads_and_the_id_type_change_no_byte) {
  const iso_volume volume = sampled(waves, 70, 70, 70);
  surface made = surface_at(&volume, 0);
  assert_same_in_every_variant(hash_strips, &made);
  const uint64_t expected = hash_strips(&made);
  int32_t *narrow = scratch(3 * made.triangle_count, sizeof *narrow);
  for (int64_t i = 0; i < 3 * made.triangle_count; ++i)
    narrow[i] = (int32_t)corner_of(&made, i / 3, (int)(i % 3));
  made.mesh.corners = narrow;
  made.mesh.id_type = ISO_INT32;
  assert_int_equal(hash_strips(&made), expected);
}

DEFINE_TEST(an_empty_mesh_has_no_strips) {
  const iso_volume volume = sampled(ball, 9, 9, 9);
  assert_int_equal(assert_strips_are_the_triangles(surface_at(&volume, 5)), 0);
  assert_int_equal(strips_of(&(surface){.mesh.id_type = ISO_INT64}).count, 0);
}

DEFINE_TEST(bad_arguments_are_refused) {
  int64_t corners[3] = {0, 1, 2};
  const iso_mesh mesh = {.id_type = ISO_INT64, .corners = corners};
  iso_strips strips;
  assert_int_equal(iso_mesh_strip(NULL, 1, &strips), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_mesh_strip(&mesh, 1, NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_mesh_strip(&mesh, -1, &strips), ISO_BAD_ARGUMENT);
  assert_int_equal(
      iso_mesh_strip(&(iso_mesh){.id_type = ISO_UINT8, .corners = corners}, 1, &strips),
      ISO_BAD_ARGUMENT);
  assert_int_equal(iso_mesh_strip(&(iso_mesh){.id_type = ISO_INT64}, 1, &strips), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(strips_are_the_same_triangles_wound_alike),
      TEST(collapsed_edges_that_many_triangles_share_do_no_harm),
      TEST(strips_on_a_smooth_surface_are_long),
      TEST(threads_and_the_id_type_change_no_byte),
      TEST(an_empty_mesh_has_no_strips),
      TEST(bad_arguments_are_refused),
  };
  return RUN_TESTS(tests);
}
