/* Runs the fuzzer's seeds through its target, with any compiler. Given a directory, it also writes
 * them there. */
#include "input.h"
#include "support/wires.h"

#include <stdio.h>
#include <stdlib.h>

static const char *directory;

static void sow(const char *form, int kind, const uint8_t *input, size_t size) {
  assert_int_equal(LLVMFuzzerTestOneInput(input, size), 0);
  if (!directory)
    return;
  char path[4096];
  assert_in_range(snprintf(path, sizeof path, "%s/%s-%d", directory, form, kind), 0,
                  sizeof path - 1);
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(input, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

DEFINE_TEST(the_target_takes_its_seeds) {
  enum { MOST_BYTES = 1 << 14 };
  for (int kind = 0; kind < RECORD_KIND_COUNT; ++kind) {
    const conversation made = conversation_in(kind);
    sow("packed", kind, made.messages->bytes + START_BYTES,
        made.messages->size - START_BYTES - CHECKSUM_BYTES);
    bytes input = {scratch(MOST_BYTES, 1), 0};
    for (int turn = 0; turn < 2; ++turn) {
      bytes streams[STREAM_COUNT];
      open_streams(made.messages[turn].bytes, streams);
      for (const bytes *stream = streams; stream < streams + STREAM_COUNT; ++stream) {
        assert_true(input.size + stream->size + sizeof STREAM_END <= MOST_BYTES);
        memcpy(input.at + input.size, stream->at, stream->size);
        memcpy(input.at + input.size + stream->size, STREAM_END, sizeof STREAM_END);
        input.size += stream->size + sizeof STREAM_END;
        free(stream->at);
      }
      sow(turn ? "two" : "one", kind, input.at, input.size);
    }
  }
}

int main(int argc, char **argv) {
  directory = argc > 1 ? argv[1] : NULL;
  const struct CMUnitTest tests[] = {TEST(the_target_takes_its_seeds)};
  return RUN_TESTS(tests);
}
