/* The wire, strips and ranks when memory runs out, and what a message can make a receiver take. */
#include "support/ranks.h"
#include "support/wires.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_int until_failure; /* the allocation that takes it from 1 to 0 fails */
static atomic_bool failure_is_unreported;
static atomic_size_t bytes_asked_for;

/* Core allocates with this alone, and a program's own definition comes before the library's. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
int posix_memalign(void **memory, size_t alignment, size_t size) {
  bytes_asked_for += size;
  if (atomic_fetch_sub(&until_failure, 1) == 1) {
    failure_is_unreported = true;
    return ENOMEM;
  }
  *memory = aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
  return *memory ? 0 : ENOMEM;
}

/* Asserts that a call failed if, and only if, one of its allocations did. */
static bool ran_out(iso_status status) {
  const bool failed = atomic_exchange(&failure_is_unreported, false);
  assert_int_equal(status, failed ? ISO_OUT_OF_MEMORY : ISO_OK);
  return failed;
}

static void send_despite_failures(iso_engine *engine, iso_transfer transfer, uint64_t expected) {
  const iso_send_options options = {transfer, 3000, 0, false};
  iso_sender *sender = NULL;
  iso_receiver *receiver = NULL;
  while (ran_out(iso_sender_create(&sender)))
    assert_null(sender);
  while (ran_out(iso_receiver_create(&receiver)))
    assert_null(receiver);
  for (iso_message message = {.complete = false}; !message.complete;) {
    const iso_status status = iso_sender_encode(sender, engine, &options, &message);
    /* Records are written ahead, and one that is left for later may fail unnoticed. */
    if (status == ISO_OK && !message.complete)
      failure_is_unreported = false;
    if (ran_out(status)) {
      assert_true(message.size == 0 && message.triangles == 0 && !message.complete);
    } else if (ran_out(iso_receiver_decode(receiver, message.bytes, message.size))) {
      assert_int_equal(iso_scene_drawn_count(iso_receiver_scene(receiver)), 0);
      iso_sender_restart(sender);
      message.complete = false;
    }
  }
  assert_int_equal(hash_triangles(iso_receiver_scene(receiver)), expected);
  iso_sender_destroy(sender);
  iso_receiver_destroy(receiver);
}

DEFINE_TEST(each_allocation_fails_on_the_wire) {
  iso_part part = part_of(on_grid(sampled(ball, 35, 9, 9), RECTILINEAR_GRID), 0);
  part.values = part.volume.field;
  const vector end = sample_position(&part.volume, sample_id(&part.volume, 6, 4, 4));
  viewer shown = viewer_of_parts(&part, 1, (double[]){0}, 1);
  assert_ok(iso_engine_set_detail(shown.engine,
                                  &(iso_detail){ISO_DETAIL_FOCUS, .focus = {end.x, end.y, end.z}}));
  assert_ok(iso_engine_set_planes(shown.engine, &(iso_plane){{end.x, end.y, end.z}, {0, 1, 0}}, 1));
  look_from(&shown, overview(&part.volume, (vector){1, 2, 3}));
  for (iso_transfer transfer = ISO_TRANSFER_WEIGHTS; transfer <= ISO_TRANSFER_TRIANGLES;
       ++transfer) {
    until_failure = 0;
    const uint64_t expected = hash_of_fresh_copy(transfer, shown.engine);
    int nth = 0;
    while (until_failure <= 0) {
      until_failure = ++nth;
      send_despite_failures(shown.engine, transfer, expected);
    }
    assert_true(nth > 20);
  }
  until_failure = 0;
}

DEFINE_TEST(each_allocation_fails_in_strips) {
  const iso_volume volume = sampled(waves, 50, 50, 50);
  const surface made = surface_at(&volume, 0);
  for (int nth = 1; until_failure <= 0; ++nth) {
    until_failure = nth;
    iso_strips strips;
    if (ran_out(iso_mesh_strip(&made.mesh, made.triangle_count, &strips)))
      assert_true(strips.count == 0 && !strips.offsets && !strips.vertices);
    iso_free(strips.offsets);
    iso_free(strips.vertices);
  }
  until_failure = 0;
}

/* Ranks go on without sharing if they have no room to, so not every failure is reported. */
static bool settle_despite_failure(int nth, int ranks, iso_budget budget) {
  const iso_volume whole = sampled(ball, 18, 18, 26);
  const surface expected = surface_at(&whole, 0);
  communicator all = ranks_of_slabs(&whole, ranks);
  pose from = overview(&whole, (vector){1, 1, 4});
  from.width = from.height = 40;
  move_ranks(&all, from);
  until_failure = nth;
  for (bool settled = false; !settled;) {
    settled = step_ranks(&all, budget);
    for (int i = 0; i < ranks; ++i)
      if (all.statuses[i] != ISO_OK) {
        assert_true(ran_out(all.statuses[i]));
        assert_false(iso_engine_stats(all.engines[i]).settled);
        settled = false;
      }
  }
  failure_is_unreported = false;
  const bool reached = atomic_exchange(&until_failure, 0) <= 0;
  assert_ranks_show(&all, &expected);
  clean_up(NULL);
  return reached;
}

DEFINE_TEST(each_allocation_fails_on_several_ranks) {
  for (int ranks = 2; ranks <= 4; ++ranks) {
    const iso_budget budget = {INFINITY, .preview_bricks = ranks == 3 ? 2 : 0};
    int nth = 1;
    while (settle_despite_failure(nth, ranks, budget))
      ++nth;
    assert_true(nth > 20);
  }
}

static void assert_refused_cheaply(const wire *over, bytes message) {
  bytes_asked_for = 0;
  assert_int_equal(deliver(over, message.at, message.size), ISO_BAD_MESSAGE);
  assert_in_range(bytes_asked_for, 0, 1 << 20);
  free(message.at);
}

DEFINE_TEST(a_stream_that_claims_more_than_it_could_hold_takes_little) {
  const wire over = open_wire(ISO_TRANSFER_WEIGHTS);
  for (int bits = 22; bits < 64; ++bits) {
    /* A zstd frame that says it has that size, and has one block of a repeated byte. */
    const uint64_t size = (uint64_t)1 << bits;
    uint8_t frame[17] = {0x28, 0xb5, 0x2f, 0xfd, 0xe0, [13] = 0x03, 0x00, 0x10, 0x00};
    memcpy(frame + 5, &size, sizeof size);
    uint8_t body[64] = {0};
    uint8_t *next = spell_number(spell_number(body, size), sizeof frame);
    memcpy(next, frame, sizeof frame);
    assert_refused_cheaply(
        &over, sealed_body(body, (size_t)(next - body) + sizeof frame + STREAM_COUNT - 1));
  }
}

/* Each byte of the counts and sizes in turn becomes a large number. */
DEFINE_TEST(a_count_that_claims_more_than_was_sent_takes_little) {
  for (int kind = 0; kind < RECORD_KIND_COUNT; ++kind) {
    const iso_message sound = conversation_in(kind).messages[0];
    const wire over = open_wire(ISO_TRANSFER_WEIGHTS);
    assert_ok(deliver(&over, sound.bytes, sound.size));
    bytes streams[STREAM_COUNT];
    open_streams(sound.bytes, streams);
    for (bytes *stream = streams; stream < streams + 2; ++stream) {
      const bytes right = *stream;
      stream->at = scratch(1, right.size + 10);
      for (size_t i = 0; i < 3 * right.size; ++i) {
        const size_t at = i / 3;
        memcpy(stream->at, right.at, at);
        uint8_t *rest = spell_number(stream->at + at, (uint64_t)6000 << 10 * (i % 3));
        memcpy(rest, right.at + at + 1, right.size - at - 1);
        stream->size = (size_t)(rest - stream->at) + right.size - at - 1;
        const bytes message = sealed_streams(streams);
        bytes_asked_for = 0;
        assert_int_not_equal(deliver(&over, message.at, message.size), ISO_OUT_OF_MEMORY);
        assert_in_range(bytes_asked_for, 0, 1 << 16);
        free(message.at);
      }
      *stream = right;
    }
    for (int i = 0; i < STREAM_COUNT; ++i)
      free(streams[i].at);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(each_allocation_fails_on_the_wire),
      TEST(each_allocation_fails_in_strips),
      TEST(each_allocation_fails_on_several_ranks),
      TEST(a_stream_that_claims_more_than_it_could_hold_takes_little),
      TEST(a_count_that_claims_more_than_was_sent_takes_little),
  };
  return RUN_TESTS(tests);
}
