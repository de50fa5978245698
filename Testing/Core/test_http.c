/* What the server decides from a request alone: guards, forms and codings. */
#include "support/services.h"

#include <isosight/link_policy.h>
#include <stdio.h>

static const char *const NAMES[] = {"node7.cluster.example", "node7"};
static const iso_guard PRIVATE = {"c0ffee", false, NAMES, COUNT_OF(NAMES)};
static const iso_guard EXPOSED = {"c0ffee", true, NAMES, COUNT_OF(NAMES)};

static bool passes(const iso_guard *guard, const char *path, const char *host, const char *origin) {
  const iso_verdict verdict = iso_guard_check(guard, path, host, origin);
  if (verdict.status == ISO_HTTP_OK)
    return true;
  assert_int_equal(verdict.status, ISO_HTTP_FORBIDDEN);
  assert_null(strstr(verdict.text, guard->token));
  return false;
}

DEFINE_TEST(only_the_whole_token_passes) {
  const char *right[] = {"/c0ffee", "/c0ffee/", "/c0ffee/step"};
  const char *wrong[] = {NULL,      "",         "/",         "/c0ffe/",    "/c0ffee0/", "/C0FFEE/",
                         "/d0ffee", "/c0ffef/", "//c0ffee/", "/x/c0ffee/", "c0ffee/"};
  for (size_t i = 0; i < COUNT_OF(right); ++i)
    assert_true(passes(&PRIVATE, right[i], "localhost", NULL));
  for (size_t i = 0; i < COUNT_OF(wrong); ++i)
    assert_false(passes(&PRIVATE, wrong[i], "localhost", NULL));
}

DEFINE_TEST(a_forward_may_change_the_host_but_no_stranger_may_name_it) {
  const struct {
    const char *host;
    bool when_private, when_exposed;
  } rows[] = {{"127.0.0.1:8080", true, true},
              {"127.0.0.2", true, true},
              {"LocalHost:9", true, true},
              {"[::1]:8080", true, true},
              {"192.0.2.7:8080", false, true},
              {"[2001:db8::7]", false, true},
              {"Node7:8080", false, true},
              {"node7.cluster.example", false, true},
              {"node7.rebound.example", false, false},
              {"127.0.0.1.rebound.example", false, false},
              {"localhost.rebound.example:80", false, false},
              {"localhost:80@rebound.example", false, false},
              {"[::1]rebound.example", false, false},
              {"[::1", false, false},
              {"", false, false},
              {NULL, false, false}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    assert_int_equal(passes(&PRIVATE, "/c0ffee/", rows[i].host, NULL), rows[i].when_private);
    assert_int_equal(passes(&EXPOSED, "/c0ffee/", rows[i].host, NULL), rows[i].when_exposed);
  }
  assert_false(passes(&EXPOSED, "/c0ffee/", memset(scratch(1000, 1), '1', 999), NULL));
}

DEFINE_TEST(the_origin_must_be_the_host) {
  const char *wrong[] = {"null",
                         "",
                         "localhost:80",
                         "http://localhost:81",
                         "http://localhost:800",
                         "http://other.example",
                         "ftp://localhost:80"};
  assert_true(passes(&PRIVATE, "/c0ffee/", "localhost:80", "http://localhost:80"));
  assert_true(passes(&PRIVATE, "/c0ffee/", "localhost:80", "https://localhost:80"));
  for (size_t i = 0; i < COUNT_OF(wrong); ++i)
    assert_false(passes(&EXPOSED, "/c0ffee/", "localhost:80", wrong[i]));
}

/* The tool warns of an unencrypted link unless this holds. */
DEFINE_TEST(only_loopback_is_private) {
  const char *own[] = {"127.0.0.1", "127.255.0.9", "::1", "::ffff:127.0.0.1"};
  const char *others[] = {"0.0.0.0", "::", "192.0.2.127", "::ffff:192.0.2.1", "2001:db8::1", "127"};
  for (size_t i = 0; i < COUNT_OF(own); ++i)
    assert_true(iso_is_loopback(own[i]));
  for (size_t i = 0; i < COUNT_OF(others); ++i)
    assert_false(iso_is_loopback(others[i]));
}

#define VIEWER "0123456789abcdef0123456789abcdef"

static const char *const FIELDS[] = {
    ("viewer=" VIEWER), "array=2",          "component=-1",
    "step=7",           "value=3.005e%2B2", "camera=2,0,0,0%2C0,3,0,0%2c0,0,4,-0.5,0,0,0,1",
    "width=4096",       "height=1",         "transfer=samples",
    "bytes=55000.5"};

/* The fields above, but for the one of that name, and then the text. */
static iso_verdict parse_with(const char *left_out, const char *added, iso_step_request *request) {
  char form[2 * ISO_MOST_REQUEST_BYTES] = "";
  char *end = form;
  for (size_t i = 0; i < COUNT_OF(FIELDS); ++i)
    if (!*left_out || strncmp(FIELDS[i], left_out, strlen(left_out)) != 0)
      end = stpcpy(stpcpy(end, FIELDS[i]), "&");
  const size_t size = (size_t)(stpcpy(end, added) - form);
  return iso_parse_step(scratch_copy(form, size), size, request);
}

DEFINE_TEST(a_step_is_read_as_it_was_written) {
  iso_step_request request;
  assert_int_equal(parse_with("", "", &request).status, ISO_HTTP_OK);
  const iso_camera camera = {{2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4, -0.5, 0, 0, 0, 1}, 4096, 1};
  assert_string_equal(request.viewer.digits, VIEWER);
  assert_memory_equal(&request.field, &((iso_field_choice){7, 2, -1}), sizeof request.field);
  assert_true(request.isovalue == 300.5 && iso_cameras_are_equal(&request.camera, &camera));
  assert_true(request.transfer == ISO_TRANSFER_SAMPLES && request.message_bytes == 55000);
  assert_true(!request.has_plane && !request.restart && request.detail.kind == ISO_DETAIL_FULL);

  const char *more = "bytes=1e30&plane=1,2,3,4,5,6&focus=7,+8,9&radius=0.25&restart=1";
  assert_int_equal(parse_with("bytes", more, &request).status, ISO_HTTP_OK);
  assert_true(request.has_plane && request.plane.origin[2] == 3 && request.plane.normal[0] == 4);
  assert_true(request.detail.kind == ISO_DETAIL_FOCUS && request.detail.focus[1] == 8);
  assert_true(request.detail.focus_radius == 0.25 && request.restart);
  assert_int_equal(request.message_bytes, ISO_MOST_MESSAGE_BYTES);
}

DEFINE_TEST(a_wrong_field_is_refused_by_name) {
  const char *rows[][2] = {{"viewer", "viewer=0123"},
                           {"viewer", "viewer=" VIEWER "0"},
                           {"viewer", "viewer=0123456789ABCDEF0123456789abcdef"},
                           {"array", "array=-1"},
                           {"array", "array=1.5"},
                           {"component", "component=-2"},
                           {"step", "step=4294967296"},
                           {"step", "step=1&step=1"},
                           {"value", ""},
                           {"value", "value="},
                           {"value", "value=nan"},
                           {"value", "value=1e999"},
                           {"value", "value=300,5"},
                           {"value", "value=3+4"},
                           {"camera", "camera=1,2,3"},
                           {"camera", "camera=1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1,"},
                           {"camera", "camera=1,0,0,0,1,0,0,0,0,0,1,0,0,0,0,1"},
                           {"height", "height=0"},
                           {"transfer", "transfer=Weights"},
                           {"plane", "plane=1,2,3,0,0,0"},
                           {"radius", "focus=1,2,3"},
                           {"focus", "radius=1"},
                           {"radius", "focus=1,2,3&radius=-1"},
                           {"restart", "restart=2"},
                           {"file", "file=other.isv"}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i) {
    const iso_verdict verdict = parse_with(rows[i][0], rows[i][1], &(iso_step_request){0});
    assert_int_equal(verdict.status, ISO_HTTP_BAD_REQUEST);
    assert_non_null(strstr(verdict.text, rows[i][0]));
  }
}

DEFINE_TEST(what_is_no_form_or_is_too_large_is_refused) {
  iso_step_request request;
  const char *malformed[] = {"restart",      "restart=%", "restart=%3",
                             "restart=1%00", "%1b[2J=1",  "\xff=1"};
  for (size_t i = 0; i < COUNT_OF(malformed); ++i)
    assert_non_null(strstr(parse_with("", malformed[i], &request).text, "not a URL-encoded"));
  char many[1000] = "";
  for (int i = 0; i < 100; ++i)
    (void)snprintf(many + strlen(many), 10, "f%d=1&", i);
  assert_non_null(strstr(parse_with("", many, &request).text, "too many"));
  assert_int_equal(parse_with("width", "width=4097", &request).status, ISO_HTTP_TOO_LARGE);

  char *padded = memset(scratch(ISO_MOST_REQUEST_BYTES + 1, 1), '&', ISO_MOST_REQUEST_BYTES + 1);
  memcpy(padded, FIELDS[0], strlen(FIELDS[0]) * sizeof(char));
  iso_viewer_id id;
  assert_int_equal(iso_parse_viewer(padded, ISO_MOST_REQUEST_BYTES, &id).status, ISO_HTTP_OK);
  assert_int_equal(iso_parse_viewer(padded, ISO_MOST_REQUEST_BYTES + 1, &id).status,
                   ISO_HTTP_TOO_LARGE);
  padded[100] = 0;
  assert_int_equal(iso_parse_viewer(padded, 200, &id).status, ISO_HTTP_BAD_REQUEST);
  assert_int_equal(iso_parse_field(NULL, 0, &request.field).status, ISO_HTTP_BAD_REQUEST);
}

DEFINE_TEST(the_best_accepted_coding_is_chosen) {
  const char *rows[][2] = {{NULL, "identity"},
                           {"", "identity"},
                           {"br, deflate, gzipped, zst", "identity"},
                           {"gzip, deflate", "gzip"},
                           {"gzip, deflate, br, zstd", "zstd"},
                           {" ZSTD ;q=0.1,gzip", "zstd"},
                           {"zstd;q=0, gzip;q=1.0", "gzip"},
                           {",,gzip; q=0.000,", "identity"}};
  for (size_t i = 0; i < COUNT_OF(rows); ++i)
    assert_string_equal(iso_coding_name(iso_choose_coding(rows[i][0])), rows[i][1]);
}

DEFINE_TEST(content_is_compressed_only_if_it_shrinks) {
  enum { SIZE = 300000 };
  uint8_t *plain = scratch(SIZE, 1);
  for (int values = 4; values <= 256; values *= 64)
    for (iso_coding coding = 0; coding <= ISO_CODING_ZSTD; ++coding) {
      for (size_t i = 0; i < SIZE; ++i)
        plain[i] = (uint8_t)random_below(values);
      iso_content content;
      assert_ok(iso_encode_content(plain, SIZE, coding, &content));
      assert_int_equal(content.coding, values == 256 ? ISO_CODING_IDENTITY : coding);
      assert_true(content.coding == ISO_CODING_IDENTITY || content.size < SIZE / 2);
      const iso_message again = decoded(content);
      assert_int_equal(again.size, SIZE);
      assert_memory_equal(again.bytes, plain, SIZE);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(only_the_whole_token_passes),
      TEST(a_forward_may_change_the_host_but_no_stranger_may_name_it),
      TEST(the_origin_must_be_the_host),
      TEST(only_loopback_is_private),
      TEST(a_step_is_read_as_it_was_written),
      TEST(a_wrong_field_is_refused_by_name),
      TEST(what_is_no_form_or_is_too_large_is_refused),
      TEST(the_best_accepted_coding_is_chosen),
      TEST(content_is_compressed_only_if_it_shrinks),
  };
  return RUN_TESTS(tests);
}
