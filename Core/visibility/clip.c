#include "visibility/clip.h"

#include <stdbool.h>
#include <string.h>

static double distance(const float corner[4], int plane) {
  if (plane == 0)
    return corner[2];
  return (double)ISO_GUARD_BAND * corner[3] +
         (plane % 2 ? 1 : -1) * (double)corner[(plane - 1) / 2];
}

/* Always from the inside out, so that two triangles cut a shared edge at the same point. */
static void cut_edge(const float inner[4], const float outer[4], int plane, float cut[4]) {
  const double share = distance(inner, plane) / (distance(inner, plane) - distance(outer, plane));
  for (int i = 0; i < 4; ++i)
    cut[i] = (float)(inner[i] + share * ((double)outer[i] - inner[i]));
}

int iso_clip_triangle(float corners[ISO_MAX_CLIPPED][4]) {
  int count = 3;
  for (int plane = 0; plane < 5; ++plane) {
    float kept[2 * ISO_MAX_CLIPPED][4];
    int kept_count = 0;
    for (int i = 0; i < count; ++i) {
      const float *from = corners[i];
      const float *to = corners[(i + 1) % count];
      const bool inside = distance(from, plane) >= 0;
      if (inside)
        memcpy(kept[kept_count++], from, sizeof *kept);
      if (inside != (distance(to, plane) >= 0))
        cut_edge(inside ? from : to, inside ? to : from, plane, kept[kept_count++]);
    }
    /* Rounding can make a sliver cross one plane more than twice. */
    count = kept_count <= ISO_MAX_CLIPPED ? kept_count : 0;
    memcpy(corners, kept, (size_t)count * sizeof *kept);
  }
  return count;
}
