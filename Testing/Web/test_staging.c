/* The layout of the web page's buffers, against a copy of them that takes its uploads. */
#include "support/wires.h"
#include "wasm/staging.h"

enum { MOST_PAGES = 16 };

typedef struct page {
  iso_staged_vertex vertices[ISO_PAGE_VERTICES];
  uint16_t indices[ISO_PAGE_INDICES];
} page;

typedef struct client {
  iso_staging *staging;
  page *pages;
  wire link;
  uint32_t spare_pages;
} client;

static void release_staging(void *staging) {
  iso_staging_release(staging);
}

static client new_client(uint32_t spare_pages) {
  const client made = {scratch(1, sizeof(iso_staging)), scratch(MOST_PAGES, sizeof(page)),
                       open_wire(ISO_TRANSFER_TRIANGLES), spare_pages};
  release_after_test(release_staging, made.staging);
  return made;
}

static void upload(const client *to) {
  const iso_staged_vertex *vertices = to->staging->vertices.items;
  const uint16_t *indices = to->staging->indices.items;
  for (size_t i = 0; i < to->staging->uploads.count; ++i) {
    const iso_upload next = to->staging->uploads.items[i];
    assert_in_range(next.indices.page, 0, ISO_MIN(to->staging->page_count, MOST_PAGES) - 1);
    assert_in_range(next.first_vertex + next.vertex_count, 1, ISO_PAGE_VERTICES);
    assert_in_range(next.indices.first + next.indices.count, 1, ISO_PAGE_INDICES);
    page *target = &to->pages[next.indices.page];
    memcpy(target->vertices + next.first_vertex, vertices, next.vertex_count * sizeof *vertices);
    memcpy(target->indices + next.indices.first, indices, next.indices.count * sizeof *indices);
    vertices += next.vertex_count;
    indices += next.indices.count;
  }
}

static uint64_t hash_corner(const float position[3], size_t corner) {
  return hash_bytes(corner % 3, position, sizeof(float[3]));
}

/* Sums do not depend on the order of the triangles. */
static void assert_pages_draw_scene(const client *of) {
  uint64_t sums[2] = {0, 0};
  for (size_t i = 0; i < of->staging->runs.count; ++i) {
    const iso_run run = of->staging->runs.items[i];
    const page *source = &of->pages[run.page];
    for (size_t k = 0; k < run.count; ++k)
      sums[0] += hash_corner(source->vertices[source->indices[run.first + k]].position, k);
  }
  for (size_t i = 0; i < iso_scene_drawn_count(of->link.copy); ++i) {
    const iso_patch *patch = iso_scene_drawn(of->link.copy)[i];
    for (size_t k = 0; k < (size_t)3 * patch->triangle_count; ++k)
      sums[1] += hash_corner(patch->positions + (size_t)3 * patch->corners[k], k);
  }
  assert_int_equal(sums[0], sums[1]);
}

/* Returns the number of vertices that it has uploaded. */
static size_t show(const client *on, viewer *source, double isovalue, pose from) {
  assert_ok(iso_engine_set_isovalues(source->engine, &isovalue, 1));
  look_from(source, from);
  synchronise(&on->link, source->engine);
  assert_true(iso_stage(on->staging, on->link.copy, on->spare_pages));
  upload(on);
  assert_pages_draw_scene(on);
  return on->staging->vertices.count;
}

DEFINE_TEST(only_new_patches_are_uploaded) {
  const iso_volume volume = sampled(ball, 65, 65, 65);
  const pose front = overview(&volume, (vector){1, 0.5, 2});
  viewer source = viewer_of(&volume, 0);
  const client browser = new_client(MOST_PAGES);
  const size_t at_first = show(&browser, &source, 0, front);
  assert_int_equal(at_first, iso_scene_drawn_vertices(browser.link.copy));
  assert_int_equal(browser.staging->runs.count, 1);
  assert_in_range(show(&browser, &source, 0, orbited(front, 40)), 1, at_first / 2);
  assert_true(show(&browser, &source, 0.1, front) > 0);
  assert_int_equal(show(&browser, &source, 0, front), 0);
  iso_staging_forget(browser.staging);
  assert_int_equal(show(&browser, &source, 0, front), at_first);
}

DEFINE_TEST(pages_are_refilled_before_they_pile_up) {
  const iso_volume volume = sampled(noise, 41, 41, 33);
  const pose front = overview(&volume, (vector){1, 0.5, 2});
  viewer source = viewer_of(&volume, 0);
  const client browser = new_client(0);
  size_t uploaded = 0;
  for (int i = 0; i < 12; ++i) {
    uploaded += show(&browser, &source, 0.01 * i, front);
    const int64_t needed = iso_scene_drawn_vertices(browser.link.copy) / ISO_PAGE_VERTICES + 1;
    assert_in_range(browser.staging->page_count, needed, 3 * needed);
  }
  assert_true(uploaded > (size_t)7 * ISO_PAGE_VERTICES);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(only_new_patches_are_uploaded),
                                     TEST(pages_are_refilled_before_they_pile_up)};
  return RUN_TESTS(tests);
}
