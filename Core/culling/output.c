/* What a renderer gets after triangle culling: indices, or else vertices and fragments. */
#include "culling/kernels.h"
#include "runtime/parallel.h"

#include <string.h>

typedef struct write_job {
  const iso_sieve *culler;
  const uint32_t *bases;
  const iso_vertex_colors *colors;
  void *to;
} write_job;

static void write_indices(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const write_job *job = context;
  uint32_t *indices = job->to;
  for (const iso_cull_patch *patch = job->culler->patches.items + begin; begin < end;
       ++begin, ++patch) {
    const uint8_t *kept = job->culler->kept.items + patch->first_number;
    const uint16_t *corners = patch->corners;
    const uint32_t base = job->bases[begin];
    uint32_t *next = indices + 3 * patch->kept_before;
    /* Each is written, and stays only if it is kept, as a branch would be hard to predict. */
    for (const uint32_t *last = indices + 3 * patch[1].kept_before; next < last; corners += 3) {
      for (int k = 0; k < 3; ++k)
        next[k] = base + corners[k];
      next += (ptrdiff_t)3 * *kept++;
    }
  }
}

void iso_sieve_write(const iso_sieve *culler, const uint32_t *bases, uint32_t *indices) {
  write_job job = {.culler = culler, .bases = bases};
  job.to = indices;
  iso_parallel_for(0, (int64_t)culler->placed.count, ISO_CULLED_IN_A_TASK, write_indices, &job);
}

static void write_vertices(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const write_job *job = context;
  const ptrdiff_t size = iso_deferred_vertex_floats(job->colors != NULL);
  for (const iso_cull_patch *patch = job->culler->patches.items + begin; begin < end;
       ++begin, ++patch) {
    const uint8_t *kept = job->culler->kept.items + patch->first_number;
    float *next = (float *)job->to + 3 * size * patch->kept_before;
    for (int64_t left = patch[1].kept_before - patch->kept_before, t = 0; left > 0; --left, ++t) {
      t = (const uint8_t *)memchr(kept + t, 1,
                                  job->culler->drawn[begin]->triangle_count - (size_t)t) -
          kept;
      for (int k = 0; k < 3; ++k, next += size) {
        const size_t vertex = patch->corners[3 * t + k];
        memcpy(next, patch->positions + 3 * vertex, sizeof(float[3]));
        memcpy(next + 3, patch->normals + 3 * vertex, sizeof(float[3]));
        if (job->colors)
          iso_vertex_color(job->colors, (size_t)begin, vertex, next + 6);
      }
    }
  }
}

void iso_sieve_write_vertices(const iso_sieve *culler, const iso_vertex_colors *colors,
                              float *vertices) {
  write_job job = {.culler = culler, .colors = colors};
  job.to = vertices;
  iso_parallel_for(0, (int64_t)culler->placed.count, ISO_CULLED_IN_A_TASK, write_vertices, &job);
}

static void write_fragments(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const write_job *job = context;
  for (; begin < end; ++begin) {
    const iso_pixel_span *span = &job->culler->spans.items[begin];
    iso_culling_kernels()->interpolate_span(
        job->culler, span, job->colors,
        (float *)job->to + iso_fragment_floats(job->colors != NULL) * span->first_fragment);
  }
}

void iso_sieve_write_fragments(const iso_sieve *culler, const iso_vertex_colors *colors,
                               float *fragments) {
  write_job job = {.culler = culler, .colors = colors};
  job.to = fragments;
  iso_parallel_for(0, (int64_t)culler->spans.count, 1, write_fragments, &job);
}
