/* Makes the ridged levels: coarse samples that keep thin walls and gaps, whatever the isovalue.
 *
 * A level is the one below, halved along y, x and then z. Where a dropped sample is beyond both its
 * neighbours, the one that is nearer in value takes its place. Samples on a face of the bricks that
 * are made from them take none from off that face, so a brick has only values within its range. */
#include "store/writing.h"

#include "runtime/parallel.h"
#include "volume/array.h"

#include <math.h>
#include <string.h>

/* A sample's claim to the dropped one beside it, against the sample beyond that. */
typedef enum claim { NO_CLAIM, IF_NEARER, IF_AS_NEAR, ALWAYS } claim;

enum { BRICK_SIDE = 2 * ISO_BRICK_CELLS, SAMPLES_IN_A_TASK = 1 << 14 };

/* Neighbours count as equal if a sample stands out this many times their difference. Else noise
 * would choose between them, and scatter a wall over two layers. */
static const float TIE = 8;

static bool may_change(int64_t at, int64_t samples) {
  return at % BRICK_SIDE != 0 && at < samples / 2;
}

/* Of a sample of the next level, towards -1 or 1, on an axis that has that many before halving. */
static claim claim_of(int64_t at, int side, int64_t samples) {
  if (!may_change(at, samples) || 2 * (at + side) >= samples)
    return NO_CLAIM;
  return !may_change(at + side, samples) ? ALWAYS : side > 0 ? IF_AS_NEAR : IF_NEARER;
}

/* Runs of samples: those that are kept, the dropped ones beside them, and those beyond. */
typedef struct runs {
  const char *kept;
  const char *dropped;
  const char *beyond;
} runs;

/* Of two claims that succeed, the one that changes the sample more stands. */
/* NOLINTBEGIN(bugprone-macro-parentheses): T is a type. */
#define GAP(T, a, b)                                                                               \
  (sizeof(T) > 2 ? (float)fabs((double)(a) - (double)(b)) : fabsf((float)(a) - (float)(b)))
#define TAKE(name, T)                                                                              \
  case name:                                                                                       \
    for (int64_t i = 0; i < count; ++i) {                                                          \
      const T kept = ((const T *)from.kept)[i * stride];                                           \
      const T dropped = ((const T *)from.dropped)[i * stride];                                     \
      const T beyond = ((const T *)from.beyond)[i * stride];                                       \
      const T present = ((T *)to)[i];                                                              \
      const uint8_t right = claims[i * (stride - 1)];                                              \
      const float change = GAP(T, dropped, kept);                                                  \
      const float apart = GAP(T, kept, beyond);                                                    \
      const float other = GAP(T, dropped, beyond);                                                 \
      const bool tied = TIE * apart <= ISO_MIN(change, other);                                     \
      const bool anyway = ((right == ALWAYS) & (other >= apart)) | ((right == IF_AS_NEAR) & tied); \
      const bool ridge =                                                                           \
          (dropped > kept) & (dropped > beyond) & (anyway | (!tied & (kept > beyond)));            \
      const bool valley =                                                                          \
          (dropped < kept) & (dropped < beyond) & (anyway | (!tied & (kept < beyond)));            \
      const float earlier = GAP(T, present, kept);                                                 \
      const bool takes =                                                                           \
          (right != NO_CLAIM) & (ridge | valley) & (change >= earlier) & (change < INFINITY);      \
      ((T *)to)[i] = takes ? dropped : present;                                                    \
    }                                                                                              \
    break;
/* NOLINTEND(bugprone-macro-parentheses) */

/* With a stride of 1 there is one claim for all, and with 2 one for each. */
static inline __attribute__((always_inline)) void take(iso_type type, runs from, int64_t stride,
                                                       const uint8_t *restrict claims,
                                                       int64_t count, void *restrict to) {
  switch (type) {
    ISO_EACH_TYPE(TAKE)
  default:
    break;
  }
}

static void take_run(iso_type type, runs from, claim right, int64_t count, void *to) {
  if (right != NO_CLAIM)
    take(type, from, 1, &(uint8_t){(uint8_t)right}, count, to);
}

static iso_type type_of(const iso_store *store, int32_t plane) {
  return store->arrays[store->array_of_plane[plane]].type;
}

typedef struct halving {
  iso_type type;
  const int64_t *samples;
  const uint8_t *claims; /* along x: towards -1 for each sample, and then towards 1 */
  const char *from;
  char *narrow; /* halved along y only */
  char *to;
} halving;

static void halve_rows(void *context, int64_t begin, int64_t end, int worker) {
  (void)worker;
  const halving *job = context;
  const int64_t *samples = job->samples;
  const int64_t width = (int64_t)iso_type_size(job->type);
  const int64_t pitch = samples[0] * width;
  const int64_t count = samples[0] / 2 + 1;
  for (int64_t y = begin; y < end; ++y) {
    const char *kept = job->from + ISO_MIN(2 * y, samples[1] - 1) * pitch;
    char *row = memcpy(job->narrow + y * pitch, kept, (size_t)pitch);
    for (int side = -1; side <= 1; side += 2)
      if (claim_of(y, side, samples[1]) != NO_CLAIM)
        take_run(job->type, (runs){kept, kept + side * pitch, kept + side * pitch * 2},
                 claim_of(y, side, samples[1]), samples[0], row);
    char *to = job->to + y * count * width;
    iso_copy_strided((size_t)width, (iso_strided){row, 2}, count - 1, to, 1);
    memcpy(to + (count - 1) * width, row + pitch - width, (size_t)width);
    /* Each whole pair of cells has a dropped sample, which its end and then its start may claim. */
    const int64_t pairs = (samples[0] - 1) / 2;
    for (int i = 0; i < 2; ++i)
      take(job->type, (runs){row + (i ? 0 : 2) * width, row + width, row + (i ? 2 : 0) * width}, 2,
           job->claims + (i ? count : 1), pairs, to + (i ? 0 : width));
  }
}

/* The last three slices of the level below, halved along x and y. */
static char *halved_slice(const iso_store_writer *writer, int level, int32_t plane, int64_t z) {
  return (char *)writer->ridges.halved[level][plane] +
         (size_t)(z % 3) * iso_slice_bytes(writer->store, level, plane);
}

static void halve_slice(const iso_store_writer *writer, const iso_layer *below, int64_t z) {
  const iso_store *store = writer->store;
  const int64_t *samples = store->tiling.levels[below->level].samples;
  const int64_t count = samples[0] / 2 + 1;
  for (int64_t x = 0; x < 2 * count; ++x)
    writer->ridges.claims[x] =
        (uint8_t)(x < count ? claim_of(x, -1, samples[0]) : claim_of(x - count, 1, samples[0]));
  for (int32_t plane = 0; plane < store->plane_count; ++plane)
    iso_parallel_for(0, samples[1] / 2 + 1, 1 + SAMPLES_IN_A_TASK / samples[0], halve_rows,
                     &(halving){type_of(store, plane), samples, writer->ridges.claims,
                                iso_layer_slice(writer, below, plane), writer->ridges.narrow,
                                halved_slice(writer, below->level + 1, plane, z)});
}

/* Has the level's next slice, which is slice z of the level below, take from that side. */
static void take_slice(const iso_store_writer *writer, const iso_layer *layer, int64_t z,
                       int side) {
  const iso_store *store = writer->store;
  const int level = layer->level;
  const int64_t *samples = store->tiling.levels[level].samples;
  const claim right = claim_of(layer->end_slice, side, store->tiling.levels[level - 1].samples[2]);
  for (int32_t plane = 0; right != NO_CLAIM && plane < store->plane_count; ++plane)
    take_run(type_of(store, plane),
             (runs){halved_slice(writer, level, plane, z),
                    halved_slice(writer, level, plane, z + side),
                    halved_slice(writer, level, plane, z + side + side)},
             right, samples[0] * samples[1], iso_layer_slice(writer, layer, plane));
}

static iso_status end_slice(iso_store_writer *writer, iso_layer *layer) {
  const iso_status status = iso_ridges_take_slice(writer, layer);
  if (layer->level >= ISO_FIRST_RIDGED_LEVEL)
    return status == ISO_OK ? iso_layer_end_slice(writer, layer) : status;
  layer->first_slice = ++layer->end_slice;
  return status;
}

iso_status iso_ridges_take_slice(iso_store_writer *writer, const iso_layer *below) {
  const iso_store *store = writer->store;
  if (below->level + 1 == store->tiling.level_count)
    return ISO_OK;
  iso_layer *layer = &writer->ridges.layers[below->level + 1];
  const int64_t z = below->end_slice;
  const bool is_last = z == store->tiling.levels[below->level].samples[2] - 1;
  halve_slice(writer, below, z);
  if (z % 2 == 1 && !is_last)
    return ISO_OK;
  if (z > 0) {
    take_slice(writer, layer, z - 2, 1);
    const iso_status status = end_slice(writer, layer);
    if (status != ISO_OK)
      return status;
  }
  for (int32_t plane = 0; plane < store->plane_count; ++plane)
    memcpy(iso_layer_slice(writer, layer, plane), halved_slice(writer, layer->level, plane, z),
           iso_slice_bytes(store, layer->level, plane));
  take_slice(writer, layer, z, -1);
  return is_last ? end_slice(writer, layer) : ISO_OK;
}
