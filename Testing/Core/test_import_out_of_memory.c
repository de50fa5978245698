/* Fails each allocation of an import in turn, libtiff's, expat's and the codecs' too. */
#include "support/folders.h"
#include "support/tiffs.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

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
    assert_true(left == 0 || nth > 4);
    if (status == ISO_OK ? hash != expected : status != ISO_OUT_OF_MEMORY || left > 0)
      fail_msg("%s, allocation %d: %s", path, nth, status == ISO_OK ? "wrong" : error.text);
  }
}

DEFINE_TEST(in_tiffs_of_each_kind) {
  static const char *const NAMES[] = {"half.tif",    "deep_tiles.tif", "imagej_large.tif",
                                      "rgb.ome.tif", "zstd.tif",       "positions.ome.tif"};
  for (size_t i = 0; i < COUNT_OF(NAMES); ++i) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/tiff/%s", ISOSIGHT_TEST_DATA, NAMES[i]);
    fail_each_allocation(path);
  }
  fail_each_allocation(written_tiff(&(tiff_style){.bits = 12, .compression = COMPRESSION_LZW}, 2));
}

static const char *header_in(const char *folder, const char *name, const void *bytes, size_t size) {
  assert_true(write_in(folder, name, bytes, size));
  return path_in(folder, name);
}

DEFINE_TEST(in_formats_with_a_header) {
  static const char *const HEADERS[][2] = {
      {"list.mhd", "NDims: 3\nDimSize: 2 2 2\nElementType: MET_SHORT\nCompressedData: "
                   "True\nElementDataFile: LIST\nz1\nz2\n"},
      {"note.mhd", "NDims = 3\nDimSize = 2 2 2\nElementType = MET_CHAR\nPosition: "
                   "3rd\nElementDataFile = z%d 1 2\n"},
      {"planes.nhdr", "NRRD0005\ntype: uchar\ndimension: 4\nsizes: 2 2 2 2\nencoding: gzip\nbyte "
                      "skip: -1\nkinds: space space space vector\ndata file: z%d 1 2 1\n"},
      {"text.nrrd", "NRRD0005\ntype: int\ndimension: 2\nsizes: 2 2\nencoding: text\n\n1 2 3 4"}};
  const char *folder = temporary_folder();
  static const char *const DEFLATED[] = {"z1", "z2", "a.img.gz", "a.hdr.gz"};
  uint8_t nifti[348] = {92, 1};
  memcpy(nifti + 40, (int16_t[]){5, 2, 2, 2, 1, 2}, 12);
  memcpy(nifti + 70, &(int16_t){4}, 2);
  memcpy(nifti + 112, &(float){2}, 4);
  for (size_t i = 0; i < COUNT_OF(DEFLATED); ++i) {
    gzFile file = gzopen(path_in(folder, DEFLATED[i]), "wb");
    assert_int_equal(gzwrite(file, nifti, sizeof nifti), sizeof nifti);
    assert_int_equal(gzclose(file), Z_OK);
  }
  fail_each_allocation(path_in(folder, "a.hdr.gz"));
  for (size_t i = 0; i < COUNT_OF(HEADERS); ++i)
    fail_each_allocation(header_in(folder, HEADERS[i][0], HEADERS[i][1], strlen(HEADERS[i][1])));
  uint16_t wide[200] = {0xfeff};
  for (size_t i = 0; HEADERS[0][1][i]; ++i)
    wide[i + 1] = (uint8_t)HEADERS[0][1][i];
  fail_each_allocation(header_in(folder, "wide.mhd", wide, sizeof wide));
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(in_tiffs_of_each_kind), TEST(in_formats_with_a_header)};
  return RUN_TESTS(tests);
}
