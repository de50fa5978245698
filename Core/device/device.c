/* Finds a device, and builds the kernels for it. */
#include "device/state.h"

#include "extract/kernels.h"
#include "runtime/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

extern const char iso_device_source[]; /* layout.h and extract.cl, which the build embeds */

enum { MOST_CHOICES = 16, USUAL_BATCH = 256, LARGEST_BATCH = 1 << 16 };

iso_device_options iso_default_device_options(void) {
  return (iso_device_options){getenv("ISOSIGHT_OPENCL_DEVICE"), NULL, USUAL_BATCH, SIZE_MAX};
}

void iso_device_note(iso_device *device, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!*device->cause)
    (void)vsnprintf(device->cause, sizeof device->cause, format, arguments);
  va_end(arguments);
  iso_make_printable(device->cause);
}

bool iso_device_check(iso_device *device, int32_t result) {
  if (result == 0)
    return true;
  *device->cause = 0; /* this one matters more */
  if (result == CL_MEM_OBJECT_ALLOCATION_FAILURE || result == CL_OUT_OF_RESOURCES)
    iso_device_note(device, "the OpenCL device %s has too little memory", device->name);
  else
    iso_device_note(device, "the OpenCL device %s failed with error %d", device->name, result);
  *device->name = 0;
  return false;
}

static void release_buffer(iso_device *device, iso_device_buffer *buffer) {
  if (buffer->memory)
    (void)device->cl->ReleaseMemObject(buffer->memory);
  device->memory_left += buffer->bytes;
  *buffer = (iso_device_buffer){NULL, 0};
}

bool iso_device_reserve(iso_device *device, iso_device_buffer *buffer, size_t bytes) {
  if (bytes <= buffer->bytes)
    return true;
  release_buffer(device, buffer);
  const size_t most = ISO_MIN(device->largest_buffer, device->memory_left);
  int32_t result = CL_MEM_OBJECT_ALLOCATION_FAILURE;
  if (bytes <= most) {
    bytes = ISO_MIN(bytes + bytes / 4, most);
    buffer->memory =
        device->cl->CreateBuffer(device->context, CL_MEM_READ_WRITE, bytes, NULL, &result);
  }
  buffer->bytes = buffer->memory ? bytes : 0;
  device->memory_left -= buffer->bytes;
  return iso_device_check(device, result);
}

static uint64_t number_of(const iso_opencl *cl, cl_handle id, uint32_t property) {
  uint64_t number = 0; /* a narrower one fills its low bytes */
  (void)cl->GetDeviceInfo(id, property, sizeof number, &number, NULL);
  return number;
}

/* The first graphics card among those of that name, or else the first of any kind. */
static cl_handle choose(iso_device *device, const char *wanted) {
  const iso_opencl *cl = device->cl;
  cl_handle platforms[MOST_CHOICES];
  cl_handle chosen = NULL;
  uint32_t platform_count = 0;
  if (cl->GetPlatformIDs(MOST_CHOICES, platforms, &platform_count) != 0)
    return NULL;
  for (uint32_t p = 0; p < ISO_MIN(platform_count, MOST_CHOICES); ++p) {
    cl_handle ids[MOST_CHOICES];
    uint32_t count = 0;
    if (cl->GetDeviceIDs(platforms[p], UINT32_MAX, MOST_CHOICES, ids, &count) != 0)
      continue;
    for (uint32_t i = 0; i < ISO_MIN(count, MOST_CHOICES); ++i) {
      char name[sizeof device->name] = "";
      (void)cl->GetDeviceInfo(ids[i], CL_DEVICE_NAME, sizeof name - 1, name, NULL);
      const bool is_card = number_of(cl, ids[i], CL_DEVICE_TYPE) & CL_DEVICE_TYPE_GPU;
      if (!*name || (wanted && !strstr(name, wanted)) || (chosen && !is_card) ||
          !number_of(cl, ids[i], CL_DEVICE_ENDIAN_LITTLE))
        continue;
      chosen = ids[i];
      iso_make_printable(memcpy(device->name, name, sizeof name));
      if (is_card)
        return chosen;
    }
  }
  return chosen;
}

static void explain_build(iso_device *device, cl_handle id) {
  char log[1 << 14] = "";
  (void)device->cl->GetProgramBuildInfo(device->program, id, CL_PROGRAM_BUILD_LOG, sizeof log - 1,
                                        log, NULL);
  iso_device_note(device, "the OpenCL kernels do not build for %s (%.*s)", device->name,
                  (int)ISO_MIN(strcspn(log, "\n"), 200), log);
  *device->name = 0;
}

static bool build(iso_device *device, cl_handle id, const char *more_options) {
  const iso_opencl *cl = device->cl;
  int32_t result = 0;
  device->program = cl->CreateProgramWithSource(device->context, 1,
                                                (const char *[]){iso_device_source}, NULL, &result);
  if (!iso_device_check(device, result))
    return false;
  const bool rounds_correctly =
      number_of(cl, id, CL_DEVICE_SINGLE_FP_CONFIG) & CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT;
  char options[1024];
  (void)snprintf(options, sizeof options, "-cl-std=CL1.2 %s %s",
                 rounds_correctly ? "-cl-fp32-correctly-rounded-divide-sqrt" : "",
                 more_options ? more_options : "");
  if (cl->BuildProgram(device->program, 1, &id, options, NULL, NULL) != 0) {
    explain_build(device, id);
    return false;
  }
  cl_handle *kernels[] = {&device->classify, &device->scan, &device->generate};
  for (size_t i = 0; result == 0 && i < 3; ++i)
    *kernels[i] = cl->CreateKernel(device->program,
                                   (const char *[]){"classify", "scan", "generate"}[i], &result);
  return iso_device_check(device, result);
}

/* The order of the edges is whatever the CPU's kernel gives when all of them are crossed. */
static void make_tables(iso_brick *brick, iso_sent_tables *tables) {
  *tables = (iso_sent_tables){.edges = {0}};
  memset(brick->crossed, 0xff, sizeof brick->crossed);
  iso_extract_kernels()->list_vertices(&(iso_surface){.cases = iso_cases(false)}, brick);
  memset(brick->crossed, 0, sizeof brick->crossed);
  memcpy(tables->edges, brick->edges, (size_t)brick->vertex_count * sizeof *brick->edges);
  for (int mirrored = 0; mirrored < 2; ++mirrored)
    memcpy(tables->cases[mirrored], iso_cases(mirrored)->edges, sizeof *tables->cases);
  memcpy(tables->triangle_counts, iso_cases(false)->triangle_counts,
         sizeof tables->triangle_counts);
}

static void set_up(iso_device *device, cl_handle id, const char *build_options) {
  const iso_opencl *cl = device->cl;
  int32_t result = 0;
  device->largest_buffer = (size_t)number_of(cl, id, CL_DEVICE_MAX_MEM_ALLOC_SIZE);
  device->context = cl->CreateContext(NULL, 1, &id, NULL, NULL, &result);
  for (int i = 0; result == 0 && i < 2; ++i)
    device->batches[i].queue = cl->CreateCommandQueue(device->context, id, 0, &result);
  iso_sent_tables tables;
  make_tables(device->scratch.of_worker, &tables);
  if (iso_device_check(device, result) && build(device, id, build_options) &&
      iso_device_reserve(device, &device->tables, sizeof tables))
    (void)iso_device_check(device,
                           cl->EnqueueWriteBuffer(device->batches->queue, device->tables.memory,
                                                  true, 0, sizeof tables, &tables, 0, NULL, NULL));
}

iso_status iso_device_open(iso_device_options options, iso_device **device) {
  if (!device || options.batch < 1 || options.batch > LARGEST_BATCH)
    return ISO_BAD_ARGUMENT;
  iso_device *made = iso_alloc_zeroed(1, sizeof *made);
  if (!made || !iso_bricks_reserve(&made->scratch)) {
    iso_free(made);
    return ISO_OUT_OF_MEMORY;
  }
  made->batch_size = options.batch;
  made->memory_left = options.memory_limit;
  cl_handle id = (made->cl = iso_load_opencl()) ? choose(made, options.name) : NULL;
  if (id)
    set_up(made, id, options.build_options);
  else if (!made->cl)
    iso_device_note(made, "OpenCL is not installed");
  else if (options.name && *options.name)
    iso_device_note(made, "there is no OpenCL device with \"%.200s\" in its name", options.name);
  else
    iso_device_note(made, "there is no OpenCL device");
  *device = made;
  return ISO_OK;
}

static void release(int32_t (*function)(cl_handle), cl_handle object) {
  if (object)
    (void)function(object);
}

void iso_device_close(iso_device *device) {
  if (!device)
    return;
  const iso_opencl *cl = device->cl;
  for (iso_device_batch *batch = device->batches; cl && batch < device->batches + 2; ++batch) {
    release_buffer(device, &batch->on_device.bricks);
    release_buffer(device, &batch->on_device.items);
    release_buffer(device, &batch->on_device.totals);
    release_buffer(device, &batch->on_device.output);
    release(cl->ReleaseCommandQueue, batch->queue);
    iso_free(batch->bricks.items);
    iso_free(batch->totals.items);
    iso_free(batch->output.items);
  }
  if (cl) {
    release_buffer(device, &device->tables);
    release(cl->ReleaseKernel, device->classify);
    release(cl->ReleaseKernel, device->scan);
    release(cl->ReleaseKernel, device->generate);
    release(cl->ReleaseProgram, device->program);
    release(cl->ReleaseContext, device->context);
  }
  iso_free(device->scratch.of_worker);
  iso_free(device);
}

iso_device_stats iso_device_get_stats(const iso_device *device) {
  return (iso_device_stats){device->name, device->cause, device->triangles};
}
