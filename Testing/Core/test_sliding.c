/* However the isovalue moves, the surface is that of a new extraction. */

#include "support/brute_force.h"
#include "support/check.h"
#include "support/details.h"
#include "support/pictures.h"
#include "support/stores.h"
#include "support/wires.h"

#include <isosight/slider.h>

#include <stdlib.h>
#include <string.h>

static const vector ASLANT = {1, 2, 3};

/* Waves with values from 0 to about 60. */
static iso_volume terrain(iso_type type, int64_t nx, int64_t ny, int64_t nz) {
  const iso_volume smooth = sampled(waves, nx, ny, nz);
  const iso_volume volume = blank_volume(type, nx, ny, nz);
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    const double value = 30 + 19 * read_value(ISO_FLOAT32, smooth.field.data, i);
    write_value(type, samples_of(&volume), i, type >= ISO_FLOAT32 ? value : round(value));
  }
  return volume;
}

static double moved(const iso_volume *volume, double from) {
  const double sample =
      read_value(volume->field.type, volume->field.data, random_below(sample_count(volume)));
  switch (from > 0 && from < 60 ? random_below(14) : 0) {
  case 0:
    return random_between(5, 55);
  case 1:
    return isfinite(sample) ? sample : from;
  case 2:
    return round(from);
  case 3:
    return random_below(2) ? -7 : 1e3;
  case 4:
    return from + random_between(-2, 2);
  case 5:
    return from;
  default:
    return from + random_between(-1, 1) * pow(10, random_between(-5, -0.5));
  }
}

static void destroy_slider(void *slider) {
  iso_slider_destroy(slider);
}

static iso_slider *new_slider(void) {
  iso_slider *slider = NULL;
  assert_ok(iso_slider_create(&slider));
  release_after_test(destroy_slider, slider);
  return slider;
}

static iso_slide slid(iso_slider *slider, const iso_mesh_request *request) {
  iso_slide slide;
  assert_ok(iso_slider_plan(slider, request, 0, 1, NULL, &slide));
  return slide;
}

typedef struct walk {
  int kept;    /* moves that kept the triangles */
  int changed; /* moves that made only a part of them again */
} walk;

/* The request may be of a store of that volume. */
static walk assert_mesh_follows(const iso_volume *volume, const iso_volume *source,
                                const iso_index *index, int32_t count) {
  iso_slider *slider = new_slider();
  double isovalues[] = {30.25, 21.5};
  const iso_mesh_request request = {source, index, isovalues, .isovalue_count = count};
  const iso_mesh_request anew = {volume, built_index(volume), isovalues, .isovalue_count = count};
  iso_mesh earlier = {0};
  walk taken = {0, 0};
  for (int move = 0; move < 30; ++move) {
    const iso_slide slide = slid(slider, &request);
    surface made = unfilled_surface(slide.plan);
    const double *positions = add_channel(&made, position_array(volume));
    made.mesh.channel_count = source == volume;
    if (slide.keeps_triangles && move % 3) {
      made.mesh.corners = made.mesh.offsets = made.mesh.cell_ids = NULL;
      ++taken.kept;
    }
    assert_ok(iso_mesh_fill(slide.plan, &made.mesh, NULL));
    if (made.mesh.corners)
      earlier = made.mesh;
    made.mesh.corners = earlier.corners;
    made.mesh.cell_ids = earlier.cell_ids;
    const surface expected = filled_surface(planned(&anew));
    assert_same_triangles(volume, &made, &expected);
    for (int64_t p = 0; source == volume && p < made.point_count; ++p)
      assert_near(distance(double_triple(positions, p), point_of(&made, p)), 0, 1e-4);
    taken.changed += slide.cells_touched > 0 && slide.cells_touched < made.triangle_count / 5;
    double *changed = &isovalues[random_below(count)];
    *changed = moved(volume, *changed);
  }
  return taken;
}

DEFINE_TEST(a_mesh_follows_any_moves_on_every_type_and_grid) {
  for (int i = 0; i < ISO_TYPE_COUNT; ++i) {
    const iso_volume volume =
        on_grid(terrain((iso_type)i, 29 + i, 17, 18), (grid)(i % DISTANT_GRID));
    const walk taken = assert_mesh_follows(&volume, &volume, built_index(&volume), 1 + i % 2);
    assert_true(taken.kept > 0);
    assert_true(taken.changed > 0 || i < ISO_FLOAT32);
  }
}

DEFINE_TEST(a_mesh_follows_around_gaps_and_in_a_store) {
  iso_volume volume = terrain(ISO_FLOAT32, 36, 12, 17);
  for (int i = 0; i < 40; ++i)
    ((float *)samples_of(&volume))[random_below(sample_count(&volume))] = NAN;
  assert_mesh_follows(&volume, &volume, built_index(&volume), 1);
  volume = terrain(ISO_INT16, 36, 12, 17);
  const iso_part part = stored_part(cursor_of(&volume), 0);
  assert_mesh_follows(&volume, &part.volume, part.index, 1);
}

DEFINE_TEST(a_thousand_small_moves_leave_no_drift_and_touch_few_cells) {
  const iso_volume volume = terrain(ISO_FLOAT32, 25, 25, 25);
  iso_slider *slider = new_slider();
  double isovalue = 30;
  const iso_mesh_request request = {&volume, built_index(&volume), &isovalue, .isovalue_count = 1};
  const int64_t at_first = slid(slider, &request).cells_touched;
  const iso_mesh room = {ISO_FLOAT32, ISO_INT32,
                         .points = scratch(9 * sample_count(&volume), sizeof(float)),
                         .corners = scratch(15 * sample_count(&volume), sizeof(int32_t))};
  int64_t touched = 0;
  for (int move = 0; move < 1000; ++move) {
    isovalue += 1e-3;
    const iso_slide slide = slid(slider, &request);
    assert_ok(iso_mesh_fill(slide.plan, &room, NULL));
    touched += slide.cells_touched;
  }
  assert_in_range(touched, 1, 1000 * at_first / 10);
  const surface made = filled_surface(slid(slider, &request).plan);
  const surface expected = surface_at(&volume, isovalue);
  assert_same_triangles(&volume, &made, &expected);
}

static unsigned case_of(const iso_volume *volume, int64_t cell, double isovalue) {
  const int64_t nx = volume->samples[0] - 1;
  const int64_t ny = volume->samples[1] - 1;
  unsigned inside = 0;
  for (int i = 0; i < 8; ++i)
    inside |= (unsigned)(read_value(volume->field.type, volume->field.data,
                                    sample_id(volume, cell % nx + i % 2, cell / nx % ny + i / 2 % 2,
                                              cell / nx / ny + i / 4)) >= isovalue)
              << i;
  return inside;
}

/* Small steps over many levels of whole numbers, which stop on sample values, turn back, and leave
 * the first change lists. Returns a hash of every byte on the way. */
static uint64_t walk_in_small_steps(const void *context) {
  const iso_volume *volume = context;
  iso_slider *slider = new_slider();
  double isovalue = 0.5;
  const iso_mesh_request request = {volume, built_index(volume), &isovalue, .isovalue_count = 1};
  uint64_t hash = 0;
  for (int move = 0; move < 32; ++move) {
    const double earlier = isovalue;
    isovalue += move % 16 == 3 ? -4.5 : 6.5;
    const iso_slide slide = slid(slider, &request);
    const surface made = filled_surface(slide.plan);
    const surface expected = surface_at(volume, isovalue);
    assert_same_triangles(volume, &made, &expected);
    uint8_t *marks = scratch(made.triangle_count, 1);
    assert_ok(iso_mesh_mark_changes(slide.plan, &earlier, marks));
    for (int64_t t = 0; t < made.triangle_count; t += 7)
      assert_int_equal(marks[t], case_of(volume, made.mesh.cell_ids[t], earlier) !=
                                     case_of(volume, made.mesh.cell_ids[t], isovalue));
    int64_t changed = 0;
    for (int64_t cell = 0; cell < cell_count(volume); ++cell) {
      const unsigned inside = case_of(volume, cell, isovalue);
      changed += inside % 0xff && inside != case_of(volume, cell, earlier);
    }
    if (move > 1)
      assert_int_equal(slide.cells_touched, changed);
    assert_in_range(iso_slider_bytes(slider), 1, 160 * made.point_count);
    hash = hash * 31 + hash_surface(&made);
  }
  return hash;
}

DEFINE_TEST(a_move_makes_only_the_changed_cells_again_and_the_same_bytes_in_every_variant) {
  /* The last regions along x and y have only a face. */
  const iso_volume smooth = sampled(waves, 32, 31, 18);
  const iso_volume volume = blank_volume(ISO_INT16, 32, 31, 18);
  for (int64_t i = 0; i < sample_count(&volume); ++i)
    write_value(ISO_INT16, samples_of(&volume), i,
                round(900 * read_value(ISO_FLOAT32, smooth.field.data, i)));
  assert_same_in_every_variant(walk_in_small_steps, &volume);
}

DEFINE_TEST(sliding_waits_after_a_failure_and_then_begins_again) {
  const iso_volume volume = terrain(ISO_FLOAT32, 70, 40, 40);
  /* A plateau just ahead has more samples than change lists may hold. */
  for (int64_t i = 0; i < sample_count(&volume); ++i)
    ((float *)samples_of(&volume))[i] = fminf(((const float *)volume.field.data)[i], 20);
  iso_slider *slider = new_slider();
  double isovalue = 19.985;
  const iso_mesh_request request = {&volume, built_index(&volume), &isovalue, .isovalue_count = 1};
  slid(slider, &request);
  const size_t without_lists = iso_slider_bytes(slider);
  isovalue = 19.995;
  slid(slider, &request);
  int waited = 0;
  for (isovalue = 12; waited < 100 && iso_slider_bytes(slider) == without_lists; ++waited) {
    isovalue += 0.01;
    slid(slider, &request);
  }
  assert_int_equal(waited, 33);
}

DEFINE_TEST(a_large_surface_slides_and_a_long_move_frees_its_memory) {
  const iso_volume volume = sampled(noise, 50, 40, 30);
  iso_slider *slider = new_slider();
  double isovalue = 0;
  const iso_mesh_request request = {&volume, built_index(&volume), &isovalue, .isovalue_count = 1};
  const int64_t all = slid(slider, &request).cells_touched;
  const size_t at_first = iso_slider_bytes(slider);
  for (int move = 0; move < 3; ++move) {
    isovalue += 0.002;
    assert_true(slid(slider, &request).cells_touched < all / 10 || move == 0);
  }
  const surface made = filled_surface(slid(slider, &request).plan);
  const surface expected = surface_at(&volume, isovalue);
  assert_same_triangles(&volume, &made, &expected);
  assert_true(made.point_count > 1 << 16 && iso_slider_bytes(slider) > 100 * at_first);
  isovalue = 0.4;
  slid(slider, &request);
  assert_int_equal(iso_slider_bytes(slider), at_first);
}

DEFINE_TEST(a_mesh_follows_doubles_that_floats_cannot_hold) {
  static const double scales[][2] = {{1e-30, 0}, {1e200, 0}, {1e-3, 1e9}};
  for (size_t i = 0; i < COUNT_OF(scales); ++i) {
    const iso_volume volume = terrain(ISO_FLOAT64, 20, 18, 17);
    double *samples = samples_of(&volume);
    for (int64_t s = 0; s < sample_count(&volume); ++s)
      samples[s] = samples[s] * scales[i][0] + scales[i][1];
    iso_slider *slider = new_slider();
    for (int move = 0; move < 5; ++move) {
      const double isovalue = (30 + 0.05 * move) * scales[i][0] + scales[i][1];
      const iso_mesh_request request = {&volume, built_index(&volume), &isovalue,
                                        .isovalue_count = 1};
      const surface made = filled_surface(slid(slider, &request).plan);
      const surface expected = surface_at(&volume, isovalue);
      assert_same_triangles(&volume, &made, &expected);
    }
  }
}

DEFINE_TEST(marks_are_on_the_cells_whose_case_changed) {
  const iso_volume volume = terrain(ISO_UINT8, 30, 19, 25);
  const double earlier = 28;
  const iso_mesh_plan *plan = planned_at(&volume, 29.5);
  const surface made = filled_surface(plan);
  uint8_t *marks = scratch(made.triangle_count, 1);
  assert_ok(iso_mesh_mark_changes(plan, &earlier, marks));
  int64_t marked = 0;
  for (int64_t t = 0; t < made.triangle_count; marked += marks[t++])
    assert_int_equal(marks[t], case_of(&volume, made.mesh.cell_ids[t], earlier) !=
                                   case_of(&volume, made.mesh.cell_ids[t], 29.5));
  assert_in_range(marked, 1, made.triangle_count - 1);
}

DEFINE_TEST(the_spectrum_is_that_of_brute_force) {
  const iso_volume volume = closed(random_integers(ISO_INT16, 0, 9, 35, 10, 12));
  const double isovalues[] = {-0.5, 0, 2.5, 2.75, 3, 8, 9, 40};
  const iso_part sources[] = {{volume, .index = built_index(&volume)},
                              stored_part(cursor_of(&volume), 0)};
  for (size_t source = 0; source < COUNT_OF(sources); ++source) {
    iso_spectrum_row rows[COUNT_OF(isovalues)] = {{0}};
    assert_ok(iso_add_spectrum(&sources[source].volume, sources[source].index, isovalues,
                               COUNT_OF(isovalues), NULL, rows));
    for (size_t i = 0; i < COUNT_OF(isovalues); ++i) {
      const surface whole = surface_at(&volume, isovalues[i]);
      iso_spectrum_row expected = {whole.triangle_count, 0, 0,
                                   4 * whole.point_count - 2 * whole.triangle_count};
      for (int64_t cell = 0; cell < cell_count(&volume); ++cell) {
        const unsigned inside = case_of(&volume, cell, isovalues[i]);
        expected.crossed_cells += inside != 0 && inside != 0xff;
        const unsigned before = case_of(&volume, cell, isovalues[i > 0 ? i - 1 : 0]);
        expected.changed_cells += inside != before && (inside % 0xff || before % 0xff);
      }
      assert_memory_equal(&rows[i], &expected, sizeof expected);
    }
  }
  assert_int_equal(iso_add_spectrum(&volume, sources->index, (double[]){2, 1}, 2, NULL,
                                    scratch(2, sizeof(iso_spectrum_row))),
                   ISO_BAD_ARGUMENT);
}

static void slide_to(viewer *shown, double isovalue, int64_t preview_bricks) {
  assert_ok(iso_engine_set_isovalues(shown->engine, &isovalue, 1));
  while (!iso_engine_stats(shown->engine).converged)
    assert_ok(
        iso_engine_step(shown->engine, (iso_budget){INFINITY, .preview_bricks = preview_bricks}));
}

DEFINE_TEST(the_picture_follows_any_moves_at_any_detail) {
  for (int trial = 0; trial < 4; ++trial) {
    const iso_volume volume = on_grid(terrain(trial % 2 ? ISO_FLOAT32 : ISO_UINT8, 41, 33, 35),
                                      trial < 2 ? OFFSET_GRID : RECTILINEAR_GRID);
    double isovalue = 30.5;
    viewer shown = viewer_of(&volume, isovalue);
    const iso_detail detail = trial < 2 ? (iso_detail){0} : random_focus(&volume);
    set_detail(&shown, &volume, isovalue, detail);
    iso_engine_set_bricks_without_preview(shown.engine, trial % 3 ? 1000 : 0);
    look_from(&shown, overview(&volume, ASLANT));
    int64_t slid_triangles = 0;
    for (int move = 0; move < 16; ++move) {
      if (move % 5 == 4) {
        assert_ok(iso_engine_set_isovalues(shown.engine, (double[]){moved(&volume, isovalue)}, 1));
        take_smallest_step(&shown);
        take_smallest_step(&shown);
      }
      slide_to(&shown, isovalue = moved(&volume, isovalue), move % 2 ? 20 : 0);
      slid_triangles += iso_engine_triangles_slid(shown.engine);
      *shown.wholes = surface_in_detail(&volume, isovalue, detail);
      assert_exact_picture(&shown);
    }
    assert_true(slid_triangles > 0 || trial >= 2);
  }
}

DEFINE_TEST(between_two_sample_values_next_to_nothing_is_extracted) {
  const iso_volume volume = terrain(ISO_UINT8, 65, 65, 65);
  viewer shown = viewer_of(&volume, 30.1);
  look_from(&shown, overview(&volume, ASLANT));
  for (int move = 2; move < 9; ++move) {
    slide_to(&shown, 30 + move / 10.0, 0);
    assert_in_range(extracted(&shown), 0, drawn(&shown) / 2);
    assert_true(iso_engine_triangles_slid(shown.engine) > drawn(&shown) * 9 / 10);
  }
}

static wire sliding_wire(void) {
  const wire over = open_wire(ISO_TRANSFER_SAMPLES);
  iso_sender_set_sliding(over.sender, true);
  return over;
}

DEFINE_TEST(a_receiver_follows_any_moves) {
  for (int i = 0; i < ISO_TYPE_COUNT; ++i) {
    iso_part part = part_of(on_grid(terrain((iso_type)i, 25, 18, 20), (grid)(i % GRID_COUNT)), 3);
    if (i % 3)
      part.values =
          i % 3 == 1 ? (iso_array){ISO_FLOAT32, .components = 1} : position_array(&part.volume);
    part.values_are_isovalue = i % 3 == 1;
    double isovalue = 30;
    viewer shown = viewer_of_parts(&part, 1, &isovalue, 1);
    assert_ok(iso_engine_set_planes(shown.engine, &(iso_plane){{9, 9, 9}, {1, 1, 1}}, i % 4 == 0));
    move_to(&shown, overview(&part.volume, ASLANT));
    wire over = sliding_wire();
    over.options.message_bytes = i % 2 ? 3000 : SIZE_MAX;
    for (int move = 0; move < 12; ++move) {
      slide_to(&shown, isovalue = moved(&part.volume, isovalue), 0);
      synchronise(&over, shown.engine);
      assert_int_equal(iso_scene_drawn_triangles(over.copy), drawn(&shown));
      const picture sent = picture_of_scene(shown.camera, shown.scene);
      const picture received = picture_of_scene(shown.camera, over.copy);
      assert_int_equal(differing_pixels(&received, &sent), 0);
    }
  }
}

DEFINE_TEST(a_receiver_needs_no_samples_while_the_bricks_stay) {
  const iso_volume volume = terrain(ISO_FLOAT32, 33, 33, 33);
  viewer shown = viewer_of(&volume, 30);
  assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
  const wire over = sliding_wire();
  converge(shown.engine);
  assert_true(synchronise(&over, shown.engine).size > 10000);
  slide_to(&shown, 30.3, 0);
  assert_in_range(synchronise(&over, shown.engine).size, 1, 64);
  assert_int_equal(hash_triangles(over.copy), hash_triangles(shown.scene));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(a_mesh_follows_any_moves_on_every_type_and_grid),
      TEST(a_mesh_follows_around_gaps_and_in_a_store),
      TEST(a_thousand_small_moves_leave_no_drift_and_touch_few_cells),
      TEST(a_move_makes_only_the_changed_cells_again_and_the_same_bytes_in_every_variant),
      TEST(sliding_waits_after_a_failure_and_then_begins_again),
      TEST(a_large_surface_slides_and_a_long_move_frees_its_memory),
      TEST(a_mesh_follows_doubles_that_floats_cannot_hold),
      TEST(marks_are_on_the_cells_whose_case_changed),
      TEST(the_spectrum_is_that_of_brute_force),
      TEST(the_picture_follows_any_moves_at_any_detail),
      TEST(between_two_sample_values_next_to_nothing_is_extracted),
      TEST(a_receiver_follows_any_moves),
      TEST(a_receiver_needs_no_samples_while_the_bricks_stay),
  };
  return RUN_TESTS(tests);
}
