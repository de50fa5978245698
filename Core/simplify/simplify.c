/* Takes the subdomains through their passes. Each pass cuts the volume in other places, and so
 * simplifies the seams that the one before had to leave. The passes follow one another closely
 * along z, so only a few layers ever have their seams at full detail. */
#include "simplify/simplify.h"

#include "runtime/parallel.h"
#include "simplify/decimator.h"

#include <stdatomic.h>

enum { PASSES = 3, SIDE = ISO_SUBDOMAIN_BRICKS, SUBDOMAINS_FOR_A_THREAD = 16 };
/* In bricks. They rise, so that no pass gets ahead of the one before. */
static const int32_t SHIFTS[PASSES] = {0, 4, 6};

typedef struct task {
  iso_subdomain subdomain;
  const iso_simple_triangle *given;
  size_t count;
  iso_simple_triangles left;
} task;

typedef struct simplifier {
  const iso_full_surface *surface;
  const iso_progress *progress;
  iso_subdomain whole;
  int32_t size[3];                      /* in subdomains */
  iso_simple_triangles waiting[PASSES]; /* for each pass but the first */
  iso_simple_triangles sorted;
  size_t *starts; /* in sorted, for each column of subdomains */
  ISO_LIST(task) tasks;
  iso_decimator *decimators;
  iso_bricks bricks;
  atomic_bool out_of_memory;
} simplifier;

static iso_subdomain subdomain_at(const simplifier *work, int pass, const int32_t at[3]) {
  iso_subdomain subdomain;
  for (int axis = 0; axis < 3; ++axis) {
    const int32_t first = work->whole.first[axis] + at[axis] * SIDE - SHIFTS[pass];
    subdomain.first[axis] = ISO_MAX(first, work->whole.first[axis]);
    subdomain.end[axis] = ISO_MIN(first + SIDE, work->whole.end[axis]);
  }
  return subdomain;
}

static int32_t subdomain_of(const simplifier *work, int pass, iso_key cell, int axis) {
  return (iso_key_brick(&work->surface->keys, cell, axis) - work->whole.first[axis] +
          SHIFTS[pass]) /
         SIDE;
}

static size_t column_of(const simplifier *work, int pass, iso_key cell) {
  return (size_t)subdomain_of(work, pass, cell, 0) +
         (size_t)work->size[0] * (size_t)subdomain_of(work, pass, cell, 1);
}

/* The system would grant a list more memory than it has, and then end the process. */
static bool make_room(iso_simple_triangles *list, size_t count) {
  enum { WORTH_ASKING = 1 << 18 };
  return (count <= ISO_MAX(list->capacity, WORTH_ASKING) ||
          2 * count * sizeof *list->items < iso_available_memory()) &&
         ISO_RESERVE(*list, count);
}

/* Moves the layer's waiting triangles to the sorted list. */
static bool sort_by_column(simplifier *work, int pass, int32_t layer) {
  iso_simple_triangles *waiting = &work->waiting[pass];
  const size_t columns = (size_t)work->size[0] * (size_t)work->size[1];
  if (!make_room(&work->sorted, waiting->count))
    return false;
  memset(work->starts, 0, (columns + 2) * sizeof *work->starts);
  for (size_t t = 0; t < waiting->count; ++t)
    if (subdomain_of(work, pass, waiting->items[t].cell, 2) == layer)
      ++work->starts[column_of(work, pass, waiting->items[t].cell) + 2];
  for (size_t column = 2; column < columns + 2; ++column)
    work->starts[column] += work->starts[column - 1];
  size_t later = 0;
  for (size_t t = 0; t < waiting->count; ++t) {
    const iso_simple_triangle triangle = waiting->items[t];
    if (subdomain_of(work, pass, triangle.cell, 2) == layer)
      work->sorted.items[work->starts[column_of(work, pass, triangle.cell) + 1]++] = triangle;
    else
      waiting->items[later++] = triangle;
  }
  waiting->count = later;
  return true;
}

/* Requests the bricks that the surface crosses. False if there are none. */
static bool request_bricks(const iso_full_surface *surface, iso_subdomain subdomain) {
  bool any = false;
  iso_node brick = {.level = 0};
  for (brick.at[2] = subdomain.first[2]; brick.at[2] < subdomain.end[2]; ++brick.at[2])
    for (brick.at[1] = subdomain.first[1]; brick.at[1] < subdomain.end[1]; ++brick.at[1])
      for (brick.at[0] = subdomain.first[0]; brick.at[0] < subdomain.end[0]; ++brick.at[0])
        if (iso_brick_has_surface(surface, brick)) {
          iso_request_field(surface->surface.volume, brick);
          any = true;
        }
  return any;
}

static void run_tasks(void *context, int64_t begin, int64_t end, int worker) {
  simplifier *work = context;
  iso_decimator *decimator = &work->decimators[worker];
  for (task *next = work->tasks.items + begin; begin < end && !work->out_of_memory; ++begin, ++next)
    if (!iso_full_mesh_extract(&decimator->full, work->surface, next->subdomain,
                               &work->bricks.of_worker[worker]) ||
        !iso_decimate(decimator, &work->surface->keys, next->given, next->count, &next->left))
      work->out_of_memory = true;
}

static bool append_all(iso_simple_triangles *to, const iso_simple_triangles *from) {
  if (!make_room(to, to->count + from->count))
    return false;
  for (size_t t = 0; t < from->count; ++t)
    to->items[to->count++] = from->items[t];
  return true;
}

/* Runs the listed tasks, and appends their triangles in order. */
static iso_status run_batch(simplifier *work, iso_simple_triangles *results) {
  const iso_volume *volume = work->surface->surface.volume;
  iso_fetch_requested(volume);
  iso_status status = iso_take_read_error(volume);
  if (status == ISO_OK) {
    iso_parallel_for(0, (int64_t)work->tasks.count, 1, run_tasks, work);
    status = iso_take_read_error(volume);
  }
  for (size_t i = 0; i < work->tasks.count; ++i) {
    if (!work->out_of_memory && !append_all(results, &work->tasks.items[i].left))
      work->out_of_memory = true;
    iso_free(work->tasks.items[i].left.items);
  }
  work->tasks.count = 0;
  return status == ISO_OK && work->out_of_memory ? ISO_OUT_OF_MEMORY : status;
}

static iso_status run_layer(simplifier *work, int pass, int32_t layer,
                            iso_simple_triangles *results) {
  if (pass > 0 && !sort_by_column(work, pass, layer))
    return ISO_OUT_OF_MEMORY;
  const int64_t columns = (int64_t)work->size[0] * work->size[1];
  iso_status status = ISO_OK;
  for (int64_t column = 0; status == ISO_OK && column < columns; ++column) {
    const int32_t at[3] = {(int32_t)(column % work->size[0]), (int32_t)(column / work->size[0]),
                           layer};
    task next = {.subdomain = subdomain_at(work, pass, at)};
    if (pass > 0 && (next.count = work->starts[column + 1] - work->starts[column]) > 0)
      next.given = work->sorted.items + work->starts[column];
    if ((pass == 0 || next.count > 0) && request_bricks(work->surface, next.subdomain))
      work->tasks.items[work->tasks.count++] = next;
    if (work->tasks.count < work->tasks.capacity && column + 1 < columns)
      continue;
    status = run_batch(work, results);
    const double passes = pass + (double)(column + 1) / (double)columns;
    if (status == ISO_OK &&
        !work->progress->report(work->progress->context, (layer + passes / PASSES) / work->size[2]))
      status = ISO_ABORTED;
  }
  return status;
}

static void release(simplifier *work) {
  for (int worker = 0; work->decimators && worker < iso_thread_count(); ++worker)
    iso_decimator_release(&work->decimators[worker]);
  for (int pass = 0; pass < PASSES; ++pass)
    iso_free(work->waiting[pass].items);
  iso_free(work->sorted.items);
  iso_free(work->starts);
  iso_free(work->tasks.items);
  iso_free(work->decimators);
  iso_free(work->bricks.of_worker);
}

iso_status iso_simplify(const iso_full_surface *surface, const int32_t layers[2],
                        const iso_progress *progress, iso_simple_triangles *triangles) {
  const int32_t *bricks = surface->index->levels[0].size;
  simplifier work = {surface, progress,
                     .whole = {{0, 0, layers[0]}, {bricks[0], bricks[1], layers[1]}}};
  for (int axis = 0; axis < 3; ++axis)
    work.size[axis] =
        (work.whole.end[axis] - work.whole.first[axis] + SHIFTS[PASSES - 1] + SIDE - 1) / SIDE;
  work.starts = iso_alloc((size_t)work.size[0] * (size_t)work.size[1] + 2, sizeof(size_t));
  work.decimators = iso_alloc_zeroed((size_t)iso_thread_count(), sizeof *work.decimators);
  iso_status status =
      work.starts && work.decimators && iso_bricks_reserve(&work.bricks) &&
              ISO_RESERVE(work.tasks, (size_t)iso_thread_count() * SUBDOMAINS_FOR_A_THREAD)
          ? ISO_OK
          : ISO_OUT_OF_MEMORY;
  for (int32_t layer = 0; layer < work.size[2]; ++layer)
    for (int pass = 0; status == ISO_OK && pass < PASSES; ++pass)
      status =
          run_layer(&work, pass, layer, pass + 1 < PASSES ? &work.waiting[pass + 1] : triangles);
  release(&work);
  return status;
}
