/* Cells that merge within an error bound. */
#include "support/details.h"

static double rough_ball(vector at) {
  return ball(at) + 0.03 * noise(at);
}

/* Trilinear, so that interpolation is exact, and yet curved. */
static double saddle(vector at) {
  return at.x * at.y * at.z + 0.3 * at.x * at.y - 0.02;
}

static double steps(vector at) {
  return round(4 * waves(at)) / 4;
}

static shape *const SHAPES[] = {waves, rough_ball, saddle, shells, steps, noise};

static surface merged(const iso_volume *volume, double percent) {
  return surface_in_detail(volume, 0,
                           (iso_detail){ISO_DETAIL_ERROR_BOUND, .error_percent = percent});
}

static int64_t component_count(const surface *of) {
  const int64_t *roots = components_of(of);
  int64_t count = 0;
  for (int64_t p = 0; p < of->point_count; ++p)
    count += roots[p] == p;
  return count;
}

static int64_t euler_characteristic(const surface *of) {
  return of->point_count - (3 * of->triangle_count + defects_of(of).open_edges) / 2 +
         of->triangle_count;
}

DEFINE_TEST(the_topology_stays_and_no_point_is_new) {
  static const double percents[] = {0.3, 1.5, 6, 30, 1000};
  for (int i = 0; i < 30; ++i) {
    iso_volume volume = on_grid(awkward_volume(SHAPES[i % 6], 49), (grid)random_below(GRID_COUNT));
    if (random_below(3))
      volume = closed(volume);
    const surface full = surface_at(&volume, 0);
    const surface made = merged(&volume, percents[i % 5]);
    const defects found = defects_of(&made);
    assert_int_equal(found.open_edges, defects_of(&full).open_edges);
    assert_int_equal(found.crowded_edges + found.doubled_faces + found.unused_points, 0);
    assert_int_equal(component_count(&made), component_count(&full));
    assert_int_equal(euler_characteristic(&made), euler_characteristic(&full));
    const bool *old = points_also_in(&made, &full);
    for (int64_t p = 0; p < made.point_count; ++p)
      assert_true(old[p]);
  }
}

/* Trilinear, on a grid with rising coordinates along the world's axes. */
static double field_at(const iso_volume *volume, vector at) {
  const double position[3] = {at.x, at.y, at.z};
  int64_t cell[3] = {0, 0, 0};
  double share[3];
  for (int axis = 0; axis < 3; ++axis) {
    while (cell[axis] + 2 < volume->samples[axis] &&
           axis_position(volume, axis, cell[axis] + 1) < position[axis])
      ++cell[axis];
    const double low = axis_position(volume, axis, cell[axis]);
    share[axis] = (position[axis] - low) / (axis_position(volume, axis, cell[axis] + 1) - low);
  }
  double value = 0;
  for (int k = 0; k < 8; ++k)
    value += read_value(ISO_FLOAT32, samples_of(volume),
                        sample_id(volume, cell[0] + k % 2, cell[1] + k / 2 % 2, cell[2] + k / 4)) *
             (k & 1 ? share[0] : 1 - share[0]) * (k & 2 ? share[1] : 1 - share[1]) *
             (k & 4 ? share[2] : 1 - share[2]);
  return value;
}

/* Over points that include the centroid and the middles of the sides. */
static double deviation(const iso_volume *volume, const surface *of, int64_t triangle) {
  const vector a = point_of(of, corner_of(of, triangle, 0));
  const vector u = minus(point_of(of, corner_of(of, triangle, 1)), a);
  const vector v = minus(point_of(of, corner_of(of, triangle, 2)), a);
  double most = 0;
  for (int i = 0; i <= 6; ++i)
    for (int j = 0; i + j <= 6; ++j)
      most =
          fmax(most, fabs(field_at(volume, plus(a, plus(times(i / 6.0, u), times(j / 6.0, v))))));
  return most;
}

DEFINE_TEST(every_new_triangle_keeps_the_bound) {
  static const double percents[] = {0.05, 0.3, 1.5, 6};
  int64_t saved = 0;
  for (int i = 0; i < 20; ++i) {
    const iso_volume volume =
        on_grid(awkward_volume(SHAPES[i % 5], 41), random_below(3) ? PLAIN_GRID : RECTILINEAR_GRID);
    double range[2];
    assert_true(iso_index_range(built_index(&volume), range));
    const double bound = (range[1] - range[0]) * percents[i % 4] / 100;
    const surface full = surface_at(&volume, 0);
    const surface made = merged(&volume, percents[i % 4]);
    saved += full.triangle_count - made.triangle_count;
    /* A cell that is not merged has the full mesh's triangles, and so their deviation. */
    double *own = scratch(cell_count(&volume), sizeof *own);
    for (int64_t t = 0; t < full.triangle_count; ++t)
      own[full.mesh.cell_ids[t]] = fmax(own[full.mesh.cell_ids[t]], deviation(&volume, &full, t));
    for (int64_t t = 0; t < made.triangle_count; ++t)
      assert_near(deviation(&volume, &made, t), 0, fmax(bound, own[made.mesh.cell_ids[t]]) + 1e-5);
  }
  assert_true(saved > 1000);
}

DEFINE_TEST(a_looser_bound_leaves_fewer_triangles) {
  const iso_volume volume = sampled(ball, 80, 80, 80);
  const int64_t all = surface_at(&volume, 0).triangle_count;
  int64_t before = all;
  for (int i = 0; i < 6; ++i) {
    const int64_t count = merged(&volume, ldexp(0.05, i)).triangle_count;
    assert_true(count <= before);
    before = count;
  }
  assert_true(before < all / 20);
}

DEFINE_TEST(no_error_leaves_noise_alone_and_merges_a_plane) {
  const iso_volume rough = sampled(noise, 26, 33, 18);
  assert_int_equal(merged(&rough, 0).triangle_count, surface_at(&rough, 0).triangle_count);
  const iso_volume ramp = blank_volume(ISO_FLOAT32, 49, 49, 49);
  for (int64_t i = 0; i < sample_count(&ramp); ++i)
    write_value(ISO_FLOAT32, samples_of(&ramp), i,
                dot(sample_position(&ramp, i), (vector){1, 3, 7}) - 250.5);
  assert_true(merged(&ramp, 0).triangle_count < surface_at(&ramp, 0).triangle_count / 8);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_topology_stays_and_no_point_is_new),
      TEST(every_new_triangle_keeps_the_bound),
      TEST(a_looser_bound_leaves_fewer_triangles),
      TEST(no_error_leaves_noise_alone_and_merges_a_plane),
  };
  return RUN_TESTS(tests);
}
