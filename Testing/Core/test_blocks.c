/* Joined blocks, against the undivided volume. */
#include "support/ray_tests.h"
#include "support/wires.h"

#include <isosight/blocks.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 256 };

typedef struct range {
  int64_t first[3]; /* samples */
  int64_t last[3];
} range;

typedef struct division {
  iso_volume blocks[MOST_BLOCKS];
  size_t count;
} division;

static iso_volume on_cells(iso_volume volume) {
  volume.field.on_cells = true;
  for (int axis = 0; axis < 3; ++axis)
    ++volume.samples[axis];
  return volume;
}

static void *copy_of(const iso_volume *whole, range part, bool cells, const void *from,
                     size_t size) {
  char *copy = scratch(sample_count(whole), size);
  char *to = copy;
  const size_t row = (size_t)(part.last[0] - part.first[0] + !cells) * size;
  for (int64_t z = part.first[2]; z <= part.last[2] - cells; ++z)
    for (int64_t y = part.first[1]; y <= part.last[1] - cells; ++y, to += row) {
      const int64_t id =
          part.first[0] + (whole->samples[0] - cells) * (y + (whole->samples[1] - cells) * z);
      memcpy(to, (const char *)from + (size_t)id * size, row);
    }
  return scratch_copy(copy, (size_t)(to - copy));
}

/* Placed by its first index or by its origin, at random. */
static iso_volume block_of(const iso_volume *whole, range part) {
  iso_volume block = *whole;
  block.field.data = copy_of(whole, part, whole->field.on_cells, whole->field.data,
                             iso_type_size(whole->field.type) * (size_t)whole->field.components);
  if (whole->missing_samples.bytes)
    block.missing_samples.bytes = copy_of(whole, part, false, whole->missing_samples.bytes, 1);
  const bool by_origin = !whole->coordinates[0] && random_below(2);
  const vector corner =
      sample_position(whole, sample_id(whole, part.first[0], part.first[1], part.first[2]));
  if (by_origin)
    memcpy(block.origin, &corner, sizeof block.origin);
  for (int axis = 0; axis < 3; ++axis) {
    block.samples[axis] = part.last[axis] - part.first[axis] + 1;
    block.first[axis] = by_origin ? 0 : whole->first[axis] + part.first[axis];
    if (whole->coordinates[axis])
      block.coordinates[axis] += part.first[axis];
  }
  block.shared_faces = 63;
  return block;
}

/* Each half is cut on its own, so faces meet in parts, and some blocks are one cell thick. */
static void cut(const iso_volume *whole, range part, int depth, division *into) {
  const int axis = depth % 3;
  const int64_t cells = part.last[axis] - part.first[axis];
  if (depth == 0) {
    into->blocks[into->count++] = block_of(whole, part);
  } else if (cells == 1) {
    cut(whole, part, depth - 1, into);
  } else {
    range low = part;
    low.last[axis] = part.first[axis] += random_below(4) ? 1 + random_below(cells - 1) : 1;
    cut(whole, low, depth - 1, into);
    cut(whole, part, depth - 1, into);
  }
}

static range all_of(const iso_volume *whole) {
  return (range){{0}, {whole->samples[0] - 1, whole->samples[1] - 1, whole->samples[2] - 1}};
}

static void destroy_blocks(void *blocks) {
  iso_blocks_destroy(blocks);
}

static void join(division *parts) {
  iso_blocks *blocks = NULL;
  assert_ok(iso_blocks_create(parts->blocks, parts->count, &blocks));
  release_after_test(destroy_blocks, blocks);
  for (size_t i = 0; i < parts->count; ++i)
    parts->blocks[i].neighbours = iso_blocks_neighbours(blocks, i);
}

static division *divided(const iso_volume *whole, int depth) {
  division *parts = scratch(1, sizeof *parts);
  cut(whole, all_of(whole), depth, parts);
  join(parts);
  return parts;
}

typedef struct keyed_point {
  double key;
  int64_t point;
} keyed_point;

static double key_of(vector point) {
  return dot(point, (vector){0.5377, 0.7071, 0.4593});
}

static int by_key(const void *a, const void *b) {
  return ((const keyed_point *)a)->key < ((const keyed_point *)b)->key ? -1 : 1;
}

/* Whether the expected surface has that point with that normal. */
static bool has_vertex(const surface *expected, const keyed_point *order, vector point,
                       vector normal) {
  const double near = 1e-4;
  int64_t i = 0;
  for (int64_t step = 1 << 20; step > 0; step /= 2)
    i += i + step < expected->point_count && order[i + step].key < key_of(point) - near ? step : 0;
  for (; i < expected->point_count && order[i].key <= key_of(point) + near; ++i)
    if (distance(point_of(expected, order[i].point), point) < near &&
        distance(float_triple(expected->mesh.normals, order[i].point), normal) < 1e-3)
      return true;
  return false;
}

static void assert_same_surface(const iso_volume *blocks, size_t count, const iso_volume *whole,
                                double isovalue) {
  const surface expected = surface_at(whole, isovalue);
  keyed_point *order = scratch(expected.point_count, sizeof *order);
  for (int64_t i = 0; i < expected.point_count; ++i)
    order[i] = (keyed_point){key_of(point_of(&expected, i)), i};
  qsort(order, (size_t)expected.point_count, sizeof *order, by_key);
  int64_t triangles = 0;
  for (size_t b = 0; b < count; ++b) {
    const surface part = surface_at(&blocks[b], isovalue);
    triangles += part.triangle_count;
    assert_int_equal(defects_of(&part).unused_points, 0);
    for (int64_t i = 0; i < part.point_count; ++i)
      assert_true(
          has_vertex(&expected, order, point_of(&part, i), float_triple(part.mesh.normals, i)));
  }
  assert_true(triangles > 100);
  assert_int_equal(triangles, expected.triangle_count);
}

static void assert_divides(iso_volume whole, int depth, double isovalue) {
  const division *parts = divided(&whole, depth);
  assert_same_surface(parts->blocks, parts->count, &whole, isovalue);
}

DEFINE_TEST(blocks_give_the_undivided_surface_on_every_grid) {
  for (grid kind = PLAIN_GRID; kind < GRID_COUNT; ++kind) {
    const iso_volume values = sampled(waves, 20, 18, 17);
    assert_divides(on_grid(on_cells(values), kind), kind % 2 ? 3 : 6, 0.1);
    assert_divides(on_grid(values, kind), kind % 2 ? 6 : 3, 0.1);
  }
}

DEFINE_TEST(in_every_type_and_for_vectors) {
  for (iso_type type = ISO_INT8; type < ISO_TYPE_COUNT; ++type) {
    const iso_volume values = random_integers(type, 0, 100, 10, 9, 8);
    assert_divides(on_cells(values), 4, 50.25);
    assert_divides(values, 4, 50.25);
  }
  iso_volume vectors = sampled(noise, 30, 9, 8);
  vectors.samples[0] /= vectors.field.components = 3;
  for (vectors.component = ISO_MAGNITUDE; vectors.component < 3; vectors.component += 3) {
    assert_divides(on_cells(vectors), 4, 0.3);
    assert_divides(vectors, 4, 0.7);
  }
}

DEFINE_TEST(values_that_floats_cannot_hold_and_missing_ones) {
  iso_volume values = random_integers(ISO_FLOAT64, -50, 50, 12, 11, 10);
  for (int64_t i = 0; i < sample_count(&values); ++i)
    ((double *)samples_of(&values))[i] *= random_below(80) ? 1e100 : NAN;
  for (int cells = 0; cells < 2; ++cells) {
    iso_volume whole = on_grid(cells ? on_cells(values) : values, DESCENDING_GRID);
    uint8_t *flags = scratch(sample_count(&whole), 1);
    for (int64_t i = 0; i < sample_count(&whole); ++i)
      flags[i] = random_below(40) == 0;
    whole.missing_samples = (iso_flags){flags, 1};
    assert_divides(whole, 4, 0.3e100);
  }
}

DEFINE_TEST(the_missing_value_is_missing_in_a_neighbour_too) {
  iso_volume values = random_integers(ISO_INT16, 0, 60, 12, 11, 10);
  values.missing_value = (iso_missing_value){true, 7};
  assert_divides(on_cells(values), 4, 30.25);
  assert_divides(values, 4, 30.25);
}

static division *halves(const iso_volume *whole, int64_t middle, int64_t overlap) {
  division *parts = scratch(1, sizeof *parts);
  range low = all_of(whole);
  range high = low;
  low.last[2] = middle + overlap;
  high.first[2] = middle - overlap;
  *parts = (division){{block_of(whole, low), block_of(whole, high)}, 2};
  return parts;
}

DEFINE_TEST(a_cell_array_is_joined_unless_it_has_two_layers_of_ghosts) {
  const iso_volume whole = on_cells(sampled(waves, 14, 13, 16));
  for (int64_t layers = 1; layers <= 2; ++layers) {
    division *parts = halves(&whole, 8, layers);
    for (int side = 0; side < 2; ++side) {
      iso_volume *block = &parts->blocks[side];
      uint8_t *flags = scratch(cell_count(block), 1);
      const int64_t ghosts = layers * cell_count(block) / (block->samples[2] - 1);
      memset(flags + (side ? 0 : cell_count(block) - ghosts), 1, (size_t)ghosts);
      block->skipped_cells = (iso_flags){flags, 1};
    }
    join(parts);
    assert_int_equal(parts->blocks[0].neighbours != NULL, layers == 1);
    assert_same_surface(parts->blocks, 2, &whole, 0.1);
  }
}

DEFINE_TEST(an_image_joins_a_rectilinear_grid_of_another_type) {
  const iso_volume whole = on_cells(sampled(waves, 14, 13, 16));
  division *parts = halves(&whole, 7, 0);
  iso_volume *high = &parts->blocks[1];
  double *values = scratch(cell_count(high), sizeof *values);
  for (int64_t i = 0; i < cell_count(high); ++i)
    values[i] = read_value(ISO_FLOAT32, high->field.data, i);
  high->field = (iso_array){ISO_FLOAT64, 1, true, .data = values};
  double *marks = scratch(17, sizeof *marks);
  for (int i = 0; i < 17; ++i)
    marks[i] = i;
  memset(high->origin, 0, sizeof high->origin);
  memcpy(high->coordinates, (double *[]){marks, marks, marks + 7}, sizeof high->coordinates);
  join(parts);
  assert_same_surface(parts->blocks, 2, &whole, 0.1);
}

DEFINE_TEST(two_volumes_in_one_place_stay_apart) {
  const iso_volume wholes[2] = {on_cells(sampled(waves, 14, 13, 16)),
                                on_cells(sampled(shells, 14, 13, 16))};
  division *parts = halves(&wholes[0], 7, 0);
  cut(&wholes[1], all_of(&wholes[1]), 3, parts);
  join(parts);
  assert_same_surface(parts->blocks, 2, &wholes[0], 0.1);
  assert_same_surface(parts->blocks + 2, parts->count - 2, &wholes[1], 0.1);
}

DEFINE_TEST(blocks_off_the_lattice_are_no_neighbours) {
  const iso_volume whole = on_cells(sampled(waves, 8, 8, 8));
  for (int change = 0; change <= 6; ++change) {
    division *parts = halves(&whole, 4, 0);
    iso_volume *high = &parts->blocks[1];
    high->first[2] = 0;
    high->origin[2] = change == 1 ? 5 : change == 2 ? 4.1 : 4.001;
    high->origin[0] = change == 3 ? 0.5 : 0;
    high->spacing[1] = change == 4 ? 0.5 : 1;
    high->spacing[2] = change == 5 ? 2 : 1;
    high->direction[1] = change == 6 ? 0.1 : 0;
    join(parts);
    for (int side = 0; side < 2; ++side)
      assert_int_equal(parts->blocks[side].neighbours != NULL, change == 0);
  }
}

static bool have_cracks(const division *parts) {
  iso_blocks *blocks = NULL;
  assert_ok(iso_blocks_create(parts->blocks, parts->count, &blocks));
  release_after_test(destroy_blocks, blocks);
  return iso_blocks_have_cracks(blocks);
}

DEFINE_TEST(cells_of_different_sizes_leave_cracks_where_they_meet) {
  const iso_volume whole = on_cells(sampled(waves, 8, 8, 8));
  division *parts = halves(&whole, 4, 0);
  assert_false(have_cracks(parts));
  iso_volume *fine = &parts->blocks[1];
  fine->first[2] = 0;
  fine->spacing[0] = fine->spacing[1] = fine->spacing[2] = 0.5;
  for (int height = 1; height <= 5; ++height) {
    fine->origin[2] = height;
    assert_int_equal(have_cracks(parts), height == 4);
  }
  fine->origin[2] = 1;
  parts->blocks[0].skipped_cells = (iso_flags){scratch(sample_count(&whole), 1), 1};
  assert_true(have_cracks(parts));
}

/* The samples in the inner corner are means of six cells, on which all three blocks must agree. */
DEFINE_TEST(a_surface_closes_around_an_absent_block) {
  iso_volume whole = blank_volume(ISO_INT16, 12, 12, 12);
  for (int i = 0; i < 8 * 8 * 8; ++i)
    write_value(ISO_INT16, samples_of(&whole),
                sample_id(&whole, 2 + i % 8, 2 + i / 8 % 8, 2 + i / 64), (double)random_below(100));
  whole = on_cells(whole);
  division parts = {{block_of(&whole, (range){{0, 0, 0}, {6, 6, 12}}),
                     block_of(&whole, (range){{6, 0, 0}, {12, 6, 12}}),
                     block_of(&whole, (range){{0, 6, 0}, {6, 12, 12}})},
                    3};
  join(&parts);
  double heights[3] = {0};
  for (int b = 0; b < 3; ++b) {
    const surface part = surface_at(&parts.blocks[b], 20.5);
    for (int64_t i = 0; i < part.point_count; ++i) {
      const vector point = point_of(&part, i);
      heights[b] += point.x == 6 && point.y == 6 ? point.z * point.z : 0;
    }
  }
  assert_true(heights[0] > 0);
  assert_near(heights[1], heights[0], 1e-9);
  assert_near(heights[2], heights[0], 1e-9);
}

DEFINE_TEST(patches_pixels_and_transfers_show_the_undivided_surface) {
  for (int rectilinear = 0; rectilinear < 2; ++rectilinear) {
    const iso_volume whole =
        on_grid(on_cells(sampled(waves, 24, 20, 19)), rectilinear ? DESCENDING_GRID : OFFSET_GRID);
    const division *parts = divided(&whole, 3);
    iso_part shown_parts[8];
    for (size_t i = 0; i < parts->count; ++i)
      shown_parts[i] = part_of(parts->blocks[i], (uint32_t)i);
    viewer shown = viewer_of_parts(shown_parts, parts->count, (double[]){0.1}, 1);
    pose from = overview(&whole, (vector){1, 2, 3});
    from.width = from.height = 64;
    look_from(&shown, from);
    assert_true(assert_exact_picture(&shown) > 100);
    for (int sliding = 0; sliding < 2; ++sliding) {
      const wire link = open_wire(ISO_TRANSFER_SAMPLES);
      iso_sender_set_sliding(link.sender, sliding);
      synchronise(&link, shown.engine);
      assert_int_equal(hash_triangles(link.copy), hash_triangles(shown.scene));
    }
    const viewer undivided = viewer_of(&whole, 0.1);
    const ray_picture expected = rays_through(&undivided, shown.camera, NULL, 0);
    assert_true(assert_image_agrees(cast_from(&shown, from, false), &expected, false) > 100);
  }
}

static bool abut(const iso_volume *blocks, int second_rank) {
  const iso_footprint footprints[2] = {iso_footprint_of(&blocks[0], 0),
                                       iso_footprint_of(&blocks[1], second_rank)};
  bool result = false;
  assert_ok(iso_ranks_abut(footprints, 2, &result));
  return result;
}

DEFINE_TEST(ranks_abut_only_face_to_face) {
  for (grid kind = PLAIN_GRID; kind < GRID_COUNT; ++kind) {
    const iso_volume whole = on_grid(on_cells(sampled(waves, 6, 6, 6)), kind);
    assert_true(abut(halves(&whole, 3, 0)->blocks, 1));
    assert_false(abut(halves(&whole, 3, 0)->blocks, 0));
    assert_false(abut(halves(&whole, 3, 1)->blocks, 1));
    assert_false(abut(halves(&whole, 3, -1)->blocks, 1));
    assert_false(abut((iso_volume[]){block_of(&whole, (range){{0, 0, 0}, {3, 3, 6}}),
                                     block_of(&whole, (range){{3, 3, 0}, {6, 6, 6}})},
                      1));
  }
}

DEFINE_TEST(bad_arguments_are_refused) {
  iso_blocks *blocks = NULL;
  const iso_volume flat = iso_volume_of("", ISO_UINT8, 1, 1, 1);
  assert_int_equal(iso_blocks_create(&flat, 1, &blocks), ISO_FLAT_VOLUME);
  assert_int_equal(iso_blocks_create(NULL, 1, &blocks), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_ranks_abut(NULL, 1, &(bool){false}), ISO_BAD_ARGUMENT);
  assert_null(blocks);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(blocks_give_the_undivided_surface_on_every_grid),
      TEST(in_every_type_and_for_vectors),
      TEST(values_that_floats_cannot_hold_and_missing_ones),
      TEST(the_missing_value_is_missing_in_a_neighbour_too),
      TEST(a_cell_array_is_joined_unless_it_has_two_layers_of_ghosts),
      TEST(an_image_joins_a_rectilinear_grid_of_another_type),
      TEST(two_volumes_in_one_place_stay_apart),
      TEST(blocks_off_the_lattice_are_no_neighbours),
      TEST(cells_of_different_sizes_leave_cracks_where_they_meet),
      TEST(a_surface_closes_around_an_absent_block),
      TEST(patches_pixels_and_transfers_show_the_undivided_surface),
      TEST(ranks_abut_only_face_to_face),
      TEST(bad_arguments_are_refused),
  };
  return RUN_TESTS(tests);
}
