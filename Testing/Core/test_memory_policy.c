#include "support/check.h"

#include "isosight/memory_policy.h"

DEFINE_TEST(neither_a_rank_nor_the_client_gets_more_than_the_limit) {
  static const struct {
    bool reads_store;
    int32_t senders;
    iso_memory_shares expected;
  } rows[] = {{false, 1, {0, 4800, 4800}},
              {true, 1, {300, 4500, 4800}},
              {false, 3, {0, 1600, 1600}},
              {true, 3, {300, 1500, 1600}}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    const iso_memory_shares shares = iso_share_memory(4800, rows[i].reads_store, rows[i].senders);
    assert_int_equal(shares.samples, rows[i].expected.samples);
    assert_int_equal(shares.patches, rows[i].expected.patches);
    assert_int_equal(shares.receiver, rows[i].expected.receiver);
  }
}

static iso_mesh_fit fit_for(size_t limit, int64_t longest_side) {
  iso_mesh_fit fit = {.limit = limit};
  const iso_volume large = iso_volume_of(NULL, ISO_UINT8, 2, longest_side, 2);
  const iso_volume small = iso_volume_of(NULL, ISO_UINT8, 2, 2, 2);
  iso_mesh_fit_add_volume(&fit, &large);
  iso_mesh_fit_add_volume(&fit, &small);
  return fit;
}

DEFINE_TEST(at_the_coarsest_level_one_brick_spans_the_largest_volume) {
  for (int64_t side = 2; side < 5000; ++side)
    assert_int_equal(fit_for(0, side).coarsest_level, fmax(0, ceil(log2((double)side / 8))));
}

/* Runs the search on a surface that loses that factor of its triangles with each level. */
static int32_t search(iso_mesh_fit fit, size_t triangles, double factor, int *meshes_built) {
  iso_mesh_fit_estimate(&fit, triangles);
  for (*meshes_built = 1;
       !iso_mesh_fit_accept(&fit, (size_t)((double)triangles / pow(factor, fit.level)));)
    ++*meshes_built;
  return fit.level;
}

DEFINE_TEST(a_mesh_gets_the_finest_level_that_fits) {
  enum { ROOM = 1000 };
  static const struct {
    size_t triangles;
    double factor;
    int32_t level;
    int meshes_built;
  } rows[] = {{0, 4, 0, 1},           {ROOM, 4, 0, 1},  {ROOM + 1, 4, 1, 1}, {16000, 4, 2, 1},
              {16016, 4, 3, 1},       {16000, 2, 4, 3}, /* noise, which the estimate overrates */
              {16000, 1, 6, 5}, /* it never fits, and the search still ends */
              {SIZE_MAX / 2, 4, 6, 1}};
  const iso_mesh_fit fit = fit_for((size_t)ROOM * ISO_MESH_BYTES_PER_TRIANGLE, 512);
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    int meshes_built = 0;
    assert_int_equal(search(fit, rows[i].triangles, rows[i].factor, &meshes_built), rows[i].level);
    assert_int_equal(meshes_built, rows[i].meshes_built);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(neither_a_rank_nor_the_client_gets_more_than_the_limit),
      TEST(at_the_coarsest_level_one_brick_spans_the_largest_volume),
      TEST(a_mesh_gets_the_finest_level_that_fits),
  };
  return RUN_TESTS(tests);
}
