#include "support/check.h"

#include <stdlib.h>

DEFINE_TEST(every_status_has_a_text_of_its_own) {
  /* The one past the end stands for any unknown status. */
  for (iso_status a = ISO_OK; a <= ISO_WRONG_VERSION + 1; ++a) {
    assert_in_range(iso_status_text(a)[0], 'a', 'z');
    for (iso_status b = ISO_OK; b < a; ++b)
      assert_string_not_equal(iso_status_text(a), iso_status_text(b));
  }
}

DEFINE_TEST(memory_is_aligned_and_its_size_cannot_overflow) {
  for (size_t count = 0; count < 5000000; count = 9 * count + 1) {
    void *memory = iso_alloc(count, 4);
    assert_non_null(memory);
    assert_int_equal((uintptr_t)memory % 64, 0);
    iso_free(memory);
  }
  assert_null(iso_alloc(SIZE_MAX / 2 + 2, 2));
}

DEFINE_TEST(the_thread_count_follows_the_caller_then_the_environment) {
  assert_int_equal(setenv("ISOSIGHT_THREADS", "5", 1), 0);
  iso_set_thread_count(3);
  assert_int_equal(iso_thread_count(), 3);
  iso_set_thread_count(ISO_MAX_THREADS + 1);
  assert_int_equal(iso_thread_count(), ISO_MAX_THREADS);
  iso_set_thread_count(0);
  assert_int_equal(iso_thread_count(), 5);
  assert_int_equal(unsetenv("ISOSIGHT_THREADS"), 0);
}

DEFINE_TEST(processes_share_the_cores_but_each_keeps_one) {
  assert_int_equal(unsetenv("ISOSIGHT_THREADS"), 0);
  const int alone = iso_thread_count();
  iso_share_cores(100000);
  assert_int_equal(iso_thread_count(), 1);
  iso_share_cores(1);
  assert_int_equal(iso_thread_count(), alone);
}

DEFINE_TEST(a_refused_instruction_set_changes_nothing) {
  assert_true(iso_select_isa(ISO_ISA_PORTABLE));
  for (iso_isa isa = 0; isa <= ISO_ISA_COUNT; ++isa) {
    const iso_isa before = iso_current_isa();
    const bool selected = iso_select_isa(isa);
    assert_int_equal(iso_current_isa(), selected ? isa : before);
  }
  assert_false(iso_select_isa(ISO_ISA_COUNT));
  assert_string_equal(iso_isa_name(ISO_ISA_PORTABLE), "portable");
  assert_string_equal(iso_isa_name(ISO_ISA_AVX2), "avx2");
  assert_string_equal(iso_isa_name(ISO_ISA_AVX512), "avx512");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_status_has_a_text_of_its_own),
      TEST(memory_is_aligned_and_its_size_cannot_overflow),
      TEST(the_thread_count_follows_the_caller_then_the_environment),
      TEST(processes_share_the_cores_but_each_keeps_one),
      TEST(a_refused_instruction_set_changes_nothing),
  };
  return RUN_TESTS(tests);
}
