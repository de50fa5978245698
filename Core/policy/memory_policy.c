#include "isosight/memory_policy.h"

enum { LIMIT_PER_SAMPLE_CACHE = 16 };

iso_memory_shares iso_share_memory(size_t limit, bool reads_store, int32_t senders) {
  const size_t samples = reads_store ? limit / LIMIT_PER_SAMPLE_CACHE : 0;
  return (iso_memory_shares){.samples = samples,
                             .patches = (limit - samples) / (size_t)senders,
                             .receiver = limit / (size_t)senders};
}

static bool is_final(const iso_mesh_fit *fit, size_t triangles) {
  return triangles <= fit->limit / ISO_MESH_BYTES_PER_TRIANGLE || fit->level >= fit->coarsest_level;
}

void iso_mesh_fit_add_volume(iso_mesh_fit *fit, const iso_volume *volume) {
  for (int axis = 0; axis < 3; ++axis)
    while (((int64_t)ISO_BRICK_CELLS << fit->coarsest_level) < volume->samples[axis])
      ++fit->coarsest_level;
}

/* Each level has about a quarter of the triangles of the one below. */
void iso_mesh_fit_estimate(iso_mesh_fit *fit, size_t full_triangles) {
  fit->level = 0;
  for (size_t triangles = full_triangles; !is_final(fit, triangles); triangles /= 4)
    ++fit->level;
}

bool iso_mesh_fit_accept(iso_mesh_fit *fit, size_t triangles) {
  if (is_final(fit, triangles))
    return true;
  ++fit->level;
  return false;
}
