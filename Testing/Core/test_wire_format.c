/* The bytes of version 2, and what damage does to them. */
#include "support/wires.h"
#include "wire_version_2.h"

#include <stdio.h>
#include <stdlib.h>

static bytes kept(bytes owned) {
  release_after_test(free, owned.at);
  return owned;
}

static void keep_streams(const uint8_t *message, bytes streams[STREAM_COUNT]) {
  open_streams(message, streams);
  for (int i = 0; i < STREAM_COUNT; ++i)
    kept(streams[i]);
}

static bytes frozen(int kind, int sent) {
  const char *hex = VERSION_2[kind][sent].hex;
  const bytes made = {scratch(1, strlen(hex) / 2), strlen(hex) / 2};
  for (size_t i = 0; i < made.size; ++i)
    made.at[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], 0}, NULL, 16);
  return made;
}

DEFINE_TEST(frozen_messages_give_the_same_triangles) {
  for (int kind = 0; kind < RECORD_KIND_COUNT; ++kind) {
    const wire over = open_wire(ISO_TRANSFER_WEIGHTS);
    for (int sent = 0; sent < 2; ++sent) {
      const bytes message = frozen(kind, sent);
      assert_ok(deliver(&over, message.at, message.size));
      assert_int_equal(hash_triangles(over.copy), VERSION_2[kind][sent].hash);
    }
  }
}

/* What zstd makes of the streams depends on its version. */
DEFINE_TEST(the_sender_still_writes_the_frozen_streams) {
  for (int kind = 0; kind < RECORD_KIND_COUNT; ++kind) {
    const conversation now = conversation_in(kind);
    for (int sent = 0; sent < 2; ++sent) {
      bytes expected[STREAM_COUNT];
      bytes actual[STREAM_COUNT];
      keep_streams(frozen(kind, sent).at, expected);
      keep_streams(now.messages[sent].bytes, actual);
      assert_true(actual[1].size > 0 ? (actual[1].at[0] & 7) == kind : sent == 1);
      for (int i = 0; i < STREAM_COUNT; ++i) {
        assert_int_equal(actual[i].size, expected[i].size);
        assert_memory_equal(actual[i].at, expected[i].at, actual[i].size);
      }
    }
  }
}

/* A receiver at which a frozen message is due, for trying others in its place. */
typedef struct trial {
  wire over;
  bytes earlier;
  bytes due;
} trial;

enum { TRIAL_COUNT = 2 * RECORD_KIND_COUNT };

static trial nth_trial(int i) {
  return (trial){open_wire(ISO_TRANSFER_WEIGHTS), i % 2 ? frozen(i / 2, 0) : (bytes){NULL, 0},
                 frozen(i / 2, i % 2)};
}

static iso_status try_instead(const trial *in, bytes message) {
  assert_ok(deliver(&in->over, in->earlier.at, in->earlier.size));
  const iso_status status = deliver(&in->over, message.at, message.size);
  assert_true(is_safe_to_draw(in->over.copy));
  return status;
}

static iso_status try_and_free(const trial *in, bytes message) {
  const iso_status status = try_instead(in, message);
  free(message.at);
  return status;
}

static bytes with_room(bytes original) {
  return (bytes){memcpy(scratch(1, original.size + 8), original.at, original.size), original.size};
}

static bytes body_of(bytes message) {
  return (bytes){message.at + START_BYTES, message.size - START_BYTES - CHECKSUM_BYTES};
}

DEFINE_TEST(every_wrong_length_is_refused) {
  for (int i = 0; i < TRIAL_COUNT; ++i) {
    const trial in = nth_trial(i);
    const bytes whole = with_room(in.due);
    for (size_t size = 1; size <= whole.size + 8; ++size)
      assert_int_equal(try_instead(&in, (bytes){whole.at, size}),
                       size == whole.size ? ISO_OK : ISO_BAD_MESSAGE);
    const bytes body = body_of(whole);
    for (size_t size = 0; size <= body.size + 8; ++size)
      assert_int_equal(try_and_free(&in, sealed_body(body.at, size)),
                       size == body.size ? ISO_OK : ISO_BAD_MESSAGE);
    bytes streams[STREAM_COUNT];
    keep_streams(in.due.at, streams);
    for (bytes *stream = streams; stream < streams + STREAM_COUNT; ++stream) {
      const bytes right = *stream = with_room(*stream);
      /* The last trial ends with an isovalue, and is a message without it too. */
      const size_t also_right = right.size - (i == TRIAL_COUNT - 1 && stream == streams ? 9 : 0);
      for (stream->size = 0; stream->size <= right.size + 2; ++stream->size)
        assert_int_equal(
            try_and_free(&in, sealed_streams(streams)),
            stream->size == right.size || stream->size == also_right ? ISO_OK : ISO_BAD_MESSAGE);
      *stream = right;
    }
  }
}

DEFINE_TEST(every_flipped_bit_is_refused) {
  for (int i = 0; i < TRIAL_COUNT; ++i) {
    const trial in = nth_trial(i);
    for (size_t bit = 0; bit < 8 * in.due.size; ++bit) {
      in.due.at[bit / 8] ^= (uint8_t)(1U << bit % 8);
      assert_int_equal(try_instead(&in, in.due),
                       bit / 32 == 1 ? ISO_WRONG_VERSION : ISO_BAD_MESSAGE);
      in.due.at[bit / 8] ^= (uint8_t)(1U << bit % 8);
    }
  }
}

/* Wrong numbers cannot be told from right ones, but none may lead astray. */
static void damage_each_byte(const trial *in, bytes part, const bytes *streams) {
  for (size_t at = 0; at < part.size; ++at) {
    const uint8_t right = part.at[at];
    const int64_t wrongs[] = {0, 0x7f, 0xff, right + 1, right - 1, random_below(256)};
    for (size_t k = 0; k < COUNT_OF(wrongs); ++k) {
      part.at[at] = (uint8_t)wrongs[k];
      const iso_status status =
          try_and_free(in, streams ? sealed_streams(streams) : sealed_body(part.at, part.size));
      assert_true(status == ISO_OK || status == ISO_BAD_MESSAGE);
    }
    part.at[at] = right;
  }
}

DEFINE_TEST(damage_under_a_right_checksum_is_refused_or_harmless) {
  for (int i = 0; i < TRIAL_COUNT; ++i) {
    const trial in = nth_trial(i);
    damage_each_byte(&in, body_of(in.due), NULL);
    bytes streams[STREAM_COUNT];
    keep_streams(in.due.at, streams);
    for (int s = 0; s < STREAM_COUNT; ++s)
      damage_each_byte(&in, streams[s], streams);
  }
}

/* The second brick's samples are floats, with NaN for those before the volume's first. */
DEFINE_TEST(a_sample_outside_the_volume_is_refused) {
  enum { SAMPLES = 2 };
  const trial in = nth_trial(2 * SAMPLES);
  bytes streams[STREAM_COUNT];
  keep_streams(in.due.at, streams);
  const bytes top_bytes = streams[STREAM_COUNT - 1];
  uint8_t *missing = memchr(top_bytes.at, 0x7f, top_bytes.size);
  assert_non_null(missing);
  *missing = 0x3f;
  assert_int_equal(try_and_free(&in, sealed_streams(streams)), ISO_BAD_MESSAGE);
}

DEFINE_TEST(another_version_is_named_as_such) {
  /* Every version must begin like this, or an old receiver could not say what is wrong. */
  uint8_t start[START_BYTES] = {'I', 's', 'o', 'W', ISO_WIRE_VERSION, 0, 0, 0};
  assert_memory_equal(conversation_in(0).messages[0].bytes, start, sizeof start);
  const wire over = open_wire(ISO_TRANSFER_WEIGHTS);
  ++start[4];
  assert_int_equal(deliver(&over, start, sizeof start), ISO_WRONG_VERSION);
  assert_non_null(strstr(iso_status_text(ISO_WRONG_VERSION), "version"));
  ++start[0];
  assert_int_equal(deliver(&over, start, sizeof start), ISO_BAD_MESSAGE);
}

/* The entries for a new version's table. */
static void print_conversations(void) {
  for (int kind = 0; kind < RECORD_KIND_COUNT; ++kind) {
    const conversation made = conversation_in(kind);
    for (int sent = 0; sent < 2; ++sent) {
      printf("%s{0x%016llxU,\n\"", sent ? "" : "{", (unsigned long long)made.hashes[sent]);
      for (size_t i = 0; i < made.messages[sent].size; ++i)
        printf("%s%02x", i > 0 && i % 44 == 0 ? "\"\n\"" : "", made.messages[sent].bytes[i]);
      printf("\"}%s,\n", sent ? "}" : "");
    }
  }
}

int main(int argc, char **argv) {
  if (argc == 2 && strcmp(argv[1], "--print") == 0) {
    print_conversations();
    return clean_up(NULL);
  }
  const struct CMUnitTest tests[] = {
      TEST(frozen_messages_give_the_same_triangles),
      TEST(the_sender_still_writes_the_frozen_streams),
      TEST(every_wrong_length_is_refused),
      TEST(every_flipped_bit_is_refused),
      TEST(damage_under_a_right_checksum_is_refused_or_harmless),
      TEST(a_sample_outside_the_volume_is_refused),
      TEST(another_version_is_named_as_such),
  };
  return RUN_TESTS(tests);
}
