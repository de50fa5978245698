/* Draws a whole mesh with the reference rasteriser, for the tests of the web page.
 *
 * It reads doubles: the three sizes of a volume, the isovalue, the picture's width and height, the
 * matrix from the samples' indices to clip space, and the samples. It writes the depths,
 * and then their slopes. */
#include "support/pictures.h"

#include <stdio.h>

static bool read_doubles(double *values, int64_t count) {
  return fread(values, sizeof *values, (size_t)count, stdin) == (size_t)count;
}

int main(void) {
  double head[6];
  iso_camera camera;
  if (!read_doubles(head, COUNT_OF(head)) ||
      !read_doubles(camera.world_to_clip, COUNT_OF(camera.world_to_clip)))
    return 1;
  const iso_volume volume =
      blank_volume(ISO_FLOAT64, (int64_t)head[0], (int64_t)head[1], (int64_t)head[2]);
  camera.width = (int32_t)head[4];
  camera.height = (int32_t)head[5];
  if (!read_doubles(samples_of(&volume), sample_count(&volume)))
    return 1;
  const surface whole = surface_at(&volume, head[3]);
  const size_t pixels = (size_t)camera.width * (size_t)camera.height;
  picture drawn = blank_picture(camera);
  drawn.slopes = scratch((int64_t)pixels, sizeof(double));
  draw_surface(&drawn, &whole);
  const size_t written = fwrite(drawn.depths, sizeof(double), pixels, stdout) +
                         fwrite(drawn.slopes, sizeof(double), pixels, stdout);
  clean_up(NULL);
  return written != 2 * pixels;
}
