#include "mesh/strips.h"

#include "mesh/plan.h"
#include "runtime/memory.h"

#include <stdatomic.h>
#include <string.h>

static int table_bits(size_t triangles) {
  return 64 - __builtin_clzll(4 * triangles + 1);
}

bool iso_stripper_reserve(iso_stripper *stripper, size_t triangles) {
  const size_t slots = (size_t)1 << table_bits(triangles);
  stripper->corners = iso_alloc(
      6 * triangles * sizeof(int64_t) + (5 * triangles + slots) * sizeof(int32_t) + triangles, 1);
  if (!stripper->corners)
    return false;
  stripper->vertices = stripper->corners + 3 * triangles;
  stripper->ends = (int32_t *)(stripper->vertices + 3 * triangles);
  stripper->order = stripper->ends + triangles;
  stripper->across = stripper->order + triangles;
  stripper->table = stripper->across + 3 * triangles;
  stripper->taken = (uint8_t *)(stripper->table + slots);
  return true;
}

void iso_stripper_release(iso_stripper *stripper) {
  iso_free(stripper->corners);
}

/* Side i runs from corner i to the next one of its triangle. */
static int32_t turn(int32_t side, int32_t by) {
  return side - side % 3 + (side % 3 + by) % 3;
}

static void find_neighbours(const iso_stripper *work, size_t triangles) {
  const int bits = table_bits(triangles);
  memset(work->table, -1, sizeof *work->table << bits);
  for (int32_t side = 0; side < (int32_t)(3 * triangles); ++side) {
    const int64_t from = work->corners[side];
    const int64_t to = work->corners[turn(side, 1)];
    size_t slot =
        ((uint64_t)ISO_MIN(from, to) * 0x9e3779b97f4a7c15U + (uint64_t)ISO_MAX(from, to)) *
            0xd1342543de82ef95U >>
        (64 - bits);
    int32_t other = work->table[slot];
    for (; other >= 0 && (work->across[other] >= 0 || work->corners[other] != to ||
                          work->corners[turn(other, 1)] != from);
         other = work->table[slot])
      slot = (slot + 1) & (((size_t)1 << bits) - 1);
    work->across[side] = other;
    if (other >= 0)
      work->across[other] = side;
    else
      work->table[slot] = side;
  }
}

static bool is_open(const iso_stripper *work, int32_t side) {
  return work->across[side] >= 0 && !work->taken[work->across[side] / 3];
}

/* How many ways on there are beyond a side, or 3 if it leads nowhere. */
static int ways_on(const iso_stripper *work, int32_t side) {
  return is_open(work, side) ? is_open(work, turn(work->across[side], 1)) +
                                   is_open(work, turn(work->across[side], 2))
                             : 3;
}

/* Ranks a side for leaving by: one way on is best, as that triangle would soon be stranded, and a
 * dead end is worst. */
static int badness(const iso_stripper *work, int32_t side) {
  static const int of_ways[4] = {2, 0, 1, 3};
  return of_ways[ways_on(work, side)];
}

void iso_stripper_run(iso_stripper *stripper, size_t triangles) {
  find_neighbours(stripper, triangles);
  memset(stripper->taken, 0, triangles);
  stripper->strip_count = 0;
  int64_t *next = stripper->vertices;
  int32_t *order = stripper->order;
  for (int32_t first = 0; first < (int32_t)triangles; ++first) {
    if (stripper->taken[first])
      continue;
    stripper->taken[first] = 1;
    int32_t exit = 3 * first;
    for (int32_t side = exit + 1; side < 3 * first + 3; ++side)
      exit = badness(stripper, side) < badness(stripper, exit) ? side : exit;
    for (int32_t k = 2; k < 5; ++k)
      *next++ = stripper->corners[turn(exit, k)];
    *order++ = first;
    while (is_open(stripper, exit)) {
      const int32_t entry = stripper->across[exit];
      *order++ = entry / 3;
      stripper->taken[entry / 3] = 1;
      const bool newest_ends_entry = stripper->corners[entry] == next[-2];
      const int32_t straight = turn(entry, newest_ends_entry ? 1 : 2);
      const int32_t other = turn(entry, newest_ends_entry ? 2 : 1);
      exit = badness(stripper, other) < badness(stripper, straight) ? other : straight;
      if (exit == other) {
        next[0] = next[-2];
        ++next;
      }
      *next++ = stripper->corners[turn(entry, 2)];
    }
    stripper->ends[stripper->strip_count++] = (int32_t)(next - stripper->vertices);
  }
}

/* Triangles that follow one another are of one brick or its neighbours. */
enum { CHUNK = 4096 };

typedef struct strip_job {
  const iso_mesh *mesh;
  int64_t triangle_count;
  int64_t (*firsts)[2]; /* of each chunk's strips and vertices; their counts until summed */
  iso_strips *strips;   /* without buffers while counting */
  atomic_bool failed;
} strip_job;

static void strip_chunks(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  strip_job *job = context;
  iso_stripper stripper = {0};
  if (!iso_stripper_reserve(&stripper, CHUNK))
    job->failed = true;
  for (int64_t chunk = begin; stripper.corners && chunk < end; ++chunk) {
    const int64_t count = ISO_MIN(CHUNK, job->triangle_count - chunk * CHUNK);
    for (int64_t i = 0; i < 3 * count; ++i)
      stripper.corners[i] =
          iso_get_id(job->mesh->id_type, job->mesh->corners, 3 * chunk * CHUNK + i);
    iso_stripper_run(&stripper, (size_t)count);
    const int32_t vertices = stripper.ends[stripper.strip_count - 1];
    int64_t *first = job->firsts[chunk];
    if (!job->strips->vertices) {
      first[0] = (int64_t)stripper.strip_count;
      first[1] = vertices;
      continue;
    }
    memcpy(job->strips->vertices + first[1], stripper.vertices, (size_t)vertices * sizeof(int64_t));
    for (int64_t strip = 0; strip < (int64_t)stripper.strip_count; ++strip)
      job->strips->offsets[first[0] + strip + 1] = first[1] + stripper.ends[strip];
  }
  iso_stripper_release(&stripper);
}

iso_status iso_mesh_strip(const iso_mesh *mesh, int64_t triangle_count, iso_strips *strips) {
  if (!mesh || !strips || triangle_count < 0 ||
      (triangle_count > 0 &&
       (!mesh->corners || (mesh->id_type != ISO_INT32 && mesh->id_type != ISO_INT64))))
    return ISO_BAD_ARGUMENT;
  const int64_t chunks = (triangle_count + CHUNK - 1) / CHUNK;
  *strips = (iso_strips){0};
  strip_job job = {mesh, triangle_count, iso_alloc_zeroed((size_t)chunks, sizeof *job.firsts),
                   strips, false};
  if (!job.firsts)
    return ISO_OUT_OF_MEMORY;
  iso_parallel_for(0, chunks, 8, strip_chunks, &job);
  int64_t totals[2] = {0, 0};
  for (int64_t i = 0; i < 2 * chunks; ++i) {
    totals[i % 2] += job.firsts[i / 2][i % 2];
    job.firsts[i / 2][i % 2] = totals[i % 2] - job.firsts[i / 2][i % 2];
  }
  *strips = (iso_strips){totals[0], iso_alloc((size_t)totals[0] + 1, sizeof(int64_t)),
                         iso_alloc((size_t)totals[1], sizeof(int64_t))};
  if (!job.failed && strips->offsets && strips->vertices) {
    strips->offsets[0] = 0;
    iso_parallel_for(0, chunks, 8, strip_chunks, &job);
  } else {
    job.failed = true;
  }
  iso_free(job.firsts);
  if (!job.failed)
    return ISO_OK;
  iso_free(strips->offsets);
  iso_free(strips->vertices);
  *strips = (iso_strips){0};
  return ISO_OUT_OF_MEMORY;
}
