#include "culling/kernels.h"
#include "runtime/parallel.h"

#include <math.h>
#include <string.h>

/* Half a step of the renderer's snapping, and the rounding of both transforms. */
static float margin_of(const iso_projection *projection, const iso_placed_patch *of) {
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
  return !iso_is_unbounded(of->footprint) && depths_hold && margin <= ISO_PIXEL_MARGIN
             ? (float)margin
             : 0;
}

iso_status iso_sieve_create(iso_sieve **culler) {
  if (!culler)
    return ISO_BAD_ARGUMENT;
  *culler = iso_alloc_zeroed(1, sizeof **culler);
  return *culler ? ISO_OK : ISO_OUT_OF_MEMORY;
}

void iso_sieve_destroy(iso_sieve *culler) {
  if (!culler)
    return;
  iso_free(culler->placed.items);
  iso_free(culler->patches.items);
  iso_free(culler->patch_of_group.items);
  iso_free(culler->samples.items);
  iso_free(culler->kept.items);
  iso_free(culler->spans.items);
  iso_free(culler);
}

static void place_patches(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_sieve *culler = context;
  for (int64_t i = begin; i < end; ++i) {
    const iso_patch *drawn = culler->drawn[i];
    iso_cull_patch *patch = &culler->patches.items[i];
    iso_placed_patch *placed = &culler->placed.items[i];
    *placed = iso_place_patch(&culler->projection, drawn);
    patch->positions = drawn->positions;
    patch->normals = drawn->normals;
    patch->corners = drawn->corners;
    patch->margin = margin_of(&culler->projection, placed);
    memset(culler->kept.items + patch->first_number, patch->margin == 0, drawn->triangle_count);
    for (uint32_t n = patch->first_number; n < patch[1].first_number; n += ISO_NUMBERS_IN_A_GROUP)
      culler->patch_of_group.items[n / ISO_NUMBERS_IN_A_GROUP] = (uint32_t)i;
  }
}

/* Keeps the owners that the renderer must draw, and leaves only the other samples with one. */
static iso_pixel_span review_rows(const iso_sieve *culler, int32_t first, int32_t end) {
  int32_t left = INT32_MAX;
  int32_t right = -1;
  for (int32_t y = first; y < end; ++y) {
    iso_cull_sample *row = iso_cull_row(culler, y);
    for (int32_t x = 0; x < culler->projection.size[0]; ++x) {
      if (!row[x].owner)
        continue;
      if (!culler->defers || row[x].rival <= row[x].farthest) {
        iso_keep_triangle(culler, row[x].owner);
        row[x].owner = 0;
      } else {
        left = ISO_MIN(left, x);
        right = ISO_MAX(right, x);
      }
    }
  }
  return right < 0 ? (iso_pixel_span){0}
                   : (iso_pixel_span){left, first, right - left + 1, end - first, 0};
}

static void cull_band(const iso_sieve *culler, iso_band band) {
  band.last = ISO_MIN(band.last, culler->projection.size[1] - 1);
  const iso_cull_sample *end = iso_cull_row(culler, band.last + 1);
  for (iso_cull_sample *sample = iso_cull_row(culler, band.first); sample < end; ++sample)
    *sample = (iso_cull_sample){0, 2, 2, 2};
  for (size_t i = 0; i < culler->placed.count; ++i) {
    const iso_rect rect = culler->placed.items[i].footprint.rect;
    const iso_cull_patch *patch = &culler->patches.items[i];
    if (patch->margin > 0 && !iso_rect_is_empty(rect) && rect.low[1] <= band.last &&
        rect.high[1] >= band.first)
      iso_culling_kernels()->cull_triangles(culler, culler->drawn[i], patch->first_number,
                                            patch->margin, band);
  }
  for (int32_t y = band.first; y <= band.last; y += ISO_BLOCK)
    culler->spans.items[y / ISO_BLOCK] =
        review_rows(culler, y, ISO_MIN(y + ISO_BLOCK, band.last + 1));
}

static void cull_bands(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_sieve *culler = context;
  for (; begin < end; ++begin)
    cull_band(culler, culler->bands[begin]);
}

static void count_kept(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const iso_sieve *culler = context;
  for (iso_cull_patch *patch = culler->patches.items + begin; begin < end; ++begin, ++patch) {
    const uint8_t *kept = culler->kept.items + patch->first_number;
    uint32_t count = 0;
    for (size_t t = 0, all = culler->drawn[begin]->triangle_count; t < all; ++t)
      count += kept[t];
    patch[1].kept_before = count;
  }
}

static bool reserve(iso_sieve *culler, size_t patches, size_t numbers) {
  const int32_t *size = culler->projection.size;
  culler->placed.count = patches;
  culler->spans.count = (size_t)(size[1] + ISO_BLOCK - 1) / ISO_BLOCK;
  return ISO_RESERVE(culler->placed, patches) && ISO_RESERVE(culler->patches, patches + 1) &&
         ISO_RESERVE(culler->samples, (size_t)size[0] * (size_t)size[1]) &&
         ISO_RESERVE(culler->spans, culler->spans.count) && ISO_RESERVE(culler->kept, numbers) &&
         ISO_RESERVE(culler->patch_of_group, numbers / ISO_NUMBERS_IN_A_GROUP);
}

static iso_status cull(iso_sieve *culler, const iso_scene *scene, const iso_camera *camera,
                       bool defers) {
  if (!culler || !scene)
    return ISO_BAD_ARGUMENT;
  const size_t count = iso_scene_drawn_count(scene);
  const size_t numbers =
      (size_t)iso_scene_drawn_triangles(scene) + (count + 1) * ISO_NUMBERS_IN_A_GROUP;
  if (numbers > UINT32_MAX)
    return ISO_BAD_ARGUMENT;
  if (!camera ||
      !iso_patch_projection_of(camera, iso_scene_get_format(scene)->shift, &culler->projection))
    return ISO_BAD_CAMERA;
  if (!reserve(culler, count, numbers))
    return ISO_OUT_OF_MEMORY;

  culler->drawn = iso_scene_drawn(scene);
  culler->defers = defers;
  for (int i = 0; i < 16; ++i)
    culler->to_window[i] = (float)culler->projection.to_window[i];
  iso_cull_patch *patches = culler->patches.items;
  const uint32_t group = ISO_NUMBERS_IN_A_GROUP;
  patches[0] = (iso_cull_patch){.first_number = group};
  for (size_t i = 0; i < count; ++i)
    patches[i + 1].first_number =
        patches[i].first_number + (culler->drawn[i]->triangle_count + group - 1) / group * group;

  iso_parallel_for(0, (int64_t)count, ISO_CULLED_IN_A_TASK, place_patches, culler);
  iso_parallel_for(
      0, iso_divide_into_bands(culler->placed.items, count, camera->height, culler->bands), 1,
      cull_bands, culler);
  iso_parallel_for(0, (int64_t)count, ISO_CULLED_IN_A_TASK, count_kept, culler);
  for (size_t i = 0; i < count; ++i)
    patches[i + 1].kept_before += patches[i].kept_before;
  return ISO_OK;
}

iso_status iso_sieve_run(iso_sieve *culler, const iso_scene *scene, const iso_camera *camera) {
  return cull(culler, scene, camera, false);
}

iso_status iso_sieve_defer(iso_sieve *culler, const iso_scene *scene, const iso_camera *camera,
                           iso_deferred *deferred) {
  const iso_status status = deferred ? cull(culler, scene, camera, true) : ISO_BAD_ARGUMENT;
  if (status != ISO_OK)
    return status;
  *deferred = (iso_deferred){culler->spans.items, culler->spans.count, 0};
  for (iso_pixel_span *span = culler->spans.items; span < deferred->spans + deferred->span_count;
       ++span) {
    span->first_fragment = deferred->fragment_count;
    deferred->fragment_count += (int64_t)span->width * span->height;
  }
  return ISO_OK;
}

int64_t iso_sieve_kept_before(const iso_sieve *culler, size_t patch) {
  return culler->patches.items[patch].kept_before;
}
