/* The protocol: what is sent when, and what the receiver shows meanwhile. */
#include "isosight/team.h"
#include "support/details.h"
#include "support/wires.h"

#define EACH_TRANSFER(name)                                                                        \
  for (iso_transfer name = ISO_TRANSFER_WEIGHTS; (name) <= ISO_TRANSFER_TRIANGLES; ++(name))

static pose front_of(const iso_volume *volume) {
  return overview(volume, (vector){1, 2, 3});
}

static viewer settled_viewer(const iso_volume *volume) {
  viewer shown = viewer_of(volume, 0);
  look_from(&shown, front_of(volume));
  return shown;
}

static void set_isovalue(const viewer *of, double isovalue) {
  assert_ok(iso_engine_set_isovalues(of->engine, &isovalue, 1));
}

/* Returns the totals of what it took. */
static iso_message assert_catches_up(const wire *over, iso_engine *engine) {
  converge(engine);
  const iso_message total = synchronise(over, engine);
  assert_int_equal(hash_triangles(over->copy), hash_of_fresh_copy(over->options.transfer, engine));
  return total;
}

static void change_something(viewer *shown, const iso_part *part) {
  const iso_volume *volume = &part->volume;
  const vector at = sample_position(volume, random_below(sample_count(volume)));
  const iso_detail detail = random_detail(volume);
  switch (random_below(8)) {
  case 0:
    set_isovalue(shown, 0.1 * (double)random_below(3));
    break;
  case 1:
    assert_ok(iso_engine_set_planes(shown->engine, &(iso_plane){{at.x, at.y, at.z}, {1, 2, -1}},
                                    (size_t)random_below(2)));
    break;
  case 2:
    assert_ok(iso_engine_set_detail(shown->engine, &detail));
    break;
  case 3:
    iso_engine_set_memory_limit(shown->engine, random_below(2) ? SIZE_MAX : 200000);
    break;
  default:
    move_to(shown, random_pose(volume, (view_kind)random_below(VIEW_KIND_COUNT)));
  }
}

DEFINE_TEST(the_copy_follows_any_history) {
  static const size_t limits[] = {0, 5000, 100000, SIZE_MAX};
  iso_part parts[] = {part_of(sampled(waves, 34, 33, 20), 1), part_of(sampled(ball, 34, 33, 20), 1),
                      part_of(on_grid(sampled(ball, 30, 30, 30), DISTANT_GRID), 2),
                      part_of(on_grid(sampled(waves, 20, 26, 20), RECTILINEAR_GRID), 3)};
  parts[3].values = cell_id_array(&parts[3].volume);
  const iso_part *part = parts;
  viewer shown = settled_viewer(&part->volume);
  wire over = open_wire(ISO_TRANSFER_WEIGHTS);
  for (int i = 0; i < 300; ++i) {
    if (random_below(15) == 0) {
      part = &parts[random_below(COUNT_OF(parts))];
      assert_ok(iso_engine_set_parts(shown.engine, part, 1));
      move_to(&shown, front_of(&part->volume));
    }
    if (random_below(20) == 0)
      over.options.transfer = (iso_transfer)random_below(TRANSFER_COUNT);
    if (random_below(40) == 0)
      iso_sender_restart(over.sender);
    over.options = (iso_send_options){over.options.transfer, limits[random_below(4)],
                                      limits[random_below(4)], random_below(2)};
    change_something(&shown, part);
    const iso_budget budget = {.seconds = 0, .preview_bricks = 6 * random_below(2)};
    for (int64_t steps = random_below(15); steps > 0; --steps) {
      assert_ok(iso_engine_step(shown.engine, budget));
      if (random_below(2))
        send_once(&over, shown.engine);
    }
    if (random_below(3) == 0) {
      iso_engine_set_memory_limit(shown.engine, SIZE_MAX);
      assert_catches_up(&over, shown.engine);
    }
  }
}

static int64_t triangles_held(const iso_scene *scene) {
  int64_t triangles = 0;
  for (size_t slot = 0; slot < iso_scene_slot_count(scene); ++slot)
    triangles += iso_scene_patch(scene, slot) ? iso_scene_patch(scene, slot)->triangle_count : 0;
  return triangles;
}

static bool holds(const iso_scene *scene, const iso_patch *like) {
  for (size_t slot = 0; slot < iso_scene_slot_count(scene); ++slot)
    if (iso_scene_patch(scene, slot) &&
        memcmp(&iso_scene_patch(scene, slot)->origin, &like->origin, sizeof like->origin) == 0)
      return true;
  return false;
}

static void assert_only_ids(const wire *over, const viewer *shown) {
  const size_t before = iso_scene_drawn_count(over->copy);
  const iso_message total = assert_catches_up(over, shown->engine);
  assert_int_equal(total.triangles, 0);
  assert_in_range(total.size, 1, 200 + 2 * (before + iso_scene_drawn_count(over->copy)));
}

DEFINE_TEST(an_orbit_sends_what_is_missing_and_going_back_only_ids) {
  const iso_volume volume = sampled(ball, 60, 60, 60);
  EACH_TRANSFER(transfer) {
    viewer shown = settled_viewer(&volume);
    const wire over = open_wire(transfer);
    assert_int_equal(synchronise(&over, shown.engine).triangles, drawn(&shown));
    look_from(&shown, orbited(front_of(&volume), 50));
    int64_t missing = 0;
    for (size_t i = 0; i < iso_scene_drawn_count(shown.scene); ++i)
      if (!holds(over.copy, iso_scene_drawn(shown.scene)[i]))
        missing += iso_scene_drawn(shown.scene)[i]->triangle_count;
    assert_in_range(missing, 1, drawn(&shown) / 2);
    assert_int_equal(assert_catches_up(&over, shown.engine).triangles, missing);
    move_to(&shown, front_of(&volume));
    assert_only_ids(&over, &shown);
  }
}

DEFINE_TEST(an_earlier_isovalue_plane_or_time_step_costs_only_ids) {
  const iso_part steps[] = {part_of(sampled(waves, 35, 30, 27), 0),
                            part_of(on_grid(sampled(ball, 20, 20, 20), OFFSET_GRID), 0)};
  const iso_plane planes[] = {{{9, 9, 9}, {1, 1, 0}}, {{10, 9, 9}, {1, 1, 0}}};
  EACH_TRANSFER(transfer) {
    const viewer shown = settled_viewer(&steps->volume);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    const wire over = open_wire(transfer);
    for (int i = 0; i < 12; ++i) {
      assert_ok(iso_engine_set_parts(shown.engine, &steps[i % 2], 1));
      set_isovalue(&shown, i % 6 < 2 ? 0.1 : 0);
      assert_ok(iso_engine_set_planes(shown.engine, &planes[i % 6 / 4], 1));
      if (i < 6)
        assert_catches_up(&over, shown.engine);
      else
        assert_only_ids(&over, &shown);
    }
  }
}

DEFINE_TEST(what_changed_is_never_taken_from_the_cache) {
  EACH_TRANSFER(transfer) {
    iso_volume volume = sampled(waves, 27, 27, 27);
    const iso_volume colours = sampled(noise, 27, 27, 27);
    const viewer shown = settled_viewer(&volume);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    const wire over = open_wire(transfer);
    for (int change = 0; change < 7; ++change) {
      /* In place, so that no pointer gives it away. */
      for (int64_t x = 0; (change == 1 || change == 2) && x < 27; ++x)
        ((float *)samples_of(change == 1 ? &volume : &colours))[sample_id(&volume, x, 4, 4)] *= -2;
      volume.origin[1] += change == 3;
      volume.spacing[0] += change == 4;
      volume.first[2] += change == 5;
      iso_part part = part_of(volume, change == 6);
      part.values = colours.field;
      assert_ok(iso_engine_set_parts(shown.engine, &part, 1));
      const uint64_t before = hash_triangles(over.copy);
      const int64_t sent = assert_catches_up(&over, shown.engine).triangles;
      assert_int_not_equal(hash_triangles(over.copy), before);
      assert_in_range(sent, 1, change == 1 || change == 2 ? drawn(&shown) / 4 : drawn(&shown));
    }
  }
}

DEFINE_TEST(the_cache_keeps_its_limit_and_the_latest_patches) {
  const iso_volume volume = sampled(waves, 34, 34, 34);
  EACH_TRANSFER(transfer) {
    const viewer shown = settled_viewer(&volume);
    assert_ok(iso_engine_set_method(shown.engine, ISO_WHOLE_SURFACE));
    wire over = open_wire(transfer);
    assert_catches_up(&over, shown.engine);
    over.options.cache_bytes = iso_scene_bytes(over.copy) * 7 / 2;
    for (int i = 1; i <= 12; ++i) {
      set_isovalue(&shown, 0.02 * i);
      assert_catches_up(&over, shown.engine);
      assert_in_range(iso_scene_bytes(over.copy), i > 3 ? over.options.cache_bytes * 9 / 10 : 0,
                      over.options.cache_bytes);
    }
    set_isovalue(&shown, 0.02 * 10);
    assert_only_ids(&over, &shown);
    set_isovalue(&shown, 0);
    assert_true(assert_catches_up(&over, shown.engine).triangles > drawn(&shown) * 9 / 10);
    over.options.cache_bytes = 0;
    assert_catches_up(&over, shown.engine);
    assert_int_equal(triangles_held(over.copy), drawn(&shown));
  }
}

DEFINE_TEST(messages_keep_to_their_size_but_let_one_patch_pass) {
  const iso_volume volume = sampled(waves, 66, 66, 66);
  const viewer shown = settled_viewer(&volume);
  EACH_TRANSFER(transfer) {
    wire over = open_wire(transfer);
    over.options.message_bytes = 0;
    assert_false(send_once(&over, shown.engine).complete);
    assert_int_equal(iso_scene_drawn_count(over.copy), 1);
    over.options.message_bytes = 20000;
    int count = 0;
    for (iso_message message = {.complete = false}; !message.complete; ++count) {
      message = send_once(&over, shown.engine);
      assert_in_range(message.size, message.complete ? 1 : 10000, 30000);
    }
    assert_true(count > 3);
  }
}

DEFINE_TEST(what_covers_most_of_the_picture_goes_first) {
  const iso_volume volume = sampled(waves, 50, 50, 50);
  const viewer shown = settled_viewer(&volume);
  const picture whole = picture_of_scene(shown.camera, shown.scene);
  wire over = open_wire(ISO_TRANSFER_TRIANGLES);
  over.options.message_bytes = 0;
  const size_t quarter = iso_scene_drawn_count(shown.scene) / 4;
  int64_t wrong = covered_pixels(&whole);
  int64_t gain_before = INT64_MAX;
  for (int i = 0; i < 4; ++i) {
    for (size_t k = 0; k < quarter; ++k)
      send_once(&over, shown.engine);
    const picture so_far = picture_of_scene(shown.camera, over.copy);
    const int64_t gain = wrong - differing_pixels(&so_far, &whole);
    assert_true(gain < gain_before / 4 * 3);
    wrong -= gain;
    gain_before = gain;
  }
}

DEFINE_TEST(a_picture_gives_way_only_to_a_whole_one) {
  enum { STEPS = 1200 };
  const iso_part parts[] = {part_of(sampled(ball, 42, 42, 42), 0),
                            part_of(sampled(waves, 34, 26, 20), 0)};
  const viewer shown = settled_viewer(&parts->volume);
  wire over = open_wire(ISO_TRANSFER_STRIPS);
  synchronise(&over, shown.engine);
  over.options.message_bytes = 6000;
  over.options.cache_bytes = 0;
  uint64_t on_show = hash_triangles(over.copy);
  int changes = 0;
  for (int i = 0; i < STEPS; ++i) {
    if (i == 0 || random_below(40) == 0)
      set_isovalue(&shown, random_between(-0.2, 0.2));
    if (random_below(100) == 0)
      assert_ok(iso_engine_set_parts(shown.engine, &parts[random_below(2)], 1));
    assert_ok(iso_engine_step(shown.engine, (iso_budget){.seconds = 0, .preview_bricks = 8}));
    const uint64_t revision = iso_scene_revision(over.copy);
    send_once(&over, shown.engine);
    assert_true(iso_scene_drawn_count(over.copy) > 0);
    if (iso_scene_revision(over.copy) == revision)
      continue;
    const uint64_t hash = hash_triangles(over.copy);
    assert_true(hash == on_show || hash == hash_triangles(shown.scene));
    changes += hash != on_show;
    on_show = hash;
  }
  assert_true(changes > 20);
}

DEFINE_TEST(after_an_orbit_nothing_goes_before_what_hides_it_has_come) {
  const iso_volume volume = sampled(ball, 50, 50, 50);
  viewer shown = settled_viewer(&volume);
  wire over = open_wire(ISO_TRANSFER_STRIPS);
  synchronise(&over, shown.engine);
  look_from(&shown, orbited(front_of(&volume), 150));
  over.options.message_bytes = 3000;
  picture before = picture_of_scene(shown.camera, over.copy);
  for (bool complete = false; !complete;) {
    complete = send_once(&over, shown.engine).complete;
    const picture now = picture_of_scene(shown.camera, over.copy);
    assert_true(complete || differing_pixels(&now, &before) > 0);
    for (int32_t i = 0; i < shown.camera.width * shown.camera.height; ++i)
      assert_true(now.depths[i] <= before.depths[i] + 1e-9);
    before = now;
  }
  assert_int_equal(hash_triangles(over.copy), hash_triangles(shown.scene));
}

DEFINE_TEST(with_gaps_allowed_a_new_picture_shows_at_once) {
  const iso_volume volume = sampled(ball, 30, 30, 30);
  const viewer shown = settled_viewer(&volume);
  wire over = open_wire(ISO_TRANSFER_WEIGHTS);
  synchronise(&over, shown.engine);
  over.options = (iso_send_options){ISO_TRANSFER_WEIGHTS, 0, SIZE_MAX, .gaps_allowed = true};
  set_isovalue(&shown, 0.2);
  converge(shown.engine);
  send_once(&over, shown.engine);
  assert_int_equal(iso_scene_drawn_count(over.copy), 1);
}

DEFINE_TEST(an_outdated_picture_stays_but_is_not_sent) {
  const iso_volume volume = sampled(waves, 50, 50, 50);
  const iso_budget least = {.seconds = 0, .preview_bricks = 30};
  EACH_TRANSFER(transfer) {
    const viewer shown = settled_viewer(&volume);
    const wire wires[] = {open_wire(transfer), open_wire(transfer)};
    synchronise(&wires[0], shown.engine);
    const uint64_t revisions[] = {iso_scene_revision(shown.scene),
                                  iso_scene_revision(wires[0].copy)};
    /* With fewer isovalues or none, the old patches' sources are gone. */
    assert_ok(iso_engine_set_isovalues(shown.engine, (double[]){0.5}, transfer % 2));
    assert_ok(iso_engine_step(shown.engine, least));
    assert_int_equal(iso_scene_revision(shown.scene), revisions[0]);
    while (iso_scene_revision(shown.scene) == revisions[0]) {
      assert_int_equal(send_once(&wires[0], shown.engine).size, 0);
      assert_int_equal(iso_scene_revision(wires[0].copy), revisions[1]);
      /* Else a paced engine would wait for ever. */
      assert_true(send_once(&wires[1], shown.engine).complete);
      assert_int_equal(iso_scene_bytes(wires[1].copy), 0);
      assert_ok(iso_engine_step(shown.engine, least));
    }
    for (int i = 0; i < 2; ++i)
      assert_catches_up(&wires[i], shown.engine);
  }
}

DEFINE_TEST(a_paced_engine_sends_each_level_before_the_next) {
  const iso_volume volume = sampled(ball, 100, 100, 100);
  viewer shown = viewer_of(&volume, 0);
  move_to(&shown, front_of(&volume));
  wire over = open_wire(ISO_TRANSFER_WEIGHTS);
  over.options.message_bytes = 2000;
  iso_pace pace = {.triangles = 1000};
  int32_t finest = 3;
  for (bool settled = false; !settled || pace.behind;) {
    const uint64_t revision = iso_scene_revision(shown.scene);
    assert_ok(iso_team_step(&(iso_team){.members = 1}, shown.engine,
                            (iso_budget){INFINITY, .preview_bricks = 10}, pace, &settled));
    assert_true(!pace.behind || iso_scene_revision(shown.scene) == revision);
    pace.behind = !send_once(&over, shown.engine).complete;
    int32_t range[2] = {INT32_MAX, 0};
    for (size_t i = 0; i < iso_scene_drawn_count(over.copy); ++i) {
      const int32_t level = iso_scene_drawn(over.copy)[i]->origin.level;
      range[0] = level < range[0] ? level : range[0];
      range[1] = level > range[1] ? level : range[1];
    }
    assert_true(range[0] <= finest && range[0] >= finest - 1 && range[1] <= range[0] + 1);
    finest = range[0];
  }
  assert_int_equal(finest, 0);
  assert_int_equal(assert_catches_up(&over, shown.engine).size, 0);
}

DEFINE_TEST(a_lost_or_repeated_message_is_noticed_and_a_restart_recovers) {
  const iso_volume volume = sampled(ball, 30, 30, 30);
  const viewer shown = settled_viewer(&volume);
  for (int lost = 0; lost < 2; ++lost) {
    wire over = open_wire(ISO_TRANSFER_WEIGHTS);
    over.options.message_bytes = 0;
    send_once(&over, shown.engine);
    iso_message message = send_once(&over, shown.engine);
    for (int i = 0; i < 2 * lost; ++i)
      assert_ok(iso_sender_encode(over.sender, shown.engine, &over.options, &message));
    assert_int_equal(deliver(&over, message.bytes, message.size), ISO_BAD_MESSAGE);
    iso_sender_restart(over.sender);
    assert_int_equal(assert_catches_up(&over, shown.engine).triangles, drawn(&shown));
  }
}

DEFINE_TEST(bad_arguments_are_refused) {
  wire over = open_wire(ISO_TRANSFER_WEIGHTS);
  iso_engine *engine = empty_engine();
  iso_message message;
  assert_true(synchronise(&over, engine).complete);
  assert_int_equal(iso_sender_create(NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_receiver_create(NULL), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_sender_encode(over.sender, NULL, &over.options, &message), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_sender_encode(over.sender, engine, NULL, &message), ISO_BAD_ARGUMENT);
  assert_int_equal(iso_sender_encode(over.sender, engine, &over.options, NULL), ISO_BAD_ARGUMENT);
  over.options.transfer = (iso_transfer)TRANSFER_COUNT;
  assert_int_equal(iso_sender_encode(over.sender, engine, &over.options, &message),
                   ISO_BAD_ARGUMENT);
  assert_int_equal(iso_receiver_decode(over.receiver, NULL, 1), ISO_BAD_ARGUMENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_copy_follows_any_history),
      TEST(an_orbit_sends_what_is_missing_and_going_back_only_ids),
      TEST(an_earlier_isovalue_plane_or_time_step_costs_only_ids),
      TEST(what_changed_is_never_taken_from_the_cache),
      TEST(the_cache_keeps_its_limit_and_the_latest_patches),
      TEST(messages_keep_to_their_size_but_let_one_patch_pass),
      TEST(what_covers_most_of_the_picture_goes_first),
      TEST(a_picture_gives_way_only_to_a_whole_one),
      TEST(after_an_orbit_nothing_goes_before_what_hides_it_has_come),
      TEST(with_gaps_allowed_a_new_picture_shows_at_once),
      TEST(an_outdated_picture_stays_but_is_not_sent),
      TEST(a_paced_engine_sends_each_level_before_the_next),
      TEST(a_lost_or_repeated_message_is_noticed_and_a_restart_recovers),
      TEST(bad_arguments_are_refused),
  };
  return RUN_TESTS(tests);
}
