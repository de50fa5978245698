/* cmocka, a few more assertions, and memory that lasts until the end of a test. */
#ifndef ISO_TEST_CHECK_H
#define ISO_TEST_CHECK_H

#include "isosight/runtime.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define DEFINE_TEST(name) static void name(void **state __attribute__((unused)))
#define TEST(name) cmocka_unit_test_teardown(name, clean_up)
#define RUN_TESTS(tests) (cmocka_run_group_tests(tests, clean_up, NULL) != 0)

#define assert_ok(call) assert_int_equal(call, ISO_OK)
#define assert_near(actual, expected, tolerance)                                                   \
  check_near(actual, expected, tolerance, __FILE__, __LINE__)

void check_near(double actual, double expected, double tolerance, const char *file, int line);

/* Zeroed, and of exactly this size, so that a sanitizer sees an overrun. */
void *scratch(int64_t count, size_t size);
void *scratch_copy(const void *bytes, size_t size);
void release_after_test(void (*release)(void *), void *object);

/* Also restores the random sequence, the threads and the kernels, so no test affects another. */
int clean_up(void **state);

/* The same sequence on every platform, and another for each ISOSIGHT_TEST_SEED. Both leave out the
 * upper end. */
double random_between(double low, double high);
int64_t random_below(int64_t limit);

/* FNV-1a, continued from an earlier hash. */
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Asserts that the work gives one hash for every instruction set and several thread counts. */
void assert_same_in_every_variant(uint64_t (*work)(const void *context), const void *context);

#endif
