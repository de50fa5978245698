/* Takes bricks of level 0 through a device. */
#ifndef ISO_DEVICE_EXTRACTOR_H
#define ISO_DEVICE_EXTRACTOR_H

#include "extract/brick.h"
#include "isosight/device.h"

/* What connecting a brick and placing its vertices would give. It lasts as long as its callback. */
typedef struct iso_extracted {
  const int32_t *at; /* among the bricks */
  int own_vertex_count;
  int vertex_count;
  int triangle_count;
  const float *positions;
  const float *normals;
  const float *gradients;
  const float *weights;
  const uint16_t *edges;
  const uint16_t *corner_edges;
  const uint16_t *triangle_cells;
} iso_extracted;

/* Both functions are called on any thread. */
typedef struct iso_device_job {
  bool welded;
  /* Says which brick an item is, and of which surface. */
  const iso_surface *(*locate)(void *context, int64_t item, int32_t at[3]);
  /* Gets each item once: extracted, or NULL if it is left to the CPU. */
  void (*take)(void *context, int64_t item, const iso_extracted *extracted, int worker);
  void *context;
} iso_device_job;

/* Says why work is left to the CPU. The device keeps the first cause. */
void iso_device_note(iso_device *device, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether it works, and can extract that volume. If not, it keeps the cause. */
bool iso_device_takes(iso_device *device, const iso_volume *volume);

/* It cannot fail. The bricks' samples must have been fetched. */
void iso_device_extract(iso_device *device, const iso_device_job *job, int64_t begin, int64_t end);

/* These stand in for the CPU's kernels. The first leaves the brick's tile as it is. */
void iso_take_connected(const iso_extracted *extracted, iso_brick *brick);
void iso_take_placed(const iso_extracted *extracted, int count, const iso_vertex_out *out);

#endif
