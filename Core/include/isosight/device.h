/* Extraction on an OpenCL 1.2 device, in batches, after Wang and Chiang (2009).
 *
 * OpenCL is loaded when a device is opened, so no program depends on it. Whatever a device cannot
 * do, the CPU does, and the device keeps the reason. Its triangles are the CPU's, and its points
 * agree with the CPU's to within rounding. One thread at a time may use a device. */
#ifndef ISOSIGHT_DEVICE_H
#define ISOSIGHT_DEVICE_H

#include "isosight/runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_device_options {
  const char *name;          /* a part of the device's; NULL for a graphics card, or else any */
  const char *build_options; /* for OpenCL's compiler, or NULL */
  int32_t batch;             /* bricks that are sent together, from 1 to 65536 */
  size_t memory_limit;       /* on the device */
} iso_device_options;

/* The name is ISOSIGHT_OPENCL_DEVICE, if that is set. */
iso_device_options iso_default_device_options(void);

typedef struct iso_device iso_device;

/* It succeeds even without OpenCL, and the device then leaves all work to the CPU. */
iso_status iso_device_open(iso_device_options options, iso_device **device);
void iso_device_close(iso_device *device);

typedef struct iso_device_stats {
  const char *name;  /* empty if it does not work, or has failed since */
  const char *cause; /* of the first work that was left to the CPU, in lower case; or empty */
  int64_t triangles; /* that it has extracted */
} iso_device_stats;

/* The texts last until the device is next used. */
iso_device_stats iso_device_get_stats(const iso_device *device);

#ifdef __cplusplus
}
#endif
#endif
