#include "support/check.h"

#include "isosight/link_policy.h"

static const double TARGET_SECONDS = 0.22;

typedef struct simulated_link {
  double round_trip;
  double bytes_per_second;
} simulated_link;

static iso_link pinged(simulated_link real) {
  iso_link link = iso_link_untimed();
  iso_link_note_exchange(&link, 0, real.round_trip);
  return link;
}

/* Receives that many full messages, and returns the seconds that the last one's bytes took. */
static double receive(iso_link *link, simulated_link real, int messages) {
  double sending = 0;
  for (int i = 0; i < messages; ++i) {
    const size_t bytes = iso_link_message_bytes(link, TARGET_SECONDS);
    sending = (double)bytes / real.bytes_per_second;
    iso_link_note_exchange(link, bytes, real.round_trip + sending);
  }
  return sending;
}

DEFINE_TEST(messages_soon_take_the_time_that_is_asked_for) {
  static const simulated_link links[] = {{0.05, 1e6 / 8},   {0.3, 0.5e6 / 8},   {0.05, 10e6 / 8},
                                         {0.2, 10e6 / 8},   {0.002, 100e6 / 8}, {0.15, 100e6 / 8},
                                         {0.001, 500e6 / 8}};
  for (size_t i = 0; i < COUNT_OF(links); ++i) {
    iso_link link = pinged(links[i]);
    assert_true(receive(&link, links[i], 1) < 1);
    assert_near(receive(&link, links[i], 3), TARGET_SECONDS, 0.001);
    assert_near(link.round_trip, links[i].round_trip, 1e-9);
  }
}

DEFINE_TEST(a_link_that_slows_down_costs_one_long_message) {
  iso_link link = pinged((simulated_link){0.05, 10e6});
  receive(&link, (simulated_link){0.05, 10e6}, 5);
  assert_near(receive(&link, (simulated_link){0.05, 1e6}, 1), 10 * TARGET_SECONDS, 0.01);
  assert_near(receive(&link, (simulated_link){0.05, 1e6}, 1), TARGET_SECONDS, 0.001);
}

DEFINE_TEST(one_lucky_exchange_raises_the_rate_at_most_eightfold) {
  iso_link link = pinged((simulated_link){0.001, 1e9});
  const size_t before = iso_link_message_bytes(&link, 1);
  iso_link_note_exchange(&link, 10000000, 0.001);
  assert_int_equal(iso_link_message_bytes(&link, 1), 8 * before);
}

DEFINE_TEST(jitter_on_a_short_message_does_not_lower_the_rate) {
  const simulated_link real = {0.1, 1e6};
  iso_link link = pinged(real);
  receive(&link, real, 5);
  iso_link_note_exchange(&link, 2000, real.round_trip + 0.05);
  assert_near(link.bytes_per_second, real.bytes_per_second, 1);
}

DEFINE_TEST(only_repeated_long_round_trips_make_a_link_slow) {
  iso_link link = iso_link_untimed();
  assert_false(iso_link_is_slow(&link));
  iso_link_note_exchange(&link, 0, 0.02);
  iso_link_note_exchange(&link, 1000000, 5);
  iso_link_note_exchange(&link, 0, 0.3);
  assert_false(iso_link_is_slow(&link));
  iso_link_note_exchange(&link, 0, 0.3);
  assert_true(iso_link_is_slow(&link));
  iso_link_note_exchange(&link, 0, 0.02);
  assert_false(iso_link_is_slow(&link));
}

DEFINE_TEST(a_message_keeps_its_limits_whatever_the_times) {
  iso_link link = iso_link_untimed();
  /* The server's clock may claim more than the whole exchange took. */
  iso_link_note_exchange(&link, 0, -1);
  assert_true(link.round_trip > 0);
  assert_int_equal(iso_link_message_bytes(&link, 0), ISO_LEAST_MESSAGE_BYTES);
  assert_int_equal(iso_link_message_bytes(&link, INFINITY), ISO_MOST_MESSAGE_BYTES);
}

static const iso_budget PREVIEWING = {.seconds = 0.05, .preview_bricks = 6000, .draft_level = 1};

DEFINE_TEST(a_step_is_sized_by_the_triangles_that_fill_a_ranks_message) {
  static const struct {
    size_t bytes;
    int32_t ranks;
    int64_t triangles; /* at 5 bytes each */
    int64_t bricks;
  } rows[] = {{65000, 1, 13000, 301}, {130000, 2, 13000, 301}, {6500000, 1, 1300000, 6000}};
  iso_send_history history = iso_send_history_empty();
  iso_send_history_note(&history, &(iso_message){NULL, 50000, 10000, true});
  /* Too small to say what a triangle costs. */
  iso_send_history_note(&history, &(iso_message){NULL, 900, 10, true});
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    const iso_paced_step step =
        iso_fit_step_to_link(&history, PREVIEWING, rows[i].bytes, rows[i].ranks);
    assert_int_equal(step.budget.preview_bricks, rows[i].bricks);
    assert_int_equal(step.budget.region_triangles, 10 * (rows[i].triangles + 1));
    assert_int_equal(step.pace.triangles, 2 * (rows[i].triangles + 1));
    assert_near(step.budget.seconds, 2 * PREVIEWING.seconds, 0);
    assert_int_equal(step.budget.draft_level, PREVIEWING.draft_level);
  }
}

DEFINE_TEST(the_engine_waits_for_a_backlog_only_while_it_previews) {
  iso_send_history history = iso_send_history_empty();
  assert_false(iso_fit_step_to_link(&history, PREVIEWING, 2000, 1).pace.behind);
  iso_send_history_note(&history, &(iso_message){.complete = false});
  assert_true(iso_fit_step_to_link(&history, PREVIEWING, 2000, 1).pace.behind);

  const iso_paced_step plain = iso_fit_step_to_link(&history, (iso_budget){.seconds = 1}, 2000, 1);
  assert_false(plain.pace.behind);
  assert_int_equal(plain.pace.triangles + plain.budget.region_triangles, 0);
  assert_near(plain.budget.seconds, 1, 0);

  iso_send_history_note(&history, &(iso_message){.complete = true});
  assert_false(iso_fit_step_to_link(&history, PREVIEWING, 2000, 1).pace.behind);
}

DEFINE_TEST(a_small_move_skips_its_preview_unless_the_surface_must_be_sent_again) {
  assert_true(iso_bricks_without_preview(false, ISO_TRANSFER_WEIGHTS) > 0);
  assert_true(iso_bricks_without_preview(true, ISO_TRANSFER_SAMPLES) > 0);
  assert_int_equal(iso_bricks_without_preview(true, ISO_TRANSFER_WEIGHTS), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(messages_soon_take_the_time_that_is_asked_for),
      TEST(a_link_that_slows_down_costs_one_long_message),
      TEST(one_lucky_exchange_raises_the_rate_at_most_eightfold),
      TEST(jitter_on_a_short_message_does_not_lower_the_rate),
      TEST(only_repeated_long_round_trips_make_a_link_slow),
      TEST(a_message_keeps_its_limits_whatever_the_times),
      TEST(a_step_is_sized_by_the_triangles_that_fill_a_ranks_message),
      TEST(the_engine_waits_for_a_backlog_only_while_it_previews),
      TEST(a_small_move_skips_its_preview_unless_the_surface_must_be_sent_again),
  };
  return RUN_TESTS(tests);
}
