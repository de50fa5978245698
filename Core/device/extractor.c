/* While the device works on one batch, the CPU loads the next or takes the results of the last. */
#include "device/extractor.h"

#include "device/state.h"
#include "runtime/parallel.h"
#include "volume/neighbours.h"

#include <math.h>

_Static_assert((int)ISO_SENT_SAMPLES == ISO_TILE_SIZE && (int)ISO_SENT_PLANE == ISO_TILE_PLANE,
               "A sent tile is a copy of a brick's");

enum { BRICKS_IN_A_TASK = 16 };

bool iso_device_takes(iso_device *device, const iso_volume *volume) {
  if (volume->curvilinear)
    iso_device_note(device, "the OpenCL kernels take no curvilinear grid");
  return *device->name && !volume->curvilinear;
}

typedef struct batch_job {
  iso_device *device;
  const iso_device_job *job;
  iso_device_batch *batch;
  bool is_extracted;
} batch_job;

static void describe_grid(const iso_surface *surface, const iso_brick *brick,
                          iso_sent_brick *sent) {
  for (int axis = 0; axis < 3; ++axis) {
    double grid[ISO_TILE_SIDE + 1];
    for (int i = 0; i < ISO_TILE_SIDE; ++i)
      grid[i] = surface->frame.rectilinear
                    ? iso_coordinate_near(surface->volume, axis, brick->corner[axis] + i - 1)
                    : (double)(brick->corner[axis] + i - 1);
    grid[ISO_TILE_SIDE] = grid[ISO_TILE_SIDE - 1];
    for (int i = 0; i < ISO_TILE_SIDE; ++i) {
      sent->positions[axis][i] = (float)(surface->frame.grid_offset[axis] + grid[i]);
      sent->steps[axis][i] = (float)(grid[i + 1] - grid[i]);
    }
  }
  memcpy(sent->grid_to_out, surface->grid_to_out, sizeof sent->grid_to_out);
  memcpy(sent->gradient_to_normal, surface->gradient_to_normal, sizeof sent->gradient_to_normal);
  sent->gradient_scale = surface->gradient_scale;
  sent->mirrored = surface->frame.mirrored;
  sent->rectilinear = surface->frame.rectilinear;
}

/* The CPU's loader makes a tile of floats from every type, store and gap. */
static void load_bricks(void *context, int64_t begin, int64_t end, int worker) {
  const batch_job *work = context;
  iso_brick *brick = &work->device->scratch.of_worker[worker];
  for (int64_t i = begin; i < end; ++i) {
    iso_sent_brick *sent = &work->batch->bricks.items[i];
    const iso_surface *surface =
        work->job->locate(work->job->context, work->batch->first + i, sent->at);
    iso_brick_classify(surface, sent->at, work->job->welded, brick);
    memcpy(sent->tile, brick->tile, sizeof sent->tile);
    if (brick->regular)
      memset(sent->usable, 0xff, sizeof sent->usable);
    else
      memcpy(sent->usable, brick->usable, sizeof sent->usable);
    sent->welded = work->job->welded;
    describe_grid(surface, brick, sent);
  }
}

static cl_handle *next_event(iso_device_batch *batch) {
  batch->events[batch->event_count] = NULL;
  return &batch->events[batch->event_count++];
}

/* Its first arguments are that many buffers. */
static bool run_kernel(iso_device *device, iso_device_batch *batch, cl_handle kernel, size_t groups,
                       uint32_t buffers, const cl_handle *memory) {
  int32_t result = 0;
  for (uint32_t i = 0; result == 0 && i < buffers; ++i)
    result = device->cl->SetKernelArg(kernel, i, sizeof(cl_handle), &memory[i]);
  if (result == 0)
    result = device->cl->EnqueueNDRangeKernel(
        batch->queue, kernel, 1, NULL, &(size_t){groups * ISO_GROUP_ITEMS},
        &(size_t){ISO_GROUP_ITEMS}, 0, NULL, next_event(batch));
  return iso_device_check(device, result);
}

static bool run_on_bricks(iso_device *device, iso_device_batch *batch, cl_handle kernel) {
  const cl_handle memory[] = {device->tables.memory, batch->on_device.bricks.memory,
                              batch->on_device.items.memory, batch->on_device.totals.memory,
                              batch->on_device.output.memory};
  return run_kernel(device, batch, kernel, (size_t)batch->count, kernel == device->generate ? 5 : 4,
                    memory);
}

static bool start_reading(iso_device *device, iso_device_batch *batch, iso_device_buffer from,
                          size_t bytes, void *to) {
  return iso_device_check(device,
                          device->cl->EnqueueReadBuffer(batch->queue, from.memory, false, 0, bytes,
                                                        to, 0, NULL, next_event(batch))) &&
         iso_device_check(device, device->cl->Flush(batch->queue));
}

static bool start_reading_totals(iso_device *device, iso_device_batch *batch) {
  return start_reading(device, batch, batch->on_device.totals,
                       ((size_t)batch->count + 1) * sizeof(iso_brick_totals), batch->totals.items);
}

static bool has_host_memory(iso_device *device, bool enough) {
  if (!enough)
    iso_device_note(device, "there was too little memory for a batch of OpenCL");
  return enough;
}

static bool start_counting(batch_job *work) {
  iso_device *device = work->device;
  iso_device_batch *batch = work->batch;
  const size_t count = (size_t)batch->count;
  if (!*device->name ||
      !has_host_memory(device, iso_bricks_reserve(&device->scratch) &&
                                   ISO_RESERVE(batch->bricks, count) &&
                                   ISO_RESERVE(batch->totals, count + 1)) ||
      !iso_device_reserve(device, &batch->on_device.bricks, count * sizeof(iso_sent_brick)) ||
      !iso_device_reserve(device, &batch->on_device.items,
                          count * sizeof(int[ISO_GROUP_ITEMS][4])) ||
      !iso_device_reserve(device, &batch->on_device.totals, (count + 1) * sizeof(iso_brick_totals)))
    return false;
  iso_parallel_for(0, batch->count, BRICKS_IN_A_TASK, load_bricks, work);
  return iso_device_check(device, device->cl->EnqueueWriteBuffer(
                                      batch->queue, batch->on_device.bricks.memory, false, 0,
                                      count * sizeof(iso_sent_brick), batch->bricks.items, 0, NULL,
                                      next_event(batch))) &&
         run_on_bricks(device, batch, device->classify) &&
         iso_device_check(device, device->cl->SetKernelArg(device->scan, 1, sizeof batch->count,
                                                           &batch->count)) &&
         run_kernel(device, batch, device->scan, 1, 1, &batch->on_device.totals.memory) &&
         start_reading_totals(device, batch);
}

/* Even after a failure, since the device may still be using the batch's memory. A command that was
 * ended on the way says so only through its event. */
static void wait_for(batch_job *work) {
  iso_device *device = work->device;
  iso_device_batch *batch = work->batch;
  int32_t result = batch->queue ? device->cl->Finish(batch->queue) : 0;
  for (; batch->event_count > 0; --batch->event_count) {
    cl_handle event = batch->events[batch->event_count - 1];
    int32_t state = 0;
    if (event && result == 0)
      result = device->cl->GetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state,
                                        &state, NULL);
    result = result ? result : state;
    if (event)
      (void)device->cl->ReleaseEvent(event);
  }
  work->is_extracted = work->is_extracted && *device->name && iso_device_check(device, result);
}

static bool start_generating(batch_job *work) {
  iso_device *device = work->device;
  iso_device_batch *batch = work->batch;
  const iso_brick_totals all = batch->totals.items[batch->count];
  const size_t shorts = (size_t)all.first_vertex + 4 * (size_t)all.first_triangle;
  const size_t floats = ISO_OUT_FLOATS * (size_t)all.first_vertex + shorts / 2 + 1;
  return has_host_memory(device, ISO_RESERVE(batch->output, floats)) &&
         iso_device_reserve(device, &batch->on_device.output, floats * sizeof(float)) &&
         run_on_bricks(device, batch, device->generate) && start_reading_totals(device, batch) &&
         start_reading(device, batch, batch->on_device.output, floats * sizeof(float),
                       batch->output.items);
}

static iso_extracted extracted_in(const iso_device_batch *batch, int64_t i) {
  const iso_brick_totals *own = &batch->totals.items[i];
  const ptrdiff_t vertices = batch->totals.items[batch->count].first_vertex;
  const ptrdiff_t triangles = batch->totals.items[batch->count].first_triangle;
  const float *triples = batch->output.items + 3 * (ptrdiff_t)own->first_vertex;
  const uint16_t *edges = (const uint16_t *)(batch->output.items + ISO_OUT_FLOATS * vertices);
  return (iso_extracted){batch->bricks.items[i].at,
                         own->own_vertices,
                         own[1].first_vertex - own->first_vertex,
                         own[1].first_triangle - own->first_triangle,
                         triples + ISO_OUT_POSITIONS * vertices,
                         triples + ISO_OUT_NORMALS * vertices,
                         triples + ISO_OUT_GRADIENTS * vertices,
                         batch->output.items + ISO_OUT_WEIGHTS * vertices + own->first_vertex,
                         edges + own->first_vertex,
                         edges + vertices + 3 * (ptrdiff_t)own->first_triangle,
                         edges + vertices + 3 * triangles + own->first_triangle};
}

static void take_bricks(void *context, int64_t begin, int64_t end, int worker) {
  const batch_job *work = context;
  for (int64_t i = begin; i < end; ++i) {
    const bool is_sound = work->is_extracted && !work->batch->totals.items[i].doubtful;
    const iso_extracted extracted = is_sound ? extracted_in(work->batch, i) : (iso_extracted){0};
    work->job->take(work->job->context, work->batch->first + i, is_sound ? &extracted : NULL,
                    worker);
  }
}

static void take_batch(batch_job *work) {
  for (int32_t i = 0; work->is_extracted && i < work->batch->count; ++i) {
    const iso_brick_totals *own = &work->batch->totals.items[i];
    if (own->doubtful)
      iso_device_note(work->device, "some values are too large or too close for OpenCL's floats");
    else
      work->device->triangles += own[1].first_triangle - own->first_triangle;
  }
  iso_parallel_for(0, work->batch->count, BRICKS_IN_A_TASK, take_bricks, work);
}

static batch_job start_batch(iso_device *device, const iso_device_job *job, iso_device_batch *batch,
                             int64_t first, int64_t end) {
  batch->first = first;
  batch->count = (int32_t)ISO_MIN(end - first, device->batch_size);
  batch_job work = {device, job, batch, false};
  work.is_extracted = batch->count > 0 && start_counting(&work);
  return work;
}

void iso_device_extract(iso_device *device, const iso_device_job *job, int64_t begin, int64_t end) {
  batch_job now = start_batch(device, job, device->batches, begin, end);
  for (int other = 1; now.batch->count > 0; other ^= 1) {
    wait_for(&now);
    now.is_extracted = now.is_extracted && start_generating(&now);
    const batch_job next =
        start_batch(device, job, &device->batches[other], now.batch->first + now.batch->count, end);
    wait_for(&now);
    take_batch(&now);
    now = next;
  }
}

void iso_take_connected(const iso_extracted *extracted, iso_brick *brick) {
  const size_t vertices = (size_t)(brick->vertex_count = extracted->vertex_count);
  const size_t triangles = (size_t)(brick->triangle_count = extracted->triangle_count);
  iso_brick_move_to(brick, extracted->at, 0);
  brick->own_vertex_count = extracted->own_vertex_count;
  memcpy(brick->edges, extracted->edges, vertices * sizeof *brick->edges);
  memcpy(brick->weights, extracted->weights, vertices * sizeof *brick->weights);
  memcpy(brick->corner_edges, extracted->corner_edges, 3 * triangles * sizeof(uint16_t));
  memcpy(brick->triangle_cells, extracted->triangle_cells, triangles * sizeof(uint16_t));
}

void iso_take_placed(const iso_extracted *extracted, int count, const iso_vertex_out *out) {
  const size_t bytes = (size_t)count * sizeof(float[3]);
  memcpy(out->positions, extracted->positions, bytes);
  if (out->normals)
    memcpy(out->normals, extracted->normals, bytes);
  if (out->gradients)
    memcpy(out->gradients, extracted->gradients, bytes);
  for (ptrdiff_t axis = 0; out->bounds && axis < 3; ++axis) {
    float *ends = out->bounds + 2 * axis;
    ends[0] = INFINITY;
    ends[1] = -INFINITY;
    for (ptrdiff_t v = 0; v < count; ++v) {
      ends[0] = ISO_MIN(ends[0], extracted->positions[3 * v + axis]);
      ends[1] = ISO_MAX(ends[1], extracted->positions[3 * v + axis]);
    }
  }
}
