/* Fails each allocation in turn, libtiff's, expat's and the codecs' too. */
#include "support/tiffs.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define UNCHECKED __attribute__((no_sanitize("address", "thread", "undefined")))

static int until_failure; /* the allocation that takes it from 1 to 0 fails */

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name):
 * the names are glibc's and the sanitizers'. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
__attribute__((weak)) void *__interceptor_malloc(size_t size);
__attribute__((weak)) void *__interceptor_calloc(size_t count, size_t size);
__attribute__((weak)) void *__interceptor_realloc(void *memory, size_t size);
__attribute__((weak)) void *__interceptor_memalign(size_t alignment, size_t size);
__attribute__((weak)) void __lsan_ignore_object(const void *memory);

#define REAL(name) (__interceptor_##name ? __interceptor_##name : __libc_##name)
#define EXPORTED UNCHECKED __attribute__((visibility("default")))

UNCHECKED static bool fails(void) {
  if (until_failure == 0 || --until_failure > 0)
    return false;
  errno = ENOMEM;
  return true;
}

/* libtiff leaks when it runs out. Core's blocks, from posix_memalign, are still watched. */
UNCHECKED static void *excused(void *memory) {
  if (until_failure > 0 && __lsan_ignore_object)
    __lsan_ignore_object(memory);
  return memory;
}

EXPORTED void *malloc(size_t size) {
  return fails() ? NULL : excused(REAL(malloc)(size));
}

EXPORTED void *calloc(size_t count, size_t size) {
  return fails() ? NULL : excused(REAL(calloc)(count, size));
}

EXPORTED void *realloc(void *memory, size_t size) {
  return fails() ? NULL : excused(REAL(realloc)(memory, size));
}

EXPORTED int posix_memalign(void **memory, size_t alignment, size_t size) {
  *memory = fails() ? NULL : REAL(memalign)(alignment, size);
  return *memory ? 0 : ENOMEM;
}
/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */

/* A library may do without what it did not get. */
static void fail_each_allocation(const char *path) {
  iso_error error;
  uint64_t expected = 0;
  iso_set_thread_count(1);
  assert_ok(read_all_of(path, &error, &expected));
  for (int nth = 1, left = 0; left == 0; ++nth) {
    uint64_t hash = 0;
    until_failure = nth;
    const iso_status status = read_all_of(path, &error, &hash);
    left = until_failure;
    until_failure = 0;
    assert_true(left == 0 || nth > 20);
    if (status == ISO_OK ? hash != expected : status != ISO_OUT_OF_MEMORY || left > 0)
      fail_msg("%s, allocation %d: %s", path, nth, status == ISO_OK ? "wrong" : error.text);
  }
}

DEFINE_TEST(in_files_of_each_kind) {
  static const char *const NAMES[] = {"half.tif", "deep_tiles.tif", "imagej_large.tif",
                                      "rgb.ome.tif", "zstd.tif"};
  for (size_t i = 0; i < COUNT_OF(NAMES); ++i) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/tiff/%s", ISOSIGHT_TEST_DATA, NAMES[i]);
    fail_each_allocation(path);
  }
  fail_each_allocation(written_tiff(&(tiff_style){.bits = 12, .compression = COMPRESSION_LZW}, 2));
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(in_files_of_each_kind)};
  return RUN_TESTS(tests);
}
