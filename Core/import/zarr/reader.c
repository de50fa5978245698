#include "import/zarr/reader.h"

#include "import/zarr/chunks.h"
#include "import/zarr/scatter.h"
#include "runtime/parallel.h"

#include <stdatomic.h>
#include <string.h>

typedef struct worker {
  iso_zarr_loader loader;
  iso_status status;
  int64_t failed_task;
  iso_error error;
} worker;

typedef struct zarr_reader {
  iso_sample_reader base;
  iso_zarr_array array;
  iso_zarr_axes axes;
  size_t budget;
  iso_error *error;
  worker *workers;
  int worker_count;
  iso_zarr_slices kept; /* unpacked along with the last slab */
  iso_zarr_buffer kept_memory;
} zarr_reader;

/* The chunks to unpack along one axis. */
typedef struct chunk_range {
  int64_t first;
  int64_t last;
  int64_t shards;
  int64_t in_shard; /* at most */
} chunk_range;

/* Unpacks each of some chunks once. Tasks go shard by shard, so that an index is seldom read
 * twice. */
typedef struct pass {
  zarr_reader *reader;
  iso_zarr_slices wanted;
  chunk_range ranges[ISO_ZARR_ROLES];
  int64_t task_count;
  _Atomic int64_t next_task;
} pass;

static int64_t length_of(const zarr_reader *reader, iso_zarr_role role) {
  return reader->array.shape[reader->axes.of[role]];
}

static size_t slice_bytes(const zarr_reader *reader) {
  return (size_t)(length_of(reader, ISO_ZARR_C) * length_of(reader, ISO_ZARR_X) *
                  length_of(reader, ISO_ZARR_Y)) *
         iso_type_size(reader->array.type.given);
}

/* Past the last sample of the chunk that holds that one. */
static int64_t chunk_end(const zarr_reader *reader, iso_zarr_role role, int64_t sample) {
  const int64_t size = reader->array.chunk.size[reader->axes.of[role]];
  return ISO_MIN((sample / size + 1) * size, length_of(reader, role));
}

/* False for a task past the range's end in a shard that it covers only in part. */
static bool place_of(const pass *work, int64_t task, int64_t place[ISO_ZARR_AXES]) {
  int64_t within[ISO_ZARR_ROLES];
  for (int role = 0; role < ISO_ZARR_ROLES; task /= work->ranges[role++].in_shard)
    within[role] = task % work->ranges[role].in_shard;
  for (int role = 0; role < ISO_ZARR_ROLES; task /= work->ranges[role++].shards) {
    const chunk_range *range = &work->ranges[role];
    const int axis = work->reader->axes.of[role];
    const int64_t size = work->reader->array.shard.size[axis];
    const int64_t corner = (range->first / size + task % range->shards) * size;
    place[axis] = ISO_MAX(corner, range->first) + within[role];
    if (place[axis] > range->last || place[axis] >= corner + size)
      return false;
  }
  return true;
}

static void run_worker(pass *work, worker *own) {
  const zarr_reader *reader = work->reader;
  own->status = ISO_OK;
  for (int64_t task; (task = work->next_task++) < work->task_count;) {
    int64_t place[ISO_ZARR_AXES] = {0};
    const void *samples = NULL;
    if (!place_of(work, task, place))
      continue;
    own->status = iso_zarr_load(&own->loader, &reader->array, place, &own->error, &samples);
    if (own->status != ISO_OK) {
      own->failed_task = task;
      work->next_task = work->task_count;
      return;
    }
    iso_zarr_scatter(&reader->array, &reader->axes, place, samples, &work->wanted);
    iso_zarr_scatter(&reader->array, &reader->axes, place, samples, &reader->kept);
  }
}

/* The items are the reader's own workers, as the budget may allow fewer than there are threads. */
static void run_workers(void *context, int64_t begin, int64_t end, int thread) {
  (void)thread;
  pass *work = context;
  for (; begin < end; ++begin)
    run_worker(work, &work->reader->workers[begin]);
}

/* Fills the wanted slices and the kept ones, from chunks that reach into that slab of that step. */
static iso_status unpack(zarr_reader *reader, iso_zarr_slices wanted, iso_slab slab) {
  pass work = {reader, wanted, .task_count = 1};
  for (int role = 0; role < ISO_ZARR_ROLES; ++role) {
    const int axis = reader->axes.of[role];
    const iso_slab span = role == ISO_ZARR_T   ? (iso_slab){wanted.first_step, 1}
                          : role == ISO_ZARR_Z ? slab
                                               : (iso_slab){0, reader->array.shape[axis]};
    const int64_t first = span.first / reader->array.chunk.size[axis];
    const int64_t last = (span.first + span.count - 1) / reader->array.chunk.size[axis];
    const int64_t size = reader->array.shard.size[axis];
    work.ranges[role] =
        (chunk_range){first, last, last / size - first / size + 1, ISO_MIN(size, last - first + 1)};
    work.task_count *= work.ranges[role].shards * work.ranges[role].in_shard;
  }
  const int64_t count = ISO_MIN(reader->worker_count, work.task_count);
  iso_parallel_for(0, count, 1, run_workers, &work);
  /* Tasks begin in order, so the first to fail is the same for any number of threads. */
  const worker *failed = NULL;
  for (const worker *at = reader->workers; at < reader->workers + count; ++at)
    if (at->status != ISO_OK && (!failed || at->failed_task < failed->failed_task))
      failed = at;
  if (failed && failed->status != ISO_OUT_OF_MEMORY && reader->error)
    *reader->error = failed->error;
  return failed ? failed->status : ISO_OK;
}

/* What to keep beside a slab: whole steps if chunks span several and they fit, and else the rest of
 * the slab's last row of chunks, or as much of it as fits. */
static iso_zarr_slices worth_keeping(const zarr_reader *reader, int64_t step, iso_slab slab) {
  const int64_t room = (int64_t)(reader->budget / slice_bytes(reader));
  const int64_t depth = length_of(reader, ISO_ZARR_Z);
  const int64_t steps = ISO_MIN(chunk_end(reader, ISO_ZARR_T, step) - step, room / depth);
  if (steps > 1)
    return (iso_zarr_slices){step, steps, 0, depth, NULL};
  const int64_t end = slab.first + slab.count;
  return (iso_zarr_slices){step, 1, end,
                           ISO_MIN(chunk_end(reader, ISO_ZARR_Z, end - 1) - end, room), NULL};
}

/* Copies as many of the slab's first slices as are kept, and returns their number. */
static int64_t take_kept(const zarr_reader *reader, int64_t step, iso_slab slab, void *values) {
  const iso_zarr_slices *kept = &reader->kept;
  const int64_t steps_in = step - kept->first_step;
  const int64_t slices_in = slab.first - kept->first;
  if (steps_in < 0 || steps_in >= kept->step_count || slices_in < 0 || slices_in >= kept->count)
    return 0;
  const int64_t count = ISO_MIN(slab.count, kept->count - slices_in);
  memcpy(values, kept->values + (size_t)(steps_in * kept->count + slices_in) * slice_bytes(reader),
         (size_t)count * slice_bytes(reader));
  return count;
}

static bool make_workers(zarr_reader *reader) {
  if (!reader->workers) {
    const size_t affordable = ISO_MAX(reader->budget / iso_zarr_loader_bytes(&reader->array), 1);
    reader->worker_count = (int)ISO_MIN((size_t)iso_thread_count(), affordable);
    reader->workers = iso_alloc_zeroed((size_t)reader->worker_count, sizeof *reader->workers);
  }
  return reader->workers != NULL;
}

static iso_status read_slab(iso_sample_reader *base, int64_t step, iso_slab slab, void *values) {
  zarr_reader *reader = (zarr_reader *)base;
  const int64_t taken = take_kept(reader, step, slab, values);
  if (taken == slab.count)
    return ISO_OK;
  slab = (iso_slab){slab.first + taken, slab.count - taken};
  const iso_zarr_slices wanted = {step, 1, slab.first, slab.count,
                                  (char *)values + (size_t)taken * slice_bytes(reader)};
  iso_zarr_slices *kept = &reader->kept;
  *kept = worth_keeping(reader, step, slab);
  iso_status status = ISO_OUT_OF_MEMORY;
  if (make_workers(reader) &&
      iso_zarr_resize(&reader->kept_memory,
                      (size_t)(kept->step_count * kept->count) * slice_bytes(reader))) {
    kept->values = (char *)reader->kept_memory.bytes;
    status = unpack(reader, wanted, kept->step_count > 1 ? (iso_slab){0, kept->count} : slab);
  }
  if (status != ISO_OK)
    kept->count = 0;
  return status;
}

static void close_reader(iso_sample_reader *base) {
  zarr_reader *reader = (zarr_reader *)base;
  for (int i = 0; reader->workers && i < reader->worker_count; ++i)
    iso_zarr_loader_release(&reader->workers[i].loader);
  iso_free(reader->workers);
  iso_free(reader->kept_memory.bytes);
  iso_free(reader);
}

iso_sample_reader *iso_zarr_reader_create(const iso_zarr_array *array, const iso_zarr_axes *axes,
                                          size_t budget, iso_error *error) {
  zarr_reader *reader = iso_alloc(1, sizeof *reader);
  if (!reader)
    return NULL;
  *reader =
      (zarr_reader){{read_slab, .close = close_reader}, *array, *axes, budget, .error = error};
  return &reader->base;
}
