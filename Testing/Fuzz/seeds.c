/* Runs a target's seeds through it, with any compiler. Given a directory, it also writes them
 * there.
 */
#include "support/stores.h"
#include "target.h"

#include <stdio.h>

static const char *directory;
static int sown;

void sow(const uint8_t *input, size_t size) {
  assert_int_equal(LLVMFuzzerTestOneInput(input, size), 0);
  ++sown;
  if (!directory)
    return;
  char path[4096];
  assert_in_range(snprintf(path, sizeof path, "%s/seed-%d", directory, sown), 0, sizeof path - 1);
  write_file(path, input, size);
}

DEFINE_TEST(the_target_takes_its_seeds) {
  sow_seeds();
  assert_true(sown > 0);
}

int main(int argc, char **argv) {
  directory = argc > 1 ? argv[1] : NULL;
  const struct CMUnitTest tests[] = {TEST(the_target_takes_its_seeds)};
  return RUN_TESTS(tests);
}
