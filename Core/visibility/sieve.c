#include "runtime/parallel.h"
#include "simd/kernels.h"

#include <isosight/sieve.h>

#include <math.h>
#include <string.h>

enum { PATCHES_IN_A_TASK = 256 };

/* A footprint is only so much wider than its patch. */
static const double WIDEST_MARGIN = 1.0 / 64;

typedef struct sifted_patch {
  uint32_t first_number;
  float margin; /* in pixels, or 0 to keep all of it */
  int64_t kept_before;
} sifted_patch;

struct iso_sieve {
  const iso_patch *const *drawn;
  iso_projection projection;
  iso_sifting sifting;
  iso_band bands[ISO_MAX_THREADS];
  ISO_LIST(iso_occluder) occluders;
  ISO_LIST(sifted_patch) patches; /* and one more */
  ISO_LIST(iso_sifted_sample) samples;
  ISO_LIST(uint8_t) kept;
};

iso_status iso_sieve_create(iso_sieve **sieve) {
  if (!sieve)
    return ISO_BAD_ARGUMENT;
  *sieve = iso_alloc_zeroed(1, sizeof **sieve);
  return *sieve ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_sieve_destroy(iso_sieve *sieve) {
  if (!sieve)
    return;
  iso_free(sieve->occluders.items);
  iso_free(sieve->patches.items);
  iso_free(sieve->samples.items);
  iso_free(sieve->kept.items);
  iso_free(sieve);
}

/* Half a step of the renderer's snapping, and the rounding of both transforms. */
static float margin_of(const iso_projection *projection, const iso_occluder *of) {
  const iso_box box = iso_box_of_patch(of->patch);
  double sizes[4];
  for (ptrdiff_t row = 0; row < 4; ++row) {
    const double *m = projection->to_window + 4 * row;
    sizes[row] = fabs(m[3]);
    for (int axis = 0; axis < 3; ++axis)
      sizes[row] += fabs(m[axis]) * ISO_MAX(-box.low[axis], box.high[axis]);
  }
  double w[2];
  iso_box_distances(&box, projection->to_window + 12, w);
  const double pixels = ISO_MAX(projection->size[0], projection->size[1]);
  const double margin =
      1.0 / 512 + 0x1p-21 * (ISO_MAX(sizes[0], sizes[1]) + pixels * sizes[3]) / w[0];
  const bool depths_hold = sizes[2] + sizes[3] < 16 * w[0];
  return !iso_is_unbounded(of->footprint) && depths_hold && margin <= WIDEST_MARGIN ? (float)margin
                                                                                    : 0;
}

static void place_patches(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_sieve *sieve = context;
  for (int64_t i = begin; i < end; ++i) {
    sifted_patch *patch = &sieve->patches.items[i];
    iso_occluder *occluder = &sieve->occluders.items[i];
    *occluder = iso_occluder_of(&sieve->projection, sieve->drawn[i]);
    patch->margin = margin_of(&sieve->projection, occluder);
    memset(sieve->kept.items + patch->first_number, patch->margin == 0,
           sieve->drawn[i]->triangle_count);
  }
}

static void sift_band(const iso_sieve *sieve, iso_band band) {
  const iso_sifting *sifting = &sieve->sifting;
  band.last = ISO_MIN(band.last, sieve->projection.size[1] - 1);
  iso_sifted_sample *first = sifting->samples + (ptrdiff_t)band.first * sifting->width;
  iso_sifted_sample *end = sifting->samples + (ptrdiff_t)(band.last + 1) * sifting->width;
  for (iso_sifted_sample *sample = first; sample < end; ++sample)
    *sample = (iso_sifted_sample){2, 2, 0};
  for (size_t i = 0; i < sieve->occluders.count; ++i) {
    const iso_rect rect = sieve->occluders.items[i].footprint.rect;
    const sifted_patch *patch = &sieve->patches.items[i];
    if (patch->margin > 0 && !iso_rect_is_empty(rect) && rect.low[1] <= band.last &&
        rect.high[1] >= band.first)
      iso_kernels()->sift(sifting, sieve->drawn[i], patch->first_number, patch->margin, band);
  }
  for (const iso_sifted_sample *sample = first; sample < end; ++sample)
    if (sample->owner)
      iso_keep_triangle(sifting, sample->owner);
}

static void sift_bands(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_sieve *sieve = context;
  for (; begin < end; ++begin)
    sift_band(sieve, sieve->bands[begin]);
}

static void count_kept(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_sieve *sieve = context;
  for (sifted_patch *patch = sieve->patches.items + begin; begin < end; ++begin, ++patch) {
    const uint8_t *kept = sieve->kept.items + patch->first_number;
    uint32_t count = 0;
    for (size_t t = 0, all = sieve->drawn[begin]->triangle_count; t < all; ++t)
      count += kept[t];
    patch[1].kept_before = count;
  }
}

iso_status iso_sieve_run(iso_sieve *sieve, const iso_scene *scene, const iso_camera *camera) {
  static const double identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  if (!sieve || !scene || iso_scene_drawn_triangles(scene) >= INT32_MAX)
    return ISO_BAD_ARGUMENT;
  if (!camera || ISO_MIN(camera->width, camera->height) < 1 ||
      ISO_MAX(camera->width, camera->height) > ISO_MAX_PIXELS ||
      !iso_projection_of(camera, identity, iso_scene_get_format(scene)->shift, &sieve->projection))
    return ISO_BAD_CAMERA;
  const size_t count = iso_scene_drawn_count(scene);
  if (!ISO_RESERVE(sieve->occluders, count) || !ISO_RESERVE(sieve->patches, count + 1) ||
      !ISO_RESERVE(sieve->samples, (size_t)camera->width * (size_t)camera->height) ||
      !ISO_RESERVE(sieve->kept, (size_t)iso_scene_drawn_triangles(scene) + 1))
    return ISO_OUT_OF_MEMORY;

  sieve->drawn = iso_scene_drawn(scene);
  sieve->occluders.count = count;
  sieve->sifting = (iso_sifting){
      .width = camera->width, .samples = sieve->samples.items, .kept = sieve->kept.items};
  for (int i = 0; i < 16; ++i)
    sieve->sifting.to_window[i] = (float)sieve->projection.to_window[i];
  sifted_patch *patches = sieve->patches.items;
  patches[0] = (sifted_patch){.first_number = 1};
  for (size_t i = 0; i < count; ++i)
    patches[i + 1].first_number = patches[i].first_number + sieve->drawn[i]->triangle_count;

  iso_parallel_for(0, (int64_t)count, PATCHES_IN_A_TASK, place_patches, sieve);
  iso_parallel_for(
      0, iso_divide_into_bands(sieve->occluders.items, count, camera->height, sieve->bands), 1,
      sift_bands, sieve);
  iso_parallel_for(0, (int64_t)count, PATCHES_IN_A_TASK, count_kept, sieve);
  for (size_t i = 0; i < count; ++i)
    patches[i + 1].kept_before += patches[i].kept_before;
  return ISO_OK;
}

int64_t iso_sieve_kept_before(const iso_sieve *sieve, size_t patch) {
  return sieve->patches.items[patch].kept_before;
}

typedef struct write_job {
  const iso_sieve *sieve;
  const uint32_t *bases;
  uint32_t *indices;
} write_job;

static void write_patches(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const write_job *job = context;
  for (const sifted_patch *patch = job->sieve->patches.items + begin; begin < end;
       ++begin, ++patch) {
    const uint8_t *kept = job->sieve->kept.items + patch->first_number;
    const uint16_t *corners = job->sieve->drawn[begin]->corners;
    const uint32_t base = job->bases[begin];
    uint32_t *next = job->indices + 3 * patch->kept_before;
    /* Each is written, and stays only if it is kept, as a branch would be hard to predict. */
    for (const uint32_t *last = job->indices + 3 * patch[1].kept_before; next < last;
         corners += 3) {
      for (int k = 0; k < 3; ++k)
        next[k] = base + corners[k];
      next += (ptrdiff_t)3 * *kept++;
    }
  }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the job writes them. */
void iso_sieve_write(const iso_sieve *sieve, const uint32_t *bases, uint32_t *indices) {
  iso_parallel_for(0, (int64_t)sieve->occluders.count, PATCHES_IN_A_TASK, write_patches,
                   &(write_job){sieve, bases, indices});
}
