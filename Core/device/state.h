/* An open device. */
#ifndef ISO_DEVICE_STATE_H
#define ISO_DEVICE_STATE_H

#include "device/extractor.h"
#include "device/layout.h"
#include "device/opencl.h"
#include "runtime/memory.h"

typedef struct iso_device_buffer {
  cl_handle memory;
  size_t bytes;
} iso_device_buffer;

/* Two batches are under way at once, each in a queue of its own. */
typedef struct iso_device_batch {
  cl_handle queue;
  cl_handle events[4]; /* of its commands since it was last waited for */
  int event_count;
  int64_t first;
  int32_t count;
  ISO_LIST(iso_sent_brick) bricks;
  ISO_LIST(iso_brick_totals) totals;
  ISO_LIST(float) output;
  struct {
    iso_device_buffer bricks, items, totals, output;
  } on_device;
} iso_device_batch;

struct iso_device {
  const iso_opencl *cl;
  cl_handle context;
  cl_handle program;
  cl_handle classify;
  cl_handle scan;
  cl_handle generate;
  iso_device_buffer tables;
  iso_device_batch batches[2];
  iso_bricks scratch;
  int32_t batch_size;
  size_t largest_buffer;
  size_t memory_left;
  int64_t triangles;
  char name[256]; /* empty unless it works */
  char cause[512];
};

/* Whether an OpenCL call succeeded. If not, the device no longer works. */
bool iso_device_check(iso_device *device, int32_t result);

/* Makes room for that many bytes, and loses the contents. */
bool iso_device_reserve(iso_device *device, iso_device_buffer *buffer, size_t bytes);

#endif
