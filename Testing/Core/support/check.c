#include "check.h"

#include <stdlib.h>

void check_near(double actual, double expected, double tolerance, const char *file, int line) {
  if (fabs(actual - expected) <= tolerance)
    return;
  print_error("%.17g is not within %g of %.17g\n", actual, tolerance, expected);
  _fail(file, line);
}

typedef struct holding {
  void (*release)(void *);
  void *object;
  struct holding *earlier;
} holding;

static holding *latest;
static uint64_t random_state;

static void *allocate(size_t size) {
  void *memory = calloc(size > 0 ? size : 1, 1);
  if (!memory)
    abort();
  return memory;
}

void release_after_test(void (*release)(void *), void *object) {
  holding *held = allocate(sizeof *held);
  *held = (holding){release, object, latest};
  latest = held;
}

void *scratch(int64_t count, size_t size) {
  void *memory = allocate((size_t)count * size);
  release_after_test(free, memory);
  return memory;
}

void *scratch_copy(const void *bytes, size_t size) {
  return memcpy(scratch(1, size), bytes, size);
}

static void select_best_isa(void) {
  for (int isa = 0; isa < ISO_ISA_COUNT; ++isa)
    (void)iso_select_isa((iso_isa)isa);
}

int clean_up(void **state) {
  (void)state;
  while (latest) {
    holding *held = latest;
    latest = held->earlier;
    held->release(held->object);
    free(held);
  }
  const char *seed = getenv("ISOSIGHT_TEST_SEED");
  random_state = seed ? strtoull(seed, NULL, 10) : 0;
  iso_set_thread_count(0);
  select_best_isa();
  return 0;
}

/* SplitMix64. */
static uint64_t random_bits(void) {
  uint64_t bits = random_state += 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

double random_between(double low, double high) {
  return low + (high - low) * (double)(random_bits() >> 11) * 0x1p-53;
}

int64_t random_below(int64_t limit) {
  return (int64_t)(random_bits() % (uint64_t)limit);
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; ++i)
    hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3U;
  return hash;
}

void assert_same_in_every_variant(uint64_t (*work)(const void *context), const void *context) {
  static const int thread_counts[] = {1, 2, 3, 7};
  assert_true(iso_select_isa(ISO_ISA_PORTABLE));
  iso_set_thread_count(1);
  const uint64_t expected = work(context);
  for (int isa = 0; isa < ISO_ISA_COUNT; ++isa)
    for (size_t i = 0; i < COUNT_OF(thread_counts) && iso_select_isa((iso_isa)isa); ++i) {
      iso_set_thread_count(thread_counts[i]);
      if (work(context) != expected)
        fail_msg("%s on %d threads differs", iso_isa_name((iso_isa)isa), thread_counts[i]);
    }
}
