#include "ranks.h"

#include <pthread.h>
#include <stdlib.h>

iso_part slab_part(const iso_volume *whole, int i, int count) {
  const int64_t cells = whole->samples[2] - 1;
  const int64_t from = cells * i / count;
  const int64_t to = cells * (i + 1) / count;
  const int64_t first = from - (i > 0);
  iso_volume slab = *whole;
  slab.field.data = (const float *)whole->field.data + sample_id(whole, 0, 0, first);
  slab.first[2] += first;
  slab.samples[2] = to + (i + 1 < count) - first + 1;
  slab.shared_faces = (uint8_t)((i > 0) << 4 | (i + 1 < count) << 5);
  const int64_t layer = (whole->samples[0] - 1) * (whole->samples[1] - 1);
  uint8_t *ghosts = scratch(cell_count(&slab), 1);
  for (int64_t cell = 0; cell < cell_count(&slab); ++cell)
    ghosts[cell] = first + cell / layer < from || first + cell / layer >= to;
  slab.skipped_cells = (iso_flags){ghosts, 1};
  return part_of(slab, (uint32_t)i);
}

void add_rank(communicator *to, const iso_part *part) {
  assert_true(to->count < MOST_RANKS);
  iso_engine *engine = to->engines[to->count++] = empty_engine();
  assert_ok(iso_engine_set_parts(engine, part, part != NULL));
  assert_ok(iso_engine_set_isovalues(engine, (double[]){0}, 1));
}

communicator ranks_of_slabs(const iso_volume *whole, int count) {
  communicator made = {0};
  for (int i = 0; i < count; ++i) {
    const iso_part part = slab_part(whole, i, count);
    add_rank(&made, &part);
  }
  return made;
}

void move_ranks(communicator *moved, pose to) {
  moved->camera = camera_of(to);
  for (int i = 0; i < moved->count; ++i)
    if (moved->engines[i])
      assert_ok(iso_engine_set_camera(moved->engines[i], &moved->camera));
}

typedef struct collective_step {
  communicator *of;
  iso_budget budget;
  pthread_barrier_t barrier;
  float *values[MOST_RANKS];
  size_t counts[MOST_RANKS];
  int exchanges;
} collective_step;

typedef struct rank_thread {
  collective_step *at;
  int rank;
  bool settled;
} rank_thread;

/* cmocka cannot fail a test from another thread. */
static void insist(bool holds, const char *otherwise) {
  if (holds)
    return;
  print_error("%s\n", otherwise);
  abort();
}

static void take_least(void *context, float *values, size_t count) {
  const rank_thread *own = context;
  collective_step *at = own->at;
  at->values[own->rank] = values;
  at->counts[own->rank] = count;
  pthread_barrier_wait(&at->barrier);
  if (own->rank == 0) {
    insist(++at->exchanges < 50000, "the ranks make no progress");
    for (int i = 1; i < at->of->count; ++i) {
      insist(at->counts[i] == count, "ranks are out of step");
      for (size_t k = 0; k < count; ++k)
        values[k] = at->values[i][k] < values[k] ? at->values[i][k] : values[k];
    }
    for (int i = 1; i < at->of->count && count > 0; ++i)
      memcpy(at->values[i], values, count * sizeof *values);
  }
  pthread_barrier_wait(&at->barrier);
}

static void *take_part(void *context) {
  rank_thread *own = context;
  communicator *of = own->at->of;
  of->statuses[own->rank] =
      iso_team_step(&(iso_team){own->rank, of->count, take_least, own}, of->engines[own->rank],
                    own->at->budget, of->paces[own->rank], &own->settled);
  /* A rank that leaves early meets the others here with the wrong count, instead of hanging. */
  take_least(own, NULL, 0);
  return NULL;
}

bool step_ranks(communicator *stepped, iso_budget budget) {
  const int count = stepped->count;
  collective_step at = {.of = stepped, .budget = budget};
  rank_thread ranks[MOST_RANKS] = {{0}};
  pthread_t threads[MOST_RANKS];
  assert_int_equal(pthread_barrier_init(&at.barrier, NULL, (unsigned)count), 0);
  for (int i = 0; i < count; ++i) {
    ranks[i] = (rank_thread){&at, i, false};
    insist(pthread_create(&threads[i], NULL, take_part, &ranks[i]) == 0, "no thread");
  }
  for (int i = 0; i < count; ++i)
    pthread_join(threads[i], NULL);
  pthread_barrier_destroy(&at.barrier);
  for (int i = 1; i < count; ++i)
    assert_int_equal(ranks[i].settled, ranks[0].settled);
  return ranks[0].settled;
}

void settle_ranks(communicator *stepped, iso_budget budget) {
  bool settled = false;
  for (int steps = 0; !settled; ++steps) {
    assert_true(steps < 5000);
    settled = step_ranks(stepped, budget);
    for (int i = 0; i < stepped->count; ++i)
      assert_ok(stepped->statuses[i]);
  }
  for (int i = 0; i < stepped->count; ++i)
    assert_true(!stepped->engines[i] || iso_engine_stats(stepped->engines[i]).settled);
}

picture picture_of_ranks(const communicator *of) {
  const picture made = blank_picture(of->camera);
  for (int i = 0; i < of->count; ++i)
    if (of->engines[i]) {
      assert_sound_scene(iso_engine_scene(of->engines[i]));
      draw_scene(&made, iso_engine_scene(of->engines[i]));
    }
  return made;
}

void assert_ranks_show(const communicator *of, const surface *whole) {
  const picture actual = picture_of_ranks(of);
  const picture expected = picture_of_surface(of->camera, whole);
  assert_int_equal(differing_pixels(&actual, &expected), 0);
}
