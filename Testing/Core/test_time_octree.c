/* The persistent time-octree against brute force. */
#include "store/time_octree.h"
#include "support/stores.h"

typedef struct tally {
  const iso_tiling *tiling;
  int *visits;
  int64_t meta_cells;
  int64_t forks;
} tally;

static bool count_node(void *context, const int32_t first[3], int32_t level) {
  tally *seen = context;
  if (level == 0)
    ++seen->visits[iso_meta_id(seen->tiling, (iso_node){{first[0], first[1], first[2]}, 0})];
  ++*(level == 0 ? &seen->meta_cells : &seen->forks);
  return true;
}

static bool is_active(iso_interval interval, double isovalue) {
  return interval.low < isovalue && isovalue <= interval.high;
}

static void assert_finds_the_active(const tally *seen, const iso_interval *intervals,
                                    double isovalue) {
  for (int64_t id = 0; id < seen->tiling->finest_count; ++id)
    assert_int_equal(seen->visits[id], is_active(intervals[id], isovalue));
  /* In a compact tree, which is what makes the time follow the answer's size. */
  assert_true(seen->forks < ISO_MAX(seen->meta_cells, 1));
}

static void release_tree(void *tree) {
  iso_time_octree_release(tree);
}

/* With few distinct values, most ends are ties. Short intervals leave steps empty. */
static iso_interval *random_intervals(int64_t count, int distinct, double longest) {
  iso_interval *intervals = scratch(count, sizeof *intervals);
  for (int64_t i = 0; i < count; ++i) {
    const double low = random_between(0, 1);
    intervals[i] = (iso_interval){floor(low * distinct) / distinct,
                                  floor((low + random_between(0, longest)) * distinct) / distinct};
    if (random_below(20) == 0)
      intervals[i] = (iso_interval){INFINITY, -INFINITY};
  }
  return intervals;
}

static iso_time_octree *built_tree(const iso_tiling *tiling, const iso_interval *intervals,
                                   int64_t steps) {
  iso_time_octree *tree = scratch(1, sizeof *tree);
  release_after_test(release_tree, tree);
  assert_true(iso_time_octree_build(tiling, intervals, steps, tree));
  return tree;
}

DEFINE_TEST(every_answer_equals_brute_force) {
  for (int trial = 0; trial < 60; ++trial) {
    const int64_t most = trial % 3 == 0 ? 70 : 230;
    const iso_tiling tiling = iso_tiling_of(
        (int64_t[3]){2 + random_below(most), 2 + random_below(most), 2 + random_below(most)});
    const uint32_t steps = 1 + (uint32_t)random_below(trial % 3 == 0 ? 70 : 9);
    const int64_t count = tiling.finest_count;
    const iso_interval *intervals =
        random_intervals(steps * count, trial % 2 ? 12 : 1 << 30, trial % 4 < 2 ? 0.15 : 1);
    const iso_time_octree *tree = built_tree(&tiling, intervals, steps);
    for (int query = 0; query < 25; ++query) {
      const iso_interval some = intervals[random_below(steps * count)];
      const double isovalue = query % 3 == 0   ? some.low
                              : query % 3 == 1 ? some.high
                                               : random_between(-0.1, 2);
      iso_time_place followed;
      assert_true(iso_time_octree_find(tree, isovalue, 0, &followed));
      for (uint32_t step = 0; step < steps; ++step) {
        iso_time_place found;
        assert_true(iso_time_octree_find(tree, isovalue, step, &found));
        assert_true(iso_time_octree_advance(tree, step, &followed));
        assert_memory_equal(&found, &followed, sizeof found);
        tally seen = {&tiling, .visits = scratch(count, sizeof(int))};
        assert_true(iso_time_octree_visit(tree, &tiling, found, step, count_node, &seen));
        assert_finds_the_active(&seen, intervals + step * count, isovalue);
      }
    }
  }
}

DEFINE_TEST(its_size_is_linear) {
  for (int64_t side = 32; side <= 512; side *= 2)
    for (int sparse = 0; sparse < 2; ++sparse) {
      const iso_tiling tiling = iso_tiling_of((int64_t[3]){side, side, side});
      const int64_t steps = side < 128 ? ISO_SEGMENT_MAX_STEPS : 12;
      const int64_t count = steps * tiling.finest_count;
      const iso_time_octree *tree =
          built_tree(&tiling, random_intervals(count, 1 << 30, sparse ? 0.01 : 1), steps);
      assert_in_range(tree->nodes.count, 1, 5 * count);
    }
}

DEFINE_TEST(a_damaged_tree_is_refused_or_answered_in_bounded_time) {
  const iso_tiling tiling = iso_tiling_of((int64_t[3]){130, 130, 130});
  const iso_time_octree *tree =
      built_tree(&tiling, random_intervals(6 * tiling.finest_count, 9, 0.6), 6);
  int refusals = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    uint32_t *word = (uint32_t *)tree->nodes.items +
                     random_below((int64_t)tree->nodes.count * ISO_TIME_NODE_WORDS);
    *word = (uint32_t)random_below(trial % 2 ? (int64_t)tree->nodes.count : 1LL << 32);
    iso_time_place place;
    tally seen = {&tiling, .visits = scratch(tiling.finest_count, sizeof(int))};
    const uint32_t step = (uint32_t)trial % 6;
    refusals += !iso_time_octree_find(tree, random_between(0, 1), step, &place) ||
                !iso_time_octree_visit(tree, &tiling, place, step, count_node, &seen);
    for (int64_t id = 0; id < tiling.finest_count; ++id)
      assert_in_range(seen.visits[id], 0, 1);
  }
  assert_true(refusals > 0);
}

static iso_interval *measure_meta_cells(const iso_tiling *tiling, const iso_volume *volume) {
  iso_interval *intervals = scratch(tiling->finest_count, sizeof *intervals);
  for (int64_t id = 0; id < tiling->finest_count; ++id) {
    const iso_node meta = iso_meta_at(tiling, id);
    const int32_t *at = meta.at;
    intervals[id] = (iso_interval){INFINITY, -INFINITY};
    for (int64_t z = 32L * at[2]; z <= 32L * at[2] + 32 && z < volume->samples[2]; ++z)
      for (int64_t y = 32L * at[1]; y <= 32L * at[1] + 32 && y < volume->samples[1]; ++y)
        for (int64_t x = 32L * at[0]; x <= 32L * at[0] + 32 && x < volume->samples[0]; ++x) {
          const double value =
              read_value(volume->field.type, volume->field.data, sample_id(volume, x, y, z));
          intervals[id] =
              (iso_interval){fmin(intervals[id].low, value), fmax(intervals[id].high, value)};
        }
  }
  return intervals;
}

DEFINE_TEST(later_steps_of_a_store_need_no_new_search) {
  iso_volume steps[7];
  for (int step = 0; step < 7; ++step) {
    steps[step] = blank_volume(ISO_UINT8, 100, 70, 40);
    for (int speck = 0; speck < step % 3 * 4; ++speck)
      write_value(ISO_UINT8, samples_of(&steps[step]), random_below(sample_count(steps)),
                  1 + speck % 3);
  }
  const iso_tiling tiling = iso_tiling_of(steps->samples);
  iso_cursor *cursor = cursor_in(opened(stored_series(steps, 7)));
  for (int step = 0; step < 7; ++step) {
    assert_ok(iso_cursor_seek(cursor, step));
    for (int isovalue = 1; isovalue <= 2; ++isovalue) {
      tally seen = {&tiling, .visits = scratch(tiling.finest_count, sizeof(int))};
      assert_ok(iso_cursor_visit_active(cursor, 0, 0, isovalue, count_node, &seen));
      assert_finds_the_active(&seen, measure_meta_cells(&tiling, &steps[step]), isovalue);
      assert_int_equal(seen.meta_cells > 0, step % 3 > 0);
    }
  }
  assert_int_equal(iso_cursor_get_stats(cursor).searches, 2);
  assert_int_equal(iso_cursor_get_stats(cursor).meta_cells_read, 0);
}

DEFINE_TEST(a_long_series_has_several_eras) {
  enum { STEPS = ISO_SEGMENT_MAX_STEPS + 3 };
  iso_volume *steps = scratch(STEPS, sizeof *steps);
  for (int step = 0; step < STEPS; ++step) {
    steps[step] = blank_volume(ISO_UINT8, 2, 2, 2);
    write_value(ISO_UINT8, samples_of(&steps[step]), 0, step % 3);
  }
  const iso_tiling tiling = iso_tiling_of(steps->samples);
  const iso_store *store = opened(stored_series(steps, STEPS));
  iso_cursor *cursor = cursor_in(store);
  for (int step = STEPS - 8; step < STEPS; ++step) {
    tally seen = {&tiling, .visits = scratch(1, sizeof(int))};
    assert_ok(iso_cursor_seek(cursor, step));
    assert_ok(iso_cursor_visit_active(cursor, 0, 0, 1.5, count_node, &seen));
    assert_int_equal(seen.meta_cells, step % 3 == 2);
  }
  assert_int_equal(iso_cursor_get_stats(cursor).searches, 2);
  assert_ok(iso_store_verify(store, NULL, NULL));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_answer_equals_brute_force), TEST(its_size_is_linear),
      TEST(a_damaged_tree_is_refused_or_answered_in_bounded_time),
      TEST(later_steps_of_a_store_need_no_new_search), TEST(a_long_series_has_several_eras)};
  return RUN_TESTS(tests);
}
