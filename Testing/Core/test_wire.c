#include "isosight/wire.h"
#include "support/viewers.h"

#include <stdlib.h>

typedef struct wire {
  iso_sender *sender;
  iso_receiver *receiver;
  const iso_scene *copy;
} wire;

static void destroy_sender(void *sender) {
  iso_sender_destroy(sender);
}
static void destroy_receiver(void *receiver) {
  iso_receiver_destroy(receiver);
}

static wire open_wire(void) {
  wire made = {NULL, NULL, NULL};
  assert_ok(iso_sender_create(&made.sender));
  release_after_test(destroy_sender, made.sender);
  assert_ok(iso_receiver_create(&made.receiver));
  release_after_test(destroy_receiver, made.receiver);
  made.copy = iso_receiver_scene(made.receiver);
  return made;
}

/* From a block of exactly that size, so that a sanitizer sees a read past the end. */
static iso_status deliver(wire over, const uint8_t *bytes, size_t size) {
  uint8_t *exact = malloc(size > 0 ? size : 1);
  if (!exact)
    abort();
  const iso_status status = iso_receiver_decode(over.receiver, memcpy(exact, bytes, size), size);
  free(exact);
  return status;
}

/* Returns a copy of the message that lasts. */
static iso_message send_once(wire over, const iso_scene *scene, size_t budget) {
  iso_message message;
  assert_ok(iso_sender_encode(over.sender, scene, budget, &message));
  message.bytes = scratch_copy(message.bytes, message.size);
  assert_ok(deliver(over, message.bytes, message.size));
  assert_sound_scene(over.copy);
  return message;
}

/* Returns the bytes that it took. */
static size_t synchronise(wire over, const iso_scene *scene, size_t budget) {
  size_t bytes = 0;
  iso_message message = {.complete = false};
  for (size_t sent = 0; !message.complete; ++sent) {
    assert_true(sent <= iso_scene_drawn_count(scene));
    message = send_once(over, scene, budget);
    bytes += message.size;
  }
  assert_int_equal(hash_scene(over.copy), hash_scene(scene));
  assert_true(iso_scene_bytes(over.copy) <= iso_scene_bytes(scene));
  assert_int_equal(send_once(over, scene, budget).size, 0);
  return bytes;
}

static pose front_of(const iso_volume *volume) {
  return overview(volume, (vector){1, 2, 3});
}

DEFINE_TEST(the_copy_follows_moves_evictions_and_new_surfaces) {
  static const size_t budgets[] = {0, 20000, SIZE_MAX};
  iso_part parts[] = {part_of(sampled(waves, 34, 33, 30), 1),
                      part_of(on_grid(sampled(ball, 40, 40, 40), DISTANT_GRID), 2),
                      part_of(sampled(shells, 30, 30, 30), 3)};
  parts[1].values = position_array(&parts[1].volume);
  parts[2].values = cell_id_array(&parts[2].volume);
  viewer shown = viewer_of_parts(parts, 1, (double[]){0}, 1);
  const iso_part *part = parts;
  const wire over = open_wire();
  for (int i = 0; i < 150; ++i) {
    if (random_below(15) == 0) {
      part = &parts[random_below(3)];
      assert_ok(iso_engine_set_parts(shown.engine, part, 1));
    }
    if (random_below(10) == 0)
      assert_ok(iso_engine_set_isovalues(shown.engine, (double[]){random_between(-1, 1)}, 1));
    iso_engine_set_memory_limit(shown.engine, random_below(3) ? SIZE_MAX : 100000);
    move_to(&shown, random_pose(&part->volume, (view_kind)random_below(VIEW_KIND_COUNT)));
    /* Work goes on while the copy lags behind. */
    for (int64_t steps = random_below(15); steps > 0; --steps) {
      take_smallest_step(&shown);
      if (random_below(2))
        send_once(over, shown.scene, budgets[random_below(3)]);
    }
    if (random_below(2))
      synchronise(over, shown.scene, budgets[random_below(3)]);
  }
}

DEFINE_TEST(a_patch_crosses_the_wire_once) {
  const iso_volume volume = sampled(ball, 50, 50, 50);
  viewer shown = viewer_of(&volume, 0);
  const wire over = open_wire();
  look_from(&shown, front_of(&volume));
  const size_t first_view = synchronise(over, shown.scene, SIZE_MAX);
  look_from(&shown, turned(front_of(&volume), 180));
  synchronise(over, shown.scene, SIZE_MAX);
  look_from(&shown, front_of(&volume));
  assert_in_range(synchronise(over, shown.scene, SIZE_MAX), 1, first_view / 100);
}

DEFINE_TEST(the_budget_bounds_a_message_but_lets_one_patch_pass) {
  const iso_volume volume = sampled(ball, 50, 50, 50);
  viewer shown = viewer_of(&volume, 0);
  look_from(&shown, front_of(&volume));
  const wire over = open_wire();
  const iso_message least = send_once(over, shown.scene, 0);
  assert_false(least.complete);
  assert_int_equal(iso_scene_drawn_count(over.copy), 1);
  assert_in_range(send_once(over, shown.scene, 50000).size, 40000, 60000);
}

DEFINE_TEST(a_lost_or_repeated_message_is_noticed_and_a_restart_recovers) {
  const iso_volume volume = sampled(ball, 30, 30, 30);
  viewer shown = viewer_of(&volume, 0);
  look_from(&shown, front_of(&volume));
  for (int lost = 0; lost < 2; ++lost) {
    const wire over = open_wire();
    send_once(over, shown.scene, 0);
    iso_message message = send_once(over, shown.scene, 0);
    for (int i = 0; i < 2 * lost; ++i)
      assert_ok(iso_sender_encode(over.sender, shown.scene, 0, &message));
    assert_int_equal(deliver(over, message.bytes, message.size), ISO_BAD_MESSAGE);
    assert_int_equal(iso_scene_drawn_count(over.copy), 0);
    iso_sender_restart(over.sender);
    synchronise(over, shown.scene, SIZE_MAX);
  }
}

/* A message that stands alone, and one that drops patches, adds some and reorders the list. */
static void record_two_messages(iso_message messages[2]) {
  iso_part part = part_of(blank_volume(ISO_UINT8, 34, 4, 4), 3);
  for (int64_t x = 4; x < 32; x += 8)
    write_value(ISO_UINT8, samples_of(&part.volume), sample_id(&part.volume, x, 1, 1), 2);
  part.values = part.volume.field;
  viewer shown = viewer_of_parts(&part, 1, (double[]){1}, 1);
  iso_engine_set_memory_limit(shown.engine, 0);
  const wire over = open_wire();
  for (int i = 0; i < 2; ++i) {
    const vector target = {12 + 8 * i, 1, 1};
    look_from(&shown, (pose){plus(target, (vector){0, 0, 9}), target, 1, 20, 10, true, 64, 64});
    assert_int_equal(iso_scene_drawn_count(shown.scene), 3);
    messages[i] = send_once(over, shown.scene, SIZE_MAX);
  }
}

static iso_status deliver_instead_of(wire over, const iso_message *messages, int replaced,
                                     const uint8_t *bytes, size_t size) {
  if (replaced > 0)
    assert_ok(deliver(over, messages[0].bytes, messages[0].size));
  const iso_status status = deliver(over, bytes, size);
  if (status != ISO_OK) {
    assert_int_equal(iso_scene_drawn_count(over.copy), 0);
    assert_int_equal(iso_scene_bytes(over.copy), 0);
  }
  return status;
}

DEFINE_TEST(every_wrong_length_is_refused) {
  iso_message messages[2];
  record_two_messages(messages);
  const wire over = open_wire();
  for (int i = 0; i < 2; ++i) {
    const size_t size = messages[i].size;
    uint8_t *padded = memcpy(scratch(1, size + 8), messages[i].bytes, size);
    for (size_t length = 1; length <= size + 8; ++length)
      assert_int_equal(deliver_instead_of(over, messages, i, padded, length),
                       length == size ? ISO_OK : ISO_BAD_MESSAGE);
  }
}

/* Wrong numbers cannot be told from right ones, but no index may point astray. */
static void assert_safe_to_draw(const iso_scene *scene) {
  const iso_pick_mesh mesh = pick_mesh_of(scene);
  for (int64_t i = 0; i < 3 * iso_scene_drawn_triangles(scene); ++i)
    assert_in_range(mesh.corners[i], 0, iso_scene_drawn_vertices(scene) - 1);
  for (size_t i = 0; i < iso_scene_drawn_count(scene); ++i) {
    const iso_patch *patch = iso_scene_drawn(scene)[i];
    assert_ptr_equal(iso_scene_patch(scene, patch->slot), patch);
    for (uint32_t k = 0; k < 3 * patch->triangle_count; ++k)
      assert_true(patch->corners[k] < patch->vertex_count);
  }
}

DEFINE_TEST(damage_is_refused_or_harmless) {
  iso_message messages[2];
  record_two_messages(messages);
  const wire over = open_wire();
  for (int i = 0; i < 2; ++i) {
    const size_t size = messages[i].size;
    uint8_t *damaged = scratch(1, size);
    size_t refusals = 0;
    for (size_t bit = 0; bit < 8 * size; ++bit) {
      memcpy(damaged, messages[i].bytes, size);
      damaged[bit / 8] ^= (uint8_t)(1U << bit % 8);
      for (int64_t more = random_below(5) - 2; more > 0; --more)
        damaged[random_below((int64_t)size)] = (uint8_t)random_below(256);
      const iso_status status = deliver_instead_of(over, messages, i, damaged, size);
      assert_true(status == ISO_OK || status == ISO_BAD_MESSAGE || status == ISO_WRONG_VERSION);
      refusals += status != ISO_OK;
      assert_safe_to_draw(over.copy);
    }
    assert_true(refusals > 0);
  }
}

DEFINE_TEST(another_version_is_named_as_such) {
  iso_message messages[2];
  record_two_messages(messages);
  /* Every version must begin like this, or an old receiver could not say what is wrong. */
  uint8_t start[8] = {'I', 's', 'o', 'W', ISO_WIRE_VERSION, 0, 0, 0};
  assert_memory_equal(messages[0].bytes, start, sizeof start);
  ++start[4];
  assert_int_equal(deliver(open_wire(), start, sizeof start), ISO_WRONG_VERSION);
  ++start[0];
  assert_int_equal(deliver(open_wire(), start, sizeof start), ISO_BAD_MESSAGE);
}

DEFINE_TEST(missing_arguments_are_refused) {
  const wire over = open_wire();
  iso_message message;
  assert_int_equal(iso_sender_create(NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_receiver_create(NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_sender_encode(over.sender, NULL, 0, &message), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_sender_encode(over.sender, over.copy, 0, NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_receiver_decode(over.receiver, NULL, 1), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_copy_follows_moves_evictions_and_new_surfaces),
      TEST(a_patch_crosses_the_wire_once),
      TEST(the_budget_bounds_a_message_but_lets_one_patch_pass),
      TEST(a_lost_or_repeated_message_is_noticed_and_a_restart_recovers),
      TEST(every_wrong_length_is_refused),
      TEST(damage_is_refused_or_harmless),
      TEST(another_version_is_named_as_such),
      TEST(missing_arguments_are_refused),
  };
  return RUN_TESTS(tests);
}
