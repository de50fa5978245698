/* The kernel's triangles for every kind of field and grid, against brute force. */
#include "support/brute_force.h"

#include <float.h>
#include <sys/mman.h>

DEFINE_TEST(every_case_is_closed_and_faces_outward) {
  for (unsigned inside = 1; inside < 256; ++inside) {
    const iso_volume volume = blank_volume(ISO_UINT8, 4, 4, 4);
    uint8_t *values = samples_of(&volume);
    for (unsigned k = 0; k < 8; ++k)
      values[sample_id(&volume, 1 + (k & 1), 1 + (k >> 1 & 1), 1 + (k >> 2))] = inside >> k & 1;
    const surface made = checked_surface_at(&volume, 0.5);
    assert_watertight(&made);
    assert_true(enclosed_volume(&made) > 0);
  }
}

DEFINE_TEST(the_winding_of_every_case_agrees_with_its_normals) {
  for (unsigned inside = 1; inside < 255; ++inside)
    for (int mirrored = 0; mirrored < 2; ++mirrored) {
      uint8_t values[8];
      for (unsigned k = 0; k < 8; ++k)
        values[k] = inside >> k & 1;
      const iso_volume volume =
          on_grid(iso_volume_of(values, ISO_UINT8, 2, 2, 2), mirrored ? MIRRORED_GRID : PLAIN_GRID);
      const surface made = checked_surface_at(&volume, 0.5);
      assert_int_equal(made.triangle_count, triangles_in_case(inside));
      for (int64_t t = 0; t < made.triangle_count; ++t) {
        vector sum = {0, 0, 0};
        for (int k = 0; k < 3; ++k)
          sum = plus(sum, float_triple(made.mesh.normals, corner_of(&made, t, k)));
        assert_true(dot(sum, area_vector(&made, t)) > 0);
      }
    }
}

DEFINE_TEST(sizes_around_a_brick_lose_nothing) {
  static const int64_t sizes[] = {2, 3, 8, 9, 10, 17};
  for (size_t x = 0; x < COUNT_OF(sizes); ++x)
    for (size_t y = 0; y < COUNT_OF(sizes); ++y)
      for (size_t z = 0; z < COUNT_OF(sizes); ++z) {
        const iso_volume volume = sampled(noise, sizes[x], sizes[y], sizes[z]);
        checked_surface_at(&volume, 0.1);
      }
}

DEFINE_TEST(long_rows_lose_nothing) {
  static const iso_type types[] = {ISO_UINT8, ISO_INT16, ISO_FLOAT32, ISO_FLOAT64};
  for (size_t i = 0; i < COUNT_OF(types); ++i) {
    iso_volume volume = random_integers(types[i], 0, 100, 2500, 3, 2);
    /* Centred, where floats are finest. */
    volume.spacing[0] = 0.125;
    volume.first[0] = -1250;
    assert_true(checked_surface_at(&volume, 98.5).triangle_count > 0);
  }
}

static bool is_unsigned(iso_type type) {
  return type == ISO_UINT8 || type == ISO_UINT16 || type == ISO_UINT32 || type == ISO_UINT64;
}

DEFINE_TEST(every_type_keeps_its_sign) {
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const int span = iso_type_size(type) == 1 ? 256 : 65536;
    const int low = is_unsigned(type) ? 0 : -span / 2;
    const iso_volume volume = random_integers(type, low, low + span - 1, 27, 19, 18);
    checked_surface_at(&volume, low + 0.4 * span);
    checked_surface_at(&volume, low + 0.75 * span);
  }
}

DEFINE_TEST(a_large_offset_costs_no_precision) {
  static const struct {
    iso_type type;
    double offset;
  } trials[] = {{ISO_INT32, -2e9}, {ISO_UINT32, 4e9}, {ISO_FLOAT32, 1.6e7}, {ISO_FLOAT64, 1e9}};
  for (size_t i = 0; i < COUNT_OF(trials); ++i) {
    const iso_volume volume = blank_volume(trials[i].type, 19, 18, 18);
    for (int64_t k = 0; k < sample_count(&volume); ++k)
      write_value(trials[i].type, samples_of(&volume), k, trials[i].offset + random_between(-3, 3));
    assert_true(checked_surface_at(&volume, trials[i].offset + 0.3).triangle_count > 0);
  }
}

DEFINE_TEST(integers_that_no_double_holds_stay_distinct) {
  static const struct {
    iso_type type;
    uint64_t bits;
    double isovalue;
  } trials[] = {{ISO_INT64, 1ULL << 60, 0x1p60},
                {ISO_INT64, 0 - (1ULL << 62), -0x1p62},
                {ISO_UINT64, 3ULL << 62, 0x3p62}};
  const iso_volume small = random_integers(ISO_INT8, -9, 9, 19, 18, 10);
  const double *heights = heights_above(&small, 0);
  for (size_t i = 0; i < COUNT_OF(trials); ++i) {
    const iso_volume volume = blank_volume(trials[i].type, 19, 18, 10);
    for (int64_t k = 0; k < sample_count(&volume); ++k)
      ((uint64_t *)samples_of(&volume))[k] = trials[i].bits + (uint64_t)(int64_t)heights[k];
    const surface made = surface_at(&volume, trials[i].isovalue);
    assert_surface_of_heights(&made, &volume, heights, 1);
  }
}

DEFINE_TEST(tiny_and_huge_values_give_the_same_shape) {
  static const struct {
    iso_type type;
    double scale;
  } trials[] = {{ISO_FLOAT32, 0x1p-148}, {ISO_FLOAT32, 0x1p-105}, {ISO_FLOAT32, 0x1p-70},
                {ISO_FLOAT32, 0x1p70},   {ISO_FLOAT32, 0x1p121},  {ISO_FLOAT64, 0x1p-1000},
                {ISO_FLOAT64, 0x1p-140}, {ISO_FLOAT64, 0x1p125},  {ISO_FLOAT64, 0x1p1016}};
  allow_fallback();
  const iso_volume small = random_integers(ISO_INT8, -100, 100, 19, 18, 10);
  const double *values = heights_above(&small, 0);
  for (size_t i = 0; i < COUNT_OF(trials); ++i) {
    const iso_volume volume = blank_volume(trials[i].type, 19, 18, 10);
    for (int64_t k = 0; k < sample_count(&volume); ++k)
      write_value(trials[i].type, samples_of(&volume), k, values[k] * trials[i].scale);
    const surface made = surface_at(&volume, 40.5 * trials[i].scale);
    assert_surface_of_heights(&made, &volume, heights_above(&small, 40.5), trials[i].scale);
  }
}

DEFINE_TEST(an_isovalue_between_two_floats_separates_them) {
  const iso_volume volume = random_integers(ISO_FLOAT32, 0, 2, 10, 10, 10);
  const surface at_one = checked_surface_at(&volume, 1);
  const surface above_one = checked_surface_at(&volume, 1 + DBL_EPSILON);
  assert_int_not_equal(at_one.point_count, above_one.point_count);
}

DEFINE_TEST(components_and_magnitude_in_either_layout) {
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    iso_volume parts[3];
    const void *planes[3];
    const int64_t count = (int64_t)11 * 10 * 9;
    void *tuples = scratch(3 * count, iso_type_size(type));
    double *lengths = scratch(count, sizeof *lengths);
    for (int c = 0; c < 3; ++c) {
      parts[c] = random_integers(type, is_unsigned(type) ? 0 : -100, 100, 11, 10, 9);
      planes[c] = parts[c].field.data;
      for (int64_t i = 0; i < count; ++i) {
        write_value(type, tuples, 3 * i + c, read_value(type, planes[c], i));
        lengths[i] = hypot(lengths[i], read_value(type, planes[c], i));
      }
    }
    const iso_volume magnitude = iso_volume_of(lengths, ISO_FLOAT64, 11, 10, 9);
    const iso_array layouts[] = {{.type = type, .components = 3, .data = tuples},
                                 {.type = type, .components = 3, .planes = planes}};
    for (size_t i = 0; i < COUNT_OF(layouts); ++i)
      for (int32_t c = ISO_MAGNITUDE; c < 3; ++c) {
        iso_volume volume = magnitude;
        volume.field = layouts[i];
        volume.component = c;
        const surface made = surface_at(&volume, 70.3);
        assert_surface_of_heights(&made, &volume,
                                  heights_above(c < 0 ? &magnitude : &parts[c], 70.3), 1);
      }
  }
}

DEFINE_TEST(the_magnitude_of_one_component_keeps_its_sign) {
  iso_volume volume = sampled(noise, 9, 9, 9);
  volume.component = ISO_MAGNITUDE;
  assert_true(checked_surface_at(&volume, -0.2).triangle_count > 0);
}

static double mean_of_cells_around(const iso_volume *cells, int64_t x, int64_t y, int64_t z) {
  double sum = 0;
  int count = 0;
  for (int k = 0; k < 8; ++k) {
    const int64_t at[3] = {x - (k & 1), y - (k >> 1 & 1), z - (k >> 2)};
    bool exists = true;
    for (int axis = 0; axis < 3; ++axis)
      exists &= at[axis] >= 0 && at[axis] < cells->samples[axis];
    if (exists)
      sum +=
          read_value(cells->field.type, cells->field.data, sample_id(cells, at[0], at[1], at[2]));
    count += exists;
  }
  return sum / count;
}

DEFINE_TEST(a_field_on_cells_is_averaged_and_rounded) {
  for (iso_type type = 0; type < ISO_TYPE_COUNT; ++type) {
    const int64_t nz = type % 2 ? 2 : 11;
    const iso_volume cells = random_integers(type, is_unsigned(type) ? 0 : -50, 99, 17, 9, nz - 1);
    iso_volume volume = blank_volume(type, 18, 10, nz);
    for (int64_t i = 0; i < sample_count(&volume); ++i) {
      const double mean = mean_of_cells_around(&cells, i % 18, i / 18 % 10, i / 180);
      write_value(type, samples_of(&volume), i, type >= ISO_FLOAT32 ? mean : round(mean));
    }
    const double *heights = heights_above(&volume, 40.3);
    volume.field = cells.field;
    volume.field.on_cells = true;
    const surface made = surface_at(&volume, 40.3);
    assert_surface_of_heights(&made, &volume, heights, 1);
  }
}

DEFINE_TEST(every_grid_places_points_and_gradients) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(noise, 19, 18, 20), kind);
    checked_surface_at(&volume, 0.2);
  }
}

DEFINE_TEST(a_ball_faces_outward_on_every_grid) {
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(sampled(ball, 21, 21, 21), kind);
    const vector centre = sample_position(&volume, sample_id(&volume, 10, 10, 10));
    const surface made = surface_at(&volume, 0.01);
    assert_watertight(&made);
    assert_int_equal(2 * made.point_count - made.triangle_count, 4); /* Euler, for a sphere */
    for (int64_t t = 0; t < made.triangle_count; ++t) {
      const int64_t point = corner_of(&made, t, 0);
      const vector outward = minus(point_of(&made, point), centre);
      assert_true(dot(area_vector(&made, t), outward) > 0);
      assert_true(dot(float_triple(made.mesh.normals, point), outward) > 0);
    }
  }
}

DEFINE_TEST(a_linear_field_has_its_own_gradient_on_every_grid) {
  const vector slope = {2, -3, 0.5};
  for (grid kind = 0; kind < GRID_COUNT; ++kind) {
    const iso_volume volume = on_grid(blank_volume(ISO_FLOAT64, 19, 12, 10), kind);
    const vector centre = sample_position(&volume, sample_id(&volume, 9, 6, 5));
    for (int64_t i = 0; i < sample_count(&volume); ++i)
      ((double *)samples_of(&volume))[i] = dot(slope, minus(sample_position(&volume, i), centre));
    const surface made = surface_at(&volume, 0.3);
    assert_true(made.point_count > 100);
    for (int64_t p = 0; p < made.point_count; ++p) {
      assert_near(dot(slope, minus(point_of(&made, p), centre)), 0.3, 1e-4);
      assert_near(distance(float_triple(made.mesh.gradients, p), slope), 0, 1e-4);
    }
  }
}

/* In any order. */
static uint64_t hash_points_and_normals(const surface *of) {
  uint64_t sum = 0;
  for (int64_t p = 0; p < of->point_count; ++p)
    sum += hash_bytes(hash_bytes(1, (const double *)of->mesh.points + 3 * p, sizeof(double[3])),
                      of->mesh.normals + 3 * p, sizeof(float[3]));
  return sum;
}

DEFINE_TEST(nan_beyond_a_plane_equals_the_volume_cut_there) {
  const iso_volume volume = sampled(ball, 24, 24, 24);
  const iso_volume cut = blank_volume(ISO_FLOAT32, 14, 24, 24);
  float *values = samples_of(&volume);
  for (int64_t i = 0; i < sample_count(&volume); ++i)
    if (i % 24 < 14)
      ((float *)samples_of(&cut))[i / 24 * 14 + i % 24] = values[i];
    else
      values[i] = NAN;
  const surface actual = checked_surface_at(&volume, 0);
  const surface expected = checked_surface_at(&cut, 0);
  assert_int_equal(actual.point_count, expected.point_count);
  assert_int_equal(actual.triangle_count, expected.triangle_count);
  assert_int_equal(hash_points_and_normals(&actual), hash_points_and_normals(&expected));
}

DEFINE_TEST(scattered_nan_and_infinities_only_leave_holes) {
  static const double bad[] = {NAN, -NAN, INFINITY, -INFINITY};
  for (iso_type type = ISO_FLOAT32; type <= ISO_FLOAT64; ++type)
    for (int64_t count = 4; count < 2000; count *= 7) {
      const iso_volume volume = random_integers(type, -99, 99, 26, 25, 18);
      for (int64_t i = 0; i < count; ++i)
        write_value(type, samples_of(&volume), random_below(sample_count(&volume)), bad[i % 4]);
      const surface made = checked_surface_at(&volume, 0.5);
      assert_int_equal(defects_of(&made).unused_points, 0);
    }
}

/* The lowest bit is set everywhere and is not in the mask. */
static iso_flags random_flags(int64_t count, int64_t one_in) {
  uint8_t *bytes = scratch(count, 1);
  for (int64_t i = 0; i < count; ++i)
    bytes[i] = random_below(one_in) == 0 ? 3 : 1;
  return (iso_flags){bytes, 6};
}

DEFINE_TEST(flagged_samples_and_cells_are_left_out) {
  for (int64_t one_in = 3; one_in < 3000; one_in *= 9) {
    iso_volume volume = random_integers(ISO_INT16, -99, 99, 26, 25, 18);
    volume.skipped_cells = random_flags(cell_count(&volume), one_in);
    checked_surface_at(&volume, 0.5);
    volume.missing_samples = random_flags(sample_count(&volume), 4 * one_in);
    const surface made = checked_surface_at(&volume, 0.5);
    assert_int_equal(defects_of(&made).unused_points, 0);
  }
}

/* The same for the same triangles in any order. */
static uint64_t sum_of_triangles(const surface *of) {
  uint64_t sum = 0;
  for (int64_t t = 0; t < of->triangle_count; ++t) {
    uint64_t hash = 1;
    for (int k = 0; k < 3; ++k) {
      const int64_t point = corner_of(of, t, k);
      const vector both[2] = {point_of(of, point), float_triple(of->mesh.normals, point)};
      hash = hash_bytes(hash, both, sizeof both);
    }
    sum += hash;
  }
  return sum;
}

/* The slices from first to last, where one layer of cells is a ghost. */
static surface piece_of(iso_volume whole, int64_t first, int64_t last, int64_t ghost) {
  const int64_t layer = (whole.samples[0] - 1) * (whole.samples[1] - 1);
  iso_volume piece = whole;
  piece.field.data = (const float *)whole.field.data + sample_id(&whole, 0, 0, first);
  piece.first[2] += first;
  piece.samples[2] = last - first + 1;
  uint8_t *ghosts = scratch(cell_count(&piece), 1);
  memset(ghosts + (ghost - first) * layer, 1, (size_t)layer);
  piece.skipped_cells = (iso_flags){ghosts, 1};
  return surface_at(&piece, 0);
}

DEFINE_TEST(pieces_with_ghost_cells_add_up_to_the_whole) {
  const iso_volume volume = on_grid(sampled(waves, 20, 19, 30), ROTATED_GRID);
  const surface whole = surface_at(&volume, 0);
  for (int64_t seam = 7; seam < 18; ++seam) {
    const surface lower = piece_of(volume, 0, seam + 1, seam);
    const surface upper = piece_of(volume, seam - 1, 29, seam - 1);
    assert_int_equal(lower.triangle_count + upper.triangle_count, whole.triangle_count);
    assert_int_equal(sum_of_triangles(&lower) + sum_of_triangles(&upper), sum_of_triangles(&whole));
  }
}

DEFINE_TEST(samples_that_equal_the_isovalue_leave_no_crack) {
  for (int64_t side = 8; side < 30; side += 3) {
    const iso_volume volume = ties_in_zeros(side);
    const surface made = checked_surface_at(&volume, 2);
    assert_watertight(&made);
  }
}

DEFINE_TEST(the_far_corner_of_more_than_two_billion_samples) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  skip();
#endif
  const int64_t nx = 2048;
  const int64_t ny = 1024;
  const int64_t nz = 1040;
  const size_t size = (size_t)(nx * ny * nz);
  uint8_t *values =
      mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  assert_true(values != MAP_FAILED);
#ifdef MADV_HUGEPAGE
  (void)madvise(values, size, MADV_HUGEPAGE); /* one page of zeros then serves 2 MB of reads */
#endif
  iso_volume volume = iso_volume_of(values, ISO_UINT8, nx, ny, nz);
  memcpy(volume.first, (int64_t[]){16 - nx, 16 - ny, 16 - nz}, sizeof volume.first);
  const iso_volume smooth = sampled(ball, 16, 16, 16);
  const iso_volume corner = blank_volume(ISO_UINT8, 16, 16, 16);
  for (int64_t i = 0; i < sample_count(&corner); ++i) {
    const uint8_t value =
        (uint8_t)fmax(0, 50 + 200 * read_value(ISO_FLOAT32, smooth.field.data, i));
    ((uint8_t *)samples_of(&corner))[i] = value;
    values[sample_id(&volume, nx - 16 + i % 16, ny - 16 + i / 16 % 16, nz - 16 + i / 256)] = value;
  }
  const surface actual = surface_at(&volume, 50.5);
  const surface expected = checked_surface_at(&corner, 50.5);
  assert_int_equal(munmap(values, size), 0);
  assert_int_equal(actual.triangle_count, expected.triangle_count);
  assert_int_equal(sum_of_triangles(&actual), sum_of_triangles(&expected));
  for (int64_t p = 0; p < actual.point_count; ++p) {
    assert_true(actual.mesh.sample_ids[p] > INT32_MAX);
    assert_near(distance(sample_position(&volume, actual.mesh.sample_ids[p]), point_of(&actual, p)),
                0, 0.5001);
  }
}

int main(int argc, char **argv) {
  if (argc > 1 && strcmp(argv[1], "device") == 0)
    use_device();
  const struct CMUnitTest tests[] = {
      TEST(every_case_is_closed_and_faces_outward),
      TEST(the_winding_of_every_case_agrees_with_its_normals),
      TEST(sizes_around_a_brick_lose_nothing),
      TEST(long_rows_lose_nothing),
      TEST(every_type_keeps_its_sign),
      TEST(a_large_offset_costs_no_precision),
      TEST(integers_that_no_double_holds_stay_distinct),
      TEST(tiny_and_huge_values_give_the_same_shape),
      TEST(an_isovalue_between_two_floats_separates_them),
      TEST(components_and_magnitude_in_either_layout),
      TEST(the_magnitude_of_one_component_keeps_its_sign),
      TEST(a_field_on_cells_is_averaged_and_rounded),
      TEST(every_grid_places_points_and_gradients),
      TEST(a_ball_faces_outward_on_every_grid),
      TEST(a_linear_field_has_its_own_gradient_on_every_grid),
      TEST(nan_beyond_a_plane_equals_the_volume_cut_there),
      TEST(scattered_nan_and_infinities_only_leave_holes),
      TEST(flagged_samples_and_cells_are_left_out),
      TEST(pieces_with_ghost_cells_add_up_to_the_whole),
      TEST(samples_that_equal_the_isovalue_leave_no_crack),
      TEST(the_far_corner_of_more_than_two_billion_samples),
  };
  return RUN_TESTS(tests);
}
