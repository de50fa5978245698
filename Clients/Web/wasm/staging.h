/* Lays a scene's patches out in the GPU's buffers, and says what to upload and what to draw.
 *
 * A "page" is one vertex buffer and one index buffer. A patch is appended to the last page when it
 * is first drawn, and stays while it is hidden. Once most of what the pages hold is not drawn, they
 * are filled afresh with what is. */
#ifndef ISO_WEB_STAGING_H
#define ISO_WEB_STAGING_H

#include "isosight/scene.h"
#include "runtime/memory.h"

/* Indices have 16 bits, and WebGL reserves the last. page/pages.js has the same sizes. */
enum { ISO_PAGE_VERTICES = 65535, ISO_PAGE_INDICES = 6 * ISO_PAGE_VERTICES };

typedef struct iso_staged_vertex {
  float position[3];
  int8_t normal[4];
} iso_staged_vertex;

/* Indices that follow one another in a page. */
typedef struct iso_run {
  uint32_t page, first, count;
} iso_run;

/* Where the next staged vertices and indices go. */
typedef struct iso_upload {
  iso_run indices;
  uint32_t first_vertex, vertex_count;
} iso_upload;

typedef struct iso_placed_patch {
  uint64_t serial;
  iso_run indices;
  bool drawn;
} iso_placed_patch;

/* All zeros is empty. */
typedef struct iso_staging {
  /* The result of the latest iso_stage. */
  ISO_LIST(iso_staged_vertex) vertices;
  ISO_LIST(uint16_t) indices;
  ISO_LIST(iso_upload) uploads;
  ISO_LIST(iso_run) runs; /* to draw, in the order of their pages */
  uint32_t page_count;

  uint32_t used_vertices, used_indices; /* of the last page */
  ISO_LIST(iso_placed_patch) placed;    /* in the order of their places */
  ISO_LIST(uint32_t) place_of_slot;     /* into placed. It counts only if the serial agrees. */
} iso_staging;

/* Refills the pages if there are more than twice as many as the drawn patches need, plus the spare
 * ones. Returns false if memory runs out, which forgets the pages. */
bool iso_stage(iso_staging *staging, const iso_scene *scene, uint32_t spare_pages);

/* Has the next iso_stage upload every drawn patch, as after the loss of the GPU's buffers. */
void iso_staging_forget(iso_staging *staging);
void iso_staging_release(iso_staging *staging);

#endif
