/* Reads slabs of a TIFF stack on all cores. */
#include "import/tiff/decoder.h"
#include "import/tiff/stack.h"
#include "runtime/parallel.h"

#include <stdatomic.h>
#include <string.h>

enum { MOST_KEPT_BYTES = 128 << 20, LEAST_TASK_BYTES = 1 << 16, TASKS_PER_THREAD = 4 };

typedef struct worker {
  iso_tiff_decoder decoder;
  iso_error error;
} worker;

typedef struct tiff_reader {
  iso_sample_reader base;
  iso_tiff_stack stack;
  worker *workers[ISO_MAX_THREADS];
  /* The slices of the last deep tiles that a slab took only a part of. */
  uint8_t *kept;
  int64_t kept_step;
  iso_slab kept_slices;
} tiff_reader;

/* A layer is the slices that share tiles, and so is mostly one slice. A task is a part of one. */
typedef struct job {
  tiff_reader *reader;
  int64_t step;
  iso_slab slices;
  uint8_t *values;
  int64_t first_layer;
  int64_t parts;
  struct {
    int64_t task;
    iso_status status;
  } failures[ISO_MAX_THREADS];
  _Atomic int64_t last_task; /* that is still worth doing */
} job;

static const iso_tiff_shape *shape_of(const iso_tiff_stack *stack) {
  return &stack->file.directories.items[stack->pages.items[0]].shape;
}

static size_t slice_bytes(const iso_tiff_stack *stack) {
  const iso_import_info *info = &stack->description->info;
  return (size_t)(info->grid.samples[0] * info->grid.samples[1] * info->array.components) *
         iso_type_size(info->array.type);
}

static int64_t layers_in_page(const iso_tiff_stack *stack) {
  return (shape_of(stack)->depth - 1) / stack->tile_depth + 1;
}

static int64_t layer_of(const iso_tiff_stack *stack, int64_t slice) {
  const int64_t depth = shape_of(stack)->depth;
  return slice / depth * layers_in_page(stack) + slice % depth / stack->tile_depth;
}

static iso_slab slices_of(const iso_tiff_stack *stack, int64_t layer) {
  const int64_t depth = shape_of(stack)->depth;
  const int64_t within = layer % layers_in_page(stack) * stack->tile_depth;
  return (iso_slab){layer / layers_in_page(stack) * depth + within,
                    ISO_MIN((int64_t)stack->tile_depth, depth - within)};
}

static iso_slab overlap(iso_slab a, iso_slab b) {
  const int64_t first = ISO_MAX(a.first, b.first);
  return (iso_slab){first, ISO_MIN(a.first + a.count, b.first + b.count) - first};
}

static iso_status turn_to(worker *own, const iso_tiff_stack *stack, int64_t place) {
  iso_tiff_page *page = &own->decoder.page;
  const size_t directory = stack->pages.items[stack->page_bytes ? 0 : place];
  own->decoder.shift = (uint64_t)place * stack->page_bytes;
  if (page->tiff && page->directory == directory)
    return ISO_OK;
  const iso_status status = iso_tiff_open_page(page, &stack->file, directory, &own->error);
  if (status == ISO_OK && !iso_tiff_are_alike(&page->shape, shape_of(stack)))
    return iso_fail(&own->error, ISO_BAD_INPUT, stack->file.path, "has changed while it was read");
  return status == ISO_OK ? iso_tiff_check_page(page) : status;
}

static iso_status decode_part(iso_tiff_decoder *decoder, const iso_tiff_target *target,
                              int64_t part, int64_t parts) {
  const iso_tiff_page *page = &decoder->page;
  const int64_t across = (int64_t)page->blocks[0] * page->blocks[1];
  const int64_t first = target->slices.first / page->block_size[2] * across;
  const int64_t last_slice = target->slices.first + target->slices.count - 1;
  const int64_t count = (last_slice / page->block_size[2] + 1) * across - first;
  iso_status status = ISO_OK;
  for (int64_t plane = 0; status == ISO_OK && plane < (page->is_planar ? page->shape.samples : 1);
       ++plane) {
    const int64_t start = plane * across * page->blocks[2] + first;
    status = iso_tiff_decode(decoder, (uint32_t)(start + count * part / parts),
                             (uint32_t)(start + count * (part + 1) / parts), target);
  }
  return status;
}

static iso_status do_task(const job *work, int64_t task, worker *own) {
  const iso_tiff_stack *stack = &work->reader->stack;
  const iso_tiff_shape *shape = shape_of(stack);
  const iso_store_array *array = &stack->description->info.array;
  const iso_slab slices =
      overlap(work->slices, slices_of(stack, work->first_layer + task / work->parts));
  iso_tiff_target target = {work->values +
                                (size_t)(slices.first - work->slices.first) * slice_bytes(stack),
                            (size_t)array->components,
                            {slices.first % shape->depth, slices.count}};
  iso_status status = ISO_OK;
  for (int64_t channel = 0; status == ISO_OK && channel < stack->sizes[ISO_TIFF_C]; ++channel) {
    status =
        turn_to(own, stack,
                slices.first / shape->depth * stack->strides[ISO_TIFF_Z] +
                    channel * stack->strides[ISO_TIFF_C] + work->step * stack->strides[ISO_TIFF_T]);
    if (status == ISO_OK)
      status = decode_part(&own->decoder, &target, task % work->parts, work->parts);
    target.values += shape->samples * iso_type_size(array->type);
  }
  if (status != ISO_OK)
    iso_tiff_close_page(&own->decoder.page);
  return status;
}

static void do_tasks(void *context, int64_t begin, int64_t end, int number) {
  job *work = context;
  worker **own = &work->reader->workers[number];
  for (int64_t task = begin; task < end && task <= work->last_task; ++task) {
    if (!*own)
      *own = iso_alloc_zeroed(1, sizeof **own);
    const iso_status status = *own ? do_task(work, task, *own) : ISO_OUT_OF_MEMORY;
    if (status == ISO_OK)
      continue;
    work->failures[number].task = task;
    work->failures[number].status = status;
    for (int64_t last = work->last_task;
         task < last && !atomic_compare_exchange_weak(&work->last_task, &last, task);) {
    }
  }
}

/* Of several faults, the first is told, whatever the number of threads. */
static iso_status decode(tiff_reader *reader, int64_t step, iso_slab slices, void *values) {
  const iso_tiff_stack *stack = &reader->stack;
  job work = {reader, step, slices, values, layer_of(stack, slices.first), .last_task = INT64_MAX};
  const int64_t layers = layer_of(stack, slices.first + slices.count - 1) + 1 - work.first_layer;
  const int64_t worthwhile = (int64_t)slice_bytes(stack) * slices.count / LEAST_TASK_BYTES;
  const int64_t wanted = ISO_MIN(worthwhile, (int64_t)TASKS_PER_THREAD * iso_thread_count());
  work.parts = ISO_MAX(wanted / layers, 1);
  const int64_t tasks = layers * work.parts;
  iso_parallel_for(0, tasks, worthwhile > 0 ? 1 : tasks, do_tasks, &work);
  for (int i = 0; i < ISO_MAX_THREADS; ++i) {
    const iso_status status = work.failures[i].status;
    if (status == ISO_OK || work.failures[i].task != work.last_task)
      continue;
    if (status != ISO_OUT_OF_MEMORY && stack->description->error)
      *stack->description->error = reader->workers[i]->error;
    return status;
  }
  return ISO_OK;
}

/* Slabs that are thinner than the tiles would otherwise decode them again and again. */
static iso_status read_within_layer(tiff_reader *reader, int64_t step, iso_slab slices,
                                    uint8_t *values) {
  const iso_tiff_stack *stack = &reader->stack;
  const iso_slab layer = slices_of(stack, layer_of(stack, slices.first));
  const size_t bytes = slice_bytes(stack);
  if (slices.count == layer.count)
    return decode(reader, step, slices, values);
  const int64_t room = ISO_MIN((int64_t)stack->tile_depth, (int64_t)(MOST_KEPT_BYTES / bytes));
  if (reader->kept_step != step || overlap(reader->kept_slices, slices).count < slices.count) {
    if (room <= slices.count)
      return decode(reader, step, slices, values);
    if (!reader->kept && !(reader->kept = iso_alloc((size_t)room, bytes)))
      return ISO_OUT_OF_MEMORY;
    const iso_slab wanted = overlap(layer, (iso_slab){slices.first, room});
    reader->kept_slices.count = 0;
    const iso_status status = decode(reader, step, wanted, reader->kept);
    if (status != ISO_OK)
      return status;
    reader->kept_step = step;
    reader->kept_slices = wanted;
  }
  memcpy(values, reader->kept + (size_t)(slices.first - reader->kept_slices.first) * bytes,
         (size_t)slices.count * bytes);
  return ISO_OK;
}

static iso_status read_slab(iso_sample_reader *base, int64_t step, iso_slab slices, void *values) {
  tiff_reader *reader = (tiff_reader *)base;
  const iso_tiff_stack *stack = &reader->stack;
  if (stack->tile_depth == 1)
    return decode(reader, step, slices, values);
  iso_status status = ISO_OK;
  for (int64_t done = 0; status == ISO_OK && done < slices.count;) {
    const iso_slab part = overlap(slices, slices_of(stack, layer_of(stack, slices.first + done)));
    status = read_within_layer(reader, step, part,
                               (uint8_t *)values + (size_t)done * slice_bytes(stack));
    done += part.count;
  }
  return status;
}

static void stack_planes(iso_sample_reader *base) {
  iso_tiff_stack *stack = &((tiff_reader *)base)->stack;
  if (stack->sizes[ISO_TIFF_C] * stack->sizes[ISO_TIFF_T] == 1)
    return;
  iso_tiff_stack_planes(stack);
  iso_tiff_set_info(stack);
  stack->description->info.warning =
      "has one slice, so the pages of its channels or time steps are taken as slices";
}

static void close_reader(iso_sample_reader *base) {
  tiff_reader *reader = (tiff_reader *)base;
  for (int i = 0; i < ISO_MAX_THREADS; ++i) {
    if (reader->workers[i])
      iso_tiff_release_decoder(&reader->workers[i]->decoder);
    iso_free(reader->workers[i]);
  }
  iso_tiff_close(&reader->stack.file);
  iso_free(reader->stack.pages.items);
  iso_free(reader->kept);
  iso_free(reader);
}

iso_tiff_stack *iso_tiff_make_reader(iso_description *description) {
  tiff_reader *reader = iso_alloc(1, sizeof *reader);
  if (!reader)
    return NULL;
  *reader = (tiff_reader){{read_slab, .close = close_reader, .stack_planes = stack_planes},
                          .stack = {description, .file = {.handle = ISO_NO_FILE}}};
  description->reader = &reader->base;
  return &reader->stack;
}
