#include "wires.h"

#include <stdlib.h>

static void destroy_sender(void *sender) {
  iso_sender_destroy(sender);
}
static void destroy_receiver(void *receiver) {
  iso_receiver_destroy(receiver);
}

wire open_wire(iso_transfer transfer) {
  wire made = {.options = {transfer, SIZE_MAX, SIZE_MAX, false}};
  assert_ok(iso_sender_create(&made.sender));
  release_after_test(destroy_sender, made.sender);
  assert_ok(iso_receiver_create(&made.receiver));
  release_after_test(destroy_receiver, made.receiver);
  made.copy = iso_receiver_scene(made.receiver);
  return made;
}

iso_status deliver(const wire *over, const uint8_t *message, size_t size) {
  uint8_t *exact = malloc(size > 0 ? size : 1);
  if (!exact)
    abort();
  const iso_status status =
      iso_receiver_decode(over->receiver, size > 0 ? memcpy(exact, message, size) : NULL, size);
  free(exact);
  if (status != ISO_OK) {
    assert_int_equal(iso_scene_drawn_count(over->copy), 0);
    assert_int_equal(iso_scene_bytes(over->copy), 0);
  }
  return status;
}

iso_message send_once(const wire *over, iso_engine *engine) {
  iso_message message;
  assert_ok(iso_sender_encode(over->sender, engine, &over->options, &message));
  if (message.size > 0)
    message.bytes = scratch_copy(message.bytes, message.size);
  assert_ok(deliver(over, message.bytes, message.size));
  assert_sound_scene(over->copy);
  return message;
}

iso_message synchronise(const wire *over, iso_engine *engine) {
  iso_message total = {.complete = false};
  for (size_t sent = 0; !total.complete; ++sent) {
    assert_true(sent <= iso_scene_drawn_count(iso_engine_scene(engine)));
    const iso_message message = send_once(over, engine);
    total = (iso_message){NULL, total.size + message.size, total.triangles + message.triangles,
                          message.complete};
  }
  assert_int_equal(send_once(over, engine).size, 0);
  return total;
}

static uint64_t hash_vertex(const iso_patch *patch, size_t vertex, size_t tuple) {
  uint64_t hash = hash_bytes(1, patch->positions + 3 * vertex, 3 * sizeof(float));
  hash = hash_bytes(hash, patch->normals + 3 * vertex, 3 * sizeof(float));
  hash = hash_bytes(hash, patch->samples + vertex, sizeof *patch->samples);
  return hash_bytes(hash, (const char *)patch->values + vertex * tuple, tuple);
}

uint64_t hash_triangles(const iso_scene *scene) {
  const iso_scene_format *format = iso_scene_get_format(scene);
  const size_t tuple = (size_t)format->value_components * iso_type_size(format->value_type);
  uint64_t sum = 0;
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    const uint64_t of_patch =
        hash_bytes(hash_bytes(1, format, sizeof *format), &patch->origin, sizeof patch->origin);
    for (size_t t = 0; t < patch->triangle_count; ++t) {
      uint64_t corners[3];
      for (size_t k = 0; k < 3; ++k)
        corners[k] = hash_vertex(patch, patch->corners[3 * t + k], tuple);
      const uint64_t sides = corners[0] * (corners[1] >> 7) + corners[1] * (corners[2] >> 7) +
                             corners[2] * (corners[0] >> 7);
      sum += hash_bytes(of_patch + patch->cells[t], &sides, sizeof sides);
    }
  }
  return sum;
}

uint64_t hash_of_fresh_copy(iso_transfer transfer, iso_engine *engine) {
  if (transfer != ISO_TRANSFER_WEIGHTS)
    return hash_triangles(iso_engine_scene(engine));
  const wire over = open_wire(transfer);
  synchronise(&over, engine);
  return hash_triangles(over.copy);
}

/* One speck well within the volume, and one on its border in the next brick. */
static iso_volume two_specks(void) {
  const iso_volume volume = blank_volume(ISO_UINT8, 12, 5, 5);
  write_value(ISO_UINT8, samples_of(&volume), sample_id(&volume, 3, 2, 2), 9);
  write_value(ISO_UINT8, samples_of(&volume), sample_id(&volume, 10, 0, 1), 7);
  return volume;
}

conversation conversation_in(int record_kind) {
  enum { LATTICE, EDGES, SAMPLES, STRIPS, TRIANGLES, TILE };
  static const iso_transfer transfers[] = {ISO_TRANSFER_WEIGHTS,   ISO_TRANSFER_WEIGHTS,
                                           ISO_TRANSFER_SAMPLES,   ISO_TRANSFER_STRIPS,
                                           ISO_TRANSFER_TRIANGLES, ISO_TRANSFER_SAMPLES};
  static const double coordinates[12] = {0, 1, 2.5, 3, 4, 6, 7, 7.5, 9, 10, 11, 13};
  iso_volume volume = two_specks();
  for (int axis = 0; record_kind == SAMPLES && axis < 3; ++axis)
    volume.coordinates[axis] = coordinates;
  iso_part part = part_of(record_kind == LATTICE ? on_grid(volume, OFFSET_GRID) : volume, 300);
  if (record_kind < TRIANGLES)
    part.values = record_kind == EDGES ? cell_id_array(&volume) : volume.field;
  iso_engine *engine = empty_engine();
  assert_ok(iso_engine_set_parts(engine, &part, 1));
  assert_ok(iso_engine_set_method(engine, ISO_WHOLE_SURFACE));
  if (record_kind == EDGES) {
    assert_ok(iso_engine_set_detail(engine, &(iso_detail){.kind = ISO_DETAIL_ERROR_BOUND}));
    assert_ok(iso_engine_set_planes(engine, &(iso_plane){{3.125, 2, 2}, {-1, 0, 0}}, 1));
  }
  wire over = open_wire(transfers[record_kind]);
  over.options.cache_bytes = 0;
  iso_sender_set_sliding(over.sender, record_kind == TILE);
  conversation made;
  for (int i = 0; i < 2; ++i) {
    assert_ok(iso_engine_set_isovalues(engine, (double[]){i ? 7.5 : 2.5}, 1));
    converge(engine);
    made.messages[i] = send_once(&over, engine);
    made.hashes[i] = hash_triangles(over.copy);
    assert_int_equal(iso_scene_drawn_count(over.copy), 2 - i);
    assert_true(record_kind < SAMPLES ||
                made.hashes[i] == hash_triangles(iso_engine_scene(engine)));
  }
  return made;
}
