/* Viewers of one service: their pictures, what they share, and the limits. */
#include "support/services.h"
#include "support/stores.h"

#include <cJSON.h>

enum { SIDE = 40 };
static const size_t MEBIBYTE = 1 << 20;

/* A page: what it asks for, and its receiver. */
typedef struct page {
  iso_service *service;
  iso_step_request request;
  wire link;
  iso_coding coding;
  iso_step_reply reply; /* the latest */
  size_t bytes;         /* of all messages */
} page;

static page page_of(iso_service *service, int number, const iso_volume *volume) {
  const vector side = {cos(number), 0.3, sin(number)};
  return (page){service, request_for(number, volume, side), open_wire(ISO_TRANSFER_STRIPS),
                .coding = (iso_coding)(number % 3)};
}

static iso_verdict step_at(page *of, double now) {
  const iso_verdict verdict =
      iso_service_step(of->service, &of->request, now, of->coding, &of->reply);
  of->bytes += of->reply.message.size;
  const iso_message message = decoded(of->reply.message);
  assert_ok(deliver(&of->link, message.bytes, message.size));
  of->request.restart = false;
  return verdict;
}

/* Returns the bytes that it took. */
static size_t settle_at(page *of, double now) {
  const size_t before = of->bytes;
  int steps = 0;
  do {
    assert_int_equal(step_at(of, now).status, ISO_HTTP_OK);
    assert_true(++steps < 1000);
    assert_int_equal(of->reply.stats.progress == 1, of->reply.stats.settled);
  } while (!of->reply.stats.settled);
  assert_true(of->reply.whole);
  return of->bytes - before;
}

static void assert_shows(const page *of, const iso_volume *volume) {
  viewer exact = viewer_of(volume, of->request.isovalue);
  exact.scene = of->link.copy;
  exact.camera = of->request.camera;
  assert_true(of->reply.stats.converged);
  assert_true(assert_exact_picture(&exact) > 0);
}

static iso_volume *three_steps(void) {
  const iso_volume steps[3] = {sampled(waves, SIDE, SIDE, SIDE), sampled(shells, SIDE, SIDE, SIDE),
                               sampled(ball, SIDE, SIDE, SIDE)};
  return scratch_copy(steps, sizeof steps);
}

static void eight_take_turns(const iso_series *series, const iso_volume *steps) {
  iso_service *service = service_of(series, ample_limits());
  page pages[8];
  for (int i = 0; i < 8; ++i) {
    pages[i] = page_of(service, i, steps);
    pages[i].request.field.step = i % 2;
    pages[i].request.isovalue = 0.01 * i;
    pages[i].request.transfer = (iso_transfer)(ISO_TRANSFER_SAMPLES + i % 3);
  }
  for (int unsettled = 8; unsettled > 0;) {
    unsettled = 0;
    for (int i = 0; i < 8; ++i) {
      assert_int_equal(step_at(&pages[i], 0).status, ISO_HTTP_OK);
      unsettled += !pages[i].reply.stats.settled;
    }
  }
  for (int i = 0; i < 8; ++i) {
    assert_shows(&pages[i], &steps[i % 2]);
    assert_int_equal(settle_at(&pages[i], 0), 0);
  }
  pages[0].request.field.step = 2;
  (void)settle_at(&pages[0], 0);
  assert_shows(&pages[0], &steps[2]);
  assert_int_equal(pages[0].reply.bytes_read > 0, series->store != NULL);
}

DEFINE_TEST(viewers_share_the_steps_in_memory) {
  const shelf *files = shelf_of(three_steps(), 3);
  eight_take_turns(&files->series, files->steps);
  assert_int_equal(files->reads, 3);
}

DEFINE_TEST(viewers_share_the_cursors_of_a_store) {
  const iso_volume *steps = three_steps();
  const iso_series series = iso_series_of_store(opened(stored_series(steps, 3)));
  eight_take_turns(&series, steps);
}

DEFINE_TEST(a_whole_preview_comes_first_and_an_earlier_view_is_cheap) {
  const iso_volume volume = sampled(ball, 90, 90, 90);
  page one = page_of(service_of(&shelf_of(&volume, 1)->series, ample_limits()), 2, &volume);
  one.request.transfer = ISO_TRANSFER_WEIGHTS;
  one.request.message_bytes = 4000;
  for (; !one.reply.whole; assert_true(one.reply.message.size < 2 * one.request.message_bytes))
    assert_int_equal(step_at(&one, 0).status, ISO_HTTP_OK);
  assert_true(!one.reply.stats.settled && one.reply.stats.level > 0);
  const picture coarse = picture_of_scene(one.request.camera, one.link.copy);
  const size_t first = settle_at(&one, 0);
  const picture fine = picture_of_scene(one.request.camera, one.link.copy);
  assert_near((double)covered_pixels(&coarse) / (double)covered_pixels(&fine), 1, 0.1);

  const iso_camera earlier = one.request.camera;
  one.request.camera = page_of(NULL, 3, &volume).request.camera;
  assert_true(settle_at(&one, 0) > first / 10);
  one.request.camera = earlier;
  assert_true(settle_at(&one, 0) < first / 50);
  one.request.isovalue = 0.1;
  one.request.message_bytes = 1;
  assert_int_equal(step_at(&one, 0).status, ISO_HTTP_OK);
  assert_false(one.reply.stats.settled);
}

DEFINE_TEST(a_plane_and_a_focus_reach_the_engine) {
  const iso_volume volume = sampled(ball, 65, 65, 65);
  page one = page_of(service_of(&shelf_of(&volume, 1)->series, ample_limits()), 1, &volume);
  one.request.plane = (iso_plane){{0, 30, 0}, {0, 1, 0}};
  one.request.has_plane = true;
  one.request.detail = (iso_detail){ISO_DETAIL_FOCUS, .focus = {55, 25, 32}, .focus_radius = 2};
  (void)settle_at(&one, 0);
  float top = 0;
  unsigned levels = 0;
  for (size_t i = 0; i < iso_scene_drawn_count(one.link.copy); ++i) {
    top = fmaxf(top, iso_scene_drawn(one.link.copy)[i]->bounds[3]);
    levels |= 1U << iso_scene_drawn(one.link.copy)[i]->origin.level;
  }
  assert_near(top, 30, 1e-3);
  assert_int_equal(levels & 3, 3);
}

DEFINE_TEST(a_restart_makes_a_message_stand_alone) {
  const shelf *files = shelf_of(three_steps(), 1);
  page one = page_of(service_of(&files->series, ample_limits()), 1, files->steps);
  (void)settle_at(&one, 0);
  one.link = open_wire(ISO_TRANSFER_STRIPS);
  one.request.restart = true;
  assert_int_equal(step_at(&one, 0).status, ISO_HTTP_OK);
  assert_false(one.reply.whole);
  (void)settle_at(&one, 0);
  assert_shows(&one, files->steps);
}

DEFINE_TEST(viewers_are_limited_and_idle_ones_are_dropped) {
  const shelf *files = shelf_of(three_steps(), 3);
  iso_service *service = service_of(&files->series, (iso_service_limits){1 << 30, 2, 600, 1 << 30});
  page pages[3];
  for (int i = 0; i < 3; ++i) {
    pages[i] = page_of(service, i, files->steps);
    pages[i].request.field.step = i;
  }
  (void)settle_at(&pages[0], 0);
  (void)settle_at(&pages[1], 10);
  const iso_verdict full = step_at(&pages[2], 20);
  assert_int_equal(full.status, ISO_HTTP_UNAVAILABLE);
  assert_non_null(strstr(full.text, "as many viewers as it allows, 2"));

  /* After a minute, the one that has been silent longest gives way. */
  (void)settle_at(&pages[2], 100);
  assert_int_equal(settle_at(&pages[1], 100), 0);
  assert_int_equal(files->held, 2);
  iso_service_leave(service, &pages[2].request.viewer);
  assert_int_equal(files->held, 1);
  assert_true(settle_at(&pages[0], 200) > 0);
  assert_shows(&pages[0], files->steps);

  iso_service_drop_idle(service, 750);
  assert_int_equal(files->held, 1);
  assert_int_equal(settle_at(&pages[0], 750), 0);
  assert_true(settle_at(&pages[1], 750) > 0);
  assert_shows(&pages[1], &files->steps[1]);
}

DEFINE_TEST(memory_goes_to_those_at_work) {
  const shelf *files = shelf_of(three_steps(), 3);
  iso_service *service =
      service_of(&files->series, (iso_service_limits){30 * MEBIBYTE, 4, 600, 1 << 30});
  page first = page_of(service, 1, files->steps);
  page second = page_of(service, 2, files->steps);
  second.request.field.step = 1;
  assert_int_equal(step_at(&first, 0).status, ISO_HTTP_OK);
  const iso_verdict busy = step_at(&second, 1);
  assert_int_equal(busy.status, ISO_HTTP_UNAVAILABLE);
  assert_non_null(strstr(busy.text, "30 MiB"));

  (void)settle_at(&first, 2);
  (void)settle_at(&second, 3);
  assert_shows(&second, &files->steps[1]);
  assert_int_equal(files->held, 1);
  /* Its page still has the patches, and is spared the previews. */
  assert_int_equal(settle_at(&first, 4), 0);
  assert_shows(&first, files->steps);

  first.request.camera.width = first.request.camera.height = 2000;
  assert_int_equal(step_at(&first, 5).status, ISO_HTTP_UNAVAILABLE);
}

DEFINE_TEST(a_surface_that_does_not_fit_is_coarser) {
  const iso_volume volume = sampled(noise, 20, 140, 140);
  const iso_series *series = &shelf_of(&volume, 1)->series;
  page one =
      page_of(service_of(series, (iso_service_limits){23 * MEBIBYTE, 1, 600, 1 << 30}), 0, &volume);
  one.request.transfer = ISO_TRANSFER_WEIGHTS;
  (void)settle_at(&one, 0);
  assert_true(one.reply.stats.short_of_memory && !one.reply.stats.converged);
  /* It has not even begun on the level that does not fit. */
  assert_true(one.reply.stats.triangles_extracted < 2 * iso_scene_drawn_triangles(one.link.copy));
  one =
      page_of(service_of(series, (iso_service_limits){1 << 30, 1, 600, 8 * MEBIBYTE}), 0, &volume);
  one.request.transfer = ISO_TRANSFER_WEIGHTS;
  (void)settle_at(&one, 0);
  assert_true(!one.reply.stats.short_of_memory && !one.reply.stats.converged);

  iso_service *none = NULL;
  assert_int_equal(
      iso_service_create(series, (iso_service_limits){MEBIBYTE, 1, 600, 1 << 30}, &none),
      ISO_OUT_OF_MEMORY);
}

DEFINE_TEST(a_field_that_is_absent_or_unreadable_is_refused) {
  shelf *files = shelf_of(three_steps(), 3);
  files->bad_step = 1;
  page one = page_of(service_of(&files->series, ample_limits()), 1, files->steps);
  (void)settle_at(&one, 0);
  const iso_field_choice absent[] = {{3, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (size_t i = 0; i < COUNT_OF(absent); ++i) {
    one.request.field = absent[i];
    assert_int_equal(step_at(&one, 0).status, ISO_HTTP_BAD_REQUEST);
  }
  one.request.field = (iso_field_choice){1, 0, 0};
  const iso_verdict verdict = step_at(&one, 0);
  assert_int_equal(verdict.status, ISO_HTTP_UNREADABLE);
  assert_string_equal(verdict.text, "The volume cannot be read: \"step.raw\" is cut short.");
  one.request.field.step = 2;
  (void)settle_at(&one, 0);
  assert_shows(&one, &files->steps[2]);
}

static void delete_json(void *json) {
  cJSON_Delete(json);
}

static const cJSON *parsed(iso_content content) {
  cJSON *json = cJSON_Parse((const char *)decoded(content).bytes);
  assert_non_null(json);
  release_after_test(delete_json, json);
  return json;
}

static double number_in(const cJSON *json, const char *name, int index) {
  const cJSON *item = cJSON_GetObjectItem(json, name);
  return cJSON_GetNumberValue(cJSON_IsArray(item) ? cJSON_GetArrayItem(item, index) : item);
}

DEFINE_TEST(the_description_is_valid_json_whatever_the_names) {
#define BAD "\xef\xbf\xbd"
  const char *names[][2] = {
      {"<b>\"\\\n\xc3\xa9\xf0\x9f\x98\x80", "<b>\"\\\n\xc3\xa9\xf0\x9f\x98\x80"},
      {"caf\xe9.nii", "caf" BAD ".nii"},
      {"\xc0\xaf\xe2\x82", BAD BAD BAD BAD},
      {"\xed\xa0\x80\xff", BAD BAD BAD BAD},
      {"\xf4\x90\x80\x80", BAD BAD BAD BAD}};
  for (size_t i = 0; i < COUNT_OF(names); ++i) {
    const iso_volume volume =
        on_grid(sampled(ball, 5, 6, 7), i % 2 ? RECTILINEAR_GRID : OFFSET_GRID);
    iso_content content;
    assert_ok(iso_describe_series(&shelf_of(&volume, 1)->series,
                                  &(iso_opening){.name = names[i][0]}, ISO_CODING_GZIP, &content));
    const cJSON *json = parsed(content);
    assert_string_equal(cJSON_GetStringValue(cJSON_GetObjectItem(json, "name")), names[i][1]);
    double least = INFINITY;
    for (int axis = 0; axis < 3; ++axis)
      for (int64_t at = 1; at < volume.samples[axis]; ++at)
        least = fmin(least,
                     fabs(axis_position(&volume, axis, at) - axis_position(&volume, axis, at - 1)));
    assert_near(number_in(json, "cell", 0), least, 1e-9);
  }
}

static const cJSON *histogram_of(const iso_series *series) {
  iso_content content;
  const iso_verdict verdict = iso_service_histogram(
      service_of(series, ample_limits()), (iso_field_choice){0}, 0, ISO_CODING_ZSTD, &content);
  assert_int_equal(verdict.status, ISO_HTTP_OK);
  return parsed(content);
}

DEFINE_TEST(a_small_histogram_counts_every_sample_but_fill_values) {
  const iso_volume volume = random_integers(ISO_INT16, 100, 356, 30, 40, 20);
  int16_t *samples = samples_of(&volume);
  int expected[256] = {0};
  for (int64_t i = 0; i < sample_count(&volume); ++i) {
    samples[i] = (int16_t)(i < 2 ? 100 + 256 * i : i % 5 == 0 ? -9999 : samples[i]);
    if (samples[i] > 0)
      ++expected[samples[i] == 356 ? 255 : samples[i] - 100];
  }
  const iso_series both[2] = {shelf_of(&volume, 1)->series,
                              iso_series_of_store(opened(stored_series(&volume, 1)))};
  for (int i = 0; i < 2; ++i) {
    const cJSON *json = histogram_of(&both[i]);
    assert_true(number_in(json, "range", 0) == 100 && number_in(json, "range", 1) == 356);
    assert_near(number_in(json, "suggested", 0), 228, 5);
    for (int bin = 0; bin < 256; ++bin)
      assert_true(number_in(json, "counts", bin) == expected[bin]);
  }
}

DEFINE_TEST(a_large_histogram_is_a_sample_over_the_true_range) {
  const iso_volume volume = random_integers(ISO_UINT8, 0, 100, 100, 100, 100);
  ((uint8_t *)samples_of(&volume))[12345] = 200;
  const cJSON *json = histogram_of(&shelf_of(&volume, 1)->series);
  assert_true(number_in(json, "range", 1) == 200);
  double lower_quarter = 0;
  for (int bin = 0; bin < 64; ++bin)
    lower_quarter += number_in(json, "counts", bin);
  assert_near(lower_quarter / (48 * 48 * 48), 0.5, 0.02);

  const iso_volume blank = blank_volume(ISO_FLOAT32, 3, 3, 3);
  assert_true(number_in(histogram_of(&shelf_of(&blank, 1)->series), "counts", 0) == 27);
}

DEFINE_TEST(the_suggestion_for_rare_labels_lies_between_two_of_them) {
  const iso_volume volume = blank_volume(ISO_UINT8, 100, 100, 100);
  ((uint8_t *)samples_of(&volume))[12345] = 1;
  ((uint8_t *)samples_of(&volume))[54321] = 2;
  assert_true(number_in(histogram_of(&shelf_of(&volume, 1)->series), "suggested", 0) == 0.5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(viewers_share_the_steps_in_memory),
      TEST(viewers_share_the_cursors_of_a_store),
      TEST(a_whole_preview_comes_first_and_an_earlier_view_is_cheap),
      TEST(a_plane_and_a_focus_reach_the_engine),
      TEST(a_restart_makes_a_message_stand_alone),
      TEST(viewers_are_limited_and_idle_ones_are_dropped),
      TEST(memory_goes_to_those_at_work),
      TEST(a_surface_that_does_not_fit_is_coarser),
      TEST(a_field_that_is_absent_or_unreadable_is_refused),
      TEST(the_description_is_valid_json_whatever_the_names),
      TEST(a_small_histogram_counts_every_sample_but_fill_values),
      TEST(a_large_histogram_is_a_sample_over_the_true_range),
      TEST(the_suggestion_for_rare_labels_lies_between_two_of_them),
  };
  return RUN_TESTS(tests);
}
